/* Scanning ASCII eight bytes at a time, whatever the locale and the byte order. */
#ifndef IGES_FORMAT_BYTES_H
#define IGES_FORMAT_BYTES_H

#include "base/number.h"

/* A word with this value in each of its bytes. */
#define EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* D, E, d or e. */
static inline bool is_exponent_letter(char c)
{
    return (c | 0x21) == 'e';
}

/* Control characters count as blanks. */
static inline bool is_blank(char c)
{
    return (unsigned char)c <= ' ';
}

static inline const char *skip_blanks(const char *at, const char *end)
{
    while (at < end && is_blank(*at))
        at++;
    return at;
}

/* Where the text ends without its trailing blanks. */
static inline const char *trim_blanks(const char *start, const char *end)
{
    while (end > start && is_blank(end[-1]))
        end--;
    return end;
}

/* The first byte lands lowest. */
static inline uint64_t load_word(const char *text)
{
    uint64_t word = 0;
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    memcpy(&word, text, sizeof word);
#else
    for (int i = 7; i >= 0; i--)
        word = word << 8 | (unsigned char)text[i];
#endif
    return word;
}

/* How many bytes, from the lowest, are zero. */
static inline int zero_bytes(uint64_t word)
{
    if (word == 0)
        return 8;
#ifdef __GNUC__
    return __builtin_ctzll(word) / 8;
#else
    return (63 - iges_leading_zeros(word & (0 - word))) / 8;
#endif
}

/* Given characters XOR '0', sets the top bit of each byte that was no digit. */
static inline uint64_t non_digits(uint64_t values)
{
    return (values | ((values & EACH_BYTE(0x7f)) + EACH_BYTE(0x80 - 10))) & EACH_BYTE(0x80);
}

/* Eight values from 0 to 9, the leading digit lowest, are joined into pairs and then fours. */
static inline uint32_t join_digits(uint64_t values)
{
    values = (values * (1 + (10 << 8)) >> 8) & UINT64_C(0x00ff00ff00ff00ff);
    values = (values * (1 + (100 << 16)) >> 16) & UINT64_C(0x0000ffff0000ffff);
    return (uint32_t)(values * (1 + (UINT64_C(10000) << 32)) >> 32);
}

/* Eight columns that hold blanks and then digits, as a number; -1 if they hold anything else. */
static inline int32_t column_number(uint64_t word)
{
    int blanks = zero_bytes(word ^ EACH_BYTE(' '));
    if (blanks == 8)
        return 0;
    uint64_t values = (word ^ EACH_BYTE('0')) & (UINT64_MAX << 8 * blanks);
    return non_digits(values) ? -1 : (int32_t)join_digits(values);
}

/* Reads a run of digits, and moves past it. Values above INT32_MAX give INT32_MAX. */
static inline int32_t read_digits(const char **at, const char *end)
{
    int64_t value = 0;
    for (; *at < end && is_digit(**at); ++*at)
        value = value >= INT32_MAX ? INT32_MAX : 10 * value + (**at - '0');
    return value > INT32_MAX ? INT32_MAX : (int32_t)value;
}

#endif
