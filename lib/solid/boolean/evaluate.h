/* The faces of a Boolean tree, from those of its operands. */
#ifndef IGES_SOLID_BOOLEAN_EVALUATE_H
#define IGES_SOLID_BOOLEAN_EVALUATE_H

#include "solid/solid.h"

/*
 * Sets `part` to the faces that bound the solid, in the arena, each with the place of its operand.
 * They borrow the operands' surfaces. They have been checked to close up; an empty solid has none.
 * IGES_ERR_UNSUPPORTED, naming the operands, if that cannot be achieved.
 */
iges_status iges_solid_evaluate(iges_arena *arena, const iges_solid *solid,
                                iges_diagnostics *diagnostics, iges_part *part, iges_error *error);

/* The same for the regions of a plane face that lie in the solid, or on its boundary. */
iges_status iges_solid_section(iges_arena *arena, const iges_solid *solid,
                               const iges_trimmed_face *plane, iges_diagnostics *diagnostics,
                               iges_part *part, iges_error *error);

#endif
