#include "query/bvh/subdivision.h"

#include "geom/continuity.h"

enum { MAX_STRIDES = 64 };

/* Halvings at one depth. Far down, only a singular point is worth following, and that takes few. */
static int subdivision_width(int depth)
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
static const double LEAST_SHARE = 1e-3;

/* In roundings. A shorter piece, such as a pole's edge, has no shape that halving could find. */
static const double LEAST_LENGTH = 1e4;

/* A smooth piece is fitted in parts, so that there are two samples for each degree. */
enum { DEGREES_A_FIT = 3 };

static const iges_transform IDENTITY = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

/* The work on one smooth piece. */
typedef struct piece {
    iges_subdivider *subdivider;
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

static bool is_wanted(iges_subdivider *subdivider, iges_box box, iges_vec3 sum)
{
    if (!isfinite(vec3_length2(sum)) || !isfinite(box_diagonal(box))) {
        subdivider->not_finite = true;
        return false;
    }
    return !subdivider->wants || subdivider->wants(subdivider, box);
}

/* How far past its limits a piece is: above 1, it has to be halved. */
static double excess(const piece *work, double length, double longest, double second, double error)
{
    if (longest < LEAST_LENGTH * work->noise)
        return 0;
    double noise = 4 * work->noise, floor = LEAST_SHARE * work->length;
    double bent = second / (MAX_TURN * iges_max(iges_max(length, THIN * longest), floor) + noise);
    double wrong = error / (MAX_ERROR * iges_max(longest, floor) + noise);
    return iges_max(iges_max(bent, wrong), length / work->subdivider->longest);
}

static double patch_length(const iges_surface_proxy *patch, int axis)
{
    double slopes[3];
    for (int k = 0; k < 3; k++)
        slopes[k] = range_reach(iges_net_derivative(&patch->nets[k], axis));
    return vec3_length(vec3_load(slopes));
}

/* The axis along which to halve a patch, or -1. */
static int choose_axis(const piece *work, const iges_surface_proxy *patch, const double lengths[2])
{
    const iges_bezier_net *nets = patch->nets;
    double longest = iges_max(lengths[0], lengths[1]), excesses[2];
    for (int axis = 0; axis < 2; axis++) {
        double second = vec3_length(vec3(iges_net_second_derivative(&nets[0], axis),
                                         iges_net_second_derivative(&nets[1], axis),
                                         iges_net_second_derivative(&nets[2], axis)));
        if (lengths[axis] == longest)
            second = iges_max(second, vec3_length(vec3(iges_net_mixed_derivative(&nets[0]),
                                                       iges_net_mixed_derivative(&nets[1]),
                                                       iges_net_mixed_derivative(&nets[2]))));
        excesses[axis] =
            excess(work, lengths[axis], longest, second, vec3_length(patch->error[axis]));
    }
    int axis = excesses[1] > excesses[0];
    return excesses[axis] > 1 ? axis : -1;
}

static bool subdivide_patch(piece *work, const iges_surface_proxy *patch, iges_cover cover,
                            int depth)
{
    cover = cell_cover(work->trimmed, patch->cell, cover);
    if (cover == IGES_COVER_NONE ||
        !is_wanted(work->subdivider, iges_surface_proxy_box(patch), patch_control(patch, 1, 1)))
        return true;
    double lengths[] = {patch_length(patch, 0), patch_length(patch, 1)};
    double longest = iges_max(lengths[0], lengths[1]);
    double noise =
        parameter_noise(patch->cell[0], lengths[0]) + parameter_noise(patch->cell[1], lengths[1]);
    if (depth == 0)
        work->length = longest;
    int axis = noise < MAX_ERROR * longest ? choose_axis(work, patch, lengths) : -1;
    if (axis < 0 || !budget_allows(&work->budget, depth, subdivision_width(depth)))
        return work->subdivider->take_patch(work->subdivider, patch, cover, work->noise + noise);

    bool refit = vec3_length(patch_error(patch)) > MAX_ERROR / 16 * longest;
    for (int half = 0; half < 2; half++) {
        iges_surface_proxy part;
        iges_surface_proxy_halve(work->trimmed->surface, &IDENTITY, patch, axis, half, refit,
                                 &part);
        if (!subdivide_patch(work, &part, cover, depth + 1))
            return false;
    }
    return true;
}

static bool subdivide_piece(piece *work, iges_range u, iges_range v)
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
        iges_surface_proxy patch;
        iges_surface_proxy_fit(surface, &IDENTITY, cell, &patch);
        if (!subdivide_patch(work, &patch, cover, 0))
            return false;
    }
    return true;
}

