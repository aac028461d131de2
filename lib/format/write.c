/* The five sections. The directory needs the length of each record, so a dry run comes first. */
#include "format/write.h"

#include "base/limits.h"
#include "format/card_writer.h"
#include "format/global.h"
#include "format/text.h"

#include <float.h>

enum { PROGRESS_STEP = 4096, PASS_COUNT = 3 };

static const double DEFAULT_RESOLUTION = 1e-8;

typedef struct file_writer {
    const iges_output_contents *contents;
    iges_card_writer cards;
    uint32_t *first_lines; /* Of each record, and then of the one that would follow. */
    int pass;
} file_writer;

static void default_text(const char **text, const char *fallback)
{
    if (!**text)
        *text = fallback;
}

static void default_count(int *count, int fallback)
{
    if (*count <= 0)
        *count = fallback;
}

void iges_global_conform(iges_global *global)
{
    default_text(&global->product, "unnamed");
    default_text(&global->file_name, global->product);
    default_text(&global->system, "igeskit");
    default_text(&global->exporter, iges_version());
    default_text(&global->receiver_product, global->product);
    default_count(&global->integer_bits, 32);
    default_count(&global->single_max_power, FLT_MAX_10_EXP);
    default_count(&global->single_digits, FLT_DIG);
    default_count(&global->double_max_power, DBL_MAX_10_EXP);
    default_count(&global->double_digits, DBL_DIG);
    default_count(&global->line_weight_steps, 1);

    const iges_unit *unit = iges_unit_by_name(global->unit);
    global->unit_flag = unit->flag;
    if (strcmp(global->unit_name, "IN") != 0 || unit->flag != IGES_UNIT_FLAG_INCH)
        global->unit_name = unit->standard_name;

    /* The clock is never read, so that the same model gives the same bytes. */
    if (!iges_is_date(global->written))
        global->written = "19700101.000000";
    if (!iges_is_date(global->modified))
        global->modified = "";
    if (global->resolution <= 0)
        global->resolution = DEFAULT_RESOLUTION;
    if (global->max_coordinate < 0)
        global->max_coordinate = 0;
    if (global->drafting_standard < 0 || global->drafting_standard > IGES_LAST_DRAFTING_STANDARD)
        global->drafting_standard = 0;
    global->version = IGES_LAST_VERSION;
}

static void write_start(iges_card_writer *cards, const char *text)
{
    iges_card_begin_section(cards, 'S');
    for (const char *end = text + strlen(text); text < end;) {
        size_t step = iges_utf8_step(text, end);
        if (*text == '\n' || cards->column + step > cards->width)
            iges_card_end(cards);
        if (*text != '\n')
            iges_card_put_text(cards, (unsigned char)*text < ' ' ? " " : text, step);
        text += step;
    }
    iges_card_end(cards);
}

static void write_global_text(iges_card_writer *cards, const char *text)
{
    iges_card_put_field(cards, text_box(text), *text ? IGES_SPELT_STRING : IGES_SPELT_EMPTY);
}

static void write_global(iges_card_writer *cards, const iges_global *global)
{
    iges_card_begin_section(cards, 'G');
    write_global_text(cards, (char[]){cards->delimiter, '\0'});
    write_global_text(cards, (char[]){cards->terminator, '\0'});
    for (size_t i = 0; i < IGES_GLOBAL_FIELD_COUNT; i++) {
        const void *member = (const char *)global + iges_global_fields[i].offset;
        iges_spelling spelling = iges_global_fields[i].spelling;
        if (spelling == IGES_SPELT_STRING)
            write_global_text(cards, *(const char *const *)member);
        else if (spelling == IGES_SPELT_REAL)
            iges_card_put_field(cards, *(const double *)member, spelling);
        else
            iges_card_put_field(cards, *(const int *)member, spelling);
    }
    iges_card_end_record(cards, true);
}

static void write_columns(iges_card_writer *cards, const int64_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        iges_card_put_column(cards, numbers[i], IGES_FIELD_WIDTH, ' ');
}

static void write_label(iges_card_writer *cards, const char label[IGES_FIELD_WIDTH])
{
    size_t length = IGES_FIELD_WIDTH;
    while (length > 0 && (label[length - 1] == ' ' || label[length - 1] == '\0'))
        length--;
    for (size_t column = length; column < IGES_FIELD_WIDTH; column++)
        iges_card_put_text(cards, " ", 1);
    iges_card_put_text(cards, label, length);
}

static void write_entry(file_writer *writer, size_t index, const iges_entity *entity)
{
    iges_card_writer *cards = &writer->cards;
    const iges_directory *fields = &entity->directory;
    const uint32_t *lines = writer->first_lines + index;
    uint32_t line_count = lines[1] - lines[0];
    const int64_t first[] = {entity->type,      line_count > 0 ? lines[0] : 0,
                             fields->structure, fields->line_font,
                             fields->level,     fields->view,
                             fields->matrix,    fields->label_display};
    const uint8_t status[] = {fields->blank, fields->subordinate, fields->use, fields->hierarchy};
    write_columns(cards, first, IGES_COUNT(first));
    for (size_t i = 0; i < IGES_COUNT(status); i++)
        iges_card_put_column(cards, status[i], 2, '0');
    iges_card_end(cards);

    const int64_t second[] = {entity->type, fields->line_weight, fields->color,
                              line_count + entity->damaged, entity->form};
    static const char reserved[2 * IGES_FIELD_WIDTH] = "                ";
    write_columns(cards, second, IGES_COUNT(second));
    iges_card_put_text(cards, reserved, sizeof reserved);
    write_label(cards, entity->label);
    iges_card_put_column(cards, fields->subscript, IGES_FIELD_WIDTH, ' ');
    iges_card_end(cards);
}

