#include "geom/curve_adaptor.h"

static size_t segment_at(const iges_curve_adaptor *curve, double t)
{
    return (size_t)iges_clamp(t, 0, (double)curve->segment_count - 1);
}

void iges_adaptor_eval(const iges_curve_adaptor *curve, double t, int order, iges_vec3 *out)
{
    if (!curve->segments) {
        curve_eval(curve->curve, t, order, out);
        return;
    }
    iges_uv at[3];
    iges_vec3 derivatives[IGES_SVV + 1];
    size_t index = curve->segment_count == 1 ? 0 : segment_at(curve, t);
    iges_pcurve_eval(&curve->segments[index], t - (double)index, order, at);
    surface_eval(curve->surface, at[0], order, derivatives);
    out[0] = derivatives[IGES_S];
    if (order >= 1)
        out[1] = surface_step(derivatives, at[1]);
    if (order >= 2) {
        out[2] = surface_step(derivatives, at[2]);
        out[2] = vec3_add_scaled(out[2], derivatives[IGES_SUU], at[1].u * at[1].u);
        out[2] = vec3_add_scaled(out[2], derivatives[IGES_SUV], 2 * at[1].u * at[1].v);
        out[2] = vec3_add_scaled(out[2], derivatives[IGES_SVV], at[1].v * at[1].v);
    }
}

/* Where a monotone segment next crosses a breakpoint of one axis after `t`, or 1. */
static double next_crossing(const iges_pcurve_segment *segment, const iges_domain *domain, int axis,
                            double t)
{
    double start = uv_axis(pcurve_start(segment), axis), end = uv_axis(pcurve_end(segment), axis);
    if (domain->breakpoint_count == 0 || start == end)
        return 1;
    double slack = rounding_noise(fabs(start) + fabs(end));
    double here = t > 0 ? uv_axis(pcurve_point(segment, t), axis) : start;
    double breakpoint = end > start ? iges_domain_next_breakpoint(domain, here + slack)
                                    : iges_domain_previous_breakpoint(domain, here - slack);
    if (end > start ? breakpoint >= end - slack : breakpoint <= end + slack)
        return 1;
    double reached = iges_pcurve_solve(segment, axis, breakpoint);
    return reached > t ? reached : 1;
}

double iges_adaptor_next(const iges_curve_adaptor *curve, double t, double end)
{
    if (!curve->segments)
        return iges_domain_next(&curve->curve->domain, t, end);
    size_t index = segment_at(curve, t);
    double first = (double)index;
    for (int axis = 0; axis < 2; axis++) {
        double next = first + next_crossing(&curve->segments[index], &curve->surface->domain[axis],
                                            axis, t - first);
        end = iges_min(next > t ? next : floor(t) + 1, end);
    }
    return end;
}
