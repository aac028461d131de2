/* A table as a NumPy array: plain, with the columns along its last axis, or with named fields. */
#include "columns.h"

#include "common/report.h"

#include <stdlib.h>

enum {
    VERSION_AT = 6,
    LENGTH_AT = 8,
    MAX_ITEM_SIZE = 1 << 20,
    MAX_FIELD_CELLS = 16,
    MAX_NESTING = 8
};

/* Cell (row, column) is at offsets[column] + row * row_step. */
typedef struct npy_layout {
    binary_type types[TABLE_MAX_WIDTH];
    size_t offsets[TABLE_MAX_WIDTH];
    size_t row_count, row_size, row_step;
} npy_layout;

typedef struct npy_shape {
    size_t axes, last, cells;
} npy_shape;

static bool refuse(iges_error *error, const char *why)
{
    return set_error(error, IGES_ERR_FORMAT, 0, "the NPY array %s", why);
}

/* What follows a key of the header, which is a Python dictionary; "" if it is missing. */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), ": ") : "";
}

/* Takes a type such as '<f8' or '<M8[ns]', in its quotes. */
static bool take_type(const char **at, binary_type *type)
{
    const char *text = *at;
    if (text[0] != '\'' || !text[1] || !strchr("<>|", text[1]) || !text[2])
        return false;
    char *end;
    *type = (binary_type){text[2], strtoul(text + 3, &end, 10), text[1] == '>'};
    if (end == text + 3 || !strchr(end, '\'') || type->size > MAX_ITEM_SIZE)
        return false;
    *at = strchr(end, '\'') + 1;
    type->size *= type->kind == 'U' ? sizeof(uint32_t) : 1;
    return true;
}

static bool is_number(binary_type type)
{
    if (type.kind == 'f')
        return type.size == sizeof(float) || type.size == sizeof(double);
    return (type.kind == 'i' || type.kind == 'u') && type.size > 0 && type.size <= sizeof(uint64_t);
}

static bool take_shape(const char **at, npy_shape *shape)
{
    *shape = (npy_shape){.last = 1, .cells = 1};
    if (**at != '(')
        return false;
    for (++*at; *(*at += strspn(*at, ", L")) != ')'; shape->axes++) {
        char *end;
        shape->last = (size_t)strtoull(*at, &end, 10);
        if (end == *at || (shape->last > 0 && shape->cells > SIZE_MAX / shape->last))
            return false;
        shape->cells *= shape->last;
        *at = end;
    }
    ++*at;
    return true;
}

/* Takes a name in either kind of quotes; of ('title', 'name'), the name. */
static bool take_name(const char **at, text_field *name)
{
    bool has_title = **at == '(';
    *at += has_title;
    for (int i = 0; i <= has_title; i++) {
        const char *end = **at == '\'' || **at == '"' ? strchr(*at + 1, **at) : NULL;
        if (!end)
            return false;
        *name = (text_field){*at + 1, (size_t)(end - *at) - 1};
        *at = end + 1 + strspn(end + 1, has_title ? "), " : ", ");
    }
    return true;
}

/* The columns of a structured array. A field that is an array has one for each of its cells. */
typedef struct npy_fields {
    field_list names;
    struct npy_column {
        binary_type type;
        size_t offset;
    } * columns;
    size_t capacity;
} npy_fields;

static void add_columns(npy_fields *fields, text_field name, binary_type type, size_t cells,
                        size_t offset)
{
    for (size_t i = 0; i < cells && i < MAX_FIELD_CELLS; i++) {
        fields->columns = make_room(fields->columns, fields->names.count, &fields->capacity,
                                    sizeof *fields->columns);
        fields->columns[fields->names.count] = (struct npy_column){type, offset + i * type.size};
        fields_add(&fields->names, cells == 1 ? name : field_of("[]"));
    }
}

/* Takes a list such as [('x', '<f8'), ('rgb', '|u1', (3,))]. `fields` is NULL in a nested one. */
static bool take_fields(const char **at, int depth, npy_fields *fields, size_t *size)
{
    for (++*at; *(*at += strspn(*at, ", ")) != ']'; ++*at) {
        text_field name;
        binary_type type = {'V'};
        npy_shape shape = {.cells = 1};
        if (*(*at)++ != '(' || !take_name(at, &name))
            return false;
        if (**at == '[' ? depth == MAX_NESTING || !take_fields(at, depth + 1, NULL, &type.size)
                        : !take_type(at, &type))
            return false;
        *at += strspn(*at, ", ");
        if ((**at == '(' && !take_shape(at, &shape)) || **at != ')' ||
            shape.cells > MAX_ITEM_SIZE ||
            (double)*size + (double)shape.cells * (double)type.size > MAX_ITEM_SIZE)
            return false;
        if (fields && name.length > 0)
            add_columns(fields, name, type, shape.cells, *size);
        *size += shape.cells * type.size;
    }
    ++*at;
    return true;
}

