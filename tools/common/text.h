/* Text from a file stays text: whatever goes in, valid UTF-8 without live codes comes out. */
#ifndef TOOLS_TEXT_H
#define TOOLS_TEXT_H

#include "common/buffer.h"

#include <igeskit/core.h>

/* For a terminal: control codes are spelt out, as in \x1b. Returns the number of characters. */
size_t text_add_plain(buffer *out, const char *text);

/* In double quotes, with escapes that JSON and YAML share. */
void text_add_quoted(buffer *out, const char *text);

/* As one CSV field. What a spreadsheet would run as a formula gets a leading apostrophe. */
void text_add_csv(buffer *out, const char *text);

/* As XML content or as an attribute in double quotes. */
void text_add_xml(buffer *out, const char *text);

/* Takes one character. A byte that starts none is taken alone, and gives U+FFFD. */
uint32_t text_take_code_point(const char **cursor);

/* As UTF-8; what is no character becomes U+FFFD. */
void text_add_code_point(buffer *out, uint32_t code);

/* The character that a pair of UTF-16 surrogates stands for. */
static inline uint32_t text_join_surrogates(uint32_t high, uint32_t low)
{
    return 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
}

/* Overwrites control codes and stray bytes with '?', for where no memory can be had. */
void text_defuse(char *text);

#define COLOR_TEXT_SIZE 8

/* Gives "#rrggbb" in `text`, or NULL for a colour that is not set. */
const char *text_of_color(iges_color color, char text[COLOR_TEXT_SIZE]);

/* Whether all `length` bytes are one finite number, or one whole number. */
bool text_to_real(const char *text, size_t length, double *value);
bool text_to_integer(const char *text, size_t length, int64_t *value);

/* Whether the letter S and a number end its first line, as in IGES. */
bool text_is_iges(const char *text);

#endif
