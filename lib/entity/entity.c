/* The public view of an entity: its description, pointers, levels and placement. */
#include "entity/schema.h"
#include "format/bytes.h"
#include "format/text.h"

enum { PROPERTY_TYPE = 406, LEVELS_FORM = 1 };

static iges_status find(const iges_model *model, iges_de de, bool has_outputs,
                        const iges_entity **entity, iges_error *error)
{
    if (!model || !has_outputs)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model or a place for the result is NULL");
    *entity = model_entity(model, de);
    if (*entity)
        return IGES_OK;
    iges_entity_not_found(model, de, error);
    return IGES_ERR_NOT_FOUND;
}

size_t iges_model_count_entities(const iges_model *model)
{
    return model ? model->entities.count : 0;
}

iges_status iges_model_get_entity(const iges_model *model, iges_de de, iges_entity_info *info,
                                  iges_error *error)
{
    const iges_entity *entity;
    IGES_TRY(find(model, de, info, &entity, error));
    const iges_schema *schema = iges_schema_find(entity->type);
    const iges_form *form = schema ? iges_schema_find_form(schema, entity->form) : NULL;
    iges_entity_info found = {.de = de,
                              .type = entity->type,
                              .form = entity->form,
                              .entity_class = iges_entity_class(entity),
                              .kind = iges_entity_kind(entity),
                              .form_name = form ? form->name : NULL,
                              .name = iges_entity_name(model, entity),
                              .line = entity->line,
                              .directory = entity->directory,
                              .color = iges_entity_color(model, entity),
                              .visible = entity->directory.blank != 1,
                              .broken = entity->broken};
    _Static_assert(sizeof found.label > IGES_UTF8_GROWTH * sizeof entity->label, "a label fits");
    const char *end = trim_blanks(entity->label, entity->label + sizeof entity->label);
    const char *start = skip_blanks(entity->label, end);
    size_t length = (size_t)(end - start);
    const char *decoded = (size_t)de / 2 < model->label_count ? model->labels[de / 2] : NULL;
    const char *bytes = decoded ? iges_text_bytes(decoded) : "";
    if (decoded && strlen(decoded) < sizeof found.label && strlen(bytes) == length &&
        memcmp(bytes, start, length) == 0)
        memcpy(found.label, decoded, strlen(decoded) + 1);
    else
        iges_text_convert(start, length, found.label);
    iges_sized_write(info, &found, sizeof found);
    return IGES_OK;
}

/* A set of DE numbers by open addressing, which keeps them in the order in which they came. */
typedef struct ref_set {
    const iges_model *model;
    iges_de *slots;
    size_t slot_count; /* A power of two, at least twice the pointers. */
    iges_de *refs;
    size_t capacity, count;
} ref_set;

static void add_de(ref_set *set, iges_de de)
{
    const uint64_t golden = UINT64_C(0x9e3779b97f4a7c15);
    size_t slot = (size_t)((uint64_t)de * golden >> 32);
    while (set->slots[slot &= set->slot_count - 1] != 0)
        if (set->slots[slot++] == de)
            return;
    set->slots[slot] = de;
    if (set->count < set->capacity)
        set->refs[set->count] = de;
    set->count++;
}

static void add_pointer(void *user, const iges_field *field, size_t index,
                        const iges_entity *target)
{
    (void)field;
    (void)index;
    ref_set *set = user;
    if (set->slots)
        add_de(set, entity_de(set->model, target));
    else
        set->count++;
}

static void add_all(ref_set *set, const iges_entity *entity)
{
    iges_entity_visit_pointers(set->model, entity, true, add_pointer, set);
    for (int k = 0; k < IGES_DIRECTORY_POINTER_COUNT && entity->type != IGES_NULL_TYPE; k++) {
        iges_de de = directory_pointer(&entity->directory, &iges_directory_pointers[k]);
        const iges_entity *target = model_entity(set->model, de);
        if (target)
            add_pointer(set, NULL, 0, target);
    }
}

iges_status iges_model_list_refs(const iges_model *model, iges_de de, iges_de *refs,
                                 size_t capacity, size_t *count, iges_error *error)
{
    enum { FEW_SLOTS = 32 };
    const iges_entity *entity;
    IGES_TRY(find(model, de, count && (refs || capacity == 0), &entity, error));
    ref_set set = {.model = model, .slot_count = FEW_SLOTS, .capacity = capacity};
    set.refs = refs;
    add_all(&set, entity); /* Without slots, this only counts. */
    while (set.slot_count < 2 * set.count)
        set.slot_count *= 2;

    iges_de few[FEW_SLOTS] = {0};
    bool many = set.slot_count > FEW_SLOTS;
    set.slots = many ? iges_alloc_zeroed(model->context, set.slot_count, sizeof *few) : few;
    if (!set.slots)
        return iges_no_memory(model->context, error);
    if (set.count > 0) {
        set.count = 0;
        add_all(&set, entity);
    }
    if (many)
        iges_free(set.slots);
    *count = set.count;
    return IGES_OK;
}

iges_status iges_model_list_levels(const iges_model *model, iges_de de, int32_t *levels,
                                   size_t capacity, size_t *count, iges_error *error)
{
    const iges_entity *entity;
    IGES_TRY(find(model, de, count && (levels || capacity == 0), &entity, error));
    int32_t level = entity->directory.level;
    const iges_entity *list = level < 0 && level > INT32_MIN ? model_entity(model, -level) : NULL;
    bool listed = list && list->type == PROPERTY_TYPE && list->form == LEVELS_FORM &&
                  !list->broken && list->layout == IGES_LAYOUT_FITS;
    *count = listed ? list->own_count - 1 : 1;
    for (size_t i = 0; i < *count && i < capacity; i++)
        levels[i] = listed ? (int32_t)list->params[1 + i] : level < 0 ? 0 : level;
    return IGES_OK;
}

iges_status iges_model_get_transform(const iges_model *model, iges_de de, iges_transform *transform,
                                     iges_error *error)
{
    const iges_entity *entity;
    IGES_TRY(find(model, de, transform, &entity, error));
    IGES_TRY(iges_entity_require(model, de, &entity, error));
    *transform = iges_entity_transform(model, entity);
    return IGES_OK;
}
