/* Splitting lines of text into fields, and reading a field as a number. */
#ifndef IGESEVAL_FIELDS_H
#define IGESEVAL_FIELDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A position in text that ends with its only NUL. */
typedef struct cursor {
    const char *at;
    int64_t line;
} cursor;

/* Without the quotes and blanks round it. */
typedef struct text_field {
    const char *text;
    size_t length;
} text_field;

/* The two arguments of "%.*s", cut short for a message. */
#define FIELD_SHOWN(field) ((field).length < 40 ? (int)(field).length : 40), (field).text

text_field field_of(const char *text);

/* Both ignore case. `words` ends with NULL. */
bool fields_equal(text_field a, text_field b);
bool field_is_among(text_field field, const char *const *words);

typedef struct field_list {
    text_field *items; /* For free(). */
    size_t count, capacity;
    size_t filled; /* The count without the empty fields at the end. */
} field_list;

void fields_add(field_list *fields, text_field added);

/* Splits the line at hand and moves to the next. A separator of ' ' is any run of blanks. */
void fields_split(cursor *position, char separator, field_list *fields);

void cursor_skip_line(cursor *position);

/* How a number marked its fraction. */
typedef enum decimal_mark {
    MARK_NONE,
    MARK_POINT,
    MARK_COMMA,
    MARK_DOUBTFUL_COMMA, /* As in 1,234, which could be over a thousand. */
    MARK_COUNT
} decimal_mark;

/* False if it is no number. An empty field, "nan" and the like give NaN. */
bool field_to_number(text_field field, double *value, decimal_mark *mark);

#endif
