/* The Directory section: two cards for each entity. */
#include "base/limits.h"
#include "format/reader.h"
#include "format/text.h"

/* Fields by their numbers in the standard. */
enum {
    TYPE = 1,
    FIRST_LINE,
    STRUCTURE,
    LINE_FONT,
    LEVEL,
    VIEW,
    MATRIX,
    LABEL_DISPLAY,
    STATUS,
    SECOND_TYPE = 11,
    LINE_WEIGHT,
    COLOR,
    LINE_COUNT,
    FORM,
    LABEL = 18,
    SUBSCRIPT
};

typedef struct entry_reader {
    const iges_directory_lines *lines;
    iges_reporter *reporter;
    iges_entity *entity;
    iges_de de;
} entry_reader;

static const char *field_text(const iges_directory_lines *lines, int field)
{
    return field < SECOND_TYPE ? lines->first + IGES_FIELD_WIDTH * (field - TYPE)
                               : lines->second + IGES_FIELD_WIDTH * (field - SECOND_TYPE);
}

static iges_place field_place(const entry_reader *reader, int field)
{
    return (iges_place){reader->de, reader->entity->type,
                        reader->lines->line + (field >= SECOND_TYPE)};
}

/* A signed number anywhere in its eight columns; "1." counts too. */
static bool parse_field(const char *text, int32_t *value)
{
    const char *end = trim_blanks(text, text + IGES_FIELD_WIDTH);
    const char *at = skip_blanks(text, end);
    bool negative = at < end && *at == '-';
    at += negative || (at < end && *at == '+');
    *value = read_digits(&at, end) * (negative ? -1 : 1);
    if (at < end && *at == '.')
        for (at++; at < end && *at == '0';)
            at++;
    return at == end;
}

static int32_t read_odd_field(entry_reader *reader, int field)
{
    const char *text = field_text(reader->lines, field);
    iges_place place = field_place(reader, field);
    int32_t value;
    if (parse_field(text, &value)) {
        if (!is_digit(text[IGES_FIELD_WIDTH - 1]))
            iges_note(reader->reporter, place, IGES_CODE("directory-field"),
                      "directory field %d is not an integer that ends in its last column", field);
        return value;
    }
    iges_excerpt found = iges_text_excerpt(text, IGES_FIELD_WIDTH);
    if (field == TYPE || field == FORM || field == MATRIX) {
        reader->entity->damaged = true;
        iges_report_error(reader->reporter, place, IGES_CODE("directory-damaged"),
                          "directory field %d is \"%s\", expected an integer", field, found.text);
    } else {
        iges_warn(reader->reporter, place, IGES_CODE("directory-field"),
                  "directory field %d is \"%s\", expected an integer; 0 was taken", field,
                  found.text);
    }
    return 0;
}

static inline int32_t read_field(entry_reader *reader, int field)
{
    uint64_t word = load_word(field_text(reader->lines, field));
    if (word == load_word("       0") || word == EACH_BYTE(' ')) /* As most are. */
        return 0;
    int32_t value = column_number(word);
    return value >= 0 ? value : read_odd_field(reader, field);
}

/* Four numbers of two digits each. Blanks stand for zeros anywhere. */
static void read_status(entry_reader *reader, iges_directory *directory)
{
    const char *text = field_text(reader->lines, STATUS);
    uint64_t word = load_word(text);
    uint64_t digits = (word | EACH_BYTE('0' - ' ')) ^ EACH_BYTE('0');
    if (non_digits(digits)) {
        read_odd_field(reader, STATUS);
        return;
    }
    if (reader->reporter->strict && column_number(word) < 0)
        iges_note(reader->reporter, field_place(reader, STATUS), IGES_CODE("directory-field"),
                  "the status number \"%s\" has blanks among its digits",
                  IGES_EXCERPT(text, IGES_FIELD_WIDTH));
    uint64_t pairs = 10 * digits + (digits >> 8);
    directory->blank = (uint8_t)pairs;
    directory->subordinate = (uint8_t)(pairs >> 16);
    directory->use = (uint8_t)(pairs >> 32);
    directory->hierarchy = (uint8_t)(pairs >> 48);
}

