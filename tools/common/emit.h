/*
 * Streaming JSON, YAML and CSV with one structure. YAML is kept to what 1.1 and 1.2 read alike.
 * Everywhere, `key` names a member of a record, and is NULL in a list and at the top.
 */
#ifndef TOOLS_EMIT_H
#define TOOLS_EMIT_H

#include "common/buffer.h"

#include <igeskit/core.h>

#define EMIT_MAX_DEPTH 32

typedef enum emit_syntax {
    EMIT_JSON,
    EMIT_JSON_LINES, /* Each top-level value on one line. */
    EMIT_YAML,
    EMIT_CSV /* A record is a row, without its keys; a list within it is one field. */
} emit_syntax;

typedef enum emit_layout {
    EMIT_BLOCK, /* A line for each item. */
    EMIT_INLINE /* All on one line, with whatever it holds. */
} emit_layout;

typedef struct emit_level {
    bool is_list, is_inline, has_items;
} emit_level;

/* Set `out` and `syntax`, and zero the rest. */
typedef struct emitter {
    buffer *out;
    emit_syntax syntax;
    const char *first_field; /* Of each row of CSV; may be NULL. */
    bool has_documents;
    int depth;
    emit_level levels[EMIT_MAX_DEPTH];
} emitter;

void emit_record(emitter *to, const char *key, emit_layout layout);
void emit_list(emitter *to, const char *key, emit_layout layout);

/* Closes the innermost record or list. */
void emit_end(emitter *to);

void emit_null(emitter *to, const char *key);
void emit_bool(emitter *to, const char *key, bool value);
void emit_integer(emitter *to, const char *key, int64_t value);

/* Null if it is 0, as for a DE number or a line. */
void emit_nonzero(emitter *to, const char *key, int64_t value);

/* Null if `text` is NULL. */
void emit_text(emitter *to, const char *key, const char *text);

/* In the shortest form; null if it is not finite. */
void emit_real(emitter *to, const char *key, double value);

/* The same, but never mistaken for an integer: 1.0, not 1. */
void emit_typed_real(emitter *to, const char *key, double value);

/* As a string in quotes even where YAML needs none. */
void emit_quoted_text(emitter *to, const char *key, const char *text);

/* An inline list; null as a whole if none of it is finite. */
void emit_reals(emitter *to, const char *key, const double *values, size_t count);
void emit_vec3(emitter *to, const char *key, iges_vec3 value);

/*
 * To write a list on several threads: give each copy of the fork an `out` of its own, for some of
 * the items. Then, in order, call emit_join(), and append those bytes from the offset it returns.
 */
emitter emit_fork(const emitter *to);
size_t emit_join(emitter *to, const buffer *items);

#endif
