/*
 * Running a solid's program on a line. The list of crossings is also the stack: each operand's run
 * of crossings is followed by a stop, and an operation merges the last two runs.
 */
#include "query/solid_rays.h"

#include "model/solid.h"

#include <float.h>
#include <string.h>

/* The radius of a bundle, as a share of the largest operand. */
static const double BUNDLE_RADIUS = 1e-12;

/* Faces that are meant to coincide leave slivers up to this share of a tree, in a file's digits. */
static const double TREE_SLIVER = 1e-9;

static const iges_crossing STOP = {INFINITY};

struct iges_target {
    iges_context *context;
    const iges_solid *solid;
    const iges_part_index **breps; /* For each step; NULL unless it is a B-rep. */
    iges_box box;
    double radius;
    double sliver; /* A shorter stretch counts as neither in nor out. */
};

static iges_box combine_boxes(iges_step_kind kind, iges_box a, iges_box b)
{
    if (kind != IGES_STEP_INTERSECTION)
        return kind == IGES_STEP_UNION ? box_join(a, b) : a;
    iges_box both = {vec3_max(a.min, b.min), vec3_min(a.max, b.max)};
    return both.min.x <= both.max.x && both.min.y <= both.max.y && both.min.z <= both.max.z
               ? both
               : box_empty();
}

static iges_status index_brep(iges_arena *arena, const iges_part *part,
                              const iges_part_index **result, iges_error *error)
{
    iges_part_index *index = iges_arena_zeroed(arena, 1, sizeof *index);
    if (!index)
        return iges_no_memory(arena->context, error);
    IGES_TRY(iges_part_index_build(arena, part, 1, NULL, index, error));
    if (index->closed_shell_count == 0 || index->closed_shell_count < index->topology.shell_count)
        return iges_fail_at(error, IGES_ERR_UNSUPPORTED, part->place,
                            "the B-rep D%d (Type 186) does not close up, so it has no inside",
                            (int)part->place.de);
    *result = index;
    return IGES_OK;
}

/* `stack` has room for a box at each step. */
static iges_status prepare(iges_arena *arena, iges_target *target, iges_box *stack,
                           iges_error *error)
{
    size_t depth = 0;
    for (size_t i = 0; i < target->solid->step_count; i++) {
        const iges_solid_step *step = &target->solid->steps[i];
        if (step->kind != IGES_STEP_OPERAND) {
            depth--;
            stack[depth - 1] = combine_boxes(step->kind, stack[depth - 1], stack[depth]);
            continue;
        }
        if (step->brep)
            IGES_TRY(index_brep(arena, step->brep, &target->breps[i], error));
        iges_box box = step->brep ? target->breps[i]->tree.box : step->shape->box;
        double size = step->brep ? box_diagonal(box) : step->shape->scale * step->shape->stretch;
        double rounding = 16 * DBL_EPSILON * vec3_length(box_center(box));
        target->radius = iges_max(BUNDLE_RADIUS * size + rounding, target->radius);
        stack[depth++] = box;
    }
    target->box = box_widen(stack[0], target->radius);
    target->sliver = target->solid->step_count > 1
                         ? iges_max(TREE_SLIVER * box_diagonal(target->box), target->radius)
                         : 0;
    return IGES_OK;
}

iges_status iges_target_create(iges_arena *arena, const iges_solid *solid,
                               const iges_target **target, iges_error *error)
{
    iges_target plan = {arena->context, solid,
                        iges_arena_zeroed(arena, solid->step_count, sizeof(iges_part_index *))};
    iges_target *made = iges_arena_copy(arena, &plan, 1, sizeof plan);
    iges_box *stack = iges_alloc_zeroed(arena->context, solid->step_count, sizeof *stack);
    iges_status status = plan.breps && made && stack ? prepare(arena, made, stack, error)
                                                     : iges_no_memory(arena->context, error);
    iges_free(stack);
    *target = status == IGES_OK ? made : NULL;
    return status;
}

iges_box iges_target_box(const iges_target *target)
{
    return target->box;
}

static unsigned combine_strands(iges_step_kind kind, unsigned a, unsigned b)
{
    if (kind == IGES_STEP_UNION)
        return a | b;
    return kind == IGES_STEP_INTERSECTION ? a & b : a & ~b;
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
    unsigned strands[2] = {0, 0}, before = 0;
    size_t count = 0;
    for (size_t i = 0; i < crossings; i++) {
        int from = next[1]->distance < next[0]->distance;
        iges_crossing crossing = *next[from]++;
        strands[from] = crossing.strands;
        crossing.strands = combine_strands(kind, strands[0], strands[1]);
        if (from == 1 && kind == IGES_STEP_DIFFERENCE)
            crossing.normal = vec3_scale(crossing.normal, -1);
        if (crossing.strands != before)
            merged[count++] = crossing;
        before = crossing.strands;
    }
    memmove(list->items + first, merged, count * sizeof *merged);
    list->items[first + count] = STOP;
    list->count = first + count + 1;
    return true;
}

