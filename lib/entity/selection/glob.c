/* Glob patterns as in POSIX.1, Shell Command Language, "Pattern Matching Notation". */
#include "format/text.h"

#include <igeskit/selection.h>
#include <string.h>

/* Takes a character as its bytes in one number. UTF-8 keeps the order of the code points. */
static uint32_t take_character(const char **at)
{
    const char *end = *at;
    while (end - *at < IGES_UTF8_MAX && *end)
        end++;
    uint32_t bytes = 0;
    for (size_t left = iges_utf8_step(*at, end); left > 0; left--)
        bytes = bytes << 8 | (unsigned char)*(*at)++;
    return bytes;
}

static uint32_t take_literal(const char **at)
{
    *at += (*at)[0] == '\\' && (*at)[1] != '\0';
    return take_character(at);
}

/* Takes one item between brackets, and says whether it holds the character. */
static bool take_set_item(const char **at, uint32_t character)
{
    /* Each name is followed by the ends of its ranges. */
    static const char *const classes[] = {
        "[:alnum:]09AZaz",   "[:alpha:]AZaz", "[:blank:]\t\t  ", "[:cntrl:]\1\37\177\177",
        "[:digit:]09",       "[:graph:]!~",   "[:lower:]az",     "[:print:] ~",
        "[:punct:]!/:@[`{~", "[:upper:]AZ",   "[:space:]\t\r  ", "[:xdigit:]09AFaf"};
    for (size_t i = 0; i < IGES_COUNT(classes); i++) {
        size_t length = strcspn(classes[i], "]") + 1;
        if (strncmp(*at, classes[i], length) != 0)
            continue;
        *at += length;
        const unsigned char *ends = (const unsigned char *)classes[i] + length;
        while (*ends && (character < ends[0] || character > ends[1]))
            ends += 2;
        return *ends != '\0';
    }
    uint32_t low = take_literal(at);
    if ((*at)[0] != '-' || (*at)[1] == ']' || (*at)[1] == '\0')
        return character == low;
    ++*at;
    return take_literal(at) >= character && character >= low;
}

/* Takes what stands for one character. A bracket that is never closed stands for itself. */
static bool take_element(const char **pattern, uint32_t character)
{
    if (**pattern == '[') {
        bool negated = (*pattern)[1] == '!' || (*pattern)[1] == '^', found = false;
        const char *first = *pattern + 1 + negated, *at = first;
        while (*at && (*at != ']' || at == first))
            found |= take_set_item(&at, character);
        if (*at) {
            *pattern = at + 1;
            return found != negated;
        }
    }
    bool any = **pattern == '?';
    return **pattern && (take_literal(pattern) == character || any);
}

/* Only the latest star is ever tried again, so no pattern takes exponential time. */
bool iges_name_matches(const char *pattern, const char *name)
{
    if (!pattern || !name || strcmp(pattern, name) == 0)
        return pattern && name;
    const char *after_star = NULL, *star_end = NULL;
    while (*name) {
        if (*pattern == '*') {
            after_star = ++pattern;
            star_end = name;
        } else if (!take_element(&pattern, take_character(&name))) {
            if (!after_star)
                return false;
            take_character(&star_end);
            pattern = after_star;
            name = star_end;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}
