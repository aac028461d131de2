/* How many entities there are of each type. */
#ifndef TOOLS_CENSUS_H
#define TOOLS_CENSUS_H

#include "common/emit.h"
#include "common/selection.h"

typedef struct type_count {
    int type;
    const char *kind;
    size_t count;
} type_count;

typedef struct census {
    type_count *types; /* In rising order; for free(). */
    size_t type_count;
    size_t broken_count;
} census;

/* Of `entities`, or of all if that is NULL. */
census census_take(const iges_model *model, const de_list *entities);

/* NULL if there is none of this type. */
const type_count *census_find(const census *counted, int type);

/* As "types": {"128": 45}. */
void census_emit(const census *counted, emitter *to);

#endif
