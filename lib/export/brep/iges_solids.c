/* An assembly as a model of Type 186 solids, in subfigures where they are placed. */
#include "export/brep/products.h"

#include "export/meshed_scene.h"
#include "format/global.h"
#include <igeskit/definition.h>
#include <igeskit/edit.h>

enum { LAST_UNIT_FLAG = 11 };

/* The first failure sticks, and every later entity is 0. */
typedef struct solid_builder {
    const brep_assembly *assembly;
    iges_model *model;
    iges_status status;
    iges_error *error;
    IGES_ARRAY(iges_value) stack; /* The parameters of entities that are still to be added. */
    iges_de added;
} solid_builder;

#define ADD(builder, kind, ...)                                                                    \
    ((builder)->status == IGES_OK &&                                                               \
             ((builder)->status = iges_model_add_##kind(                                           \
                  (builder)->model, &(iges_##kind##_def){sizeof(iges_##kind##_def), __VA_ARGS__},  \
                  &(builder)->added, (builder)->error)) == IGES_OK                                 \
         ? (builder)->added                                                                        \
         : 0)

static void push_value(solid_builder *builder, iges_value value)
{
    if (!IGES_PUSH(builder->model->context, &builder->stack, value) && builder->status == IGES_OK)
        builder->status = iges_no_memory(builder->model->context, builder->error);
}

static void push(solid_builder *builder, int64_t integer)
{
    push_value(builder, (iges_value){IGES_VALUE_INTEGER, .as.integer = integer});
}

static void push_point(solid_builder *builder, iges_vec3 point)
{
    for (int axis = 0; axis < 3; axis++)
        push_value(builder, (iges_value){IGES_VALUE_REAL, .as.real = vec3_axis(point, axis)});
}

/* Adds an entity with what was pushed since the stack had `height` items, and takes that off. */
static iges_de add_pushed(solid_builder *builder, int type, int form, size_t height)
{
    iges_value raw = {IGES_VALUE_LIST, .name = "raw", builder->stack.count - height};
    iges_value params = {IGES_VALUE_RECORD, .count = 1, .as.items = &raw};
    iges_entity_def def = {sizeof def, type, form, &params, .tolerated = IGES_SEVERITY_WARNING};
    builder->stack.count = height;
    if (builder->status != IGES_OK)
        return 0;
    raw.as.items = builder->stack.items + height;
    builder->status = iges_model_add_entity(builder->model, &def, &builder->added, builder->error);
    return builder->added;
}

static iges_de describe(solid_builder *builder, iges_de de, const char *name, iges_color color)
{
    if (builder->status == IGES_OK && name)
        builder->status = iges_model_set_name(builder->model, de, name, builder->error);
    if (builder->status == IGES_OK && color.set)
        builder->status = iges_model_set_color(builder->model, de, color, builder->error);
    return de;
}

static iges_de place(solid_builder *builder, iges_de de, const iges_transform *map)
{
    if (builder->status == IGES_OK && !iges_transform_is_identity(map))
        builder->status = iges_model_set_transform(builder->model, de, map, builder->error);
    return de;
}

static iges_de add_curve(solid_builder *builder, const brep_body *body, const brep_edge *edge)
{
    iges_vec3 start = body->vertices[edge->vertex[0]], end = body->vertices[edge->vertex[1]];
    if (edge->kind == BREP_LINE)
        return ADD(builder, line, .start = start, .end = end);
    if (edge->kind == BREP_SPLINE)
        return ADD(builder, nurbs_curve, .t = {3, .count = edge->count, .knots = edge->knots},
                   .control_points = edge->points);
    iges_vec3 last =
        transform_transposed(&edge->frame, vec3_sub(end, transform_column(&edge->frame, 3)));
    double angle = edge->vertex[0] == edge->vertex[1] ? 0 : atan2(last.y, last.x);
    return place(builder,
                 ADD(builder, arc, .start = {edge->radius, 0},
                     .end = {edge->radius * cos(angle), edge->radius * sin(angle)}),
                 &edge->frame);
}

