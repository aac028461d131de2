#include "query/mesh/gauge.h"

/* Parts of the tolerance: what a triangle may use by the estimate, and what a rim is taken to. */
static const double ALLOWED_DISTANCE = 0.96, RIM_DISTANCE = 0.88;

/* A sag that is only guessed from the normals must be this far over, to be believed. */
static const double GUESS_MARGIN = 1.2;

/* The middle of a side may be off its chord by this part of its length, even within the surface. */
static const double GREATEST_BOW = 0.3;

static const iges_verdict FINE = {IGES_REMEDY_NONE};

static int after(int corner)
{
    return corner == 2 ? 0 : corner + 1;
}

static iges_verdict split(int side)
{
    return (iges_verdict){IGES_REMEDY_SPLIT, side};
}

static bool is_rim(const iges_patch *patch, uint32_t triangle, int side)
{
    return patch->plane.triangles.items[triangle].label[side] >= IGES_SIDE_RIM;
}

static iges_vec3 chord_of(const iges_view *view, int side)
{
    return vec3_sub(view->corners[after(side)]->point, view->corners[side]->point);
}

/* How many strides of an angle a side spans, squared. Its ends cannot tell, as they come round. */
static double strides2(const iges_patch *patch, const iges_sample *a, const iges_sample *b)
{
    const iges_domain *domain = patch->terrain->region->surface->domain;
    double most = 0;
    for (int axis = 0; axis < 2; axis++)
        if (domain[axis].period > 0 && domain[axis].stride > 0 &&
            !((a->quirks.pole | b->quirks.pole) & 1 << axis))
            most = iges_max(fabs(uv_axis(uv_sub(a->at, b->at), axis)) / domain[axis].stride, most);
    return most * most;
}

double iges_gauge_screen(const iges_patch *patch, uint32_t triangle, int *side)
{
    const iges_goal *goal = patch->goal;
    iges_view view;
    iges_patch_view(patch, patch->plane.triangles.items[triangle].corner, &view);
    double worst = 0;
    *side = 0;
    for (int i = 0; i < 3; i++) {
        const iges_sample *a = view.corners[i], *b = view.corners[after(i)];
        iges_vec3 chord = chord_of(&view, i), turn = vec3_sub(b->normal, a->normal);
        if (is_rim(patch, triangle, i))
            continue;
        double excess =
            iges_max(vec3_length2(turn) / (2 - 2 * goal->cos_angle),
                     fabs(vec3_dot(chord, turn)) / (8 * GUESS_MARGIN * goal->tolerance));
        excess = iges_min(vec3_length2(chord) / (patch->least * patch->least), iges_max(excess, 0));
        double strides = strides2(patch, a, b);
        if (strides > 1.01)
            excess = iges_max(strides * 4 * (1 / (goal->angle * goal->angle)), excess);
        if (excess > worst) {
            worst = excess;
            *side = i;
        }
    }
    return worst;
}

double iges_gauge_facing(const iges_patch *patch, const iges_view *view)
{
    const double flattest = 1e-7;
    iges_vec3 origin = sample_place(patch, view->corners[0]);
    iges_vec3 a = vec3_sub(sample_place(patch, view->corners[1]), origin);
    iges_vec3 b = vec3_sub(sample_place(patch, view->corners[2]), origin);
    iges_vec3 normal = vec3_cross(a, b);
    double length = vec3_length(normal), least = length;
    if (!(length > flattest * (vec3_length2(a) + vec3_length2(b))))
        return -1;
    for (int i = 0; i < 3; i++)
        least = iges_min(vec3_dot(normal, view->corners[i]->normal), least);
    return least / length;
}

/* How far a point is from a side's chord. */
static double bow_of(const iges_view *view, int side, iges_vec3 point)
{
    return sqrt(
        segment_distance2(view->corners[side]->point, view->corners[after(side)]->point, point));
}

static iges_uv middle_of(const iges_view *view, int side)
{
    return samples_between(view->corners[side], view->corners[after(side)], 0.5);
}

/* A thin triangle leans as far as its sides bow, compared with its height. */
iges_verdict iges_gauge_lean(const iges_patch *patch, uint32_t triangle, const iges_view *view,
                             double facing)
{
    const double steep = 0.5, to_blame = 0.1;
    double longest = 0, widest_bow = 0;
    int side = 0;
    for (int i = 0; i < 3; i++) {
        double length = vec3_length(chord_of(view, i));
        double bow =
            bow_of(view, i, surface_point(patch->terrain->region->surface, middle_of(view, i)));
        longest = iges_max(length, longest);
        if (bow > widest_bow && length > patch->least) {
            widest_bow = bow;
            side = i;
        }
    }
    double height = vec3_length(vec3_cross(chord_of(view, 0), chord_of(view, 1))) / longest;
    if (!(widest_bow > iges_max(to_blame * patch->goal->angle * height, patch->goal->resolution)))
        return FINE;
    (void)triangle;
    return facing < steep || height > patch->least ? split(side) : FINE;
}

