/* The ways to read a model, its Global section, and the limits on reading. */
#include "base/limits.h"
#include "entity/limits.h"
#include "entity/table.h"
#include "support/deck.h"

#include <stdio.h>
#include <stdlib.h>

#define LINE "110,0.,0.,0.,1.,0.,0.;"
#define MATRIX "124,1.,0.,0.,1.,0.,1.,0.,0.,0.,0.,1.,0.;"

static void global_fields_are_read_in_order(void **state)
{
    (void)state;
    deck file = deck_write("1H,,1H;,1Ha,1Hb,1Hc,1Hd,32,38,6,308,15,,0.5,10,2HCM,8,0.25,"
                           "15H20260102.030405,0.001,99.,1He,1Hf,11,3,13H990102.030405,1Hg;",
                           NULL, 0);
    iges_model *model = deck_read(&file, true);
    const iges_global *g = iges_model_get_global(model);
    char text[256];
    snprintf(text, sizeof text, "%s|%s %s %s %s %d %d %d %d %d %s %d %s %d %s %s %s %d %d %s %s %s",
             g->start, g->product, g->file_name, g->system, g->exporter, g->integer_bits,
             g->single_max_power, g->single_digits, g->double_max_power, g->double_digits,
             g->receiver_product, g->unit_flag, g->unit_name, g->line_weight_steps, g->written,
             g->author, g->organization, g->version, g->drafting_standard, g->modified, g->protocol,
             g->unit);
    assert_string_equal(text, "A test.|a b c d 32 38 6 308 15 a 10 CM 8 20260102.030405 e f 11 3 "
                              "990102.030405 g cm");
    assert_true(g->scale == 0.5 && g->max_line_width == 0.25 && g->resolution == 0.001 &&
                g->max_coordinate == 99 && g->mm_per_unit == 10);
    assert_string_equal(list_codes(model).text, "");
    assert_int_equal(iges_model_count_entities(model), 0);
    iges_model_free(model);
}

static void unit_is_found_in_sloppy_sections(void **state)
{
    (void)state;
#define TWELVE_FIELDS ",,,,,,,,,,,,"
    static const struct {
        const char *global, *unit, *codes;
    } cases[] = {
        {TWELVE_FIELDS ",4;", "ft", ""},
        {TWELVE_FIELDS ",,;", "in", ""},
        {TWELVE_FIELDS ",,2HMM;", "mm", ""},
        {TWELVE_FIELDS "1,3,7HMeters ;", "m", ""},
        {TWELVE_FIELDS "1,9.,UM", "um", ""},
        {TWELVE_FIELDS "1.,2,4HINCH;", "mm", "unit"},
        {TWELVE_FIELDS "1.,0,2HCM;", "cm", "unit"},
        {TWELVE_FIELDS "1.,3,5HCUBIT;", "in", "unit"},
        {TWELVE_FIELDS "0.,2,2HMM;", "mm", "unit"},
        {TWELVE_FIELDS ",,1.,2,2HMM;", "mm", "global-shifted"},
        {",,1.,2,2HMM;", "mm", "global-shifted"},
        {",,5Hpart,1Ha,,,,,,,,,1.,2,2HMM;", "mm", "string-count"},
        {"1H,", "in", "unit"},
        {"", "in", "unit"},
    };
    for (size_t i = 0; i < IGES_COUNT(cases); i++) {
        deck file = deck_write(cases[i].global, &(deck_entity){LINE}, 1);
        iges_model *model = deck_read(&file, false);
        const iges_global *global = iges_model_get_global(model);
        if (strcmp(global->unit, cases[i].unit) != 0 || global->scale != 1 ||
            strcmp(list_codes(model).text, cases[i].codes) != 0)
            fail_msg("%s gives %s and \"%s\"", cases[i].global, global->unit,
                     list_codes(model).text);
        iges_model_free(model);
    }
}

