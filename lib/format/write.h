/* From a Global section and entities to the bytes of a file. */
#ifndef IGES_FORMAT_WRITE_H
#define IGES_FORMAT_WRITE_H

#include "format/entry.h"
#include <igeskit/write.h>

/* What to write. */
typedef struct iges_output_contents {
    iges_context *context;
    const iges_global *global;
    bool keep_delimiters; /* The text of a macro holds them, so they cannot be changed. */
    size_t count;
    /*
     * Gives an entity just as it is to be written, until the next call; false if memory ran out.
     * The record of a `damaged` one is left visibly cut off, lest it pass for a sound one.
     */
    bool (*entity)(void *user, size_t index, iges_entity *entity);
    void *user;
} iges_output_contents;

/* Fills in what IGES 5.3 requires and `global` lacks, and replaces what it forbids. */
void iges_global_conform(iges_global *global);

iges_status iges_write_contents(const iges_output_contents *contents, iges_write_fn *write,
                                void *user, iges_error *error);

#endif
