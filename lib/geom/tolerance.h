/* The tolerances that others derive from. Each is a fraction of the size of what it is used on. */
#ifndef IGES_GEOM_TOLERANCE_H
#define IGES_GEOM_TOLERANCE_H

#include <float.h>

/* What rounding may do to one evaluated point: a few operations, each off by half a digit. */
#define IGES_ROUNDING (32 * DBL_EPSILON)

/* Clear of the rounding of a whole calculation, such as a root; nothing smaller is pursued. */
#define IGES_NEGLIGIBLE 1e-13

/* Clear of that in turn: the smallest length that is taken for geometry. */
#define IGES_SMALLEST 1e-12

/* How closely a fitted curve follows the true one, so that results keep nine digits. */
#define IGES_FIT_ERROR 1e-10

/* Exact geometry that is this near coincides. Nobody draws so fine, and fits stay well within. */
#define IGES_COINCIDENT 1e-9

/* The error in numbers that were printed from single precision, as many files have them. */
#define IGES_PRINTED 1e-6

/* About a pixel of a picture: the default for drawing, and the gap that is worth a warning. */
#define IGES_VISIBLE 1e-3

/* In radians. Printed control points turn a normal by less than this at a smooth breakpoint. */
#define IGES_CREASE_ANGLE (100 * IGES_PRINTED)

/* The rounding in a point that is worked out from coordinates of this size. */
static inline double rounding_noise(double magnitude)
{
    return IGES_ROUNDING * magnitude;
}

#endif