static void expect_refusal(iges_status status, const iges_error *error, iges_status expected,
                           const char *word)
{
    assert_int_equal(status, expected);
    if (!strstr(error->message, word))
        fail_msg("\"%s\" does not say \"%s\"", error->message, word);
}

static void other_formats_are_named(void **state)
{
    (void)state;
#define BYTES(text) text, sizeof(text) - 1
    static const struct {
        const char *bytes;
        size_t length;
        const char *word;
    } cases[] = {
        {BYTES(""), "empty"},
        {BYTES("\xef\xbb\xbf \r\n"), "empty"},
        {BYTES("B\0\0\0K"), "binary form"},
        {BYTES("\x1f\x8b\x08"), "gzip"},
        {BYTES("PK\3\4"), "zip archive"},
        {BYTES("ISO-10303-21;\nHEADER;\n"), "STEP"},
        {BYTES("\n<!DOCTYPE html>\n<html>"), "HTML"},
        {BYTES("version https://example.invalid/git-lfs/spec/v1\noid sha256:00\n"), "Git LFS"},
        {BYTES("solid part\nfacet normal 0 0 1\n"), "STL"},
        {BYTES("\x01\x02\0\0\0\x03"), "binary data"},
        {BYTES("404: Not Found"), "starts with \"404: Not Found\""},
    };
    iges_model *model;
    iges_error error;
    for (size_t i = 0; i < IGES_COUNT(cases); i++) {
        expect_refusal(
            iges_model_read_memory(cases[i].bytes, cases[i].length, NULL, &model, &error), &error,
            IGES_ERR_FORMAT, cases[i].word);
        assert_null(model);
    }
    expect_refusal(iges_model_read_file(TESTDATA_DIR, NULL, &model, &error), &error, IGES_ERR_IO,
                   "folder");
    expect_refusal(iges_model_read_file(TESTDATA_DIR "/absent.igs", NULL, &model, &error), &error,
                   IGES_ERR_IO, "no such file");
    assert_int_equal(iges_model_read_file(NULL, NULL, &model, NULL), IGES_ERR_ARGUMENT);
    assert_int_equal(iges_model_read_memory("", 0, NULL, NULL, NULL), IGES_ERR_ARGUMENT);
}

static void a_start_section_may_look_like_another_format(void **state)
{
    (void)state;
    static const char *const openings[] = {"3D Geometry File Format ", "%PDF-1.7 was the source"};
    for (size_t i = 0; i < IGES_COUNT(openings); i++) {
        deck file = deck_write(NULL, &(deck_entity){LINE}, 1);
        memcpy(file.text, openings[i], strlen(openings[i]));
        iges_model *model = deck_read(&file, false);
        assert_int_equal(iges_model_count_entities(model), 1);
        iges_model_free(model);
    }
}

typedef struct stream {
    const char *at;
    size_t left, piece;
    bool fails; /* Once nothing is left. */
} stream;

static bool read_piece(void *user, void *buffer, size_t capacity, size_t *length)
{
    stream *input = user;
    *length = input->piece < capacity ? input->piece : capacity;
    *length = input->left < *length ? input->left : *length;
    memcpy(buffer, input->at, *length);
    input->at += *length;
    input->left -= *length;
    return *length > 0 || !input->fails;
}

static bool read_endless_text(void *user, void *buffer, size_t capacity, size_t *length)
{
    *(size_t *)user += capacity;
    memset(buffer, 'x', *length = capacity);
    return true;
}

static void streams_may_trickle_fail_or_never_end(void **state)
{
    (void)state;
    deck file = deck_sample(), copy = deck_sample();
    iges_model *clean = deck_read(&copy, false), *model;
    iges_error error;
    for (size_t piece = 1; piece < 200; piece += 39) {
        stream input = {file.text, file.length, piece};
        assert_ok(iges_model_read_stream(read_piece, &input, NULL, &model, &error), &error);
        assert_true(same_entities(model, clean));
        iges_model_free(model);
    }
    stream failing = {file.text, 2000, 100, true};
    expect_refusal(iges_model_read_stream(read_piece, &failing, NULL, &model, &error), &error,
                   IGES_ERR_IO, "2000 bytes");
    size_t given = 0;
    expect_refusal(iges_model_read_stream(read_endless_text, &given, NULL, &model, &error), &error,
                   IGES_ERR_FORMAT, "not IGES");
    assert_true(given < (size_t)2 * IGES_MAX_STRAY_BYTES);
    iges_model_free(clean);
    deck_free(&file);
}

