/*
 * A whole model, or a face of a scene, as NURBS. Shapes are built from the original, and replace
 * their entities in a copy, from which all that is still needed is then cut out.
 */
#include "entity/extent.h"
#include "entity/subset.h"
#include "model/face.h"
#include "model/nurbs_entities.h"
#include "model/solid.h"

typedef struct owned_face {
    iges_nurbs_face face; /* First, so that its address is the whole's. */
    iges_arena arena;
} owned_face;

iges_status iges_face_to_nurbs(const iges_face *face, const iges_nurbs_options *options,
                               iges_nurbs_face **nurbs, iges_error *error)
{
    if (nurbs)
        *nurbs = NULL;
    if (!face || !nurbs)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the face or the place for the result is NULL");
    iges_nurbs_options chosen;
    IGES_TRY(iges_read_nurbs_options(options, &chosen, error));
    const iges_trimmed_face *trimmed = lent_face_trimmed(face);
    iges_transform map = transform_identity(), own = map;
    iges_surface_unplaced(face->surface, &map);
    iges_surface_unplaced(trimmed->surface, &own);
    double scale = cbrt(fabs(transform_determinant(&map) / transform_determinant(&own)));

    iges_arena arena = {face->surface->context};
    owned_face *made = iges_arena_alloc(&arena, 1, sizeof *made);
    double tolerance =
        chosen.tolerance > 0 ? chosen.tolerance : face_nurbs_tolerance(trimmed, scale);
    iges_status status = made ? iges_fit_face_nurbs(&arena, trimmed, face->surface, tolerance,
                                                    false, &made->face, error)
                              : iges_no_memory(arena.context, error);
    if (status != IGES_OK) {
        iges_arena_release(&arena);
        return status;
    }
    made->arena = arena;
    *nurbs = &made->face;
    return IGES_OK;
}

void iges_nurbs_face_free(iges_nurbs_face *nurbs)
{
    if (!nurbs)
        return;
    iges_arena arena = ((owned_face *)nurbs)->arena; /* It lies in its own arena. */
    iges_arena_release(&arena);
}

enum { UNREACHED, REACHED, KEPT };

typedef struct converter {
    const iges_model *model;
    iges_nurbs_writer writer;
    iges_arena arena, face_scratch;
    iges_roles roles;
    uint8_t *marks; /* For each entity of the original. */
    IGES_ARRAY(iges_de) roots;
    IGES_ARRAY(size_t) pending;
    iges_diagnostics healing; /* What building the faces finds; a scene tells of that. */
    bool out_of_memory;
} converter;

static size_t index_of(const converter *work, const iges_entity *entity)
{
    return (size_t)(entity - work->model->entities.items);
}

static iges_entity *copy_of(const converter *work, const iges_entity *entity)
{
    return &work->writer.model->entities.items[index_of(work, entity)];
}

static bool is_constituent(const converter *work, const iges_entity *entity)
{
    return work->roles.role[index_of(work, entity)] & IGES_ROLE_CONSTITUENT;
}

static void reach(void *user, const iges_entity *entity)
{
    converter *work = user;
    if (work->marks[index_of(work, entity)] == UNREACHED) {
        work->marks[index_of(work, entity)] = REACHED;
        work->out_of_memory |=
            !IGES_PUSH(work->model->context, &work->pending, index_of(work, entity));
    }
}

/* A list may hold the parts of its members too. Alone they would become shapes of their own. */
static void reach_member(void *user, const iges_entity *member)
{
    if (!is_constituent(user, member) || iges_entity_class(member) == IGES_CLASS_OTHER)
        reach(user, member);
}

static void keep_whole(void *user, const iges_entity *entity)
{
    converter *work = user;
    if (work->marks[index_of(work, entity)] == UNREACHED) {
        work->marks[index_of(work, entity)] = KEPT;
        work->out_of_memory |=
            !IGES_PUSH(work->model->context, &work->pending, index_of(work, entity));
    }
}

static iges_status convert_curve_or_surface(converter *work, const iges_entity *entity,
                                            iges_error *error)
{
    iges_de de = entity_de(work->model, entity);
    iges_builder builder = {work->model, &work->writer.scratch};
    const iges_curve *curve;
    const iges_surface *surface;
    iges_nurbs *nurbs;
    if (iges_entity_class(entity) == IGES_CLASS_CURVE) {
        IGES_TRY(iges_build_curve(&builder, entity, NULL, &curve, error));
        IGES_TRY(iges_fit_curve_nurbs(builder.arena, curve, curve->domain.range,
                                      work->writer.tolerance, &nurbs, error));
    } else {
        IGES_TRY(iges_build_surface(&builder, entity, NULL, &surface, error));
        IGES_TRY(iges_fit_surface_nurbs(
            builder.arena, surface,
            (iges_range[]){surface->domain[0].range, surface->domain[1].range},
            work->writer.tolerance, &nurbs, error));
    }
    return iges_put_nurbs(&work->writer, nurbs, &de, error);
}

