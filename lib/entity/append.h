/* Putting entities straight into a table, for the library's own rewriting of a model. */
#ifndef IGES_ENTITY_APPEND_H
#define IGES_ENTITY_APPEND_H

#include "entity/editor.h"

/* Copies an entity of any model to the end, text and all, with its pointers as they are. */
iges_status iges_append_copy(iges_model *model, const iges_entity *entity, iges_error *error);

/* Copies all of `from` to the end, with their pointers moved along. */
iges_status iges_append_model(iges_model *model, const iges_model *from, iges_error *error);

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
