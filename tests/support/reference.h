/* B-splines from their textbook definition, in extended precision: slow, and independent of ours.
 */
#ifndef IGES_SUPPORT_REFERENCE_H
#define IGES_SUPPORT_REFERENCE_H

#include "geom/spline.h"

#define REFERENCE_MAX_ORDER 8

/* The derivatives of the surface that a plan describes, leaving out its map. */
void reference_surface(const iges_spline_plan *plan, iges_uv at, int order, long double (*out)[3]);

/* The distance from one of them. */
double reference_distance(const long double exact[3], iges_vec3 found);

#endif
