#include "base/box_tree.h"

#include "base/inline.h"

#include <float.h>

/* GCC would unroll such a short loop first, and then fail to turn it into vector instructions. */
#if defined(__GNUC__) && !defined(__clang__)
#define EACH_LANE_AT_ONCE _Pragma("GCC unroll 1")
#else
#define EACH_LANE_AT_ONCE
#endif

/* Stands in for a direction's zero component, so that no NaN arises. */
static const float LEAST_COMPONENT = 1e-20f;

/* All boxes lie within 1 of the walk's origin, so nothing further needs telling apart. */
static float walk_distance(const iges_line_walk *walk, double t)
{
    return (float)iges_clamp((t - walk->offset) * walk->shrink, -2, 2);
}

void iges_line_walk_start(iges_line_walk *walk, const iges_box_tree *tree, iges_vec3 origin,
                          iges_vec3 direction, double width, double from)
{
    walk->stack_count = walk->item_count = 0;
    walk->nearest_first = false;
    /* Single precision is enough once the origin has been moved up to the boxes. */
    walk->tree = tree;
    walk->offset = vec3_dot(vec3_sub(tree->center, origin), direction);
    walk->shrink = tree->nodes ? 1 / tree->size : 0;
    iges_vec3 moved = vec3_scale(
        vec3_sub(vec3_add_scaled(origin, direction, walk->offset), tree->center), walk->shrink);
    if (!tree->nodes || !(vec3_length2(moved) < 1))
        return;
    walk->width = (float)(width * walk->shrink);
    for (int axis = 0; axis < 3; axis++) {
        float start = walk->origin[axis] = (float)vec3_axis(moved, axis);
        float step = walk->direction[axis] = (float)vec3_axis(direction, axis);
        walk->slabs.inverse[axis] = 1 / (step + copysignf(LEAST_COMPONENT, step));
        walk->slabs.near_side[axis] = walk->slabs.inverse[axis] < 0;
        walk->slabs.origins[0][axis] = start + copysignf(walk->width, step);
        walk->slabs.origins[1][axis] = start - copysignf(walk->width, step);
    }
    walk->from = walk_distance(walk, from);
    walk->stack[walk->stack_count++] = (iges_tree_entry){walk->from, 0};
}

static float smaller(float a, float b)
{
    return a < b ? a : b;
}

static float larger(float a, float b)
{
    return a > b ? a : b;
}

/* Appends the children that the line meets. Nothing here branches, since no guess would be good. */
IGES_INLINE iges_tree_entry *open_node(const iges_slab_line *line, float from, float end,
                                       const iges_tree_node *node, iges_tree_entry *top)
{
    float keys[IGES_TREE_WIDTH];
    uint32_t met[IGES_TREE_WIDTH];
    const float *near[3], *far[3];
    for (int axis = 0; axis < 3; axis++) {
        near[axis] = node->bounds[line->near_side[axis]][axis];
        far[axis] = node->bounds[1 - line->near_side[axis]][axis];
    }
    EACH_LANE_AT_ONCE
    for (int i = 0; i < IGES_TREE_WIDTH; i++) {
        float enter = from, leave = end;
        for (int axis = 0; axis < 3; axis++) {
            enter = larger((near[axis][i] - line->origins[0][axis]) * line->inverse[axis], enter);
            leave = smaller((far[axis][i] - line->origins[1][axis]) * line->inverse[axis], leave);
        }
        keys[i] = enter;
        met[i] = enter <= leave;
    }
    for (int i = 0; i < IGES_TREE_WIDTH; top += met[i++])
        *top = (iges_tree_entry){keys[i], node->children[i]};
    return top;
}

/* The slab test again, in the coordinates of the item's own box. Sets its key if it is met. */
IGES_INLINE bool meets_item(const iges_line_walk *walk, float end, iges_tree_entry *item)
{
    const iges_item_box *box = &walk->tree->item_boxes[item->child];
    const float(*columns)[4] = box->columns, *o = walk->origin, *d = walk->direction;
    float in[4], out[4];
    EACH_LANE_AT_ONCE
    for (int k = 0; k < 4; k++) {
        float start = columns[0][k] * o[0] + columns[1][k] * o[1] + columns[2][k] * o[2];
        float step = columns[0][k] * d[0] + columns[1][k] * d[1] + columns[2][k] * d[2];
        float inverse = 1 / (step + copysignf(LEAST_COMPONENT, step));
        float reach = copysignf(box->half[k] + walk->width, step);
        start += columns[3][k];
        in[k] = (-reach - start) * inverse;
        out[k] = (reach - start) * inverse;
    }
    item->key = larger(larger(in[0], in[1]), larger(in[2], walk->from));
    return item->key <= smaller(smaller(out[0], out[1]), smaller(out[2], end));
}

