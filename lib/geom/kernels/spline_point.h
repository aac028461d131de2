/* A B-spline curve or surface at one point. */
#ifndef IGES_GEOM_KERNELS_SPLINE_POINT_H
#define IGES_GEOM_KERNELS_SPLINE_POINT_H

#include "geom/kernels/spline_steps.h"

/* The scratch space comes from the caller, so that low orders keep a small frame. */
KERNEL void curve_place(const iges_spline_curve *spline, double t, int order, quad *basis,
                        quad *line, quad *weights, iges_vec3 *out)
{
    const iges_net *net = &spline->net;
    support at = find_basis(&spline->knots, t, order, basis);
    const iges_vec4 *points = net->points + at.first;
    basis_view view = view_of(basis, spline->knots.degree);
    quad *c = line + 1;
    if (net->rational) {
        sum_line(points, at.pivot, view, order, true, line);
        quad inverse = quad_reciprocal(quad_weight(c[0]));
        for (int k = 0; k <= order; k++) {
            weights[k] = quad_weight(c[k]);
            double binomial = k;
            for (int a = 1; a <= k; binomial = binomial * (k - a) / (a + 1), a++)
                c[k] = quad_sub_product(c[k], quad_mul(weights[a], quad_all(binomial)), c[k - a]);
            c[k] = quad_mul(c[k], inverse);
        }
    } else {
        sum_line(points, at.pivot, view, order, false, line);
    }
    c[0] = quad_add(c[0], quad_add(line[0], quad_load(&net->shift)));
    quad_store_all(out, c, (size_t)order + 1, false);
}

KERNEL_APART void curve_any_order(const iges_spline_curve *spline, double t, int order,
                                  iges_vec3 *out)
{
    quad basis[MAX_BASIS], line[IGES_MAX_INNER_ORDER + 2], weights[IGES_MAX_INNER_ORDER + 1];
    line[1] = quad_all(0); /* Compilers cannot see that the order is positive. */
    curve_place(spline, t, order, basis, line, weights, out);
}

static void spline_curve_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    const iges_spline_curve *spline = (const iges_spline_curve *)curve;
    quad basis[IGES_MAX_DEGREE + 1], line[LOW_ORDER + 2], weights[LOW_ORDER + 1];
    if (order > LOW_ORDER)
        curve_any_order(spline, t, order, out);
    else if (order == 2)
        curve_place(spline, t, 2, basis, line, weights, out);
    else if (order == 1)
        curve_place(spline, t, 1, basis, line, weights, out);
    else
        curve_place(spline, t, 0, basis, line, weights, out);
}

/* A point on a surface, with its basis functions in u and in v. */
typedef struct located {
    const iges_spline_surface *spline;
    basis_view u_basis, v_basis;
    support u, v;
} located;

KERNEL located locate(const iges_spline_surface *spline, iges_uv at, int order, quad *u_basis,
                      quad *v_basis)
{
    support u = find_basis(&spline->knots[0], at.u, order, u_basis);
    support v = find_basis(&spline->knots[1], at.v, order, v_basis);
    return (located){spline, view_of(u_basis, spline->knots[0].degree),
                     view_of(v_basis, spline->knots[1].degree), u, v};
}

KERNEL void surface_place(const located *at, int u_degree, int order, bool rational, quad *line,
                          quad *rebased, quad *sums, iges_vec3 *out)
{
    const iges_spline_surface *spline = at->spline;
    size_t width = spline->knots[0].count;
    basis_view u_basis = {at->u_basis.values, u_degree};
    const iges_vec4 *points = spline->net.points + at->v.first * width + at->u.first;
    quad anchor = quad_load(&points[(size_t)at->v.pivot * width + (size_t)at->u.pivot]);
    if (rational)
        anchor = quad_mul(anchor, quad_of(1, 1, 1, 0));
    clear_sums(sums, order);
    for (int j = 0; j <= at->v_basis.degree; j++, points += width) {
        sum_line(points, at->u.pivot, u_basis, order, rational, line);
        rebase_line(line, anchor, order, rational, rebased);
        add_line(rebased, at->v_basis, j, order, sums);
    }
    finish_place(sums, quad_add(anchor, quad_load(&spline->net.shift)), order, rational);
    quad_store_all(out, sums, IGES_DERIVATIVE_COUNT(order), false);
}

KERNEL_APART void surface_any_order(const iges_spline_surface *spline, iges_uv place, int order,
                                    iges_vec3 *out)
{
    quad u_basis[MAX_BASIS], v_basis[MAX_BASIS], sums[IGES_DERIVATIVE_COUNT(IGES_MAX_INNER_ORDER)];
    quad line[IGES_MAX_INNER_ORDER + 2], rebased[IGES_MAX_INNER_ORDER + 1];
    located at = locate(spline, place, order, u_basis, v_basis);
    surface_place(&at, spline->knots[0].degree, order, spline->net.rational, line, rebased, sums,
                  out);
}

KERNEL void surface_by_degree(const located *at, int order, bool rational, iges_vec3 *out)
{
    quad line[LOW_ORDER + 2], rebased[LOW_ORDER + 1], sums[IGES_DERIVATIVE_COUNT(LOW_ORDER)];
    int degree = at->spline->knots[0].degree;
    if (degree == 3)
        surface_place(at, 3, order, rational, line, rebased, sums, out);
    else if (degree == 2)
        surface_place(at, 2, order, rational, line, rebased, sums, out);
    else
        surface_place(at, degree, order, rational, line, rebased, sums, out);
}

KERNEL void surface_by_order(const located *at, int order, bool rational, iges_vec3 *out)
{
    if (order == 0)
        surface_by_degree(at, 0, rational, out);
    else if (order == 1)
        surface_by_degree(at, 1, rational, out);
    else
        surface_by_degree(at, 2, rational, out);
}

KERNEL void surface_low_order(const located *at, int order, iges_vec3 *out)
{
    if (at->spline->net.rational)
        surface_by_order(at, order, true, out);
    else
        surface_by_order(at, order, false, out);
}

static void spline_surface_eval(const iges_surface *surface, iges_uv place, int order,
                                iges_vec3 *out)
{
    const iges_spline_surface *spline = (const iges_spline_surface *)surface;
    if (order > LOW_ORDER) {
        surface_any_order(spline, place, order, out);
        return;
    }
    quad u_basis[IGES_MAX_DEGREE + 1], v_basis[IGES_MAX_DEGREE + 1];
    located at = locate(spline, place, LOW_ORDER, u_basis, v_basis);
    surface_low_order(&at, order, out);
}

#endif
