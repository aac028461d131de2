/*
 * Printing the shortest decimal that reads back, after Giulietti's Schubfach method.
 *
 * The numbers that round to a double form an interval. Scale it by the power of ten that makes its
 * width at least 1 and less than 10. It then holds at most one multiple of ten, which is the answer
 * if it is there; otherwise the answer is the integer in it that is nearest to the double.
 */
#include "base/error.h"
#include "base/number.h"

#include <math.h>

enum {
    MAX_DIGITS = 17,
    /* Numbers from 1e-4 up to 1e16 are written without an exponent. */
    MIN_PLAIN_EXPONENT = -4,
    MAX_PLAIN_EXPONENT = 15
};

#define HIDDEN_BIT (UINT64_C(1) << IGES_FRACTION_BITS)
#define LEADING_UNIT UINT64_C(10000000000000000) /* 10^(MAX_DIGITS - 1) */
#define EIGHT_ZEROS UINT64_C(0x3030303030303030)

/* MAX_DIGITS digits, of which the first is not 0 and stands for 10^exponent. */
typedef struct scientific {
    uint64_t digits;
    int exponent;
} scientific;

/* Multiplies by 2^twos 10^-tens. */
typedef struct scale {
    iges_wide power;
    int shift; /* From 1 to 4. */
} scale;

static inline scale scale_for(int twos, int tens)
{
    return (scale){iges_powers_of_ten[-tens - IGES_MIN_POWER],
                   twos + iges_power_exponent(-tens) + 1};
}

/* The whole part, made odd if there is a fraction, so it compares exactly with even numbers. */
static inline iges_wide scaled(scale by, uint64_t value)
{
    iges_wide product = iges_wide_product(value << by.shift, by.power.high);
    uint64_t carried = iges_wide_product(value << by.shift, by.power.low).high;
    product.low += carried;
    product.high += product.low < carried;
    return product;
}

/* The whole part, made odd if there is a fraction, so that it compares exactly with even numbers.
 */
static uint64_t scaled_to_odd(scale by, uint64_t value)
{
    iges_wide product = scaled(by, value);
    return product.high | (product.low != 0);
}

/*
 * The method in full, in quarters. With the power rounded up, a whole product shows no fraction,
 * and Giulietti proves that no other comes near enough to a whole number to be taken for one.
 */
static uint64_t choose_exactly(uint64_t significand, scale by, bool is_lopsided)
{
    by.power.low++;
    uint64_t ends_excluded = significand % 2;
    uint64_t low = scaled_to_odd(by, 4 * significand - 2 + is_lopsided) + ends_excluded;
    uint64_t middle = scaled_to_odd(by, 4 * significand);
    uint64_t high = scaled_to_odd(by, 4 * significand + 2) - ends_excluded;
    uint64_t ten = high / 40 * 10;
    if (4 * ten >= low)
        return ten;
    uint64_t below = middle / 4;
    if (4 * below < low)
        return below + 1;
    return (middle + 1 + below % 2) / 4; /* The nearest, and the even one on a tie. */
}

static inline bool is_close_call(uint64_t a, uint64_t b)
{
    return a - b + 4 <= 8;
}

/* The same from one product, in fixed point with 60 bits of fraction, unless it is a close call. */
static inline uint64_t choose(uint64_t significand, scale by)
{
    iges_wide middle = scaled(by, significand);
    uint64_t ten = middle.high / 10 * 10;
    uint64_t down = (middle.high - ten) << 60 | middle.low >> 4;
    uint64_t up = (UINT64_C(10) << 60) - down;
    uint64_t reach = by.power.high >> (5 - by.shift);
    if (is_close_call(down, reach) || is_close_call(up, reach) ||
        is_close_call(middle.low, UINT64_C(1) << 63))
        return choose_exactly(significand, by, false);
    /* Masks, since no branch on these could be predicted. */
    uint64_t has_ten = 0 - (uint64_t)((down < up ? down : up) < reach);
    uint64_t nearest = middle.high + (middle.low >> 63);
    return ((ten + 10 * (uint64_t)(up < reach)) & has_ten) | (nearest & ~has_ten);
}

/* For the bits of a finite, positive double. */
static inline scientific shortest(uint64_t bits)
{
    int biased = (int)(bits >> IGES_FRACTION_BITS);
    uint64_t fraction = bits % HIDDEN_BIT;
    uint64_t significand = biased ? fraction + HIDDEN_BIT : fraction;
    int twos = (biased ? biased : 1) - IGES_EXPONENT_BIAS;

    /* Below a power of two the doubles lie twice as close, and the interval is 3/4 as wide. */
    bool is_lopsided = fraction == 0 && biased > 1;
    const int log10_of_2 = 315653, log10_of_3_quarters = -131008; /* Times 2^20. */
    int tens = (twos * log10_of_2 + (is_lopsided ? log10_of_3_quarters : 0)) >> 20;
    scale by = scale_for(twos, tens);
    uint64_t digits = is_lopsided ? choose_exactly(significand, by, true) : choose(significand, by);

    for (; digits < LEADING_UNIT / 10; tens--) /* Subnormal numbers only. */
        digits *= 10;
    uint64_t is_short = digits < LEADING_UNIT;
    return (scientific){digits + (9 * digits & (0 - is_short)),
                        tens + MAX_DIGITS - 1 - (int)is_short};
}

