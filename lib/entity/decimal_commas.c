/*
 * Reals that were printed under a locale with a decimal comma. Each reads as two fields, as in
 * 6,28318530717959. The schema says where reals belong, so there an integer can be joined to the
 * field after it, provided that the record then has just the fields of its type.
 */
#include "entity/checks.h"
#include "format/read.h"

#include <math.h>

/* One way of taking a record's fields. */
typedef struct reading {
    iges_entity entity;
    bool fits;       /* Integers are where integers belong, and only pointers are left over. */
    bool overruns;   /* More is left over. */
    bool ends_early; /* Defaults must fill it up. */
    size_t pairs;    /* Reals that are, or could be, two fields. */
    size_t bare; /* Those whose second field is a mere integer, and so could be a real itself. */
} reading;

typedef struct joiner {
    const iges_entity *given;
    const double *joined; /* As from iges_fields_join(); NULL for a first look. */
    size_t next;          /* The first of the given fields that has not been taken. */
    reading *result;
} joiner;

static unsigned given_spelling(const joiner *join, size_t index)
{
    return index < join->given->param_count ? entity_spellings(join->given)[index]
                                            : IGES_SPELT_OMITTED;
}

static bool is_real(const iges_field *field)
{
    return field->kind == IGES_FIELD_REAL || field->kind == IGES_FIELD_PADDING;
}

static void note_spelling(joiner *join, const iges_field *field, size_t index)
{
    unsigned spelling = given_spelling(join, index);
    bool whole = !is_real(field) && field->kind != IGES_FIELD_ANY;
    join->result->ends_early |= spelling == IGES_SPELT_OMITTED;
    join->result->fits &= !(whole && spelling == IGES_SPELT_REAL);
}

static void take_as_it_stands(void *user, const iges_field *field, size_t index, size_t count)
{
    joiner *join = user;
    if (!join->joined && is_real(field) && index + count <= join->given->param_count) {
        join->result->pairs +=
            memchr(entity_spellings(join->given) + index, IGES_SPELT_INTEGER, count) != NULL;
        return;
    }
    for (size_t i = index; i < index + count && i <= join->given->param_count; i++) {
        note_spelling(join, field, i);
        join->result->pairs += is_real(field) && given_spelling(join, i) == IGES_SPELT_INTEGER &&
                               !(join->joined && isnan(join->joined[i]));
    }
}

/* The walk looks at a count before it hands it over, so the next field is always put in place. */
static void show_next(const joiner *join, size_t index)
{
    const iges_entity *entity = &join->result->entity;
    if (index >= entity->param_count)
        return;
    bool left = join->next < join->given->param_count;
    entity->params[index] = left ? join->given->params[join->next] : 0;
    entity_spellings(entity)[index] = (uint8_t)given_spelling(join, join->next);
}

static void take_joined(void *user, const iges_field *field, size_t index, size_t count)
{
    joiner *join = user;
    reading *result = join->result;
    result->ends_early |= index + count > result->entity.param_count;
    for (size_t i = index; i < index + count && i < result->entity.param_count;
         show_next(join, ++i)) {
        note_spelling(join, field, join->next);
        if (join->next == join->given->param_count)
            continue;
        size_t first = join->next++;
        if (!is_real(field) || given_spelling(join, first) != IGES_SPELT_INTEGER)
            continue;
        result->fits &= !isnan(join->joined[first]);
        if (!result->fits)
            continue;
        result->entity.params[i] = join->joined[first];
        entity_spellings(&result->entity)[i] = IGES_SPELT_REAL;
        result->pairs++;
        result->bare += !(given_spelling(join, join->next++) & (IGES_SPELT_REAL | IGES_SPELT_WORD));
    }
}

static void judge_rest(reading *result, iges_walk walk)
{
    result->entity.own_count = (uint32_t)walk.end;
    result->overruns = !walk.stuck && !result->ends_early && !iges_extras_fit(&result->entity);
    result->fits &= !walk.stuck && !result->overruns;
}

static reading read_as_it_stands(const iges_model *model, const iges_field *fields, joiner join)
{
    reading result = {*join.given, true};
    join.result = &result;
    judge_rest(&result, iges_walk_fields(model, join.given, fields, 0,
                                         &(iges_visitor){take_as_it_stands, .user = &join}));
    return result;
}

/* `room` is for as many parameters as were given. */
static reading read_joined(const iges_model *model, const iges_field *fields, joiner join,
                           double *room)
{
    reading result = {*join.given, true};
    iges_entity *entity = &result.entity;
    join.result = &result;
    entity->params = memcpy(room, entity->params, entity_params_size(entity));
    iges_walk walk =
        iges_walk_fields(model, entity, fields, 0, &(iges_visitor){take_joined, .user = &join});
    for (size_t i = join.next - result.pairs; join.next < entity->param_count; i++, join.next++)
        show_next(&join, i);
    const uint8_t *spellings = entity_spellings(entity);
    entity->param_count -= (uint32_t)result.pairs;
    memmove(entity_spellings(entity), spellings, entity->param_count);
    judge_rest(&result, walk);
    result.fits &= !(result.ends_early && result.bare > 0);
    return result;
}

