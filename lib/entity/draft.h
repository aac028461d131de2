/* An entity's parameters while they are put together. */
#ifndef IGES_ENTITY_DRAFT_H
#define IGES_ENTITY_DRAFT_H

#include "entity/schema.h"
#include <igeskit/edit.h>

/*
 * Start from {context}. A parameter whose spelling also has IGES_SPELT_OMITTED holds a default,
 * which iges_entity_complete() may improve on.
 */
typedef struct iges_draft {
    iges_context *context;
    IGES_ARRAY(double) values;
    IGES_ARRAY(uint8_t) spellings;
    bool too_long, out_of_memory; /* Nothing more is put once either is set. */
} iges_draft;

static inline bool draft_has_failed(const iges_draft *draft)
{
    return draft->too_long || draft->out_of_memory;
}

/* Appends a value `count` times. */
void iges_draft_fill(iges_draft *draft, double value, unsigned spelling, size_t count);

void iges_draft_put_reals(iges_draft *draft, const double *values, size_t count);

/* Appends `count` of an entity's parameters from `start` on. */
void iges_draft_put_params(iges_draft *draft, const iges_entity *entity, size_t start,
                           size_t count);

static inline void draft_put(iges_draft *draft, double value, unsigned spelling)
{
    iges_draft_fill(draft, value, spelling, 1);
}

/* Moves the parameters into the arena and gives them to the entity. Reals must be finite. */
iges_status iges_draft_take(iges_draft *draft, iges_arena *arena, iges_entity *entity,
                            iges_error *error);

void iges_draft_release(iges_draft *draft);

/*
 * Appends the parameters that a tree stands for: the inverse of iges_params_create(). The entity's
 * type and form choose the layout. Text is copied to `text_arena`.
 */
iges_status iges_draft_encode(iges_draft *draft, const iges_entity_def *def, iges_arena *text_arena,
                              iges_error *error);

/* The form that a tree calls for, where the layout depends on it. */
int iges_infer_form(int type, const iges_value *params);

/* Derives the defaults that depend on other parameters, and unless `keep_form`, a form of 0. */
void iges_entity_complete(iges_entity *entity, bool keep_form);

#endif
