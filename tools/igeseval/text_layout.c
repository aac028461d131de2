/*
 * The header is the line that names the columns, even in a comment; what stands above it is a
 * title. Without one, the first rows show which columns are labels or point numbers.
 */
#include "text_layout.h"

#include "columns.h"

#include "common/report.h"
#include "common/text.h"

#include <math.h>

enum { MAX_TITLE_LINES = 100, SAMPLED_ROWS = 100 };

/* In order of preference: where there is a semicolon or a tab, a comma is a decimal mark. */
static const char SEPARATORS[] = ";\t|, ";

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

/* Blank, Excel's hint at the separator, or nothing but separators. */
static bool is_empty(const char *at)
{
    char first = at[strspn(at, " \t,;|\"\x1a")];
    return first == '\0' || first == '\n' || first == '\r' ||
           strncmp(at, "sep=", strlen("sep=")) == 0;
}

static void peek_fields(text_reader *in, cursor from, char separator)
{
    fields_split(&from, separator, &in->fields);
}

static bool is_number(text_field field)
{
    double value;
    decimal_mark mark;
    return field_to_number(field, &value, &mark);
}

/* How many fields of the line that was split are numbers. */
static size_t count_numbers(const text_reader *in)
{
    size_t count = 0;
    for (size_t i = 0; i < in->fields.filled; i++)
        count += is_number(in->fields.items[i]);
    return count;
}

/* Whether the line that was split has numbers where a row needs them, whatever else it has. */
static bool has_wanted_numbers(const text_reader *in)
{
    const input_table *rows = in->rows;
    const field_list *fields = &in->fields;
    size_t run = 0, needed = rows->spec->needed;
    if (rows->chosen.count > 0 && !columns_need_header(rows)) {
        for (size_t i = 0; i < rows->chosen.count; i++) {
            size_t number = rows->chosen.numbers[i];
            run += number <= fields->filled && is_number(fields->items[number - 1]);
        }
        return run == rows->chosen.count;
    }
    /* In a table of parameters, a word such as D7 is a slip and no label. */
    for (size_t i = 0; needed > 1 && run < needed && i < fields->filled; i++)
        run = fields->items[i].length > 0 && is_number(fields->items[i]) ? run + 1 : 0;
    return run == needed;
}

/* The first separator that splits a line into numbers alone; '\0' if there is none. */
static char separator_of_numbers(text_reader *in, cursor line)
{
    for (const char *separator = SEPARATORS; *separator; separator++) {
        peek_fields(in, line, *separator);
        bool splits = in->fields.count > 1 || *separator == ' ';
        if (splits && count_numbers(in) == in->fields.filled)
            return *separator;
    }
    return '\0';
}

/* The same for a row that has labels too. */
static char separator_of_row(text_reader *in, cursor line)
{
    for (const char *separator = SEPARATORS; *separator; separator++) {
        peek_fields(in, line, *separator);
        if (has_wanted_numbers(in))
            return *separator;
    }
    return '\0';
}

/* Whether a line that starts like a comment would be a row, with the mark as part of a label. */
static bool is_marked_row(text_reader *in, cursor line)
{
    if (in->field_count == 0)
        return separator_of_row(in, line) != '\0';
    peek_fields(in, line, in->separator);
    bool fits = in->fields.filled <= in->field_count;
    for (size_t i = 0; fits && i < in->rows->spec->width; i++) {
        size_t position = in->rows->positions[i];
        fits = !in->rows->present[i] ||
               (position < in->fields.filled && is_number(in->fields.items[position]));
    }
    return fits;
}

/* Whether it starts with a label such as #1 or #P1, however damaged the rest may be. */
static bool is_numbered(const char *at)
{
    at += comment_mark(at);
    return strcspn(at, "0123456789") < strcspn(at, ",;|\t \r\n");
}

/* Without `warns`, only looks ahead. */
static bool move_to_row(text_reader *in, cursor *line, bool warns)
{
    for (; *line->at; cursor_skip_line(line)) {
        if (is_empty(line->at))
            continue;
        if (comment_mark(line->at) == 0)
            return true;
        if (in->marks_labels && (is_numbered(line->at) || is_marked_row(in, *line)))
            return true;
        if (warns && in->field_count > 0 && is_marked_row(in, *line))
            table_warn(in->rows, line->line,
                       "this could be a row, but starts like a comment; "
                       "left it out");
    }
    return false;
}