static iges_de add_surface(solid_builder *builder, const brep_surface *surface)
{
    static const int types[] = {[IGES_SHAPE_PLANE] = 190,
                                [IGES_SHAPE_CYLINDER] = 192,
                                [IGES_SHAPE_CONE] = 194,
                                [IGES_SHAPE_SPHERE] = 196,
                                [IGES_SHAPE_TORUS] = 198};
    const iges_analytic *shape = &surface->shape;
    const iges_nurbs *nurbs = surface->nurbs;
    if (shape->kind != IGES_SHAPE_OTHER)
        return ADD(builder, analytic_surface, types[shape->kind], shape->origin, shape->axis,
                   surface->reference, shape->radius, shape->minor_radius,
                   shape->angle * (180 / IGES_PI));
    iges_basis bases[2];
    for (int i = 0; i < 2; i++)
        bases[i] = (iges_basis){nurbs->degree[i], .count = nurbs->count[i], nurbs->knots[i],
                                nurbs->range[i]};
    return ADD(builder, nurbs_surface, 0, bases[0], bases[1], nurbs->points,
               nurbs->rational ? nurbs->weights : NULL);
}

/* The lists of vertices and of edges. Returns the second. */
static iges_de add_edges(solid_builder *builder, const brep_body *body)
{
    size_t height = builder->stack.count;
    push(builder, (int64_t)body->vertex_count);
    for (size_t i = 0; i < body->vertex_count; i++)
        push_point(builder, body->vertices[i]);
    iges_de vertices = add_pushed(builder, 502, 1, height);
    push(builder, (int64_t)body->edge_count);
    for (const brep_edge *edge = body->edges; edge < body->edges + body->edge_count; edge++) {
        push(builder, add_curve(builder, body, edge));
        for (int end = 0; end < 2; end++) {
            push(builder, vertices);
            push(builder, edge->vertex[end] + 1);
        }
    }
    return add_pushed(builder, 504, 1, height);
}

static iges_de add_loop(solid_builder *builder, const brep_loop *loop, iges_de edges)
{
    size_t height = builder->stack.count;
    push(builder, (int64_t)loop->count);
    for (const brep_coedge *use = loop->coedges; use < loop->coedges + loop->count; use++) {
        const iges_nurbs *uv = use->pcurve;
        iges_de pcurve =
            uv ? ADD(builder, nurbs_curve,
                     .t = {uv->degree[0], .count = uv->count[0], uv->knots[0], uv->range[0]},
                     uv->points, uv->rational ? uv->weights : NULL)
               : 0;
        /* An edge and not a vertex, of this list, in this direction, and perhaps with a pcurve. */
        const int64_t fields[] = {0, edges, use->edge + 1, use->forward, uv != NULL, 0, pcurve};
        for (size_t i = 0; i < IGES_COUNT(fields) - (uv ? 0 : 2); i++)
            push(builder, fields[i]);
    }
    return add_pushed(builder, 508, 1, height);
}

static iges_de add_face(solid_builder *builder, const brep_face *face, iges_de edges)
{
    size_t height = builder->stack.count;
    push(builder, add_surface(builder, face->surface));
    push(builder, (int64_t)face->loop_count);
    push(builder, face->has_outer);
    for (size_t i = 0; i < face->loop_count; i++)
        push(builder, add_loop(builder, &face->loops[i], edges));
    return add_pushed(builder, 510, 1, height);
}

static iges_de add_shell(solid_builder *builder, const product_body *body, const brep_shell *shell,
                         iges_de edges, bool colors_faces)
{
    const iges_scene *scene = builder->assembly->scene;
    size_t height = builder->stack.count;
    push(builder, (int64_t)shell->face_count);
    for (const brep_face *face = shell->faces; face < shell->faces + shell->face_count; face++) {
        iges_color color =
            colors_faces ? body_face(scene, body, face->source)->source.color : (iges_color){0};
        push(builder, describe(builder, add_face(builder, face, edges),
                               iges_own_face_name(scene, body, face->source), color));
        push(builder, !face->reversed);
    }
    return add_pushed(builder, 514, body->brep.closed ? 1 : 2, height);
}

/* Pushes the solid, or the shells of an open body. */
static void push_body(solid_builder *builder, const product_body *body, const char *name)
{
    const brep_body *brep = &body->brep;
    iges_color color = iges_body_color(builder->assembly->scene, body);
    iges_de edges = add_edges(builder, brep);
    size_t height = builder->stack.count;
    for (size_t i = 0; i < brep->shell_count; i++) {
        iges_de shell = add_shell(builder, body, &brep->shells[i], edges, !color.set);
        push(builder, brep->closed ? shell : describe(builder, shell, name, color));
        if (brep->closed)
            push(builder, true);
        if (brep->closed && i == 0)
            push(builder, (int64_t)brep->shell_count - 1);
    }
    if (brep->closed)
        push(builder, describe(builder, add_pushed(builder, 186, 0, height), name, color));
}

