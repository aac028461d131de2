/* Collecting diagnostics about a file, in bounded room. */
#ifndef IGES_FORMAT_REPORT_H
#define IGES_FORMAT_REPORT_H

#include "base/error.h"

enum { IGES_MAX_REPORTED_CODES = 96 };

/* Start from {diagnostics, strict}; one thread at a time. */
typedef struct iges_reporter {
    iges_diagnostics *diagnostics; /* NULL for a trial, which only sets `found`. */
    bool strict;
    bool found;
    size_t code_count;
    struct iges_code_count {
        const char *code;
        iges_severity severity;
        size_t count;
    } counts[IGES_MAX_REPORTED_CODES];
} iges_reporter;

/* Counts a finding, and says whether to list it. */
bool iges_report_admit(iges_reporter *reporter, iges_severity severity, const char *code);

/* Says how many findings were not listed, and finishes the list. */
iges_status iges_report_finish(iges_reporter *reporter, iges_error *error);

/* These evaluate the message's arguments only if it is listed. */
#define iges_report(reporter, severity, place, code, ...)                                          \
    (iges_report_admit(reporter, severity, code)                                                   \
         ? iges_diagnose((reporter)->diagnostics, severity, place, code, __VA_ARGS__)              \
         : (void)0)
#define iges_report_error(reporter, ...) iges_report(reporter, IGES_SEVERITY_ERROR, __VA_ARGS__)
#define iges_warn(reporter, ...) iges_report(reporter, IGES_SEVERITY_WARNING, __VA_ARGS__)

/* A harmless departure from the standard, which only strict reading reports. */
#define iges_note(reporter, ...) ((reporter)->strict ? iges_warn(reporter, __VA_ARGS__) : (void)0)

static inline iges_place line_place(uint32_t line)
{
    return (iges_place){0, 0, line};
}

#endif
