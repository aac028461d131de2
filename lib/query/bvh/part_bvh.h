/* The BVH over one part, in its own coordinates, which all of its instances share. */
#ifndef IGES_QUERY_BVH_PART_BVH_H
#define IGES_QUERY_BVH_PART_BVH_H

#include "base/box_tree.h"
#include "model/scene.h"
#include "query/bvh/subdivision.h"

/* A patch of a face, in an oriented bounding box. */
typedef struct iges_surface_leaf {
    iges_oriented_box box;
    double noise;
    uint32_t face;
    iges_cover cover;
    iges_surface_proxy patch;
} iges_surface_leaf;

/* For an edge leaf that is on no edge: a crease within a face, or a wire. */
#define IGES_NOT_ON_EDGE UINT32_MAX

/* A curve proxy of an edge, a crease or a wire, in a capsule about its chord. */
typedef struct iges_edge_leaf {
    iges_curve_proxy proxy;
    double radius, noise;
    double reach;   /* The face on its other side is no further away than this. */
    uint32_t owner; /* Its face or wire. */
    uint32_t coedge;
} iges_edge_leaf;

iges_edge_leaf iges_make_edge_leaf(const iges_curve_proxy *proxy, double noise);

/* The tree's items are the surface leaves and then the edge leaves, each in order of face. */
typedef struct iges_part_bvh {
    const iges_part *part;
    iges_context *context;
    iges_part_topology topology; /* Borrows the scene's arrays. */
    const iges_surface_leaf **surface_leaves;
    const iges_edge_leaf **edge_leaves;
    size_t surface_leaf_count, edge_leaf_count;
    iges_box_tree tree;
    double widest_reach;
    size_t closed_shell_count;
    const iges_vec3 *vertex_normals; /* Weighted by angle; only those of open shells are set. */
} iges_part_bvh;

/* Builds in the arena. Faces that are left out are named in `diagnostics`, which may be NULL. */
iges_status iges_part_bvh_build(iges_arena *arena, const iges_part *part,
                                const iges_part_topology *topology, int threads,
                                iges_diagnostics *diagnostics, iges_part_bvh *index,
                                iges_error *error);

static inline const iges_trimmed_face *part_trimmed_face(const iges_part_bvh *index, uint32_t face)
{
    return index->part->faces[face].trimmed;
}

static inline bool face_is_on_closed_shell(const iges_part_bvh *index, uint32_t face)
{
    return index->topology.shells[index->topology.faces[face].shell].closed;
}

/* The unit normal of a face, flipped as its shell is. `derivatives` may be NULL. */
iges_vec3 iges_part_normal(const iges_part_bvh *index, uint32_t face, iges_uv at,
                           const iges_vec3 *derivatives);

/* The normal on the other side of an edge leaf, next to its point at `t`; NaN if there is none. */
iges_vec3 iges_edge_leaf_far_normal(const iges_part_bvh *index, const iges_edge_leaf *leaf,
                                    double t);

/* Sets the vertex normals. False if memory ran out. */
bool iges_part_weigh_vertices(iges_arena *arena, iges_part_bvh *index);

/* Fails for a face or a wire that has reached IGES_MAX_FACE_PIECES. */
iges_status iges_too_many_pieces(iges_place place, iges_error *error);

/* Reports a face or a wire that has no bounds, or some points that are not finite. */
void iges_report_not_indexed(iges_diagnostics *diagnostics, iges_place place, bool bounded);

#endif
