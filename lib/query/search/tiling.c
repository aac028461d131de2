#include "query/search/tiling.h"

enum { MAX_STRIDES = 64 };

/* Halvings at one depth. Far down, only a singular point is worth following, and that takes few. */
static int tiling_width(int depth)
{
    enum { WIDE = 1024, NARROW = 8, WIDE_DEPTH = 20 };
    return depth < WIDE_DEPTH ? WIDE : NARROW;
}

/* A piece is flat enough if its derivative changes by less than this share of its length. */
static const double MAX_TURN = 0.6;

/* A patch that is thinner than this share of its length may turn further across. */
static const double THIN = 0.1;

/* Samples bound a piece's error only once it is this small a share of its length. */
static const double MAX_ERROR = 1e-3;

/* Around a cusp no piece is ever flat, so halving ends at this share of where it began. */
static const double SMALLEST = 1e-3;

/* In roundings. A shorter piece, such as the edge at a pole, has no shape that halving could find.
 */
static const double LEAST_LENGTH = 1e4;

/* A smooth piece is fitted in parts, so that there are two samples for each degree. */
enum { DEGREES_A_FIT = 3 };

static const iges_transform IDENTITY = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

/* The work on one smooth piece. */
typedef struct piece {
    iges_tiler *tiler;
    const iges_trimmed_face *trimmed;
    double noise;
    double length; /* At the start. */
    iges_budget budget;
} piece;

static int count_parts(int degree)
{
    return degree <= 2 * DEGREES_A_FIT - 1 ? 1 : (degree + DEGREES_A_FIT - 1) / DEGREES_A_FIT;
}

static iges_range range_part(iges_range range, int index, int count)
{
    return (iges_range){iges_lerp(range.min, range.max, (double)index / count),
                        index + 1 < count ? iges_lerp(range.min, range.max, (index + 1.0) / count)
                                          : range.max};
}

/* On a breakpoint the next piece would be evaluated, so a piece stops just short of it. */
static iges_range short_of_breakpoint(const iges_domain *domain, double from, double to)
{
    if (to != iges_domain_next_breakpoint(domain, from))
        return (iges_range){from, to};
    return (iges_range){from, iges_max(to - 2 * DBL_EPSILON * fabs(to) - DBL_MIN, from)};
}

/* A face's points are worked out from all of its surface, which may be far larger. */
static double trimmed_face_noise(const iges_trimmed_face *trimmed)
{
    const iges_surface *surface = trimmed->surface;
    double magnitude = iges_max(vec3_length(trimmed->box.min), vec3_length(trimmed->box.max));
    iges_range u = surface->domain[0].range, v = surface->domain[1].range;
    if (range_is_finite(u) && range_is_finite(v)) {
        double corner = vec3_length(surface_point(surface, (iges_uv){u.min, v.min}));
        magnitude = isfinite(corner) ? iges_max(corner, magnitude) : magnitude;
    }
    return rounding_noise(magnitude);
}

static bool is_wanted(iges_tiler *tiler, iges_box box, iges_vec3 sum)
{
    if (!isfinite(vec3_length2(sum)) || !isfinite(box_diagonal(box))) {
        tiler->not_finite = true;
        return false;
    }
    return !tiler->wants || tiler->wants(tiler, box);
}

/* How far past its limits a piece is: above 1, it has to be halved. */
static double excess(const piece *work, double length, double longest, double bend, double error)
{
    if (longest < LEAST_LENGTH * work->noise)
        return 0;
    double noise = 4 * work->noise, floor = SMALLEST * work->length;
    double bent = bend / (MAX_TURN * iges_max(iges_max(length, THIN * longest), floor) + noise);
    double wrong = error / (MAX_ERROR * iges_max(longest, floor) + noise);
    return iges_max(iges_max(bent, wrong), length / work->tiler->longest);
}

static double patch_length(const iges_patch *patch, int axis)
{
    double slopes[3];
    for (int k = 0; k < 3; k++)
        slopes[k] = range_reach(iges_net_slopes(&patch->nets[k], axis));
    return vec3_length(vec3_load(slopes));
}

