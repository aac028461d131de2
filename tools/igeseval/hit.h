/* What rays and closest points share: a question for each row, answered by a point on the model. */
#ifndef IGESEVAL_HIT_H
#define IGESEVAL_HIT_H

#include "origin.h"

#define HIT_FIELDS (ORIGIN_FIELDS + 4)

typedef struct hit_point {
    origin on;
    iges_uv at;
    iges_vec3 point, normal;
} hit_point;

typedef struct hit_fields {
    origin_fields on;
    size_t u, v, t, point, normal;
} hit_fields;

/* These come last. On curves there is t in place of u and v. */
hit_fields hit_add_fields(session *run, bool on_curves);

void hit_set_views(const hit_fields *fields, const hit_point *where, view *views);

/* Whether three numbers are finite, and small enough to be squared. */
bool is_point(const double *cells);

#define ROWS_A_CHUNK 256

/* Answers at most ROWS_A_CHUNK rows of the input table into a chunk, on any thread. */
typedef void query_fn(const void *user, void *into, uint64_t begin, uint64_t end);

/* Answers all rows, and writes the chunks to the table in order. */
void query_rows(session *run, const char *stage, query_fn *answer, const void *user);

#endif
