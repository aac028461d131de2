/*
 * Giving each entity its record. Three things tie them together: the entry's pointer, the
 * record's back-pointer, and their order. Exporters get each of them wrong.
 */
#include "format/global.h"
#include "format/reader.h"

#define NONE UINT32_MAX

enum { MOST_LOST_ENTRIES = 1000 };

typedef enum evidence { BY_BOTH, BY_POINTER, BY_BACK_POINTER, BY_ORDER } evidence;

typedef struct matcher {
    iges_reader *reader;
    uint32_t *record_of; /* For each entity. */
    bool *taken;         /* For each record. */
} matcher;

static bool is_pointed_at(const iges_claim *claim, const iges_record *record)
{
    return claim->first_line == record->position ||
           (claim->first_line == record->sequence && record->sequence > 0);
}

/* The record that starts on this line of the Parameter section, or NONE. */
static uint32_t record_at(const iges_reader *reader, int32_t line, bool by_sequence)
{
    const iges_record *records = reader->records.items;
    size_t low = 0, high = reader->records.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        int32_t start = by_sequence ? records[middle].sequence : records[middle].position;
        if (start == line)
            return (uint32_t)middle;
        if (start < line)
            low = middle + 1;
        else
            high = middle;
    }
    return NONE;
}

static bool may_pair(const matcher *match, size_t entity, size_t record)
{
    const iges_reader *reader = match->reader;
    return entity < reader->claims.count && record < reader->records.count &&
           match->record_of[entity] == NONE && !match->taken[record];
}

static bool agree(const matcher *match, size_t entity, size_t record)
{
    return may_pair(match, entity, record) && match->reader->out.entities->items[entity].type ==
                                                  match->reader->records.items[record].type;
}

/* The pair that this evidence suggests for entity or record `index`, if both are still free. */
static bool suggest(const matcher *match, evidence kind, size_t index, size_t *entity,
                    size_t *record)
{
    const iges_reader *reader = match->reader;
    *entity = *record = index;
    if (kind == BY_POINTER) {
        int32_t line = reader->claims.items[index].first_line;
        if (match->record_of[index] != NONE || line <= 0)
            return false;
        *record = record_at(reader, line, true);
        if (!agree(match, *entity, *record))
            *record = record_at(reader, line, false);
    } else if (kind != BY_ORDER) {
        const iges_record *found = &reader->records.items[index];
        *entity = found->owner % 2 == 1 ? (size_t)found->owner / 2 : NONE;
        if (kind == BY_BOTH)
            return may_pair(match, *entity, index) &&
                   is_pointed_at(&reader->claims.items[*entity], found);
    }
    return agree(match, *entity, *record);
}

/* Returns how many pairs it made. */
static size_t pair_up(matcher *match, evidence kind)
{
    const iges_reader *reader = match->reader;
    size_t count = kind == BY_POINTER ? reader->claims.count : reader->records.count, pairs = 0;
    for (size_t i = 0, entity, record; i < count; i++) {
        if (suggest(match, kind, i, &entity, &record)) {
            match->record_of[entity] = (uint32_t)record;
            match->taken[record] = true;
            pairs++;
        }
    }
    return pairs;
}

/* Starts afresh from the pairs that both pointers confirm, and returns how many there are then. */
static size_t pair_up_afresh(matcher *match, evidence kind)
{
    memset(match->record_of, 0xff, match->reader->claims.count * sizeof *match->record_of);
    memset(match->taken, 0, match->reader->records.count * sizeof *match->taken);
    size_t pairs = pair_up(match, BY_BOTH);
    return kind == BY_BOTH ? pairs : pairs + pair_up(match, kind);
}

/* Where the two pointers disagree, the kind that explains more of the file goes first. */
static void pair_all(matcher *match)
{
    size_t confirmed = pair_up_afresh(match, BY_BOTH);
    if (confirmed == match->reader->claims.count)
        return;
    size_t forwards = pair_up_afresh(match, BY_POINTER);
    size_t backwards = pair_up_afresh(match, BY_BACK_POINTER);
    if (forwards >= backwards)
        pair_up_afresh(match, BY_POINTER);
    pair_up(match, forwards >= backwards ? BY_BACK_POINTER : BY_POINTER);
    pair_up(match, BY_ORDER);
    if (forwards == backwards && forwards > confirmed)
        iges_warn(match->reader->out.reporter, IGES_NOWHERE, IGES_CODE("pointer-conflict"),
                  "the directory and the back-pointers disagree on the parameters of %zu "
                  "entities; the directory was followed",
                  forwards - confirmed);
}