/* The axis along which to halve a patch, or -1. */
static int choose_axis(const piece *work, const iges_patch *patch, const double lengths[2])
{
    const iges_net *nets = patch->nets;
    double longest = iges_max(lengths[0], lengths[1]), excesses[2];
    for (int axis = 0; axis < 2; axis++) {
        double bend = vec3_length(vec3(iges_net_bend(&nets[0], axis), iges_net_bend(&nets[1], axis),
                                       iges_net_bend(&nets[2], axis)));
        if (lengths[axis] == longest)
            bend =
                iges_max(bend, vec3_length(vec3(iges_net_twist(&nets[0]), iges_net_twist(&nets[1]),
                                                iges_net_twist(&nets[2]))));
        excesses[axis] =
            excess(work, lengths[axis], longest, bend, vec3_length(patch->error[axis]));
    }
    int axis = excesses[1] > excesses[0];
    return excesses[axis] > 1 ? axis : -1;
}

static bool tile_patch(piece *work, const iges_patch *patch, iges_cover cover, int depth)
{
    cover = cell_cover(work->trimmed, patch->cell, cover);
    if (cover == IGES_COVER_NONE ||
        !is_wanted(work->tiler, iges_patch_box(patch), patch_control(patch, 1, 1)))
        return true;
    double lengths[] = {patch_length(patch, 0), patch_length(patch, 1)};
    double longest = iges_max(lengths[0], lengths[1]);
    double noise =
        parameter_noise(patch->cell[0], lengths[0]) + parameter_noise(patch->cell[1], lengths[1]);
    if (depth == 0)
        work->length = longest;
    int axis = noise < MAX_ERROR * longest ? choose_axis(work, patch, lengths) : -1;
    if (axis < 0 || !budget_allows(&work->budget, depth, tiling_width(depth)))
        return work->tiler->take_patch(work->tiler, patch, cover, work->noise + noise);

    bool refit = vec3_length(patch_error(patch)) > MAX_ERROR / 16 * longest;
    for (int half = 0; half < 2; half++) {
        iges_patch part;
        iges_patch_halve(work->trimmed->surface, &IDENTITY, patch, axis, half, refit, &part);
        if (!tile_patch(work, &part, cover, depth + 1))
            return false;
    }
    return true;
}

static bool tile_piece(piece *work, iges_range u, iges_range v)
{
    const iges_surface *surface = work->trimmed->surface;
    int u_parts = count_parts(surface->domain[0].degree);
    int v_parts = count_parts(surface->domain[1].degree);
    work->budget = (iges_budget){0};
    for (int i = 0; i < u_parts * v_parts; i++) {
        iges_range cell[] = {range_part(u, i / v_parts, u_parts),
                             range_part(v, i % v_parts, v_parts)};
        iges_cover cover = cell_cover(work->trimmed, cell, IGES_COVER_SOME);
        if (cover == IGES_COVER_NONE || !(cell[0].max > cell[0].min && cell[1].max > cell[1].min))
            continue;
        iges_patch patch;
        iges_patch_fit(surface, &IDENTITY, cell, &patch);
        if (!tile_patch(work, &patch, cover, 0))
            return false;
    }
    return true;
}

bool iges_tile_trimmed_face(iges_tiler *tiler, const iges_trimmed_face *trimmed)
{
    const iges_domain *domain = trimmed->surface->domain;
    const iges_range *extent = trimmed->extent;
    piece work = {tiler, trimmed, trimmed_face_noise(trimmed)};
    for (double u = extent[0].min, u_end; u < extent[0].max; u = u_end) {
        u_end = iges_domain_next(&domain[0], u, extent[0].max);
        for (double v = extent[1].min, v_end; v < extent[1].max; v = v_end) {
            v_end = iges_domain_next(&domain[1], v, extent[1].max);
            if (!tile_piece(&work, short_of_breakpoint(&domain[0], u, u_end),
                            short_of_breakpoint(&domain[1], v, v_end)))
                return false;
        }
    }
    return true;
}

