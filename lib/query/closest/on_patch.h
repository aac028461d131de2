/* The points on a patch that are nearest to a point. */
#ifndef IGES_QUERY_CLOSEST_ON_PATCH_H
#define IGES_QUERY_CLOSEST_ON_PATCH_H

#include "geom/project_on_surface.h"
#include "query/bvh/subdivision.h"
#include <igeskit/query.h>

/* The answer for a point that has no normal, and belongs to no scene as yet. */
static inline iges_closest closest_on_curve(iges_vec3 point, iges_vec3 nearest, iges_de de,
                                            double t)
{
    double distance = vec3_distance(point, nearest);
    return (iges_closest){distance, distance,       de, 0, IGES_NO_INDEX, IGES_NO_INDEX, {t, NAN},
                          nearest,  {NAN, NAN, NAN}};
}

/*
 * Looks on a patch, within its trimmed face, for orthogonal projections of the frame's origin. If
 * one is nearer than `*limit`, that is lowered and the nearest goes to `best`. A nearest point of
 * any other kind is on an edge or a crease, and is left to their curve proxies.
 */
bool iges_patch_nearest(const iges_trimmed_face *trimmed, const iges_surface_proxy *patch,
                        iges_cover cover, const iges_query_frame *frame, double *limit,
                        iges_surface_projection *best);

#endif
