/* Reading and printing numbers, against the C library's strtod and printf. */
#include "support/check.h"

#include "base/error.h"
#include "base/number.h"
#include "base/random.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef ROUNDS
#define ROUNDS 40000
#endif

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static double random_double(uint64_t *seed)
{
    double value;
    do {
        uint64_t bits = iges_random_next(seed);
        memcpy(&value, &bits, sizeof value);
    } while (!isfinite(value));
    return value;
}

static void check_parse(const char *text)
{
    char *end;
    double expected = strtod(text, &end), found = NAN;
    assert_int_equal(iges_number_parse(text, strlen(text), &found), end - text);
    if (bits_of(found) != bits_of(expected))
        fail_msg("%s: found %a, expected %a", text, found, expected);
}

/* The digits of a number's text without the zeros at either end. */
static int significant_digits(const char *text, char *digits)
{
    int count = 0;
    for (; *text && *text != 'e'; text++)
        if (*text >= '0' && *text <= '9' && (count > 0 || *text != '0'))
            digits[count++] = *text;
    while (count > 0 && digits[count - 1] == '0')
        count--;
    digits[count] = '\0';
    return count;
}

/* It reads back, one digit less does not, and it is the nearest of its length that does. */
static void check_format(double value)
{
    char text[IGES_NUMBER_SIZE], digits[IGES_NUMBER_SIZE], other[64], other_digits[64];
    size_t length = iges_number_format(value, text);
    assert_int_equal(length, strlen(text));
    if (bits_of(strtod(text, NULL)) != bits_of(value))
        fail_msg("%a is not %s", value, text);
    check_parse(text);
    int count = significant_digits(text, digits);
    if (count > 1) {
        snprintf(other, sizeof other, "%.*e", count - 2, value);
        if (strtod(other, NULL) == value)
            fail_msg("%s is shorter than %s", other, text);
    }
    snprintf(other, sizeof other, "%.*e", count > 0 ? count - 1 : 0, value);
    significant_digits(other, other_digits);
    if (strtod(other, NULL) == value)
        assert_string_equal(digits, other_digits);
}

static void numbers_are_laid_out_as_documented(void **state)
{
    (void)state;
    static const struct {
        double value;
        const char *text;
    } cases[] = {
        {0, "0"},
        {-0.0, "-0"},
        {1, "1"},
        {100, "100"},
        {0.25, "0.25"},
        {-1.5e-7, "-1.5e-07"},
        {1e-4, "0.0001"},
        {1e-5, "1e-05"},
        {12345678.5, "12345678.5"},
        {123456789.25, "123456789.25"},
        {9007199254740992.0, "9007199254740992"},
        {1e16, "1e+16"},
        {1e23, "1e+23"},
        {5e-324, "5e-324"},
        {-DBL_MAX, "-1.7976931348623157e+308"},
        {INFINITY, "inf"},
        {-INFINITY, "-inf"},
        {NAN, "nan"},
    };
    for (size_t i = 0; i < IGES_COUNT(cases); i++)
        assert_string_equal(IGES_NUM(cases[i].value), cases[i].text);
}

static void rounding_keeps_the_leading_digits(void **state)
{
    (void)state;
    assert_string_equal(IGES_ROUNDED(3.14159265, 3), "3.14");
    assert_string_equal(IGES_ROUNDED(-0.00099996, 4), "-0.001");
    assert_string_equal(IGES_ROUNDED(123456, 2), "120000");
    assert_string_equal(IGES_ROUNDED(2.675e-9, 1), "3e-09");
    assert_string_equal(IGES_ROUNDED(0.1, 20), "0.1");
}

static void printing_is_shortest_at_every_exponent(void **state)
{
    (void)state;
    /* MinGW's strtod rounds twice, through a long double, and is no judge of these. */
    if (strtod("3.839223843572815e-239", NULL) != 3.839223843572815e-239)
        skip();
    for (int twos = -1074; twos <= 1023; twos++) {
        double power = ldexp(1, twos);
        check_format(power);
        check_format(nextafter(power, 0));
        check_format(nextafter(power, INFINITY));
    }
    for (int tens = -323; tens <= 307; tens++) {
        for (int lead = 1; lead <= 9; lead++) {
            char text[32];
            snprintf(text, sizeof text, "%de%d", lead, tens);
            check_format(strtod(text, NULL));
            check_format(nextafter(strtod(text, NULL), 0));
        }
    }
    for (int multiple = 1; multiple < 1000; multiple++)
        check_format(multiple * DBL_TRUE_MIN);
}

