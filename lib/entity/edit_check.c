/* Putting a change through the reader's checks, as far as it reaches. */
#include "entity/editor.h"

enum { ATTRIBUTE_DEFINITION_TYPE = 322, ATTRIBUTE_TABLE_TYPE = 422 };

typedef struct edit_checker {
    iges_edit *edit;
    iges_reporter reporter;
    size_t replaced;              /* The first of the saved entities; the others depend on them. */
    IGES_ARRAY(uint32_t) touched; /* All that are to be linked again. */
} edit_checker;

static bool decode(edit_checker *check, size_t index)
{
    iges_edit *edit = check->edit;
    check->reporter.code_count = 0; /* No entity's findings may be lost among those of others. */
    return iges_entity_decode(edit->model, &edit->model->entities.items[index], &edit->scratch,
                              &check->reporter);
}

/* An attribute table is laid out by its definition, so it comes after that. */
static bool decode_staged(edit_checker *check)
{
    const iges_edit *edit = check->edit;
    const iges_entity_list *entities = &edit->model->entities;
    for (size_t i = 0; i < edit->saved.count; i++)
        if (!edit->saved.items[i].rules.cosmetic && !decode(check, edit->saved.items[i].index))
            return false;
    for (int tables = 0; tables <= 1; tables++)
        for (size_t i = edit->first; i < entities->count; i++)
            if ((entities->items[i].type == ATTRIBUTE_TABLE_TYPE) == tables && !decode(check, i))
                return false;
    return true;
}

static bool touch(edit_checker *check, size_t index)
{
    iges_model *model = check->edit->model;
    if (!IGES_PUSH(model->context, &check->touched, (uint32_t)index))
        return false;
    model->editor->states.items[index] = IGES_UNLINKED;
    return true;
}

static bool touch_staged(edit_checker *check)
{
    const iges_edit *edit = check->edit;
    iges_model *model = edit->model;
    iges_link_states *states = &model->editor->states;
    if (!IGES_RESERVE(model->context, states, model->entities.count))
        return false;
    while (states->count < model->entities.count)
        states->items[states->count++] = IGES_LINKED;
    for (size_t i = edit->first; i < model->entities.count; i++)
        if (!touch(check, i))
            return false;
    for (size_t i = 0; i < edit->saved.count; i++)
        if (!edit->saved.items[i].rules.cosmetic && !touch(check, edit->saved.items[i].index))
            return false;
    return true;
}

/* Decoding may repair parameters, so it gets a copy of them. */
static bool decode_again(edit_checker *check, iges_saved_entity *saved)
{
    iges_edit *edit = check->edit;
    iges_entity *entity = &edit->model->entities.items[saved->index];
    if (entity->damaged && entity->layout == IGES_LAYOUT_RAW)
        return true;
    iges_draft_put_params(&edit->draft, &saved->old, 0, saved->old.param_count);
    entity->damaged = false;
    saved->staged = true;
    return iges_draft_take(&edit->draft, &edit->scratch, entity, NULL) == IGES_OK &&
           decode(check, saved->index);
}

/* Whether those that point to the entity must look at their own fields again. */
static bool changes_kind(const iges_entity *old, const iges_entity *entity)
{
    return old->type != entity->type || entity->type == ATTRIBUTE_DEFINITION_TYPE ||
           iges_schema_class(old->type, old->form) != iges_schema_class(entity->type, entity->form);
}

/* Breadth first, with the saved entities as the queue. */
static bool touch_users(edit_checker *check)
{
    iges_edit *edit = check->edit;
    iges_model *model = edit->model;
    const iges_users *users = &model->editor->users;
    for (size_t i = 0; i < edit->saved.count; i++) {
        const iges_saved_entity *changed = &edit->saved.items[i];
        bool is_new_kind = i < check->replaced &&
                           changes_kind(&changed->old, &model->entities.items[changed->index]);
        const iges_use *use = changed->rules.cosmetic ? NULL : users_first(users, changed->index);
        for (; use; use = users_next(users, use)) {
            if (model->editor->states.items[use->user] == IGES_UNLINKED)
                continue;
            iges_saved_entity saved = {
                use->user, {.verbatim = true}, false, model->entities.items[use->user]};
            if (!IGES_PUSH(model->context, &edit->saved, saved) || !touch(check, use->user) ||
                (is_new_kind && !decode_again(check, &edit->saved.items[edit->saved.count - 1])))
                return false;
        }
    }
    return true;
}

