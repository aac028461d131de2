/*
 * A profile that is revolved or extruded: what every primitive solid becomes.
 *
 * In the primitive's own coordinates the profile lies in the xy plane. A turn through v takes its
 * point (r, h) to (r cos v, h, r sin v), and an extrusion moves it along z. Any affine map may
 * follow.
 */
#ifndef IGES_SOLID_PRIMITIVE_H
#define IGES_SOLID_PRIMITIVE_H

#include "solid/profile.h"
#include "topology/trimmed_face.h"

typedef enum iges_primitive_kind {
    IGES_EXTRUSION,
    IGES_PARTIAL_TURN,
    IGES_FULL_TURN
} iges_primitive_kind;

typedef struct iges_primitive {
    iges_primitive_kind kind;
    iges_profile profile;
    double extent;       /* The angle or the length; positive. */
    double sine, cosine; /* Of that angle. */
    iges_transform map, inverse;
    iges_place place;
    iges_box own_box, box; /* Sure to hold it: before the map, and after. */
    double scale;          /* The largest of its own coordinates. */
    double stretch;        /* The most that the map lengthens an axis. */

    /* The faces: a side for each member that is not on the axis, then any start and end. */
    const iges_curve **curves; /* For each member, in the xy plane. */
    size_t *sides;             /* For each member, its face. */
    const iges_surface **surfaces;
    size_t face_count;
} iges_primitive;

/* What a definition leaves to its caller. */
typedef struct iges_primitive_setting {
    iges_transform map; /* Moves the finished solid. */
    iges_place place;
    iges_diagnostics *diagnostics;
    bool expect_closed; /* Warn if the outline is open. */
} iges_primitive_setting;

/* Both build in the arena, and fail as iges_solid_create_revolved() does. */
iges_status iges_primitive_revolve(iges_arena *arena, const iges_revolved_profile *definition,
                                   const iges_primitive_setting *setting,
                                   const iges_primitive **shape, iges_error *error);
iges_status iges_primitive_extrude(iges_arena *arena, const iges_extruded_profile *definition,
                                   const iges_primitive_setting *setting,
                                   const iges_primitive **shape, iges_error *error);

/* Sets the curves, sides and surfaces of a primitive that has all else. False if memory ran out. */
bool iges_primitive_add_surfaces(iges_arena *arena, iges_primitive *shape);

/* The trimmed face of a face, and whether it looks outwards along -(Su x Sv). */
iges_status iges_primitive_build_face(iges_arena *arena, const iges_primitive *shape, size_t face,
                                      iges_diagnostics *diagnostics,
                                      const iges_trimmed_face **trimmed, bool *reversed,
                                      iges_error *error);

/* Where a point of the profile is after `v` of the angle or the length, with the map applied. */
iges_vec3 iges_primitive_point(const iges_primitive *shape, iges_uv at, double v);

#endif
