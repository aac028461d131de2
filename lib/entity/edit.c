/* Adding and replacing entities of any type. */
#include "entity/editor.h"
#include "entity/renumber.h"
#include "format/text.h"

#include <stdlib.h>

/* What the eight columns of a field can hold, and the two of a status number. */
enum { LEAST_FIELD = -9999999, GREATEST_FIELD = 99999999, GREATEST_STATUS = 99 };

static iges_place def_place(const iges_entity_def *def)
{
    return (iges_place){0, def->type, def->line};
}

static iges_status check_columns(const iges_entity *entity, iges_place place, iges_error *error)
{
    const iges_directory *given = &entity->directory;
    const struct {
        const char *name;
        int32_t value, least, greatest;
    } fields[] = {
        {"type", entity->type, LEAST_FIELD, GREATEST_FIELD},
        {"form", entity->form, LEAST_FIELD, GREATEST_FIELD},
        {"structure", given->structure, LEAST_FIELD, GREATEST_FIELD},
        {"line_font", given->line_font, LEAST_FIELD, GREATEST_FIELD},
        {"level", given->level, LEAST_FIELD, GREATEST_FIELD},
        {"view", given->view, LEAST_FIELD, GREATEST_FIELD},
        {"matrix", given->matrix, LEAST_FIELD, GREATEST_FIELD},
        {"label_display", given->label_display, LEAST_FIELD, GREATEST_FIELD},
        {"line_weight", given->line_weight, LEAST_FIELD, GREATEST_FIELD},
        {"color", given->color, LEAST_FIELD, GREATEST_FIELD},
        {"subscript", given->subscript, LEAST_FIELD, GREATEST_FIELD},
        {"blank", given->blank, 0, GREATEST_STATUS},
        {"subordinate", given->subordinate, 0, GREATEST_STATUS},
        {"use", given->use, 0, GREATEST_STATUS},
        {"hierarchy", given->hierarchy, 0, GREATEST_STATUS},
    };
    for (size_t i = 0; i < IGES_COUNT(fields); i++)
        if (fields[i].value < fields[i].least || fields[i].value > fields[i].greatest)
            return iges_fail_at(error, IGES_ERR_INVALID, place, "%s is %d, expected %d to %d",
                                fields[i].name, fields[i].value, fields[i].least,
                                fields[i].greatest);
    return IGES_OK;
}

/* The byte that is read as this character, or 0. */
static char single_byte(const char *character, size_t length)
{
    for (int code = 1; code <= UINT8_MAX; code++) {
        char byte = (char)code, converted[IGES_UTF8_GROWTH + 1];
        iges_text_convert(&byte, 1, converted);
        if (strlen(converted) == length && memcmp(converted, character, length) == 0)
            return byte;
    }
    return 0;
}

/* In UTF-8 if that fits, and else in one byte a character, as a file may have had it. */
static bool fit_label(const char *text, iges_entity *entity)
{
    const char *end = text + strlen(text);
    bool as_it_is = (size_t)(end - text) <= sizeof entity->label;
    memset(entity->label, ' ', sizeof entity->label);
    for (size_t i = 0; text < end; i++) {
        size_t step = as_it_is ? 1 : iges_utf8_step(text, end);
        char byte = (char)(step == 1 ? *text : single_byte(text, step));
        if (i == sizeof entity->label || byte == 0 || byte == '\n' || byte == '\r')
            return false;
        entity->label[i] = byte;
        text += step;
    }
    return true;
}

/* The record of a macro is its own text, so that must hold the type. */
static iges_status check_macro(const iges_draft *draft, const iges_entity_def *def,
                               iges_error *error)
{
    bool is_text = draft->values.count > 0;
    for (size_t i = 0; i < draft->values.count; i++)
        is_text = is_text && draft->spellings.items[i] == IGES_SPELT_LINE;
    const char *first = is_text ? text_unbox(draft->values.items[0]) : "";
    if (draft_has_failed(draft) || strncmp(first + strspn(first, " "), "306,", 4) == 0)
        return IGES_OK;
    return iges_fail_at(error, IGES_ERR_INVALID, def_place(def),
                        "a macro's lines must be text, of which the first begins with 306,");
}

