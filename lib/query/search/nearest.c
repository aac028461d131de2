/*
 * The squared distance from a point to a bicubic patch is a polynomial of degree six in u and in v.
 * Its Bernstein coefficients show where it is too large to matter, where it has no minimum because
 * it only rises or falls, and where it is convex and so has just one, which Newton's method then
 * finds on the true surface. Elsewhere the patch is quartered.
 */
#include "query/search/nearest.h"

#include "query/search/tiling.h"

enum { MAX_STEPS = 60, MAX_RETREATS = 24, MAX_DEPTH = 6, NEAREST_WIDTH = 8 };

/* The squared distance, halved, to second order: what Newton's method needs. */
typedef struct local_model {
    iges_vec3 point;
    double distance;
    double slopes[2], bends[2], twist;
    double speeds[2];
} local_model;

static local_model model_at(const iges_surface *surface, const iges_view *view, iges_uv at)
{
    iges_vec3 raw[IGES_SVV + 1];
    surface_eval(surface, at, 2, raw);
    const iges_transform *map = &view->map;
    iges_vec3 offset = transform_point(map, raw[IGES_S]);
    iges_vec3 su = transform_vector(map, raw[IGES_SU]), sv = transform_vector(map, raw[IGES_SV]);
    iges_vec3 pulled = transform_transposed(map, offset);
    return (local_model){raw[IGES_S],
                         vec3_length(offset),
                         {vec3_dot(offset, su), vec3_dot(offset, sv)},
                         {vec3_length2(su) + vec3_dot(pulled, raw[IGES_SUU]),
                          vec3_length2(sv) + vec3_dot(pulled, raw[IGES_SVV])},
                         vec3_dot(su, sv) + vec3_dot(pulled, raw[IGES_SUV]),
                         {vec3_length(su), vec3_length(sv)}};
}

static bool leaves(iges_range range, double at, double step)
{
    return step < 0 ? at <= range.min : step > 0 && at >= range.max;
}

/* Newton's step within the cell. Curvatures count by their size, so that it always goes down. */
static iges_uv newton_step(const local_model *model, const iges_range cell[2], iges_uv at,
                           double noise)
{
    double alone[2], bends[2];
    bool held[2], level = true;
    for (int axis = 0; axis < 2; axis++) {
        double slope = model->slopes[axis], speed = model->speeds[axis];
        bends[axis] = fabs(model->bends[axis]) + DBL_EPSILON * speed * speed;
        held[axis] = !(bends[axis] > 0) || leaves(cell[axis], uv_axis(at, axis), -slope);
        alone[axis] = held[axis] ? 0 : -slope / bends[axis];
        level &= held[axis] || 16 * fabs(slope) <= noise * speed;
    }
    if (level)
        return (iges_uv){0, 0};
    if (held[0] || held[1])
        return (iges_uv){alone[0], alone[1]};
    double most = sqrt(bends[0]) * sqrt(bends[1]), coupling = model->twist / most;
    if (fabs(coupling) > 1)
        coupling = 1 / coupling;
    double factor = 1 / (1 - coupling * coupling + 16 * DBL_EPSILON), twist = coupling * most;
    iges_uv step = {(alone[0] - twist / bends[0] * alone[1]) * factor,
                    (alone[1] - twist / bends[1] * alone[0]) * factor};
    if (leaves(cell[0], at.u, step.u))
        return (iges_uv){0, alone[1]};
    return leaves(cell[1], at.v, step.v) ? (iges_uv){alone[0], 0} : step;
}