bool iges_subdivide_trimmed_face(iges_subdivider *subdivider, const iges_trimmed_face *trimmed)
{
    const iges_domain *domain = trimmed->surface->domain;
    const iges_range *extent = trimmed->extent;
    piece work = {subdivider, trimmed, trimmed_face_noise(trimmed)};
    for (double u = extent[0].min, u_end; u < extent[0].max; u = u_end) {
        u_end = iges_domain_next(&domain[0], u, extent[0].max);
        for (double v = extent[1].min, v_end; v < extent[1].max; v = v_end) {
            v_end = iges_domain_next(&domain[1], v, extent[1].max);
            if (!subdivide_piece(&work, short_of_breakpoint(&domain[0], u, u_end),
                                 short_of_breakpoint(&domain[1], v, v_end)))
                return false;
        }
    }
    return true;
}

static bool subdivide_curve_proxy(piece *work, iges_curve_adaptor curve, iges_range range,
                                  int depth)
{
    iges_curve_proxy proxy = iges_curve_proxy_fit(curve, &IDENTITY, range);
    const iges_vec3 *p = proxy.points;
    if (!is_wanted(work->subdivider, iges_curve_proxy_box(&proxy), p[1]))
        return true;
    double length = iges_curve_proxy_length(&proxy), noise = parameter_noise(range, length);
    double second = 12 * sqrt(iges_max(vec3_distance2(vec3_lerp(p[0], p[2], 0.5), p[1]),
                                       vec3_distance2(vec3_lerp(p[1], p[3], 0.5), p[2])));
    if (depth == 0) {
        work->length = length;
        work->noise = iges_max(work->noise, rounding_noise(vec3_length(p[0]) + length));
    }
    if (noise < MAX_ERROR * length &&
        excess(work, length, length, second, vec3_length(proxy.error)) > 1 &&
        budget_allows(&work->budget, depth, subdivision_width(depth)))
        return subdivide_curve_proxy(work, curve, range_half(range, 0), depth + 1) &&
               subdivide_curve_proxy(work, curve, range_half(range, 1), depth + 1);
    return work->subdivider->take_curve(work->subdivider, &proxy, work->noise + noise);
}

static bool subdivide_smooth_curve(iges_subdivider *subdivider, iges_curve_adaptor curve,
                                   iges_range range, int parts, double noise)
{
    piece work = {subdivider, NULL, noise};
    for (int i = 0; i < parts; i++) {
        iges_range part = range_part(range, i, parts);
        if (part.max > part.min && !subdivide_curve_proxy(&work, curve, part, 0))
            return false;
    }
    return true;
}

bool iges_subdivide_curve(iges_subdivider *subdivider, const iges_curve *curve, iges_range range)
{
    for (double t = range.min, end; t < range.max; t = end) {
        end = iges_domain_next(&curve->domain, t, range.max);
        if (!subdivide_smooth_curve(subdivider, adapt_curve(curve),
                                    short_of_breakpoint(&curve->domain, t, end),
                                    count_parts(curve->domain.degree), 0))
            return false;
    }
    return true;
}

/* As many as the segment itself needs, or the surface along an axis on which the segment moves. */
static int count_segment_parts(const iges_surface *surface, const iges_pcurve_segment *segment)
{
    double parts = count_parts(segment->degree);
    for (int axis = 0; axis < 2; axis++) {
        const iges_domain *domain = &surface->domain[axis];
        double way = fabs(uv_axis(uv_sub(pcurve_end(segment), pcurve_start(segment)), axis));
        if (domain->stride > 0)
            parts = iges_max(parts, iges_min(way / domain->stride, MAX_STRIDES));
        double pieces = way * ((double)domain->breakpoint_count + 1) / range_width(domain->range);
        parts = iges_max(parts, count_parts(domain->degree) * iges_min(pieces, 1));
    }
    return (int)ceil(parts);
}

