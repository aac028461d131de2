#include "fields.h"

#include "common/program.h"

#include <igeskit/core.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 128, GROUP_DIGITS = 3 };

static const char NO_BREAK_SPACE[] = "\xC2\xA0", MINUS_SIGN[] = "\xE2\x88\x92";

text_field field_of(const char *text)
{
    return (text_field){text, strlen(text)};
}

bool fields_equal(text_field a, text_field b)
{
    return a.length == b.length && strncasecmp(a.text, b.text, a.length) == 0;
}

bool field_is_among(text_field field, const char *const *words)
{
    while (*words && !fields_equal(field, field_of(*words)))
        words++;
    return *words != NULL;
}

static bool ends_line(char c)
{
    return c == '\n' || c == '\r' || c == '\0';
}

/* The bytes that a blank at `at` takes up, or 0. */
static size_t blank_at(const char *at, char separator)
{
    if (*at == ' ' || (*at == '\t' && separator != '\t'))
        return 1;
    return at[0] == NO_BREAK_SPACE[0] && at[1] == NO_BREAK_SPACE[1] ? 2 : 0;
}

static const char *skip_blanks(const char *at, char separator)
{
    for (size_t size; (size = blank_at(at, separator)) > 0;)
        at += size;
    return at;
}

void cursor_skip_line(cursor *position)
{
    position->at += strcspn(position->at, "\r\n");
    /* A file that went through two conversions has CR CR LF. */
    position->at += position->at[0] == '\r' && position->at[1] == '\r' && position->at[2] == '\n';
    position->at += position->at[0] == '\r' && position->at[1] == '\n';
    position->at += position->at[0] != '\0';
    position->line++;
}

static text_field trimmed(const char *start, const char *end)
{
    while (start < end && blank_at(start, ',') > 0)
        start += blank_at(start, ',');
    while (end > start && blank_at(end - 1, ',') == 1)
        end--;
    while (end - start >= 2 && blank_at(end - 2, ',') == 2)
        end -= 2;
    return (text_field){start, (size_t)(end - start)};
}

/* The quote that closes the one at `at`, or NULL. It may stand on a later line. */
static const char *closing_quote(const char *at, char separator)
{
    const char *quote = strchr(at + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    if (!quote)
        return NULL;
    const char *after = skip_blanks(quote + 1, separator);
    return ends_line(*after) || *after == separator || (separator == ' ' && after > quote + 1)
               ? quote
               : NULL;
}

/* Stops on the separator or the end of the line. */
static text_field take_field(cursor *position, char separator)
{
    const char *start = skip_blanks(position->at, separator);
    const char *end = *start == '"' ? closing_quote(start, separator) : NULL;
    if (end) {
        for (const char *c = start; c < end; c++)
            position->line += *c == '\n';
        position->at = skip_blanks(end + 1, separator);
        return trimmed(start + 1, end);
    }
    char other = separator == ' ' ? '\t' : separator;
    for (end = start; *end != separator && *end != other && !ends_line(*end);)
        end++;
    position->at = end;
    return trimmed(start, end);
}

void fields_add(field_list *fields, text_field added)
{
    fields->items = make_room(fields->items, fields->count, &fields->capacity, sizeof added);
    fields->items[fields->count++] = added;
    if (added.length > 0)
        fields->filled = fields->count;
}

void fields_split(cursor *position, char separator, field_list *fields)
{
    fields->count = fields->filled = 0;
    for (;;) {
        fields_add(fields, take_field(position, separator));
        if (ends_line(*position->at))
            break;
        position->at += separator != ' ';
    }
    cursor_skip_line(position);
}

/* As C libraries, Microsoft's among them, spreadsheets and databases write it. */
static bool is_undefined(text_field field)
{
    static const char *const words[] = {"",        "na",       "n/a", "#n/a",     "null",
                                        "nan",     "nan(ind)", "inf", "infinity", "1.#ind",
                                        "1.#qnan", "1.#inf",   NULL};
    bool has_sign = field.length > 1 && (field.text[0] == '-' || field.text[0] == '+');
    return field_is_among((text_field){field.text + has_sign, field.length - has_sign}, words);
}

/* With a typeset minus sign or a decimal comma. */
static bool respelt_number(text_field field, double *value, decimal_mark *mark)
{
    char plain[LONGEST_NUMBER] = {0};
    size_t length = 0;
    if (field.length >= sizeof plain)
        return false;
    for (size_t i = 0; i < field.length; i++) {
        bool is_minus = strncmp(field.text + i, MINUS_SIGN, strlen(MINUS_SIGN)) == 0;
        plain[length++] = (char)(is_minus ? '-' : field.text[i]);
        i += is_minus ? strlen(MINUS_SIGN) - 1 : 0;
    }
    char *comma = strchr(plain, ',');
    if (comma) {
        const char *digits = plain + strspn(plain, "+-");
        bool could_group = *digits != '0' && comma > digits && comma - digits <= GROUP_DIGITS &&
                           strlen(comma + 1) == GROUP_DIGITS;
        *mark = could_group ? MARK_DOUBTFUL_COMMA : MARK_COMMA;
        *comma = '.';
    }
    return iges_number_parse(plain, length, value) == length;
}

bool field_to_number(text_field field, double *value, decimal_mark *mark)
{
    *mark = memchr(field.text, '.', field.length) ? MARK_POINT : MARK_NONE;
    if (field.length > 0 && iges_number_parse(field.text, field.length, value) == field.length)
        return true;
    *value = NAN;
    return is_undefined(field) || respelt_number(field, value, mark);
}
