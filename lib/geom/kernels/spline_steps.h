/*
 * The steps of evaluating a B-spline. Single points, batches and grids take the same steps in the
 * same order, so they agree to the last bit.
 *
 * Sums are taken over differences from a nearby control point, the pivot. Rounding then scales with
 * the size of one span's net, not with the distance from the origin, and control points that
 * coincide give derivatives that are exactly zero.
 * The basis is that of Piegl and Tiller, The NURBS Book, A2.2, and the quotient rule their A4.4.
 */
#ifndef IGES_GEOM_KERNELS_SPLINE_STEPS_H
#define IGES_GEOM_KERNELS_SPLINE_STEPS_H

#include "geom/kernels/quad.h"
#include "geom/spline.h"

enum {
    LOW_ORDER = 2, /* Up to here, each order has code of its own. */
    WEIGHT = 3,    /* Its lane, or its place among the axes. */
    MAX_BASIS = (IGES_MAX_DEGREE + 1) * (IGES_MAX_INNER_ORDER / LANES + 1)
};

/* The degree + 1 control points that bear on a parameter. */
typedef struct support {
    size_t first;
    int pivot; /* The first or the last of them, whichever the parameter is nearer to. */
} support;

KERNEL support support_in_span(const iges_knots *knots, size_t span, double t)
{
    const double *knot = knots->values + span;
    bool late = t - knot[0] > knot[1] - t;
    return (support){span - (size_t)knots->degree, late * knots->degree};
}

KERNEL support find_support(const iges_knots *knots, double t)
{
    return support_in_span(knots, knots_find_span(knots, t), t);
}

/* 1 in the lanes up to `last`, and 0 in the others. */
KERNEL quad lanes_up_to(int last)
{
    static const double steps[2 * LANES] = {1, 1, 1, 1, 0, 0, 0, 0};
    int ones = last < LANES ? last + 1 : LANES;
    return quad_load(steps + LANES - (ones > 0 ? ones : 0));
}

/* Between knots that each stand `degree` times, all steps share one quotient. */
KERNEL bool is_bezier_span(const double *knot, int degree)
{
    return knot[1 - degree] == knot[0] && knot[degree] == knot[1];
}

/*
 * Derivatives `lowest` to lowest + 3 of the basis functions on [knot[0], knot[1]], one in each
 * lane. Cox and de Boor's triangle raises the degree k with the factors t - low and high - t. The
 * formula for a derivative is the same step with k and -k, so derivative d takes those in its last
 * d steps.
 */
KERNEL void basis_triangle(const double *knot, int degree, bool bezier, double t, int lowest,
                           quad *basis)
{
    basis[0] = lanes_up_to(degree - lowest);
    for (int k = 1; k <= degree; k++) {
        quad blending = lanes_up_to(degree - k - lowest);
        quad deriving = quad_mul(quad_sub(quad_all(1), blending), quad_all(k));
        quad at = quad_add_product(deriving, blending, quad_all(t));
        quad carried = quad_all(0);
        for (int i = 0; i < k; i++) {
            double low = knot[bezier ? 0 : i + 1 - k], high = knot[bezier ? 1 : i + 1];
            quad share = quad_mul(basis[i], quad_all(1 / (high - low)));
            quad past_high = quad_sub_product(at, blending, quad_all(high));
            basis[i] = quad_sub_product(carried, share, past_high);
            carried = quad_mul(share, quad_sub_product(at, blending, quad_all(low)));
        }
        basis[k] = carried;
    }
}

KERNEL void basis_by_degree(const double *knot, int degree, bool bezier, double t,
                            quad *restrict basis)
{
    switch (degree) {
    case 1:
        basis_triangle(knot, 1, bezier, t, 0, basis);
        break;
    case 2:
        basis_triangle(knot, 2, bezier, t, 0, basis);
        break;
    case 3:
        basis_triangle(knot, 3, bezier, t, 0, basis);
        break;
    case 5:
        basis_triangle(knot, 5, bezier, t, 0, basis);
        break;
    default:
        basis_triangle(knot, degree, bezier, t, 0, basis);
    }
}

KERNEL_APART void low_basis(const double *knot, int degree, double t, quad *restrict basis)
{
    if (is_bezier_span(knot, degree))
        basis_by_degree(knot, degree, true, t, basis);
    else
        basis_by_degree(knot, degree, false, t, basis);
}

KERNEL size_t basis_size(int degree, int order)
{
    return (size_t)(degree + 1) * (size_t)(order / LANES + 1);
}

/* Fills basis_size() quads: a triangle for each four derivatives. */
KERNEL support find_basis(const iges_knots *knots, double t, int order, quad *basis)
{
    support found = find_support(knots, t);
    int degree = knots->degree;
    const double *knot = knots->values + found.first + degree;
    low_basis(knot, degree, t, basis);
    for (int lowest = LANES; lowest <= order; lowest += LANES)
        basis_triangle(knot, degree, false, t, lowest, basis += degree + 1);
    return found;
}

/* One point's basis functions. */
typedef struct basis_view {
    const double *values;
    int degree;
} basis_view;

KERNEL basis_view view_of(const quad *basis, int degree)
{
    return (basis_view){(const double *)basis, degree};
}

KERNEL quad basis_factor(basis_view basis, int function, int derivative)
{
    int triangle = derivative / LANES * (basis.degree + 1);
    return quad_all(basis.values[(triangle + function) * LANES + derivative % LANES]);
}

/*
 * Sums one line of the net. line[0] becomes the pivot Q, and line[1 + k] the k-th derivative of the
 * sum of N w (P - Q, 1). Without weights, the last lane is left at 0.
 */
