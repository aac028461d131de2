/* From a YAML or JSON document, in the shape that igesq --params prints, to a model. */
#ifndef IGESWRITE_MODEL_H
#define IGESWRITE_MODEL_H

#include "common/document.h"

#include <igeskit/edit.h>

typedef struct model_source {
    const char *file;
    iges_model *model;
    iges_error *error;
    bool needs_same_numbers; /* --de is to be used, so no entity may be renumbered. */
} model_source;

/* Each returns false, and fills the error, at the first mistake. Warnings are reported. */
bool model_take_document(const model_source *source, const node *root);
bool model_take_global(const model_source *source, const node *root);
bool model_take_entities(const model_source *source, const node *list);

/* Refuses what is no mapping, and any key but these. `known` ends with NULL. */
bool expect_keys(const node *record, const char *const *known, iges_error *error);

/* The member with this key, unless it is absent or null. */
const node *find_given(const node *record, const char *key);

/* Each leaves its result alone if `value` is NULL. */
bool take_text(const node *value, const char **text, iges_error *error);
bool take_integer(const node *value, int32_t min, int32_t max, int32_t *integer, iges_error *error);
bool take_bool(const node *value, bool *truth, iges_error *error);

/* Gives a failed call of the library the line of the node that it was about. Returns false. */
bool blame(const node *value, iges_error *error);

/* Warns that a short key, such as name, has taken the place of what is said at length elsewhere. */
void warn_of_override(const model_source *source, const node *value, const char *other);

#endif