/* As much of a step as stays in the cell, ending exactly on its border if it gets there. */
static iges_uv step_within(const iges_range cell[2], iges_uv at, iges_uv step)
{
    double shares[2], borders[2];
    for (int axis = 0; axis < 2; axis++) {
        double along = uv_axis(step, axis);
        borders[axis] = along < 0 ? cell[axis].min : cell[axis].max;
        shares[axis] = along == 0 ? INFINITY : (borders[axis] - uv_axis(at, axis)) / along;
    }
    int first = shares[1] < shares[0];
    iges_uv next = uv_add(at, uv_scale(step, iges_min(shares[first], 1)));
    next = (iges_uv){range_clamp(cell[0], next.u), range_clamp(cell[1], next.v)};
    return shares[first] <= 1 ? uv_with(next, first, borders[first]) : next;
}

static bool is_cornered(const local_model *model, double noise)
{
    double allowed = 4 * IGES_CREASE_ANGLE * model->distance + noise;
    return fabs(model->slopes[0]) > allowed * model->speeds[0] ||
           fabs(model->slopes[1]) > allowed * model->speeds[1];
}

iges_landing iges_surface_descend(const iges_surface *surface, const iges_view *view,
                                  const iges_range cell[2], iges_uv start)
{
    iges_uv at = start;
    local_model here = model_at(surface, view, at);
    double noise = view->noise + rounding_noise(here.distance);
    for (int i = 0; i < MAX_STEPS; i++) {
        iges_uv next = step_within(cell, at, newton_step(&here, cell, at, noise));
        if (!(fabs(next.u - at.u) * here.speeds[0] + fabs(next.v - at.v) * here.speeds[1] >
              noise / 16))
            break;
        local_model there = model_at(surface, view, next);
        for (int j = 0; j < MAX_RETREATS && !(there.distance <= here.distance + noise); j++) {
            next = uv_lerp(at, next, 0.25);
            there = model_at(surface, view, next);
        }
        if (!(there.distance <= here.distance + noise))
            break;
        at = next;
        here = there;
    }
    return (iges_landing){at, here.point, here.distance, is_cornered(&here, noise)};
}

typedef struct patch_search {
    const iges_trimmed_face *trimmed;
    const iges_view *view;
    double limit;
    iges_landing *best;
    iges_budget budget;
} patch_search;

typedef struct sextic {
    double at[7][7];
} sextic;

/* With their binomial factors worked in, Bernstein polynomials multiply as power series do. */
static void square(const iges_patch *patch, sextic *restrict squared)
{
    static const double CUBIC[] = {1, 3, 3, 1};
    static const double SEXTIC[] = {1, 1.0 / 6, 1.0 / 15, 1.0 / 20, 1.0 / 15, 1.0 / 6, 1};
    iges_vec3 scaled[4][4];
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            scaled[i][j] = vec3_scale(patch_control(patch, i, j), CUBIC[i] * CUBIC[j]);
    *squared = (sextic){0};
    for (int i = 0; i < 4; i++) {
        for (int k = i; k < 4; k++) {
            double row[7] = {0}, factor = (k == i ? 1 : 2) * SEXTIC[i + k];
            for (int j = 0; j < 4; j++)
                for (int l = 0; l < 4; l++)
                    row[j + l] += vec3_dot(scaled[i][j], scaled[k][l]);
            for (int j = 0; j < 7; j++)
                squared->at[i + k][j] += factor * SEXTIC[j] * row[j];
        }
    }
}

/* The least coefficient, and the share of the cell that it stands for. */
static double least_coefficient(const sextic *squared, iges_uv *share)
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
static iges_range sextic_slopes(const sextic *squared, int axis, double *least_bend)
{
    iges_range steps = range_empty();
    double least = INFINITY;
    for (int j = 0; j < 7; j++) {
        iges_range own = range_empty();
        double last = -INFINITY, bend = INFINITY;
        for (int i = 0; i < 6; i++) {
            double step = axis == 0 ? squared->at[i + 1][j] - squared->at[i][j]
                                    : squared->at[j][i + 1] - squared->at[j][i];
            own = range_add(own, step);
            bend = iges_min(bend, step - last);
            last = step;
        }
        steps = (iges_range){iges_min(steps.min, own.min), iges_max(steps.max, own.max)};
        least = iges_min(least, bend);
    }
    *least_bend = 30 * least;
    return (iges_range){6 * steps.min, 6 * steps.max};
}

