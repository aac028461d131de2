/* Any curve, surface or trim as a NURBS, in an arena. */
#ifndef IGES_GEOM_NURBS_H
#define IGES_GEOM_NURBS_H

#include "geom/spline.h"
#include "geom/trim.h"
#include <igeskit/nurbs.h>

/* The default tolerance, as a share of the size of what is converted. */
#define IGES_NURBS_TOLERANCE 1e-7

/* Over `range` the old parameter runs evenly through `angle`, and the new one is a quadratic's. */
typedef struct iges_conic_span {
    iges_range range;
    double angle; /* In radians, up to a right angle; 0 where the two parameters are the same. */
} iges_conic_span;

/* What every iges_nurbs is the first member of. */
typedef struct iges_nurbs_form {
    iges_nurbs shown;
    const iges_conic_span *spans[2]; /* In order; only those with an angle. */
    size_t span_count[2];
    iges_arena arena; /* Of one that a caller owns. */
} iges_nurbs_form;

/* From a share of the span in the old parameter to that in the new, and back. */
static inline double conic_new_share(double angle, double share)
{
    return angle == 0 ? share : 0.5 + tan(angle * (share - 0.5) / 2) / (2 * tan(angle / 4));
}

static inline double conic_old_share(double angle, double share)
{
    return angle == 0 ? share : 0.5 + 2 * atan((2 * share - 1) * tan(angle / 4)) / angle;
}

/*
 * As the public calls, with a `tolerance` of 0 for the default. They ask only for points and for
 * the domain, so they take any class of curve or surface.
 */
iges_status iges_fit_curve_nurbs(iges_arena *arena, const iges_curve *curve, iges_range range,
                                 double tolerance, iges_nurbs **nurbs, iges_error *error);
iges_status iges_fit_surface_nurbs(iges_arena *arena, const iges_surface *surface,
                                   const iges_range ranges[2], double tolerance, iges_nurbs **nurbs,
                                   iges_error *error);

/* A trim of `surface` in the parameters of its NURBS. The tolerance is in space, and above 0. */
iges_status iges_fit_trim_nurbs(iges_arena *arena, const iges_surface *surface,
                                const iges_trim *trim, const iges_nurbs *surface_nurbs,
                                double tolerance, iges_nurbs **pcurve, iges_error *error);

/* Fails with IGES_ERR_ARGUMENT. `given` may be NULL. */
iges_status iges_read_nurbs_options(const iges_nurbs_options *given, iges_nurbs_options *options,
                                    iges_error *error);

/* For making a curve or a surface of it, to evaluate. */
static inline iges_spline_plan nurbs_plan(const iges_nurbs *nurbs)
{
    return (iges_spline_plan){
        {nurbs->degree[0], nurbs->degree[1]}, {nurbs->count[0], nurbs->count[1]},
        {nurbs->knots[0], nurbs->knots[1]},   {nurbs->range[0], nurbs->range[1]},
        (const double *)nurbs->points,        nurbs->rational ? nurbs->weights : NULL};
}

#endif
