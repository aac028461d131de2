#include "entity/subset.h"

#include "entity/renumber.h"

enum { ASSOCIATIVITY_TYPE = 402, SINGLE_PARENT_FORM = 9 };

typedef struct collector {
    const iges_model *model;
    iges_subset *subset;
    const iges_entity *entity; /* Whose pointers are being followed. */
    bool chosen;               /* It was asked for, and is not merely needed. */
} collector;

static void keep(collector *search, const iges_entity *entity)
{
    iges_subset *subset = search->subset;
    size_t index = (size_t)(entity - search->model->entities.items);
    if (subset->numbers[index] == 0) {
        subset->numbers[index] = 1;
        subset->kept[subset->count++] = (uint32_t)index;
    }
}

/*
 * Pointers back to a group lead up, and those from a view to all that it shows lead sideways;
 * either would bring the whole model along. But a plane finds its holes through a 402 form 9.
 */
static void follow(void *user, const iges_field *field, size_t index, const iges_entity *target)
{
    collector *search = user;
    bool leads_up = index >= search->entity->own_count && target->type == ASSOCIATIVITY_TYPE &&
                    target->form != SINGLE_PARENT_FORM;
    bool leads_sideways = search->entity->type == ASSOCIATIVITY_TYPE && !search->chosen &&
                          field->bond == IGES_BOND_MENTIONS && field->targets->types[0] == 0;
    if (leads_up || leads_sideways)
        return;
    keep(search, target);
    search->subset->is_part[target - search->model->entities.items] = true;
}

static void follow_all(collector *search)
{
    const iges_entity *entity = search->entity;
    iges_entity_visit_pointers(search->model, entity, true, follow, search);
    for (int k = 0; k < IGES_DIRECTORY_POINTER_COUNT && entity->type != IGES_NULL_TYPE; k++) {
        iges_de de = directory_pointer(&entity->directory, &iges_directory_pointers[k]);
        if (model_entity(search->model, de))
            keep(search, model_entity(search->model, de));
    }
}

iges_status iges_subset_collect(const iges_model *model, const iges_de *entities, size_t count,
                                iges_arena *arena, iges_subset *subset, iges_error *error)
{
    size_t total = model->entities.count;
    *subset = (iges_subset){iges_arena_zeroed(arena, total, sizeof(iges_de)),
                            iges_arena_alloc(arena, total, sizeof(uint32_t))};
    subset->is_part = iges_arena_zeroed(arena, total, sizeof(bool));
    if (!subset->numbers || !subset->kept || !subset->is_part)
        return iges_no_memory(model->context, error);
    collector search = {model, subset};
    for (size_t i = 0; i < count; i++) {
        if (!model_entity(model, entities[i]))
            return iges_entity_not_found(model, entities[i], error);
        keep(&search, model_entity(model, entities[i]));
    }
    for (size_t i = 0, chosen = subset->count; i < subset->count; i++) {
        search.entity = &model->entities.items[subset->kept[i]];
        search.chosen = i < chosen;
        follow_all(&search);
    }

    subset->count = 0;
    for (size_t i = 0; i < total; i++) {
        if (subset->numbers[i] != 0) {
            subset->numbers[i] = (iges_de)(2 * subset->count + 1);
            subset->kept[subset->count++] = (uint32_t)i;
        }
    }
    return IGES_OK;
}

typedef struct numbering {
    const iges_model *model;
    const iges_de *numbers;
} numbering;

/* A pointer that led nowhere still does, since it is even or beyond the last. */
static iges_de new_number(void *user, iges_de de)
{
    const numbering *map = user;
    return model_entity(map->model, de) ? map->numbers[de / 2] : de;
}

/* Closes up the first extra group where its pointers have become 0. */
static void drop_back_pointers(iges_entity *entity)
{
    iges_group group = iges_entity_extras(entity).groups[IGES_ASSOCIATIVITIES];
    uint8_t *spellings = entity_spellings(entity);
    size_t count = group.start;
    if (group.count == 0)
        return;
    for (size_t i = group.start; i < entity->param_count; i++) {
        if (i < group.start + group.count && entity->params[i] == 0) {
            entity->params[group.start - 1]--;
        } else {
            entity->params[count] = entity->params[i];
            spellings[count++] = spellings[i];
        }
    }
    entity->param_count = (uint32_t)count;
    memmove(entity_spellings(entity), spellings, count);
}

void iges_subset_apply(const iges_subset *subset, const iges_model *model, size_t index,
                       iges_entity *copy)
{
    iges_entity_renumber(model, copy, iges_entity_fields(copy), new_number,
                         &(numbering){model, subset->numbers});
    drop_back_pointers(copy);
    /* Other programs would not show what is flagged as part of something that is gone. */
    if (!subset->is_part[index] && iges_entity_class(copy) != IGES_CLASS_OTHER)
        copy->directory.subordinate = 0;
}
