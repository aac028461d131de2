/* What an entity takes from those that hold it: name, colour, blanking, and its place in the tree.
 */
#ifndef IGES_MODEL_INHERITANCE_H
#define IGES_MODEL_INHERITANCE_H

#include "model/scene.h"

/* How the walk of a model came to an entity. */
typedef struct iges_lineage {
    iges_source source;
    uint32_t occurrence;
    bool color_fixed; /* By a holder whose colour overrides those of its parts. */
    bool hidden;      /* It is in the scene only because blanked entities are wanted. */
} iges_lineage;

typedef struct iges_membership {
    iges_de group;       /* The one that the entity is shown in, of those that list it. */
    uint32_t occurrence; /* For a group: its latest. */
    bool hidden;         /* Some blanked group holds it. */
} iges_membership;

typedef struct iges_heredity {
    const iges_model *model;
    iges_scene *scene;
    iges_membership *members; /* For each entity; NULL in a model without groups. */
} iges_heredity;

/* Those that return a bool are false only when memory runs out. */
bool iges_find_memberships(iges_heredity *heredity, iges_arena *arena);

/* Goes down to an entity, whose own name and colour take the place of those from above. */
iges_lineage iges_inherit(const iges_model *model, iges_lineage above, const iges_entity *entity);

/* Adds a node of the tree for the entity, below that of `lineage`, and moves there. */
bool iges_enter_occurrence(iges_heredity *heredity, iges_lineage *lineage,
                           iges_occurrence_kind kind, const iges_entity *entity);

/* Goes down through the groups that list an entity which was reached without them. */
bool iges_enter_groups_of(iges_heredity *heredity, iges_lineage *lineage,
                          const iges_entity *entity);

/* The same for a face of a shell, which takes their name and colour, but stays in its solid. */
iges_lineage iges_inherit_from_groups(const iges_heredity *heredity, iges_lineage above,
                                      const iges_entity *face);

/* Whether an entity is hidden with all that it holds. `holder` may be NULL. */
bool iges_is_hidden(const iges_heredity *heredity, const iges_entity *holder,
                    const iges_entity *entity);

#endif
