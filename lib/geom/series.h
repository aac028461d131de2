/*
 * Truncated Taylor series, for the exact derivatives of products, roots and compositions. A series
 * in one variable has order + 1 terms. One in two is laid out as a surface's derivatives are.
 * A result must not be one of the inputs.
 */
#ifndef IGES_GEOM_SERIES_H
#define IGES_GEOM_SERIES_H

#include "geom/surface.h"

#define IGES_CURVE_TERMS (IGES_MAX_INNER_ORDER + 1)
#define IGES_SURFACE_TERMS IGES_DERIVATIVE_COUNT(IGES_MAX_INNER_ORDER)

typedef struct iges_terms {
    int order;
    bool bivariate;
} iges_terms;

static inline iges_terms terms_in_t(int order)
{
    return (iges_terms){order, false};
}
static inline iges_terms terms_in_uv(int order)
{
    return (iges_terms){order, true};
}

/* In place: dividing by the factorials, and multiplying by them. */
void iges_series_from_derivatives(iges_terms terms, iges_vec3 *series);
void iges_series_to_derivatives(iges_terms terms, iges_vec3 *series);

/* The derivative, in one variable, of a series of order + 1. This may be done in place. */
void iges_series_derive(int order, const iges_vec3 *series, iges_vec3 *out);

void iges_series_multiply(iges_terms terms, const double *a, const double *b, double *out);
void iges_series_scale(iges_terms terms, const iges_vec3 *a, const double *b, iges_vec3 *out);
void iges_series_dot(iges_terms terms, const iges_vec3 *a, const iges_vec3 *b, double *out);
void iges_series_cross(iges_terms terms, const iges_vec3 *a, const iges_vec3 *b, iges_vec3 *out);

/* |a| to a power that is a whole number. */
void iges_series_length_power(iges_terms terms, const iges_vec3 *a, int power, double *out);
void iges_series_unit(iges_terms terms, const iges_vec3 *a, iges_vec3 *out);

/* f(g - g[0]), in one variable. */
void iges_series_compose(int order, const iges_vec3 *f, const double *g, iges_vec3 *out);

/*
 * The power of h that rules the series at h = `reach`, a little way from 0, counting no term that
 * is as short as `noise`. -1 if none is left.
 */
int iges_series_leading_term(int order, const iges_vec3 *series, double reach, double noise);

#endif
