/* The plain listing: a row an entity. */
#include "views.h"

#include "common/text.h"

#include <stdlib.h>

enum { ROWS_A_CHUNK = 2048, GAP = 2, SHOWN_REFS = 8, WIDEST_COLUMN = 40 };

enum { COLUMN_KIND, COLUMN_LABEL, COLUMN_NAME, COLUMN_STATE, TEXT_COLUMNS };

/* A column of text that would be empty throughout has no width, and is left out. */
typedef struct table_layout {
    size_t de_width;
    size_t widths[TEXT_COLUMNS];
} table_layout;

static const char *const headings[TEXT_COLUMNS] = {"Kind", "Label", "Name", "State"};

/* Of several levels, the first. */
static int32_t level_of(const iges_model *model, const iges_entity_info *info)
{
    int32_t level = info->directory.level;
    size_t count = 1;
    if (level < 0)
        iges_model_list_levels(model, info->de, &level, 1, &count, NULL);
    return count > 0 && level > 0 ? level : 0;
}

static void emit_levels(emitter *to, const iges_model *model, iges_de de)
{
    size_t count = 0;
    iges_model_list_levels(model, de, NULL, 0, &count, NULL);
    int32_t *levels = allocate(count, sizeof *levels);
    iges_model_list_levels(model, de, levels, count, &count, NULL);
    emit_list(to, "levels", EMIT_INLINE);
    for (size_t i = 0; i < count; i++)
        emit_integer(to, NULL, levels[i]);
    emit_end(to);
    free(levels);
}

void emit_entity(emitter *to, const iges_model *model, const iges_entity_info *info, de_list *refs)
{
    char color[COLOR_TEXT_SIZE];
    emit_integer(to, "de", info->de);
    emit_integer(to, "type", info->type);
    emit_integer(to, "form", info->form);
    emit_text(to, "kind", info->kind);
    if (info->form_name && to->syntax != EMIT_CSV)
        emit_text(to, "form_name", info->form_name);
    emit_text(to, "label", info->label[0] != '\0' ? info->label : NULL);
    emit_text(to, "name", info->name);
    emit_integer(to, "level", level_of(model, info));
    if (info->directory.level < 0 && to->syntax != EMIT_CSV)
        emit_levels(to, model, info->de);
    emit_text(to, "color", text_of_color(info->color, color));
    emit_bool(to, "visible", info->visible);
    de_list_set_refs(refs, model, info->de);
    emit_list(to, "refs", EMIT_INLINE);
    for (size_t i = 0; i < refs->count; i++)
        emit_integer(to, NULL, refs->items[i]);
    emit_end(to);
    emit_bool(to, "broken", info->broken);
}

static void write_record(const page *shown, const void *user, emitter *to,
                         const iges_entity_info *info, de_list *refs)
{
    (void)user;
    emit_record(to, NULL, EMIT_INLINE);
    emit_entity(to, shown->model, info, refs);
    emit_end(to);
}

static void texts_of(const iges_entity_info *info, const char *texts[TEXT_COLUMNS])
{
    static const char *const states[2][2] = {{"blanked", "blanked, broken"}, {"", "broken"}};
    texts[COLUMN_KIND] = info->kind;
    texts[COLUMN_LABEL] = info->label;
    texts[COLUMN_NAME] = info->name ? info->name : "";
    texts[COLUMN_STATE] = states[info->visible][info->broken];
}

static void add_left(buffer *out, const char *text, size_t width)
{
    size_t used = text_add_plain(out, text);
    buffer_add_blanks(out, GAP + (used < width ? width - used : 0));
}

static void add_right(buffer *out, int64_t number, size_t width)
{
    size_t start = out->length;
    buffer_add_integer(out, number);
    buffer_align_right(out, start, width);
    buffer_add_blanks(out, GAP);
}

static void write_table_row(const page *shown, const void *user, emitter *to,
                            const iges_entity_info *info, de_list *refs)
{
    const table_layout *layout = user;
    buffer *out = to->out;
    const char *texts[TEXT_COLUMNS];
    char color[COLOR_TEXT_SIZE];
    texts_of(info, texts);
    add_right(out, info->de, layout->de_width);
    add_right(out, info->type, strlen("Type"));
    add_right(out, info->form, strlen("Form"));
    for (size_t i = 0; i < TEXT_COLUMNS; i++) {
        if (layout->widths[i] > 0)
            add_left(out, texts[i], layout->widths[i]);
    }
    add_right(out, level_of(shown->model, info), strlen("Level"));
    add_left(out, text_of_color(info->color, color) ? color : "", COLOR_TEXT_SIZE - 1);
    de_list_set_refs(refs, shown->model, info->de);
    for (size_t i = 0; i < refs->count && i < SHOWN_REFS; i++)
        buffer_printf(out, "%d ", (int)refs->items[i]);
    if (refs->count > SHOWN_REFS)
        buffer_printf(out, "and %zu more", refs->count - SHOWN_REFS);
    buffer_end_line(out);
}

static table_layout lay_out(const page *shown)
{
    table_layout layout = {.de_width = strlen("DE")};
    for (size_t rest = 2 * iges_model_count_entities(shown->model); rest > 100; rest /= 10)
        layout.de_width++;
    for (size_t i = 0; i < shown->entities->count; i++) {
        iges_entity_info info = entity_info(shown->model, shown->entities->items[i]);
        const char *texts[TEXT_COLUMNS];
        texts_of(&info, texts);
        for (size_t j = 0; j < TEXT_COLUMNS; j++) {
            size_t width = strnlen(texts[j], WIDEST_COLUMN);
            layout.widths[j] = width > layout.widths[j] ? width : layout.widths[j];
        }
    }
    for (size_t j = 0; j < TEXT_COLUMNS; j++) {
        if (layout.widths[j] > 0 && layout.widths[j] < strlen(headings[j]))
            layout.widths[j] = strlen(headings[j]);
    }
    return layout;
}

static void show_table(const page *shown)
{
    table_layout layout = lay_out(shown);
    buffer *out = &shown->out->pending;
    buffer_printf(out, "%*s  Type  Form  ", (int)layout.de_width, "DE");
    for (size_t i = 0; i < TEXT_COLUMNS; i++) {
        if (layout.widths[i] > 0)
            add_left(out, headings[i], layout.widths[i]);
    }
    buffer_add_text(out, "Level  Color    Refs\n");
    write_entities(shown, write_table_row, &layout, ROWS_A_CHUNK);
}

void show_entities(const page *shown)
{
    add_csv_header(shown, "de,type,form,kind,label,name,level,color,visible,refs,broken");
    if (shown->format == FORMAT_TABLE)
        show_table(shown);
    else
        write_entities(shown, write_record, NULL, ROWS_A_CHUNK);
}
