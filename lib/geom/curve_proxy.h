/* A cubic proxy for a smooth stretch of a curve, in space or on a surface. */
#ifndef IGES_GEOM_CURVE_PROXY_H
#define IGES_GEOM_CURVE_PROXY_H

#include "geom/cubic_fit.h"
#include "geom/project_on_curve.h"

typedef struct iges_curve_proxy {
    iges_curve_adaptor curve;
    iges_range range;
    iges_vec3 points[4];
    iges_vec3 error; /* A bound on each coordinate. */
} iges_curve_proxy;

/* The curve under `map`, over a range with no breakpoint inside it. */
iges_curve_proxy iges_curve_proxy_fit(iges_curve_adaptor curve, const iges_transform *map,
                                      iges_range range);
iges_curve_proxy iges_curve_proxy_move(const iges_curve_proxy *proxy, const iges_transform *map);

/* Holds the curve over the range. */
iges_box iges_curve_proxy_box(const iges_curve_proxy *proxy);

/* Of its control polygon. */
double iges_curve_proxy_length(const iges_curve_proxy *proxy);

enum { IGES_MAX_PROJECTIONS = 4 };

/* The locally nearest points, ends included, that are within `limit` of the frame's origin. */
size_t iges_curve_proxy_project(const iges_curve_proxy *proxy, const iges_query_frame *frame,
                                double limit, iges_curve_projection minima[IGES_MAX_PROJECTIONS]);

/* Where the frame's x is zero on a curve, given its values at the ends of the range. */
double iges_curve_zero(iges_curve_adaptor curve, const iges_query_frame *frame, iges_range range,
                       double first, double last);

/* More than a curve proxy can have, unless it lies in the plane to within rounding. */
enum { IGES_MAX_ZEROS = 16 };

/* Where the frame's x changes sign, in order. */
size_t iges_curve_proxy_zeros(const iges_curve_proxy *proxy, const iges_query_frame *frame,
                              double zeros[IGES_MAX_ZEROS]);

#endif
