/* A surface at the nodes of a rule of integration, laid out for vector kernels. */
#ifndef IGES_GEOM_ELEMENTS_H
#define IGES_GEOM_ELEMENTS_H

#include <stddef.h>

enum { IGES_MAX_NODES = 64 };

/* Node i * columns + j has a u of its own, and lies at v[j]. */
typedef struct iges_nodes {
    size_t rows, columns;
    double u[IGES_MAX_NODES], v[IGES_MAX_NODES];
} iges_nodes;

/* Axis by axis, from some origin and in some unit of length. */
typedef struct iges_elements {
    double point[3][IGES_MAX_NODES];
    double normal[3][IGES_MAX_NODES]; /* Su x Sv. */
} iges_elements;

/*
 * Adds the values at `count` elements, a multiple of four, to `sums`. Their weights are in (u, v),
 * with a sign. For each it also gives a gauge: an unweighted value that is as hard to integrate as
 * any of the sums, by which the rule is refined.
 */
typedef void iges_integrand_fn(const iges_elements *elements, const double *weights, size_t count,
                               double *sums, double *gauges);

/* The sums of moments: dA, then p dA, then axis by axis p^k n dA for k = 0, 1 and 2. */
enum { IGES_AREA_SUM = 0, IGES_FIRST_SUMS = 1, IGES_FLUX_SUMS = 4, IGES_MAX_SUMS = 13 };

#endif
