#include "record.h"

#include "fixture.h"

#include "common/load.h"
#include "common/platform.h"
#include "common/quantities.h"
#include "common/report.h"
#include "common/text.h"
#include "common/type_counts.h"

#include <igeskit/measure.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A fixture stays short enough to read: this many of each type, and of each attribute. */
enum { RECORDED_OF_A_KIND = 8, RECORDED_ORDER = 2 };

/* Off the middle, where symmetry would hide a fault, and off round fractions, where knots lie. */
static const iges_uv SAMPLE_FRACTIONS = {0.371, 0.613};

/* Integrals are promised to 1e-9, so a later version may differ by a little more. */
static const double MEASURE_TOLERANCE = 1e-8;

/* The way from the fixture to `file`; from the root if that is on another drive or a pipe. */
static void emit_file(emitter *to, const output *out, const char *file)
{
    char *target = path_resolve(file);
    char *fixture = file_find_output(out);
    buffer way = {0};
    size_t shared = 0;
    if (target && fixture) {
        for (size_t i = 0; target[i] && target[i] == fixture[i]; i++)
            shared = target[i] == '/' ? i + 1 : shared;
        for (const char *rest = fixture + shared; shared > 0 && (rest = strchr(rest, '/')); rest++)
            buffer_add_text(&way, "../");
    }
    buffer_add_text(&way, target ? target + shared : file);
    emit_text(to, "file", buffer_text(&way));
    buffer_free(&way);
    free(fixture);
    free(target);
}

static void emit_attributes(emitter *to, const iges_model *model, bool of_color)
{
    size_t recorded = 0;
    for (size_t i = 0; i < iges_model_count_entities(model) && recorded < RECORDED_OF_A_KIND; i++) {
        iges_entity_info info = entity_info(model, de_at(i));
        char key[IGES_NUMBER_SIZE], color[COLOR_TEXT_SIZE];
        const char *text = of_color ? text_of_color(info.color, color) : info.name;
        if (!text)
            continue;
        if (recorded++ == 0)
            emit_record(to, of_color ? "colors" : "names", EMIT_INLINE);
        snprintf(key, sizeof key, "%d", (int)info.de);
        emit_text(to, key, text);
    }
    if (recorded > 0)
        emit_end(to);
}

static void emit_contents(emitter *to, const iges_model *model, const type_counts *counted)
{
    size_t count = iges_model_count_entities(model);
    emit_integer(to, "entities", (int64_t)count);
    type_counts_emit(counted, to);
    emit_text(to, "unit", iges_model_get_global(model)->unit);
    emit_bool(to, "warns", iges_diagnostics_count(iges_model_get_diagnostics(model)) > 0);
    emit_list(to, "broken", EMIT_INLINE);
    for (size_t i = 0; i < count; i++) {
        if (entity_info(model, de_at(i)).broken)
            emit_integer(to, NULL, de_at(i));
    }
    emit_end(to);
    emit_attributes(to, model, false);
    emit_attributes(to, model, true);
}

static double value_in(iges_range range, double fraction)
{
    if (isfinite(range.max - range.min))
        return range.min + fraction * (range.max - range.min);
    if (isfinite(range.min))
        return range.min + fraction;
    return isfinite(range.max) ? range.max - fraction : fraction;
}

static void emit_sample(emitter *to, const iges_model *model, iges_de de, bool on_surface)
{
    const iges_surface *surface = NULL;
    const iges_curve *curve = NULL;
    if ((on_surface ? iges_model_get_surface(model, de, &surface, NULL)
                    : iges_model_get_curve(model, de, &curve, NULL)) != IGES_OK)
        return;
    iges_range u = surface ? iges_surface_get_u_range(surface) : iges_curve_get_range(curve);
    iges_uv at = {value_in(u, SAMPLE_FRACTIONS.u),
                  surface ? value_in(iges_surface_get_v_range(surface), SAMPLE_FRACTIONS.v) : NAN};
    quantity_list wanted = quantities_list(on_surface, RECORDED_ORDER, 0);
    results room = results_create(&wanted, 1);
    if (results_evaluate(&room, surface, curve, at, NULL)) {
        emit_record(to, NULL, EMIT_INLINE);
        emit_integer(to, "de", de);
        emit_real(to, on_surface ? "u" : "t", at.u);
        if (on_surface)
            emit_real(to, "v", at.v);
        for (size_t i = 0; i < wanted.count; i++)
            emit_reals(to, wanted.items[i].key, results_get(&room, &wanted.items[i]), 3);
        emit_end(to);
    }
    results_free(&room);
    free(wanted.items);
}

