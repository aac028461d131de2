/* The text of small IGES files, for tests that change it before it is read. */
#ifndef IGES_SUPPORT_DECK_H
#define IGES_SUPPORT_DECK_H

#include "support/check.h"
#include "support/invariants.h"

typedef struct deck_entity {
    const char *record; /* Whole, such as "116,1.,2.,3.;". */
    int form;
    iges_directory directory;
    const char *label;
} deck_entity;

/* Start from zero. */
typedef struct deck {
    char *text; /* A NUL follows it. */
    size_t length, capacity;
} deck;

enum { DECK_LINE = 81, DECK_HEAD_LINES = 3 /* Start and Global. */ };

/* A conforming file in millimetres. A `global` of NULL gives the usual section. */
deck deck_write(const char *global, const deck_entity *entities, size_t count);

#define DECK(...)                                                                                  \
    deck_write(NULL, (const deck_entity[]){__VA_ARGS__},                                           \
               sizeof((const deck_entity[]){__VA_ARGS__}) / sizeof(deck_entity))

/* Nine entities of the common types, with a long name, a colour and a matrix. */
deck deck_sample(void);

void deck_append(deck *file, const void *bytes, size_t length);
void deck_print(deck *file, const char *format, ...) __attribute__((format(printf, 2, 3)));
void deck_splice(deck *file, size_t at, size_t removed, const char *added);

/* Replaces each `old`, of which there must be one. */
void deck_replace(deck *file, const char *old, const char *added);
void deck_free(deck *file);

/* Reads the file, which must succeed and keep all invariants, and frees it. */
iges_model *deck_read(deck *file, bool strict);

/* The diagnostics' codes, or the numbers of the broken entities, with blanks between. */
typedef struct word_list {
    char text[512];
} word_list;

word_list list_codes(const iges_model *model);
word_list list_broken(const iges_model *model);

#endif
