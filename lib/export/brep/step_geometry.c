/* Points, curves and surfaces, as ISO 10303-42 has them. */
#include "export/brep/step.h"

/* Long lists are broken into lines. */
static const char *separator(size_t index)
{
    return index == 0 ? "(" : index % 6 == 0 ? ",\n" : ",";
}

void iges_step_pop_list(step_writer *writer, size_t height)
{
    for (size_t i = height; i < writer->stack.count; i++)
        iges_sink_print(&writer->out, "%s#%zu", separator(i - height), writer->stack.items[i]);
    sink_add(&writer->out, ")", 1);
    writer->stack.count = height;
}

void iges_step_text(step_writer *writer, const char *text)
{
    sink_add(&writer->out, "'", 1);
    iges_sink_add_text(&writer->out, text ? text : "", TEXT_STEP);
    sink_add(&writer->out, "'", 1);
}

step_id iges_step_point(step_writer *writer, iges_vec3 point)
{
    return STEP(writer, "CARTESIAN_POINT('',(%G,%G,%G));\n", point.x, point.y, point.z);
}

static step_id write_direction(step_writer *writer, iges_vec3 way)
{
    return STEP(writer, "DIRECTION('',(%G,%G,%G));\n", way.x, way.y, way.z);
}

step_id iges_step_frame(step_writer *writer, iges_vec3 origin, iges_vec3 z, iges_vec3 x)
{
    step_id first = iges_step_point(writer, origin);
    write_direction(writer, z);
    write_direction(writer, x);
    return STEP(writer, "AXIS2_PLACEMENT_3D('',#%zu,#%zu,#%zu);\n", first, first + 1, first + 2);
}

static step_id write_points(step_writer *writer, const iges_vec3 *points, size_t count)
{
    for (size_t i = 0; i < count; i++)
        iges_step_point(writer, points[i]);
    return writer->last + 1 - count;
}

/* The distinct knots, or how often each is repeated; with a comma after them. */
static void write_knots(iges_sink *out, const double *knots, size_t count, bool multiplicities,
                        bool reversed)
{
    const double *first = reversed ? knots + count - 1 : knots;
    ptrdiff_t way = reversed ? -1 : 1;
    size_t written = 0;
    for (ptrdiff_t start = 0, end = 1; end <= (ptrdiff_t)count; end++) {
        if (end < (ptrdiff_t)count && first[way * end] == first[way * start])
            continue;
        if (multiplicities)
            iges_sink_print(out, "%s%zu", separator(written++), (size_t)(end - start));
        else
            iges_sink_print(out, "%s%G", separator(written++), (double)way * first[way * start]);
        start = end;
    }
    iges_sink_print(out, "),\n");
}

step_id iges_step_curve(step_writer *writer, const brep_body *body, const brep_edge *edge,
                        step_id start)
{
    if (edge->kind == BREP_LINE) {
        iges_vec3 way = vec3_sub(body->vertices[edge->vertex[1]], body->vertices[edge->vertex[0]]);
        step_id direction =
            write_direction(writer, vec3_unit(vec3_length2(way) > 0 ? way : vec3(1, 0, 0)));
        step_id vector = STEP(writer, "VECTOR('',#%zu,1.);\n", direction);
        return STEP(writer, "LINE('',#%zu,#%zu);\n", start, vector);
    }
    if (edge->kind == BREP_CIRCLE) {
        step_id frame =
            iges_step_frame(writer, transform_column(&edge->frame, 3),
                            transform_column(&edge->frame, 2), transform_column(&edge->frame, 0));
        return STEP(writer, "CIRCLE('',#%zu,%G);\n", frame, edge->radius);
    }
    step_id first = write_points(writer, edge->points, edge->count);
    step_id curve = STEP(writer, "B_SPLINE_CURVE_WITH_KNOTS('',3,");
    for (size_t i = 0; i < edge->count; i++)
        iges_sink_print(&writer->out, "%s#%zu", separator(i), first + i);
    iges_sink_print(&writer->out, "),.UNSPECIFIED.,%s,.F.,\n",
                    edge->vertex[0] == edge->vertex[1] ? ".T." : ".F.");
    write_knots(&writer->out, edge->knots, edge->count + 4, true, false);
    write_knots(&writer->out, edge->knots, edge->count + 4, false, false);
    iges_sink_print(&writer->out, ".UNSPECIFIED.);\n");
    return curve;
}

