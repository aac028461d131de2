/* Polylines, and joining them end to end. */
#ifndef IGES_QUERY_SECTION_CHAINS_H
#define IGES_QUERY_SECTION_CHAINS_H

#include "base/memory.h"
#include "base/vector.h"

/* Of curves in a plane. Areas count anticlockwise about its normal. */
typedef struct iges_plane_integrals {
    double length, area;
    iges_vec3 length_moment, area_moment;
} iges_plane_integrals;

static inline iges_plane_integrals plane_integrals_add(iges_plane_integrals a,
                                                       iges_plane_integrals b, double factor)
{
    return (iges_plane_integrals){a.length + factor * b.length, a.area + factor * b.area,
                                  vec3_add_scaled(a.length_moment, b.length_moment, factor),
                                  vec3_add_scaled(a.area_moment, b.area_moment, factor)};
}

static inline iges_plane_integrals plane_integrals_reverse(iges_plane_integrals a)
{
    return (iges_plane_integrals){a.length, -a.area, a.length_moment,
                                  vec3_scale(a.area_moment, -1)};
}

typedef struct iges_chain {
    size_t first, count;
    bool closed;
    bool bounds_solid;           /* It is on a closed shell, and has the material on its left. */
    iges_plane_integrals excess; /* Of its true arcs over its chords, if that is asked for. */
} iges_chain;

/* Start from {context}. Once `failed` is set, nothing more is added and the content is void. */
typedef struct iges_chains {
    iges_context *context;
    IGES_ARRAY(iges_vec3) points;
    IGES_ARRAY(iges_chain) list;
    bool failed;   /* Memory ran out, or */
    bool too_many; /* there are IGES_MAX_SECTION_POINTS. */
} iges_chains;

void iges_chains_release(iges_chains *chains);

/* Starts a new chain, and adds a point to the newest. */
void iges_chains_begin(iges_chains *chains);
void iges_chains_add(iges_chains *chains, iges_vec3 point);

void iges_chains_reverse(iges_chains *chains, size_t chain);

/* Appends all of `from`, and takes on its failure. */
void iges_chains_append(iges_chains *chains, const iges_chains *from);

double iges_chains_length(const iges_chains *chains);
bool iges_chains_are_closed(const iges_chains *chains);

/* Whether all chains, if there are any, are loops that are on average no wider than `width`. */
bool iges_chains_are_thin(const iges_chains *chains, double width);

typedef struct iges_joining {
    double radius; /* Ends that are further apart stay so; the nearest are joined first. */
    double merge;  /* Ends that are nearer become one point. */
    bool directed; /* Only the end of one chain may go to the start of another. */
} iges_joining;

/* A chain of one point is never joined: it is dropped if another's end is within the radius. */
void iges_chains_join(iges_chains *chains, iges_joining joining);

/* Drops chains whose boxes are no larger than `open` or `closed`, as they are. */
void iges_chains_drop_slivers(iges_chains *chains, double open, double closed);

/* Where a plane only touches, a loop runs there and back within `width`. Keeps one way. */
void iges_chains_unfold(iges_chains *chains, double width);

/* Drops the points that lie on a straight line between their neighbours, to within `noise`. */
void iges_chains_straighten(iges_chains *chains, double noise);

#endif
