#include "model/face.h"

#include "entity/extent.h"
#include "model/pcurve_map.h"

typedef struct face_work {
    const iges_face_builder *faces;
    const iges_model *model;
    iges_builder curves; /* In scratch space: a trimmed face keeps none of them. */
    iges_face_input plan;
    iges_input_loop *loops;
    const iges_entity *base; /* What the surface was built from. */
    bool has_parameters;     /* Whether the standard gives the surface a (u, v) at all. */
} face_work;

static iges_status no_memory(const face_work *work, iges_error *error)
{
    return iges_no_memory(work->model->context, error);
}

static iges_status build_bounded_curve(face_work *work, const iges_entity *entity,
                                       const iges_transform *outer, const iges_curve **curve,
                                       iges_error *error)
{
    IGES_TRY(iges_build_curve(&work->curves, entity, outer, curve, error));
    if (!range_is_finite((*curve)->domain.range))
        return iges_fail_at(error, IGES_ERR_INVALID, entity_place(work->model, entity),
                            "a boundary's curve is unbounded");
    return IGES_OK;
}

/* A coedge's curves: a model curve, and `uv_count` pointers that stand `uv_stride` apart. */
typedef struct coedge_source {
    const iges_entity *model;
    const iges_transform *placement;
    const double *uv;
    size_t uv_count, uv_stride;
    const iges_curve *built; /* Takes the place of `model`. */
} coedge_source;

static iges_status build_uv_curves(face_work *work, const coedge_source *source,
                                   const iges_transform *outer, iges_input_coedge *coedge,
                                   iges_error *error)
{
    const iges_curve **curves =
        iges_arena_alloc(work->curves.arena, source->uv_count, sizeof(const iges_curve *));
    if (!curves)
        return no_memory(work, error);
    size_t count = 0;
    for (size_t i = 0; i < source->uv_count; i++) {
        const iges_entity *entity = param_target(work->model, source->uv[i * source->uv_stride]);
        if (entity && (entity->broken || !member_is_skipped(work->model, entity)))
            IGES_TRY(build_bounded_curve(work, entity, outer, &curves[count++], error));
    }
    coedge->uv = curves;
    coedge->uv_count = count;
    return IGES_OK;
}

/* A narrow face would hide a wrong u or v among the gaps that trimming must put up with. */
static iges_status build_true_uv_curves(face_work *work, const coedge_source *source,
                                        iges_input_coedge *coedge, iges_error *error)
{
    IGES_TRY(build_uv_curves(work, source, NULL, coedge, error));
    if (coedge->uv_count == 0)
        return IGES_OK;
    iges_transform map = iges_find_pcurve_map(work->model, work->base, work->plan.surface, coedge);
    if (map.m[0][3] != 0 && !coedge->model)
        iges_diagnose(work->faces->diagnostics, IGES_SEVERITY_WARNING, work->plan.place,
                      IGES_CODE("boundary-uv-shifted"),
                      "a boundary has no curve in space; its u is counted from the start of the "
                      "revolved arc, as SolidWorks writes it");
    return iges_transform_is_identity(&map) ? IGES_OK
                                            : build_uv_curves(work, source, &map, coedge, error);
}

static bool has_curved_pcurve(const iges_input_coedge *coedge)
{
    for (size_t i = 0; i < coedge->uv_count; i++)
        for (size_t k = 0; k < iges_curve_member_count(coedge->uv[i]); k++) {
            const iges_domain *domain = &iges_curve_member(coedge->uv[i], k)->domain;
            if (domain->degree != 1 || domain->breakpoint_count > 0)
                return true;
        }
    return false;
}

/* One kind of curve is enough, so a fault in the other costs nothing. */
static iges_status build_coedge(face_work *work, const coedge_source *source,
                                iges_input_coedge *coedge, iges_error *error)
{
    *coedge = (iges_input_coedge){source->built};
    iges_status in_space =
        source->model && (source->model->broken || !member_is_skipped(work->model, source->model))
            ? build_bounded_curve(work, source->model, source->placement, &coedge->model, error)
            : IGES_OK;
    if (iges_is_fatal(in_space))
        return in_space;
    if (in_space != IGES_OK)
        coedge->model = NULL;
    if (coedge->model && !work->has_parameters)
        return IGES_OK;

    iges_status in_uv = build_true_uv_curves(work, source, coedge, error);
    if (iges_is_fatal(in_uv) || (in_uv != IGES_OK && !coedge->model))
        return in_uv;
    if (in_space != IGES_OK && coedge->uv_count == 0)
        return in_space;
    work->plan.pcurves_only |= !coedge->model && has_curved_pcurve(coedge);
    if (coedge->uv_count > 0 && !work->has_parameters)
        iges_diagnose(work->faces->diagnostics, IGES_SEVERITY_WARNING, work->plan.place,
                      IGES_CODE("boundary-uv-undefined"),
                      "a boundary is given only in (u, v), which its surface does not define; a "
                      "frame is guessed");
    return IGES_OK;
}

