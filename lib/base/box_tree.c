/*
 * Building a bounding volume hierarchy (BVH) from the top, by the surface area heuristic on a few
 * bins: Wald, "On fast construction of SAH-based bounding volume hierarchies" (2007).
 */
#include "base/box_tree.h"

#include <float.h>

/* Deeper than this, runs are simply halved, which bounds the depth whatever the boxes are. */
enum { BINS = 8, HEURISTIC_DEPTH = IGES_TREE_MAX_DEPTH - 32 };

/* Covers the rounding of a box, and of a line walk's arithmetic, in the unit cube. */
static const double PADDING = 8 * FLT_EPSILON;

/* The fourth lanes are idle: they let the compiler use one instruction for a corner. */
typedef struct small_box {
    float low[4], high[4];
} small_box;

typedef struct entry {
    small_box box;
    uint32_t item;
} entry;

typedef struct run {
    entry *entries;
    size_t count;
    small_box box;
} run;

typedef struct tree_builder {
    iges_tree_node *nodes;
    size_t count;
} tree_builder;

static const small_box NO_BOX = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static small_box joined(small_box a, small_box b)
{
    for (int axis = 0; axis < 4; axis++) {
        a.low[axis] = a.low[axis] < b.low[axis] ? a.low[axis] : b.low[axis];
        a.high[axis] = a.high[axis] > b.high[axis] ? a.high[axis] : b.high[axis];
    }
    return a;
}

static float half_area(small_box box)
{
    float x = box.high[0] - box.low[0], y = box.high[1] - box.low[1], z = box.high[2] - box.low[2];
    return x * y + y * z + z * x;
}

static run make_run(entry *entries, size_t count)
{
    small_box box = NO_BOX;
    for (size_t i = 0; i < count; i++)
        box = joined(box, entries[i].box);
    return (run){entries, count, box};
}

typedef struct binning {
    int axis;
    float origin, density;
} binning;

/* Along the axis on which the boxes' centres are spread most widely. */
static binning choose_binning(const run *whole)
{
    small_box spread = NO_BOX;
    for (size_t i = 0; i < whole->count; i++) {
        small_box center = whole->entries[i].box;
        for (int axis = 0; axis < 4; axis++)
            center.low[axis] = center.high[axis] = center.low[axis] + center.high[axis];
        spread = joined(spread, center);
    }
    int best = 0;
    for (int axis = 1; axis < 3; axis++)
        if (spread.high[axis] - spread.low[axis] > spread.high[best] - spread.low[best])
            best = axis;
    float width = spread.high[best] - spread.low[best] + FLT_EPSILON;
    return (binning){best, spread.low[best], 0.999f * BINS / width};
}

static int bin_of(binning bins, const entry *item)
{
    return (int)((item->box.low[bins.axis] + item->box.high[bins.axis] - bins.origin) *
                 bins.density);
}

/* Sets the counts and boxes of the best two halves. Returns the second's first bin, or 0. */
static int choose_cut(const run *whole, binning bins, run halves[2])
{
    run binned[BINS], above[BINS + 1], below = {.box = NO_BOX};
    for (int bin = 0; bin < BINS; bin++)
        binned[bin] = below;
    for (size_t i = 0; i < whole->count; i++) {
        run *bin = &binned[bin_of(bins, &whole->entries[i])];
        bin->box = joined(bin->box, whole->entries[i].box);
        bin->count++;
    }
    above[BINS] = below;
    for (int bin = BINS - 1; bin > 0; bin--)
        above[bin] = (run){NULL, above[bin + 1].count + binned[bin].count,
                           joined(above[bin + 1].box, binned[bin].box)};
    int cut = 0;
    float least = INFINITY;
    for (int bin = 1; bin < BINS && above[bin].count > 0; bin++) {
        below = (run){NULL, below.count + binned[bin - 1].count,
                      joined(below.box, binned[bin - 1].box)};
        float cost = half_area(below.box) * (float)below.count +
                     half_area(above[bin].box) * (float)above[bin].count;
        if (cost < least) {
            least = cost;
            cut = bin;
            halves[0] = below;
            halves[1] = above[bin];
        }
    }
    return cut;
}

static void split(run whole, int depth, run halves[2])
{
    binning bins = choose_binning(&whole);
    int cut = depth < HEURISTIC_DEPTH ? choose_cut(&whole, bins, halves) : 0;
    if (cut == 0) {
        halves[0] = make_run(whole.entries, whole.count / 2);
        halves[1] = make_run(whole.entries + whole.count / 2, whole.count - whole.count / 2);
        return;
    }
    size_t placed = 0;
    for (size_t i = 0; i < whole.count; i++) {
        entry item = whole.entries[i];
        whole.entries[i] = whole.entries[placed];
        whole.entries[placed] = item;
        placed += bin_of(bins, &item) < cut;
    }
    halves[0].entries = whole.entries;
    halves[1].entries = whole.entries + placed;
}

