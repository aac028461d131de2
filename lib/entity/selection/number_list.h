/* Lists such as "3,7,11-21" and "128,face". */
#ifndef IGES_ENTITY_SELECTION_NUMBER_LIST_H
#define IGES_ENTITY_SELECTION_NUMBER_LIST_H

#include <igeskit/entity.h>

typedef struct iges_list_item {
    int64_t first, last;
    iges_class entity_class; /* For a word, whose range is empty. */
} iges_list_item;

/* The first item of `text`, or its end. */
const char *iges_list_start(const char *text);

/* Reads an item and moves on to the next. False, without moving, if there is none. */
bool iges_list_take(const char **at, iges_list_item *item);

#endif
