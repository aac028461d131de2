#include "entity/append.h"

#include "base/limits.h"
#include "entity/renumber.h"
#include "format/global.h"
#include "format/text.h"

static iges_status push_entity(iges_model *model, iges_entity entity, iges_error *error)
{
    if (model->entities.count >= IGES_MAX_ENTITIES)
        return iges_fail(error, IGES_ERR_LIMIT, "the model has reached the limit of %d entities",
                         IGES_MAX_ENTITIES);
    return IGES_PUSH(model->context, &model->entities, entity)
               ? IGES_OK
               : iges_no_memory(model->context, error);
}

static iges_status append_copy(iges_model *model, const iges_entity *entity, iges_error *error)
{
    iges_entity copy = *entity;
    copy.line = copy.directory_line = copy.fault = 0;
    copy.params = params_alloc(&model->arena, entity->param_count);
    if (!copy.params)
        return iges_no_memory(model->context, error);
    if (entity->param_count > 0)
        memcpy(copy.params, entity->params, entity_params_size(entity));
    for (size_t i = 0; i < copy.param_count; i++) {
        unsigned spelling = entity_spellings(&copy)[i];
        if (!(spelling & IGES_SPELT_TEXT))
            continue;
        const char *text = iges_text_duplicate(&model->arena, text_unbox(copy.params[i]),
                                               spelling == IGES_SPELT_WORD ? sizeof(uint32_t) : 0);
        if (!text)
            return iges_no_memory(model->context, error);
        copy.params[i] = text_box(text);
    }
    return push_entity(model, copy, error);
}

typedef struct shift {
    const iges_model *from;
    iges_de by;
} shift;

static iges_de shift_number(void *user, iges_de de)
{
    const shift *move = user;
    return model_entity(move->from, de) ? de + move->by : 0;
}

iges_status iges_append_model(iges_model *model, const iges_model *from, iges_error *error)
{
    shift move = {from, (iges_de)(2 * model->entities.count)};
    for (size_t i = 0; i < from->entities.count; i++) {
        IGES_TRY(append_copy(model, &from->entities.items[i], error));
        iges_entity *copy = &model->entities.items[model->entities.count - 1];
        iges_entity_renumber(from, copy, iges_entity_fields(copy), shift_number, &move);
    }
    return IGES_OK;
}

static bool copy_text(iges_model *model, const char **text)
{
    *text = iges_text_duplicate(&model->arena, *text, 0);
    return *text != NULL;
}

iges_status iges_model_copy(const iges_model *from, const iges_subset *subset, iges_model **copy,
                            iges_error *error)
{
    IGES_TRY(iges_model_create_empty(&from->context->options, copy, error));
    iges_model *model = *copy;
    model->global = from->global;
    bool copied = copy_text(model, &model->global.start);
    for (size_t i = 0; copied && i < IGES_GLOBAL_FIELD_COUNT; i++)
        if (iges_global_fields[i].spelling == IGES_SPELT_STRING)
            copied = copy_text(
                model, (const char **)((char *)&model->global + iges_global_fields[i].offset));
    if (!copied)
        return iges_no_memory(model->context, error);
    for (size_t i = 0; i < (subset ? subset->count : from->entities.count); i++) {
        size_t index = subset ? subset->kept[i] : i;
        IGES_TRY(append_copy(model, &from->entities.items[index], error));
        if (subset)
            iges_subset_apply(subset, from, index, &model->entities.items[i]);
        const iges_entity *entity = &from->entities.items[index];
        const iges_diagnostic *why =
            iges_diagnostics_get(&from->diagnostics, (size_t)entity->fault - 1);
        if (!why || !entity->damaged)
            continue;
        iges_diagnose(&model->diagnostics, why->severity,
                      entity_place(model, &model->entities.items[i]), why->code, "%s",
                      why->message);
        model->entities.items[i].fault = (uint32_t)model->diagnostics.list.count;
    }
    return model->diagnostics.incomplete ? iges_no_memory(model->context, error) : IGES_OK;
}

iges_status iges_put_entity(iges_model *model, iges_draft *draft, int type, int form, iges_de *de,
                            iges_error *error)
{
    iges_entity entity = blank_entity(type, form);
    entity.directory.subordinate = IGES_PHYSICALLY_DEPENDENT;
    const iges_entity *old = model_entity(model, *de);
    if (old) {
        entity = *old;
        entity.type = type;
        entity.form = form;
        iges_draft_put_params(draft, old, old->own_count,
                              iges_entity_extras(old).end - old->own_count);
    }
    IGES_TRY(iges_draft_take(draft, &model->arena, &entity, error));
    if (!old) {
        IGES_TRY(push_entity(model, entity, error));
        *de = (iges_de)(2 * model->entities.count - 1);
    }
    iges_entity *put = &model->entities.items[*de / 2];
    *put = entity;
    return iges_entity_decode(model, put, &model->arena, &(iges_reporter){NULL})
               ? IGES_OK
               : iges_no_memory(model->context, error);
}

iges_status iges_finish_appending(iges_model *model, iges_error *error)
{
    iges_model_drop_cache(model);
    iges_editor_release(model->editor);
    if (model->editor)
        *model->editor = (iges_editor){.may_have_orphans = model->editor->may_have_orphans};
    iges_model_index_faults(model);

    iges_diagnostics found = {.arena = {model->context}};
    iges_status status = iges_model_link(model, &(iges_reporter){&found}, error);
    for (size_t i = 0; i < found.list.count; i++) {
        const iges_diagnostic *one = &found.list.items[i];
        if (one->severity == IGES_SEVERITY_ERROR && model_entity(model, one->de)->fault == 0)
            iges_diagnose(&model->diagnostics, one->severity,
                          (iges_place){one->de, one->type, one->line}, one->code, "%s",
                          one->message);
    }
    if (status == IGES_OK && (found.incomplete || model->diagnostics.incomplete))
        status = iges_no_memory(model->context, error);
    iges_diagnostics_release(&found);
    iges_model_index_faults(model);
    return status;
}
