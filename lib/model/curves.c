/* From entities to curves. */
#include "entity/conic.h"
#include "geom/offset.h"
#include "model/shapes.h"

/* For a curve that had to be built in its own space, since a map may not keep distances. */
static iges_status place_curve(const iges_shape *shape, iges_curve **curve)
{
    if (*curve && shape->map)
        *curve = iges_placed_curve_new(shape->arena, *curve, shape->map);
    return shape_made(shape, *curve);
}

static iges_curve *parabola_new(const iges_shape *shape, iges_cubic piece, iges_range range)
{
    const double *breaks =
        iges_arena_copy(shape->arena, (double[]){range.min, range.max}, 2, sizeof *breaks);
    const iges_cubic *pieces = iges_arena_copy(shape->arena, &piece, 1, sizeof piece);
    return breaks && pieces ? iges_cubic_curve_new(shape->arena, (iges_breaks){breaks, 1}, pieces)
                            : NULL;
}

static iges_status build_conic(const iges_shape *shape, iges_curve **curve)
{
    iges_conic_view conic = iges_entity_conic(shape->model, shape->entity);
    iges_vec3 origin = moved_point(shape->map, conic.origin);
    iges_vec3 x = moved_vector(shape->map, conic.x), y = moved_vector(shape->map, conic.y);
    if (conic.kind == IGES_CONIC_ELLIPSE)
        *curve = iges_ellipse_new(shape->arena, origin, x, y, conic.range);
    else if (conic.kind == IGES_CONIC_HYPERBOLA)
        *curve = iges_hyperbola_new(shape->arena, origin, x, y, conic.range);
    else
        *curve = parabola_new(shape, (iges_cubic){0, {origin, x, y}}, conic.range);
    return shape_made(shape, *curve);
}

static iges_status join_members(const iges_shape *shape, const iges_curve **members, size_t count,
                                iges_curve **curve)
{
    if (count == 0)
        return shape_invalid(shape, "it holds no curve, expected at least one");
    *curve = iges_composite_new(shape->arena, members, count);
    IGES_TRY(shape_made(shape, *curve));
    if (!range_is_finite((*curve)->domain.range))
        return shape_invalid(shape, "the ranges of its members add up to more than a number holds");
    return IGES_OK;
}

static iges_status build_composite(const iges_shape *shape, iges_curve **curve)
{
    const iges_composite_params *composite = composite_params(shape->entity);
    size_t listed = (size_t)composite->count, count = 0;
    const iges_curve **members = iges_arena_alloc(shape->arena, listed, sizeof(const iges_curve *));
    IGES_TRY(shape_made(shape, members));
    for (size_t i = 0; i < listed; i++) {
        if (member_is_skipped(shape->model, param_target(shape->model, composite->members[i])))
            continue;
        iges_curve *member;
        IGES_TRY(iges_shape_bounded_curve(shape, composite->members[i], shape->map, &member));
        members[count++] = member;
    }
    return join_members(shape, members, count, curve);
}

static iges_status build_boundary(const iges_shape *shape, iges_curve **curve)
{
    enum { REVERSED = 2 };
    const iges_boundary_curve_item *item = NULL;
    size_t count = (size_t)boundary_params(shape->entity)->count, kept = 0;
    const iges_curve **members = iges_arena_alloc(shape->arena, count, sizeof(const iges_curve *));
    IGES_TRY(shape_made(shape, members));
    for (size_t i = 0; i < count; i++) {
        item = next_boundary_curve(shape->entity, item);
        if (member_is_skipped(shape->model, param_target(shape->model, item->model_curve)))
            continue;
        iges_curve *member;
        IGES_TRY(iges_shape_bounded_curve(shape, item->model_curve, shape->map, &member));
        if (item->sense == REVERSED)
            member = iges_rescaled_curve_new(shape->arena, member, member->domain.range, true);
        IGES_TRY(shape_made(shape, member));
        members[kept++] = member;
    }
    return join_members(shape, members, kept, curve);
}

/* A NURBS of degree 1 with a unit for each segment. A double knot breaks it between two pairs. */
static iges_status build_copious(const iges_shape *shape, iges_curve **curve)
{
    enum { FIRST_PAIRED = 20, WITNESS = 40 };
    int form = shape->entity->form;
    bool paired = form >= FIRST_PAIRED && form <= WITNESS;
    size_t given = (size_t)copious_params(shape->entity)->count, skipped = form == WITNESS;
    if (given < skipped + 2)
        return shape_invalid(shape, "its number of points is %zu, expected at least %zu", given,
                             skipped + 2);
    size_t count = given - skipped - (paired ? (given - skipped) % 2 : 0);
    iges_vec3 *points = iges_alloc(shape->arena->context, count + 1, 4 * sizeof(double));
    IGES_TRY(shape_made(shape, points));
    double *knots = (double *)(points + count);
    for (size_t i = 0; i < count; i++)
        points[i] = copious_point(shape->entity, skipped + i);
    for (size_t i = 0; i < count + 2; i++) {
        size_t knot = paired ? i / 2 : i - (i > 0) - (i > count);
        knots[i] = (double)knot;
    }
    iges_spline_plan plan = {{1},  {count},   {knots}, {{0, knots[count]}}, (double *)points,
                             NULL, shape->map};
    *curve = iges_spline_curve_new(shape->arena, &plan);
    iges_free(points);
    return shape_made(shape, *curve);
}

