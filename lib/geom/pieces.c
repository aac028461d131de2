#include "geom/pieces.h"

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
