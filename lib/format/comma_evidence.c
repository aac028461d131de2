/*
 * What the text shows of decimal commas. Parsing loses the zeros of 1,05, and only the schema can
 * tell whether that is one number, so the text of a record is kept where it might be.
 */
#include "format/reader.h"

#include <math.h>

/* A point and a fraction that is not 0, which a locale with a comma never prints. */
static bool has_decimal_point(const char *at)
{
    while ((at = strchr(at, '.'))) {
        at += 1 + strspn(at + 1, "0");
        if (is_digit(*at))
            return true;
    }
    return false;
}

/* Where the first such spelling stands from `at` on; NULL if there is none, or `at` is NULL. */
static const uint8_t *find_spelling(const uint8_t *at, const uint8_t *end, iges_spelling wanted)
{
    return at && at < end ? memchr(at, wanted, (size_t)(end - at)) : NULL;
}

static bool has_string(const uint8_t *spellings, const uint8_t *end)
{
    return find_spelling(spellings, end, IGES_SPELT_STRING) ||
           find_spelling(spellings, end, IGES_SPELT_LINE);
}

bool iges_keep_comma_text(iges_record_text text, struct iges_parser *parser, iges_record *record)
{
    if (record->fields.count < 2 || record->type < 0)
        return true;
    const uint8_t *spellings = (const uint8_t *)(record->fields.values + record->fields.count);
    const uint8_t *end = spellings + record->fields.count;
    if (!parser->saw_point)
        parser->saw_point = !has_string(spellings, end) && has_decimal_point(text.start);

    /* Among decimal points, a comma is suspected only where integers stand between reals. */
    const uint8_t *real = find_spelling(spellings, end, IGES_SPELT_REAL);
    record->has_inner_integer =
        find_spelling(find_spelling(real, end, IGES_SPELT_INTEGER), end, IGES_SPELT_REAL);
    if (!record->has_inner_integer && parser->saw_point)
        return true;
    record->text = iges_arena_text(&parser->texts, text.start, (size_t)(text.end - text.start));
    return record->text != NULL;
}

/* The integer that ends at `comma` and the field after that as one number, or NaN. */
static double join_at(const char *start, const char *comma, const char *next_end)
{
    enum { LONGEST = 128 };
    const char *fraction = skip_blanks(comma + 1, next_end), *end = trim_blanks(fraction, next_end);
    char number[LONGEST];
    size_t length = (size_t)(comma - start);
    if (length + 1 + (size_t)(end - fraction) > LONGEST || !is_digit(comma[-1]))
        return NAN;
    memcpy(number, start, length);
    number[length++] = '.';
    while (fraction < end && is_digit(*fraction))
        number[length++] = *fraction++;
    /* An exporter that finds no point in what it has printed adds one. */
    fraction += fraction < end && *fraction == '.' && is_digit(fraction[-1]);
    if (fraction < end && is_digit(*fraction))
        return NAN;
    while (fraction < end)
        number[length++] = *fraction++;
    double value;
    return iges_number_parse(number, length, &value) == length && isfinite(value) ? value : NAN;
}

bool iges_fields_join_from(const iges_syntax *syntax, iges_record_text text, const char *from,
                           iges_arena *arena, double *joined, size_t count)
{
    iges_scanner scanner = {syntax, text, arena};
    const char *integer = NULL; /* Where the field before starts, if it is one. */
    for (size_t i = 0; i < count; i++)
        joined[i] = NAN;
    for (size_t i = 0; i < count && from <= text.end; i++) {
        double value;
        uint8_t spelling;
        const char *end = iges_scan_any_field(&scanner, from, &value, &spelling);
        if (!end)
            return false;
        if (integer)
            joined[i - 1] = join_at(integer, from - 1, end);
        integer = spelling == IGES_SPELT_INTEGER ? skip_blanks(from, end) : NULL;
        from = end + 1;
    }
    return true;
}

bool iges_fields_join(const char *record, char terminator, iges_arena *arena, double *joined,
                      size_t count)
{
    iges_syntax syntax = {',', terminator, IGES_PARAMETER_WIDTH};
    iges_record_text text = {record, record + strlen(record)};
    const char *comma = strchr(record, ',');
    return iges_fields_join_from(&syntax, text, comma ? comma + 1 : text.end, arena, joined, count);
}
