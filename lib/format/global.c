#include "format/global.h"

#include "format/bytes.h"
#include "format/cards.h"
#include "format/text.h"

#include <math.h>

#define FIELD(member, spelling, required)                                                          \
    {                                                                                              \
#member, offsetof(iges_global, member), IGES_SPELT_##spelling, required                    \
    }

const iges_global_field iges_global_fields[IGES_GLOBAL_FIELD_COUNT] = {
    FIELD(product, STRING, true),        FIELD(file_name, STRING, true),
    FIELD(system, STRING, true),         FIELD(exporter, STRING, true),
    FIELD(integer_bits, INTEGER, true),  FIELD(single_max_power, INTEGER, true),
    FIELD(single_digits, INTEGER, true), FIELD(double_max_power, INTEGER, true),
    FIELD(double_digits, INTEGER, true), FIELD(receiver_product, STRING, false),
    FIELD(scale, REAL, false),           FIELD(unit_flag, INTEGER, false),
    FIELD(unit_name, STRING, false),     FIELD(line_weight_steps, INTEGER, false),
    FIELD(max_line_width, REAL, true),   FIELD(written, STRING, true),
    FIELD(resolution, REAL, true),       FIELD(max_coordinate, REAL, false),
    FIELD(author, STRING, false),        FIELD(organization, STRING, false),
    FIELD(version, INTEGER, false),      FIELD(drafting_standard, INTEGER, false),
    FIELD(modified, STRING, false),      FIELD(protocol, STRING, false),
};

/* Places in that table. */
enum {
    INTEGER_BITS_AT = 4,
    RESOLUTION_AT = 16,
    RECEIVER_AT = 9,
    SCALE_AT = 10,
    UNIT_FLAG_AT = 11,
    UNIT_NAME_AT = 12
};
enum { DEFAULT_VERSION = 3 };

typedef struct global_reader {
    iges_reporter *reporter;
    iges_place place;
    iges_fields fields;
    size_t unit_name_at; /* Elsewhere than UNIT_NAME_AT if earlier fields are too few or many. */
    iges_global *global;
} global_reader;

iges_global iges_global_defaults(void)
{
    const iges_unit *inch = iges_unit_by_flag(IGES_UNIT_FLAG_INCH);
    iges_global global = {.start = "",
                          .parameter_delimiter = ',',
                          .record_delimiter = ';',
                          .scale = 1,
                          .unit_flag = inch->flag,
                          .line_weight_steps = 1,
                          .version = DEFAULT_VERSION,
                          .unit = inch->symbol,
                          .mm_per_unit = inch->mm};
    for (size_t i = 0; i < IGES_GLOBAL_FIELD_COUNT; i++)
        if (iges_global_fields[i].spelling == IGES_SPELT_STRING)
            *(const char **)((char *)&global + iges_global_fields[i].offset) = "";
    return global;
}

void iges_report_spelling(iges_reporter *reporter, iges_place place, unsigned oddities)
{
    if (oddities & IGES_ODD_STRING_COUNT)
        iges_warn(reporter, place, IGES_CODE("string-count"),
                  "a string is not as long as its count says; it was ended at the likeliest "
                  "delimiter");
    if (oddities & IGES_ODD_STRING_TEXT)
        iges_note(reporter, place, IGES_CODE("string-text"),
                  "a string has no characters, or some that are not printable ASCII");
    if (oddities & IGES_ODD_NUMBER)
        iges_note(reporter, place, IGES_CODE("number-spelling"),
                  "a number has blanks in or after it, a lower-case letter, or an exponent "
                  "without a letter");
    if (oddities & IGES_ODD_SPLIT)
        iges_note(reporter, place, IGES_CODE("number-split"),
                  "a number and its delimiter, or a count and its H, are not on one line");
}

static bool may_delimit(char c)
{
    return c > ' ' && c <= '~' && !is_digit(c) && !strchr("+-.DEH", c);
}

/* Reads a field of the form 1Hx that names a delimiter, if there is one. */
static const char *read_delimiter(const char *at, const char *end, char *delimiter)
{
    at = skip_blanks(at, end);
    if (end - at < 3 || at[0] != '1' || (at[1] != 'H' && at[1] != 'h') || !may_delimit(at[2]))
        return at;
    *delimiter = at[2];
    return skip_blanks(at + 3, end);
}

