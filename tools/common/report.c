#include "common/report.h"

#include "common/progress.h"
#include "common/text.h"

#include <igeskit/entity.h>
#include <inttypes.h>
#include <stdio.h>

enum { SHOWN_REPEATS = 3, MAX_FOLDS = 256, CODE_SIZE = 48 };

/* The findings so far with one file, code and severity. */
typedef struct fold {
    const char *file;
    char code[CODE_SIZE];
    iges_severity severity;
    size_t count;
} fold;

typedef struct kept_finding {
    const char *file;
    iges_diagnostic finding;
    size_t code, message; /* Where they start in `kept.texts`. */
} kept_finding;

static struct {
    bool wanted;
    kept_finding *items;
    size_t count, capacity;
    buffer texts;
} kept;

static report_level chosen_level;
static fold folds[MAX_FOLDS];
static size_t fold_count;

void report_set_level(report_level level)
{
    chosen_level = level;
}

const char *severity_name(iges_severity severity)
{
    return severity == IGES_SEVERITY_ERROR ? "error" : "warning";
}

static void begin_diagnostic(emitter *to, const iges_diagnostic *finding)
{
    emit_record(to, NULL, EMIT_INLINE);
    emit_text(to, "severity", severity_name(finding->severity));
    emit_text(to, "code", finding->code);
    emit_nonzero(to, "de", finding->de);
    emit_nonzero(to, "line", finding->line);
    emit_text(to, "message", finding->message);
}

void emit_diagnostic(emitter *to, const iges_diagnostic *finding)
{
    begin_diagnostic(to, finding);
    emit_end(to);
}

void report_keep(void)
{
    kept.wanted = true;
}

static size_t keep_text(const char *text)
{
    size_t start = kept.texts.length;
    buffer_add(&kept.texts, text, strlen(text) + 1);
    return start;
}

static void keep(const char *file, const iges_diagnostic *finding)
{
    kept.items = make_room(kept.items, kept.count, &kept.capacity, sizeof *kept.items);
    size_t code = keep_text(finding->code ? finding->code : "");
    kept.items[kept.count++] = (kept_finding){file, *finding, code, keep_text(finding->message)};
}

void report_emit_kept(emitter *to, const char *file)
{
    emit_list(to, "diagnostics", EMIT_BLOCK);
    for (size_t i = 0; i < kept.count; i++) {
        kept_finding *each = &kept.items[i];
        each->finding.code = kept.texts.data + each->code;
        each->finding.message = kept.texts.data + each->message;
        begin_diagnostic(to, &each->finding);
        if (strcmp(each->file, file) != 0)
            emit_text(to, "file", each->file);
        emit_end(to);
    }
    emit_end(to);
    kept.count = kept.texts.length = 0;
}

static void print(const char *file, const iges_diagnostic *finding)
{
    buffer line = {0};
    text_add_plain(&line, file);
    if (finding->line > 0)
        buffer_printf(&line, ":%" PRId64, finding->line);
    buffer_printf(&line, ": %s: ", severity_name(finding->severity));
    if (finding->de != 0 && finding->type != 0)
        buffer_printf(&line, "D%d (%d): ", (int)finding->de, finding->type);
    else if (finding->de != 0)
        buffer_printf(&line, "D%d: ", (int)finding->de);
    text_add_plain(&line, finding->message);
    if (finding->code)
        buffer_printf(&line, " [%s]", finding->code);
    buffer_add_char(&line, '\n');
    progress_clear();
    fwrite(line.data, 1, line.length, stderr);
    buffer_free(&line);
}

/* Counts the finding, and says whether enough like it have been shown. */
static bool is_repeat(const char *file, const iges_diagnostic *finding)
{
    for (size_t i = 0; i < fold_count; i++) {
        if (folds[i].file == file && folds[i].severity == finding->severity &&
            strcmp(folds[i].code, finding->code) == 0)
            return ++folds[i].count > SHOWN_REPEATS;
    }
    if (fold_count < MAX_FOLDS) {
        fold *added = &folds[fold_count++];
        *added = (fold){.file = file, .severity = finding->severity, .count = 1};
        snprintf(added->code, sizeof added->code, "%s", finding->code);
    }
    return false;
}

static void show(const char *file, const iges_diagnostic *finding)
{
    if (kept.wanted)
        keep(file, finding);
    if (chosen_level == REPORT_ERRORS && finding->severity != IGES_SEVERITY_ERROR)
        return;
    if (chosen_level == REPORT_ALL || !finding->code || !is_repeat(file, finding))
        print(file, finding);
}

void report(const char *file, const iges_diagnostic *finding)
{
    if (finding->severity == IGES_SEVERITY_ERROR)
        program_mark_failed();
    show(file, finding);
}

void report_all(const char *file, const iges_diagnostics *diagnostics)
{
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++)
        report(file, iges_diagnostics_get(diagnostics, i));
}

void report_reading(const char *file, const iges_model *model)
{
    const iges_diagnostics *diagnostics = iges_model_get_diagnostics(model);
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++)
        show(file, iges_diagnostics_get(diagnostics, i));
}

static void report_placed(const char *file, const iges_model *model, iges_diagnostic *finding)
{
    iges_entity_info info = {.size = sizeof info};
    if (model && iges_model_get_entity(model, finding->de, &info, NULL) == IGES_OK) {
        finding->type = info.type;
        if (finding->line == 0)
            finding->line = info.line;
    }
    report(file, finding);
}

void report_error(const char *file, const iges_model *model, const iges_error *error)
{
    iges_diagnostic finding = {.severity = IGES_SEVERITY_ERROR,
                               .de = error->de,
                               .line = error->line,
                               .code = iges_status_name(error->status),
                               .message = error->message};
    report_placed(file, model, &finding);
}

void report_entity(const char *file, const iges_model *model, iges_de de, iges_severity severity,
                   const char *code, const char *format, ...)
{
    buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    iges_diagnostic finding = {
        .severity = severity, .de = de, .code = code, .message = buffer_text(&message)};
    report_placed(file, model, &finding);
    buffer_free(&message);
}

void warn_at(const char *file, int64_t line, const char *code, const char *format, ...)
{
    iges_error found;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(found.message, sizeof found.message, format, arguments);
    va_end(arguments);
    report(file, &(iges_diagnostic){IGES_SEVERITY_WARNING, 0, 0, line, code, found.message});
}

void report_finish(void)
{
    for (size_t i = 0; i < fold_count; i++) {
        if (folds[i].count <= SHOWN_REPEATS)
            continue;
        buffer message = {0};
        buffer_printf(&message, "%zu more of this kind; --verbose shows them",
                      folds[i].count - SHOWN_REPEATS);
        print(folds[i].file, &(iges_diagnostic){.severity = folds[i].severity,
                                                .code = folds[i].code,
                                                .message = buffer_text(&message)});
        buffer_free(&message);
    }
    fold_count = 0;
    progress_clear();
}

bool set_error(iges_error *error, iges_status status, int64_t line, const char *format, ...)
{
    error->status = status;
    error->de = 0;
    error->line = line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}