typedef struct subfigure {
    iges_de de;
    int depth;
} subfigure;

/* Pushes the product's members, and returns how deep the subfigures among them are nested. */
static int push_members(solid_builder *builder, const brep_product *product,
                        const subfigure *earlier)
{
    for (size_t i = 0; i < product->body_count; i++) {
        const product_body *body = &product->bodies[i];
        if (body->brep.shell_count > 0)
            push_body(builder, body, body->name);
    }
    int depth = 0;
    for (size_t i = 0; i < product->instance_count; i++) {
        const product_instance *instance = &product->instances[i];
        size_t height = builder->stack.count;
        push(builder, earlier[instance->product].de);
        push_point(builder, vec3(0, 0, 0));
        push_value(builder, (iges_value){IGES_VALUE_REAL, .as.real = 1});
        iges_de de = place(builder, add_pushed(builder, 408, 0, height), &instance->placement);
        push(builder, describe(builder, de, instance->name, (iges_color){0}));
        depth =
            earlier[instance->product].depth < depth ? depth : earlier[instance->product].depth + 1;
    }
    return depth;
}

/* The members of the last product stay at the top level. */
static void add_products(solid_builder *builder, subfigure *figures)
{
    size_t count = builder->assembly->products.count;
    for (size_t i = 0; i < count; i++) {
        const brep_product *product = &builder->assembly->products.items[i];
        enum { DEPTH, NAME, COUNT, MEMBERS };
        for (int k = 0; k < MEMBERS; k++)
            push(builder, 0);
        figures[i].depth = push_members(builder, product, figures);
        if (builder->status != IGES_OK || i + 1 == count)
            return;
        iges_value *params = builder->stack.items;
        params[DEPTH].as.integer = figures[i].depth;
        params[NAME] = (iges_value){IGES_VALUE_TEXT, .as.text = product->name};
        params[COUNT].as.integer = (int64_t)(builder->stack.count - MEMBERS);
        figures[i].de = add_pushed(builder, 308, 0, 0);
    }
}

/* A scene that was not scaled keeps its unit and its model scale. */
static iges_global_def choose_global(const iges_scene *scene, double *scale)
{
    const iges_global *old = scene->model ? &scene->model->global : NULL;
    iges_global_def def = {sizeof def, .unit = "mm"};
    if (old)
        def = (iges_global_def){sizeof def,
                                .product = old->product,
                                .system = old->system,
                                .author = old->author,
                                .organization = old->organization,
                                .unit = "mm"};
    *scale = iges_scene_mm_per_unit(scene);
    for (int flag = 1; flag <= LAST_UNIT_FLAG; flag++) {
        const iges_unit *unit = iges_unit_by_flag(flag);
        if (unit && fabs(*scale / unit->mm - 1) < IGES_SMALLEST) {
            def.unit = unit->symbol;
            *scale = 1;
            break;
        }
    }
    if (old && scene->scale == 1) {
        def.unit = old->unit;
        def.scale = old->scale;
        *scale = 1;
    }
    return def;
}

static iges_status build_model(brep_assembly *assembly, iges_global_def global, iges_model **model,
                               iges_error *error)
{
    subfigure *figures =
        iges_arena_alloc(&assembly->arena, assembly->products.count, sizeof *figures);
    if (!figures)
        return iges_no_memory(assembly->arena.context, error);
    IGES_TRY(iges_model_create(&assembly->arena.context->options, model, error));
    global.resolution = assembly->gap;
    global.product = assembly->options.name;
    IGES_TRY(iges_model_set_global(*model, &global, error));
    solid_builder builder = {assembly, *model, IGES_OK, error};
    add_products(&builder, figures);
    iges_free(builder.stack.items);
    return builder.status;
}

iges_status iges_scene_to_brep_model(const iges_scene *scene, const iges_brep_options *options,
                                     iges_model **model, iges_error *error)
{
    if (model)
        *model = NULL;
    if (!scene || !model)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the scene or the place for the model is NULL");
    double scale;
    iges_global_def global = choose_global(scene, &scale);
    brep_assembly assembly;
    iges_status status = iges_assembly_build(&assembly, scene, options, scale, error);
    if (status == IGES_OK)
        status = build_model(&assembly, global, model, error);
    iges_assembly_release(&assembly);
    if (status != IGES_OK) {
        iges_model_free(*model);
        *model = NULL;
    }
    return status;
}
