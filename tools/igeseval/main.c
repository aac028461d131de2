/* igeseval: points, derivatives and answers. */
#include "session.h"

#include "common/input.h"
#include "common/load.h"
#include "common/report.h"

#include <stdlib.h>

static bool read_input(session *run)
{
    const char *path = run->asked->table_file;
    buffer bytes = {0};
    iges_error error;
    run->input = (input_table){run->asked->table_spec, run->asked->columns};
    bool read = input_read_bytes(path, &bytes, &error) && table_parse(&run->input, &bytes, &error);
    buffer_free(&bytes);
    if (!read) {
        double numbers[TABLE_MAX_WIDTH];
        if (error.status == IGES_ERR_IO && option_reals(path, ',', numbers, COUNT_OF(numbers)) > 1)
            set_error(&error, IGES_ERR_IO, 0,
                      "expected the name of a table, not its numbers; give - and send them to "
                      "standard input");
        report_error(path, NULL, &error);
        return false;
    }
    for (size_t i = 0; i < run->input.warning_count; i++)
        warn_at(path, run->input.warnings[i].line, IGES_CODE("table-guess"), "%s",
                run->input.warnings[i].message);
    const length_unit *unit = run->input.unit;
    bool holds_lengths = run->asked->task != TASK_AT_FILE;
    if (unit && holds_lengths && strcmp(unit->name, run->rows.unit) != 0)
        warn_at(path, 0, IGES_CODE("table-guess"),
                "the header says %s, but the numbers are taken as %s; add --unit %s", unit->name,
                run->rows.unit, unit->name);
    return true;
}

static void open_results(session *run)
{
    const common_options *options = &run->asked->options;
    output_open(&run->out, options->output);
    file_format format = options->format;
    if (format == FORMAT_NONE)
        format = run->out.terminal ? FORMAT_TABLE : FORMAT_CSV;
    if (format == FORMAT_NPY || format == FORMAT_PLY)
        output_refuse_terminal(&run->out, format_name(format));
    emit_syntax json = options->one_line ? EMIT_JSON_LINES : EMIT_JSON;
    run->to = (emitter){&run->out.pending, format == FORMAT_YAML ? EMIT_YAML : json};
    run->rows =
        (table_writer){.out = &run->out,
                       .to = format == FORMAT_JSON || format == FORMAT_YAML ? &run->to : NULL,
                       .format = format};
    if (run->rows.to)
        report_keep();
}

static void run_task(session *run)
{
    static void (*const tasks[])(session *) = {
        [TASK_MEASURE] = run_measures,      [TASK_BODIES] = run_measures,
        [TASK_RECOGNIZE] = run_recognition, [TASK_RAYS] = run_rays,
        [TASK_CLOSEST] = run_closest,       [TASK_SECTION] = run_sections};
    (run->asked->task < TASK_MEASURE ? run_samples : tasks[run->asked->task])(run);
    if (run->to.depth > 0) {
        report_emit_kept(&run->to, run->asked->file);
        emit_end(&run->to);
    }
}

int main(int argc, char **argv)
{
    request asked;
    request_parse(&asked, argc, argv);
    session run = {.asked = &asked};
    open_results(&run);
    iges_model *model = load_model(&asked.options, asked.file);
    if (model) {
        run.model = model;
        run.rows.unit = load_unit_name(&asked.options, model);
        if (!asked.table_file || read_input(&run))
            run_task(&run);
    }
    report_finish();
    if (run.has_results || program_status() == STATUS_DONE)
        output_close(&run.out);
    else
        output_discard(&run.out);
    table_free(&run.input);
    free(run.selected.items);
    free(run.sides);
    load_free_scene(run.scene);
    iges_model_free(model);
    request_free(&asked);
    return program_status();
}
