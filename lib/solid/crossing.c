/* From the points where a line meets a primitive to those where it goes in and out. */
#include "solid/crossing.h"

#include <stdlib.h>

/* As a share of the primitive's scale. Widens the box, so that no face in its sides is cut off. */
static const double BOX_SLACK = 1e-7;

/*
 * Where a stretch is probed, until one point is clear of the boundary. Not in the middle, where a
 * symmetric solid may just touch it.
 */
static const double PROBES[] = {0.4142, 0.7321, 0.0137, 0.9871};

#define ROOT_HALF 0.70710678118654752
static const iges_uv PERTURBATIONS[IGES_BUNDLE_SIZE] = {
    {1, 0},  {ROOT_HALF, ROOT_HALF},   {0, 1},  {-ROOT_HALF, ROOT_HALF},
    {-1, 0}, {-ROOT_HALF, -ROOT_HALF}, {0, -1}, {ROOT_HALF, -ROOT_HALF}};

/* A bundle's cross-section in the primitive's own coordinates. */
typedef struct section {
    iges_vec3 x, y;
    double radius; /* No perturbed ray is farther from the line. */
} section;

static section own_section(const iges_primitive *shape, const iges_bundle *bundle)
{
    iges_vec3 other = vec3_cross(bundle->ray.direction, bundle->across);
    section own = {transform_vector(&shape->inverse, bundle->across),
                   transform_vector(&shape->inverse, other)};
    own.radius = sqrt(vec3_length2(own.x) + vec3_length2(own.y));
    return own;
}

static iges_uv profile_point(const iges_primitive *shape, iges_vec3 point)
{
    return (iges_uv){shape->kind == IGES_EXTRUSION ? point.x
                                                   : sqrt(point.x * point.x + point.z * point.z),
                     point.y};
}

static bool holds(const iges_primitive *shape, iges_vec3 point)
{
    return primitive_clearance(shape, point) > 0 &&
           iges_profile_winding(&shape->profile, profile_point(shape, point)) > 0;
}

static unsigned mask_at(const iges_primitive *shape, const section *own, iges_vec3 point)
{
    double clearance = primitive_clearance(shape, point);
    if (clearance < -own->radius)
        return 0;
    if (clearance > own->radius &&
        !iges_profile_is_near(&shape->profile, profile_point(shape, point), own->radius))
        return holds(shape, point) ? IGES_WHOLE_BUNDLE : 0;
    unsigned mask = 0;
    for (unsigned i = 0; i < IGES_BUNDLE_SIZE; i++)
        if (holds(shape, vec3_add_scaled(vec3_add_scaled(point, own->x, PERTURBATIONS[i].u), own->y,
                                         PERTURBATIONS[i].v)))
            mask |= 1U << i;
    return mask;
}

unsigned iges_primitive_mask_at(const iges_primitive *shape, const iges_bundle *bundle)
{
    section own = own_section(shape, bundle);
    return mask_at(shape, &own, transform_point(&shape->inverse, bundle->ray.origin));
}

static unsigned mask_between(const iges_primitive *shape, const iges_own_line *line,
                             const section *own, double from, double to)
{
    unsigned mask = 0;
    for (size_t i = 0; i < IGES_COUNT(PROBES); i++) {
        double t = iges_lerp(from, to, PROBES[i]);
        mask = mask_at(shape, own, vec3_add_scaled(line->origin, line->direction, t));
        if (mask == 0 || mask == IGES_WHOLE_BUNDLE)
            break;
    }
    return mask;
}

static int compare_crossings(const void *first, const void *second)
{
    const iges_crossing *a = first, *b = second;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    return (a->face > b->face) - (a->face < b->face);
}

/* Of faces that meet where the line passes, the one that it enters (-1) or leaves most squarely. */
static iges_crossing most_direct(const iges_crossing *group, size_t count, iges_vec3 direction,
                                 double sign)
{
    const iges_crossing *best = group;
    for (size_t i = 1; i < count; i++)
        if (sign * vec3_dot(vec3_sub(group[i].normal, best->normal), direction) > 0)
            best = &group[i];
    return *best;
}

/* Keeps one of each group of points at one distance, if the perturbed rays change there. */
static size_t keep_changes(const iges_primitive *shape, const iges_own_line *line,
                           const section *own, iges_crossing *met, size_t count)
{
    size_t kept = 0;
    unsigned before = 0;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && met[end].distance - met[end - 1].distance <= 2 * line->margin)
            end++;
        unsigned after =
            end < count ? mask_between(shape, line, own, met[end - 1].distance, met[end].distance)
                        : 0;
        if (after == before)
            continue;
        met[kept] =
            most_direct(met + first, end - first, line->direction, after & ~before ? -1 : 1);
        met[kept++].mask = before = after;
    }
    return kept;
}

bool iges_primitive_cross(iges_context *context, const iges_primitive *shape,
                          const iges_bundle *bundle, iges_crossing_list *list)
{
    iges_vec3 origin = transform_point(&shape->inverse, bundle->ray.origin);
    iges_vec3 step = transform_vector(&shape->inverse, bundle->ray.direction);
    double speed = vec3_length(step);
    section own = own_section(shape, bundle);
    iges_own_line line = {.direction = vec3_scale(step, 1 / speed),
                          .reach = {-INFINITY, INFINITY},
                          .rounding = IGES_NEGLIGIBLE * shape->scale,
                          .margin = own.radius + IGES_NEGLIGIBLE * shape->scale};
    double shift = vec3_dot(vec3_sub(box_center(shape->own_box), origin), line.direction);
    line.origin = vec3_add_scaled(origin, line.direction, shift);

    iges_box box = box_widen(shape->own_box, BOX_SLACK * shape->scale + line.margin);
    for (int axis = 0; axis < 3; axis++)
        line.reach =
            range_where(line.reach, vec3_axis(line.origin, axis), vec3_axis(line.direction, axis),
                        (iges_range){vec3_axis(box.min, axis), vec3_axis(box.max, axis)});
    if (!(line.reach.min <= line.reach.max))
        return true;

    size_t first = list->count;
    if (!iges_primitive_intersect(context, shape, &line, list))
        return false;
    if (list->count == first)
        return true;
    iges_crossing *met = list->items + first;
    qsort(met, list->count - first, sizeof *met, compare_crossings);
    size_t count = keep_changes(shape, &line, &own, met, list->count - first);
    for (size_t i = 0; i < count; i++) {
        met[i].distance = (met[i].distance + shift) / speed;
        met[i].de = shape->place.de;
        met[i].surface = shape->surfaces[met[i].face];
        met[i].normal = vec3_unit(transform_transposed(&shape->inverse, met[i].normal));
    }
    list->count = first + count;
    return true;
}
