/*
 * Where results go. A regular file is written beside its place and moved there when it is whole;
 * a device or a pipe is written in place. Nothing here returns an error: a closed pipe ends the run
 * quietly, and any other failure with a message.
 */
#ifndef TOOLS_OUTPUT_H
#define TOOLS_OUTPUT_H

#include "common/buffer.h"

/* A descriptor, or a handle of Windows. */
typedef intptr_t file_handle;

typedef struct output {
    buffer pending; /* Append to it freely, and call output_drain() now and then. */
    bool terminal;
    bool rewritable; /* Whether output_rewrite_start() can be used. */

    file_handle file;
    int64_t start;
    const char *name;
    char *target, *temporary; /* NULL when writing in place. */
} output;

/* NULL and "-" are standard output. One output may be open at a time. */
void output_open(output *out, const char *path);

/* Ends the run with a usage error if binary data would go to a terminal. */
void output_refuse_terminal(const output *out, const char *format_name);

/* An iges_write_fn for an output. */
bool output_write(void *user, const void *bytes, size_t length);

/* Writes what is pending, if there is enough of it; or in any case. */
void output_drain(output *out);
void output_flush(output *out);

/* Overwrites the first bytes, for a header that holds a count. */
void output_rewrite_start(output *out, const void *bytes, size_t length);

/* Finishes the file and puts it in its place. */
void output_close(output *out);

/* Closes it, and leaves an existing file as it was. */
void output_discard(output *out);

#endif
