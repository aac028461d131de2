#include "common/buffer.h"

#include <igeskit/core.h>
#include <stdio.h>
#include <stdlib.h>

enum { SMALLEST_CAPACITY = 256, INTEGER_DIGITS = 20 };

void buffer_free(buffer *out)
{
    free(out->data);
    *out = (buffer){0};
}

void buffer_grow(buffer *out, size_t extra)
{
    size_t needed = out->length + extra + SMALLEST_CAPACITY;
    out->capacity = needed > 2 * out->capacity ? needed : 2 * out->capacity;
    out->data = reallocate(out->data, out->capacity, 1);
}

void buffer_add_blanks(buffer *out, size_t count)
{
    memset(buffer_reserve(out, count), ' ', count);
    out->length += count;
}

void buffer_add_integer(buffer *out, int64_t value)
{
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    size_t length = value < 0 ? 2 : 1;
    for (uint64_t higher = rest / 10; higher > 0; higher /= 10)
        length++;
    char *text = buffer_reserve(out, INTEGER_DIGITS + 1);
    out->length += length;
    text[0] = '-';
    do {
        text[--length] = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
}

void buffer_align_right(buffer *out, size_t start, size_t width)
{
    size_t used = out->length - start;
    if (used >= width)
        return;
    buffer_add_blanks(out, width - used);
    memmove(out->data + out->length - used, out->data + start, used);
    memset(out->data + start, ' ', width - used);
}

void buffer_end_line(buffer *out)
{
    while (out->length > 0 && out->data[out->length - 1] == ' ')
        out->length--;
    buffer_add_char(out, '\n');
}

void buffer_add_real(buffer *out, double value)
{
    char *text = buffer_reserve(out, IGES_NUMBER_SIZE);
    out->length += iges_number_format(value, text);
}

void buffer_vprintf(buffer *out, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, arguments);
    if (length > 0) {
        vsnprintf(buffer_reserve(out, (size_t)length + 1), (size_t)length + 1, format, again);
        out->length += (size_t)length;
    }
    va_end(again);
}

void buffer_printf(buffer *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(out, format, arguments);
    va_end(arguments);
}

char *buffer_text(buffer *out)
{
    *buffer_reserve(out, 1) = '\0';
    return out->data;
}