KERNEL void sum_line(const iges_vec4 *points, int pivot, basis_view basis, int order, bool rational,
                     quad *restrict line)
{
    const quad position = quad_of(1, 1, 1, 0);
    quad anchor = quad_load(&points[pivot]);
    quad negated = quad_sub_product(quad_of(0, 0, 0, 1), anchor, position);
    line[0] = rational ? quad_mul(anchor, position) : anchor;
    for (int k = 0; k <= order; k++)
        line[1 + k] = quad_all(0);
    for (int i = 0; i <= basis.degree; i++) {
        quad point = quad_load(&points[i]);
        point = rational
                    ? quad_mul(quad_add_product(negated, point, position), quad_all(points[i].w))
                    : quad_sub(point, anchor);
        for (int k = 0; k <= order; k++)
            line[1 + k] = quad_add_product(line[1 + k], point, basis_factor(basis, i, k));
    }
}

/* The derivatives of a line, measured from `anchor` instead of its own pivot. */
KERNEL void rebase_line(const quad *line, quad anchor, int order, bool rational, quad *restrict out)
{
    quad step = quad_sub(line[0], anchor);
    for (int k = 0; k <= order; k++) {
        if (rational)
            out[k] = quad_add_product(line[1 + k], step, quad_weight(line[1 + k]));
        else
            out[k] = k == 0 ? quad_add(line[1], step) : line[1 + k];
    }
}

/* Not in the order of memory: GCC would make that a string instruction, which is slow to start. */
KERNEL void clear_sums(quad *sums, int order)
{
    for (int j = 0; j <= order; j++) {
        for (int i = 0; i + j <= order; i++)
            sums[IGES_DERIVATIVE_INDEX(i, j)] = quad_all(0);
    }
}

/* Adds rebased line `index`, times its basis function in v, to each derivative of the surface. */
KERNEL void add_line(const quad *line, basis_view basis, int index, int order, quad *restrict sums)
{
    for (int j = 0; j <= order; j++) {
        quad factor = basis_factor(basis, index, j);
        for (int i = 0; i + j <= order; i++) {
            size_t at = IGES_DERIVATIVE_INDEX(i, j);
            sums[at] = quad_add_product(sums[at], line[i], factor);
        }
    }
}

/*
 * Leibniz's rule for A = w S, solved for the highest derivative:
 *     S[i, j] = (A[i, j] - sum over (a, b) > 0 of C(i, a) C(j, b) w[a, b] S[i - a, j - b]) / w.
 * Derivatives of total order `from` and above are done here; `weights` holds those of w.
 */
KERNEL_APART void divide_high_orders(quad *sums, const double *weights, int from, int order)
{
    quad inverse = quad_all(1 / weights[0]);
    for (int total = from; total <= order; total++) {
        for (int j = 0, i = total; j <= total; j++, i--) {
            quad rest = sums[IGES_DERIVATIVE_INDEX(i, j)];
            double in_u = 1;
            for (int a = 0; a <= i; in_u = in_u * (i - a) / (a + 1), a++) {
                double both = in_u;
                for (int b = 0; b <= j; both = both * (j - b) / (b + 1), b++) {
                    if (a + b > 0)
                        rest =
                            quad_sub_product(rest, sums[IGES_DERIVATIVE_INDEX(i - a, j - b)],
                                             quad_all(both * weights[IGES_DERIVATIVE_INDEX(a, b)]));
                }
            }
            sums[IGES_DERIVATIVE_INDEX(i, j)] = quad_mul(rest, inverse);
        }
    }
}

/* The same rule, written out up to the second derivatives. */
KERNEL void divide_low_orders(quad *s, int order)
{
    quad inverse = quad_reciprocal(quad_weight(s[IGES_S]));
    s[IGES_S] = quad_mul(s[IGES_S], inverse);
    if (order < 1)
        return;
    quad wu = quad_weight(s[IGES_SU]), wv = quad_weight(s[IGES_SV]);
    for (int i = IGES_SU; i < (order < 2 ? IGES_SUU : IGES_SVV + 1); i++)
        s[i] = quad_sub_product(s[i], quad_weight(s[i]), s[IGES_S]);
    quad su = s[IGES_SU] = quad_mul(s[IGES_SU], inverse);
    quad sv = s[IGES_SV] = quad_mul(s[IGES_SV], inverse);
    if (order < 2)
        return;
    s[IGES_SUU] = quad_mul(quad_sub_product(s[IGES_SUU], quad_add(wu, wu), su), inverse);
    s[IGES_SUV] =
        quad_mul(quad_sub_product(quad_sub_product(s[IGES_SUV], wu, sv), wv, su), inverse);
    s[IGES_SVV] = quad_mul(quad_sub_product(s[IGES_SVV], quad_add(wv, wv), sv), inverse);
}

KERNEL_APART void divide_any_order(quad *sums, int order)
{
    double weights[IGES_DERIVATIVE_COUNT(IGES_MAX_INNER_ORDER)] = {0};
    for (size_t i = 0; i < IGES_DERIVATIVE_COUNT(order); i++)
        weights[i] = quad_lane(&sums[i], LANES - 1);
    divide_low_orders(sums, LOW_ORDER);
    divide_high_orders(sums, weights, LOW_ORDER + 1, order);
}

/* From the sums, which are measured from `origin`, to the surface's derivatives. */
KERNEL void finish_place(quad *sums, quad origin, int order, bool rational)
{
    if (rational && order <= LOW_ORDER)
        divide_low_orders(sums, order);
    else if (rational)
        divide_any_order(sums, order);
    sums[IGES_S] = quad_add(sums[IGES_S], origin);
}

#endif