/* Eight digits, one to a byte with the first in the lowest: halved three times, all at once. */
static inline uint64_t spread_digits(uint32_t value)
{
    uint64_t fours = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & UINT64_C(0x0000007f0000007f);
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = (twos * 103 >> 10) & UINT64_C(0x000f000f000f000f);
    return tens | (twos - 10 * tens) << 8;
}

/* The lowest byte first. */
static inline void put_word(char *text, uint64_t word)
{
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    memcpy(text, &word, sizeof word);
}

/* Puts a point after `before` bytes, from 0 to 7, and loses the last byte. */
static inline uint64_t with_point(uint64_t word, int before)
{
    uint64_t moved = word >> 8 * before << 8 * before;
    return (word ^ moved) | (uint64_t)'.' << 8 * before | moved << 8;
}

static char *put_exponent(char *text, int exponent)
{
    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    int size = exponent < 0 ? -exponent : exponent;
    *text = (char)('0' + size / 100);
    text += size >= 100;
    *text++ = (char)('0' + size / 10 % 10);
    *text++ = (char)('0' + size % 10);
    return text;
}

/* Writes whole words, so up to 23 bytes whatever the length. Returns the end. */
static inline char *put_scientific(char *text, scientific number)
{
    uint32_t upper = (uint32_t)(number.digits / 100000000);
    char lead = (char)('0' + upper / 100000000);
    uint64_t first = spread_digits(upper % 100000000);
    uint64_t second = spread_digits((uint32_t)(number.digits % 100000000));
    int count = 1;
    if (second)
        count = MAX_DIGITS - iges_leading_zeros(second) / 8;
    else if (first)
        count = MAX_DIGITS - 8 - iges_leading_zeros(first) / 8;
    first += EIGHT_ZEROS;
    second += EIGHT_ZEROS;

    bool is_plain = number.exponent >= MIN_PLAIN_EXPONENT && number.exponent <= MAX_PLAIN_EXPONENT;
    if (is_plain && number.exponent < 0) {
        put_word(text, with_point(EIGHT_ZEROS, 1));
        text += 1 - number.exponent;
        *text = lead;
        put_word(text + 1, first);
        put_word(text + 9, second);
        return text + count;
    }

    /* Put the digits where they stand after the point, then repair those up to it. */
    int whole = is_plain ? number.exponent + 1 : 1;
    *text = lead;
    put_word(text + 2, first);
    put_word(text + 10, second);
    if (whole <= 8) {
        put_word(text + 1, with_point(first, whole - 1));
    } else {
        put_word(text + 1, first);
        put_word(text + 9, with_point(second, whole - 9));
    }
    text += count > whole ? count + 1 : whole;
    return is_plain ? text : put_exponent(text, number.exponent);
}

static size_t put_special(char *text, double value)
{
    const char *word = "nan";
    if (value == 0)
        word = signbit(value) ? "-0" : "0";
    else if (isinf(value))
        word = value < 0 ? "-inf" : "inf";
    size_t length = strlen(word);
    memcpy(text, word, length + 1);
    return length;
}

static scientific round_to(scientific number, int digits)
{
    uint64_t unit = LEADING_UNIT;
    for (int i = 1; i < digits; i++)
        unit /= 10;
    number.digits = (number.digits + unit / 2) / unit * unit;
    if (number.digits == 10 * LEADING_UNIT)
        return (scientific){LEADING_UNIT, number.exponent + 1};
    return number;
}

static size_t format(double value, int digits, char *text)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    uint64_t magnitude = bits & (UINT64_MAX >> 1);
    if (magnitude == 0 || magnitude >> IGES_FRACTION_BITS == IGES_INFINITE_EXPONENT)
        return put_special(text, value);
    scientific number = shortest(magnitude);
    if (digits < MAX_DIGITS)
        number = round_to(number, digits);
    *text = '-';
    char *end = put_scientific(text + (bits >> 63), number);
    *end = '\0';
    return (size_t)(end - text);
}

size_t iges_number_format(double value, char text[IGES_NUMBER_SIZE])
{
    return format(value, MAX_DIGITS, text);
}

iges_number_text iges_number_rounded(double value, int digits)
{
    iges_number_text number;
    format(value, digits, number.text);
    return number;
}

iges_number_text iges_number_exact(double value)
{
    return iges_number_rounded(value, MAX_DIGITS);
}
