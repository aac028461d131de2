/* The Parameter section: finding where records start, and parsing them in batches. */
#include "base/limits.h"
#include "format/reader.h"

enum {
    /* Bytes of text: what one thread keeps in its cache, what several share, and what repays
     * starting one of them. */
    LONE_BATCH = 32 * 1024,
    SHARED_BATCH = IGES_PAGE_BLOCK - 256 * 1024,
    SMALLEST_SHARE = 192 * 1024,
    TASKS_A_THREAD = 16,
    LOWEST_TYPE = 100
};

bool iges_buffer_add_line(iges_context *context, iges_text_buffer *buffer, const char *data,
                          size_t length, size_t width)
{
    if (length > width) {
        size_t trimmed = (size_t)(trim_blanks(data, data + length) - data);
        length = trimmed > width ? trimmed : width;
    }
    size_t padded = length > width ? length : width;
    if (!IGES_RESERVE(context, buffer, buffer->count + padded + IGES_TEXT_PADDING))
        return false;
    memcpy(buffer->items + buffer->count, data, length);
    memset(buffer->items + buffer->count + length, ' ', padded - length);
    buffer->count += padded;
    return true;
}

/* The number that opens a record, and where its delimiter stands; -1 if there is none. */
static int32_t leading_type(const iges_syntax *syntax, const char **at, const char *end)
{
    const char *digits = skip_blanks(*at, end), *next = digits;
    int32_t type = read_digits(&next, end);
    if (next == digits)
        return -1;
    if (next < end && *next == '.')
        for (next++; next < end && *next == '0';)
            next++;
    next = skip_blanks(next, end);
    if (next == end || (*next != syntax->delimiter && *next != syntax->terminator))
        return -1;
    *at = next;
    return type;
}

static bool parse_record(const iges_syntax *syntax, iges_record_text text, iges_arena *arena,
                         iges_record *record)
{
    const char *at = text.start;
    record->type = leading_type(syntax, &at, text.end);
    if (record->type == IGES_MACRO_TYPE)
        return iges_fields_keep_lines(syntax, text, arena, &record->fields);
    if (record->type < 0)
        return iges_fields_read(syntax, text, at, arena, &record->fields);
    return *at == syntax->terminator ||
           iges_fields_read(syntax, text, at + 1, arena, &record->fields);
}

static iges_status parse_records(void *user, size_t begin, size_t end, int worker,
                                 iges_error *error)
{
    iges_reader *reader = user;
    /* Copies, since the thread that cuts the cards keeps writing beside these. */
    const iges_parsed_batch batch = reader->parsing;
    const iges_syntax syntax = reader->syntax;
    struct iges_parser *parser = &reader->workers[worker];
    const size_t *starts = batch.starts.items;
    for (size_t i = begin; i < end; i++) {
        iges_record *record = &batch.records[i];
        size_t next = i + 1 < batch.starts.count ? starts[i + 1] : batch.text.count;
        iges_record_text text = {batch.text.items + starts[i], batch.text.items + next - 1,
                                 record->line};
        if (!parse_record(&syntax, text, &parser->arena, record) ||
            (syntax.delimiter == ',' && !iges_keep_comma_text(text, parser, record)))
            return iges_no_memory(reader->context, error);
    }
    return IGES_OK;
}

/* A NUL after each record stops the scanner. */
static void end_record(iges_reader *reader)
{
    memset(reader->batch.items + reader->batch.count++, 0, IGES_TEXT_PADDING);
}

static size_t parser_count(const iges_reader *reader)
{
    int threads = reader->context->options.threads;
    return (size_t)(threads < IGES_MAX_PARSERS ? threads : IGES_MAX_PARSERS);
}

static iges_status finish_parsing(iges_reader *reader, iges_error *error)
{
    if (!reader->parsing.under_way)
        return IGES_OK;
    iges_status status = iges_job_finish(reader->parsing.job, error);
    reader->parsing.under_way = false;
    for (size_t i = 0; i < parser_count(reader); i++)
        reader->out.commas->has_points |= reader->workers[i].saw_point;
    return status;
}

