/* The root of a function of one variable, within a bracket. */
#ifndef IGES_BASE_ROOT_H
#define IGES_BASE_ROOT_H

#include "base/inline.h"
#include "base/vector.h"

#include <float.h>

/* The value at t. A slope of NaN asks for a bisection, and a value of 0 or NaN ends the search. */
typedef double iges_root_fn(void *user, double t, double *slope);

/*
 * Newton's method from `t`, safeguarded by bisection: "rtsafe" in Press et al., Numerical Recipes,
 * 9.4. The function goes from negative to positive in `bracket` if `rising`, and else the other
 * way. Once its size is within `tolerance` one more step is taken, without a call.
 */
IGES_INLINE double iges_find_root(iges_root_fn *function, void *user, iges_range bracket,
                                  bool rising, double t, double tolerance)
{
    enum { MAX_ROOT_STEPS = 100 };
    double least_step = 0.5 * DBL_EPSILON * range_width(bracket);
    for (int step = 0; step < MAX_ROOT_STEPS; step++) {
        double slope, value = function(user, t, &slope), next = t - value / slope;
        *((value < 0) == rising ? &bracket.min : &bracket.max) = t;
        bool within = next > bracket.min && next < bracket.max;
        if (!(fabs(value) > tolerance) || fabs(next - t) <= least_step)
            return within ? next : t;
        if (!within)
            next = range_middle(bracket);
        if (next == t || range_width(bracket) <= least_step)
            break;
        t = next;
    }
    return t;
}

#endif
