/*
 * A constrained triangulation of sites, kept Delaunay by flipping. Every change is checked with
 * exact predicates, so the triangles always tile the plane, whatever the flip rule prefers.
 */
#ifndef IGES_MESH_TRIANGULATION_H
#define IGES_MESH_TRIANGULATION_H

#include "base/memory.h"
#include "query/mesh/predicates.h"

#define IGES_NONE UINT32_MAX

/* The first vertices are those of a frame, which holds every site within IGES_SITE_FAR. */
enum { IGES_FRAME_VERTICES = 3 };
#define IGES_SITE_FAR (IGES_SITE_REACH / 4)

/* What a side is. Only open sides are ever flipped. */
enum {
    IGES_SIDE_OPEN,
    IGES_SIDE_FIXED, /* A constraint that bounds nothing, or the back of a rim. */
    IGES_SIDE_RIM    /* And above: the caller's label for a boundary with the trimmed face on this
                        side. */
};

/* Side 4 t + i runs anticlockwise from corner i of triangle t. */
typedef struct iges_triangle {
    uint32_t corner[3];
    uint32_t twin[3]; /* The same edge, seen from the next triangle. */
    uint32_t label[3];
    int32_t winding; /* After iges_triangulation_wind(): how many times the rims go round it. */
} iges_triangle;

typedef struct iges_site {
    iges_uv at;
    uint32_t side; /* One that starts here. */
} iges_site;

/* Whether the triangles (q0, q1, q2) and (q1, q0, q3) would be better split between q2 and q3. */
typedef bool iges_flip_rule(const void *user, const uint32_t quad[4]);

/* Start from {context}, and set the rule. It can be reset and used again. */
typedef struct iges_triangulation {
    iges_context *context;
    iges_flip_rule *rule;
    const void *rule_user;
    IGES_ARRAY(iges_site) sites;
    IGES_ARRAY(iges_triangle) triangles;
    IGES_ARRAY(uint32_t) work;
    uint64_t seed;
} iges_triangulation;

static inline uint32_t side_of(uint32_t triangle, int corner)
{
    return 4 * triangle + (uint32_t)corner;
}
static inline uint32_t side_triangle(uint32_t side)
{
    return side / 4;
}
static inline uint32_t side_next(uint32_t side)
{
    return side % 4 == 2 ? side - 2 : side + 1;
}
static inline uint32_t side_previous(uint32_t side)
{
    return side % 4 == 0 ? side + 2 : side - 1;
}
static inline uint32_t side_twin(const iges_triangulation *plane, uint32_t side)
{
    return plane->triangles.items[side / 4].twin[side % 4];
}
static inline uint32_t side_label(const iges_triangulation *plane, uint32_t side)
{
    return plane->triangles.items[side / 4].label[side % 4];
}
static inline uint32_t side_start(const iges_triangulation *plane, uint32_t side)
{
    return plane->triangles.items[side / 4].corner[side % 4];
}
static inline uint32_t side_end(const iges_triangulation *plane, uint32_t side)
{
    return side_start(plane, side_next(side));
}
static inline uint32_t side_apex(const iges_triangulation *plane, uint32_t side)
{
    return side_start(plane, side_previous(side));
}

/* The next side, anticlockwise, that starts at the same vertex. */
static inline uint32_t side_turn(const iges_triangulation *plane, uint32_t side)
{
    return side_twin(plane, side_previous(side));
}

static inline iges_uv vertex_site(const iges_triangulation *plane, uint32_t vertex)
{
    return plane->sites.items[vertex].at;
}

/* Each function that gives a bool without saying why is false when memory runs out. */

bool iges_triangulation_reset(iges_triangulation *plane);
void iges_triangulation_release(iges_triangulation *plane);

/* Makes room for `count` more vertices. The three functions that follow rely on it. */
bool iges_triangulation_reserve(iges_triangulation *plane, size_t count);

/*
 * The vertex at a site, new or not, found by walking from the vertex `start`; IGES_NONE if the site
 * lies on a rim. Each of these three changes only triangles that end up round the new vertex.
 */
uint32_t iges_triangulation_add(iges_triangulation *plane, iges_uv site, uint32_t start);

/* A new vertex that halves a side, which is no rim; IGES_NONE if the site is too far off it. */
uint32_t iges_triangulation_split_side(iges_triangulation *plane, uint32_t side, iges_uv site);

/* A new vertex in a triangle; IGES_NONE unless the site is strictly inside. */
uint32_t iges_triangulation_split_triangle(iges_triangulation *plane, uint32_t triangle,
                                           iges_uv site);

/* Whether a side is open, and the diagonal of a strictly convex quadrilateral. */
bool iges_triangulation_can_flip(const iges_triangulation *plane, uint32_t side);

/* Changes the triangles on both sides, which keep their numbers. */
void iges_triangulation_flip(iges_triangulation *plane, uint32_t side);

/* What lay in the way of a constraint: a vertex, or a side's label. Both IGES_NONE if nothing. */
typedef struct iges_obstacle {
    uint32_t vertex, label;
} iges_obstacle;

/* Joins two vertices, unless there is an obstacle, and labels the side from one to the other. */
bool iges_triangulation_join(iges_triangulation *plane, uint32_t from, uint32_t to, uint32_t label,
                             iges_obstacle *obstacle);

/* Sets every triangle's winding. The rims must form closed loops. */
bool iges_triangulation_wind(iges_triangulation *plane);

/* Flips sides where the winding is positive, until the rule is content or shows that it never is.
 */
bool iges_triangulation_relax(iges_triangulation *plane);

#endif