static bool lay_out_fields(input_table *rows, const char *at, npy_layout *layout, iges_error *error)
{
    npy_fields fields = {0};
    bool good = take_fields(&at, 0, &fields, &layout->row_size) ||
                refuse(error, "has Python objects, or a damaged list of fields");
    good = good && columns_take_named(rows, &fields.names, 0, error);
    for (size_t i = 0; good && fields.columns && i < rows->spec->width; i++) {
        if (!rows->present[i])
            continue;
        layout->types[i] = fields.columns[rows->positions[i]].type;
        layout->offsets[i] = fields.columns[rows->positions[i]].offset;
        good = is_number(layout->types[i]) ||
               refuse(error, "has a field that is neither float32, float64 nor an integer");
    }
    layout->row_step = layout->row_size;
    free(fields.names.items);
    free(fields.columns);
    return good;
}

static bool lay_out_plain(input_table *rows, const char *at, npy_shape shape, bool by_columns,
                          npy_layout *layout, iges_error *error)
{
    binary_type type;
    if (!take_type(&at, &type) || !is_number(type))
        return refuse(error, "holds neither float32, float64 nor integers");
    /* One axis is one point, or else a column of single values. */
    size_t width = shape.axes > 1 || rows->spec->needed > 1 ? shape.last : 1;
    if (width > MAX_ITEM_SIZE || (shape.axes == 1 && width > table_unnamed_width(rows->spec)))
        return refuse(error, "is flat or on its side; expected a row for each item");
    if (!columns_take_unnamed(rows, 0, width, 0, error))
        return false;
    layout->row_count = width > 0 ? shape.cells / width : 0;
    layout->row_size = width * type.size;
    layout->row_step = by_columns ? type.size : layout->row_size;
    for (size_t i = 0; i < TABLE_MAX_WIDTH; i++) {
        layout->types[i] = type;
        layout->offsets[i] = rows->positions[i] * type.size * (by_columns ? layout->row_count : 1);
    }
    return true;
}

static bool lay_out(input_table *rows, const char *header, npy_layout *layout, iges_error *error)
{
    const char *type = value_of(header, "'descr'");
    bool by_columns = *value_of(header, "'fortran_order'") == 'T';
    npy_shape shape;
    const char *counts = value_of(header, "'shape':");
    if (!take_shape(&counts, &shape))
        return refuse(error, "has a damaged shape");
    if (by_columns && shape.axes > (*type == '[' ? 1u : 2u))
        return refuse(error, "has several axes of rows in Fortran order; reshape it first");
    layout->row_count = shape.cells;
    return *type == '[' ? lay_out_fields(rows, type, layout, error)
                        : lay_out_plain(rows, type, shape, by_columns, layout, error);
}

bool table_parse_npy(input_table *rows, buffer *bytes, iges_error *error)
{
    if (bytes->length < LENGTH_AT + sizeof(uint32_t))
        return refuse(error, "is cut off in its header");
    binary_type length_type = {'u', bytes->data[VERSION_AT] == 1 ? 2 : 4};
    size_t header_at = LENGTH_AT + length_type.size;
    size_t header_length = (size_t)binary_value(bytes->data + LENGTH_AT, length_type);
    if (header_length == 0 || header_length > bytes->length - header_at)
        return refuse(error, "is cut off in its header");
    size_t data_at = header_at + header_length;
    bytes->data[data_at - 1] = '\0';
    npy_layout layout = {0};
    if (!lay_out(rows, bytes->data + header_at, &layout, error))
        return false;
    size_t held = layout.row_size > 0 ? (bytes->length - data_at) / layout.row_size : 0;
    if (layout.row_count > held)
        return set_error(error, IGES_ERR_FORMAT, 0,
                         "the NPY array is cut off after %zu of %zu rows", held, layout.row_count);
    for (size_t i = 0; i < layout.row_count; i++) {
        const char *start = bytes->data + data_at + i * layout.row_step;
        double *row = table_add_row(rows);
        for (size_t j = 0; j < rows->spec->width; j++) {
            if (rows->present[j])
                row[j] = binary_value(start + layout.offsets[j], layout.types[j]);
        }
    }
    return true;
}
