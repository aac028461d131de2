#include "format/text.h"

#include <string.h>

static bool is_continuation(char c)
{
    return ((unsigned char)c & 0xc0) == 0x80;
}

size_t iges_utf8_encode(uint32_t code, char out[IGES_UTF8_MAX])
{
    static const unsigned char lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = 1 + (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(lead[length] | code);
    return length;
}

size_t iges_utf8_step(const char *at, const char *end)
{
    static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char lead = (unsigned char)*at;
    size_t length = 1 + (size_t)(lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    if (length == 1 || lead > 0xf4 || length > (size_t)(end - at))
        return 1;
    uint32_t code = lead & (0x7fu >> length);
    for (size_t i = 1; i < length; i++) {
        if (!is_continuation(at[i]))
            return 1;
        code = code << 6 | ((unsigned char)at[i] & 0x3f);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < lowest[length] || code > 0x10ffff || surrogate ? 1 : length;
}

bool iges_text_is_ascii(const char *text, size_t length)
{
    unsigned char all = 0;
    for (size_t i = 0; i < length; i++)
        all |= (unsigned char)text[i];
    return all < 0x80;
}

static bool is_legacy_byte(const char *at, const char *end)
{
    return (unsigned char)*at >= 0x80 && iges_utf8_step(at, end) == 1;
}

bool iges_text_is_foreign(const char *at, const char *end)
{
    /* Western words have few accents in a row; other scripts have little else. */
    enum { FOREIGN_RUN = 3 };
    int run = 0;
    bool legacy = false;
    for (size_t step; at < end; at += step) {
        step = iges_utf8_step(at, end);
        bool high = (unsigned char)*at >= 0x80;
        run = high ? run + (int)step : 0;
        legacy = high && (legacy || step == 1);
        if (legacy && run >= FOREIGN_RUN)
            return true;
    }
    return false;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    /* Where it differs from Latin-1. Its five unused codes become the replacement character. */
    static const uint16_t from_0x80[] = {
        0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

void iges_text_convert(const char *text, size_t length, char *out)
{
    for (const char *end = text + length; text < end;) {
        if (*text == '\0') {
            *out++ = ' ';
            text++;
        } else if (is_legacy_byte(text, end)) {
            out += iges_utf8_encode(from_windows_1252((unsigned char)*text++), out);
        } else {
            for (size_t step = iges_utf8_step(text, end); step > 0; step--)
                *out++ = *text++;
        }
    }
    *out = '\0';
}

static char *copy_with_bytes(iges_arena *arena, const char *text, size_t length, size_t gap,
                             const char *bytes, size_t byte_count)
{
    bool is_ascii = iges_text_is_ascii(text, length);
    size_t room = is_ascii ? length : IGES_UTF8_GROWTH * length + 1 + byte_count;
    char *block = iges_arena_alloc(arena, gap + room + 1, 1);
    if (!block)
        return NULL;
    char *copy = block + gap;
    iges_text_convert(text, length, copy);
    if (!is_ascii) {
        char *kept = copy + strlen(copy) + 1;
        for (size_t i = 0; i < byte_count; i++)
            kept[i] = (char)(bytes[i] ? bytes[i] : ' ');
        kept[byte_count] = '\0';
    }
    return copy;
}

char *iges_text_copy(iges_arena *arena, const char *text, size_t length, size_t gap)
{
    return copy_with_bytes(arena, text, length, gap, text, length);
}

char *iges_text_copy_decoded(iges_arena *arena, const char *text, size_t length, const char *bytes)
{
    return copy_with_bytes(arena, text, length, 0, bytes, strlen(bytes));
}

char *iges_text_duplicate(iges_arena *arena, const char *text, size_t gap)
{
    const char *bytes = iges_text_bytes(text);
    char *block =
        iges_arena_copy(arena, text - gap, gap + (size_t)(bytes - text) + strlen(bytes) + 1, 1);
    return block ? block + gap : NULL;
}

const char *iges_text_bytes(const char *text)
{
    size_t length = strlen(text);
    return iges_text_is_ascii(text, length) ? text : text + length + 1;
}

iges_excerpt iges_text_excerpt(const char *text, size_t length)
{
    size_t kept = 0;
    while (kept < length && kept + IGES_UTF8_MAX <= IGES_EXCERPT_LENGTH)
        kept += iges_utf8_step(text + kept, text + length);

    iges_excerpt excerpt;
    iges_text_convert(text, kept, excerpt.text);
    char *at = excerpt.text;
    for (; *at; at++)
        if ((unsigned char)*at < ' ' || *at == 0x7f)
            *at = '?';
    if (kept < length)
        memcpy(at, "...", sizeof "...");
    return excerpt;
}
