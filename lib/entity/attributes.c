/* Names, colours and placements, which other entities hold for the one that has them. */
#include "entity/editor.h"
#include "format/text.h"

enum { MATRIX_TYPE = 124, COLOR_TYPE = 314, PROPERTY_TYPE = 406, NAME_FORM = 15 };

static const iges_edit_rules COSMETIC = {.verbatim = true, .cosmetic = true};

static iges_status stage_transform(iges_edit *edit, iges_de de, const iges_transform *transform,
                                   iges_error *error)
{
    iges_directory directory = model_entity(edit->model, de)->directory;
    if (transform) {
        for (size_t row = 0; row < IGES_COUNT(transform->m); row++)
            iges_draft_put_reals(&edit->draft, transform->m[row], IGES_COUNT(transform->m[row]));
        IGES_TRY(iges_edit_put_helper(edit, de, blank_entity(MATRIX_TYPE, 0), (iges_edit_rules){0},
                                      &directory.matrix, error));
    } else {
        directory.matrix = 0;
    }
    return iges_edit_set_directory(edit, de, directory, error);
}

iges_status iges_model_set_transform(iges_model *model, iges_de de, const iges_transform *transform,
                                     iges_error *error)
{
    iges_edit edit;
    IGES_TRY(iges_edit_require(model, de, error));
    IGES_TRY(iges_edit_begin(&edit, model, error));
    return iges_edit_finish(&edit, stage_transform(&edit, de, transform, error), error);
}

static bool is_name(const iges_entity *property)
{
    return property && property->type == PROPERTY_TYPE && property->form == NAME_FORM;
}

/* The entity's name property, if it is in good order; else 0. */
static iges_de find_name(const iges_model *model, const iges_entity *entity)
{
    iges_group properties = iges_entity_extras(entity).groups[IGES_PROPERTIES];
    for (size_t i = properties.start; i < properties.start + properties.count; i++) {
        const iges_entity *property = entity_child(model, entity, i);
        if (is_name(property) && property->layout == IGES_LAYOUT_FITS)
            return entity_de(model, property);
    }
    return 0;
}

/* Drafts the entity's parameters with `name`, which may be 0, as its only name property. */
static void draft_named(iges_edit *edit, const iges_entity *entity, iges_de name)
{
    iges_draft *draft = &edit->draft;
    iges_extras extras = iges_entity_extras(entity);
    iges_group links = extras.groups[IGES_ASSOCIATIVITIES], old = extras.groups[IGES_PROPERTIES];
    size_t count = name != 0;
    for (size_t i = old.start; i < old.start + old.count; i++)
        count += !is_name(entity_child(edit->model, entity, i));

    iges_draft_put_params(draft, entity, 0, entity->own_count);
    draft_put(draft, (double)links.count, IGES_SPELT_INTEGER);
    iges_draft_put_params(draft, entity, links.start, links.count);
    draft_put(draft, (double)count, IGES_SPELT_INTEGER);
    for (size_t i = old.start; i < old.start + old.count; i++)
        if (!is_name(entity_child(edit->model, entity, i)))
            iges_draft_put_params(draft, entity, i, 1);
    if (name != 0)
        draft_put(draft, name, IGES_SPELT_INTEGER);
    iges_draft_put_params(draft, entity, extras.end, entity->param_count - extras.end);
}

static iges_status stage_name(iges_edit *edit, iges_de de, const char *name, iges_error *error)
{
    iges_model *model = edit->model;
    iges_de property = 0;
    if (name[0]) {
        const char *copy = iges_text_copy(&model->arena, name, strlen(name), 0);
        if (!copy)
            return iges_no_memory(model->context, error);
        draft_put(&edit->draft, 1, IGES_SPELT_INTEGER);
        draft_put(&edit->draft, text_box(copy), IGES_SPELT_STRING);
        iges_entity helper = blank_entity(PROPERTY_TYPE, NAME_FORM);
        helper.directory.subordinate = IGES_PHYSICALLY_DEPENDENT;
        property = find_name(model, model_entity(model, de));
        IGES_TRY(iges_edit_put_helper(edit, de, helper, COSMETIC, &property, error));
    }
    if (property == de)
        return IGES_OK;
    draft_named(edit, model_entity(model, de), property);
    return iges_edit_replace(edit, de, *model_entity(model, de), COSMETIC, error);
}

