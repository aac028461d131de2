/* The pass over a file's cards, and the Start and Terminate sections. */
#include "base/limits.h"
#include "format/global.h"
#include "format/reader.h"
#include "format/text.h"

static const char section_letters[] = "SGDPT";
static const char *const section_names[] = {"Start", "Global", "Directory", "Parameter",
                                            "Terminate"};
enum { START, GLOBAL, DIRECTORY, PARAMETER, TERMINATE, SECTION_COUNT };

/* A run of lines that belong to no section. */
typedef struct stray_lines {
    uint32_t first, count;
    iges_excerpt opening;
} stray_lines;

typedef struct file_reader {
    iges_reader reader;
    iges_cards cards;
    const char *foreign; /* What its start looks like, should it prove to be no IGES. */
    bool compressed, global_read;
    int section; /* The furthest so far; -1 before the first card. */
    int32_t counts[SECTION_COUNT];
    int32_t sequences[SECTION_COUNT]; /* The last in each. */
    iges_text_buffer start, global;
    uint32_t global_line;
    unsigned global_oddities;
    stray_lines strays;
    size_t stray_bytes; /* Since the last card. */
} file_reader;

static iges_status refuse(const file_reader *file, iges_error *error)
{
    if (file->foreign)
        return iges_fail(error, IGES_ERR_FORMAT, "this is %s, not IGES", file->foreign);
    if (file->strays.count == 0)
        return iges_fail(error, IGES_ERR_FORMAT, "the file is empty%s",
                         file->cards.source.taken > 0 ? " but for blanks" : "");
    return iges_fail_at(error, IGES_ERR_FORMAT, line_place(file->strays.first),
                        "this is not IGES: it starts with \"%s\", and no line has a section "
                        "letter in column 73",
                        file->strays.opening.text);
}

static void report_strays(file_reader *file)
{
    stray_lines *strays = &file->strays;
    iges_reporter *reporter = file->reader.out.reporter;
    iges_place place = line_place(strays->first);
    const char *plural = strays->count > 1 ? "s" : "";
    if (file->section < GLOBAL || file->section == TERMINATE)
        iges_note(reporter, place, IGES_CODE("stray-line"),
                  "%u line%s outside the sections, from \"%s\" on", strays->count, plural,
                  strays->opening.text);
    else
        iges_warn(reporter, place, IGES_CODE("stray-line"),
                  "skipped %u line%s without a section letter in column 73, from \"%s\" on",
                  strays->count, plural, strays->opening.text);
    strays->count = 0;
}

static iges_status skip_line(file_reader *file, const iges_card *card, iges_error *error)
{
    const char *end = card->data + card->line_length, *first = skip_blanks(card->data, end);
    if (first == end && file->section != TERMINATE)
        iges_note(file->reader.out.reporter, line_place(card->line), IGES_CODE("line-shape"),
                  "the line is blank");
    if (first < end && file->strays.count++ == 0) {
        file->strays.first = card->line;
        file->strays.opening = iges_text_excerpt(first, (size_t)(trim_blanks(first, end) - first));
    }
    file->stray_bytes += card->line_length + 1;
    if (file->stray_bytes > IGES_MAX_STRAY_BYTES && file->section < START)
        return refuse(file, error);
    return IGES_OK;
}

static iges_status read_global(file_reader *file, iges_error *error)
{
    iges_reader *reader = &file->reader;
    iges_contents *out = &reader->out;
    file->global_read = true;
    if (!IGES_RESERVE(reader->context, &file->global, file->global.count + IGES_TEXT_PADDING))
        return iges_no_memory(reader->context, error);
    char *end = file->global.items + file->global.count;
    memset(end, 0, IGES_TEXT_PADDING);
    iges_record_text text = {file->global.items, end, file->global_line};
    out->commas->global_line = file->global_line;
    if (!iges_global_read(text, file->global_oddities, out))
        return iges_no_memory(reader->context, error);
    reader->syntax =
        (iges_syntax){out->global->parameter_delimiter, out->global->record_delimiter,
                      IGES_PARAMETER_WIDTH, out->reporter->strict, reader->context->cpu};
    return IGES_OK;
}