static void sift_items(iges_line_walk *walk, float end)
{
    size_t kept = 0;
    for (size_t i = 0, count = walk->item_count; i < count; i++) {
        iges_tree_entry item = walk->items[i];
        bool met = meets_item(walk, end, &item);
        walk->items[kept] = item;
        kept += met;
    }
    walk->item_count = kept;
}

/* The nodes of a round do not depend on one another, so the processor fetches them side by side. */
static void find_items_in_rounds(iges_line_walk *walk, float end)
{
    const iges_slab_line line = walk->slabs;
    const float from = walk->from;
    const iges_tree_node *nodes = walk->tree->nodes;
    iges_tree_entry *top = walk->stack + walk->stack_count;
    size_t found = 0;
    while (top > walk->stack && found < IGES_WALK_ITEMS) {
        uint32_t round[IGES_WALK_ROUND] = {0};
        size_t count = 0;
        for (int i = 0; i < IGES_WALK_ROUND && top > walk->stack; i++) {
            top--;
            size_t wanted = top->key <= end, is_item = top->child / IGES_TREE_LEAF;
            round[count] = top->child;
            walk->items[found] = (iges_tree_entry){top->key, top->child & ~IGES_TREE_LEAF};
            count += wanted & ~is_item;
            found += wanted & is_item;
        }
        for (size_t i = 0; i < count; i++)
            top = open_node(&line, from, end, &nodes[round[i]], top);
    }
    walk->stack_count = (size_t)(top - walk->stack);
    walk->item_count = found;
    if (walk->tree->item_boxes)
        sift_items(walk, end);
}

/* So that the nearest is taken first, from the end. */
static void sort_entries(iges_tree_entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        iges_tree_entry moved = entries[i];
        size_t k = i;
        for (; k > 0 && entries[k - 1].key < moved.key; k--)
            entries[k] = entries[k - 1];
        entries[k] = moved;
    }
}

/* Depth first, and no further than one item: a hit on that spares most of the nodes behind it. */
static void find_near_item(iges_line_walk *walk, float end)
{
    const iges_slab_line line = walk->slabs;
    const float from = walk->from;
    iges_tree_entry *top = walk->stack + walk->stack_count;
    while (top > walk->stack && walk->item_count == 0) {
        iges_tree_entry next = *--top, *first = top;
        if (next.key > end)
            continue;
        if (next.child & IGES_TREE_LEAF) {
            next.child &= ~IGES_TREE_LEAF;
            walk->item_count = !walk->tree->item_boxes || meets_item(walk, end, &next);
            walk->items[0] = next;
        } else {
            top = open_node(&line, from, end, &walk->tree->nodes[next.child], top);
            sort_entries(first, (size_t)(top - first));
        }
    }
    walk->stack_count = (size_t)(top - walk->stack);
}

bool iges_line_walk_next(iges_line_walk *walk, double limit, uint32_t *item)
{
    while (walk->item_count + walk->stack_count > 0) {
        float end = walk_distance(walk, limit);
        while (walk->item_count > 0) {
            iges_tree_entry next = walk->items[--walk->item_count];
            *item = next.child;
            if (next.key <= end)
                return true;
        }
        if (walk->stack_count == 0)
            break;
        if (walk->nearest_first)
            find_near_item(walk, end);
        else
            find_items_in_rounds(walk, end);
    }
    return false;
}

