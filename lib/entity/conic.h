/* Types 100 and 104 in parametric form, which checking and building both go by. */
#ifndef IGES_ENTITY_CONIC_H
#define IGES_ENTITY_CONIC_H

#include "entity/table.h"

/* Numbered as the forms of a 104. */
typedef enum iges_conic_kind {
    IGES_CONIC_NONE,
    IGES_CONIC_ELLIPSE,   /* origin + x cos t + y sin t */
    IGES_CONIC_HYPERBOLA, /* origin + x sec t + y tan t */
    IGES_CONIC_PARABOLA   /* origin + x t + y t^2 */
} iges_conic_kind;

/* In the entity's own space. */
typedef struct iges_conic_view {
    iges_conic_kind kind; /* IGES_CONIC_NONE only if the entity is broken, or yet to be checked. */
    iges_vec3 origin, x, y;
    iges_range range;
    const char *fault; /* Why there is no kind, for a message. */
} iges_conic_view;

iges_conic_view iges_entity_conic(const iges_model *model, const iges_entity *entity);

#endif
