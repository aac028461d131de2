/* The faces and curves of a scene, and which of them a row of --at-file names. */
#ifndef IGESEVAL_TARGETS_H
#define IGESEVAL_TARGETS_H

#include "session.h"

typedef enum shape_kind { ON_FACE, ON_WIRE, ON_POINTS, SHAPE_KINDS } shape_kind;

size_t count_shapes(const iges_scene *scene, shape_kind kind);
const iges_source *source_of(const iges_scene *scene, shape_kind kind, size_t index);

/* 0 unless it is the number of an entity. */
iges_de to_de(const iges_model *model, double value);

/* A face or a wire, and the numbers by which a row names it. */
typedef struct target {
    iges_de de;
    size_t instance, side;
    shape_kind kind;
    size_t index; /* In the scene. */
} target;

typedef struct target_list {
    target *items; /* In the order of their numbers. */
    size_t count, capacity;
    /*
     * For each entity, what brings it into the scene: itself, or the B-rep or group that holds
     * it; 0 if the selection passes over its rows. NULL if the table has instances.
     */
    iges_de *roots;
} target_list;

/*
 * Also makes the session's scene: of the roots of the entities that the table names; or, if the
 * table has instances or the options name bodies, the scene of the selection, which numbers them.
 */
target_list targets_make(session *run);
void targets_free(target_list *targets);

/* NULL if the selection passes over the row; or, reported, if it does not name exactly one. */
const target *targets_find(const target_list *targets, const session *run, size_t row);

#endif
