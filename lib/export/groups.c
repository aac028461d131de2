#include "export/groups.h"

#include "export/hash.h"
#include "export/sink.h"
#include "model/bodies.h"
#include <igeskit/assembly.h>

typedef struct group_finder {
    const meshed_scene *meshed;
    grouping_rule rule;
    iges_topology *topology;
    IGES_ARRAY(item_group) groups;
    IGES_ARRAY(const char *) path;
    iges_sink name; /* Of the item at hand, with its NUL. */
    size_t owner;
    hash_table table;
} group_finder;

/* The path of the occurrence, and then the item's name unless that is one of those. */
static bool spell_name(group_finder *finder, size_t occurrence, const char *own)
{
    const iges_scene *scene = finder->meshed->scene;
    size_t count = iges_scene_list_path(scene, occurrence, NULL, 0);
    if (!IGES_RESERVE(finder->name.context, &finder->path, count + 1) || !finder->path.items)
        return false;
    iges_scene_list_path(scene, occurrence, finder->path.items, count);
    for (size_t i = 0; i < count; i++)
        own = same_text(own, finder->path.items[i]) ? NULL : own;
    if (own)
        finder->path.items[count++] = own;
    finder->name.bytes.count = 0;
    for (size_t i = 0; i < count; i++)
        iges_sink_print(&finder->name, i == 0 ? "%s" : ".%s", finder->path.items[i]);
    sink_add(&finder->name, "", 1);
    return finder->name.status == IGES_OK;
}

static bool is_current(const void *user, size_t index)
{
    const group_finder *finder = user;
    const item_group *group = &finder->groups.items[index];
    return group->owner == finder->owner &&
           strcmp(group->shown.name, finder->name.bytes.items) == 0;
}

/* The group of the current name and owner, which may be new. SIZE_MAX without memory. */
static size_t intern_group(group_finder *finder, size_t body_number)
{
    iges_arena *scratch = finder->meshed->scratch;
    size_t next = finder->groups.count;
    uint64_t hash = hash_text(hash_add(1, finder->owner), finder->name.bytes.items);
    size_t index =
        iges_hash_intern(scratch->context, &finder->table, hash, is_current, finder, next);
    if (index != next)
        return index;
    item_group group = {
        {iges_arena_text(scratch, finder->name.bytes.items, finder->name.bytes.count - 1),
         .body = body_number},
        .owner = finder->owner};
    return group.shown.name && IGES_PUSH(scratch->context, &finder->groups, group) ? index
                                                                                   : SIZE_MAX;
}

/* The occurrence that holds all of a body's faces. */
static size_t body_occurrence(const group_finder *finder, const iges_body *body)
{
    const iges_scene *scene = finder->meshed->scene;
    size_t common = 0;
    for (size_t i = 0; i < body->face_count; i++) {
        iges_brep_face face = {sizeof face};
        iges_topology_get_face(finder->topology, body->first_face + i, &face, NULL);
        size_t own = iges_scene_get_face(scene, face.scene_face)->occurrence;
        common = i == 0 ? own : iges_scene_find_common_occurrence(scene, common, own);
    }
    return common;
}

static size_t find_body(const group_finder *finder, const meshed_item *item)
{
    size_t face =
        iges_mesh_get_placement(finder->meshed->mesh, item->placement)->first_face + item->index;
    size_t body = iges_topology_find_body(finder->topology, face);
    iges_part_item found;
    if (!item->second_side ||
        iges_topology_find(finder->topology, IGES_ITEM_BODY, body, &found, NULL) != IGES_OK)
        return body;
    /* The copies of shared walls come last. */
    size_t copy = found.sewn->part->face_count - 1;
    while (item_scene_face(&found, copy) != face)
        copy--;
    return found.first[IGES_ITEM_BODY] + found.sewn->shells[found.sewn->faces[copy].shell].body;
}

/* What was worked out for the item before, which the next mostly shares. */
typedef struct item_key {
    size_t body, occurrence;
    const char *name;
} item_key;

