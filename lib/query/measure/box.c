/*
 * A coordinate is greatest at a corner, where it turns back along an edge, or at an extremum inside
 * the face. Samples show where each may be, and only those that could enlarge the box are pursued.
 */
#include "query/measure/extents.h"

enum { MAX_TURN_STEPS = 60, MAX_ASCEND_STEPS = 40, CELL_SAMPLES = 5, MIN_CELLS = 3 };

/* Keeps a sample on its own side of a breakpoint, as a share of the step. */
static const double INSIDE = 1e-9;

typedef struct path {
    iges_curve_adaptor curve;
    iges_box box;
} path;

typedef struct path_sample {
    double t;
    iges_vec3 point, tangent;
} path_sample;

static path_sample sample_path(path *way, double t)
{
    iges_vec3 derivatives[2];
    iges_adaptor_eval(&way->curve, t, 1, derivatives);
    way->box = box_add(way->box, derivatives[0]);
    return (path_sample){t, derivatives[0], derivatives[1]};
}

/* Closes in on a sign change of the slope, by secants and halvings, which also finds a kink. */
static void pursue_turn(path *way, path_sample a, path_sample b, int axis)
{
    double least_gain = IGES_NEGLIGIBLE * vec3_distance(a.point, b.point);
    for (int step = 0; step < MAX_TURN_STEPS; step++) {
        double rise = vec3_axis(a.tangent, axis), fall = vec3_axis(b.tangent, axis);
        double gain = (b.t - a.t) * iges_min(fabs(rise), fabs(fall));
        double reach = 2 * (b.t - a.t) * iges_max(fabs(rise), fabs(fall));
        double room = rise > 0 ? vec3_axis(way->box.max, axis) - vec3_axis(a.point, axis)
                               : vec3_axis(a.point, axis) - vec3_axis(way->box.min, axis);
        if (!(rise * fall < 0) || reach < room || (step > 0 && gain <= least_gain))
            return;
        path_sample between =
            sample_path(way, iges_lerp(a.t, b.t, step % 3 == 2 ? 0.5 : rise / (rise - fall)));
        *(vec3_axis(between.tangent, axis) * rise > 0 ? &a : &b) = between;
    }
}

static void follow_piece(path *way, iges_range t, size_t steps)
{
    sample_path(way, t.min);
    sample_path(way, nextafter(t.max, t.min)); /* The next piece may start elsewhere. */
    iges_range inner = {iges_lerp(t.min, t.max, INSIDE), iges_lerp(t.max, t.min, INSIDE)};
    path_sample before = sample_path(way, inner.min);
    for (size_t step = 1; step <= steps; step++) {
        path_sample next = sample_path(way, iges_range_step(inner, step, steps + 1));
        for (int axis = 0; axis < 3; axis++)
            pursue_turn(way, before, next, axis);
        before = next;
    }
}

iges_box iges_tight_curve_box(const iges_curve *curve, iges_range t)
{
    path way = {adapt_curve(curve), box_empty()};
    sample_path(&way, t.max);
    for (iges_range piece = {t.min, t.min}; piece.max < t.max; piece.min = piece.max) {
        piece.max = iges_domain_next(&curve->domain, piece.min, t.max);
        follow_piece(&way, piece, curve->domain.degree == 1 ? 0 : 3 * (size_t)curve->domain.degree);
    }
    return way.box;
}

static size_t count_breakpoints_between(const iges_domain *domain, double a, double b)
{
    size_t count = 0;
    double end = iges_max(a, b);
    for (double t = iges_min(a, b); t < end; count++)
        t = iges_domain_next(domain, t, end);
    return count;
}