/* `describe` fills in entity i, and writes its record. */
static deck write_many(size_t count, void (*describe)(size_t i, deck_entity *entity, char *record))
{
    enum { RECORD_SIZE = 64 };
    deck_entity *entities = test_calloc(count, sizeof *entities);
    char *records = test_calloc(count, RECORD_SIZE);
    for (size_t i = 0; i < count; i++) {
        entities[i].record = records + i * RECORD_SIZE;
        describe(i, &entities[i], records + i * RECORD_SIZE);
    }
    deck file = deck_write(NULL, entities, count);
    test_free(entities);
    test_free(records);
    return file;
}

static iges_model *read_capped(deck *file, int threads, size_t cap)
{
    iges_options options = {sizeof options, .memory_cap = cap, .threads = threads};
    iges_model *model;
    iges_error error;
    assert_ok(iges_model_read_memory(file->text, file->length, &options, &model, &error), &error);
    return model;
}

static void describe_points(size_t i, deck_entity *entity, char *record)
{
    (void)entity;
    sprintf(record, i % 7 == 3 ? "116,%zu.,x,0.;" : "116,%zu.,0.5,-2.;", i);
}

static void threads_change_nothing_and_findings_are_bounded(void **state)
{
    (void)state;
    enum { COUNT = 42000 };
    deck file = write_many(COUNT, describe_points);
    iges_model *one = read_capped(&file, 1, 2 * file.length), *many = read_capped(&file, 5, 0);
    assert_true(same_entities(one, many));
    for (size_t i = 0; i < COUNT; i++) {
        assert_true(many->entities.items[i].params[0] == (double)i);
        assert_int_equal(many->entities.items[i].broken, i % 7 == 3);
    }
    const iges_diagnostics *found = iges_model_get_diagnostics(many);
    assert_int_equal(iges_diagnostics_count(found), IGES_MAX_FINDINGS_OF_A_CODE + 1);
    assert_non_null(strstr(iges_diagnostics_get(found, 0)->message, "6000 findings"));
    for (size_t i = 1; i <= IGES_MAX_FINDINGS_OF_A_CODE; i++)
        assert_int_equal(iges_diagnostics_get(found, i)->de, 2 * (7 * (i - 1) + 3) + 1);

    iges_options options = {sizeof options, .memory_cap = 100000};
    iges_model *model;
    iges_error error;
    expect_refusal(iges_model_read_memory(file.text, file.length, &options, &model, &error), &error,
                   IGES_ERR_MEMORY, "cap of 100000 bytes");
    iges_model_free(one);
    iges_model_free(many);
    deck_free(&file);
}

static bool go_on_until(void *last, const char *stage, double fraction)
{
    (void)stage;
    return fraction < *(const double *)last;
}

/* Both happen while other threads parse the batch before. */
static void reading_may_stop_or_outgrow_its_directory_among_threads(void **state)
{
    (void)state;
    enum { COUNT = 70000, LISTED = 30000 };
    deck file = write_many(COUNT, describe_points);
    iges_options options = {sizeof options, .threads = 3, .progress = go_on_until,
                            .progress_user = &(double){0.85}};
    iges_model *model;
    iges_error error;
    expect_refusal(iges_model_read_memory(file.text, file.length, &options, &model, &error), &error,
                   IGES_ERR_CANCELLED, "reading");

    deck_splice(&file, (DECK_HEAD_LINES + 2 * LISTED) * DECK_LINE, 2 * (COUNT - LISTED) * DECK_LINE,
                "");
    model = read_capped(&file, 3, 0);
    assert_int_equal(iges_model_count_entities(model), LISTED);
    for (size_t i = 0; i < LISTED; i++)
        assert_true(model->entities.items[i].params[0] == (double)i);
    iges_model_free(model);
    deck_free(&file);
}

