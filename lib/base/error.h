/* Errors, which end a call, and diagnostics, which are collected. */
#ifndef IGES_BASE_ERROR_H
#define IGES_BASE_ERROR_H

#include "base/memory.h"

#ifdef __GNUC__
#define IGES_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#else
#define IGES_PRINTF(format_at)
#endif

/* Returns from the calling function unless `call` gives IGES_OK. */
#define IGES_TRY(call)                                                                             \
    do {                                                                                           \
        iges_status tried = (call);                                                                \
        if (tried != IGES_OK)                                                                      \
            return tried;                                                                          \
    } while (0)

/* For "%s" in a message, since "%g" would follow the locale. */
typedef struct iges_number_text {
    char text[IGES_NUMBER_SIZE];
} iges_number_text;

iges_number_text iges_number_exact(double value);
iges_number_text iges_number_rounded(double value, int digits);
#define IGES_NUM(value) (iges_number_exact(value).text)
#define IGES_ROUNDED(value, digits) (iges_number_rounded(value, digits).text)

/* Zero where unknown. */
typedef struct iges_place {
    iges_de de;
    int type;
    int64_t line;
} iges_place;

#define IGES_NOWHERE ((iges_place){0, 0, 0})

void iges_describe(iges_error *error, iges_status status, iges_place place, const char *format, ...)
    IGES_PRINTF(4);

/* Fill in `error`, which may be NULL, and give `status`. Macros, so analysers see the value. */
#define iges_fail_at(error, status, place, ...)                                                    \
    (iges_describe(error, status, place, __VA_ARGS__), (status))
#define iges_fail(error, status, ...) iges_fail_at(error, status, IGES_NOWHERE, __VA_ARGS__)

/* Whether a failure must end the whole call, rather than cost one entity. */
static inline bool iges_is_fatal(iges_status status)
{
    return status == IGES_ERR_MEMORY || status == IGES_ERR_CANCELLED;
}

/* Start from {.arena = {context}}; one thread at a time. */
struct iges_diagnostics {
    iges_arena arena;
    IGES_ARRAY(iges_diagnostic) list;
    bool incomplete; /* Memory ran out, so the call that collects these must fail. */
};

/* Marks a stable code, so that a test can check that the manual lists it. */
#define IGES_CODE(code) code

void iges_diagnose(iges_diagnostics *diagnostics, iges_severity severity, iges_place place,
                   const char *code, const char *format, ...) IGES_PRINTF(5);

/* Appends what `from` holds, and leaves it empty. */
void iges_diagnostics_adopt(iges_diagnostics *diagnostics, iges_diagnostics *from);

/*
 * Orders the list by line, entity and text, so that it does not show how work was shared between
 * threads, and drops exact repeats. Fails if the list is incomplete.
 */
iges_status iges_diagnostics_finish(iges_diagnostics *diagnostics, iges_error *error);
void iges_diagnostics_release(iges_diagnostics *diagnostics);

#endif
