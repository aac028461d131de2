/* What rays and closest points share: a question for each row, answered by a spot on the model. */
#ifndef IGESEVAL_SPOT_H
#define IGESEVAL_SPOT_H

#include "origin.h"

#define SPOT_FIELDS (ORIGIN_FIELDS + 4)

typedef struct spot {
    origin on;
    iges_uv at;
    iges_vec3 point, normal;
} spot;

typedef struct spot_fields {
    origin_fields on;
    size_t u, v, t, point, normal;
} spot_fields;

/* These come last. On curves there is t in place of u and v. */
spot_fields spot_add_fields(session *run, bool on_curves);

void spot_set_views(const spot_fields *fields, const spot *where, view *views);

/* Whether three numbers are finite, and small enough to be squared. */
bool is_point(const double *cells);

#define ROWS_A_CHUNK 256

/* Answers at most ROWS_A_CHUNK rows of the input table, on any thread. */
typedef void query_fn(const void *user, size_t begin, size_t end, chunk *into);

/* Answers all rows, and writes the chunks to the sheet in order. */
void query_rows(session *run, const char *stage, query_fn *answer, const void *user);

#endif
