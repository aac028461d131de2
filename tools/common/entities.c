#include "common/entities.h"

#include "common/program.h"

void de_list_add(de_list *list, iges_de de)
{
    list->items = make_room(list->items, list->count, &list->capacity, sizeof de);
    list->items[list->count++] = de;
}

void de_list_set_refs(de_list *refs, const iges_model *model, iges_de de)
{
    for (;;) {
        iges_error error;
        if (iges_model_list_refs(model, de, refs->items, refs->capacity, &refs->count, &error) !=
            IGES_OK)
            fail("%s", error.message);
        if (refs->count <= refs->capacity)
            return;
        refs->items = make_room(refs->items, refs->count, &refs->capacity, sizeof de);
    }
}

iges_entity_info entity_info(const iges_model *model, iges_de de)
{
    iges_entity_info info = {.size = sizeof info};
    iges_model_get_entity(model, de, &info, NULL);
    return info;
}
