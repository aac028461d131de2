/* Offset curves, whose derivatives come from the Taylor series of the base. */
#include "geom/offset.h"

#include "geom/arc_length.h"
#include "geom/differential.h"
#include "geom/series.h"

typedef struct offset_curve {
    iges_curve curve;
    iges_offset_plan plan;
    const iges_arc_length *lengths; /* If the law goes by them. */
} offset_curve;

/* The base near one point. Where it stands still, C' = h (C'' + ...), and the bracket is the
 * heading. */
typedef struct motion {
    iges_vec3 point[IGES_CURVE_TERMS], velocity[IGES_CURVE_TERMS];
    bool still;
    const iges_vec3 *heading;
    double sense; /* -1 if the heading points backwards, as it does where h is negative. */
} motion;

static void expand_base(const iges_curve *base, double t, int order, motion *found)
{
    curve_eval(base, t, order + 1, found->point);
    iges_series_from_derivatives(terms_in_t(order + 1), found->point);
    iges_series_derive(order, found->point, found->velocity);
}

static void find_motion(const offset_curve *offset, double t, int order, motion *found)
{
    const iges_curve *base = offset->plan.base;
    bool at_end = t == offset->plan.range.max;
    if (at_end && t < base->domain.range.max)
        t = nextafter(t, -INFINITY); /* The base may have a breakpoint here. */
    expand_base(base, t, order, found);
    found->still = vec3_length2(found->velocity[0]) == 0;
    if (found->still)
        expand_base(base, t, order + 1, found);
    found->heading = found->velocity + found->still;
    found->sense = found->still && at_end ? -1 : 1;
}

static void distance_series(const offset_curve *offset, double t, const motion *base, int order,
                            double *distance)
{
    double s[IGES_CURVE_TERMS + 2];
    for (int k = 0; k <= order; k++)
        s[k] = k == 1 && !offset->lengths;
    s[0] = offset->lengths ? iges_arc_length_at(offset->lengths, t) : t;
    if (offset->lengths) {
        iges_series_length_power(terms_in_t(order), base->heading, 1, s + 1 + base->still);
        for (int k = 1; k <= order; k++)
            s[k] *= base->sense / k;
    }
    iges_vec3 law[IGES_CURVE_TERMS], composed[IGES_CURVE_TERMS];
    curve_eval(offset->plan.law, s[0], order, law);
    iges_series_from_derivatives(terms_in_t(order), law);
    iges_series_compose(order, law, s, composed);
    for (int k = 0; k <= order; k++)
        distance[k] = vec3_axis(composed[k], offset->plan.axis);
}

static void offset_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    const offset_curve *offset = (const offset_curve *)curve;
    motion base;
    find_motion(offset, t, order, &base);
    iges_vec3 side[IGES_CURVE_TERMS];
    iges_series_unit(terms_in_t(order), base.heading, side);

    /* If C'' vanishes too, only the point is found. */
    iges_curve_frame frame = {{NAN, NAN, NAN}};
    if (vec3_length2(base.heading[0]) == 0 && iges_curve_limit(offset->plan.base, t, &frame))
        side[0] = vec3_scale(frame.tangent, base.sense);
    for (int k = 0; k <= order; k++)
        side[k] = vec3_scale(vec3_cross(offset->plan.normal, side[k]), base.sense);

    double distance[IGES_CURVE_TERMS];
    distance_series(offset, t, &base, order, distance);
    iges_series_scale(terms_in_t(order), side, distance, out);
    for (int k = 0; k <= order; k++)
        out[k] = vec3_add(base.point[k], out[k]);
    iges_series_to_derivatives(terms_in_t(order), out);
}

/* The law's domain, in the base's parameter. */
static bool law_domain(iges_arena *arena, const offset_curve *offset, iges_domain *domain)
{
    *domain = offset->plan.law->domain;
    if (!offset->lengths)
        return true;
    double *breakpoints = iges_arena_alloc(arena, domain->breakpoint_count, sizeof *breakpoints);
    for (size_t i = 0; breakpoints && i < domain->breakpoint_count; i++)
        breakpoints[i] = iges_arc_length_solve(offset->lengths, domain->breakpoints[i]);
    domain->breakpoints = breakpoints;
    domain->stride *= range_width(offset->plan.range) / iges_arc_length_total(offset->lengths);
    return breakpoints != NULL;
}

iges_status iges_offset_curve_create(iges_arena *arena, const iges_offset_plan *plan,
                                     iges_curve **curve, iges_error *error)
{
    static const iges_curve_class class = {offset_eval};
    offset_curve *offset = iges_arena_alloc(arena, 1, sizeof *offset);
    if (!offset)
        return iges_no_memory(arena->context, error);
    *offset = (offset_curve){{&class, arena->context, .domain = plan->base->domain}, *plan};
    if (plan->by_length)
        IGES_TRY(iges_arc_length_create(arena, plan->base, plan->range, &offset->lengths, error));

    iges_domain *domain = &offset->curve.domain, law;
    domain->range = plan->range;
    domain->degree = domain_offset_degree(domain->degree);
    if (!law_domain(arena, offset, &law) || !iges_domain_merge(arena, domain, &law))
        return iges_no_memory(arena->context, error);
    *curve = &offset->curve;
    return IGES_OK;
}
