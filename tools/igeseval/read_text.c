/*
 * A table as text. The header is the line that names the columns, even in a comment; what stands
 * above it is a title. The separator is that of the first row of numbers.
 */
#include "fields.h"
#include "table_reader.h"

#include "common/input.h"
#include "common/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { MAX_TITLE_LINES = 100, SHOWN_BYTES = 40 };

/* In order of preference: where there is a semicolon or a tab, a comma is a decimal mark. */
static const char SEPARATORS[] = ";\t|, ";

typedef struct text_reader {
    input_table *rows;
    iges_error *error;
    cursor place;
    field_list fields;
    char separator;
    size_t field_count;                /* Of the header, or else of the first row. */
    size_t positions[TABLE_MAX_WIDTH]; /* Of each present column among the fields. */
    int64_t mark_lines[MARK_COUNT];    /* Where each decimal mark was first seen, or 0. */
    size_t line_capacity;
} text_reader;

/* What a spreadsheet leaves in a cell that went wrong, such as #REF! or #N/A. */
static bool is_error_cell(const char *at)
{
    size_t length = strcspn(at, ",;|\t \r\n");
    if (at[0] != '#' || length < strlen("#NV"))
        return false;
    bool overflows = strspn(at, "#") == length && at[length] != '\0' && strchr(",;|\t", at[length]);
    return overflows || strchr("!?", at[length - 1]) || strncmp(at, "#N/A", length) == 0 ||
           strncmp(at, "#NV", length) == 0;
}

/* The length of the mark that makes a line a comment, or 0. */
static size_t comment_mark(const char *at)
{
    size_t blanks = strspn(at, " \t");
    size_t marks = strspn(at + blanks, "#%/");
    return marks > 0 && !is_error_cell(at + blanks) ? blanks + marks : 0;
}

/* Blank, a comment, Excel's hint at the separator, or nothing but separators. */
static bool holds_no_row(const char *at)
{
    char first = at[strspn(at, " \t,;|\"\x1a")];
    return first == '\0' || first == '\n' || first == '\r' || comment_mark(at) > 0 ||
           strncmp(at, "sep=", strlen("sep=")) == 0;
}

static void peek_fields(text_reader *in, cursor from, char separator)
{
    fields_split(&from, separator, &in->fields);
}

/* How many fields of the line that was split are numbers. */
static size_t count_numbers(const text_reader *in)
{
    size_t count = 0;
    for (size_t i = 0; i < in->fields.filled; i++) {
        double value;
        decimal_mark mark;
        count += field_to_number(in->fields.items[i], &value, &mark);
    }
    return count;
}

static size_t count_headings(text_reader *in)
{
    size_t count = 0;
    for (size_t i = 0; i < in->fields.filled; i++)
        count +=
            table_find_column(in->rows, in->fields.items[i].text, in->fields.items[i].length) >= 0;
    return count;
}

/* Splits the line at `from` in the way that finds most headings, and returns how many. */
static size_t split_as_header(text_reader *in, cursor from)
{
    size_t most = 0;
    from.at += comment_mark(from.at);
    in->separator = SEPARATORS[0];
    for (const char *separator = SEPARATORS; *separator; separator++) {
        peek_fields(in, from, *separator);
        size_t found = count_headings(in);
        /* Among blanks, a heading such as "t" may be just a word of a title. */
        if (found > most && (*separator != ' ' || found > 1)) {
            most = found;
            in->separator = *separator;
        }
    }
    peek_fields(in, from, in->separator);
    return most;
}

static bool take_header(text_reader *in)
{
    input_table *rows = in->rows;
    for (size_t i = 0; i < in->fields.filled; i++) {
        int column = table_find_column(rows, in->fields.items[i].text, in->fields.items[i].length);
        if (column < 0)
            continue;
        if (rows->present[column])
            return set_error(in->error, IGES_ERR_FORMAT, in->place.line,
                             "the header has two columns '%s'", rows->spec->names[column]);
        rows->present[column] = true;
        in->positions[column] = i;
    }
    in->field_count = in->fields.filled;
    return table_check_named(rows, in->place.line, in->error);
}

/* The first separator that splits the line into numbers alone; '\0' if there is none. */
static char separator_of_numbers(text_reader *in)
{
    for (const char *separator = SEPARATORS; *separator; separator++) {
        peek_fields(in, in->place, *separator);
        bool splits = in->fields.count > 1 || *separator == ' ';
        if (splits && count_numbers(in) == in->fields.filled)
            return *separator;
    }
    return '\0';
}

/* Moves past the header, if there is one before the first row of numbers. */
static bool find_header(text_reader *in)
{
    cursor start = in->place, header = {0};
    size_t most = 0;
    for (int i = 0; i < MAX_TITLE_LINES && *in->place.at; i++, cursor_skip_line(&in->place)) {
        size_t found = split_as_header(in, in->place);
        bool is_remark = comment_mark(in->place.at) > 0 && found < in->rows->spec->needed;
        if (found > 0 && found >= most && !is_remark) {
            most = found;
            header = in->place;
        }
        if (!holds_no_row(in->place.at) && separator_of_numbers(in) && in->fields.filled > 1)
            break;
    }
    in->place = most > 0 ? header : start;
    in->rows->unit[0] = '\0';
    if (most == 0)
        return true;
    split_as_header(in, header);
    bool taken = take_header(in);
    cursor_skip_line(&in->place);
    return taken;
}

static bool move_to_row(text_reader *in)
{
    while (*in->place.at && holds_no_row(in->place.at))
        cursor_skip_line(&in->place);
    return *in->place.at != '\0';
}

