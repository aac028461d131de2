/* Diagnostics on standard error: "part.igs:412: warning: D37 (128): what was found [code]". */
#ifndef TOOLS_REPORT_H
#define TOOLS_REPORT_H

#include "common/emit.h"

#include <igeskit/model.h>

typedef enum report_level {
    REPORT_FOLDED, /* The first few with each code, then how many more there were. */
    REPORT_ERRORS, /* The same without the warnings. */
    REPORT_ALL
} report_level;

void report_set_level(report_level level);

const char *severity_name(iges_severity severity);

/* As an item of the list "diagnostics". */
void emit_diagnostic(emitter *to, const iges_diagnostic *finding);

/* From now on, keeps every finding for report_emit_kept(), whether it is shown or not. */
void report_keep(void);

/* As the list "diagnostics", and forgets them. One about another file than `file` names it. */
void report_emit_kept(emitter *to, const char *file);

/* Prints one finding; `code` may be NULL. An error makes the run fail. From one thread only. */
void report(const char *file, const iges_diagnostic *finding);

/* The same for each of a scene's or a result's diagnostics. */
void report_all(const char *file, const iges_diagnostics *diagnostics);

/* Prints what was wrong with a file. Its errors matter only to work that needs those entities. */
void report_reading(const char *file, const iges_model *model);

/* Prints why a call failed, and makes the run fail. `model` gives the entity's type, or is NULL. */
void report_error(const char *file, const iges_model *model, const iges_error *error);

/* A finding of the command's own about an entity, or with `de` 0 about the file. */
void report_entity(const char *file, const iges_model *model, iges_de de, iges_severity severity,
                   const char *code, const char *format, ...) PRINTF_LIKE(6, 7);

/* A warning about a line of a table or a document. */
void warn_at(const char *file, int64_t line, const char *code, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Says how many repeats were held back. Call it when done with a file, while its name lasts. */
void report_finish(void);

/* Fills `error` and returns false. */
bool set_error(iges_error *error, iges_status status, int64_t line, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Marks a diagnostic code, so that a test can hold the manual against the source. */
#ifndef IGES_CODE
#define IGES_CODE(code) code
#endif

#endif
