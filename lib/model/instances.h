/* The copies that an instance, an array or an assembly places. */
#ifndef IGES_MODEL_INSTANCES_H
#define IGES_MODEL_INSTANCES_H

#include "entity/roles.h"

typedef struct iges_copy {
    const iges_entity *entity; /* NULL if the pointer leads nowhere. */
    size_t element;            /* From 1 in an array or an assembly; else 0. */
    iges_transform transform;  /* Into the space that the placing entity lies in. */
} iges_copy;

typedef iges_status iges_copy_fn(void *user, const iges_copy *copy, iges_error *error);

/* Visits the copies that an unbroken entity of such a type shows, in order. */
iges_status iges_visit_copies(const iges_model *model, const iges_entity *entity,
                              iges_copy_fn *visit, void *user, iges_error *error);

#endif
