#include "entity/extent.h"

#include "base/vector.h"
#include "entity/conic.h"

/* Curves that use one another can stand for a vast one, so a question may cost only so much. */
enum { MOST_VISITS = 256 };

enum { FIRST_PAIRED_FORM = 20, WITNESS_FORM = 40, FIRST_BREAKPOINT = 4, CUBIC_SEGMENT = 12 };

bool iges_curve_is_void(const iges_model *model, const iges_entity *curve)
{
    const double *p = curve->params;
    switch (curve->type) {
    case 102:
        return p[0] == 2 && entity_is_point(entity_child(model, curve, 1)) &&
               entity_is_point(entity_child(model, curve, 2));
    case 106:
        return p[1] < 2;
    case 141:
        return p[3] == 0;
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
    size_t at = is_boundary ? IGES_FIRST_BOUNDARY_MEMBER : 1, curves = 0;
    double width = 0;
    for (; at < whole->own_count; at = is_boundary ? next_boundary_member(whole, at) : at + 1) {
        const iges_entity *member = entity_child(walk->model, whole, at);
        if (++walk->visits > MOST_VISITS)
            return false;
        if (entity_is_point(member))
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
    double points = curve->params[1] - (curve->form == WITNESS_FORM);
    bool paired = curve->form >= FIRST_PAIRED_FORM && curve->form <= WITNESS_FORM;
    double segments = paired ? floor(points / 2) : points - 1;
    return (iges_extent){{0, segments}, .straight = segments == 1};
}

static iges_extent cubic_extent(const iges_entity *curve)
{
    size_t count = (size_t)curve->params[3];
    const double *breakpoints = curve->params + FIRST_BREAKPOINT, *terms = breakpoints + count + 1;
    iges_extent extent = {{breakpoints[0], breakpoints[count]}, .straight = count == 1};
    for (int k = 0; k < CUBIC_SEGMENT; k += 4)
        extent.straight &= terms[k + 2] == 0 && terms[k + 3] == 0;
    return extent;
}

static bool find_extent(search *walk, const iges_entity *curve, iges_extent *extent)
{
    enum { RAY = 1, BASE_AT = 0, OFFSET_RANGE_AT = 12, UV_CURVE_AT = 2, MODEL_CURVE_AT = 3 };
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
        if (!find_extent(walk, entity_child(model, curve, BASE_AT), extent))
            return false;
        extent->range =
            (iges_range){curve->params[OFFSET_RANGE_AT], curve->params[OFFSET_RANGE_AT + 1]};
        return true;
    case 142: {
        bool in_space = curve_can_bound(model, entity_child(model, curve, MODEL_CURVE_AT));
        return find_extent(
            walk, entity_child(model, curve, in_space ? MODEL_CURVE_AT : UV_CURVE_AT), extent);
    }
    default:
        return find_joined_extent(walk, curve, extent);
    }
}

bool iges_curve_find_extent(const iges_model *model, const iges_entity *curve, iges_extent *extent)
{
    return find_extent(&(search){model}, curve, extent);
}

/* A height, and then x and y of each end somewhere after it. */
static void find_planar_ends(double z, const double *first, const double *last, iges_vec3 ends[2])
{
    ends[0] = vec3(first[0], first[1], z);
    ends[1] = vec3(last[0], last[1], z);
}

static void find_polyline_ends(const iges_entity *curve, iges_vec3 ends[2])
{
    enum { PLANAR = 1, WITH_VECTORS = 3 };
    const double *p = curve->params, *end = p + curve->own_count;
    if (p[0] == PLANAR) {
        find_planar_ends(p[2], p + 3, end - 2, ends);
        return;
    }
    ends[0] = vec3_load(p + 2);
    ends[1] = vec3_load(end - (p[0] == WITH_VECTORS ? 6 : 3));
}

static void find_cubic_ends(const iges_entity *curve, iges_vec3 ends[2])
{
    size_t count = (size_t)curve->params[3];
    const double *breakpoints = curve->params + FIRST_BREAKPOINT, *first = breakpoints + count + 1;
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
    const double *p = curve->params;
    if (curve->type == 100) {
        find_planar_ends(p[0], p + 3, p + 5, ends);
    } else if (curve->type == 104) {
        find_planar_ends(p[6], p + 7, p + 9, ends);
    } else if (curve->type == 106 && curve->form != WITNESS_FORM) {
        find_polyline_ends(curve, ends);
    } else if (curve->type == 110) {
        ends[0] = vec3_load(p);
        ends[1] = vec3_load(p + 3);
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

bool iges_surface_is_endless(const iges_model *model, const iges_entity *surface)
{
    enum { BOUNDARY_AT = 4, BASE_AT = 4, GENERATRIX_AT = 1 };
    if (surface->type == 108)
        return surface->params[BOUNDARY_AT] == 0;
    while (surface->type == 140)
        surface = entity_child(model, surface, BASE_AT);
    if (surface->type == 120)
        return curve_is_endless(entity_child(model, surface, GENERATRIX_AT));
    return surface->type == 108 || (surface->type >= 190 && surface->type <= 194);
}
