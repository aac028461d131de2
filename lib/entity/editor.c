/* Staging a change, and keeping it or taking it back. */
#include "entity/editor.h"

#include "base/limits.h"

void iges_editor_release(iges_editor *editor)
{
    if (!editor)
        return;
    iges_free(editor->users.first.items);
    iges_free(editor->users.uses.items);
    iges_free(editor->states.items);
}

iges_status iges_edit_require(const iges_model *model, iges_de de, iges_error *error)
{
    if (!model)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model is NULL");
    if (model_entity(model, de))
        return IGES_OK;
    iges_entity_not_found(model, de, error);
    return IGES_ERR_NOT_FOUND;
}

iges_status iges_edit_begin(iges_edit *edit, iges_model *model, iges_error *error)
{
    if (!model)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model is NULL");
    iges_context *context = model->context;
    if (!model->editor)
        model->editor = iges_arena_zeroed(&model->arena, 1, sizeof *model->editor);
    if (!model->editor)
        return iges_no_memory(context, error);
    *edit = (iges_edit){model,
                        {context},
                        {context},
                        model->entities.count,
                        .known = {.arena = {context}},
                        .found = {.arena = {context}}};
    return IGES_OK;
}

static iges_status take_draft(iges_edit *edit, iges_entity *entity, iges_edit_rules rules,
                              iges_error *error)
{
    IGES_TRY(iges_draft_take(&edit->draft, &edit->scratch, entity, error));
    iges_entity_complete(entity, rules.verbatim);
    return IGES_OK;
}

iges_status iges_edit_add(iges_edit *edit, iges_entity entity, iges_edit_rules rules, iges_de *de,
                          iges_error *error)
{
    iges_model *model = edit->model;
    if (model->entities.count >= IGES_MAX_ENTITIES)
        return iges_fail(error, IGES_ERR_LIMIT, "the model has reached the limit of %d entities",
                         IGES_MAX_ENTITIES);
    IGES_TRY(take_draft(edit, &entity, rules, error));
    rules.cosmetic = false;
    if (!IGES_PUSH(model->context, &edit->added, rules) ||
        !IGES_PUSH(model->context, &model->entities, entity))
        return iges_no_memory(model->context, error);
    if (de)
        *de = (iges_de)(2 * model->entities.count - 1);
    return IGES_OK;
}

/* A change answers only for the faults that it brings. */
static bool note_known_faults(iges_edit *edit, iges_entity *entity)
{
    iges_entity kept = *entity;
    iges_reporter reporter = {&edit->known, true};
    bool enough_memory = iges_entity_decode(edit->model, entity, &edit->scratch, &reporter);
    if (enough_memory && !kept.broken)
        iges_entity_link(edit->model, entity, &reporter);
    *entity = kept;
    return enough_memory && !edit->known.incomplete;
}

iges_status iges_edit_replace(iges_edit *edit, iges_de de, iges_entity entity,
                              iges_edit_rules rules, iges_error *error)
{
    iges_model *model = edit->model;
    iges_entity *place = &model->entities.items[de / 2];
    IGES_TRY(take_draft(edit, &entity, rules, error));
    bool ready = rules.cosmetic || (iges_users_cover(&model->editor->users, model, edit->first) &&
                                    note_known_faults(edit, place));
    iges_saved_entity saved = {(uint32_t)de / 2, rules, true, *place};
    if (!ready || !IGES_PUSH(model->context, &edit->saved, saved))
        return iges_no_memory(model->context, error);
    *place = entity;
    return IGES_OK;
}

static bool is_only_for(const iges_edit *edit, iges_de helper, iges_de owner)
{
    const iges_users *users = &edit->model->editor->users;
    for (size_t i = 0; i < edit->saved.count; i++)
        if (edit->saved.items[i].index == (uint32_t)helper / 2)
            return false;
    for (const iges_use *use = users_first(users, (uint32_t)helper / 2); use;
         use = users_next(users, use))
        if (use->user != (uint32_t)owner / 2)
            return false;
    return true;
}