static iges_input_coedge *start_loop(face_work *work, size_t coedge_count, bool outer)
{
    size_t count = work->plan.loop_count;
    if ((count & (count - 1)) == 0) { /* It is full at each power of two. */
        iges_input_loop *loops = iges_arena_alloc(work->curves.arena, 2 * count + 1, sizeof *loops);
        if (!loops)
            return NULL;
        for (size_t i = 0; i < count; i++)
            loops[i] = work->loops[i];
        work->plan.loops = work->loops = loops;
    }
    iges_input_coedge *coedges =
        iges_arena_zeroed(work->curves.arena, coedge_count, sizeof *coedges);
    work->loops[work->plan.loop_count++] = (iges_input_loop){coedges, coedge_count, outer};
    return coedges;
}

/* A 141, a 142, or a plain curve in space. */
static iges_status add_boundary(face_work *work, const iges_entity *entity,
                                const iges_transform *placement, bool outer, iges_error *error)
{
    if (!entity)
        return IGES_OK;
    IGES_TRY(iges_entity_require(work->model, entity_de(work->model, entity), &entity, error));
    size_t count = entity->type == 141 ? (size_t)boundary_params(entity)->count : 1;
    iges_input_coedge *coedges = start_loop(work, count, outer);
    if (!coedges)
        return no_memory(work, error);
    if (entity->type != 141 && entity->type != 142)
        return build_coedge(work, &(coedge_source){entity, placement}, coedges, error);

    iges_transform own = builder_placement(&work->curves, entity, placement);
    const iges_surface_curve_params *on_surface = surface_curve_params(entity);
    if (entity->type == 142)
        return build_coedge(work,
                            &(coedge_source){param_target(work->model, on_surface->model_curve),
                                             &own, &on_surface->parameter_curve, 1, 1},
                            coedges, error);
    const iges_boundary_curve_item *item = NULL;
    for (size_t i = 0; i < count; i++) {
        item = next_boundary_curve(entity, item);
        IGES_TRY(build_coedge(work,
                              &(coedge_source){param_target(work->model, item->model_curve), &own,
                                               item->parameter_curves, (size_t)item->count, 1},
                              &coedges[i], error));
        coedges[i].model_reversed = item->sense == 2;
    }
    return IGES_OK;
}

/* Item `index`, from 1, of a 502; NULL if the list has none such. */
static const iges_vec3 *find_vertex(const iges_model *model, double pointer, double index)
{
    const iges_entity *list = param_target(model, pointer);
    if (!list || list->broken || list->type != 502 || index < 1 ||
        index > vertex_list_params(list)->count)
        return NULL;
    return &vertex_list_params(list)->vertices[(size_t)index - 1];
}

/* The same of a 504. */
static const iges_edge_item *find_edge(const iges_entity *list, double index)
{
    if (!list || list->broken || list->type != 504 || index < 1 ||
        index > edge_list_params(list)->count)
        return NULL;
    return &edge_list_params(list)->edges[(size_t)index - 1];
}

static bool runs_against_its_vertices(const face_work *work, const iges_edge_item *edge,
                                      const iges_curve *curve, const iges_transform *placement)
{
    const iges_vec3 *first = find_vertex(work->model, edge->start_list, edge->start_index),
                    *last = find_vertex(work->model, edge->end_list, edge->end_index);
    if (!curve || !first || !last)
        return false;
    iges_vec3 from = transform_point(placement, *first), to = transform_point(placement, *last);
    iges_vec3 start = curve_point(curve, curve->domain.range.min),
              end = curve_point(curve, curve->domain.range.max);
    return vec3_distance(start, to) + vec3_distance(end, from) <
           0.1 * (vec3_distance(start, from) + vec3_distance(end, to));
}

/* An edge on an infinite line is the stretch between its vertices. False without memory. */
static bool cut_line(const face_work *work, const iges_edge_item *edge, coedge_source *source)
{
    source->model = NULL;
    source->built = iges_moved_line_new(
        work->curves.arena, *find_vertex(work->model, edge->start_list, edge->start_index),
        *find_vertex(work->model, edge->end_list, edge->end_index), (iges_range){0, 1},
        source->placement);
    return source->built != NULL;
}

