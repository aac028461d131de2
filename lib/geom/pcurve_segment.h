/* A rational Bezier arc in a surface's parameters: what every trimming loop is made of. */
#ifndef IGES_GEOM_PCURVE_SEGMENT_H
#define IGES_GEOM_PCURVE_SEGMENT_H

#include "geom/curve.h"

/* A point times its weight, and the weight. */
typedef struct iges_uvw {
    double u, v, w;
} iges_uvw;

typedef struct iges_pcurve_segment {
    int degree;
    iges_uvw *points; /* Weights are positive, and 1 at both ends. */
} iges_pcurve_segment;

/* The point at t in [0, 1] and its derivatives, up to an order of 2. */
void iges_pcurve_eval(const iges_pcurve_segment *segment, double t, int order, iges_uv *out);

static inline iges_uv pcurve_control(const iges_pcurve_segment *segment, int index)
{
    iges_uvw point = segment->points[index];
    return (iges_uv){point.u / point.w, point.v / point.w};
}

static inline iges_uv pcurve_start(const iges_pcurve_segment *segment)
{
    return (iges_uv){segment->points[0].u, segment->points[0].v};
}
static inline iges_uv pcurve_end(const iges_pcurve_segment *segment)
{
    return (iges_uv){segment->points[segment->degree].u, segment->points[segment->degree].v};
}

static inline iges_uv pcurve_point(const iges_pcurve_segment *segment, double t)
{
    iges_uv at;
    iges_pcurve_eval(segment, t, 0, &at);
    return at;
}

/* The t at which a monotone segment reaches `value` along an axis, or else the nearer end. */
double iges_pcurve_solve(const iges_pcurve_segment *segment, int axis, double value);

/*
 * +1 if a segment's control points all pass to the left of a rectangle, as seen along its chord, -1
 * if to the right, and else 0. That mostly spares solving for a point on it.
 */
int iges_pcurve_side(const iges_pcurve_segment *segment, iges_range u, iges_range v);

/* +1 if a monotone segment passes upwards to the right of `at`, -1 if downwards, else 0. */
int iges_pcurve_winding(const iges_pcurve_segment *segment, iges_uv at);

/* The integral of (u - origin) dv: round a loop, the area on its left. Rough if rational. */
double iges_pcurve_area(const iges_pcurve_segment *segment, double origin);

/* Where u or v turns back, in order. `turns` has room for 4 * degree. */
size_t iges_pcurve_turns(const iges_pcurve_segment *segment, double *turns);

/* The following are false only when memory runs out. */
bool iges_pcurve_line(iges_arena *arena, iges_uv start, iges_uv end, iges_pcurve_segment *segment);

/* The part of a segment from t = `from` to `to`. */
bool iges_pcurve_part(iges_arena *arena, const iges_pcurve_segment *segment, double from, double to,
                      iges_pcurve_segment *part);

/* Brings the end weights to 1, which keeps the shape and changes the speed along it. */
void iges_pcurve_normalize(iges_pcurve_segment *segment);

#endif
