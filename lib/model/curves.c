/* From entities to curves. */
#include "entity/conic.h"
#include "geom/offset.h"
#include "model/shapes.h"

#include <string.h>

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
    size_t listed = (size_t)shape->entity->params[0], count = 0;
    const iges_curve **members = iges_arena_alloc(shape->arena, listed, sizeof(const iges_curve *));
    IGES_TRY(shape_made(shape, members));
    for (size_t i = 1; i <= listed; i++) {
        const iges_entity *entity = entity_child(shape->model, shape->entity, i);
        if (entity && entity_is_point(entity))
            continue;
        iges_curve *member;
        IGES_TRY(iges_shape_bounded_curve(shape, i, shape->map, &member));
        members[count++] = member;
    }
    return join_members(shape, members, count, curve);
}

static iges_status build_boundary(const iges_shape *shape, iges_curve **curve)
{
    enum { REVERSED = 2 };
    const double *params = shape->entity->params;
    size_t count = (size_t)params[3], at = IGES_FIRST_BOUNDARY_MEMBER;
    const iges_curve **members = iges_arena_alloc(shape->arena, count, sizeof(const iges_curve *));
    IGES_TRY(shape_made(shape, members));
    for (size_t i = 0; i < count; i++, at = next_boundary_member(shape->entity, at)) {
        iges_curve *member;
        IGES_TRY(iges_shape_bounded_curve(shape, at, shape->map, &member));
        if (params[at + 1] == REVERSED)
            member = iges_rescaled_curve_new(shape->arena, member, member->domain.range, true);
        IGES_TRY(shape_made(shape, member));
        members[i] = member;
    }
    return join_members(shape, members, count, curve);
}

/* The points of a 106 that are drawn, as x, y and z, with room after them for the knots. */
typedef struct copious {
    double *points;
    size_t count;
    bool paired; /* They make separate segments. */
} copious;

static void copy_points(const iges_entity *entity, size_t first, copious *drawn)
{
    enum { PLANAR = 1, WITH_VECTORS = 3 };
    const double *params = entity->params;
    bool planar = params[0] == PLANAR;
    size_t step = planar ? 2 : params[0] == WITH_VECTORS ? 6 : 3;
    const double *given = params + 2 + planar + first * step;
    for (size_t i = 0; i < drawn->count; i++, given += step) {
        double point[3] = {given[0], given[1], planar ? params[2] : given[2]};
        memcpy(&drawn->points[3 * i], point, sizeof point);
    }
}

/* A spline of degree 1 with a unit for each segment. A double knot breaks it between two pairs. */
static iges_curve *polyline_new(const iges_shape *shape, const copious *drawn, double *knots)
{
    for (size_t i = 0; i < drawn->count + 2; i++) {
        size_t knot = drawn->paired ? i / 2 : i - (i > 0) - (i > drawn->count);
        knots[i] = (double)knot;
    }
    iges_spline_plan plan = {{1},           {drawn->count}, {knots},   {{0, knots[drawn->count]}},
                             drawn->points, NULL,           shape->map};
    return iges_spline_curve_new(shape->arena, &plan);
}

static iges_status build_copious(const iges_shape *shape, iges_curve **curve)
{
    enum { FIRST_PAIRED = 20, WITNESS = 40 };
    int form = shape->entity->form;
    size_t given = (size_t)shape->entity->params[1], skipped = form == WITNESS;
    if (given < skipped + 2)
        return shape_invalid(shape, "its number of points is %zu, expected at least %zu", given,
                             skipped + 2);
    copious drawn = {iges_alloc(shape->arena->context, given + 1, 4 * sizeof(double)),
                     given - skipped, form >= FIRST_PAIRED && form <= WITNESS};
    IGES_TRY(shape_made(shape, drawn.points));
    drawn.count -= drawn.paired ? drawn.count % 2 : 0;
    copy_points(shape->entity, skipped, &drawn);
    *curve = polyline_new(shape, &drawn, &drawn.points[3 * drawn.count]);
    iges_free(drawn.points);
    return shape_made(shape, *curve);
}

static iges_status build_line(const iges_shape *shape, iges_curve **curve)
{
    enum { RAY = 1, WHOLE = 2 };
    const double *params = shape->entity->params;
    int form = shape->entity->form;
    iges_range range = {form == WHOLE ? -INFINITY : 0, form == RAY || form == WHOLE ? INFINITY : 1};
    *curve = iges_moved_line_new(shape->arena, vec3_load(params), vec3_load(params + 3), range,
                                 shape->map);
    return shape_made(shape, *curve);
}

static iges_status build_cubic(const iges_shape *shape, iges_curve **curve)
{
    enum { FIRST_BREAK = 4, TERMS = IGES_CUBIC_TERMS };
    size_t count = (size_t)shape->entity->params[3];
    iges_breaks breaks;
    IGES_TRY(iges_shape_breaks(shape, FIRST_BREAK, count, &breaks));
    iges_cubic *pieces = iges_arena_alloc(shape->arena, breaks.count, sizeof *pieces);
    IGES_TRY(shape_made(shape, pieces));
    const double *given = &shape->entity->params[FIRST_BREAK];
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

/* The parameters of a 130. */
enum { BASE, FLAG, FUNCTION, NDIM, PTYPE, D1, TD1, D2, TD2, NORMAL, TT1 = NORMAL + 3, TT2 };
enum { UNIFORM = 1, LINEAR = 2, BY_FUNCTION = 3 };

static iges_status find_offset_law(const iges_shape *shape, iges_offset_plan *plan)
{
    enum { BY_LENGTH = 1 };
    const double *p = shape->entity->params;
    iges_curve *law;
    plan->by_length = p[FLAG] != UNIFORM && p[PTYPE] == BY_LENGTH;
    if (p[FLAG] == BY_FUNCTION) {
        IGES_TRY(iges_shape_curve(shape, FUNCTION, NULL, &law));
        plan->law = law;
        plan->axis = (int)p[NDIM] - 1;
        return IGES_OK;
    }
    bool varies = p[FLAG] == LINEAR;
    law = iges_line_new(shape->arena, vec3(p[D1], 0, 0), vec3(p[varies ? D2 : D1], 0, 0),
                        (iges_range){0, 1});
    if (law && varies)
        law = iges_rescaled_curve_new(
            shape->arena, law, range_add((iges_range){p[TD1], p[TD1]}, p[TD2]), p[TD2] < p[TD1]);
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
    const double *p = shape->entity->params;
    iges_curve *base;
    IGES_TRY(iges_shape_curve(shape, BASE, NULL, &base));
    iges_offset_plan plan = {base, {p[TT1], p[TT2]}, vec3_direction(vec3_load(&p[NORMAL]))};
    IGES_TRY(fit_offset_range(shape, &base->domain, &plan.range));
    IGES_TRY(find_offset_law(shape, &plan));
    IGES_TRY(iges_offset_curve_create(shape->arena, &plan, curve, shape->error));
    (*curve)->place = entity_place(shape->model, shape->entity);
    return place_curve(shape, curve);
}

static iges_status build_on_surface(const iges_shape *shape, iges_curve **curve)
{
    enum { SURFACE = 1, PATH = 2, MODEL_CURVE = 3 };
    if (has_model_curve(shape->model, shape->entity))
        return iges_shape_curve(shape, MODEL_CURVE, shape->map, curve);
    iges_surface *surface;
    iges_curve *path;
    IGES_TRY(iges_shape_surface(shape, SURFACE, shape->map, &surface));
    IGES_TRY(iges_shape_bounded_curve(shape, PATH, NULL, &path));
    *curve = iges_surface_curve_new(shape->arena, surface, path);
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
