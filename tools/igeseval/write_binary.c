/*
 * Rows as NPY or PLY, which differ only in their headers and in the order of the fields. A header
 * has the same length whatever its count, so that it can be written again at the end.
 */
#include "table_writer.h"

#include "common/text.h"

#include <igeskit/export.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { COUNT_DIGITS = 20, NPY_ALIGNMENT = 64, NPY_MAGIC_SIZE = 8 };

/* numpy.load() refuses a longer header. */
enum { NPY_MOST_HEADER = 10000 };

typedef struct cell_type {
    const char *npy, *ply;
    size_t size;
} cell_type;

static cell_type type_of(const table_writer *rows, field_kind kind)
{
    if (kind == FIELD_TEXT)
        return (cell_type){"U", NULL, (rows->text_width + 1) * sizeof(uint32_t)};
    if (kind == FIELD_INTEGER)
        return (cell_type){"i4", "int", sizeof(int32_t)};
    if (kind == FIELD_FLAG || kind == FIELD_COLOR)
        return (cell_type){kind == FIELD_FLAG ? "b1" : "u1", "uchar", 1};
    return (cell_type){"f8", "double", sizeof(double)};
}

static bool is_little_endian(void)
{
    return *(const unsigned char *)&(uint16_t){1} == 1;
}

static bool is_normal(const field *of)
{
    return strcmp(of->name, "normal") == 0;
}

/* Viewers of PLY look for the position, the normal and the colour, in that order. */
enum { RANK_POSITION, RANK_NORMAL, RANK_COLOR, RANK_OTHER };

static int rank_of(const table_writer *rows, const field *of)
{
    if (rows->format != FORMAT_PLY || of->kind == FIELD_POSITION)
        return RANK_POSITION;
    if (is_normal(of))
        return RANK_NORMAL;
    return of->kind == FIELD_COLOR ? RANK_COLOR : RANK_OTHER;
}

void binary_lay_out(table_writer *rows)
{
    size_t count = 0;
    rows->order = allocate(rows->field_count, sizeof *rows->order);
    for (int rank = 0; rank <= RANK_OTHER; rank++) {
        for (size_t i = 0; i < rows->field_count; i++) {
            field_kind kind = rows->fields[i].kind;
            if (rank_of(rows, &rows->fields[i]) != rank)
                continue;
            rows->order[count++] = i;
            rows->row_size += field_width(kind) * type_of(rows, kind).size;
        }
    }
}

/* The order of a surface's derivative such as Suuv; else 0. */
static size_t derivative_order(const field *of)
{
    size_t order = of->name[0] == 'S' ? strlen(of->name + 1) : 0;
    return order > 0 && strspn(of->name + 1, "uv") == order ? order : 0;
}

/* The derivatives of each order from `grouped` on share a field. `gap` follows each comma. */
static void add_npy_fields(const table_writer *rows, size_t grouped, const char *gap, buffer *text)
{
    char byte_order = is_little_endian() ? '<' : '>';
    buffer_add_text(text, "{'descr': [");
    for (size_t i = 0; i < rows->field_count; i++) {
        const field *each = &rows->fields[i];
        size_t order = derivative_order(each);
        if (order >= grouped) {
            buffer_printf(text, ",('S%zu','%cf8',(%zu,3))", order, byte_order, order + 1);
            i += order;
            continue;
        }
        for (size_t j = 0; j < field_width(each->kind); j++) {
            if (i + j > 0)
                buffer_printf(text, ",%s", gap);
            buffer_add_text(text, "('");
            field_add_column_name(text, each, j);
            buffer_printf(text, "',%s'%c%s%.0zu')", gap, byte_order, type_of(rows, each->kind).npy,
                          each->kind == FIELD_TEXT ? rows->text_width + 1 : 0);
        }
    }
    buffer_add_text(text, "], 'fortran_order': False, 'shape': (");
}

static void add_npy_header(const table_writer *rows, uint64_t count, buffer *out)
{
    buffer text = {0};
    size_t before = NPY_MAGIC_SIZE + sizeof(uint16_t), length = SIZE_MAX;
    for (size_t grouped = IGES_MAX_ORDER + 1; length > NPY_MOST_HEADER; grouped--) {
        text.length = 0;
        add_npy_fields(rows, grouped, grouped > IGES_MAX_ORDER ? " " : "", &text);
        size_t longest = before + text.length + COUNT_DIGITS + strlen(",), }\n");
        length = (longest + NPY_ALIGNMENT - 1) / NPY_ALIGNMENT * NPY_ALIGNMENT - before;
    }
    buffer_printf(&text, "%" PRIu64 ",), }", count);
    buffer_add(out, "\x93NUMPY\1\0", NPY_MAGIC_SIZE);
    buffer_add(out, (unsigned char[]){length & 0xFF, (unsigned char)(length >> 8)}, 2);
    buffer_add(out, text.data, text.length);
    buffer_add_blanks(out, length - text.length - 1);
    buffer_add_char(out, '\n');
    buffer_free(&text);
}

