/* Between decimal numbers and doubles, by way of a table of the powers of ten. */
#ifndef IGES_BASE_NUMBER_H
#define IGES_BASE_NUMBER_H

#include <igeskit/core.h>
#include <string.h>

/* A double is sign, biased exponent and fraction: (2^52 + fraction) 2^(biased - 1075). */
enum { IGES_FRACTION_BITS = 52, IGES_EXPONENT_BIAS = 1075, IGES_INFINITE_EXPONENT = 2047 };

/* Any run of this many decimal digits fits in 64 bits. */
enum { IGES_WORD_DIGITS = 19 };

typedef struct iges_wide {
    uint64_t high, low;
} iges_wide;

/* The leading 128 bits of each power of ten, rounded down. */
enum { IGES_MIN_POWER = -342, IGES_MAX_POWER = 324 };
extern const iges_wide iges_powers_of_ten[IGES_MAX_POWER - IGES_MIN_POWER + 1];

/* floor(log2(10^power)), for any power in the table. */
static inline int iges_power_exponent(int power)
{
    return (power * 217706) >> 16;
}

static inline iges_wide iges_wide_product(uint64_t a, uint64_t b)
{
#ifdef __SIZEOF_INT128__
    __uint128_t product = (__uint128_t)a * b;
    return (iges_wide){(uint64_t)(product >> 64), (uint64_t)product};
#else
    uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    uint64_t first = a1 * b0 + (a0 * b0 >> 32), second = a0 * b1 + (uint32_t)first;
    return (iges_wide){a1 * b1 + (first >> 32) + (second >> 32), a * b};
#endif
}

/* `bits` is not 0. */
static inline int iges_leading_zeros(uint64_t bits)
{
#ifdef __GNUC__
    return __builtin_clzll(bits);
#else
    int count = 0;
    for (; bits >> 63 == 0; bits <<= 1)
        count++;
    return count;
#endif
}

/*
 * A number is bits 2^(biased - 1075 - 11), where the top one of the 64 bits is set. The true
 * `bits` is at least this one, and less than 4 above it.
 */
typedef struct iges_estimate {
    uint64_t bits;
    int biased;
} iges_estimate;

enum { IGES_SPARE_BITS = 63 - IGES_FRACTION_BITS };

/* Estimates digits 10^power with one multiplication. `digits` is not 0. */
static inline iges_estimate iges_decimal_estimate(uint64_t digits, int power)
{
    int zeros = iges_leading_zeros(digits);
    uint64_t leading = iges_powers_of_ten[power - IGES_MIN_POWER].high;
    uint64_t bits = iges_wide_product(digits << zeros, leading).high;
    int short_by = (int)(~bits >> 63);
    int exponent = iges_power_exponent(power) + 1 - zeros - short_by;
    return (iges_estimate){bits << short_by, exponent + IGES_EXPONENT_BIAS + IGES_SPARE_BITS};
}

/*
 * digits 10^exponent10, correctly rounded, after the method of Eisel and Lemire. False if the
 * estimate is too near a tie to tell (1 number in 500), or near the ends of the doubles: then ask
 * iges_decimal_round().
 */
static inline bool iges_decimal_to_double(uint64_t digits, int exponent10, double *value)
{
    enum { LOWEST = -307, HIGHEST = 308 - IGES_WORD_DIGITS - 1, HALF = 1 << (IGES_SPARE_BITS - 1) };
    if (digits == 0) {
        *value = 0;
        return true;
    }
    if (exponent10 < LOWEST || exponent10 > HIGHEST)
        return false;
    iges_estimate estimate = iges_decimal_estimate(digits, exponent10);
    if (((HALF - estimate.bits) & (2 * HALF - 1)) < 4)
        return false;
    /* The leading bit, and any carry out of the rounding, add to the exponent. */
    uint64_t rounded = ((estimate.bits >> (IGES_SPARE_BITS - 1)) + 1) >> 1;
    uint64_t bits = ((uint64_t)(estimate.biased - 1) << IGES_FRACTION_BITS) + rounded;
    memcpy(value, &bits, sizeof bits);
    return true;
}

/* The same for any number, however long it takes. */
double iges_decimal_round(uint64_t digits, int64_t exponent10);

#endif
