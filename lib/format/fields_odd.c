/* Strings, and all that is tolerated in the spelling of a field. */
#include "format/bytes.h"
#include "format/fields.h"
#include "format/text.h"

#include <math.h>

/* These bound the work on one string, so that a record full of wrong counts stays linear. */
enum { LONGEST_GAP = 160, LONGEST_RECOUNT = 2048, NEAR_MISS = 2, LONGEST_NUMBER = 1200 };

static bool is_delimiter(const iges_scanner *scanner, const char *at)
{
    return at == scanner->text.end || *at == scanner->syntax->delimiter ||
           *at == scanner->syntax->terminator;
}

static const char *find_delimiter(const iges_scanner *scanner, const char *at)
{
    while (!is_delimiter(scanner, at))
        at++;
    return at;
}

static const char *skip_gap(const iges_scanner *scanner, const char *at)
{
    const char *end = scanner->text.end;
    return skip_blanks(at, end - at > LONGEST_GAP ? at + LONGEST_GAP : end);
}

static size_t line_index(const iges_scanner *scanner, const char *at)
{
    return (size_t)(at - scanner->text.start) / scanner->syntax->width;
}

/* Where `count` ends a string if it counts characters of UTF-8; NULL beyond the text. */
static const char *count_characters(const char *at, const char *end, size_t count)
{
    for (; count > 0 && at < end; count--)
        at += iges_utf8_step(at, end);
    return count == 0 ? at : NULL;
}

/* The same if it counts bytes of UTF-8, though the text was saved again as Latin-1. */
static const char *count_former_bytes(const char *at, const char *end, size_t count)
{
    size_t counted = 0;
    for (; counted < count && at < end; at++)
        counted += (unsigned char)*at < 0x80 ? 1 : 2;
    return counted == count ? at : NULL;
}

/* The end of a string whose count is right in one of the ways of counting, or NULL. */
static const char *counted_end(const iges_scanner *scanner, const char *start, size_t count)
{
    const char *end = scanner->text.end;
    size_t left = (size_t)(end - start);
    const char *ends[3] = {count <= left ? start + count : NULL};
    if (count <= LONGEST_RECOUNT && !iges_text_is_ascii(start, count < left ? count : left)) {
        ends[1] = ends[0];
        ends[scanner->oddities & IGES_ODD_WIDE ? 0 : 1] = count_characters(start, end, count);
        ends[2] = count_former_bytes(start, end, count);
    }
    for (size_t i = 0; i < IGES_COUNT(ends); i++) {
        const char *after = ends[i] ? skip_gap(scanner, ends[i]) : end;
        if (after < end && is_delimiter(scanner, after))
            return ends[i];
    }
    if (!ends[0] || skip_gap(scanner, ends[0]) != end)
        return NULL;
    /* A record that lacks its delimiter, unless the count has swallowed it. */
    const char *last = trim_blanks(count > LONGEST_GAP ? ends[0] - LONGEST_GAP : start, ends[0]);
    return last[-1] == scanner->syntax->terminator ? NULL : ends[0];
}

/* Whether a delimiter at `at` is followed by what may be a field, or by the end of the record. */
static bool may_end_string(const iges_scanner *scanner, const char *at)
{
    if (at == scanner->text.end)
        return true;
    if (!is_delimiter(scanner, at))
        return false;
    const char *next = skip_gap(scanner, at + 1);
    if (*at == scanner->syntax->terminator)
        return next == scanner->text.end || line_index(scanner, next) > line_index(scanner, at);
    return is_delimiter(scanner, next) || is_digit(*next) || *next == '-' || *next == '+' ||
           *next == '.';
}

/* The likeliest end of a string whose count is wrong: close to the count, or else the first. */
static const char *guessed_end(const iges_scanner *scanner, const char *start, size_t count)
{
    size_t left = (size_t)(scanner->text.end - start);
    for (size_t miss = 1; miss <= NEAR_MISS; miss++) {
        if (count >= miss && count - miss < left && may_end_string(scanner, start + count - miss))
            return start + count - miss;
        if (count + miss < left && may_end_string(scanner, start + count + miss))
            return start + count + miss;
    }
    const char *at = start;
    while (!may_end_string(scanner, at))
        at++;
    return trim_blanks(start, at);
}

static bool is_printable(const char *at, const char *end)
{
    while (at < end && *at >= ' ' && *at <= '~')
        at++;
    return at == end;
}