/* Returns where field 3 starts. */
static const char *read_delimiters(global_reader *reader, iges_record_text text)
{
    char delimiter = ',', terminator = ';';
    const char *at = read_delimiter(text.start, text.end, &delimiter);
    /* Some writers go on with commas until both delimiters are named. */
    bool plain = *at == delimiter;
    at = read_delimiter(at + (plain || *at == ','), text.end, &terminator);
    plain = plain && (*at == delimiter || *at == terminator);
    if (delimiter == terminator) {
        delimiter = ',';
        terminator = ';';
        plain = false;
    }
    if (!plain)
        iges_note(reader->reporter, reader->place, IGES_CODE("global-field"),
                  "the Global section does not open with its two delimiters, as in 1H,,1H;,");
    reader->global->parameter_delimiter = delimiter;
    reader->global->record_delimiter = terminator;
    return at + (*at == delimiter || *at == ',');
}

static unsigned spelling_at(const global_reader *reader, size_t index)
{
    const iges_fields *fields = &reader->fields;
    return index < fields->count ? ((const uint8_t *)(fields->values + fields->count))[index]
                                 : IGES_SPELT_OMITTED;
}

/* With decimal commas, each of the four reals may be two fields. */
enum { REAL_FIELDS = 4, MOST_SPLIT_FIELDS = IGES_GLOBAL_FIELD_COUNT + REAL_FIELDS };

/*
 * Counts the fields of the wrong kind, if the reals that have a bit in `split` are two fields each,
 * and lists where those start. SIZE_MAX if they cannot be.
 */
static size_t count_misfits(const global_reader *reader, const double *joined, unsigned split,
                            size_t starts[REAL_FIELDS])
{
    size_t misfits = 0, at = 0;
    for (size_t i = 0; i < IGES_GLOBAL_FIELD_COUNT; i++, at++) {
        unsigned wanted = iges_global_fields[i].spelling, found = spelling_at(reader, at);
        bool is_real = wanted == IGES_SPELT_REAL;
        if (is_real && (split & 1)) {
            if (at + 1 >= reader->fields.count || isnan(joined[at]))
                return SIZE_MAX;
            *starts++ = at++;
        }
        split >>= is_real;
        misfits += !(found & ((is_real ? IGES_SPELT_NUMBER : wanted) | IGES_SPELT_DEFAULT));
    }
    return misfits;
}

/* Joins fields if just that gives each its own kind, and returns how many reals it made. */
static size_t join_decimals(global_reader *reader, const double *joined)
{
    for (unsigned split = 0; split < 1u << REAL_FIELDS; split++) {
        size_t starts[REAL_FIELDS + 1] = {0}, count = 0, reals = 0;
        if (count_misfits(reader, joined, split, starts) > 0)
            continue;
        iges_fields *fields = &reader->fields;
        uint8_t *spellings = (uint8_t *)(fields->values + fields->count);
        for (size_t i = 0; i < fields->count; i++, count++) {
            bool is_pair = i > 0 && i == starts[reals];
            fields->values[count] = is_pair ? joined[i] : fields->values[i];
            spellings[count] = is_pair ? IGES_SPELT_REAL : spellings[i];
            reals += is_pair;
            i += is_pair;
        }
        memmove(fields->values + count, spellings, count);
        fields->count = (uint32_t)count;
        return reals;
    }
    return 0;
}

/* A unit's name right after its own flag shows where the fields are, whatever came before. */
static size_t find_unit_name(const global_reader *reader)
{
    const double *values = reader->fields.values;
    size_t found = UNIT_NAME_AT;
    for (size_t i = 2; i < reader->fields.count; i++) {
        if (!(spelling_at(reader, i) & IGES_SPELT_TEXT))
            continue;
        const iges_unit *unit = iges_unit_by_name(text_unbox(values[i]));
        if (unit && i == UNIT_NAME_AT)
            return i;
        if (unit && spelling_at(reader, i - 1) == IGES_SPELT_INTEGER && values[i - 1] == unit->flag)
            found = i;
    }
    return found;
}

