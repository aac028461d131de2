/* Bytes that grow as they are appended to. A zeroed buffer is empty. */
#ifndef TOOLS_BUFFER_H
#define TOOLS_BUFFER_H

#include "common/program.h"

#include <stdarg.h>
#include <stdint.h>
#include <string.h>

typedef struct buffer {
    char *data;
    size_t length, capacity;
} buffer;

void buffer_free(buffer *out);
void buffer_grow(buffer *out, size_t extra);

/* Where `extra` more bytes may be written; add to `length` those that you use. */
static inline char *buffer_reserve(buffer *out, size_t extra)
{
    if (!out->data || out->capacity - out->length < extra)
        buffer_grow(out, extra);
    return out->data + out->length;
}

static inline void buffer_add(buffer *out, const void *bytes, size_t length)
{
    if (length > 0)
        memcpy(buffer_reserve(out, length), bytes, length);
    out->length += length;
}

static inline void buffer_add_char(buffer *out, char c)
{
    *buffer_reserve(out, 1) = c;
    out->length++;
}

static inline void buffer_add_text(buffer *out, const char *text)
{
    buffer_add(out, text, strlen(text));
}

void buffer_add_blanks(buffer *out, size_t count);
void buffer_add_integer(buffer *out, int64_t value);

/* Pushes what was added since `start` to the right, to fill `width` bytes. */
void buffer_align_right(buffer *out, size_t start, size_t width);

/* Drops the blanks at the end, and adds a line feed. */
void buffer_end_line(buffer *out);

/* In the shortest form that reads back the same. */
void buffer_add_real(buffer *out, double value);

void buffer_printf(buffer *out, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(buffer *out, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* The contents, closed by a NUL that `length` does not count. */
char *buffer_text(buffer *out);

#endif
