#include "common/text.h"

#include <math.h>
#include <stdio.h>

enum { REPLACEMENT = 0xFFFD, LAST_CODE_POINT = 0x10FFFF };

static bool is_character(uint32_t code)
{
    return code <= LAST_CODE_POINT && (code < 0xD800 || code > 0xDFFF);
}

uint32_t text_take_code_point(const char **cursor)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*cursor)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return REPLACEMENT;
    int more = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x3Fu >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return REPLACEMENT;
        code = code << 6 | (bytes[i] & 0x3Fu);
    }
    if (code < smallest[more] || !is_character(code))
        return REPLACEMENT;
    *cursor += more;
    return code;
}

/* C0 and C1 codes, line separators, overrides of direction, and what YAML and XML forbid. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xFEFF || code == 0xFFFE || code == 0xFFFF;
}

void text_add_code_point(buffer *out, uint32_t code)
{
    if (code < 0x80) {
        buffer_add_char(out, (char)code);
        return;
    }
    if (!is_character(code))
        code = REPLACEMENT;
    int more = 1 + (code >= 0x800) + (code >= 0x10000);
    buffer_add_char(out, (char)((0xFF80u >> more) | code >> 6 * more));
    while (more-- > 0)
        buffer_add_char(out, (char)(0x80 | (code >> 6 * more & 0x3F)));
}

/* Most text is all letters, digits and blanks, which are copied at once. Returns their number. */
static size_t add_safe_start(buffer *out, const char **text)
{
    size_t length = 0;
    for (char c; (c = (*text)[length]) >= ' ' && c <= '~' && c != '"' && c != '\\';)
        length++;
    buffer_add(out, *text, length);
    *text += length;
    return length;
}

/* Returns how many characters stand for `code`. */
static size_t add_visible(buffer *out, uint32_t code)
{
    if (!is_control(code)) {
        text_add_code_point(out, code);
        return 1;
    }
    size_t start = out->length;
    buffer_printf(out, code <= 0xFF ? "\\x%02x" : "\\u%04x", (unsigned)code);
    return out->length - start;
}

size_t text_add_plain(buffer *out, const char *text)
{
    size_t width = add_safe_start(out, &text);
    while (*text)
        width += add_visible(out, text_take_code_point(&text));
    return width;
}

void text_add_quoted(buffer *out, const char *text)
{
    buffer_add_char(out, '"');
    add_safe_start(out, &text);
    while (*text) {
        uint32_t code = text_take_code_point(&text);
        if (code == '"' || code == '\\')
            buffer_add_char(out, '\\');
        if (code == '\n')
            buffer_add_text(out, "\\n");
        else if (is_control(code))
            buffer_printf(out, "\\u%04x", (unsigned)code);
        else
            text_add_code_point(out, code);
    }
    buffer_add_char(out, '"');
}

void text_add_csv(buffer *out, const char *text)
{
    char first = text[strspn(text, " ")];
    bool formula = first != '\0' && strchr("=+-@", first);
    bool quoted = strpbrk(text, ",;\"") != NULL;
    if (quoted)
        buffer_add_char(out, '"');
    if (formula)
        buffer_add_char(out, '\'');
    add_safe_start(out, &text);
    while (*text) {
        uint32_t code = text_take_code_point(&text);
        if (code == '"')
            buffer_add_char(out, '"');
        add_visible(out, code);
    }
    if (quoted)
        buffer_add_char(out, '"');
}

void text_add_xml(buffer *out, const char *text)
{
    while (*text) {
        uint32_t code = text_take_code_point(&text);
        if (code == '<' || code == '>' || code == '&' || code == '"')
            buffer_printf(out, "&#%u;", (unsigned)code);
        else
            add_visible(out, code);
    }
}

void text_defuse(char *text)
{
    for (const char *cursor = text; *cursor;) {
        char *start = text + (cursor - text);
        uint32_t code = text_take_code_point(&cursor);
        if (code == REPLACEMENT || is_control(code))
            memset(start, '?', (size_t)(cursor - start));
    }
}

static unsigned char color_byte(double part)
{
    return (unsigned char)lround(255 * fmin(fmax(part, 0), 1));
}

const char *text_of_color(iges_color color, char text[COLOR_TEXT_SIZE])
{
    if (color.set)
        snprintf(text, COLOR_TEXT_SIZE, "#%02x%02x%02x", color_byte(color.r), color_byte(color.g),
                 color_byte(color.b));
    return color.set ? text : NULL;
}

bool text_to_real(const char *text, size_t length, double *value)
{
    return length > 0 && iges_number_parse(text, length, value) == length && isfinite(*value);
}

bool text_to_integer(const char *text, size_t length, int64_t *value)
{
    bool negative = length > 0 && text[0] == '-';
    size_t first = negative || (length > 0 && text[0] == '+');
    int64_t sum = 0;
    for (size_t i = first; i < length; i++) {
        int digit = text[i] - '0';
        if (digit < 0 || digit > 9 || sum > (INT64_MAX - digit) / 10)
            return false;
        sum = 10 * sum + digit;
    }
    *value = negative ? -sum : sum;
    return length > first;
}

bool text_is_iges(const char *text)
{
    const size_t letter_at = 72, card_width = 80;
    return strcspn(text, "\n") >= card_width && text[letter_at] == 'S' &&
           strspn(text + letter_at + 1, " 0123456789") >= card_width - letter_at - 1;
}