/* A 508. Its vertex uses stand for poles, which the trimmed face finds by itself. */
static iges_status add_loop(face_work *work, const iges_entity *loop,
                            const iges_transform *placement, bool outer, iges_error *error)
{
    size_t count = (size_t)loop_params(loop)->count;
    iges_input_coedge *coedges = start_loop(work, count, outer);
    if (!coedges)
        return no_memory(work, error);
    const iges_coedge_item *use = NULL;
    for (size_t i = 0; i < count; i++) {
        use = next_coedge(loop, use);
        const iges_entity *list = param_target(work->model, use->list);
        if (list && list->type == 502)
            continue;
        const iges_edge_item *edge = find_edge(list, use->index);
        if (!edge)
            return iges_fail_at(error, IGES_ERR_INVALID, entity_place(work->model, loop),
                                "edge %zu is item %s of D%s, which has no such edge", i + 1,
                                IGES_NUM(use->index), IGES_NUM(use->list));
        coedge_source source = {param_target(work->model, edge->curve), placement,
                                &use->parameter_curves->curve, (size_t)use->count, 2};
        if (source.model && curve_is_unbounded(source.model) && !cut_line(work, edge, &source))
            return no_memory(work, error);
        IGES_TRY(build_coedge(work, &source, &coedges[i], error));
        coedges[i].model_reversed =
            (use->agrees == 0) !=
            runs_against_its_vertices(work, edge, coedges[i].model, placement);
        coedges[i].edge = (uint64_t)use->list << 32 | (uint64_t)use->index;
    }
    return IGES_OK;
}

/* The 402 form 9 that follows `entity` among those that give a plane its holes. */
static const iges_entity *next_tie(const face_work *work, const iges_entity *entity)
{
    const iges_roles *roles = work->faces->roles;
    return roles ? model_entity(work->model, roles->holes[entity - work->model->entities.items])
                 : NULL;
}

static const iges_entity *plane_boundary(const face_work *work, const iges_entity *plane)
{
    return param_target(work->model, plane_params(plane)->boundary);
}

static iges_status add_plane_boundaries(face_work *work, const iges_entity *plane,
                                        const iges_transform *outer, iges_error *error)
{
    iges_transform placement = builder_placement(&work->curves, plane, outer);
    if (!plane_boundary(work, plane))
        return IGES_OK;
    IGES_TRY(add_boundary(work, plane_boundary(work, plane), &placement, true, error));
    for (const iges_entity *tie = next_tie(work, plane); tie; tie = next_tie(work, tie)) {
        for (size_t i = 0; i < (size_t)single_parent_params(tie)->count; i++) {
            const iges_entity *hole =
                param_target(work->model, single_parent_params(tie)->children[i]);
            if (!hole || hole->type != 108 || hole == plane)
                continue;
            IGES_TRY(iges_entity_require(work->model, entity_de(work->model, hole), &hole, error));
            placement = builder_placement(&work->curves, hole, outer);
            IGES_TRY(add_boundary(work, plane_boundary(work, hole), &placement, false, error));
        }
    }
    return IGES_OK;
}

/* The natural boundary of a bounded plane is its own, and an offset carries that along. */
static iges_status add_base_boundary(face_work *work, const iges_entity *base,
                                     iges_transform placement, iges_error *error)
{
    bool offset = base->type == 140;
    for (; base->type == 140; base = param_target(work->model, offset_surface_params(base)->base))
        placement = builder_placement(&work->curves, base, &placement);
    if (base->type != 108 || !plane_boundary(work, base))
        return IGES_OK;
    if (offset) {
        const iges_surface *plane;
        IGES_TRY(iges_build_surface(&work->curves, base, &placement, &plane, error));
        iges_transform step =
            transform_shift(vec3_sub(surface_point(work->plan.surface, (iges_uv){0, 0}),
                                     surface_point(plane, (iges_uv){0, 0})));
        placement = iges_transform_compose(&step, &placement);
    }
    work->plan.natural_outer = false;
    placement = builder_placement(&work->curves, base, &placement);
    return add_boundary(work, plane_boundary(work, base), &placement, true, error);
}