/*
 * How far the surface is above the middle of a side; infinite if the side must be split for another
 * reason. The point at the middle parameters has slipped along the surface from there, so the
 * height is carried back along a parabola, or if that matters much, the surface is evaluated anew.
 */
static double measure_sag(const iges_patch *patch, const iges_view *view, int side)
{
    enum { MOST_STEPS = 3 };
    const double small_correction = 0.2;
    const iges_sample *a = view->corners[side], *b = view->corners[after(side)];
    const iges_region *region = patch->terrain->region;
    iges_vec3 target = vec3_lerp(a->point, b->point, 0.5), found[IGES_DERIVATIVE_COUNT(2)];
    iges_uv at = middle_of(view, side);
    double nearest = INFINITY, length = vec3_distance(a->point, b->point);
    for (int step = 1;; step++) {
        surface_eval(region->surface, at, 2, found);
        iges_vec3 su = found[IGES_SU], sv = found[IGES_SV], cross = vec3_cross(su, sv);
        double area = vec3_length(cross);
        iges_vec3 normal = vec3_scale(cross, 1 / area), offset = vec3_sub(target, found[IGES_S]);
        if (step == 1) {
            double bow = bow_of(view, side, found[IGES_S]);
            bool turned = iges_min(vec3_dot(normal, a->normal), vec3_dot(normal, b->normal)) <
                          patch->goal->cos_angle;
            if ((turned && length > patch->least) ||
                bow > GREATEST_BOW * length + patch->least + patch->part->sewing.tolerance)
                return INFINITY;
        }
        nearest = iges_min(vec3_length(offset), nearest);
        iges_uv slip = {vec3_dot(vec3_cross(offset, sv), normal) / area,
                        vec3_dot(vec3_cross(su, offset), normal) / area};
        iges_metric second = {vec3_dot(found[IGES_SUU], normal), vec3_dot(found[IGES_SUV], normal),
                              vec3_dot(found[IGES_SVV], normal)};
        double correction = 0.5 * metric_dot(second, slip, slip);
        double sag = correction - vec3_dot(offset, normal);
        if (!isfinite(sag))
            return nearest;
        if (fabs(correction) < small_correction * patch->goal->tolerance)
            return iges_clamp(sag, -nearest, nearest);
        if (step == MOST_STEPS)
            return copysign(nearest, sag);
        at = (iges_uv){range_clamp(region->extent[0], at.u + slip.u),
                       range_clamp(region->extent[1], at.v + slip.v)};
    }
}

/* Each side is measured once, for both of its triangles. */
static double sag_of(iges_patch *patch, uint32_t triangle, const iges_view *view, int side)
{
    float *sag = &patch->notes.items[triangle].sag[side];
    if (isnan(*sag)) {
        const iges_triangle *own = &patch->plane.triangles.items[triangle];
        if (own->label[side] == IGES_SIDE_OPEN)
            *sag = patch->notes.items[side_triangle(own->twin[side])].sag[own->twin[side] % 4];
        if (isnan(*sag))
            *sag = (float)iges_clamp(measure_sag(patch, view, side) / patch->goal->tolerance, -1e9,
                                     1e9);
    }
    return *sag;
}

/*
 * The height of the surface above a side, in tolerances: a b (middle + d (odd + d even)), where a
 * and b weigh its ends and d = a - b. This fits the measured middle and the slopes at both ends.
 */
typedef struct profile {
    double middle, odd, even;
} profile;

static profile profile_of(const iges_patch *patch, const iges_view *view, int side, double sag)
{
    iges_vec3 chord = vec3_scale(chord_of(view, side), 1 / patch->goal->tolerance);
    double rise = -vec3_dot(chord, view->corners[side]->normal);
    double fall = vec3_dot(chord, view->corners[after(side)]->normal);
    if (isnan(rise + fall))
        return (profile){4 * sag};
    return (profile){4 * sag, (rise - fall) / 2, (rise + fall) / 2 - 4 * sag};
}

static double profile_height(profile shape, double a, double b)
{
    return a * b * (shape.middle + (a - b) * (shape.odd + (a - b) * shape.even));
}

