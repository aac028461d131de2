/* Damage stays local, and is never silent. */
#include "base/random.h"
#include "entity/table.h"
#include "support/deck.h"

#define LINE "110,0.,0.,0.,1.,0.,0.;"
#define NO_LENGTH "110,1.,1.,1.,1.,1.,1.;"
#define BAD_LINE "110,0.,0.,0.,1.,0.,x;"
#define MATRIX "124,1.,0.,0.,0.,0.,1.,0.,0.,0.,0.,1.,0.;"
#define PLANE "108,0.,0.,1.,0.;"
#define BENT "106,1,3,0.,0.,0.,1.,0.,1.,1.;"
#define OFFSET(base, range) "130," #base ",1,0,0,2,1.,0.,0.,0.,0.,0.,1.," range ";"
#define ZEROS "0.,0.,0.,0.,0.,0.,0.,0.,0.,0.,0.,0.,0.,0.,0.,0."
#define PART                                                                                       \
    {                                                                                              \
        .subordinate = 1                                                                           \
    }
#define SEGMENT(knots, weights, rest) "126,1,1,0,0," knots "," weights ",0.,0.,0.,1.,0.,0." rest

typedef struct damage {
    const char *codes, *broken;
    deck_entity entities[5];
} damage;

static const damage damages[] = {
    /* Fields. */
    {"bad-number", "1", {{BAD_LINE}}},
    {"bad-number", "1", {{"110,0.,0.,0.,1.,0.,1E999;"}}},
    {"bad-number", "1", {{"110,0.,0.,0.,1.,0.,NaN;"}}},
    {"bad-number", "1", {{"110,0.,0.,0.,1.,0.,1 000.;"}}},
    {"bad-number", "1", {{"110,0.,0.,0.,1.,0.,2Hno;"}}},
    {"bad-number", "3", {{LINE}, {"122,1.5,0.,0.,1.;"}}},
    {"bad-count", "1", {{"102,-1;"}}},
    {"bad-count", "1", {{"106,2,2000000000,0.,0.,0.;", 12}}},
    {"bad-count", "1", {{"128,2147483647,2147483647,1,1,0,0,0,0,0,0.;"}}},
    {"bad-count", "1", {{"212,2,1,1.,1.,1,0.,0.,0,0,0.,0.,0.,1Ha;"}}},
    {"bad-count", "1", {{"114,3,0,0,9,0.,0.,1.,2.,3.,4.,5.,6.,7.,8.,9.;"}}},
    {"bad-string", "", {{"406,1,Wheel;", 15}}},
    {"code-page", "", {{"406,1,4H\xc2\xe0\xeb\xfb;", 15}}},
    {"", "", {{"406,1,5HGr\xf6\xdfs;", 15}}},
    {"string-count", "", {{"308,0,9HWheel,0;"}}},
    {"string-count", "", {{"406,1,2000000000HWheel;", 15}}},
    {"no-record-delimiter", "", {{"110,0.,0.,0.,1.,0.,0."}, {LINE}}},
    {"decimal-comma", "", {{"110,0.,1,5,0.,1.,0.,0.;"}}},
    {"surplus-parameters", "", {{"110,0.,1.5,0.,1.,0.,0.,7.;"}}},
    {"shifted-parameters", "", {{"116,1,5.5,2.,0.;"}}},
    {"unit", "", {{"316,1,6HLENGTH,2HIN,1.;"}, {"158,1.,0.,0.,0.,0,1,1;"}}},
    {"", "", {{"316,1,6HLENGTH,1HM,0.001;"}, {"158,1.,0.,0.,0.,0,1,1;"}}},
    {"unused-value", "", {{SEGMENT("1,0,0.,0.,1.,1.", "1.,1.", ",0.,1.,1.#QNAN,0.,0.;")}}},
    {"missing-list", "", {{"158,1.;"}, {"184,1,1;"}}},
    {"unknown-type", "", {{"777,1,2.,1Ha;"}}},
    {"unknown-type", "", {{"601,1.;"}}},
    {"unknown-form", "", {{LINE, 9}}},
    {"unknown-form", "", {{"402,1,1;", 0}}},
    /* Pointers. */
    {"bad-pointer", "1", {{"122,0,0.,0.,1.;"}}},
    {"bad-pointer", "1", {{"122;"}}},
    {"bad-pointer", "3", {{LINE}, {"122,2,0.,0.,1.;"}}},
    {"bad-pointer", "3", {{LINE}, {"122,-1,0.,0.,1.;"}}},
    {"bad-pointer", "3", {{LINE}, {LINE, .directory.matrix = 1}}},
    {"directory-field", "", {{MATRIX}, {LINE, .directory.matrix = -1}}},
    {"stray-pointer", "", {{LINE, .directory.color = -99}}},
    {"stray-pointer", "", {{LINE}, {"402,2,1,99;", 7}}},
    {"stray-pointer", "", {{"110,0.,0.,0.,1.,0.,0.,0,1,99;"}}},
    {"bad-number needs-broken needs-broken",
     "1 3 5",
     {{BAD_LINE}, {"102,1,1;"}, {"122,3,0.,0.,1.;"}, {LINE}}},
    {"bad-number", "1", {{BAD_LINE}, {"308,0,1Ha,1,1;"}, {"408,3;"}, {"402,1,1;", 7}}},
    {"bad-number", "1", {{BAD_LINE}, {LINE}, {PLANE}, {"142,0,5,1,3,0;"}, {"144,5,1,0,7;"}}},
    {"bad-number needs-broken needs-broken",
     "1 5 7",
     {{BAD_LINE}, {PLANE}, {"142,0,3,1,0,0;"}, {"144,3,1,0,5;"}}},
    {"cycle", "1", {{"102,1,1;"}}},
    {"cycle cycle needs-broken",
     "1 3 5",
     {{MATRIX, .directory.matrix = 3},
      {MATRIX, .directory.matrix = 1},
      {LINE, .directory.matrix = 1}}},
    {"needs-broken cycle cycle", "1 3 5", {{"408,3;"}, {"308,1,1Ha,2,5,7;"}, {"408,3;"}, {LINE}}},
    {"", "", {{"110,0.,0.,0.,1.,0.,0.,1,3;"}, {"402,1,1;", 1}}},
    {"bad-index", "5", {{LINE}, {"502,1,0.,0.,0.;", 1}, {"504,1,1,3,1,3,2;", 1}}},
    {"bad-flag", "3", {{"502,1,0.,0.,0.;", 1}, {"508,1,0,1,1,1,0;", 1}}},
    /* Geometry. */
    {"degenerate", "1", {{"100,0.,1.,1.,1.,1.,1.,1.;"}}},
    {"collapsed-curve", "", {{"100,0.,1.,1.,1.,1.,1.,1.;", 0, PART}, {LINE}, {"102,2,1,3;"}}},
    {"stray-pointer", "", {{LINE}, {"102,2,0,1;"}}},
    {"collapsed-curve unfit-curve",
     "3",
     {{"100,0.,1.,1.,1.,1.,1.,1.;", 0, PART}, {"122,1,0.,0.,1.;"}}},
    {"arc-radii", "", {{"100,0.,0.,0.,1.,0.,0.,2.;"}}},
    {"degenerate", "1", {{"102,0;"}}},
    {"degenerate", "1", {{"104,1.,0.,1.,0.,0.,1.,0.,1.,0.,1.,0.;", 1}}},
    {"degenerate", "1", {{"104,1.,0.,-1.,0.,0.,0.,0.,1.,1.,2.,2.;", 2}}},
    {"bad-flag", "1", {{"106,4,0;", 12}}},
    {"degenerate", "1", {{"106,2,1,0.,0.,0.;", 12}}},
    {"no-direction", "1", {{"108,0.,0.,0.,1.;"}}},
    {"no-boundary", "", {{PLANE, 1}}},
    {"no-direction", "1", {{NO_LENGTH, 1}}},
    {"no-direction", "5", {{NO_LENGTH}, {LINE}, {"120,1,3,0.,1.;"}}},
    {"angle-range", "", {{LINE}, {"120,1,1,0.,360.;"}}},
    {"angle-range", "3", {{LINE}, {"120,1,1,9.,1.;"}}},
    {"no-direction", "1", {{"123,0.,0.,0.;"}}},
    {"singular-matrix", "1", {{"124,1.,2.,3.,0.,2.,4.,6.,0.,0.,0.,1.,0.;"}}},
    {"knot-order", "1", {{SEGMENT("1,0,0.,1.,0.5,1.", "1.,1.", ",0.,1.;")}}},
    {"knot-rounding", "", {{SEGMENT("1,0,0.,0.,1.,0.9999999999999999", "1.,1.", ",0.,1.;")}}},
    {"degenerate", "1", {{SEGMENT("1,0,1.,1.,1.,1.", "1.,1.", ",0.,1.;")}}},
    {"bad-weight", "1", {{SEGMENT("0,0,0.,0.,1.,1.", "1.,0.", ",0.,1.;")}}},
    {"junk-weights", "", {{SEGMENT("1,0,0.,0.,1.,1.", "1.,0.", ",0.,1.;")}}},
    {"polynomial-flag", "", {{SEGMENT("1,0,0.,0.,1.,1.", "1.,2.", ",0.,1.;")}}},
    {"spline-range", "", {{SEGMENT("1,0,0.,0.,1.,1.", "1.,1.", ",0.,1.5;")}}},
    {"spline-range", "", {{SEGMENT("1,0,0.,0.,1.,1.", "1.,1.", ";")}}},
    {"degree", "1", {{"126,0,1,0,0,1,0,0.,0.,1.,1.,0.,0.,0.,0.,1.;"}}},
    {"bad-flag", "3", {{LINE}, {"130,1,7;"}}},
    {"degenerate", "1", {{"158,-1.;"}}},
    {"degenerate", "1", {{"150,1.,0.,1.;"}}},
    {"skew-axes", "", {{"150,1.,1.,1.,0.,0.,0.,1.,0.,1.;"}}},
    {"angle-range", "3", {{LINE}, {"162,1,1.5;"}}},
    {"bad-tree", "3", {{"158,1.;"}, {"180,2,-1,1;"}}},
    {"bad-tree", "3", {{"158,1.;"}, {"180,2,-1,-1;"}}},
    {"no-direction", "5", {{"116,0.,0.,0.;"}, {"123,0.,0.,1.;"}, {"190,1,3,3;", 1}}},
    {"color-range", "", {{"314,255.,0.,0.;"}}},
    {"degenerate", "3", {{"308,0,1Ha,0;"}, {"408,1,0.,0.,0.,0.;"}}},
    {"array-position", "", {{LINE}, {"414,1,3,0.,0.,0.,1.,0.,1.,1,0,4;"}}},
    {"flag-value", "", {{LINE}, {"414,1,3,0.,0.,0.,1.,0.,1.,1,2,3;"}}},
    {"flag-value", "", {{LINE}, {"118,1,1,-1,0;"}}},
    {"flag-value", "", {{LINE}, {"130,1,2,0,0,0,1.,0.,2.,1.,0.,0.,1.,0.,1.;"}}},
    {"flag-value", "", {{LINE}, {"108,0.,0.,1.,0.,1;"}}},
    {"idle-matrix",
     "",
     {{"124,0.,-1.,0.,0.,1.,0.,0.,0.,0.,0.,1.,0.;"}, {"123,1.,0.,0.;", .directory.matrix = 1}}},
    {"conic-ends", "", {{"104,1.,0.,4.,0.,0.,-4.,0.,2.,0.,0.,2.;", 1}}},
    {"missing-list", "", {{"114,3,1,1,1,0.,1.,0.,1.," ZEROS "," ZEROS ",5.;"}}},
    {"bad-count", "1", {{"114,3,1,1,1,0.,1.,0.,1.," ZEROS ",5.;"}}},
    {"bad-count", "1", {{"114,3,1,2,1,0.,1.,2.,0.,1.," ZEROS "," ZEROS ",5.;"}}},
    /* What could not be built. */
    {"degenerate needs-broken",
     "1 3",
     {{"104,1.,0.,-1.,0.,0.,-1.,0.,1.,0.,-1.,0.;", 2}, {"122,1,0.,0.,1.;"}}},
    {"degenerate", "1", {{"104,1.,0.,-1.,0.,0.,-1.,0.,1.,0.,1.,0.;", 2}}},
    {"degenerate", "1", {{"104,1.,0.,0.,0.,-1.,0.,0.,2.,4.,2.,4.;", 3}}},
    {"degenerate", "1", {{"104,1.,0.,1.E-8,0.,0.,1.,0.,1.,0.,1.,0.;", 1}}},
    {"degenerate", "1", {{"106,1,2,0.,0.,0.,1.,1.;", 40}}},
    {"degenerate", "3", {{"320,0,1Ha,0;"}, {"420,1,0.,0.,0.,1.,0.;"}}},
    {"no-direction", "1", {{"150,1.,1.,1.,0.,0.,0.,1.E-7,0.,1.;"}}},
    {"bad-tree", "7", {{"158,1.;"}, {"184,1,1,0;"}, {"430,3;"}, {"180,3,-1,-5,1;"}}},
    {"offset-range", "3", {{LINE}, {OFFSET(1, "1.,1.")}}},
    {"offset-range", "3", {{BENT, 11}, {OFFSET(1, "1.,2.1")}}},
    {"offset-range", "3", {{"100,0.,0.,0.,2.,0.,2.,0.;"}, {OFFSET(1, "0.,360.")}}},
    {"offset-range", "3", {{"104,1.,0.,0.,0.,-1.,0.,0.,2.,4.,1.,1.;", 3}, {OFFSET(1, "1.,2.")}}},
    {"offset-range", "5", {{BENT, 11}, {OFFSET(1, "0.,1.")}, {OFFSET(3, "0.,2.")}}},
    {"offset-range",
     "9",
     {{LINE}, {BENT, 11}, {"102,2,1,3;"}, {OFFSET(5, "0.,3.0001")}, {OFFSET(5, "0.,3.1")}}},
    {"", "", {{LINE}, {OFFSET(1, "-5.,9.")}, {"100,0.,0.,0.,2.,0.,0.,2.;"}, {OFFSET(5, "-1.,5.")}}},
    {"unfit-curve unfit-curve unfit-curve",
     "3 5 7",
     {{LINE, 1}, {"102,1,1;"}, {"118,1,1,0,0;"}, {"122,1,0.,0.,1.;"}, {"120,1,1,0.,1.;"}}},
    {"unfit-curve unfit-curve unfit-curve",
     "3 5 7",
     {{LINE, 2}, {"108,0.,0.,1.,0.,1;", 1}, {"162,1;"}, {"164,1,1.;"}}},
    {"unfit-curve needs-broken",
     "5 7",
     {{LINE, 2}, {PLANE}, {"141,0,0,3,1,1,1,0;"}, {"142,0,3,0,1,0;"}}},
    {"unfit-curve unfit-curve",
     "",
     {{LINE, 2}, {LINE}, {PLANE}, {"141,1,0,5,1,1,1,1,3;"}, {"142,0,5,1,3,0;"}}},
    {"unfit-curve", "5", {{PLANE}, {"141,0,0,1,0;"}, {"102,1,3;"}}},
    {"unfit-curve", "5", {{LINE}, {"106,2,1,0.,0.,0.;", 2}, {"120,1,3,0.,1.;"}}},
    {"unfit-curve", "5", {{"132,0.,0.,0.;"}, {"102,2,1,1;"}, {"122,3,0.,0.,1.;"}}},
    {"no-boundary no-boundary no-boundary",
     "3 7 9",
     {{PLANE}, {"144,1,0,0,0;"}, {"141,0,0,1,0;"}, {"143,0,1,1,5;"}, {"510,1,0,0;", 1}}},
};

