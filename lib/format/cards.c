/* All that is tolerated in the shape of a line. The plain case is in cards.h. */
#include "format/cards.h"

#include "format/text.h"

enum {
    TAB_WIDTH = 8,
    /* A letter and a number that are out of place must look like a field, unlike "PART 1". */
    NARROWEST_TAG = 6,
    WIDEST_TAG = 12,
    LONGEST_LINE = IGES_LOOKAHEAD - 2 * IGES_CARD_WIDTH
};

static bool is_section(char c)
{
    return c != '\0' && strchr("SGDPTBC", c);
}

static bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

/* Fortran fills a field with stars when its number does not fit. */
static bool is_sequence_column(char c)
{
    return is_digit(c) || c == ' ' || c == '*';
}

static bool is_tag(const char *at, const char *end)
{
    if (at >= end || !is_section(*at))
        return false;
    while (++at < end)
        if (!is_sequence_column(*at))
            return false;
    return true;
}

static bool is_whole_card(const char *at, const char *end)
{
    return end - at >= IGES_CARD_WIDTH && is_tag(at + IGES_DATA_WIDTH, at + IGES_CARD_WIDTH) &&
           !memchr(at, '\n', IGES_CARD_WIDTH);
}

static const char *skip_characters(const char *at, const char *end, size_t count)
{
    for (; count > 0 && at < end; count--)
        at += iges_utf8_step(at, end);
    return at;
}

/* The end of 80 columns that make a card, counted in bytes or else in characters; or NULL. */
static const char *bare_card_end(const char *at, const char *end)
{
    if (is_whole_card(at, end))
        return at + IGES_CARD_WIDTH;
    const char *tag = skip_characters(at, end, IGES_DATA_WIDTH);
    bool wide = end - tag >= IGES_FIELD_WIDTH && is_tag(tag, tag + IGES_FIELD_WIDTH);
    return wide ? tag + IGES_FIELD_WIDTH : NULL;
}

/* Whether a line that goes on after a card holds more cards, rather than a remark. */
static bool continues_with_cards(const char *card_end, const char *line_end, bool line_ends)
{
    return card_end < line_end && (!line_ends || bare_card_end(card_end, line_end));
}

/* In cards without line ends, one that lost or gained a byte ends where the others line up. */
static const char *find_next_card(const char *at, const char *line_end, const char *end)
{
    for (const char *next = at + 1; next + IGES_CARD_WIDTH <= line_end; next++)
        if (is_digit(next[IGES_CARD_WIDTH - 1]) && is_whole_card(next, end) &&
            (next + IGES_CARD_WIDTH == line_end || is_whole_card(next + IGES_CARD_WIDTH, end)))
            return next;
    return NULL;
}

static const char *find_line_end(const char *at, const char *limit)
{
    /* A carriage return within a card that ends in a line feed is only a stray byte. */
    if (limit - at > IGES_CARD_WIDTH + 1 && is_whole_card(at, limit) && !is_line_end(*at)) {
        const char *after = at + IGES_CARD_WIDTH;
        if (after[after[0] == '\r'] == '\n')
            return after;
    }
    while (at < limit && !is_line_end(*at))
        at++;
    return at;
}

/* Takes one line, or one card of a line that holds several, and returns its end. */
static const char *cut_line(iges_cards *cards)
{
    iges_byte_stream *source = &cards->source;
    const char *at = source->at, *end = source->end;
    const char *limit = end - at > LONGEST_LINE ? at + LONGEST_LINE : end;
    const char *line_end = find_line_end(at, limit);
    bool line_ends = line_end < limit;

    const char *cut = NULL;
    if (line_end - at > IGES_CARD_WIDTH) {
        cut = bare_card_end(at, line_end);
        if (cut && !continues_with_cards(cut, line_end, line_ends))
            cut = NULL;
        else if (!cut && line_end - at > 3 * IGES_CARD_WIDTH / 2)
            cut = find_next_card(at, line_end, end);
    }
    cards->line += !cards->in_long_line;
    cards->in_long_line = !cut && !line_ends;
    if (cut || !line_ends)
        return source->at = cut ? cut : line_end;

    source->at = line_end + 1;
    if (*line_end == '\r' && source->at < end && *source->at == '\n')
        source->at++;
    return line_end;
}

static void use_mended(iges_cards *cards, iges_card *card, size_t length, const char *found)
{
    iges_note(cards->reporter, line_place(card->line), IGES_CODE("line-shape"),
              "the line has %s, expected blanks", found);
    card->data = cards->repaired;
    card->line_length = length;
}