bool layout_move_to_row(text_reader *in)
{
    return move_to_row(in, &in->next, true);
}

const text_field *layout_find_summary(text_reader *in)
{
    static const char *const totals[] = {"total",    "totals", "sum",    "grand total",
                                         "subtotal", "summe",  "gesamt", NULL};
    static const char *const statistics[] = {
        "mean",  "average", "avg",     "median", "min",   "max", "minimum",    "maximum", "std",
        "stdev", "stddev",  "std dev", "range",  "count", "rms", "mittelwert", NULL};
    const field_list *fields = &in->fields;
    for (size_t i = 0; i < fields->filled; i++) {
        text_field label = fields->items[i];
        if (label.length == 0 || label.text[0] < 'A')
            continue;
        label.length -= label.text[label.length - 1] == ':';
        bool is_statistic = i == 0 && field_is_among(label, statistics);
        in->statistics_are_labels |= is_statistic && in->rows->count == 0;
        if (field_is_among(label, totals) || (is_statistic && !in->statistics_are_labels))
            return &fields->items[i];
    }
    return NULL;
}

/* Comment marks are part of labels only if no row would be left otherwise. */
static bool has_unmarked_row(text_reader *in)
{
    for (cursor line = in->next; move_to_row(in, &line, false); cursor_skip_line(&line)) {
        if (in->rows->spec->needed == 1 || (separator_of_row(in, line) && !layout_find_summary(in)))
            return true;
    }
    return false;
}

/* Splits the line at `from` in the way that finds most headings, and returns how many. */
static size_t split_as_header(text_reader *in, cursor from)
{
    size_t most = 0;
    from.at += comment_mark(from.at);
    in->separator = SEPARATORS[0];
    for (const char *separator = SEPARATORS; *separator; separator++) {
        peek_fields(in, from, *separator);
        size_t found = has_wanted_numbers(in) ? 0 : columns_count_named(in->rows, &in->fields);
        /* Among blanks, a heading such as "t" may be just a word of a title. */
        if (found > most && (*separator != ' ' || found > 1 || in->rows->chosen.count > 0)) {
            most = found;
            in->separator = *separator;
        }
    }
    peek_fields(in, from, in->separator);
    return most;
}

/* The header, if there is one before the first row of numbers. */
static bool find_header(text_reader *in, cursor *header)
{
    const input_table *rows = in->rows;
    size_t most = 0, enough = rows->chosen.count > 0 ? rows->chosen.count : rows->spec->needed;
    if (rows->chosen.count > 0 && !columns_need_header(rows))
        return false;
    cursor line = in->next;
    for (int i = 0; i < MAX_TITLE_LINES && *line.at; i++, cursor_skip_line(&line)) {
        size_t found = split_as_header(in, line);
        bool is_comment = comment_mark(line.at) > 0;
        if (found > 0 && found >= most && (!is_comment || found >= enough)) {
            most = found;
            *header = line;
        }
        if (!is_empty(line.at) && !is_comment && separator_of_numbers(in, line) &&
            in->fields.filled > 1)
            break;
    }
    return most > 0;
}

/* A row under the header with no digit in it, nor a cell that is undefined, gives the units. */
static void skip_units(text_reader *in)
{
    if (!layout_move_to_row(in) ||
        strcspn(in->next.at, "0123456789#") < strcspn(in->next.at, "\r\n"))
        return;
    peek_fields(in, in->next, in->separator);
    for (size_t i = 0; i < in->fields.filled; i++) {
        if (in->fields.items[i].length > 0 && is_number(in->fields.items[i]))
            return;
    }
    if (in->fields.count > in->rows->positions[0])
        columns_note_unit(in->rows, in->fields.items[in->rows->positions[0]]);
    cursor_skip_line(&in->next);
}

/* A header in a comment need not be separated as the rows are, and tabs may be there to align. */
static void adopt_separator_of_rows(text_reader *in)
{
    peek_fields(in, in->next, in->separator);
    if (in->fields.filled == in->field_count || in->field_count == 1)
        return;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        peek_fields(in, in->next, *separator);
        if (in->fields.filled == in->field_count &&
            (count_numbers(in) == in->field_count || has_wanted_numbers(in))) {
            in->separator = *separator;
            return;
        }
    }
}

