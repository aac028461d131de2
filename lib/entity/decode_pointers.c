/* Checking where an entity's pointers lead: in its fields, its extra groups and its directory. */
#include "entity/checks.h"

#include <stdio.h>

enum { LAST_LINE_FONT = 5, LAST_COLOR = 8 };

static bool is_allowed(const iges_targets *targets, const iges_entity *target)
{
    if (targets->classes == 0 && targets->types[0] == 0)
        return true;
    if (targets->classes && targets->classes & 1u << iges_schema_class(target->type, target->form))
        return true;
    for (size_t i = 0; i < IGES_COUNT(targets->types) && targets->types[i] != 0; i++)
        if (targets->types[i] == target->type)
            return true;
    return false;
}

typedef struct target_text {
    char text[96];
} target_text;

static target_text describe_target(const iges_model *model, iges_de de)
{
    target_text found;
    const iges_entity *target = model_entity(model, de);
    if (target)
        snprintf(found.text, sizeof found.text, "points to D%d (%d, %s)", de, target->type,
                 iges_entity_kind(target));
    else if (de > 0)
        snprintf(found.text, sizeof found.text, "points to D%d, which does not exist", de);
    else
        snprintf(found.text, sizeof found.text, "is %d", de);
    return found;
}

void iges_check_pointer(iges_checker *checker, const iges_field *field, size_t index)
{
    iges_de de = (iges_de)checker->entity->params[index];
    if (field->kind == IGES_FIELD_SIGNED)
        de = de < 0 ? -de : 0;
    if (de == 0 && field->bond != IGES_BOND_NEEDS)
        return;
    const iges_entity *target = model_entity(checker->model, de);
    if (target && is_allowed(field->targets, target)) {
        checker->entity->linked |= field->bond != IGES_BOND_MENTIONS;
        return;
    }

    const iges_model *model = checker->model;
    const char *expected = field->targets->description;
    if (field->bond >= IGES_BOND_MAY_NEED) {
        check_fail(checker, IGES_CODE("bad-pointer"), "%s %s; expected %s",
                   IGES_PARAM(field, index), describe_target(model, de).text, expected);
    } else if (target && field->bond == IGES_BOND_MENTIONS) {
        /* Making an entity a Null is the standard's way to delete it. */
        if (target->type != IGES_NULL_TYPE)
            check_warn(checker, IGES_CODE("stray-pointer"), "%s %s; expected %s",
                       IGES_PARAM(field, index), describe_target(model, de).text, expected);
    } else {
        check_warn(checker, IGES_CODE("stray-pointer"), "%s %s; expected %s, so it was dropped",
                   IGES_PARAM(field, index), describe_target(model, de).text, expected);
        check_repair(checker, index, 0, IGES_SPELT_INTEGER);
    }
}

/* Whether the parameters from `start` on could be nothing but counts and pointers. */
static bool are_integers(const iges_entity *entity, size_t start)
{
    for (size_t i = start; i < entity->param_count; i++)
        if (entity_spellings(entity)[i] & (IGES_SPELT_REAL | IGES_SPELT_TEXT))
            return false;
    return true;
}

static bool are_zeros(const iges_entity *entity, size_t start)
{
    for (size_t i = start; i < entity->param_count; i++)
        if (entity->params[i] != 0)
            return false;
    return true;
}

bool iges_extras_fit(const iges_entity *entity)
{
    return are_integers(entity, entity->own_count) &&
           are_zeros(entity, iges_entity_extras(entity).end);
}

