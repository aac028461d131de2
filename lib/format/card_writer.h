/* Laying text and free-format fields out on numbered cards. */
#ifndef IGES_FORMAT_CARD_WRITER_H
#define IGES_FORMAT_CARD_WRITER_H

#include "format/cards.h"
#include "format/fields.h"
#include <igeskit/write.h>

enum { IGES_BUFFERED_CARDS = 200 };

/* Start from {write, user, delimiter, terminator}, and begin a section. */
typedef struct iges_card_writer {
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
    char buffer[IGES_BUFFERED_CARDS * (IGES_CARD_WIDTH + 1)];
} iges_card_writer;

void iges_card_begin_section(iges_card_writer *cards, char section);

/* Appends bytes, and goes on to a new card whenever one is full. */
void iges_card_put_text(iges_card_writer *cards, const char *text, size_t length);

/* Appends a number at the right of `width` columns, with `padding` before it. */
void iges_card_put_column(iges_card_writer *cards, int64_t number, size_t width, char padding);

/* Appends one value of a record, and a delimiter. */
void iges_card_put_field(iges_card_writer *cards, double value, iges_spelling spelling);

/* Ends the card. If the record is whole, its last delimiter becomes the terminator. */
void iges_card_end_record(iges_card_writer *cards, bool is_whole);

void iges_card_end(iges_card_writer *cards);

/* Sends the cards that have been ended. */
void iges_card_flush(iges_card_writer *cards);

#endif