static double sextic_twist(const sextic *squared)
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
static shape classify(const iges_patch *patch, const sextic *squared, double noise, bool *refit)
{
    double lengths[] = {vec3_length(patch_side(patch, 0)), vec3_length(patch_side(patch, 1))};
    double far = sqrt(squared->at[0][0]) + lengths[0] + lengths[1], bends[2];
    double whole_error = vec3_length(patch_error(patch)),
           rounding = far * (noise + rounding_noise(far));
    *refit = false;
    for (int axis = 0; axis < 2; axis++) {
        double error = vec3_length(patch->error[axis]), length = lengths[axis];
        /* A minimum on a slight crease counts as the patch's own. */
        double slope_doubt = 2 * far * (IGES_ERROR_SLOPE * error + 2 * IGES_CREASE_ANGLE * length) +
                             4 * whole_error * length + rounding;
        if (range_clears_zero(sextic_slopes(squared, axis, &bends[axis]), slope_doubt))
            return SLOPING;
        double bend_doubt = 2 * (far + length) * IGES_ERROR_BEND * error;
        bends[axis] -= bend_doubt;
        *refit |= bend_doubt > 0.1 * length * length;
    }
    return bends[0] > 0 && bends[1] > 0 && sqrt(bends[0]) * sqrt(bends[1]) > sextic_twist(squared)
               ? CONVEX
               : UNCLEAR;
}

static void land(patch_search *work, const iges_range cell[2], iges_cover cover, iges_uv share)
{
    iges_landing landing =
        iges_surface_descend(work->trimmed->surface, work->view, cell, cell_place(cell, share));
    /* In a tie with an edge, the edge knows better which side the point is on. */
    double rank = landing.distance;
    if (landing.cornered)
        rank += 2 * (work->view->noise + rounding_noise(rank));
    if (rank < work->limit && cover_holds(work->trimmed, cover, landing.at)) {
        work->limit = rank;
        *work->best = landing;
    }
}

static void search(patch_search *work, const iges_patch *patch, iges_cover cover, int depth)
{
    sextic squared;
    iges_uv share;
    bool refit;
    square(patch, &squared);
    double reach = work->limit + vec3_length(patch_error(patch));
    if (least_coefficient(&squared, &share) > reach * reach)
        return;
    shape found = classify(patch, &squared, work->view->noise, &refit);
    if (found == SLOPING)
        return;
    if (depth == 0)
        work->budget = (iges_budget){0};
    else
        cover = cell_cover(work->trimmed, patch->cell, cover);
    if (cover == IGES_COVER_NONE)
        return;
    if (found == CONVEX || depth == MAX_DEPTH ||
        !budget_allows(&work->budget, depth, NEAREST_WIDTH)) {
        land(work, patch->cell, cover, share);
        return;
    }
    const iges_surface *surface = work->trimmed->surface;
    for (int i = 0; i < 2; i++) {
        iges_patch half, quarter;
        iges_patch_halve(surface, &work->view->map, patch, 0, i ^ (share.u > 0.5), false, &half);
        for (int j = 0; j < 2; j++) {
            iges_patch_halve(surface, &work->view->map, &half, 1, j ^ (share.v > 0.5), refit,
                             &quarter);
            search(work, &quarter, cover, depth + 1);
        }
    }
}

bool iges_patch_nearest(const iges_trimmed_face *trimmed, const iges_patch *patch, iges_cover cover,
                        const iges_view *view, double *limit, iges_landing *best)
{
    patch_search work;
    work.trimmed = trimmed;
    work.view = view;
    work.limit = *limit;
    work.best = best;
    iges_patch seen;
    iges_patch_move(patch, &view->map, &seen);
    search(&work, &seen, cover, 0);
    bool nearer = work.limit < *limit;
    *limit = work.limit;
    return nearer;
}