static void read_entry(entry_reader *reader, iges_claim *claim)
{
    iges_entity *entity = reader->entity;
    entity->type = read_field(reader, TYPE);
    entity->form = read_field(reader, FORM);
    entity->directory_line = reader->lines->line;
    memcpy(entity->label, field_text(reader->lines, LABEL), sizeof entity->label);

    iges_directory *directory = &entity->directory;
    directory->structure = read_field(reader, STRUCTURE);
    directory->line_font = read_field(reader, LINE_FONT);
    directory->level = read_field(reader, LEVEL);
    directory->view = read_field(reader, VIEW);
    directory->matrix = read_field(reader, MATRIX);
    directory->label_display = read_field(reader, LABEL_DISPLAY);
    directory->line_weight = read_field(reader, LINE_WEIGHT);
    directory->color = read_field(reader, COLOR);
    directory->subscript = read_field(reader, SUBSCRIPT);
    read_status(reader, directory);

    claim->de = reader->lines->sequence;
    claim->first_line = read_field(reader, FIRST_LINE);
    claim->line_count = read_field(reader, LINE_COUNT);
    int32_t second_type = read_field(reader, SECOND_TYPE);
    if (second_type != entity->type)
        iges_note(reader->reporter, field_place(reader, SECOND_TYPE), IGES_CODE("directory-field"),
                  "directory field 11 is %d, expected the type again", second_type);
}

iges_status iges_directory_add_entry(iges_reader *reader, iges_error *error)
{
    iges_entity_list *entities = reader->out.entities;
    size_t count = entities->count + 1;
    if (count > IGES_MAX_ENTITIES)
        return iges_fail_at(error, IGES_ERR_LIMIT, line_place(reader->entry.line),
                            "the file has more entities than the limit of %d", IGES_MAX_ENTITIES);
    if (!READER_MAKE_ROOM(reader, entities) || !READER_MAKE_ROOM(reader, &reader->claims))
        return iges_no_memory(reader->context, error);
    entities->count = reader->claims.count = count;

    entry_reader entry = {&reader->entry, reader->out.reporter, &entities->items[count - 1],
                          (iges_de)(2 * count - 1)};
    *entry.entity = (iges_entity){0};
    read_entry(&entry, &reader->claims.items[count - 1]);
    reader->entry.line = 0;
    return IGES_OK;
}

/* The label is the only text, so a wide card has its extra bytes there. */
static void copy_wide_columns(const iges_card *card, char columns[IGES_DATA_WIDTH])
{
    const size_t label_at = IGES_FIELD_WIDTH * (LABEL - SECOND_TYPE);
    const char *end = card->data + card->length - IGES_FIELD_WIDTH;
    const char *label = skip_blanks(card->data + label_at, end);
    size_t kept = 0;
    while (label + kept < end && kept + iges_utf8_step(label + kept, end) <= IGES_FIELD_WIDTH)
        kept += iges_utf8_step(label + kept, end);
    memset(columns, ' ', IGES_DATA_WIDTH);
    memcpy(columns, card->data, label_at);
    memcpy(columns + label_at, label, kept);
    memcpy(columns + label_at + IGES_FIELD_WIDTH, end, IGES_FIELD_WIDTH);
}

/*
 * On a line of the wrong length, the fields keep their distance from the left end if the type
 * ends in column 8, and otherwise from the right end.
 */
