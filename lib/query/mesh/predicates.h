/* Geometric predicates on a fixed grid: an exact orientation test, and the in-circle test. */
#ifndef IGES_MESH_PREDICATES_H
#define IGES_MESH_PREDICATES_H

#include "base/vector.h"

/*
 * The coordinates of a grid point are multiples of 2^-32, and at most IGES_GRID_REACH in size. The
 * difference of two such numbers fits a double exactly, and that makes orient2d() exact.
 */
#define IGES_GRID_REACH 0x1p20
#define IGES_GRID_STEP 0x1p-32

/* The nearest grid point to a point within half the reach. Adding the bias drops the finer bits. */
static inline iges_uv snap_to_grid(iges_uv at)
{
    const double bias = 1.5 * IGES_GRID_REACH;
    iges_uv biased = {at.u + bias, at.v + bias};
    return (iges_uv){biased.u - bias, biased.v - bias};
}

/* Exactly 1 if `c` is left of the line from `a` to `b`, -1 if it is right, and 0 if it is on it. */
static inline int orient2d(iges_uv a, iges_uv b, iges_uv c)
{
    iges_uv ab = uv_sub(b, a), ac = uv_sub(c, a);
    double left = ab.u * ac.v, right = ab.v * ac.u;
    if (left == right && left != 0) {
        /* Rounding keeps order, so only a tie needs the parts that were rounded away. */
        double product = left;
        left = fma(ab.u, ac.v, -product);
        right = fma(ab.v, ac.u, -product);
    }
    return (left > right) - (left < right);
}

/* A metric tensor: a step (u, v) has the squared length uu u^2 + 2 uv u v + vv v^2. */
typedef struct iges_metric {
    double uu, uv, vv;
} iges_metric;

static inline double metric_dot(iges_metric metric, iges_uv a, iges_uv b)
{
    return a.u * (metric.uu * b.u + metric.uv * b.v) + a.v * (metric.uv * b.u + metric.vv * b.v);
}

static inline iges_metric metric_add(iges_metric a, iges_metric b, double factor)
{
    return (iges_metric){a.uu + factor * b.uu, a.uv + factor * b.uv, a.vv + factor * b.vv};
}

/*
 * For the anticlockwise triangles (a, b, c) and (b, a, d): whether `d` is clearly inside the circle
 * of the first, as the metric sees circles. That is when the angles at `c` and `d` add up to more
 * than a half turn, so that the sine of their sum is negative (the swap test of Cline and Renka,
 * Rocky Mountain J. Math. 14, 1984). A doubtful case gives false, which costs only shape.
 */
static inline bool in_circle(iges_metric metric, iges_uv a, iges_uv b, iges_uv c, iges_uv d)
{
    const double margin = 1e-9;
    iges_uv ca = uv_sub(a, c), cb = uv_sub(b, c), da = uv_sub(a, d), db = uv_sub(b, d);
    double first = uv_cross(ca, cb) * metric_dot(metric, da, db);
    double second = uv_cross(db, da) * metric_dot(metric, ca, cb);
    return first + second < -margin * (fabs(first) + fabs(second));
}

#endif
