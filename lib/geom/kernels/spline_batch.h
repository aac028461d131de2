/* A B-spline surface at scattered points. The basis functions are found for four points at once. */
#ifndef IGES_GEOM_KERNELS_SPLINE_BATCH_H
#define IGES_GEOM_KERNELS_SPLINE_BATCH_H

#include "geom/kernels/spline_point.h"

typedef struct four_bases {
    support supports[LANES];
    quad values[(IGES_MAX_DEGREE + 1) * LANES]; /* By function, then derivative; a lane a point. */
} four_bases;

/*
 * Step k of basis_triangle(), with a point in each lane. Derivative d is the same as the value
 * until its last d steps, so only those from `deriving` on take part, and that one starts here.
 */
KERNEL void four_steps(const quad *knot, bool bezier, int k, int deriving, quad t,
                       quad *restrict basis)
{
    quad carried[LOW_ORDER + 1] = {quad_all(0), quad_all(0), quad_all(0)};
    for (int i = 0; i < k; i++, basis += LANES) {
        quad low = knot[bezier ? 0 : i + 1 - k], high = knot[bezier ? 1 : i + 1];
        quad inverse = quad_reciprocal(quad_sub(high, low)), value = quad_mul(basis[0], inverse);
        basis[0] = quad_sub_product(carried[0], value, quad_sub(t, high));
        carried[0] = quad_mul(value, quad_sub(t, low));
        for (int d = deriving; d <= LOW_ORDER; d++) {
            quad share = d == deriving ? value : quad_mul(basis[d], inverse);
            basis[d] = quad_sub_product(carried[d], share, quad_all(k));
            carried[d] = quad_mul(share, quad_all(k));
        }
    }
    basis[0] = carried[0];
    for (int d = deriving; d <= LOW_ORDER; d++)
        basis[d] = carried[d];
}

KERNEL void four_triangles(const quad *knot, int degree, bool bezier, quad t, quad *restrict basis)
{
    basis[0] = quad_all(1);
    basis[1] = basis[2] = quad_all(0);
    for (int k = 1; k <= degree - 2; k++)
        four_steps(knot, bezier, k, LOW_ORDER + 1, t, basis);
    if (degree >= 2)
        four_steps(knot, bezier, degree - 1, 2, t, basis);
    if (degree >= 1)
        four_steps(knot, bezier, degree, 1, t, basis);
}

KERNEL void four_bases_of_degree(const iges_knots *knots, int degree, const double *t,
                                 quad *restrict gathered, four_bases *restrict out)
{
    const quad places = quad_of(t[0], t[1], t[2], t[3]);
    const double *only = knots->values + knots->first_span;
    if (knots->first_span == knots->last_span && is_bezier_span(only, degree)) {
        for (int lane = 0; lane < LANES; lane++)
            out->supports[lane] = support_in_span(knots, knots->first_span, t[lane]);
        four_triangles((quad[]){quad_all(only[0]), quad_all(only[1])}, degree, true, places,
                       out->values);
        return;
    }
    const double *near[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        out->supports[lane] = find_support(knots, t[lane]);
        near[lane] = knots->values + out->supports[lane].first;
    }
    for (int i = 0; i <= 2 * degree; i++)
        gathered[i] = quad_of(near[0][i], near[1][i], near[2][i], near[3][i]);
    four_triangles(gathered + degree, degree, false, places, out->values);
}

KERNEL_APART void find_four_bases(const iges_knots *knots, const iges_uv *at, int axis,
                                  four_bases *out)
{
    const double t[LANES] = {uv_axis(at[0], axis), uv_axis(at[1], axis), uv_axis(at[2], axis),
                             uv_axis(at[3], axis)};
    quad few[2 * 3 + 1], many[2 * IGES_MAX_DEGREE + 1];
    if (knots->degree == 3)
        four_bases_of_degree(knots, 3, t, few, out);
    else if (knots->degree == 2)
        four_bases_of_degree(knots, 2, t, few, out);
    else if (knots->degree == 1)
        four_bases_of_degree(knots, 1, t, few, out);
    else
        four_bases_of_degree(knots, knots->degree, t, many, out);
}

static void spline_surface_batch(const iges_surface *surface, const iges_uv *at, size_t count,
                                 int order, iges_vec3 *out)
{
    const iges_spline_surface *spline = (const iges_spline_surface *)surface;
    size_t size = IGES_DERIVATIVE_COUNT(order), done = 0;
    for (; order <= LOW_ORDER && done + LANES <= count; done += LANES) {
        four_bases u, v;
        find_four_bases(&spline->knots[0], at + done, 0, &u);
        find_four_bases(&spline->knots[1], at + done, 1, &v);
        for (size_t lane = 0; lane < LANES; lane++) {
            located place = {spline,
                             {(const double *)u.values + lane, spline->knots[0].degree, LANES},
                             {(const double *)v.values + lane, spline->knots[1].degree, LANES},
                             u.supports[lane],
                             v.supports[lane]};
            surface_low_order(&place, order, out + (done + lane) * size);
        }
    }
    for (; done < count; done++)
        spline_surface_eval(surface, at[done], order, out + done * size);
}

#endif
