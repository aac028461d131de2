/* Frames, normals, fundamental forms and curvatures at regular places. */
#include "geom/differential.h"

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

static bool find_limit(const iges_surface *surface, iges_uv at, const iges_vec3 *derivatives,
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

static iges_forms forms_with(const iges_vec3 *s, iges_vec3 normal)
{
    return (iges_forms){vec3_length2(s[IGES_SU]),
                        vec3_dot(s[IGES_SU], s[IGES_SV]) + 0.0,
                        vec3_length2(s[IGES_SV]),
                        vec3_dot(s[IGES_SUU], normal) + 0.0,
                        vec3_dot(s[IGES_SUV], normal) + 0.0,
                        vec3_dot(s[IGES_SVV], normal) + 0.0};
}

iges_forms iges_surface_forms(const iges_surface *surface, iges_uv at, const iges_vec3 *derivatives)
{
    return forms_with(derivatives, iges_surface_normal(surface, at, derivatives));
}

/* With e1 along Su. The area is taken from the cross product, since EG - F^2 cancels. */
static iges_bending regular_bending(const iges_vec3 *derivatives)
{
    iges_vec3 cross = vec3_cross(derivatives[IGES_SU], derivatives[IGES_SV]);
    double per_area = 1 / vec3_length(cross);
    iges_vec3 normal = vec3_scale(cross, per_area), e1 = vec3_unit(derivatives[IGES_SU]);
    iges_forms f = forms_with(derivatives, normal);
    double skew = f.F / f.E, mixed = f.M - skew * f.L;
    return (iges_bending){f.L / f.E, mixed * per_area,
                          (f.N - skew * (f.M + mixed)) * per_area * (f.E * per_area), e1,
                          vec3_cross(normal, e1)};
}

/* The spread comes from the matrix itself: sqrt(H^2 - K) would lose half the digits at an umbilic.
 */
static iges_curvature principal_curvatures(iges_bending m, double side)
{
    double half = side * (m.a - m.c) / 2, b = side * m.b, spread = sqrt(half * half + b * b);
    double mean = side * (m.a + m.c) / 2 + 0.0, gaussian = m.a * m.c - b * b + 0.0;
    double large = mean + copysign(spread, mean), small = large == 0 ? 0 : gaussian / large + 0.0;

    /* Of the two rows that give the direction of k1, the longer. */
    double x = half >= 0 ? half + spread : b, y = half >= 0 ? b : spread - half;
    double length = sqrt(x * x + y * y);
    x = length == 0 ? 1 : x / length;
    y = length == 0 ? 0 : y / length;
    return (iges_curvature){gaussian,
                            mean,
                            iges_max(large, small),
                            iges_min(large, small),
                            tidy(vec3_add_scaled(vec3_scale(m.e1, x), m.e2, y)),
                            tidy(vec3_add_scaled(vec3_scale(m.e2, side * x), m.e1, -side * y))};
}

iges_curvature iges_surface_curvature(const iges_surface *surface, iges_uv at,
                                      const iges_vec3 *derivatives)
{
    iges_limit limit;
    bool singular = find_limit(surface, at, derivatives, true, &limit);
    return principal_curvatures(singular ? limit.bending : regular_bending(derivatives),
                                surface->flipped ? -1 : 1);
}