enum { CHAIN = 30000 };

static void describe_chain(size_t i, deck_entity *entity, char *record)
{
    sprintf(record, "%s", MATRIX);
    entity->directory.matrix = i + 1 < CHAIN ? (int)(2 * i + 3) : 0;
}

static void describe_ring(size_t i, deck_entity *entity, char *record)
{
    (void)entity;
    sprintf(record, "102,2,%zu,%zu;", 2 * ((i + 1) % CHAIN) + 1, 2 * ((i + 2) % CHAIN) + 1);
}

static void long_chains_and_rings_need_no_recursion(void **state)
{
    (void)state;
    deck file = write_many(CHAIN, describe_chain);
    iges_model *model = read_capped(&file, 1, 3 * file.length);
    iges_de deepest = 2 * (CHAIN - IGES_MAX_NESTING) + 1;
    iges_transform transform;
    iges_error error;
    assert_ok(iges_model_get_transform(model, deepest, &transform, &error), &error);
    assert_true(transform.m[0][3] == IGES_MAX_NESTING - 1);
    expect_refusal(iges_model_get_transform(model, deepest - 2, &transform, &error), &error,
                   IGES_ERR_BROKEN, "limit of 1000");
    assert_true(model_entity(model, 1)->broken);
    iges_model_free(model);
    deck_free(&file);

    file = write_many(CHAIN, describe_ring);
    model = read_capped(&file, 1, 3 * file.length);
    for (size_t i = 0; i < CHAIN; i++)
        assert_true(model->entities.items[i].broken);
    iges_model_free(model);
    deck_free(&file);
}

static void degree_has_a_limit(void **state)
{
    (void)state;
    for (int degree = IGES_MAX_DEGREE; degree <= IGES_MAX_DEGREE + 1; degree++) {
        deck record = {0};
        deck_print(&record, "126,%d,%d,0,0,1,0,", degree, degree);
        for (int i = 0; i < 6 * (degree + 1); i++)
            deck_print(&record, "%d.,", i > degree);
        deck_print(&record, "0.,1.;");
        deck file = DECK({record.text});
        iges_model *model = deck_read(&file, false);
        assert_string_equal(list_codes(model).text, degree > IGES_MAX_DEGREE ? "degree" : "");
        iges_model_free(model);
        deck_free(&record);
    }
}

static bool stop_halfway(void *user, const char *stage, double fraction)
{
    double *last = user;
    assert_string_equal(stage, "reading");
    assert_true(fraction >= *last);
    *last = fraction;
    return fraction < 0.5;
}

static void reading_reports_progress_and_may_be_cancelled(void **state)
{
    (void)state;
    deck file = write_many(4000, describe_points);
    double last = 0;
    iges_options options = {sizeof options, .progress = stop_halfway, .progress_user = &last};
    iges_model *model;
    assert_int_equal(iges_model_read_memory(file.text, file.length, &options, &model, NULL),
                     IGES_ERR_CANCELLED);
    assert_null(model);
    assert_true(last >= 0.5 && last < 0.75);
    deck_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(global_fields_are_read_in_order),
        cmocka_unit_test(unit_is_found_in_sloppy_sections),
        cmocka_unit_test(other_formats_are_named),
        cmocka_unit_test(a_start_section_may_look_like_another_format),
        cmocka_unit_test(streams_may_trickle_fail_or_never_end),
        cmocka_unit_test(threads_change_nothing_and_findings_are_bounded),
        cmocka_unit_test(reading_may_stop_or_outgrow_its_directory_among_threads),
        cmocka_unit_test(long_chains_and_rings_need_no_recursion),
        cmocka_unit_test(degree_has_a_limit),
        cmocka_unit_test(reading_reports_progress_and_may_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
