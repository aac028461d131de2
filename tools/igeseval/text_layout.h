/* Where the rows of a table of text start, what separates their fields, and which fields count. */
#ifndef IGESEVAL_TEXT_LAYOUT_H
#define IGESEVAL_TEXT_LAYOUT_H

#include "table_reader.h"

typedef struct text_reader {
    input_table *rows;
    iges_error *error;
    cursor next;
    field_list fields; /* Of the line that was last split. */
    char separator;
    size_t field_count; /* Of the header, or else of the first row. */
    bool has_header;
    bool marks_labels;          /* The rows start as comments do, with labels such as #1. */
    bool statistics_are_labels; /* The first row was called "min" or the like. */
    int64_t announced;          /* By the lines that hold only a count of rows; -1 without any. */
} text_reader;

/* Chooses the columns, and moves to the first row. */
bool layout_find(text_reader *in);

/* Moves past blank lines and comments. False at the end of the text. */
bool layout_move_to_row(text_reader *in);

/* If the line at hand holds only a count of rows, adds it to `announced` and moves past it. */
bool layout_take_count(text_reader *in);

/* The label by which the line that was last split sums up other rows; NULL if it has none. */
const text_field *layout_find_summary(text_reader *in);

#endif
