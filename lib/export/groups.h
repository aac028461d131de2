/* Sorting the faces and point lists of a mesh by body or by name, with a distinct name for each. */
#ifndef IGES_EXPORT_GROUPS_H
#define IGES_EXPORT_GROUPS_H

#include "export/meshed_scene.h"

/* The first two are iges_mesh_grouping. The others also keep apart equal names of different parts.
 */
typedef enum grouping_rule {
    GROUP_BY_BODY = 1,
    GROUP_BY_NAME,
    GROUP_FOR_STL,
    GROUP_FOR_OBJ
} grouping_rule;

typedef struct item_group {
    iges_mesh_group shown; /* For OBJ, `file_name` is just one word. */
    meshed_item *items;
    size_t count;
    size_t owner; /* What sets it apart from others of its name. */
} item_group;

typedef struct item_groups {
    item_group *groups; /* In the order of their first items. */
    size_t count;
    size_t *of_item; /* In the order of iges_meshed_next(). SIZE_MAX if it is in none. */
} item_groups;

/* The result is in the scratch space. */
iges_status iges_find_groups(const meshed_scene *meshed, grouping_rule rule, item_groups *found,
                             iges_error *error);

/* file_names.c: sets each `file_name`, from the name or else the body. False if memory ran out. */
bool iges_name_groups(item_groups *found, grouping_rule rule, iges_arena *arena);

#endif