static void heap_push(iges_near_walk *walk, iges_near_entry entry)
{
    if (!IGES_RESERVE(walk->context, &walk->heap, walk->heap.count + 1)) {
        walk->failed = true;
        return;
    }
    iges_near_entry *heap = walk->heap.items;
    size_t at = walk->heap.count++;
    for (; at > 0 && heap[(at - 1) / 2].distance2 > entry.distance2; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = entry;
}

static uint32_t heap_pop(iges_near_walk *walk)
{
    iges_near_entry *heap = walk->heap.items;
    size_t count = --walk->heap.count, at = 0;
    iges_near_entry last = heap[count];
    uint32_t first = heap[0].child;
    for (size_t child = 1; child < count; at = child, child = 2 * child + 1) {
        child += heap[child + 1].distance2 < heap[child].distance2;
        if (heap[child].distance2 >= last.distance2)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

void iges_near_walk_start(iges_near_walk *walk, const iges_box_tree *tree, iges_vec3 point)
{
    walk->tree = tree;
    walk->point = point;
    walk->heap.count = 0;
    if (tree->nodes)
        heap_push(walk, (iges_near_entry){0, 0});
}

/* `point` is from the tree's centre. A frame in single precision may stretch it slightly. */
static double item_distance2(const iges_item_box *box, iges_vec3 point, double size)
{
    const double shrink = 1 - 4 * FLT_EPSILON;
    double outside[4];
    EACH_LANE_AT_ONCE
    for (int k = 0; k < 4; k++) {
        double place = box->columns[0][k] * point.x + box->columns[1][k] * point.y +
                       (box->columns[2][k] * point.z + box->columns[3][k] * size);
        double beyond = fabs(place) - box->half[k] * size;
        outside[k] = beyond + fabs(beyond);
    }
    return 0.25 * shrink * shrink * vec3_length2(vec3_load(outside));
}

static void push_children_near(iges_near_walk *walk, const iges_tree_node *node, double limit2)
{
    const iges_box_tree *tree = walk->tree;
    iges_vec3 point = vec3_sub(walk->point, tree->center);
    double distances2[IGES_TREE_WIDTH], place[] = {point.x, point.y, point.z};
    EACH_LANE_AT_ONCE
    for (int i = 0; i < IGES_TREE_WIDTH; i++) {
        double sum = 0;
        for (int axis = 0; axis < 3; axis++) {
            double below = node->bounds[0][axis][i] * tree->size - place[axis];
            double above = place[axis] - node->bounds[1][axis][i] * tree->size;
            double outside = iges_max(below, above);
            outside += fabs(outside);
            sum += outside * outside;
        }
        distances2[i] = 0.25 * sum;
    }
    for (int i = 0; i < IGES_TREE_WIDTH; i++) {
        iges_near_entry entry = {distances2[i], node->children[i]};
        if (entry.distance2 < limit2 && tree->item_boxes && (entry.child & IGES_TREE_LEAF))
            entry.distance2 = iges_max(
                item_distance2(&tree->item_boxes[entry.child & ~IGES_TREE_LEAF], point, tree->size),
                entry.distance2);
        if (entry.distance2 < limit2)
            heap_push(walk, entry);
    }
}

bool iges_near_walk_next(iges_near_walk *walk, double limit, uint32_t *item)
{
    while (walk->heap.count > 0 && walk->heap.items[0].distance2 < limit * limit) {
        uint32_t child = heap_pop(walk);
        if (child & IGES_TREE_LEAF) {
            *item = child & ~IGES_TREE_LEAF;
            return true;
        }
        push_children_near(walk, &walk->tree->nodes[child], limit * limit);
    }
    return false;
}

static bool child_meets_slab(const iges_tree_node *node, int child, iges_vec3 normal,
                             iges_range offsets)
{
    double least = 0, most = 0;
    for (int axis = 0; axis < 3; axis++) {
        double component = vec3_axis(normal, axis);
        least += component * node->bounds[component < 0][axis][child];
        most += component * node->bounds[component >= 0][axis][child];
    }
    return node->children[child] != 0 && least <= offsets.max && most >= offsets.min;
}

bool iges_box_tree_slice(iges_context *context, const iges_box_tree *tree, iges_vec3 normal,
                         iges_range offsets, iges_item_list *found)
{
    if (!tree->nodes)
        return true;
    double middle = vec3_dot(normal, tree->center);
    offsets =
        (iges_range){(offsets.min - middle) / tree->size, (offsets.max - middle) / tree->size};
    uint32_t stack[IGES_TREE_WIDTH * IGES_TREE_MAX_DEPTH] = {0};
    for (size_t count = 1; count > 0;) {
        const iges_tree_node *node = &tree->nodes[stack[--count]];
        for (int i = 0; i < IGES_TREE_WIDTH; i++) {
            uint32_t child = node->children[i];
            if (!child_meets_slab(node, i, normal, offsets))
                continue;
            if (!(child & IGES_TREE_LEAF))
                stack[count++] = child;
            else if (!IGES_PUSH(context, found, child & ~IGES_TREE_LEAF))
                return false;
        }
    }
    return true;
}
