/* A hierarchy of boxes, and walks through it along a line, outwards from a point, or in a plane. */
#ifndef IGES_BASE_BOX_TREE_H
#define IGES_BASE_BOX_TREE_H

#include "base/memory.h"
#include "base/vector.h"

enum { IGES_TREE_WIDTH = 4, IGES_TREE_MAX_DEPTH = 64 };

/* Marks a child that is an item rather than a node, and so limits their number. */
#define IGES_TREE_LEAF UINT32_C(0x80000000)

/* Boxes are in single precision, within the unit cube, and widened to allow for that. */
typedef struct iges_tree_node {
    float bounds[2][3][IGES_TREE_WIDTH]; /* Low and high, by axis, by child. */
    uint32_t children[IGES_TREE_WIDTH];
} iges_tree_node;

/* A box that need not lie along the axes. */
typedef struct iges_oriented_box {
    iges_transform frame; /* To the box's own coordinates, about its centre; rigid. */
    iges_vec3 half;       /* Of its sides. */
} iges_oriented_box;

/* The same as a tree keeps it. The fourth lanes are idle. */
typedef struct iges_item_box {
    float columns[4][4], half[4];
} iges_item_box;

typedef struct iges_box_tree {
    const iges_tree_node *nodes;     /* The root first; NULL if there are no items. */
    const iges_item_box *item_boxes; /* May be set after building, to sharpen the walks. */
    iges_box box;
    iges_vec3 center;
    double size;
} iges_box_tree;

/* Items are known by their place in `boxes`; empty ones are left out. False if memory ran out. */
bool iges_box_tree_build(iges_arena *arena, const iges_box *boxes, size_t count,
                         iges_box_tree *tree);

iges_item_box iges_box_tree_item_box(const iges_box_tree *tree, const iges_oriented_box *box);

typedef struct iges_tree_entry {
    float key;
    uint32_t child;
} iges_tree_entry;

/* A line walk takes this many entries in a round, and pauses once it has found this many items. */
enum { IGES_WALK_ROUND = 16, IGES_WALK_ITEMS = 32 };

/* A line as the slab test takes it: Kay and Kajiya, "Ray tracing complex scenes" (1986). */
typedef struct iges_slab_line {
    float origins[2][3]; /* For the near side of a box, and for the far one. */
    float inverse[3];
    int near_side[3];
} iges_slab_line;

typedef struct iges_line_walk {
    const iges_box_tree *tree;
    double offset, shrink; /* From a distance along the line to the walk's own. */
    float origin[3], direction[3], width, from;
    iges_slab_line slabs;
    bool nearest_first; /* May be set after the start, if the limit will shrink. */
    size_t stack_count, item_count;
    iges_tree_entry items[IGES_WALK_ITEMS + IGES_WALK_ROUND];
    iges_tree_entry stack[IGES_WALK_ROUND * IGES_TREE_WIDTH * IGES_TREE_MAX_DEPTH];
} iges_line_walk;

/* Within `width` of origin + t direction, for t above `from`. The direction has unit length. */
void iges_line_walk_start(iges_line_walk *walk, const iges_box_tree *tree, iges_vec3 origin,
                          iges_vec3 direction, double width, double from);

/* The next item whose box is met before t = `limit`. */
bool iges_line_walk_next(iges_line_walk *walk, double limit, uint32_t *item);

/* The item that is likely to come next, or UINT32_MAX. */
static inline uint32_t line_walk_peek(const iges_line_walk *walk)
{
    return walk->item_count > 0 ? walk->items[walk->item_count - 1].child : UINT32_MAX;
}

typedef struct iges_near_entry {
    double distance2;
    uint32_t child;
} iges_near_entry;

/* Start from {context}, use it for walk after walk, and release it with iges_free(heap.items). */
typedef struct iges_near_walk {
    iges_context *context;
    const iges_box_tree *tree;
    iges_vec3 point;
    IGES_ARRAY(iges_near_entry) heap;
    bool failed; /* Memory ran out, in this walk or an earlier one. */
} iges_near_walk;

void iges_near_walk_start(iges_near_walk *walk, const iges_box_tree *tree, iges_vec3 point);

/* The next item that may be within `limit`, nearest first. The limit must not grow. */
bool iges_near_walk_next(iges_near_walk *walk, double limit, uint32_t *item);

typedef IGES_ARRAY(uint32_t) iges_item_list;

/*
 * Appends the items whose boxes hold a point p with normal . p in `offsets`. False if memory ran
 * out.
 */
bool iges_box_tree_slice(iges_context *context, const iges_box_tree *tree, iges_vec3 normal,
                         iges_range offsets, iges_item_list *found);

#endif
