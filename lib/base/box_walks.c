#include "base/box_tree.h"

/* GCC would unroll such a short loop first, and then fail to turn it into vector instructions. */
#if defined(__GNUC__) && !defined(__clang__)
#define EACH_CHILD_AT_ONCE _Pragma("GCC unroll 1")
#else
#define EACH_CHILD_AT_ONCE
#endif

/* Stands in for a direction's zero component, so that no NaN arises. */
static const double LEAST_COMPONENT = 1e-20;

static iges_vec3 to_unit_cube(const iges_box_tree *tree, iges_vec3 point)
{
    return vec3_scale(vec3_sub(point, tree->center), 1 / tree->size);
}

/* All boxes lie within 1 of the walk's origin, so nothing further needs telling apart. */
static float walk_distance(const iges_line_walk *walk, double t)
{
    return (float)iges_clamp((t - walk->offset) * walk->shrink, -2, 2);
}

void iges_line_walk_start(iges_line_walk *walk, const iges_box_tree *tree, iges_vec3 origin,
                          iges_vec3 direction, double width, double from)
{
    walk->count = 0;
    walk->nearest_first = false;
    if (!tree->nodes)
        return;
    /* Single precision is enough once the origin has been moved up to the boxes. */
    walk->tree = tree;
    walk->offset = vec3_dot(vec3_sub(tree->center, origin), direction);
    walk->shrink = 1 / tree->size;
    walk->from = walk_distance(walk, from);
    iges_vec3 moved = to_unit_cube(tree, vec3_add_scaled(origin, direction, walk->offset));
    if (!(vec3_length2(moved) < 1))
        return;
    for (int axis = 0; axis < 3; axis++) {
        double step = vec3_axis(direction, axis);

        walk->inverse[axis] = (float)(1 / (fabs(step) > LEAST_COMPONENT ? step : LEAST_COMPONENT));
        walk->near_side[axis] = walk->inverse[axis] < 0;
        double margin = (walk->near_side[axis] ? -width : width) * walk->shrink;
        walk->origins[0][axis] = (float)(vec3_axis(moved, axis) + margin);
        walk->origins[1][axis] = (float)(vec3_axis(moved, axis) - margin);
    }
    walk->stack[walk->count++] = (iges_tree_entry){walk->from, 0};
}

static void push_children_on_line(iges_line_walk *walk, const iges_tree_node *node, float limit)
{
    float enter[IGES_TREE_WIDTH], leave[IGES_TREE_WIDTH];
    const float *near[3], *far[3];
    for (int axis = 0; axis < 3; axis++) {
        near[axis] = node->bounds[walk->near_side[axis]][axis];
        far[axis] = node->bounds[1 - walk->near_side[axis]][axis];
    }
    EACH_CHILD_AT_ONCE
    for (int i = 0; i < IGES_TREE_WIDTH; i++) {
        float last_in = walk->from, first_out = limit;
        for (int axis = 0; axis < 3; axis++) {
            float in = (near[axis][i] - walk->origins[0][axis]) * walk->inverse[axis];
            float out = (far[axis][i] - walk->origins[1][axis]) * walk->inverse[axis];
            last_in = last_in > in ? last_in : in;
            first_out = first_out < out ? first_out : out;
        }
        enter[i] = last_in;
        leave[i] = first_out;
    }
    iges_tree_entry *top = walk->stack + walk->count;
    size_t count = 0;
    for (int i = 0; i < IGES_TREE_WIDTH; i++) {
        top[count] = (iges_tree_entry){enter[i], node->children[i]};
        count += enter[i] <= leave[i];
    }
    walk->count += count;
    for (size_t i = 1; walk->nearest_first && i < count; i++) {
        iges_tree_entry a = top[i - 1], b = top[i];
        top[i - 1] = a.key < b.key ? b : a;
        top[i] = a.key < b.key ? a : b;
    }
}

bool iges_line_walk_next(iges_line_walk *walk, double limit, uint32_t *item)
{
    float end = walk->count > 0 ? walk_distance(walk, limit) : 0;
    while (walk->count > 0) {
        iges_tree_entry next = walk->stack[--walk->count];
        if (next.key > end)
            continue;
        if (next.child & IGES_TREE_LEAF) {
            *item = next.child & ~IGES_TREE_LEAF;
            return true;
        }
        push_children_on_line(walk, &walk->tree->nodes[next.child], end);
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

void iges_near_walk_start(iges_near_walk *walk, const iges_box_tree *tree, iges_vec3 point,
                          iges_item_distance_fn *distance, const void *items)
{
    walk->tree = tree;
    walk->point = point;
    walk->distance = distance;
    walk->items = items;
    walk->heap.count = 0;
    if (tree->nodes)
        heap_push(walk, (iges_near_entry){0, 0});
}

static void push_children_near(iges_near_walk *walk, const iges_tree_node *node, double limit2)
{
    const iges_box_tree *tree = walk->tree;
    iges_vec3 point = vec3_sub(walk->point, tree->center);
    double distances2[IGES_TREE_WIDTH], place[] = {point.x, point.y, point.z};
    EACH_CHILD_AT_ONCE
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
        if (entry.distance2 < limit2 && walk->distance && (entry.child & IGES_TREE_LEAF)) {
            double sharper =
                walk->distance(walk->items, entry.child & ~IGES_TREE_LEAF, walk->point);
            entry.distance2 = iges_max(sharper * fabs(sharper), entry.distance2);
        }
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
