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

typedef struct iges_box_tree {
    const iges_tree_node *nodes; /* The root first; NULL if there are no items. */
    iges_box box;
    iges_vec3 center;
    double size;
} iges_box_tree;

/* Items are known by their place in `boxes`; empty ones are left out. False if memory ran out. */
bool iges_box_tree_build(iges_arena *arena, const iges_box *boxes, size_t count,
                         iges_box_tree *tree);

typedef struct iges_tree_entry {
    float key;
    uint32_t child;
} iges_tree_entry;

typedef struct iges_line_walk {
    const iges_box_tree *tree;
    double offset, shrink; /* From a distance along the line to the walk's own. */
    float origins[2][3];   /* For the near side of a box, and for the far one. */
    float inverse[3], from;
    int near_side[3];
    bool nearest_first; /* May be set after the start, if the limit will shrink. */
    size_t count;
    iges_tree_entry stack[IGES_TREE_WIDTH * IGES_TREE_MAX_DEPTH];
} iges_line_walk;

/* Within `width` of origin + t direction, for t above `from`. The direction has unit length. */
void iges_line_walk_start(iges_line_walk *walk, const iges_box_tree *tree, iges_vec3 origin,
                          iges_vec3 direction, double width, double from);

/* The next item whose box is met before t = `limit`. */
bool iges_line_walk_next(iges_line_walk *walk, double limit, uint32_t *item);

/* No more than the distance from `point` to an item. */
typedef double iges_item_distance_fn(const void *items, uint32_t item, iges_vec3 point);

typedef struct iges_near_entry {
    double distance2;
    uint32_t child;
} iges_near_entry;

/* Start from {context}, use it for walk after walk, and release it with iges_free(heap.items). */
typedef struct iges_near_walk {
    iges_context *context;
    const iges_box_tree *tree;
    iges_vec3 point;
    iges_item_distance_fn *distance;
    const void *items;
    IGES_ARRAY(iges_near_entry) heap;
    bool failed; /* Memory ran out, in this walk or an earlier one. */
} iges_near_walk;

/* `distance` may be NULL, or else sharpens what the boxes say. */
void iges_near_walk_start(iges_near_walk *walk, const iges_box_tree *tree, iges_vec3 point,
                          iges_item_distance_fn *distance, const void *items);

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