step_id iges_step_pcurve(step_writer *writer, const brep_coedge *use, step_id surface)
{
    iges_sink *out = &writer->out;
    const iges_nurbs *nurbs = use->pcurve;
    size_t count = nurbs->count[0];
    if (!writer->parameter_space)
        writer->parameter_space =
            STEP(writer, "(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()"
                         "REPRESENTATION_CONTEXT('','2D'));\n");
    step_id first = writer->last + 1;
    for (size_t i = 0; i < count; i++)
        STEP(writer, "CARTESIAN_POINT('',(%G,%G));\n", nurbs->points[i].x, nurbs->points[i].y);
    step_id id =
        STEP(writer, "%s%d,",
             nurbs->rational ? "(BOUNDED_CURVE()B_SPLINE_CURVE(" : "B_SPLINE_CURVE_WITH_KNOTS('',",
             nurbs->degree[0]);
    for (size_t i = 0; i < count; i++)
        iges_sink_print(out, "%s#%zu", separator(i), first + (use->forward ? i : count - 1 - i));
    iges_sink_print(out, "),.UNSPECIFIED.,.U.,.U.%s",
                    nurbs->rational ? ")\nB_SPLINE_CURVE_WITH_KNOTS(" : ",\n");
    for (int i = 0; i < 2; i++)
        write_knots(out, nurbs->knots[0], count + (size_t)nurbs->degree[0] + 1, i == 0,
                    !use->forward);
    iges_sink_print(out, ".UNSPECIFIED.)");
    if (nurbs->rational) {
        iges_sink_print(out, "\nCURVE()GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE(");
        for (size_t i = 0; i < count; i++)
            iges_sink_print(out, "%s%G", separator(i),
                            nurbs->weights[use->forward ? i : count - 1 - i]);
        iges_sink_print(out, "))REPRESENTATION_ITEM(''))");
    }
    iges_sink_print(out, ";\n");
    id =
        STEP(writer, "DEFINITIONAL_REPRESENTATION('',(#%zu),#%zu);\n", id, writer->parameter_space);
    return STEP(writer, "PCURVE('',#%zu,#%zu);\n", surface, id);
}

/* A list for each u: of the points that are numbered from `first`, or with 0 of their weights. */
static void write_net(iges_sink *out, const iges_nurbs *nurbs, step_id first)
{
    for (size_t i = 0; i < nurbs->count[0]; i++) {
        iges_sink_print(out, i == 0 ? "(" : "),\n");
        for (size_t j = 0, at = i; j < nurbs->count[1]; j++, at += nurbs->count[0]) {
            if (first)
                iges_sink_print(out, "%s#%zu", separator(j), first + at);
            else
                iges_sink_print(out, "%s%G", separator(j), nurbs->weights[at]);
        }
    }
    sink_add(out, "))", 2);
}

/* A rational surface is of several types at once, which then each list their own attributes. */
static step_id write_nurbs(step_writer *writer, const iges_nurbs *nurbs)
{
    iges_sink *out = &writer->out;
    step_id first = write_points(writer, nurbs->points, nurbs->count[0] * nurbs->count[1]);
    step_id surface = STEP(writer, "%s%d,%d,",
                           nurbs->rational ? "(BOUNDED_SURFACE()B_SPLINE_SURFACE("
                                           : "B_SPLINE_SURFACE_WITH_KNOTS('',",
                           nurbs->degree[0], nurbs->degree[1]);
    write_net(out, nurbs, first);
    iges_sink_print(out, ",.UNSPECIFIED.,.U.,.U.,.U.%s",
                    nurbs->rational ? ")\nB_SPLINE_SURFACE_WITH_KNOTS(" : ",\n");
    for (int i = 0; i < 4; i++)
        write_knots(out, nurbs->knots[i % 2],
                    nurbs->count[i % 2] + (size_t)nurbs->degree[i % 2] + 1, i < 2, false);
    iges_sink_print(out, ".UNSPECIFIED.)");
    if (nurbs->rational) {
        iges_sink_print(out, "\nGEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE(");
        write_net(out, nurbs, 0);
        iges_sink_print(out, ")REPRESENTATION_ITEM('')SURFACE())");
    }
    iges_sink_print(out, ";\n");
    return surface;
}

step_id iges_step_surface(step_writer *writer, const brep_surface *surface)
{
    const iges_analytic *shape = &surface->shape;
    if (shape->kind == IGES_SHAPE_OTHER)
        return write_nurbs(writer, surface->nurbs);
    step_id frame = iges_step_frame(writer, shape->origin, shape->axis, surface->reference);
    switch (shape->kind) {
    case IGES_SHAPE_PLANE:
        return STEP(writer, "PLANE('',#%zu);\n", frame);
    case IGES_SHAPE_CYLINDER:
        return STEP(writer, "CYLINDRICAL_SURFACE('',#%zu,%G);\n", frame, shape->radius);
    case IGES_SHAPE_SPHERE:
        return STEP(writer, "SPHERICAL_SURFACE('',#%zu,%G);\n", frame, shape->radius);
    case IGES_SHAPE_CONE:
        return STEP(writer, "CONICAL_SURFACE('',#%zu,%G,%G);\n", frame, shape->radius,
                    shape->angle);
    default:
        return STEP(writer, "TOROIDAL_SURFACE('',#%zu,%G,%G);\n", frame, shape->radius,
                    shape->minor_radius);
    }
}
