/* The vector scanner, the portable one and the general path read every field alike, and rightly. */
#include "base/platform.h"
#include "base/random.h"
#include "entity/table.h"
#include "support/deck.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { COUNT = 20000, RAW_TYPE = 5001, WAYS = 3, SKIPPED = 77 };

/* Way 0 is the vector scanner, 1 the portable one, and 2 the general path. */
static int tested_way;

static iges_model *read_one_way(const deck *file, int way)
{
    iges_options options = {sizeof options, .portable = way == 1, .strict = way == 2};
    iges_model *model;
    assert_int_equal(iges_model_read_memory(file->text, file->length, &options, &model, NULL),
                     IGES_OK);
    return model;
}

typedef void field_fn(deck *record, uint64_t *seed);

static void expect_as_the_c_library(field_fn *write)
{
    static double expected[COUNT];
    uint64_t seed = 53;
    deck record = {0};
    deck_print(&record, "%d", RAW_TYPE);
    for (size_t i = 0; i < COUNT; i++) {
        deck_print(&record, ",");
        size_t start = record.length;
        write(&record, &seed);
        expected[i] = strtod(record.text + start, NULL);
    }
    deck_print(&record, ";");
    deck file = DECK({record.text});
    for (int way = tested_way; way < WAYS; way += WAYS - 1 - tested_way) {
        iges_model *model = read_one_way(&file, way);
        assert_int_equal(model_entity(model, 1)->param_count, COUNT);
        assert_memory_equal(model_entity(model, 1)->params, expected, sizeof expected);
        iges_model_free(model);
    }
    deck_free(&file);
    deck_free(&record);
}

static void write_any_number(deck *record, uint64_t *seed)
{
    uint64_t form = iges_random_next(seed) % 4;
    int digits = (int)(iges_random_next(seed) % 24), reach = form == 0 ? 320 : 12;
    double value = iges_random_between(seed, -1, 1) *
                   pow(10, iges_random_between(seed, -reach, reach < 308 ? reach : 308));
    deck_print(record, form < 2 ? "%.*E" : "%#.*f", digits, value);
}

static void numbers_are_correctly_rounded(void **state)
{
    (void)state;
    expect_as_the_c_library(write_any_number);
}

/* An odd number of 54 bits, over 2^k, is halfway between two doubles and has k decimal places. */
static void write_near_tie(deck *record, uint64_t *seed)
{
    uint64_t digits = iges_random_next(seed) >> 10 | UINT64_C(1) << 53 | 1;
    int places = (int)(iges_random_next(seed) % 4);
    for (int i = 0; i < places; i++)
        digits *= 5;
    deck_print(record, "%" PRIu64 "E-%d", digits + iges_random_next(seed) % 3 - 1, places);
}

static void ties_go_to_even(void **state)
{
    (void)state;
    expect_as_the_c_library(write_near_tie);
}

/* Mostly the parts of a number in their order, but any may be missing, or stand twice. */
static void write_jumble(deck *record, uint64_t *seed)
{
    static const char *const parts[][6] = {
        {"", "", "", "-", "+", "  "},
        {"", "0", "7", "42", "00000000012", "98765432109876"},
        {".", ".", ".", ".", "", "-"},
        {"", "5", "125", "000000000000000", "3333333333", "99999999999999999"},
        {"", "", "", "E", "d", " "},
        {"", "", "", "", "-", "+"},
        {"", "", "1", "022", "307", "0000000004"},
    };
    for (size_t i = 0; i < IGES_COUNT(parts); i += iges_random_next(seed) % 40 != 0)
        deck_print(record, "%s", parts[i][iges_random_next(seed) % IGES_COUNT(parts[i])]);
}

static void what_is_nearly_a_number_is_read_alike(void **state)
{
    (void)state;
    uint64_t seed = 8;
    for (int round = 0; round < 2000; round++) {
        deck record = {0};
        deck_print(&record, "%d", RAW_TYPE);
        for (int i = 0; i < round % 40; i++) {
            deck_print(&record, ",");
            (round % 2 ? write_jumble : write_any_number)(&record, &seed);
        }
        deck_print(&record, ";1,2,3;");
        deck file = DECK({record.text});
        iges_model *general = read_one_way(&file, WAYS - 1);
        const iges_entity *expected = model_entity(general, 1);
        iges_model *model = read_one_way(&file, tested_way);
        assert_true(same_entities(model, general));
        if (expected->param_count > 0)
            assert_memory_equal(entity_spellings(model_entity(model, 1)),
                                entity_spellings(expected), expected->param_count);
        iges_model_free(model);
        iges_model_free(general);
        deck_free(&file);
        deck_free(&record);
    }
}

/* With an argument it tests the vector scanner, if this processor can run that. */
int main(int count, char **arguments)
{
    (void)arguments;
    tested_way = count > 1 ? 0 : 1;
    if (tested_way == 0 && !(iges_cpu_features() & IGES_CPU_AVX512))
        return SKIPPED;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_correctly_rounded),
        cmocka_unit_test(ties_go_to_even),
        cmocka_unit_test(what_is_nearly_a_number_is_read_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
