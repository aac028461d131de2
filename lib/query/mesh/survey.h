/* A first look at a face, before anything is divided: its creases, and what it will cost. */
#ifndef IGES_MESH_SURVEY_H
#define IGES_MESH_SURVEY_H

#include "query/mesh/goal.h"
#include "query/mesh/predicates.h"
#include "topology/trimmed_face.h"

/* Values of one parameter, increasing. */
typedef struct iges_ticks {
    const double *values;
    size_t count;
} iges_ticks;

/* How many of the ticks are at most `value`. */
static inline size_t ticks_up_to(iges_ticks ticks, double value)
{
    size_t low = 0, high = ticks.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (ticks.values[middle] > value)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* A face as the mesher sees it. Its sites are its parameters, scaled to the unit square. */
typedef struct iges_terrain {
    const iges_trimmed_face *trimmed;
    iges_uv origin, width;
    double size;           /* Roughly its diagonal in space. */
    iges_ticks creases[2]; /* The breakpoints in u and in v at which the normal jumps. */
    iges_metric metric;    /* On sites: a mean of iges_terrain_metric(). */
    double area;           /* The mean of |Su x Sv|. */
    double estimate;       /* Triangles that its curvature asks for. */
    double whole_estimate; /* The same, as if it were not trimmed. */
} iges_terrain;

/* How far to step off a crease, as a part of the face's width, to be sure of the side. */
#define IGES_CREASE_STEP 1e-10

static inline iges_uv terrain_site(const iges_terrain *terrain, iges_uv at)
{
    iges_uv offset = uv_sub(at, terrain->origin);
    return site_near((iges_uv){offset.u / terrain->width.u, offset.v / terrain->width.v});
}

static inline bool terrain_has_creases(const iges_terrain *terrain)
{
    return terrain->creases[0].count + terrain->creases[1].count > 0;
}

/* The unit Su x Sv, whichever way the surface is said to look, from S, Su and Sv at a place. */
iges_vec3 iges_terrain_normal(const iges_terrain *terrain, iges_uv at,
                              const iges_vec3 *derivatives);

/*
 * The point and normal that hold on one side of a crease, and the place beside it where they were
 * taken. `inwards` leads to that side, and is about as long as the face is wide.
 */
iges_uv iges_terrain_beside(const iges_terrain *terrain, iges_uv at, iges_uv inwards,
                            iges_vec3 *point, iges_vec3 *normal);

/* Surveys a bounded trimmed face. The creases go in `arena`. False if memory ran out. */
bool iges_terrain_survey(iges_terrain *terrain, const iges_trimmed_face *trimmed,
                         const iges_goal *goal, iges_arena *arena, iges_arena *scratch);

/*
 * The metric on sites in which the longest edges that meet the goal are about 1 long, from the
 * derivatives up to order 2 and the unit normal at a place.
 */
iges_metric iges_terrain_metric(const iges_terrain *terrain, const iges_goal *goal,
                                const iges_vec3 *derivatives, iges_vec3 normal);

/* Points of the surface on a grid so fine that no bump can hide between them. */
typedef struct iges_probes {
    iges_ticks sites[2];
    const iges_vec3 *points; /* Of line i in u and line j in v: at i * sites[1].count + j. */
} iges_probes;

bool iges_terrain_probe(const iges_terrain *terrain, iges_arena *scratch, iges_probes *probes);

#endif
