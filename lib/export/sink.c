#include "export/sink.h"

#include "format/text.h"

#include <stdarg.h>
#include <stdio.h>

enum { BUFFER_SIZE = 1 << 16 };

static void hand_on(iges_sink *sink, const char *bytes, size_t length)
{
    if (sink->status == IGES_OK && length > 0 && !sink->write(sink->user, bytes, length))
        sink->status = IGES_ERR_IO;
    sink->bytes.count = 0;
}

bool iges_sink_make_room(iges_sink *sink, size_t length)
{
    if (sink->write)
        hand_on(sink, sink->bytes.items, sink->bytes.count);
    size_t needed = sink->bytes.count + (length < BUFFER_SIZE ? BUFFER_SIZE : length);
    if (sink->status == IGES_OK && !IGES_RESERVE(sink->context, &sink->bytes, needed))
        sink->status = IGES_ERR_MEMORY;
    return sink->status == IGES_OK;
}

iges_status iges_sink_close(iges_sink *sink, iges_error *error)
{
    if (sink->write)
        hand_on(sink, sink->bytes.items, sink->bytes.count);
    iges_free(sink->bytes.items);
    if (sink->status == IGES_ERR_IO)
        return iges_fail(error, IGES_ERR_IO, "the output could not be written");
    return sink->status == IGES_OK ? IGES_OK : iges_no_memory(sink->context, error);
}

void iges_sink_append(iges_sink *sink, iges_sink *from)
{
    if (sink->status == IGES_OK)
        sink->status = from->status;
    if (sink->write) {
        hand_on(sink, sink->bytes.items, sink->bytes.count);
        hand_on(sink, from->bytes.items, from->bytes.count);
    } else if (from->bytes.count > 0) {
        sink_add(sink, from->bytes.items, from->bytes.count);
    }
    iges_sink_close(from, NULL);
}

static size_t format_integer(uint64_t value, char *text)
{
    size_t length = value >= 10 ? format_integer(value / 10, text) : 0;
    text[length] = (char)('0' + value % 10);
    return length + 1;
}

/* As Part 21 wants a real: with a point, and a capital E. */
static size_t format_step_real(double value, char *text)
{
    size_t length = iges_number_format(value + 0.0, text), digits = strcspn(text, "e");
    if (digits < length)
        text[digits] = 'E';
    if (memchr(text, '.', digits))
        return length;
    memmove(text + digits + 1, text + digits, length - digits);
    text[digits] = '.';
    return length + 1;
}

/* Several times as fast as printf, and blind to the locale. */
void iges_sink_print(iges_sink *sink, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    while (*format && sink_has_room(sink, IGES_NUMBER_SIZE)) {
        char *at = sink->bytes.items + sink->bytes.count;
        if (*format != '%' || *++format == '%') {
            *at = *format++;
            sink->bytes.count++;
            continue;
        }
        char kind = *format;
        format += kind == '0' ? strlen("06x") : 1 + (kind == 'z');
        if (kind == 'z') {
            sink->bytes.count += format_integer(va_arg(values, size_t), at);
        } else if (kind == 'G') {
            sink->bytes.count += format_step_real(va_arg(values, double), at);
        } else if (kind == '0') {
            sink->bytes.count += (size_t)sprintf(at, "%06x", va_arg(values, unsigned));
        } else if (kind == 's') {
            const char *text = va_arg(values, const char *);
            sink_add(sink, text, strlen(text));
        } else {
            sink->bytes.count +=
                iges_number_format(kind == 'g' ? va_arg(values, double) : va_arg(values, int), at);
        }
    }
    va_end(values);
}

uint32_t iges_take_code_point(const char **text, const char *end)
{
    size_t length = iges_utf8_step(*text, end);
    uint32_t code = (unsigned char)*(*text)++;
    if (length == 1)
        return code < 0x80 ? code : 0xFFFD;
    for (code &= 0x7Fu >> length; --length > 0;)
        code = code << 6 | (*(*text)++ & 0x3F);
    return code;
}

bool iges_is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xFEFF || code == 0xFFFE || code == 0xFFFF;
}

/* The escapes of ISO 10303-21. Simple parsers look for # and ; even within a string. */
static void add_step_character(iges_sink *sink, unsigned code)
{
    char spelt[sizeof "\\X4\\00000000\\X0\\"];
    const char *format = code > 0xFFFF  ? "\\X4\\%08X\\X0\\"
                         : code > 0xFF  ? "\\X2\\%04X\\X0\\"
                         : code == '\'' ? "''"
                         : iges_is_control(code) || code > 0x7F || strchr("\\#;", (int)code)
                             ? "\\X\\%02X"
                             : "%c";
    sink_add(sink, spelt, (size_t)snprintf(spelt, sizeof spelt, format, code));
}

void iges_sink_add_text(iges_sink *sink, const char *text, text_syntax syntax)
{
    /* In OBJ a blank would end a word, a # start a comment and a backslash join the next line. */
    static const char *const special[] = {[TEXT_LINE] = "",
                                          [TEXT_WORD] = " #\\",
                                          [TEXT_JSON] = "\"\\\n",
                                          [TEXT_XML] = "<>&\"",
                                          [TEXT_STEP] = ""};
    for (const char *end = text + strlen(text); text < end;) {
        bool is_special = strchr(special[syntax], *text) != NULL;
        unsigned code = iges_take_code_point(&text, end);
        char spelt[sizeof "\\u0000"];
        if (syntax == TEXT_STEP)
            add_step_character(sink, code);
        else if (is_special && syntax == TEXT_JSON)
            iges_sink_print(sink, "\\%s", (char[]){(char)(code == '\n' ? 'n' : code), '\0'});
        else if (is_special)
            iges_sink_print(sink, syntax == TEXT_XML ? "&#%d;" : "_", (int)code);
        else if (iges_is_control(code))
            sink_add(sink, spelt,
                     (size_t)sprintf(spelt,
                                     code > 0xFF || syntax == TEXT_JSON ? "%cu%04x" : "%cx%02x",
                                     syntax == TEXT_WORD ? '_' : '\\', code));
        else
            sink_add(sink, spelt, iges_utf8_encode(code, spelt));
    }
}
