/* Sampling a curve that is to become a polyline: a wire, or a coedge on its face. */
#ifndef IGES_MESH_SAMPLING_H
#define IGES_MESH_SAMPLING_H

#include "query/mesh/sizing_field.h"

/* A stretch of a wire or of a trim. The adaptor's own parameter is `sign` times this one's. */
typedef struct iges_mesh_curve {
    iges_curve_adaptor adaptor;
    double sign;
    iges_range t;
    const iges_sizing_field *field; /* Both NULL for a wire. */
    const iges_trim *trim;
} iges_mesh_curve;

/* A point on a curve. */
typedef struct iges_edge_sample {
    double t;
    iges_vec3 point;
    iges_vec3 normal; /* The face's; NaN on a wire. */
    size_t cell;      /* Which part of the face between its creases that normal belongs to. */
} iges_edge_sample;

iges_edge_sample iges_sample_at(const iges_mesh_curve *curve, double t);

/* The plane through `point` perpendicular to `along`. */
typedef struct iges_normal_plane {
    iges_vec3 point, along;
    double precision; /* A length. */
} iges_normal_plane;

/* Where the curve passes through a plane within `bracket`, from its back to its front. */
iges_edge_sample iges_sample_on_plane(const iges_mesh_curve *curve, const iges_normal_plane *plane,
                                      iges_range bracket, double guess);

/* How far the normal turns between two samples; 0 across a crease, or if either has none. */
static inline double normal_turn(const iges_edge_sample *a, const iges_edge_sample *b)
{
    return a->cell == b->cell ? iges_max(turn_between(a->normal, b->normal), 0) : 0;
}

/* A sample on a rough polyline. */
typedef struct iges_polyline_step {
    iges_edge_sample sample;
    double length; /* From the start. */
    double cost;   /* From the start: how many segments the tolerances ask for. */
    double bend;   /* How far the tangent turns since the step before. */
    bool corner;   /* The polyline must have a point here. */
} iges_polyline_step;

/* Enough steps along a curve to show its shape, however fine the tolerances. */
typedef IGES_ARRAY(iges_polyline_step) iges_rough_polyline;

/* Gives at least two steps. False if memory ran out. */
bool iges_flatten_roughly(const iges_mesh_curve *curve, const iges_mesh_tolerances *tolerances,
                          iges_context *context, iges_rough_polyline *polyline);

#endif
