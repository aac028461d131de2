/* igesq: what is in a file. */
#include "views.h"

#include "common/input.h"
#include "common/load.h"
#include "common/report.h"
#include "common/text.h"

#include <stdlib.h>

enum { OPTION_SUMMARY = OPTION_FIRST_ID, OPTION_PARAMS, OPTION_TREE, OPTION_CHECK };

typedef struct query {
    common_options options;
    int view; /* The option that chose it; 0 for the listing. */
    bool names_files;
    output out;
    emitter to;
    size_t shown_count;
} query;

static void take_option(void *user, int id, const char *value)
{
    (void)value;
    query *asked = user;
    if (id == 'H')
        asked->names_files = true;
    else if (asked->view == 0 || asked->view == id)
        asked->view = id;
    else
        fail_usage("give only one of --summary, --params, --tree and --check");
}

static const option_spec own_options[] = {
    {.help = "Instead of a row an entity"},
    {OPTION_SUMMARY, "summary", NULL, "the Global section and counts by type"},
    {OPTION_PARAMS, "params", NULL,
     "parameters by name, as the file has them; with --unit, a file in another unit is refused"},
    {OPTION_TREE, "tree", NULL, "what points to what, from the roots down"},
    {OPTION_CHECK, "check", NULL, "only diagnostics and a verdict; exit 1 on an error"},
    {.help = "Several files"},
    {'H', "with-filename", NULL, "lay out one file as if there were several"},
};

static const command_spec command = {
    .name = "igesq",
    .usage = "[OPTION]... FILE...",
    .purpose = "List what is in IGES files.",
    .examples = "  igesq part.igs\n"
                "  igesq part.igs --summary\n"
                "  igesq part.igs -t 128 --params -f json\n"
                "  igesq part.igs --name 'Blade*' --tree\n"
                "  igesq --check --strict *.igs\n",
    .options = own_options,
    .option_count = COUNT_OF(own_options),
    .takes = TAKES_SELECTION | TAKES_UNIT | TAKES_STRICT,
    .formats = FORMAT_BIT(FORMAT_TABLE) | FORMAT_BIT(FORMAT_CSV) | FORMAT_BIT(FORMAT_JSON) |
               FORMAT_BIT(FORMAT_YAML),
    .take = take_option,
};

static void open_page(const query *asked, const page *shown)
{
    buffer *out = &shown->out->pending;
    if (shown->to) {
        emit_record(shown->to, NULL, EMIT_BLOCK);
        emit_text(shown->to, "file", shown->file);
        emit_text(shown->to, "unit",
                  shown->model ? load_unit_name(&asked->options, shown->model) : NULL);
    } else if (shown->format == FORMAT_TABLE && shown->names_file && asked->view != OPTION_CHECK) {
        buffer_add_text(out, shown->is_first ? "" : "\n");
        text_add_plain(out, shown->file);
        buffer_add_text(out, ":\n");
    }
}

/* Among several files, or in a check, even one that cannot be read gets its say. */
static void show_refusal(const query *asked, const page *shown, const iges_error *error)
{
    report_error(shown->file, NULL, error);
    if (shown->to && (shown->names_file || asked->view == OPTION_CHECK)) {
        open_page(asked, shown);
        emit_list(shown->to, "diagnostics", EMIT_BLOCK);
        emit_diagnostic(shown->to, &(iges_diagnostic){.severity = IGES_SEVERITY_ERROR,
                                                      .line = error->line,
                                                      .code = iges_status_name(error->status),
                                                      .message = error->message});
        emit_end(shown->to);
        if (asked->view == OPTION_CHECK)
            emit_bool(shown->to, "ok", false);
        emit_end(shown->to);
    } else if (shown->format == FORMAT_TABLE && asked->view == OPTION_CHECK) {
        text_add_plain(&shown->out->pending, shown->file);
        buffer_add_text(&shown->out->pending, ": FAILED: it cannot be read\n");
    }
}

