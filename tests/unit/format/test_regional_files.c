/* Files from other locales: decimal commas, code pages, and units without a flag. */
#include "base/memory.h"
#include "base/random.h"
#include "entity/table.h"
#include "support/deck.h"

#include <math.h>
#include <stdio.h>

#define GLOBAL(rest) "1H,,1H;,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha," rest
#define DATE "15H20260101.120000"

static iges_model *read_deck(deck file)
{
    return deck_read(&file, false);
}

static iges_model *rewritten(const iges_model *model, const char *expected_bytes)
{
    iges_error error;
    iges_bytes *bytes;
    deck file = {0};
    assert_ok(iges_model_write_memory(model, NULL, &bytes, &error), &error);
    assert_non_null(strstr(bytes->data, expected_bytes));
    deck_append(&file, bytes->data, bytes->length);
    iges_bytes_free(bytes);
    return deck_read(&file, false);
}

typedef enum style { SOLIDWORKS, FIXED, EXPONENT, STYLE_COUNT } style;

/* Appends a real, and gives what its digits stand for. */
static double print_with_comma(char *record, double value, style how)
{
    char text[64];
    snprintf(text, sizeof text,
             how == SOLIDWORKS ? "%.15G"
             : how == FIXED    ? "%.6f"
                               : "%.9E",
             value);
    iges_number_parse(text, strlen(text), &value);
    char *point = strchr(text, '.');
    if (point)
        *point = ',';
    sprintf(record + strlen(record), ",%s%s", text,
            how == SOLIDWORKS && !strchr(text, 'E') ? "." : "");
    return value;
}

static void decimal_commas_are_recovered_to_the_bit(void **state)
{
    (void)state;
    enum { COUNT = 12 };
    uint64_t seed = 13;
    for (int trial = 0; trial < 30 * STYLE_COUNT; trial++) {
        char record[1024] = "106,2,4";
        double values[COUNT];
        for (int i = 0; i < COUNT; i++) {
            double value = iges_random_between(&seed, -1, 1) *
                           pow(10, (int)(iges_random_next(&seed) % 12) - 8);
            values[i] = print_with_comma(record, i % 5 == 4 ? round(value) : value,
                                         (style)(trial % STYLE_COUNT));
        }
        sprintf(record + strlen(record), "%s", trial % 2 ? ",0,1,3;" : ";");
        iges_model *model = read_deck(DECK({record, 12}, {"406,1,3Ha,b;", 15}));
        assert_string_equal(list_codes(model).text, "decimal-comma");
        iges_model *again = rewritten(model, "106,2,4,");
        assert_string_equal(list_codes(again).text, "");
        assert_memory_equal(again->entities.items[0].params + 2, values, sizeof values);
        assert_int_equal(iges_entity_name(again, again->entities.items) != NULL, trial % 2);
        iges_model_free(again);
        iges_model_free(model);
    }
}

static void the_global_section_is_recovered_too(void **state)
{
    (void)state;
    iges_model *model =
        read_deck(deck_write(GLOBAL("0,05.,2,2HMM,50,0,125.," DATE ",1,5E-08,499,5.,3HRui,,11,0;"),
                             &(deck_entity){"158,2,5.;"}, 1));
    const iges_global *global = iges_model_get_global(model);
    assert_string_equal(list_codes(model).text, "decimal-comma");
    assert_true(global->scale == 0.05 && global->max_line_width == 0.125);
    assert_true(global->resolution == 1.5e-8 && global->max_coordinate == 499.5);
    assert_string_equal(global->author, "Rui");
    assert_true(model->entities.items[0].params[0] == 2.5);
    iges_model_free(model);
}

static void what_is_ambiguous_is_broken(void **state)
{
    (void)state;
    /* Whole reals have no comma here, so only the second line can be read. */
    iges_model *model = read_deck(
        DECK({"110,0,0,1,5,2,3,4;"}, {"110,0,0,0,1,2,3;"}, {"110,1,5,2,5,3,5,0,4,5,0,0,0;"}));
    assert_string_equal(list_broken(model).text, "1 5");
    iges_model_free(model);

    model = read_deck(DECK({"110,0.,0.,1,5.,2.,3.,4.;"}, {"110,0,5.,1.,2.,3.,4.;"}));
    assert_string_equal(list_broken(model).text, "3");
    iges_model_free(model);

    /* Integers for reals are no sign of a comma by themselves. */
    model = read_deck(DECK({"110,0,0,0,1,2,3,0,1,3;"}, {"406,1,1Ha;", 15}, {"158,2,5.;"}));
    assert_string_equal(list_codes(model).text, "");
    assert_true(model->entities.items[2].params[0] == 2);
    iges_model_free(model);
}