/* Harmless, and so reported only by strict reading. */
static const damage departures[] = {
    {"number-spelling", "", {{"110,0,0,0,1,0,0;"}}},
    {"number-spelling", "", {{"110,0.,0.,0.,1.e0,0.,0.;"}}},
    {"string-text", "", {{"406,1,0H;", 15}}},
    {"bad-string", "", {{"314,0.,0.,0.,0;", .directory.color = 1}}},
    {"directory-field", "", {{"314,90.,10.,80.;", .directory.color = 2}}},
    {"status-flag", "", {{LINE, 2}}},
    {"status-flag", "", {{"132,0.,0.,0.;"}}},
    {"flag-value", "", {{"126,1,1,0,1,1,0,0.,0.,1.,1.,1.,1.,0.,0.,0.,1.,0.,0.,0.,1.;"}}},
    {"surplus-parameters", "", {{"110,0.,0.,0.,1.,0.,0.,0,0,0;"}}},
    {"directory-field", "", {{LINE, .directory.use = 7}}},
    {"unknown-form", "", {{MATRIX, 7}}},
    {"property-layout", "", {{"406,2,1Ha,1Hb;", 15}}},
    {"flag-value", "", {{LINE, 0, PART}, {"118,1,1,0,5;"}}},
    {"flag-value", "", {{MATRIX, 1}}},
    {"flag-value", "", {{"308,0,1Ha,0;"}, {"408,1;", 0, PART}, {"308,0,1Hb,1,3;"}}},
    {"skew-matrix", "", {{"124,2.,0.,0.,0.,0.,1.,0.,0.,0.,0.,1.,0.;"}}},
    {"nonstandard-use", "", {{LINE, 0, PART}, {"102,1,1;", 0, PART}, {"102,1,3;"}}},
    {"nonstandard-use", "", {{"106,1,2,0.,0.,0.,1.,1.;", 63}}},
    {"nonstandard-use", "", {{"154,1.,1.,0.,0.,0.,0.,0.,2.;"}}},
    {"nonstandard-use", "", {{MATRIX}, {"502,1,0.,0.,0.;", 1, {.matrix = 1}}}},
    {"nonstandard-use", "", {{"104,1.,0.,0.,0.,-1.,1.,0.,0.,1.,1.,2.;", 3}}},
    {"nonstandard-use", "", {{"514,0;", 2, PART}, {"186,1,1,0;"}}},
    {"nonstandard-use",
     "",
     {{LINE, 0, PART},
      {PLANE, 0, PART},
      {PLANE, 0, PART},
      {"142,0,3,0,1,0;", 0, PART},
      {"144,5,1,0,7;"}}},
    {"flag-value", "", {{"402,2,0,0;", 16}}},
    {"status-flag", "", {{LINE}, {"118,1,1,0,0;"}}},
    {"status-flag", "", {{LINE, 0, PART}}},
    {"status-flag", "", {{LINE, 0, PART}, {PLANE, 0, PART}, {"142,0,3,1,0,0;"}}},
    {"group-pointer", "", {{LINE, .directory.subordinate = 2}, {"402,1,1;", 14}}},
    {"composite-gap", "", {{LINE, 0, PART}, {BENT, 11, PART}, {"102,2,1,3;"}}},
    /* These conform. */
    {"", "", {{"110,0.,0.,0.,1.,0.,0.,1,3;", .directory.subordinate = 2}, {"402,1,1;", 1}}},
    {"",
     "",
     {{"132,0.,0.,0.;", 0, {.subordinate = 1, .use = 4}}, {"102,2,1,1;", .directory.use = 4}}},
    {"", "", {{"406,2,1.,3HAWG;", 13}, {"406,14,0,0,1,,0,,0,0,0,0,1.,0;", 30}}},
    {"",
     "",
     {{"112,3,1,3,1,1.,3.,0.,0.,0.,1.,0.,1.,0.,0.,0.,0.,1.,0.;", 0, PART},
      {"124,1.,0.,0.,8.,0.,1.,0.,2.,0.,0.,1.,4.;"},
      {SEGMENT("1,0,0.,0.,1.,1.", "1.,1.", ",0.,1.;"), 0, {.subordinate = 1, .matrix = 3}},
      {"100,4.,9.,0.,9.,2.,7.,0.;", 0, PART},
      {"102,3,1,5,7;"}}},
};

