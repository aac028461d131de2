#include "geom/domain.h"

/* An angle that runs for many more turns than this is nonsense, and must not stall its user. */
enum { MAX_STRIDES = 64 };

static size_t count_breakpoints_up_to(const iges_domain *domain, double t)
{
    size_t low = 0, high = domain->breakpoint_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (domain->breakpoints[middle] > t)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

double iges_domain_next_breakpoint(const iges_domain *domain, double t)
{
    size_t count = count_breakpoints_up_to(domain, t);
    return count < domain->breakpoint_count ? domain->breakpoints[count] : INFINITY;
}

double iges_domain_previous_breakpoint(const iges_domain *domain, double t)
{
    size_t count = count_breakpoints_up_to(domain, t);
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