/* Without a header, skips lines of words. A line that starts like a number is a row, good or bad.
 */
static bool start_unnamed(text_reader *in)
{
    for (int i = 0; move_to_row(in); i++, cursor_skip_line(&in->place)) {
        in->separator = separator_of_numbers(in);
        const char *first = in->place.at + strspn(in->place.at, " \t\"+-.");
        if (in->separator || (*first >= '0' && *first <= '9') || i == MAX_TITLE_LINES)
            break;
        set_error(&in->rows->guess, IGES_ERR_FORMAT, in->place.line,
                  "this is neither numbers nor the header %s; skipped it and took the columns in "
                  "that order",
                  in->rows->spec->usual_header);
    }
    if (!*in->place.at)
        return true;
    for (const char *separator = SEPARATORS; !in->separator; separator++) {
        peek_fields(in, in->place, *separator);
        if (in->fields.count > 1 || *separator == ' ')
            in->separator = *separator;
    }
    peek_fields(in, in->place, in->separator);
    in->field_count = in->fields.filled;
    for (size_t i = 0; i < TABLE_MAX_WIDTH; i++)
        in->positions[i] = i;
    return table_take_unnamed(in->rows, in->field_count, in->place.line, in->error);
}

/* A row under the header with no digit in it, nor a cell that is undefined, gives the units. */
static void skip_units(text_reader *in)
{
    if (!move_to_row(in) || strcspn(in->place.at, "0123456789#") < strcspn(in->place.at, "\r\n"))
        return;
    peek_fields(in, in->place, in->separator);
    for (size_t i = 0; i < in->fields.filled; i++) {
        double value;
        decimal_mark mark;
        if (in->fields.items[i].length > 0 && field_to_number(in->fields.items[i], &value, &mark))
            return;
    }
    if (in->fields.count > in->positions[0])
        table_note_unit(in->rows, in->fields.items[in->positions[0]].text,
                        in->fields.items[in->positions[0]].length);
    cursor_skip_line(&in->place);
}

/* A header in a comment need not be separated as the rows are, and tabs may be there to align. */
static void start_named(text_reader *in)
{
    skip_units(in);
    if (!move_to_row(in) || in->field_count == 1)
        return;
    peek_fields(in, in->place, in->separator);
    if (in->fields.filled == in->field_count)
        return;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        peek_fields(in, in->place, *separator);
        if (in->fields.filled == in->field_count && count_numbers(in) == in->field_count) {
            in->separator = *separator;
            return;
        }
    }
}

static bool take_cell(text_reader *in, size_t column, int64_t line, double *value)
{
    text_field field = in->fields.items[in->positions[column]];
    decimal_mark mark;
    if (!field_to_number(field, value, &mark))
        return set_error(in->error, IGES_ERR_FORMAT, line,
                         "column %zu has '%.*s', expected a number", in->positions[column] + 1,
                         field.length < SHOWN_BYTES ? (int)field.length : SHOWN_BYTES, field.text);
    if (in->mark_lines[mark] == 0)
        in->mark_lines[mark] = line;
    return true;
}

static bool take_row(text_reader *in)
{
    input_table *rows = in->rows;
    int64_t line = in->place.line;
    fields_split(&in->place, in->separator, &in->fields);
    rows->lines = make_room(rows->lines, rows->count, &in->line_capacity, sizeof line);
    rows->lines[rows->count] = line;
    double *row = table_add_row(rows);
    bool fits = in->fields.filled <= in->field_count;
    for (size_t i = 0; i < rows->spec->width; i++)
        fits = fits && (!rows->present[i] || in->positions[i] < in->fields.count);
    if (!fits)
        return set_error(in->error, IGES_ERR_FORMAT, line,
                         "found %zu field%s, expected %zu as in %s", in->fields.filled,
                         in->fields.filled == 1 ? "" : "s", in->field_count,
                         rows->has_header ? "the header" : "the first row");
    for (size_t i = 0; i < rows->spec->width; i++) {
        if (rows->present[i] && !take_cell(in, i, line, &row[i]))
            return false;
    }
    return true;
}

/* One of the two marks would be grouping thousands, and there is no telling which. */
static bool check_marks(const text_reader *in)
{
    const int64_t *lines = in->mark_lines;
    int64_t comma = lines[MARK_COMMA] ? lines[MARK_COMMA] : lines[MARK_DOUBTFUL_COMMA];
    if (comma && lines[MARK_POINT])
        return set_error(in->error, IGES_ERR_FORMAT, comma,
                         "a number has a comma here, but a point on line %" PRId64
                         "; use one decimal mark, and do not group thousands",
                         lines[MARK_POINT]);
    if (comma && !lines[MARK_COMMA] && in->separator != ';')
        set_error(&in->rows->guess, IGES_ERR_FORMAT, comma,
                  "a comma could group thousands here; took it as a decimal mark");
    return true;
}

bool table_parse_text(input_table *rows, buffer *bytes, iges_error *error)
{
    input_decode_text(bytes);
    while (bytes->length > 0 && bytes->data[bytes->length - 1] == '\0')
        bytes->length--;
    if (strlen(buffer_text(bytes)) < bytes->length)
        return set_error(error, IGES_ERR_FORMAT, 0,
                         "this is binary data; expected text, NPY or PLY");
    text_reader in = {rows, error, {bytes->data, 1}};
    bool good = find_header(&in);
    if (good && rows->has_header)
        start_named(&in);
    else if (good)
        good = start_unnamed(&in);
    while (good && move_to_row(&in))
        good = take_row(&in);
    free(in.fields.items);
    return good && check_marks(&in);
}