/* An entity with an integer where a real belongs, and digits after it. */
typedef struct suspect {
    iges_entity *entity;
    reading plain, joined;
} suspect;

typedef struct survey {
    iges_model *model;
    iges_arena arena;
    IGES_ARRAY(suspect) suspects;
    size_t joinable; /* Suspects whose joined reading fits. */
    bool shown;      /* Some record makes sense only with decimal commas. */
} survey;

static bool shows_commas(const suspect *found)
{
    return found->joined.fits ? !found->plain.fits : found->plain.overruns;
}

static bool examine(survey *file, iges_entity *entity, const char *text, bool has_points)
{
    const iges_model *model = file->model;
    const iges_field *fields = iges_schema_fields(entity->type, entity->form);
    if (!text || !fields || entity->damaged || entity->type == IGES_MACRO_TYPE)
        return true;
    reading plain = read_as_it_stands(model, fields, (joiner){entity});
    if (plain.pairs == 0 || (has_points && plain.fits))
        return true;
    double *joined = iges_arena_alloc(&file->arena, entity->param_count, sizeof *joined);
    if (!joined || !iges_fields_join(text, model->global.record_delimiter, &file->arena, joined,
                                     entity->param_count))
        return false;
    suspect found = {entity, read_as_it_stands(model, fields, (joiner){entity, joined})};
    if (found.plain.pairs == 0)
        return true;
    double *room = params_alloc(&file->arena, entity->param_count);
    if (!room)
        return false;
    found.joined = read_joined(model, fields, (joiner){entity, joined}, room);
    file->joinable += found.joined.fits;
    file->shown |= shows_commas(&found);
    return IGES_PUSH(model->context, &file->suspects, found);
}

typedef enum verdict { KEEP, JOIN, AMBIGUOUS } verdict;

static verdict decide(const survey *file, const suspect *found, bool has_points)
{
    const reading *plain = &found->plain, *joined = &found->joined;
    if (has_points)
        return joined->fits && !plain->fits ? JOIN : KEEP;
    /* 1,5,2,5 is two reals only if the exporter gives each real a fraction, whole or not. */
    bool always_pairs = 10 * (file->suspects.count - file->joinable) <= file->joinable;
    bool plain_is_whole =
        plain->fits && !plain->ends_early && plain->entity.own_count == plain->entity.param_count;
    if (joined->fits && (joined->bare == 0 || always_pairs))
        return plain_is_whole ? AMBIGUOUS : JOIN;
    return plain_is_whole ? KEEP : AMBIGUOUS;
}

static void repair(const survey *file, const iges_comma_evidence *evidence, iges_reporter *reporter)
{
    size_t reals = evidence->in_global;
    iges_place first = line_place(evidence->in_global ? evidence->global_line : 0);
    for (size_t i = 0; i < file->suspects.count; i++) {
        const suspect *found = &file->suspects.items[i];
        iges_entity *entity = found->entity;
        verdict taken = decide(file, found, evidence->has_points);
        if (taken == JOIN) {
            entity->param_count = found->joined.entity.param_count;
            memcpy(entity->params, found->joined.entity.params, entity_params_size(entity));
            first = reals == 0 ? line_place(entity->line) : first;
            reals += found->joined.pairs;
        } else if (taken == AMBIGUOUS) {
            entity->damaged = true;
            iges_report_error(reporter, entity_place(file->model, entity),
                              IGES_CODE("decimal-comma"),
                              "the file seems to have decimal commas, and these parameters do not "
                              "show which commas they are; export it again with decimal points");
        }
    }
    if (reals > 0)
        iges_warn(reporter, first, IGES_CODE("decimal-comma"),
                  "%zu number%s a decimal comma, expected a point, and %s read as if with one; "
                  "writing the file again repairs it",
                  reals, reals > 1 ? "s have" : " has", reals > 1 ? "were" : "was");
}

iges_status iges_model_join_decimals(iges_model *model, const iges_comma_evidence *evidence,
                                     iges_reporter *reporter, iges_error *error)
{
    survey file = {model, {model->context}, .shown = evidence->in_global > 0};
    bool enough_memory = true;
    for (size_t i = 0; evidence->texts && enough_memory && i < model->entities.count; i++)
        enough_memory =
            examine(&file, &model->entities.items[i], evidence->texts[i], evidence->has_points);
    if (enough_memory && file.shown)
        repair(&file, evidence, reporter);
    iges_free(file.suspects.items);
    iges_arena_release(&file.arena);
    return enough_memory ? IGES_OK : iges_no_memory(model->context, error);
}
