/* Gauss-Legendre rules on [0, 1]. */
#ifndef IGES_BASE_GAUSS_H
#define IGES_BASE_GAUSS_H

#define IGES_MAX_GAUSS_POINTS 16

/* Exact for polynomials of a degree below 2 * count. Nodes increase, and weights add up to 1. */
typedef struct iges_gauss_rule {
    int count;
    const double *nodes, *weights;
} iges_gauss_rule;

/* The rules for 1, 2, 3 and more points, one after another; from tables.py. */
enum { IGES_GAUSS_TABLE_SIZE = IGES_MAX_GAUSS_POINTS * (IGES_MAX_GAUSS_POINTS + 1) / 2 };
extern const double iges_gauss_nodes[IGES_GAUSS_TABLE_SIZE];
extern const double iges_gauss_weights[IGES_GAUSS_TABLE_SIZE];

/* `count` is clamped to between 1 and IGES_MAX_GAUSS_POINTS. */
static inline iges_gauss_rule iges_gauss(int count)
{
    count = count < 1 ? 1 : count > IGES_MAX_GAUSS_POINTS ? IGES_MAX_GAUSS_POINTS : count;
    int first = count * (count - 1) / 2;
    return (iges_gauss_rule){count, iges_gauss_nodes + first, iges_gauss_weights + first};
}

#endif