/* Hands the batch over, and takes back the room of the one before it. */
static iges_status parse_batch(iges_reader *reader, iges_error *error)
{
    IGES_TRY(finish_parsing(reader, error));
    size_t count = reader->batch_starts.count, shares = reader->batch.count / SMALLEST_SHARE;
    size_t threads = parser_count(reader);
    if (threads > shares)
        threads = shares > 0 ? shares : 1;
    for (size_t i = 0; i < threads; i++) {
        reader->workers[i].saw_point = reader->out.commas->has_points;
        if (reader_expects_much(reader) && !iges_arena_expect_much(&reader->workers[i].arena))
            return iges_no_memory(reader->context, error);
    }
    iges_parsed_batch *parsing = &reader->parsing, before = *parsing;
    *parsing = (iges_parsed_batch){reader->batch, reader->batch_starts,
                                   reader->records.items + (reader->records.count - count),
                                   before.job, true};
    iges_job job = {parse_records, reader, count, count / (TASKS_A_THREAD * threads), (int)threads};
    iges_job_start(reader->context, &job, parsing->job);
    iges_status status = IGES_OK;
    if (threads > 1) {
        reader->batch = before.text;
        reader->batch_starts = before.starts;
    } else { /* With nobody to help, the text is parsed while it is in the cache, and one will do.
              */
        status = finish_parsing(reader, error);
        *parsing = before;
    }
    reader->batch.count = reader->batch_starts.count = 0;
    return status;
}

iges_status iges_records_flush(iges_reader *reader, iges_error *error)
{
    if (reader->batch_starts.count > 0) {
        end_record(reader);
        IGES_TRY(parse_batch(reader, error));
    }
    return finish_parsing(reader, error);
}

void iges_records_release(iges_reader *reader)
{
    finish_parsing(reader, NULL);
    iges_free(reader->batch.items);
    iges_free(reader->batch_starts.items);
    iges_free(reader->parsing.text.items);
    iges_free(reader->parsing.starts.items);
}

static size_t batch_size(const iges_reader *reader)
{
    return parser_count(reader) > 1 && reader_expects_much(reader) ? SHARED_BATCH : LONE_BATCH;
}

iges_status iges_records_start(iges_reader *reader, const iges_card *card, int32_t owner,
                               iges_error *error)
{
    if (reader->batch_starts.count > 0)
        end_record(reader);
    size_t size = batch_size(reader);
    if (reader->batch.count >= size)
        IGES_TRY(parse_batch(reader, error));
    if (size == SHARED_BATCH && !IGES_RESERVE(reader->context, &reader->batch, IGES_PAGE_BLOCK))
        return iges_no_memory(reader->context, error);
    iges_record record = {.owner = owner,
                          .sequence = card->sequence,
                          .position = reader->parameter_lines + 1,
                          .line = card->line};
    size_t expected = reader->records.count < reader->claims.count ? reader->claims.count : 0;
    if (expected > reader->records.capacity || reader->records.count == reader->records.capacity)
        IGES_TRY(finish_parsing(reader, error));
    if (!IGES_RESERVE(reader->context, &reader->records, expected) ||
        !READER_MAKE_ROOM(reader, &reader->records) ||
        !IGES_PUSH(reader->context, &reader->batch_starts, reader->batch.count))
        return iges_no_memory(reader->context, error);
    reader->records.items[reader->records.count++] = record;
    return IGES_OK;
}

