/* Tight boxes, and the length of a curve. */
#ifndef IGES_QUERY_MEASURE_EXTENTS_H
#define IGES_QUERY_MEASURE_EXTENTS_H

#include "topology/trimmed_face.h"

/* Of a bounded face on `surface`, which is the face's own or a placed copy of it. */
iges_box iges_tight_face_box(const iges_surface *surface, const iges_trimmed_face *trimmed);

iges_box iges_tight_curve_box(const iges_curve *curve, iges_range t);

/* `first`, which may be NULL, gets the integral of the point over the length. */
double iges_curve_length(const iges_curve *curve, iges_range t, iges_vec3 *first);

#endif
