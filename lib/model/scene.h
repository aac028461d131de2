/* A scene from within: parts, which hold geometry once, and bodies, which place them. */
#ifndef IGES_MODEL_SCENE_H
#define IGES_MODEL_SCENE_H

#include "entity/table.h"
#include "topology/topology.h"
#include <igeskit/assembly.h>

/* A part in its place. The placement is a similarity; any other map is worked into the part. */
typedef struct iges_placed_part {
    size_t part;
    size_t first_face; /* Face i of the part is face first_face + i of the scene. */
    size_t instance;
    iges_transform placement;
    double scale;
    bool moved, mirrored;
} iges_placed_part;

typedef struct iges_scene_face {
    iges_face shown; /* Its surface is NULL until a face is lent. */
    const iges_trimmed_face *trimmed;
    size_t body;
} iges_scene_face;

/* What a lent face's `surface` points to, so that a copy of the face leads here too. */
typedef struct iges_face_surface {
    iges_placed_surface placed;
    const iges_trimmed_face *trimmed;
} iges_face_surface;

static inline const iges_trimmed_face *lent_face_trimmed(const iges_face *face)
{
    return ((const iges_face_surface *)face->surface)->trimmed;
}

struct iges_scene {
    iges_context *context;
    iges_arena arena;
    iges_diagnostics diagnostics;
    IGES_ARRAY(iges_part) parts;
    IGES_ARRAY(iges_placed_part) bodies;
    IGES_ARRAY(iges_instance) instances;
    IGES_ARRAY(iges_occurrence) occurrences;
    IGES_ARRAY(iges_scene_face) faces;
    IGES_ARRAY(iges_wire) wires;
    IGES_ARRAY(iges_point_set) point_sets;
    IGES_ARRAY(iges_de) overlapping; /* Selected roots that hold what an earlier one brought in. */
    iges_box box;            /* Rough; of the faces or, without any, of the wires and points. */
    const iges_model *model; /* NULL if no file holds it. */
    double scale;            /* Of its options. */
    double sew_tolerance;    /* Likewise. */
    size_t *body_numbers;    /* For each face, if bodies were selected. */
    iges_topology_cache *topologies; /* One for each part. */

    /* Room for each face's surface. It stays untouched, and so costs no memory, until one is lent.
     */
    iges_face_surface *surfaces;
    iges_once surfaces_placed;
};

/* The one topology that every query reads. The part is sewn on first need; any thread may ask. */
static inline iges_status scene_part_topology(const iges_scene *scene, size_t part, int threads,
                                              const iges_part_topology **topology,
                                              iges_error *error)
{
    return iges_cached_topology(&scene->topologies[part], &scene->parts.items[part], threads,
                                topology, error);
}

/* A face's surface, for one who needs it only for the moment. */
const iges_surface *iges_scene_place_surface(const iges_scene *scene, size_t face,
                                             iges_placed_surface *room);

bool iges_scene_root_overlaps(const iges_scene *scene, iges_de root);

/* For each entity, whether it is the root or in its groups. NULL if memory ran out; else free it.
 */
bool *iges_scene_find_held(const iges_scene *scene, iges_de root);

/* After the parts have changed: sets their boxes and tolerances. False if memory ran out. */
bool iges_scene_prepare_parts(iges_scene *scene);
void iges_scene_forget_topologies(iges_scene *scene);

/* A scene that no file holds: start it, add parts in its arena, prepare them, and finish it. */
iges_status iges_scene_start(iges_context *context, iges_scene **scene, iges_error *error);
iges_status iges_scene_add_part(iges_scene *scene, const iges_part *part, iges_source source,
                                iges_error *error);

/* Frees the scene unless `status` and the result are IGES_OK. */
iges_status iges_scene_finish(iges_status status, iges_scene **scene, iges_error *error);

/* IGES_ERR_UNSUPPORTED if a Boolean tree could not be evaluated; `question` is what it lacks. */
iges_status iges_scene_need_faces(const iges_scene *scene, const char *question, iges_error *error);

#endif
