/* Points, derivatives, normals and curvatures on surfaces. */
#ifndef IGESKIT_SURFACE_H
#define IGESKIT_SURFACE_H

#include <igeskit/curve.h>

IGES_BEGIN_DECLS

/** A surface S(u, v), in the standard's own parameters. */
typedef struct iges_surface iges_surface;

/** The whole surface that an entity defines. Otherwise as iges_model_get_curve(). */
IGES_API iges_status iges_model_get_surface(const iges_model *model, iges_de de,
                                            const iges_surface **surface, iges_error *error);

IGES_API iges_range iges_surface_get_u_range(const iges_surface *surface);
IGES_API iges_range iges_surface_get_v_range(const iges_surface *surface);

/** One point. Fails with IGES_ERR_DOMAIN, as iges_surface_eval() does. */
IGES_API iges_status iges_surface_point(const iges_surface *surface, double u, double v,
                                        iges_vec3 *point, iges_error *error);

/** Derivatives come as S, Su, Sv, Suu, Suv, Svv, Suuu and so on: this many up to `order`. */
#define IGES_DERIVATIVE_COUNT(order) ((size_t)((order) + 1) * (size_t)((order) + 2) / 2)

/** Where the derivative taken i times in u and j times in v stands among them. */
#define IGES_DERIVATIVE_INDEX(i, j) (IGES_DERIVATIVE_COUNT((i) + (j)-1) + (size_t)(j))

/** Su and Sv at unit length. */
typedef struct iges_tangents {
    iges_vec3 u, v;
} iges_tangents;

/** The first fundamental form (E, F, G) and the second (L, M, N). */
typedef struct iges_forms {
    double E, F, G, L, M, N;
} iges_forms;

/** Positive where the surface bends towards its normal. */
typedef struct iges_curvature {
    double gaussian, mean;
    double k1, k2;    /**< The principal curvatures; k1 >= k2. */
    iges_vec3 d1, d2; /**< Their unit directions; any two at right angles where k1 = k2. */
} iges_curvature;

/**
 * What to compute, and your arrays for it, in the order of the points. NULL skips an array. At a
 * pole the values are limits; what has no limit is NaN.
 */
typedef struct iges_surface_request {
    size_t size;
    int order;              /**< Of the highest derivative; 0 for points alone. */
    int threads;            /**< Default: the model's. */
    iges_vec3 *derivatives; /**< IGES_DERIVATIVE_COUNT(order) for each point. */
    iges_vec3 *normals;     /**< The unit Su x Sv; on the face of a solid, flipped outwards. */
    iges_tangents *tangents;
    iges_forms *forms;
    iges_curvature *curvatures;
} iges_surface_request;

/** Evaluate at `count` scattered parameter values. Otherwise as iges_curve_eval(). */
IGES_API iges_status iges_surface_eval(const iges_surface *surface, const iges_uv *at, size_t count,
                                       const iges_surface_request *request, iges_error *error);

/** Evaluate at every (u[i], v[j]), which is result i * v_count + j. Faster for each point. */
IGES_API iges_status iges_surface_eval_grid(const iges_surface *surface, const double *u,
                                            size_t u_count, const double *v, size_t v_count,
                                            const iges_surface_request *request, iges_error *error);

IGES_END_DECLS

#endif