iges_status iges_model_set_name(iges_model *model, iges_de de, const char *name, iges_error *error)
{
    IGES_TRY(iges_edit_require(model, de, error));
    const iges_entity *entity = model_entity(model, de);
    iges_place place = entity_place(model, entity);
    if (entity->layout < IGES_LAYOUT_FITS || entity->type == IGES_MACRO_TYPE)
        return iges_fail_at(error, IGES_ERR_UNSUPPORTED, place,
                            "its parameters are raw, so there is no known place for a name");
    for (const char *at = name; at && *at; at++)
        if ((unsigned char)*at < ' ')
            return iges_fail_at(error, IGES_ERR_INVALID, place,
                                "the name \"%s\" holds a control character, which IGES forbids",
                                IGES_EXCERPT(name, strlen(name)));
    iges_edit edit;
    IGES_TRY(iges_edit_begin(&edit, model, error));
    return iges_edit_finish(&edit, stage_name(&edit, de, name ? name : "", error), error);
}

static bool is_same_color(iges_color a, iges_color b)
{
    return a.set == b.set && a.r == b.r && a.g == b.g && a.b == b.b;
}

/* A value for the colour field that gives this colour, or 0. */
static int32_t find_color(const iges_model *model, iges_color color)
{
    const int last_numbered = 8;
    iges_entity probe = {0};
    for (probe.directory.color = 1; probe.directory.color <= last_numbered; probe.directory.color++)
        if (is_same_color(iges_entity_color(model, &probe), color))
            return probe.directory.color;
    const iges_editor *editor = model->editor;
    for (size_t i = 0; i < editor->color_count && i < IGES_RECENT_COLORS; i++) {
        const iges_entity *made = model_entity(model, editor->colors[i]);
        if (made && made->type == COLOR_TYPE && !made->broken && made->params[0] == 100 * color.r &&
            made->params[1] == 100 * color.g && made->params[2] == 100 * color.b)
            return -editor->colors[i];
    }
    return 0;
}

static iges_status stage_color(iges_edit *edit, iges_de de, iges_color color, iges_error *error)
{
    iges_editor *editor = edit->model->editor;
    iges_entity entity = *model_entity(edit->model, de);
    entity.directory.color = color.set ? find_color(edit->model, color) : 0;
    if (color.set && entity.directory.color == 0) {
        iges_de made;
        iges_draft_put_reals(&edit->draft, (double[]){100 * color.r, 100 * color.g, 100 * color.b},
                             3);
        IGES_TRY(
            iges_edit_add(edit, blank_entity(COLOR_TYPE, 0), (iges_edit_rules){0}, &made, error));
        editor->colors[editor->color_count++ % IGES_RECENT_COLORS] = made;
        entity.directory.color = -made;
    }
    iges_draft_put_params(&edit->draft, &entity, 0, entity.param_count);
    return iges_edit_replace(edit, de, entity, COSMETIC, error);
}

static bool is_fraction(double value)
{
    return value >= 0 && value <= 1;
}

iges_status iges_model_set_color(iges_model *model, iges_de de, iges_color color, iges_error *error)
{
    IGES_TRY(iges_edit_require(model, de, error));
    if (color.set && !(is_fraction(color.r) && is_fraction(color.g) && is_fraction(color.b)))
        return iges_fail(error, IGES_ERR_INVALID,
                         "red, green and blue are %s, %s and %s, expected each from 0 to 1",
                         IGES_NUM(color.r), IGES_NUM(color.g), IGES_NUM(color.b));
    iges_edit edit;
    IGES_TRY(iges_edit_begin(&edit, model, error));
    return iges_edit_finish(&edit, stage_color(&edit, de, color, error), error);
}
