/* igeswrite: makes an IGES 5.3 file from a model in YAML or JSON, or from another IGES file. */
#include "igeswrite/model.h"

#include "common/input.h"
#include "common/load.h"
#include "common/output.h"
#include "common/report.h"
#include "common/text.h"

#include <igeskit/brep.h>
#include <igeskit/nurbs.h>
#include <igeskit/write.h>
#include <stdlib.h>
#include <time.h>

enum { OPTION_STRICT = OPTION_FIRST_ID, OPTION_NURBS, OPTION_BREP, OPTION_TOLERANCE };

typedef struct write_request {
    common_options options;
    const char *file;
    bool strict, nurbs, brep;
    double tolerance; /* 0 for the default. */
    iges_global_def stamp;
} write_request;

static const option_spec own_options[] = {
    {.help = "Converting"},
    {OPTION_NURBS, "nurbs", NULL,
     "write every curve as a Type 126 and every surface as a Type 128"},
    {OPTION_BREP, "brep", NULL,
     "write the bodies as Type 186 solids and 514 shells; --body and --revolve imply it"},
    {OPTION_TOLERANCE, "tolerance", "D",
     "how far a shape may move where it cannot be converted exactly"},
    {.help = "Checking"},
    {OPTION_STRICT, "strict", NULL,
     "write nothing unless the result would pass igesq --check --strict without a finding"},
};

static void take_option(void *user, int id, const char *value)
{
    write_request *asked = user;
    asked->strict |= id == OPTION_STRICT;
    asked->nurbs |= id == OPTION_NURBS;
    asked->brep |= id == OPTION_BREP;
    if (id == OPTION_TOLERANCE)
        asked->tolerance = option_positive_real("--tolerance", value);
}

static const command_spec command = {
    .name = "igeswrite",
    .usage = "[OPTION]... FILE",
    .purpose = "Write IGES 5.3, or bodies as STEP. FILE is a model in YAML or JSON, in the shape "
               "that igesq --params "
               "prints, or an IGES file, whose spelling is repaired. With a selection, only those "
               "entities and all that they need are written, renumbered.",
    .examples = "  igeswrite model.yaml -o part.igs\n"
                "  igeswrite sloppy.igs -o clean.igs\n"
                "  igeswrite large.igs -d 73 -o face.igs\n"
                "  igeswrite faces.igs -o solid.step\n"
                "  igesq part.igs --params -f json | igeswrite - -o copy.igs\n",
    .options = own_options,
    .option_count = COUNT_OF(own_options),
    .takes = TAKES_SELECTION | TAKES_BODIES,
    .why_no_unit = "parameters are written as they are; igeseval and igesmesh convert",
    .formats = FORMAT_BIT(FORMAT_IGES) | FORMAT_BIT(FORMAT_STEP),
    .take = take_option,
};

static file_format format_of_name(const char *file)
{
    const char *extension = path_extension(file);
    return extension ? format_find(extension) : FORMAT_NONE;
}

/* A document has the key entities. */
static bool is_document(const char *text)
{
    if (text_is_iges(text))
        return false;
    for (const char *at = text; (at = strstr(at, "entities")); at++) {
        const char *after = at + strlen("entities");
        char first = text[strspn(text, " \t\r\n")];
        bool opens = at == text || strchr("\n\r{,\"'", at[-1]) || first == '{';
        if (opens && after[strspn(after, "\"' ")] == ':')
            return true;
    }
    return false;
}

static bool build_model(const char *file, buffer *bytes, const common_options *options,
                        iges_model **model, iges_error *error)
{
    document tree;
    if (!document_parse(&tree, bytes, error))
        return false;
    buffer_free(bytes);
    iges_options building = load_options(options);
    bool selects_by_de = options->selected.des != NULL;
    bool built =
        iges_model_create(&building, model, error) == IGES_OK &&
        model_take_document(&(model_source){file, *model, error, selects_by_de}, &tree.root);
    document_free(&tree);
    return built;
}

