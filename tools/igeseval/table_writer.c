#include "table_writer.h"

#include "common/quantities.h"
#include "common/text.h"

#include <math.h>
#include <stdlib.h>

/* Of the columns of a table, with the gap before each. */
enum { INTEGER_WIDTH = 6, REAL_WIDTH = 14 };

size_t field_width(field_kind kind)
{
    if (kind == FIELD_BOX)
        return BOX_NUMBERS;
    return kind == FIELD_VECTOR || kind == FIELD_POSITION || kind == FIELD_COLOR ? 3 : 1;
}

void field_add_column_name(buffer *out, const field *of, size_t index)
{
    static const char *const colors[] = {"red", "green", "blue"};
    char axis = "xyz"[index % 3];
    if (of->kind == FIELD_VECTOR)
        buffer_printf(out, "%s_%c", of->name, axis);
    else if (of->kind == FIELD_POSITION)
        buffer_add_char(out, axis);
    else if (of->kind == FIELD_BOX)
        buffer_printf(out, "%c%s", axis, index < 3 ? "min" : "max");
    else
        buffer_add_text(out, of->kind == FIELD_COLOR ? colors[index] : of->name);
}

size_t writer_add_field(table_writer *rows, const char *name, field_kind kind)
{
    for (size_t i = 0; i < rows->field_count; i++) {
        if (strcmp(rows->fields[i].name, name) == 0)
            return i;
    }
    rows->fields = make_room(rows->fields, rows->field_count, &rows->field_capacity, sizeof(field));
    rows->fields[rows->field_count] = (field){name, kind};
    return rows->field_count++;
}

void writer_make_room(table_writer *rows, const char *text)
{
    rows->text_width = strlen(text) > rows->text_width ? strlen(text) : rows->text_width;
}

static bool is_binary(const table_writer *rows)
{
    return rows->format == FORMAT_NPY || rows->format == FORMAT_PLY;
}

static bool is_whole(field_kind kind)
{
    return kind == FIELD_INTEGER || kind == FIELD_FLAG;
}

static size_t column_width(const field *of)
{
    size_t least = is_whole(of->kind) ? INTEGER_WIDTH : REAL_WIDTH;
    size_t heading = strlen(of->name) + (of->kind == FIELD_VECTOR ? strlen("_x") : 0);
    return heading + 2 > least ? heading + 2 : least;
}

static void add_headings(const table_writer *rows, buffer *out)
{
    for (size_t i = 0; i < rows->field_count; i++) {
        const field *each = &rows->fields[i];
        for (size_t j = 0; j < field_width(each->kind); j++) {
            size_t start = out->length;
            field_add_column_name(out, each, j);
            if (rows->format == FORMAT_TABLE)
                buffer_align_right(out, start, column_width(each));
            else
                buffer_add_char(out, ',');
        }
    }
    out->length -= rows->format == FORMAT_CSV;
    buffer_add_char(out, '\n');
}

bool writer_needs_count(const table_writer *rows)
{
    return is_binary(rows) && !rows->out->rewritable;
}

void writer_begin(table_writer *rows, const char *key, uint64_t count)
{
    rows->announced_count = count;
    rows->holds_rows = count == UNKNOWN_COUNT && writer_needs_count(rows);
    if (rows->to) {
        emit_list(rows->to, key, EMIT_BLOCK);
        rows->fork = emit_fork(rows->to);
    } else if (is_binary(rows)) {
        binary_lay_out(rows);
        if (!rows->holds_rows)
            binary_add_header(rows, count, &rows->out->pending);
    } else {
        add_headings(rows, &rows->out->pending);
    }
}

void writer_emit_row(const table_writer *rows, emitter *to, const view *views, size_t row)
{
    emit_record(to, NULL, EMIT_INLINE);
    for (size_t i = 0; i < rows->field_count; i++) {
        if (rows->fields[i].kind == FIELD_TEXT)
            emit_text(to, rows->fields[i].name, views[i].text);
        if (!views[i].first)
            continue;
        const double *values = views[i].first + row * views[i].step;
        const char *key = views[i].key ? views[i].key : rows->fields[i].name;
        size_t width = field_width(rows->fields[i].kind);
        if (width > 1)
            emit_reals(to, key, values, width);
        else if (rows->fields[i].kind == FIELD_INTEGER && isfinite(*values))
            emit_integer(to, key, (int64_t)*values);
        else
            emit_real(to, key, *values);
    }
    emit_end(to);
}