/* A line meets a box the more often the larger its area is. One item cannot be split. */
static float gain(const run *whole)
{
    return whole->count > 1 ? half_area(whole->box) : -1;
}

/* Splits the largest run until the node is full. */
static size_t share_out(run whole, int depth, run runs[IGES_TREE_WIDTH])
{
    if (whole.count <= IGES_TREE_WIDTH) {
        for (size_t i = 0; i < whole.count; i++)
            runs[i] = make_run(whole.entries + i, 1);
        return whole.count;
    }
    runs[0] = whole;
    for (size_t count = 1; count < IGES_TREE_WIDTH; count++) {
        size_t largest = 0;
        for (size_t i = 1; i < count; i++)
            if (gain(&runs[i]) > gain(&runs[largest]))
                largest = i;
        run halves[2];
        split(runs[largest], depth, halves);
        runs[largest] = halves[0];
        runs[count] = halves[1];
    }
    return IGES_TREE_WIDTH;
}

static uint32_t add_node(tree_builder *builder, run whole, int depth)
{
    uint32_t index = (uint32_t)builder->count++;
    iges_tree_node *node = &builder->nodes[index];
    run runs[IGES_TREE_WIDTH];
    size_t count = share_out(whole, depth, runs);
    for (size_t i = 0; i < IGES_TREE_WIDTH; i++) {
        const small_box *box = i < count ? &runs[i].box : &NO_BOX;
        for (int axis = 0; axis < 3; axis++) {
            node->bounds[0][axis][i] = box->low[axis];
            node->bounds[1][axis][i] = box->high[axis];
        }
        if (i >= count)
            node->children[i] = 0;
        else if (runs[i].count == 1)
            node->children[i] = runs[i].entries->item | IGES_TREE_LEAF;
        else
            node->children[i] = add_node(builder, runs[i], depth + 1);
    }
    return index;
}

static small_box shrink(const iges_box_tree *tree, iges_box box)
{
    iges_vec3 low = vec3_scale(vec3_sub(box.min, tree->center), 1 / tree->size);
    iges_vec3 high = vec3_scale(vec3_sub(box.max, tree->center), 1 / tree->size);
    box = box_widen((iges_box){low, high}, PADDING);
    return (small_box){{(float)box.min.x, (float)box.min.y, (float)box.min.z},
                       {(float)box.max.x, (float)box.max.y, (float)box.max.z}};
}

iges_item_box iges_box_tree_item_box(const iges_box_tree *tree, const iges_oriented_box *box)
{
    iges_item_box made = {0};
    iges_vec3 center = transform_point(&box->frame, tree->center);
    for (int axis = 0; axis < 3; axis++) {
        for (int column = 0; column < 3; column++)
            made.columns[column][axis] = (float)box->frame.m[axis][column];
        made.columns[3][axis] = (float)(vec3_axis(center, axis) / tree->size);
        made.half[axis] = (float)(vec3_axis(box->half, axis) / tree->size + 2 * PADDING);
    }
    return made;
}

bool iges_box_tree_build(iges_arena *arena, const iges_box *boxes, size_t count,
                         iges_box_tree *tree)
{
    *tree = (iges_box_tree){.box = box_empty()};
    for (size_t i = 0; i < count; i++)
        tree->box = box_join(tree->box, boxes[i]);
    if (box_is_empty(tree->box))
        return true;
    tree->center = box_center(tree->box);
    tree->size = box_diagonal(tree->box) > 0 ? box_diagonal(tree->box) : 1;

    entry *entries =
        count < IGES_TREE_LEAF ? iges_alloc(arena->context, count, sizeof *entries) : NULL;
    /* At worst each node at the bottom holds two items, and those above it are full. */
    tree_builder builder = {iges_alloc(arena->context, 2 * count / 3 + 1, sizeof *builder.nodes)};
    if (entries && builder.nodes) {
        size_t kept = 0;
        for (size_t i = 0; i < count; i++)
            if (!box_is_empty(boxes[i]))
                entries[kept++] = (entry){shrink(tree, boxes[i]), (uint32_t)i};
        add_node(&builder, make_run(entries, kept), 0);
        tree->nodes = iges_arena_copy(arena, builder.nodes, builder.count, sizeof *builder.nodes);
    }
    iges_free(entries);
    iges_free(builder.nodes);
    return tree->nodes != NULL;
}
