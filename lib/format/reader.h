/*
 * The state that the parts of the reader share. One pass takes the cards as they come: D cards
 * become entities, and P cards are joined into records, which threads parse a batch at a time
 * while the next is gathered. Records are matched with entities at the end, when all the evidence
 * is in.
 */
#ifndef IGES_FORMAT_READER_H
#define IGES_FORMAT_READER_H

#include "base/parallel.h"
#include "format/cards.h"
#include "format/fields.h"
#include "format/read.h"

/* Beyond this many threads, cutting the lines takes longer than parsing them. */
enum { IGES_MAX_PARSERS = 8 };

/* What a Directory Entry says of its own place, and of its parameters' place. */
typedef struct iges_claim {
    int32_t de; /* Its sequence number. */
    int32_t first_line, line_count;
} iges_claim;

/* One entity's lines of the Parameter section. */
typedef struct iges_record {
    iges_fields fields;
    int32_t type;     /* Its first value; -1 if that is no type number. */
    int32_t owner;    /* Its back-pointer; 0 for none. */
    int32_t sequence; /* The number on its first line, */
    int32_t position; /* and which P line that really is. */
    uint32_t line;
    int32_t line_count;
    bool has_inner_integer; /* Between two reals. */
    const char *text;       /* Kept only if it may have decimal commas. */
} iges_record;

typedef IGES_ARRAY(char) iges_text_buffer;
typedef IGES_ARRAY(size_t) iges_offsets;

/* Records that have been handed to the parsers. */
typedef struct iges_parsed_batch {
    iges_text_buffer text;
    iges_offsets starts;
    iges_record *records;
    iges_running_job *job;
    bool under_way; /* Until it is finished, the array of records must not move. */
} iges_parsed_batch;

typedef struct iges_directory_lines {
    char first[IGES_DATA_WIDTH], second[IGES_DATA_WIDTH];
    int32_t sequence; /* Of the first. */
    uint32_t line;    /* The same; 0 while there is none. */
} iges_directory_lines;

typedef struct iges_reader {
    iges_context *context;
    iges_contents out;
    iges_syntax syntax;
    const iges_byte_stream *source;
    bool terminated; /* The Terminate line was there. */

    iges_directory_lines entry;    /* The one that is being read. */
    IGES_ARRAY(iges_claim) claims; /* One for each entity. */

    IGES_ARRAY(iges_record) records;
    int32_t parameter_lines, last_sequence, last_owner;
    int32_t promised_lines; /* The last record's, if it and its entry point at each other. */

    /* The text of the records that wait to be parsed, which are the last ones. */
    iges_text_buffer batch;
    iges_offsets batch_starts;
    size_t last_line_start;
    iges_parsed_batch parsing;
    struct iges_parser {
        iges_arena arena, texts;
        bool saw_point;
        char apart[64]; /* So that two threads do not write to one cache line. */
    } workers[IGES_MAX_PARSERS];
} iges_reader;

/* Whether the input is large enough to be given whole huge pages at once, and memory is no object.
 */
static inline bool reader_expects_much(const iges_reader *reader)
{
    enum { LARGE_FILE = 1 << 20, LARGE_START = 1 << 18 };
    uint64_t size = reader->source->input.size;
    return reader->context->options.memory_cap == 0 &&
           (size > 0 ? size >= LARGE_FILE : reader->source->taken >= LARGE_START);
}

/* Makes room for one more item in an array that grows with the input. False if memory ran out. */
#define READER_MAKE_ROOM(reader, array)                                                            \
    ((array)->count < (array)->capacity ||                                                         \
     IGES_RESERVE((reader)->context, array,                                                        \
                  reader_next_room(reader, (array)->count, sizeof *(array)->items)))

static inline size_t reader_next_room(const iges_reader *reader, size_t count, size_t size)
{
    enum { WORTH_A_PAGE = 64 * 1024 }; /* From here on, small pages soon cost more. */
    size_t in_page = IGES_PAGE_BLOCK / size;
    bool leaps = count < in_page && count * size >= WORTH_A_PAGE && reader_expects_much(reader);
    return leaps ? in_page : count + 1;
}

/* Appends a line, padded to `width` columns, and keeps IGES_TEXT_PADDING bytes spare. */
bool iges_buffer_add_line(iges_context *context, iges_text_buffer *buffer, const char *data,
                          size_t length, size_t width);

/* directory.c */
iges_status iges_directory_add_card(iges_reader *reader, const iges_card *card, iges_error *error);
iges_status iges_directory_add_entry(iges_reader *reader, iges_error *error);
iges_status iges_directory_finish(iges_reader *reader, iges_error *error);

/* records.c */
iges_status iges_records_add_card(iges_reader *reader, const iges_card *card, iges_error *error);
/* Takes further cards of the last record while all is as promised, and returns how many. */
int32_t iges_records_take_promised(iges_reader *reader, iges_cards *cards);
iges_status iges_records_start(iges_reader *reader, const iges_card *card, int32_t owner,
                               iges_error *error);
iges_status iges_records_add_line(iges_reader *reader, const iges_card *card, size_t length,
                                  iges_error *error);
iges_status iges_records_flush(iges_reader *reader, iges_error *error);
/* Waits for the parsers, whatever has failed, and frees the text. */
void iges_records_release(iges_reader *reader);

/* comma_evidence.c: looks at a record that has just been parsed. False if memory ran out. */
bool iges_keep_comma_text(iges_record_text text, struct iges_parser *parser, iges_record *record);

/* compressed.c: takes one line of the Data section. */
iges_status iges_compressed_add_line(iges_reader *reader, const iges_card *card, iges_error *error);

/* pair_records.c: gives each entity its record. */
iges_status iges_match_records(iges_reader *reader, iges_error *error);

#endif
