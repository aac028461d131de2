/* Every way of writing a file gives what the clean file gives. */
#include "entity/table.h"
#include "format/text.h"
#include "support/deck.h"

#include <stdio.h>
#include <stdlib.h>

/* Writes one line of a file again. `number` counts the lines of its section from 1. */
typedef void line_fn(deck *out, const char *line, char section, int number);

static void rewrite(deck *file, line_fn *write)
{
    deck out = {0};
    int counts[UINT8_MAX] = {0};
    for (size_t at = 0; at < file->length; at += DECK_LINE) {
        char line[DECK_LINE] = {0};
        memcpy(line, file->text + at, DECK_LINE - 1);
        write(&out, line, line[72], ++counts[(unsigned char)line[72]]);
    }
    deck_free(file);
    *file = out;
}

static int trimmed_length(const char *line, int length)
{
    while (length > 0 && line[length - 1] == ' ')
        length--;
    return length;
}

static void cut_padding(deck *out, const char *line, char section, int number)
{
    (void)number;
    int width = section == 'P' ? 64 : 72;
    deck_print(out, "%.*s%s\n", trimmed_length(line, width), line, line + width);
}

static void widen(deck *out, const char *line, char section, int number)
{
    (void)number;
    int width = section == 'P' ? 64 : 72;
    deck_print(out, "%.*s   %s  \n", width, line, line + width);
}

static void add_remarks(deck *out, const char *line, char section, int number)
{
    deck_print(out, "%s ! line %d of %c.\n", line, number, section);
}

static void strip_indent(deck *out, const char *line, char section, int number)
{
    (void)number;
    deck_print(out, "%s\n", line + (section == 'D' ? strspn(line, " ") : 0));
}

static void use_tabs(deck *out, const char *line, char section, int number)
{
    (void)section;
    (void)number;
    for (const char *at = line; *at; at += 8) {
        int length = trimmed_length(at, 8);
        deck_print(out, "%.*s%s", length, at, length < 8 ? "\t" : "");
    }
    deck_print(out, "\n");
}

static void pad_with_zeros(deck *out, const char *line, char section, int number)
{
    if (section == 'P')
        deck_print(out, "%.65s%07ldP%07d\n", line, strtol(line + 65, NULL, 10), number);
    else
        deck_print(out, "%.73s%07d\n", line, number);
}

static void left_justify(deck *out, const char *line, char section, int number)
{
    for (int field = 0; field < 9; field++) {
        const char *at = line + 8 * field;
        int blanks = section == 'D' && field < 7 ? (int)strspn(at, " ") : 0;
        deck_print(out, "%-8.*s", blanks < 8 ? 8 - blanks : 0, at + blanks);
    }
    deck_print(out, "%c%d\n", section, number);
}

static void drop_sequence(deck *out, const char *line, char section, int number)
{
    (void)section;
    (void)number;
    deck_print(out, "%.73s\n", line);
}

static void number_in_tens(deck *out, const char *line, char section, int number)
{
    (void)section;
    deck_print(out, "%.73s%7d\n", line, 10 * number);
}

static void number_from_three(deck *out, const char *line, char section, int number)
{
    (void)section;
    deck_print(out, "%.73s%7d\n", line, number + 2);
}

static void set_owner(deck *out, const char *line, char section, long owner)
{
    if (section == 'P')
        deck_print(out, "%.64s%8.0ld%s\n", line, owner, line + 72);
    else
        deck_print(out, "%s\n", line);
}

static void drop_owners(deck *out, const char *line, char section, int number)
{
    (void)number;
    set_owner(out, line, section, 0);
}

static void shift_owners(deck *out, const char *line, char section, int number)
{
    (void)number;
    set_owner(out, line, section, strtol(line + 64, NULL, 10) + 2);
}

static void count_lines_as_owners(deck *out, const char *line, char section, int number)
{
    set_owner(out, line, section, number);
}

static void point_all_back_to_one(deck *out, const char *line, char section, int number)
{
    (void)number;
    set_owner(out, line, section, 1);
}

/* Directory field 2 on first lines, and 14 on second lines. */
static void spoil_directory(deck *out, const char *line, char section, int number)
{
    int at = number % 2 ? 8 : 24;
    if (section == 'D')
        deck_print(out, "%.*s%8d%s\n", at, line, 1, line + at + 8);
    else
        deck_print(out, "%s\n", line);
}

