/*
 * A constrained Delaunay triangulation of grid points, by incremental insertion and edge flips.
 * Every change is checked with exact predicates, so the triangles always tile the plane, whatever
 * the flip rule prefers. See Lawson, "Software for C1 surface interpolation" (1977), and for point
 * location Devillers, Pion and Teillaud, "Walking in a triangulation", Int. J. Found. Comput. Sci.
 * 13 (2002).
 */
#ifndef IGES_MESH_TRIANGULATION_H
#define IGES_MESH_TRIANGULATION_H

#include "base/memory.h"
#include "query/mesh/predicates.h"

#define IGES_NONE UINT32_MAX

/* The first vertices are those of a frame, which holds every grid point within IGES_GRID_FAR. */
enum { IGES_FRAME_VERTICES = 3 };
#define IGES_GRID_FAR (IGES_GRID_REACH / 4)

/* The label of a half-edge. Only free edges are ever flipped. */
enum {
    IGES_EDGE_FREE,
    IGES_EDGE_FIXED,   /* A constraint that bounds nothing, or the back of a boundary edge. */
    IGES_EDGE_BOUNDARY /* And above: the caller's label, with the face on the left. */
};

/* Half-edge 4 t + i runs anticlockwise from corner i of triangle t. */
typedef struct iges_triangle {
    uint32_t corner[3];
    uint32_t twin[3]; /* The same edge, seen from the next triangle. */
    uint32_t label[3];
    int32_t winding; /* The boundary's winding number, after iges_triangulation_wind(). */
} iges_triangle;

typedef struct iges_grid_vertex {
    iges_uv at;
    uint32_t edge; /* One that starts here. */
} iges_grid_vertex;

/* Whether the triangles (q0, q1, q2) and (q1, q0, q3) would be better split between q2 and q3. */
typedef bool iges_flip_rule(const void *user, const uint32_t quad[4]);

/* Start from {context}, and set the rule. It can be reset and used again. */
typedef struct iges_triangulation {
    iges_context *context;
    iges_flip_rule *rule;
    const void *rule_user;
    IGES_ARRAY(iges_grid_vertex) points;
    IGES_ARRAY(iges_triangle) triangles;
    IGES_ARRAY(uint32_t) work;
    uint64_t seed;
} iges_triangulation;

static inline uint32_t half_edge(uint32_t triangle, int corner)
{
    return 4 * triangle + (uint32_t)corner;
}
static inline uint32_t edge_triangle(uint32_t edge)
{
    return edge / 4;
}
static inline uint32_t edge_next(uint32_t edge)
{
    return edge % 4 == 2 ? edge - 2 : edge + 1;
}
static inline uint32_t edge_previous(uint32_t edge)
{
    return edge % 4 == 0 ? edge + 2 : edge - 1;
}
static inline uint32_t edge_twin(const iges_triangulation *plane, uint32_t edge)
{
    return plane->triangles.items[edge / 4].twin[edge % 4];
}
static inline uint32_t edge_label(const iges_triangulation *plane, uint32_t edge)
{
    return plane->triangles.items[edge / 4].label[edge % 4];
}
static inline void set_edge_label(iges_triangulation *plane, uint32_t edge, uint32_t label)
{
    plane->triangles.items[edge / 4].label[edge % 4] = label;
}
static inline int32_t edge_winding(const iges_triangulation *plane, uint32_t edge)
{
    return plane->triangles.items[edge / 4].winding;
}
static inline uint32_t edge_start(const iges_triangulation *plane, uint32_t edge)
{
    return plane->triangles.items[edge / 4].corner[edge % 4];
}
static inline uint32_t edge_end(const iges_triangulation *plane, uint32_t edge)
{
    return edge_start(plane, edge_next(edge));
}
static inline uint32_t edge_apex(const iges_triangulation *plane, uint32_t edge)
{
    return edge_start(plane, edge_previous(edge));
}

/* The next half-edge, anticlockwise, that starts at the same vertex. */
static inline uint32_t edge_rotate(const iges_triangulation *plane, uint32_t edge)
{
    return edge_twin(plane, edge_previous(edge));
}

static inline iges_uv grid_point(const iges_triangulation *plane, uint32_t vertex)
{
    return plane->points.items[vertex].at;
}

/* Each function that gives a bool without saying why is false when memory runs out. */

bool iges_triangulation_reset(iges_triangulation *plane);
void iges_triangulation_release(iges_triangulation *plane);

/* Makes room for `count` more vertices. The three functions that follow rely on it. */
bool iges_triangulation_reserve(iges_triangulation *plane, size_t count);

/*
 * The vertex at a grid point, new or not, found by walking from the vertex `start`; IGES_NONE on a
 * boundary edge. Each of these three changes only triangles that end up round the new vertex.
 */
uint32_t iges_triangulation_insert(iges_triangulation *plane, iges_uv grid, uint32_t start);

/* A new vertex on an edge that is no boundary; IGES_NONE if the point is too far off it. */
uint32_t iges_triangulation_split_edge(iges_triangulation *plane, uint32_t edge, iges_uv grid);

/* A new vertex in a triangle; IGES_NONE unless the grid point is strictly inside. */
uint32_t iges_triangulation_split_triangle(iges_triangulation *plane, uint32_t triangle,
                                           iges_uv grid);

/* The half-edge between two vertices that are joined. `from` is not of the frame. */
uint32_t iges_triangulation_find_edge(const iges_triangulation *plane, uint32_t from, uint32_t to);

/* Whether an edge is free, has one winding on both sides, and is the diagonal of a strictly convex
 * quadrilateral. */
bool iges_triangulation_can_flip(const iges_triangulation *plane, uint32_t edge);

/* Changes the triangles on both sides, which keep their numbers. */
void iges_triangulation_flip(iges_triangulation *plane, uint32_t edge);

/* What lay in the way of a constraint: a vertex, or an edge's label. Both IGES_NONE if nothing. */
typedef struct iges_obstacle {
    uint32_t vertex, label;
} iges_obstacle;

/* Joins two vertices, unless there is an obstacle, and labels the edge from one to the other. */
bool iges_triangulation_constrain(iges_triangulation *plane, uint32_t from, uint32_t to,
                                  uint32_t label, iges_obstacle *obstacle);

/* Sets every triangle's winding. The boundary edges must form closed loops. */
bool iges_triangulation_wind(iges_triangulation *plane);

/* Flips edges where the winding is positive, until the rule is met or shows that it never is. */
bool iges_triangulation_relax(iges_triangulation *plane);

#endif
