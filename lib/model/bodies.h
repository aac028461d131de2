/* The topologies of a scene's parts, with their items numbered across the scene. */
#ifndef IGES_MODEL_BODIES_H
#define IGES_MODEL_BODIES_H

#include "model/scene.h"
#include <igeskit/topology.h>

typedef enum iges_item_kind {
    IGES_ITEM_BODY,
    IGES_ITEM_SHELL,
    IGES_ITEM_FACE,
    IGES_ITEM_LOOP,
    IGES_ITEM_COEDGE,
    IGES_ITEM_EDGE,
    IGES_ITEM_VERTEX,
    IGES_ITEM_KINDS
} iges_item_kind;

/* The curves that have been asked for. */
typedef struct iges_edge_curves {
    iges_mutex mutex;
    iges_arena arena;
    const iges_curve ***of_placed; /* For each coedge its pcurve, then its curve in space. */
} iges_edge_curves;

struct iges_topology {
    const iges_scene *scene;
    iges_arena arena;
    iges_diagnostics diagnostics;
    const iges_part_topology **parts;
    size_t *first_placed;             /* For each part. */
    size_t (*first)[IGES_ITEM_KINDS]; /* For each placed part, and one past the last. */
    iges_edge_curves *curves;
};

/* An item of the scene, in its part. */
typedef struct iges_part_item {
    const iges_placed_part *placed;
    const iges_part_topology *sewn;
    const size_t *first; /* Of each kind in the placed part. */
    size_t index;
} iges_part_item;

iges_status iges_topology_find(const iges_topology *topology, iges_item_kind kind, size_t index,
                               iges_part_item *item, iges_error *error);

/* Sews all parts; `parts` gets the topology of each. */
iges_status iges_scene_sew(const iges_scene *scene, int threads, const iges_part_topology **parts,
                           iges_error *error);

/* The face of the scene that a sewn face stands for. */
static inline size_t item_scene_face(const iges_part_item *item, size_t face)
{
    return item->placed->first_face + item->sewn->faces[face].original;
}

/* These two regroup a scene that is being built, and so change the order of its faces. */

/* Makes one part of the open shells in different instances that close one another. */
iges_status iges_scene_join_instances(iges_scene *scene, int threads, iges_error *error);

/* Drops all but these bodies, which count from 1. */
iges_status iges_scene_keep_bodies(iges_scene *scene, const size_t *numbers, size_t count,
                                   int threads, iges_error *error);

#endif
