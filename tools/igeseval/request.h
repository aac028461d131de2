/* What the command line asks of igeseval. */
#ifndef IGESEVAL_REQUEST_H
#define IGESEVAL_REQUEST_H

#include "table_reader.h"

#include "common/options.h"

#include <igeskit/query.h>

typedef enum task {
    TASK_GRID,
    TASK_AT,
    TASK_AT_FILE,
    TASK_RANDOM,
    TASK_MEASURE, /* From here on, the tasks do not sample. */
    TASK_BODIES,
    TASK_RECOGNIZE,
    TASK_RAYS,
    TASK_CLOSEST,
    TASK_SECTION
} task;

typedef struct request {
    common_options options;
    const char *file;
    task task;
    unsigned given; /* A bit for each of igeseval's own options. */

    const char *table_file; /* Of --at-file, --rays or --closest. */
    const table_spec *table_spec;
    const char *column_list; /* The value of --columns. */
    column_choice columns;
    iges_uv *at; /* Of --at; on a curve, u is t and v is NaN. */
    size_t at_count, at_capacity;
    size_t grid[2];
    uint64_t random_count, seed;
    int order;
    unsigned with;

    double density; /* 0 without --density. */
    bool first_only;
    double color_limit; /* 0 for the largest deviation. */
    iges_plane *planes;
    size_t plane_count, plane_capacity;
    double tolerance; /* 0 for the default. */
} request;

/* Ends the run on wrong usage. */
void request_parse(request *asked, int argc, char **argv);
void request_free(request *asked);

/* As --section would name it: "x = 20" or "1,1,0,5". */
void plane_add_name(buffer *out, iges_plane plane);

/* The word of --with for one of its flags. */
const char *with_name(unsigned flag);

#endif
