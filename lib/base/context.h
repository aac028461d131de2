/* What a model, and all that is made from it, may use of the machine. */
#ifndef IGES_BASE_CONTEXT_H
#define IGES_BASE_CONTEXT_H

#include <igeskit/core.h>
#include <stdatomic.h>

typedef struct iges_context {
    iges_options options; /* With the defaults filled in. */
    unsigned cpu;         /* The IGES_CPU_ features that kernels may use. */
    atomic_size_t held;   /* Bytes allocated now; counted only under a cap. */
    atomic_bool capped;   /* The cap has refused an allocation. */
} iges_context;

/* `options` may be NULL. The context must stay where it is while anything is allocated from it. */
iges_status iges_context_create(const iges_options *options, iges_context **context,
                                iges_error *error);
void iges_context_free(iges_context *context);

/* Tells the progress callback. Call it only on the thread that entered the library. */
iges_status iges_report_progress(const iges_context *context, const char *stage, double fraction,
                                 iges_error *error);

/*
 * Copy a caller's struct that begins with `size` (NULL: all defaults), and copy one back. A `size`
 * of 0 stands for `first_size`, that of version 1.0.
 */
void iges_sized_read_grown(void *ours, size_t our_size, size_t first_size, const void *theirs);
void iges_sized_write_grown(void *theirs, const void *ours, size_t our_size, size_t first_size);

/* For a struct that has never grown. */
#define iges_sized_read(ours, size, theirs) iges_sized_read_grown(ours, size, size, theirs)
#define iges_sized_write(theirs, ours, size) iges_sized_write_grown(theirs, ours, size, size)

#endif
