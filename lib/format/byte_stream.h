/* The bytes of an input, a window at a time, with UTF-16 and UTF-32 turned into UTF-8. */
#ifndef IGES_FORMAT_BYTE_STREAM_H
#define IGES_FORMAT_BYTE_STREAM_H

#include "base/error.h"
#include <igeskit/model.h>

typedef struct iges_input {
    iges_read_fn *read;
    void *user;
    uint64_t size; /* For progress; 0 if unknown. */
} iges_input;

/* Unless the input has ended, a filled window holds at least this many bytes. */
enum { IGES_LOOKAHEAD = 1024 };

typedef struct iges_byte_stream {
    const char *at, *end; /* The window. */
    bool ended;           /* Nothing follows it. */
    const char *encoding; /* Such as "UTF-16"; NULL for bytes without a byte-order mark. */

    iges_context *context;
    iges_input input;
    uint64_t taken; /* Bytes of the input so far. */
    char *buffer;
    unsigned char *units; /* Wide input that waits to be converted. */
    size_t unit_bytes;
    size_t unit_size; /* 1, 2 or 4. */
    bool big_endian;
} iges_byte_stream;

/* Fills the first window. Close the source even if this fails. */
iges_status iges_byte_stream_open(iges_byte_stream *source, iges_context *context, iges_input input,
                                  iges_error *error);
void iges_byte_stream_close(iges_byte_stream *source);

iges_status iges_byte_stream_refill(iges_byte_stream *source, iges_error *error);

/* What the bytes that start an input show it to be, such as "a STEP file"; NULL if unknown. */
const char *iges_sniff_binary(const char *start, size_t length);
const char *iges_sniff_text(const char *start, size_t length);

#endif
