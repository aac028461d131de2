/* A trimmed face as a NURBS surface with NURBS loops. */
#ifndef IGES_TOPOLOGY_NURBS_FACE_H
#define IGES_TOPOLOGY_NURBS_FACE_H

#include "geom/nurbs.h"
#include "topology/trimmed_face.h"

/* The tolerance that 0 stands for. */
static inline double face_nurbs_tolerance(const iges_trimmed_face *trimmed, double scale)
{
    return iges_max(IGES_NURBS_TOLERANCE * scale * box_diagonal(trimmed->box), DBL_MIN);
}

/*
 * `surface` is the face's own or a placed copy, and the tolerance is above 0. With `whole_loops`,
 * each loop is one pcurve.
 */
iges_status iges_fit_face_nurbs(iges_arena *arena, const iges_trimmed_face *trimmed,
                                const iges_surface *surface, double tolerance, bool whole_loops,
                                iges_nurbs_face *face, iges_error *error);

#endif
