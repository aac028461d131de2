/* The state of sewing one part, and its steps. */
#ifndef IGES_TOPOLOGY_SEWING_SEWER_H
#define IGES_TOPOLOGY_SEWING_SEWER_H

#include "base/sets.h"
#include "topology/integrate.h"
#include "topology/topology.h"

#define IGES_NO_COEDGE UINT32_MAX

/* In tolerances. What is shorter is a vertex. */
#define IGES_SHORTEST_EDGE 1.5

/*
 * Part of a face's boundary that is looking for its mate. Coedges that run together make a cycle
 * through `mate`. It is a pair, but for edges where solids touch, until those are resolved.
 */
typedef struct iges_loose_coedge {
    uint32_t face, trim;
    iges_range s;
    uint32_t vertex[2];
    uint32_t before, after; /* Round its loop. */
    uint32_t mate;
    bool against;   /* The direction of its cycle, which is that of any one member. */
    bool collapsed; /* It is too short to be an edge. */
    bool isolated;  /* No free coedge is near enough to be its mate, at any tolerance. */
    double length, gap;
    double clearance; /* No vertex that could split it is nearer; 0 if that is not known. */
} iges_loose_coedge;

/* A shell in the making. Its faces look outwards, even if it turns out to be a void. */
typedef struct iges_loose_shell {
    iges_sewn_shell sewn;
    double area, volume; /* Rough. Unknown unless all its edges are sewn. */
    bool inverted;       /* The faces of an oriented part looked inwards as given. */
    uint32_t outer;      /* The shell whose void it is; else itself. */
} iges_loose_shell;

typedef struct iges_sewer {
    const iges_part *part;
    iges_context *context;
    iges_arena scratch;
    int threads;
    IGES_ARRAY(iges_loose_coedge) coedges;
    IGES_ARRAY(iges_vec3) vertices;
    uint32_t *vertex_sets; /* Those that the sewing has made one, as disjoint sets. */

    /* For each face. */
    double *limits;        /* The widest gap that may be closed. */
    iges_moments *moments; /* Rough, and found on first need. */
    iges_sewn_face *faces;
    uint32_t *faces_by_shell;
    bool *is_sheet; /* By connected_face(), before radial edges are paired: it has a free edge. */

    /*
     * The sides of the faces as disjoint sets: 2 f is the side of Su x Sv of face f, and 2 f + 1 is
     * the other. Sides are joined if one can walk across an edge from one to the other.
     */
    uint32_t *sides;

    iges_loose_shell *shells;
    size_t shell_count;
    double tolerance; /* The widest that was needed. */
} iges_sewer;

static inline const iges_trimmed_face *sewer_face(const iges_sewer *sewer, uint32_t face)
{
    return sewer->part->faces[face].trimmed;
}

static inline const iges_surface *coedge_surface(const iges_sewer *sewer,
                                                 const iges_loose_coedge *coedge)
{
    return sewer_face(sewer, coedge->face)->surface;
}

static inline const iges_trim *coedge_trim(const iges_sewer *sewer, const iges_loose_coedge *coedge)
{
    return &sewer_face(sewer, coedge->face)->trims[coedge->trim];
}

static inline iges_vec3 coedge_vertex(const iges_sewer *sewer, const iges_loose_coedge *coedge,
                                      int end)
{
    return sewer->vertices.items[coedge->vertex[end]];
}

/* Midway between its ends: the same for all that run together, whichever way they run. */
static inline iges_vec3 coedge_key(const iges_sewer *sewer, const iges_loose_coedge *coedge)
{
    return vec3_lerp(coedge_vertex(sewer, coedge, 0), coedge_vertex(sewer, coedge, 1), 0.5);
}

static inline bool coedge_is_free(const iges_loose_coedge *coedge)
{
    return coedge->mate == IGES_NO_COEDGE && !coedge->collapsed;
}

/* The tolerance of a pass, as far as the coedge's body allows it. */
static inline double coedge_tolerance(const iges_sewer *sewer, const iges_loose_coedge *coedge,
                                      double tolerance)
{
    return iges_min(tolerance, sewer->limits[coedge->face]);
}

/* The lowest of the faces that this one is connected to. */
static inline uint32_t connected_face(const iges_sewer *sewer, uint32_t face)
{
    return iges_set_find(sewer->sides, 2 * face) / 2;
}

/* The side of b's face that goes on from the side of Su x Sv of a's. */
static inline uint32_t side_across(const iges_loose_coedge *a, const iges_loose_coedge *b)
{
    return 2 * b->face + (a->against == b->against);
}

/* Whatever returns a bool below is false only when memory runs out, unless it asks a question. */

/* coedges.c */
bool iges_coedges_collect(iges_sewer *sewer);

/* The s about this share of the way along a coedge, by length. */
double iges_coedge_parameter(const iges_sewer *sewer, const iges_loose_coedge *coedge,
                             double share);

static inline iges_uv coedge_uv(const iges_sewer *sewer, const iges_loose_coedge *coedge,
                                double share)
{
    return trim_point(coedge_trim(sewer, coedge), iges_coedge_parameter(sewer, coedge, share));
}

static inline iges_vec3 coedge_point(const iges_sewer *sewer, const iges_loose_coedge *coedge,
                                     double share)
{
    return surface_point(coedge_surface(sewer, coedge), coedge_uv(sewer, coedge, share));
}

