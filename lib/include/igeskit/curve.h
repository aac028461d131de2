/* Points, derivatives and frames on curves. */
#ifndef IGESKIT_CURVE_H
#define IGESKIT_CURVE_H

#include <igeskit/model.h>

IGES_BEGIN_DECLS

/** The highest order of derivative that can be asked for. */
#define IGES_MAX_ORDER 32

/** A curve C(t), in the standard's own parameter. */
typedef struct iges_curve iges_curve;

/**
 * The curve that an entity defines, under its own matrices. It is built on first use, and borrowed
 * until the model is changed or freed.
 *
 * @return IGES_ERR_NOT_FOUND, IGES_ERR_KIND, IGES_ERR_BROKEN, IGES_ERR_LIMIT or IGES_ERR_MEMORY.
 */
IGES_API iges_status iges_model_get_curve(const iges_model *model, iges_de de,
                                          const iges_curve **curve, iges_error *error);

IGES_API iges_range iges_curve_get_range(const iges_curve *curve);

/** One point. Fails with IGES_ERR_DOMAIN, as iges_curve_eval() does. */
IGES_API iges_status iges_curve_point(const iges_curve *curve, double t, iges_vec3 *point,
                                      iges_error *error);

/** The Frenet frame. What is undefined, such as the normal of a straight line, is NaN. */
typedef struct iges_curve_frame {
    iges_vec3 tangent, normal, binormal;
    double curvature, torsion;
} iges_curve_frame;

/** What to compute, and your arrays for it, in the order of the parameters. NULL skips an array. */
typedef struct iges_curve_request {
    size_t size;
    int order;              /**< Of the highest derivative; 0 for points alone. */
    int threads;            /**< Default: the model's. */
    iges_vec3 *derivatives; /**< order + 1 for each parameter: C, Ct, Ctt and so on. */
    iges_curve_frame *frames;
} iges_curve_request;

/**
 * Evaluate at `count` parameters. On a knot or other breakpoint the piece to the right counts; at
 * the end of the range, the one to the left. Does not allocate for each point.
 *
 * @return IGES_ERR_DOMAIN if a parameter is NaN, or outside the range by more than rounding.
 */
IGES_API iges_status iges_curve_eval(const iges_curve *curve, const double *t, size_t count,
                                     const iges_curve_request *request, iges_error *error);

/** Step `index` of `count` even steps over a finite range: exact at both ends; the middle of 1. */
IGES_API double iges_range_step(iges_range range, size_t index, size_t count);

IGES_END_DECLS

#endif
