/* How a curve, or a surface in one direction, is divided along its parameter. */
#ifndef IGES_GEOM_DOMAIN_H
#define IGES_GEOM_DOMAIN_H

#include "base/vector.h"

typedef struct iges_domain {
    iges_range range;
    double period; /* Positive if the formula itself repeats, as with an angle. */
    const double
        *breakpoints; /* Where a derivative may jump: increasing, strictly inside the range. */
    size_t breakpoint_count;
    double stride; /* The longest step that stays simple (a quarter turn of an angle); 0: any. */
    int degree;    /* Of a piece, or of a polynomial as wavy as one. 1 only if exactly linear. */
} iges_domain;

/* The first breakpoint above `t`, or infinity. */
double iges_domain_next_breakpoint(const iges_domain *domain, double t);

/* The last breakpoint that is not above `t`, or minus infinity. */
double iges_domain_previous_breakpoint(const iges_domain *domain, double t);

/*
 * Where the smooth and simple piece that starts at `t` ends, going up to the finite `end`:
 *     for (double a = from, b; a < to; a = b) { b = iges_domain_next(domain, a, to); ... }
 */
double iges_domain_next(const iges_domain *domain, double t, double end);

#endif
