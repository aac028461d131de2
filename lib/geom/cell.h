/*
 * One cell of a B-spline surface, between neighbouring knots, as a power series about its middle.
 * That is several times as quick for the many nodes of a Gauss rule. It loses up to four digits,
 * which an integral can spare and evaluation cannot.
 */
#ifndef IGES_GEOM_CELL_H
#define IGES_GEOM_CELL_H

#include "geom/spline.h"

enum { IGES_CELL_TERMS = 9 };

typedef struct iges_cell {
    iges_range range[2];
    int degree[2];
    bool rational;
    iges_vec3 anchor;
    /* Of s^i t^j in w (S - anchor, 1), where s and t run from -1 to 1. */
    iges_vec4 terms[IGES_CELL_TERMS][IGES_CELL_TERMS];
} iges_cell;

#endif
