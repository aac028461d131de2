/* Checking an entity's parameters against its layout. */
#include "base/inline.h"
#include "base/parallel.h"
#include "entity/checks.h"
#include "format/bytes.h"
#include "format/text.h"

#include <math.h>
#include <stdio.h>

enum { ATTRIBUTE_TABLE_TYPE = 422, FIRST_MACRO_TYPE = 600, ENTITIES_A_TASK = 2048 };

/* What an early end may leave out: a 114's dummy patches at most treble its parameters. */
enum { MOST_GROWTH = 4, MOST_DEFAULTS = 64 };

typedef struct decoder {
    iges_checker checker;
    unsigned in_reals, in_integers; /* The spellings that were seen in each. */
    bool lacks_defaults;
} decoder;

iges_param_label iges_label_param(const iges_field *field, size_t index)
{
    iges_param_label label;
    if (field->name)
        snprintf(label.text, sizeof label.text, "parameter %zu (%s)", index + 1, field->name);
    else
        snprintf(label.text, sizeof label.text, "parameter %zu", index + 1);
    return label;
}

static void report_text(iges_checker *checker, const iges_field *field, size_t index)
{
    double box = checker->entity->params[index];
    const char *text = text_unbox(box);
    bool word = entity_spellings(checker->entity)[index] == IGES_SPELT_WORD;
    iges_place place = checker->place;
    if (word)
        place.line = word_line(box);
    if (field->unused) {
        iges_warn(checker->reporter, place, IGES_CODE("unused-value"),
                  "%s is \"%s\", expected a number; nothing depends on it, and 0 was taken",
                  IGES_PARAM(field, index), IGES_EXCERPT(text, strlen(text)));
        check_repair(checker, index, 0, IGES_SPELT_REAL);
        return;
    }
    checker->failed = true;
    iges_report_error(checker->reporter, place, IGES_CODE("bad-number"),
                      "%s is %s\"%s\", expected %s", IGES_PARAM(field, index),
                      word ? "" : "the string ", IGES_EXCERPT(text, strlen(text)),
                      field->kind == IGES_FIELD_REAL ? "a finite number" : "an integer");
}

static void check_integer(iges_checker *checker, const iges_field *field, size_t index)
{
    double value = checker->entity->params[index];
    if (!(fabs(value) <= INT32_MAX) || value != (int32_t)value) {
        check_fail(checker, IGES_CODE("bad-number"), "%s is %s, expected an integer of 32 bits",
                   IGES_PARAM(field, index), IGES_NUM(value));
    } else if (field->targets) {
        iges_check_pointer(checker, field, index);
    } else if (field->high != 0 && (value < field->low || value > field->high)) {
        check_note(checker, IGES_CODE("flag-value"), "%s is %s, expected %d to %d",
                   IGES_PARAM(field, index), IGES_NUM(value), field->low, field->high);
    }
}

static void check_text(iges_checker *checker, const iges_field *field, size_t index)
{
    unsigned spelling = entity_spellings(checker->entity)[index];
    double value = checker->entity->params[index];
    if (spelling == IGES_SPELT_WORD)
        check_warn(checker, IGES_CODE("bad-string"),
                   "%s is \"%s\", expected a count and an H before it; it was taken as text",
                   IGES_PARAM(field, index),
                   IGES_EXCERPT(text_unbox(value), strlen(text_unbox(value))));
    else if (field->kind == IGES_FIELD_TEXT && (spelling & IGES_SPELT_NUMBER) && value != 0)
        check_warn(checker, IGES_CODE("bad-string"),
                   "%s is the number %s, expected a string; it is not used as text",
                   IGES_PARAM(field, index), IGES_NUM(value));
    else if (field->kind == IGES_FIELD_TEXT && (spelling & IGES_SPELT_NUMBER))
        check_note(checker, IGES_CODE("bad-string"), "%s is 0, expected a string or nothing",
                   IGES_PARAM(field, index));
}

static unsigned join_spellings(const uint8_t *spellings, size_t count)
{
    uint8_t all = 0;
    for (size_t i = 0; i < count; i++)
        all |= spellings[i];
    return all;
}

