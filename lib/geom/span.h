/* A rational Bezier arc in a surface's parameters: what every trimming loop is made of. */
#ifndef IGES_GEOM_SPAN_H
#define IGES_GEOM_SPAN_H

#include "geom/curve.h"

/* A place times its weight, and the weight. */
typedef struct iges_uvw {
    double u, v, w;
} iges_uvw;

typedef struct iges_span {
    int degree;
    const iges_uvw *points; /* Weights are positive. */
} iges_span;

/* The place at t in [0, 1] and its derivatives, up to an order of 2. */
void iges_span_eval(const iges_span *span, double t, int order, iges_uv *out);

static inline iges_uv span_control(const iges_span *span, int index)
{
    iges_uvw point = span->points[index];
    return (iges_uv){point.u / point.w, point.v / point.w};
}

static inline iges_uv span_start(const iges_span *span)
{
    return span_control(span, 0);
}
static inline iges_uv span_end(const iges_span *span)
{
    return span_control(span, span->degree);
}

static inline iges_uv span_point(const iges_span *span, double t)
{
    iges_uv at;
    iges_span_eval(span, t, 0, &at);
    return at;
}

/* The t at which a monotone span reaches `value` in u (axis 0) or v; the nearer end if it never
 * does. */
double iges_span_solve(const iges_span *span, int axis, double value);

#endif