static void expect_findings(const damage *tried, bool strict, const char *codes)
{
    size_t count = 0;
    while (count < IGES_COUNT(tried->entities) && tried->entities[count].record)
        count++;
    deck file = deck_write(NULL, tried->entities, count);
    iges_model *model = deck_read(&file, strict);
    if (strcmp(list_codes(model).text, codes) != 0 ||
        strcmp(list_broken(model).text, tried->broken) != 0)
        fail_msg("%s gives \"%s\" and breaks \"%s\"", tried->entities[count - 1].record,
                 list_codes(model).text, list_broken(model).text);
    iges_model_free(model);
}

static void each_fault_has_its_code_and_its_reach(void **state)
{
    (void)state;
    for (size_t i = 0; i < IGES_COUNT(damages); i++)
        expect_findings(&damages[i], false, damages[i].codes);
}

static void harmless_departures_are_for_strict_reading(void **state)
{
    (void)state;
    for (size_t i = 0; i < IGES_COUNT(departures); i++) {
        expect_findings(&departures[i], false, "");
        expect_findings(&departures[i], true, departures[i].codes);
    }
}

static void errors_say_where_and_what(void **state)
{
    (void)state;
    deck file = deck_sample();
    deck_replace(&file, "1.957", "1.9O7");
    int64_t line = (strstr(file.text, "1.9O7") - file.text) / DECK_LINE + 1;
    iges_model *model = deck_read(&file, false);
    const iges_entity *entity;
    iges_error error;
    assert_int_equal(iges_entity_require(model, 17, &entity, &error), IGES_ERR_BROKEN);
    assert_int_equal(error.de, 17);
    assert_int_equal(error.line, line);
    assert_true(line > entity->line);
    assert_non_null(strstr(error.message, "parameter 32 is \"1.9O7\", expected a finite number"));
    assert_int_equal(iges_entity_require(model, 18, &entity, &error), IGES_ERR_NOT_FOUND);
    iges_model_free(model);
}