IGES_APART void check_any_run(decoder *decode, const iges_field *field, size_t index, size_t count)
{
    iges_checker *checker = &decode->checker;
    const iges_entity *entity = checker->entity;
    size_t end = index + count < entity->param_count ? index + count : entity->param_count;
    if (end < index + count && field->bond == IGES_BOND_NEEDS && !checker->failed)
        check_fail(checker, IGES_CODE("bad-pointer"), "%s is missing, expected %s",
                   IGES_PARAM(field, index), field->targets->description);
    if (end <= index)
        return;

    const uint8_t *spellings = entity_spellings(entity);
    unsigned seen = join_spellings(spellings + index, end - index);
    decode->lacks_defaults |= (seen & IGES_SPELT_DEFAULT) && (field->fallback != 0 || field->like);
    bool real = field->kind == IGES_FIELD_REAL || field->kind == IGES_FIELD_PADDING;
    bool text = field->kind == IGES_FIELD_TEXT || field->kind == IGES_FIELD_ANY;
    if (!text)
        *(real ? &decode->in_reals : &decode->in_integers) |= seen;
    if (real && !(seen & IGES_SPELT_TEXT))
        return;
    for (size_t i = index; i < end && !checker->failed; i++) {
        if (text)
            check_text(checker, field, i);
        else if (spellings[i] & IGES_SPELT_TEXT)
            report_text(checker, field, i);
        else if (!real)
            check_integer(checker, field, i);
    }
}

static inline bool are_all_reals(const uint8_t *spellings, size_t count)
{
    uint64_t others = 0;
    size_t i = 0;
    for (; i + 8 <= count; i += 8)
        others |= load_word((const char *)spellings + i) ^ EACH_BYTE(IGES_SPELT_REAL);
    for (; i < count; i++)
        others |= spellings[i] ^ IGES_SPELT_REAL;
    return others == 0;
}

/* Nearly every run is of reals, or is one integer, that are all there and spelt as such. */
static void check_run(void *user, const iges_field *field, size_t index, size_t count)
{
    decoder *decode = user;
    iges_checker *checker = &decode->checker;
    const iges_entity *entity = checker->entity;
    if (index + count > entity->param_count || checker->failed) {
        check_any_run(decode, field, index, count);
        return;
    }
    const uint8_t *spellings = entity_spellings(entity) + index;
    bool is_whole = field->kind == IGES_FIELD_INTEGER || field->kind == IGES_FIELD_COUNT ||
                    field->kind == IGES_FIELD_POINTER;
    if (field->kind == IGES_FIELD_REAL && are_all_reals(spellings, count)) {
        decode->in_reals |= IGES_SPELT_REAL;
    } else if (is_whole && count == 1 && *spellings == IGES_SPELT_INTEGER &&
               fabs(entity->params[index]) <= INT32_MAX &&
               (field->targets || !checker->reporter->strict)) {
        decode->in_integers |= IGES_SPELT_INTEGER;
        if (field->targets)
            iges_check_pointer(checker, field, index);
    } else {
        check_any_run(decode, field, index, count);
    }
}

static void fill_run(void *user, const iges_field *field, size_t index, size_t count)
{
    iges_entity *entity = user;
    if (field->fallback == 0 && !field->like)
        return;
    for (size_t i = index + field->axis; i < index + count; i += field_width(field))
        if (entity_spellings(entity)[i] & IGES_SPELT_DEFAULT)
            entity->params[i] = field->like ? entity->params[i - field->like] : field->fallback;
}

/* Makes room for the parameters that an early record delimiter left out. */
static bool extend(iges_entity *entity, size_t count, iges_arena *arena)
{
    iges_entity old = *entity;
    double *params = params_alloc(arena, count);
    if (!params)
        return false;
    entity->params = params;
    entity->param_count = (uint32_t)count;
    memset(params + old.param_count, 0, (count - old.param_count) * sizeof *params);
    memset(entity_spellings(entity), IGES_SPELT_OMITTED, count);
    if (old.param_count > 0) {
        memcpy(params, old.params, old.param_count * sizeof *params);
        memcpy(entity_spellings(entity), entity_spellings(&old), old.param_count);
    }
    return true;
}

