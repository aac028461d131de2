/* An index from within: a BVH for each part, one over the bodies, and one over the wires. */
#ifndef IGES_QUERY_BVH_INDEX_H
#define IGES_QUERY_BVH_INDEX_H

#include "base/parallel.h"
#include "query/bvh/solid_bvh.h"
#include <igeskit/query.h>

typedef struct iges_indexed_part {
    iges_part_bvh faces;
    const iges_solid_bvh *evaluator; /* For a primitive solid or a Boolean tree; it answers rays. */
} iges_indexed_part;

/* Built only for a scene without faces. The tree's items are the edge leaves, then the points. */
typedef struct iges_wire_index {
    IGES_ARRAY(iges_edge_leaf) edge_leaves;
    const size_t *first_points; /* Of each point set among all points, and their number. */
    iges_box_tree tree;
} iges_wire_index;

struct iges_index {
    const iges_scene *scene;
    iges_arena arena;
    iges_diagnostics diagnostics;
    iges_indexed_part *parts;
    iges_transform *inverses; /* Of each body's placement. */
    iges_box_tree bodies;
    size_t enclosure_count; /* Solids and closed shells, over all bodies. */
    iges_wire_index wires;
};

/* Over the bodies, or over the wires if there are none. */
static inline const iges_box_tree *index_top_tree(const iges_index *index)
{
    return index->bodies.nodes ? &index->bodies : &index->wires.tree;
}

static inline const iges_indexed_part *body_part(const iges_index *index, size_t body)
{
    return &index->parts[index->scene->bodies.items[body].part];
}

static inline iges_vec3 point_into_body(const iges_index *index, size_t body, iges_vec3 point)
{
    return index->scene->bodies.items[body].moved ? transform_point(&index->inverses[body], point)
                                                  : point;
}

static inline iges_vec3 point_from_body(const iges_placed_part *body, iges_vec3 point)
{
    return body->moved ? transform_point(&body->placement, point) : point;
}

/* What looks out of a body still does so in a mirror, so a normal goes as any direction does. */
static inline iges_vec3 normal_from_body(const iges_placed_part *body, iges_vec3 normal)
{
    return body->moved ? vec3_unit(transform_vector(&body->placement, normal)) : normal;
}

/* What the scene's size and position make of rounding. */
static inline double tree_noise(const iges_box_tree *tree)
{
    return rounding_noise(vec3_length(tree->center) + tree->size);
}

/* The point that is item `item` of the wires' tree, and its set. */
iges_vec3 iges_stored_point(const iges_index *index, uint32_t item, const iges_point_set **set);

/* Fails unless each coordinate is a number of a usable size. `what` and `number` name it. */
iges_status iges_check_query_vector(iges_vec3 vector, const char *what, size_t number,
                                    iges_error *error);

#endif
