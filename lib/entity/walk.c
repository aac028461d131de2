/* Following a layout through an entity's parameters. */
#include "entity/limits.h"
#include "entity/schema.h"

enum { ATTRIBUTE_DEFINITION_TYPE = 322, ATTRIBUTE_COUNT_AT = 2, POINTER_DATA_TYPE = 4 };

static const iges_field any_item = {.kind = IGES_FIELD_ANY};
static const iges_targets any_target = {"an entity"};
static const iges_field pointer_item = {.kind = IGES_FIELD_POINTER, .targets = &any_target};

typedef struct walker {
    const iges_model *model;
    const iges_entity *entity;
    const iges_visitor *visitor;
    int32_t registers[IGES_REGISTER_COUNT];
    size_t sized_end; /* Where a SIZE field says that the parameters end; 0 without one. */
    iges_walk walk;
} walker;

/* The count at `index`, or -1 if it is none. */
static int32_t count_at(const iges_entity *entity, size_t index, double fallback)
{
    unsigned spelling =
        index < entity->param_count ? entity_spellings(entity)[index] : IGES_SPELT_OMITTED;
    if (spelling & IGES_SPELT_TEXT)
        return -1;
    double value = spelling & IGES_SPELT_DEFAULT ? fallback : entity->params[index];
    return value >= 0 && value <= INT32_MAX && value == (int32_t)value ? (int32_t)value : -1;
}

static bool stick(walker *walk, const iges_field *field, double wanted)
{
    walk->walk.stuck = field;
    walk->walk.wanted = wanted;
    return false;
}

static size_t params_left(const walker *walk)
{
    size_t count = walk->entity->param_count;
    return walk->walk.end < count ? count - walk->walk.end : 0;
}

static void take(walker *walk, const iges_field *field, size_t count)
{
    if (count > 0)
        walk->visitor->run(walk->visitor->user, field, walk->walk.end, count);
    walk->walk.end += count;
}

static void open_items(const walker *walk, const iges_field *list, size_t count)
{
    if (walk->visitor->open)
        walk->visitor->open(walk->visitor->user, list, count);
}

static void close_items(const walker *walk)
{
    if (walk->visitor->close)
        walk->visitor->close(walk->visitor->user);
}

static uint64_t list_length(const walker *walk, const iges_field *list)
{
    return (uint64_t)walk->registers[list->length.a] + (uint64_t)walk->registers[list->length.b] +
           (uint64_t)list->length.plus;
}

/* If all that a list holds are values of one field, finds it and multiplies `count` out. */
static const iges_field *plain_item(const walker *walk, const iges_field *list, double *count)
{
    const iges_field *item = list;
    for (; item->kind == IGES_FIELD_LIST; item = item->items) {
        if (item->items->name || item->items[1].kind != IGES_FIELD_END)
            return NULL;
        *count *= (double)list_length(walk, item);
    }
    *count *= (double)field_width(item);
    return item;
}

static size_t count_members(const iges_field *fields)
{
    size_t count = 0;
    for (; fields->kind != IGES_FIELD_END; fields++)
        count += fields->kind == IGES_FIELD_WHEN ? count_members(fields->items) : 1;
    return count;
}

static bool walk_fields(walker *walk, const iges_field *fields);

