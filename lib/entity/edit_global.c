/* A new model, and changes to what a model says of itself. */
#include "entity/table.h"
#include "format/global.h"
#include "format/text.h"
#include "format/write.h"
#include <igeskit/edit.h>

#include <math.h>

static void set_unit(iges_global *global, const iges_unit *unit)
{
    global->unit = unit->symbol;
    global->unit_flag = unit->flag;
    global->unit_name = unit->standard_name;
    global->mm_per_unit = unit->mm;
}

iges_status iges_model_create(const iges_options *options, iges_model **model, iges_error *error)
{
    if (!model)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the place for the model is NULL");
    IGES_TRY(iges_model_create_empty(options, model, error));
    iges_global *global = &(*model)->global;
    set_unit(global, iges_unit_by_flag(IGES_UNIT_FLAG_MM));
    global->max_line_width = 1;
    iges_global_conform(global);
    /* Left empty, these follow the product when the model is written. */
    global->file_name = global->receiver_product = "";
    return IGES_OK;
}

static iges_status set_texts(iges_model *model, const iges_global_def *def, iges_global *global,
                             iges_error *error)
{
    enum { LINES, LINE, DATE };
    const struct {
        const char *name, *text;
        const char **place;
        int shape;
    } texts[] = {
        {"start", def->start, &global->start, LINES},
        {"product", def->product, &global->product, LINE},
        {"file_name", def->file_name, &global->file_name, LINE},
        {"system", def->system, &global->system, LINE},
        {"exporter", def->exporter, &global->exporter, LINE},
        {"receiver_product", def->receiver_product, &global->receiver_product, LINE},
        {"author", def->author, &global->author, LINE},
        {"organization", def->organization, &global->organization, LINE},
        {"protocol", def->protocol, &global->protocol, LINE},
        {"written", def->written, &global->written, DATE},
        {"modified", def->modified, &global->modified, DATE},
    };
    for (size_t i = 0; i < IGES_COUNT(texts); i++) {
        const char *text = texts[i].text;
        if (!text)
            continue;
        bool is_date = texts[i].shape == DATE;
        if (is_date ? text[0] && !iges_is_date(text)
                    : texts[i].shape == LINE && strpbrk(text, "\n\r"))
            return iges_fail(error, IGES_ERR_INVALID, "%s is \"%s\", expected %s", texts[i].name,
                             IGES_EXCERPT(text, strlen(text)),
                             is_date ? "a date as YYYYMMDD.HHNNSS" : "one line");
        *texts[i].place = iges_text_copy(&model->arena, text, strlen(text), 0);
        if (!*texts[i].place)
            return iges_no_memory(model->context, error);
    }
    return IGES_OK;
}

static iges_status set_numbers(const iges_global_def *def, iges_global *global, iges_error *error)
{
    const struct {
        const char *name;
        double value;
        double *place;
    } reals[] = {
        {"scale", def->scale, &global->scale},
        {"resolution", def->resolution, &global->resolution},
        {"max_coordinate", def->max_coordinate, &global->max_coordinate},
        {"max_line_width", def->max_line_width, &global->max_line_width},
    };
    for (size_t i = 0; i < IGES_COUNT(reals); i++) {
        if (reals[i].value == 0)
            continue;
        if (reals[i].value < 0 || !isnormal(reals[i].value))
            return iges_fail(error, IGES_ERR_INVALID, "%s is %s, expected a finite number above 0",
                             reals[i].name, IGES_NUM(reals[i].value));
        *reals[i].place = reals[i].value;
    }
    if (def->line_weight_steps < 0)
        return iges_fail(error, IGES_ERR_INVALID, "line_weight_steps is %d, expected more than 0",
                         def->line_weight_steps);
    if (def->drafting_standard < 0 || def->drafting_standard > IGES_LAST_DRAFTING_STANDARD)
        return iges_fail(error, IGES_ERR_INVALID, "drafting_standard is %d, expected 0 to %d",
                         def->drafting_standard, IGES_LAST_DRAFTING_STANDARD);
    if (def->line_weight_steps)
        global->line_weight_steps = def->line_weight_steps;
    if (def->drafting_standard)
        global->drafting_standard = def->drafting_standard;
    return IGES_OK;
}

iges_status iges_model_set_global(iges_model *model, const iges_global_def *def, iges_error *error)
{
    if (!model || !def)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model or the definition is NULL");
    iges_global_def given;
    iges_sized_read(&given, sizeof given, def);
    iges_global global = model->global;
    const iges_unit *unit = given.unit ? iges_unit_by_name(given.unit) : NULL;
    if (unit)
        set_unit(&global, unit);
    else if (given.unit)
        return iges_fail(error, IGES_ERR_INVALID,
                         "unit is \"%s\", expected mm, cm, m, km, um, in, ft, mi, mil, uin or "
                         "another symbol of a length",
                         IGES_EXCERPT(given.unit, strlen(given.unit)));
    IGES_TRY(set_numbers(&given, &global, error));
    IGES_TRY(set_texts(model, &given, &global, error));
    model->global = global;
    if (given.resolution != 0)
        iges_model_drop_cache(model);
    return IGES_OK;
}