static void emit_samples(emitter *to, const iges_model *model, const type_counts *counted)
{
    size_t *seen = allocate(counted->type_count, sizeof *seen);
    emit_list(to, "samples", EMIT_BLOCK);
    for (size_t i = 0; i < iges_model_count_entities(model); i++) {
        iges_entity_info info = entity_info(model, de_at(i));
        bool on_surface = info.entity_class == IGES_CLASS_SURFACE;
        if (!on_surface && info.entity_class != IGES_CLASS_CURVE)
            continue;
        const type_count *type = type_counts_find(counted, info.type);
        size_t step = (type->count + RECORDED_OF_A_KIND - 1) / RECORDED_OF_A_KIND;
        if (seen[type - counted->types]++ % step == 0)
            emit_sample(to, model, info.de, on_surface);
    }
    emit_end(to);
    free(seen);
}

/* As warnings, since a fixture of a damaged file is a fair thing to record. */
static void report_losses(const char *file, const iges_diagnostics *diagnostics)
{
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++) {
        iges_diagnostic finding = *iges_diagnostics_get(diagnostics, i);
        if (finding.severity != IGES_SEVERITY_ERROR)
            continue;
        finding.severity = IGES_SEVERITY_WARNING;
        report(file, &finding);
    }
}

static void emit_measures(emitter *to, const char *file, const iges_model *model)
{
    iges_scene *scene = NULL;
    iges_survey *survey = NULL;
    iges_measures total = {.size = sizeof total};
    if (iges_scene_create(model, NULL, &scene, NULL) == IGES_OK &&
        iges_survey_create(scene, NULL, &survey, NULL) == IGES_OK &&
        iges_survey_get_total(survey, &total, NULL) == IGES_OK) {
        report_losses(file, iges_scene_get_diagnostics(scene));
        report_losses(file, iges_survey_get_diagnostics(survey));
        double box[BOX_NUMBERS];
        box_numbers(total.box, box);
        emit_list(to, "measures", EMIT_BLOCK);
        emit_record(to, NULL, EMIT_INLINE);
        emit_integer(to, "faces", (int64_t)total.face_count);
        emit_integer(to, "solids", (int64_t)total.solid_count);
        emit_real(to, "length", total.length);
        emit_real(to, "area", total.area);
        emit_real(to, "volume", total.volume);
        emit_reals(to, "box", box, BOX_NUMBERS);
        emit_real(to, "tolerance", MEASURE_TOLERANCE);
        emit_end(to);
        emit_end(to);
    }
    iges_survey_free(survey);
    iges_scene_free(scene);
}

void record_fixture(const common_options *options, const char *file)
{
    if (strcmp(file, "-") == 0)
        fail_usage("a fixture names its file, so --record cannot take standard input");
    options_protect_input(options, file);
    /* The contents are those of the file itself, and the measures those of the whole assembly. */
    common_options alone = *options;
    alone.no_external = true;
    iges_model *model = load_model(&alone, file);
    report_finish();
    if (!model)
        return;
    output out;
    output_open(&out, options->output);
    emitter to = {.out = &out.pending, .syntax = EMIT_YAML};
    type_counts counted = type_counts_create(model, NULL);
    buffer_printf(&out.pending, "# Recorded by igescheck %s, and not checked by other means.\n",
                  iges_version());
    emit_record(&to, NULL, EMIT_BLOCK);
    emit_integer(&to, "version", FIXTURE_VERSION);
    emit_file(&to, &out, file);
    if (options->encoding)
        emit_text(&to, "encoding", options->encoding);
    emit_contents(&to, model, &counted);
    emit_samples(&to, model, &counted);
    iges_error error;
    if (load_external(options, file, model, &error))
        emit_measures(&to, file, model);
    else
        report_error(file, NULL, &error);
    emit_end(&to);
    output_close(&out);
    free(counted.types);
    iges_model_free(model);
}
