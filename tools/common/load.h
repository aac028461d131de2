/* From the command line to a model and a scene. Whatever goes wrong is reported here. */
#ifndef TOOLS_LOAD_H
#define TOOLS_LOAD_H

#include "common/options.h"

#include <igeskit/scene.h>

/* The threads, the progress line and --strict, for the library. */
iges_options load_options(const common_options *options);

/* Reads a file and shows its diagnostics. NULL if it cannot be read. */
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

/* A scene of `entities`, or of the whole model if that is NULL, in --unit. NULL on failure. */
iges_scene *load_scene_of(const common_options *options, const iges_model *model, const char *file,
                          const de_list *entities);

/* The scene that the selection asks for. NULL on failure. */
iges_scene *load_scene(const common_options *options, const iges_model *model, const char *file);

#endif
