/* The fast path, which reads plain numbers. Every other field goes to fields_odd.c. */
#include "format/fields.h"

#include "base/platform.h"
#include "format/bytes.h"
#include "format/text.h"

#include <float.h>

enum { LONGEST_EXPONENT = 3 };

/* Appends a run of digits to `digits`, which may overflow, and returns the end of the run. */
static inline const char *scan_digit_words(const char *at, uint64_t *digits)
{
    static const uint32_t scales[] = {1,      10,      100,      1000,     10000,
                                      100000, 1000000, 10000000, 100000000};
    for (;;) {
        uint64_t values = load_word(at) ^ EACH_BYTE('0');
        int count = zero_bytes(non_digits(values));
        /* Two shifts, since one of 64 bits would be undefined. */
        int half = 4 * (8 - count);
        *digits = *digits * scales[count] + join_digits(values << half << half);
        at += count;
        if (count < 8)
            return at;
    }
}

/* `at` is just past the letter. NULL unless a short exponent follows. */
static inline const char *scan_exponent(const char *at, int *exponent)
{
    bool negative = *at == '-';
    at += negative || *at == '+';
    const char *first = at;
    int value = 0;
    while (is_digit(*at) && at - first < LONGEST_EXPONENT)
        value = 10 * value + (*at++ - '0');
    *exponent += negative ? -value : value;
    return at > first ? at : NULL;
}

/* Whether more digits are significant than fit in a word. */
static bool is_too_long(const char *at, size_t count)
{
    for (; *at == '0' || *at == '.'; at++)
        count -= *at == '0';
    return count > IGES_WORD_DIGITS;
}

/* While both operands are exact, one division is correctly rounded, and quickest. */
static inline bool scale_digits(uint64_t digits, int exponent, double *value)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    unsigned places = 0u - (unsigned)exponent;
    if (FLT_EVAL_METHOD != 0 || digits >> DBL_MANT_DIG != 0 || places >= IGES_COUNT(powers))
        return iges_decimal_to_double(digits, exponent, value);
    *value = (double)(int64_t)digits / powers[places];
    return true;
}

/* Returns the end of the number at `at`, or NULL if it needs the general path. */
static inline const char *scan_plain_number(const char *at, double *value, uint8_t *spelling)
{
    bool negative = *at == '-';
    at += negative;
    const char *first = at;
    uint64_t digits = 0;
    for (; is_digit(*at); at++)
        digits = 10 * digits + (uint64_t)(*at - '0');
    size_t count = (size_t)(at - first);

    int exponent = 0;
    uint8_t spelt = IGES_SPELT_INTEGER;
    if (*at == '.') {
        const char *fraction = at + 1;
        at = scan_digit_words(fraction, &digits);
        count += (size_t)(at - fraction);
        exponent = (int)(fraction - at);
        spelt = IGES_SPELT_REAL;
    }
    if (count - 1 >= IGES_WORD_DIGITS && (count == 0 || is_too_long(first, count)))
        return NULL;
    if (is_exponent_letter(*at)) {
        at = scan_exponent(at + 1, &exponent);
        spelt = IGES_SPELT_REAL;
    }
    double magnitude;
    if (!at || !scale_digits(digits, exponent, &magnitude))
        return NULL;
    static const double signs[] = {1, -1}; /* A branch here would often be mispredicted. */
    *value = magnitude * signs[negative];
    *spelling = spelt;
    return at;
}

static inline const char *skip_padding(const char *at)
{
    while (*at == ' ')
        at += zero_bytes(load_word(at) ^ EACH_BYTE(' '));
    return at;
}

static iges_plain_run scan_plain_run(const iges_syntax *syntax, const char *at, double *values,
                                     uint8_t *spellings)
{
#ifdef IGES_HAVE_AVX512_SCANNER
    if (syntax->cpu & IGES_CPU_AVX512)
        return iges_scan_plain_run_avx512(syntax, at, values, spellings);
#endif
    const char delimiter = syntax->delimiter;
    for (size_t count = 0;; count++) {
        const char *end = scan_plain_number(skip_padding(at), &values[count], &spellings[count]);
        if (!end || *end != delimiter)
            return end && *end == syntax->terminator ? (iges_plain_run){end, count + 1, true}
                                                     : (iges_plain_run){at, count};
        at = end + 1;
    }
}

/* In blocks with a narrow counter, which compilers turn into vector code. */
static size_t count_delimiters(const iges_syntax *syntax, const char *at, const char *end)
{
    enum { BLOCK = 64 };
    const char wanted = syntax->delimiter;
#ifdef IGES_HAVE_AVX512_SCANNER
    if (syntax->cpu & IGES_CPU_AVX512)
        return iges_count_bytes_avx512(at, end, wanted);
#endif
    size_t count = 0;
    for (; end - at >= BLOCK; at += BLOCK) {
        uint8_t in_block = 0;
        for (int i = 0; i < BLOCK; i++)
            in_block += at[i] == wanted;
        count += in_block;
    }
    for (; at < end; at++)
        count += *at == wanted;
    return count;
}

bool iges_fields_read(const iges_syntax *syntax, iges_record_text text, const char *from,
                      iges_arena *arena, iges_fields *fields)
{
    const char delimiter = syntax->delimiter;
    /* Each field follows a delimiter, but perhaps the first. Whole lines are counted fastest. */
    bool first_follows = from > text.start && from[-1] == delimiter;
    size_t room = count_delimiters(syntax, text.start, text.end) + !first_follows;
    double *values = params_alloc(arena, room);
    if (!values)
        return false;
    uint8_t *spellings = (uint8_t *)(values + room);

    iges_scanner scanner = {syntax, text, arena, fields->oddities};
    const bool quick = !syntax->strict && !is_exponent_letter(delimiter) &&
                       !is_exponent_letter(syntax->terminator);
    size_t count = 0;
    const char *at = from;
    for (;; at++) {
        if (quick) {
            iges_plain_run run = scan_plain_run(syntax, at, values + count, spellings + count);
            count += run.count;
            at = run.stop;
            if (run.ended)
                break;
        }
        at = iges_scan_any_field(&scanner, at, &values[count], &spellings[count]);
        if (!at)
            return false;
        count++;
        if (*at != delimiter)
            break;
    }
    if (at == text.end) {
        scanner.oddities |= IGES_ODD_UNENDED;
        count -= spellings[count - 1] == IGES_SPELT_EMPTY;
    }
    if (count < room)
        memmove(values + count, spellings, count);
    *fields = (iges_fields){values, (uint32_t)count, scanner.oddities};
    return true;
}

bool iges_fields_keep_lines(const iges_syntax *syntax, iges_record_text text, iges_arena *arena,
                            iges_fields *fields)
{
    size_t width = syntax->width, length = (size_t)(text.end - text.start);
    size_t count = (length + width - 1) / width;
    double *values = params_alloc(arena, count);
    if (!values)
        return false;
    for (size_t i = 0; i < count; i++) {
        const char *start = text.start + i * width;
        const char *end = trim_blanks(start, i + 1 < count ? start + width : text.end);
        const char *line = iges_text_copy(arena, start, (size_t)(end - start), 0);
        if (!line)
            return false;
        values[i] = text_box(line);
    }
    memset(values + count, IGES_SPELT_LINE, count);
    fields->values = values;
    fields->count = (uint32_t)count;
    return true;
}