static void write_record(file_writer *writer, size_t index, const iges_entity *entity)
{
    iges_card_writer *cards = &writer->cards;
    cards->owner = (iges_de)(2 * index + 1);
    if (entity->param_count > 0 && entity_spellings(entity)[0] == IGES_SPELT_LINE) {
        for (size_t i = 0; i < entity->param_count; i++) {
            const char *line = iges_text_bytes(text_unbox(entity->params[i]));
            iges_card_put_text(cards, line, strlen(line));
            iges_card_end(cards);
        }
    } else if (entity->param_count > 0 || !entity->damaged) {
        iges_card_put_field(cards, entity->type, IGES_SPELT_INTEGER);
        for (size_t i = 0; i < entity->param_count; i++)
            iges_card_put_field(cards, entity->params[i], entity_spellings(entity)[i]);
        iges_card_end_record(cards, !entity->damaged);
    }
    writer->first_lines[index + 1] = (uint32_t)cards->sequence + 1;
}

/* Says whether the section may go on. */
static iges_status check_section(const iges_card_writer *cards, iges_error *error)
{
    if (cards->failed)
        return iges_fail(error, IGES_ERR_IO, "the output could not be written");
    if (cards->sequence > IGES_MAX_SECTION_LINES)
        return iges_fail(error, IGES_ERR_LIMIT,
                         "section %c needs more than the %d lines that IGES can number",
                         cards->section, IGES_MAX_SECTION_LINES);
    return IGES_OK;
}

static iges_status write_entities(file_writer *writer, char section, iges_error *error)
{
    const iges_output_contents *contents = writer->contents;
    iges_card_begin_section(&writer->cards, section);
    for (size_t i = 0; i < contents->count; i++) {
        if (i % PROGRESS_STEP == 0) {
            double done = (writer->pass + (double)i / (double)contents->count) / PASS_COUNT;
            IGES_TRY(iges_report_progress(contents->context, "writing", done, error));
        }
        iges_entity entity;
        if (!contents->entity(contents->user, i, &entity))
            return iges_no_memory(contents->context, error);
        (section == 'D' ? write_entry : write_record)(writer, i, &entity);
        IGES_TRY(check_section(&writer->cards, error));
    }
    writer->pass++;
    return IGES_OK;
}

static iges_status write_sections(file_writer *writer, iges_error *error)
{
    static const char letters[] = {'S', 'G', 'D', 'P'};
    iges_card_writer *cards = &writer->cards;
    iges_global global = *writer->contents->global;
    iges_global_conform(&global);
    uint64_t lengths[IGES_COUNT(letters)];
    for (size_t i = 0; i < IGES_COUNT(letters); i++) {
        if (letters[i] == 'S')
            write_start(cards, iges_text_bytes(global.start));
        else if (letters[i] == 'G')
            write_global(cards, &global);
        else
            IGES_TRY(write_entities(writer, letters[i], error));
        IGES_TRY(check_section(cards, error));
        lengths[i] = cards->sequence;
    }

    iges_card_begin_section(cards, 'T');
    for (size_t i = 0; i < IGES_COUNT(letters); i++) {
        iges_card_put_text(cards, &letters[i], 1);
        iges_card_put_column(cards, (int64_t)lengths[i], IGES_FIELD_WIDTH - 1, ' ');
    }
    iges_card_end(cards);
    iges_card_flush(cards);
    IGES_TRY(check_section(cards, error));
    return iges_report_progress(writer->contents->context, "writing", 1, error);
}

iges_status iges_write_contents(const iges_output_contents *contents, iges_write_fn *write,
                                void *user, iges_error *error)
{
    if (2 * contents->count > IGES_MAX_SECTION_LINES)
        return iges_fail(error, IGES_ERR_LIMIT, "%zu entities are more than IGES can number (%d)",
                         contents->count, IGES_MAX_SECTION_LINES / 2);
    file_writer writer = {contents, {.delimiter = ',', .terminator = ';'}};
    if (contents->keep_delimiters) {
        writer.cards.delimiter = contents->global->parameter_delimiter;
        writer.cards.terminator = contents->global->record_delimiter;
    }
    writer.first_lines = iges_alloc(contents->context, contents->count + 1, sizeof(uint32_t));
    if (!writer.first_lines)
        return iges_no_memory(contents->context, error);
    writer.first_lines[0] = 1;

    iges_status status = write_entities(&writer, 'P', error);
    writer.cards.write = write;
    writer.cards.user = user;
    if (status == IGES_OK)
        status = write_sections(&writer, error);
    iges_free(writer.first_lines);
    return status;
}
