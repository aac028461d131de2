/*
 * Meshing one face: list the points of its edges (boundary.c), triangulate them (untangle.c), draw
 * the creases (creases.c), insert points (refine.c) until the deflection check passes
 * (deflection.c), write out the triangles (face_mesher.c), and check their area (area_check.c).
 */
#ifndef IGES_MESH_FACE_MESHER_H
#define IGES_MESH_FACE_MESHER_H

#include "query/mesh/part.h"
#include "query/mesh/triangulation.h"

/*
 * Where the surface has no single normal; bit 0 stands for u and bit 1 for v. A pole is one vertex,
 * whose grid point is far off the side of the square that shrinks to it. The edges that meet there
 * are then parallel, as meridians are, and its triangles form a true fan.
 */
typedef struct iges_vertex_flags {
    uint8_t pole;    /* This parameter makes no difference here. */
    uint8_t creases; /* This parameter is on a crease. */
} iges_vertex_flags;

/* In the unit square: a longer stretch that is one point in space is a pole or a seam. */
#define IGES_WIDEST_GAP 1e-3

/* A point of the boundary, with the segment that leads on from it. */
typedef struct iges_loop_node {
    iges_uv at, grid; /* `grid` may be moved a little, to untangle the boundary. */
    uint32_t position;
    uint32_t coedge, segment; /* IGES_NONE where the segment is on no edge. */
    uint32_t previous, next;
    uint32_t vertex;
    iges_vertex_flags flags;
    bool gone;      /* It has been cut off the boundary, as an ear. */
    bool misplaced; /* Its segment does not have the face on its left alone. */
    bool handled;   /* It was moved or cut off in this attempt. */
} iges_loop_node;

/* A vertex of the triangulation. */
typedef struct iges_face_sample {
    iges_uv at;
    iges_vec3 point, normal;
    iges_metric metric;
    uint32_t position; /* Inside: IGES_NONE, or IGES_OWN_POINT with a vertex it is welded to. */
    iges_vertex_flags flags;
    bool torn; /* As a corner: the surface jumps here, so this side has a point of its own. */
    uint8_t known_sides; /* A bit for each of its `crease_sides` that has been worked out. */
} iges_face_sample;

/* A vertex on creases, as it is seen from each of their sides. */
enum { IGES_SIDES = 4 };
typedef struct iges_crease_sides {
    iges_vec3 point[IGES_SIDES], normal[IGES_SIDES];
} iges_crease_sides;

/* What is known of a triangle. */
typedef struct iges_triangle_state {
    float sag[3];  /* At the middle of each edge, along the normal; NaN until it is measured. */
    uint8_t level; /* The queue that it waits in. */
    uint8_t edge;  /* The one to split, if that level is above 0. */
    bool put_off;  /* It tilts, but waits for a boundary segment to be halved. */
} iges_triangle_state;

enum { IGES_QUEUE_LEVELS = 48 };

typedef IGES_ARRAY(uint32_t) iges_index_list;
typedef IGES_ARRAY(iges_loop_node) iges_loop_nodes;

/* What bounds the refinement of a face. */
typedef struct iges_refine_progress {
    size_t most_vertices, unused_vertices;
    size_t flips_left; /* For repairing tilted triangles. */
    bool doubtful;     /* It began so, or a triangle has been left facing backwards. */
    size_t steps;      /* Triangles that have been dealt with. */
} iges_refine_progress;

/* The reciprocals of what one edge may have, which spare the checks their divisions. */
typedef struct iges_edge_scales {
    double deflection, turn2, least2;
    iges_uv stride; /* 0 for a parameter that is no angle. */
} iges_edge_scales;

/* Set up with iges_face_mesher_init(). It serves one face after another, on one thread. */
typedef struct iges_face_mesher {
    iges_context *context;
    bool no_memory; /* Once set, everything winds down. */
    int threads;
    const atomic_size_t *faces_left; /* In this pass, which share those threads. */

    const iges_part_mesh *part;
    iges_face_mesh *face;
    const iges_sizing_field *field;
    const iges_mesh_tolerances *tolerances;
    double least; /* See least_length(). */
    iges_edge_scales per;
    bool may_request_splits; /* There is still time for edges to be discretised further. */
    bool cut;                /* Some of its nodes have been cut off the boundary. */
    bool doubtful;           /* Something was repaired or given up, so its area must be checked. */

    iges_arena scratch;
    iges_triangulation plane;
    iges_probes probes;
    iges_loop_nodes nodes;
    IGES_ARRAY(uint32_t) ears; /* Three nodes each. */
    IGES_ARRAY(iges_face_sample) samples;
    IGES_ARRAY(iges_triangle_state) states;
    IGES_ARRAY(iges_crease_sides) crease_sides; /* A cache, for the vertices within its capacity. */
    iges_refine_progress progress;
    iges_index_list queues[IGES_QUEUE_LEVELS], frozen;
    int top_level; /* No queue above this holds anything. */
} iges_face_mesher;

/* Passes on whether an allocation worked. */
static inline bool mesher_got(iges_face_mesher *mesher, bool allocated)
{
    mesher->no_memory |= !allocated;
    return allocated;
}