/* Splits free coedges where they turn back, or where the vertex of another lies on them. */
bool iges_coedges_split(iges_sewer *sewer, double tolerance, bool *changed);

/* Collapses free coedges that are too short; with `only_next_to_sewn`, those next to a sewn one. */
void iges_coedges_collapse(iges_sewer *sewer, double tolerance, bool only_next_to_sewn);

/* Sets `vertex_sets`, once all coedges are in pairs. */
bool iges_coedges_join_ends(iges_sewer *sewer);

/* pairing.c */
typedef struct iges_coedge_match {
    uint32_t coedge[2];
    double gap;
    bool parallel;
} iges_coedge_match;

/* The widest gap that may be closed between two coedges. */
double iges_coedges_limit(const iges_sewer *sewer, uint32_t first, uint32_t second);

/* Whether they stay within the tolerance of each other; if so, sets the gap and the direction. */
bool iges_coedges_run_together(const iges_sewer *sewer, double tolerance, bool thorough,
                               iges_coedge_match *match);

/* Whether two coedges are the long sides of one face that has next to no area. */
bool iges_coedges_bound_sliver(iges_sewer *sewer, const iges_coedge_match *match);

/* The edges of a B-rep. A seam may have cut one of them up, so wide gaps are closed `last`. */
bool iges_coedges_match_by_name(iges_sewer *sewer, bool last);

typedef enum iges_leniency {
    IGES_MATCH_EVEN,   /* An odd number that run together wait for one more. */
    IGES_MATCH_ODD,    /* They do not. */
    IGES_MATCH_BULGING /* Nor need they fit so well between their ends. */
} iges_leniency;

bool iges_coedges_match(iges_sewer *sewer, double tolerance, iges_leniency leniency);

/* Marks the coedges that later passes need not try. The marks hold until a coedge is split. */
bool iges_coedges_mark_isolated(iges_sewer *sewer, double widest_limit);

/* radial.c: the coedges of the edges that have more than two, each edge's in order round it. */
typedef struct iges_radial_coedge {
    uint32_t coedge;
    bool against;
    double angle;
    uint32_t layer, layer_size; /* Faces that leave the edge in one direction make a layer. */
} iges_radial_coedge;

typedef struct iges_radial_edge {
    iges_radial_coedge *items;
    uint32_t count, layer_count;
} iges_radial_edge;

typedef IGES_ARRAY(iges_radial_edge) iges_radial_edges;

/* The side of a face that looks towards greater angles, or towards lesser ones. */
static inline uint32_t radial_side(const iges_sewer *sewer, const iges_radial_coedge *item,
                                   bool greater)
{
    return 2 * sewer->coedges.items[item->coedge].face + (item->against == greater);
}

/* Leaves the faces connected along all other edges, if it finds any. */
bool iges_find_radial_edges(iges_sewer *sewer, iges_radial_edges *edges);

/* walls.c: marks as `shared` the faces that lie between two solids and are given only once. */
bool iges_find_shared_walls(iges_sewer *sewer, const iges_radial_edges *edges, size_t *count);

/* manifold.c: makes pairs of each edge's coedges, so that solids which touch stay apart. */
bool iges_pair_radial_edges(iges_sewer *sewer, const iges_radial_edges *edges);

/* shells.c */
const iges_moments *iges_sewer_moments(iges_sewer *sewer, uint32_t face); /* NULL without memory. */

typedef struct iges_weighed_item {
    double weight;
    uint32_t item;
} iges_weighed_item;

/* Heaviest first, and then by number. */
void iges_sort_by_weight(iges_weighed_item *items, size_t count);

/* Whether it is too short to show that two faces belong together. */
bool iges_coedge_is_tiny(const iges_sewer *sewer, const iges_loose_coedge *coedge);

void iges_sides_reset(iges_sewer *sewer);

/* Connects the faces of two coedges. False, with nothing done, if that would make them one-sided.
 */
bool iges_sides_join(iges_sewer *sewer, const iges_loose_coedge *a, const iges_loose_coedge *b);

/* Sets the shells, and each face's shell and direction. */
iges_status iges_find_shells(iges_sewer *sewer, iges_error *error);
void iges_shell_turn_over(iges_sewer *sewer, iges_loose_shell *shell);

static inline uint32_t shell_face(const iges_sewer *sewer, const iges_loose_shell *shell, size_t i)
{
    return sewer->faces_by_shell[shell->sewn.first_rank + i];
}

static inline bool coedge_is_open(const iges_sewer *sewer, const iges_loose_coedge *coedge)
{
    if (coedge->mate == IGES_NO_COEDGE)
        return !coedge->collapsed;
    const iges_loose_coedge *mate = &sewer->coedges.items[coedge->mate];
    return (sewer->faces[coedge->face].reversed != coedge->against) ==
           (sewer->faces[mate->face].reversed != mate->against);
}

/* winding.c: 1 inside a closed shell, 0 outside, and 1/2 on it. Rough near it. */
bool iges_winding_number(iges_sewer *sewer, const iges_loose_shell *shell, iges_vec3 point,
                         double *number);

/* nesting.c: finds the shells that are voids of others, and turns them inwards. */
bool iges_find_voids(iges_sewer *sewer);

/* numbering.c: the finished topology, in the arena. */
bool iges_number_topology(iges_sewer *sewer, iges_arena *arena, iges_part_topology *topology);

#endif
