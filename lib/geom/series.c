#include "geom/series.h"

#include <string.h>

static size_t term_count(iges_terms terms)
{
    return terms.bivariate ? IGES_DERIVATIVE_COUNT(terms.order) : (size_t)terms.order + 1;
}

static size_t term_index(iges_terms terms, int i, int j)
{
    return terms.bivariate ? IGES_DERIVATIVE_INDEX(i, j) : (size_t)i;
}

static void apply_factorials(iges_terms terms, iges_vec3 *series, bool divide)
{
    double in_v = 1;
    for (int j = 0; j <= (terms.bivariate ? terms.order : 0); in_v *= ++j) {
        double both = in_v;
        for (int i = 0; i + j <= terms.order; both *= ++i) {
            iges_vec3 *term = &series[term_index(terms, i, j)];
            *term = vec3_scale(*term, divide ? 1 / both : both);
        }
    }
}

void iges_series_from_derivatives(iges_terms terms, iges_vec3 *series)
{
    apply_factorials(terms, series, true);
}

void iges_series_to_derivatives(iges_terms terms, iges_vec3 *series)
{
    apply_factorials(terms, series, false);
}

void iges_series_derive(int order, const iges_vec3 *series, iges_vec3 *out)
{
    for (int k = 0; k <= order; k++)
        out[k] = vec3_scale(series[k + 1], k + 1);
}

/* Walks the products that make up each term of a product, the terms in their order. */
typedef struct pair {
    int i, j; /* The powers of the term. */
    int a, b; /* Those of its left factor. */
    size_t term, left, right;
} pair;

static inline bool next_pair(iges_terms terms, pair *at)
{
    if (at->a < at->i) {
        at->a++;
    } else if (at->b < at->j) {
        at->a = 0;
        at->b++;
    } else {
        bool same_total = terms.bivariate && at->i > 0;
        *at = (pair){same_total ? at->i - 1 : at->i + at->j + 1, same_total ? at->j + 1 : 0, 0, 0,
                     at->term + 1};
    }
    at->left = term_index(terms, at->a, at->b);
    at->right = term_index(terms, at->i - at->a, at->j - at->b);
    return at->i + at->j <= terms.order;
}

static const pair BEFORE_FIRST = {.a = -1};

void iges_series_multiply(iges_terms terms, const double *a, const double *b, double *out)
{
    memset(out, 0, term_count(terms) * sizeof *out);
    for (pair at = BEFORE_FIRST; next_pair(terms, &at);)
        out[at.term] += a[at.left] * b[at.right];
}

void iges_series_scale(iges_terms terms, const iges_vec3 *a, const double *b, iges_vec3 *out)
{
    memset(out, 0, term_count(terms) * sizeof *out);
    for (pair at = BEFORE_FIRST; next_pair(terms, &at);)
        out[at.term] = vec3_add_scaled(out[at.term], a[at.left], b[at.right]);
}

void iges_series_dot(iges_terms terms, const iges_vec3 *a, const iges_vec3 *b, double *out)
{
    memset(out, 0, term_count(terms) * sizeof *out);
    for (pair at = BEFORE_FIRST; next_pair(terms, &at);)
        out[at.term] += vec3_dot(a[at.left], b[at.right]);
}

void iges_series_cross(iges_terms terms, const iges_vec3 *a, const iges_vec3 *b, iges_vec3 *out)
{
    memset(out, 0, term_count(terms) * sizeof *out);
    for (pair at = BEFORE_FIRST; next_pair(terms, &at);)
        out[at.term] = vec3_add(out[at.term], vec3_cross(a[at.left], b[at.right]));
}

/*
 * For p = q^e, q Dp = e p Dq, where D multiplies each term by its total power. Solved for the
 * highest term of p, this gives each from those before it.
 */
void iges_series_length_power(iges_terms terms, const iges_vec3 *a, int power, double *out)
{
    double square[IGES_SURFACE_TERMS];
    iges_series_dot(terms, a, a, square);
    double length = vec3_length(a[0]), inverse = 1 / vec3_length2(a[0]);
    memset(out, 0, term_count(terms) * sizeof *out);
    out[0] = power == -1 ? 1 / length : pow(length, power);
    for (pair at = BEFORE_FIRST; next_pair(terms, &at);) {
        int total = at.i + at.j, left = at.a + at.b;
        if (left > 0)
            out[at.term] += (0.5 * power * left - (total - left)) / total * inverse *
                            square[at.left] * out[at.right];
    }
}

void iges_series_unit(iges_terms terms, const iges_vec3 *a, iges_vec3 *out)
{
    double inverse[IGES_SURFACE_TERMS];
    iges_series_length_power(terms, a, -1, inverse);
    iges_series_scale(terms, a, inverse, out);
}

/* Horner's rule. Each product is formed from the top down, so that it can replace its factor. */
void iges_series_compose(int order, const iges_vec3 *f, const double *g, iges_vec3 *out)
{
    for (int power = order; power >= 0; power--) {
        for (int k = order - power; k > 0; k--) {
            iges_vec3 sum = vec3(0, 0, 0);
            for (int i = 0; i < k; i++)
                sum = vec3_add_scaled(sum, out[i], g[k - i]);
            out[k] = sum;
        }
        out[0] = f[power];
    }
}

int iges_series_leading_term(int order, const iges_vec3 *series, double reach, double noise)
{
    int leading = -1;
    double largest = 0, power = 1;
    for (int k = 0; k <= order; k++, power *= reach) {
        double length = vec3_length(series[k]);
        if (length > noise && length * power > largest) {
            largest = length * power;
            leading = k;
        }
    }
    return leading;
}
