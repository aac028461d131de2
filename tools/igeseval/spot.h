/* The fields that a hit and a closest point share: de, u, v, point and normal. */
#ifndef IGESEVAL_SPOT_H
#define IGESEVAL_SPOT_H

#include "session.h"

#define SPOT_FIELDS 7

typedef struct spot {
    double de, instance;
    iges_uv at;
    iges_vec3 point, normal;
} spot;

typedef struct spot_fields {
    size_t de, instance, u, v, t, point, normal;
} spot_fields;

/* On curves there is t in place of u and v. */
spot_fields spot_add_fields(session *run, bool on_curves);

void spot_set_views(const spot_fields *fields, const spot *where, view *views);

#endif
