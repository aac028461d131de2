/* Laying text and free-format fields out on numbered cards. */
#ifndef IGES_FORMAT_PUNCH_H
#define IGES_FORMAT_PUNCH_H

#include "format/cards.h"
#include "format/fields.h"
#include <igeskit/write.h>

enum { IGES_PUNCH_BUFFER_CARDS = 200 };

/* Start from {write, user, delimiter, terminator}, and begin a section. */
typedef struct iges_punch {
    iges_write_fn *write; /* NULL to count the cards and no more. */
    void *user;
    char delimiter, terminator;
    bool failed; /* The callback refused, and nothing more is sent. */

    char section;
    size_t width;      /* The columns that fields may take. */
    uint64_t sequence; /* The cards of this section so far. */
    iges_de owner;     /* For the back-pointers of the Parameter section. */
    size_t column;     /* How much of the open card is filled. */
    size_t done;       /* The bytes of `buffer` before the open card. */
    char buffer[IGES_PUNCH_BUFFER_CARDS * (IGES_CARD_WIDTH + 1)];
} iges_punch;

void iges_punch_begin_section(iges_punch *punch, char section);

/* Appends bytes, and goes on to a new card whenever one is full. */
void iges_punch_text(iges_punch *punch, const char *text, size_t length);

/* Appends a number at the right of `width` columns, with `padding` before it. */
void iges_punch_column(iges_punch *punch, int64_t number, size_t width, char padding);

/* Appends one value of a record, and a delimiter. */
void iges_punch_field(iges_punch *punch, double value, iges_spelling spelling);

/* Ends the card. If the record is whole, its last delimiter becomes the terminator. */
void iges_punch_end_record(iges_punch *punch, bool is_whole);

void iges_punch_end_card(iges_punch *punch);

/* Sends the cards that have been ended. */
void iges_punch_flush(iges_punch *punch);

#endif
