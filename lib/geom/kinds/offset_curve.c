/* Offset curves, whose derivatives come from the Taylor series of the base. */
#include "geom/offset.h"

#include "geom/arc_length.h"
#include "geom/series.h"

typedef struct offset_curve {
    iges_curve curve;
    iges_offset_plan plan;
    const iges_arc_length *lengths; /* If the law goes by them. */
} offset_curve;

static void distance_series(const offset_curve *offset, double t, const iges_vec3 *velocity,
                            int order, double *distance)
{
    double s[IGES_CURVE_TERMS + 1] = {t, 1};
    if (offset->lengths) {
        s[0] = iges_arc_length_at(offset->lengths, t);
        iges_series_length_power(terms_in_t(order), velocity, 1, s + 1);
        for (int k = 2; k <= order; k++)
            s[k] /= k;
    }
    iges_vec3 law[IGES_CURVE_TERMS], composed[IGES_CURVE_TERMS];
    curve_eval(offset->plan.law, s[0], order, law);
    iges_series_from_derivatives(terms_in_t(order), law);
    iges_series_compose(order, law, s, composed);
    for (int k = 0; k <= order; k++)
        distance[k] = vec3_axis(composed[k], offset->plan.axis);
}

static void base_series(const iges_curve *base, double t, int order, iges_vec3 *series,
                        iges_vec3 *velocity)
{
    curve_eval(base, t, order + 1, series);
    iges_series_from_derivatives(terms_in_t(order + 1), series);
    iges_series_derive(order, series, velocity);
}

static void offset_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    const offset_curve *offset = (const offset_curve *)curve;
    const iges_curve *base = offset->plan.base;
    bool at_end = t == curve->domain.range.max;
    if (at_end && t < base->domain.range.max)
        t = nextafter(t, -INFINITY); /* The base may have a joint here. */
    iges_vec3 series[IGES_CURVE_TERMS], velocity[IGES_CURVE_TERMS], side[IGES_CURVE_TERMS];
    base_series(base, t, order, series, velocity);

    /* Where the base stands still, C' = h (C'' + ...), and the bracket gives the tangent. */
    bool still = vec3_length2(velocity[0]) == 0;
    if (still)
        base_series(base, t, order + 1, series, velocity);
    iges_series_unit(terms_in_t(order), velocity + still, side);
    iges_vec3 normal = vec3_scale(offset->plan.normal, still && at_end ? -1 : 1);
    for (int k = 0; k <= order; k++)
        side[k] = vec3_cross(normal, side[k]);

    double distance[IGES_CURVE_TERMS];
    distance_series(offset, t, velocity, order, distance);
    iges_series_scale(terms_in_t(order), side, distance, out);
    for (int k = 0; k <= order; k++)
        out[k] = vec3_add(series[k], out[k]);
    iges_series_to_derivatives(terms_in_t(order), out);
}

/* The law's domain, in the base's parameter. */
static bool law_domain(iges_arena *arena, const offset_curve *offset, iges_domain *domain)
{
    *domain = offset->plan.law->domain;
    if (!offset->lengths)
        return true;
    double *joints = iges_arena_alloc(arena, domain->joint_count, sizeof *joints);
    for (size_t i = 0; joints && i < domain->joint_count; i++)
        joints[i] = iges_arc_length_solve(offset->lengths, domain->joints[i]);
    domain->joints = joints;
    domain->stride *= range_width(offset->plan.range) / iges_arc_length_total(offset->lengths);
    return joints != NULL;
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
