/* Seeded random Boolean trees of primitives. */
#ifndef IGES_TESTS_RANDOM_TREES_H
#define IGES_TESTS_RANDOM_TREES_H

#include <igeskit/igeskit.h>

IGES_BEGIN_DECLS

enum { MOST_OPERANDS = 6 };

/* `sizes` are the first parameters of its type: 150, 154, 156, 158 or 160. */
typedef struct random_operand {
    int type;
    double sizes[3];
    iges_vec3 origin, x, z;
} random_operand;

/* ((operands[0] operations[1] operands[1]) operations[2] operands[2]) and so on. */
typedef struct random_tree {
    size_t count;
    random_operand operands[MOST_OPERANDS];
    iges_boolean_operation operations[MOST_OPERANDS];
} random_tree;

/*
 * An `aligned` tree has whole sizes and coordinates, and lies along the axes. Its faces then often
 * coincide, touch, and pass through one another's edges, seams and poles.
 */
random_tree draw_tree(uint64_t seed, bool aligned);

/* Sets the axis, which may pass through such a tree, the angle, and a start towards the tree. */
void draw_turn(uint64_t *seed, bool aligned, iges_revolve_options *turn);

/* Adds the operands from `first` to before `end`, combined; 0 on failure. */
iges_de add_tree(iges_model *model, const random_tree *tree, size_t first, size_t end);

IGES_END_DECLS

#endif
