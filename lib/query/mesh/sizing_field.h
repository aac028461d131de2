/* The sizing field of a face: how long its triangles may be, its creases, and what it will cost. */
#ifndef IGES_MESH_SIZING_FIELD_H
#define IGES_MESH_SIZING_FIELD_H

#include "query/mesh/predicates.h"
#include "query/mesh/tolerances.h"
#include "topology/trimmed_face.h"

/* Values of one parameter, increasing. */
typedef struct iges_sorted_values {
    const double *values;
    size_t count;
} iges_sorted_values;

/* How many of the values are at most `value`. */
static inline size_t count_up_to(iges_sorted_values sorted, double value)
{
    return domain_find_piece(
        &(iges_domain){.breakpoints = sorted.values, .breakpoint_count = sorted.count}, value);
}

/* A face as the mesher sees it. The grid holds its parameters, scaled to the unit square. */
typedef struct iges_sizing_field {
    const iges_trimmed_face *trimmed;
    iges_uv origin, width;
    double size;                   /* Roughly its diagonal in space. */
    iges_sorted_values creases[2]; /* The breakpoints in u and in v at which the normal jumps. */
    iges_metric metric;            /* On the unit square: a mean of iges_field_metric(). */
    double area;                   /* The mean of |Su x Sv|. */
    double estimate;               /* Triangles that its curvature asks for. */
    double whole_estimate;         /* The same, as if it were not trimmed. */
} iges_sizing_field;

/* How far to step off a crease, as a part of the face's width, to be sure of the side. */
#define IGES_CREASE_STEP IGES_FIT_ERROR

static inline iges_uv field_grid_point(const iges_sizing_field *field, iges_uv at)
{
    iges_uv offset = uv_sub(at, field->origin);
    return snap_to_grid((iges_uv){offset.u / field->width.u, offset.v / field->width.v});
}

static inline bool field_has_creases(const iges_sizing_field *field)
{
    return field->creases[0].count + field->creases[1].count > 0;
}

/* The unit Su x Sv, whichever way the surface is said to look, from S, Su and Sv at a point. */
iges_vec3 iges_field_normal(const iges_sizing_field *field, iges_uv at,
                            const iges_vec3 *derivatives);

/*
 * The point and normal that hold on one side of a crease, and the (u, v) beside it where they were
 * taken. `inwards` leads to that side, and is about as long as the face is wide.
 */
iges_uv iges_field_beside(const iges_sizing_field *field, iges_uv at, iges_uv inwards,
                          iges_vec3 *point, iges_vec3 *normal);

/* For a bounded face. The creases go in `arena`. False if memory ran out. */
bool iges_field_build(iges_sizing_field *field, const iges_trimmed_face *trimmed,
                      const iges_mesh_tolerances *tolerances, iges_arena *arena,
                      iges_arena *scratch);

/*
 * The metric on the unit square in which the longest edges that meet the tolerances are about 1
 * long, from the derivatives up to order 2 and the unit normal at a point.
 */
iges_metric iges_field_metric(const iges_sizing_field *field,
                              const iges_mesh_tolerances *tolerances, const iges_vec3 *derivatives,
                              iges_vec3 normal);

/* Points of the surface on a grid so fine that no bump can hide between them. */
typedef struct iges_probes {
    iges_sorted_values lines[2];
    const iges_vec3 *points; /* Of line i in u and line j in v: at i * lines[1].count + j. */
} iges_probes;

bool iges_field_probe(const iges_sizing_field *field, iges_arena *scratch, iges_probes *probes);

#endif
