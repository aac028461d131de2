/* Where a ray meets the faces of one part, in that part's coordinates. */
#ifndef IGES_QUERY_RAY_CANDIDATES_H
#define IGES_QUERY_RAY_CANDIDATES_H

#include "geom/kernels/kernels.h"
#include "query/bvh/part_bvh.h"
#include <igeskit/query.h>

/* How sure it is that a candidate is a crossing. */
typedef enum iges_confidence {
    IGES_HIT_POSSIBLE, /* A touch, or an edge nearby: only if its shell cannot close otherwise. */
    IGES_HIT_BRIDGE,   /* By an edge whose faces both look the same way, perhaps in their gap. */
    IGES_HIT_MARGINAL, /* On a face, but by its edge or nearly tangent. */
    IGES_HIT_SURE
} iges_confidence;

typedef struct iges_candidate {
    double distance;    /* Along the ray. */
    double error_bound; /* How far rounding, or a gap that was bridged, may have moved it. */
    double spread;      /* The same crossing may be found again within this, on another face. */
    iges_uv at;
    iges_vec3 point, normal;
    uint32_t face, shell;
    int sense; /* +1 where the ray leaves the material, and -1 where it enters. */
    iges_confidence confidence;
    bool on_edge; /* It was found on an edge or a crease, rather than on a surface leaf. */

    /* The best choice of crossings that ends with this one. */
    double score;
    size_t previous;
} iges_candidate;

/* One thread's results and scratch space. Start from zero; release with iges_free(list.items). */
typedef IGES_ARRAY(iges_candidate) iges_candidate_list;

/*
 * Sets `list` to the crossings of a ray of unit direction, in order, at distances above `from`,
 * which may be -INFINITY. With `first_only` those after the first may be missing. False if memory
 * ran out.
 */
bool iges_part_cast(const iges_part_bvh *index, iges_ray ray, double from, bool first_only,
                    iges_candidate_list *list);

/* A ray on its way through a part. */
typedef struct iges_probe {
    const iges_part_bvh *index;
    const iges_kernels *kernels;
    iges_ray ray;
    iges_transform across; /* The ray's frame. */
    double noise;
    double width; /* Added to the reach of every edge leaf. */
    iges_candidate_list *list;
    bool failed;     /* Memory ran out. */
    size_t halvings; /* Over all surface leaves, since a singular surface may defy each of
                        thousands. */
} iges_probe;

/* Each appends the candidates with one item, anywhere on the ray's line. */
void iges_probe_surface_leaf(iges_probe *probe, const iges_surface_leaf *leaf);
void iges_probe_edge_leaf(iges_probe *probe, const iges_edge_leaf *leaf);

#endif