static bool read_either(const common_options *options, const char *file, iges_model **model,
                        iges_error *error)
{
    file_format format = format_of_name(file);
    iges_options reading = load_options(options);
    if (format == FORMAT_IGES)
        return input_read_model(file, &reading, model, error);
    buffer bytes = {0};
    bool loaded = input_read_bytes(file, &bytes, error);
    input_decode_text(&bytes);
    if (loaded &&
        (format == FORMAT_YAML || format == FORMAT_JSON || is_document(buffer_text(&bytes))))
        loaded = build_model(file, &bytes, options, model, error);
    else if (loaded)
        loaded =
            iges_model_read_memory(bytes.data, bytes.length, &reading, model, error) == IGES_OK;
    buffer_free(&bytes);
    return loaded;
}

enum { DATE_SIZE = sizeof "YYYYMMDD.HHNNSS" };

/* The date that reproducible builds ask for; NULL if they do not. */
static const char *source_date(char date[DATE_SIZE])
{
    const int64_t end_of_year_9999 = INT64_C(253402300799);
    const char *text = getenv("SOURCE_DATE_EPOCH");
    if (!text || !text[0])
        return NULL;
    time_t seconds = (time_t)option_integer("SOURCE_DATE_EPOCH", text, 0, end_of_year_9999);
    strftime(date, DATE_SIZE, "%Y%m%d.%H%M%S", gmtime(&seconds));
    return date;
}

static void warn_of_raw(const char *file, const iges_model *model, const de_list *chosen)
{
    for (size_t i = 0; i < chosen->count && chosen->count < iges_model_count_entities(model); i++) {
        iges_value *params = NULL;
        iges_params_create(model, chosen->items[i], &params, NULL);
        const iges_value *raw = iges_value_find(params, "raw");
        if (raw && raw->count > 0)
            report_entity(file, model, chosen->items[i], IGES_SEVERITY_WARNING,
                          IGES_CODE("raw-selected"),
                          "its parameters are raw, so pointers among them may not be renumbered");
        iges_params_free(params);
    }
}

/* Reads back what would be written. */
static bool conforms(const char *file, const iges_model *model, const iges_write_options *wanted,
                     const common_options *options)
{
    iges_options reading = load_options(options);
    reading.strict = true;
    iges_bytes *bytes = NULL;
    iges_model *written = NULL;
    iges_error error;
    if (iges_model_write_memory(model, wanted, &bytes, &error) != IGES_OK ||
        iges_model_read_memory(bytes->data, bytes->length, &reading, &written, &error) != IGES_OK)
        report_error(file, NULL, &error);
    const iges_diagnostics *findings = iges_model_get_diagnostics(written);
    for (size_t i = 0; i < iges_diagnostics_count(findings); i++) {
        iges_diagnostic finding = *iges_diagnostics_get(findings, i);
        finding.severity = IGES_SEVERITY_ERROR;
        report("(output)", &finding);
    }
    iges_model_free(written);
    iges_bytes_free(bytes);
    return program_status() == STATUS_DONE;
}

static bool selects(const common_options *options)
{
    return options_name_entities(options) || options->selected.visible_only;
}

static void write_iges(const write_request *asked, const iges_model *model, const de_list *chosen)
{
    iges_write_options wanted = {sizeof wanted, chosen->items, chosen->count};
    if (asked->strict && !conforms(asked->file, model, &wanted, &asked->options))
        return;
    output out;
    iges_error error;
    output_open(&out, asked->options.output);
    bool written = iges_model_write_stream(model, output_write, &out, &wanted, &error) == IGES_OK;
    (written ? output_close : output_discard)(&out);
    if (!written)
        report_error(asked->file, model, &error);
}

/* Of the chosen entities; of all if there are none. */
static void write_model(const write_request *asked, const iges_model *model, const de_list *chosen)
{
    if (!asked->nurbs) {
        write_iges(asked, model, chosen);
        return;
    }
    iges_nurbs_options wanted = {.size = sizeof wanted, .tolerance = asked->tolerance};
    iges_model *converted = NULL;
    iges_error error;
    if (iges_model_to_nurbs(model, chosen->items, chosen->count, &wanted, &converted, &error) ==
            IGES_OK &&
        iges_model_set_global(converted, &asked->stamp, &error) == IGES_OK) {
        report_all(asked->file, iges_model_get_diagnostics(converted));
        write_iges(asked, converted, &(de_list){0});
    } else {
        report_error(asked->file, model, &error);
    }
    iges_model_free(converted);
}