/* A passage runs from the first stretch that is wholly in, to the last before one wholly out. */
static void keep_passages(const iges_target *target, iges_crossing_list *list)
{
    iges_crossing *crossings = list->items;
    size_t count = 0;
    bool inside = false;
    for (size_t i = 0; i + 1 < list->count; i++) {
        if (crossings[i + 1].distance - crossings[i].distance <= target->sliver)
            continue;
        if (crossings[i].strands == 0)
            inside = false;
        if (crossings[i].strands != IGES_ALL_STRANDS)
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

/* The strands are turned off the axes, so that none lies in a face that the line runs along. */
static iges_bundle bundle_round(const iges_target *target, iges_vec3 origin, iges_vec3 direction)
{
    static const iges_uv TURN = {12.0 / 13, 5.0 / 13};
    iges_vec3 x = vec3_perpendicular(direction), y = vec3_cross(direction, x);
    return (iges_bundle){
        {origin, direction},
        vec3_scale(vec3_add_scaled(vec3_scale(x, TURN.u), y, TURN.v), target->radius)};
}

/* The general ray code settles touches and edges by itself, so the strands all go together. */
static bool cross_brep(iges_context *context, const iges_part_index *index, iges_ray ray,
                       iges_ray_space *space)
{
    if (!iges_part_cast(index, ray, -INFINITY, false, &space->contacts))
        return false;
    int depth = 0;
    for (size_t i = 0; i < space->contacts.count; i++) {
        const iges_contact *contact = &space->contacts.items[i];
        const iges_part_face *face = &index->part->faces[contact->face];
        depth -= contact->sense;
        bool inside = depth > 0 && i + 1 < space->contacts.count;
        iges_crossing crossing = {
            contact->distance, face->place.de,         inside ? IGES_ALL_STRANDS : 0,
            contact->face,     face->trimmed->surface, contact->at,
            contact->normal};
        if (!IGES_PUSH(context, &space->crossings, crossing))
            return false;
    }
    return true;
}

static bool run_step(const iges_target *target, size_t index, const iges_bundle *bundle,
                     iges_ray_space *space)
{
    const iges_solid_step *step = &target->solid->steps[index];
    iges_crossing_list *list = &space->crossings;
    if (step->kind != IGES_STEP_OPERAND)
        return merge_runs(target->context, step->kind, list);
    return (step->shape ? iges_primitive_cross(target->context, step->shape, bundle, list)
                        : cross_brep(target->context, target->breps[index], bundle->ray, space)) &&
           IGES_PUSH(target->context, list, STOP);
}

iges_status iges_target_cross(const iges_target *target, iges_ray ray, iges_ray_space *space,
                              iges_error *error)
{
    iges_crossing_list *list = &space->crossings;
    list->count = 0;
    /* From the point nearest the solid, all operands round alike however far off the origin is. */
    double length = vec3_length(ray.direction);
    iges_vec3 direction = vec3_scale(ray.direction, 1 / length), center = box_center(target->box);
    double shift = vec3_dot(vec3_sub(center, ray.origin), direction);
    iges_vec3 nearest = vec3_add_scaled(ray.origin, direction, shift);
    if (!(4 * vec3_distance2(nearest, center) <= vec3_distance2(target->box.min, target->box.max)))
        return IGES_OK;

    iges_bundle bundle = bundle_round(target, nearest, direction);
    for (size_t i = 0; i < target->solid->step_count; i++)
        if (!run_step(target, i, &bundle, space))
            return iges_no_memory(target->context, error);
    keep_passages(target, list);
    for (size_t i = 0; i < list->count; i++) {
        list->items[i].distance = (list->items[i].distance + shift) / length;
        if (target->solid->step_count > 1)
            list->items[i].face = IGES_NO_INDEX;
    }
    return IGES_OK;
}

/* From inside, a ray leaves more often than it enters. */
static unsigned strands_behind(const iges_contact_list *contacts)
{
    int depth = 0;
    for (size_t i = 0; i < contacts->count; i++)
        depth += contacts->items[i].sense;
    return depth > 0 ? IGES_ALL_STRANDS : 0;
}

iges_status iges_target_contains(const iges_target *target, iges_vec3 point, iges_ray_space *space,
                                 bool *inside, iges_error *error)
{
    /* A unit vector that is far from the axes and their diagonals. */
    static const iges_vec3 ASLANT = {12.0 / 29, 16.0 / 29, 21.0 / 29};
    *inside = false;
    if (box_is_empty(target->box) || box_distance2(target->box, point) > 0)
        return IGES_OK;
    iges_bundle bundle = bundle_round(target, point, ASLANT);
    iges_crossing_list *list = &space->crossings;
    list->count = 0;
    for (size_t i = 0; i < target->solid->step_count; i++) {
        const iges_solid_step *step = &target->solid->steps[i];
        iges_crossing result = {0};
        if (step->kind != IGES_STEP_OPERAND) {
            list->count -= 2;
            result.strands = combine_strands(step->kind, list->items[list->count].strands,
                                             list->items[list->count + 1].strands);
        } else if (step->shape) {
            result.strands = iges_primitive_strands_inside(step->shape, &bundle);
        } else if (iges_part_cast(target->breps[i], bundle.ray, 0, false, &space->contacts)) {
            result.strands = strands_behind(&space->contacts);
        } else {
            return iges_no_memory(target->context, error);
        }
        if (!IGES_PUSH(target->context, list, result))
            return iges_no_memory(target->context, error);
    }
    *inside = list->items[0].strands != 0;
    return IGES_OK;
}
