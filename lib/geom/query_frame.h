/* The coordinates in which a question about a curve or a surface is simplest. */
#ifndef IGES_GEOM_QUERY_FRAME_H
#define IGES_GEOM_QUERY_FRAME_H

#include "base/vector.h"
#include "geom/tolerance.h"

/*
 * A point is at the origin; a ray is the z axis, with z left at zero; the height above a plane is
 * x, with y and z left at zero.
 */
typedef struct iges_query_frame {
    iges_transform map;
    double noise; /* Lengths below this are rounding. */
} iges_query_frame;

static inline iges_query_frame frame_of_point(iges_vec3 point, double noise)
{
    return (iges_query_frame){transform_shift(vec3_scale(point, -1)), noise};
}

/* Gives the components along x, y and z of a point's offset from `origin`. */
static inline iges_transform transform_into_frame(iges_vec3 origin, iges_vec3 x, iges_vec3 y,
                                                  iges_vec3 z)
{
    return (iges_transform){{{x.x, x.y, x.z, -vec3_dot(x, origin)},
                             {y.x, y.y, y.z, -vec3_dot(y, origin)},
                             {z.x, z.y, z.z, -vec3_dot(z, origin)}}};
}

#endif
