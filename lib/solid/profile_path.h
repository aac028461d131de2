/* A profile as it was given: loops of Bezier arcs in space, in order but not yet joined. */
#ifndef IGES_SOLID_PROFILE_PATH_H
#define IGES_SOLID_PROFILE_PATH_H

#include "geom/curve.h"
#include <igeskit/solid.h>

typedef struct iges_path_piece {
    iges_bezier bezier;
    size_t loop;
    size_t source; /* The same for the pieces of one segment, or of one member of a composite. */
    bool reversed; /* It is to be run through from its last point. */
} iges_path_piece;

typedef struct iges_profile_path {
    iges_path_piece *pieces;
    size_t count;
    iges_box box; /* Of the control points. */
} iges_profile_path;

static inline iges_vec3 piece_control(const iges_path_piece *piece, int index)
{
    iges_vec4 point = piece->bezier.points[piece->reversed ? piece->bezier.degree - index : index];
    return vec3(point.x / point.w, point.y / point.w, point.z / point.w);
}

static inline double piece_weight(const iges_path_piece *piece, int index)
{
    return piece->bezier.points[piece->reversed ? piece->bezier.degree - index : index].w;
}

/* Checks the segments and traces them in the arena. The path has a piece, and is finite. */
iges_status iges_path_trace(iges_arena *arena, const iges_profile_segment *segments, size_t count,
                            iges_place place, iges_profile_path *path, iges_error *error);

/* The control point farthest from the line through `origin` along the unit or zero `direction`. */
iges_vec3 iges_path_farthest(const iges_profile_path *path, iges_vec3 origin, iges_vec3 direction);

#endif
