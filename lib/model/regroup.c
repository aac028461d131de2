/* Moving faces between the parts of a scene, for bodies that do not keep to the file's parts. */
#include "model/bodies.h"

#include "base/limits.h"

/* What becomes of a face of the scene. */
typedef enum face_status { STAYS, DROPPED, JOINED } face_status;

typedef struct regrouping {
    iges_scene *scene;
    iges_scene old; /* Its parts, their placements and its faces, as they were. */
    const uint8_t *statuses;
    size_t *new_part; /* For each old part that is kept whole, from 1. */
} regrouping;

static const iges_part_face *part_face_of(const iges_scene *scene, size_t face)
{
    const iges_placed_part *placed = &scene->bodies.items[scene->faces.items[face].body];
    return &scene->parts.items[placed->part].faces[face - placed->first_face];
}

/* Adds the faces that are to be joined to a part in the scene's own coordinates. */
static bool fill_joined_part(const iges_scene *scene, const uint8_t *statuses, iges_arena *arena,
                             iges_part *part)
{
    size_t count = 0;
    for (size_t i = 0; i < scene->faces.count; i++)
        count += statuses[i] == JOINED;
    *part = (iges_part){iges_arena_alloc(arena, count, sizeof *part->faces), .box = box_empty()};
    for (size_t i = 0; part->faces && i < scene->faces.count; i++) {
        const iges_placed_part *placed = &scene->bodies.items[scene->faces.items[i].body];
        if (statuses[i] != JOINED)
            continue;
        iges_part_face *face = &part->faces[part->face_count++];
        *face = *part_face_of(scene, i);
        face->reversed ^= placed->mirrored;
        face->trimmed = iges_trimmed_face_place(arena, face->trimmed, &placed->placement);
        if (!face->trimmed)
            return false;
        part->box = box_join(part->box, face->trimmed->box);
        part->resolution = scene->parts.items[placed->part].resolution * placed->scale;
        part->sew_tolerance = scene->sew_tolerance;
    }
    return part->faces != NULL;
}

/* Places a part, with those of the old faces that have this status. */
static bool add_placed(regrouping *job, iges_placed_part placed, const iges_part *part,
                       size_t first, size_t count, face_status status)
{
    iges_scene *scene = job->scene;
    placed.first_face = scene->faces.count;
    for (size_t i = first; i < first + count; i++) {
        if (job->statuses[i] != status)
            continue;
        iges_scene_face face = job->old.faces.items[i];
        face.body = scene->bodies.count;
        face.trimmed = part->faces[scene->faces.count - placed.first_face].trimmed;
        if (scene->body_numbers)
            scene->body_numbers[scene->faces.count] = scene->body_numbers[i];
        if (!IGES_PUSH(scene->context, &scene->faces, face))
            return false;
    }
    return IGES_PUSH(scene->context, &scene->bodies, placed);
}

static bool keep_rest(regrouping *job, iges_placed_part placed)
{
    iges_scene *scene = job->scene;
    iges_part part = job->old.parts.items[placed.part];
    size_t count = part.face_count, kept = 0, *whole = &job->new_part[placed.part];
    for (size_t i = 0; i < count; i++)
        kept += job->statuses[placed.first_face + i] == STAYS;
    if (kept == 0 && (count > 0 || scene->body_numbers))
        return true;
    if (kept < count) {
        const iges_part_face *faces = part.faces;
        part.faces = iges_arena_alloc(&scene->arena, kept, sizeof *faces);
        part.face_count = 0;
        part.solid = NULL;
        for (size_t i = 0; part.faces && i < count; i++)
            if (job->statuses[placed.first_face + i] == STAYS)
                part.faces[part.face_count++] = faces[i];
        if (!part.faces)
            return false;
    }
    if ((kept < count || *whole == 0) && !IGES_PUSH(scene->context, &scene->parts, part))
        return false;
    if (kept == count && *whole == 0)
        *whole = scene->parts.count;
    placed.part = (kept == count ? *whole : scene->parts.count) - 1;
    return add_placed(job, placed, &part, placed.first_face, count, STAYS);
}

static bool refill(regrouping *job)
{
    iges_scene *scene = job->scene;
    for (size_t i = 0; i < job->old.bodies.count; i++)
        if (!keep_rest(job, job->old.bodies.items[i]))
            return false;
    iges_part joined;
    iges_placed_part placed = {scene->parts.count, .placement = transform_identity(), .scale = 1};
    return fill_joined_part(&job->old, job->statuses, &scene->arena, &joined) &&
           (joined.face_count == 0 ||
            (IGES_PUSH(scene->context, &scene->parts, joined) &&
             add_placed(job, placed, &joined, 0, job->old.faces.count, JOINED)));
}

static iges_status regroup(iges_scene *scene, const uint8_t *statuses, iges_arena *scratch,
                           iges_error *error)
{
    iges_scene_forget_topologies(scene);
    regrouping job = {scene, *scene, statuses,
                      iges_arena_zeroed(scratch, scene->parts.count, sizeof(size_t))};
    scene->parts.items = NULL;
    scene->bodies.items = NULL;
    scene->faces.items = NULL;
    scene->parts.count = scene->bodies.count = scene->faces.count = 0;
    scene->parts.capacity = scene->bodies.capacity = scene->faces.capacity = 0;
    bool stored = job.new_part && refill(&job) && iges_scene_prepare_parts(scene);
    iges_free(job.old.parts.items);
    iges_free(job.old.bodies.items);
    iges_free(job.old.faces.items);
    return stored ? IGES_OK : iges_no_memory(scene->context, error);
}