static void show_contents(int view, const page *shown)
{
    report_reading(shown->file, shown->model);
    report_finish();
    if (view == OPTION_SUMMARY)
        show_summary(shown);
    else if (view == OPTION_PARAMS)
        show_params(shown);
    else if (view == OPTION_TREE)
        show_tree(shown);
    else
        show_entities(shown);
    if (!shown->to)
        return;
    const iges_diagnostics *diagnostics = iges_model_get_diagnostics(shown->model);
    emit_list(shown->to, "diagnostics", EMIT_BLOCK);
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++) {
        emit_diagnostic(shown->to, iges_diagnostics_get(diagnostics, i));
        output_drain(shown->out);
    }
    emit_end(shown->to);
}

static void show_model(const query *asked, page shown)
{
    de_list entities =
        load_selection(&asked->options, shown.model, shown.file, IGES_SELECT_MATCHES);
    shown.entities = &entities;
    shown.has_selection =
        asked->options.selected.visible_only || options_name_entities(&asked->options);
    open_page(asked, &shown);
    if (asked->view == OPTION_CHECK)
        show_check(&shown);
    else
        show_contents(asked->view, &shown);
    if (shown.to)
        emit_end(shown.to);
    free(entities.items);
}

/*
 * Parameters cannot be converted: a curve in a surface's (u, v) has the same ones as a curve in
 * space, and raw ones have no known meaning. So --unit holds only where it changes nothing.
 */
static bool check_unit(const query *asked, const iges_model *model, iges_error *error)
{
    double factor = load_unit_scale(&asked->options, model);
    if (asked->view != OPTION_PARAMS || factor == 1)
        return true;
    char number[IGES_NUMBER_SIZE];
    iges_number_format(factor, number);
    return set_error(error, IGES_ERR_UNSUPPORTED, 0,
                     "--params cannot convert to %s; leave out --unit and multiply the lengths "
                     "that you need by %s, or take points from igeseval --unit",
                     asked->options.unit->name, number);
}

static void show_file(query *asked, const char *file)
{
    file_format format = asked->options.format;
    page shown = {.file = file,
                  .format = format,
                  .names_file = asked->names_files,
                  .is_first = asked->shown_count == 0,
                  .options = &asked->options,
                  .out = &asked->out,
                  .to = format == FORMAT_JSON || format == FORMAT_YAML ? &asked->to : NULL,
                  .rows = format != FORMAT_TABLE ? &asked->to : NULL};
    if (format == FORMAT_CSV)
        asked->to = (emitter){&asked->out.pending, EMIT_CSV, asked->names_files ? file : NULL};
    iges_options reading = load_options(&asked->options);
    iges_model *model = NULL;
    iges_error error;
    if (input_read_model(file, &reading, &model, &error) &&
        (asked->view != OPTION_CHECK || load_external(&asked->options, file, model, &error)) &&
        check_unit(asked, model, &error)) {
        shown.model = model;
        show_model(asked, shown);
        asked->shown_count++;
    } else {
        show_refusal(asked, &shown, &error);
    }
    report_finish();
    output_flush(&asked->out);
    iges_model_free(model);
}

int main(int argc, char **argv)
{
    query asked = {0};
    common_options *options = &asked.options;
    options_parse(&command, argc, argv, &asked, options);
    if (options->file_count == 0)
        fail_usage("no file was given");
    for (size_t i = 0; i < options->file_count; i++)
        options_protect_input(options, options->files[i]);
    if (options->format == FORMAT_NONE)
        options->format = FORMAT_TABLE;
    asked.names_files = asked.names_files || options->file_count > 1;
    emit_syntax json = asked.names_files || options->one_line ? EMIT_JSON_LINES : EMIT_JSON;
    asked.to = (emitter){.out = &asked.out.pending,
                         .syntax = options->format == FORMAT_YAML ? EMIT_YAML : json,
                         .has_documents = asked.names_files};

    output_open(&asked.out, options->output);
    for (size_t i = 0; i < options->file_count; i++)
        show_file(&asked, options->files[i]);
    if (asked.shown_count > 0)
        output_close(&asked.out);
    else
        output_discard(&asked.out);
    options_free(options);
    return program_status();
}
