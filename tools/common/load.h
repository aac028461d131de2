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

/*
 * The selected entities that have geometry; an error if there are none. What is selected only by
 * name or level does not come twice: a face's own surface and boundary are left to the face.
 */
de_list load_geometry(const common_options *options, const iges_model *model, const char *file);

/* A scene of `entities`, or of the whole model if that is NULL, in --unit. NULL on failure. */
iges_scene *load_scene_of(const common_options *options, const iges_model *model, const char *file,
                          const de_list *entities);

/* The scene that the selection asks for. NULL on failure. */
iges_scene *load_scene(const common_options *options, const iges_model *model, const char *file);

/* Of those that hold other entities: a group adds and moves nothing, and a definition is placed. */
bool is_group(const iges_entity_info *info);
bool is_definition(const iges_entity_info *info);

#endif
