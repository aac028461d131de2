#include "entity/extent.h"

#include "entity/conic.h"

/* Curves that use one another can stand for a vast one, so a question may cost only so much. */
enum { MOST_VISITS = 256 };

enum { FIRST_PAIRED_FORM = 20, WITNESS_FORM = 40, CUBIC_SEGMENT = 12 };

bool iges_curve_is_void(const iges_model *model, const iges_entity *curve)
{
    const iges_composite_params *composite = composite_params(curve);
    switch (curve->type) {
    case 100:
        return arc_params(curve)->start.x == arc_params(curve)->center.x &&
               arc_params(curve)->start.y == arc_params(curve)->center.y;
    case 102:
        return composite->count == 2 &&
               member_is_skipped(model, param_target(model, composite->members[0])) &&
               member_is_skipped(model, param_target(model, composite->members[1]));
    case 126:
        return iges_spline_has_no_range(curve);
    case 106:
        return copious_params(curve)->count < 2;
    case 141:
        return boundary_params(curve)->count == 0;
    default:
        return false;
    }
}

typedef struct search {
    const iges_model *model;
    int visits;
} search;

static bool find_extent(search *walk, const iges_entity *curve, iges_extent *extent);

/* A 102 or a 141. One with a single curve behaves as that does. */
static bool find_joined_extent(search *walk, const iges_entity *whole, iges_extent *extent)
{
    bool is_boundary = whole->type == 141;
    double count = is_boundary ? boundary_params(whole)->count : composite_params(whole)->count;
    const iges_boundary_curve_item *item = NULL;
    size_t curves = 0;
    double width = 0;
    for (size_t i = 0; i < (size_t)count; i++) {
        item = is_boundary ? next_boundary_curve(whole, item) : NULL;
        const iges_entity *member = param_target(
            walk->model, item ? item->model_curve : composite_params(whole)->members[i]);
        if (++walk->visits > MOST_VISITS)
            return false;
        if (member_is_skipped(walk->model, member))
            continue;
        if (!find_extent(walk, member, extent))
            return false;
        width += range_width(extent->range);
        curves++;
    }
    if (curves != 1)
        *extent = (iges_extent){{0}};
    extent->range = (iges_range){0, width};
    return true;
}

static iges_extent polyline_extent(const iges_entity *curve)
{
    double points = copious_params(curve)->count - (curve->form == WITNESS_FORM);
    bool paired = curve->form >= FIRST_PAIRED_FORM && curve->form <= WITNESS_FORM;
    double segments = paired ? floor(points / 2) : points - 1;
    return (iges_extent){{0, segments}, .straight = segments == 1};
}

static iges_extent cubic_extent(const iges_entity *curve)
{
    size_t count = (size_t)cubic_curve_params(curve)->count;
    const double *breakpoints = cubic_curve_params(curve)->breakpoints,
                 *terms = breakpoints + count + 1;
    iges_extent extent = {{breakpoints[0], breakpoints[count]}, .straight = count == 1};
    for (int k = 0; k < CUBIC_SEGMENT; k += 4)
        extent.straight &= terms[k + 2] == 0 && terms[k + 3] == 0;
    return extent;
}

static bool find_extent(search *walk, const iges_entity *curve, iges_extent *extent)
{
    enum { RAY = 1 };
    const iges_model *model = walk->model;
    if (++walk->visits > MOST_VISITS)
        return false;
    switch (curve->type) {
    case 100:
    case 104: {
        iges_conic_view conic = iges_entity_conic(model, curve);
        *extent = (iges_extent){conic.range, conic.kind == IGES_CONIC_ELLIPSE ? IGES_TWO_PI : 0};
        return true;
    }
    case 106:
        *extent = polyline_extent(curve);
        return true;
    case 110:
        *extent = (iges_extent){{curve->form > RAY ? -INFINITY : 0, curve->form ? INFINITY : 1},
                                .straight = true};
        return true;
    case 112:
        *extent = cubic_extent(curve);
        return true;
    case 126: {
        iges_spline_view spline = iges_entity_spline(curve);
        *extent = (iges_extent){spline.range[0], .straight = spline.degree[0] == 1};
        return true;
    }
    case 130:
        if (!find_extent(walk, param_target(model, offset_curve_params(curve)->base), extent))
            return false;
        extent->range = offset_curve_params(curve)->range;
        return true;
    case 142: {
        const iges_surface_curve_params *p = surface_curve_params(curve);
        double chosen = has_model_curve(model, curve) ? p->model_curve : p->parameter_curve;
        return find_extent(walk, param_target(model, chosen), extent);
    }
    default:
        return find_joined_extent(walk, curve, extent);
    }
}

