/* The mesh of one part while it is being made: divided edges, and faces that are built on them. */
#ifndef IGES_MESH_PART_H
#define IGES_MESH_PART_H

#include "model/scene.h"
#include "query/mesh/divider.h"
#include <igeskit/mesh.h>

/* An edge as a polyline, running the way of its first use. */
typedef struct iges_edge_mesh {
    size_t count;        /* Of points, both ends included. */
    iges_vec3 *points;   /* On the first use. */
    double *t;           /* For each point, its parameter on the track of each use. */
    uint32_t *positions; /* For each point; IGES_NONE until it has been numbered. */
    bool *to_halve;      /* For each segment: a face has asked for that. */
    bool stale;          /* It has yet to be divided, or some segment is to be halved. */
} iges_edge_mesh;

typedef struct iges_segment {
    uint32_t edge, index;
} iges_segment;

/* Two positions, in either order, as one number. */
static inline uint64_t chord_key(uint32_t a, uint32_t b)
{
    return a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
}

/* Marks a vertex's position as one of its face's own points, rather than one that is shared. */
#define IGES_OWN_POINT UINT32_C(0x80000000)

typedef enum iges_face_fate {
    IGES_FACE_MESHED,
    IGES_FACE_COARSE,    /* Meshed, but it would not come within the tolerance. */
    IGES_FACE_UNBOUNDED, /* This and those below have no triangles. */
    IGES_FACE_DEGENERATE,
    IGES_FACE_TANGLED
} iges_face_fate;

typedef struct iges_face_mesh {
    iges_terrain terrain;
    iges_face_fate fate;
    bool stale;                      /* It has yet to be meshed on its edges as they now are. */
    bool torn;                       /* Its surface is in pieces that do not meet. */
    IGES_ARRAY(iges_segment) wishes; /* Segments that it would have halved. */
    IGES_ARRAY(uint64_t) banned;     /* Chords that it must not have, as another face has them. */

    /* One block, which begins with the vertices. */
    iges_vertex *vertices;
    iges_vec3 *points;
    uint32_t *triangles;
    size_t vertex_count, point_count, triangle_count;
} iges_face_mesh;

static inline bool face_has_failed(const iges_face_mesh *face)
{
    return face->fate >= IGES_FACE_UNBOUNDED;
}

typedef struct iges_part_mesh {
    const iges_part *part;
    size_t copies; /* Bodies that place it. */
    iges_goal goal;
    iges_part_topology topology;
    iges_edge_mesh *edges;
    iges_face_mesh *faces;
    IGES_ARRAY(iges_vec3) positions; /* The shared ones, beginning with the sewing's vertices. */
} iges_part_mesh;

/* Each of these that gives a bool is false if memory ran out. */

/* Takes the edges that are too short to be drawn out of the sewing, and joins their ends. */
bool iges_edges_weld(iges_part_mesh *part, iges_arena *arena);

/* Loads an edge into the divider, and tells about how many segments it needs. */
bool iges_edge_plan(const iges_part_mesh *part, uint32_t edge, iges_divider *divider,
                    double *segments);

/* Divides an edge as planned. */
bool iges_edge_divide(iges_edge_mesh *edge, iges_divider *divider, iges_arena *arena);

/* Halves the segments that are marked. */
bool iges_edge_halve(const iges_part_mesh *part, uint32_t edge, iges_divider *divider,
                     iges_arena *arena);

/* Marks the segments that faces wish to have halved, and makes those edges stale. */
void iges_edges_take_wishes(iges_part_mesh *part);

/* Gives positions to the new points of the stale edges, and makes their faces stale instead. */
bool iges_edges_number(iges_part_mesh *part, iges_context *context);

/* Bans chords that more than two triangles have, and makes their faces stale. */
bool iges_faces_ban_chords(iges_part_mesh *part, iges_context *context);

bool iges_face_is_banned(const iges_face_mesh *face, uint64_t chord);

#endif
