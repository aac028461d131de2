/* Disjoint sets of indices. parents[i] = i makes each a set of its own. */
#ifndef IGES_BASE_SETS_H
#define IGES_BASE_SETS_H

#include <stdint.h>

/* The lowest index in the set of `item`. */
static inline uint32_t iges_set_find(uint32_t *parents, uint32_t item)
{
    while (parents[item] != item)
        item = parents[item] = parents[parents[item]];
    return item;
}

static inline void iges_set_join(uint32_t *parents, uint32_t a, uint32_t b)
{
    a = iges_set_find(parents, a);
    b = iges_set_find(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}

#endif