static void blank_zero_fields(deck *out, const char *line, char section, int number)
{
    (void)number;
    for (int field = 0; field < 10; field++) {
        const char *at = line + 8 * field;
        bool zero = strncmp(at, "       0", 8) == 0 || strncmp(at, "00000000", 8) == 0;
        deck_print(out, "%8.8s", section == 'D' && zero ? "" : at);
    }
    deck_print(out, "\n");
}

static void expect_as_clean(deck *file, const char *how, const char *codes)
{
    deck clean = deck_sample();
    iges_model *expected = deck_read(&clean, false), *found = deck_read(file, false);
    if (!same_entities(found, expected) || strcmp(list_codes(found).text, codes) != 0 ||
        strcmp(iges_model_get_global(found)->unit, "mm") != 0)
        fail_msg("%s: the model differs, with the findings \"%s\"", how, list_codes(found).text);
    iges_model_free(expected);
    iges_model_free(found);
}

static void clean_file_is_strictly_right(void **state)
{
    (void)state;
    deck file = deck_sample();
    iges_model *model = deck_read(&file, true);
    assert_string_equal(list_codes(model).text, "");
    assert_int_equal(iges_model_count_entities(model), 9);
    assert_true(model_entity(model, 1)->params[11] == 3000000 + 0x1p-10);
    assert_true(model_entity(model, 17)->params[32] == -0.46499999999999997);
    assert_string_equal(
        iges_entity_name(model, model_entity(model, 17)),
        "A name, with 12,34; in it, that goes on and on over the end of its line;110,on.");
    iges_model_free(model);
}

/* Each shape of line is silent with each line end, and yet reported by strict reading. */
static void lines_may_have_any_shape(void **state)
{
    (void)state;
#define SHAPE(function)                                                                            \
    {                                                                                              \
#function, function                                                                        \
    }
    static const struct {
        const char *name;
        line_fn *write;
    } shapes[] = {SHAPE(cut_padding),     SHAPE(widen),
                  SHAPE(add_remarks),     SHAPE(strip_indent),
                  SHAPE(use_tabs),        SHAPE(left_justify),
                  SHAPE(drop_sequence),   SHAPE(number_in_tens),
                  SHAPE(drop_owners),     SHAPE(number_from_three),
                  SHAPE(shift_owners),    SHAPE(count_lines_as_owners),
                  SHAPE(spoil_directory), SHAPE(point_all_back_to_one)};
    static const char *const line_ends[] = {"\n", "\r\n", "\r", "\r\r\n", "\n\n", " \n"};
    for (size_t i = 0; i < IGES_COUNT(shapes); i++) {
        for (size_t k = 0; k < IGES_COUNT(line_ends); k++) {
            deck file = deck_sample();
            rewrite(&file, shapes[i].write);
            deck_replace(&file, "\n", line_ends[k]);
            expect_as_clean(&file, shapes[i].name, "");
        }
        deck file = deck_sample();
        rewrite(&file, shapes[i].write);
        iges_model *model = deck_read(&file, true);
        if (!list_codes(model).text[0])
            fail_msg("%s: strict reading is silent", shapes[i].name);
        iges_model_free(model);
    }
}

static void lawful_spellings_pass_strict_reading(void **state)
{
    (void)state;
    static const char *const line_ends[] = {"", "\r", "\r\n"};
    for (size_t k = 0; k < IGES_COUNT(line_ends); k++) {
        deck file = deck_sample(), copy = {0};
        rewrite(&file, blank_zero_fields);
        rewrite(&file, pad_with_zeros);
        deck_replace(&file, "\n", line_ends[k]);
        deck_print(&file, "\n\nWhatever follows is ignored.\n\x1a");
        deck_append(&copy, file.text, file.length);
        expect_as_clean(&file, "lawful", "");
        iges_model *model = deck_read(&copy, true);
        assert_string_equal(list_codes(model).text, "");
        iges_model_free(model);
    }
}

static void text_may_be_replaced_harmlessly(void **state)
{
    (void)state;
    static const char *const changes[][2] = {
        {"A test.", "From: someone\nSubject: PART 1\n\nA test."},
        {"A test.", "\xef\xbb\xbf"
                    "A test."},
        {"A test. ", "A test.\r"},
        {" ", "\xc2\xa0"},
        {" ", "\xa0"},
        {"1H,,1H;,4Hdeck,", ",,4Hdeck,"},
        {"1H,,1H;,4Hdeck,", " 1H, , 1H; ,4Hdeck,"},
        {"110,0.,0.,0.,0.,0.,7.5;", "110,,,,,,.75D+01;"},
        {"110,0.,0.,0.,0.,0.,7.5;", " 110 , 0, -0 ,+0.,0e0,0d-5, 75 E-1 ;"},
        {"110,0.,0.,0.,0.,0.,7.5;", "110.,0.,0.,0.,0.,0.,0.75+001;"},
        {"110,0.,0.,0.,0.,0.,7.5;", "110,0.,0.,0.,0.,0.,7.5; 110,1.,1.; a remark"},
        {"120,3,5,", "120,3.,5.0E0,"},
        {"00010000D", " 0 1 0 0D"},
        {"S      1G      2", "S      7G      0"},
    };
    for (size_t i = 0; i < IGES_COUNT(changes); i++) {
        deck file = deck_sample();
        deck_replace(&file, changes[i][0], changes[i][1]);
        expect_as_clean(&file, changes[i][1], "");
    }
}