static iges_status build_line(const iges_shape *shape, iges_curve **curve)
{
    enum { RAY = 1, WHOLE = 2 };
    const iges_line_params *line = line_params(shape->entity);
    int form = shape->entity->form;
    iges_range range = {form == WHOLE ? -INFINITY : 0, form == RAY || form == WHOLE ? INFINITY : 1};
    *curve = iges_moved_line_new(shape->arena, line->start, line->end, range, shape->map);
    return shape_made(shape, *curve);
}

static iges_status build_cubic(const iges_shape *shape, iges_curve **curve)
{
    enum { TERMS = IGES_CUBIC_TERMS };
    size_t count = (size_t)cubic_curve_params(shape->entity)->count;
    const double *given = cubic_curve_params(shape->entity)->breakpoints;
    iges_breaks breaks;
    IGES_TRY(iges_shape_breaks(shape, given, count, &breaks));
    iges_cubic *pieces = iges_arena_alloc(shape->arena, breaks.count, sizeof *pieces);
    IGES_TRY(shape_made(shape, pieces));
    for (size_t i = 0, kept = 0; i < count; i++) {
        if (given[i] == given[i + 1])
            continue;
        iges_cubic *piece = &pieces[kept++];
        piece->origin = given[i];
        shape_terms(shape, given + count + 1 + i * 3 * TERMS, TERMS, piece->terms);
    }
    *curve = iges_cubic_curve_new(shape->arena, breaks, pieces);
    return shape_made(shape, *curve);
}

static iges_status build_spline(const iges_shape *shape, iges_curve **curve)
{
    iges_spline_plan plan = shape_spline_plan(shape);
    *curve = iges_spline_curve_new(shape->arena, &plan);
    return shape_made(shape, *curve);
}

static iges_status find_offset_law(const iges_shape *shape, iges_offset_plan *plan)
{
    enum { UNIFORM = 1, LINEAR = 2, BY_FUNCTION = 3, BY_LENGTH = 1 };
    const iges_offset_curve_params *p = offset_curve_params(shape->entity);
    iges_curve *law;
    plan->by_length = p->distance_type != UNIFORM && p->parameter_type == BY_LENGTH;
    if (p->distance_type == BY_FUNCTION) {
        IGES_TRY(iges_shape_curve(shape, p->function, NULL, &law));
        plan->law = law;
        plan->axis = (int)p->function_coordinate - 1;
        return IGES_OK;
    }
    bool varies = p->distance_type == LINEAR;
    law = iges_line_new(shape->arena, vec3(p->first_distance, 0, 0),
                        vec3(varies ? p->second_distance : p->first_distance, 0, 0),
                        (iges_range){0, 1});
    double from = p->first_parameter, to = p->second_parameter;
    if (law && varies)
        law = iges_rescaled_curve_new(shape->arena, law, range_add((iges_range){from, from}, to),
                                      to < from);
    plan->law = law;
    return shape_made(shape, law);
}

/* A line goes on and an arc goes round, so on those the range may lie outside the base's own. */
static iges_status fit_offset_range(const iges_shape *shape, const iges_domain *base,
                                    iges_range *range)
{
    iges_range given = *range, whole = base->range;
    if (base->period > 0)
        range->max = iges_min(given.max, given.min + base->period);
    else if (!domain_is_one_line(base))
        *range = (iges_range){range_clamp(whole, given.min), range_clamp(whole, given.max)};
    if (range_width(*range) > (1 - IGES_OFFSET_OVERSHOOT) * fabs(range_width(given)))
        return IGES_OK;
    return shape_invalid(shape, "its range is [%s, %s], expected a part of its base's [%s, %s]",
                         IGES_NUM(given.min), IGES_NUM(given.max), IGES_NUM(whole.min),
                         IGES_NUM(whole.max));
}

static iges_status build_offset(const iges_shape *shape, iges_curve **curve)
{
    const iges_offset_curve_params *p = offset_curve_params(shape->entity);
    iges_curve *base;
    IGES_TRY(iges_shape_curve(shape, p->base, NULL, &base));
    iges_offset_plan plan = {base, p->range, vec3_direction(p->normal)};
    IGES_TRY(fit_offset_range(shape, &base->domain, &plan.range));
    IGES_TRY(find_offset_law(shape, &plan));
    IGES_TRY(iges_offset_curve_create(shape->arena, &plan, curve, shape->error));
    (*curve)->place = entity_place(shape->model, shape->entity);
    return place_curve(shape, curve);
}

static iges_status build_on_surface(const iges_shape *shape, iges_curve **curve)
{
    const iges_surface_curve_params *p = surface_curve_params(shape->entity);
    if (has_model_curve(shape->model, shape->entity))
        return iges_shape_curve(shape, p->model_curve, shape->map, curve);
    iges_surface *surface;
    iges_curve *pcurve;
    const iges_entity *base =
        innermost_surface(shape->model, param_target(shape->model, p->surface));
    IGES_TRY(iges_shape_surface(shape, entity_de(shape->model, base), shape->map, &surface));
    IGES_TRY(iges_shape_bounded_curve(shape, p->parameter_curve, NULL, &pcurve));
    *curve = iges_surface_curve_new(shape->arena, surface, pcurve);
    return shape_made(shape, *curve);
}

iges_curve_builder *iges_find_curve_builder(const iges_entity *entity)
{
    switch (entity->type) {
    case 100:
    case 104:
        return build_conic;
    case 102:
        return build_composite;
    case 106:
        return build_copious;
    case 110:
        return build_line;
    case 112:
        return build_cubic;
    case 126:
        return build_spline;
    case 130:
        return build_offset;
    case 141:
        return build_boundary;
    case 142:
        return build_on_surface;
    default:
        return NULL;
    }
}