/* Drafts the parameters, and changes `entity`, which holds the defaults, to be as `def` says. */
static iges_status describe(iges_edit *edit, iges_entity_def def, iges_entity *entity,
                            iges_error *error)
{
    if (def.form == 0 && !def.verbatim)
        def.form = iges_infer_form(def.type, def.params);
    entity->type = def.type;
    entity->form = def.form;
    entity->line = def.line > 0 && def.line <= UINT32_MAX ? (uint32_t)def.line : 0;
    if (def.directory)
        entity->directory = *def.directory;
    IGES_TRY(check_columns(entity, def_place(&def), error));
    if (def.label && !fit_label(def.label, entity))
        return iges_fail_at(error, IGES_ERR_INVALID, def_place(&def),
                            "the label \"%s\" does not fit in 8 columns; a name may be longer",
                            IGES_EXCERPT(def.label, strlen(def.label)));
    IGES_TRY(iges_draft_encode(&edit->draft, &def, &edit->model->arena, error));
    return def.type == IGES_MACRO_TYPE ? check_macro(&edit->draft, &def, error) : IGES_OK;
}

static iges_edit_rules rules_of(const iges_entity_def *def)
{
    return (iges_edit_rules){(uint8_t)def->tolerated, def->verbatim};
}

/* The array's stride is the size that its members were compiled with. */
static iges_entity_def def_at(const iges_entity_def *defs, size_t index)
{
    size_t stride = defs->size >= sizeof defs->size ? defs->size : sizeof *defs;
    iges_entity_def def;
    iges_sized_read(&def, sizeof def, (const char *)defs + index * stride);
    return def;
}

typedef struct alias {
    iges_de known_as, de;
} alias;

typedef struct aliases {
    alias *items; /* Sorted. */
    size_t count;
    iges_de last_before; /* The model's last entity before these. */
    iges_de unknown;     /* A number that is neither theirs nor the model's. */
} aliases;

static int compare_aliases(const void *left, const void *right)
{
    const alias *a = left, *b = right;
    return (a->known_as > b->known_as) - (a->known_as < b->known_as);
}

static iges_de resolve(void *user, iges_de de)
{
    aliases *names = user;
    const alias *found =
        bsearch(&(alias){de}, names->items, names->count, sizeof *found, compare_aliases);
    if (found || de <= names->last_before)
        return found ? found->de : de;
    names->unknown = de;
    return 0;
}

static iges_status resolve_aliases(iges_edit *edit, const iges_entity_def *defs, size_t count,
                                   iges_error *error)
{
    iges_model *model = edit->model;
    iges_entity *added = model->entities.items + edit->first;
    aliases names = {iges_arena_alloc(&edit->scratch, count, sizeof(alias)), count,
                     (iges_de)(2 * edit->first) - 1};
    if (!names.items)
        return iges_no_memory(model->context, error);
    for (size_t i = 0; i < count; i++) {
        iges_de de = entity_de(model, &added[i]), known_as = def_at(defs, i).de;
        names.items[i] = (alias){known_as ? known_as : de, de};
    }
    qsort(names.items, count, sizeof(alias), compare_aliases);
    for (size_t i = 1; i < count; i++) {
        const alias *a = &names.items[i - 1], *b = &names.items[i];
        if (a->known_as == b->known_as)
            return iges_fail_at(
                error, IGES_ERR_INVALID,
                entity_place(model, model_entity(model, a->de > b->de ? a->de : b->de)),
                "an earlier entity has the number %d too", a->known_as);
    }
    for (size_t i = 0; i < count; i++) {
        iges_entity *entity = &added[i];
        iges_entity_renumber(model, entity, iges_schema_fields(entity->type, entity->form), resolve,
                             &names);
        if (names.unknown && edit->added.items[i].tolerated < IGES_SEVERITY_ERROR)
            return iges_fail_at(error, IGES_ERR_INVALID, entity_place(model, entity),
                                "type %d: it points to %d, but no entity has that number",
                                entity->type, names.unknown);
        names.unknown = 0;
    }
    return IGES_OK;
}

