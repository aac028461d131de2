/* Curves in (u, v) on cylinders and cones, whose v some exporters measure in their own way. */
#ifndef IGES_MODEL_PCURVE_SCALE_H
#define IGES_MODEL_PCURVE_SCALE_H

#include "entity/table.h"
#include "topology/trimmed_face.h"

/*
 * What the coedge's v must be multiplied by to be the standard's distance along the axis of a 192
 * or a 194, which `surface` was built from. It is 1 unless the curve in space shows that v runs
 * along the slant, or is in millimetres in a file of another unit, as Open CASCADE writes it.
 */
double iges_find_v_factor(const iges_model *model, const iges_entity *entity,
                          const iges_surface *surface, const iges_input_coedge *coedge);

#endif
