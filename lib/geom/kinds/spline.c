/* Setting up B-splines, and cutting a curve into Bezier arcs. The kernels evaluate them. */
#include "geom/spline.h"

#include "geom/kernels/kernels.h"

#include <float.h>

/* A parallelogram may miss its fourth corner by this share of its coordinates. */
#define CORNER_ROUNDING (4 * DBL_EPSILON)

static void find_outer_spans(iges_knots *knots, iges_range range)
{
    const double *values = knots->values;
    size_t first = (size_t)knots->degree, last = knots->count - 1;
    while (first < last && values[first] == values[first + 1])
        first++;
    while (last > first && values[last] == values[last + 1])
        last--;
    knots->first_span = first;
    knots->last_span = last;
    while (last > first && (values[last] >= range.max || values[last] == values[last + 1]))
        last--;
    knots->end = range.max;
    knots->end_span = last;
}

static bool is_breakpoint(const iges_knots *knots, size_t span, iges_range range)
{
    double knot = knots->values[span];
    return knot > range.min && knot < range.max && knot < knots->values[span + 1];
}

static bool set_direction(iges_arena *arena, const iges_spline_plan *plan, int axis, bool rational,
                          iges_knots *knots, iges_domain *domain)
{
    int degree = plan->degree[axis];
    iges_range range = plan->range[axis];
    size_t count = plan->count[axis];
    *knots = (iges_knots){
        iges_arena_copy(arena, plan->knots[axis], count + (size_t)degree + 1, sizeof(double)),
        count, degree};
    if (!knots->values)
        return false;
    find_outer_spans(knots, range);

    double *breakpoints =
        iges_arena_alloc(arena, knots->last_span - knots->first_span, sizeof *breakpoints);
    if (!breakpoints)
        return false;
    size_t breakpoint_count = 0;
    for (size_t span = knots->first_span + 1; span <= knots->last_span; span++) {
        if (is_breakpoint(knots, span, range))
            breakpoints[breakpoint_count++] = knots->values[span];
    }
    int least = rational ? 2 : 1;
    *domain = (iges_domain){range, .breakpoints = breakpoints, .breakpoint_count = breakpoint_count,
                            .degree = degree > least ? degree : least};
    return true;
}

/* 0 if the weights are equal; else the power of two that brings the largest near 1. */
static double weight_scale(const double *weights, size_t count)
{
    iges_range spread = range_empty();
    for (size_t i = 0; weights && i < count; i++)
        spread = range_add(spread, weights[i]);
    if (!(spread.min < spread.max))
        return 0;
    return spread.max >= 0.5 && spread.max < 4 ? 1
                                               : ldexp(1, -ilogb(iges_max(spread.max, DBL_MIN)));
}

static bool set_net(iges_arena *arena, const iges_spline_plan *plan, size_t count, iges_net *net)
{
    iges_vec4 *points = iges_arena_alloc(arena, count, sizeof *points);
    if (!points)
        return false;
    double scale = weight_scale(plan->weights, count);
    const iges_transform *map = plan->map;
    iges_vec3 first = vec3_load(plan->points);
    iges_vec3 shift = map ? transform_point(map, first) : vec3(0, 0, 0);
    for (size_t i = 0; i < count; i++) {
        iges_vec3 point = vec3_load(&plan->points[3 * i]);
        if (map)
            point = transform_vector(map, vec3_sub(point, first));
        points[i] =
            (iges_vec4){point.x, point.y, point.z, scale > 0 ? plan->weights[i] * scale : 1};
    }
    *net = (iges_net){points, {shift.x, shift.y, shift.z, 0}, scale > 0};
    return true;
}

iges_curve *iges_spline_curve_new(iges_arena *arena, const iges_spline_plan *plan)
{
    iges_spline_curve *spline = iges_arena_alloc(arena, 1, sizeof *spline);
    if (!spline)
        return NULL;
    spline->curve = (iges_curve){&kernels_for(arena->context)->spline_curve, arena->context};
    bool made =
        set_net(arena, plan, plan->count[0], &spline->net) &&
        set_direction(arena, plan, 0, spline->net.rational, &spline->knots, &spline->curve.domain);
    return made ? &spline->curve : NULL;
}

static bool is_parallelogram(const iges_spline_plan *plan)
{
    for (int axis = 0; axis < 2; axis++) {
        if (plan->degree[axis] != 1 || plan->count[axis] != 2)
            return false;
    }
    iges_vec3 corner[4];
    double reach = 0;
    for (int i = 0; i < 4; i++) {
        corner[i] = vec3_load(&plan->points[3 * i]);
        reach = iges_max(reach, vec3_length(corner[i]));
    }
    return vec3_distance(vec3_sub(corner[1], corner[0]), vec3_sub(corner[3], corner[2])) <=
           CORNER_ROUNDING * reach;
}

