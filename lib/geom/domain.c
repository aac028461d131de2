#include "geom/domain.h"

/* An angle that runs for many more turns than this is nonsense, and must not stall its user. */
enum { MAX_STRIDES = 64 };

double iges_domain_next_breakpoint(const iges_domain *domain, double t)
{
    size_t count = domain_find_piece(domain, t);
    return count < domain->breakpoint_count ? domain->breakpoints[count] : INFINITY;
}

double iges_domain_previous_breakpoint(const iges_domain *domain, double t)
{
    size_t count = domain_find_piece(domain, t);
    return count > 0 ? domain->breakpoints[count - 1] : -INFINITY;
}

double iges_domain_next(const iges_domain *domain, double t, double end)
{
    double stop = iges_min(iges_domain_next_breakpoint(domain, t), end);
    if (!(domain->stride > 0))
        return stop;
    /* Even steps, and no extra one for a quarter turn that was rounded upwards. */
    double steps = ceil((stop - t) / domain->stride - 1e-6);
    if (!(steps > 1) || steps > MAX_STRIDES)
        return stop;
    double next = t + (stop - t) / steps;
    return next > t ? next : stop;
}

bool iges_domain_merge(iges_arena *arena, iges_domain *domain, const iges_domain *other)
{
    double *breakpoints = iges_arena_alloc(
        arena, domain->breakpoint_count + other->breakpoint_count, sizeof *breakpoints);
    if (!breakpoints)
        return false;
    size_t count = 0;
    for (size_t i = 0, j = 0; i < domain->breakpoint_count || j < other->breakpoint_count;) {
        bool own =
            j == other->breakpoint_count ||
            (i < domain->breakpoint_count && domain->breakpoints[i] <= other->breakpoints[j]);
        double breakpoint = own ? domain->breakpoints[i++] : other->breakpoints[j++];
        if (breakpoint > (count > 0 ? breakpoints[count - 1] : domain->range.min) &&
            breakpoint < domain->range.max)
            breakpoints[count++] = breakpoint;
    }
    domain->breakpoints = breakpoints;
    domain->breakpoint_count = count;
    if (domain->period != other->period)
        domain->period = 0;
    domain_include_degree(domain, other->degree, other->stride);
    return true;
}
