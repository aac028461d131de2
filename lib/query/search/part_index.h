/* The hierarchy over one part, in its own coordinates, which all of its instances share. */
#ifndef IGES_QUERY_SEARCH_PART_INDEX_H
#define IGES_QUERY_SEARCH_PART_INDEX_H

#include "base/box_tree.h"
#include "model/scene.h"
#include "query/search/tiling.h"

/* A patch of a face, in a box that is turned to fit it. */
typedef struct iges_tile {
    iges_transform frame; /* To the box's own coordinates, about its centre. */
    iges_vec3 half;       /* Of the box's sides. */
    double noise;
    uint32_t face;
    iges_cover cover;
    iges_patch patch;
} iges_tile;

/* For a cord that is on no edge: a crease within a face, or a wire. */
#define IGES_NO_USE UINT32_MAX

/* A strand of an edge, a crease or a wire, in a capsule about its chord. */
typedef struct iges_cord {
    iges_strand strand;
    double radius, noise;
    double reach;   /* The face on its other side is no further away than this. */
    uint32_t owner; /* Its face or wire. */
    uint32_t use;
} iges_cord;

iges_cord iges_cord_of(const iges_strand *strand, double noise);

/* No more than the distance to the cord. */
static inline double cord_distance(const iges_cord *cord, iges_vec3 point)
{
    return sqrt(segment_distance2(cord->strand.points[0], cord->strand.points[3], point)) -
           cord->radius;
}

/* Items of the tree are the tiles and then the cords, each in the order of their faces. */
typedef struct iges_part_index {
    const iges_part *part;
    iges_part_topology topology;
    const iges_tile **tiles;
    const iges_cord **cords;
    size_t tile_count, cord_count;
    iges_box_tree tree;
    double widest_reach;
    size_t closed_shell_count;
    const iges_vec3 *vertex_normals; /* Weighted by angle; only those of open shells are set. */
} iges_part_index;

/* Builds in the arena. Faces that are left out are named in `diagnostics`, which may be NULL. */
iges_status iges_part_index_build(iges_arena *arena, const iges_part *part, int threads,
                                  iges_diagnostics *diagnostics, iges_part_index *index,
                                  iges_error *error);

static inline const iges_trimmed_face *part_trimmed_face(const iges_part_index *index,
                                                         uint32_t face)
{
    return index->part->faces[face].trimmed;
}

static inline bool face_is_on_closed_shell(const iges_part_index *index, uint32_t face)
{
    return index->topology.shells[index->topology.faces[face].shell].closed;
}

/* The unit normal of a face, turned as its shell is. `derivatives` may be NULL. */
iges_vec3 iges_part_normal(const iges_part_index *index, uint32_t face, iges_uv at,
                           const iges_vec3 *derivatives);

/* The normal on the other side of a cord, next to its point at `t`; NaN if nothing is there. */
iges_vec3 iges_cord_far_normal(const iges_part_index *index, const iges_cord *cord, double t);

/* Sets the vertex normals. False if memory ran out. */
bool iges_part_weigh_vertices(iges_arena *arena, iges_part_index *index);

/* Fails for a face or a wire that has reached IGES_MAX_FACE_PIECES. */
iges_status iges_too_many_pieces(iges_place place, iges_error *error);

/* Reports a face or a wire that has no bounds, or some points that are not finite. */
void iges_report_not_indexed(iges_diagnostics *diagnostics, iges_place place, bool bounded);

#endif
