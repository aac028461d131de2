/* What the public calls on curves and on surfaces share. */
#ifndef IGES_GEOM_REQUEST_H
#define IGES_GEOM_REQUEST_H

#include "base/parallel.h"
#include "geom/curve.h"

iges_status iges_request_check(int order, int threads, iges_error *error);

/*
 * Checks `count` values, `stride` doubles apart, of the parameter called `name`. One that is
 * outside by rounding passes, and must be clamped.
 */
iges_status iges_request_check_range(iges_place place, const char *name, iges_range range,
                                     const double *values, size_t count, size_t stride,
                                     iges_error *error);

/* Runs `count` items of about `cost` nanoseconds each, on threads if that pays. */
iges_status iges_request_run(const iges_context *context, iges_task_fn *task, void *user,
                             size_t count, double cost, int threads, iges_error *error);

#endif