static iges_status add_loops(face_work *work, const iges_entity *face, const iges_transform *outer,
                             iges_error *error)
{
    iges_transform placement = builder_placement(&work->curves, face, outer);
    const iges_trimmed_params *trimmed = trimmed_params(face);
    const iges_brep_face_params *in_shell = brep_face_params(face);
    size_t count = (size_t)(face->type == 144   ? trimmed->count + 1
                            : face->type == 143 ? bounded_params(face)->count
                                                : in_shell->count);
    bool natural = face->type == 144 ? trimmed->outer == 0 : count == 0;
    const iges_entity *base = face_base(work->model, face);
    work->plan.directed = face->type != 144;
    work->plan.natural_outer =
        natural && !entity_is_trimmed(base) && !iges_surface_is_unbounded(work->model, base);
    if (natural)
        IGES_TRY((entity_is_trimmed(base) ? add_loops(work, base, &placement, error)
                                          : add_base_boundary(work, base, placement, error)));
    else if (entity_is_trimmed(base))
        iges_diagnose(
            work->faces->diagnostics, IGES_SEVERITY_WARNING, work->plan.place,
            IGES_CODE("face-on-face"),
            "it has an outer boundary of its own, so those of D%d are not applied, and its "
            "area may be too large",
            (int)entity_de(work->model, base));
    for (size_t i = 0; i < count; i++) {
        double pointer = face->type == 510   ? in_shell->loops[i]
                         : face->type == 143 ? bounded_params(face)->boundaries[i]
                         : i == 0            ? trimmed->outer
                                             : trimmed->inner[i - 1];
        const iges_entity *boundary = param_target(work->model, pointer);
        if (face->type == 510)
            IGES_TRY(
                add_loop(work, boundary, &placement, i == 0 && in_shell->has_outer != 0, error));
        else
            IGES_TRY(add_boundary(work, boundary, &placement, i == 0 && face->type == 144, error));
    }
    return IGES_OK;
}

/* Where nothing moves it, faces share the model's own copy of their surface. */
static iges_status find_surface(const iges_face_builder *faces, const iges_entity *face,
                                const iges_transform *outer, bool other_reading,
                                const iges_surface **surface, iges_error *error)
{
    iges_builder builder = {faces->model, faces->arena, .other_reading = other_reading};
    iges_transform placement = outer ? *outer : transform_identity();
    for (; entity_is_trimmed(face); face = face_base(faces->model, face))
        placement = builder_placement(&builder, face, &placement);
    if (face->type != 108 && iges_transform_is_identity(&placement) && !other_reading)
        return iges_model_get_surface(faces->model, entity_de(faces->model, face), surface, error);
    return iges_build_surface(&builder, face, &placement, surface, error);
}

static bool leaves_range(const iges_trimmed_face *trimmed)
{
    for (int axis = 0; axis < 2; axis++) {
        iges_range range = trimmed->surface->domain[axis].range;
        if (range_width(range_join(range, trimmed->extent[axis])) >
            (1 + IGES_VISIBLE) * range_width(range))
            return true;
    }
    return false;
}

/* Exporters state a 128's range and a 140's side carelessly, and the boundary then shows it. */
static bool has_other_reading(const face_work *work)
{
    if (work->base->type != 128 || work->plan.natural_outer)
        return work->base->type == 140;
    iges_spline_view view = iges_entity_spline(work->base);
    for (int axis = 0; axis < 2; axis++)
        if (view.range[axis].min > view.knots[axis][view.degree[axis]] ||
            view.range[axis].max < view.knots[axis][view.count[axis]])
            return true;
    return false;
}

/* A face, or why there is none, and what was said while it was built. */
typedef struct reading {
    const iges_trimmed_face *trimmed;
    iges_status status;
    iges_diagnostics diagnostics;
} reading;

static double fault_of(const reading *tried)
{
    if (tried->status != IGES_OK)
        return INFINITY;
    double gap = tried->trimmed->gap;
    return leaves_range(tried->trimmed) ? 4 * gap + IGES_VISIBLE * box_diagonal(tried->trimmed->box)
                                        : gap;
}

static iges_status build_best_reading(face_work *work, const iges_entity *entity,
                                      const iges_transform *outer,
                                      const iges_trimmed_face **trimmed, iges_error *error)
{
    const double trifling = 1e-4; /* Of the face's size. */
    const iges_face_builder *faces = work->faces;
    reading first = {.diagnostics.arena = {work->model->context}}, second = first, *best = &first;
    first.status = iges_trimmed_face_build(faces->arena, &work->plan, &first.diagnostics,
                                           &first.trimmed, error);
    if (!iges_is_fatal(first.status) &&
        (first.status != IGES_OK ||
         fault_of(&first) > trifling * box_diagonal(first.trimmed->box))) {
        iges_error why;
        second.status = find_surface(faces, entity, outer, true, &work->plan.surface, &why);
        if (second.status == IGES_OK)
            second.status = iges_trimmed_face_build(faces->arena, &work->plan, &second.diagnostics,
                                                    &second.trimmed, &why);
        if (iges_is_fatal(second.status))
            first.status = iges_fail(error, second.status, "%s", why.message);
        else if (fault_of(&second) < fault_of(&first) / 2)
            best = &second;
    }
    if (best == &second)
        iges_diagnose(faces->diagnostics, IGES_SEVERITY_WARNING, work->plan.place,
                      IGES_CODE("surface-reread"), "its boundary lies %s of D%d, which is used",
                      work->base->type == 128 ? "beyond the stated range, but within the knots"
                                              : "against the indicator, on the other side",
                      (int)entity_de(work->model, work->base));
    iges_diagnostics_adopt(faces->diagnostics, &best->diagnostics);
    iges_diagnostics_release(&first.diagnostics);
    iges_diagnostics_release(&second.diagnostics);
    *trimmed = best->trimmed;
    return best->status;
}

