/* Distance along a curve as a function of its parameter, and the reverse. */
#ifndef IGES_GEOM_ARC_LENGTH_H
#define IGES_GEOM_ARC_LENGTH_H

#include "geom/curve.h"

typedef struct iges_arc_length iges_arc_length;

/* Measures a finite part of a curve, from its start, to nearly full precision. */
iges_status iges_arc_length_create(iges_arena *arena, const iges_curve *curve, iges_range part,
                                   const iges_arc_length **table, iges_error *error);

double iges_arc_length_total(const iges_arc_length *table);

/* Both go on evenly beyond the ends. Where the curve stands still, the latest t counts. */
double iges_arc_length_at(const iges_arc_length *table, double t);
double iges_arc_length_solve(const iges_arc_length *table, double length);

/* A bounded curve over [0, 1], with the share of its length as the parameter. */
iges_status iges_even_curve_create(iges_arena *arena, const iges_curve *base,
                                   const iges_curve **curve, iges_error *error);

#endif
