/* --check: the diagnostics and a verdict. */
#include "views.h"

#include "common/report.h"
#include "common/text.h"

#include <stdlib.h>

void emit_diagnostic(emitter *to, const iges_diagnostic *finding)
{
    emit_record(to, NULL, EMIT_INLINE);
    emit_text(to, "severity", severity_name(finding->severity));
    emit_text(to, "code", finding->code);
    if (finding->de != 0)
        emit_integer(to, "de", finding->de);
    else
        emit_null(to, "de");
    if (finding->line != 0)
        emit_integer(to, "line", finding->line);
    else
        emit_null(to, "line");
    emit_text(to, "message", finding->message);
    emit_end(to);
}

static void add_csv_row(const page *sheet, const iges_diagnostic *finding)
{
    buffer *out = &sheet->out->pending;
    start_csv_row(sheet, out);
    buffer_printf(out, "%s,%s,", severity_name(finding->severity), finding->code);
    if (finding->de != 0)
        buffer_add_integer(out, finding->de);
    buffer_add_char(out, ',');
    if (finding->line != 0)
        buffer_add_integer(out, finding->line);
    buffer_add_char(out, ',');
    text_add_csv(out, finding->message);
    buffer_add_char(out, '\n');
}

typedef struct verdict {
    size_t entities, broken, errors, warnings;
} verdict;

static void add_count(buffer *out, size_t count, const char *one, const char *several)
{
    buffer_printf(out, "%zu %s", count, count == 1 ? one : several);
}

static void show_verdict(const page *sheet, const verdict *found)
{
    buffer *out = &sheet->out->pending;
    bool ok = found->errors == 0 && found->broken == 0 && !(sheet->strict && found->warnings > 0);
    if (!ok)
        program_mark_failed();
    if (sheet->to) {
        emit_bool(sheet->to, "ok", ok);
        emit_integer(sheet->to, "entity_count", (int64_t)found->entities);
        emit_integer(sheet->to, "broken_count", (int64_t)found->broken);
    } else if (sheet->format == FORMAT_TABLE) {
        text_add_plain(out, sheet->file);
        buffer_add_text(out, ok ? ": ok: " : ": FAILED: ");
        add_count(out, found->entities, "entity, ", "entities, ");
        if (found->broken > 0)
            buffer_printf(out, "%zu broken, ", found->broken);
        if (found->errors > 0)
            add_count(out, found->errors, "error, ", "errors, ");
        add_count(out, found->warnings, "warning\n", "warnings\n");
    }
}

void show_check(const page *sheet)
{
    const iges_diagnostics *diagnostics = iges_model_get_diagnostics(sheet->model);
    size_t entity_count = iges_model_count_entities(sheet->model);
    /* With a selection, only those entities count, with what they are made of. */
    bool *involved = sheet->has_selection ? find_involved(sheet->model, sheet->entities) : NULL;
    verdict found = {.entities = sheet->entities->count};
    if (sheet->has_selection && found.entities == 0) {
        report_entity(sheet->file, sheet->model, 0, IGES_SEVERITY_ERROR,
                      IGES_CODE("nothing-selected"), "no entity matches the selection");
        found.errors++;
    }
    add_csv_header(sheet, "severity,code,de,line,message");
    if (sheet->to)
        emit_list(sheet->to, "diagnostics", EMIT_BLOCK);
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++) {
        const iges_diagnostic *finding = iges_diagnostics_get(diagnostics, i);
        size_t index = de_index(finding->de);
        if (involved && finding->de > 0 && index < entity_count && !involved[index])
            continue;
        found.errors += finding->severity == IGES_SEVERITY_ERROR;
        found.warnings += finding->severity != IGES_SEVERITY_ERROR;
        report(sheet->file, finding);
        if (sheet->to)
            emit_diagnostic(sheet->to, finding);
        else if (sheet->format == FORMAT_CSV)
            add_csv_row(sheet, finding);
        output_drain(sheet->out);
    }
    if (sheet->to)
        emit_end(sheet->to);
    /* Nothing is broken without an error, so a sound file needs no further pass. */
    for (size_t i = 0; (involved || found.errors > 0) && i < found.entities; i++)
        found.broken += entity_info(sheet->model, sheet->entities->items[i]).broken;
    report_finish();
    show_verdict(sheet, &found);
    free(involved);
}
