/* Rational B-spline curves and surfaces. */
#ifndef IGES_GEOM_SPLINE_H
#define IGES_GEOM_SPLINE_H

#include "geom/surface.h"

/* One direction of a B-spline. Span s runs from values[s] to values[s + 1]. */
typedef struct iges_knots {
    const double *values; /* count + degree + 1. */
    size_t count;         /* Of control points. */
    int degree;
    size_t first_span, last_span; /* The outermost ones that are not empty. */
    double end;                   /* Of the range, where the span to the left counts: */
    size_t end_span;
} iges_knots;

/* A span that is not empty: the one that holds t, or else the nearest. */
static inline size_t knots_find_span(const iges_knots *knots, double t)
{
    size_t span = knots->first_span;
    if (span == knots->last_span)
        return span;
    for (size_t left = knots->last_span - span + 1; left > 1; left -= left / 2)
        span = knots->values[span + left / 2] <= t ? span + left / 2 : span;
    return t == knots->end ? knots->end_span : span;
}

typedef struct iges_net {
    const iges_vec4 *points; /* Not times their weights. u runs fastest. */
    iges_vec4 shift; /* Added to each. Kept apart, so that a far placement costs no digits. */
    bool rational;   /* Otherwise every weight is 1. */
} iges_net;

/* A control point in its place, times its weight. */
static inline iges_vec4 net_weighted_point(const iges_net *net, size_t index)
{
    iges_vec4 point = net->points[index];
    return vec4_weighted(vec3_add(vec4_xyz(point), vec4_xyz(net->shift)), point.w);
}

typedef struct iges_spline_curve {
    iges_curve curve;
    iges_knots knots;
    iges_net net;
} iges_spline_curve;

typedef struct iges_spline_surface {
    iges_surface surface;
    iges_knots knots[2];
    iges_net net;
} iges_spline_surface;

/* NULL if it is of another kind. */
const iges_spline_curve *iges_curve_as_spline(const iges_curve *curve);
const iges_spline_surface *iges_surface_as_spline(const iges_surface *surface);

/* What the constructors copy. A curve uses index 0. */
typedef struct iges_spline_plan {
    int degree[2]; /* Up to IGES_MAX_DEGREE. */
    size_t count[2];
    const double *knots[2];
    iges_range range[2];       /* Not empty. */
    const double *points;      /* x, y, z each. */
    const double *weights;     /* Positive, or NULL. */
    const iges_transform *map; /* Moves the points; may be NULL. */
} iges_spline_plan;

iges_curve *iges_spline_curve_new(iges_arena *arena, const iges_spline_plan *plan);
iges_surface *iges_spline_surface_new(iges_arena *arena, const iges_spline_plan *plan);

/* For the class of a spline curve, which the kernels hold. */
iges_status iges_spline_to_beziers(const iges_curve *curve, iges_arena *arena,
                                   iges_bezier_list *list, iges_error *error);

#endif
