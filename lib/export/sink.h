/* Buffered output. The first failure sticks, so a writer checks once, when it closes the sink. */
#ifndef IGES_EXPORT_SINK_H
#define IGES_EXPORT_SINK_H

#include "base/error.h"
#include <igeskit/write.h>

#include <string.h>

typedef struct iges_sink {
    iges_context *context;
    iges_write_fn *write; /* With NULL, all stays in `bytes`. */
    void *user;
    IGES_ARRAY(char) bytes;
    iges_status status;
} iges_sink;

/* Makes room for `length` more bytes. False once the sink has failed. */
bool iges_sink_make_room(iges_sink *sink, size_t length);

/* Writes what is left, and releases the buffer. */
iges_status iges_sink_close(iges_sink *sink, iges_error *error);

/* Moves all that `from` holds to `sink`, a failure included, and closes it. */
void iges_sink_append(iges_sink *sink, iges_sink *from);

/* Knows %s, %zu, %d, %06x and %%; %g is the shortest text that reads back the same, and %G that
 * as STEP spells it. */
void iges_sink_print(iges_sink *sink, const char *format, ...) IGES_PRINTF(2);

/* Moves `text` past one character. A byte that starts none gives U+FFFD. */
uint32_t iges_take_code_point(const char **text, const char *end);

/* C0 and C1 codes, line separators, overrides of direction, and what XML forbids. */
bool iges_is_control(uint32_t code);

/* Text from a file stays text: whatever goes in, valid UTF-8 without control codes comes out. */
typedef enum text_syntax { TEXT_LINE, TEXT_WORD, TEXT_JSON, TEXT_XML, TEXT_STEP } text_syntax;
void iges_sink_add_text(iges_sink *sink, const char *text, text_syntax syntax);

static inline bool sink_has_room(iges_sink *sink, size_t length)
{
    return sink->bytes.capacity - sink->bytes.count > length || iges_sink_make_room(sink, length);
}

static inline void sink_add(iges_sink *sink, const void *bytes, size_t length)
{
    if (sink_has_room(sink, length)) {
        memcpy(sink->bytes.items + sink->bytes.count, bytes, length);
        sink->bytes.count += length;
    }
}

/* The binary formats are all little-endian. */
static inline void sink_add_uint32(iges_sink *sink, uint32_t value)
{
    const uint8_t bytes[] = {value & 0xff, value >> 8 & 0xff, value >> 16 & 0xff, value >> 24};
    sink_add(sink, bytes, sizeof bytes);
}

static inline void sink_add_double(iges_sink *sink, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    sink_add_uint32(sink, (uint32_t)bits);
    sink_add_uint32(sink, (uint32_t)(bits >> 32));
}

static inline void sink_add_floats(iges_sink *sink, iges_vec3 value)
{
    const float singles[] = {(float)value.x, (float)value.y, (float)value.z};
    uint32_t bits[3];
    memcpy(bits, singles, sizeof bits);
    for (int i = 0; i < 3; i++)
        sink_add_uint32(sink, bits[i]);
}

#endif
