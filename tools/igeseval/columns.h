/* Which columns of a table hold what is wanted: by their headings, or as --columns says. */
#ifndef IGESEVAL_COLUMNS_H
#define IGESEVAL_COLUMNS_H

#include "table_reader.h"

/* Reads the value of --columns, which must outlast `chosen`. */
bool columns_parse(const char *text, const table_spec *spec, column_choice *chosen,
                   iges_error *error);

/* Whether --columns gives any column by its name, so that the table needs a header. */
bool columns_need_header(const input_table *rows);

/* How many of the wanted columns these headings name. */
size_t columns_count_named(const input_table *rows, const field_list *headings);

/* Each of these sets `present` and `positions`. */

bool columns_take_named(input_table *rows, const field_list *headings, int64_t line,
                        iges_error *error);

/* Of `count` columns without names, those from `first` on, unless --columns says otherwise. */
bool columns_take_unnamed(input_table *rows, size_t first, size_t count, int64_t line,
                          iges_error *error);

/* Keeps the unit of a heading such as "x (mm)" or "x_mm". */
void columns_note_unit(input_table *rows, text_field heading);

#endif