/* Weights that change only across a direction leave a degree of 1 in it exactly linear. */
static bool weights_change_along(const iges_spline_plan *plan, const iges_net *net, int axis)
{
    size_t width = plan->count[0];
    for (size_t j = 0; net->rational && j < plan->count[1]; j++) {
        for (size_t i = 0; i < width; i++) {
            if (net->points[j * width + i].w != net->points[axis == 0 ? j * width : i].w)
                return true;
        }
    }
    return false;
}

iges_surface *iges_spline_surface_new(iges_arena *arena, const iges_spline_plan *plan)
{
    iges_spline_surface *spline = iges_arena_alloc(arena, 1, sizeof *spline);
    if (!spline || !set_net(arena, plan, plan->count[0] * plan->count[1], &spline->net))
        return NULL;
    iges_surface *surface = &spline->surface;
    *surface = (iges_surface){&kernels_for(arena->context)->spline_surface, arena->context};
    surface->affine = !spline->net.rational && is_parallelogram(plan);
    for (int axis = 0; axis < 2; axis++) {
        if (!set_direction(arena, plan, axis, weights_change_along(plan, &spline->net, axis),
                           &spline->knots[axis], &surface->domain[axis]))
            return NULL;
    }
    return surface;
}

const iges_spline_curve *iges_curve_as_spline(const iges_curve *curve)
{
    bool is_spline = curve->class == &kernels_for(curve->context)->spline_curve;
    return is_spline ? (const iges_spline_curve *)curve : NULL;
}

const iges_spline_surface *iges_surface_as_spline(const iges_surface *surface)
{
    bool is_spline = surface->class == &kernels_for(surface->context)->spline_surface;
    return is_spline ? (const iges_spline_surface *)surface : NULL;
}

/* Exact where t is 0, and in each coordinate that the two share. */
static iges_vec4 vec4_lerp(iges_vec4 a, iges_vec4 b, double t)
{
    return (iges_vec4){iges_lerp(a.x, b.x, t), iges_lerp(a.y, b.y, t), iges_lerp(a.z, b.z, t),
                       iges_lerp(a.w, b.w, t)};
}

/*
 * Turns the control points of the span [knot[0], knot[1]] into those of a Bezier arc over `part`,
 * by inserting each end of the part until it is a knot `degree` times.
 */
static void clamp_span(iges_vec4 *points, int degree, const double *knot, iges_range part)
{
    for (int pass = 1; pass <= degree && knot[1 - degree] != part.min; pass++) {
        for (int i = 0; i + pass <= degree; i++) {
            double low = knot[i + pass - degree], high = knot[i + 1];
            points[i] = vec4_lerp(points[i], points[i + 1], (part.min - low) / (high - low));
        }
    }
    for (int pass = 1; pass <= degree && knot[degree] != part.max; pass++) {
        for (int i = degree; i >= pass; i--) {
            double high = knot[i + 1 - pass];
            points[i] = vec4_lerp(points[i], points[i - 1], (high - part.max) / (high - part.min));
        }
    }
}

iges_status iges_spline_to_beziers(const iges_curve *curve, iges_arena *arena,
                                   iges_bezier_list *list, iges_error *error)
{
    const iges_spline_curve *spline = (const iges_spline_curve *)curve;
    const iges_knots *knots = &spline->knots;
    int degree = knots->degree;
    iges_range range = curve->domain.range;
    size_t first = knots_find_span(knots, range.min);
    const iges_vec4 *last_end = NULL;
    for (size_t span = first; span <= knots->end_span; span++) {
        const double *knot = &knots->values[span];
        if (knot[0] == knot[1])
            continue;
        iges_range part = {span == first ? range.min : knot[0],
                           span == knots->end_span ? range.max : knot[1]};
        iges_vec4 *points = iges_bezier_append(arena, list, degree > 0 ? degree : 1, part);
        if (!points)
            return iges_no_memory(arena->context, error);
        for (int i = 0; i <= degree; i++)
            points[i] = net_weighted_point(&spline->net, span - (size_t)(degree - i));
        clamp_span(points, degree, knot, part);
        if (degree == 0)
            points[1] = points[0];
        /* Where the curve is continuous, so are the arcs, to the last bit. */
        if (last_end && knot[-degree] < knot[0])
            points[0] = *last_end;
        last_end = &points[degree];
    }
    return IGES_OK;
}