iges_status iges_edit_put_helper(iges_edit *edit, iges_de owner, iges_entity helper,
                                 iges_edit_rules rules, iges_de *de, iges_error *error)
{
    iges_model *model = edit->model;
    const iges_entity *old = model_entity(model, *de);
    if (!old || old->type != helper.type || old->broken || old->param_count > old->own_count)
        return iges_edit_add(edit, helper, rules, de, error);
    if (!iges_users_cover(&model->editor->users, model, edit->first))
        return iges_no_memory(model->context, error);
    if (!is_only_for(edit, *de, owner))
        return iges_edit_add(edit, helper, rules, de, error);
    iges_entity renewed = *old;
    renewed.form = helper.form;
    renewed.directory.matrix = 0;
    return iges_edit_replace(edit, *de, renewed, rules, error);
}

static bool move_params(iges_entity *entity, double *home)
{
    if (home)
        entity->params = memcpy(home, entity->params, entity_params_size(entity));
    return home != NULL;
}

/* So that setting an entity over and over takes no more memory. */
static bool fits_old_home(const iges_saved_entity *saved, const iges_entity *entity)
{
    return saved->old.params && saved->old.param_count == entity->param_count;
}

static bool move_to_new_homes(iges_edit *edit)
{
    iges_model *model = edit->model;
    iges_entity *entities = model->entities.items;
    for (size_t i = edit->first; i < model->entities.count; i++)
        if (!move_params(&entities[i], params_alloc(&model->arena, entities[i].param_count)))
            return false;
    for (size_t i = 0; i < edit->saved.count; i++) {
        const iges_saved_entity *saved = &edit->saved.items[i];
        iges_entity *entity = &entities[saved->index];
        if (saved->staged && !fits_old_home(saved, entity) &&
            !move_params(entity, params_alloc(&model->arena, entity->param_count)))
            return false;
    }
    return true;
}

/* What is left of the findings is what was tolerated. */
static bool keep_findings(iges_edit *edit)
{
    iges_model *model = edit->model;
    iges_diagnostics *kept = &model->diagnostics;
    size_t before = kept->list.count;
    for (size_t i = 0; i < edit->found.list.count; i++) {
        const iges_diagnostic *found = &edit->found.list.items[i];
        iges_diagnose(kept, found->severity, (iges_place){found->de, found->type, found->line},
                      found->code, "%s", found->message);
    }
    if (kept->incomplete) {
        kept->incomplete = false;
        kept->list.count = before;
        return false;
    }
    for (size_t i = kept->list.count; i > before; i--)
        if (kept->list.items[i - 1].severity == IGES_SEVERITY_ERROR)
            model->entities.items[kept->list.items[i - 1].de / 2].fault = (uint32_t)i;
    return true;
}

/* Nothing here can fail. */
static void settle(iges_edit *edit)
{
    iges_model *model = edit->model;
    iges_entity *entities = model->entities.items;
    for (size_t i = edit->first; i < model->entities.count; i++)
        if (!edit->added.items[i - edit->first].verbatim)
            iges_entity_flag_parts(model, &entities[i]);
    for (size_t i = 0; i < edit->saved.count; i++) {
        const iges_saved_entity *saved = &edit->saved.items[i];
        iges_entity *entity = &entities[saved->index];
        if (!saved->staged)
            continue;
        if (fits_old_home(saved, entity))
            move_params(entity, saved->old.params);
        model->editor->may_have_orphans |= !saved->rules.verbatim;
        if (!saved->rules.verbatim)
            iges_entity_flag_parts(model, entity);
        if (!saved->rules.cosmetic)
            iges_model_drop_cache(model);
        iges_users_update(&model->editor->users, model, saved->index);
    }
}

static void take_back(iges_edit *edit)
{
    for (size_t i = edit->saved.count; i-- > 0;)
        edit->model->entities.items[edit->saved.items[i].index] = edit->saved.items[i].old;
    edit->model->entities.count = edit->first;
}

iges_status iges_edit_finish(iges_edit *edit, iges_status status, iges_error *error)
{
    if (status == IGES_OK)
        status = iges_edit_check(edit, error);
    if (status == IGES_OK)
        status = iges_edit_join_groups(edit, error);
    if (status == IGES_OK && !(move_to_new_homes(edit) && keep_findings(edit)))
        status = iges_no_memory(edit->model->context, error);
    if (status == IGES_OK)
        settle(edit);
    else
        take_back(edit);
    iges_draft_release(&edit->draft);
    iges_arena_release(&edit->scratch);
    iges_free(edit->added.items);
    iges_free(edit->saved.items);
    iges_diagnostics_release(&edit->known);
    iges_diagnostics_release(&edit->found);
    return status;
}
