#include "common/options.h"

#include "common/bounds.h"
#include "common/platform.h"
#include "common/progress.h"
#include "common/report.h"
#include "common/text.h"

#include <getopt.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { MAX_OPTIONS = 64, HELP_COLUMN = 26, HELP_WIDTH = 80 };

enum {
    OPTION_NAME = 2 * OPTION_FIRST_ID,
    OPTION_LEVEL,
    OPTION_VISIBLE,
    OPTION_BODY,
    OPTION_SEW_TOLERANCE,
    OPTION_REVOLVE,
    OPTION_ENDS,
    OPTION_START,
    OPTION_ENCODING,
    OPTION_MAX_MEMORY,
    OPTION_NO_EXTERNAL,
    OPTION_UNIT,
    OPTION_STRICT,
    OPTION_VERBOSE,
    OPTION_VERSION
};

/* Stands among the TAKES_ flags for a command that has formats. */
enum { TAKES_FORMAT = 1 << 8 };

static const struct {
    unsigned needs;
    option_spec spec;
} shared_options[] = {
    {TAKES_SELECTION, {.help = "Selection (all that are given must hold)"}},
    {TAKES_SELECTION, {'d', "de", "LIST", "by DE number, such as 3,7,11-21"}},
    {TAKES_SELECTION,
     {'t', "type", "LIST",
      "by type, such as 120,128, or by class: point, curve, surface, face, solid"}},
    {TAKES_SELECTION, {OPTION_NAME, "name", "GLOB", "by name or label, such as 'Blade*'"}},
    {TAKES_SELECTION, {OPTION_LEVEL, "level", "LIST", "by level"}},
    {TAKES_SELECTION, {OPTION_VISIBLE, "visible", NULL, "leave out what is blanked"}},
    {TAKES_BODIES, {.help = "Bodies"}},
    {TAKES_BODIES,
     {OPTION_BODY, "body", "LIST",
      "keep only these, such as 1,4-6, as igeseval --bodies numbers them"}},
    {TAKES_BODIES,
     {OPTION_SEW_TOLERANCE, "sew-tolerance", "D",
      "the widest gap between faces that is closed (default: from each body)"}},
    {TAKES_BODIES,
     {OPTION_REVOLVE, "revolve", "X,Y,Z,I,J,K,DEGREES",
      "work on the solids revolved about the axis through X,Y,Z along I,J,K"}},
    {TAKES_BODIES,
     {OPTION_ENDS, "ends", "KIND",
      "flat (default) revolves the section at the start; caps keeps the solid's halves as the "
      "ends; swept is all that it passes through"}},
    {TAKES_BODIES,
     {OPTION_START, "start", "I,J,K",
      "from the axis towards the start half-plane (default: towards the centroid)"}},
    {0, {.help = "Reading"}},
    {0,
     {OPTION_ENCODING, "encoding", "NAME",
      "of the file's text, such as shift_jis, gbk or windows-1251"}},
    {0,
     {OPTION_MAX_MEMORY, "max-memory", "SIZE",
      "stop with an error before a model and its results take more, such as 2G"}},
    {0,
     {OPTION_NO_EXTERNAL, "no-external", NULL,
      "do not follow references to other files (Type 416)"}},
    {0, {.help = "General"}},
    {0, {'o', "output", "FILE", "write to FILE, which is replaced only when it is whole"}},
    {TAKES_FORMAT, {'f', "format", "FORMAT", "overrides the extension of FILE:"}},
    {TAKES_UNIT,
     {OPTION_UNIT, "unit", "UNIT", "lengths in mm, cm, m, in or ft, with the model scale applied"}},
    {TAKES_STRICT, {OPTION_STRICT, "strict", NULL, "report every departure from the standard"}},
    {0, {'j', "threads", "N", "use N threads (default: all cores)"}},
    {0, {'q', "quiet", NULL, "show no warnings and no progress"}},
    {0, {OPTION_VERBOSE, "verbose", NULL, "show every diagnostic, repeats too"}},
    {0, {'h', "help", NULL, "show this help"}},
    {0, {OPTION_VERSION, "version", NULL, "show the version"}},
};

static const length_unit units[] = {
    {"mm", 1},     {"cm", 10},   {"m", 1000},     {"in", 25.4},    {"ft", 304.8},
    {"km", 1e6},   {"um", 1e-3}, {"mi", 1609344}, {"mil", 0.0254}, {"uin", 2.54e-5},
    {"yd", 914.4}, {"dm", 100},  {"nm", 1e-6},
};

