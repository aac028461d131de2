/* Reading a model's text again, in the encoding that the caller knows it to have. */
#include "entity/decode.h"
#include "format/bytes.h"
#include "format/global.h"
#include "format/text.h"

typedef struct text_decoder {
    iges_model *model;
    iges_reporter *reporter;
    iges_place place;
    IGES_ARRAY(char) buffer;
    bool out_of_memory;
} text_decoder;

/* Text that cannot be decoded stays as it was. */
static const char *decode_text(text_decoder *work, const char *text)
{
    iges_context *context = work->model->context;
    const char *bytes = iges_text_bytes(text);
    if (bytes == text)
        return text;
    size_t length = strlen(bytes), capacity = IGES_UTF8_MAX * length, decoded = 0;
    work->out_of_memory |= !IGES_RESERVE(context, &work->buffer, capacity);
    if (work->out_of_memory)
        return text;
    if (!context->options.decode(context->options.decode_user, bytes, length, work->buffer.items,
                                 capacity, &decoded) ||
        decoded > capacity) {
        iges_warn(work->reporter, work->place, IGES_CODE("code-page"),
                  "the text \"%s\" is not valid in the encoding that was given; it was read as "
                  "UTF-8 or Windows-1252",
                  IGES_EXCERPT(bytes, length));
        return text;
    }
    const char *copy =
        iges_text_copy_decoded(&work->model->arena, work->buffer.items, decoded, bytes);
    work->out_of_memory |= !copy;
    return copy ? copy : text;
}

static void decode_label(text_decoder *work, size_t index)
{
    iges_model *model = work->model;
    const char *label = model->entities.items[index].label;
    const char *end = trim_blanks(label, label + sizeof model->entities.items->label);
    label = skip_blanks(label, end);
    if (iges_text_is_ascii(label, (size_t)(end - label)))
        return;
    if (!model->labels)
        model->labels = iges_arena_zeroed(&model->arena, model->entities.count, sizeof(char *));
    const char *text = iges_text_copy(&model->arena, label, (size_t)(end - label), 0);
    work->out_of_memory |= !model->labels || !text;
    if (work->out_of_memory)
        return;
    model->label_count = model->entities.count;
    model->labels[index] = decode_text(work, text);
}

iges_status iges_model_decode_text(iges_model *model, iges_reporter *reporter, iges_error *error)
{
    text_decoder work = {model, reporter};
    model->global.start = decode_text(&work, model->global.start);
    for (size_t i = 0; i < IGES_GLOBAL_FIELD_COUNT; i++) {
        void *member = (char *)&model->global + iges_global_fields[i].offset;
        if (iges_global_fields[i].spelling == IGES_SPELT_STRING)
            *(const char **)member = decode_text(&work, *(const char **)member);
    }
    for (size_t i = 0; i < model->entities.count && !work.out_of_memory; i++) {
        iges_entity *entity = &model->entities.items[i];
        work.place = entity_place(model, entity);
        decode_label(&work, i);
        for (size_t k = 0; k < entity->param_count; k++)
            if (entity_spellings(entity)[k] & (IGES_SPELT_STRING | IGES_SPELT_LINE))
                entity->params[k] = text_box(decode_text(&work, text_unbox(entity->params[k])));
    }
    iges_free(work.buffer.items);
    return work.out_of_memory ? iges_no_memory(model->context, error) : IGES_OK;
}
