/* Curves in (u, v) on round surfaces, which some exporters measure in their own way. */
#ifndef IGES_MODEL_PCURVE_MAP_H
#define IGES_MODEL_PCURVE_MAP_H

#include "entity/table.h"
#include "topology/trimmed_face.h"

/*
 * The map from a coedge's (u, v) to the standard's on `surface`, which was built from `entity`. It
 * is the identity unless the curve in space shows that
 * - on a 192 or a 194, v runs along the slant, or is in millimetres in a file of another unit, as
 *   Open CASCADE writes it;
 * - on a 120, u counts from the start of the generatrix, as SolidWorks writes it for an arc.
 */
iges_transform iges_find_pcurve_map(const iges_model *model, const iges_entity *entity,
                                    const iges_surface *surface, const iges_input_coedge *coedge);

#endif
