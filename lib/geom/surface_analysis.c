#include "geom/surface_analysis.h"

enum { PROBES = 5, MAX_SEEDS = 8192, FAIR_SEEDS = 90, MIN_SEEDS = 9, STARTS = 6 };

/* Sides are one, or a side is a point, within this share of the surface's size across them. */
static const double SAME_SIDE = 5e-5;
static const double NARROW_SIDE = 2e-2;

/* Uneven, so that no symmetry of the surface can hide between them. */
static const double PROBE_AT[PROBES] = {0, 0.23, 0.54, 0.81, 1};

/* A direction without bounds is straight, so the width across it is linear and may reach zero. */
static void end_at_tip(iges_surface_analysis *analysis, int axis)
{
    iges_uv at = uv_with((iges_uv){0, 0}, 1 - axis, range_clamp(analysis->range[1 - axis], 0));
    iges_vec3 derivatives[IGES_DERIVATIVE_COUNT(2)];
    surface_eval(analysis->surface, at, 2, derivatives);
    iges_vec3 width = derivatives[IGES_SV - axis], growth = derivatives[IGES_SUV];
    double tip = -vec3_dot(width, growth) / vec3_length2(growth);
    if (!isfinite(tip) ||
        vec3_length(vec3_add_scaled(width, growth, tip)) > SAME_SIDE * vec3_length(width))
        return;
    if (tip <= 0.5)
        analysis->range[axis].min = iges_max(analysis->range[axis].min, tip);
    else
        analysis->range[axis].max = iges_min(analysis->range[axis].max, tip);
}

static iges_range finite_window(const iges_surface_analysis *analysis, int axis, iges_box reach)
{
    iges_range range = analysis->range[axis];
    if (range_is_finite(range))
        return range;
    iges_uv at = {range_clamp(analysis->range[0], 0), range_clamp(analysis->range[1], 0)};
    iges_vec3 derivatives[3];
    surface_eval(analysis->surface, at, 1, derivatives);
    double far = box_is_empty(reach)
                     ? 0
                     : vec3_distance(derivatives[IGES_S], box_center(reach)) + box_diagonal(reach);
    double steps = far / vec3_length(derivatives[IGES_SU + axis]);
    if (!(steps > 0 && isfinite(steps)))
        steps = 1;
    return (iges_range){iges_max(range.min, uv_axis(at, axis) - steps),
                        iges_min(range.max, uv_axis(at, axis) + steps)};
}

/* `net` holds the probes; stepping by `along` follows `axis`, and by `across` the other. */
static void classify_sides(iges_surface_analysis *analysis, int axis, const iges_vec3 *net,
                           size_t along, size_t across)
{
    double length = 0, width = 0, opening = 0, side[2] = {0, 0};
    const iges_vec3 *last = net + (PROBES - 1) * along;
    for (size_t j = 0; j < PROBES; j++) {
        for (size_t i = 0; i < PROBES; i++) {
            length = iges_max(vec3_distance(net[i * along + j * across], net[j * across]), length);
            width = iges_max(vec3_distance(net[i * along + j * across], net[i * along]), width);
        }
        opening = iges_max(vec3_distance(net[j * across], last[j * across]), opening);
        side[0] = iges_max(vec3_distance(net[j * across], net[0]), side[0]);
        side[1] = iges_max(vec3_distance(last[j * across], last[0]), side[1]);
    }
    iges_range range = analysis->range[axis];
    for (int end = 0; end < 2; end++) {
        analysis->pole[axis][end] =
            isfinite(end ? range.max : range.min) && side[end] < SAME_SIDE * width;
        analysis->narrow[axis][end] =
            isfinite(end ? range.max : range.min) && side[end] < NARROW_SIDE * width;
        analysis->pole_point[axis][end] = end ? last[0] : net[0];
    }
    double period = analysis->surface->domain[axis].period;
    analysis->closed[axis] = period > 0 ? range_width(range) > (1 - SAME_SIDE) * period
                                        : opening < SAME_SIDE * length && !analysis->pole[axis][0];
    analysis->wrap[axis] = period > 0 ? period : analysis->closed[axis] ? range_width(range) : 0;
}

void iges_analyse_surface(iges_surface_analysis *analysis, const iges_surface *surface,
                          iges_box reach)
{
    *analysis =
        (iges_surface_analysis){surface, {surface->domain[0].range, surface->domain[1].range}};
    double probes[2][PROBES];
    for (int axis = 0; axis < 2; axis++)
        if (!surface->affine && !range_is_finite(analysis->range[axis]))
            end_at_tip(analysis, axis);
    for (int axis = 0; axis < 2; axis++) {
        analysis->window[axis] = finite_window(analysis, axis, reach);
        for (int i = 0; i < PROBES; i++)
            probes[axis][i] =
                iges_lerp(analysis->window[axis].min, analysis->window[axis].max, PROBE_AT[i]);
    }
    if (surface->affine)
        return;
    iges_vec3 net[PROBES * PROBES];
    iges_surface_grid(surface, probes[0], PROBES, probes[1], PROBES, 0, net);
    classify_sides(analysis, 0, net, PROBES, 1);
    classify_sides(analysis, 1, net, 1, PROBES);
}

void iges_unrolled_eval(const iges_surface_analysis *analysis, iges_uv at, int order,
                        iges_vec3 *out)
{
    for (int axis = 0; axis < 2; axis++) {
        double value = uv_axis(at, axis);
        iges_range range = analysis->range[axis];
        if (analysis->closed[axis] && (value < range.min || value > range.max))
            at =
                uv_with(at, axis, value - whole_turns(analysis, axis, value - range_middle(range)));
    }
    surface_eval(analysis->surface, at, order, out);
}