/* NULL for an entity that only depends on the change. */
static const iges_edit_rules *rules_for(const edit_checker *check, iges_de de)
{
    const iges_edit *edit = check->edit;
    size_t index = (size_t)de / 2;
    if (index >= edit->first)
        return &edit->added.items[index - edit->first];
    for (size_t i = 0; i < check->replaced; i++)
        if (edit->saved.items[i].index == index)
            return &edit->saved.items[i].rules;
    return NULL;
}

static bool is_known(const iges_edit *edit, const iges_diagnostic *finding)
{
    for (size_t i = 0; i < edit->known.list.count; i++) {
        const iges_diagnostic *known = &edit->known.list.items[i];
        if (known->de == finding->de && known->severity == IGES_SEVERITY_WARNING &&
            finding->severity == IGES_SEVERITY_WARNING && strcmp(known->code, finding->code) == 0)
            return true;
    }
    return false;
}

static iges_status refuse_broken(const edit_checker *check, size_t index, iges_error *error)
{
    const iges_model *model = check->edit->model;
    const iges_diagnostics *found = &check->edit->found;
    iges_place place = entity_place(model, &model->entities.items[index]);
    for (size_t i = 0; i < found->list.count; i++) {
        const iges_diagnostic *why = &found->list.items[i];
        if (why->de == place.de && why->severity == IGES_SEVERITY_ERROR)
            return iges_fail_at(error, IGES_ERR_INVALID, place,
                                "the change would break D%d (%d): %s [%s]", place.de, place.type,
                                why->message, why->code);
    }
    return iges_fail_at(error, IGES_ERR_INVALID, place, "the change would break D%d (%d)", place.de,
                        place.type);
}

/* Findings come in the order of cause and effect, so the first that counts is the one to name. */
static iges_status judge_findings(const edit_checker *check, iges_error *error)
{
    iges_edit *edit = check->edit;
    size_t kept = 0;
    for (size_t i = 0; i < edit->found.list.count; i++) {
        iges_diagnostic finding = edit->found.list.items[i];
        const iges_edit_rules *rules = rules_for(check, finding.de);
        if (!rules || is_known(edit, &finding))
            continue;
        if (finding.severity > rules->tolerated)
            return iges_fail_at(error, IGES_ERR_INVALID,
                                ((iges_place){finding.de, finding.type, finding.line}),
                                "type %d: %s [%s]", finding.type, finding.message, finding.code);
        edit->found.list.items[kept++] = finding;
    }
    edit->found.list.count = kept;
    return IGES_OK;
}

static iges_status judge(const edit_checker *check, iges_error *error)
{
    const iges_edit *edit = check->edit;
    const iges_entity_list *entities = &edit->model->entities;
    bool staged_are_sound = true;
    for (size_t i = 0; i < check->replaced; i++)
        staged_are_sound &= !entities->items[edit->saved.items[i].index].broken;
    if (!staged_are_sound)
        IGES_TRY(judge_findings(check, error));
    for (size_t i = check->replaced; i < edit->saved.count; i++)
        if (entities->items[edit->saved.items[i].index].broken && !edit->saved.items[i].old.broken)
            return refuse_broken(check, edit->saved.items[i].index, error);
    IGES_TRY(judge_findings(check, error));
    /* Linking lists only so many findings of a kind. */
    for (size_t i = edit->first; i < entities->count; i++)
        if (entities->items[i].broken &&
            edit->added.items[i - edit->first].tolerated < IGES_SEVERITY_ERROR)
            return refuse_broken(check, i, error);
    return IGES_OK;
}

iges_status iges_edit_check(iges_edit *edit, iges_error *error)
{
    iges_model *model = edit->model;
    edit_checker check = {edit, {&edit->found, true}, edit->saved.count};
    iges_status status = decode_staged(&check) && touch_staged(&check) && touch_users(&check)
                             ? iges_model_link_some(model, check.touched.items, check.touched.count,
                                                    &model->editor->states, &check.reporter, error)
                             : iges_no_memory(model->context, error);
    for (size_t i = 0; i < check.touched.count; i++)
        model->editor->states.items[check.touched.items[i]] = IGES_LINKED;
    iges_free(check.touched.items);
    if (status == IGES_OK && edit->found.incomplete)
        return iges_no_memory(model->context, error);
    return status == IGES_OK ? judge(&check, error) : status;
}
