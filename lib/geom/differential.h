/* Differential geometry, for every kind of curve and surface. */
#ifndef IGES_GEOM_DIFFERENTIAL_H
#define IGES_GEOM_DIFFERENTIAL_H

#include "geom/surface.h"

/* The order of derivatives that a frame needs. */
#define IGES_FRAME_ORDER 3

iges_curve_frame iges_curve_frame_at(const iges_curve *curve, double t,
                                     const iges_vec3 *derivatives);

/* From the derivatives at `at`: up to the first for tangents, else the second. */
iges_tangents iges_surface_tangents(const iges_surface *surface, iges_uv at,
                                    const iges_vec3 *derivatives);
iges_forms iges_surface_forms(const iges_surface *surface, iges_uv at,
                              const iges_vec3 *derivatives);

/* The same for `count` points, with `size` vectors of derivatives each. */
void iges_surface_curvatures(const iges_surface *surface, const iges_uv *at,
                             const iges_vec3 *derivatives, size_t size, size_t count,
                             iges_curvature *out);

/* The second form in an orthonormal frame: the matrix [a b; b c] over e1 and e2. */
typedef struct iges_bending {
    double a, b, c;
    iges_vec3 e1, e2;
} iges_bending;

/* What holds on the way into a singular point, without `flipped`. NaN where there is no limit. */
typedef struct iges_limit {
    iges_vec3 normal;
    iges_tangents tangents;
    int collapsed; /* The axis whose tangent vanishes the more. */
    iges_bending bending;
} iges_limit;

/* Where the area of Su x Sv is less than this share of their squares, a pole may be near. */
#define IGES_THIN_SHARE 1e-5

/* A quick test, from the first derivatives, that is false at nearly every regular point. */
static inline bool surface_may_be_singular(const iges_surface *surface, iges_uv at,
                                           const iges_vec3 *derivatives)
{
    double u = domain_reach(&surface->domain[0], at.u), v = domain_reach(&surface->domain[1], at.v);
    iges_vec3 su = derivatives[IGES_SU], sv = derivatives[IGES_SV];
    double thin = IGES_THIN_SHARE * (vec3_length2(su) * u * u + vec3_length2(sv) * v * v);
    return !(vec3_length2(vec3_cross(su, sv)) * (u * v) * (u * v) > thin * thin);
}

/* False if the point is regular after all. The bending is only found if it is `wanted`. */
bool iges_surface_limit(const iges_surface *surface, iges_uv at, bool bending_wanted,
                        iges_limit *limit);

/* The frame where C' vanishes; false if it does not. */
bool iges_curve_limit(const iges_curve *curve, double t, iges_curve_frame *frame);

#endif
