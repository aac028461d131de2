/* Putting entities straight into a table, for the library's own rewriting of a model. */
#ifndef IGES_ENTITY_APPEND_H
#define IGES_ENTITY_APPEND_H

#include "entity/editor.h"
#include "entity/subset.h"

/* Copies all of `from` to the end, with their pointers moved along. */
iges_status iges_append_model(iges_model *model, const iges_model *from, iges_error *error);

/* A new model with the same options, and with the subset or, for NULL, all. Free it on failure too.
 */
iges_status iges_model_copy(const iges_model *from, const iges_subset *subset, iges_model **copy,
                            iges_error *error);

/*
 * Makes an entity of the draft's parameters, which it empties. With a `*de` of 0 it is appended,
 * flagged as a part, and sets `*de`. Otherwise it takes that entity's place, and keeps its
 * Directory Entry and its groups and properties. Pointers into the table do not outlast the call.
 */
iges_status iges_put_entity(iges_model *model, iges_draft *draft, int type, int form, iges_de *de,
                            iges_error *error);

/* After all such changes: links the model again, and reports what that newly breaks. */
iges_status iges_finish_appending(iges_model *model, iges_error *error);

#endif