/* What a count promises must be there, but for padding. A list of fixed length may be left out. */
static bool walk_list(walker *walk, const iges_field *list)
{
    uint64_t length = list_length(walk, list);
    size_t start = walk->walk.end, left = params_left(walk);
    bool absent = left == 0 || entity_spellings(walk->entity)[start] == IGES_SPELT_OMITTED;
    bool excused = list->optional && absent && length > 0 && length <= start;
    bool promised = list->length.a != IGES_NO_REGISTER && !excused;
    if (excused)
        walk->walk.left_out = list;
    double total = 1;
    const iges_field *plain = plain_item(walk, list, &total);
    double wanted = plain && total > (double)length ? total : (double)length;
    if (promised && wanted > (double)left)
        return stick(walk, list, wanted);
    if (plain && !walk->visitor->open) {
        take(walk, plain, (size_t)total);
        return true;
    }

    bool records = list->items->name != NULL;
    bool padded = list->items[1].kind == IGES_FIELD_PADDING;
    size_t members = records && walk->visitor->open ? count_members(list->items) : 0;
    open_items(walk, list, length);
    for (uint64_t i = 0; i < length; i++) {
        bool may_end = padded || (list->ragged && i + 1 == length && params_left(walk) > 0);
        if (records)
            open_items(walk, NULL, members);
        if (!walk_fields(walk, list->items))
            return false;
        if (records)
            close_items(walk);
        if (promised && !may_end && walk->walk.end > walk->entity->param_count) {
            wanted = (double)(walk->walk.end - start) + (double)(length - 1 - i);
            walk->walk.end = start;
            return stick(walk, list, wanted);
        }
    }
    close_items(walk);
    return true;
}

/* Visits or only counts one row of a 422, by the attributes of its 322. -1 if those are unfit. */
static int64_t walk_attribute_row(walker *walk, const iges_entity *definition, bool visit)
{
    enum { FIRST_AT = 3, HEAD_SIZE = 3 };
    int32_t attributes = count_at(definition, ATTRIBUTE_COUNT_AT, 0);
    if (attributes < 0 || attributes > IGES_MAX_ATTRIBUTES)
        return -1;
    int64_t width = 0;
    for (size_t at = FIRST_AT; attributes > 0; attributes--) {
        int32_t values = count_at(definition, at + 2, 1);
        if (values < 0 || at >= definition->param_count)
            return -1;
        if (visit)
            take(walk,
                 count_at(definition, at + 1, 0) == POINTER_DATA_TYPE ? &pointer_item : &any_item,
                 (size_t)values);
        width += values;
        at += HEAD_SIZE + (size_t)values * (size_t)definition->form;
    }
    return width;
}

static bool walk_rest(walker *walk, const iges_field *list)
{
    open_items(walk, list, params_left(walk));
    take(walk, &any_item, params_left(walk));
    close_items(walk);
    return true;
}

/* Without a usable definition, all that is left counts as values. */
static bool walk_attributes(walker *walk, const iges_field *list)
{
    const iges_entity *definition = model_entity(
        walk->model, directory_pointer(&walk->entity->directory,
                                       &iges_directory_pointers[IGES_STRUCTURE_POINTER]));
    bool known = definition && definition->type == ATTRIBUTE_DEFINITION_TYPE &&
                 definition->form >= 0 && definition->form <= 2;
    int64_t width = known ? walk_attribute_row(walk, definition, false) : -1;
    /* Attributes without values would make the work grow faster than the data. */
    if (width <= 0 || width < count_at(definition, ATTRIBUTE_COUNT_AT, 0) / 2)
        return walk_rest(walk, list);

    uint64_t rows = list_length(walk, list);
    double wanted = (double)rows * (double)width;
    if (wanted > (double)params_left(walk))
        return stick(walk, list, wanted);
    open_items(walk, list, (size_t)wanted);
    for (uint64_t i = 0; i < rows; i++)
        walk_attribute_row(walk, definition, true);
    close_items(walk);
    return true;
}

static bool walk_count(walker *walk, const iges_field *field)
{
    int32_t count = count_at(walk->entity, walk->walk.end, field->fallback);
    if (count < 0)
        return stick(walk, field, 0);
    if (field->kind == IGES_FIELD_SIZE)
        walk->sized_end = walk->walk.end + 1 + (size_t)count;
    else
        walk->registers[field->save] = count;
    take(walk, field, 1);
    return true;
}

