/* Turning the entities that have an area into trimmed faces. */
#ifndef IGES_MODEL_FACE_H
#define IGES_MODEL_FACE_H

#include "entity/roles.h"
#include "model/builder.h"
#include "model/scene.h"
#include "topology/trimmed_face.h"

/* One thread's means for building faces. */
typedef struct iges_face_builder {
    const iges_model *model;
    const iges_roles *roles; /* Without them, a 108 has no holes. */
    iges_arena *arena;
    iges_arena *scratch;
    iges_diagnostics *diagnostics;
} iges_face_builder;

/* A 143, 144, 510, bounded 108 or bare surface, under its own matrices and then `outer`, if any. */
iges_status iges_build_trimmed_face(const iges_face_builder *faces, const iges_entity *entity,
                                    const iges_transform *outer, const iges_trimmed_face **trimmed,
                                    iges_error *error);

/* A 186 by itself, as an operand needs it: one bad face fails it all. Sets all of `part`. */
iges_status iges_build_brep_part(iges_builder *builder, const iges_entity *solid,
                                 const iges_transform *outer, iges_diagnostics *diagnostics,
                                 iges_part *part, iges_error *error);

static inline bool entity_is_trimmed(const iges_entity *entity)
{
    return entity->type == 143 || entity->type == 144 || entity->type == 510;
}

/* What such a face trims: a surface, or now and then another face. */
static inline const iges_entity *face_base(const iges_model *model, const iges_entity *face)
{
    return param_target(model, face->type == 143   ? bounded_params(face)->surface
                               : face->type == 144 ? trimmed_params(face)->surface
                                                   : brep_face_params(face)->surface);
}

/* The entity that gives a face its surface, which may be the face itself. */
static inline const iges_entity *face_surface(const iges_model *model, const iges_entity *face)
{
    while (entity_is_trimmed(face))
        face = face_base(model, face);
    return face;
}

#endif