/* Each entity is as in the clean file, or broken. Returns how many are broken or gone. */
static size_t count_losses(const iges_model *found, const iges_model *clean)
{
    assert_null(find_broken_invariant(found));
    size_t losses = 0;
    for (iges_de de = 1; model_entity(clean, de); de += 2) {
        const iges_entity *entity = model_entity(found, de);
        if (!entity || entity->broken)
            losses++;
        else if (!same_entity(found, clean, de) && !strstr(list_codes(found).text, "stray-pointer"))
            fail_msg("D%d has changed, with the findings \"%s\"", de, list_codes(found).text);
    }
    return losses;
}

static void file_may_be_cut_at_every_byte(void **state)
{
    (void)state;
    deck file = deck_sample(), copy = deck_sample();
    iges_model *clean = deck_read(&copy, false);
    const size_t first_parameters = (size_t)(DECK_HEAD_LINES + 18) * DECK_LINE;
    size_t losses = SIZE_MAX;
    for (size_t length = 0; length < file.length; length++) {
        iges_model *model;
        iges_status status = iges_model_read_memory(file.text, length, NULL, &model, NULL);
        assert_int_equal(status, length <= first_parameters + 72 ? IGES_ERR_FORMAT : IGES_OK);
        if (!model)
            continue;
        size_t now = count_losses(model, clean);
        assert_true(now <= losses);
        losses = now;
        assert_true(list_codes(model).text[0] || length > file.length - 9);
        iges_model_free(model);
    }
    assert_int_equal(losses, 0);
    iges_model_free(clean);
    deck_free(&file);
}

