#include "support/invariants.h"

#include "entity/schema.h"
#include "format/text.h"

#include <math.h>

static bool is_utf8(const char *text)
{
    const char *end = text + strlen(text);
    for (size_t step; text < end; text += step) {
        step = iges_utf8_step(text, end);
        if (step == 1 && (unsigned char)*text >= 0x80)
            return false;
    }
    return true;
}

static bool is_sound(const iges_value *value)
{
    switch (value->kind) {
    case IGES_VALUE_REAL:
        return isfinite(value->as.real);
    case IGES_VALUE_TEXT:
        return is_utf8(value->as.text);
    case IGES_VALUE_LIST:
    case IGES_VALUE_RECORD:
        for (size_t i = 0; i < value->count; i++) {
            const iges_value *item = &value->as.items[i];
            if (!is_sound(item) || (item->name != NULL) != (value->kind == IGES_VALUE_RECORD))
                return false;
        }
        return true;
    default:
        return true;
    }
}

typedef struct pointer_check {
    const iges_model *model;
    const iges_entity *entity;
    const char *fault;
} pointer_check;

static void check_pointers(void *user, const iges_field *field, size_t index, size_t count)
{
    pointer_check *check = user;
    for (size_t i = index; field->kind == IGES_FIELD_POINTER && i < index + count; i++) {
        const iges_entity *target = entity_child(check->model, check->entity, i);
        if (!target && (check->entity->params[i] != 0 || field->bond == IGES_BOND_NEEDS))
            check->fault = "an unbroken entity points to nothing";
        else if (target && target->broken && field->bond >= IGES_BOND_MAY_NEED)
            check->fault = "an unbroken entity needs a broken one";
        else if (target && !target->broken && field->bond != IGES_BOND_MENTIONS &&
                 target->depth >= check->entity->depth)
            check->fault = "an entity is no deeper than one that it holds, as on a cycle";
    }
}

static const char *check_usable(const iges_model *model, const iges_entity *entity)
{
    iges_transform transform;
    if (iges_model_get_transform(model, entity_de(model, entity), &transform, NULL) != IGES_OK)
        return "an unbroken entity has no transform";
    const iges_field *fields = iges_entity_fields(entity);
    if (!fields)
        return NULL;
    pointer_check check = {model, entity};
    iges_walk walk =
        iges_walk_fields(model, entity, fields, 0, &(iges_visitor){check_pointers, .user = &check});
    if (walk.stuck || walk.end != entity->own_count || walk.end > entity->param_count)
        return "an unbroken entity does not fit its layout";
    return check.fault;
}

static const char *check_description(const iges_model *model, iges_de de)
{
    iges_entity_info info = {sizeof info};
    if (iges_model_get_entity(model, de, &info, NULL) != IGES_OK)
        return "an entity has no description";
    if (!is_utf8(info.label) || (info.name && !is_utf8(info.name)))
        return "a name or a label is not UTF-8";

    int32_t found[4];
    size_t count;
    iges_model_list_levels(model, de, found, IGES_COUNT(found), &count, NULL);
    if (iges_model_list_refs(model, de, found, IGES_COUNT(found), &count, NULL) != IGES_OK)
        return NULL; /* Under a memory cap, as below. */
    for (size_t i = 0; i < count && i < IGES_COUNT(found); i++)
        if (!model_entity(model, found[i]))
            return "a reference leads to nothing";

    iges_value *params;
    bool sound = iges_params_create(model, de, &params, NULL) != IGES_OK || is_sound(params);
    iges_params_free(params);
    return sound ? NULL : "a parameter is not finite, not UTF-8, or wrongly named";
}

const char *find_broken_invariant(const iges_model *model)
{
    const iges_diagnostics *diagnostics = iges_model_get_diagnostics(model);
    bool all_listed = true;
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++) {
        const iges_diagnostic *found = iges_diagnostics_get(diagnostics, i);
        const iges_entity *entity = model_entity(model, found->de);
        if (!is_utf8(found->message))
            return "a message is not UTF-8";
        if (found->severity == IGES_SEVERITY_ERROR && entity && !entity->broken &&
            strcmp(found->code, "external-missing") != 0)
            return "an entity with an error is not broken";
        all_listed = all_listed && strcmp(found->code, "too-many-findings") != 0;
    }
    for (size_t i = 0; i < model->entities.count; i++) {
        const iges_entity *entity = &model->entities.items[i];
        if (entity->broken && entity->fault == 0 && all_listed)
            return "an entity is broken in silence";
        const char *fault = check_description(model, entity_de(model, entity));
        if (!fault && !entity->broken)
            fault = check_usable(model, entity);
        if (fault)
            return fault;
    }
    return NULL;
}

static bool same_param(const iges_entity *a, const iges_entity *b, size_t i)
{
    bool a_text = entity_spellings(a)[i] & IGES_SPELT_TEXT;
    bool b_text = entity_spellings(b)[i] & IGES_SPELT_TEXT;
    if (a_text || b_text)
        return a_text == b_text && strcmp(text_unbox(a->params[i]), text_unbox(b->params[i])) == 0;
    return a->params[i] == b->params[i];
}

bool same_entity(const iges_model *a, const iges_model *b, iges_de de)
{
    const iges_entity *x = model_entity(a, de), *y = model_entity(b, de);
    bool same = x && y && x->type == y->type && x->form == y->form && x->broken == y->broken &&
                x->param_count == y->param_count &&
                memcmp(x->label, y->label, sizeof x->label) == 0 &&
                memcmp(&x->directory, &y->directory, sizeof x->directory) == 0;
    for (size_t i = 0; same && i < x->param_count; i++)
        same = same_param(x, y, i);
    return same;
}

bool same_entities(const iges_model *a, const iges_model *b)
{
    bool same = a->entities.count == b->entities.count;
    for (size_t i = 0; same && i < a->entities.count; i++)
        same = same_entity(a, b, (iges_de)(2 * i + 1));
    return same;
}

/* The writer may move a label within its field, and spell out lists and dummy patches as zeros. */
static const char *find_entity_loss(const iges_model *original, const iges_model *copy, iges_de de)
{
    iges_entity_info was = {sizeof was}, now = {sizeof now};
    iges_model_get_entity(original, de, &was, NULL);
    iges_model_get_entity(copy, de, &now, NULL);
    if (was.type == IGES_NULL_TYPE && now.type == IGES_NULL_TYPE)
        return NULL;
    if (was.type != now.type || was.form != now.form || strcmp(was.label, now.label) != 0 ||
        memcmp(&was.directory, &now.directory, sizeof was.directory) != 0)
        return "a directory entry has changed";
    if (now.broken && !was.broken)
        return "an entity has broken";
    const iges_entity *x = model_entity(original, de), *y = model_entity(copy, de);
    for (size_t i = 0; i < x->param_count || i < y->param_count; i++) {
        bool in_both = i < x->param_count && i < y->param_count;
        if (in_both ? !same_param(x, y, i) : (i < x->param_count ? x : y)->params[i] != 0)
            return "a parameter has changed";
    }
    return NULL;
}

const char *find_loss(const iges_model *original, const iges_model *copy)
{
    const char *loss =
        original->entities.count == copy->entities.count ? NULL : "the counts differ";
    for (size_t i = 0; !loss && i < original->entities.count; i++)
        loss = find_entity_loss(original, copy, (iges_de)(2 * i + 1));
    return loss;
}