iges_status iges_records_add_line(iges_reader *reader, const iges_card *card, size_t length,
                                  iges_error *error)
{
    iges_text_buffer *batch = &reader->batch;
    iges_record *record = &reader->records.items[reader->records.count - 1];
    if (++record->line_count > IGES_MAX_RECORD_LINES)
        return iges_fail_at(error, IGES_ERR_LIMIT, line_place(record->line),
                            "one entity has more parameter lines than the limit of %d",
                            IGES_MAX_RECORD_LINES);
    reader->parameter_lines++;
    reader->last_line_start = batch->count;
    if (length == IGES_PARAMETER_WIDTH &&
        batch->count + IGES_PARAMETER_WIDTH + IGES_TEXT_PADDING <= batch->capacity) {
        memcpy(batch->items + batch->count, card->data, IGES_PARAMETER_WIDTH);
        batch->count += IGES_PARAMETER_WIDTH;
        return IGES_OK;
    }
    size_t width = card->wide ? length : IGES_PARAMETER_WIDTH;
    if (card->wide)
        record->fields.oddities |= IGES_ODD_WIDE;
    return iges_buffer_add_line(reader->context, batch, card->data, length, width)
               ? IGES_OK
               : iges_no_memory(reader->context, error);
}

/* Finds the back-pointer on a line of any shape, and how much data stands before it. */
static int32_t split_odd_owner(const iges_reader *reader, const iges_card *card, size_t *length)
{
    const char *start = card->data, *end = start + card->length;
    bool whole = card->wide || card->length == IGES_DATA_WIDTH;
    const char *column_65 = end - (whole ? IGES_FIELD_WIDTH : 0);
    const char *last = trim_blanks(whole ? column_65 : start, end), *first = last;
    while (first > start && last - first < IGES_FIELD_WIDTH - 1 && is_digit(first[-1]))
        first--;
    /* Digits that run on from the data are data, unless they fill the field or end the record. */
    bool apart = first == start || is_blank(first[-1]) || first[-1] == reader->syntax.terminator ||
                 (last - first == IGES_FIELD_WIDTH - 1 && *first == '0');
    if (!apart || (!whole && last != end)) {
        *length = whole && last == column_65 ? (size_t)(column_65 - start) : card->length;
        return 0;
    }
    const char *data_end = trim_blanks(start, first);
    *length = (size_t)((whole && data_end < column_65 ? column_65 : data_end) - start);
    return read_digits(&first, last);
}

static inline int32_t split_owner(const iges_reader *reader, const iges_card *card, size_t *length)
{
    if (card->length == IGES_DATA_WIDTH && card->data[IGES_PARAMETER_WIDTH] == ' ') {
        int32_t owner = column_number(load_word(card->data + IGES_PARAMETER_WIDTH));
        *length = IGES_PARAMETER_WIDTH;
        if (owner >= 0)
            return owner;
    }
    if (card->length == IGES_DATA_WIDTH)
        iges_note(reader->out.reporter, line_place(card->line), IGES_CODE("line-shape"),
                  "columns 65 to 72 are not a blank and a DE number");
    return split_odd_owner(reader, card, length);
}

static bool points_here(const iges_reader *reader, size_t index, const iges_card *card)
{
    if (index >= reader->claims.count)
        return false;
    int32_t first_line = reader->claims.items[index].first_line;
    return first_line == reader->parameter_lines + 1 ||
           (first_line == card->sequence && first_line > 0);
}

static bool has_type(const iges_reader *reader, size_t index, int32_t type)
{
    return index < reader->claims.count && reader->out.entities->items[index].type == type;
}

/*
 * Where back-pointers and the directory disagree, the text decides. A record starts with a type
 * number, after a record delimiter or where one of the two expects that type.
 */
static bool seems_to_start(const iges_reader *reader, const iges_card *card, int32_t owner)
{
    const char *at = card->data;
    int32_t type = leading_type(&reader->syntax, &at, at + card->length);
    const char *line = reader->batch.items + reader->last_line_start;
    const char *end = trim_blanks(line, reader->batch.items + reader->batch.count);
    bool ended = end > line && end[-1] == reader->syntax.terminator;
    bool new_owner = owner != reader->last_owner;
    size_t next = reader->records.count;

    if (ended && (type >= LOWEST_TYPE || (new_owner && owner > 0 && type >= 0)))
        return true;
    if (points_here(reader, next, card) && has_type(reader, next, type))
        return true;
    /* After a comment, or a record that lacks its delimiter. A trailing comma promises more. */
    bool promised = end > line && end[-1] == reader->syntax.delimiter;
    return new_owner && type >= LOWEST_TYPE && has_type(reader, (size_t)owner / 2, type) &&
           (!promised || card->sequence != reader->last_sequence + 1);
}