static bool add_start_line(file_reader *file, const iges_card *card)
{
    size_t length = (size_t)(trim_blanks(card->data, card->data + card->length) - card->data);
    if (!iges_text_is_ascii(card->data, length))
        iges_note(file->reader.out.reporter, line_place(card->line), IGES_CODE("string-text"),
                  "the line has characters that are not ASCII");
    iges_context *context = file->reader.context;
    return (file->counts[START] == 1 || IGES_PUSH(context, &file->start, '\n')) &&
           iges_buffer_add_line(context, &file->start, card->data, length, length);
}

static bool add_global_line(file_reader *file, const iges_card *card)
{
    if (file->global_line == 0)
        file->global_line = card->line;
    if (card->wide)
        file->global_oddities |= IGES_ODD_WIDE;
    return iges_buffer_add_line(file->reader.context, &file->global, card->data, card->length,
                                card->wide ? card->length : IGES_DATA_WIDTH);
}

static void check_terminate(file_reader *file, const iges_card *card)
{
    file->reader.terminated = true;
    const char *at = card->data, *end = at + card->length;
    for (int section = START; section < (file->compressed ? DIRECTORY : TERMINATE); section++) {
        at = skip_blanks(at, end);
        bool lettered = at < end && *at == section_letters[section];
        at = skip_blanks(at + lettered, end);
        int32_t stated = read_digits(&at, end);
        if (!lettered || stated != file->counts[section])
            iges_note(
                file->reader.out.reporter, line_place(card->line), IGES_CODE("terminate-count"),
                "the Terminate line gives %d lines for the %s section, expected %c%7d", stated,
                section_names[section], section_letters[section], file->counts[section]);
    }
}

static void count_card(file_reader *file, int section, const iges_card *card)
{
    iges_reporter *reporter = file->reader.out.reporter;
    if (file->strays.count > 0)
        report_strays(file);
    file->stray_bytes = 0;
    file->counts[section]++;
    if (section < file->section)
        iges_note(reporter, line_place(card->line), IGES_CODE("section-order"),
                  "a %s line follows the %s section", section_names[section],
                  section_names[file->section]);
    else
        file->section = section;
    if (card->sequence != file->counts[section] && card->sequence - 1 != file->sequences[section])
        iges_note(reporter, line_place(card->line), IGES_CODE("sequence-number"),
                  "the sequence number is %d, expected %d", card->sequence, file->counts[section]);
    file->sequences[section] = card->sequence;
}

/* -1 for a line that belongs to no section. */
static int section_of(const file_reader *file, const iges_card *card)
{
    /* Before the file has started, only a line of the right shape can start it further on. */
    bool trusted = file->section >= START || card->length == IGES_DATA_WIDTH;
    switch (card->section) {
    case 'P':
        return trusted ? PARAMETER : -1;
    case 'D':
        return trusted ? DIRECTORY : -1;
    case 'S':
        return START;
    case 'G':
        return file->global_read ? -1 : GLOBAL;
    case 'T': /* Ending too soon would cost much, so a line of another shape must show more. */
        return file->section >= START && (card->length == IGES_DATA_WIDTH || *card->data == 'S')
                   ? TERMINATE
                   : -1;
    default:
        return -1;
    }
}

static iges_status take_other_line(file_reader *file, const iges_card *card, iges_error *error)
{
    bool flag = file->section < START && card->sequence == 1;
    if (flag && card->section == 'B')
        return iges_fail(error, IGES_ERR_FORMAT,
                         "the file is in the deprecated binary form of IGES; export it again as "
                         "ASCII");
    if (flag && card->section == 'C') {
        file->compressed = true;
        return IGES_OK;
    }
    return skip_line(file, card, error);
}

static iges_status take_data_line(file_reader *file, const iges_card *card, iges_error *error)
{
    if (card->line_length == 0)
        return skip_line(file, card, error);
    if (!file->global_read)
        IGES_TRY(read_global(file, error));
    file->section = PARAMETER;
    file->counts[PARAMETER]++;
    return iges_compressed_add_line(&file->reader, card, error);
}