static void any_two_characters_may_delimit(void **state)
{
    (void)state;
    static const char *const pairs[] = {"/#", ";,", "|;", ",$", "h*", "ed"};
    for (size_t i = 0; i < IGES_COUNT(pairs); i++) {
        deck file = DECK({"110,1.,2.E1,3,,5,6;"}, {"406,1,5Ha,b;c;", 15});
        for (char *at = file.text; *at; at++)
            if ((*at == ',' || *at == ';') && at[1] != 'b' && at[1] != 'c')
                *at = pairs[i][*at == ';'];
        iges_model *model = deck_read(&file, false);
        assert_string_equal(list_codes(model).text, "");
        const double expected[] = {1, 20, 3, 0, 5, 6};
        assert_memory_equal(model_entity(model, 1)->params, expected, sizeof expected);
        assert_string_equal(text_unbox(model_entity(model, 3)->params[1]), "a,b;c");
        iges_model_free(model);
    }
}

/* The record is cut into lines at any column, through numbers, counts and text alike. */
static void fields_may_cross_lines(void **state)
{
    (void)state;
    const char *record = "406,4,-1.2345678901234567E-05,12Hsome text; 1,123456,.5;";
    for (int indent = 0; indent < 64; indent++) {
        deck file = DECK({"406,0;", 5001});
        char padded[129];
        snprintf(padded, sizeof padded, "%*s%-*s", indent, "", 128 - indent, record);
        deck lines = {0};
        deck_print(&lines, "%.64s%8dP%7d\n%.64s%8dP%7d\n", padded, 1, 1, padded + 64, 1, 2);
        deck_splice(&file, (size_t)(DECK_HEAD_LINES + 2) * DECK_LINE, DECK_LINE, lines.text);
        deck_free(&lines);
        iges_model *model = deck_read(&file, false);
        const double *params = model_entity(model, 1)->params;
        assert_string_equal(list_codes(model).text, "");
        assert_true(params[1] == -1.2345678901234567E-05 && params[3] == 123456 &&
                    params[4] == 0.5);
        assert_string_equal(text_unbox(params[2]), "some text; 1");
        iges_model_free(model);
    }
}

static void swap_lines(deck *file, size_t a, size_t b, size_t count)
{
    for (size_t i = 0; i < count * DECK_LINE; i++) {
        char kept = file->text[a * DECK_LINE + i];
        file->text[a * DECK_LINE + i] = file->text[b * DECK_LINE + i];
        file->text[b * DECK_LINE + i] = kept;
    }
}

static void records_and_entries_may_be_out_of_order(void **state)
{
    (void)state;
    const size_t directory = DECK_HEAD_LINES, parameters = directory + 18;
    deck file = deck_sample();
    swap_lines(&file, parameters + 2, parameters + 3, 1); /* The two Type 110s. */
    expect_as_clean(&file, "records", "");

    file = deck_sample();
    swap_lines(&file, directory + 2, directory + 4, 2);
    expect_as_clean(&file, "entries", "");

    file = deck_sample();
    deck moved = {0};
    deck_append(&moved, file.text + directory * DECK_LINE, (size_t)18 * DECK_LINE);
    deck_splice(&file, file.length - DECK_LINE, 0, moved.text);
    deck_splice(&file, directory * DECK_LINE, moved.length, "");
    deck_free(&moved);
    expect_as_clean(&file, "sections", "");
}

