/* The rows of a table of text. */
#include "text_layout.h"

#include "common/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* A sum that a spreadsheet rounded for show is still one. */
static const double SUM_ROUNDING = 1e-4;

typedef struct row_reader {
    text_reader text;
    int64_t mark_lines[MARK_COUNT]; /* Where each decimal mark was first seen, or 0. */
    size_t line_capacity;
} row_reader;

static bool take_cell(row_reader *in, size_t position, int64_t line, double *value)
{
    text_field field = in->text.fields.items[position];
    decimal_mark mark;
    if (!field_to_number(field, value, &mark))
        return set_error(in->text.error, IGES_ERR_FORMAT, line,
                         "column %zu has '%.*s', expected a number", position + 1,
                         FIELD_SHOWN(field));
    if (in->mark_lines[mark] == 0)
        in->mark_lines[mark] = line;
    return true;
}

static bool take_row(row_reader *in)
{
    text_reader *text = &in->text;
    input_table *rows = text->rows;
    int64_t line = text->next.line;
    fields_split(&text->next, text->separator, &text->fields);
    const text_field *summary = layout_find_summary(text);
    if (summary) {
        table_warn(rows, line, "the row '%.*s' sums up other rows; left it out",
                   FIELD_SHOWN(*summary));
        return true;
    }
    rows->lines = make_room(rows->lines, rows->count, &in->line_capacity, sizeof line);
    rows->lines[rows->count] = line;
    double *row = table_add_row(rows);
    bool fits = text->fields.filled <= text->field_count;
    for (size_t i = 0; i < rows->spec->width; i++)
        fits = fits && (!rows->present[i] || rows->positions[i] < text->fields.count);
    if (!fits)
        return set_error(text->error, IGES_ERR_FORMAT, line,
                         "found %zu field%s, expected %zu as in %s", text->fields.filled,
                         text->fields.filled == 1 ? "" : "s", text->field_count,
                         text->has_header ? "the header" : "the first row");
    for (size_t i = 0; i < rows->spec->width; i++) {
        if (rows->present[i] && !take_cell(in, rows->positions[i], line, &row[i]))
            return false;
    }
    return true;
}

/* One of the two marks would be grouping thousands, and there is no telling which. */
static bool check_marks(const row_reader *in)
{
    const int64_t *lines = in->mark_lines;
    int64_t comma = lines[MARK_COMMA] ? lines[MARK_COMMA] : lines[MARK_DOUBTFUL_COMMA];
    if (comma && lines[MARK_POINT])
        return set_error(in->text.error, IGES_ERR_FORMAT, comma,
                         "a number has a comma here, but a point on line %" PRId64
                         "; use one decimal mark, and do not group thousands",
                         lines[MARK_POINT]);
    if (comma && !lines[MARK_COMMA] && in->text.separator != ';')
        table_warn(in->text.rows, comma,
                   "a comma could group thousands here; took it as a decimal mark");
    return true;
}

/* A total without a label. It stays, since a point may happen to be such a sum. */
static void check_last_row(input_table *rows)
{
    if (rows->spec->needed == 1 || rows->count < 3)
        return;
    const double *last = table_row(rows, rows->count - 1);
    size_t sums_of_several = 0;
    for (size_t column = 0; column < rows->spec->width; column++) {
        double sum = 0;
        size_t terms = 0;
        for (size_t i = 0; i + 1 < rows->count; i++) {
            double cell = table_row(rows, i)[column];
            sum += isnan(cell) ? 0 : cell;
            terms += fabs(cell) > 0;
        }
        if (!(fabs(sum - last[column]) <= SUM_ROUNDING * fabs(sum)))
            return;
        sums_of_several += terms > 1 && sum != 0;
    }
    if (sums_of_several > 0)
        table_warn(rows, rows->lines[rows->count - 1],
                   "the last row is the sum of the others; kept it, so remove it if it is a total");
}

bool table_parse_text(input_table *rows, buffer *bytes, iges_error *error)
{
    row_reader in = {{rows, error, {bytes->data, 1}}};
    text_reader *text = &in.text;
    bool good = layout_find(text);
    while (good && layout_move_to_row(text)) {
        /* A scanner may write several blocks, each under its count. */
        if (text->announced != (int64_t)rows->count || !layout_take_count(text))
            good = take_row(&in);
    }
    free(text->fields.items);
    if (good && rows->count == 0 && rows->warning_count > 0)
        return set_error(error, IGES_ERR_FORMAT, 0, "found no row of numbers; expected %s",
                         rows->spec->usual_header);
    if (!good || !check_marks(&in))
        return false;
    if (text->announced >= 0 && text->announced != (int64_t)rows->count)
        table_warn(rows, 0, "a line gives the count of rows as %" PRId64 ", but there are %zu",
                   text->announced, rows->count);
    check_last_row(rows);
    return true;
}