/* The Cyrillic letters of Windows-1251 are U+0410 on. */
static bool decode_cyrillic(void *user, const char *bytes, size_t length, char *utf8,
                            size_t capacity, size_t *utf8_length)
{
    (void)user;
    assert_true(capacity >= 4 * length);
    *utf8_length = 0;
    for (size_t i = 0; i < length; i++) {
        unsigned byte = (unsigned char)bytes[i], code = byte - 0xc0 + 0x410;
        if (byte >= 0x80 && byte < 0xc0)
            return false;
        if (byte >= 0x80)
            utf8[(*utf8_length)++] = (char)(0xc0 | code >> 6);
        utf8[(*utf8_length)++] = (char)(byte < 0x80 ? byte : 0x80 | (code & 0x3f));
    }
    return true;
}

static void text_is_decoded_and_written_back_as_it_came(void **state)
{
    (void)state;
    const deck_entity entities[] = {{"406,1,5H\xc2\xe0\xeb 2;", 15, .label = "\xce\xf1\xfc"},
                                    {"406,1,3H\x81\x45\x8d;", 15}};
    deck file = deck_write(GLOBAL("1.,2,2HMM,1,1.," DATE ",1.E-6,0.,2H\xdf\xed;"), entities, 2);
    iges_options options = {sizeof options, .decode = decode_cyrillic};
    iges_model *model;
    iges_error error;
    assert_ok(iges_model_read_memory(file.text, file.length, &options, &model, &error), &error);
    iges_entity_info info = {sizeof info};
    assert_ok(iges_model_get_entity(model, 1, &info, &error), &error);
    assert_string_equal(info.label, "Ось");
    assert_string_equal(text_unbox(model->entities.items[0].params[1]), "Вал 2");
    assert_string_equal(iges_model_get_global(model)->author, "Ян");
    assert_string_equal(list_codes(model).text, "code-page");
    assert_int_equal(iges_diagnostics_get(iges_model_get_diagnostics(model), 0)->de, 3);

    iges_model *undecoded = deck_read(&file, false);
    const char *kept[] = {"5H\xc2\xe0\xeb 2;", "3H\x81\x45\x8d;", "2H\xdf\xed,", "\xce\xf1\xfc"};
    for (size_t i = 0; i < 2 * IGES_COUNT(kept); i++)
        iges_model_free(rewritten(i % 2 ? model : undecoded, kept[i / 2]));
    iges_model_free(undecoded);
    iges_model_free(model);
}

static void any_symbol_of_a_length_is_a_unit(void **state)
{
    (void)state;
    const struct {
        const char *field;
        double mm;
    } units[] = {{"3,2HYD", 914.4}, {"3,2HNM", 1e-6}, {"3,2HDM", 100}, {"3,3HNMI", 1852e3}};
    for (size_t i = 0; i < IGES_COUNT(units); i++) {
        char global[128];
        snprintf(global, sizeof global, GLOBAL("1.,%s;"), units[i].field);
        iges_model *model = read_deck(deck_write(global, &(deck_entity){"158,1.;"}, 1));
        iges_model *again = rewritten(model, units[i].field);
        assert_string_equal(list_codes(model).text, "");
        assert_true(iges_model_get_global(again)->mm_per_unit == units[i].mm);
        iges_model_free(again);
        iges_model_free(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decimal_commas_are_recovered_to_the_bit),
        cmocka_unit_test(the_global_section_is_recovered_too),
        cmocka_unit_test(what_is_ambiguous_is_broken),
        cmocka_unit_test(text_is_decoded_and_written_back_as_it_came),
        cmocka_unit_test(any_symbol_of_a_length_is_a_unit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
