/* Polynomials in Bernstein form on [0, 1], as degree + 1 coefficients. */
#ifndef IGES_BASE_POLYNOMIAL_H
#define IGES_BASE_POLYNOMIAL_H

#include <stddef.h>

/* Enough for the product of two splines of the highest degree. */
#define IGES_MAX_POLYNOMIAL_DEGREE 256

/* The value at t; `slope` may be NULL. */
double iges_bernstein_eval(const double *coefficients, int degree, double t, double *slope);

/* The same polynomial over [0, t] and over [t, 1]. `right` may be the input itself. */
void iges_bernstein_split(const double *coefficients, int degree, double t, double *left,
                          double *right);

/* `product` gets a_degree + b_degree + 1 coefficients. */
void iges_bernstein_multiply(const double *a, int a_degree, const double *b, int b_degree,
                             double *product);

/* Where the sign changes strictly inside (0, 1), in increasing order: at most `degree` places. */
size_t iges_bernstein_roots(const double *coefficients, int degree, double *roots);

enum { IGES_INTERPOLATION_DEGREE = 7 };

/* From 0 to 1: the extremes of the Chebyshev polynomial of that degree. */
double iges_interpolation_node(int index);

/* The polynomial of that degree with the given values at those nodes. */
void iges_bernstein_interpolate(const double *values, double *coefficients);

#endif
