/*
 * The stand-in for any smooth function on a short interval: the cubic through four of its values,
 * in Bernstein form, and a bound on how far the function strays from it. Searches decide on the
 * stand-in where an answer may lie, and then find it on the true curve or surface.
 */
#ifndef IGES_QUERY_SEARCH_CUBIC_H
#define IGES_QUERY_SEARCH_CUBIC_H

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
#define IGES_ERROR_BEND 100.0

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

static inline iges_range range_half(iges_range range, int half)
{
    return half == 0 ? (iges_range){range.min, range_middle(range)}
                     : (iges_range){range_middle(range), range.max};
}

static inline double range_reach(iges_range range)
{
    return iges_max(-range.min, range.max);
}

/* Whether every value in `range` is further than `margin` from zero. */
static inline bool range_clears_zero(iges_range range, double margin)
{
    return range.min > margin || range.max < -margin;
}

static inline iges_vec3 vec3_abs(iges_vec3 a)
{
    return vec3(fabs(a.x), fabs(a.y), fabs(a.z));
}

/* Bounds on the components of a vector under `map`, from bounds on its own. */
static inline iges_vec3 transform_bounds(const iges_transform *map, iges_vec3 bounds)
{
    return vec3(vec3_dot(vec3_abs(vec3_load(map->m[0])), bounds),
                vec3_dot(vec3_abs(vec3_load(map->m[1])), bounds),
                vec3_dot(vec3_abs(vec3_load(map->m[2])), bounds));
}

/* A vector under the transpose of `map`. */
static inline iges_vec3 transform_transposed(const iges_transform *map, iges_vec3 a)
{
    return vec3(vec3_dot(transform_column(map, 0), a), vec3_dot(transform_column(map, 1), a),
                vec3_dot(transform_column(map, 2), a));
}

/* Gives the components along x, y and z of a point's offset from `origin`. */
static inline iges_transform view_from(iges_vec3 origin, iges_vec3 x, iges_vec3 y, iges_vec3 z)
{
    return (iges_transform){{{x.x, x.y, x.z, -vec3_dot(x, origin)},
                             {y.x, y.y, y.z, -vec3_dot(y, origin)},
                             {z.x, z.y, z.z, -vec3_dot(z, origin)}}};
}

/*
 * The coordinates in which a question is simplest. A point is at the origin; a ray is the z axis,
 * with z left at zero; the height above a plane is x, with y and z left at zero.
 */
typedef struct iges_view {
    iges_transform map;
    double noise; /* Lengths below this are rounding. */
} iges_view;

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