static const char *scan_string(iges_scanner *scanner, const char *start, size_t count,
                               double *value, uint8_t *spelling)
{
    const char *end = counted_end(scanner, start, count);
    if (!end) {
        end = guessed_end(scanner, start, count);
        scanner->oddities |= IGES_ODD_STRING_COUNT;
    }
    if (end == start || !is_printable(start, end))
        scanner->oddities |= IGES_ODD_STRING_TEXT;
    if (iges_text_is_foreign(start, end))
        scanner->oddities |= IGES_ODD_CODE_PAGE;
    const char *text = iges_text_copy(scanner->arena, start, (size_t)(end - start), 0);
    *value = text_box(text);
    *spelling = IGES_SPELT_STRING;
    return text ? find_delimiter(scanner, end) : NULL;
}

static bool is_sign(char c)
{
    return c == '-' || c == '+';
}

/*
 * Copies a number without the blanks that may stand in one: after a sign, around the exponent's
 * letter, and up to the end of a line. Fortran's 1.5-300 gets its E. Returns 0 for no number.
 */
static size_t tidy_number(const iges_scanner *scanner, const char *at, const char *end,
                          char number[LONGEST_NUMBER])
{
    size_t length = 0;
    char last = '\0';
    while (at < end && length + 2 <= LONGEST_NUMBER) {
        const char *next = skip_blanks(at, end);
        if (next > at && !is_sign(last) && !is_exponent_letter(last) &&
            !is_exponent_letter(*next) && line_index(scanner, next) == line_index(scanner, at - 1))
            return 0;
        bool three_digit_exponent = is_sign(*next) && is_digit(last) && end - next == 4;
        if (three_digit_exponent && memchr(number, '.', length))
            number[length++] = 'E';
        last = number[length++] = *next;
        at = next + 1;
    }
    return at == end ? length : 0;
}

/* `start` and `end` enclose no outer blanks. */
static bool scan_number(iges_scanner *scanner, const char *start, const char *end, double *value,
                        uint8_t *spelling)
{
    char number[LONGEST_NUMBER];
    size_t length = tidy_number(scanner, start, end, number);
    if (length == 0 || iges_number_parse(number, length, value) != length || !isfinite(*value))
        return false;

    *spelling = IGES_SPELT_INTEGER;
    for (size_t i = 0; i < length; i++) {
        if (number[i] == '.' || is_exponent_letter(number[i]))
            *spelling = IGES_SPELT_REAL;
        if (number[i] == 'e' || number[i] == 'd')
            scanner->oddities |= IGES_ODD_NUMBER;
    }
    const char *delimiter = skip_blanks(end, scanner->text.end);
    if (delimiter == scanner->text.end)
        return true;
    if (line_index(scanner, start) != line_index(scanner, delimiter))
        scanner->oddities |= IGES_ODD_SPLIT;
    else if (length != (size_t)(delimiter - start))
        scanner->oddities |= IGES_ODD_NUMBER;
    return true;
}

static bool keep_word(iges_scanner *scanner, const char *start, const char *end, double *value,
                      uint8_t *spelling)
{
    uint32_t line = scanner->text.line + (uint32_t)line_index(scanner, start);
    char *text = iges_text_copy(scanner->arena, start, (size_t)(end - start), sizeof line);
    if (!text)
        return false;
    memcpy(text - sizeof line, &line, sizeof line);
    *value = text_box(text);
    *spelling = IGES_SPELT_WORD;
    return true;
}

const char *iges_scan_any_field(iges_scanner *scanner, const char *at, double *value,
                                uint8_t *spelling)
{
    const char *start = skip_blanks(at, scanner->text.end);
    if (is_delimiter(scanner, start)) {
        *value = 0;
        *spelling = IGES_SPELT_EMPTY;
        return start;
    }

    at = start;
    size_t count = (size_t)read_digits(&at, scanner->text.end);
    const char *letter = skip_blanks(at, scanner->text.end);
    if (at > start && (*letter == 'H' || *letter == 'h') && !is_delimiter(scanner, letter)) {
        if (line_index(scanner, start) != line_index(scanner, letter))
            scanner->oddities |= IGES_ODD_SPLIT;
        else if (letter > at || *letter == 'h')
            scanner->oddities |= IGES_ODD_NUMBER;
        return scan_string(scanner, letter + 1, count, value, spelling);
    }

    const char *delimiter = find_delimiter(scanner, at);
    const char *end = trim_blanks(start, delimiter);
    bool kept = scan_number(scanner, start, end, value, spelling) ||
                keep_word(scanner, start, end, value, spelling);
    return kept ? delimiter : NULL;
}
