/* The faces of a solid's operands in one list, each known to look outwards. */
#ifndef IGES_SOLID_BOOLEAN_OPERANDS_H
#define IGES_SOLID_BOOLEAN_OPERANDS_H

#include "solid/boolean/parts.h"
#include "solid/solid.h"

typedef struct iges_operand {
    size_t first_face, face_count;
    iges_box box; /* Sure to hold it. */
} iges_operand;

typedef struct iges_operands {
    iges_operand *items; /* One for each step; an operation has no faces. */
    iges_part_face *faces;
    size_t *steps; /* Of each face. */
    size_t face_count;
    iges_box box;       /* Sure to hold the solid. */
    double size, reach; /* The length that tolerances refer to, and the largest coordinate. */
    double gap;         /* The widest between the faces of a B-rep. */
} iges_operands;

/*
 * The list is in `scratch`, and new surfaces in `arena`. An `extra` face, if any, comes last and
 * belongs to no step. IGES_ERR_UNSUPPORTED if a B-rep is open.
 */
iges_status iges_collect_operands(iges_arena *arena, iges_arena *scratch, const iges_solid *solid,
                                  const iges_trimmed_face *extra, iges_diagnostics *diagnostics,
                                  iges_operands *operands, iges_error *error);

#endif