static bool is_loose(const iges_part *part)
{
    return !part->oriented && !part->solid && part->face_count > 0;
}

/* Marks the faces of open shells, if more than one placed part has such. */
static iges_status mark_open(const iges_scene *scene, int threads, uint8_t *statuses, bool *any,
                             iges_arena *scratch, iges_error *error)
{
    const iges_part_topology **sewn = iges_arena_alloc(scratch, scene->parts.count, sizeof(void *));
    if (!sewn)
        return iges_no_memory(scene->context, error);
    IGES_TRY(iges_scene_sew(scene, threads, sewn, error));
    size_t parts = 0, faces = 0;
    for (size_t i = 0; i < scene->bodies.count; i++) {
        const iges_placed_part *placed = &scene->bodies.items[i];
        const iges_part *part = &scene->parts.items[placed->part];
        size_t before = faces;
        for (size_t k = 0; k < part->face_count && is_loose(part); k++) {
            const iges_sewn_face *face = &sewn[placed->part]->faces[k];
            if (sewn[placed->part]->shells[face->shell].open_edge_count > 0) {
                statuses[placed->first_face + k] = JOINED;
                faces++;
            }
        }
        parts += faces > before;
    }
    *any = parts > 1 && faces <= IGES_MAX_JOINED_FACES;
    return IGES_OK;
}

static iges_status join_instances(iges_scene *scene, int threads, iges_arena *scratch,
                                  iges_error *error)
{
    uint8_t *statuses = iges_arena_zeroed(scratch, scene->faces.count, 1);
    bool any = false;
    if (!statuses)
        return iges_no_memory(scene->context, error);
    IGES_TRY(mark_open(scene, threads, statuses, &any, scratch, error));
    if (!any)
        return IGES_OK;
    iges_part trial;
    iges_part_topology sewn;
    if (!fill_joined_part(scene, statuses, scratch, &trial))
        return iges_no_memory(scene->context, error);
    IGES_TRY(iges_sew(&trial, threads, scratch, &sewn, error));
    any = false;
    for (size_t i = 0, k = 0; i < scene->faces.count; i++) {
        if (statuses[i] == JOINED && !sewn.shells[sewn.faces[k++].shell].closed)
            statuses[i] = STAYS;
        any |= statuses[i] == JOINED;
    }
    return any ? regroup(scene, statuses, scratch, error) : IGES_OK;
}

iges_status iges_scene_join_instances(iges_scene *scene, int threads, iges_error *error)
{
    size_t loose = 0;
    for (size_t i = 0; i < scene->bodies.count; i++)
        loose += is_loose(&scene->parts.items[scene->bodies.items[i].part]);
    iges_arena scratch = {scene->context};
    iges_status status = loose > 1 ? join_instances(scene, threads, &scratch, error) : IGES_OK;
    iges_arena_release(&scratch);
    return status;
}

static iges_status mark_bodies(const iges_topology *topology, const size_t *wanted, size_t count,
                               uint8_t *statuses, size_t *numbers, iges_error *error)
{
    size_t total = iges_topology_count_bodies(topology);
    for (size_t i = 0; i < topology->scene->faces.count; i++)
        statuses[i] = DROPPED;
    for (size_t i = 0; i < count; i++) {
        iges_part_item item;
        if (iges_topology_find(topology, IGES_ITEM_BODY, wanted[i] - 1, &item, NULL) != IGES_OK)
            return iges_fail(error, IGES_ERR_NOT_FOUND, "there is no body %zu; the model has %zu",
                             wanted[i], total);
        const iges_sewn_body *body = &item.sewn->bodies[item.index];
        for (size_t k = 0; k < body->face_count; k++) {
            size_t face = item_scene_face(&item, item.sewn->faces_by_shell[body->first_rank + k]);
            statuses[face] = STAYS;
            numbers[face] = wanted[i];
        }
    }
    return IGES_OK;
}

iges_status iges_scene_keep_bodies(iges_scene *scene, const size_t *numbers, size_t count,
                                   int threads, iges_error *error)
{
    iges_topology *topology;
    IGES_TRY(iges_topology_create(
        scene, &(iges_topology_options){sizeof(iges_topology_options), threads}, &topology, error));
    iges_arena scratch = {scene->context};
    uint8_t *statuses = iges_arena_alloc(&scratch, scene->faces.count, 1);
    size_t *of_faces = iges_arena_alloc(&scene->arena, scene->faces.count, sizeof *of_faces);
    iges_status status = statuses && of_faces
                             ? mark_bodies(topology, numbers, count, statuses, of_faces, error)
                             : iges_no_memory(scene->context, error);
    iges_topology_free(topology);
    scene->wires.count = scene->point_sets.count = 0;
    scene->body_numbers = of_faces;
    if (status == IGES_OK)
        status = regroup(scene, statuses, &scratch, error);
    iges_arena_release(&scratch);
    return status;
}