static bool subdivide_segment(iges_subdivider *subdivider, const iges_surface *surface,
                              const iges_pcurve_segment *segment, iges_range range, double noise)
{
    int parts = count_segment_parts(surface, segment);
    iges_curve_adaptor curve = adapt_segment(surface, segment);
    for (double t = range.min, end; t < range.max; t = end) {
        end = iges_adaptor_next(&curve, t, range.max);
        if (!subdivide_smooth_curve(subdivider, curve, (iges_range){t, end}, parts, noise))
            return false;
    }
    return true;
}

bool iges_subdivide_trim(iges_subdivider *subdivider, const iges_trimmed_face *trimmed,
                         const iges_trim *trim, iges_range s)
{
    double noise = trimmed_face_noise(trimmed);
    for (size_t i = (size_t)iges_max(s.min, 0); i < trim->segment_count && (double)i < s.max; i++) {
        iges_range range = {iges_max(s.min - (double)i, 0), iges_min(s.max - (double)i, 1)};
        if (!subdivide_segment(subdivider, trimmed->surface, &trim->segments[i], range, noise))
            return false;
    }
    return true;
}

static bool subdivide_line(iges_subdivider *subdivider, const iges_surface *surface, iges_uv start,
                           iges_uv end, double noise, iges_arena *arena)
{
    iges_pcurve_segment *segment = iges_arena_alloc(arena, 1, sizeof *segment);
    return segment && iges_pcurve_line(arena, start, end, segment) &&
           subdivide_segment(subdivider, surface, segment, (iges_range){0, 1}, noise);
}

static bool subdivide_breakpoint(iges_subdivider *subdivider, const iges_trimmed_face *trimmed,
                                 int axis, double breakpoint, iges_arena *arena)
{
    const iges_surface *surface = trimmed->surface;
    iges_range across = trimmed->extent[1 - axis];
    iges_uv base = {breakpoint, breakpoint};
    double noise = trimmed_face_noise(trimmed), step = breakpoint_step(trimmed, axis, breakpoint);
    double before = breakpoint - step;
    for (double from = across.min, to; from < across.max; from = to) {
        to = iges_domain_next(&surface->domain[1 - axis], from, across.max);
        iges_uv start = uv_with(base, 1 - axis, from), end = uv_with(base, 1 - axis, to);
        if (iges_trimmed_face_cover(trimmed, (iges_range){start.u, end.u},
                                    (iges_range){start.v, end.v}) == IGES_COVER_NONE)
            continue;
        iges_jump jump =
            iges_surface_jump(surface, axis, breakpoint, step, (iges_range){from, to}, 2);
        bool torn = jump.gap > 4 * noise;
        if ((torn || !(jump.angle < IGES_CREASE_ANGLE)) &&
            !subdivide_line(subdivider, surface, start, end, noise, arena))
            return false;
        if (torn && !subdivide_line(subdivider, surface, uv_with(start, axis, before),
                                    uv_with(end, axis, before), noise, arena))
            return false;
    }
    return true;
}

bool iges_subdivide_creases(iges_subdivider *subdivider, const iges_trimmed_face *trimmed,
                            iges_arena *arena)
{
    for (int axis = 0; axis < 2; axis++) {
        const iges_domain *domain = &trimmed->surface->domain[axis];
        iges_range extent = trimmed->extent[axis];
        for (double breakpoint = iges_domain_next_breakpoint(domain, extent.min);
             breakpoint < extent.max; breakpoint = iges_domain_next_breakpoint(domain, breakpoint))
            if (!subdivide_breakpoint(subdivider, trimmed, axis, breakpoint, arena))
                return false;
    }
    return true;
}
