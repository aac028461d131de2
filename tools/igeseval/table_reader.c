#include "table_reader.h"

#include "common/input.h"
#include "common/report.h"
#include "common/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

const table_spec PARAMETER_COLUMNS = {
    {"de", "u", "v", "t", "instance", "side"}, 6, 1, "de,u,v or de,t", 3, 2};
const table_spec POINT_COLUMNS = {{"x", "y", "z"}, 3, 3, "x,y,z", 3};
const table_spec RAY_COLUMNS = {{"ox", "oy", "oz", "dx", "dy", "dz"}, 6, 6, "ox,oy,oz,dx,dy,dz", 6};

static bool starts_with(const buffer *bytes, const char *magic)
{
    return bytes->length >= strlen(magic) && memcmp(bytes->data, magic, strlen(magic)) == 0;
}

static bool parse_any_text(input_table *rows, buffer *bytes, iges_error *error)
{
    input_decode_text(bytes);
    while (bytes->length > 0 && bytes->data[bytes->length - 1] == '\0')
        bytes->length--;
    if (strlen(buffer_text(bytes)) < bytes->length)
        return set_error(
            error, IGES_ERR_FORMAT, 0,
            "this is binary data; expected text, NPY, PLY, or an STL file that is whole");
    if (text_is_iges(bytes->data))
        return set_error(error, IGES_ERR_FORMAT, 0,
                         "this is an IGES file, not a table; igeseval FILE -t point -o FILE.ply "
                         "gives its stored points");
    mesh_format mesh = table_find_text_mesh(bytes->data);
    return mesh != MESH_NONE ? table_parse_mesh(rows, bytes, mesh, error)
                             : table_parse_text(rows, bytes, error);
}

bool table_parse(input_table *rows, buffer *bytes, iges_error *error)
{
    /* The readers count on a NUL after the last byte. */
    buffer_text(bytes);
    bool parsed;
    if (starts_with(bytes, "\x93NUMPY"))
        parsed = table_parse_npy(rows, bytes, error);
    else if (starts_with(bytes, "ply") &&
             strchr("\r\n", bytes->data[3 + strspn(bytes->data + 3, " \t")]))
        parsed = table_parse_ply(rows, bytes, error);
    else if (table_is_binary_stl(bytes))
        parsed = table_parse_mesh(rows, bytes, MESH_BINARY_STL, error);
    else if (starts_with(bytes, "PK\3\4"))
        parsed = set_error(error, IGES_ERR_FORMAT, 0,
                           "this is a zip archive, such as .xlsx or .npz; save it as CSV or NPY");
    else
        parsed = parse_any_text(rows, bytes, error);
    if (parsed && rows->count == 0)
        parsed = set_error(error, IGES_ERR_FORMAT, 0, "the table is empty; expected rows of %s",
                           rows->spec->usual_header);
    if (!parsed)
        table_free(rows);
    return parsed;
}

void table_free(input_table *rows)
{
    free(rows->values);
    free(rows->lines);
    free(rows->warnings);
    *rows = (input_table){.spec = rows->spec};
}

double *table_add_row(input_table *rows)
{
    size_t width = rows->spec->width;
    rows->values = make_room(rows->values, rows->count, &rows->capacity, width * sizeof(double));
    double *row = table_row(rows, rows->count++);
    for (size_t i = 0; i < width; i++)
        row[i] = NAN;
    return row;
}

void table_warn(input_table *rows, int64_t line, const char *format, ...)
{
    rows->warnings =
        make_room(rows->warnings, rows->warning_count, &rows->warning_capacity, sizeof(iges_error));
    iges_error *added = &rows->warnings[rows->warning_count++];
    added->line = line;
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it loses track of va_start(). */
    vsnprintf(added->message, sizeof added->message, format, arguments);
    va_end(arguments);
}

double binary_value(const char *bytes, binary_type type)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < type.size; i++)
        bits = bits << 8 | (unsigned char)bytes[type.big_endian ? i : type.size - 1 - i];
    if (type.kind == 'f' && type.size == sizeof(double)) {
        double real;
        memcpy(&real, &bits, sizeof real);
        return real;
    }
    if (type.kind == 'f') {
        float real;
        memcpy(&real, &(uint32_t){(uint32_t)bits}, sizeof real);
        return real;
    }
    bool negative = type.kind == 'i' && (bytes[type.big_endian ? 0 : type.size - 1] & 0x80);
    if (!negative)
        return (double)bits;
    for (size_t i = type.size; i < sizeof bits; i++)
        bits |= (uint64_t)0xFF << 8 * i;
    return -(double)(0 - bits);
}