/* An editor may have turned runs of blanks into tabs. In a full line, a tab is part of a string. */
static void expand_tabs(iges_cards *cards, iges_card *card)
{
    const char *end = trim_blanks(card->data, card->data + card->line_length);
    size_t length = 0, written = (size_t)(end - card->data);
    if (written > IGES_CARD_WIDTH || !memchr(card->data, '\t', written))
        return;
    for (const char *at = card->data; at < end; at++) {
        size_t width = *at == '\t' ? TAB_WIDTH - length % TAB_WIDTH : 1;
        if (length + width > sizeof cards->repaired)
            return;
        memset(cards->repaired + length, *at == '\t' ? ' ' : *at, width);
        length += width;
    }
    if (written == IGES_CARD_WIDTH && length > written)
        return;
    use_mended(cards, card, length, "tabs");
}

/* Text that was copied from a web page may have no-break spaces, as its sequence number shows. */
static void replace_hard_blanks(iges_cards *cards, iges_card *card)
{
    const char hard_blank = '\xa0', lead = '\xc2';
    const char *end = card->data + card->line_length;
    if (card->line_length < IGES_FIELD_WIDTH || card->line_length > sizeof cards->repaired ||
        !is_digit(end[-1]) || !memchr(end - IGES_FIELD_WIDTH, hard_blank, IGES_FIELD_WIDTH))
        return;
    size_t length = 0;
    for (const char *at = card->data; at < end;) {
        size_t step = iges_utf8_step(at, end);
        bool hard = at[step - 1] == hard_blank && (step == 1 || *at == lead);
        memmove(cards->repaired + length, hard ? " " : at, hard ? 1 : step);
        length += hard ? 1 : step;
        at += step;
    }
    use_mended(cards, card, length, "no-break spaces");
}

static const char *tag_from_right(const char *start, const char *end)
{
    const char *at = end;
    while (at > start && is_sequence_column(at[-1]))
        at--;
    ptrdiff_t width = end - at + 1;
    bool found = at > start && is_section(at[-1]) && width >= NARROWEST_TAG && width <= WIDEST_TAG;
    return found ? at - 1 : NULL;
}

/* Where the section letter stands, or NULL. `end` is past the last character that is not blank. */
static const char *find_tag(iges_card *card, const char *end)
{
    const char *start = card->data;
    if (end - start > IGES_DATA_WIDTH) {
        if (is_tag(start + IGES_DATA_WIDTH, end))
            return start + IGES_DATA_WIDTH;
        const char *tag = skip_characters(start, end, IGES_DATA_WIDTH);
        card->wide = is_tag(tag, end);
        if (card->wide)
            return tag;
    }
    const char *tag = tag_from_right(start, end);
    if (!tag && is_whole_card(start, end)) /* With a remark beyond column 80. */
        tag = start + IGES_DATA_WIDTH;
    return tag;
}

static void read_tag(iges_cards *cards, iges_card *card, const char *end)
{
    const char *tag = find_tag(card, end);
    card->length = tag ? (size_t)(tag - card->data) : card->line_length;
    if (!tag)
        return;
    card->section = *tag;
    const char *number = skip_blanks(tag + 1, end);
    card->sequence = read_digits(&number, end);
    if (card->line_length != IGES_CARD_WIDTH || card->length != IGES_DATA_WIDTH)
        iges_note(cards->reporter, line_place(card->line), IGES_CODE("line-shape"),
                  "the line has %zu bytes with its section letter in column %zu, expected 80 "
                  "and column 73",
                  card->line_length, card->length + 1);
    else if (card->sequence > 0 && number != card->data + IGES_CARD_WIDTH)
        iges_note(cards->reporter, line_place(card->line), IGES_CODE("line-shape"),
                  "the sequence number does not end in column 80");
}

iges_status iges_cards_read_any(iges_cards *cards, iges_card *card, iges_error *error)
{
    iges_byte_stream *source = &cards->source;
    if (source->end - source->at < IGES_LOOKAHEAD && !source->ended)
        IGES_TRY(iges_byte_stream_refill(source, error));
    *card = (iges_card){.line = cards->line};
    if (source->at == source->end)
        return IGES_OK;

    card->data = source->at;
    card->line_length = (size_t)(cut_line(cards) - card->data);
    card->line = cards->line;
    expand_tabs(cards, card);
    replace_hard_blanks(cards, card);
    read_tag(cards, card, trim_blanks(card->data, card->data + card->line_length));
    return IGES_OK;
}