/* A surface that jumps by more at a crease is left open there, and a smaller jump is bridged. */
static inline double least_tear(const iges_face_mesher *mesher)
{
    const double of_size = 0.01;
    return of_size * mesher->field->size + 4 * mesher->part->topology->tolerance;
}

/* Where a coarse-to-fine order of `count` items starts: the least power of two that covers them. */
static inline size_t top_stride(size_t count)
{
    size_t stride = 1;
    while (stride < count)
        stride *= 2;
    return stride;
}

/* The label of the half-edge that leads on from a node, and the other way round. */
static inline uint32_t node_label(size_t node)
{
    return IGES_EDGE_BOUNDARY + (uint32_t)node;
}
static inline iges_loop_node *label_node(const iges_face_mesher *mesher, uint32_t label)
{
    return &mesher->nodes.items[label - IGES_EDGE_BOUNDARY];
}

void iges_face_mesher_init(iges_face_mesher *mesher, iges_context *context);
void iges_face_mesher_release(iges_face_mesher *mesher);

/*
 * Meshes a face, with at most `most_triangles` or a few more. If it requests splits, it may put its
 * triangles off until the next pass. False if memory ran out.
 */
bool iges_mesh_face(iges_face_mesher *mesher, const iges_part_mesh *part, size_t face,
                    bool may_request_splits, size_t most_triangles);

/* Fills `nodes` with closed loops. False if one of them is not finite. */
bool iges_boundary_build(iges_face_mesher *mesher, size_t face);

/* The true boundary on the grid, half way along a node's segment, which is on an edge. */
iges_uv iges_boundary_middle(const iges_face_mesher *mesher, const iges_loop_node *node);

/* Asks for a node's segment to be halved. False if it cannot be. */
bool iges_request_split(iges_face_mesher *mesher, const iges_loop_node *node);

/* Triangulates the boundary, so that the face is where the winding is 1. False if that failed. */
bool iges_boundary_triangulate(iges_face_mesher *mesher);

/* Moves a node that is within `reach` of a crease onto it. */
void iges_creases_snap(const iges_sizing_field *field, double reach, iges_loop_node *node);

/* Constrains the edges along the creases, with vertices and samples where those cross. */
void iges_creases_draw(iges_face_mesher *mesher);

iges_face_sample iges_sample_face(const iges_face_mesher *mesher, iges_uv at,
                                  iges_vertex_flags flags, uint32_t position);

/* The corners of a triangle, with the normals and parameters that hold on its side. */
typedef struct iges_corners {
    const iges_face_sample *corners[3];
    iges_face_sample spare[3];
} iges_corners;

/* A corner on a pole or a crease, as it is seen from between the other two. */
iges_face_sample iges_corner_seen_from(const iges_face_mesher *mesher, uint32_t vertex,
                                       const iges_face_sample *a, const iges_face_sample *b);

static inline void get_corners(const iges_face_mesher *mesher, const uint32_t samples[3],
                               iges_corners *view)
{
    const iges_face_sample *all = mesher->samples.items;
    for (int i = 0; i < 3; i++) {
        const iges_face_sample *corner = &all[samples[i]];
        if (corner->flags.pole | corner->flags.creases) {
            view->spare[i] = iges_corner_seen_from(mesher, samples[i], &all[samples[(i + 1) % 3]],
                                                   &all[samples[(i + 2) % 3]]);
            corner = &view->spare[i];
        }
        view->corners[i] = corner;
    }
}

/* Whether two corners share a position, as they do where a gap has been closed. */
static inline bool corners_coincide(const iges_corners *view)
{
    uint32_t a = view->corners[0]->position, b = view->corners[1]->position;
    uint32_t c = view->corners[2]->position;
    return (a != IGES_NONE && (a == b || a == c)) || (b != IGES_NONE && b == c);
}

/* Where a sample is in the mesh: off its own face by the gap to the next, if it is shared. */
static inline iges_vec3 sample_position(const iges_face_mesher *mesher,
                                        const iges_face_sample *sample)
{
    return sample->position & IGES_OWN_POINT ? sample->point
                                             : mesher->part->positions.items[sample->position];
}

/* The parameters at the part `along` of the way between two samples; from a pole, on a meridian. */
static inline iges_uv samples_between(const iges_face_sample *a, const iges_face_sample *b,
                                      double along)
{
    iges_uv from = a->at, to = b->at;
    if (a->flags.pole)
        from = uv_with(from, a->flags.pole - 1, uv_axis(to, a->flags.pole - 1));
    else if (b->flags.pole)
        to = uv_with(to, b->flags.pole - 1, uv_axis(from, b->flags.pole - 1));
    return uv_lerp(from, to, along);
}

/* Makes room for more vertices, with their samples and triangles. */
bool iges_reserve_vertices(iges_face_mesher *mesher, size_t count);

/* Adds vertices until the tolerances are met. False if `progress` allowed too few. */
bool iges_refine_face(iges_face_mesher *mesher, bool resumed);

/* Leaves the triangulation with the face, if it is worth keeping for the next pass. */
void iges_face_suspend(iges_face_mesher *mesher);

/* Takes that up again, and inserts the nodes that are new. False if it must be made afresh. */
bool iges_face_resume(iges_face_mesher *mesher);

/* Marks a face whose triangles do not have its area, and asks for a finer boundary to try again. */
void iges_check_area(iges_face_mesher *mesher, double rough_area);

#endif