static iges_status build_face(converter *work, const iges_entity *face,
                              const iges_trimmed_face **trimmed, iges_error *error)
{
    iges_face_builder faces = {work->model, &work->roles, &work->writer.scratch,
                               &work->face_scratch, &work->healing};
    return iges_build_trimmed_face(&faces, face, NULL, trimmed, error);
}

static void take_surface_color(const converter *work, const iges_entity *face)
{
    if (!iges_entity_color(work->model, face).set)
        copy_of(work, face)->directory.color = face_surface(work->model, face)->directory.color;
}

/* Whether the face's surface is a 128 that can stay as it is. */
static bool keeps_surface(const converter *work, const iges_entity *face,
                          const iges_trimmed_face *trimmed)
{
    bool keeps = face_surface(work->model, face)->type == 128 && face->directory.matrix == 0;
    for (int k = 0; k < 2; k++) {
        iges_range range = trimmed->surface->domain[k].range;
        double slack = IGES_SMALLEST * range_width(range);
        keeps &= trimmed->extent[k].min >= range.min - slack &&
                 trimmed->extent[k].max <= range.max + slack;
    }
    return keeps;
}

static iges_status convert_face(converter *work, const iges_entity *face, iges_error *error)
{
    const iges_trimmed_face *trimmed;
    const iges_entity *base = face_surface(work->model, face);
    iges_de de = entity_de(work->model, face);
    IGES_TRY(build_face(work, face, &trimmed, error));
    bool keeps = keeps_surface(work, face, trimmed);
    IGES_TRY(iges_put_nurbs_face(&work->writer, trimmed, keeps ? entity_de(work->model, base) : 0,
                                 &de, error));
    if (keeps)
        keep_whole(work, base);
    take_surface_color(work, face);
    return IGES_OK;
}

static iges_status drop_pcurves(converter *work, const iges_entity *loop, iges_error *error)
{
    iges_draft *draft = &work->writer.draft;
    const iges_coedge_item *use = NULL;
    draft_put(draft, loop_params(loop)->count, IGES_SPELT_INTEGER);
    for (size_t i = 0; i < (size_t)loop_params(loop)->count; i++) {
        use = next_coedge(loop, use);
        const double values[] = {use->is_vertex, use->list, use->index, use->agrees, 0};
        for (size_t k = 0; k < IGES_COUNT(values); k++)
            draft_put(draft, values[k], IGES_SPELT_INTEGER);
        reach(work, param_target(work->model, use->list));
    }
    work->marks[index_of(work, loop)] = REACHED;
    return iges_put_entity(work->writer.model, draft, 508, 1,
                           &(iges_de){entity_de(work->model, loop)}, error);
}

/* A 510 keeps its edges, and its pcurves only where its surface stays the same. */
static iges_status convert_brep_face(converter *work, const iges_entity *face, iges_error *error)
{
    if (face_surface(work->model, face)->type == 128) {
        iges_entity_visit_children(work->model, face, reach, work);
        return IGES_OK;
    }
    const iges_trimmed_face *trimmed;
    iges_nurbs *nurbs;
    iges_de surface = 0;
    if (face->directory.matrix != 0)
        return iges_fail(error, IGES_ERR_UNSUPPORTED,
                         "it has a matrix, which the standard forbids");
    IGES_TRY(build_face(work, face, &trimmed, error));
    IGES_TRY(iges_fit_surface_nurbs(&work->writer.scratch, trimmed->surface, trimmed->extent,
                                    work->writer.tolerance, &nurbs, error));
    IGES_TRY(iges_put_nurbs(&work->writer, nurbs, &surface, error));
    ((iges_brep_face_params *)copy_of(work, face)->params)->surface = surface;
    take_surface_color(work, face);
    for (size_t i = 0; i < (size_t)brep_face_params(face)->count; i++)
        IGES_TRY(
            drop_pcurves(work, param_target(work->model, brep_face_params(face)->loops[i]), error));
    return IGES_OK;
}

