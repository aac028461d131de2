/* The basis functions at several parameters at once, with the very bits of find_basis(). */
#ifndef IGES_GEOM_KERNELS_SPLINE_BASES_H
#define IGES_GEOM_KERNELS_SPLINE_BASES_H

#include "geom/kernels/spline_steps.h"
#include "geom/kernels/wide.h"

enum { MAX_WIDE_DEGREE = 31 }; /* Higher ones would take much stack, and go a point at a time. */

_Static_assert((MAX_WIDE_DEGREE + 1) * WIDTH <= MAX_BASIS, "find_bases() needs more room");

/* What one direction gives each of WIDTH points. */
typedef struct wide_basis {
    wide values[MAX_WIDE_DEGREE + 1][LOW_ORDER + 1]; /* By function, then derivative. */
    wide to_start, to_end;                           /* Of the span. */
    size_t first[WIDTH];                             /* Of the control points that bear on it. */
} wide_basis;

/*
 * Step k of basis_triangle(). Derivative d is the same as the value until its last d steps, so
 * only those from `deriving` on take part, and that one starts here.
 */
KERNEL void wide_step(const wide *knot, bool bezier, int k, int deriving, wide t,
                      wide_basis *restrict out)
{
    wide carried[LOW_ORDER + 1] = {wide_all(0), wide_all(0), wide_all(0)};
    for (int i = 0; i < k; i++) {
        wide *basis = out->values[i];
        wide low = knot[bezier ? 0 : i + 1 - k], high = knot[bezier ? 1 : i + 1];
        wide inverse = wide_reciprocal(wide_sub(high, low)), value = wide_mul(basis[0], inverse);
        basis[0] = wide_sub_product(carried[0], value, wide_sub(t, high));
        carried[0] = wide_mul(value, wide_sub(t, low));
        UNROLLED
        for (int d = deriving; d <= LOW_ORDER; d++) {
            wide share = d == deriving ? value : wide_mul(basis[d], inverse);
            basis[d] = wide_sub_product(carried[d], share, wide_all(k));
            carried[d] = wide_mul(share, wide_all(k));
        }
    }
    out->values[k][0] = carried[0];
    UNROLLED
    for (int d = deriving; d <= LOW_ORDER; d++)
        out->values[k][d] = carried[d];
}

KERNEL void wide_triangle(const wide *knot, int degree, bool bezier, wide t,
                          wide_basis *restrict out)
{
    out->to_start = wide_sub(t, knot[0]);
    out->to_end = wide_sub(knot[1], t);
    out->values[0][0] = wide_all(1);
    out->values[0][1] = out->values[0][2] = wide_all(0);
    for (int k = 1; k <= degree - 2; k++)
        wide_step(knot, bezier, k, LOW_ORDER + 1, t, out);
    if (degree >= 2)
        wide_step(knot, bezier, degree - 1, 2, t, out);
    if (degree >= 1)
        wide_step(knot, bezier, degree, 1, t, out);
}

KERNEL void wide_basis_of_degree(const iges_knots *knots, int degree, const double *t, size_t step,
                                 wide *restrict gathered, wide_basis *restrict out)
{
    double each[WIDTH];
    UNROLLED
    for (size_t lane = 0; lane < WIDTH; lane++)
        each[lane] = t[lane * step];
    const wide places = wide_of(each);
    const double *only = knots->values + knots->first_span;
    if (knots->first_span == knots->last_span && is_bezier_span(only, degree)) {
        for (int lane = 0; lane < WIDTH; lane++)
            out->first[lane] = knots->first_span - (size_t)degree;
        wide_triangle((wide[]){wide_all(only[0]), wide_all(only[1])}, degree, true, places, out);
        return;
    }
    UNROLLED
    for (size_t lane = 0; lane < WIDTH; lane++)
        out->first[lane] = knots_find_span(knots, t[lane * step]) - (size_t)degree;
    for (int i = 0; i <= 2 * degree + 1; i++) {
        UNROLLED
        for (int lane = 0; lane < WIDTH; lane++)
            each[lane] = knots->values[out->first[lane] + (size_t)i];
        gathered[i] = wide_of(each);
    }
    wide_triangle(gathered + degree, degree, false, places, out);
}

/* At WIDTH parameters that are `step` doubles apart. */
KERNEL_APART void find_wide_basis(const iges_knots *knots, const double *t, size_t step,
                                  wide_basis *out)
{
    wide few[2 * (3 + 1)], many[2 * (MAX_WIDE_DEGREE + 1)];
    if (knots->degree == 3)
        wide_basis_of_degree(knots, 3, t, step, few, out);
    else if (knots->degree == 2)
        wide_basis_of_degree(knots, 2, t, step, few, out);
    else if (knots->degree == 1)
        wide_basis_of_degree(knots, 1, t, step, few, out);
    else
        wide_basis_of_degree(knots, knots->degree, t, step, many, out);
}

KERNEL bool can_go_wide(const iges_knots *knots, int order)
{
    return order <= LOW_ORDER && knots->degree <= MAX_WIDE_DEGREE;
}

/*
 * As find_basis() for the first WIDTH of `count` parameters, or else for the first alone. Returns
 * for how many. Their bases follow one another, and never take more than MAX_BASIS quads.
 */
KERNEL_APART size_t find_bases(const iges_knots *knots, const double *t, size_t count, int order,
                               support *supports, quad *basis)
{
    if (count < WIDTH || !can_go_wide(knots, order)) {
        *supports = find_basis(knots, *t, order, basis);
        return 1;
    }
    const size_t degree = (size_t)knots->degree;
    wide_basis found;
    find_wide_basis(knots, t, 1, &found);
    for (size_t i = 0; i <= degree; i++) {
        const wide *values = found.values[i];
        quad each[WIDTH];
        wide_to_quads((wide[]){values[0], values[1], values[2], wide_all(0)}, each);
        UNROLLED
        for (size_t lane = 0; lane < WIDTH; lane++)
            basis[lane * (degree + 1) + i] = each[lane];
    }
    for (size_t lane = 0; lane < WIDTH; lane++)
        supports[lane] = support_in_span(knots, found.first[lane] + degree, t[lane]);
    return WIDTH;
}

#endif