static bool tile_strand(piece *work, iges_path path, iges_range range, int depth)
{
    iges_strand strand = iges_strand_fit(path, &IDENTITY, range);
    const iges_vec3 *p = strand.points;
    if (!is_wanted(work->tiler, iges_strand_box(&strand), p[1]))
        return true;
    double length = iges_strand_length(&strand), noise = parameter_noise(range, length);
    double bend = 12 * sqrt(iges_max(vec3_distance2(vec3_lerp(p[0], p[2], 0.5), p[1]),
                                     vec3_distance2(vec3_lerp(p[1], p[3], 0.5), p[2])));
    if (depth == 0) {
        work->length = length;
        work->noise = iges_max(work->noise, rounding_noise(vec3_length(p[0]) + length));
    }
    if (noise < MAX_ERROR * length &&
        excess(work, length, length, bend, vec3_length(strand.error)) > 1 &&
        budget_allows(&work->budget, depth, tiling_width(depth)))
        return tile_strand(work, path, range_half(range, 0), depth + 1) &&
               tile_strand(work, path, range_half(range, 1), depth + 1);
    return work->tiler->take_strand(work->tiler, &strand, work->noise + noise);
}

static bool tile_smooth_path(iges_tiler *tiler, iges_path path, iges_range range, int parts,
                             double noise)
{
    piece work = {tiler, NULL, noise};
    for (int i = 0; i < parts; i++) {
        iges_range part = range_part(range, i, parts);
        if (part.max > part.min && !tile_strand(&work, path, part, 0))
            return false;
    }
    return true;
}

bool iges_tile_curve(iges_tiler *tiler, const iges_curve *curve, iges_range range)
{
    for (double t = range.min, end; t < range.max; t = end) {
        end = iges_domain_next(&curve->domain, t, range.max);
        if (!tile_smooth_path(tiler, (iges_path){.curve = curve},
                              short_of_breakpoint(&curve->domain, t, end),
                              count_parts(curve->domain.degree), 0))
            return false;
    }
    return true;
}

/* Where a monotone span next crosses a breakpoint of one axis after `t`, or 1. */
static double next_crossing(const iges_pcurve_segment *span, const iges_domain *domain, int axis,
                            double t)
{
    double start = uv_axis(pcurve_start(span), axis), end = uv_axis(pcurve_end(span), axis);
    if (domain->breakpoint_count == 0 || start == end)
        return 1;
    double slack = rounding_noise(fabs(start) + fabs(end));
    double here = t > 0 ? uv_axis(pcurve_point(span, t), axis) : start;
    double breakpoint = end > start ? iges_domain_next_breakpoint(domain, here + slack)
                                    : iges_domain_previous_breakpoint(domain, here - slack);
    if (end > start ? breakpoint >= end - slack : breakpoint <= end + slack)
        return 1;
    double reached = iges_pcurve_solve(span, axis, breakpoint);
    return reached > t ? reached : 1;
}

/* As many as the span itself needs, or the surface along an axis on which the span moves. */
static int count_span_parts(const iges_surface *surface, const iges_pcurve_segment *span)
{
    double parts = count_parts(span->degree);
    for (int axis = 0; axis < 2; axis++) {
        const iges_domain *domain = &surface->domain[axis];
        double way = fabs(uv_axis(uv_sub(pcurve_end(span), pcurve_start(span)), axis));
        if (domain->stride > 0)
            parts = iges_max(parts, iges_min(way / domain->stride, MAX_STRIDES));
        double pieces = way * ((double)domain->breakpoint_count + 1) / range_width(domain->range);
        parts = iges_max(parts, count_parts(domain->degree) * iges_min(pieces, 1));
    }
    return (int)ceil(parts);
}

static bool tile_span(iges_tiler *tiler, const iges_surface *surface,
                      const iges_pcurve_segment *span, iges_range range, double noise)
{
    int parts = count_span_parts(surface, span);
    for (double t = range.min, end; t < range.max; t = end) {
        end = iges_min(iges_min(next_crossing(span, &surface->domain[0], 0, t),
                                next_crossing(span, &surface->domain[1], 1, t)),
                       range.max);
        if (!tile_smooth_path(tiler, (iges_path){span, .surface = surface}, (iges_range){t, end},
                              parts, noise))
            return false;
    }
    return true;
}