/* The same card again, where the numbering was right so far. It would shift all that follows. */
static bool is_repeat(const file_reader *file, int section, const iges_card *card)
{
    const iges_reader *reader = &file->reader;
    if (card->sequence != file->counts[section] || card->sequence != file->sequences[section] ||
        card->sequence == 0 || card->length != IGES_DATA_WIDTH)
        return false;
    if (section == DIRECTORY)
        return memcmp(card->data, reader->entry.line ? reader->entry.first : reader->entry.second,
                      IGES_DATA_WIDTH) == 0;
    return section == PARAMETER &&
           reader->batch.count - reader->last_line_start == IGES_PARAMETER_WIDTH &&
           memcmp(card->data, reader->batch.items + reader->last_line_start,
                  IGES_PARAMETER_WIDTH) == 0;
}

static iges_status take_parameter_cards(file_reader *file, const iges_card *first,
                                        iges_error *error)
{
    if (!file->global_read)
        IGES_TRY(read_global(file, error));
    IGES_TRY(iges_records_add_card(&file->reader, first, error));
    int32_t more = iges_records_take_promised(&file->reader, &file->cards);
    file->counts[PARAMETER] += more;
    file->sequences[PARAMETER] += more;
    return IGES_OK;
}

static iges_status take_card(file_reader *file, const iges_card *card, iges_error *error)
{
    iges_reader *reader = &file->reader;
    int section = section_of(file, card);
    if (file->compressed && file->section >= GLOBAL &&
        (section < 0 || (file->section == PARAMETER && card->length < IGES_PARAMETER_WIDTH)))
        return take_data_line(file, card, error);
    if (section < 0)
        return take_other_line(file, card, error);
    if (is_repeat(file, section, card)) {
        iges_warn(reader->out.reporter, line_place(card->line), IGES_CODE("stray-line"),
                  "skipped a line that repeats the one before it, sequence number and all");
        return IGES_OK;
    }

    count_card(file, section, card);
    switch (section) {
    case PARAMETER:
        return take_parameter_cards(file, card, error);
    case DIRECTORY:
        file->compressed = false;
        return iges_directory_add_card(reader, card, error);
    case TERMINATE:
        check_terminate(file, card);
        return IGES_OK;
    default:
        return (section == START ? add_start_line : add_global_line)(file, card)
                   ? IGES_OK
                   : iges_no_memory(reader->context, error);
    }
}

/* What follows the Terminate line is to be ignored, but another model there would be a loss. */
static iges_status read_past_end(file_reader *file, iges_error *error)
{
    iges_card card;
    while (file->stray_bytes <= IGES_MAX_STRAY_BYTES) {
        IGES_TRY(iges_cards_read_any(&file->cards, &card, error));
        if (!card.data)
            break;
        if ((card.section == 'D' || card.section == 'P') && card.length == IGES_DATA_WIDTH) {
            iges_warn(file->reader.out.reporter, line_place(card.line),
                      IGES_CODE("after-terminate"),
                      "more entities follow the Terminate line; they were left out");
            break;
        }
        file->stray_bytes += card.line_length + 1;
    }
    return IGES_OK;
}

static iges_status read_cards(file_reader *file, iges_error *error)
{
    iges_card card;
    while (!file->reader.terminated) {
        IGES_TRY(cards_read(&file->cards, &card, error));
        if (!card.data)
            return IGES_OK;
        if (card.line > IGES_MAX_LINES)
            return iges_fail(error, IGES_ERR_LIMIT, "the file has more lines than the limit of %d",
                             IGES_MAX_LINES);
        IGES_TRY(take_card(file, &card, error));
    }
    return read_past_end(file, error);
}

