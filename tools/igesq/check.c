/* --check: the diagnostics and a verdict. */
#include "views.h"

#include "common/load.h"
#include "common/report.h"
#include "common/text.h"

#include <stdlib.h>

typedef struct check_counts {
    size_t entities, broken, errors, warnings;
} check_counts;

static void add_count(buffer *out, size_t count, const char *one, const char *several)
{
    buffer_printf(out, "%zu %s", count, count == 1 ? one : several);
}

static void show_verdict(const page *shown, const check_counts *found)
{
    buffer *out = &shown->out->pending;
    bool ok = found->errors == 0 && found->broken == 0 &&
              !(shown->options->strict && found->warnings > 0);
    if (!ok)
        program_mark_failed();
    if (shown->to) {
        emit_bool(shown->to, "ok", ok);
        emit_integer(shown->to, "entity_count", (int64_t)found->entities);
        emit_integer(shown->to, "broken_count", (int64_t)found->broken);
    } else if (shown->format == FORMAT_TABLE) {
        text_add_plain(out, shown->file);
        buffer_add_text(out, ok ? ": ok: " : ": FAILED: ");
        add_count(out, found->entities, "entity, ", "entities, ");
        if (found->broken > 0)
            buffer_printf(out, "%zu broken, ", found->broken);
        if (found->errors > 0)
            add_count(out, found->errors, "error, ", "errors, ");
        add_count(out, found->warnings, "warning\n", "warnings\n");
    }
}

void show_check(const page *shown)
{
    const iges_diagnostics *diagnostics = iges_model_get_diagnostics(shown->model);
    size_t entity_count = iges_model_count_entities(shown->model);
    /* With a selection, only those entities count, with what they are made of. */
    bool *involved = shown->has_selection ? load_involved(shown->options, shown->model) : NULL;
    check_counts found = {.entities = shown->entities->count};
    if (shown->has_selection && found.entities == 0) {
        report_entity(shown->file, shown->model, 0, IGES_SEVERITY_ERROR,
                      IGES_CODE("nothing-selected"), "no entity matches the selection");
        found.errors++;
    }
    add_csv_header(shown, "severity,code,de,line,message");
    if (shown->to)
        emit_list(shown->to, "diagnostics", EMIT_BLOCK);
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++) {
        const iges_diagnostic *finding = iges_diagnostics_get(diagnostics, i);
        size_t index = de_index(finding->de);
        if (involved && finding->de > 0 && index < entity_count && !involved[index])
            continue;
        found.errors += finding->severity == IGES_SEVERITY_ERROR;
        found.warnings += finding->severity != IGES_SEVERITY_ERROR;
        report(shown->file, finding);
        if (shown->rows)
            emit_diagnostic(shown->rows, finding);
        output_drain(shown->out);
    }
    if (shown->to)
        emit_end(shown->to);
    /* Nothing is broken without an error, so a sound file needs no further pass. */
    for (size_t i = 0; (involved || found.errors > 0) && i < found.entities; i++)
        found.broken += entity_info(shown->model, shown->entities->items[i]).broken;
    report_finish();
    show_verdict(shown, &found);
    free(involved);
}