/* The sample's longest chain is a matrix, a line and a surface. */
static void lost_lines_cost_only_their_entity(void **state)
{
    (void)state;
    deck whole = deck_sample();
    size_t lines = whole.length / DECK_LINE;
    iges_model *clean = deck_read(&whole, false);
    for (size_t line = DECK_HEAD_LINES; line + 1 < lines; line++) {
        bool entry = line < DECK_HEAD_LINES + 16 && (line - DECK_HEAD_LINES) % 2 == 0;
        for (size_t count = 1; count <= (entry ? 2u : 1u); count++) {
            deck file = deck_sample();
            deck_splice(&file, line * DECK_LINE, count * DECK_LINE, "");
            iges_model *model = deck_read(&file, false);
            size_t losses = count_losses(model, clean);
            if (losses < 1 || losses > 3)
                fail_msg("without line %zu, %zu entities are lost", line + 1, losses);
            iges_model_free(model);
        }
    }
    iges_model_free(clean);
}

static void repeated_and_swapped_lines_change_nothing_in_silence(void **state)
{
    (void)state;
    deck whole = deck_sample(), copy = deck_sample();
    iges_model *clean = deck_read(&copy, false);
    for (size_t at = (size_t)DECK_HEAD_LINES * DECK_LINE; at + 2 * (size_t)DECK_LINE < whole.length;
         at += DECK_LINE) {
        for (size_t swapped = 0; swapped < 2; swapped++) {
            deck file = deck_sample(), line = {0};
            deck_append(&line, whole.text + at, DECK_LINE);
            deck_splice(&file, at + (1 + swapped) * DECK_LINE, 0, line.text);
            deck_splice(&file, at, swapped * DECK_LINE, "");
            iges_model *model = deck_read(&file, false);
            if (!same_entities(model, clean) && !(swapped && list_broken(model).text[0]))
                fail_msg("with line %zu %s, the model has changed", at / DECK_LINE + 1,
                         swapped ? "swapped" : "repeated");
            iges_model_free(model);
            deck_free(&line);
        }
    }
    iges_model_free(clean);
    deck_free(&whole);
}

