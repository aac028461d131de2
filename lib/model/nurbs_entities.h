/* Putting NURBS and trimmed NURBS faces into a model as entities. */
#ifndef IGES_MODEL_NURBS_ENTITIES_H
#define IGES_MODEL_NURBS_ENTITIES_H

#include "entity/append.h"
#include "topology/nurbs_face.h"

typedef struct iges_nurbs_writer {
    iges_model *model;
    iges_draft draft;
    iges_arena scratch;
    double tolerance; /* 0 for the default. */
} iges_nurbs_writer;

/* Each takes `de` as iges_put_entity() does. What they replace loses its matrix. */

/* A 126 or a 128. */
iges_status iges_put_nurbs(iges_nurbs_writer *writer, const iges_nurbs *nurbs, iges_de *de,
                           iges_error *error);

/*
 * A 144, or a group of them if the face has several outer loops. `spline` is 0, or a 128 that is
 * the face's surface already.
 */
iges_status iges_put_nurbs_face(iges_nurbs_writer *writer, const iges_trimmed_face *trimmed,
                                iges_de spline, iges_de *de, iges_error *error);

/* A 408 of a new 308 that holds the members. */
iges_status iges_put_part(iges_nurbs_writer *writer, const iges_de *members, size_t count,
                          iges_de *de, iges_error *error);

#endif
