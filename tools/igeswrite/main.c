/* igeswrite: makes an IGES 5.3 file from a model in YAML or JSON, or from another IGES file. */
#include "igeswrite/model.h"

#include "common/input.h"
#include "common/load.h"
#include "common/output.h"
#include "common/report.h"
#include "common/text.h"

#include <igeskit/write.h>
#include <stdlib.h>
#include <time.h>

enum { OPTION_STRICT = OPTION_FIRST_ID };

static const option_spec own_options[] = {
    {.help = "Checking"},
    {OPTION_STRICT, "strict", NULL,
     "write nothing unless the result would pass igesq --check --strict without a finding"},
};

static void take_option(void *user, int id, const char *value)
{
    (void)id;
    (void)value;
    *(bool *)user = true;
}

static const command_spec command = {
    .name = "igeswrite",
    .usage = "[OPTION]... FILE",
    .purpose = "Write IGES 5.3. FILE is a model in YAML or JSON, in the shape that igesq --params "
               "prints, or an IGES file, whose spelling is repaired. With a selection, only those "
               "entities and all that they need are written, renumbered.",
    .examples = "  igeswrite model.yaml -o part.igs\n"
                "  igeswrite sloppy.igs -o clean.igs\n"
                "  igeswrite large.igs -d 73 -o face.igs\n"
                "  igesq part.igs --params -f json | igeswrite - -o copy.igs\n",
    .options = own_options,
    .option_count = COUNT_OF(own_options),
    .takes = TAKES_SELECTION,
    .why_no_unit = "parameters are written as they are; igeseval and igesmesh convert",
    .formats = FORMAT_BIT(FORMAT_IGES),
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

/* NULL if it cannot be read. */
static iges_model *load_either(const common_options *options, const char *file)
{
    file_format format = format_of_name(file);
    if (format == FORMAT_IGES)
        return load_model(options, file);
    iges_options reading = load_options(options);
    iges_model *model = NULL;
    iges_error error;
    buffer bytes = {0};
    bool loaded = input_read_bytes(file, &bytes, &error);
    input_decode_text(&bytes);
    if (loaded &&
        (format == FORMAT_YAML || format == FORMAT_JSON || is_document(buffer_text(&bytes))))
        loaded = build_model(file, &bytes, options, &model, &error);
    else if (loaded)
        loaded =
            iges_model_read_memory(bytes.data, bytes.length, &reading, &model, &error) == IGES_OK;
    buffer_free(&bytes);
    if (loaded) {
        report_reading(file, model);
        return model;
    }
    report_error(file, NULL, &error);
    iges_model_free(model);
    return NULL;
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
    struct tm parts;
    strftime(date, DATE_SIZE, "%Y%m%d.%H%M%S", gmtime_r(&seconds, &parts));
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

static void write_model(const char *file, const iges_model *model, const common_options *options,
                        bool strict)
{
    de_list chosen =
        selects(options) ? load_selection(options, model, file, IGES_SELECT_MATCHES) : (de_list){0};
    iges_write_options wanted = {sizeof wanted, chosen.items, chosen.count};
    warn_of_raw(file, model, &chosen);
    if (selects(options) && chosen.count == 0) {
        if (program_status() == STATUS_DONE)
            report_entity(file, model, 0, IGES_SEVERITY_ERROR, IGES_CODE("nothing-selected"),
                          "no entity matches the selection");
    } else if (!strict || conforms(file, model, &wanted, options)) {
        output out;
        iges_error error;
        output_open(&out, options->output);
        if (iges_model_write_stream(model, output_write, &out, &wanted, &error) == IGES_OK) {
            output_close(&out);
        } else {
            output_discard(&out);
            report_error(file, model, &error);
        }
    }
    free(chosen.items);
}

int main(int argc, char **argv)
{
    common_options options;
    bool strict = false;
    options_parse(&command, argc, argv, &strict, &options);
    const char *file = options_single_file(&options);
    /* Repairing in place loses nothing. */
    if (selects(&options))
        options_protect_input(&options, file);
    char date[DATE_SIZE];
    iges_global_def stamp = {.size = sizeof stamp, .written = source_date(date)};

    iges_model *model = load_either(&options, file);
    iges_error error;
    if (model && iges_model_set_global(model, &stamp, &error) != IGES_OK)
        report_error(file, model, &error);
    else if (model)
        write_model(file, model, &options, strict);
    report_finish();
    iges_model_free(model);
    options_free(&options);
    return program_status();
}
