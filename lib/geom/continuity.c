#include "geom/continuity.h"

iges_jump iges_curve_jump(const iges_curve *curve, double breakpoint, double step)
{
    iges_vec3 before[2], after[2];
    curve_eval(curve, breakpoint - step, 1, before);
    curve_eval(curve, breakpoint, 1, after);
    return (iges_jump){vec3_distance(before[0], after[0]) - 2 * step * vec3_length(before[1]),
                       vec3_distance(vec3_unit(before[1]), vec3_unit(after[1]))};
}

iges_jump iges_surface_jump(const iges_surface *surface, int axis, double breakpoint, double step,
                            iges_range along, size_t probes)
{
    double across[] = {breakpoint - step, breakpoint + step}, at[IGES_MAX_JUMP_PROBES];
    iges_vec3 grid[2 * IGES_MAX_JUMP_PROBES][IGES_DERIVATIVE_COUNT(1)];
    for (size_t i = 0; i < probes; i++) /* Off the middle, where symmetry may hide a crease. */
        at[i] = iges_lerp(along.min, along.max, ((double)i + 0.4) / (double)probes);
    if (axis == 0)
        iges_surface_grid(surface, across, 2, at, probes, 1, (iges_vec3 *)grid);
    else
        iges_surface_grid(surface, at, probes, across, 2, 1, (iges_vec3 *)grid);

    iges_jump worst = {0, NAN};
    for (size_t i = 0; i < probes; i++) {
        const iges_vec3 *a = grid[axis == 0 ? i : 2 * i],
                        *b = grid[axis == 0 ? probes + i : 2 * i + 1];
        double speed = vec3_length(a[IGES_SU + axis]) + vec3_length(b[IGES_SU + axis]);
        worst.gap = iges_max(vec3_distance(a[IGES_S], b[IGES_S]) - 4 * step * speed, worst.gap);
        worst.angle = fmax(vec3_distance(vec3_unit(vec3_cross(a[IGES_SU], a[IGES_SV])),
                                         vec3_unit(vec3_cross(b[IGES_SU], b[IGES_SV]))),
                           worst.angle);
    }
    return worst;
}
