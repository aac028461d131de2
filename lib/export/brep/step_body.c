/* A body's topology and colours in STEP. */
#include "export/brep/step.h"

/* Those of an edge's forward and backward coedges, and their surfaces; 0 where there is none. */
typedef struct edge_pcurves {
    step_id pcurves[2], surfaces[2];
} edge_pcurves;

typedef struct body_writer {
    step_writer *file;
    const product_body *body;
    iges_color color;
    step_id first_vertex; /* Each is a point, and then the vertex itself. */
    step_id first_edge;
    step_id *surfaces; /* For each face of the sewn body, which its pieces share. */
    edge_pcurves *pcurves;
} body_writer;

static const char *logical(bool value)
{
    return value ? ".T." : ".F.";
}

static step_id find_style(step_writer *file, iges_color color)
{
    for (size_t i = 0; i < file->style_count && i < RECENT_STYLES; i++)
        if (same_color(file->styles[i].color, color))
            return file->styles[i].id;
    step_id id = STEP(file, "COLOUR_RGB('',%G,%G,%G);\n", color.r, color.g, color.b);
    id = STEP(file, "FILL_AREA_STYLE_COLOUR('',#%zu);\n", id);
    id = STEP(file, "FILL_AREA_STYLE('',(#%zu));\n", id);
    id = STEP(file, "SURFACE_STYLE_FILL_AREA(#%zu);\n", id);
    id = STEP(file, "SURFACE_SIDE_STYLE('',(#%zu));\n", id);
    id = STEP(file, "SURFACE_STYLE_USAGE(.BOTH.,#%zu);\n", id);
    id = STEP(file, "PRESENTATION_STYLE_ASSIGNMENT((#%zu));\n", id);
    size_t slot = file->style_count++ % RECENT_STYLES;
    file->styles[slot].color = color;
    return file->styles[slot].id = id;
}

static void paint(step_writer *file, step_id item, iges_color color)
{
    if (!color.set)
        return;
    step_id style = find_style(file, color);
    step_id styled = STEP(file, "STYLED_ITEM('color',(#%zu),#%zu);\n", style, item);
    if (!IGES_PUSH(file->out.context, &file->styled, styled))
        file->out.status = IGES_ERR_MEMORY;
}

static void write_surface(const body_writer *writer, const brep_face *face)
{
    step_id *surface = &writer->surfaces[face->source];
    *surface = *surface ? *surface : iges_step_surface(writer->file, face->surface);
    for (const brep_loop *loop = face->loops; loop < face->loops + face->loop_count; loop++) {
        for (const brep_coedge *use = loop->coedges; use < loop->coedges + loop->count; use++) {
            edge_pcurves *edge = &writer->pcurves[use->edge];
            int side = edge->pcurves[!use->forward] ? use->forward : !use->forward;
            if (use->pcurve) {
                edge->pcurves[side] = iges_step_pcurve(writer->file, use, *surface);
                edge->surfaces[side] = *surface;
            }
        }
    }
}

static step_id write_curve(const body_writer *writer, size_t index)
{
    step_writer *file = writer->file;
    const brep_body *brep = &writer->body->brep;
    const brep_edge *edge = &brep->edges[index];
    step_id curve =
        iges_step_curve(file, brep, edge, writer->first_vertex + 2 * (size_t)edge->vertex[0]);
    const edge_pcurves *on = &writer->pcurves[index];
    if (on->pcurves[0] && on->pcurves[1])
        return STEP(file, "%s_CURVE('',#%zu,(#%zu,#%zu),.CURVE_3D.);\n",
                    on->surfaces[0] == on->surfaces[1] ? "SEAM" : "SURFACE", curve, on->pcurves[0],
                    on->pcurves[1]);
    if (on->pcurves[0] || on->pcurves[1])
        return STEP(file, "SURFACE_CURVE('',#%zu,(#%zu),.CURVE_3D.);\n", curve,
                    on->pcurves[0] + on->pcurves[1]);
    return curve;
}

static void write_edges(body_writer *writer)
{
    step_writer *file = writer->file;
    const brep_body *brep = &writer->body->brep;
    writer->first_vertex = file->last + 1;
    for (size_t i = 0; i < brep->vertex_count; i++) {
        step_id point = iges_step_point(file, brep->vertices[i]);
        STEP(file, "VERTEX_POINT('',#%zu);\n", point);
    }
    size_t height = file->stack.count;
    for (size_t i = 0; i < brep->edge_count; i++)
        step_push(file, write_curve(writer, i));
    writer->first_edge = file->last + 1;
    for (size_t i = 0; height + i < file->stack.count; i++)
        STEP(file, "EDGE_CURVE('',#%zu,#%zu,#%zu,.T.);\n",
             writer->first_vertex + 2 * (size_t)brep->edges[i].vertex[0] + 1,
             writer->first_vertex + 2 * (size_t)brep->edges[i].vertex[1] + 1,
             file->stack.items[height + i]);
    file->stack.count = height;
}

