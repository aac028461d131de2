/* Planes, cylinders, spheres, cones and tori, and finding the one that a face lies on. */
#ifndef IGES_QUERY_RECOGNIZE_ANALYTIC_H
#define IGES_QUERY_RECOGNIZE_ANALYTIC_H

#include "topology/trimmed_face.h"
#include <igeskit/recognize.h>

/* Its own normal is a plane's axis, and otherwise points away from the axis, centre or tube. */
typedef struct iges_analytic {
    iges_shape_kind kind;
    iges_vec3 origin, axis;
    double radius; /* Of a cone, at `origin`. Negative on the inner sheet of a spindle torus. */
    double minor_radius, angle;
    double deviation;
    bool opposed; /* The face's Su x Sv is against its own normal. */
} iges_analytic;

/* Signed, along the shape's own normal, which is also given. */
double iges_analytic_distance(const iges_analytic *shape, iges_vec3 point, iges_vec3 *normal);

static inline double analytic_height(const iges_analytic *shape, iges_vec3 point)
{
    return vec3_dot(vec3_sub(point, shape->origin), shape->axis);
}

/* The way from the axis to the point. */
static inline iges_vec3 analytic_radial(const iges_analytic *shape, iges_vec3 point)
{
    return vec3_reject(vec3_sub(point, shape->origin), shape->axis);
}

enum { IGES_MAX_FIT_SAMPLES = 64 };

/* Points of a face, from their mean and in units of the face's size, with their unit normals. */
typedef struct iges_fit_samples {
    size_t count;
    iges_vec3 points[IGES_MAX_FIT_SAMPLES], normals[IGES_MAX_FIT_SAMPLES];
} iges_fit_samples;

/* False if no shape of this kind is within `tolerance` of the samples and has their normals. */
bool iges_fit_analytic(const iges_fit_samples *samples, iges_shape_kind kind, double tolerance,
                       iges_analytic *shape);

/* Over all of the face within `extent`. It stops once it has found more than `enough`. */
double iges_analytic_deviation(const iges_analytic *shape, const iges_trimmed_face *face,
                               const iges_range extent[2], double enough);

/* The default tolerance for a face of a part that has this box. */
double iges_recognition_tolerance(const iges_trimmed_face *face, iges_box part_box);

/* The simplest shape that is within `tolerance` of the face. Never allocates. */
iges_analytic iges_recognize_face(const iges_trimmed_face *face, double tolerance);

#endif
