/* How fine a mesh must be. */
#ifndef IGES_MESH_GOAL_H
#define IGES_MESH_GOAL_H

#include "base/vector.h"

typedef struct iges_goal {
    double tolerance; /* In the coordinates of what is being meshed. */
    double angle, cos_angle;
    double resolution; /* Nothing shorter is divided for the sake of its shape. */
} iges_goal;

/*
 * The length below which the angle is no longer pursued on something of a given size. It must give
 * way somewhere, as normals turn without end round a singular point. Whatever is small as a whole
 * keeps its shape, however coarse the tolerance.
 */
static inline double goal_least_length(const iges_goal *goal, double size)
{
    const double of_tolerance = 0.25, of_size = 0.02;
    return iges_max(goal->resolution,
                    iges_min(of_tolerance * goal->tolerance, of_size * goal->angle * size));
}

/* Whether the two sides of a breakpoint are too far apart to pass for one point. */
static inline bool goal_sees_jump(const iges_goal *goal, iges_vec3 before, iges_vec3 after)
{
    return vec3_distance(before, after) > goal->tolerance / 2 + goal->resolution;
}

/* The angle between unit vectors, from the series of 2 asin(d / 2); too small near a half turn. */
static inline double turn_between(iges_vec3 a, iges_vec3 b)
{
    double d2 = vec3_distance2(a, b);
    return sqrt(d2) * (1 + d2 * (1.0 / 24 + d2 * (3.0 / 640 + d2 * (5.0 / 7168))));
}

#endif
