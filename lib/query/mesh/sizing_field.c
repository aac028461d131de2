#include "query/mesh/sizing_field.h"

enum {
    ESTIMATE_LINES = 4, /* Each way, for the estimate. */
    MANY_BREAKPOINTS = 16,
    MAX_PROBE_LINES = 1024 /* Each way. */
};

/* How far from a breakpoint, as a part of the width, its sides are compared. */
static const double CHECK_STEP = 1e-7;

/* A breakpoint within this part of the width from an end of the face is at that end. */
static const double AT_THE_END = IGES_PRINTED;

/* Edges on a flat face count as 1 long in the metric when they are this many times its size. */
static const double FLAT_REACH = 2;

/* Triangles to the unit of area in the metric: 2.3 if all were ideal, and they are not. */
static const double TRIANGLE_DENSITY = 3.5;

/* The breakpoints within the face's extent, once that is widened by the part `spare` of it. */
static iges_sorted_values breakpoints_within(const iges_sizing_field *field, int axis, double spare)
{
    const iges_domain *domain = &field->trimmed->surface->domain[axis];
    iges_range extent = field->trimmed->extent[axis];
    double margin = spare * range_width(extent);
    iges_sorted_values breakpoints = {domain->breakpoints, domain->breakpoint_count};
    size_t first = count_up_to(breakpoints, extent.min - margin);
    size_t end = count_up_to(breakpoints, extent.max + margin);
    return end > first ? (iges_sorted_values){breakpoints.values + first, end - first}
                       : (iges_sorted_values){NULL, 0};
}

/* The middles of `count` equal steps. */
static void spread(iges_range range, size_t count, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = iges_lerp(range.min, range.max, ((double)i + 0.5) / (double)count);
}

static bool find_creases(iges_sizing_field *field, int axis, const iges_mesh_tolerances *tolerances,
                         iges_arena *arena, iges_arena *scratch)
{
    /* A face that ends on a crease needs it too, to have the normal of the right side there. */
    iges_sorted_values breakpoints = breakpoints_within(field, axis, AT_THE_END);
    if (breakpoints.count == 0)
        return true;
    double *found = iges_arena_alloc(scratch, breakpoints.count, sizeof *found);
    if (!found)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < breakpoints.count; i++) {
        iges_jump jump = iges_surface_jump(field->trimmed->surface, axis, breakpoints.values[i],
                                           CHECK_STEP * uv_axis(field->width, axis),
                                           field->trimmed->extent[1 - axis], IGES_MAX_JUMP_PROBES);
        if (is_sharp(tolerances, jump))
            found[count++] = breakpoints.values[i];
    }
    if (count > 0)
        field->creases[axis] =
            (iges_sorted_values){iges_arena_copy(arena, found, count, sizeof *found), count};
    return count == 0 || field->creases[axis].values;
}

/*
 * At a pole, or at a corner whose sides run on in one line, Su x Sv vanishes. The least error in
 * the file then makes the surface fold over there, too slightly to see, but so that its normal
 * points anywhere. The normal of a point nearby stands in for one that looks backwards.
 */
iges_vec3 iges_field_normal(const iges_sizing_field *field, iges_uv at,
                            const iges_vec3 *derivatives)
{
    const double vanishing = 0.03, nearby = 0.05, at_the_side = 1e-3;
    iges_vec3 cross = vec3_cross(derivatives[IGES_SU], derivatives[IGES_SV]);
    double area = vec3_length(cross);
    if (area > vanishing * field->area)
        return vec3_scale(cross, 1 / area);

    const iges_surface *surface = field->trimmed->surface;
    iges_vec3 normal = iges_surface_normal(surface, at, derivatives),
              found[IGES_DERIVATIVE_COUNT(1)];
    normal = vec3_scale(normal, surface->flipped ? -1 : 1);
    iges_uv inner = at, grid = field_grid_point(field, at);
    if (iges_max(fabs(grid.u - 0.5), fabs(grid.v - 0.5)) < 0.5 - at_the_side &&
        vec3_is_finite(normal))
        return normal;
    for (int axis = 0; axis < 2; axis++) {
        iges_range extent = field->trimmed->extent[axis];
        double value = uv_axis(at, axis),
               step = nearby * range_width(extent) /
                      (double)(surface->domain[axis].breakpoint_count + 1);
        inner = uv_with(inner, axis, iges_clamp(value, extent.min + step, extent.max - step));
    }
    surface_eval(surface, inner, 1, found);
    iges_vec3 other = vec3_unit(vec3_cross(found[IGES_SU], found[IGES_SV]));
    return vec3_dot(normal, other) > 0 || !vec3_is_finite(other) ? normal : other;
}