static bool start_named(text_reader *in, cursor header)
{
    split_as_header(in, header);
    in->has_header = true;
    in->field_count = in->fields.filled;
    if (!columns_take_named(in->rows, &in->fields, header.line, in->error))
        return false;
    for (; in->next.at < header.at; cursor_skip_line(&in->next)) {
        if (comment_mark(in->next.at) == 0 && is_marked_row(in, in->next) &&
            in->fields.filled == in->field_count)
            table_warn(in->rows, in->next.line,
                       "this could be a row, but stands above the header; left it out");
    }
    in->next = header;
    cursor_skip_line(&in->next);
    skip_units(in);
    layout_take_count(in);
    if (layout_move_to_row(in))
        adopt_separator_of_rows(in);
    return true;
}

static bool to_integer(text_field field, int64_t *value)
{
    return text_to_integer(field.text, field.length, value);
}

bool layout_take_count(text_reader *in)
{
    int64_t count;
    if (in->rows->spec->needed == 1 || !layout_move_to_row(in))
        return false;
    size_t length = strspn(in->next.at, " \t\"0123456789");
    peek_fields(in, in->next, in->next.at[length] ? in->next.at[length] : ' ');
    if (!strchr(",;|\r\n", in->next.at[length]) || in->fields.filled != 1 ||
        !to_integer(in->fields.items[0], &count) || count > INT32_MAX)
        return false;
    in->announced = (in->announced > 0 ? in->announced : 0) + count;
    cursor_skip_line(&in->next);
    return true;
}

/* Splits the row after `line`, and moves there. False if there is none. */
static bool split_next_row(text_reader *in, cursor *line)
{
    fields_split(line, in->separator, &in->fields);
    if (!move_to_row(in, line, false))
        return false;
    peek_fields(in, *line, in->separator);
    return true;
}

/* Sets the separator if the line at hand is a row. Labels and numbers must be so twice over. */
static bool is_first_row(text_reader *in)
{
    if ((in->separator = separator_of_numbers(in, in->next)))
        return true;
    if ((in->separator = separator_of_row(in, in->next))) {
        size_t count = in->fields.count;
        cursor line = in->next;
        if (!split_next_row(in, &line) || in->fields.count == count || has_wanted_numbers(in))
            return true;
    }
    /* A line that starts like a number is a row, good or bad. */
    const char *first = in->next.at + strspn(in->next.at, " \t\"+-.");
    if (*first < '0' || *first > '9')
        return false;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        peek_fields(in, in->next, in->separator = *separator);
        if (in->fields.count > 1)
            break;
    }
    return true;
}

/*
 * pandas heads unnamed columns 0,1,2, after any index. Without an index that could be a point.
 * Returns how many columns the index has.
 */
static size_t skip_numbered_header(text_reader *in)
{
    size_t count = in->fields.filled, first = 0, next;
    while (first < count && !fields_equal(in->fields.items[first], field_of("0")))
        first++;
    int64_t number;
    for (next = first; next < count && to_integer(in->fields.items[next], &number) &&
                       number == (int64_t)(next - first);)
        next++;
    if (next < count || count - first < 2 || count - first < in->rows->spec->needed ||
        (first > 0 && to_integer(in->fields.items[0], &number)))
        return 0;
    bool is_sure = first > 0 && in->fields.items[0].length == 0, has_fractions = false;
    cursor line = in->next;
    if (!split_next_row(in, &line))
        return 0;
    cursor second = line;
    for (int i = 0; i < SAMPLED_ROWS && (i == 0 || split_next_row(in, &line)); i++) {
        for (size_t j = first; j < in->fields.filled; j++)
            has_fractions |= !to_integer(in->fields.items[j], &number);
    }
    bool is_header = is_sure || (has_fractions && count - first > 2);
    if (!is_sure)
        table_warn(in->rows, in->next.line,
                   "0,1%s could be a header, as pandas writes it, or a row; took it as a %s",
                   count - first > 2 ? ",2..." : "",
                   is_header ? "header. Write 0.0 for a row" : "row");
    in->next = is_header ? second : in->next;
    return is_header ? first : 0;
}

