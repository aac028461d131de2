/* Choosing entities by lists and patterns. */
#include "support/deck.h"

#include <stdio.h>
#include <string.h>

/* D1 a line, D3 a composite of it, D5 its name, D7 a blanked point, D9 to D13 a plane's hole. */
static int set_up(void **state)
{
    deck file = DECK({"110,0.,0.,0.,1.,0.,0.;", .directory = {.level = 2}, .label = "EDGE"},
                     {"102,1,1,0,1,5;", .directory = {.level = 2}}, {"406,1,5HRail1;", 15},
                     {"116,1.,2.,3.,0;", .directory = {.level = 7, .blank = 1}},
                     {"100,0.,0.,0.,2.,0.,2.,0.;"}, {"108,0.,0.,1.,0.,9,0.,0.,0.,0.;", -1},
                     {"108,0.,0.,1.,0.,9,0.,0.,0.,0.;", 1}, {"402,1,1,13,11;", 9});
    *state = deck_read(&file, false);
    return 0;
}

static int tear_down(void **state)
{
    iges_model_free(*state);
    return 0;
}

/* The DE numbers, and then the codes of the diagnostics. */
static word_list select_words(const iges_model *model, iges_selection_options options)
{
    iges_selection *selection = NULL;
    iges_error error;
    assert_ok(iges_selection_create(model, &options, &selection, &error), &error);
    word_list words = {""};
    const iges_diagnostics *findings = iges_selection_get_diagnostics(selection);
    char *at = words.text, *end = at + sizeof words.text;
    for (size_t i = 0; i < iges_selection_count(selection); i++)
        at +=
            snprintf(at, (size_t)(end - at), "%d ", (int)iges_selection_get_entities(selection)[i]);
    for (size_t i = 0; i < iges_diagnostics_count(findings); i++)
        at += snprintf(at, (size_t)(end - at), "%s ", iges_diagnostics_get(findings, i)->code);
    iges_selection_free(selection);
    return words;
}

#define assert_selects(expected, ...)                                                              \
    assert_string_equal(                                                                           \
        select_words(                                                                              \
            *state, (iges_selection_options){.size = sizeof(iges_selection_options), __VA_ARGS__}) \
            .text,                                                                                 \
        expected)

static void all_lists_must_hold(void **state)
{
    const char *const names[] = {"Rail?", "ED*"};
    assert_selects("1 3 5 7 9 11 13 15 ", .des = NULL);
    assert_selects("1 3 5 7 ", .des = " D7, 2-6 1,3,");
    assert_selects("1 3 7 9 ", .types = "Curves,116");
    assert_selects("1 3 ", .levels = "1-9", .visible_only = true);
    assert_selects("1 3 ", .names = names, .name_count = 2, .types = "curve");
    assert_selects("", .levels = "7", .types = "curve");
    assert_selects("15 not-found not-found ", .des = "4,15-99,17-2147483647");
}

static void scopes_add_and_drop_parts(void **state)
{
    assert_selects("3 ", .levels = "2", .scope = IGES_SELECT_SHAPES);
    assert_selects("1 3 ", .des = "1-5", .scope = IGES_SELECT_SHAPES);
    assert_selects("3 kind ", .des = "3,5", .scope = IGES_SELECT_SHAPES);
    assert_selects("13 ", .types = "108", .scope = IGES_SELECT_SHAPES);
    assert_selects("11 ", .des = "11", .scope = IGES_SELECT_SHAPES);
    assert_selects("1 3 5 ", .des = "3", .scope = IGES_SELECT_WITH_PARTS);
}

static void bad_lists_are_named(void **state)
{
    static const char *const lists[] = {"",
                                        ",",
                                        "x",
                                        "3-",
                                        "-3",
                                        "9-3",
                                        "1.5",
                                        "face",
                                        "2147483648",
                                        "1-2-3",
                                        "99999999999999999999"};
    iges_error error;
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        iges_selection_options options = {sizeof options, .des = lists[i]};
        iges_selection *selection = NULL;
        assert_int_equal(iges_selection_check(&options, NULL), IGES_ERR_ARGUMENT);
        assert_int_equal(iges_selection_create(*state, &options, &selection, &error),
                         IGES_ERR_ARGUMENT);
        assert_null(selection);
        assert_non_null(strstr(error.message, lists[i]));
    }
    assert_int_equal(iges_selection_check(&(iges_selection_options){.types = "facess"}, NULL),
                     IGES_ERR_ARGUMENT);
    assert_int_equal(iges_selection_check(&(iges_selection_options){.name_count = 1}, NULL),
                     IGES_ERR_ARGUMENT);
    assert_int_equal(iges_selection_create(NULL, NULL, NULL, NULL), IGES_ERR_ARGUMENT);
    assert_int_equal(iges_selection_count(NULL), 0);
}

static void patterns_take_whole_characters(void **state)
{
    (void)state;
    assert_true(iges_name_matches("Geh?use", "Geh\xc3\xa4use"));
    assert_true(iges_name_matches("[\xd0\xb0-\xd1\x8f]", "\xd0\xb6"));
    assert_false(iges_name_matches("??", "\xc3\xa4"));
    assert_true(iges_name_matches("Part[1]", "Part[1]"));
    assert_true(iges_name_matches("a[*", "a[b"));
    assert_false(iges_name_matches("*", NULL));
    assert_false(iges_name_matches("*a*a*a*a*a*a*a*a*a*a*a*a*b",
                                   "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_lists_must_hold),
        cmocka_unit_test(scopes_add_and_drop_parts),
        cmocka_unit_test(bad_lists_are_named),
        cmocka_unit_test(patterns_take_whole_characters),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
