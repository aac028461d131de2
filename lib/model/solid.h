/* Turning primitive solids and Boolean trees into parts. */
#ifndef IGES_MODEL_SOLID_H
#define IGES_MODEL_SOLID_H

#include "model/builder.h"
#include "model/scene.h"
#include "solid/solid.h"

/* Types 150 to 168, under their own matrices and then `outer`, which may be NULL. */
iges_status iges_build_primitive(iges_builder *builder, const iges_entity *entity,
                                 const iges_transform *outer, iges_diagnostics *diagnostics,
                                 const iges_primitive **shape, iges_error *error);

/* The same for those and for 180, 186 and 430. The steps live in the builder's arena. */
iges_status iges_build_solid(iges_builder *builder, const iges_entity *entity,
                             const iges_transform *outer, iges_diagnostics *diagnostics,
                             iges_solid *solid, iges_error *error);

/* The solid, and then its part. */
iges_status iges_build_solid_part(iges_builder *builder, const iges_entity *entity,
                                  const iges_transform *outer, iges_diagnostics *diagnostics,
                                  iges_part *part, iges_error *error);

#endif
