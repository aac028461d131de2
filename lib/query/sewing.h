/* Which faces of a part meet along which edges, and which way they must look to close up. */
#ifndef IGES_QUERY_SEWING_H
#define IGES_QUERY_SEWING_H

#include "model/scene.h"

#define IGES_NO_EDGE UINT32_MAX

struct iges_moments;

/* A stretch of a trim between two vertices. A trim is split where another face's corner lies on it.
 */
typedef struct iges_edge_use {
    uint32_t face, trim;
    iges_range s;       /* On the trim. */
    uint32_t vertex[2]; /* At s.min and s.max. */
    uint32_t edge; /* IGES_NO_EDGE if it shrinks to one vertex: a pole, or a gap that was closed. */
    uint32_t next; /* The next use of the same edge, round in a ring. */
    bool forward;  /* It runs the way of the edge's first use. */
} iges_edge_use;

/* With one use it is open; otherwise it has two, on the same face if it is a seam. */
typedef struct iges_edge {
    uint32_t first_use, use_count;
    double gap; /* How far apart its uses were seen to lie. */
} iges_edge;

typedef struct iges_sewn_face {
    uint32_t first_use, use_count; /* In the order of its trims. None if the face has no bounds. */
    uint32_t shell;
    bool reversed; /* Outwards is -(Su x Sv). An open shell agrees with most of its faces. */
} iges_sewn_face;

typedef struct iges_sewn_shell {
    uint32_t first_face, open_edge_count;
    bool closed;       /* It bounds a volume. */
    iges_vec3 opening; /* On its longest open edge; NaN if it has none. */
    double
        volume; /* If closed; negative for a cavity. Both are rough unless it was sewn measured. */
    iges_vec3 centroid;
} iges_sewn_shell;

typedef struct iges_sewing {
    const iges_vec3 *vertices;
    const iges_edge_use *uses;
    const iges_edge *edges;
    const iges_sewn_face *faces;
    const iges_sewn_shell *shells;
    size_t vertex_count, use_count, edge_count, shell_count;
    double tolerance; /* The distance within which edges were taken to be the same. */
} iges_sewing;

/* Sews a part in its own coordinates. The result lives in the arena. */
iges_status iges_sew(const iges_part *part, int threads, iges_arena *arena, iges_sewing *sewing,
                     iges_error *error);

/* The same for a caller that has the fine moments of each bounded face already. */
iges_status iges_sew_measured(const iges_part *part, const struct iges_moments *moments,
                              iges_arena *arena, iges_sewing *sewing, iges_error *error);

#endif
