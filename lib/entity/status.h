/* Status numbers and back-pointers: what an entity says of the use that others make of it. */
#ifndef IGES_ENTITY_STATUS_H
#define IGES_ENTITY_STATUS_H

#include "entity/decode.h"

/* The bits of the subordinate switch. */
enum { IGES_PHYSICALLY_DEPENDENT = 1, IGES_LOGICALLY_DEPENDENT = 2 };

enum { IGES_USE_PARAMETRIC = 5 };

/* The bit that a pointer in this field gives its target, or 0. */
unsigned iges_dependence(const iges_entity *owner, const iges_field *field,
                         const iges_entity *target);

/* Whether the field holds a boundary's curve in the parameters of its surface. */
bool iges_is_parameter_curve(const iges_field *field);

/* Sets the status numbers that follow from what a new or changed entity points to. */
void iges_entity_flag_parts(iges_model *model, iges_entity *entity);

/*
 * For each entity, whether it is a shape that is flagged dependent though nothing points to it.
 * None is if some parameters are raw, since they may be pointers. NULL if memory ran out; else the
 * caller frees it.
 */
bool *iges_find_orphans(const iges_model *model);

/* Whether it is a 402 whose members must point back to it. */
bool iges_wants_back_pointers(const iges_entity *entity);

/* False too where that cannot be told, or only at great cost. */
bool iges_lacks_back_pointer(const iges_model *model, const iges_entity *member,
                             const iges_entity *group);

/* What the standard derives from an entity's type and data, as far as that is beyond doubt. */
typedef struct iges_implied_flags {
    struct iges_implied_flag {
        const char *name;
        size_t index; /* Among the parameters. */
        int value;
    } flags[2];
    size_t count;
    iges_vec3 normal; /* Of a planar 126. */
    int use, color;   /* Directory Entry fields; 0 where any will do. */
} iges_implied_flags;

iges_implied_flags iges_find_implied_flags(const iges_model *model, const iges_entity *entity);
void iges_entity_set_implied_flags(const iges_model *model, iges_entity *entity);

/* check_status.c: strict reading's findings on all of these, once the model is linked. */
iges_status iges_model_check_status(const iges_model *model, iges_reporter *reporter,
                                    iges_error *error);

#endif