bool iges_curve_find_extent(const iges_model *model, const iges_entity *curve, iges_extent *extent)
{
    return find_extent(&(search){model}, curve, extent);
}

static void find_planar_ends(double z, iges_vec2 first, iges_vec2 last, iges_vec3 ends[2])
{
    ends[0] = vec3(first.x, first.y, z);
    ends[1] = vec3(last.x, last.y, z);
}

static void find_cubic_ends(const iges_entity *curve, iges_vec3 ends[2])
{
    size_t count = (size_t)cubic_curve_params(curve)->count;
    const double *breakpoints = cubic_curve_params(curve)->breakpoints,
                 *first = breakpoints + count + 1;
    const double *c = first + CUBIC_SEGMENT * (count - 1);
    double s = breakpoints[count] - breakpoints[count - 1], last[3];
    for (int axis = 0; axis < 3; axis++, c += 4)
        last[axis] = c[0] + s * (c[1] + s * (c[2] + s * c[3]));
    ends[0] = vec3(first[0], first[4], first[8]);
    ends[1] = vec3_load(last);
}

/* Its ends are control points if its range reaches knots that stand degree + 1 times. */
static bool find_spline_ends(const iges_entity *curve, iges_vec3 ends[2])
{
    iges_spline_view spline = iges_entity_spline(curve);
    const double *knots = spline.knots[0];
    size_t count = spline.count[0], degree = (size_t)spline.degree[0];
    ends[0] = vec3_load(spline.points);
    ends[1] = vec3_load(spline.points + 3 * (count - 1));
    return spline.range[0].min == knots[0] && knots[degree + 1] > knots[0] &&
           spline.range[0].max == knots[count + degree] && knots[count - 1] < knots[count];
}

bool iges_curve_find_ends(const iges_model *model, const iges_entity *curve, iges_vec3 ends[2])
{
    if (curve->type == 100) {
        find_planar_ends(arc_params(curve)->z, arc_params(curve)->start, arc_params(curve)->end,
                         ends);
    } else if (curve->type == 104) {
        const iges_conic_params *conic = conic_params(curve);
        find_planar_ends(conic->z, conic->start, conic->end, ends);
    } else if (curve->type == 106 && curve->form != WITNESS_FORM &&
               copious_params(curve)->count > 0) {
        ends[0] = copious_point(curve, 0);
        ends[1] = copious_point(curve, (size_t)copious_params(curve)->count - 1);
    } else if (curve->type == 110) {
        ends[0] = line_params(curve)->start;
        ends[1] = line_params(curve)->end;
    } else if (curve->type == 112) {
        find_cubic_ends(curve, ends);
    } else if (curve->type != 126 || !find_spline_ends(curve, ends)) {
        return false;
    }
    iges_transform own = iges_entity_transform(model, curve);
    for (int i = 0; i < 2; i++)
        ends[i] = transform_point(&own, ends[i]);
    return true;
}

bool iges_surface_is_unbounded(const iges_model *model, const iges_entity *surface)
{
    while (surface->type == 140)
        surface = param_target(model, offset_surface_params(surface)->base);
    if (surface->type == 108)
        return plane_params(surface)->boundary == 0;
    if (surface->type == 120)
        return curve_is_unbounded(param_target(model, revolution_params(surface)->generatrix));
    return surface->type >= 190 && surface->type <= 194;
}