static bool walk_field(walker *walk, const iges_field *field)
{
    switch (field->kind) {
    case IGES_FIELD_LIST:
        return walk_list(walk, field);
    case IGES_FIELD_WHEN: {
        int32_t value = walk->registers[field->length.a];
        return value < field->low || value > field->high || walk_fields(walk, field->items);
    }
    case IGES_FIELD_REST:
        return walk_rest(walk, field);
    case IGES_FIELD_ATTRIBUTES:
        return walk_attributes(walk, field);
    case IGES_FIELD_SIZE:
        return walk_count(walk, field);
    case IGES_FIELD_PADDING: {
        size_t times = field->length.a ? (size_t)walk->registers[field->length.a] : 1;
        take(walk, field, times * field_width(field));
        return true;
    }
    default:
        if (field->save != IGES_NO_REGISTER)
            return walk_count(walk, field);
        if (!field->optional || walk->walk.end != walk->sized_end)
            take(walk, field, field_width(field));
        return true;
    }
}

static bool walk_fields(walker *walk, const iges_field *fields)
{
    for (; fields->kind != IGES_FIELD_END; fields++) {
        bool is_plain =
            fields->kind <= IGES_FIELD_ANY && fields->save == IGES_NO_REGISTER && !fields->optional;
        if (is_plain)
            take(walk, fields, field_width(fields)); /* As most are; it saves a call. */
        else if (!walk_field(walk, fields))
            return false;
    }
    return true;
}

iges_walk iges_walk_fields(const iges_model *model, const iges_entity *entity,
                           const iges_field *fields, size_t start, const iges_visitor *visitor)
{
    walker walk = {model, entity, visitor, {[IGES_FORM_REGISTER] = entity->form}, 0, {start}};
    if (walk_fields(&walk, fields) && walk.sized_end > 0 && walk.sized_end != walk.walk.end)
        walk.walk = (iges_walk){start, fields};
    return walk.walk;
}

/* Reads a count and its pointers at `*at`, if they are that. */
static bool read_group(const iges_entity *entity, size_t *at, iges_group *group)
{
    if (*at >= entity->param_count)
        return false;
    int32_t count = count_at(entity, *at, 0);
    size_t start = *at + 1;
    if (count < 0 || (size_t)count > entity->param_count - start)
        return false;
    for (size_t i = start; i < start + (size_t)count; i++)
        if (count_at(entity, i, 0) < 0)
            return false;
    *group = (iges_group){start, (size_t)count};
    *at = start + (size_t)count;
    return true;
}

iges_extras iges_entity_extras(const iges_entity *entity)
{
    iges_extras extras = {.end = entity->own_count};
    if (read_group(entity, &extras.end, &extras.groups[IGES_ASSOCIATIVITIES]))
        read_group(entity, &extras.end, &extras.groups[IGES_PROPERTIES]);
    return extras;
}

typedef struct pointer_visit {
    const iges_model *model;
    const iges_entity *entity;
    iges_pointer_fn *visit;
    void *user;
} pointer_visit;

static void visit_run(void *user, const iges_field *field, size_t index, size_t count)
{
    if (!field->targets)
        return;
    const pointer_visit *pointers = user;
    const iges_entity *entity = pointers->entity;
    for (size_t i = index; i < index + count && i < entity->param_count; i++) {
        if (!(entity_spellings(entity)[i] & IGES_SPELT_NUMBER))
            continue;
        double de = field->kind == IGES_FIELD_SIGNED ? -entity->params[i] : entity->params[i];
        const iges_entity *target = de > 0 && de <= INT32_MAX && de == (iges_de)de
                                        ? model_entity(pointers->model, (iges_de)de)
                                        : NULL;
        if (target)
            pointers->visit(pointers->user, field, i, target);
    }
}

void iges_entity_visit_pointers(const iges_model *model, const iges_entity *entity, bool extras,
                                iges_pointer_fn *visit, void *user)
{
    const iges_field *fields = iges_entity_fields(entity);
    if (!fields)
        return;
    pointer_visit pointers = {model, entity, visit, user};
    iges_walk_fields(model, entity, fields, 0, &(iges_visitor){visit_run, .user = &pointers});
    if (!extras)
        return;
    iges_extras found = iges_entity_extras(entity);
    for (int k = 0; k < IGES_GROUP_COUNT; k++)
        visit_run(&pointers, iges_extra_groups[k].items, found.groups[k].start,
                  found.groups[k].count);
}
