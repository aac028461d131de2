#include "table_reader.h"

#include "common/report.h"
#include "common/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

const table_spec PARAMETER_COLUMNS = {
    {"de", "u", "v", "t", "instance", "side"}, 6, 1, "de,u,v or de,t", 2};
const table_spec POINT_COLUMNS = {{"x", "y", "z"}, 3, 3, "x,y,z"};
const table_spec RAY_COLUMNS = {{"ox", "oy", "oz", "dx", "dy", "dz"}, 6, 6, "ox,oy,oz,dx,dy,dz"};

static bool starts_with(const buffer *bytes, const char *magic)
{
    return bytes->length >= strlen(magic) && memcmp(bytes->data, magic, strlen(magic)) == 0;
}

bool table_parse(input_table *rows, const table_spec *spec, buffer *bytes, iges_error *error)
{
    *rows = (input_table){.spec = spec};
    /* The readers count on a NUL after the last byte. */
    buffer_text(bytes);
    bool parsed;
    if (starts_with(bytes, "\x93NUMPY"))
        parsed = table_parse_npy(rows, bytes, error);
    else if (starts_with(bytes, "ply\n") || starts_with(bytes, "ply\r"))
        parsed = table_parse_ply(rows, bytes, error);
    else if (starts_with(bytes, "PK\3\4"))
        parsed = set_error(error, IGES_ERR_FORMAT, 0,
                           "this is a zip archive, such as .xlsx or .npz; save it as CSV or NPY");
    else if (text_is_iges(bytes->data))
        parsed = set_error(error, IGES_ERR_FORMAT, 0,
                           "this is an IGES file, not a table; igeseval FILE -t point -o FILE.ply "
                           "gives its stored points");
    else
        parsed = table_parse_text(rows, bytes, error);
    /* Every line was skipped as a title. */
    if (parsed && rows->count == 0 && rows->guess.status != IGES_OK && rows->guess.line > 0)
        parsed = set_error(error, IGES_ERR_FORMAT, 0,
                           "found no row of numbers; expected %s, under a header if there are "
                           "other columns, such as labels",
                           spec->usual_header);
    if (parsed && rows->count == 0)
        parsed = set_error(error, IGES_ERR_FORMAT, 0, "the table is empty; expected rows of %s",
                           spec->usual_header);
    if (!parsed)
        table_free(rows);
    return parsed;
}

void table_free(input_table *rows)
{
    free(rows->values);
    free(rows->lines);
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

static bool opens_unit(char c)
{
    return c == '(' || c == '[';
}

void table_note_unit(input_table *rows, const char *text, size_t length)
{
    if (length >= 2 && opens_unit(text[0])) {
        text++;
        length -= 2;
    }
    if (length > 0 && length < sizeof rows->unit)
        snprintf(rows->unit, sizeof rows->unit, "%.*s", (int)length, text);
}

int table_find_column(input_table *rows, const char *heading, size_t length)
{
    size_t name = 0;
    while (name < length && !opens_unit(heading[name]))
        name++;
    size_t unit = name;
    while (name > 0 && heading[name - 1] == ' ')
        name--;
    for (size_t i = 0; i < rows->spec->width; i++) {
        const char *wanted = rows->spec->names[i];
        if (strlen(wanted) != name || strncasecmp(heading, wanted, name) != 0)
            continue;
        table_note_unit(rows, heading + unit, length - unit);
        return (int)i;
    }
    return -1;
}

bool table_take_unnamed(input_table *rows, size_t count, int64_t line, iges_error *error)
{
    const table_spec *spec = rows->spec;
    if (count < spec->needed)
        return set_error(error, IGES_ERR_FORMAT, line, "found %zu column%s, expected %s", count,
                         count == 1 ? "" : "s", spec->usual_header);
    if (count > table_unnamed_width(spec))
        set_error(&rows->guess, IGES_ERR_FORMAT, line,
                  "found %zu columns without names; took the first ones as %s", count,
                  spec->usual_header);
    for (size_t i = 0; i < table_unnamed_width(spec); i++)
        rows->present[i] = i < count;
    return true;
}

bool table_check_named(input_table *rows, int64_t line, iges_error *error)
{
    size_t found = 0, missing = 0;
    for (size_t i = rows->spec->width; i-- > 0;) {
        found += rows->present[i];
        missing = rows->present[i] ? missing : i;
    }
    rows->has_header = true;
    return found >= rows->spec->needed ||
           set_error(error, IGES_ERR_FORMAT, line, "there is no column '%s'; expected %s",
                     rows->spec->names[missing], rows->spec->usual_header);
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