iges_uv iges_field_beside(const iges_sizing_field *field, iges_uv at, iges_uv inwards,
                          iges_vec3 *point, iges_vec3 *normal)
{
    const double at_rest = 1e-6, longer_step = 1e-4;
    const iges_surface *surface = field->trimmed->surface;
    iges_uv beside = uv_add(at, uv_scale(inwards, IGES_CREASE_STEP)), place = beside;
    iges_vec3 found[IGES_DERIVATIVE_COUNT(1)];
    surface_eval(surface, place, 1, found);
    *point = found[IGES_S];
    /* Where repeated control points bring the surface to rest, so short a step shows only noise. */
    if (vec3_length(vec3_cross(found[IGES_SU], found[IGES_SV])) < at_rest * field->area) {
        place = uv_add(at, uv_scale(inwards, longer_step));
        surface_eval(surface, place, 1, found);
    }
    *normal = iges_field_normal(field, place, found);
    return beside;
}

static double metric_determinant(iges_metric form)
{
    return form.uu * form.vv - form.uv * form.uv;
}

/* The first and second fundamental forms, on the unit square. */
static void fundamental_forms(iges_uv width, const iges_vec3 *derivatives, iges_vec3 normal,
                              iges_metric *first, iges_metric *second)
{
    iges_vec3 su = derivatives[IGES_SU], sv = derivatives[IGES_SV];
    double uu = width.u * width.u, uv = width.u * width.v, vv = width.v * width.v;
    *first = (iges_metric){uu * vec3_dot(su, su), uv * vec3_dot(su, sv), vv * vec3_dot(sv, sv)};
    *second = (iges_metric){uu * vec3_dot(derivatives[IGES_SUU], normal),
                            uv * vec3_dot(derivatives[IGES_SUV], normal),
                            vv * vec3_dot(derivatives[IGES_SVV], normal)};
}

/*
 * Along a principal direction of curvature k, a chord of length l sags by k l^2 / 8 and turns the
 * normal by k l. So the metric weighs that direction by w(k), the larger of |k| / 8 tolerance and
 * (k / angle)^2. The form with the weights w(k1) and w(k2) is a I + b II, where a + b k is the line
 * through those two values.
 */
iges_metric iges_field_metric(const iges_sizing_field *field,
                              const iges_mesh_tolerances *tolerances, const iges_vec3 *derivatives,
                              iges_vec3 normal)
{
    const double nearly_equal = 1e-6;
    iges_metric first, second, none = {0, 0, 0};
    fundamental_forms(field->width, derivatives, normal, &first, &second);
    double inverse = 1 / metric_determinant(first);
    double mean =
        0.5 * inverse * (second.uu * first.vv - 2 * second.uv * first.uv + second.vv * first.uu);
    double half_gap = sqrt(iges_max(0, mean * mean - metric_determinant(second) * inverse));
    double flat = 1 / (FLAT_REACH * FLAT_REACH * field->size * field->size);
    if (!isfinite(half_gap) || !(inverse > 0))
        return metric_add(none, first, flat);

    double sharpest = tolerances->angle / least_length(tolerances, field->size);
    double curvatures[2] = {mean + half_gap, mean - half_gap}, weights[2];
    for (int i = 0; i < 2; i++) {
        double k = iges_min(fabs(curvatures[i]), iges_max(sharpest, 1 / tolerances->deflection));
        weights[i] = flat + iges_max(k / (8 * tolerances->deflection),
                                     k * k / (tolerances->angle * tolerances->angle));
    }
    double slope =
        half_gap > nearly_equal * fabs(mean) ? (weights[0] - weights[1]) / (2 * half_gap) : 0;
    return metric_add(metric_add(none, first, weights[0] - slope * curvatures[0]), second, slope);
}

/* Triangles for the part `share` of the unit square round a point, by the area of its normals. */
static double cell_estimate(const iges_sizing_field *field, const iges_mesh_tolerances *tolerances,
                            const iges_vec3 *derivatives, iges_vec3 normal, double share)
{
    iges_metric first, second;
    fundamental_forms(field->width, derivatives, normal, &first, &second);
    double root = sqrt(metric_determinant(first)), area = root * share;
    /* One sample in a tight spot must not speak for the whole cell. */
    double swept = iges_min(IGES_PI, fabs(metric_determinant(second)) / root * share);
    double count = TRIANGLE_DENSITY * iges_max(sqrt(swept * area) / (8 * tolerances->deflection),
                                               swept / (tolerances->angle * tolerances->angle));
    return count > 0 ? count : 0;
}

