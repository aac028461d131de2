/* A table as the vertices of an STL or OBJ file. */
#include "columns.h"

#include "common/report.h"

#include <math.h>
#include <stdlib.h>

enum { STL_COUNT_AT = 80, STL_HEADER = 84, STL_TRIANGLE = 50, STL_VERTEX = 12 };

static double count_triangles(const buffer *bytes)
{
    return binary_value(bytes->data + STL_COUNT_AT, (binary_type){'u', sizeof(uint32_t)});
}

/* It has no magic number, and may even start with "solid". Text would give a far larger count. */
bool table_is_binary_stl(const buffer *bytes)
{
    if (bytes->length < STL_HEADER)
        return false;
    double spare = (double)(bytes->length - STL_HEADER) - STL_TRIANGLE * count_triangles(bytes);
    return spare == 0 || (spare > 0 && spare < STL_TRIANGLE && count_triangles(bytes) > 0);
}

/* The first word of the line at hand. */
static text_field keyword_at(cursor line)
{
    const char *start = line.at + strspn(line.at, " \t");
    return (text_field){start, strcspn(start, " \t\r\n")};
}

static bool starts_with_word(cursor line, const char *word)
{
    return fields_equal(keyword_at(line), field_of(word));
}

mesh_format table_find_text_mesh(const char *text)
{
    static const char *const before_vertices[] = {"",       "o",  "g",  "s", "mtllib",
                                                  "usemtl", "vn", "vt", NULL};
    cursor line = {text};
    if (starts_with_word(line, "solid")) {
        do
            cursor_skip_line(&line);
        while (*line.at && starts_with_word(line, ""));
        return starts_with_word(line, "facet") ? MESH_TEXT_STL : MESH_NONE;
    }
    while (*line.at &&
           (keyword_at(line).text[0] == '#' || field_is_among(keyword_at(line), before_vertices)))
        cursor_skip_line(&line);
    /* The label of a table's first row might be v, but hardly that of the next as well. */
    for (int i = 0; i < 2; i++, cursor_skip_line(&line)) {
        text_field word = keyword_at(line);
        bool is_vertex = word.length == 1 && word.text[0] == 'v';
        if (!is_vertex &&
            (i == 0 || !(word.text[0] == '#' || field_is_among(word, before_vertices))))
            return MESH_NONE;
    }
    return MESH_OBJ;
}

static void read_binary_stl(input_table *rows, const buffer *bytes)
{
    for (size_t at = STL_HEADER; at + STL_TRIANGLE <= bytes->length; at += STL_TRIANGLE) {
        /* The normal comes first. */
        for (size_t corner = 1; corner <= 3; corner++) {
            const char *vertex = bytes->data + at + corner * STL_VERTEX;
            double *row = table_add_row(rows);
            for (size_t i = 0; i < 3; i++)
                row[i] = binary_value(vertex + rows->positions[i] * sizeof(float),
                                      (binary_type){'f', sizeof(float)});
        }
    }
}

static bool read_keyword_lines(input_table *rows, const char *text, const char *keyword,
                               iges_error *error)
{
    field_list words = {0};
    bool good = true;
    for (cursor line = {text, 1}; good && *line.at; cursor_skip_line(&line)) {
        if (!starts_with_word(line, keyword))
            continue;
        fields_split(&(cursor){line.at}, ' ', &words);
        double *row = table_add_row(rows);
        decimal_mark mark;
        for (size_t i = 0; good && i < 3; i++)
            good = words.filled > 3 &&
                   field_to_number(words.items[1 + rows->positions[i]], &row[i], &mark);
        if (!good)
            set_error(error, IGES_ERR_FORMAT, line.line, "expected three numbers after '%s'",
                      keyword);
    }
    free(words.items);
    return good;
}

static size_t hash_point(const double point[3])
{
    uint64_t hash = 0;
    for (size_t i = 0; i < 3; i++) {
        uint64_t bits;
        memcpy(&bits, &(double){point[i] + 0.0}, sizeof bits); /* The sum makes -0 into 0. */
        hash = (hash ^ bits) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    return (size_t)(hash * UINT64_C(0x9e3779b97f4a7c15) >> 16);
}

/* STL repeats a vertex for each of its triangles. Keeps the first of each, by open addressing. */
static void drop_repeats(input_table *rows)
{
    size_t slot_count = 2 * rows->count + 1, kept = 0;
    size_t *slots = allocate(slot_count, sizeof *slots); /* A row, from 1; or 0. */
    for (size_t i = 0; i < rows->count; i++) {
        const double *point = table_row(rows, i);
        size_t slot = hash_point(point) % slot_count;
        for (; slots[slot] > 0; slot = (slot + 1) % slot_count) {
            const double *other = table_row(rows, slots[slot] - 1);
            size_t same = 0;
            while (same < 3 && !(other[same] < point[same] || other[same] > point[same]) &&
                   isnan(other[same]) == isnan(point[same]))
                same++;
            if (same == 3)
                break;
        }
        if (slots[slot] == 0) {
            memmove(table_row(rows, kept), point, 3 * sizeof *point);
            slots[slot] = ++kept;
        }
    }
    rows->count = kept;
    free(slots);
}

bool table_parse_mesh(input_table *rows, const buffer *bytes, mesh_format format, iges_error *error)
{
    if (rows->spec != &POINT_COLUMNS)
        return set_error(error, IGES_ERR_FORMAT, 0, "this %s file has only points; expected %s",
                         format == MESH_OBJ ? "OBJ" : "STL", rows->spec->usual_header);
    text_field axes[] = {field_of("x"), field_of("y"), field_of("z")};
    if (!columns_take_named(rows, &(field_list){axes, 3, 3, 3}, 0, error))
        return false;
    if (format == MESH_BINARY_STL)
        read_binary_stl(rows, bytes);
    else if (!read_keyword_lines(rows, bytes->data, format == MESH_OBJ ? "v" : "vertex", error))
        return false;
    if (format == MESH_TEXT_STL && rows->count % 3 != 0)
        return set_error(error, IGES_ERR_FORMAT, 0, "the STL file is cut off within a triangle");
    if (format != MESH_OBJ)
        drop_repeats(rows);
    return true;
}
