/*
 * The mesh of one face while it is being made. The steps are: list the points of its edges
 * (outline.c), triangulate them (untangle.c), draw the creases (creases.c), add points until the
 * goal is met (refine.c, by the verdicts of gauge.c), and write out the triangles (patch.c).
 */
#ifndef IGES_MESH_PATCH_H
#define IGES_MESH_PATCH_H

#include "query/mesh/part.h"
#include "query/mesh/triangulation.h"

/*
 * Where the surface has no single normal, bit 0 stands for u and bit 1 for v.
 *
 * A pole is one vertex, whose site is far off the side of the square that shrinks to it. The edges
 * that meet there are then parallel, as meridians are, and its triangles form a true fan.
 */
typedef struct iges_quirks {
    uint8_t pole;    /* This parameter makes no difference here. */
    uint8_t creases; /* This parameter is on a crease. */
} iges_quirks;

/* In the unit square: a longer stretch that is one point in space is a pole or a seam. */
#define IGES_WIDEST_GAP 1e-3

/* A point of the outline, with the segment that leads on from it. */
typedef struct iges_node {
    iges_uv at, site; /* The site may be moved a little, to untangle the outline. */
    uint32_t position;
    uint32_t use, segment; /* IGES_NONE where the segment is on no edge. */
    uint32_t previous, next;
    uint32_t vertex;
    iges_quirks quirks;
    bool gone;    /* It has been cut off the outline, as an ear. */
    bool handled; /* It was moved or cut off in this attempt. */
} iges_node;

/* A vertex of the triangulation. */
typedef struct iges_sample {
    iges_uv at;
    iges_vec3 point, normal;
    iges_metric metric;
    uint32_t position; /* IGES_NONE inside the face. */
    iges_quirks quirks;
    bool torn; /* In a view: the surface jumps at this crease, so this side has a point of its own.
                */
} iges_sample;

/* What is known of a triangle. */
typedef struct iges_note {
    float sag[3];  /* At the middle of each side, along the normal; NaN until it is measured. */
    uint8_t level; /* The queue that it waits in. */
    uint8_t side;  /* The one to split, if that level is above 0. */
} iges_note;

enum { IGES_PATCH_LEVELS = 48 };

/* Set up with iges_patch_init(). It serves one face after another, on one thread. */
typedef struct iges_patch {
    iges_context *context;
    bool no_memory; /* Once set, everything winds down. */

    const iges_part_mesh *part;
    iges_face_mesh *face;
    const iges_terrain *terrain;
    const iges_goal *goal;
    double least;  /* See goal_least_length(). */
    bool may_wish; /* There is still time for edges to be divided further. */

    iges_arena scratch;
    iges_triangulation plane;
    iges_probes probes;
    IGES_ARRAY(iges_node) nodes;
    IGES_ARRAY(uint32_t) ears; /* Three nodes each. */
    IGES_ARRAY(iges_sample) samples;
    IGES_ARRAY(iges_note) notes;
    IGES_ARRAY(uint32_t) queues[IGES_PATCH_LEVELS];
} iges_patch;

/* Passes on whether an allocation worked. */
static inline bool patch_got(iges_patch *patch, bool allocated)
{
    patch->no_memory |= !allocated;
    return allocated;
}

/* A surface that jumps by more at a crease is left open there, and a smaller jump is bridged. */
static inline double patch_least_tear(const iges_patch *patch)
{
    const double of_size = 0.01;
    return of_size * patch->terrain->size + 4 * patch->part->topology.tolerance;
}

/* The label of the rim that leads on from a node, and the other way round. */
static inline uint32_t node_label(size_t node)
{
    return IGES_SIDE_RIM + (uint32_t)node;
}
static inline iges_node *label_node(const iges_patch *patch, uint32_t label)
{
    return &patch->nodes.items[label - IGES_SIDE_RIM];
}

void iges_patch_init(iges_patch *patch, iges_context *context);
void iges_patch_release(iges_patch *patch);

/*
 * Meshes a face, with at most `most_triangles` or a few more. If it has wishes afterwards, it may
 * have put its triangles off until they are granted. False if memory ran out.
 */
bool iges_patch_mesh(iges_patch *patch, const iges_part_mesh *part, size_t face, bool may_wish,
                     size_t most_triangles);

/* Fills `nodes` with closed loops. False if one of them is not finite. */
bool iges_outline_build(iges_patch *patch, size_t face);

/* The site of the true boundary, half way along a node's segment, which is on an edge. */
iges_uv iges_outline_middle(const iges_patch *patch, const iges_node *node);

/* Asks for a node's segment to be halved. False if it cannot be. */
bool iges_outline_wish(iges_patch *patch, const iges_node *node);

/* Triangulates the outline, so that the face is where the winding is 1. False if that failed. */
bool iges_outline_triangulate(iges_patch *patch);

/* Moves a node that is within `reach` of a crease onto it. */
void iges_creases_snap(const iges_terrain *terrain, double reach, iges_node *node);

/* Fixes the sides along the creases, with vertices and samples where those cross. */
void iges_creases_draw(iges_patch *patch);

iges_sample iges_patch_sample(const iges_patch *patch, iges_uv at, iges_quirks quirks,
                              uint32_t position);

/* The corners of a triangle, with the normals and parameters that hold on its side. */
typedef struct iges_view {
    const iges_sample *corners[3];
    iges_sample spare[3];
} iges_view;

void iges_patch_view(const iges_patch *patch, const uint32_t samples[3], iges_view *view);

/* Whether two corners share a position, as they do where a gap has been closed. */
static inline bool view_is_collapsed(const iges_view *view)
{
    uint32_t a = view->corners[0]->position, b = view->corners[1]->position;
    uint32_t c = view->corners[2]->position;
    return (a != IGES_NONE && (a == b || a == c)) || (b != IGES_NONE && b == c);
}

/* Where a sample is in the mesh: off its own face by the gap to the next, if it is shared. */
static inline iges_vec3 sample_place(const iges_patch *patch, const iges_sample *sample)
{
    return sample->position == IGES_NONE ? sample->point
                                         : patch->part->positions.items[sample->position];
}

/* The parameters at the part `along` of the way between two samples; from a pole, on a meridian. */
static inline iges_uv samples_between(const iges_sample *a, const iges_sample *b, double along)
{
    iges_uv from = a->at, to = b->at;
    if (a->quirks.pole)
        from = uv_with(from, a->quirks.pole - 1, uv_axis(to, a->quirks.pole - 1));
    else if (b->quirks.pole)
        to = uv_with(to, b->quirks.pole - 1, uv_axis(from, b->quirks.pole - 1));
    return uv_lerp(from, to, along);
}

/* Adds vertices until the goal is met. False if `most_vertices` were not enough. */
bool iges_patch_refine(iges_patch *patch, size_t most_vertices);

#endif