/* What the first rows have in one column. */
typedef struct column_sample {
    size_t rows, words, integers;
    bool rises, counts;   /* Its integers go up; by one, from 0 or 1. */
    bool fractions_after; /* A later column has other numbers than integers. */
} column_sample;

static column_sample sample_column(text_reader *in, size_t position)
{
    column_sample seen = {.rises = true, .counts = true};
    int64_t last = -1, number;
    cursor line = in->next;
    peek_fields(in, line, in->separator);
    do {
        if (in->fields.count < in->field_count)
            continue;
        text_field field = in->fields.items[position];
        seen.words += field.length == 0 || !is_number(field);
        if (to_integer(field, &number)) {
            seen.rises &= number > last;
            seen.counts &= number > last && (number - 1 == last || (seen.rows == 0 && number == 1));
            seen.integers++;
            last = number;
        }
        for (size_t i = position + 1; i < in->field_count; i++)
            seen.fractions_after |=
                is_number(in->fields.items[i]) && !to_integer(in->fields.items[i], &number);
    } while (++seen.rows < SAMPLED_ROWS && split_next_row(in, &line));
    return seen;
}

static bool heads_point_numbers(text_field heading)
{
    static const char *const words[] = {"",      "#",  "id",    "no",   "no.",        "nr",
                                        "index", "pt", "point", "name", "unnamed: 0", NULL};
    return field_is_among(heading, words);
}

/* The first column, from `first` on, that is neither labels nor point numbers. */
static size_t skip_labels(text_reader *in, size_t first, bool heads_numbers)
{
    const table_spec *spec = in->rows->spec;
    for (; spec->needed > 1 && first + spec->needed < in->field_count; first++) {
        column_sample seen = sample_column(in, first);
        if (seen.words > 0 && seen.integers == 0 && 2 * seen.words >= seen.rows)
            continue;
        bool numbers_points =
            seen.rises && seen.rows > 1 && (seen.fractions_after || (seen.counts && seen.rows > 2));
        if (seen.integers + seen.words + 1 < seen.rows || seen.integers == 0 ||
            !(numbers_points || heads_numbers || seen.words > 0))
            break;
        table_warn(in->rows, in->next.line,
                   "took column %zu as the numbers of the rows; --columns says which are %s",
                   first + 1, spec->usual_header);
        return first + 1;
    }
    return first;
}

/* Moves past the lines of words above the first row, and returns the last of them. */
static cursor skip_titles(text_reader *in)
{
    cursor title = {0};
    for (int i = 0; layout_move_to_row(in); i++) {
        if (in->announced < 0 && layout_take_count(in))
            continue;
        if (is_first_row(in) || i >= MAX_TITLE_LINES)
            break;
        title = in->next;
        cursor_skip_line(&in->next);
        /* With --columns, one line of unknown headings is no surprise. */
        if (in->rows->chosen.count == 0 || i > 0)
            table_warn(in->rows, title.line,
                       "this is neither numbers nor the header %s; skipped it, and took the "
                       "columns in order",
                       in->rows->spec->usual_header);
    }
    in->separator = in->separator ? in->separator : ' ';
    return title;
}

static bool start_unnamed(text_reader *in)
{
    input_table *rows = in->rows;
    cursor title = skip_titles(in);
    if (!*in->next.at)
        return true;
    peek_fields(in, in->next, in->separator);
    size_t first = skip_numbered_header(in);
    peek_fields(in, in->next, in->separator);
    in->field_count = in->fields.filled;
    bool has_headings = false;
    if (title.at) {
        peek_fields(in, title, in->separator);
        has_headings = in->fields.filled == in->field_count;
    }
    if (rows->chosen.count == 0 && first == 0)
        first = skip_labels(in, 0, has_headings && heads_point_numbers(in->fields.items[0]));
    if (!columns_take_unnamed(rows, first, in->field_count, in->next.line, in->error))
        return false;
    if (has_headings) {
        peek_fields(in, title, in->separator);
        columns_note_unit(rows, in->fields.items[rows->positions[0]]);
    }
    return true;
}

bool layout_find(text_reader *in)
{
    in->announced = -1;
    in->marks_labels = !has_unmarked_row(in);
    cursor header = {0};
    if (find_header(in, &header))
        return start_named(in, header);
    if (columns_need_header(in->rows))
        return columns_take_named(in->rows, &(field_list){0}, 0, in->error);
    return start_unnamed(in);
}
