/* Which face or curve a result is on: its entity, its instance, and its side of a solid. */
#ifndef IGESEVAL_ORIGIN_H
#define IGESEVAL_ORIGIN_H

#include "session.h"

#define ORIGIN_FIELDS 3

/* NaN for what does not apply. */
typedef struct origin {
    double de, instance, side;
} origin;

typedef struct origin_fields {
    size_t de, instance, side;
} origin_fields;

/* `face` is its index in the scene, or IGES_NO_INDEX. */
origin origin_of(const session *run, iges_de de, size_t instance, size_t face);

origin_fields origin_add_de(session *run);

/*
 * Adds "instance" and "side" where the scene has such. Call it after all other fields are added, so
 * that a column's position does not depend on the file.
 */
void origin_add_rest(session *run, origin_fields *fields);

void origin_set_views(const origin_fields *fields, const origin *of, view *views);

#endif
