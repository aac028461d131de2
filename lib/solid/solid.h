/* A solid as its recipe: one primitive, or a Boolean tree of primitives and B-reps. */
#ifndef IGES_SOLID_SOLID_H
#define IGES_SOLID_SOLID_H

#include "solid/primitive.h"
#include "topology/part.h"

/* The operations have the numbers that a Type 180 gives them. */
typedef enum iges_step_kind {
    IGES_STEP_OPERAND = 0,
    IGES_STEP_UNION = 1,
    IGES_STEP_INTERSECTION = 2,
    IGES_STEP_DIFFERENCE = 3
} iges_step_kind;

typedef struct iges_solid_step {
    iges_step_kind kind;
    const iges_primitive *shape; /* An operand is one of these two. */
    const iges_part *brep;
    bool self_crossing;  /* The B-rep holds all that its faces wind round, once or more. */
    double gap;          /* Between the faces of such a one. */
    size_t hidden_count; /* Its last faces, which are known to lie in the material. */
} iges_solid_step;

/* An operation on sets of bits. */
static inline unsigned step_combine(iges_step_kind kind, unsigned a, unsigned b)
{
    if (kind == IGES_STEP_UNION)
        return a | b;
    return kind == IGES_STEP_INTERSECTION ? a & b : a & ~b;
}

/* A program in postfix order, with trees and instances worked in. A primitive is one step. */
struct iges_solid {
    const iges_solid_step *steps;
    size_t step_count;
    iges_place place;
    iges_context *context;
};

/* NULL for a Boolean tree or a B-rep. */
static inline const iges_primitive *solid_primitive(const iges_solid *solid)
{
    return solid->step_count == 1 ? solid->steps[0].shape : NULL;
}

/*
 * Sets all of `part` but its box. It borrows the solid. A Boolean tree that cannot be evaluated
 * gets an error among the diagnostics and no faces, but still answers rays.
 */
iges_status iges_solid_fill_part(iges_arena *arena, const iges_solid *solid,
                                 iges_diagnostics *diagnostics, iges_part *part, iges_error *error);

#endif