/* Each may take an s. */
static const struct {
    const char *word, *name;
} unit_words[] = {
    {"millimetre", "mm"}, {"millimeter", "mm"}, {"centimetre", "cm"}, {"centimeter", "cm"},
    {"metre", "m"},       {"meter", "m"},       {"inch", "in"},       {"inches", "in"},
    {"foot", "ft"},       {"feet", "ft"},       {"micron", "um"},     {"\xc2\xb5m", "um"},
    {"\xce\xbcm", "um"},
};

/* A command's own options and the shared ones, also in the shapes that getopt_long() takes. */
typedef struct option_table {
    option_spec specs[MAX_OPTIONS];
    size_t count;
    struct option words[MAX_OPTIONS + 1];
    size_t word_count;
    char letters[2 * MAX_OPTIONS + 2];
} option_table;

static void add_option(option_table *table, option_spec spec)
{
    table->specs[table->count++] = spec;
    if (!spec.name)
        return;
    table->words[table->word_count++] =
        (struct option){spec.name, spec.value ? required_argument : no_argument, NULL, spec.id};
    if (spec.id < OPTION_FIRST_ID) {
        char *end = strchr(table->letters, '\0');
        end[0] = (char)spec.id;
        end[1] = spec.value ? ':' : '\0';
    }
}

static void build_table(option_table *table, const command_spec *command)
{
    unsigned takes = command->takes | (command->formats ? TAKES_FORMAT : 0);
    *table = (option_table){.letters = ":"};
    for (size_t i = 0; i < command->option_count; i++)
        add_option(table, command->options[i]);
    for (size_t i = 0; i < COUNT_OF(shared_options); i++) {
        if ((shared_options[i].needs & ~takes) == 0)
            add_option(table, shared_options[i].spec);
    }
}

/* Continues a line that stands at `indent`, and ends it. */
static void add_wrapped(buffer *out, const char *text, size_t indent)
{
    size_t column = indent;
    while (*text) {
        size_t length = strcspn(text, " ");
        if (column > indent && column + 1 + length >= HELP_WIDTH) {
            buffer_add_char(out, '\n');
            buffer_add_blanks(out, indent);
            column = indent;
        } else if (column > indent) {
            buffer_add_char(out, ' ');
            column++;
        }
        buffer_add(out, text, length);
        column += length;
        text += length + strspn(text + length, " ");
    }
    buffer_add_char(out, '\n');
}

static void add_option_help(buffer *out, const option_spec *spec, unsigned formats)
{
    size_t start = out->length;
    if (spec->id < OPTION_FIRST_ID)
        buffer_printf(out, "  -%c, --%s", spec->id, spec->name);
    else
        buffer_printf(out, "      --%s", spec->name);
    if (spec->value)
        buffer_printf(out, " %s", spec->value);
    size_t width = out->length - start;
    if (width + 2 > HELP_COLUMN) {
        buffer_add_char(out, '\n');
        width = 0;
    }
    buffer_add_blanks(out, HELP_COLUMN - width);
    buffer help = {0};
    buffer_printf(&help, "%s ", spec->help);
    if (spec->id == 'f')
        format_list(&help, formats);
    add_wrapped(out, buffer_text(&help), HELP_COLUMN);
    buffer_free(&help);
}

static void add_help(buffer *out, const command_spec *command, const option_table *table)
{
    buffer_printf(out, "Usage: %s %s\n", command->name, command->usage);
    add_wrapped(out, command->purpose, 0);
    for (size_t i = 0; i < table->count; i++) {
        if (table->specs[i].name)
            add_option_help(out, &table->specs[i], command->formats);
        else
            buffer_printf(out, "\n%s:\n", table->specs[i].help);
    }
    buffer_printf(out, "\nExamples:\n%s\n", command->examples);
    add_wrapped(out,
                "A FILE of - is standard input; gzip is unpacked. Exit status: 0 done; 1 a file "
                "was unreadable, a check failed or a part could not be done; 2 wrong usage.",
                0);
}

static _Noreturn void introduce(const command_spec *command, const option_table *table, int id)
{
    output out;
    output_open(&out, NULL);
    if (id == 'h')
        add_help(&out.pending, command, table);
    else
        buffer_printf(&out.pending, "%s (igeskit) %s\n", command->name, iges_version());
    output_close(&out);
    program_abort(STATUS_DONE);
}

