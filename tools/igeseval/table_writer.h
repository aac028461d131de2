/* Rows of numbers, streamed as a table, CSV, JSON, YAML, NPY or PLY. */
#ifndef IGESEVAL_TABLE_WRITER_H
#define IGESEVAL_TABLE_WRITER_H

#include "common/emit.h"
#include "common/format.h"
#include "common/output.h"

typedef enum field_kind {
    FIELD_REAL,
    FIELD_INTEGER,
    FIELD_FLAG,     /* 0 or 1. */
    FIELD_VECTOR,   /* The columns NAME_x, NAME_y and NAME_z. */
    FIELD_POSITION, /* The columns x, y and z. */
    FIELD_BOX,      /* The columns xmin to zmax. */
    FIELD_COLOR,    /* The columns red, green and blue, from 0 to 255. */
    FIELD_TEXT      /* Not for PLY. */
} field_kind;

typedef struct field {
    const char *name;
    field_kind kind;
} field;

/* Where some rows have a field's numbers. A field that they lack has no `first`. */
typedef struct view {
    const double *first;
    size_t step;      /* Doubles from one row to the next; 0 if all rows have the same. */
    const char *key;  /* In JSON and YAML, if that is not the field's name. */
    const char *text; /* In place of numbers, the same in all rows; may be NULL. */
} view;

/* Rows that are formatted and wait for their turn. */
typedef struct chunk {
    buffer bytes;
    size_t row_count;
} chunk;

#define UNKNOWN_COUNT UINT64_MAX

typedef struct table_writer {
    output *out;
    emitter *to; /* For JSON and YAML; else NULL. */
    file_format format;
    const char *unit;

    field *fields;
    size_t field_count, field_capacity;
    size_t *order; /* Of the fields in a binary row. */
    size_t row_size, text_width;
    emitter fork;
    uint64_t announced_count, row_count;
    bool holds_rows; /* Until their count is known, where the header cannot be rewritten. */
    buffer held;
} table_writer;

/* Returns its index, which is also that of its view. Adding a name again gives the same index. */
size_t writer_add_field(table_writer *rows, const char *name, field_kind kind);

/* Before writer_begin(), widens the fields of text in NPY to hold this. */
void writer_make_room(table_writer *rows, const char *text);

/* Whether writer_begin() must know the count for the rows to be streamed. */
bool writer_needs_count(const table_writer *rows);

/* Writes the header, or opens the list `key`. */
void writer_begin(table_writer *rows, const char *key, uint64_t count);

/* Adds `count` rows to a chunk: those in `picks`, or else the first. Any thread may call it. */
void writer_format(const table_writer *rows, const view *views, const size_t *picks, size_t count,
                   chunk *into);

/* One row as a record. */
void writer_emit_row(const table_writer *rows, emitter *to, const view *views, size_t row);

/* Writes a chunk, and empties it. Fits a pipeline. */
void writer_deliver(void *writer, void *formatted);

/* Closes what writer_begin() opened, and frees the fields. */
void writer_end(table_writer *rows);

/* For the formats. */

size_t field_width(field_kind kind);
void field_add_column_name(buffer *out, const field *of, size_t index);

void binary_lay_out(table_writer *rows);
void binary_add_header(const table_writer *rows, uint64_t count, buffer *out);
void binary_add_rows(const table_writer *rows, const view *views, const size_t *picks, size_t count,
                     buffer *out);

#endif
