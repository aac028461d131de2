/* Rays and point-inside on a solid, from its recipe: constructive solid geometry. */
#ifndef IGES_SOLID_CSG_H
#define IGES_SOLID_CSG_H

#include "solid/crossing.h"
#include "solid/solid.h"

typedef struct iges_csg {
    const iges_solid *solid;
    iges_box
        box; /* Sure to hold the solid; empty for an intersection of operands that lie apart. */
    double radius; /* Of a bundle. */
    double sliver; /* A shorter stretch of a ray counts as neither in nor out. */
} iges_csg;

/* `boxes` has one for each step, of which those of B-reps must be set. They are overwritten. */
iges_csg iges_csg_prepare(const iges_solid *solid, iges_box *boxes);

/* Appends the crossings of a whole line with the B-rep of a step. False if memory ran out. */
typedef struct iges_brep_caster {
    bool (*cross)(void *user, size_t step, iges_ray ray, iges_crossing_list *list);
    void *user;
} iges_brep_caster;

/*
 * Sets `list` to the crossings of the whole line, in order: entry, exit, entry, exit. A line that
 * only touches the solid has none there. Distances are in steps of the ray's direction. Both calls
 * are false if memory ran out.
 */
bool iges_csg_cross(const iges_csg *csg, iges_ray ray, iges_brep_caster breps,
                    iges_crossing_list *list);

/* Whether a point is in the material or, to rounding, on a face. `list` is scratch space. */
bool iges_csg_contains(const iges_csg *csg, iges_vec3 point, iges_brep_caster breps,
                       iges_crossing_list *list, bool *inside);

#endif
