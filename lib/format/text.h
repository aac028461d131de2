/* A file's text as UTF-8. What is not valid UTF-8 is taken as Windows-1252, and so as Latin-1. */
#ifndef IGES_FORMAT_TEXT_H
#define IGES_FORMAT_TEXT_H

#include "base/memory.h"

enum {
    IGES_UTF8_GROWTH = 3, /* The most bytes of UTF-8 that one byte of a file becomes. */
    IGES_UTF8_MAX = 4     /* The most bytes of one character. */
};

/* Returns how many bytes it wrote. */
size_t iges_utf8_encode(uint32_t code, char out[IGES_UTF8_MAX]);

/* The bytes in the character at `at`: 1 where no valid sequence starts. */
size_t iges_utf8_step(const char *at, const char *end);

bool iges_text_is_ascii(const char *text, size_t length);

/* Whether it is unlike both UTF-8 and Western text, and so probably in another code page. */
bool iges_text_is_foreign(const char *at, const char *end);

/* Writes at most IGES_UTF8_GROWTH * length bytes and a NUL. A NUL within becomes a blank. */
void iges_text_convert(const char *text, size_t length, char *out);

/*
 * The same into an arena, `gap` bytes into the block. NULL if memory ran out. Unless the text is
 * ASCII, the bytes that it came from follow its NUL, so that writing loses nothing.
 */
char *iges_text_copy(iges_arena *arena, const char *text, size_t length, size_t gap);

/* Such a copy of text that the caller has decoded from `bytes`. */
char *iges_text_copy_decoded(iges_arena *arena, const char *text, size_t length, const char *bytes);

/* Such a copy again, with its bytes and the `gap` before it. */
char *iges_text_duplicate(iges_arena *arena, const char *text, size_t gap);

/* The bytes that such a copy came from. ASCII stands for itself, whether it is a copy or not. */
const char *iges_text_bytes(const char *text);

/* The start of some text, without control characters, for "%s" in a message. */
enum { IGES_EXCERPT_LENGTH = 40 };
typedef struct iges_excerpt {
    char text[IGES_UTF8_GROWTH * IGES_EXCERPT_LENGTH + sizeof "..."];
} iges_excerpt;

iges_excerpt iges_text_excerpt(const char *text, size_t length);
#define IGES_EXCERPT(start, length) (iges_text_excerpt(start, length).text)

#endif
