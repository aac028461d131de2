/* From the bytes of a file to its Global section and its entities, not yet understood. */
#ifndef IGES_FORMAT_READ_H
#define IGES_FORMAT_READ_H

#include "format/byte_stream.h"
#include "format/entry.h"
#include "format/report.h"

/* Where the contents go. The caller releases them, after a failure too. */
typedef struct iges_contents {
    iges_arena *arena;
    iges_global *global;
    iges_entity_list *entities;
    iges_reporter *reporter;
} iges_contents;

iges_status iges_read_contents(iges_input input, iges_contents contents, iges_error *error);

#endif