static void report_misfit(iges_checker *checker, iges_walk walk)
{
    const iges_entity *entity = checker->entity;
    const iges_field *field = walk.stuck;
    size_t left = walk.end < entity->param_count ? entity->param_count - walk.end : 0;
    if (field->kind >= IGES_FIELD_LIST)
        check_fail(checker, IGES_CODE("bad-count"),
                   "its counts call for %s or more values of %s from parameter %zu on, but only "
                   "%zu are left",
                   IGES_NUM(walk.wanted), field->name ? field->name : "a list", walk.end + 1, left);
    else if (entity_spellings(entity)[walk.end] & IGES_SPELT_TEXT)
        report_text(checker, field, walk.end);
    else
        check_fail(checker, IGES_CODE("bad-count"), "%s is %s, expected an integer from 0 to %d",
                   IGES_PARAM(field, walk.end), IGES_NUM(entity->params[walk.end]), INT32_MAX);
}

/*
 * A decimal comma makes two integers of one real, and so pushes a real into a later field that is
 * for an integer. Either alone is only a habit of some exporters.
 */
static void report_spellings(decoder *decode)
{
    iges_checker *checker = &decode->checker;
    bool bare_reals = decode->in_reals & IGES_SPELT_INTEGER;
    bool pointed_integers = decode->in_integers & IGES_SPELT_REAL;
    if (bare_reals && pointed_integers)
        check_warn(checker, IGES_CODE("shifted-parameters"),
                   "it has integers where reals belong and reals where integers belong, as after "
                   "a decimal comma; they were taken as they stand");
    else if (bare_reals)
        check_note(checker, IGES_CODE("number-spelling"),
                   "a real number has neither a point nor an exponent");
    else if (pointed_integers)
        check_note(checker, IGES_CODE("number-spelling"), "an integer has a point or an exponent");
}

/* A property whose values are not as its form says is still a list of values. */
static const iges_field *choose_fields(const iges_checker *checker, const iges_schema *schema)
{
    iges_entity *entity = checker->entity;
    const iges_field *fields = iges_schema_fields(entity->type, entity->form);
    entity->layout = fields ? IGES_LAYOUT_FITS : IGES_LAYOUT_RAW;
    if (fields == schema->fields || !schema->fields || !schema->any_form)
        return fields;

    iges_reporter trial = {NULL};
    decoder decode = {{checker->model, entity, &trial}};
    iges_walk walk = iges_walk_fields(checker->model, entity, fields, 0,
                                      &(iges_visitor){check_run, .user = &decode});
    if (!walk.stuck && !decode.checker.failed)
        return fields;
    check_note(checker, IGES_CODE("property-layout"),
               "its values do not have the layout of form %d", entity->form);
    entity->layout = IGES_LAYOUT_GENERIC;
    return schema->fields;
}

static bool decode_fields(decoder *decode, const iges_field *fields, iges_arena *arena)
{
    iges_checker *checker = &decode->checker;
    iges_entity *entity = checker->entity;
    iges_walk walk = iges_walk_fields(checker->model, entity, fields, 0,
                                      &(iges_visitor){check_run, .user = decode});
    if (walk.stuck) {
        if (!checker->failed)
            report_misfit(checker, walk);
        entity->layout = IGES_LAYOUT_MISFIT;
        return true;
    }
    if (walk.end > MOST_GROWTH * (size_t)entity->param_count + MOST_DEFAULTS) {
        check_fail(checker, IGES_CODE("bad-count"),
                   "its counts call for %zu parameters, but it has %u", walk.end,
                   entity->param_count);
        entity->layout = IGES_LAYOUT_MISFIT;
        return true;
    }
    if (walk.left_out)
        check_warn(checker, IGES_CODE("missing-list"),
                   "its parameters end before its list of %s; each was taken as 0, for none",
                   walk.left_out->name);
    entity->own_count = (uint32_t)walk.end;
    bool ends_early = walk.end > entity->param_count;
    if (ends_early && !extend(entity, walk.end, arena))
        return false;
    if (ends_early || decode->lacks_defaults)
        iges_walk_fields(checker->model, entity, fields, 0,
                         &(iges_visitor){fill_run, .user = entity});
    if (!checker->failed) {
        report_spellings(decode);
        iges_check_extras(checker);
    }
    return true;
}