static void follow_trim(path *way)
{
    const iges_domain *domain = way->curve.surface->domain;
    for (size_t i = 0; i < way->curve.segment_count; i++) {
        const iges_pcurve_segment *segment = &way->curve.segments[i];
        iges_uv start = pcurve_start(segment), end = pcurve_end(segment);
        size_t steps = (size_t)segment->degree - 1;
        if (!way->curve.surface->affine)
            steps += count_breakpoints_between(&domain[0], start.u, end.u) *
                         (size_t)(domain[0].degree + 1) +
                     count_breakpoints_between(&domain[1], start.v, end.v) *
                         (size_t)(domain[1].degree + 1);
        follow_piece(way, (iges_range){(double)i, (double)i + 1}, steps);
    }
}

typedef struct extremum_search {
    const iges_surface *surface;
    const iges_trimmed_face *trimmed;
    iges_range cell[2];
    int axis;
    double sign;
} extremum_search;

/* Newton's step for one parameter, or to the end of the cell where it does not curve down. */
static double step_alone(double slope, double second, double width)
{
    return second < 0   ? iges_clamp(-slope / second, -width, width)
           : slope == 0 ? 0
                        : copysign(width, slope);
}

static iges_uv uphill(const extremum_search *search, iges_uv at, const double *height)
{
    const iges_range *cell = search->cell;
    double gu = height[IGES_SU], gv = height[IGES_SV], uu = height[IGES_SUU], uv = height[IGES_SUV],
           vv = height[IGES_SVV];
    bool u_held = (at.u <= cell[0].min && gu < 0) || (at.u >= cell[0].max && gu > 0);
    bool v_held = (at.v <= cell[1].min && gv < 0) || (at.v >= cell[1].max && gv > 0);
    double determinant = uu * vv - uv * uv;
    if (!u_held && !v_held && uu < 0 && determinant > 1e-12 * uu * vv)
        return (iges_uv){(gv * uv - gu * vv) / determinant, (gu * uv - gv * uu) / determinant};
    iges_uv step = {u_held ? 0 : step_alone(gu, uu, range_width(cell[0])),
                    v_held ? 0 : step_alone(gv, vv, range_width(cell[1]))};
    /* On a ridge, moving both would overshoot. */
    return gu * step.u > gv * step.v ? (iges_uv){step.u, 0} : (iges_uv){0, step.v};
}

static iges_vec3 heights_at(const extremum_search *search, iges_uv at, double *height)
{
    iges_vec3 derivatives[IGES_DERIVATIVE_COUNT(2)];
    surface_eval(search->surface, at, 2, derivatives);
    for (size_t i = 0; i < IGES_COUNT(derivatives); i++)
        height[i] = search->sign * vec3_axis(derivatives[i], search->axis);
    return derivatives[IGES_S];
}

static void ascend(const extremum_search *search, iges_uv at, iges_box *box)
{
    double height[IGES_DERIVATIVE_COUNT(2)], tried[IGES_DERIVATIVE_COUNT(2)];
    iges_vec3 point = heights_at(search, at, height);
    iges_uv step = uphill(search, at, height);
    double least_gain = IGES_NEGLIGIBLE * box_diagonal(search->trimmed->box);
    for (int count = 0; count < MAX_ASCEND_STEPS &&
                        height[IGES_SU] * step.u + height[IGES_SV] * step.v > least_gain;
         count++) {
        iges_uv next = {range_clamp(search->cell[0], at.u + step.u),
                        range_clamp(search->cell[1], at.v + step.v)};
        iges_vec3 there = heights_at(search, next, tried);
        if (!(tried[IGES_S] > height[IGES_S])) {
            step = uv_scale(step, 0.25);
            continue;
        }
        at = next;
        point = there;
        for (size_t i = 0; i < IGES_COUNT(height); i++)
            height[i] = tried[i];
        step = uphill(search, at, height);
    }
    if (iges_trimmed_face_contains(search->trimmed, at, (iges_uv){0, 0}))
        *box = box_add(*box, point);
}

