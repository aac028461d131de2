/* The assembly tree of a scene: which instances, groups and solids hold each face. */
#ifndef IGESKIT_ASSEMBLY_H
#define IGESKIT_ASSEMBLY_H

#include <igeskit/scene.h>

IGES_BEGIN_DECLS

typedef enum iges_occurrence_kind {
    IGES_OCCURRENCE_SCENE = 0,    /**< The root, which is occurrence 0. */
    IGES_OCCURRENCE_INSTANCE = 1, /**< A 408, 420 or 430, or one element of a 184, 412 or 414. */
    /** A group; a 184, 412 or 414 as a whole; or a definition that is shown by itself. */
    IGES_OCCURRENCE_GROUP = 2,
    IGES_OCCURRENCE_SOLID =
        3 /**< A solid or a shell that is not itself an instance's definition. */
} iges_occurrence_kind;

/**
 * A node of the tree, to which faces, wires and point sets refer. A parent comes before its
 * children. An entity that several groups list is in the first with a name, or else with a colour.
 * Borrowed.
 */
typedef struct iges_occurrence {
    iges_occurrence_kind kind;
    iges_de de;
    iges_de definition; /**< The 308, 320 or solid that an instance places; else 0. */
    size_t parent;
    size_t instance;             /**< iges_scene_get_instance() has its transform to the scene. */
    const char *name;            /**< Its own; may be NULL. */
    const char *definition_name; /**< May be NULL. */
} iges_occurrence;

IGES_API size_t iges_scene_count_occurrences(const iges_scene *scene);

/** NULL past the end. */
IGES_API const iges_occurrence *iges_scene_get_occurrence(const iges_scene *scene, size_t index);

/** From an occurrence's coordinates to its parent's; for the root, the scene's scale. */
IGES_API iges_transform iges_scene_get_local_transform(const iges_scene *scene, size_t occurrence);

/** The lowest occurrence that is or holds both. */
IGES_API size_t iges_scene_find_common_occurrence(const iges_scene *scene, size_t first,
                                                  size_t second);

/**
 * The names from the top of the assembly down to an occurrence, each instance's before its
 * definition's, as in "Pin left", "Pin". A name that repeats the one above it is left out. Writes
 * the first `capacity` of them, which are borrowed, and returns how many there are.
 */
IGES_API size_t iges_scene_list_path(const iges_scene *scene, size_t occurrence, const char **names,
                                     size_t capacity);

IGES_END_DECLS

#endif