static void bare_cards_line_up_again_after_a_lost_byte(void **state)
{
    (void)state;
    deck file = deck_sample(), copy = deck_sample();
    iges_model *clean = deck_read(&copy, false);
    deck_replace(&file, "\n", "");
    deck_replace(&file, "122,9,0.25,0.,4.; ", "122,9,0.25,0.,4.;");
    iges_model *model = deck_read(&file, false);
    assert_true(same_entities(model, clean));
    iges_model_free(model);
    iges_model_free(clean);
}

static void stray_text_and_second_models_are_reported(void **state)
{
    (void)state;
    deck file = deck_sample(), second = deck_sample();
    deck_replace(&file, "122,9,", "PRINTOUT      2\n122,9,");
    deck_append(&file, second.text, second.length);
    deck_free(&second);
    iges_model *model = deck_read(&file, false);
    assert_string_equal(list_codes(model).text, "stray-line after-terminate");
    assert_string_equal(list_broken(model).text, "");
    iges_model_free(model);
}

static void altered_bytes_keep_the_invariants(void **state)
{
    (void)state;
    static const char bytes[] = "0123456789,;-.EHDP \n\r\t\xc3\xff";
    uint64_t seed = 3;
    size_t opened = 0;
    for (int round = 0; round < 4000; round++) {
        deck file = deck_sample();
        for (int i = 0; i <= round % 6; i++)
            file.text[iges_random_next(&seed) % file.length] =
                bytes[iges_random_next(&seed) % sizeof bytes];
        iges_options options = {sizeof options, .threads = 1, .strict = round % 2};
        iges_model *model;
        if (iges_model_read_memory(file.text, file.length, &options, &model, NULL) == IGES_OK) {
            const char *fault = find_broken_invariant(model);
            if (fault)
                fail_msg("%s in\n%s", fault, file.text);
            opened++;
        }
        iges_model_free(model);
        deck_free(&file);
    }
    assert_true(opened > 3900);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_has_its_code_and_its_reach),
        cmocka_unit_test(harmless_departures_are_for_strict_reading),
        cmocka_unit_test(errors_say_where_and_what),
        cmocka_unit_test(file_may_be_cut_at_every_byte),
        cmocka_unit_test(lost_lines_cost_only_their_entity),
        cmocka_unit_test(repeated_and_swapped_lines_change_nothing_in_silence),
        cmocka_unit_test(bare_cards_line_up_again_after_a_lost_byte),
        cmocka_unit_test(stray_text_and_second_models_are_reported),
        cmocka_unit_test(altered_bytes_keep_the_invariants),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
