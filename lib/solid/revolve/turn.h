/* The work on one solid that is revolved. */
#ifndef IGES_SOLID_REVOLVE_TURN_H
#define IGES_SOLID_REVOLVE_TURN_H

#include "solid/boolean/sheet.h"
#include "solid/solid.h"

typedef struct iges_turn {
    iges_arena *arena; /* For the result, and all surfaces. */
    iges_arena scratch;
    iges_diagnostics *diagnostics;
    iges_solid solid;
    iges_vec3 origin;                /* On the axis, level with the solid. */
    iges_vec3 radial, onwards, axis; /* A right-handed frame; `radial` is in the start plane. */
    double angle;                    /* Positive, and exactly 2 pi for a full turn. */
    iges_transform rotation;
} iges_turn;

/* The solid that one region of the start plane sweeps out. Its (u, v) are radius and height. */
iges_status iges_revolve_region(iges_turn *turn, const iges_trimmed_face *region,
                                const iges_primitive **shape, iges_error *error);

/* Cuts a face where it turns from facing onwards to facing back. */
void iges_cut_silhouette(iges_workspace *work, const iges_turn *turn, iges_sheet *sheet);

/* The cosine between Su x Sv and the way on; NaN on the axis. */
double iges_turn_cosine(const iges_turn *turn, const iges_surface *surface, iges_uv at);

typedef IGES_ARRAY(iges_part_face) iges_face_list;

/* An edge as two coedges: of the face that looks onwards, and of the one that looks back. */
typedef struct iges_swept_edge {
    const iges_part_face *faces[2];
    const iges_trim *trims[2];
    iges_range s[2];
} iges_swept_edge;

/* Appends the faces that it sweeps out; to the second list, those that must lie in the material. */
void iges_sweep_edge(iges_workspace *work, const iges_turn *turn, const iges_swept_edge *edge,
                     iges_face_list faces[2]);

/* The faces of all that the solid passes through. */
iges_status iges_sweep_solid(iges_turn *turn, iges_part *swept, iges_error *error);

#endif
