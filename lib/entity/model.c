/* Making a model from a file, from memory or from a callback. */
#include "entity/decode.h"
#include "entity/editor.h"
#include "format/global.h"
#include "format/read.h"

iges_status iges_model_create_empty(const iges_options *options, iges_model **model,
                                    iges_error *error)
{
    iges_context *context;
    *model = NULL;
    IGES_TRY(iges_context_create(options, &context, error));
    iges_arena arena = {context};
    iges_model *made = iges_arena_alloc(&arena, 1, sizeof *made);
    struct iges_model_cache *cache = iges_arena_zeroed(&arena, 1, sizeof *cache);
    if (!made || !cache) {
        iges_status status = iges_no_memory(context, error);
        iges_arena_release(&arena);
        iges_context_free(context);
        return status;
    }
    iges_mutex_init(&cache->mutex);
    cache->copy_arena.context = context;
    *made = (iges_model){context, arena, iges_global_defaults(),
                         .diagnostics = {.arena = {context}}, .cache = cache};
    *model = made;
    return IGES_OK;
}

void iges_model_drop_cache(iges_model *model)
{
    struct iges_model_cache *cache = model->cache;
    if (cache->release)
        cache->release(cache->data);
    cache->data = NULL;
    cache->release = NULL;
    iges_arena_release(&cache->copy_arena);
    cache->copies.count = 0;
}

void iges_model_free(iges_model *model)
{
    if (!model)
        return;
    iges_editor_release(model->editor);
    iges_model_drop_cache(model);
    iges_free(model->cache->copies.items);
    iges_mutex_destroy(&model->cache->mutex);
    iges_diagnostics_release(&model->diagnostics);
    iges_free(model->entities.items);
    iges_arena arena = model->arena; /* The model lies in its own arena. */
    iges_arena_release(&arena);
    iges_context_free(arena.context);
}

void iges_model_index_faults(iges_model *model)
{
    for (size_t i = model->diagnostics.list.count; i > 0; i--) {
        const iges_diagnostic *found = &model->diagnostics.list.items[i - 1];
        if (found->severity == IGES_SEVERITY_ERROR && model_entity(model, found->de))
            model->entities.items[found->de / 2].fault = (uint32_t)i;
    }
}

static iges_status fill(iges_model *model, iges_input input, iges_error *error)
{
    iges_reporter reporter = {&model->diagnostics, model->context->options.strict};
    iges_comma_evidence commas = {{model->context}};
    bool is_unicode = false;
    iges_contents contents = {&model->arena, &model->global, &model->entities,
                              &reporter,     &commas,        &is_unicode};
    iges_status status = iges_read_contents(input, contents, error);
    if (status == IGES_OK)
        status = iges_model_join_decimals(model, &commas, &reporter, error);
    iges_arena_release(&commas.arena);
    IGES_TRY(status);
    if (model->context->options.decode && !is_unicode)
        IGES_TRY(iges_model_decode_text(model, &reporter, error));
    IGES_TRY(iges_model_decode(model, &reporter, error));
    IGES_TRY(iges_model_link(model, &reporter, error));
    iges_model_check_units(model, &reporter);
    if (reporter.strict)
        IGES_TRY(iges_model_check_status(model, &reporter, error));
    IGES_TRY(iges_report_finish(&reporter, error));
    iges_model_index_faults(model);
    return IGES_OK;
}

static iges_status read_input(iges_input input, const iges_options *options, iges_model **model,
                              iges_error *error)
{
    IGES_TRY(iges_model_create_empty(options, model, error));
    iges_status status = fill(*model, input, error);
    if (status != IGES_OK) {
        iges_model_free(*model);
        *model = NULL;
    }
    return status;
}

static iges_status check_arguments(bool has_input, iges_model **model, iges_error *error)
{
    if (model)
        *model = NULL;
    if (!has_input || !model)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the input or the place for the model is NULL");
    return IGES_OK;
}

iges_status iges_model_read_stream(iges_read_fn *read, void *user, const iges_options *options,
                                   iges_model **model, iges_error *error)
{
    IGES_TRY(check_arguments(read, model, error));
    return read_input((iges_input){read, user}, options, model, error);
}

typedef struct memory_input {
    const char *at;
    size_t left;
} memory_input;

static bool read_from_memory(void *user, void *buffer, size_t capacity, size_t *length)
{
    memory_input *input = user;
    *length = input->left < capacity ? input->left : capacity;
    if (*length > 0) {
        memcpy(buffer, input->at, *length);
        input->at += *length;
        input->left -= *length;
    }
    return true;
}

iges_status iges_model_read_memory(const void *data, size_t length, const iges_options *options,
                                   iges_model **model, iges_error *error)
{
    IGES_TRY(check_arguments(data || length == 0, model, error));
    memory_input input = {data, length};
    return read_input((iges_input){read_from_memory, &input, length}, options, model, error);
}

iges_status iges_model_read_file(const char *path, const iges_options *options, iges_model **model,
                                 iges_error *error)
{
    IGES_TRY(check_arguments(path, model, error));
    iges_input_file file;
    if (!iges_input_file_open(&file, path))
        return iges_fail(error, IGES_ERR_IO, "cannot open the file: %s", file.failure);
    iges_status status =
        read_input((iges_input){iges_input_file_read, &file, file.size}, options, model, error);
    iges_input_file_close(&file);
    if (status == IGES_ERR_IO)
        return iges_fail(error, IGES_ERR_IO, "cannot read the file: %s", file.failure);
    return status;
}

const iges_diagnostics *iges_model_get_diagnostics(const iges_model *model)
{
    return model ? &model->diagnostics : NULL;
}

const iges_global *iges_model_get_global(const iges_model *model)
{
    return model ? &model->global : NULL;
}