/* A file without entities is good only if it is whole. */
static iges_status check_sections(file_reader *file, iges_error *error)
{
    iges_reader *reader = &file->reader;
    iges_reporter *reporter = reader->out.reporter;
    iges_place end = line_place(file->cards.line);
    if (file->section < START || (file->foreign && reader->claims.count == 0))
        return refuse(file, error);
    if (file->section < PARAMETER)
        return iges_fail_at(error, IGES_ERR_FORMAT, end,
                            "the file is cut off: it ends in its %s section, before the "
                            "parameters of any entity",
                            section_names[file->section]);
    if (reader->claims.count == 0 && (reader->records.count > 0 || file->counts[GLOBAL] == 0))
        return iges_fail(error, IGES_ERR_FORMAT, "the file has no Directory section");

    if (file->strays.count > 0)
        report_strays(file);
    if (!reader->terminated)
        iges_warn(reporter, end, IGES_CODE("no-terminate"),
                  "the file ends without a Terminate line, so it may be cut off");
    for (int section = START; section <= GLOBAL; section++)
        if (file->counts[section] == 0)
            iges_note(reporter, IGES_NOWHERE, IGES_CODE("section-order"),
                      "the file has no %s section", section_names[section]);
    return IGES_OK;
}

static iges_status check_start(file_reader *file, iges_error *error)
{
    const iges_byte_stream *source = &file->cards.source;
    size_t length = (size_t)(source->end - source->at);
    /* The Start section is free text, and may hold what looks like another format's mark. */
    bool starts_well = length >= IGES_CARD_WIDTH && source->at[IGES_DATA_WIDTH] == 'S' &&
                       card_sequence(source->at) == 1;
    const char *binary = starts_well ? NULL : iges_sniff_binary(source->at, length);
    if (binary)
        return iges_fail(error, IGES_ERR_FORMAT, "the file is %s", binary);
    file->foreign = starts_well ? NULL : iges_sniff_text(source->at, length);
    *file->reader.out.is_unicode = source->encoding != NULL;
    if (source->encoding)
        iges_note(file->reader.out.reporter, line_place(1), IGES_CODE("encoding"),
                  "the file is %s, expected ASCII", source->encoding);
    return IGES_OK;
}

static iges_status read_file(file_reader *file, iges_input input, iges_error *error)
{
    iges_reader *reader = &file->reader;
    IGES_TRY(iges_byte_stream_open(&file->cards.source, reader->context, input, error));
    IGES_TRY(check_start(file, error));
    IGES_TRY(read_cards(file, error));
    IGES_TRY(iges_directory_finish(reader, error));
    IGES_TRY(check_sections(file, error));
    if (!file->global_read)
        IGES_TRY(read_global(file, error));
    if (file->start.count > 0) {
        reader->out.global->start =
            iges_text_copy(reader->out.arena, file->start.items, file->start.count, 0);
        if (!reader->out.global->start)
            return iges_no_memory(reader->context, error);
    }
    IGES_TRY(iges_records_flush(reader, error));
    return iges_match_records(reader, error);
}

iges_status iges_read_contents(iges_input input, iges_contents contents, iges_error *error)
{
    iges_context *context = contents.arena->context;
    file_reader file = {{context, contents}, {.reporter = contents.reporter}, .section = -1};
    iges_reader *reader = &file.reader;
    reader->source = &file.cards.source;
    memset(reader->entry.first, ' ', IGES_DATA_WIDTH);
    memset(reader->entry.second, ' ', IGES_DATA_WIDTH);
    for (int i = 0; i < IGES_MAX_PARSERS; i++)
        reader->workers[i] = (struct iges_parser){{context}, {context}};

    iges_running_job parsers;
    reader->parsing.job = &parsers;

    iges_status status = read_file(&file, input, error);

    iges_records_release(reader);
    for (int i = 0; i < IGES_MAX_PARSERS; i++) {
        iges_arena_adopt(contents.arena, &reader->workers[i].arena);
        iges_arena_adopt(&contents.commas->arena, &reader->workers[i].texts);
    }
    iges_free(reader->claims.items);
    iges_free(reader->records.items);
    iges_free(file.start.items);
    iges_free(file.global.items);
    iges_byte_stream_close(&file.cards.source);
    return status;
}
