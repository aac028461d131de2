/* One part's mesh while it is made: discretised edges, and faces that are built on them. */
#ifndef IGES_MESH_PART_H
#define IGES_MESH_PART_H

#include "model/scene.h"
#include "query/mesh/discretiser.h"
#include <igeskit/mesh.h>

/* An edge as a polyline, running the way of its first coedge. */
typedef struct iges_edge_mesh {
    size_t count;        /* Of points, both ends included. */
    iges_vec3 *points;   /* On the first coedge. */
    double *t;           /* For each point, its parameter on the curve of each coedge. */
    uint32_t *positions; /* For each point; IGES_NONE until it has been numbered. */
    bool *to_halve;      /* For each segment: a face has asked for that. */
    bool stale;          /* It has yet to be discretised, or some segment is to be halved. */
    bool collapsed;      /* It is too short to be drawn, and has no points. */
} iges_edge_mesh;

typedef struct iges_edge_segment {
    uint32_t edge, index;
} iges_edge_segment;

/* Two positions, in either order, as one number. */
static inline uint64_t chord_key(uint32_t a, uint32_t b)
{
    return a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
}

/* Marks a vertex's position as one of its face's own points, rather than one that is shared. */
#define IGES_OWN_POINT UINT32_C(0x80000000)

typedef enum iges_face_mesh_status {
    IGES_FACE_MESHED,
    IGES_FACE_COARSE,    /* Meshed, but it would not come within the tolerance. */
    IGES_FACE_UNBOUNDED, /* This and those below have no triangles. */
    IGES_FACE_DEGENERATE,
    IGES_FACE_TANGLED
} iges_face_mesh_status;

typedef struct iges_face_mesh {
    iges_sizing_field field;
    iges_face_mesh_status status;
    bool stale;   /* It has yet to be meshed on its edges as they now are. */
    bool torn;    /* Its surface is in pieces that do not meet. */
    bool crowded; /* It has a forbidden chord all the same. */
    bool meshed_before, wrong_area;
    double mesh_area, true_area; /* If that is wrong. */
    int retries;                 /* On a finer boundary, for the sake of the area. */
    IGES_ARRAY(iges_edge_segment) split_requests; /* Segments that it would have halved. */
    IGES_ARRAY(uint64_t) forbidden; /* Chords that it must not have, as another face has them. */
    struct iges_face_mesher *suspended; /* Its triangulation, kept for the next pass; or NULL. */
    struct iges_face_mesh *second_side; /* If it is a wall that two solids share. */

    /* One block, which begins with the vertices. */
    iges_vertex *vertices;
    iges_vec3 *points;
    uint32_t *triangles;
    size_t vertex_count, point_count, triangle_count;
} iges_face_mesh;

static inline bool face_has_failed(const iges_face_mesh *face)
{
    return face->status >= IGES_FACE_UNBOUNDED;
}

void iges_face_drop_suspended(iges_face_mesh *face);

typedef struct iges_part_mesh {
    const iges_part *part;
    size_t index, copies; /* Among the parts of the scene, and how often that places it. */
    iges_mesh_tolerances tolerances;
    double scale; /* Of its largest copy, which has to meet the tolerance. */
    const iges_part_topology *topology;
    uint32_t *vertex_positions; /* For each vertex. The ends of a collapsed edge share one. */
    iges_edge_mesh *edges;
    iges_face_mesh *faces;
    IGES_ARRAY(iges_vec3) positions; /* The shared ones, beginning with the vertices. */
} iges_part_mesh;

/* Whether a coedge has segments: it is no pole, no closed gap, and its edge is not collapsed. */
static inline bool coedge_is_drawn(const iges_part_mesh *part, const iges_sewn_coedge *coedge)
{
    return coedge->edge != IGES_NO_EDGE && !part->edges[coedge->edge].collapsed;
}

static inline const iges_sewn_coedge *first_coedge(const iges_part_mesh *part, size_t edge)
{
    return &part->topology->coedges[part->topology->edges[edge].first_coedge];
}

static inline uint32_t coedge_position(const iges_part_mesh *part, const iges_sewn_coedge *coedge,
                                       int end)
{
    return part->vertex_positions[coedge->vertex[end]];
}

/* Each of these that gives a bool is false if memory ran out. */

/* Sets up the edges and the vertices' positions, collapsing edges that are too short to draw. */
bool iges_edges_prepare(iges_part_mesh *part, iges_arena *arena);

/* Loads an edge into the discretiser, and tells about how many segments it needs. */
bool iges_edge_plan(const iges_part_mesh *part, uint32_t edge, iges_discretiser *discretiser,
                    double *segments);

/* Discretises an edge as planned. */
bool iges_edge_discretise(iges_edge_mesh *edge, iges_discretiser *discretiser, iges_arena *arena);

/* Halves the segments that are marked. */
bool iges_edge_halve(const iges_part_mesh *part, uint32_t edge, iges_discretiser *discretiser,
                     iges_arena *arena);

/* Marks the segments that faces have asked to have halved, and makes those edges stale. */
void iges_edges_take_split_requests(iges_part_mesh *part);

/* Gives positions to the new points of the stale edges, and makes their faces stale instead. */
bool iges_edges_number(iges_part_mesh *part, iges_context *context);

/* Forbids chords that more than two triangles have, and makes their faces stale. */
bool iges_forbid_shared_chords(iges_part_mesh *part, iges_context *context);

/* Moves apart the positions of a closed shell that are one point in single precision. */
bool iges_separate_positions(iges_part_mesh *part, iges_context *context);

bool iges_chord_is_among(const uint64_t *keys, size_t count, uint64_t key);

#endif
