/* Point inversion as in Piegl and Tiller, The NURBS Book, 6.1, with a line search. */
#include "geom/project_on_surface.h"

#include "base/inline.h"
#include "geom/surface_analysis.h"

enum { MAX_STEPS = 60, MAX_RETREATS = 24 };

/* The squared distance, halved, to second order: what Newton's method needs. */
typedef struct local_model {
    iges_surface_projection found;
    double slopes[2], seconds[2], mixed;
    double speeds[2];
} local_model;

/* With an analysis, parameters wrap, and second derivatives are left out (Gauss-Newton). */
IGES_INLINE local_model model_at(const iges_surface *surface, const iges_surface_analysis *analysis,
                                 const iges_query_frame *frame, iges_uv at)
{
    iges_vec3 raw[IGES_SVV + 1];
    if (analysis)
        iges_unrolled_eval(analysis, at, 1, raw);
    else
        surface_eval(surface, at, 2, raw);
    const iges_transform *map = analysis ? NULL : &frame->map;
    iges_vec3 offset = vec3_add(moved_vector(map, raw[IGES_S]), transform_column(&frame->map, 3));
    iges_vec3 su = moved_vector(map, raw[IGES_SU]), sv = moved_vector(map, raw[IGES_SV]);
    local_model model = {{at, {raw[IGES_S], raw[IGES_SU], raw[IGES_SV]}, vec3_length(offset)},
                         {vec3_dot(offset, su), vec3_dot(offset, sv)},
                         {vec3_length2(su), vec3_length2(sv)},
                         vec3_dot(su, sv),
                         {vec3_length(su), vec3_length(sv)}};
    if (map) {
        iges_vec3 pulled = transform_transposed(map, offset);
        model.seconds[0] += vec3_dot(pulled, raw[IGES_SUU]);
        model.seconds[1] += vec3_dot(pulled, raw[IGES_SVV]);
        model.mixed += vec3_dot(pulled, raw[IGES_SUV]);
    }
    return model;
}

static bool leaves(iges_range range, double at, double step)
{
    return step < 0 ? at <= range.min : step > 0 && at >= range.max;
}

/* Newton's step within the cell. Curvatures count by their size, so that it always goes down. */
static iges_uv newton_step(const local_model *model, const iges_range cell[2], iges_uv at,
                           double noise)
{
    double alone[2], seconds[2];
    bool held[2], level = true;
    for (int axis = 0; axis < 2; axis++) {
        double slope = model->slopes[axis], speed = model->speeds[axis];
        seconds[axis] = fabs(model->seconds[axis]) + DBL_EPSILON * speed * speed;
        held[axis] = !(seconds[axis] > 0) || leaves(cell[axis], uv_axis(at, axis), -slope);
        alone[axis] = held[axis] ? 0 : -slope / seconds[axis];
        level &= held[axis] || 16 * fabs(slope) <= noise * speed;
    }
    if (level)
        return (iges_uv){0, 0};
    if (held[0] || held[1])
        return (iges_uv){alone[0], alone[1]};
    double most = sqrt(seconds[0]) * sqrt(seconds[1]), coupling = model->mixed / most;
    if (fabs(coupling) > 1)
        coupling = 1 / coupling;
    double factor = 1 / (1 - coupling * coupling + 16 * DBL_EPSILON), mixed = coupling * most;
    iges_uv step = {(alone[0] - mixed / seconds[0] * alone[1]) * factor,
                    (alone[1] - mixed / seconds[1] * alone[0]) * factor};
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

/* Moves to `next`, or as far towards it as goes downhill. False if no step does. */
IGES_INLINE bool search_line(const iges_surface *surface, const iges_surface_analysis *analysis,
                             const iges_query_frame *frame, iges_uv next, double noise,
                             local_model *here)
{
    for (int i = 0; i <= MAX_RETREATS; i++, next = uv_lerp(here->found.at, next, 0.25)) {
        local_model there = model_at(surface, analysis, frame, next);
        if (there.found.distance <= here->found.distance + noise) {
            *here = there;
            return true;
        }
    }
    return false;
}

iges_surface_projection iges_surface_descend(const iges_surface *surface,
                                             const iges_query_frame *frame,
                                             const iges_range cell[2], iges_uv start)
{
    local_model here = model_at(surface, NULL, frame, start);
    double noise = frame->noise + rounding_noise(here.found.distance);
    for (int i = 0; i < MAX_STEPS; i++) {
        iges_uv at = here.found.at,
                next = step_within(cell, at, newton_step(&here, cell, at, noise));
        double length = fabs(next.u - at.u) * here.speeds[0] + fabs(next.v - at.v) * here.speeds[1];
        if (!(length > noise / 16) || !search_line(surface, NULL, frame, next, noise, &here))
            break;
    }
    double allowed = 4 * IGES_CREASE_ANGLE * here.found.distance + noise;
    here.found.on_border = fabs(here.slopes[0]) > allowed * here.speeds[0] ||
                           fabs(here.slopes[1]) > allowed * here.speeds[1];
    return here.found;
}

/* Where one step from `from` may end. */
static iges_range reachable(const iges_surface_analysis *analysis, int axis, double from)
{
    if (analysis->closed[axis])
        return range_widen((iges_range){from, from}, analysis->wrap[axis] / 6);
    /* An angle may go on past its range, but not so far as to find the surface's far side. */
    iges_range range = analysis->range[axis];
    const bool *pole = analysis->pole[axis];
    double spare = analysis->wrap[axis] > 0 ? (analysis->wrap[axis] - range_width(range)) / 2 : 0;
    return (iges_range){range.min - (pole[0] ? 0 : spare), range.max + (pole[1] ? 0 : spare)};
}

iges_surface_projection iges_invert_point_near(const iges_surface_analysis *analysis,
                                               iges_vec3 point, iges_uv guess, double settled)
{
    iges_query_frame frame = frame_of_point(point, 0);
    guess = (iges_uv){range_clamp(reachable(analysis, 0, guess.u), guess.u),
                      range_clamp(reachable(analysis, 1, guess.v), guess.v)};
    local_model here = model_at(NULL, analysis, &frame, guess);
    for (int i = 0; i < MAX_STEPS; i++) {
        iges_surface_projection *found = &here.found;
        iges_range cell[] = {reachable(analysis, 0, found->at.u),
                             reachable(analysis, 1, found->at.v)};
        iges_uv next = step_within(cell, found->at, newton_step(&here, cell, found->at, 0));
        iges_uv step = uv_sub(next, found->at);
        iges_vec3 move = surface_step(found->derivatives, step);
        bool held = next.u == cell[0].min || next.u == cell[0].max || next.v == cell[1].min ||
                    next.v == cell[1].max;
        if (vec3_length(move) <= settled && (!held || i > 2)) { /* The tangent plane is exact. */
            found->at = next;
            found->derivatives[IGES_S] = vec3_add(found->derivatives[IGES_S], move);
            found->distance = vec3_distance(point, found->derivatives[IGES_S]);
            break;
        }
        if (!vec3_is_finite(move) || !search_line(NULL, analysis, &frame, next, 0, &here))
            break;
    }
    return here.found;
}
