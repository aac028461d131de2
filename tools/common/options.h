/* The command line. One table of options gives both the parser and --help. */
#ifndef TOOLS_OPTIONS_H
#define TOOLS_OPTIONS_H

#include "common/entities.h"
#include "common/format.h"

#include <igeskit/selection.h>
#include <igeskit/solid.h>

/* An option's id is its letter, or counts up from here if it has none. */
#define OPTION_FIRST_ID 256

typedef struct option_spec {
    int id;
    const char *name;  /* Without the dashes. NULL makes `help` a heading. */
    const char *value; /* Such as "FILE"; NULL if it takes none. */
    const char *help;  /* Wrapped for you. */
} option_spec;

/* Beyond --output, --threads, --quiet, --verbose, --help and --version, which all commands have. */
enum { TAKES_SELECTION = 1, TAKES_UNIT = 2, TAKES_STRICT = 4, TAKES_BODIES = 8 };

typedef struct command_spec {
    const char *name;
    const char *usage;    /* What follows the name, such as "[OPTION]... FILE". */
    const char *purpose;  /* Wrapped for you. */
    const char *examples; /* Indented lines, each with its line feed. */
    const option_spec *options;
    size_t option_count;
    unsigned takes;
    const char *why_no_unit; /* For the refusal of --unit. */
    unsigned formats;        /* A sum of FORMAT_BIT(); with 0 there is no --format. */
    /* Takes one of `options`, or calls fail_usage(). */
    void (*take)(void *user, int id, const char *value);
} command_spec;

typedef struct length_unit {
    const char *name;
    double millimetres;
} length_unit;

/* By a name such as "mm" or "inches", in any case; NULL if there is none. */
const length_unit *unit_find(const char *text);

typedef struct common_options {
    char **files; /* The arguments that are no options. */
    size_t file_count;
    const char *output; /* NULL for standard output. */
    file_format format; /* From --format or the extension; else FORMAT_NONE. */
    bool one_line;      /* That was jsonl: each JSON object stands on one line. */
    int threads;        /* At least 1. */
    bool strict, quiet, verbose;
    const length_unit *unit; /* NULL for the file's own. */
    iges_selection_options selected;
    buffer des, types, levels; /* What `selected` points to. */
    const char **names;

    const char *encoding; /* NULL for the default. */
    size_t max_memory;    /* 0 for no cap. */
    bool no_external;

    double sew_tolerance; /* 0 for the default. */
    size_t *bodies;       /* Of --body. */
    size_t body_count, body_capacity;
    iges_revolve_options revolve; /* Its size is 0 without --revolve. */
    bool shapes_revolution;       /* --ends or --start was given. */
} common_options;

/* Also sets up messages and progress. Ends the run after --help, --version and wrong usage. */
void options_parse(const command_spec *command, int argc, char **argv, void *user,
                   common_options *options);

void options_free(common_options *options);

/* Whether any option of the selection but --visible was given. */
bool options_name_entities(const common_options *options);

/* Whether an option takes the bodies of the scene, and makes another scene of them. */
bool options_need_bodies(const common_options *options);

/* The only argument; a usage error if there is none, or more. */
const char *options_single_file(const common_options *options);

/* A usage error if the output would replace this input. */
void options_protect_input(const common_options *options, const char *input);

/* The values of --ends, in the order of iges_ends. */
extern const char *const END_NAMES[3];

/* Exact at a full turn. */
double radians_of(double degrees);

/* Each reads the value of `option`, such as "--order", or ends the run with a usage error. */
int64_t option_integer(const char *option, const char *value, int64_t min, int64_t max);
double option_positive_real(const char *option, const char *value);
size_t option_choice(const char *option, const char *value, const char *const *choices,
                     size_t count);

/* Reads numbers with `separator` between them. Returns how many: 0 if bad or over `capacity`. */
size_t option_reals(const char *value, char separator, double *reals, size_t capacity);

#endif