/* `id` is ':' for a missing value and '?' for anything else; getopt leaves the rest in optopt. */
static _Noreturn void refuse_option(const command_spec *command, const option_table *table, int id,
                                    const char *argument)
{
    for (size_t i = 0; i < table->word_count; i++) {
        if (table->words[i].val == optopt)
            fail_usage("--%s %s", table->words[i].name,
                       id == ':' ? "needs a value" : "takes no value");
    }
    if (optopt != 0)
        fail_usage("unknown option '-%c'", optopt);
    size_t length = strcspn(argument + 2, "=");
    for (size_t i = 0; i < table->word_count; i++) {
        if (strncmp(table->words[i].name, argument + 2, length) == 0)
            fail_usage("'%s' is ambiguous; spell it out, as in --%s", argument,
                       table->words[i].name);
    }
    if (command->why_no_unit && length == strlen("unit") &&
        strncmp(argument + 2, "unit", length) == 0)
        fail_usage("there is no --unit here: %s", command->why_no_unit);
    fail_usage("unknown option '%s'", argument);
}

const length_unit *unit_find(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(unit_words); i++) {
        size_t length = strlen(unit_words[i].word);
        if (strncasecmp(text, unit_words[i].word, length) == 0 &&
            (text[length] == '\0' || strcasecmp(text + length, "s") == 0))
            text = unit_words[i].name;
    }
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (strcasecmp(text, units[i].name) == 0)
            return &units[i];
    }
    return NULL;
}

static const length_unit *take_unit(const char *name)
{
    if (!unit_find(name))
        fail_usage("--unit is '%s', expected mm, cm, m, in or ft", name);
    return unit_find(name);
}

static void take_format(const command_spec *command, const char *word, const char *problem,
                        common_options *options)
{
    options->format = format_find(word);
    options->one_line = strcasecmp(word, "jsonl") == 0;
    if (command->formats & FORMAT_BIT(options->format))
        return;
    buffer known = {0};
    format_list(&known, command->formats);
    if (format_writer(options->format))
        buffer_printf(&known, "; for %s use %s", format_name(options->format),
                      format_writer(options->format));
    fail_usage("%s '%s'; --format takes %s", problem, word, buffer_text(&known));
}

static void take_extension(const command_spec *command, common_options *options)
{
    const char *extension = path_extension(options->output);
    bool is_special = path_find_kind(options->output) > PATH_FILE;
    if (extension && (!is_special || format_find(extension) != FORMAT_NONE))
        take_format(command, extension, "cannot write a file with the extension", options);
}

/* The values of a repeated option add up. `alone` holds just this one. */
static const char *extend_list(buffer *list, const char *option, const char *value,
                               iges_selection_options alone)
{
    iges_error error;
    if (iges_selection_check(&alone, &error) != IGES_OK)
        fail_usage("%s: %s", option, error.message);
    buffer_printf(list, "%s,", value);
    return buffer_text(list);
}

/* False if the option is none of the selection's. */
static bool take_selection(common_options *options, int id, const char *value)
{
    iges_selection_options *selected = &options->selected;
    const size_t size = sizeof *selected;
    if (id == 'd')
        selected->des =
            extend_list(&options->des, "--de", value, (iges_selection_options){size, .des = value});
    else if (id == 't')
        selected->types = extend_list(&options->types, "--type", value,
                                      (iges_selection_options){size, .types = value});
    else if (id == OPTION_LEVEL)
        selected->levels = extend_list(&options->levels, "--level", value,
                                       (iges_selection_options){size, .levels = value});
    else if (id == OPTION_NAME)
        options->names[selected->name_count++] = value;
    else if (id == OPTION_VISIBLE)
        selected->visible_only = true;
    else
        return false;
    return true;
}

static void take_bodies(common_options *options, const char *list)
{
    for (const char *at = list; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        at += strspn(at, " ");
        size_t length = strcspn(at, ","), dash = strcspn(at, ",-");
        size_t second = dash < length ? dash + 1 : 0;
        int64_t first, last;
        if (!text_to_integer(at, dash, &first) ||
            !text_to_integer(at + second, length - second, &last) || first < 1 || last < first)
            fail_usage("--body is '%s', expected numbers from 1 or rising ranges, such as 1,4-6",
                       list);
        if ((uint64_t)(last - first) >= MAX_LISTED_BODIES - options->body_count)
            fail_usage("--body lists more than the limit of %d bodies", MAX_LISTED_BODIES);
        for (int64_t i = 0; i <= last - first; i++) {
            options->bodies = make_room(options->bodies, options->body_count,
                                        &options->body_capacity, sizeof(size_t));
            options->bodies[options->body_count++] = (size_t)(first + i);
        }
    }
}

