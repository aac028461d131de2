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
    bool forward;  /* It runs the way of the edge's first coedge. */
} iges_sewn_coedge;

/* With one coedge it is open; otherwise it has two, on the same face if it is a seam. */
typedef struct iges_sewn_edge {
    uint32_t first_coedge, coedge_count;
    double gap; /* How far apart its coedges were seen to lie. */
} iges_sewn_edge;

typedef struct iges_sewn_face {
    uint32_t first_coedge,
        coedge_count; /* In the order of its trims. None if the face has no bounds. */
    uint32_t shell;
    bool reversed; /* Outwards is -(Su x Sv). An open shell agrees with most of its faces. */
} iges_sewn_face;

typedef struct iges_sewn_shell {
    uint32_t first_face, open_edge_count;
    bool closed;       /* It bounds a volume. */
    iges_vec3 opening; /* On its longest open edge; NaN if it has none. */
    iges_box box;      /* Rough, as a trimmed face's is. */
} iges_sewn_shell;

typedef struct iges_part_topology {
    const iges_vec3 *vertices;
    const iges_sewn_coedge *coedges;
    const iges_sewn_edge *edges;
    const iges_sewn_face *faces;
    const iges_sewn_shell *shells;
    size_t vertex_count, coedge_count, edge_count, shell_count;
    double tolerance; /* The distance within which edges were taken to be the same. */
} iges_part_topology;

/* Sews a part in its own coordinates. The result lives in the arena. */
iges_status iges_sew(const iges_part *part, int threads, iges_arena *arena,
                     iges_part_topology *topology, iges_error *error);

/* What is worked out for a part once, on first need. */
typedef struct iges_topology_cache {
    iges_mutex mutex;
    iges_arena arena;
    iges_part_topology topology;
    bool sewn;
} iges_topology_cache;

void iges_topology_cache_init(iges_topology_cache *cache, iges_context *context);
void iges_topology_cache_release(iges_topology_cache *cache);

/* A failure is not kept, so a call that was cancelled or short of memory can be made again. */
iges_status iges_cached_topology(iges_topology_cache *cache, const iges_part *part, int threads,
                                 const iges_part_topology **topology, iges_error *error);

#endif
