#include "solid/boolean/workspace.h"

#include <stdlib.h>
#include <string.h>

iges_workspace iges_workspace_start(iges_context *context, double size, double reach, double share)
{
    double precision = IGES_FIT_ERROR / 4 * size + 16 * rounding_noise(reach);
    return (iges_workspace){{context}, size, iges_max(share * size, 16 * precision), precision};
}

void *iges_workspace_alloc(iges_workspace *work, size_t count, size_t size)
{
    void *block = work->out_of_memory ? NULL : iges_arena_zeroed(&work->arena, count, size);
    work_got(work, block != NULL);
    return block;
}

void *iges_workspace_grow(iges_workspace *work, void *items, size_t count, size_t *capacity,
                          size_t size)
{
    if (count < *capacity)
        return items;
    void *larger = iges_arena_alloc(&work->arena, 2 * count + 8, size);
    if (!work_got(work, larger != NULL))
        return items;
    *capacity = 2 * count + 8;
    return count > 0 ? memcpy(larger, items, count * size) : larger;
}

typedef struct interval {
    iges_range range;
    uint32_t box;
} interval;

static int by_start(const void *first, const void *second)
{
    const interval *a = first, *b = second;
    int order = iges_compare_doubles(&a->range.min, &b->range.min);
    return order != 0 ? order : (a->box > b->box) - (a->box < b->box);
}

/* The axis along which the boxes overlap least. */
static int sparsest_axis(const iges_box *boxes, size_t count)
{
    iges_box all = box_empty();
    iges_vec3 sum = {0, 0, 0};
    for (size_t i = 0; i < count; i++) {
        if (box_is_empty(boxes[i]))
            continue;
        all = box_join(all, boxes[i]);
        sum = vec3_add(sum, vec3_sub(boxes[i].max, boxes[i].min));
    }
    iges_vec3 size = vec3_sub(all.max, all.min);
    int best = 0;
    for (int axis = 1; axis < 3; axis++)
        if (vec3_axis(size, axis) * vec3_axis(sum, best) >
            vec3_axis(size, best) * vec3_axis(sum, axis))
            best = axis;
    return best;
}

/* Sort and sweep: Ericson, Real-Time Collision Detection, 7.5. */
void iges_visit_overlaps(iges_workspace *work, const iges_box *boxes, size_t count,
                         iges_overlap_fn *visit, void *user)
{
    interval *sorted = iges_workspace_alloc(work, count, sizeof *sorted);
    if (!sorted)
        return;
    int axis = sparsest_axis(boxes, count);
    size_t kept = 0;
    for (uint32_t i = 0; i < count; i++)
        if (!box_is_empty(boxes[i]))
            sorted[kept++] =
                (interval){{vec3_axis(boxes[i].min, axis), vec3_axis(boxes[i].max, axis)}, i};
    qsort(sorted, kept, sizeof *sorted, by_start);
    for (size_t i = 0; i < kept; i++) {
        for (size_t k = i + 1; k < kept && sorted[k].range.min <= sorted[i].range.max; k++) {
            uint32_t a = sorted[i].box, b = sorted[k].box;
            if (boxes_overlap(boxes[a], boxes[b]) && !work->out_of_memory)
                visit(user, a < b ? a : b, a < b ? b : a);
        }
    }
}
