/* What a scene answers about its assembly tree. */
#include "entity/roles.h"
#include "model/scene.h"

size_t iges_scene_count_occurrences(const iges_scene *scene)
{
    return scene ? scene->occurrences.count : 0;
}

const iges_occurrence *iges_scene_get_occurrence(const iges_scene *scene, size_t index)
{
    return index < iges_scene_count_occurrences(scene) ? &scene->occurrences.items[index] : NULL;
}

iges_transform iges_scene_get_local_transform(const iges_scene *scene, size_t occurrence)
{
    const iges_occurrence *node = iges_scene_get_occurrence(scene, occurrence);
    if (!node)
        return transform_identity();
    const iges_instance *instances = scene->instances.items;
    size_t above = scene->occurrences.items[node->parent].instance;
    if (above == node->instance)
        return occurrence == 0 ? instances[0].transform : transform_identity();
    iges_transform back = iges_transform_invert(&instances[above].transform);
    return iges_transform_compose(&back, &instances[node->instance].transform);
}

size_t iges_scene_find_common_occurrence(const iges_scene *scene, size_t first, size_t second)
{
    if (!iges_scene_get_occurrence(scene, first) || !iges_scene_get_occurrence(scene, second))
        return 0;
    while (first != second) {
        size_t *later = first > second ? &first : &second;
        *later = scene->occurrences.items[*later].parent;
    }
    return first;
}

/* Goes upwards, and so fills in the names backwards from the `count` that it found before. */
static size_t walk_path(const iges_scene *scene, size_t occurrence, const char **names,
                        size_t capacity, size_t count)
{
    size_t found = 0;
    const char *below = "";
    for (; occurrence > 0; occurrence = scene->occurrences.items[occurrence].parent) {
        const iges_occurrence *node = &scene->occurrences.items[occurrence];
        const char *both[] = {node->definition_name, node->name};
        for (size_t i = 0; i < IGES_COUNT(both); i++) {
            if (!both[i] || strcmp(both[i], below) == 0)
                continue;
            below = both[i];
            if (++found <= count && count - found < capacity)
                names[count - found] = below;
        }
    }
    return found;
}

size_t iges_scene_list_path(const iges_scene *scene, size_t occurrence, const char **names,
                            size_t capacity)
{
    if (!iges_scene_get_occurrence(scene, occurrence))
        return 0;
    size_t count = walk_path(scene, occurrence, NULL, 0, 0);
    return names ? walk_path(scene, occurrence, names, capacity, count) : count;
}

bool iges_scene_root_overlaps(const iges_scene *scene, iges_de root)
{
    for (size_t i = 0; i < scene->overlapping.count; i++)
        if (scene->overlapping.items[i] == root)
            return true;
    return false;
}

static void mark_held(const iges_model *model, const iges_entity *entity, bool *held)
{
    if (!entity || held[entity - model->entities.items])
        return;
    held[entity - model->entities.items] = true;
    if (entity_is_group(entity) && !entity->broken)
        for (size_t i = 0; i < (size_t)group_params(entity)->count; i++)
            mark_held(model, param_target(model, group_params(entity)->members[i]), held);
}

bool *iges_scene_find_held(const iges_scene *scene, iges_de root)
{
    bool *held = iges_alloc_zeroed(scene->context, scene->model->entities.count, sizeof *held);
    if (held)
        mark_held(scene->model, model_entity(scene->model, root), held);
    return held;
}