static void estimate(iges_sizing_field *field, const iges_mesh_tolerances *tolerances)
{
    enum { EACH = IGES_DERIVATIVE_COUNT(2) };
    const iges_trimmed_face *trimmed = field->trimmed;
    size_t lines = trimmed->surface->affine ? 1 : ESTIMATE_LINES;
    double u[ESTIMATE_LINES], v[ESTIMATE_LINES], share = 1 / (double)(lines * lines);
    iges_vec3 grid[ESTIMATE_LINES * ESTIMATE_LINES * EACH];
    spread(trimmed->extent[0], lines, u);
    spread(trimmed->extent[1], lines, v);
    iges_surface_grid(trimmed->surface, u, lines, v, lines, 2, grid);

    for (size_t i = 0; i < lines * lines; i++) {
        const iges_vec3 *at = grid + i * EACH;
        iges_vec3 cross = vec3_cross(at[IGES_SU], at[IGES_SV]), normal = vec3_unit(cross);
        field->area += share * vec3_length(cross);
        iges_metric metric = iges_field_metric(field, tolerances, at, normal);
        if (isfinite(metric.uu + metric.uv + metric.vv))
            field->metric = metric_add(field->metric, metric, share);
        double count = cell_estimate(field, tolerances, at, normal, share);
        field->whole_estimate += count;
        if (count > 1 && iges_trimmed_face_contains(trimmed, (iges_uv){u[i / lines], v[i % lines]},
                                                    (iges_uv){0, 0}))
            field->estimate += count;
    }
    if (!(metric_determinant(field->metric) > 0))
        field->metric = (iges_metric){1, 0, 1};
}

bool iges_field_build(iges_sizing_field *field, const iges_trimmed_face *trimmed,
                      const iges_mesh_tolerances *tolerances, iges_arena *arena,
                      iges_arena *scratch)
{
    *field = (iges_sizing_field){
        .trimmed = trimmed,
        .origin = {trimmed->extent[0].min, trimmed->extent[1].min},
        .width = {range_width(trimmed->extent[0]), range_width(trimmed->extent[1])},
        .size = iges_max(box_diagonal(trimmed->box), tolerances->resolution),
    };
    estimate(field, tolerances);
    return find_creases(field, 0, tolerances, arena, scratch) &&
           find_creases(field, 1, tolerances, arena, scratch);
}

/* Lines through every breakpoint and evenly between them, or evenly if those are too many. */
static double *probe_lines(const iges_sizing_field *field, int axis, iges_arena *scratch,
                           size_t *count)
{
    const iges_domain *domain = &field->trimmed->surface->domain[axis];
    iges_range extent = field->trimmed->extent[axis];
    iges_sorted_values breakpoints = breakpoints_within(field, axis, -AT_THE_END);
    size_t steps = (size_t)domain->degree + (breakpoints.count == 0);
    /* Over many spans, a bump is about as wide as the degree: a line or two in each finds it. */
    if (breakpoints.count >= MANY_BREAKPOINTS)
        steps = breakpoints.count >= 4 * MANY_BREAKPOINTS ? 1 : (steps + 1) / 2;
    *count = (breakpoints.count + 1) * (steps > 0 ? steps : 1) - 1;
    bool even = *count > MAX_PROBE_LINES;
    if (even)
        *count = MAX_PROBE_LINES;
    double *lines = iges_arena_alloc(scratch, *count, sizeof *lines);
    if (lines && even)
        spread(extent, *count, lines);
    for (size_t i = 0; lines && !even && i < *count; i++) {
        size_t piece = (i + 1) / steps;
        lines[i] = iges_lerp(piece > 0 && piece <= breakpoints.count ? breakpoints.values[piece - 1]
                                                                     : extent.min,
                             piece < breakpoints.count ? breakpoints.values[piece] : extent.max,
                             (double)((i + 1) % steps) / (double)steps);
    }
    return lines;
}

bool iges_field_probe(const iges_sizing_field *field, iges_arena *scratch, iges_probes *probes)
{
    *probes = (iges_probes){0};
    if (field->trimmed->surface->affine)
        return true;
    size_t counts[2];
    double *lines[2] = {probe_lines(field, 0, scratch, &counts[0]),
                        probe_lines(field, 1, scratch, &counts[1])};
    iges_vec3 *points = iges_arena_alloc(scratch, counts[0] * counts[1], sizeof *points);
    if (!lines[0] || !lines[1] || !points)
        return false;
    iges_surface_grid(field->trimmed->surface, lines[0], counts[0], lines[1], counts[1], 0, points);
    for (int axis = 0; axis < 2; axis++) {
        for (size_t i = 0; i < counts[axis]; i++) {
            iges_uv at = uv_with(field->origin, axis, lines[axis][i]);
            lines[axis][i] = uv_axis(field_grid_point(field, at), axis);
        }
        probes->lines[axis] = (iges_sorted_values){lines[axis], counts[axis]};
    }
    probes->points = points;
    return true;
}
