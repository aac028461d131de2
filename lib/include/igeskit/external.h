/* Following a model's references to other files (Type 416). */
#ifndef IGESKIT_EXTERNAL_H
#define IGESKIT_EXTERNAL_H

#include <igeskit/model.h>

IGES_BEGIN_DECLS

/**
 * Read the file that a Type 416 names, by one of the iges_model_read_ functions with these options.
 * The library frees the model. `name` is as the file has it, so do not trust it as a path.
 */
typedef iges_status iges_open_fn(void *user, const char *name, const iges_options *options,
                                 iges_model **model, iges_error *error);

/**
 * Append the entities of the files that the model refers to, and of theirs in turn, and make each
 * 416 an instance of what it names, in the model's unit. Each name is opened once. A part that is
 * missing, or that holds itself, is an error among the model's diagnostics, and does not fail the
 * call. This changes the model, as the calls of edit.h do; its `decode` option is used again.
 *
 * @param name The model's own file, by which a reference back to it is known; may be NULL.
 * @return IGES_ERR_MEMORY or IGES_ERR_CANCELLED; the model can then only be freed.
 */
IGES_API iges_status iges_model_load_external(iges_model *model, const char *name,
                                              iges_open_fn *open, void *user, iges_error *error);

/**
 * The same for a model that was read from `path`. Only its own folder is searched, for the last
 * part of each name in any letter case, with or without .igs or .iges.
 */
IGES_API iges_status iges_model_load_external_files(iges_model *model, const char *path,
                                                    iges_error *error);

IGES_END_DECLS

#endif
