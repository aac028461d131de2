/* Frames, normals, fundamental forms and curvatures at regular points. */
#include "geom/differential.h"

#include "geom/kernels/kernels.h"

#include <float.h>

/* A curve that bends less than this, for its parameter, is straight but for rounding. */
#define STRAIGHT_SHARE (64 * DBL_EPSILON)

/* Adding 0 turns -0 into 0. */
static iges_vec3 tidy(iges_vec3 a)
{
    return vec3_add(a, vec3(0, 0, 0));
}

iges_curve_frame iges_curve_frame_at(const iges_curve *curve, double t,
                                     const iges_vec3 *derivatives)
{
    const iges_vec3 none = {NAN, NAN, NAN};
    iges_curve_frame frame = {none, none, none, NAN, NAN};
    double reach = domain_reach(&curve->domain, t), speed = vec3_length(derivatives[1]);
    double second = vec3_length(derivatives[2]);
    bool slow = speed <= IGES_THIN_SHARE * reach * (second + reach * vec3_length(derivatives[3]));
    if (slow && iges_curve_limit(curve, t, &frame))
        return frame;

    frame.tangent = tidy(vec3_unit(derivatives[1]));
    iges_vec3 cross = vec3_cross(derivatives[1], derivatives[2]);
    double area = vec3_length(cross);
    if (area <= STRAIGHT_SHARE * speed * (second + speed / reach)) {
        frame.curvature = 0;
        return frame;
    }
    frame.binormal = tidy(vec3_unit(cross));
    frame.normal = tidy(vec3_cross(frame.binormal, frame.tangent));
    frame.curvature = area / (speed * speed * speed);
    frame.torsion = vec3_dot(frame.binormal, derivatives[3]) / area + 0.0;
    return frame;
}

static inline bool find_limit(const iges_surface *surface, iges_uv at, const iges_vec3 *derivatives,
                              bool bending_wanted, iges_limit *limit)
{
    return !surface->affine && surface_may_be_singular(surface, at, derivatives) &&
           iges_surface_limit(surface, at, bending_wanted, limit);
}

static iges_vec3 facing(const iges_surface *surface, iges_vec3 normal)
{
    return tidy(vec3_scale(normal, surface->flipped ? -1 : 1));
}

iges_vec3 iges_surface_normal(const iges_surface *surface, iges_uv at, const iges_vec3 *derivatives)
{
    iges_limit limit;
    if (find_limit(surface, at, derivatives, false, &limit))
        return facing(surface, limit.normal);
    return facing(surface, vec3_unit(vec3_cross(derivatives[IGES_SU], derivatives[IGES_SV])));
}

iges_tangents iges_surface_tangents(const iges_surface *surface, iges_uv at,
                                    const iges_vec3 *derivatives)
{
    iges_limit limit;
    if (find_limit(surface, at, derivatives, false, &limit))
        return (iges_tangents){tidy(limit.tangents.u), tidy(limit.tangents.v)};
    return (iges_tangents){vec3_unit(derivatives[IGES_SU]), vec3_unit(derivatives[IGES_SV])};
}

iges_forms iges_surface_forms(const iges_surface *surface, iges_uv at, const iges_vec3 *derivatives)
{
    const iges_vec3 *s = derivatives, normal = iges_surface_normal(surface, at, derivatives);
    return (iges_forms){vec3_length2(s[IGES_SU]),
                        vec3_dot(s[IGES_SU], s[IGES_SV]) + 0.0,
                        vec3_length2(s[IGES_SV]),
                        vec3_dot(s[IGES_SUU], normal) + 0.0,
                        vec3_dot(s[IGES_SUV], normal) + 0.0,
                        vec3_dot(s[IGES_SVV], normal) + 0.0};
}

void iges_surface_curvatures(const iges_surface *surface, const iges_uv *at,
                             const iges_vec3 *derivatives, size_t size, size_t count,
                             iges_curvature *out)
{
    const iges_kernels *kernels = kernels_for(surface->context);
    double side = surface->flipped ? -1 : 1;
    kernels->regular_curvatures(derivatives, size, count, side, out);
    for (size_t i = 0; i < count; i++) {
        iges_limit limit;
        if (find_limit(surface, at[i], derivatives + i * size, true, &limit))
            kernels->bending_curvature(&limit.bending, side, &out[i]);
    }
}
