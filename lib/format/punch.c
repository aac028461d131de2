#include "format/punch.h"

enum { SEQUENCE_WIDTH = IGES_CARD_WIDTH - IGES_DATA_WIDTH - 1 };

static char *open_card(iges_punch *punch)
{
    return punch->buffer + punch->done;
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

void iges_punch_begin_section(iges_punch *punch, char section)
{
    punch->section = section;
    punch->width = section == 'P' ? IGES_PARAMETER_WIDTH : IGES_DATA_WIDTH;
    punch->sequence = 0;
}

void iges_punch_flush(iges_punch *punch)
{
    if (punch->done > 0 && !punch->failed)
        punch->failed = !punch->write(punch->user, punch->buffer, punch->done);
    punch->done = 0;
}

void iges_punch_end_card(iges_punch *punch)
{
    size_t filled = punch->column;
    punch->column = 0;
    punch->sequence++;
    if (!punch->write)
        return;
    char *card = open_card(punch);
    memset(card + filled, ' ', punch->width - filled);
    if (punch->section == 'P')
        put_right(card + IGES_PARAMETER_WIDTH, IGES_FIELD_WIDTH, punch->owner, ' ');
    card[IGES_DATA_WIDTH] = punch->section;
    put_right(card + IGES_DATA_WIDTH + 1, SEQUENCE_WIDTH, (int64_t)punch->sequence, ' ');
    card[IGES_CARD_WIDTH] = '\n';
    punch->done += IGES_CARD_WIDTH + 1;
    if (punch->done == sizeof punch->buffer)
        iges_punch_flush(punch);
}

/* What would end a line becomes a blank. */
void iges_punch_text(iges_punch *punch, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (punch->column == punch->width)
            iges_punch_end_card(punch);
        bool breaks_card = text[i] == '\n' || text[i] == '\r' || text[i] == '\0';
        open_card(punch)[punch->column++] = (char)(breaks_card ? ' ' : text[i]);
    }
}

void iges_punch_column(iges_punch *punch, int64_t number, size_t width, char padding)
{
    put_right(open_card(punch) + punch->column, width, number, padding);
    punch->column += width;
}

/* Starts a new card unless `length` bytes fit on this one. */
static void keep_together(iges_punch *punch, size_t length)
{
    if (punch->column > 0 && punch->column + length > punch->width)
        iges_punch_end_card(punch);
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

static void put_number(iges_punch *punch, double value, bool is_real)
{
    char text[IGES_NUMBER_SIZE];
    size_t length = spell_number(value, is_real, text);
    keep_together(punch, length + 1);
    memcpy(open_card(punch) + punch->column, text, length);
    punch->column += length;
}

/* A string crosses cards only if it is longer than one. */
static void put_string(iges_punch *punch, const char *text)
{
    char count[IGES_NUMBER_SIZE];
    size_t length = strlen(text), digits = iges_number_format((double)length, count);
    count[digits++] = 'H';
    size_t whole = digits + length + 1;
    keep_together(punch, whole <= punch->width ? whole : digits + 1);
    iges_punch_text(punch, count, digits);
    iges_punch_text(punch, text, length);
}

/* A word is kept bare, unless it would be cut in two by our delimiters. */
static void put_word(iges_punch *punch, const char *text)
{
    if (strchr(text, punch->delimiter) || strchr(text, punch->terminator)) {
        put_string(punch, text);
        return;
    }
    keep_together(punch, strlen(text) + 1);
    iges_punch_text(punch, text, strlen(text));
}

void iges_punch_field(iges_punch *punch, double value, iges_spelling spelling)
{
    if (spelling & IGES_SPELT_NUMBER)
        put_number(punch, value, spelling == IGES_SPELT_REAL);
    else if (spelling == IGES_SPELT_WORD)
        put_word(punch, text_unbox(value));
    else if (spelling & IGES_SPELT_TEXT)
        put_string(punch, text_unbox(value));
    iges_punch_text(punch, &punch->delimiter, 1);
}

void iges_punch_end_record(iges_punch *punch, bool is_whole)
{
    if (is_whole)
        open_card(punch)[punch->column - 1] = punch->terminator;
    iges_punch_end_card(punch);
}
