#include "columns.h"

#include "common/options.h"
#include "common/report.h"
#include "common/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_HEADING = 64, MAX_QUALIFIED_SETS = 32 };

bool columns_parse(const char *text, const table_spec *spec, column_choice *chosen,
                   iges_error *error)
{
    field_list items = {0};
    cursor from = {text};
    fields_split(&from, ',', &items);
    *chosen = (column_choice){.count = items.count};
    bool good = *from.at == '\0' && items.count >= spec->needed && items.count <= spec->usual_width;
    for (size_t i = 0; good && i < items.count; i++) {
        int64_t number = 0;
        text_field item = chosen->names[i] = items.items[i];
        bool is_number = text_to_integer(item.text, item.length, &number);
        good = is_number ? number > 0 && number <= INT32_MAX : item.length > 0;
        chosen->numbers[i] = is_number ? (size_t)number : 0;
    }
    free(items.items);
    return good || set_error(error, IGES_ERR_ARGUMENT, 0,
                             "expected the columns that hold %s, by name or by number from 1",
                             spec->usual_header);
}

bool columns_need_header(const input_table *rows)
{
    for (size_t i = 0; i < rows->chosen.count; i++) {
        if (rows->chosen.numbers[i] == 0)
            return true;
    }
    return false;
}

/* "x" of "x (mm)". */
static text_field without_unit(text_field heading)
{
    size_t length = 0;
    while (length < heading.length && !strchr("([", heading.text[length]))
        length++;
    while (length > 0 && heading.text[length - 1] == ' ')
        length--;
    return (text_field){heading.text, length};
}

void columns_note_unit(input_table *rows, text_field heading)
{
    size_t start = without_unit(heading).length;
    if (start == heading.length) {
        while (start > 0 && !strchr("_ /", heading.text[start - 1]))
            start--;
    }
    while (start < heading.length && strchr(" ([", heading.text[start]))
        start++;
    size_t end = start;
    while (end < heading.length && !strchr(")]", heading.text[end]))
        end++;
    char word[MAX_HEADING];
    snprintf(word, sizeof word, "%.*s", end - start < sizeof word ? (int)(end - start) : 0,
             heading.text + start);
    rows->unit = unit_find(word) ? unit_find(word) : rows->unit;
}

/* Where columns stand among some headings. */
typedef struct column_set {
    size_t count;
    bool present[TABLE_MAX_WIDTH];
    size_t positions[TABLE_MAX_WIDTH];
    const char *repeated;        /* The heading of a column that stands twice, or NULL. */
    char qualifier[MAX_HEADING]; /* What the headings have besides the axis, such as "meas". */
} column_set;

static void add_column(column_set *set, size_t column, size_t position, const char *name)
{
    set->repeated = set->present[column] ? name : set->repeated;
    set->count += !set->present[column];
    set->present[column] = true;
    set->positions[column] = position;
}

static bool names(text_field heading, text_field name)
{
    return fields_equal(heading, name) || fields_equal(without_unit(heading), name);
}

/* By the names of --columns, or else by our own. */
static column_set find_exact(const input_table *rows, const field_list *headings)
{
    const table_spec *spec = rows->spec;
    const column_choice *chosen = &rows->chosen;
    column_set set = {0};
    for (size_t column = 0; column < spec->width; column++) {
        bool is_chosen = column < chosen->count;
        if (is_chosen ? chosen->numbers[column] > 0
                      : chosen->count > 0 && column < table_unnamed_width(spec))
            continue;
        text_field name = is_chosen ? chosen->names[column] : field_of(spec->names[column]);
        for (size_t i = 0; i < headings->filled; i++) {
            if (names(headings->items[i], name))
                add_column(&set, column, i, spec->names[column]);
        }
    }
    return set;
}

static bool is_word_part(char c)
{
    return isalpha((unsigned char)c) || (unsigned char)c >= 0x80;
}

/* Words end at what is no letter, and between a small letter and a capital: MeasX, XPos. */
static bool stands_alone(text_field heading, size_t at)
{
    const unsigned char *text = (const unsigned char *)heading.text;
    bool starts = at == 0 || !is_word_part(heading.text[at - 1]) ||
                  (isupper(text[at]) && islower(text[at - 1]));
    bool ends = at + 1 == heading.length || !is_word_part(heading.text[at + 1]) ||
                (isupper(text[at + 1]) &&
                 (islower(text[at]) || (at + 2 < heading.length && islower(text[at + 2]))));
    return starts && ends;
}

/* The axis, from 0, of a heading such as "Meas X" or "pos_x", and its other letters; else -1. */
static int split_qualified(text_field heading, char qualifier[MAX_HEADING])
{
    heading = without_unit(heading);
    int axis = -1;
    size_t length = 0;
    for (size_t i = 0; i < heading.length && heading.length < MAX_HEADING; i++) {
        char c = (char)tolower((unsigned char)heading.text[i]);
        if (axis < 0 && c >= 'x' && c <= 'z' && stands_alone(heading, i))
            axis = c - 'x';
        else if (is_word_part(c) || isdigit((unsigned char)c))
            qualifier[length++] = c;
    }
    qualifier[length] = '\0';
    return axis;
}

/* The whole sets of x, y and z that share a qualifier. Returns how many. */
static size_t find_qualified(const input_table *rows, const field_list *headings, column_set *sets)
{
    size_t count = 0, whole = 0;
    for (size_t i = 0; rows->spec == &POINT_COLUMNS && i < headings->filled; i++) {
        column_set next = {0};
        int axis = split_qualified(headings->items[i], next.qualifier);
        size_t k = 0;
        while (axis >= 0 && k < count && strcmp(sets[k].qualifier, next.qualifier) != 0)
            k++;
        if (axis < 0 || k == MAX_QUALIFIED_SETS)
            continue;
        if (k == count)
            sets[count++] = next;
        add_column(&sets[k], (size_t)axis, i, rows->spec->names[axis]);
    }
    for (size_t k = 0; k < count; k++) {
        if (sets[k].count == rows->spec->needed)
            sets[whole++] = sets[k];
    }
    return whole;
}

