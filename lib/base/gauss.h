/* Gauss-Legendre rules on [0, 1]. */
#ifndef IGES_BASE_GAUSS_H
#define IGES_BASE_GAUSS_H

#define IGES_MAX_GAUSS_POINTS 16

/* Exact for polynomials of a degree below 2 * count. Nodes increase, and weights add up to 1. */
typedef struct iges_gauss_rule {
    int count;
    const double *nodes, *weights;
} iges_gauss_rule;

/* `count` is clamped to between 1 and IGES_MAX_GAUSS_POINTS. */
iges_gauss_rule iges_gauss(int count);

#endif