/* Second differences bound how far the surface rises between samples. */
static iges_vec3 rise_between(const iges_vec3 *points)
{
    iges_vec3 rise = {0};
    for (size_t i = 0; i < CELL_SAMPLES; i++) {
        for (size_t j = 1; j + 1 < CELL_SAMPLES; j++) {
            const iges_vec3 *row = &points[i * CELL_SAMPLES + j],
                            *column = &points[j * CELL_SAMPLES + i];
            iges_vec3 a = vec3_add_scaled(vec3_add(row[-1], row[1]), *row, -2);
            iges_vec3 b =
                vec3_add_scaled(vec3_add(column[-CELL_SAMPLES], column[CELL_SAMPLES]), *column, -2);
            rise = vec3_max(
                vec3(fabs(a.x) + fabs(b.x), fabs(a.y) + fabs(b.y), fabs(a.z) + fabs(b.z)), rise);
        }
    }
    return vec3_scale(rise, 0.5);
}

static void search_cell(extremum_search *search, iges_box *box)
{
    double at[2][CELL_SAMPLES];
    iges_vec3 points[CELL_SAMPLES * CELL_SAMPLES];
    for (int axis = 0; axis < 2; axis++)
        for (size_t i = 0; i < CELL_SAMPLES; i++)
            at[axis][i] = iges_range_step(search->cell[axis], i, CELL_SAMPLES);
    iges_surface_grid(search->surface, at[0], CELL_SAMPLES, at[1], CELL_SAMPLES, 0, points);
    iges_vec3 rise = rise_between(points);
    for (int side = 0; side < 6; side++) {
        search->axis = side / 2;
        search->sign = side % 2 ? 1 : -1;
        size_t best = 0;
        for (size_t i = 1; i < IGES_COUNT(points); i++)
            if (search->sign * vec3_axis(vec3_sub(points[i], points[best]), search->axis) > 0)
                best = i;
        double room =
            search->sign *
            vec3_axis(vec3_sub(side % 2 ? box->max : box->min, points[best]), search->axis);
        if (vec3_axis(rise, search->axis) > room)
            ascend(search, (iges_uv){at[0][best / CELL_SAMPLES], at[1][best % CELL_SAMPLES]}, box);
    }
}

/* The end of the cell that starts at t: small enough to hold one extremum at most. */
static double next_cell(const iges_domain *domain, iges_range extent, double t)
{
    double end = iges_domain_next(domain, t, extent.max);
    if (domain->degree == 1)
        return end;
    double steps = ceil((end - t) / range_width(extent) * (MIN_CELLS + domain->degree / 3.0));
    double next = t + (end - t) / steps;
    return steps > 1 && next > t ? next : end;
}

/* With a breakpoint across the lines it may be torn, and so have an edge that no trim follows. */
static bool is_one_ruled_piece(const iges_domain *domain)
{
    return domain[0].breakpoint_count + domain[1].breakpoint_count == 0 &&
           (domain[0].degree == 1 || domain[1].degree == 1);
}

iges_box iges_tight_face_box(const iges_surface *surface, const iges_trimmed_face *trimmed)
{
    path way = {.box = box_empty()};
    for (size_t i = 0; i < trimmed->trim_count; i++) {
        way.curve = adapt_trim(surface, &trimmed->trims[i]);
        follow_trim(&way);
    }
    /* A straight line on the surface leads uphill, or level, all the way to the boundary. */
    if (is_one_ruled_piece(surface->domain))
        return way.box;

    const iges_range *extent = trimmed->extent;
    for (iges_range u = {extent[0].min, extent[0].min}; u.max < extent[0].max; u.min = u.max) {
        u.max = next_cell(&surface->domain[0], extent[0], u.min);
        for (iges_range v = {extent[1].min, extent[1].min}; v.max < extent[1].max; v.min = v.max) {
            v.max = next_cell(&surface->domain[1], extent[1], v.min);
            extremum_search search = {
                surface,
                trimmed,
                {{u.min, nextafter(u.max, u.min)}, {v.min, nextafter(v.max, v.min)}}};
            if (iges_trimmed_face_cover(trimmed, u, v) != IGES_COVER_NONE)
                search_cell(&search, &way.box);
        }
    }
    return way.box;
}
