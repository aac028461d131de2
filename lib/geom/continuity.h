/* What a curve or a surface does across a breakpoint: creases, corners and tears. */
#ifndef IGES_GEOM_CONTINUITY_H
#define IGES_GEOM_CONTINUITY_H

#include "geom/surface.h"

typedef struct iges_jump {
    double gap;   /* Between the points on the two sides, less what the step itself explains. */
    double angle; /* Between the normals or tangents, as a chord of the unit circle; NaN without. */
} iges_jump;

/* Compares the curve at `step` before the breakpoint with the curve on it. */
iges_jump iges_curve_jump(const iges_curve *curve, double breakpoint, double step);

enum { IGES_MAX_JUMP_PROBES = 5 };

/* The worst of `probes` points along the line, each compared `step` to either side of it. */
iges_jump iges_surface_jump(const iges_surface *surface, int axis, double breakpoint, double step,
                            iges_range along, size_t probes);

#endif