static void pass_over(void *user, const iges_field *field, size_t index, size_t count)
{
    (void)user;
    (void)field;
    (void)index;
    (void)count;
}

/* Parameters that fit their layout are raw only because their record was not whole. */
static void keep_damage(iges_edit *edit, const iges_entity_def *def, iges_de de)
{
    const iges_field *fields = iges_schema_fields(def->type, def->form);
    iges_entity *entity = &edit->model->entities.items[de / 2];
    if (!def->verbatim || def->tolerated != IGES_SEVERITY_ERROR || !fields ||
        !iges_value_find(def->params, "raw") ||
        (entity->param_count > 0 &&
         iges_walk_fields(edit->model, entity, fields, 0, &(iges_visitor){pass_over}).stuck))
        return;
    entity->damaged = true;
    iges_diagnose(&edit->found, IGES_SEVERITY_ERROR, entity_place(edit->model, entity),
                  IGES_CODE("cut-off"),
                  "its parameters were not whole in the file that it came from");
}

static iges_status stage_all(iges_edit *edit, const iges_entity_def *defs, size_t count,
                             iges_error *error)
{
    bool renumbered = false;
    for (size_t i = 0; i < count; i++) {
        iges_entity_def def = def_at(defs, i);
        iges_entity entity = blank_entity(0, 0);
        iges_de de;
        IGES_TRY(describe(edit, def, &entity, error));
        IGES_TRY(iges_edit_add(edit, entity, rules_of(&def), &de, error));
        keep_damage(edit, &def, de);
        renumbered |= def.de != 0 && def.de != de;
    }
    return renumbered ? resolve_aliases(edit, defs, count, error) : IGES_OK;
}

iges_status iges_model_add_entities(iges_model *model, const iges_entity_def *defs, size_t count,
                                    iges_de *first, iges_error *error)
{
    if (!defs && count > 0)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the definition is NULL");
    iges_edit edit;
    IGES_TRY(iges_edit_begin(&edit, model, error));
    if (first)
        *first = (iges_de)(2 * edit.first + 1);
    return iges_edit_finish(&edit, stage_all(&edit, defs, count, error), error);
}

iges_status iges_model_add_entity(iges_model *model, const iges_entity_def *def, iges_de *de,
                                  iges_error *error)
{
    return iges_model_add_entities(model, def, 1, de, error);
}

iges_status iges_model_set_entity(iges_model *model, iges_de de, const iges_entity_def *def,
                                  iges_error *error)
{
    if (!def)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the definition is NULL");
    iges_edit edit;
    IGES_TRY(iges_edit_require(model, de, error));
    IGES_TRY(iges_edit_begin(&edit, model, error));
    iges_entity_def given = def_at(def, 0);
    iges_entity entity = entity_outline(model_entity(model, de));
    iges_status status = describe(&edit, given, &entity, error);
    if (status == IGES_OK)
        status = iges_edit_replace(&edit, de, entity, rules_of(&given), error);
    if (status == IGES_OK)
        keep_damage(&edit, &given, de);
    return iges_edit_finish(&edit, status, error);
}

iges_status iges_edit_set_directory(iges_edit *edit, iges_de de, iges_directory directory,
                                    iges_error *error)
{
    const iges_entity *old = model_entity(edit->model, de);
    iges_entity entity = *old;
    entity.directory = directory;
    entity.damaged = old->damaged && old->layout == IGES_LAYOUT_RAW;
    IGES_TRY(check_columns(&entity, entity_place(edit->model, old), error));
    iges_draft_put_params(&edit->draft, old, 0, old->param_count);
    iges_edit_rules rules = {old->broken ? IGES_SEVERITY_ERROR : 0, .verbatim = true};
    return iges_edit_replace(edit, de, entity, rules, error);
}

iges_status iges_model_set_directory(iges_model *model, iges_de de, const iges_directory *directory,
                                     iges_error *error)
{
    if (!directory)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the directory is NULL");
    iges_edit edit;
    IGES_TRY(iges_edit_require(model, de, error));
    IGES_TRY(iges_edit_begin(&edit, model, error));
    return iges_edit_finish(&edit, iges_edit_set_directory(&edit, de, *directory, error), error);
}