static double profile_peak(profile shape)
{
    static const double places[] = {0.2, 0.35, 0.5, 0.65, 0.8};
    double peak = 0;
    for (size_t i = 0; i < IGES_COUNT(places); i++)
        peak = iges_max(fabs(profile_height(shape, places[i], 1 - places[i])), peak);
    return peak;
}

/* Within a triangle, the heights above its sides add up. */
static double inner_peak(const profile shapes[3])
{
    static const double places[][2] = {{1.0 / 3, 1.0 / 3}, {0.6, 0.2},   {0.2, 0.6},  {0.2, 0.2},
                                       {0.42, 0.42},       {0.42, 0.16}, {0.16, 0.42}};
    double peak = 0;
    for (size_t i = 0; i < IGES_COUNT(places); i++) {
        double a = places[i][0], b = places[i][1], c = 1 - a - b;
        double height = profile_height(shapes[0], a, b) + profile_height(shapes[1], b, c) +
                        profile_height(shapes[2], c, a);
        peak = iges_max(fabs(height), peak);
    }
    return peak;
}

/* The stretch of the line at `u` that is within a triangle. */
static iges_range slice(const iges_uv sites[3], double u)
{
    iges_range range = range_empty();
    for (int i = 0; i < 3; i++) {
        iges_uv a = sites[i], b = sites[after(i)];
        if ((a.u <= u) != (b.u <= u))
            range = range_add(range, iges_lerp(a.v, b.v, (u - a.u) / (b.u - a.u)));
    }
    return range;
}

/* Looks for the probe under a triangle that is farthest from its plane. */
static iges_verdict check_probes(const iges_patch *patch, uint32_t triangle, const iges_view *view)
{
    const iges_probes *probes = &patch->probes;
    const iges_ticks *lines = probes->sites;
    iges_uv sites[3];
    iges_range across = range_empty();
    for (int i = 0; i < 3; i++) {
        sites[i] = vertex_site(&patch->plane, patch->plane.triangles.items[triangle].corner[i]);
        across = range_add(across, sites[i].u);
    }
    iges_vec3 normal = vec3_cross(chord_of(view, 0), chord_of(view, 1));
    double worst = patch->goal->tolerance * vec3_length(normal);
    iges_verdict verdict = FINE;
    for (size_t i = ticks_up_to(lines[0], across.min);
         i < lines[0].count && lines[0].values[i] < across.max; i++) {
        iges_range inside = slice(sites, lines[0].values[i]);
        for (size_t j = ticks_up_to(lines[1], inside.min);
             j < lines[1].count && lines[1].values[j] <= inside.max; j++) {
            iges_vec3 point = probes->points[i * lines[1].count + j];
            double distance = fabs(vec3_dot(vec3_sub(point, view->corners[0]->point), normal));
            if (distance > worst) {
                worst = distance;
                verdict =
                    (iges_verdict){IGES_REMEDY_ADD, 0, {lines[0].values[i], lines[1].values[j]}};
            }
        }
    }
    return verdict;
}

iges_verdict iges_gauge_distance(iges_patch *patch, uint32_t triangle, const iges_view *view)
{
    profile shapes[3];
    double worst = -1;
    int side = -1;
    for (int i = 0; i < 3; i++) {
        shapes[i] = profile_of(patch, view, i, sag_of(patch, triangle, view, i));
        double peak = profile_peak(shapes[i]);
        bool splittable = vec3_length(chord_of(view, i)) > patch->least || peak > 1e6;
        if (is_rim(patch, triangle, i) || !splittable) {
            if (splittable && peak > 1 && patch->may_wish)
                iges_outline_wish(
                    patch, label_node(patch, side_label(&patch->plane, side_of(triangle, i))));
            double scale = iges_min(RIM_DISTANCE / peak, 1);
            shapes[i] =
                (profile){scale * shapes[i].middle, scale * shapes[i].odd, scale * shapes[i].even};
        } else if (peak > worst) {
            worst = peak;
            side = i;
        }
    }
    if (worst > ALLOWED_DISTANCE)
        return split(side);
    if (inner_peak(shapes) > ALLOWED_DISTANCE) {
        if (side >= 0)
            return split(side);
        const uint32_t *corner = patch->plane.triangles.items[triangle].corner;
        iges_uv sum = {0, 0};
        for (int i = 0; i < 3; i++)
            sum = uv_add(sum, view->corners[i]->at);
        (void)corner;
        if (vec3_length(chord_of(view, 0)) > patch->goal->tolerance)
            return (iges_verdict){IGES_REMEDY_ADD, 0,
                                  terrain_site(patch->terrain, uv_scale(sum, 1.0 / 3))};
    }
    return check_probes(patch, triangle, view);
}
