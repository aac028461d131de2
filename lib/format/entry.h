/* An entity as a file holds it: a Directory Entry and a flat list of parameters. */
#ifndef IGES_FORMAT_ENTRY_H
#define IGES_FORMAT_ENTRY_H

#include "base/error.h"
#include <igeskit/entity.h>
#include <string.h>

enum { IGES_NULL_TYPE = 0, IGES_MACRO_TYPE = 306 };

/* How a parameter was written. These are bits, so that a run of them can be tested at once. */
typedef enum iges_spelling {
    IGES_SPELT_INTEGER = 1 << 0,
    IGES_SPELT_REAL = 1 << 1,
    IGES_SPELT_EMPTY = 1 << 2,   /* Nothing between its delimiters; the value is its default. */
    IGES_SPELT_OMITTED = 1 << 3, /* The same, because the record ended early. */
    IGES_SPELT_STRING = 1 << 4,  /* With a count and an H. */
    IGES_SPELT_WORD = 1 << 5,    /* Neither a finite number nor a string. */
    IGES_SPELT_LINE = 1 << 6,    /* A whole line of a macro; the first includes the "306,". */

    IGES_SPELT_NUMBER = IGES_SPELT_INTEGER | IGES_SPELT_REAL,
    IGES_SPELT_DEFAULT = IGES_SPELT_EMPTY | IGES_SPELT_OMITTED,
    IGES_SPELT_TEXT = IGES_SPELT_STRING | IGES_SPELT_WORD | IGES_SPELT_LINE
} iges_spelling;

typedef struct iges_entity {
    /* Parameter 1 is params[0]. Integers and pointers are exact; text is boxed. One byte for each,
     * its spelling, follows the last. */
    double *params;
    uint32_t param_count;
    uint32_t line;           /* Of its first parameter line, or 0. */
    uint32_t directory_line; /* Of its first directory line, or 0. */
    int32_t type, form;
    iges_directory directory;
    char label[8]; /* As in the file: padded, and perhaps not UTF-8. */
    bool damaged;  /* By its own fault. */

    /* The rest is for lib/entity to fill in. */
    bool broken;        /* Damaged, or through an entity that it needs. */
    bool linked;        /* It needs or holds other entities. */
    uint8_t layout;     /* An iges_layout_fit. */
    uint32_t own_count; /* Parameters before the two extra groups of pointers. */
    uint16_t depth;     /* Of the longest chain of entities that it needs or holds. */
    uint32_t fault;     /* 1 + the index of the diagnostic that says why it is broken, or 0. */
} iges_entity;

typedef IGES_ARRAY(iges_entity) iges_entity_list;

/* Room for `count` parameters and their spellings. */
static inline double *params_alloc(iges_arena *arena, size_t count)
{
    return iges_arena_alloc(arena, count, sizeof(double) + sizeof(uint8_t));
}

static inline size_t entity_params_size(const iges_entity *entity)
{
    return entity->param_count * (sizeof(double) + sizeof(uint8_t));
}

static inline uint8_t *entity_spellings(const iges_entity *entity)
{
    return (uint8_t *)(entity->params + entity->param_count);
}

/* A parameter that is spelt as text holds the address of UTF-8 that ends in a NUL. */
static inline double text_box(const char *text)
{
    double box = 0;
    memcpy(&box, &text, sizeof text);
    return box;
}

static inline const char *text_unbox(double box)
{
    const char *text;
    memcpy(&text, &box, sizeof text);
    return text;
}

/* The line of the input stands before the text of a word, for messages about it. */
static inline uint32_t word_line(double box)
{
    uint32_t line;
    memcpy(&line, text_unbox(box) - sizeof line, sizeof line);
    return line;
}

#endif
