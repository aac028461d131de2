/* Curves and surfaces that are given piece by piece as cubics in powers of the parameter. */
#ifndef IGES_GEOM_CUBIC_H
#define IGES_GEOM_CUBIC_H

#include "geom/surface.h"

enum { IGES_CUBIC_TERMS = 4 };

/* The sum of terms[k] (t - origin)^k. Pieces need not join. */
typedef struct iges_cubic {
    double origin;
    iges_vec3 terms[IGES_CUBIC_TERMS];
} iges_cubic;

/* The sum of terms[i + 4 j] s^i t^j, where s and t are measured from the patch's corner. */
typedef struct iges_bicubic {
    iges_vec3 terms[IGES_CUBIC_TERMS * IGES_CUBIC_TERMS];
} iges_bicubic;

/* count + 1 values that increase strictly. */
typedef struct iges_breaks {
    const double *values;
    size_t count;
} iges_breaks;

/* Both keep the arrays that they are given, and are NULL only when memory runs out. */
iges_curve *iges_cubic_curve_new(iges_arena *arena, iges_breaks breaks, const iges_cubic *pieces);

/* Patch (i, j) is at i * v.count + j. */
iges_surface *iges_bicubic_surface_new(iges_arena *arena, iges_breaks u, iges_breaks v,
                                       const iges_bicubic *patches);

#endif
