/* Choosing entities by number, type, level and name. */
#ifndef IGESKIT_SELECTION_H
#define IGESKIT_SELECTION_H

#include <igeskit/model.h>

IGES_BEGIN_DECLS

typedef enum iges_selection_scope {
    IGES_SELECT_MATCHES = 0,
    /**
     * For a scene: the matches that have geometry. A hole in a plane counts only if `des` names it
     * singly. Without `des` and `types`, a part of another match does not come a second time.
     */
    IGES_SELECT_SHAPES = 1,
    IGES_SELECT_WITH_PARTS = 2 /**< The matches, and all that they are made of. */
} iges_selection_scope;

/** An entity matches if it is in each list that is given. Commas or blanks separate the items. */
typedef struct iges_selection_options {
    size_t size;
    const char *des;          /**< DE numbers and ranges, such as "3,D7,11-21". */
    const char *types;        /**< Likewise, or point, curve, surface, face and solid. */
    const char *levels;       /**< Such as "1,5-9". */
    const char *const *names; /**< Patterns for iges_name_matches(), tried on name and label. */
    size_t name_count;
    bool visible_only; /**< Leave out what is blanked. */
    iges_selection_scope scope;
} iges_selection_options;

/** Fails with IGES_ERR_ARGUMENT, naming the item, if a list cannot be read. Needs no model. */
IGES_API iges_status iges_selection_check(const iges_selection_options *options, iges_error *error);

typedef struct iges_selection iges_selection;

/**
 * Find the entities that match; all of them if `options` is NULL. A DE number that the model lacks,
 * or one that names no shape where shapes are wanted, is an error among the diagnostics. Types
 * that match shapes within the definition of an instance get a warning there.
 */
IGES_API iges_status iges_selection_create(const iges_model *model,
                                           const iges_selection_options *options,
                                           iges_selection **selection, iges_error *error);

IGES_API void iges_selection_free(iges_selection *selection);

/** May be 0. Test for that first, since a scene of no entities is one of the whole model. */
IGES_API size_t iges_selection_count(const iges_selection *selection);

/** In rising order, as iges_scene_options and iges_write_options take them. */
IGES_API const iges_de *iges_selection_get_entities(const iges_selection *selection);

IGES_API const iges_diagnostics *iges_selection_get_diagnostics(const iges_selection *selection);

/**
 * Whether `name` is `pattern` itself, or matches it as a shell's glob: with `*`, `?`, `[a-z]`,
 * `[!a-z]`, `[[:digit:]]` and `\` to escape. Both are UTF-8, and case counts. False for a NULL.
 */
IGES_API bool iges_name_matches(const char *pattern, const char *name);

IGES_END_DECLS

#endif