static void write_entities(const write_request *asked, const iges_model *model)
{
    const common_options *options = &asked->options;
    de_list chosen = selects(options)
                         ? load_selection(options, model, asked->file, IGES_SELECT_MATCHES)
                         : (de_list){0};
    warn_of_raw(asked->file, model, &chosen);
    if (!selects(options) || chosen.count > 0)
        write_model(asked, model, &chosen);
    else if (program_status() == STATUS_DONE)
        report_entity(asked->file, model, 0, IGES_SEVERITY_ERROR, IGES_CODE("nothing-selected"),
                      "no entity matches the selection");
    free(chosen.items);
}

static void report_finding(void *asked, const iges_diagnostic *finding)
{
    report(((const write_request *)asked)->file, finding);
}

static void write_bodies(write_request *asked, const iges_model *model, const iges_scene *scene)
{
    iges_brep_options wanted = {.size = sizeof wanted,
                                .tolerance = asked->tolerance,
                                .warn = report_finding,
                                .warn_user = asked};
    iges_model *solids = NULL;
    iges_error error;
    bool done;
    if (asked->options.format == FORMAT_STEP) {
        output out;
        output_open(&out, asked->options.output);
        done = iges_scene_write_step(scene, output_write, &out, &wanted, &error) == IGES_OK;
        (done ? output_close : output_discard)(&out);
    } else {
        done = iges_scene_to_brep_model(scene, &wanted, &solids, &error) == IGES_OK &&
               iges_model_set_global(solids, &asked->stamp, &error) == IGES_OK;
        if (done)
            write_model(asked, solids, &(de_list){0});
    }
    if (!done)
        report_error(asked->file, model, &error);
    iges_model_free(solids);
}

static bool converts(const write_request *asked)
{
    return asked->nurbs || asked->brep;
}

static void check_request(write_request *asked)
{
    bool is_step = asked->options.format == FORMAT_STEP;
    asked->brep |= is_step || options_need_bodies(&asked->options);
    if (is_step && (asked->nurbs || asked->strict))
        fail_usage("--%s is for IGES, and does not go with STEP",
                   asked->nurbs ? "nurbs" : "strict");
    if (asked->tolerance > 0 && !converts(asked))
        fail_usage("--tolerance needs --nurbs, --brep or STEP");
    if (asked->options.sew_tolerance > 0 && !asked->brep)
        fail_usage("--sew-tolerance needs --brep or STEP");
    /* Repairing in place loses nothing. */
    if (selects(&asked->options) || converts(asked))
        options_protect_input(&asked->options, asked->file);
}

int main(int argc, char **argv)
{
    write_request asked = {0};
    const common_options *options = &asked.options;
    options_parse(&command, argc, argv, &asked, &asked.options);
    asked.file = options_single_file(options);
    check_request(&asked);
    char date[DATE_SIZE];
    asked.stamp = (iges_global_def){.size = sizeof asked.stamp, .written = source_date(date)};

    iges_model *model = NULL;
    iges_error error;
    if (read_either(options, asked.file, &model, &error) &&
        (!converts(&asked) || load_external(options, asked.file, model, &error)) &&
        iges_model_set_global(model, &asked.stamp, &error) == IGES_OK) {
        report_reading(asked.file, model);
        iges_scene *scene = asked.brep ? load_scene(options, model, asked.file) : NULL;
        if (scene)
            write_bodies(&asked, model, scene);
        else if (!asked.brep)
            write_entities(&asked, model);
        load_free_scene(scene);
    } else {
        report_error(asked.file, NULL, &error);
    }
    report_finish();
    iges_model_free(model);
    options_free(&asked.options);
    return program_status();
}
