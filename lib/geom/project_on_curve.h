/* The point of a curve that is nearest to a given point. */
#ifndef IGES_GEOM_PROJECT_ON_CURVE_H
#define IGES_GEOM_PROJECT_ON_CURVE_H

#include "geom/query_frame.h"
#include "geom/trim.h"

typedef struct iges_curve_projection {
    double t, distance;
} iges_curve_projection;

/* Goes downhill from `t` to a point in `range` that is locally nearest to the frame's origin. */
iges_curve_projection iges_curve_descend(const iges_curve_adaptor *curve,
                                         const iges_query_frame *frame, iges_range range, double t);

/*
 * The nearest point on the part `within` of a trim that has samples. The distance is right to 2e-4
 * of itself. If it is more than `enough`, hairpins between the samples are searched as well.
 */
iges_curve_projection iges_project_on_trim(const iges_surface *surface, const iges_trim *trim,
                                           iges_range within, iges_vec3 point, double enough);

#endif
