/* The places on a patch that are nearest to a point. */
#ifndef IGES_QUERY_SEARCH_NEAREST_H
#define IGES_QUERY_SEARCH_NEAREST_H

#include "query/search/patch.h"
#include <igeskit/query.h>

static inline iges_view point_view(iges_vec3 point, double noise)
{
    return (iges_view){{{{1, 0, 0, -point.x}, {0, 1, 0, -point.y}, {0, 0, 1, -point.z}}}, noise};
}

/* The answer for a place that has no normal, and belongs to no scene as yet. */
static inline iges_closest closest_on_curve(iges_vec3 point, iges_vec3 foot, iges_de de, double t)
{
    double distance = vec3_distance(point, foot);
    return (iges_closest){distance, distance,       de, 0, IGES_NO_INDEX, IGES_NO_INDEX, {t, NAN},
                          foot,     {NAN, NAN, NAN}};
}

/* A place on a surface, and how far it is from the origin of a view. */
typedef struct iges_landing {
    iges_uv at;
    iges_vec3 point;
    double distance;
    bool cornered; /* The cell's border stopped it: the surface goes on downhill. */
} iges_landing;

/* Goes downhill from `start` to a place in `cell` that is locally nearest to the view's origin. */
iges_landing iges_surface_descend(const iges_surface *surface, const iges_view *view,
                                  const iges_range cell[2], iges_uv start);

/*
 * Looks on a patch, within its trimmed face, for feet of perpendiculars from the view's origin. If
 * one is nearer than `*limit`, that is lowered and the nearest goes to `best`. A nearest place of
 * any other kind is on an edge or a crease, and is left to their strands.
 */
bool iges_patch_nearest(const iges_trimmed_face *trimmed, const iges_patch *patch, iges_cover cover,
                        const iges_view *view, double *limit, iges_landing *best);

#endif
