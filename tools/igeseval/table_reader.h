/* Tables of input: text as people save it, NPY, and the vertices of PLY, STL and OBJ. */
#ifndef IGESEVAL_TABLE_READER_H
#define IGESEVAL_TABLE_READER_H

#include "fields.h"

#include "common/buffer.h"

#include <igeskit/core.h>

#define TABLE_MAX_WIDTH 6

/* The columns to look for. Without a header they are taken in this order. */
typedef struct table_spec {
    const char *names[TABLE_MAX_WIDTH];
    size_t width;
    size_t needed; /* At least this many of them must be there. */
    const char *usual_header;
    size_t usual_width;
    size_t named_only; /* This many at the end are taken only by their names. */
} table_spec;

/* In the order of PARAMETER_COLUMNS. */
enum { COLUMN_DE, COLUMN_U, COLUMN_V, COLUMN_T, COLUMN_INSTANCE, COLUMN_SIDE };

extern const table_spec PARAMETER_COLUMNS, POINT_COLUMNS, RAY_COLUMNS;

/* The value of --columns; `count` is 0 without it. */
typedef struct column_choice {
    size_t count;
    text_field names[TABLE_MAX_WIDTH];
    size_t numbers[TABLE_MAX_WIDTH]; /* From 1; 0 for a column that is given by name. */
} column_choice;

typedef struct input_table {
    const table_spec *spec;
    column_choice chosen;

    bool is_named; /* By the spec's names; else the present columns are merely in order. */
    bool present[TABLE_MAX_WIDTH];
    size_t positions[TABLE_MAX_WIDTH]; /* Of each present column in the file, from 0. */
    double *values; /* spec->width for each row; NaN for an empty cell or a missing column. */
    size_t count, capacity;
    int64_t *lines;                 /* Of each row; NULL unless the table was text. */
    const struct length_unit *unit; /* As in the heading "x (mm)"; else NULL. */
    iges_error *warnings;           /* What had to be guessed or left out. */
    size_t warning_count, warning_capacity;
} input_table;

/*
 * `rows` has its spec and its choice of columns, and is otherwise zero. Recognises the format by
 * content, and changes `bytes`. On failure there is nothing to free.
 */
bool table_parse(input_table *rows, buffer *bytes, iges_error *error);

void table_free(input_table *rows);

static inline double *table_row(const input_table *rows, size_t index)
{
    return rows->values + index * rows->spec->width;
}

/* For the reader of each format. */

bool table_parse_text(input_table *rows, buffer *bytes, iges_error *error);
bool table_parse_npy(input_table *rows, buffer *bytes, iges_error *error);
bool table_parse_ply(input_table *rows, buffer *bytes, iges_error *error);

typedef enum mesh_format { MESH_NONE, MESH_BINARY_STL, MESH_TEXT_STL, MESH_OBJ } mesh_format;

bool table_is_binary_stl(const buffer *bytes);
mesh_format table_find_text_mesh(const char *text);
bool table_parse_mesh(input_table *rows, const buffer *bytes, mesh_format format,
                      iges_error *error);

static inline size_t table_unnamed_width(const table_spec *spec)
{
    return spec->width - spec->named_only;
}

/* Adds a row of NaN. */
double *table_add_row(input_table *rows);

void table_warn(input_table *rows, int64_t line, const char *format, ...) PRINTF_LIKE(3, 4);

/* A number in a binary file. */
typedef struct binary_type {
    char kind; /* 'f', 'i' or 'u', as in NumPy. */
    size_t size;
    bool big_endian;
} binary_type;

double binary_value(const char *bytes, binary_type type);

#endif
