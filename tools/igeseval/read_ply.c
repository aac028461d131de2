/* A table as the vertices of a PLY file, in ASCII or binary. */
#include "columns.h"

#include "common/report.h"
#include "common/text.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct property {
    binary_type type;
    binary_type length_type; /* Of a list; else its size is 0. */
} property;

typedef struct element {
    int64_t count;
    size_t first_property, property_count;
} element;

typedef struct ply_reader {
    input_table *rows;
    iges_error *error;
    cursor next;
    const char *end;
    field_list words;
    field_list headings; /* The properties of the vertices, but for lists. */
    bool ascii, big_endian;
    /* Up to the vertices, which are then the last. */
    element *elements;
    size_t element_count, element_capacity;
    property *properties;
    size_t property_count, property_capacity;
    bool has_vertices, past_vertices;
} ply_reader;

static bool word_is(const ply_reader *in, size_t index, const char *word)
{
    const text_field *field = index < in->words.filled ? &in->words.items[index] : NULL;
    return field && field->length == strlen(word) && memcmp(field->text, word, field->length) == 0;
}

static bool find_type(const ply_reader *in, size_t index, binary_type *type)
{
    static const struct {
        const char *name, *alias;
        binary_type type;
    } types[] = {{"char", "int8", {'i', 1}},     {"uchar", "uint8", {'u', 1}},
                 {"short", "int16", {'i', 2}},   {"ushort", "uint16", {'u', 2}},
                 {"int", "int32", {'i', 4}},     {"uint", "uint32", {'u', 4}},
                 {"int64", "int64", {'i', 8}},   {"uint64", "uint64", {'u', 8}},
                 {"float", "float32", {'f', 4}}, {"double", "float64", {'f', 8}}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        *type = types[i].type;
        type->big_endian = in->big_endian;
        if (word_is(in, index, types[i].name) || word_is(in, index, types[i].alias))
            return true;
    }
    return false;
}

static bool take_element(ply_reader *in)
{
    element added = {.first_property = in->property_count};
    if (in->words.filled != 3 ||
        !text_to_integer(in->words.items[2].text, in->words.items[2].length, &added.count) ||
        added.count < 0)
        return false;
    in->past_vertices = in->has_vertices;
    if (in->past_vertices)
        return true;
    in->has_vertices = word_is(in, 1, "vertex");
    in->elements = make_room(in->elements, in->element_count, &in->element_capacity, sizeof added);
    in->elements[in->element_count++] = added;
    return true;
}

static bool take_property(ply_reader *in)
{
    property added = {0};
    bool is_list = word_is(in, 1, "list");
    if (in->past_vertices)
        return true;
    if (in->element_count == 0 || in->words.filled != (is_list ? 5 : 3) ||
        !find_type(in, is_list ? 3 : 1, &added.type) ||
        (is_list && !find_type(in, 2, &added.length_type)))
        return false;
    if (in->has_vertices && !is_list)
        fields_add(&in->headings, in->words.items[2]);
    in->properties =
        make_room(in->properties, in->property_count, &in->property_capacity, sizeof added);
    in->properties[in->property_count++] = added;
    in->elements[in->element_count - 1].property_count++;
    return true;
}

static bool take_header_line(ply_reader *in)
{
    if (word_is(in, 0, "format")) {
        in->ascii = word_is(in, 1, "ascii");
        in->big_endian = word_is(in, 1, "binary_big_endian");
        return in->ascii || in->big_endian || word_is(in, 1, "binary_little_endian");
    }
    if (word_is(in, 0, "element"))
        return take_element(in);
    return word_is(in, 0, "property") ? take_property(in) : in->words.filled == 0;
}

/* Our own files name their unit. */
static void take_comment(ply_reader *in)
{
    static const char opening[] = "comment unit ";
    if (strncmp(in->next.at, opening, strlen(opening)) == 0) {
        const char *unit = in->next.at + strlen(opening);
        columns_note_unit(in->rows, (text_field){unit, strcspn(unit, " \r\n")});
    }
    cursor_skip_line(&in->next);
}

static bool read_header(ply_reader *in)
{
    cursor_skip_line(&in->next);
    while (*in->next.at) {
        int64_t line = in->next.line;
        if (strncmp(in->next.at, "comment", strlen("comment")) == 0 ||
            strncmp(in->next.at, "obj_info", strlen("obj_info")) == 0) {
            take_comment(in);
            continue;
        }
        fields_split(&in->next, ' ', &in->words);
        if (word_is(in, 0, "end_header"))
            return in->has_vertices ? columns_take_named(in->rows, &in->headings, 0, in->error)
                                    : set_error(in->error, IGES_ERR_FORMAT, 0,
                                                "the PLY file has no element 'vertex'");
        if (!take_header_line(in))
            return set_error(in->error, IGES_ERR_FORMAT, line,
                             "expected a format, an element or a property of PLY");
    }
    return set_error(in->error, IGES_ERR_FORMAT, 0, "the PLY header has no end_header");
}

/*
 * `next` counts the words of the line in an ASCII file. `value` is NULL for one that is not used,
 * which may be anything. False at the end of the data.
 */
static bool take_value(ply_reader *in, binary_type type, size_t *next, double *value)
{
    decimal_mark mark;
    if (in->ascii)
        return (*next)++ < in->words.filled &&
               (!value || field_to_number(in->words.items[*next - 1], value, &mark));
    if ((size_t)(in->end - in->next.at) < type.size)
        return false;
    if (value)
        *value = binary_value(in->next.at, type);
    in->next.at += type.size;
    return true;
}

static double *cell_at(const input_table *rows, double *row, size_t position)
{
    for (size_t i = 0; row && i < rows->spec->width; i++) {
        if (rows->present[i] && rows->positions[i] == position)
            return &row[i];
    }
    return NULL;
}

/* `row` is NULL for an element that is only in the way. */
static bool take_item(ply_reader *in, const element *of, double *row)
{
    size_t next = 0, position = 0;
    if (in->ascii) {
        do {
            fields_split(&in->next, ' ', &in->words);
        } while (in->words.filled == 0 && *in->next.at);
    }
    for (size_t i = 0; i < of->property_count; i++) {
        const property *each = &in->properties[of->first_property + i];
        bool is_list = each->length_type.size > 0;
        double length = 1, *cell = is_list ? NULL : cell_at(in->rows, row, position++);
        if (is_list && !take_value(in, each->length_type, &next, &length))
            return false;
        for (size_t taken = 0; (double)taken < length; taken++) {
            if (!take_value(in, each->type, &next, cell))
                return false;
        }
    }
    return true;
}

static bool read_body(ply_reader *in)
{
    for (size_t i = 0; i < in->element_count; i++) {
        const element *each = &in->elements[i];
        bool is_vertex = i + 1 == in->element_count;
        for (int64_t j = 0; j < each->count && each->property_count > 0; j++) {
            if (!take_item(in, each, is_vertex ? table_add_row(in->rows) : NULL))
                return set_error(in->error, IGES_ERR_FORMAT, in->ascii ? in->next.line - 1 : 0,
                                 "the PLY data is cut off or damaged at %s %" PRId64 " of %" PRId64,
                                 is_vertex ? "vertex" : "item", j + 1, each->count);
        }
    }
    return true;
}

bool table_parse_ply(input_table *rows, buffer *bytes, iges_error *error)
{
    ply_reader in = {rows, error, {bytes->data, 1}, bytes->data + bytes->length};
    bool good = read_header(&in) && read_body(&in);
    free(in.words.items);
    free(in.headings.items);
    free(in.elements);
    free(in.properties);
    return good;
}
