/* A part's boundary representation: which faces meet along which edges, and which way is out. */
#ifndef IGES_TOPOLOGY_TOPOLOGY_H
#define IGES_TOPOLOGY_TOPOLOGY_H

#include "base/platform.h"
#include "topology/part.h"

#define IGES_NO_EDGE UINT32_MAX

/* Part of a trim between two vertices. A trim is split where another face's vertex lies on it. */
typedef struct iges_sewn_coedge {
    uint32_t face, trim;
    iges_range s;       /* On the trim. */
    uint32_t vertex[2]; /* At s.min and s.max. */
    uint32_t edge; /* IGES_NO_EDGE if it shrinks to one vertex: a pole, or a gap that was closed. */
    uint32_t next; /* The other coedge of the same edge; itself if there is none. */
    uint32_t loop;
    bool forward; /* It runs the way of the edge's first coedge. */
} iges_sewn_coedge;

/* It has one coedge or two, which are on the same face if it is a seam. */
typedef struct iges_sewn_edge {
    uint32_t first_coedge, coedge_count;
    double gap; /* How far apart its coedges were seen to lie. */
    bool open;  /* It has one coedge, or its faces disagree on which way is out. */
} iges_sewn_edge;

typedef struct iges_sewn_loop {
    uint32_t first_coedge, coedge_count;
} iges_sewn_loop;

typedef struct iges_sewn_face {
    uint32_t first_coedge, coedge_count; /* In the order of its trims. None if it is infinite. */
    uint32_t first_loop;                 /* It has as many as its trimmed face. */
    uint32_t shell;
    uint32_t rank;     /* Its place in `faces_by_shell`. */
    double area;       /* Rough; 0 where sewing did not need it. */
    uint32_t original; /* Itself, unless it is the second copy of a shared wall. */
    bool shared;       /* It is a wall between two solids that the file gives once. */
    bool reversed;     /* Outwards is -(Su x Sv). An open shell agrees with most of its faces. */
} iges_sewn_face;

typedef struct iges_sewn_shell {
    uint32_t first_face;             /* The lowest. */
    uint32_t first_rank, face_count; /* In `faces_by_shell`. */
    uint32_t body, open_edge_count;
    bool closed;   /* It bounds a volume. */
    bool is_void;  /* It lies in its body's first shell, and its faces look inwards. */
    bool repeated; /* It is a solid that coincides with an earlier one. */
    uint32_t opening_face;
    iges_vec3 opening; /* On its longest open edge, which that face has; NaN if there is none. */
    iges_box box;      /* Rough, as a trimmed face's is. */
    double max_gap;
    double gap_area; /* Of the strips between its faces, at most. */
} iges_sewn_shell;

/* An outer shell and its voids. Its shells, ranks, edges and vertices follow one another. */
typedef struct iges_sewn_body {
    uint32_t first_shell, shell_count, first_rank, face_count;
    uint32_t first_edge, edge_count, first_vertex, vertex_count;
    uint32_t open_edge_count;
    bool closed;
    double max_gap;
} iges_sewn_body;

typedef struct iges_part_topology {
    const iges_part *part; /* As sewn: copies of its shared walls follow its own faces. */
    const iges_vec3 *vertices;
    const double *vertex_gaps; /* To the farthest of the ends that meet there. */
    const iges_sewn_coedge *coedges;
    const iges_sewn_edge *edges;
    const iges_sewn_loop *loops;
    const iges_sewn_face *faces;
    const uint32_t *faces_by_shell;
    const iges_sewn_shell *shells;
    const iges_sewn_body *bodies;
    size_t vertex_count, coedge_count, edge_count, loop_count, shell_count, body_count;
    double tolerance; /* The distance within which edges were taken to be the same. */
} iges_part_topology;

/* Sews a part in its own coordinates. The result lives in the arena. */
iges_status iges_sew(const iges_part *part, int threads, iges_arena *arena,
                     iges_part_topology *topology, iges_error *error);

/* How far a coedge comes off the surface of the other face at its edge. */
double iges_coedge_off_neighbour(const iges_part_topology *sewn, const iges_sewn_coedge *own);

/* What is worked out for a part once, on first need. */
typedef struct iges_topology_cache {
    iges_mutex mutex;
    iges_arena arena;
    iges_part_topology topology;
    bool sewn;
} iges_topology_cache;

void iges_topology_cache_init(iges_topology_cache *cache, iges_context *context);
void iges_topology_cache_release(iges_topology_cache *cache);

/* For a part whose faces have been replaced, before threads share it. */
void iges_topology_cache_clear(iges_topology_cache *cache);

/* A failure is not kept, so a call that was cancelled or short of memory can be made again. */
iges_status iges_cached_topology(iges_topology_cache *cache, const iges_part *part, int threads,
                                 const iges_part_topology **topology, iges_error *error);

/* A part whose faces may still be replaced, where their neighbours know better. */
typedef struct iges_part_review {
    iges_part *part;
    iges_topology_cache *cache;
    int threads;
    iges_arena *arena; /* For new faces. */
    iges_diagnostics *diagnostics;
} iges_part_review;

/* Gives each face that has an `other_side` the one that fits its neighbours, or else warns. */
iges_status iges_choose_sides(const iges_part_review *review, iges_error *error);

/* Where a face that is `pcurves_only` strays from its neighbour, it takes that one's edge. */
iges_status iges_mend_edges(const iges_part_review *review, iges_error *error);

#endif
