/* The Data section of the compressed ASCII form, turned into directory lines and records. */
#include "format/reader.h"
#include "format/text.h"

enum { FIELDS_A_LINE = 10, LAST_FIELD = 19 };

/* A field that is not given keeps the value that it had in the entity before. */
static void set_field(iges_reader *reader, const iges_card *card, int32_t field, const char *value,
                      size_t length)
{
    if (field < 1 || field > LAST_FIELD || field == FIELDS_A_LINE || length > IGES_FIELD_WIDTH) {
        iges_warn(reader->out.reporter, line_place(card->line), IGES_CODE("directory-field"),
                  "directory field %d cannot be \"%s\"; it was left as it was", field,
                  IGES_EXCERPT(value, length));
        return;
    }
    char *line = field < FIELDS_A_LINE ? reader->entry.first : reader->entry.second;
    char *columns = line + IGES_FIELD_WIDTH * (field % FIELDS_A_LINE - 1);
    memset(columns, ' ', IGES_FIELD_WIDTH - length);
    memcpy(columns + IGES_FIELD_WIDTH - length, value, length);
}

static iges_status end_entry(iges_reader *reader, iges_error *error)
{
    memcpy(reader->entry.second, reader->entry.first, IGES_FIELD_WIDTH); /* The type again. */
    IGES_TRY(iges_directory_add_entry(reader, error));
    iges_claim *claim = &reader->claims.items[reader->claims.count - 1];
    claim->first_line = reader->parameter_lines + 1;
    reader->promised_lines = claim->line_count;
    reader->last_owner = claim->de;
    return IGES_OK;
}

/* Reads items of the form @13_2, and ends the entry at a record delimiter. */
static iges_status read_items(iges_reader *reader, const iges_card *card, const char *at,
                              const char *end, iges_error *error)
{
    const char terminator = reader->syntax.terminator;
    while (at < end && *at == '@') {
        at++;
        int32_t field = read_digits(&at, end);
        at += at < end && (*at == '_' || *at == '-');
        const char *value = at;
        while (at < end && *at != '@' && *at != terminator)
            at++;
        set_field(reader, card, field, value, (size_t)(at - value));
    }
    return at < end ? end_entry(reader, error) : IGES_OK;
}

/* Whether the last entity's parameters are still to start. */
static bool awaits_record(const iges_reader *reader)
{
    size_t count = reader->claims.count;
    return count > 0 && reader->claims.items[count - 1].first_line > reader->parameter_lines;
}

/* Text may look like the start of an entry, so the record before must have ended too. */
static bool record_has_ended(const iges_reader *reader)
{
    if (reader->records.count == 0 || awaits_record(reader))
        return true;
    const char *line = reader->batch.items + reader->last_line_start;
    const char *end = trim_blanks(line, reader->batch.items + reader->batch.count);
    return reader->records.items[reader->records.count - 1].line_count >= reader->promised_lines ||
           (end > line && end[-1] == reader->syntax.terminator);
}

iges_status iges_compressed_add_line(iges_reader *reader, const iges_card *card, iges_error *error)
{
    const char *end = trim_blanks(card->data, card->data + card->line_length);
    if (reader->entry.line && *card->data == '@')
        return read_items(reader, card, card->data, end, error);
    if (reader->entry.line)
        IGES_TRY(end_entry(reader, error));

    const char *at = card->data + 1;
    int32_t de = read_digits(&at, end);
    if (*card->data == 'D' && de > 0 &&
        (at == end || *at == '@' || *at == reader->syntax.terminator) && record_has_ended(reader)) {
        reader->entry.line = card->line;
        reader->entry.sequence = de;
        return read_items(reader, card, at, end, error);
    }
    iges_card line = {.data = card->data, .line = card->line};
    if (reader->records.count == 0 || awaits_record(reader))
        IGES_TRY(iges_records_start(reader, &line, reader->last_owner, error));
    return iges_records_add_line(reader, &line, (size_t)(end - card->data), error);
}
