/* A ray that grazes a face or passes an edge is given up for another. */
#include "solid/boolean/winding.h"

#include "base/random.h"

enum {
    MAX_RAYS = 8,
    NEWTON_STEPS = 12,
    GRAZING_DEPTH = 16,
    MAX_FACE_HITS = 64,
    MAX_HALVINGS_A_FACE = 300
};

/* The least cosine between a ray and any normal of a hull in which it has one root at most. */
static const double STEEP = 0.1;

typedef struct winding_ray {
    iges_workspace *work;
    iges_vec3 origin, direction;
    const iges_sheet *sheet;
    struct {
        double distance;
        int sign;
    } hits[MAX_FACE_HITS]; /* On that sheet. */
    size_t hit_count, halvings;
    bool uncertain;
} winding_ray;

static bool meets_box(const winding_ray *ray, iges_box box)
{
    iges_range along = {-2 * ray->work->tolerance, INFINITY};
    for (int axis = 0; axis < 3; axis++) {
        double start = vec3_axis(ray->origin, axis), inverse = 1 / vec3_axis(ray->direction, axis);
        double low = (vec3_axis(box.min, axis) - start) * inverse;
        double high = (vec3_axis(box.max, axis) - start) * inverse;
        along.min = iges_max(iges_min(low, high), along.min);
        along.max = iges_min(iges_max(low, high), along.max);
    }
    return along.min <= along.max;
}

static bool passes_beside(const winding_ray *ray, const iges_hull *hull)
{
    for (int axis = 0; axis < 2; axis++) {
        iges_vec3 across = vec3_unit(vec3_cross(ray->direction, patch_side(&hull->patch, axis)));
        if (!vec3_is_finite(across))
            continue;
        iges_range heights = iges_hull_heights(ray->work, hull, across);
        double height = vec3_dot(ray->origin, across);
        if (height < heights.min || height > heights.max)
            return true;
    }
    return false;
}

static void add_hit(winding_ray *ray, iges_uv at, double distance, int sign)
{
    const iges_trimmed_face *trimmed = ray->sheet->trimmed;
    iges_uv margin = sheet_slack(ray->sheet, 2 * ray->work->tolerance);
    bool inside = iges_trimmed_face_contains(trimmed, at, (iges_uv){0, 0});
    ray->uncertain |= iges_cover_round(trimmed, at, margin) == IGES_COVER_SOME;
    for (size_t i = 0; i < ray->hit_count; i++) /* From the hull next door. */
        inside &= ray->hits[i].sign != sign ||
                  fabs(ray->hits[i].distance - distance) > ray->work->tolerance;
    ray->uncertain |= ray->hit_count == MAX_FACE_HITS;
    if (!inside || ray->hit_count == MAX_FACE_HITS)
        return;
    ray->hits[ray->hit_count].distance = distance;
    ray->hits[ray->hit_count++].sign = sign;
}

/* False if Newton's method strays. */
static bool solve(winding_ray *ray, const iges_hull *hull)
{
    const iges_range *cell = hull->patch.cell;
    iges_uv at = hull_center(hull), slack = sheet_slack(ray->sheet, ray->work->precision);
    for (int step = 0; step < NEWTON_STEPS; step++) {
        iges_vec3 here[3];
        surface_eval(ray->sheet->trimmed->surface, at, 1, here);
        iges_vec3 offset = vec3_sub(ray->origin, here[IGES_S]);
        iges_vec3 normal = vec3_cross(here[IGES_SU], here[IGES_SV]);
        iges_vec3 miss = vec3_cross(ray->direction, offset);
        double rise = vec3_dot(normal, ray->direction);
        at = uv_add(at, (iges_uv){vec3_dot(miss, here[IGES_SV]) / rise,
                                  -vec3_dot(miss, here[IGES_SU]) / rise});
        iges_uv outside = {fabs(at.u - range_clamp(cell[0], at.u)),
                           fabs(at.v - range_clamp(cell[1], at.v))};
        if (vec3_length(miss) < ray->work->precision) {
            if (outside.u <= slack.u && outside.v <= slack.v)
                add_hit(ray, at, -vec3_dot(offset, normal) / rise, rise > 0 ? 1 : -1);
            return true;
        }
        if (!(outside.u < range_width(cell[0]) && outside.v < range_width(cell[1])))
            break;
    }
    return false;
}

static void search(winding_ray *ray, iges_hull *hull)
{
    if (!hull || !meets_box(ray, hull->box) || (!hull->group && passes_beside(ray, hull)))
        return;
    if (hull->flat &&
        fabs(vec3_dot(hull->normal, ray->direction)) >
            hull->spread + STEEP * (hull->spread > IGES_PRINTED) &&
        solve(ray, hull))
        return;
    if (hull_depth(hull) >= GRAZING_DEPTH ||
        (!hull->group && ray->halvings++ >= MAX_HALVINGS_A_FACE)) {
        ray->uncertain = true;
        return;
    }
    for (int half = 0; half < 2; half++)
        search(ray, iges_hull_half(ray->work, ray->sheet, hull, half));
}

iges_winding iges_find_winding(iges_workspace *work, const iges_sheet *sheets,
                               const iges_part_face *faces, size_t count, iges_vec3 point,
                               iges_vec3 normal)
{
    uint64_t seed = 180;
    for (int tries = 1;; tries++) {
        iges_vec3 aside;
        aside.x = iges_random_between(&seed, -0.4, 0.4);
        aside.y = iges_random_between(&seed, -0.4, 0.4);
        aside.z = iges_random_between(&seed, -0.4, 0.4);
        winding_ray ray = {work, point, vec3_unit(vec3_add(normal, aside))};
        double near = work->tolerance / vec3_dot(ray.direction, normal);
        iges_winding found = {.first_face = IGES_NO_INDEX};
        for (size_t i = count; i-- > 0 && (!ray.uncertain || tries == MAX_RAYS);) {
            ray.sheet = &sheets[i];
            ray.hit_count = ray.halvings = 0;
            search(&ray, sheets[i].root);
            for (size_t k = 0; k < ray.hit_count; k++) {
                int sign = faces[i].reversed ? -ray.hits[k].sign : ray.hits[k].sign;
                found.ahead += ray.hits[k].distance > near ? sign : 0;
                found.behind += ray.hits[k].distance >= -near ? sign : 0;
                if (fabs(ray.hits[k].distance) <= near) {
                    found.first_face = i;
                    found.face_count++;
                }
            }
        }
        if (!ray.uncertain || tries == MAX_RAYS)
            return found;
    }
}