/* Reports what makes a record unfit for use. */
static bool is_whole(const iges_reader *reader, iges_place place, const iges_claim *claim,
                     const iges_record *record)
{
    iges_reporter *reporter = reader->out.reporter;
    unsigned oddities = record->fields.oddities;
    bool last = record == &reader->records.items[reader->records.count - 1];
    if (record->type != place.type && record->type < 0)
        iges_report_error(reporter, place, IGES_CODE("wrong-record"),
                          "its parameters do not start with a type number, expected %d",
                          place.type);
    else if (record->type != place.type)
        iges_report_error(reporter, place, IGES_CODE("wrong-record"),
                          "its parameters start with type %d, expected %d", record->type,
                          place.type);
    else if ((oddities & IGES_ODD_UNENDED) && last && !reader->terminated)
        iges_report_error(reporter, place, IGES_CODE("cut-off"),
                          "the file ends within its parameters");
    else if ((oddities & (IGES_ODD_UNENDED | IGES_ODD_GAP | IGES_ODD_STRING_COUNT)) &&
             record->line_count < claim->line_count)
        iges_report_error(reporter, place, IGES_CODE("cut-off"),
                          "it has %d parameter lines, expected %d", record->line_count,
                          claim->line_count);
    else if (oddities & IGES_ODD_ORDER)
        iges_report_error(reporter, place, IGES_CODE("line-order"),
                          "the sequence numbers of its parameter lines are out of order");
    else
        return true;
    return false;
}

static void report_oddities(const iges_reader *reader, iges_place place, const iges_claim *claim,
                            const iges_record *record)
{
    iges_reporter *reporter = reader->out.reporter;
    if (record->fields.oddities & IGES_ODD_UNENDED)
        iges_warn(reporter, place, IGES_CODE("no-record-delimiter"),
                  "its parameters have no record delimiter; they were ended with their last line");
    if ((record->fields.oddities & IGES_ODD_CODE_PAGE) && !reader->context->options.decode)
        iges_warn(reporter, place, IGES_CODE("code-page"),
                  "its text is not UTF-8 and does not look Western; it was read as Windows-1252, "
                  "so name its encoding to see it rightly, as in --encoding shift_jis, gbk or "
                  "windows-1251");
    iges_report_spelling(reporter, place, record->fields.oddities);
    if (record->owner != place.de)
        iges_note(reporter, place, IGES_CODE("back-pointer"),
                  "its parameters point back to %d, expected %d", record->owner, place.de);
    if (claim->first_line != record->position)
        iges_note(reporter, place, IGES_CODE("directory-field"),
                  "directory field 2 is %d, but its parameters start on P line %d",
                  claim->first_line, record->position);
    if (claim->line_count != record->line_count)
        iges_note(reporter, place, IGES_CODE("directory-field"),
                  "directory field 14 is %d, but it has %d parameter lines", claim->line_count,
                  record->line_count);
}

static void assign_record(const matcher *match, size_t index)
{
    const iges_reader *reader = match->reader;
    iges_entity *entity = &reader->out.entities->items[index];
    iges_place place = {(iges_de)(2 * index + 1), entity->type, entity->directory_line};
    bool excused = entity->damaged || entity->type == IGES_NULL_TYPE;
    if (match->record_of[index] == NONE) {
        if (!excused)
            iges_report_error(reader->out.reporter, place, IGES_CODE("no-parameters"),
                              "its parameters, expected on P line %d, are not in the file",
                              reader->claims.items[index].first_line);
        entity->damaged |= !excused;
        return;
    }

    const iges_claim *claim = &reader->claims.items[index];
    const iges_record *record = &reader->records.items[match->record_of[index]];
    entity->params = record->fields.values;
    entity->param_count = record->fields.count;
    place.line = entity->line = record->line;
    if (excused)
        return;
    if (!is_whole(reader, place, claim, record))
        entity->damaged = true;
    else if (record->fields.oddities || reader->out.reporter->strict)
        report_oddities(reader, place, claim, record);
}

/*
 * How many entries there would be if each stood where its sequence number says, when the
 * back-pointers bear those numbers out better than the places; else 0.
 */
