/* How fine a mesh must be. */
#ifndef IGES_MESH_TOLERANCES_H
#define IGES_MESH_TOLERANCES_H

#include "geom/continuity.h"
#include "geom/tolerance.h"

typedef struct iges_mesh_tolerances {
    double deflection; /* Chordal, in the coordinates of what is being meshed. */
    double angle, cos_angle;
    double resolution; /* Nothing shorter is discretised for the sake of its shape. */
} iges_mesh_tolerances;

/*
 * The length below which the angle is no longer pursued on something of a given size. It must give
 * way somewhere, as normals turn without end round a singular point. Whatever is small as a whole
 * keeps its shape, however coarse the tolerance.
 */
static inline double least_length(const iges_mesh_tolerances *tolerances, double size)
{
    const double of_tolerance = 0.25, of_size = 0.02;
    return iges_max(tolerances->resolution, iges_min(of_tolerance * tolerances->deflection,
                                                     of_size * tolerances->angle * size));
}

/* Whether the two sides of a breakpoint are too far apart to pass for one point. */
static inline bool is_jump(const iges_mesh_tolerances *tolerances, iges_vec3 before,
                           iges_vec3 after)
{
    return vec3_distance(before, after) > tolerances->deflection / 2 + tolerances->resolution;
}

/* Whether a breakpoint needs mesh points of its own. A slighter crease is meshed as if smooth. */
static inline bool is_sharp(const iges_mesh_tolerances *tolerances, iges_jump jump)
{
    const double unseen_angle = 0.02; /* About a degree, which shading does not show. */
    return jump.angle > iges_min(unseen_angle, tolerances->angle / 2) ||
           jump.gap > tolerances->deflection / 2;
}

/* The angle between unit vectors, from the series of 2 asin(d / 2); too small near a half turn. */
static inline double turn_between(iges_vec3 a, iges_vec3 b)
{
    double d2 = vec3_distance2(a, b);
    return sqrt(d2) * (1 + d2 * (1.0 / 24 + d2 * (3.0 / 640 + d2 * (5.0 / 7168))));
}

#endif
