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
    iges_uvw *points; /* Weights are positive, and 1 at both ends. */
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
    return (iges_uv){span->points[0].u, span->points[0].v};
}
static inline iges_uv span_end(const iges_span *span)
{
    return (iges_uv){span->points[span->degree].u, span->points[span->degree].v};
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

/* +1 if a monotone span passes upwards to the right of `at`, -1 if downwards, else 0. */
int iges_span_winding(const iges_span *span, iges_uv at);

/* The integral of (u - origin) dv: round a loop, the area on its left. Rough on a rational span. */
double iges_span_area(const iges_span *span, double origin);

/* Where u or v turns back, in order. `turns` has room for 4 * degree. */
size_t iges_span_turns(const iges_span *span, double *turns);

/* The following are false only when memory runs out. */
bool iges_span_line(iges_arena *arena, iges_uv start, iges_uv end, iges_span *span);

/* The part of a span from t = `from` to `to`. */
bool iges_span_part(iges_arena *arena, const iges_span *span, double from, double to,
                    iges_span *part);

/* Brings the end weights to 1, which keeps the shape and changes the pace along it. */
void iges_span_normalize(iges_span *span);

#endif
