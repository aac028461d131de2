/* The point of a surface that is nearest to a given point, from a guess. */
#ifndef IGES_GEOM_PROJECT_ON_SURFACE_H
#define IGES_GEOM_PROJECT_ON_SURFACE_H

#include "geom/query_frame.h"
#include "geom/surface.h"

typedef struct iges_surface_projection {
    iges_uv at;
    iges_vec3 derivatives[3];
    double distance;
    bool on_border; /* The cell's border stopped the descent: the surface goes on downhill. */
} iges_surface_projection;

/* Goes downhill from `start` to a point in `cell` that is locally nearest to the frame's origin. */
iges_surface_projection iges_surface_descend(const iges_surface *surface,
                                             const iges_query_frame *frame,
                                             const iges_range cell[2], iges_uv start);

#endif