/* False if a trial must stop, since what follows depends on a form that it may not change. */
static bool check_form(iges_checker *checker, const iges_schema *schema)
{
    iges_entity *entity = checker->entity;
    if (iges_schema_find_form(schema, entity->form))
        return true;
    if (schema->any_form && schema->fields) {
        check_note(checker, IGES_CODE("unknown-form"), "the standard gives this type no form %d",
                   entity->form);
    } else if (schema->any_form) {
        check_warn(checker, IGES_CODE("unknown-form"),
                   "the standard gives this type no form %d; its parameters are kept raw",
                   entity->form);
    } else {
        check_warn(checker, IGES_CODE("unknown-form"),
                   "the standard gives this type no form %d; it was read as form %d", entity->form,
                   schema->forms->first);
        if (!checker_may_repair(checker))
            return false;
        entity->form = schema->forms->first;
    }
    return true;
}

static bool decode_entity(decoder *decode, iges_arena *arena)
{
    iges_checker *checker = &decode->checker;
    const iges_entity *entity = checker->entity;
    const iges_schema *schema = iges_schema_find(entity->type);
    if (!schema || entity->type >= FIRST_MACRO_TYPE) {
        check_warn(checker, IGES_CODE("unknown-type"),
                   "%s; its parameters are kept raw, and it is not shown",
                   schema ? "macros are not expanded" : "the standard has no such type");
        return true;
    }
    if (!check_form(checker, schema))
        return true;
    const iges_field *fields = choose_fields(checker, schema);
    if (!fields)
        return true;
    if (!decode_fields(decode, fields, arena))
        return false;
    if (!checker->failed && schema->check)
        schema->check(checker);
    return true;
}

bool iges_entity_decode(const iges_model *model, iges_entity *entity, iges_arena *arena,
                        iges_reporter *reporter)
{
    decoder decode = {{model, entity, reporter, entity_place(model, entity)}};
    entity->layout = IGES_LAYOUT_RAW;
    entity->own_count = entity->param_count;
    entity->linked = false;
    entity->depth = 0;
    bool enough_memory = entity->damaged || decode_entity(&decode, arena);
    iges_check_directory(&decode.checker);
    if (decode.checker.failed && checker_may_repair(&decode.checker))
        entity->damaged = true;
    entity->broken = entity->damaged;
    return enough_memory;
}

typedef struct model_decoder {
    iges_model *model;
    bool strict;
    bool *again; /* For each entity: its trial found something. */
    struct {
        iges_arena arena;
        char apart[64]; /* So that two threads do not write to one cache line. */
    } workers[IGES_MAX_WORKERS];
} model_decoder;

static iges_status try_entities(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    model_decoder *decode = user;
    iges_model *model = decode->model;
    iges_reporter trial = {NULL, decode->strict};
    for (size_t i = begin; i < end; i++) {
        iges_entity *entity = &model->entities.items[i];
        model_fetch_ahead(model, i, end);
        /* An attribute table reads its definition, which another thread may be decoding. */
        trial.found = entity->type == ATTRIBUTE_TABLE_TYPE;
        if (!trial.found &&
            !iges_entity_decode(model, entity, &decode->workers[worker].arena, &trial))
            return iges_no_memory(model->context, error);
        decode->again[i] = trial.found;
    }
    return IGES_OK;
}

/*
 * Threads try each entity without reporting or repairing. The few on which something is found are
 * then done again in order, so the findings do not depend on the number of threads.
 */
iges_status iges_model_decode(iges_model *model, iges_reporter *reporter, iges_error *error)
{
    size_t count = model->entities.count;
    model_decoder decode = {model, reporter->strict,
                            iges_alloc(model->context, count, sizeof(bool))};
    if (!decode.again)
        return iges_no_memory(model->context, error);
    for (int i = 0; i < IGES_MAX_WORKERS; i++)
        decode.workers[i].arena.context = model->context;
    iges_job job = {try_entities, &decode, count, ENTITIES_A_TASK, .stage = "checking"};
    iges_status status = iges_run_job(model->context, &job, error);
    for (int i = 0; i < IGES_MAX_WORKERS; i++)
        iges_arena_adopt(&model->arena, &decode.workers[i].arena);

    for (size_t i = 0; status == IGES_OK && i < count; i++)
        if (decode.again[i] &&
            !iges_entity_decode(model, &model->entities.items[i], &model->arena, reporter))
            status = iges_no_memory(model->context, error);
    iges_free(decode.again);
    return status;
}