size_t columns_count_named(const input_table *rows, const field_list *headings)
{
    column_set sets[MAX_QUALIFIED_SETS];
    if (rows->chosen.count == 0 && find_qualified(rows, headings, sets) > 0)
        return rows->spec->needed;
    return find_exact(rows, headings).count;
}

static bool mentions(const column_set *set, const char *const *words)
{
    while (*words && !strstr(set->qualifier, *words))
        words++;
    return *words != NULL;
}

/* A measuring machine gives nominal, measured and deviation side by side. Null if in doubt. */
static const column_set *choose_qualified(const column_set *sets, size_t count, size_t *rivals)
{
    static const char *const measured[] = {"meas", "act", "ist", "mes", NULL};
    static const char *const no_position[] = {"dev", "diff", "delta", "err",  "tol", "norm",
                                              "dir", "vec",  "abw",   "dist", NULL};
    const column_set *any = NULL, *best = NULL;
    size_t measured_count = 0;
    *rivals = 0;
    for (size_t i = 0; i < count; i++) {
        if (mentions(&sets[i], no_position) || strcmp(sets[i].qualifier, "n") == 0 ||
            strcmp(sets[i].qualifier, "d") == 0)
            continue;
        any = &sets[i];
        ++*rivals;
        best = mentions(any, measured) ? any : best;
        measured_count += best == any;
    }
    if (*rivals == 1)
        return any;
    return measured_count == 1 ? best : NULL;
}

static bool take_qualified(input_table *rows, const field_list *headings, column_set *taken,
                           int64_t line, iges_error *error)
{
    column_set sets[MAX_QUALIFIED_SETS];
    size_t count = find_qualified(rows, headings, sets), rivals;
    const column_set *best = choose_qualified(sets, count, &rivals);
    if (count == 0)
        return true;
    text_field first = headings->items[(best ? best : sets)->positions[0]];
    if (!best)
        return set_error(error, IGES_ERR_FORMAT, line,
                         "cannot tell whether '%.*s' is the x of the points; choose with --columns",
                         FIELD_SHOWN(first));
    if (rivals > 1)
        table_warn(rows, line,
                   "several sets of columns could be x,y,z; took that of '%.*s', and --columns "
                   "chooses another",
                   FIELD_SHOWN(first));
    *taken = *best;
    return true;
}

/* Adds the columns that --columns gives by number, and keeps the set. */
static bool take_set(input_table *rows, column_set set, size_t count, int64_t line,
                     iges_error *error)
{
    for (size_t i = 0; i < rows->chosen.count; i++) {
        size_t number = rows->chosen.numbers[i];
        if (number > count && count > 0)
            return set_error(error, IGES_ERR_FORMAT, line, "there is no column %zu, of %zu", number,
                             count);
        if (number > 0)
            add_column(&set, i, number - 1, NULL);
        if (!set.present[i])
            return set_error(error, IGES_ERR_FORMAT, line, "there is no column named '%.*s'",
                             FIELD_SHOWN(rows->chosen.names[i]));
        for (size_t j = 0; j < i; j++) {
            if (set.positions[j] == set.positions[i])
                return set_error(error, IGES_ERR_FORMAT, line, "--columns has column %zu twice",
                                 set.positions[i] + 1);
        }
    }
    memcpy(rows->present, set.present, sizeof set.present);
    memcpy(rows->positions, set.positions, sizeof set.positions);
    return true;
}

bool columns_take_named(input_table *rows, const field_list *headings, int64_t line,
                        iges_error *error)
{
    const table_spec *spec = rows->spec;
    column_set set = find_exact(rows, headings);
    rows->is_named = rows->chosen.count == 0;
    if (rows->is_named && set.count < spec->needed &&
        !take_qualified(rows, headings, &set, line, error))
        return false;
    if (set.repeated)
        return set_error(error, IGES_ERR_FORMAT, line,
                         "the header has two columns '%s'; give their numbers to --columns",
                         set.repeated);
    size_t missing = 0;
    while (missing + 1 < spec->width && set.present[missing])
        missing++;
    if (rows->is_named && set.count < spec->needed)
        return set_error(error, IGES_ERR_FORMAT, line,
                         "there is no column '%s'; expected %s, or their names in --columns",
                         spec->names[missing], spec->usual_header);
    if (!take_set(rows, set, headings->filled, line, error))
        return false;
    for (size_t i = spec->width; i-- > 0;) {
        if (rows->present[i])
            columns_note_unit(rows, headings->items[rows->positions[i]]);
    }
    return true;
}

bool columns_take_unnamed(input_table *rows, size_t first, size_t count, int64_t line,
                          iges_error *error)
{
    const table_spec *spec = rows->spec;
    column_set set = {0};
    if (rows->chosen.count > 0)
        return take_set(rows, set, count, line, error);
    if (count - first < spec->needed)
        return set_error(error, IGES_ERR_FORMAT, line, "found %zu column%s, expected %s",
                         count - first, count - first == 1 ? "" : "s", spec->usual_header);
    if (count - first > table_unnamed_width(spec))
        table_warn(rows, line,
                   "found %zu columns without names; took %zu to %zu as %s, and --columns chooses "
                   "others",
                   count, first + 1, first + table_unnamed_width(spec), spec->usual_header);
    for (size_t i = 0; i < table_unnamed_width(spec) && first + i < count; i++)
        add_column(&set, i, first + i, NULL);
    return take_set(rows, set, count, line, error);
}
