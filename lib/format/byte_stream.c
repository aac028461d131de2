#include "format/byte_stream.h"

#include "format/text.h"

#include <string.h>

/* The window stays in the processor's cache. A unit at most doubles as UTF-8. */
enum { WINDOW_SIZE = 64 * 1024, UNITS_SIZE = WINDOW_SIZE / 4, REPLACEMENT = 0xfffd };

static iges_status pull(iges_byte_stream *source, void *buffer, size_t capacity, size_t *length,
                        iges_error *error)
{
    *length = 0;
    if (!source->input.read(source->input.user, buffer, capacity, length) || *length > capacity)
        return iges_fail(error, IGES_ERR_IO, "reading failed after %llu bytes",
                         (unsigned long long)source->taken);
    source->taken += *length;
    source->ended = *length == 0;
    return IGES_OK;
}

static uint32_t unit_at(const iges_byte_stream *source, size_t offset)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < source->unit_size; i++)
        unit = unit << 8 |
               source->units[offset + (source->big_endian ? i : source->unit_size - 1 - i)];
    return unit;
}

static bool is_surrogate(uint32_t unit, uint32_t first)
{
    return unit >= first && unit < first + 0x400;
}

/* Converts the whole characters that wait, and returns the bytes written. */
static size_t convert_units(iges_byte_stream *source, char *out)
{
    const uint32_t high = 0xd800, low = 0xdc00;
    size_t size = source->unit_size, used = 0, written = 0;
    for (; used + size <= source->unit_bytes; used += size) {
        uint32_t code = unit_at(source, used);
        if (is_surrogate(code, high)) {
            if (used + 2 * size > source->unit_bytes)
                break;
            uint32_t second = unit_at(source, used + size);
            if (is_surrogate(second, low)) {
                code = 0x10000 + ((code - high) << 10) + (second - low);
                used += size;
            }
        }
        if (is_surrogate(code, high) || is_surrogate(code, low) || code > 0x10ffff)
            code = REPLACEMENT;
        written += iges_utf8_encode(code, out + written);
    }
    source->unit_bytes -= used;
    memmove(source->units, source->units + used, source->unit_bytes);
    return written;
}

static iges_status append(iges_byte_stream *source, size_t *held, iges_error *error)
{
    size_t length;
    if (source->unit_size == 1) {
        /* The first piece is small, so that it can still go to `units`. */
        size_t room = (source->taken < IGES_LOOKAHEAD ? UNITS_SIZE / 2 : WINDOW_SIZE) - *held;
        IGES_TRY(pull(source, source->buffer + *held, room, &length, error));
        *held += length;
        return IGES_OK;
    }
    IGES_TRY(pull(source, source->units + source->unit_bytes, UNITS_SIZE - source->unit_bytes,
                  &length, error));
    source->unit_bytes += length;
    *held += convert_units(source, source->buffer + *held);
    return IGES_OK;
}

iges_status iges_byte_stream_refill(iges_byte_stream *source, iges_error *error)
{
    size_t held = (size_t)(source->end - source->at);
    memmove(source->buffer, source->at, held);
    while (held < IGES_LOOKAHEAD && !source->ended)
        IGES_TRY(append(source, &held, error));
    source->at = source->buffer;
    source->end = source->buffer + held;
    double size = (double)source->input.size, taken = (double)source->taken;
    return iges_report_progress(source->context, "reading",
                                taken <= size && size > 0 ? taken / size : 0, error);
}

/* `mark` is a byte-order mark, or else a pattern in which ? stands for any byte but NUL. */
typedef struct encoding {
    const char *name, *mark;
    size_t mark_length, unit_size;
    bool big_endian;
} encoding;

static const encoding *find_encoding(const char *start, size_t length)
{
    static const encoding encodings[] = {
        {"UTF-8 with a byte-order mark", "\xef\xbb\xbf", 3, 1, false},
        {"UTF-32", "\xff\xfe\0\0", 4, 4, false},
        {"UTF-32", "\0\0\xfe\xff", 4, 4, true},
        {"UTF-16", "\xff\xfe", 2, 2, false},
        {"UTF-16", "\xfe\xff", 2, 2, true},
        {"UTF-16", "?\0?\0?\0?\0", 8, 2, false},
        {"UTF-16", "\0?\0?\0?\0?", 8, 2, true},
    };
    for (size_t k = 0; k < IGES_COUNT(encodings); k++) {
        const encoding *tried = &encodings[k];
        bool matches = length >= tried->mark_length;
        for (size_t i = 0; matches && i < tried->mark_length; i++)
            matches = tried->mark[i] == '?' ? start[i] != '\0' : start[i] == tried->mark[i];
        if (matches)
            return tried;
    }
    return NULL;
}

static iges_status start_encoding(iges_byte_stream *source, const encoding *found,
                                  iges_error *error)
{
    source->encoding = found->name;
    if (!memchr(found->mark, '?', found->mark_length))
        source->at += found->mark_length;
    if (found->unit_size == 1)
        return IGES_OK;

    source->units = iges_alloc(source->context, UNITS_SIZE, 1);
    if (!source->units)
        return iges_no_memory(source->context, error);
    source->unit_size = found->unit_size;
    source->big_endian = found->big_endian;
    source->unit_bytes = (size_t)(source->end - source->at);
    memcpy(source->units, source->at, source->unit_bytes);
    source->at = source->buffer;
    source->end = source->buffer + convert_units(source, source->buffer);
    return iges_byte_stream_refill(source, error);
}

iges_status iges_byte_stream_open(iges_byte_stream *source, iges_context *context, iges_input input,
                                  iges_error *error)
{
    *source = (iges_byte_stream){.context = context, .input = input, .unit_size = 1};
    source->at = source->end = source->buffer = iges_alloc(context, WINDOW_SIZE, 1);
    if (!source->buffer)
        return iges_no_memory(context, error);
    IGES_TRY(iges_byte_stream_refill(source, error));
    const encoding *found = find_encoding(source->at, (size_t)(source->end - source->at));
    return found ? start_encoding(source, found, error) : IGES_OK;
}

void iges_byte_stream_close(iges_byte_stream *source)
{
    iges_free(source->buffer);
    iges_free(source->units);
}
