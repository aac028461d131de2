/* A curve at a distance from a plane curve, which may vary along it. */
#ifndef IGES_GEOM_OFFSET_H
#define IGES_GEOM_OFFSET_H

#include "geom/curve.h"

/* base(t) + f(s) (normal x the unit tangent), where f is one coordinate of the curve `law`. */
typedef struct iges_offset_plan {
    const iges_curve *base;
    iges_range range; /* Finite, and not empty. */
    iges_vec3 normal; /* Of unit length. */
    const iges_curve *law;
    int axis;
    bool by_length; /* s is the arc length from the start of the range, rather than t itself. */
} iges_offset_plan;

iges_status iges_offset_curve_create(iges_arena *arena, const iges_offset_plan *plan,
                                     iges_curve **curve, iges_error *error);

#endif
