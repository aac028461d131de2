#include "model/pcurve_map.h"

#include <string.h>

#include "entity/named_params.h"

/* A reading counts as shown if it misses by no more than this share of what the standard's does. */
static const double CONVINCING = 1e-2;

/* The v of a point is its product with `gradient`, once `origin` is taken from it. */
typedef struct axial_scale {
    iges_vec3 origin, gradient;
} axial_scale;

/* From points of the surface, so that any matrix is allowed for. It has a radius at `wide`. */
static axial_scale measure_axis(const iges_surface *surface, double wide)
{
    iges_vec3 ring[3], there[IGES_DERIVATIVE_COUNT(1)], axis = vec3(0, 0, 0);
    for (int i = 0; i < 3; i++) {
        surface_eval(surface, (iges_uv){120 * i, wide}, 1, there);
        ring[i] = there[0];
        axis = vec3_add_scaled(axis, there[2], 1.0 / 3);
    }
    iges_vec3 normal = vec3_cross(vec3_sub(ring[1], ring[0]), vec3_sub(ring[2], ring[0]));
    return (axial_scale){vec3_add_scaled(ring[0], axis, -wide),
                         vec3_scale(normal, 1 / vec3_dot(normal, axis))};
}

/* Widens `span` by the v of each member's ends. */
static iges_range add_ends(iges_range span, const iges_curve *curve, axial_scale by)
{
    for (size_t i = 0; i < iges_curve_member_count(curve); i++) {
        const iges_curve *member = iges_curve_member(curve, i);
        double ends[2] = {member->domain.range.min, member->domain.range.max};
        for (int k = 0; k < 2; k++)
            span = range_add(
                span, vec3_dot(vec3_sub(curve_point(member, ends[k]), by.origin), by.gradient));
    }
    return span;
}

static double measure_miss(iges_range given, double factor, iges_range found)
{
    return fabs(factor * given.min - found.min) + fabs(factor * given.max - found.max);
}

static double find_v_factor(const iges_model *model, const iges_entity *entity,
                            const iges_surface *surface, const iges_input_coedge *coedge)
{
    double angle =
        entity->type == 194 ? conical_params(entity)->half_angle_degrees * IGES_PI / 180 : 0;
    iges_range given = range_empty();
    for (size_t i = 0; i < coedge->uv_count; i++)
        given = add_ends(given, coedge->uv[i], (axial_scale){.gradient = {0, 1, 0}});
    iges_range found =
        add_ends(range_empty(), coedge->model, measure_axis(surface, copysign(1, angle)));

    const double factors[] = {cos(angle), cos(angle) / model->global.mm_per_unit};
    for (size_t i = 0; i < IGES_COUNT(factors); i++)
        if (measure_miss(given, factors[i], found) < CONVINCING * measure_miss(given, 1, found))
            return factors[i];
    return 1;
}

/* From the ends of the first few pcurves, once `step` is added to u, to the nearest ends in space.
 */
static double measure_end_miss(const iges_surface *surface, const iges_input_coedge *coedge,
                               double step)
{
    enum { PCURVES = 3, MEMBERS = 256 };
    double miss = 0;
    for (size_t i = 0; i < iges_curve_member_count(coedge->uv[0]) && i < PCURVES; i++) {
        const iges_curve *pcurve = iges_curve_member(coedge->uv[0], i);
        iges_vec3 at = curve_point(pcurve, pcurve->domain.range.min);
        iges_vec3 point = surface_point(surface, (iges_uv){at.x + step, at.y});
        double nearest = INFINITY;
        for (size_t k = 0; k < iges_curve_member_count(coedge->model) && k < MEMBERS; k++) {
            const iges_curve *member = iges_curve_member(coedge->model, k);
            nearest = iges_min(
                vec3_distance(curve_point(member, member->domain.range.min), point),
                iges_min(vec3_distance(curve_point(member, member->domain.range.max), point),
                         nearest));
        }
        miss += nearest;
    }
    return miss;
}

/* Without a curve in space, only the exporter's name tells, or lying outside the range. */
static bool counts_from_start(const iges_model *model, const iges_surface *surface,
                              const iges_input_coedge *coedge)
{
    const iges_domain *domain = &surface->domain[0];
    if (domain->period == 0 || fabs(remainder(domain->range.min, domain->period)) < IGES_PRINTED)
        return false;
    iges_range given = range_empty(), range = range_widen(domain->range, IGES_VISIBLE);
    for (size_t i = 0; i < coedge->uv_count; i++)
        given = add_ends(given, coedge->uv[i], (axial_scale){.gradient = {1, 0, 0}});
    if (given.min + domain->range.min < range.min || given.max + domain->range.min > range.max)
        return false;
    if (coedge->model)
        return measure_end_miss(surface, coedge, domain->range.min) <
               CONVINCING * (measure_end_miss(surface, coedge, 0) -
                             IGES_PRINTED * vec3_length(curve_point(
                                                coedge->model, coedge->model->domain.range.min)));
    if (model->global.system && strstr(model->global.system, "SolidWorks"))
        return true;
    double turns =
        domain->period * round((range_middle(range) - range_middle(given)) / domain->period);
    return range_width(range) < domain->period &&
           (given.min + turns < range.min || given.max + turns > range.max);
}

iges_transform iges_find_pcurve_map(const iges_model *model, const iges_entity *entity,
                                    const iges_surface *surface, const iges_input_coedge *coedge)
{
    iges_transform map = transform_identity();
    if ((entity->type == 192 || entity->type == 194) && coedge->model)
        map.m[1][1] = find_v_factor(model, entity, surface, coedge);
    if (entity->type == 120 && counts_from_start(model, surface, coedge))
        map.m[0][3] = surface->domain[0].range.min;
    return map;
}