/* Converts UTF-8 whose characters all lie below U+10000. */
static void encode_wide(deck *file, size_t unit, bool big_endian, bool marked)
{
    deck out = {0};
    deck_splice(file, 0, 0, marked ? "\xef\xbb\xbf" : "");
    for (const char *at = file->text, *end = at + file->length; at < end;) {
        size_t step = iges_utf8_step(at, end);
        uint32_t code = (unsigned char)*at++ & (step == 1 ? 0x7f : 0x7fu >> step);
        while (--step > 0)
            code = code << 6 | ((unsigned char)*at++ & 0x3f);
        for (size_t i = 0; i < unit; i++)
            deck_append(&out, &(uint8_t){(uint8_t)(code >> 8 * (big_endian ? unit - 1 - i : i))},
                        1);
    }
    deck_free(file);
    *file = out;
}

static void wide_encodings_are_read(void **state)
{
    (void)state;
    for (int choice = 0; choice < 6; choice++) {
        deck file = deck_sample();
        encode_wide(&file, choice < 4 ? 2 : 4, choice % 2, choice >= 2);
        expect_as_clean(&file, "wide", "");
    }
}

static void expect_name(deck *file, const char *name)
{
    iges_model *model = deck_read(file, false);
    iges_entity_info info = {sizeof info};
    assert_int_equal(iges_model_get_entity(model, 1, &info, NULL), IGES_OK);
    assert_string_equal(info.name, name);
    assert_string_equal(info.label, "\xc3\x98"
                                    "7");
    assert_string_equal(list_codes(model).text, "");
    iges_model_free(model);
}

/* An editor that changes the encoding changes neither the counts nor the padding. */
static void names_survive_a_change_of_encoding(void **state)
{
    (void)state;
    const char *utf8 = "\xc3\x98"
                       "12,\xc3\xa4,";
    for (int choice = 0; choice < 8; choice++) {
        bool was_utf8 = choice & 1, converted = choice & 2, wide = choice & 4;
        deck file = was_utf8 ? DECK({"308,0,8H\xc3\x98"
                                     "12,\xc3\xa4,, 0;",
                                     .label = "\xc3\x98"
                                              "7"})
                             : DECK({"308,0,6H\xd8"
                                     "12,\xe4,,0;",
                                     .label = "\xd8"
                                              "7"});
        if (converted) {
            deck_replace(&file, was_utf8 ? "\xc3\x98" : "\xd8", was_utf8 ? "\xd8" : "\xc3\x98");
            deck_replace(&file, was_utf8 ? "\xc3\xa4" : "\xe4", was_utf8 ? "\xe4" : "\xc3\xa4");
        }
        if (wide && was_utf8 != converted)
            encode_wide(&file, 2, false, true);
        expect_name(&file, utf8);
    }
}

static void compressed_form_keeps_earlier_fields(void **state)
{
    (void)state;
    deck fixed =
        DECK({"110,0.,0.,0.,4.,0.,0.;", .label = "EDGE"},
             {"110,4.,0.,0.,4.,3.,0.;", .directory.color = 2, .label = "EDGE"},
             {"406,1,62HA string that fills its line, so that the next starts: D7@1_1;;", 15});
    deck file = {0};
    deck_print(&file, "%73s%7d\n", "C", 1);
    deck_append(&file, fixed.text, (size_t)DECK_HEAD_LINES * DECK_LINE);
    deck_print(&file, "D1@1_110@3_0@4_0@5_0@6_0@7_0@8_0@9_00000000@12_0@13_0@14_1@15_0\n"
                      "@16_@17_@18_EDGE@19_0;\n110,0.,0.,0.,4.,0.,0.;\n"
                      "D3@13_2;\n110,4.,0.,0.,4.,3.,0.;\n");
    deck_print(&file,
               "D5@1_406@13_0@14_2@15_15@18_;\n"
               "406,1,62HA string that fills its line, so that the next starts:\nD7@1_1;;\n");
    deck_print(&file, "S%7dG%7dD%7dP%7d%41s%7d\n", 1, 2, 6, 4, "T", 1);
    iges_model *expected = deck_read(&fixed, true), *found = deck_read(&file, true);
    assert_string_equal(list_codes(found).text, "");
    assert_true(same_entities(found, expected));
    iges_model_free(expected);
    iges_model_free(found);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clean_file_is_strictly_right),
        cmocka_unit_test(lines_may_have_any_shape),
        cmocka_unit_test(lawful_spellings_pass_strict_reading),
        cmocka_unit_test(text_may_be_replaced_harmlessly),
        cmocka_unit_test(any_two_characters_may_delimit),
        cmocka_unit_test(fields_may_cross_lines),
        cmocka_unit_test(records_and_entries_may_be_out_of_order),
        cmocka_unit_test(wide_encodings_are_read),
        cmocka_unit_test(names_survive_a_change_of_encoding),
        cmocka_unit_test(compressed_form_keeps_earlier_fields),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