static void printing_is_shortest_at_random(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < ROUNDS; i++) {
        check_format(random_double(&seed));
        check_format(iges_random_between(&seed, -1000, 1000));
        /* Few bits and small exponents give exact ties, and ends that are whole numbers. */
        uint64_t whole = iges_random_next(&seed) >> (11 + i % 50);
        check_format(ldexp((double)whole, (int)(iges_random_next(&seed) % 80) - 40));
    }
}

static void hard_numbers_are_read_correctly(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "-0",
        "+.5",
        "5.",
        "1e",
        "1e+",
        "1.5.2",
        "0e999999999999999999999",
        "1e999999999999999999999",
        "-1e-999999999999999999999",
        "9007199254740993",
        "9007199254740993.00000000000000000000000000001",
        "9999999999999999999",
        "18446744073709551616",
        "1000000000000000000.",
        "1000000000000000000000000.5e-24",
        "0.00000000000000000000000000000000000001e38",
        "2.2250738585072011e-308",
        "2.4703282292062327e-324",
        "2.4703282292062328e-324",
        "9999999999999999999e-343",
        "1e-342",
        "1.7976931348623158e308",
        "1.7976931348623159e308",
        "1e309",
        "1e324",
    };
    for (size_t i = 0; i < IGES_COUNT(cases); i++)
        check_parse(cases[i]);
}

static void only_a_number_within_the_length_is_taken(void **state)
{
    (void)state;
    static const char *const others[] = {"", "-", ".", "+.e5", "e5", " 1", "inf", "nan"};
    double value = 7;
    for (size_t i = 0; i < IGES_COUNT(others); i++)
        assert_int_equal(iges_number_parse(others[i], strlen(others[i]), &value), 0);
    assert_int_equal(iges_number_parse("-.25D+02,", 9, &value), 8);
    assert_near(value, -25, 0);
    assert_int_equal(iges_number_parse("125d1", 2, &value), 2);
    assert_near(value, 12, 0);
}

static void random_digits_are_read_correctly(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int i = 0; i < 4 * ROUNDS; i++) {
        char text[64];
        int count = 1 + i % 30;
        for (int k = 0; k <= count; k++)
            text[k] = (char)('0' + iges_random_next(&seed) % 10);
        text[iges_random_next(&seed) % (uint64_t)(count + 1)] = '.';
        snprintf(text + count + 1, 16, "e%d", (int)(iges_random_next(&seed) % 700) - 360);
        check_parse(text);
    }
}

/* A tie written out in full, then a hair above it, then cut short to lie below it. */
static void ties_go_to_even_however_long(void **state)
{
    (void)state;
    if (LDBL_MANT_DIG <= DBL_MANT_DIG)
        skip();
    uint64_t seed = 3;
    for (int i = 0; i < ROUNDS / 20; i++) {
        double value = i % 8 ? random_double(&seed) : DBL_MIN * iges_random_unit(&seed);
        char text[1024];
        snprintf(text, sizeof text, "%.900Le", ((long double)value + nextafter(value, 0)) / 2);
        check_parse(text);
        char *exponent = strchr(text, 'e');
        exponent[-1] = '1';
        check_parse(text);
        memmove(text + 17 + i % 60, exponent, strlen(exponent) + 1);
        check_parse(text);
    }
}

static void the_fast_path_is_right_and_seldom_declines(void **state)
{
    (void)state;
    uint64_t seed = 4;
    int declined = 0;
    for (int i = 0; i < ROUNDS; i++) {
        uint64_t digits = iges_random_next(&seed) >> i % 64;
        int exponent = (int)(iges_random_next(&seed) % 590) - 305;
        char text[64];
        snprintf(text, sizeof text, "%llue%d", (unsigned long long)digits, exponent);
        double value;
        if (iges_decimal_to_double(digits, exponent, &value))
            assert_int_equal(bits_of(value), bits_of(strtod(text, NULL)));
        else
            declined++;
    }
    assert_in_range(declined, 0, ROUNDS / 200);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_laid_out_as_documented),
        cmocka_unit_test(rounding_keeps_the_leading_digits),
        cmocka_unit_test(printing_is_shortest_at_every_exponent),
        cmocka_unit_test(printing_is_shortest_at_random),
        cmocka_unit_test(hard_numbers_are_read_correctly),
        cmocka_unit_test(only_a_number_within_the_length_is_taken),
        cmocka_unit_test(random_digits_are_read_correctly),
        cmocka_unit_test(ties_go_to_even_however_long),
        cmocka_unit_test(the_fast_path_is_right_and_seldom_declines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
