/* Offset surfaces, whose derivatives come from the Taylor series of the base's unit normal. */
#include "geom/differential.h"
#include "geom/series.h"

/* The cosine of the angle up to which two normals at a pole count as the same. */
#define SAME_NORMAL 0.9999

typedef struct offset_surface {
    iges_surface surface;
    const iges_surface *base;
    double distance;
} offset_surface;

/*
 * The series of the unit Su x Sv. Along a pole, the tangent on the axis `collapsed` is a multiple
 * of the distance from it, and that factor is left out, for which `base` needs one more order.
 */
static void normal_series(const iges_vec3 *base, int order, int collapsed, iges_vec3 *normal)
{
    iges_vec3 su[IGES_SURFACE_TERMS], sv[IGES_SURFACE_TERMS], cross[IGES_SURFACE_TERMS];
    for (int j = 0; j <= order; j++) {
        for (int i = 0; i + j <= order; i++) {
            size_t at = IGES_DERIVATIVE_INDEX(i, j);
            su[at] = vec3_scale(base[IGES_DERIVATIVE_INDEX(i + 1, j + (collapsed == 0))], i + 1);
            sv[at] = vec3_scale(base[IGES_DERIVATIVE_INDEX(i + (collapsed == 1), j + 1)], j + 1);
        }
    }
    iges_series_cross(terms_in_uv(order), su, sv, cross);
    iges_series_unit(terms_in_uv(order), cross, normal);
}

/* At a singular point that is no simple pole, only the point has a limit. */
static void limit_normal_series(const iges_surface *surface, iges_uv at, const iges_limit *limit,
                                int order, iges_vec3 *base, iges_vec3 *normal)
{
    surface_eval(surface, at, order + 2, base);
    iges_series_from_derivatives(terms_in_uv(order + 2), base);
    normal_series(base, order, limit->collapsed, normal);
    double agreement = vec3_dot(normal[0], limit->normal);
    double sign = fabs(agreement) > SAME_NORMAL ? copysign(1, agreement) : NAN;
    for (size_t i = 1; i < IGES_DERIVATIVE_COUNT(order); i++)
        normal[i] = vec3_scale(normal[i], sign);
    normal[0] = limit->normal;
}

/* The same up to order 1, from derivatives rather than a series, as integrals need it most. */
static void normal_and_slopes(const iges_vec3 *base, int order, iges_vec3 *normal)
{
    iges_vec3 cross = vec3_cross(base[IGES_SU], base[IGES_SV]);
    double inverse = 1 / vec3_length(cross);
    normal[IGES_S] = vec3_scale(cross, inverse);
    for (int axis = 0; axis < 2 * order; axis++) {
        iges_vec3 slope = vec3_add(vec3_cross(base[IGES_SUU + axis], base[IGES_SV]),
                                   vec3_cross(base[IGES_SU], base[IGES_SUV + axis]));
        normal[IGES_SU + axis] = vec3_scale(
            vec3_add_scaled(slope, normal[IGES_S], -vec3_dot(slope, normal[IGES_S])), inverse);
    }
}

static void offset_eval(const iges_surface *surface, iges_uv at, int order, iges_vec3 *out)
{
    const offset_surface *offset = (const offset_surface *)surface;
    iges_vec3 base[IGES_SURFACE_TERMS];
    iges_limit limit;
    surface_eval(offset->base, at, order + 1, base);
    if (surface_may_be_singular(offset->base, at, base) &&
        iges_surface_limit(offset->base, at, false, &limit)) {
        limit_normal_series(offset->base, at, &limit, order, base, out);
    } else if (order <= 1) {
        normal_and_slopes(base, order, out);
    } else {
        iges_series_from_derivatives(terms_in_uv(order + 1), base);
        normal_series(base, order, -1, out);
    }
    for (size_t i = 0; i < IGES_DERIVATIVE_COUNT(order); i++)
        out[i] = vec3_add_scaled(base[i], out[i], offset->distance);
    iges_series_to_derivatives(terms_in_uv(order), out);
}

iges_surface *iges_offset_surface_new(iges_arena *arena, const iges_surface *base, double distance)
{
    static const iges_surface_class class = {offset_eval};
    offset_surface *offset = iges_arena_alloc(arena, 1, sizeof *offset);
    if (!offset)
        return NULL;
    *offset = (offset_surface){*base, base, distance};
    offset->surface.class = &class;
    /* The normal may turn even along a straight line of the base. */
    for (int axis = 0; axis < 2 && !base->affine; axis++) {
        int *degree = &offset->surface.domain[axis].degree;
        *degree = domain_offset_degree(*degree > 2 ? *degree : 2);
    }
    return &offset->surface;
}
