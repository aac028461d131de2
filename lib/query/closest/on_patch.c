/*
 * The squared distance from a point to a bicubic patch is a polynomial of degree six in u and in v.
 * Its Bernstein coefficients show where it is too large to matter, where it has no minimum because
 * it only rises or falls, and where it is convex and so has just one, which Newton's method then
 * finds on the true surface. Elsewhere the patch is quartered.
 */
#include "query/closest/on_patch.h"

#include "geom/kernels/kernels.h"

enum { MAX_DEPTH = 6, NEAREST_WIDTH = 8 };

typedef struct patch_search {
    const iges_trimmed_face *trimmed;
    const iges_query_frame *frame;
    double limit;
    iges_surface_projection *best;
    iges_budget budget;
} patch_search;

/* The least coefficient, and the share of the cell that it stands for. */
static double least_coefficient(const iges_sextic *squared, iges_uv *share)
{
    const double *values = (const double *)squared->at;
    double least = values[0];
    int at = 0;
    for (int i = 1; i < 7 * 7; i++) {
        at = values[i] < least ? i : at;
        least = iges_min(values[i], least);
    }
    int row = at / 7;
    *share = (iges_uv){row / 6.0, (at % 7) / 6.0};
    return least;
}

/* Bounds on the first derivative along an axis, and the least that the second can be. */
static iges_range sextic_slopes(const iges_sextic *squared, int axis, double *least_second)
{
    iges_range steps = range_empty();
    double least = INFINITY;
    for (int j = 0; j < 7; j++) {
        iges_range own = range_empty();
        double last = -INFINITY, second = INFINITY;
        for (int i = 0; i < 6; i++) {
            double step = axis == 0 ? squared->at[i + 1][j] - squared->at[i][j]
                                    : squared->at[j][i + 1] - squared->at[j][i];
            own = range_add(own, step);
            second = iges_min(second, step - last);
            last = step;
        }
        steps = (iges_range){iges_min(steps.min, own.min), iges_max(steps.max, own.max)};
        least = iges_min(least, second);
    }
    *least_second = 30 * least;
    return (iges_range){6 * steps.min, 6 * steps.max};
}

static double sextic_mixed(const iges_sextic *squared)
{
    double most = 0;
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            most = iges_max(most, fabs(squared->at[i + 1][j + 1] - squared->at[i + 1][j] -
                                       squared->at[i][j + 1] + squared->at[i][j]));
    return 36 * most;
}

typedef enum { SLOPING, CONVEX, UNCLEAR } shape;

/* `refit` is set if the patch's error hides much of the shape. */
static shape classify(const iges_surface_proxy *patch, const iges_sextic *squared, double noise,
                      bool *refit)
{
    double lengths[] = {vec3_length(patch_side(patch, 0)), vec3_length(patch_side(patch, 1))};
    double far = sqrt(squared->at[0][0]) + lengths[0] + lengths[1], seconds[2];
    double whole_error = vec3_length(patch_error(patch)),
           rounding = far * (noise + rounding_noise(far));
    *refit = false;
    for (int axis = 0; axis < 2; axis++) {
        double error = vec3_length(patch->error[axis]), length = lengths[axis];
        /* A minimum on a slight crease counts as the patch's own. */
        double slope_error = 2 * far * (IGES_ERROR_SLOPE * error + 2 * IGES_CREASE_ANGLE * length) +
                             4 * whole_error * length + rounding;
        if (range_clears_zero(sextic_slopes(squared, axis, &seconds[axis]), slope_error))
            return SLOPING;
        double second_error = 2 * (far + length) * IGES_ERROR_SECOND * error;
        seconds[axis] -= second_error;
        *refit |= second_error > 0.1 * length * length;
    }
    return seconds[0] > 0 && seconds[1] > 0 &&
                   sqrt(seconds[0]) * sqrt(seconds[1]) > sextic_mixed(squared)
               ? CONVEX
               : UNCLEAR;
}

static void project_in_cell(patch_search *work, const iges_range cell[2], iges_cover cover,
                            iges_uv share)
{
    iges_surface_projection projection =
        iges_surface_descend(work->trimmed->surface, work->frame, cell, cell_uv(cell, share));
    /* In a tie with an edge, the edge knows better which side the point is on. */
    double rank = projection.distance;
    if (projection.on_border)
        rank += 2 * (work->frame->noise + rounding_noise(rank));
    if (rank < work->limit && cover_holds(work->trimmed, cover, projection.at)) {
        work->limit = rank;
        *work->best = projection;
    }
}

static void search(patch_search *work, const iges_surface_proxy *patch, iges_cover cover, int depth)
{
    iges_sextic squared;
    iges_uv share;
    bool refit;
    const iges_surface *surface = work->trimmed->surface;
    kernels_for(surface->context)->square_patch(patch, &squared);
    shape found = classify(patch, &squared, work->frame->noise, &refit);
    double reach = work->limit + vec3_length(patch_error(patch));
    if (found == SLOPING || least_coefficient(&squared, &share) > reach * reach)
        return;
    if (depth == 0)
        work->budget = (iges_budget){0};
    else
        cover = cell_cover(work->trimmed, patch->cell, cover);
    if (cover == IGES_COVER_NONE)
        return;
    if (found == CONVEX || depth == MAX_DEPTH ||
        !budget_allows(&work->budget, depth, NEAREST_WIDTH)) {
        project_in_cell(work, patch->cell, cover, share);
        return;
    }
    for (int i = 0; i < 2; i++) {
        iges_surface_proxy half, quarter;
        iges_surface_proxy_halve(surface, &work->frame->map, patch, 0, i ^ (share.u > 0.5), false,
                                 &half);
        for (int j = 0; j < 2; j++) {
            iges_surface_proxy_halve(surface, &work->frame->map, &half, 1, j ^ (share.v > 0.5),
                                     refit, &quarter);
            search(work, &quarter, cover, depth + 1);
        }
    }
}

bool iges_patch_nearest(const iges_trimmed_face *trimmed, const iges_surface_proxy *patch,
                        iges_cover cover, const iges_query_frame *frame, double *limit,
                        iges_surface_projection *best)
{
    patch_search work;
    work.trimmed = trimmed;
    work.frame = frame;
    work.limit = *limit;
    work.best = best;
    iges_surface_proxy seen;
    iges_surface_proxy_move(patch, &frame->map, &seen);
    search(&work, &seen, cover, 0);
    bool nearer = work.limit < *limit;
    *limit = work.limit;
    return nearer;
}