/* A primitive, a Boolean tree or an instance of one becomes an instance of its faces. */
static iges_status convert_solid(converter *work, const iges_entity *solid, iges_error *error)
{
    iges_builder builder = {work->model, &work->writer.scratch};
    iges_part part = {0};
    if (is_constituent(work, solid))
        return iges_fail(error, IGES_ERR_UNSUPPORTED, "a Boolean tree needs it as a solid");
    IGES_TRY(iges_build_solid_part(&builder, solid, NULL, &work->healing, &part, error));
    if (part.face_count == 0)
        return iges_fail(error, IGES_ERR_UNSUPPORTED, "it has no faces");
    iges_de *faces = iges_arena_zeroed(builder.arena, part.face_count, sizeof *faces);
    if (!faces)
        return iges_no_memory(work->model->context, error);
    for (size_t i = 0; i < part.face_count; i++)
        IGES_TRY(iges_put_nurbs_face(&work->writer, part.faces[i].trimmed, 0, &faces[i], error));
    return iges_put_part(&work->writer, faces, part.face_count,
                         &(iges_de){entity_de(work->model, solid)}, error);
}

static bool is_built_from_faces(const iges_model *model, const iges_entity *solid)
{
    while (solid->type == 430)
        solid = param_target(model, solid_instance_params(solid)->solid);
    return solid->type == 184 || solid->type == 186;
}

static iges_status convert_entity(converter *work, const iges_entity *entity, iges_error *error)
{
    int type = entity->type;
    iges_class entity_class = iges_entity_class(entity);
    if (entity->broken)
        return iges_entity_require(work->model, entity_de(work->model, entity), &entity, error);
    if (type == 126 || type == 128)
        return IGES_OK;
    if (entity_class == IGES_CLASS_CURVE || entity_class == IGES_CLASS_SURFACE) {
        iges_status status = convert_curve_or_surface(work, entity, error);
        /* The offset of a bounded plane is infinite as a surface, but not as a face. */
        return status == IGES_ERR_DOMAIN && type == 140 ? convert_face(work, entity, error)
                                                        : status;
    }
    if (entity_class == IGES_CLASS_FACE)
        return (type == 510 ? convert_brep_face : convert_face)(work, entity, error);
    if (entity_class == IGES_CLASS_SOLID && !is_built_from_faces(work->model, entity))
        return convert_solid(work, entity, error);
    bool lists = entity_is_definition(entity) || type == 402;
    bool holds_shapes = entity_has_geometry(entity) || type == 504 || type == 508;
    iges_entity_visit_children(work->model, entity,
                               lists          ? reach_member
                               : holds_shapes ? reach
                                              : keep_whole,
                               work);
    return IGES_OK;
}

/* What was only kept for the sake of another entity is not converted. */
static iges_status convert_pending(converter *work, iges_error *error)
{
    for (size_t i = 0; i < work->pending.count && !work->out_of_memory; i++) {
        const iges_entity *entity = &work->model->entities.items[work->pending.items[i]];
        bool kept = work->marks[index_of(work, entity)] == KEPT;
        iges_error why;
        iges_arena_reset(&work->writer.scratch);
        if (i % 64 == 0)
            IGES_TRY(iges_report_progress(work->model->context, "converting",
                                          (double)i / (double)work->pending.count, error));
        iges_status status = kept ? IGES_OK : convert_entity(work, entity, &why);
        if (iges_is_fatal(status))
            return iges_fail(error, status, "%s", why.message);
        if (kept || status != IGES_OK)
            iges_entity_visit_children(work->model, entity, keep_whole, work);
        if (status != IGES_OK && entity_has_geometry(entity))
            iges_diagnose(&work->writer.model->diagnostics, IGES_SEVERITY_WARNING,
                          entity_place(work->model, entity), IGES_CODE("not-converted"),
                          "it is kept as it is, and not as NURBS: %s", why.message);
    }
    return work->out_of_memory ? iges_no_memory(work->model->context, error) : IGES_OK;
}

static bool is_used_up(const converter *work, const iges_entity *entity)
{
    return entity && work->marks[index_of(work, entity)] == UNREACHED &&
           work->roles.role[index_of(work, entity)] != 0 &&
           iges_entity_class(entity) != IGES_CLASS_OTHER;
}

/* A list loses the shapes that have gone into others; elsewhere a Null takes their place. */
static iges_status drop_used_up(converter *work, const iges_entity *entity, iges_error *error)
{
    if (is_used_up(work, entity))
        *copy_of(work, entity) = blank_entity(IGES_NULL_TYPE, 0);
    if (entity->broken || !(entity_is_group(entity) || entity_is_definition(entity)))
        return IGES_OK;
    iges_draft *draft = &work->writer.draft;
    const iges_group_params *list = entity_is_group(entity)
                                        ? group_params(entity)
                                        : (const void *)&subfigure_params(entity)->count;
    size_t first = (size_t)(list->members - entity->params), end = first + (size_t)list->count,
           count = 0;
    const iges_entity *copy = copy_of(work, entity);
    for (size_t i = first; i < end; i++)
        count += !is_used_up(work, entity_child(work->model, entity, i));
    iges_draft_put_params(draft, copy, 0, first - 1);
    draft_put(draft, (double)count, IGES_SPELT_INTEGER);
    for (size_t i = first; i < end; i++)
        if (!is_used_up(work, entity_child(work->model, entity, i)))
            iges_draft_put_params(draft, copy, i, 1);
    iges_draft_put_params(draft, copy, end, entity->own_count - end);
    return iges_put_entity(work->writer.model, draft, entity->type, entity->form,
                           &(iges_de){entity_de(work->model, entity)}, error);
}

