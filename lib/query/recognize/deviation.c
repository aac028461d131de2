/*
 * The largest distance from a face to a shape. Each polynomial piece of the surface and of its
 * trims gets more samples than its distance has waves, and the worst are followed to their peaks.
 */
#include "query/recognize/analytic.h"

enum { BLOCK = 16, PEAK_STEPS = 12 };

/* A peak below this share of the tolerance is not worth following. */
static const double SLIGHT = 1e-3;

typedef struct deviation_search {
    const iges_analytic *shape;
    const iges_trimmed_face *face;
    double enough, largest;
} deviation_search;

static double deviation_at(const deviation_search *search, iges_vec3 point)
{
    iges_vec3 normal;
    return iges_min(fabs(iges_analytic_distance(search->shape, point, &normal)), INFINITY);
}

/* Between samples that resolve its waves, the distance rises by much less than half. */
static bool may_be_largest(const deviation_search *search, double sampled)
{
    return 1.5 * sampled > iges_max(search->largest, SLIGHT * search->enough);
}

static size_t count_samples(int degree)
{
    return degree == 1 ? 3 : 2 * (size_t)degree + 3;
}

static void search_trim_piece(deviation_search *search, const iges_curve_adaptor *trim,
                              iges_range piece, size_t count)
{
    double peak = 0, at = piece.min, step = range_width(piece) / (double)(count - 1);
    for (size_t i = 0; i < count; i++) {
        double t = iges_range_step(piece, i, count);
        double here = deviation_at(search, adaptor_point(trim, t));
        at = here > peak ? t : at;
        peak = iges_max(here, peak);
    }
    for (int i = 0; i < 2 * PEAK_STEPS && may_be_largest(search, peak); i++) {
        step *= i % 2 == 0 ? -0.5 : -1;
        double t = range_clamp(piece, at + step),
               here = deviation_at(search, adaptor_point(trim, t));
        at = here > peak ? t : at;
        peak = iges_max(here, peak);
    }
    search->largest = iges_max(peak, search->largest);
}

static void search_trim(deviation_search *search, const iges_trim *trim)
{
    const iges_surface *surface = search->face->surface;
    iges_curve_adaptor curve = adapt_trim(surface, trim);
    int degree = (int)iges_max(surface->domain[0].degree, surface->domain[1].degree);
    double end = trim_range(trim).max;
    for (iges_range piece = {0, 0}; piece.max < end; piece.min = piece.max) {
        piece.max = iges_adaptor_next(&curve, piece.min, end);
        /* Many segments on one patch share its samples. */
        search_trim_piece(search, &curve, piece,
                          3 + 2 * count_samples(degree) / trim->segment_count);
    }
}

/* A compass search, which keeps to the face. */
static double climb(const deviation_search *search, const iges_range cell[2], iges_uv at,
                    iges_uv step, double peak)
{
    for (int i = 0; i < 4 * PEAK_STEPS && may_be_largest(search, peak); i++) {
        int axis = i / 2 % 2;
        step = uv_scale(step, i % 4 == 0 ? -0.5 : -1);
        iges_uv next = uv_with(at, axis, range_clamp(cell[axis], uv_axis(uv_add(at, step), axis)));
        double here = deviation_at(search, surface_point(search->face->surface, next));
        if (here > peak && iges_trimmed_face_contains(search->face, next, (iges_uv){0, 0})) {
            at = next;
            peak = here;
        }
    }
    return peak;
}

static void search_cell(deviation_search *search, const iges_range cell[2], const size_t counts[2])
{
    iges_cover cover = trimmed_face_is_bounded(search->face)
                           ? iges_trimmed_face_cover(search->face, cell[0], cell[1])
                           : IGES_COVER_ALL;
    if (cover == IGES_COVER_NONE)
        return;
    double at[2][BLOCK], peak = 0;
    for (int axis = 0; axis < 2; axis++)
        for (size_t i = 0; i < counts[axis]; i++)
            at[axis][i] = iges_range_step(cell[axis], i, counts[axis]);
    iges_vec3 points[BLOCK * BLOCK];
    iges_surface_grid(search->face->surface, at[0], counts[0], at[1], counts[1], 0, points);
    iges_uv worst = {0};
    for (size_t i = 0; i < counts[0] * counts[1]; i++) {
        iges_uv here = {at[0][i / counts[1]], at[1][i % counts[1]]};
        double deviation = deviation_at(search, points[i]);
        if (deviation > peak && (cover == IGES_COVER_ALL ||
                                 iges_trimmed_face_contains(search->face, here, (iges_uv){0, 0}))) {
            peak = deviation;
            worst = here;
        }
    }
    iges_uv step = {range_width(cell[0]) / (double)(counts[0] - 1),
                    range_width(cell[1]) / (double)(counts[1] - 1)};
    search->largest = iges_max(climb(search, cell, worst, step, peak), search->largest);
}

/* The end of the cell that starts at t. A piece that needs more than a block is several cells. */
static double next_cell(const iges_domain *domain, double t, double end)
{
    double piece_end = iges_domain_next(domain, t, end);
    double start = iges_max(iges_domain_previous_breakpoint(domain, t), domain->range.min);
    size_t cells = (count_samples(domain->degree) + BLOCK - 1) / BLOCK;
    double next = t + (piece_end - start) / (double)cells;
    return cells > 1 && next > t ? iges_min(next, piece_end) : piece_end;
}

double iges_analytic_deviation(const iges_analytic *shape, const iges_trimmed_face *face,
                               const iges_range extent[2], double enough)
{
    deviation_search search = {shape, face, enough};
    const iges_domain *domain = face->surface->domain;
    size_t counts[2];
    for (int axis = 0; axis < 2; axis++)
        counts[axis] = (size_t)iges_min((double)count_samples(domain[axis].degree), BLOCK);
    for (iges_range u = {extent[0].min, extent[0].min}; u.max < extent[0].max; u.min = u.max) {
        u.max = next_cell(&domain[0], u.min, extent[0].max);
        for (iges_range v = {extent[1].min, extent[1].min}; v.max < extent[1].max; v.min = v.max) {
            v.max = next_cell(&domain[1], v.min, extent[1].max);
            search_cell(&search, (iges_range[]){u, v}, counts);
            if (search.largest > enough)
                return search.largest;
        }
    }
    for (size_t i = 0; i < face->trim_count && !face->whole && !face->surface->affine; i++)
        search_trim(&search, &face->trims[i]);
    return search.largest;
}
