#include "format/card_writer.h"

#include "format/text.h"

enum { SEQUENCE_WIDTH = IGES_CARD_WIDTH - IGES_DATA_WIDTH - 1 };

static char *open_card(iges_card_writer *cards)
{
    return cards->buffer + cards->done;
}

/* Digits that do not fit are lost; callers keep their numbers within the limits. */
static void put_right(char *columns, size_t width, int64_t number, char padding)
{
    memset(columns, padding, width);
    uint64_t rest = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    do {
        columns[--width] = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0 && width > 0);
    if (number < 0 && width > 0)
        columns[width - 1] = '-';
}

void iges_card_begin_section(iges_card_writer *cards, char section)
{
    cards->section = section;
    cards->width = section == 'P' ? IGES_PARAMETER_WIDTH : IGES_DATA_WIDTH;
    cards->sequence = 0;
}

void iges_card_flush(iges_card_writer *cards)
{
    if (cards->done > 0 && !cards->failed)
        cards->failed = !cards->write(cards->user, cards->buffer, cards->done);
    cards->done = 0;
}

void iges_card_end(iges_card_writer *cards)
{
    size_t filled = cards->column;
    cards->column = 0;
    cards->sequence++;
    if (!cards->write)
        return;
    char *card = open_card(cards);
    memset(card + filled, ' ', cards->width - filled);
    if (cards->section == 'P')
        put_right(card + IGES_PARAMETER_WIDTH, IGES_FIELD_WIDTH, cards->owner, ' ');
    card[IGES_DATA_WIDTH] = cards->section;
    put_right(card + IGES_DATA_WIDTH + 1, SEQUENCE_WIDTH, (int64_t)cards->sequence, ' ');
    card[IGES_CARD_WIDTH] = '\n';
    cards->done += IGES_CARD_WIDTH + 1;
    if (cards->done == sizeof cards->buffer)
        iges_card_flush(cards);
}

/* What would end a line becomes a blank. */
void iges_card_put_text(iges_card_writer *cards, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (cards->column == cards->width)
            iges_card_end(cards);
        bool breaks_card = text[i] == '\n' || text[i] == '\r' || text[i] == '\0';
        open_card(cards)[cards->column++] = (char)(breaks_card ? ' ' : text[i]);
    }
}

void iges_card_put_column(iges_card_writer *cards, int64_t number, size_t width, char padding)
{
    put_right(open_card(cards) + cards->column, width, number, padding);
    cards->column += width;
}

/* Starts a new card unless `length` bytes fit on this one. */
static void keep_together(iges_card_writer *cards, size_t length)
{
    if (cards->column > 0 && cards->column + length > cards->width)
        iges_card_end(cards);
}

/* A real has a point, as in 1. and 1.E-07. So has an integer that needs an exponent. */
static size_t spell_number(double value, bool is_real, char text[IGES_NUMBER_SIZE])
{
    size_t length = iges_number_format(value, text);
    char *exponent = memchr(text, 'e', length);
    if (exponent)
        *exponent = 'E';
    if ((is_real || exponent) && !memchr(text, '.', length)) {
        char *point = exponent ? exponent : text + length;
        memmove(point + 1, point, (size_t)(text + length - point));
        *point = '.';
        length++;
    }
    return length;
}

static void put_number(iges_card_writer *cards, double value, bool is_real)
{
    char text[IGES_NUMBER_SIZE];
    size_t length = spell_number(value, is_real, text);
    keep_together(cards, length + 1);
    memcpy(open_card(cards) + cards->column, text, length);
    cards->column += length;
}

/* A string crosses cards only if it is longer than one. */
static void put_string(iges_card_writer *cards, const char *text)
{
    char count[IGES_NUMBER_SIZE];
    size_t length = strlen(text), digits = iges_number_format((double)length, count);
    count[digits++] = 'H';
    size_t whole = digits + length + 1;
    keep_together(cards, whole <= cards->width ? whole : digits + 1);
    iges_card_put_text(cards, count, digits);
    iges_card_put_text(cards, text, length);
}

/* A word is kept bare, unless it would be cut in two by our delimiters. */
static void put_word(iges_card_writer *cards, const char *text)
{
    if (strchr(text, cards->delimiter) || strchr(text, cards->terminator)) {
        put_string(cards, text);
        return;
    }
    keep_together(cards, strlen(text) + 1);
    iges_card_put_text(cards, text, strlen(text));
}

void iges_card_put_field(iges_card_writer *cards, double value, iges_spelling spelling)
{
    if (spelling & IGES_SPELT_NUMBER)
        put_number(cards, value, spelling == IGES_SPELT_REAL);
    else if (spelling == IGES_SPELT_WORD)
        put_word(cards, iges_text_bytes(text_unbox(value)));
    else if (spelling & IGES_SPELT_TEXT)
        put_string(cards, iges_text_bytes(text_unbox(value)));
    iges_card_put_text(cards, &cards->delimiter, 1);
}

void iges_card_end_record(iges_card_writer *cards, bool is_whole)
{
    if (is_whole)
        open_card(cards)[cards->column - 1] = cards->terminator;
    iges_card_end(cards);
}