bool iges_tile_trim(iges_tiler *tiler, const iges_trimmed_face *trimmed, const iges_trim *trim,
                    iges_range s)
{
    double noise = trimmed_face_noise(trimmed);
    for (size_t i = (size_t)iges_max(s.min, 0); i < trim->segment_count && (double)i < s.max; i++) {
        iges_range range = {iges_max(s.min - (double)i, 0), iges_min(s.max - (double)i, 1)};
        if (!tile_span(tiler, trimmed->surface, &trim->segments[i], range, noise))
            return false;
    }
    return true;
}

typedef enum { SMOOTH, CREASED, TORN } breakpoint_kind;

/* What the surface does across the breakpoint on `axis` that runs through `at`. */
static breakpoint_kind examine_breakpoint(const iges_trimmed_face *trimmed, int axis, iges_uv at,
                                          double noise)
{
    iges_vec3 after[3], before[3];
    double breakpoint = uv_axis(at, axis), step = breakpoint_step(trimmed, axis, breakpoint);
    surface_eval(trimmed->surface, uv_with(at, axis, breakpoint + step), 1, after);
    surface_eval(trimmed->surface, uv_with(at, axis, breakpoint - step), 1, before);
    double pace = vec3_length(after[IGES_SU + axis]) + vec3_length(before[IGES_SU + axis]);
    if (vec3_distance(after[IGES_S], before[IGES_S]) > 4 * (noise + step * pace))
        return TORN;
    iges_vec3 a = vec3_cross(after[IGES_SU], after[IGES_SV]);
    iges_vec3 b = vec3_cross(before[IGES_SU], before[IGES_SV]);
    return vec3_distance(vec3_unit(a), vec3_unit(b)) < IGES_CREASE_ANGLE ? SMOOTH : CREASED;
}

static bool tile_line(iges_tiler *tiler, const iges_surface *surface, iges_uv start, iges_uv end,
                      double noise, iges_arena *arena)
{
    iges_pcurve_segment *span = iges_arena_alloc(arena, 1, sizeof *span);
    return span && iges_pcurve_line(arena, start, end, span) &&
           tile_span(tiler, surface, span, (iges_range){0, 1}, noise);
}

static bool tile_breakpoint(iges_tiler *tiler, const iges_trimmed_face *trimmed, int axis,
                            double breakpoint, iges_arena *arena)
{
    const iges_surface *surface = trimmed->surface;
    iges_range across = trimmed->extent[1 - axis];
    iges_uv base = {breakpoint, breakpoint};
    double noise = trimmed_face_noise(trimmed),
           before = breakpoint - breakpoint_step(trimmed, axis, breakpoint);
    for (double from = across.min, to; from < across.max; from = to) {
        to = iges_domain_next(&surface->domain[1 - axis], from, across.max);
        iges_uv start = uv_with(base, 1 - axis, from), end = uv_with(base, 1 - axis, to);
        if (iges_trimmed_face_cover(trimmed, (iges_range){start.u, end.u},
                                    (iges_range){start.v, end.v}) == IGES_COVER_NONE)
            continue;
        breakpoint_kind early = examine_breakpoint(trimmed, axis, uv_lerp(start, end, 0.2), noise);
        breakpoint_kind late = examine_breakpoint(trimmed, axis, uv_lerp(start, end, 0.7), noise);
        if ((early != SMOOTH || late != SMOOTH) &&
            !tile_line(tiler, surface, start, end, noise, arena))
            return false;
        if ((early == TORN || late == TORN) &&
            !tile_line(tiler, surface, uv_with(start, axis, before), uv_with(end, axis, before),
                       noise, arena))
            return false;
    }
    return true;
}

bool iges_tile_creases(iges_tiler *tiler, const iges_trimmed_face *trimmed, iges_arena *arena)
{
    for (int axis = 0; axis < 2; axis++) {
        const iges_domain *domain = &trimmed->surface->domain[axis];
        iges_range extent = trimmed->extent[axis];
        for (double breakpoint = iges_domain_next_breakpoint(domain, extent.min);
             breakpoint < extent.max; breakpoint = iges_domain_next_breakpoint(domain, breakpoint))
            if (!tile_breakpoint(tiler, trimmed, axis, breakpoint, arena))
                return false;
    }
    return true;
}
