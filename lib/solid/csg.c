/*
 * Running a solid's program on a line, as in Roth, "Ray casting for modeling solids" (1982).
 * The list of crossings is also the stack: each operand's run
 * of crossings is followed by a stop, and an operation merges the last two runs.
 */
#include "solid/csg.h"

#include <string.h>

static const iges_crossing STOP = {INFINITY};

static iges_box combine_boxes(iges_step_kind kind, iges_box a, iges_box b)
{
    if (kind != IGES_STEP_INTERSECTION)
        return kind == IGES_STEP_UNION ? box_join(a, b) : a;
    iges_box both = {vec3_max(a.min, b.min), vec3_min(a.max, b.max)};
    return both.min.x <= both.max.x && both.min.y <= both.max.y && both.min.z <= both.max.z
               ? both
               : box_empty();
}

iges_csg iges_csg_prepare(const iges_solid *solid, iges_box *boxes)
{
    iges_csg csg = {solid};
    size_t depth = 0; /* The boxes that have been read serve as the stack. */
    for (size_t i = 0; i < solid->step_count; i++) {
        const iges_solid_step *step = &solid->steps[i];
        if (step->kind != IGES_STEP_OPERAND) {
            depth--;
            boxes[depth - 1] = combine_boxes(step->kind, boxes[depth - 1], boxes[depth]);
            continue;
        }
        iges_box box = step->brep ? boxes[i] : step->shape->box;
        double size = step->brep ? box_diagonal(box) : step->shape->scale * step->shape->stretch;
        double rounding = rounding_noise(vec3_length(box_center(box))) / 2;
        csg.radius = iges_max(IGES_SMALLEST * size + rounding, csg.radius);
        boxes[depth++] = box;
    }
    csg.box = box_widen(boxes[0], csg.radius);
    if (solid->step_count > 1)
        csg.sliver = iges_max(IGES_COINCIDENT * box_diagonal(csg.box), csg.radius);
    return csg;
}

/* Where the run that ends before `stop` starts. */
static size_t run_start(const iges_crossing_list *list, size_t stop)
{
    while (stop > 0 && list->items[stop - 1].distance != STOP.distance)
        stop--;
    return stop;
}

static bool merge_runs(iges_context *context, iges_step_kind kind, iges_crossing_list *list)
{
    size_t second = run_start(list, list->count - 1);
    if (second == list->count - 1 && kind != IGES_STEP_INTERSECTION) {
        list->count--;
        return true;
    }
    size_t first = run_start(list, second - 1), crossings = list->count - first - 2;
    if (!IGES_RESERVE(context, list, list->count + crossings))
        return false;
    iges_crossing *next[2] = {list->items + first, list->items + second};
    iges_crossing *merged = list->items + list->count;
    unsigned mask[2] = {0, 0}, before = 0;
    size_t count = 0;
    for (size_t i = 0; i < crossings; i++) {
        int from = next[1]->distance < next[0]->distance;
        iges_crossing crossing = *next[from]++;
        mask[from] = crossing.mask;
        crossing.mask = step_combine(kind, mask[0], mask[1]);
        if (from == 1 && kind == IGES_STEP_DIFFERENCE)
            crossing.normal = vec3_scale(crossing.normal, -1);
        if (crossing.mask != before)
            merged[count++] = crossing;
        before = crossing.mask;
    }
    memmove(list->items + first, merged, count * sizeof *merged);
    list->items[first + count] = STOP;
    list->count = first + count + 1;
    return true;
}

/* A passage runs from the first stretch that is wholly in, to the last before one wholly out. */
static void keep_passages(const iges_csg *csg, iges_crossing_list *list)
{
    iges_crossing *crossings = list->items;
    size_t count = 0;
    bool inside = false;
    for (size_t i = 0; i + 1 < list->count; i++) {
        if (crossings[i + 1].distance - crossings[i].distance <= csg->sliver)
            continue;
        if (crossings[i].mask == 0)
            inside = false;
        if (crossings[i].mask != IGES_WHOLE_BUNDLE)
            continue;
        if (!inside) {
            crossings[count] = crossings[i];
            count += 2;
        }
        crossings[count - 1] = crossings[i + 1];
        inside = true;
    }
    list->count = count;
}