static bool ties_plane(const iges_model *model, const iges_entity *tie)
{
    const iges_entity *parent = param_target(model, single_parent_params(tie)->parent);
    return parent && parent->type == 108;
}

/* Matrices, colours, names and the holes of a plane come along with what needs them. */
static bool is_root(const converter *work, const iges_entity *entity)
{
    size_t index = index_of(work, entity);
    bool ties_holes = entity->type == 402 && entity->form == 9 && !entity->broken &&
                      ties_plane(work->model, entity);
    bool serves =
        entity->type == 124 || entity->type == 314 || (entity->type == 406 && entity->form == 15);
    return work->roles.role[index] == 0 && !serves && !ties_holes &&
           !entity_is_external(work->model, index);
}

static iges_status find_roots(converter *work, const iges_de *entities, size_t count,
                              iges_error *error)
{
    const iges_model *model = work->model;
    for (size_t i = 0; i < (entities ? count : model->entities.count); i++) {
        iges_de de = entities ? entities[i] : (iges_de)(2 * i + 1);
        if (!model_entity(model, de))
            return iges_entity_not_found(model, de, error);
        if (!entities && !is_root(work, model_entity(model, de)))
            continue;
        work->out_of_memory |= !IGES_PUSH(model->context, &work->roots, de);
        reach(work, model_entity(model, de));
    }
    return IGES_OK;
}

static iges_status convert_model(converter *work, const iges_de *entities, size_t count,
                                 iges_model **converted, iges_error *error)
{
    const iges_model *model = work->model;
    work->marks = iges_arena_zeroed(&work->arena, model->entities.count, sizeof *work->marks);
    if (!work->marks || !iges_roles_find(model, &work->arena, &work->roles))
        return iges_no_memory(model->context, error);
    IGES_TRY(iges_model_copy(model, NULL, &work->writer.model, error));
    IGES_TRY(find_roots(work, entities, count, error));
    IGES_TRY(convert_pending(work, error));
    for (size_t i = 0; i < model->entities.count; i++)
        IGES_TRY(drop_used_up(work, &model->entities.items[i], error));
    iges_subset subset;
    IGES_TRY(iges_subset_collect(work->writer.model, work->roots.items, work->roots.count,
                                 &work->arena, &subset, error));
    IGES_TRY(iges_model_copy(work->writer.model, &subset, converted, error));
    const iges_diagnostics *found = &work->writer.model->diagnostics;
    for (size_t i = 0; i < found->list.count; i++) {
        const iges_diagnostic *one = &found->list.items[i];
        if (one->severity == IGES_SEVERITY_WARNING) /* The errors came with their entities. */
            iges_diagnose(&(*converted)->diagnostics, one->severity,
                          (iges_place){one->de, one->type, one->line}, one->code, "%s",
                          one->message);
    }
    return found->incomplete ? iges_no_memory(model->context, error)
                             : iges_finish_appending(*converted, error);
}

iges_status iges_model_to_nurbs(const iges_model *model, const iges_de *entities,
                                size_t entity_count, const iges_nurbs_options *options,
                                iges_model **converted, iges_error *error)
{
    if (converted)
        *converted = NULL;
    if (!model || !converted || (!entities && entity_count > 0))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the model, the selection or the place for the result is NULL");
    iges_nurbs_options chosen;
    IGES_TRY(iges_read_nurbs_options(options, &chosen, error));
    iges_context *context = model->context;
    converter work = {model,
                      {NULL, {context}, {context}, chosen.tolerance},
                      {context},
                      {context},
                      .healing = {.arena = {context}}};
    iges_status status = convert_model(&work, entities, entity_count, converted, error);
    if (status != IGES_OK) {
        iges_model_free(*converted);
        *converted = NULL;
    }
    iges_model_free(work.writer.model);
    iges_draft_release(&work.writer.draft);
    iges_arena_release(&work.writer.scratch);
    iges_arena_release(&work.face_scratch);
    iges_arena_release(&work.arena);
    iges_diagnostics_release(&work.healing);
    iges_free(work.roots.items);
    iges_free(work.pending.items);
    return status;
}