static size_t count_by_number(const iges_reader *reader)
{
    const iges_claim *claims = reader->claims.items;
    size_t count = reader->claims.count, needed = count, moved = 0;
    for (size_t i = 0; i < count; i++) {
        size_t index = (size_t)claims[i].de / 2;
        if (claims[i].de % 2 != 1 || index >= 2 * count + MOST_LOST_ENTRIES)
            return 0;
        moved += index != i;
        needed = index < needed ? needed : index + 1;
    }
    ptrdiff_t votes = 0;
    for (size_t i = 0; moved > 0 && i < count; i++) {
        uint32_t found = record_at(reader, claims[i].first_line, false);
        int32_t owner = found == NONE ? 0 : reader->records.items[found].owner;
        votes += (owner == claims[i].de) - ((size_t)owner == 2 * i + 1);
    }
    return votes > 0 ? needed : 0;
}

static void report_lost_entries(iges_reader *reader)
{
    for (size_t i = 0; i < reader->claims.count; i++) {
        iges_entity *entity = &reader->out.entities->items[i];
        if (entity->directory_line != 0)
            continue;
        entity->damaged = true;
        iges_report_error(reader->out.reporter, ((iges_place){(iges_de)(2 * i + 1), 0, 0}),
                          IGES_CODE("directory-damaged"), "its Directory Entry is missing");
    }
}

/* What has been reported so far names entries by their places. */
static void renumber_findings(const iges_reader *reader)
{
    iges_diagnostics *findings = reader->out.reporter->diagnostics;
    for (size_t i = 0; i < findings->list.count; i++) {
        iges_de *de = &findings->list.items[i].de;
        *de = *de > 0 ? reader->claims.items[*de / 2].de : 0;
    }
}

/* Moves entries that are out of order, or that follow lost ones, to where pointers expect them. */
static iges_status place_by_number(iges_reader *reader, size_t count, iges_error *error)
{
    iges_entity_list *entities = reader->out.entities;
    iges_entity *placed = iges_alloc_zeroed(reader->context, count, sizeof *placed);
    iges_claim *claims = iges_alloc_zeroed(reader->context, count, sizeof *claims);
    bool allocated = placed && claims, distinct = allocated;
    for (size_t i = 0; distinct && i < entities->count; i++) {
        size_t index = (size_t)reader->claims.items[i].de / 2;
        distinct = claims[index].de == 0;
        placed[index] = entities->items[i];
        claims[index] = reader->claims.items[i];
    }
    if (!distinct) {
        iges_free(placed);
        iges_free(claims);
        return allocated ? IGES_OK : iges_no_memory(reader->context, error);
    }
    renumber_findings(reader);
    iges_free(entities->items);
    iges_free(reader->claims.items);
    *entities = (iges_entity_list){placed, count, count};
    reader->claims.items = claims;
    reader->claims.count = reader->claims.capacity = count;
    report_lost_entries(reader);
    return IGES_OK;
}

static void report_strays(const matcher *match)
{
    const iges_reader *reader = match->reader;
    for (size_t i = 0; i < reader->records.count; i++)
        if (!match->taken[i])
            iges_warn(reader->out.reporter, line_place(reader->records.items[i].line),
                      IGES_CODE("stray-record"),
                      "no Directory Entry owns these parameters; they were left out");
}

/* Which texts were kept depends on when a point was first seen, and that must not show. */
static bool assign_texts(const matcher *match)
{
    const iges_reader *reader = match->reader;
    iges_comma_evidence *commas = reader->out.commas;
    for (size_t i = 0; i < reader->claims.count; i++) {
        const iges_record *record =
            match->record_of[i] == NONE ? NULL : &reader->records.items[match->record_of[i]];
        if (!record || !record->text || (commas->has_points && !record->has_inner_integer))
            continue;
        if (!commas->texts)
            commas->texts = iges_arena_zeroed(&commas->arena, reader->claims.count, sizeof(char *));
        if (!commas->texts)
            return false;
        commas->texts[i] = record->text;
    }
    return true;
}

iges_status iges_match_records(iges_reader *reader, iges_error *error)
{
    size_t numbered = count_by_number(reader);
    if (numbered > 0)
        IGES_TRY(place_by_number(reader, numbered, error));

    matcher match = {reader, iges_alloc(reader->context, reader->claims.count, sizeof(uint32_t)),
                     iges_alloc(reader->context, reader->records.count, sizeof(bool))};
    bool allocated = match.record_of && match.taken;
    if (allocated) {
        pair_all(&match);
        for (size_t i = 0; i < reader->claims.count; i++)
            assign_record(&match, i);
        report_strays(&match);
        allocated = assign_texts(&match);
    }
    iges_free(match.record_of);
    iges_free(match.taken);
    return allocated ? IGES_OK : iges_no_memory(reader->context, error);
}
