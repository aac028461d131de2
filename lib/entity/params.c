/* An entity's parameters as a tree of named values. */
#include "entity/schema.h"

#include <math.h>

/* More than any layout in the schema has. */
enum { DEEPEST_TREE = 12, MOST_MEMBERS = 32 };

typedef struct owned_tree {
    iges_value root; /* First, so that its address is the tree's. */
    iges_arena arena;
} owned_tree;

typedef struct tree_builder {
    const iges_entity *entity;
    iges_arena *arena;
    iges_value *open[DEEPEST_TREE]; /* Lists and records that are being filled. */
    size_t depth;
    bool out_of_memory;
} tree_builder;

static iges_value *append(tree_builder *builder, const char *name)
{
    iges_value *parent = builder->open[builder->depth - 1];
    iges_value *value = (iges_value *)parent->as.items + parent->count++;
    *value = (iges_value){.name = name};
    return value;
}

static void start_items(tree_builder *builder, iges_value *value, iges_value_kind kind, size_t room)
{
    value->kind = kind;
    value->as.items = iges_arena_alloc(builder->arena, room, sizeof *value);
    builder->out_of_memory |= !value->as.items;
    builder->open[builder->depth++] = value;
}

static void open_items(void *user, const iges_field *list, size_t count)
{
    tree_builder *builder = user;
    if (!builder->out_of_memory)
        start_items(builder, append(builder, list ? list->name : NULL),
                    list ? IGES_VALUE_LIST : IGES_VALUE_RECORD, count);
}

static void close_items(void *user)
{
    tree_builder *builder = user;
    if (!builder->out_of_memory)
        builder->depth--;
}

/* A value that is not what its field expects is shown as it was written. */
static void set_value(iges_value *value, iges_field_kind kind, unsigned spelling, double number)
{
    const double largest_exact = 0x1p53;
    bool whole = fabs(number) <= largest_exact && number == trunc(number);
    bool as_written = kind == IGES_FIELD_TEXT || kind == IGES_FIELD_ANY;
    if (spelling & IGES_SPELT_TEXT) {
        value->kind = IGES_VALUE_TEXT;
        value->as.text = text_unbox(number);
    } else if (as_written && (spelling & IGES_SPELT_DEFAULT)) {
        value->kind = IGES_VALUE_NULL;
    } else if (kind == IGES_FIELD_REAL || !whole || (as_written && spelling == IGES_SPELT_REAL)) {
        value->kind = IGES_VALUE_REAL;
        value->as.real = number;
    } else {
        value->kind = kind == IGES_FIELD_POINTER ? IGES_VALUE_POINTER : IGES_VALUE_INTEGER;
        value->as.integer = (int64_t)number;
    }
}

static void add_run(void *user, const iges_field *field, size_t index, size_t count)
{
    tree_builder *builder = user;
    const iges_entity *entity = builder->entity;
    bool vector = field->length.plus > 0;
    if (field_is_hidden(field))
        return;
    if (vector)
        open_items(builder, field, count);
    for (size_t i = index; i < index + count && !builder->out_of_memory; i++)
        set_value(append(builder, vector ? NULL : field->name), field->kind,
                  entity_spellings(entity)[i], entity->params[i]);
    if (vector)
        close_items(builder);
}

static void add_list(tree_builder *builder, const iges_field *list, iges_group run)
{
    open_items(builder, list, run.count);
    add_run(builder, list->items, run.start, run.count);
    close_items(builder);
}

static bool holds_anything(const iges_entity *entity, size_t start)
{
    for (size_t i = start; i < entity->param_count; i++)
        if ((entity_spellings(entity)[i] & IGES_SPELT_TEXT) || entity->params[i] != 0)
            return true;
    return false;
}

typedef struct padding {
    tree_builder *builder;
    size_t count;
    bool holds_anything, is_listed;
} padding;

static void add_padding_run(void *user, const iges_field *field, size_t index, size_t count)
{
    static const iges_field real = {.kind = IGES_FIELD_REAL};
    padding *found = user;
    if (field->kind != IGES_FIELD_PADDING)
        return;
    found->count += count;
    for (size_t i = index; i < index + count; i++)
        found->holds_anything |= found->builder->entity->params[i] != 0;
    if (found->is_listed)
        add_run(found->builder, &real, index, count);
}

/* The dummy patches of a 114 mean nothing, but are shown unless 0, so that nothing is lost. */
static void add_padding(tree_builder *builder, const iges_model *model)
{
    const iges_entity *entity = builder->entity;
    padding found = {builder};
    const iges_visitor visitor = {add_padding_run, .user = &found};
    iges_walk_fields(model, entity, iges_entity_fields(entity), 0, &visitor);
    if (!found.holds_anything)
        return;
    open_items(builder, &(iges_field){"padding"}, found.count);
    found.is_listed = true;
    iges_walk_fields(model, entity, iges_entity_fields(entity), 0, &visitor);
    close_items(builder);
}

static void add_members(tree_builder *builder, const iges_model *model)
{
    static const iges_field any = {.kind = IGES_FIELD_ANY};
    static const iges_field raw = {"raw", &any}, surplus = {"surplus", &any};
    const iges_entity *entity = builder->entity;
    if (entity->layout < IGES_LAYOUT_FITS) {
        add_list(builder, &raw, (iges_group){0, entity->param_count});
        return;
    }
    iges_walk_fields(model, entity, iges_entity_fields(entity), 0,
                     &(iges_visitor){add_run, open_items, close_items, builder});
    add_padding(builder, model);
    iges_extras extras = iges_entity_extras(entity);
    for (int k = 0; k < IGES_GROUP_COUNT; k++)
        if (extras.groups[k].count > 0)
            add_list(builder, &iges_extra_groups[k], extras.groups[k]);
    if (holds_anything(entity, extras.end))
        add_list(builder, &surplus, (iges_group){extras.end, entity->param_count - extras.end});
}

iges_status iges_params_create(const iges_model *model, iges_de de, iges_value **params,
                               iges_error *error)
{
    if (params)
        *params = NULL;
    if (!model || !params)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model or the place for the result is NULL");
    const iges_entity *entity = model_entity(model, de);
    if (!entity)
        return iges_entity_not_found(model, de, error);

    iges_arena arena = {model->context};
    owned_tree *tree = iges_arena_zeroed(&arena, 1, sizeof *tree);
    tree_builder builder = {entity, &arena, .out_of_memory = !tree};
    if (tree) {
        start_items(&builder, &tree->root, IGES_VALUE_RECORD, MOST_MEMBERS);
        add_members(&builder, model);
    }
    if (!tree || builder.out_of_memory) {
        iges_arena_release(&arena);
        return iges_no_memory(model->context, error);
    }
    tree->arena = arena;
    *params = &tree->root;
    return IGES_OK;
}

void iges_params_free(iges_value *params)
{
    if (!params)
        return;
    iges_arena arena = ((owned_tree *)params)->arena; /* The tree lies in its own arena. */
    iges_arena_release(&arena);
}

const iges_value *iges_value_find(const iges_value *record, const char *name)
{
    if (!record || !name || record->kind != IGES_VALUE_RECORD)
        return NULL;
    for (size_t i = 0; i < record->count; i++)
        if (record->as.items[i].name && strcmp(record->as.items[i].name, name) == 0)
            return &record->as.items[i];
    return NULL;
}
