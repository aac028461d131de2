/* --summary: the Global section and counts by type. */
#include "views.h"

#include "common/load.h"
#include "common/text.h"
#include "common/type_counts.h"

#include <stdlib.h>

enum { KEY_WIDTH = 21 };

typedef enum field_kind { FIELD_TEXT, FIELD_CHAR, FIELD_INT, FIELD_REAL, FIELD_LENGTH } field_kind;

/* clang-format off */
#define FIELD(member, kind) {#member, offsetof(iges_global, member), kind}
/* clang-format on */

static const struct global_field {
    const char *key;
    size_t offset;
    field_kind kind;
} global_fields[] = {
    FIELD(start, FIELD_TEXT),
    FIELD(parameter_delimiter, FIELD_CHAR),
    FIELD(record_delimiter, FIELD_CHAR),
    FIELD(product, FIELD_TEXT),
    FIELD(file_name, FIELD_TEXT),
    FIELD(system, FIELD_TEXT),
    FIELD(exporter, FIELD_TEXT),
    FIELD(integer_bits, FIELD_INT),
    FIELD(single_max_power, FIELD_INT),
    FIELD(single_digits, FIELD_INT),
    FIELD(double_max_power, FIELD_INT),
    FIELD(double_digits, FIELD_INT),
    FIELD(receiver_product, FIELD_TEXT),
    FIELD(scale, FIELD_REAL),
    FIELD(unit_flag, FIELD_INT),
    FIELD(unit_name, FIELD_TEXT),
    FIELD(line_weight_steps, FIELD_INT),
    FIELD(max_line_width, FIELD_LENGTH),
    FIELD(written, FIELD_TEXT),
    FIELD(resolution, FIELD_LENGTH),
    FIELD(max_coordinate, FIELD_LENGTH),
    FIELD(author, FIELD_TEXT),
    FIELD(organization, FIELD_TEXT),
    FIELD(version, FIELD_INT),
    FIELD(drafting_standard, FIELD_INT),
    FIELD(modified, FIELD_TEXT),
    FIELD(protocol, FIELD_TEXT),
    FIELD(unit, FIELD_TEXT),
    FIELD(mm_per_unit, FIELD_REAL),
};

void emit_global(emitter *to, const iges_global *global)
{
    emit_record(to, "global", EMIT_BLOCK);
    for (size_t i = 0; i < COUNT_OF(global_fields); i++) {
        const struct global_field *field = &global_fields[i];
        const void *value = (const char *)global + field->offset;
        if (field->kind == FIELD_TEXT)
            emit_text(to, field->key, *(const char *const *)value);
        else if (field->kind == FIELD_CHAR)
            emit_text(to, field->key, (const char[]){*(const char *)value, '\0'});
        else if (field->kind == FIELD_INT)
            emit_integer(to, field->key, *(const int *)value);
        else
            emit_typed_real(to, field->key, *(const double *)value);
    }
    emit_end(to);
}

/* Further lines of the text stand below the first. */
static void add_text_line(buffer *out, const char *key, const char *text)
{
    buffer line = {0};
    for (; *text; key = "") {
        size_t length = strcspn(text, "\n");
        line.length = 0;
        buffer_add(&line, text, length);
        buffer_printf(out, "%-*s", KEY_WIDTH, key);
        text_add_plain(out, buffer_text(&line));
        buffer_end_line(out);
        text += length + (text[length] == '\n');
    }
    buffer_free(&line);
}

/* `unit` follows each length, unless it is NULL. */
static void add_global(buffer *out, const iges_global *global, const length_unit *unit)
{
    for (size_t i = 0; i < COUNT_OF(global_fields); i++) {
        const struct global_field *field = &global_fields[i];
        const void *value = (const char *)global + field->offset;
        buffer text = {0};
        if (field->kind == FIELD_TEXT)
            buffer_add_text(&text, *(const char *const *)value);
        else if (field->kind == FIELD_CHAR)
            buffer_add_char(&text, *(const char *)value);
        else if (field->kind == FIELD_INT)
            buffer_add_integer(&text, *(const int *)value);
        else
            buffer_add_real(&text, *(const double *)value);
        if (field->kind == FIELD_LENGTH && unit)
            buffer_printf(&text, " %s", unit->name);
        add_text_line(out, field->key, buffer_text(&text));
        buffer_free(&text);
    }
}

/* The Global section, with its lengths in --unit. */
static iges_global convert_global(const page *shown)
{
    iges_global global = *iges_model_get_global(shown->model);
    double factor = load_unit_scale(shown->options, shown->model);
    global.resolution *= factor;
    global.max_coordinate *= factor;
    /* A pen's width is on paper, where the model scale does not apply. */
    if (shown->options->unit)
        global.max_line_width *= global.mm_per_unit / shown->options->unit->millimetres;
    return global;
}

static void add_type_rows(const page *shown, const type_counts *counted)
{
    buffer *out = &shown->out->pending;
    for (size_t i = 0; i < counted->type_count; i++) {
        const type_count *row = &counted->types[i];
        if (shown->format == FORMAT_TABLE) {
            buffer_printf(out, "%4d %9zu  %s\n", row->type, row->count, row->kind);
            continue;
        }
        emit_record(shown->rows, NULL, EMIT_INLINE);
        emit_integer(shown->rows, NULL, row->type);
        emit_text(shown->rows, NULL, row->kind);
        emit_integer(shown->rows, NULL, (int64_t)row->count);
        emit_end(shown->rows);
    }
}

void show_summary(const page *shown)
{
    iges_global global = convert_global(shown);
    type_counts counted = type_counts_create(shown->model, shown->entities);
    buffer *out = &shown->out->pending;
    if (shown->to) {
        emit_global(shown->to, &global);
        emit_integer(shown->to, "entity_count", (int64_t)shown->entities->count);
        emit_integer(shown->to, "broken_count", (int64_t)counted.broken_count);
        type_counts_emit(&counted, shown->to);
    } else if (shown->format == FORMAT_CSV) {
        add_csv_header(shown, "type,kind,count");
        add_type_rows(shown, &counted);
    } else {
        add_global(out, &global, shown->options->unit);
        buffer_add_text(out, "\nType     Count  Kind\n");
        add_type_rows(shown, &counted);
        buffer_printf(out, "%14zu  in all", shown->entities->count);
        if (counted.broken_count > 0)
            buffer_printf(out, ", %zu of them broken", counted.broken_count);
        buffer_add_char(out, '\n');
    }
    free(counted.types);
}