static void copy_odd_columns(const iges_card *card, char columns[IGES_DATA_WIDTH])
{
    size_t length = card->length, kept = length < IGES_DATA_WIDTH ? length : IGES_DATA_WIDTH;
    bool from_left = length > IGES_FIELD_WIDTH && is_digit(card->data[IGES_FIELD_WIDTH - 1]) &&
                     !is_digit(card->data[IGES_FIELD_WIDTH]);
    memset(columns, ' ', IGES_DATA_WIDTH);
    if (from_left)
        memcpy(columns, card->data, kept);
    else
        memcpy(columns + IGES_DATA_WIDTH - kept, card->data + length - kept, kept);
}

static void copy_columns(const iges_card *card, char columns[IGES_DATA_WIDTH])
{
    if (card->length == IGES_DATA_WIDTH)
        memcpy(columns, card->data, IGES_DATA_WIDTH);
    else if (card->wide)
        copy_wide_columns(card, columns);
    else
        copy_odd_columns(card, columns);
}

/* The sequence number of the next entry, if it follows on from the last. */
static int64_t expected_sequence(const iges_reader *reader)
{
    size_t count = reader->claims.count;
    return count > 0 ? (int64_t)reader->claims.items[count - 1].de + 2 : 1;
}

/*
 * Whether the line that is held has lost its partner. The sequence numbers must say so, and since
 * they may be wrong themselves, `next` must also look like a first line, which ends in a status.
 */
static bool lacks_partner(const iges_reader *reader, const iges_card *next)
{
    int64_t expected = expected_sequence(reader);
    int32_t held = reader->entry.sequence;
    if (next->sequence != expected + 2 || (held != expected && held != expected + 1))
        return false;
    const char *end = next->data + next->length;
    return next->length > IGES_FIELD_WIDTH && is_digit(end[-1]) &&
           (is_digit(end[-2]) || memcmp(next->data, reader->entry.first, IGES_FIELD_WIDTH) != 0);
}

/* The entity is kept, so that those after it keep their numbers. */
static iges_status add_half_entry(iges_reader *reader, iges_error *error)
{
    iges_directory_lines *entry = &reader->entry;
    iges_place place = line_place(entry->line);
    memset(entry->first + IGES_FIELD_WIDTH, ' ', IGES_DATA_WIDTH - IGES_FIELD_WIDTH);
    memcpy(entry->second, entry->first, IGES_DATA_WIDTH);
    entry->sequence -= entry->sequence % 2 == 0;
    IGES_TRY(iges_directory_add_entry(reader, error));

    iges_entity *entity = &reader->out.entities->items[reader->claims.count - 1];
    entity->damaged = true;
    place.de = (iges_de)(2 * reader->claims.count - 1);
    place.type = entity->type;
    iges_report_error(reader->out.reporter, place, IGES_CODE("directory-damaged"),
                      "its Directory Entry has one line, expected two");
    return IGES_OK;
}

iges_status iges_directory_add_card(iges_reader *reader, const iges_card *card, iges_error *error)
{
    iges_directory_lines *entry = &reader->entry;
    if (entry->line && card->sequence == entry->sequence - 1 && card->sequence > 0) {
        /* Two lines have changed places: those of this entry, or one of the damaged entry before.
         */
        if (entry->sequence == expected_sequence(reader))
            return IGES_OK;
        if (card->sequence == expected_sequence(reader)) {
            memcpy(entry->second, entry->first, IGES_DATA_WIDTH);
            copy_columns(card, entry->first);
            entry->sequence = card->sequence;
            return iges_directory_add_entry(reader, error);
        }
    }
    if (entry->line && lacks_partner(reader, card))
        IGES_TRY(add_half_entry(reader, error));
    if (entry->line) {
        copy_columns(card, entry->second);
        return iges_directory_add_entry(reader, error);
    }
    copy_columns(card, entry->first);
    entry->line = card->line;
    entry->sequence = card->sequence;
    return IGES_OK;
}

iges_status iges_directory_finish(iges_reader *reader, iges_error *error)
{
    return reader->entry.line ? add_half_entry(reader, error) : IGES_OK;
}