static void check_sequence(iges_reader *reader, iges_record *record, int32_t sequence)
{
    if (sequence > reader->last_sequence && sequence - 1 > reader->last_sequence)
        record->fields.oddities |= IGES_ODD_GAP;
    else if (sequence < reader->last_sequence && sequence > record->sequence &&
             sequence - record->sequence < reader->promised_lines)
        record->fields.oddities |= IGES_ODD_ORDER;
}

iges_status iges_records_add_card(iges_reader *reader, const iges_card *card, iges_error *error)
{
    size_t length;
    int32_t owner = split_owner(reader, card, &length);
    iges_record *record =
        reader->records.count > 0 ? &reader->records.items[reader->records.count - 1] : NULL;

    bool promised = record && owner == record->owner && record->line_count < reader->promised_lines;
    bool confirmed = !promised && owner % 2 == 1 && (!record || owner != record->owner) &&
                     points_here(reader, (size_t)owner / 2, card);
    if (!promised && (confirmed || !record || seems_to_start(reader, card, owner))) {
        IGES_TRY(iges_records_start(reader, card, owner, error));
        reader->promised_lines = confirmed ? reader->claims.items[owner / 2].line_count : 0;
    } else {
        check_sequence(reader, record, card->sequence);
        if (owner != record->owner)
            iges_note(reader->out.reporter, line_place(card->line), IGES_CODE("back-pointer"),
                      "the line points back to %d, but its record began with %d", owner,
                      record->owner);
    }
    reader->last_owner = owner;
    reader->last_sequence = card->sequence;
    return iges_records_add_line(reader, card, length, error);
}

/* Most cards only go on with a record, and need none of the decisions above. */
int32_t iges_records_take_promised(iges_reader *reader, iges_cards *cards)
{
    iges_record *record = &reader->records.items[reader->records.count - 1];
    iges_text_buffer *batch = &reader->batch;
    int32_t promised = reader->promised_lines - record->line_count;
    if (promised <= 0 || reader->promised_lines > IGES_MAX_RECORD_LINES || cards->in_long_line ||
        reader->last_owner != record->owner ||
        cards->source.end - cards->source.at < IGES_LOOKAHEAD)
        return 0;
    const char *at = cards->source.at, *limit = cards->source.end - IGES_LOOKAHEAD;
    const uint64_t owner = load_word(at + IGES_PARAMETER_WIDTH);
    if (at[IGES_PARAMETER_WIDTH] != ' ' || column_number(owner) != record->owner)
        return 0;

    size_t room = (batch->capacity - batch->count - IGES_TEXT_PADDING) / IGES_PARAMETER_WIDTH;
    int32_t most = room < (size_t)promised ? (int32_t)room : promised, taken = 0;
    char *to = batch->items + batch->count;
    for (const int32_t first = reader->last_sequence; taken < most && at <= limit; taken++) {
        int32_t sequence;
        const char *next = plain_card_end(at, &sequence);
        if (!next || at[IGES_DATA_WIDTH] != 'P' || sequence - 1 - taken != first ||
            load_word(at + IGES_PARAMETER_WIDTH) != owner)
            break;
        memcpy(to, at, IGES_PARAMETER_WIDTH);
        to += IGES_PARAMETER_WIDTH;
        at = next;
    }
    if (taken == 0)
        return 0;
    cards->source.at = at;
    cards->line += (uint32_t)taken;
    record->line_count += taken;
    reader->parameter_lines += taken;
    reader->last_sequence += taken;
    batch->count = (size_t)(to - batch->items);
    reader->last_line_start = batch->count - IGES_PARAMETER_WIDTH;
    return taken;
}
