/* How a curve, or a surface in one direction, is divided along its parameter. */
#ifndef IGES_GEOM_DOMAIN_H
#define IGES_GEOM_DOMAIN_H

#include "base/memory.h"
#include "base/vector.h"

typedef struct iges_domain {
    iges_range range;
    double period;             /* Positive if the formula itself repeats, as with an angle. */
    const double *breakpoints; /* Where a derivative may jump: rising, and inside the range. */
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

/* Piece i lies between breakpoints i - 1 and i. A breakpoint belongs to the piece on its right. */
static inline size_t domain_find_piece(const iges_domain *domain, double t)
{
    size_t piece = 0;
    for (size_t left = domain->breakpoint_count + 1; left > 1; left -= left / 2)
        piece = domain->breakpoints[piece + left / 2 - 1] <= t ? piece + left / 2 : piece;
    return piece;
}

static inline iges_range domain_piece(const iges_domain *domain, size_t piece)
{
    return (iges_range){piece > 0 ? domain->breakpoints[piece - 1] : domain->range.min,
                        piece < domain->breakpoint_count ? domain->breakpoints[piece]
                                                         : domain->range.max};
}

/* The nearest parameter that belongs to the piece, for one that rounding may have pushed out. */
static inline double domain_hold_in_piece(const iges_domain *domain, size_t piece, double t)
{
    iges_range part = domain_piece(domain, piece);
    if (t >= part.max && piece < domain->breakpoint_count)
        return nextafter(part.max, -INFINITY);
    return range_clamp(part, t);
}

static inline bool domain_is_one_line(const iges_domain *domain)
{
    return domain->degree == 1 && domain->breakpoint_count == 0;
}

/* A typical step of the parameter near t: the width of the range, if it has one. */
static inline double domain_reach(const iges_domain *domain, double t)
{
    double width = range_width(domain->range);
    return width < INFINITY ? width : iges_max(fabs(t), 1);
}

/* Takes the higher degree and the shorter stride. */
static inline void domain_include_degree(iges_domain *domain, int degree, double stride)
{
    if (degree > domain->degree)
        domain->degree = degree;
    if (stride > 0 && !(domain->stride > 0 && domain->stride < stride))
        domain->stride = stride;
}

/* The offset of a line is a line. Any other is no polynomial, and waves a little more. */
static inline int domain_offset_degree(int degree)
{
    return degree == 1 ? 1 : degree + 2;
}

/*
 * Makes it the domain of something that depends on `other` too, keeping its range and the
 * breakpoints of both inside that. False if memory ran out.
 */
bool iges_domain_merge(iges_arena *arena, iges_domain *domain, const iges_domain *other);

#endif
