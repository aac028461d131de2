/* From parameters as they were written to entities that keep the promises of table.h. */
#ifndef IGES_ENTITY_DECODE_H
#define IGES_ENTITY_DECODE_H

#include "entity/schema.h"
#include "format/read.h"

/*
 * Checks one entity's fields, and the types of what it points to, and fills in its defaults. Sets
 * `damaged` and `broken` on an error; clear `damaged` to check it again after a change. A pointer
 * that leads astray, and that it can do without, becomes 0. False if memory ran out.
 */
bool iges_entity_decode(const iges_model *model, iges_entity *entity, iges_arena *arena,
                        iges_reporter *reporter);

/* Sets `broken` and `depth` of a decoded entity from those that it points to, which are linked. */
void iges_entity_link(const iges_model *model, iges_entity *entity, iges_reporter *reporter);

/* Before decoding: joins the reals that decimal commas have split, or damages their entity. */
iges_status iges_model_join_decimals(iges_model *model, const iges_comma_evidence *evidence,
                                     iges_reporter *reporter, iges_error *error);

/* Puts all text that is not ASCII through the options' `decode`. */
iges_status iges_model_decode_text(iges_model *model, iges_reporter *reporter, iges_error *error);

/* Warns of each entity whose Type 316 gives it another unit of length than the model's. */
void iges_model_check_units(const iges_model *model, iges_reporter *reporter);

/* Decodes every entity, on the model's threads. */
iges_status iges_model_decode(iges_model *model, iges_reporter *reporter, iges_error *error);

/* Links every entity afresh, each after those that it points to, and breaks those on cycles. */
iges_status iges_model_link(iges_model *model, iges_reporter *reporter, iges_error *error);

/* One for each entity. */
typedef IGES_ARRAY(uint32_t) iges_link_states;
#define IGES_UNLINKED 0
#define IGES_LINKED UINT32_MAX

/* The same for the entities at `indices` (NULL: the first `count`), which alone are IGES_UNLINKED.
 */
iges_status iges_model_link_some(iges_model *model, const uint32_t *indices, size_t count,
                                 iges_link_states *states, iges_reporter *reporter,
                                 iges_error *error);

#endif