const char *const END_NAMES[3] = {"flat", "caps", "swept"};

double radians_of(double degrees)
{
    return degrees / 180 * acos(-1);
}

static void take_revolve(iges_revolve_options *revolve, const char *value)
{
    double n[7];
    if (option_reals(value, ',', n, COUNT_OF(n)) != COUNT_OF(n))
        fail_usage("--revolve is '%s', expected X,Y,Z,I,J,K,DEGREES, such as 0,0,0,0,0,1,90",
                   value);
    if ((n[3] == 0 && n[4] == 0 && n[5] == 0) || n[6] == 0 || fabs(n[6]) > 360)
        fail_usage("--revolve is '%s', expected an axis that is not 0, and an angle from -360 to "
                   "360 that is not 0",
                   value);
    revolve->size = sizeof *revolve;
    revolve->origin = (iges_vec3){n[0], n[1], n[2]};
    revolve->axis = (iges_vec3){n[3], n[4], n[5]};
    revolve->angle = radians_of(n[6]);
}

static iges_vec3 take_start(const char *value)
{
    double n[3];
    if (option_reals(value, ',', n, COUNT_OF(n)) != COUNT_OF(n) ||
        (n[0] == 0 && n[1] == 0 && n[2] == 0))
        fail_usage("--start is '%s', expected a direction such as 1,0,0", value);
    return (iges_vec3){n[0], n[1], n[2]};
}

/* Such as 512M, 1.5GB or 2GiB, all in powers of 1024. */
static size_t take_size(const char *value)
{
    static const char *const endings[] = {"", "b", "ib"};
    static const char prefixes[] = "kmgt";
    double size = 0;
    const char *rest = value + iges_number_parse(value, strlen(value), &size);
    rest += strspn(rest, " ");
    const char *prefix = *rest ? strchr(prefixes, *rest | ('a' - 'A')) : NULL;
    size *= prefix ? pow(1024, (double)(prefix - prefixes + 1)) : 1;
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (strcasecmp(rest + (prefix != NULL), endings[i]) == 0 && size >= 1)
            return size < (double)SIZE_MAX ? (size_t)size : SIZE_MAX;
    }
    fail_usage("--max-memory is '%s', expected a size such as 500M or 2G", value);
}

/* False if the option is not about reading or about bodies. */
static bool take_loading(common_options *options, int id, const char *value)
{
    if (id == OPTION_ENCODING && !encoding_is_known(value))
        fail_usage("--encoding is '%s', expected a name such as shift_jis, gbk or windows-1251",
                   value);
    if (id == OPTION_ENCODING)
        options->encoding = value;
    else if (id == OPTION_MAX_MEMORY)
        options->max_memory = take_size(value);
    else if (id == OPTION_NO_EXTERNAL)
        options->no_external = true;
    else if (id == OPTION_BODY)
        take_bodies(options, value);
    else if (id == OPTION_SEW_TOLERANCE)
        options->sew_tolerance = option_positive_real("--sew-tolerance", value);
    else if (id == OPTION_REVOLVE)
        take_revolve(&options->revolve, value);
    else if (id == OPTION_ENDS)
        options->revolve.ends =
            (iges_ends)option_choice("--ends", value, END_NAMES, COUNT_OF(END_NAMES));
    else if (id == OPTION_START)
        options->revolve.start = take_start(value);
    else
        return false;
    options->shapes_revolution |= id == OPTION_ENDS || id == OPTION_START;
    return true;
}