static void add_csv_row(const table_writer *rows, const view *views, size_t row, buffer *out)
{
    for (size_t i = 0; i < rows->field_count; i++) {
        field_kind kind = rows->fields[i].kind;
        size_t width = field_width(kind);
        const double *values = views[i].first ? views[i].first + row * views[i].step : NULL;
        if (views[i].text)
            text_add_csv(out, views[i].text);
        if (values && is_whole(kind) && isfinite(*values)) {
            if (kind == FIELD_FLAG)
                buffer_add_text(out, *values != 0 ? "true" : "false");
            else
                buffer_add_integer(out, (int64_t)*values);
            values = NULL;
        }
        char *text = buffer_reserve(out, width * (IGES_NUMBER_SIZE + 1));
        for (size_t j = 0; j < width; j++) {
            if (values && isfinite(values[j]))
                text += iges_number_format(values[j], text);
            *text++ = ',';
        }
        out->length = (size_t)(text - out->data);
    }
    out->data[out->length - 1] = '\n';
}

static void add_table_row(const table_writer *rows, const view *views, size_t row, buffer *out)
{
    for (size_t i = 0; i < rows->field_count; i++) {
        const field *each = &rows->fields[i];
        int width = (int)column_width(each) - 1;
        for (size_t j = 0; j < field_width(each->kind); j++) {
            double value = views[i].first ? views[i].first[row * views[i].step + j] : NAN;
            if (views[i].text)
                buffer_printf(out, " %*s", width, views[i].text);
            else if (!isfinite(value))
                buffer_printf(out, " %*s", width, "-");
            else if (each->kind == FIELD_FLAG)
                buffer_printf(out, " %*s", width, value != 0 ? "yes" : "no");
            else
                buffer_printf(out, is_whole(each->kind) ? " %*.0f" : " %*.7g", width, value + 0.0);
        }
    }
    buffer_add_char(out, '\n');
}

void writer_format(const table_writer *rows, const view *views, const size_t *picks, size_t count,
                   chunk *into)
{
    into->row_count += count;
    if (is_binary(rows)) {
        binary_add_rows(rows, views, picks, count, &into->bytes);
        return;
    }
    emitter to = rows->fork;
    to.out = &into->bytes;
    for (size_t i = 0; i < count; i++) {
        size_t row = picks ? picks[i] : i;
        if (rows->to)
            writer_emit_row(rows, &to, views, row);
        else if (rows->format == FORMAT_CSV)
            add_csv_row(rows, views, row, &into->bytes);
        else
            add_table_row(rows, views, row, &into->bytes);
    }
}

void writer_deliver(void *writer, void *formatted)
{
    table_writer *rows = writer;
    chunk *ready = formatted;
    size_t skipped = rows->to ? emit_join(rows->to, &ready->bytes) : 0;
    if (rows->holds_rows)
        buffer_add(&rows->held, ready->bytes.data, ready->bytes.length);
    else if (ready->bytes.length > 0)
        output_write(rows->out, ready->bytes.data + skipped, ready->bytes.length - skipped);
    rows->row_count += ready->row_count;
    ready->bytes.length = ready->row_count = 0;
}

void writer_end(table_writer *rows)
{
    if (rows->to) {
        emit_end(rows->to);
    } else if (rows->holds_rows) {
        binary_add_header(rows, rows->row_count, &rows->out->pending);
        output_write(rows->out, rows->held.data, rows->held.length);
    } else if (is_binary(rows) && rows->out->rewritable &&
               rows->row_count != rows->announced_count) {
        binary_add_header(rows, rows->row_count, &rows->held);
        output_rewrite_start(rows->out, rows->held.data, rows->held.length);
    }
    buffer_free(&rows->held);
    free(rows->order);
    free(rows->fields);
}
