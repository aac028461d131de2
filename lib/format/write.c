/* The five sections. The directory needs the length of each record, so a dry run comes first. */
#include "format/write.h"

#include "base/limits.h"
#include "format/global.h"
#include "format/punch.h"
#include "format/text.h"

#include <float.h>

enum { PROGRESS_STEP = 4096, PASS_COUNT = 3 };

static const double DEFAULT_RESOLUTION = 1e-8;

typedef struct file_writer {
    const iges_manuscript *manuscript;
    iges_punch punch;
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

static void write_start(iges_punch *punch, const char *text)
{
    iges_punch_begin_section(punch, 'S');
    for (const char *end = text + strlen(text); text < end;) {
        size_t step = iges_utf8_step(text, end);
        if (*text == '\n' || punch->column + step > punch->width)
            iges_punch_end_card(punch);
        if (*text != '\n')
            iges_punch_text(punch, (unsigned char)*text < ' ' ? " " : text, step);
        text += step;
    }
    iges_punch_end_card(punch);
}

static void write_global_text(iges_punch *punch, const char *text)
{
    iges_punch_field(punch, text_box(text), *text ? IGES_SPELT_STRING : IGES_SPELT_EMPTY);
}

static void write_global(iges_punch *punch, const iges_global *global)
{
    iges_punch_begin_section(punch, 'G');
    write_global_text(punch, (char[]){punch->delimiter, '\0'});
    write_global_text(punch, (char[]){punch->terminator, '\0'});
    for (size_t i = 0; i < IGES_GLOBAL_FIELD_COUNT; i++) {
        const void *member = (const char *)global + iges_global_fields[i].offset;
        iges_spelling spelling = iges_global_fields[i].spelling;
        if (spelling == IGES_SPELT_STRING)
            write_global_text(punch, *(const char *const *)member);
        else if (spelling == IGES_SPELT_REAL)
            iges_punch_field(punch, *(const double *)member, spelling);
        else
            iges_punch_field(punch, *(const int *)member, spelling);
    }
    iges_punch_end_record(punch, true);
}

static void write_columns(iges_punch *punch, const int64_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        iges_punch_column(punch, numbers[i], IGES_FIELD_WIDTH, ' ');
}

static void write_label(iges_punch *punch, const char label[IGES_FIELD_WIDTH])
{
    size_t length = IGES_FIELD_WIDTH;
    while (length > 0 && (label[length - 1] == ' ' || label[length - 1] == '\0'))
        length--;
    for (size_t column = length; column < IGES_FIELD_WIDTH; column++)
        iges_punch_text(punch, " ", 1);
    iges_punch_text(punch, label, length);
}

static void write_entry(file_writer *writer, size_t index, const iges_entity *entity)
{
    iges_punch *punch = &writer->punch;
    const iges_directory *fields = &entity->directory;
    const uint32_t *lines = writer->first_lines + index;
    uint32_t line_count = lines[1] - lines[0];
    const int64_t first[] = {entity->type,      line_count > 0 ? lines[0] : 0,
                             fields->structure, fields->line_font,
                             fields->level,     fields->view,
                             fields->matrix,    fields->label_display};
    const uint8_t status[] = {fields->blank, fields->subordinate, fields->use, fields->hierarchy};
    write_columns(punch, first, IGES_COUNT(first));
    for (size_t i = 0; i < IGES_COUNT(status); i++)
        iges_punch_column(punch, status[i], 2, '0');
    iges_punch_end_card(punch);

    const int64_t second[] = {entity->type, fields->line_weight, fields->color,
                              line_count + entity->damaged, entity->form};
    static const char reserved[2 * IGES_FIELD_WIDTH] = "                ";
    write_columns(punch, second, IGES_COUNT(second));
    iges_punch_text(punch, reserved, sizeof reserved);
    write_label(punch, entity->label);
    iges_punch_column(punch, fields->subscript, IGES_FIELD_WIDTH, ' ');
    iges_punch_end_card(punch);
}

static void write_record(file_writer *writer, size_t index, const iges_entity *entity)
{
    iges_punch *punch = &writer->punch;
    punch->owner = (iges_de)(2 * index + 1);
    if (entity->param_count > 0 && entity_spellings(entity)[0] == IGES_SPELT_LINE) {
        for (size_t i = 0; i < entity->param_count; i++) {
            const char *line = text_unbox(entity->params[i]);
            iges_punch_text(punch, line, strlen(line));
            iges_punch_end_card(punch);
        }
    } else if (entity->param_count > 0 || !entity->damaged) {
        iges_punch_field(punch, entity->type, IGES_SPELT_INTEGER);
        for (size_t i = 0; i < entity->param_count; i++)
            iges_punch_field(punch, entity->params[i], entity_spellings(entity)[i]);
        iges_punch_end_record(punch, !entity->damaged);
    }
    writer->first_lines[index + 1] = (uint32_t)punch->sequence + 1;
}

/* Says whether the section may go on. */
static iges_status check_section(const iges_punch *punch, iges_error *error)
{
    if (punch->failed)
        return iges_fail(error, IGES_ERR_IO, "the output could not be written");
    if (punch->sequence > IGES_MAX_SECTION_LINES)
        return iges_fail(error, IGES_ERR_LIMIT,
                         "section %c needs more than the %d lines that IGES can number",
                         punch->section, IGES_MAX_SECTION_LINES);
    return IGES_OK;
}

static iges_status write_entities(file_writer *writer, char section, iges_error *error)
{
    const iges_manuscript *manuscript = writer->manuscript;
    iges_punch_begin_section(&writer->punch, section);
    for (size_t i = 0; i < manuscript->count; i++) {
        if (i % PROGRESS_STEP == 0) {
            double done = (writer->pass + (double)i / (double)manuscript->count) / PASS_COUNT;
            IGES_TRY(iges_report_progress(manuscript->context, "writing", done, error));
        }
        iges_entity entity;
        if (!manuscript->entity(manuscript->user, i, &entity))
            return iges_no_memory(manuscript->context, error);
        (section == 'D' ? write_entry : write_record)(writer, i, &entity);
        IGES_TRY(check_section(&writer->punch, error));
    }
    writer->pass++;
    return IGES_OK;
}

static iges_status write_sections(file_writer *writer, iges_error *error)
{
    static const char letters[] = {'S', 'G', 'D', 'P'};
    iges_punch *punch = &writer->punch;
    iges_global global = *writer->manuscript->global;
    iges_global_conform(&global);
    uint64_t lengths[IGES_COUNT(letters)];
    for (size_t i = 0; i < IGES_COUNT(letters); i++) {
        if (letters[i] == 'S')
            write_start(punch, global.start);
        else if (letters[i] == 'G')
            write_global(punch, &global);
        else
            IGES_TRY(write_entities(writer, letters[i], error));
        IGES_TRY(check_section(punch, error));
        lengths[i] = punch->sequence;
    }

    iges_punch_begin_section(punch, 'T');
    for (size_t i = 0; i < IGES_COUNT(letters); i++) {
        iges_punch_text(punch, &letters[i], 1);
        iges_punch_column(punch, (int64_t)lengths[i], IGES_FIELD_WIDTH - 1, ' ');
    }
    iges_punch_end_card(punch);
    iges_punch_flush(punch);
    IGES_TRY(check_section(punch, error));
    return iges_report_progress(writer->manuscript->context, "writing", 1, error);
}

iges_status iges_write_manuscript(const iges_manuscript *manuscript, iges_write_fn *write,
                                  void *user, iges_error *error)
{
    if (2 * manuscript->count > IGES_MAX_SECTION_LINES)
        return iges_fail(error, IGES_ERR_LIMIT, "%zu entities are more than IGES can number (%d)",
                         manuscript->count, IGES_MAX_SECTION_LINES / 2);
    file_writer writer = {manuscript, {.delimiter = ',', .terminator = ';'}};
    if (manuscript->keep_delimiters) {
        writer.punch.delimiter = manuscript->global->parameter_delimiter;
        writer.punch.terminator = manuscript->global->record_delimiter;
    }
    writer.first_lines = iges_alloc(manuscript->context, manuscript->count + 1, sizeof(uint32_t));
    if (!writer.first_lines)
        return iges_no_memory(manuscript->context, error);
    writer.first_lines[0] = 1;

    iges_status status = write_entities(&writer, 'P', error);
    writer.punch.write = write;
    writer.punch.user = user;
    if (status == IGES_OK)
        status = write_sections(&writer, error);
    iges_free(writer.first_lines);
    return status;
}