int iges_degenerate_axis(const iges_surface_analysis *analysis, iges_uv at, double tolerance)
{
    if (analysis->surface->affine)
        return -1;
    iges_vec3 point = unrolled_point(analysis, at);
    for (int axis = 0; axis < 2; axis++) {
        bool degenerate = true;
        for (int i = 1; degenerate && i < PROBES; i++) {
            double value =
                iges_lerp(analysis->window[axis].min, analysis->window[axis].max, PROBE_AT[i]);
            degenerate = vec3_distance(unrolled_point(analysis, uv_with(at, axis, value)), point) <=
                         tolerance;
        }
        if (degenerate)
            return axis;
    }
    return -1;
}

/* A few on each smooth piece. */
typedef struct seeding {
    size_t pieces, each;
} seeding;

static seeding plan_seeds(const iges_domain *domain, iges_range window)
{
    size_t pieces = 1;
    for (double t = iges_domain_next(domain, window.min, window.max); t < window.max; pieces++)
        t = iges_domain_next(domain, t, window.max);
    return (seeding){pieces, 1 + (size_t)domain->degree + MIN_SEEDS / pieces};
}

/* Off the sides, since a descent cannot turn away from a pole. */
static size_t place_seeds(const iges_domain *domain, iges_range window, seeding plan, size_t most,
                          double *at)
{
    size_t count = 0, skip = plan.pieces * plan.each / most + 1;
    double start = window.min;
    for (size_t piece = 0; piece < plan.pieces; piece++) {
        double end = iges_domain_next(domain, start, window.max);
        for (size_t i = 0; i < plan.each; i++)
            if ((piece * plan.each + i) % skip == 0)
                at[count++] = iges_lerp(start, end, ((double)i + 0.5) / (double)plan.each);
        start = end;
    }
    return count;
}

bool iges_seed_inversion(iges_surface_analysis *analysis, iges_arena *arena)
{
    if (analysis->seeds)
        return true;
    const iges_domain *domain = analysis->surface->domain;
    seeding plans[2] = {plan_seeds(&domain[0], analysis->window[0]),
                        plan_seeds(&domain[1], analysis->window[1])};
    for (int axis = 0; axis < 2; axis++) {
        /* What one direction does not need, the other may have, as along a spring. */
        size_t other = plans[1 - axis].pieces * plans[1 - axis].each;
        size_t most = other < FAIR_SEEDS ? MAX_SEEDS / (other + 1) : FAIR_SEEDS;
        analysis->seed_at[axis] = iges_arena_alloc(arena, most + 1, sizeof(double));
        if (!analysis->seed_at[axis])
            return false;
        analysis->seed_count[axis] = place_seeds(&domain[axis], analysis->window[axis], plans[axis],
                                                 most, analysis->seed_at[axis]);
    }
    analysis->seeds = iges_arena_alloc(arena, analysis->seed_count[0] * analysis->seed_count[1],
                                       sizeof *analysis->seeds);
    if (analysis->seeds)
        iges_surface_grid(analysis->surface, analysis->seed_at[0], analysis->seed_count[0],
                          analysis->seed_at[1], analysis->seed_count[1], 0, analysis->seeds);
    return analysis->seeds != NULL;
}

/* Neighbours would all lead to the same point, so only the nearest of them is tried. */
static bool is_nearest_around(const iges_surface_analysis *analysis, size_t index, iges_vec3 point,
                              double distance2)
{
    size_t rows = analysis->seed_count[0], columns = analysis->seed_count[1], row = index / columns,
           column = index % columns;
    const iges_vec3 *seed = &analysis->seeds[index];
    return (row == 0 || vec3_distance2(*(seed - columns), point) >= distance2) &&
           (row + 1 == rows || vec3_distance2(seed[columns], point) >= distance2) &&
           (column == 0 || vec3_distance2(seed[-1], point) >= distance2) &&
           (column + 1 == columns || vec3_distance2(seed[1], point) >= distance2);
}

iges_surface_projection iges_invert_point(const iges_surface_analysis *analysis, iges_vec3 point,
                                          double settled)
{
    struct {
        double distance2;
        size_t index;
    } nearest[STARTS];
    for (int k = 0; k < STARTS; k++) {
        nearest[k].distance2 = INFINITY;
        nearest[k].index = 0;
    }
    size_t columns = analysis->seed_count[1];
    for (size_t i = 0; i < analysis->seed_count[0] * columns; i++) {
        double distance2 = vec3_distance2(analysis->seeds[i], point);
        int k = STARTS - 1;
        if (!(distance2 < nearest[k].distance2) ||
            !is_nearest_around(analysis, i, point, distance2))
            continue;
        for (; k > 0 && distance2 < nearest[k - 1].distance2; k--)
            nearest[k] = nearest[k - 1];
        nearest[k].distance2 = distance2;
        nearest[k].index = i;
    }

    /* The nearest seed may lie on the other side of a thin wing, so try the next ones too. */
    iges_surface_projection best = {.distance = INFINITY};
    for (int k = 0;
         k == 0 || (k < STARTS && best.distance > settled && isfinite(nearest[k].distance2)); k++) {
        iges_uv seed = {analysis->seed_at[0][nearest[k].index / columns],
                        analysis->seed_at[1][nearest[k].index % columns]};
        iges_surface_projection projection = iges_invert_point_near(analysis, point, seed, settled);
        if (k == 0 || projection.distance < best.distance)
            best = projection;
    }
    return best;
}
