/* A polyline along a smooth piece of any curve. */
#ifndef IGES_GEOM_FLATTEN_H
#define IGES_GEOM_FLATTEN_H

#include "geom/curve_adaptor.h"

typedef struct iges_flattener {
    iges_vec3 (*point)(void *user, double t);
    bool (*add)(void *user, iges_curve_sample sample); /* False stops the work. */
    void *user;
    double tolerance; /* A chord may sag by this much at the points that are tried, */
    double relative;  /* and by this fraction of its length more. */
    int max_depth;
    bool rough; /* Divides in thirds and keeps all that it tries, for the fewest evaluations. */
} iges_flattener;

/*
 * Adds the samples after `from`, up to `to`, by recursive subdivision (de Figueiredo, "Adaptive
 * sampling of parametric curves", Graphics Gems V). `middle` may be NULL; it saves an evaluation.
 */
bool iges_flatten(const iges_flattener *flattener, iges_curve_sample from,
                  const iges_curve_sample *middle, iges_curve_sample to);

#endif