void options_parse(const command_spec *command, int argc, char **argv, void *user,
                   common_options *options)
{
    program_set_name(command->name);
    platform_start(&argc, &argv);
    *options = (common_options){.names = allocate((size_t)argc, sizeof(char *))};
    options->selected = (iges_selection_options){sizeof options->selected, .names = options->names};
    option_table table;
    build_table(&table, command);
    report_level level = REPORT_FOLDED;
    for (int id; (id = getopt_long(argc, argv, table.letters, table.words, NULL)) != -1;) {
        if (id == '?' || id == ':')
            refuse_option(command, &table, id, argv[optind - 1]);
        if (id == 'h' || id == OPTION_VERSION)
            introduce(command, &table, id);
        if (id == 'o')
            options->output = optarg;
        else if (id == 'f')
            take_format(command, optarg, "cannot write the format", options);
        else if (id == 'j')
            options->threads = (int)option_integer("--threads", optarg, 0, MAX_THREADS);
        else if (id == 'q' || id == OPTION_VERBOSE)
            level = id == 'q' ? REPORT_ERRORS : REPORT_ALL;
        else if (id == OPTION_UNIT)
            options->unit = take_unit(optarg);
        else if (id == OPTION_STRICT)
            options->strict = true;
        else if (!take_selection(options, id, optarg) && !take_loading(options, id, optarg))
            command->take(user, id, optarg);
    }
    if (options->shapes_revolution && options->revolve.size == 0)
        fail_usage("--ends and --start need --revolve");
    options->files = argv + optind;
    options->file_count = (size_t)(argc - optind);
    platform_expand_wildcards(&options->files, &options->file_count);
    if (options->threads == 0)
        options->threads = iges_default_threads();
    if (options->output && options->output[0] == '\0')
        fail_usage("--output needs the name of a file");
    if (options->output && options->format == FORMAT_NONE && command->formats)
        take_extension(command, options);
    report_set_level(level);
    options->quiet = level == REPORT_ERRORS;
    options->verbose = level == REPORT_ALL;
    if (!options->quiet)
        progress_enable();
}

void options_free(common_options *options)
{
    buffer_free(&options->des);
    buffer_free(&options->types);
    buffer_free(&options->levels);
    free(options->names);
    free(options->bodies);
}

bool options_name_entities(const common_options *options)
{
    const iges_selection_options *selected = &options->selected;
    return selected->des || selected->types || selected->levels || selected->name_count > 0;
}

bool options_need_bodies(const common_options *options)
{
    return options->body_count > 0 || options->revolve.size > 0;
}

const char *options_single_file(const common_options *options)
{
    if (options->file_count == 0)
        fail_usage("no file was given");
    if (options->file_count == 1)
        return options->files[0];
    const char *extension = path_extension(options->files[1]);
    bool may_be_output = options->file_count == 2 && !options->output && extension &&
                         format_find(extension) != FORMAT_NONE;
    fail_usage("expected one file, but '%s' follows '%s'%s", options->files[1], options->files[0],
               may_be_output ? "; an output is named with -o" : "");
}

void options_protect_input(const common_options *options, const char *input)
{
    if (options->output && path_is_same_file(input, options->output))
        fail_usage("the output would replace the input '%s'", input);
}

int64_t option_integer(const char *option, const char *value, int64_t min, int64_t max)
{
    int64_t number = 0;
    double real = 0;
    bool whole = text_to_integer(value, strlen(value), &number);
    /* Such as 1e6. */
    if (!whole && text_to_real(value, strlen(value), &real) && fabs(real) < 0x1p53) {
        number = (int64_t)real;
        whole = (double)number == real;
    }
    if (!whole || number < min || number > max)
        fail_usage("%s is '%s', expected a whole number from %" PRId64 " to %" PRId64, option,
                   value, min, max);
    return number;
}

double option_positive_real(const char *option, const char *value)
{
    double real = 0;
    if (!text_to_real(value, strlen(value), &real) || real <= 0)
        fail_usage("%s is '%s', expected a number above 0", option, value);
    return real;
}

size_t option_choice(const char *option, const char *value, const char *const *choices,
                     size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(value, choices[i]) == 0)
            return i;
    }
    buffer known = {0};
    for (size_t i = 0; i < count; i++)
        buffer_printf(&known, "%s%s", i > 0 ? ", " : "", choices[i]);
    fail_usage("%s has '%s', expected one of %s", option, value, buffer_text(&known));
}

size_t option_reals(const char *value, char separator, double *reals, size_t capacity)
{
    const char stops[] = {separator, '\0'};
    for (size_t count = 0; count < capacity;) {
        value += strspn(value, " ");
        size_t length = strcspn(value, stops), used = length;
        while (used > 0 && value[used - 1] == ' ')
            used--;
        if (!text_to_real(value, used, &reals[count++]))
            break;
        if (value[length] == '\0')
            return count;
        value += length + 1;
    }
    return 0;
}
