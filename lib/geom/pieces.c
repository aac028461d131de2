#include "geom/pieces.h"

bool iges_domain_merge(iges_arena *arena, iges_domain *domain, const iges_domain *other)
{
    double *joints =
        iges_arena_alloc(arena, domain->joint_count + other->joint_count, sizeof *joints);
    if (!joints)
        return false;
    size_t count = 0;
    for (size_t i = 0, j = 0; i < domain->joint_count || j < other->joint_count;) {
        bool own = j == other->joint_count ||
                   (i < domain->joint_count && domain->joints[i] <= other->joints[j]);
        double joint = own ? domain->joints[i++] : other->joints[j++];
        if (joint > (count > 0 ? joints[count - 1] : domain->range.min) &&
            joint < domain->range.max)
            joints[count++] = joint;
    }
    domain->joints = joints;
    domain->joint_count = count;
    if (domain->period != other->period)
        domain->period = 0;
    domain_include_pace(domain, other->degree, other->stride);
    return true;
}
