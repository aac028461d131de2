/* Writing a model to a callback, a file or memory. */
#include "format/write.h"
#include "entity/editor.h"
#include "entity/subset.h"

#include <math.h>

typedef struct model_writer {
    const iges_model *model;
    iges_subset subset; /* Without `kept`, all entities. */
    iges_arena scratch; /* For the entity at hand. */
    bool *orphans;      /* Other programs would not show them. May be NULL. */
} model_writer;

/* A number is spelt as its field wants it, and lists and dummy patches are all there. */
static void conform_run(void *user, const iges_field *field, size_t index, size_t count)
{
    iges_entity *entity = user;
    uint8_t *spellings = entity_spellings(entity);
    if (field->kind == IGES_FIELD_TEXT || field->kind == IGES_FIELD_ANY)
        return;
    bool is_padding = field->kind == IGES_FIELD_PADDING;
    bool is_real = is_padding || field->kind == IGES_FIELD_REAL;
    for (size_t i = index; i < index + count; i++) {
        bool is_number = (spellings[i] & IGES_SPELT_NUMBER) ||
                         ((is_padding || !field->name) && spellings[i] == IGES_SPELT_OMITTED);
        if (is_number)
            spellings[i] = is_real || entity->params[i] != trunc(entity->params[i])
                               ? IGES_SPELT_REAL
                               : IGES_SPELT_INTEGER;
    }
}

static void drop_omitted(iges_entity *entity)
{
    const uint8_t *spellings = entity_spellings(entity);
    while (entity->param_count > 0 && spellings[entity->param_count - 1] == IGES_SPELT_OMITTED)
        entity->param_count--;
    memmove(entity_spellings(entity), spellings, entity->param_count);
}

static bool prepare_entity(void *user, size_t index, iges_entity *entity)
{
    model_writer *writer = user;
    const iges_model *model = writer->model;
    const iges_subset *subset = &writer->subset;
    const iges_entity *stored = &model->entities.items[subset->kept ? subset->kept[index] : index];
    iges_arena_reset(&writer->scratch);
    *entity = *stored;
    entity->params = params_alloc(&writer->scratch, stored->param_count);
    if (!entity->params)
        return false;
    if (stored->param_count > 0)
        memcpy(entity->params, stored->params, entity_params_size(stored));

    if (entity->layout >= IGES_LAYOUT_FITS)
        iges_walk_fields(model, entity, iges_entity_fields(entity), 0,
                         &(iges_visitor){conform_run, .user = entity});
    if (subset->kept)
        iges_subset_apply(subset, model, subset->kept[index], entity);
    else if (writer->orphans && writer->orphans[index])
        entity->directory.subordinate = 0;
    drop_omitted(entity);
    entity->damaged = entity->damaged && entity->layout == IGES_LAYOUT_RAW;
    return true;
}

static bool has_macro(const iges_model *model)
{
    for (size_t i = 0; i < model->entities.count; i++)
        if (model->entities.items[i].type == IGES_MACRO_TYPE)
            return true;
    return false;
}

iges_status iges_model_write_stream(const iges_model *model, iges_write_fn *write, void *user,
                                    const iges_write_options *options, iges_error *error)
{
    iges_write_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    if (!model || !write || (!chosen.entities && chosen.entity_count > 0))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the model, the output or the selection is NULL");

    iges_arena arena = {model->context};
    model_writer writer = {model, {.count = model->entities.count}, {model->context}};
    iges_status status = chosen.entities
                             ? iges_subset_collect(model, chosen.entities, chosen.entity_count,
                                                   &arena, &writer.subset, error)
                             : IGES_OK;
    if (!chosen.entities && model->editor && model->editor->may_have_orphans) {
        writer.orphans = iges_find_orphans(model);
        status = writer.orphans ? IGES_OK : iges_no_memory(model->context, error);
    }
    iges_output_contents contents = {model->context,      &model->global, has_macro(model),
                                     writer.subset.count, prepare_entity, &writer};
    if (status == IGES_OK)
        status = iges_write_contents(&contents, write, user, error);
    iges_free(writer.orphans);
    iges_arena_release(&writer.scratch);
    iges_arena_release(&arena);
    return status;
}

iges_status iges_model_write_file(const iges_model *model, const char *path,
                                  const iges_write_options *options, iges_error *error)
{
    if (!model || !path)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model or the path is NULL");
    iges_output_file file;
    if (!iges_output_file_open(&file, path))
        return iges_fail(error, IGES_ERR_IO, "cannot create the file: %s", file.failure);
    iges_status status =
        iges_model_write_stream(model, iges_output_file_write, &file, options, error);
    if (!iges_output_file_close(&file, status == IGES_OK) && file.failure)
        return iges_fail(error, IGES_ERR_IO, "cannot write the file: %s", file.failure);
    return status;
}

/* One block: the handle, then the bytes. */
typedef struct memory_output {
    iges_context *context;
    IGES_ARRAY(char) block;
} memory_output;

static bool write_to_memory(void *user, const void *data, size_t length)
{
    memory_output *output = user;
    if (!IGES_RESERVE(output->context, &output->block, output->block.count + length + 1))
        return false;
    memcpy(output->block.items + output->block.count, data, length);
    output->block.count += length;
    output->block.items[output->block.count] = '\0';
    return true;
}

iges_status iges_model_write_memory(const iges_model *model, const iges_write_options *options,
                                    iges_bytes **bytes, iges_error *error)
{
    if (bytes)
        *bytes = NULL;
    if (!model || !bytes)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model or the place for the bytes is NULL");
    memory_output output = {model->context, {.count = sizeof(iges_bytes)}};
    iges_status status = iges_model_write_stream(model, write_to_memory, &output, options, error);
    if (status != IGES_OK) {
        iges_free(output.block.items);
        return status == IGES_ERR_IO ? iges_no_memory(model->context, error) : status;
    }
    *bytes = (iges_bytes *)output.block.items;
    **bytes =
        (iges_bytes){output.block.items + sizeof **bytes, output.block.count - sizeof **bytes};
    return IGES_OK;
}

void iges_bytes_free(iges_bytes *bytes)
{
    iges_free(bytes);
}
