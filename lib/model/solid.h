/* Turning primitive solids and Boolean trees into parts. */
#ifndef IGES_MODEL_SOLID_H
#define IGES_MODEL_SOLID_H

#include "model/builder.h"
#include "model/scene.h"

/* Types 150 to 168 and 180, under their own matrices and then `outer`. Sets all of `part` but its
 * box. */
iges_status iges_build_solid_part(iges_builder *builder, const iges_entity *entity,
                                  const iges_transform *outer, iges_diagnostics *diagnostics,
                                  iges_part *part, iges_error *error);

#endif
