/*
 * The proxy for any smooth function on a short interval: the cubic through four of its values,
 * in Bernstein form, and a bound on how far the function strays from it. Searches decide on the
 * proxy where an answer may lie, and then find it on the true curve or surface.
 */
#ifndef IGES_GEOM_CUBIC_FIT_H
#define IGES_GEOM_CUBIC_FIT_H

#include "geom/query_frame.h"

/*
 * The function is sampled at the extremes of the Chebyshev polynomial of degree six. The cubic
 * takes every second sample, and the others measure its error.
 */
enum { IGES_NODE_COUNT = 7 };

static inline void cubic_place_nodes(iges_range range, double nodes[IGES_NODE_COUNT])
{
    static const double SHARES[] = {0, 0.066987298107780677, 0.25, 0.5, 0.75, 0.93301270189221932};
    for (int i = 0; i < IGES_NODE_COUNT - 1; i++)
        nodes[i] = iges_lerp(range.min, range.max, SHARES[i]);
    nodes[IGES_NODE_COUNT - 1] = range.max;
}

/* The error is taken as this many times the largest that the samples show. */
#define IGES_ERROR_SAFETY 2.5

/*
 * The error vanishes where the cubic meets the function, so it has much the shape of
 * t (t - 1/4) (t - 3/4) (t - 1), whose derivatives reach 12 and 152 times its height. With the
 * safety factor above, these bound its first and second derivatives over [0, 1].
 */
#define IGES_ERROR_SLOPE 12.0
#define IGES_ERROR_SECOND 100.0

/* Sets the coefficients, and gives the bound on the error. Samples are `stride` apart. */
static inline double cubic_fit(const double *samples, size_t stride, double cubic[4])
{
    /* The Lagrange weights of the last three points at the second node. */
    const double near = 0.45534180126147955, far = -0.12200846792814621, end = 0.044658198738520456;
    const double start = 1 - near - far - end, first = samples[0];
    double a = samples[2 * stride] - first, b = samples[4 * stride] - first;
    double c = samples[6 * stride] - first;
    cubic[0] = first;
    cubic[1] = first + (24 * a - 8 * b + 3 * c) * (1.0 / 9);
    cubic[2] = first + (24 * b - 8 * a - 10 * c) * (1.0 / 9);
    cubic[3] = samples[6 * stride];
    double early = fabs(samples[stride] - first - (near * a + far * b + end * c));
    double middle = fabs(samples[3 * stride] - first - (4 * (a + b) - c) * (1.0 / 6));
    double late = fabs(samples[5 * stride] - first - (far * a + near * b + start * c));
    return IGES_ERROR_SAFETY * iges_max(iges_max(early, late), middle);
}

/* What the rounding of a parameter may do along a piece of this length. */
static inline double parameter_noise(iges_range range, double length)
{
    return 4 * DBL_EPSILON * iges_max(fabs(range.min), fabs(range.max)) / range_width(range) *
           length;
}

/* Whether every value in `range` is further than `margin` from zero. */
static inline bool range_clears_zero(iges_range range, double margin)
{
    return range.min > margin || range.max < -margin;
}

/* Bounds on the components of a vector under `map`, from bounds on its own. */
static inline iges_vec3 transform_bounds(const iges_transform *map, iges_vec3 bounds)
{
    return vec3(vec3_dot(vec3_abs(vec3_load(map->m[0])), bounds),
                vec3_dot(vec3_abs(vec3_load(map->m[1])), bounds),
                vec3_dot(vec3_abs(vec3_load(map->m[2])), bounds));
}

/*
 * Halving ends at a depth, and also once a level has been reached too often: that happens where the
 * answer is a whole curve, as for a ray that lies in a surface.
 */
enum { IGES_MAX_HALVINGS = 96 };

typedef struct iges_budget {
    uint16_t spent[IGES_MAX_HALVINGS];
} iges_budget;

static inline bool budget_allows(iges_budget *budget, int depth, int width)
{
    if (depth >= IGES_MAX_HALVINGS || budget->spent[depth] >= width)
        return false;
    budget->spent[depth]++;
    return true;
}

#endif