static bool write_to_buffer(void *out, const void *bytes, size_t length)
{
    buffer_add(out, bytes, length);
    return true;
}

static void add_ply_header(const table_writer *rows, uint64_t count, buffer *out)
{
    iges_ply_property *properties = allocate(rows->row_size, sizeof *properties);
    size_t used = 0;
    for (size_t i = 0; i < rows->field_count; i++) {
        const field *each = &rows->fields[rows->order[i]];
        for (size_t j = 0; j < field_width(each->kind); j++) {
            buffer name = {0};
            if (is_normal(each))
                buffer_printf(&name, "n%c", "xyz"[j]);
            else
                field_add_column_name(&name, each, j);
            properties[used++] =
                (iges_ply_property){type_of(rows, each->kind).ply, buffer_text(&name)};
        }
    }
    iges_ply_write_header(properties, used, count, rows->unit, write_to_buffer, out, NULL);
    while (used > 0)
        free((char *)properties[--used].name);
    free(properties);
}

void binary_add_header(const table_writer *rows, uint64_t count, buffer *out)
{
    (rows->format == FORMAT_NPY ? add_npy_header : add_ply_header)(rows, count, out);
}

/* A strip of the rows: `width` numbers of each, from a view to `to`. */
typedef struct strip {
    view from;
    size_t width;
    char *to;
    size_t row_size;
} strip;

/* In pieces of a fixed size, which need no call. The last may overlap the one before it. */
static inline void copy_in_pieces(strip part, size_t piece, const size_t *picks, size_t count)
{
    size_t last = part.width - piece;
    for (size_t i = 0; i < count; i++, part.to += part.row_size) {
        const double *values = part.from.first + (picks ? picks[i] : i) * part.from.step;
        for (size_t j = 0; j + piece < part.width; j += piece)
            memcpy(part.to + j * sizeof(double), values + j, piece * sizeof(double));
        memcpy(part.to + last * sizeof(double), values + last, piece * sizeof(double));
    }
}

static void copy_reals(strip part, const size_t *picks, size_t count)
{
    if (part.width >= 6)
        copy_in_pieces(part, 6, picks, count);
    else if (part.width >= 2)
        copy_in_pieces(part, 2, picks, count);
    else
        copy_in_pieces(part, 1, picks, count);
}

/* What is undefined becomes 0. */
static int32_t to_integer(double value)
{
    return fabs(value) <= INT32_MAX ? (int32_t)value : 0;
}

static void copy_integers(strip part, size_t size, const size_t *picks, size_t count)
{
    if (size == sizeof(int32_t) && part.from.step == 0) {
        int32_t same = to_integer(*part.from.first);
        for (size_t i = 0; i < count; i++)
            memcpy(part.to + i * part.row_size, &same, sizeof same);
        return;
    }
    for (size_t i = 0; i < count; i++, part.to += part.row_size) {
        const double *values = part.from.first + (picks ? picks[i] : i) * part.from.step;
        for (size_t j = 0; j < part.width; j++) {
            int32_t whole = to_integer(values[j]);
            if (size == 1)
                part.to[j] = (char)whole;
            else
                memcpy(part.to + j * sizeof whole, &whole, sizeof whole);
        }
    }
}

/* As UTF-32, filled up with NULs. */
static void copy_text(strip part, size_t size, const char *text, size_t count)
{
    for (size_t at = 0; at < size; at += sizeof(uint32_t)) {
        uint32_t code = *text ? text_take_code_point(&text) : 0;
        for (size_t i = 0; i < count; i++)
            memcpy(part.to + i * part.row_size + at, &code, sizeof code);
    }
}

void binary_add_rows(const table_writer *rows, const view *views, const size_t *picks, size_t count,
                     buffer *out)
{
    static const double undefined[] = {NAN, NAN, NAN, NAN, NAN, NAN};
    char *to = buffer_reserve(out, count * rows->row_size);
    out->length += count * rows->row_size;
    for (size_t i = 0; i < rows->field_count;) {
        field_kind kind = rows->fields[rows->order[i]].kind;
        size_t size = type_of(rows, kind).size;
        bool is_text = kind == FIELD_TEXT;
        view from = views[rows->order[i++]];
        strip part = {from.first ? from : (view){undefined}, field_width(kind), to, rows->row_size};
        /* Fields that lie side by side, as derivatives do, are copied together. */
        for (; size == sizeof(double) && from.step > 0 && i < rows->field_count; i++) {
            const view *next = &views[rows->order[i]];
            kind = rows->fields[rows->order[i]].kind;
            if (type_of(rows, kind).size != size || next->step != from.step ||
                next->first != from.first + part.width)
                break;
            part.width += field_width(kind);
        }
        if (is_text)
            copy_text(part, size, from.text ? from.text : "", count);
        else if (size == sizeof(double))
            copy_reals(part, picks, count);
        else
            copy_integers(part, size, picks, count);
        to += part.width * size;
    }
}
