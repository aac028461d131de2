/* From samples of polynomial pieces to one B-spline, for many curves side by side. */
#ifndef IGES_GEOM_NURBS_ROWS_H
#define IGES_GEOM_NURBS_ROWS_H

#include "geom/curve.h"

/* Interpolation loses about a bit for each degree. */
enum { IGES_MAX_SAMPLED_DEGREE = 24 };

/* Chebyshev-Lobatto point `index` of `last` + 1 in [0, 1]. */
static inline double lobatto_point(size_t index, size_t last)
{
    if (index == 0 || index == last || 2 * index == last)
        return index == 0 ? 0 : index == last ? 1 : 0.5;
    return (1 - cos(IGES_PI * (double)index / (double)last)) / 2;
}

/* A B-spline whose every control point is a row of `width` weighted points. */
typedef struct iges_row_spline {
    int degree;
    size_t width, count;
    iges_vec4 *rows; /* With room for degree + 1 for each piece, */
    double *knots;   /* and for as many and degree + 1 more. */
    double size;     /* The length that an error in a weight is multiplied by. */
    double rounding; /* What removing a knot may move it by. */
    double gap;      /* Pieces that meet within this are joined. */
} iges_row_spline;

/*
 * Piece i runs from ends[i] to ends[i + 1], and has degree + 1 rows of `samples`, at the Lobatto
 * points. Fills in the spline, with no more knots than the pieces need. False if memory ran out.
 */
bool iges_join_sampled_pieces(iges_arena *scratch, const iges_vec4 *samples, const double *ends,
                              size_t piece_count, iges_row_spline *spline);

#endif