static size_t find_group(group_finder *finder, item_key key)
{
    iges_body body = {sizeof body};
    if (key.body != IGES_NO_INDEX)
        iges_topology_get_body(finder->topology, key.body, &body, NULL);
    if (finder->rule == GROUP_BY_BODY)
        key = (item_key){key.body, body_occurrence(finder, &body), body.source.name};
    if (!spell_name(finder, key.occurrence, key.name))
        return SIZE_MAX;
    /* The open sheets of one instance count as one part. Even owners are bodies. */
    bool is_own = body.closed || finder->rule == GROUP_BY_BODY || finder->name.bytes.count == 1;
    size_t instance = iges_scene_get_occurrence(finder->meshed->scene, key.occurrence)->instance;
    finder->owner = finder->rule == GROUP_BY_NAME ? 0 : is_own ? 2 * body.number : 2 * instance + 1;
    return intern_group(finder, body.number);
}

/* False if memory ran out. */
static bool assign_items(group_finder *finder, size_t *of_item)
{
    const meshed_scene *meshed = finder->meshed;
    bool by_body = finder->rule == GROUP_BY_BODY;
    size_t *of_body =
        by_body ? iges_arena_zeroed(meshed->scratch, iges_topology_count_bodies(finder->topology),
                                    sizeof *of_body)
                : NULL;
    if (by_body && !of_body)
        return false;
    item_key last = {.occurrence = SIZE_MAX};
    size_t group = SIZE_MAX;
    for (meshed_item item = {0}; iges_meshed_next(meshed, &item); of_item++) {
        *of_item = SIZE_MAX;
        if (!item_is_face(&item) && (by_body || finder->rule == GROUP_FOR_STL))
            continue;
        item_key key = {IGES_NO_INDEX, item.occurrence, item.source->name};
        if (item_is_face(&item) && finder->topology)
            key.body = find_body(finder, &item);
        if (by_body && of_body[key.body])
            group = of_body[key.body] - 1;
        else if (key.body != last.body || key.occurrence != last.occurrence ||
                 key.name != last.name)
            group = find_group(finder, key);
        if (group == SIZE_MAX)
            return false;
        if (by_body)
            of_body[key.body] = group + 1;
        finder->groups.items[group].count++;
        *of_item = group;
        last = key;
    }
    return true;
}

static bool fill_groups(group_finder *finder, item_groups *found)
{
    const meshed_scene *meshed = finder->meshed;
    size_t count = 0;
    for (meshed_item item = {0}; iges_meshed_next(meshed, &item);)
        count++;
    meshed_item *items = iges_arena_alloc(meshed->scratch, count, sizeof *items);
    found->of_item = iges_arena_alloc(meshed->scratch, count, sizeof *found->of_item);
    if (!items || !found->of_item || !assign_items(finder, found->of_item))
        return false;
    found->count = finder->groups.count;
    found->groups = iges_arena_alloc(meshed->scratch, found->count, sizeof *found->groups);
    if (!found->groups)
        return false;
    for (size_t i = 0; i < found->count; items += finder->groups.items[i++].count)
        found->groups[i] = (item_group){finder->groups.items[i].shown, items};
    const size_t *group = found->of_item;
    for (meshed_item item = {0}; iges_meshed_next(meshed, &item); group++)
        if (*group != SIZE_MAX)
            found->groups[*group].items[found->groups[*group].count++] = item;
    return iges_name_groups(found, finder->rule, meshed->scratch);
}

iges_status iges_find_groups(const meshed_scene *meshed, grouping_rule rule, item_groups *found,
                             iges_error *error)
{
    group_finder finder = {meshed, rule, .name = {meshed->scratch->context}};
    if (rule != GROUP_BY_NAME)
        IGES_TRY(iges_topology_create(meshed->scene, NULL, &finder.topology, error));
    bool stored = fill_groups(&finder, found);
    iges_topology_free(finder.topology);
    iges_free(finder.groups.items);
    iges_free((void *)finder.path.items);
    iges_free(finder.name.bytes.items);
    iges_free(finder.table.slots);
    return stored ? IGES_OK : iges_no_memory(meshed->scratch->context, error);
}