/* Where in the record a field of the table stands; SIZE_MAX if it was left out. */
static size_t field_index(const global_reader *reader, size_t field)
{
    if (field >= SCALE_AT)
        return field + reader->unit_name_at - UNIT_NAME_AT;
    return field + (UNIT_NAME_AT - SCALE_AT) < reader->unit_name_at ? field : SIZE_MAX;
}

static bool is_given(const global_reader *reader, size_t field)
{
    return !(spelling_at(reader, field_index(reader, field)) & IGES_SPELT_DEFAULT);
}

static bool store_field(const iges_global_field *field, unsigned spelling, double value,
                        iges_global *global)
{
    void *member = (char *)global + field->offset;
    if (field->spelling == IGES_SPELT_STRING && (spelling & IGES_SPELT_TEXT))
        *(const char **)member = text_unbox(value);
    else if (field->spelling == IGES_SPELT_REAL && (spelling & IGES_SPELT_NUMBER))
        *(double *)member = value;
    else if (field->spelling == IGES_SPELT_INTEGER && (spelling & IGES_SPELT_NUMBER) &&
             fabs(value) <= INT32_MAX && value == trunc(value))
        *(int *)member = (int)value;
    else
        return false;
    return true;
}

static const char *spelling_name(unsigned spelling)
{
    switch (spelling) {
    case IGES_SPELT_INTEGER:
        return "an integer";
    case IGES_SPELT_REAL:
        return "a real number";
    case IGES_SPELT_STRING:
        return "a string";
    case IGES_SPELT_WORD:
        return "neither a number nor a string";
    default:
        return "empty";
    }
}

static void read_field(global_reader *reader, size_t at)
{
    const iges_global_field *field = &iges_global_fields[at];
    size_t index = field_index(reader, at);
    unsigned spelling = spelling_at(reader, index);
    bool given = is_given(reader, at);
    bool lost =
        given && !store_field(field, spelling, reader->fields.values[index], reader->global);
    if (lost && (at == SCALE_AT || at == UNIT_FLAG_AT))
        iges_warn(reader->reporter, reader->place, IGES_CODE("unit"),
                  "Global field %zu (%s) is %s, expected %s; 1 was taken",
                  at + IGES_FIRST_GLOBAL_FIELD, field->name, spelling_name(spelling),
                  spelling_name(field->spelling));
    else if (given ? lost || spelling != field->spelling : field->required)
        iges_note(reader->reporter, reader->place, IGES_CODE("global-field"),
                  "Global field %zu (%s) is %s, expected %s", at + IGES_FIRST_GLOBAL_FIELD,
                  field->name, spelling_name(spelling), spelling_name(field->spelling));
}

static const iges_unit *choose_unit(global_reader *reader)
{
    const iges_global *global = reader->global;
    const iges_unit *flagged = iges_unit_by_flag(global->unit_flag);
    const iges_unit *named = iges_unit_by_name(global->unit_name);
    iges_excerpt name = iges_text_excerpt(global->unit_name, strlen(global->unit_name));
    if (named && (!is_given(reader, UNIT_FLAG_AT) || global->unit_flag == IGES_UNIT_FLAG_NAMED))
        return named;
    if (flagged && named && flagged != named)
        iges_warn(reader->reporter, reader->place, IGES_CODE("unit"),
                  "the unit flag %d means %s, but the unit's name is \"%s\"; the flag was taken",
                  flagged->flag, flagged->symbol, name.text);
    else if (flagged && !named && name.text[0])
        iges_note(reader->reporter, reader->place, IGES_CODE("global-field"),
                  "the unit's name is \"%s\", expected %s", name.text, flagged->standard_name);
    else if (reader->fields.count <= UNIT_FLAG_AT && !is_given(reader, UNIT_FLAG_AT))
        iges_warn(reader->reporter, reader->place, IGES_CODE("unit"),
                  "the file does not state its unit; the standard's default, inches, was taken");
    if (flagged)
        return flagged;

    const iges_unit *unit = named ? named : iges_unit_by_flag(IGES_UNIT_FLAG_INCH);
    iges_warn(reader->reporter, reader->place, IGES_CODE("unit"),
              "the unit flag is %d and the unit's name \"%s\", expected a flag from 1 to 11 and a "
              "known name; %s was taken",
              global->unit_flag, name.text, unit->symbol);
    return unit;
}

