/* From the command line to a model and a scene. Whatever goes wrong is reported here. */
#ifndef TOOLS_LOAD_H
#define TOOLS_LOAD_H

#include "common/options.h"

#include <igeskit/scene.h>

/* The threads, the progress line and the options of reading, for the library. */
iges_options load_options(const common_options *options);

/* Adds the parts that a model has in other files, unless --no-external forbids it. */
bool load_external(const common_options *options, const char *file, iges_model *model,
                   iges_error *error);

/* Reads a file with its external parts, and shows its diagnostics. NULL if it cannot be read. */
iges_model *load_model(const common_options *options, const char *file);

/* The unit of the results, and what a length of the file is multiplied by to be in it. */
const char *load_unit_name(const common_options *options, const iges_model *model);
double load_unit_scale(const common_options *options, const iges_model *model);

/* How many real millimetres a length of 1 in the results stands for. */
double load_millimetres(const common_options *options, const iges_model *model);

/* The selected entities: all of them if no option was given. Findings need a `file`. */
de_list load_selection(const common_options *options, const iges_model *model, const char *file,
                       iges_selection_scope scope);

/* For each entity, whether it is selected or part of one that is. For free(). */
bool *load_involved(const common_options *options, const iges_model *model);

/* A scene of `entities`, or of the whole model if that is NULL, as the options say; or NULL. */
iges_scene *load_scene_of(const common_options *options, const iges_model *model, const char *file,
                          const de_list *entities);

/* The scene that the selection asks for. NULL on failure. */
iges_scene *load_scene(const common_options *options, const iges_model *model, const char *file);

/* Frees what these two gave. Only one scene may be loaded at a time. */
void load_free_scene(iges_scene *scene);

#endif