static step_id write_loop(const body_writer *writer, const brep_loop *loop)
{
    step_writer *file = writer->file;
    size_t height = file->stack.count;
    for (const brep_coedge *use = loop->coedges; use < loop->coedges + loop->count; use++)
        step_push(file, STEP(file, "ORIENTED_EDGE('',*,*,#%zu,%s);\n",
                             writer->first_edge + use->edge, logical(use->forward)));
    step_id id = STEP(file, "EDGE_LOOP('',");
    iges_step_pop_list(file, height);
    iges_sink_print(&file->out, ");\n");
    return id;
}

static step_id write_face(const body_writer *writer, const brep_face *face, bool inverted)
{
    step_writer *file = writer->file;
    const iges_scene *scene = file->assembly->scene;
    const char *sense = logical(face->reversed == inverted);
    size_t height = file->stack.count;
    for (size_t i = 0; i < face->loop_count; i++) {
        step_id loop = write_loop(writer, &face->loops[i]);
        step_push(file, STEP(file, "FACE_%sBOUND('',#%zu,%s);\n",
                             i == 0 && face->has_outer ? "OUTER_" : "", loop, sense));
    }
    step_id id = STEP(file, "ADVANCED_FACE(");
    iges_step_text(file, iges_own_face_name(scene, writer->body, face->source));
    sink_add(&file->out, ",", 1);
    iges_step_pop_list(file, height);
    iges_sink_print(&file->out, ",#%zu,%s);\n", writer->surfaces[face->source], sense);
    if (!writer->color.set)
        paint(file, id, body_face(scene, writer->body, face->source)->source.color);
    return id;
}

/* A void is written as the solid that would fill it, and then used the other way round. */
static step_id write_shell(const body_writer *writer, const brep_shell *shell, bool is_void)
{
    step_writer *file = writer->file;
    size_t height = file->stack.count;
    for (size_t i = 0; i < shell->face_count && file->out.status == IGES_OK; i++)
        step_push(file, write_face(writer, &shell->faces[i], is_void));
    step_id id = STEP(file, "%s_SHELL('',", writer->body->brep.closed ? "CLOSED" : "OPEN");
    iges_step_pop_list(file, height);
    iges_sink_print(&file->out, ");\n");
    return is_void ? STEP(file, "ORIENTED_CLOSED_SHELL('',*,#%zu,.F.);\n", id) : id;
}

static step_id write_body(body_writer *writer)
{
    step_writer *file = writer->file;
    const brep_body *brep = &writer->body->brep;
    for (const brep_shell *shell = brep->shells; shell < brep->shells + brep->shell_count; shell++)
        for (size_t i = 0; i < shell->face_count; i++)
            write_surface(writer, &shell->faces[i]);
    write_edges(writer);
    step_id outer = brep->closed ? write_shell(writer, &brep->shells[0], false) : 0;
    size_t height = file->stack.count;
    for (size_t i = brep->closed; i < brep->shell_count; i++)
        step_push(file, write_shell(writer, &brep->shells[i], brep->closed));
    step_id id = STEP(file, "%s(",
                      !brep->closed           ? "SHELL_BASED_SURFACE_MODEL"
                      : brep->shell_count > 1 ? "BREP_WITH_VOIDS"
                                              : "MANIFOLD_SOLID_BREP");
    iges_step_text(file, writer->body->name);
    if (brep->closed)
        iges_sink_print(&file->out, ",#%zu", outer);
    if (file->stack.count > height) {
        sink_add(&file->out, ",", 1);
        iges_step_pop_list(file, height);
    }
    iges_sink_print(&file->out, ");\n");
    paint(file, id, writer->color);
    return id;
}

step_id iges_step_body(step_writer *file, const product_body *body)
{
    const brep_body *brep = &body->brep;
    body_writer writer = {file, body, iges_body_color(file->assembly->scene, body)};
    writer.surfaces =
        iges_alloc_zeroed(file->out.context, body->sewn->face_count, sizeof *writer.surfaces);
    writer.pcurves = iges_alloc_zeroed(file->out.context, brep->edge_count, sizeof *writer.pcurves);
    step_id id = 0;
    if (writer.surfaces && writer.pcurves)
        id = write_body(&writer);
    else
        file->out.status = IGES_ERR_MEMORY;
    iges_free(writer.surfaces);
    iges_free(writer.pcurves);
    return id;
}