bool iges_is_date(const char *text)
{
    const char *digits = "0123456789";
    size_t day = strspn(text, digits);
    return (day == 6 || day == 8) && text[day] == '.' && strspn(text + day + 1, digits) == 6 &&
           text[day + 7] == '\0';
}

static void note_values(const global_reader *reader)
{
    const iges_global *global = reader->global;
    const struct {
        bool holds;
        const char *expectation;
    } rules[] = {
        {global->line_weight_steps > 0, "field 16 (line_weight_steps) is not above 0"},
        {!global->written[0] || iges_is_date(global->written), "field 18 (written) is no date"},
        {global->resolution > 0 || !is_given(reader, RESOLUTION_AT),
         "field 19 (resolution) is not above 0"},
        {global->max_coordinate >= 0, "field 20 (max_coordinate) is negative"},
        {global->version >= 1 && global->version <= IGES_LAST_VERSION,
         "field 23 (version) is not from 1 to 11"},
        {global->drafting_standard >= 0 && global->drafting_standard <= IGES_LAST_DRAFTING_STANDARD,
         "field 24 (drafting_standard) is not from 0 to 7"},
        {!global->modified[0] || iges_is_date(global->modified), "field 25 (modified) is no date"},
        {reader->fields.count <= IGES_GLOBAL_FIELD_COUNT, "fields go on after the 26th"},
        {!(reader->fields.oddities & IGES_ODD_UNENDED), "fields have no record delimiter"},
    };
    for (size_t i = 0; i < IGES_COUNT(rules); i++)
        if (!rules[i].holds)
            iges_note(reader->reporter, reader->place, IGES_CODE("global-field"), "Global %s",
                      rules[i].expectation);
    for (size_t at = INTEGER_BITS_AT; at < RECEIVER_AT; at++)
        if (is_given(reader, at) &&
            *(const int *)((const char *)global + iges_global_fields[at].offset) <= 0)
            iges_note(reader->reporter, reader->place, IGES_CODE("global-field"),
                      "Global field %zu (%s) is not above 0", at + IGES_FIRST_GLOBAL_FIELD,
                      iges_global_fields[at].name);
}

static void settle(global_reader *reader)
{
    iges_global *global = reader->global;
    note_values(reader);
    if (!is_given(reader, RECEIVER_AT))
        global->receiver_product = global->product;
    if (!isnormal(global->scale) || global->scale < 0) {
        iges_warn(reader->reporter, reader->place, IGES_CODE("unit"),
                  "the model scale is %s, expected more than 0; 1 was taken",
                  IGES_NUM(global->scale));
        global->scale = 1;
    }
    const iges_unit *unit = choose_unit(reader);
    global->unit = unit->symbol;
    global->mm_per_unit = unit->mm;
    if (!is_given(reader, UNIT_FLAG_AT))
        global->unit_flag = unit->flag;
}

bool iges_global_read(iges_record_text text, unsigned oddities, const iges_contents *out)
{
    iges_reporter *reporter = out->reporter;
    iges_global *global = out->global;
    global_reader reader = {reporter, line_place(text.line), {.oddities = oddities}, 0, global};
    const char *from = read_delimiters(&reader, text);
    iges_syntax syntax = {global->parameter_delimiter, global->record_delimiter, IGES_DATA_WIDTH,
                          reporter->strict};
    double joined[MOST_SPLIT_FIELDS];
    if (!iges_fields_read(&syntax, text, from, out->arena, &reader.fields) ||
        !iges_fields_join_from(&syntax, text, from, &out->commas->arena, joined,
                               IGES_COUNT(joined)))
        return false;
    if (syntax.delimiter == ',')
        out->commas->in_global = join_decimals(&reader, joined);
    iges_report_spelling(reporter, reader.place, reader.fields.oddities);

    reader.unit_name_at = find_unit_name(&reader);
    if (reader.unit_name_at != UNIT_NAME_AT)
        iges_warn(reporter, reader.place, IGES_CODE("global-shifted"),
                  "the unit's name is Global field %zu, expected 15; the fields from the model "
                  "scale on were counted from there",
                  reader.unit_name_at + IGES_FIRST_GLOBAL_FIELD);
    for (size_t at = 0; at < IGES_GLOBAL_FIELD_COUNT; at++)
        read_field(&reader, at);
    settle(&reader);
    return true;
}
