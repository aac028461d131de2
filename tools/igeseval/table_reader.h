/* Tables of input: text as people save it, NPY and PLY. */
#ifndef IGESEVAL_TABLE_READER_H
#define IGESEVAL_TABLE_READER_H

#include "common/buffer.h"

#include <igeskit/core.h>

#define TABLE_MAX_WIDTH 6

/* The columns to look for. Without a header they are the first ones, in this order. */
typedef struct table_spec {
    const char *names[TABLE_MAX_WIDTH];
    size_t width;
    size_t needed; /* At least this many of them must be there. */
    const char *usual_header;
    size_t named_only; /* This many at the end are taken only by their names. */
} table_spec;

/* In the order of PARAMETER_COLUMNS. */
enum { COLUMN_DE, COLUMN_U, COLUMN_V, COLUMN_T, COLUMN_INSTANCE, COLUMN_SIDE };

extern const table_spec PARAMETER_COLUMNS, POINT_COLUMNS, RAY_COLUMNS;

typedef struct input_table {
    const table_spec *spec;
    bool has_header;
    bool present[TABLE_MAX_WIDTH];
    double *values; /* spec->width for each row; NaN for an empty cell or a missing column. */
    size_t count, capacity;
    int64_t *lines;   /* Of each row; NULL unless the table was text. */
    char unit[16];    /* As in the heading "x (mm)"; else empty. */
    iges_error guess; /* What had to be guessed, unless its status is IGES_OK. */
} input_table;

/* Recognises the format by content, and changes `bytes`. On failure there is nothing to free. */
bool table_parse(input_table *rows, const table_spec *spec, buffer *bytes, iges_error *error);

void table_free(input_table *rows);

static inline double *table_row(const input_table *rows, size_t index)
{
    return rows->values + index * rows->spec->width;
}

/* For the reader of each format. */

bool table_parse_text(input_table *rows, buffer *bytes, iges_error *error);
bool table_parse_npy(input_table *rows, buffer *bytes, iges_error *error);
bool table_parse_ply(input_table *rows, buffer *bytes, iges_error *error);

static inline size_t table_unnamed_width(const table_spec *spec)
{
    return spec->width - spec->named_only;
}

/* Adds a row of NaN. */
double *table_add_row(input_table *rows);

/* Which column a heading names, in any case and with any unit in brackets; -1 if none. */
int table_find_column(input_table *rows, const char *heading, size_t length);

/* Keeps a unit, without any brackets round it. */
void table_note_unit(input_table *rows, const char *text, size_t length);

/* Takes the first of `count` columns that have no names. */
bool table_take_unnamed(input_table *rows, size_t count, int64_t line, iges_error *error);

/* Checks that enough of the named columns are present. */
bool table_check_named(input_table *rows, int64_t line, iges_error *error);

/* A number in a binary file. */
typedef struct binary_type {
    char kind; /* 'f', 'i' or 'u', as in NumPy. */
    size_t size;
    bool big_endian;
} binary_type;

double binary_value(const char *bytes, binary_type type);

#endif
