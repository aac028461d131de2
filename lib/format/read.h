/* From the bytes of a file to its Global section and its entities, not yet understood. */
#ifndef IGES_FORMAT_READ_H
#define IGES_FORMAT_READ_H

#include "format/byte_stream.h"
#include "format/entry.h"
#include "format/report.h"

/* For telling decimal commas from delimiters, once the schema is known. Start from {{context}}. */
typedef struct iges_comma_evidence {
    iges_arena arena;
    const char **texts;   /* For each entity: its record, if that may have some. May be NULL. */
    bool has_points;      /* Some parameter has a decimal point. */
    size_t in_global;     /* Reals of the Global section that had one, */
    uint32_t global_line; /* and where that starts. */
} iges_comma_evidence;

/*
 * For each of the `count` parameters of such a record: the number that it makes with the next one,
 * if the comma between them is a decimal one, or else NaN. False if memory ran out.
 */
bool iges_fields_join(const char *record, char terminator, iges_arena *arena, double *joined,
                      size_t count);

/* Where the contents go. The caller releases them, after a failure too. */
typedef struct iges_contents {
    iges_arena *arena;
    iges_global *global;
    iges_entity_list *entities;
    iges_reporter *reporter;
    iges_comma_evidence *commas;
    bool *is_unicode; /* The whole file says that it is, so its text needs no decoding. */
} iges_contents;

iges_status iges_read_contents(iges_input input, iges_contents contents, iges_error *error);

#endif