void iges_check_extras(iges_checker *checker)
{
    const iges_entity *entity = checker->entity;
    size_t count = entity->param_count - entity->own_count;
    if (count == 0)
        return;
    iges_extras extras = iges_entity_extras(entity);
    if (!iges_extras_fit(entity))
        check_warn(checker, IGES_CODE("surplus-parameters"),
                   "after its own %u parameters come %zu more that are not two groups of "
                   "pointers; a wrong count or a decimal comma may have shifted its values",
                   entity->own_count, count);
    else if (extras.end < entity->param_count)
        check_note(checker, IGES_CODE("surplus-parameters"),
                   "zeros or empty fields follow its two groups of pointers");

    for (int k = 0; k < IGES_GROUP_COUNT; k++)
        for (size_t i = 0; i < extras.groups[k].count; i++)
            iges_check_pointer(checker, iges_extra_groups[k].items, extras.groups[k].start + i);
}

static void note_directory_values(iges_checker *checker)
{
    const iges_directory *directory = &checker->entity->directory;
    const struct {
        const char *name;
        int32_t value, low, high;
    } fields[] = {
        {"line font", directory->line_font, INT32_MIN, LAST_LINE_FONT},
        {"view", directory->view, 0, INT32_MAX},
        {"label display", directory->label_display, 0, INT32_MAX},
        {"blank status", directory->blank, 0, 1},
        {"subordinate switch", directory->subordinate, 0, 3},
        {"use flag", directory->use, 0, 6},
        {"hierarchy flag", directory->hierarchy, 0, 2},
        {"line weight", directory->line_weight, 0, checker->model->global.line_weight_steps},
        {"colour", directory->color, INT32_MIN, LAST_COLOR},
        {"subscript", directory->subscript, 0, INT32_MAX},
    };
    for (size_t i = 0; i < IGES_COUNT(fields); i++) {
        bool low = fields[i].value < fields[i].low;
        if (low || fields[i].value > fields[i].high)
            check_note(checker, IGES_CODE("directory-field"), "its %s is %d, expected at %s %d",
                       fields[i].name, fields[i].value, low ? "least" : "most",
                       low ? fields[i].low : fields[i].high);
    }
}

/* Without its matrix an entity would be in the wrong place, so that alone is an error. */
static void check_matrix_pointer(iges_checker *checker)
{
    const iges_targets *targets = &iges_directory_pointers[IGES_MATRIX_POINTER].targets;
    iges_entity *entity = checker->entity;
    iges_de de = entity->directory.matrix;
    bool negated = de < 0 && de > INT32_MIN;
    const iges_entity *target = model_entity(checker->model, negated ? -de : de);
    if (!target || !is_allowed(targets, target)) {
        check_fail(checker, IGES_CODE("bad-pointer"), "its matrix field %s; expected %s",
                   describe_target(checker->model, de).text, targets->description);
        return;
    }
    entity->linked = true;
    if (!negated)
        return;
    check_warn(checker, IGES_CODE("directory-field"),
               "its matrix field is %d, expected no sign; D%d was taken", de, -de);
    if (checker_may_repair(checker))
        entity->directory.matrix = -de;
}

void iges_check_directory(iges_checker *checker)
{
    iges_entity *entity = checker->entity;
    iges_directory *directory = &entity->directory;
    if (entity->type == IGES_NULL_TYPE)
        return;
    if (entity->directory_line != 0)
        checker->place.line = entity->directory_line;
    if (checker->reporter->strict)
        note_directory_values(checker);
    if (directory->matrix != 0)
        check_matrix_pointer(checker);

    for (int k = 0; k < IGES_DIRECTORY_POINTER_COUNT; k++) {
        const iges_directory_pointer *field = &iges_directory_pointers[k];
        iges_de de = directory_pointer(directory, field);
        if (de == 0 || k == IGES_MATRIX_POINTER)
            continue;
        const iges_entity *target = model_entity(checker->model, de);
        if (target && is_allowed(&field->targets, target))
            continue;
        check_warn(checker, IGES_CODE("stray-pointer"),
                   "its %s field %s; expected %s, so it was dropped", field->name,
                   describe_target(checker->model, de).text, field->targets.description);
        if (checker_may_repair(checker))
            memset((char *)directory + field->offset, 0, sizeof(int32_t));
    }
}
