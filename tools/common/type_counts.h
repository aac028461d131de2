/* How many entities there are of each type. */
#ifndef TOOLS_TYPE_COUNTS_H
#define TOOLS_TYPE_COUNTS_H

#include "common/emit.h"
#include "common/entities.h"

typedef struct type_count {
    int type;
    const char *kind;
    size_t count;
} type_count;

typedef struct type_counts {
    type_count *types; /* In rising order; for free(). */
    size_t type_count;
    size_t broken_count;
} type_counts;

/* Of `entities`, or of all if that is NULL. */
type_counts type_counts_create(const iges_model *model, const de_list *entities);

/* NULL if there is none of this type. */
type_count *type_counts_find(const type_counts *counted, int type);

/* As "types": {"128": 45}. */
void type_counts_emit(const type_counts *counted, emitter *to);

#endif
