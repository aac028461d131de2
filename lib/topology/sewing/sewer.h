/* The state of sewing one part, and its steps. */
#ifndef IGES_TOPOLOGY_SEWING_SEWER_H
#define IGES_TOPOLOGY_SEWING_SEWER_H

#include "topology/topology.h"

#define IGES_NO_COEDGE UINT32_MAX

/* A stretch of a face's boundary that is looking for its mate.  */
typedef struct iges_loose_coedge {
    uint32_t face, trim;
    iges_range s;
    uint32_t vertex[2];
    uint32_t before, after; /* Round its loop. */
    uint32_t mate;
    bool parallel;  /* It runs the same way as its mate. */
    bool collapsed; /* It is too short to be an edge. */
    double length, gap;
} iges_loose_coedge;

typedef struct iges_sewer {
    const iges_part *part;
    iges_context *context;
    IGES_ARRAY(iges_loose_coedge) coedges;
    IGES_ARRAY(iges_vec3) vertices;
    uint32_t *face_sets; /* The faces that are connected so far, as disjoint sets. */
    double tolerance;    /* The widest that was needed. */
    bool last_pass;      /* What is not sewn now stays open. */
} iges_sewer;

static inline const iges_surface *coedge_surface(const iges_sewer *sewer,
                                                 const iges_loose_coedge *coedge)
{
    return sewer->part->faces[coedge->face].trimmed->surface;
}

static inline const iges_trim *coedge_trim(const iges_sewer *sewer, const iges_loose_coedge *coedge)
{
    return &sewer->part->faces[coedge->face].trimmed->trims[coedge->trim];
}

static inline iges_vec3 coedge_vertex(const iges_sewer *sewer, const iges_loose_coedge *coedge,
                                      int end)
{
    return sewer->vertices.items[coedge->vertex[end]];
}

static inline bool coedge_is_free(const iges_loose_coedge *coedge)
{
    return coedge->mate == IGES_NO_COEDGE && !coedge->collapsed;
}

/* Whatever returns a bool below is false only when memory runs out. */

/* coedges.c */
bool iges_coedges_collect(iges_sewer *sewer);

/* The point about this share of the way along a coedge, by length. */
iges_vec3 iges_coedge_point(const iges_sewer *sewer, const iges_loose_coedge *coedge, double share);

/* Splits free coedges where the vertex of another lies on them. Sets `changed` if it did. */
bool iges_coedges_split(iges_sewer *sewer, double tolerance, bool *changed);

/* Collapses free coedges up to this length; with `only_next_to_sewn`, those next to a sewn one. */
void iges_coedges_collapse(iges_sewer *sewer, double length, bool only_next_to_sewn);

/* pairing.c */
bool iges_coedges_match_by_name(iges_sewer *sewer, double tolerance);
bool iges_coedges_match(iges_sewer *sewer, double tolerance);

/* shells.c: from the coedges, sets each face's shell and direction. */
iges_status iges_find_shells(const iges_part *part, int threads, iges_arena *arena,
                             iges_sewn_face *faces, iges_part_topology *topology,
                             iges_sewn_shell **shells, iges_error *error);

#endif
