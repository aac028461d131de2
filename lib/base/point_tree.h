/* A k-d tree over points, kept in the array that holds them. */
#ifndef IGES_BASE_POINT_TREE_H
#define IGES_BASE_POINT_TREE_H

#include "base/vector.h"

typedef struct iges_tagged_point {
    iges_vec3 point;
    uint32_t tag;
    int axis; /* This and the bounds, of the subtree that it splits, are the tree's own. */
    float low[3], high[3];
} iges_tagged_point;

/* Reorders the points into a tree. They must not be NaN. */
void iges_point_tree_build(iges_tagged_point *points, size_t count);

/* Visits the points in the box until `visit` returns false. Returns false if it did. */
typedef bool iges_point_fn(void *user, const iges_tagged_point *point);
bool iges_point_tree_visit(const iges_tagged_point *points, size_t count, const iges_box *box,
                           iges_point_fn *visit, void *user);

#endif
