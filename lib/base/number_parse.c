/* Reading a decimal number: an estimate settles nearly all, and long arithmetic the rest. */
#include "base/number.h"

#include <math.h>

enum {
    /* No tie between two doubles has more digits, so later ones count only as zero or not. */
    DECIDING_DIGITS = 768,
    /* Holds that many digits, and 5^1093 times a 54-bit tie, with room to spare. */
    LONG_LIMBS = 96
};

/* Larger exponents all mean the same, whatever the number of digits before them. */
#define EXPONENT_CEILING INT64_C(100000000000000000)

/* The value is (digits + something less than 1) 10^exponent. */
typedef struct decimal {
    uint64_t digits;
    int64_t exponent;
    const char *rest, *end; /* The digits that did not fit, perhaps with the point among them. */
} decimal;

typedef struct long_number {
    uint32_t limbs[LONG_LIMBS]; /* The least first. */
    int count;
} long_number;

static void long_set(long_number *number, uint64_t value)
{
    number->limbs[0] = (uint32_t)value;
    number->limbs[1] = (uint32_t)(value >> 32);
    number->count = number->limbs[1] ? 2 : 1;
}

static void long_multiply_add(long_number *number, uint32_t factor, uint32_t addend)
{
    uint64_t carry = addend;
    for (int i = 0; i < number->count; i++) {
        carry += (uint64_t)number->limbs[i] * factor;
        number->limbs[i] = (uint32_t)carry;
        carry >>= 32;
    }
    if (carry)
        number->limbs[number->count++] = (uint32_t)carry;
}

/* Does nothing unless `power` is positive. */
static void long_multiply_power(long_number *number, uint32_t base, int power)
{
    while (power > 0) {
        uint64_t factor = 1;
        for (; power > 0 && factor * base <= UINT32_MAX; power--)
            factor *= base;
        long_multiply_add(number, (uint32_t)factor, 0);
    }
}

static int long_compare(const long_number *a, const long_number *b)
{
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    for (int i = a->count - 1; i >= 0; i--)
        if (a->limbs[i] != b->limbs[i])
            return a->limbs[i] < b->limbs[i] ? -1 : 1;
    return 0;
}

/* The sign of number - tie 2^twos, found exactly. */
static int compare_exactly(const decimal *number, uint64_t tie, int twos)
{
    long_number left, right;
    long_set(&left, number->digits);
    long_set(&right, tie);
    int tens = (int)number->exponent, taken = IGES_WORD_DIGITS;
    bool has_more = false;
    for (const char *at = number->rest; at < number->end && !has_more; at++) {
        if (*at == '.')
            continue;
        if (taken < DECIDING_DIGITS) {
            long_multiply_add(&left, 10, (uint32_t)(*at - '0'));
            taken++;
            tens--;
        } else {
            has_more = *at != '0';
        }
    }
    long_multiply_power(&left, 5, tens);
    long_multiply_power(&right, 5, -tens);
    long_multiply_power(&left, 2, tens - twos);
    long_multiply_power(&right, 2, twos - tens);
    int order = long_compare(&left, &right);
    return order ? order : has_more;
}

/* The answer is the estimate rounded down, or the next double: the tie between them decides. */
static double round_exactly(const decimal *number)
{
    if (number->exponent < IGES_MIN_POWER)
        return 0;
    if (number->exponent > IGES_MAX_POWER)
        return INFINITY;
    iges_estimate estimate = iges_decimal_estimate(number->digits, (int)number->exponent);
    if (estimate.biased >= IGES_INFINITE_EXPONENT)
        return INFINITY;
    int biased = estimate.biased > 1 ? estimate.biased : 1;
    int dropped = IGES_SPARE_BITS + biased - estimate.biased;
    uint64_t below = dropped < 64 ? estimate.bits >> dropped : 0;
    int order = compare_exactly(number, 2 * below + 1, biased - IGES_EXPONENT_BIAS - 1);
    bool goes_up = order > 0 || (order == 0 && below % 2 == 1);
    uint64_t bits = ((uint64_t)(biased - 1) << IGES_FRACTION_BITS) + below + goes_up;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static double to_double(const decimal *number)
{
    if (number->digits == 0)
        return 0;
    double value, above;
    bool settled = number->exponent >= IGES_MIN_POWER && number->exponent <= IGES_MAX_POWER &&
                   iges_decimal_to_double(number->digits, (int)number->exponent, &value);
    if (settled && number->rest < number->end)
        settled = iges_decimal_to_double(number->digits + 1, (int)number->exponent, &above) &&
                  above == value;
    return settled ? value : round_exactly(number);
}

double iges_decimal_round(uint64_t digits, int64_t exponent10)
{
    const char *nothing = "";
    return to_double(&(decimal){digits, exponent10, nothing, nothing});
}

static bool is_digit(const char *at, const char *end)
{
    return at < end && (unsigned)(*at - '0') <= 9;
}

static const char *skip_sign(const char *at, const char *end, bool *negative)
{
    *negative = at < end && *at == '-';
    return at + (*negative || (at < end && *at == '+'));
}

/* Takes a run of digits, before the point or after it. */
static const char *scan_digits(const char *at, const char *end, bool after_point, decimal *number)
{
    const uint64_t full = UINT64_C(1000000000000000000);
    const char *first = at;
    uint64_t digits = number->digits;
    for (; is_digit(at, end) && digits < full; at++)
        digits = 10 * digits + (uint64_t)(*at - '0');
    number->digits = digits;
    const char *rest = at;
    while (is_digit(at, end))
        at++;
    number->exponent += after_point ? first - rest : at - rest;
    if (rest > first)
        number->rest = rest;
    if (at > first)
        number->end = at;
    return at;
}

/* Takes nothing unless there is a whole exponent. */
static const char *scan_exponent(const char *start, const char *end, decimal *number)
{
    if (start == end || (*start != 'E' && *start != 'e' && *start != 'D' && *start != 'd'))
        return start;
    bool negative;
    const char *at = skip_sign(start + 1, end, &negative);
    if (!is_digit(at, end))
        return start;
    int64_t exponent = 0;
    for (; is_digit(at, end); at++)
        if (exponent < EXPONENT_CEILING)
            exponent = 10 * exponent + (*at - '0');
    number->exponent += negative ? -exponent : exponent;
    return at;
}

size_t iges_number_parse(const char *text, size_t length, double *value)
{
    if (length == 0)
        return 0;
    const char *end = text + length;
    bool negative;
    decimal number = {0};
    const char *at = scan_digits(skip_sign(text, end, &negative), end, false, &number);
    if (at < end && *at == '.')
        at = scan_digits(at + 1, end, true, &number);
    if (!number.end)
        return 0;
    at = scan_exponent(at, end, &number);
    double magnitude = to_double(&number);
    *value = negative ? -magnitude : magnitude;
    return (size_t)(at - text);
}
