/* Cutting an input into its lines, or cards, and each card into data, section and number. */
#ifndef IGES_FORMAT_CARDS_H
#define IGES_FORMAT_CARDS_H

#include "format/byte_stream.h"
#include "format/bytes.h"
#include "format/report.h"

enum {
    IGES_CARD_WIDTH = 80,
    IGES_DATA_WIDTH = 72,
    IGES_PARAMETER_WIDTH = 64,
    IGES_FIELD_WIDTH = 8
};

/* Valid until the next card is read. */
typedef struct iges_card {
    const char *data; /* NULL at the end of the input. */
    size_t length;    /* Up to the section letter; all of the line if it has none. */
    size_t line_length;
    char section;     /* One of S, G, D, P, T, B and C; 0 for none. */
    bool wide;        /* Its columns count characters of UTF-8, not bytes. */
    int32_t sequence; /* 0 if it is blank. */
    uint32_t line;
} iges_card;

typedef struct iges_cards {
    iges_byte_stream source;
    iges_reporter *reporter;
    uint32_t line;
    bool in_long_line; /* The last card was only a piece of its line. */
    char repaired[2 * IGES_CARD_WIDTH];
} iges_cards;

/* Reads the next line, whatever its shape. */
iges_status iges_cards_read_any(iges_cards *cards, iges_card *card, iges_error *error);

static inline int32_t card_sequence(const char *at)
{
    return column_number((load_word(at + IGES_DATA_WIDTH) & ~UINT64_C(0xff)) | ' ');
}

/* Whether 80 bytes are a D or P card as the standard has it; nearly all of a file is such. */
static inline bool card_is_plain(const char *at, int32_t *sequence)
{
    unsigned char lowest = UINT8_MAX;
    for (int i = 0; i < IGES_CARD_WIDTH; i++)
        lowest = (unsigned char)at[i] < lowest ? (unsigned char)at[i] : lowest;
    char section = at[IGES_DATA_WIDTH];
    *sequence = card_sequence(at);
    return lowest >= ' ' && (section == 'P' || section == 'D') && *sequence > 0;
}

/* Where the card after a plain one starts; NULL if this one is not plain. Needs the lookahead. */
static inline const char *plain_card_end(const char *at, int32_t *sequence)
{
    if (!card_is_plain(at, sequence))
        return NULL;
    const char *next = at + IGES_CARD_WIDTH;
    /* Branches, unlike sums, let the next card start before these bytes are loaded. */
    if (*next == '\n')
        return next + 1;
    if (*next == '\r')
        return next + 1 + (next[1] == '\n');
    int32_t following;
    return card_is_plain(next, &following) ? next : NULL;
}

static inline iges_status cards_read(iges_cards *cards, iges_card *card, iges_error *error)
{
    const char *at = cards->source.at;
    bool in_view = cards->source.end - at >= IGES_LOOKAHEAD && !cards->in_long_line;
    const char *next = in_view ? plain_card_end(at, &card->sequence) : NULL;
    if (!next)
        return iges_cards_read_any(cards, card, error);
    cards->source.at = next;
    *card = (iges_card){at,    IGES_DATA_WIDTH, IGES_CARD_WIDTH, at[IGES_DATA_WIDTH],
                        false, card->sequence,  ++cards->line};
    return IGES_OK;
}

#endif