/* The perturbed rays are off the axes, so that none lies in a face that the line runs along. */
static iges_bundle bundle_round(const iges_csg *csg, iges_vec3 origin, iges_vec3 direction)
{
    static const iges_uv TURN = {12.0 / 13, 5.0 / 13};
    iges_vec3 x = vec3_perpendicular(direction), y = vec3_cross(direction, x);
    return (iges_bundle){
        {origin, direction},
        vec3_scale(vec3_add_scaled(vec3_scale(x, TURN.u), y, TURN.v), csg->radius)};
}

static bool run_step(const iges_csg *csg, size_t index, const iges_bundle *bundle,
                     iges_brep_caster breps, iges_crossing_list *list)
{
    const iges_solid_step *step = &csg->solid->steps[index];
    iges_context *context = csg->solid->context;
    if (step->kind != IGES_STEP_OPERAND)
        return merge_runs(context, step->kind, list);
    return (step->shape ? iges_primitive_cross(context, step->shape, bundle, list)
                        : breps.cross(breps.user, index, bundle->ray, list)) &&
           IGES_PUSH(context, list, STOP);
}

bool iges_csg_cross(const iges_csg *csg, iges_ray ray, iges_brep_caster breps,
                    iges_crossing_list *list)
{
    list->count = 0;
    /* From the point nearest the solid, all operands round alike however far off the origin is. */
    double length = vec3_length(ray.direction);
    iges_vec3 direction = vec3_scale(ray.direction, 1 / length), center = box_center(csg->box);
    double shift = vec3_dot(vec3_sub(center, ray.origin), direction);
    iges_vec3 nearest = vec3_add_scaled(ray.origin, direction, shift);
    if (!(4 * vec3_distance2(nearest, center) <= vec3_distance2(csg->box.min, csg->box.max)))
        return true;

    iges_bundle bundle = bundle_round(csg, nearest, direction);
    for (size_t i = 0; i < csg->solid->step_count; i++)
        if (!run_step(csg, i, &bundle, breps, list))
            return false;
    keep_passages(csg, list);
    for (size_t i = 0; i < list->count; i++) {
        list->items[i].distance = (list->items[i].distance + shift) / length;
        if (csg->solid->step_count > 1)
            list->items[i].face = IGES_NO_INDEX;
    }
    return true;
}

bool iges_csg_contains(const iges_csg *csg, iges_vec3 point, iges_brep_caster breps,
                       iges_crossing_list *list, bool *inside)
{
    /* A unit vector that is far from the axes and their diagonals. */
    static const iges_vec3 ASLANT = {12.0 / 29, 16.0 / 29, 21.0 / 29};
    *inside = false;
    if (box_is_empty(csg->box) || box_distance2(csg->box, point) > 0)
        return true;
    iges_bundle bundle = bundle_round(csg, point, ASLANT);
    list->count = 0;
    for (size_t i = 0; i < csg->solid->step_count; i++) {
        const iges_solid_step *step = &csg->solid->steps[i];
        iges_crossing result = {0};
        if (step->kind != IGES_STEP_OPERAND) {
            list->count -= 2;
            result.mask = step_combine(step->kind, list->items[list->count].mask,
                                       list->items[list->count + 1].mask);
        } else if (step->shape) {
            result.mask = iges_primitive_mask_at(step->shape, &bundle);
        } else {
            size_t first = list->count;
            if (!breps.cross(breps.user, i, bundle.ray, list))
                return false;
            for (size_t k = first; k < list->count && list->items[k].distance <= 0; k++)
                result.mask = list->items[k].mask;
            list->count = first;
        }
        if (!IGES_PUSH(csg->solid->context, list, result))
            return false;
    }
    *inside = list->items[0].mask != 0;
    return true;
}