iges_status iges_build_trimmed_face(const iges_face_builder *faces, const iges_entity *entity,
                                    const iges_transform *outer, const iges_trimmed_face **trimmed,
                                    iges_error *error)
{
    const iges_model *model = faces->model;
    const iges_surface *surface;
    IGES_TRY(find_surface(faces, entity, outer, false, &surface, error));
    iges_arena_reset(faces->scratch);
    face_work work = {
        faces,
        model,
        {model, faces->scratch},
        {surface, .resolution = model->global.resolution, .place = entity_place(model, entity)}};
    work.base = face_surface(model, entity);
    work.has_parameters =
        work.base->type != 108 && !(work.base->type >= 190 && work.base->form == 0);
    IGES_TRY(entity_is_trimmed(entity) ? add_loops(&work, entity, outer, error)
             : entity->type == 108
                 ? add_plane_boundaries(&work, entity, outer, error)
                 : add_base_boundary(&work, entity, outer ? *outer : transform_identity(), error));
    if (work.plan.loop_count == 0 && !entity_is_trimmed(entity))
        return iges_trimmed_face_whole(faces->arena, surface, trimmed, error);
    return has_other_reading(&work) ? build_best_reading(&work, entity, outer, trimmed, error)
                                    : iges_trimmed_face_build(faces->arena, &work.plan,
                                                              faces->diagnostics, trimmed, error);
}

static iges_status build_shell(const iges_face_builder *faces, const iges_entity *shell,
                               const iges_transform *outer, bool reversed, iges_part *part,
                               iges_error *error)
{
    iges_transform placement = builder_placement(&(iges_builder){faces->model}, shell, outer);
    reversed ^= transform_determinant(&placement) < 0;
    for (size_t i = 0; i < (size_t)shell_params(shell)->count; i++) {
        iges_shell_face_item use = shell_params(shell)->faces[i];
        const iges_entity *entity;
        IGES_TRY(iges_entity_require(faces->model, (iges_de)use.face, &entity, error));
        iges_part_face *face = &part->faces[part->face_count++];
        *face = (iges_part_face){NULL, entity_place(faces->model, entity),
                                 reversed != (use.agrees == 0)};
        IGES_TRY(iges_build_trimmed_face(faces, entity, &placement, &face->trimmed, error));
        part->box = box_join(part->box, face->trimmed->box);
    }
    return IGES_OK;
}

iges_status iges_build_brep_part(iges_builder *builder, const iges_entity *solid,
                                 const iges_transform *outer, iges_diagnostics *diagnostics,
                                 iges_part *part, iges_error *error)
{
    const iges_model *model = builder->model;
    size_t shell_count = (size_t)brep_params(solid)->count + 1, face_count = 0;
    for (size_t i = 0; i < shell_count; i++) {
        const iges_entity *shell;
        IGES_TRY(iges_entity_require(model, (iges_de)brep_shell(solid, i).shell, &shell, error));
        face_count += (size_t)shell_params(shell)->count;
    }
    *part = (iges_part){iges_arena_alloc(builder->arena, face_count, sizeof *part->faces),
                        .place = entity_place(model, solid), .oriented = true, .box = box_empty()};
    if (!part->faces)
        return iges_no_memory(model->context, error);

    iges_arena scratch = {model->context};
    iges_face_builder faces = {model, NULL, builder->arena, &scratch, diagnostics};
    iges_transform placement = builder_placement(builder, solid, outer);
    iges_status status = IGES_OK;
    for (size_t i = 0; i < shell_count && status == IGES_OK; i++) {
        bool reversed = brep_shell(solid, i).agrees == 0;
        status = build_shell(&faces, param_target(model, brep_shell(solid, i).shell), &placement,
                             reversed, part, error);
    }
    iges_arena_release(&scratch);
    return status;
}
