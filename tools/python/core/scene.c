/* Scenes: what is in them, their assembly tree, and random points on them. */
#include "model.h"

// clang-format off
#define STRUCT iges_scene_options
static const field options_layout[] = {FIELD(scale), FIELD(visible_only), FIELD(sew_tolerance), END};
#undef STRUCT

#define STRUCT iges_face
static const field face_layout[] = {
    SOURCE, NAMED(u_range, u), NAMED(v_range, v), FIELD(trimmed), FIELD(occurrence), END};
#undef STRUCT

#define STRUCT iges_wire
static const field wire_layout[] = {SOURCE, FIELD(occurrence), END};
#undef STRUCT

#define STRUCT iges_point_set
static const field point_set_layout[] = {SOURCE, FIELD(count), FIELD(occurrence), END};
#undef STRUCT

#define STRUCT iges_instance
static const field instance_layout[] = {
    FIELD(de), FIELD(element), FIELD(parent), FIELD(transform), END};
#undef STRUCT

typedef struct occurrence_row {
    iges_occurrence node;
    iges_transform local;
} occurrence_row;

#define STRUCT occurrence_row
static const field occurrence_layout[] = {
    NAMED(kind, node.kind), NAMED(de, node.de), NAMED(definition, node.definition),
    NAMED(parent, node.parent), NAMED(instance, node.instance), NAMED(name, node.name),
    NAMED(definition_name, node.definition_name), NAMED(local_transform, local), END};
#undef STRUCT
// clang-format on

/* Takes the entities and the numbers of the bodies; None stands for all. */
static PyObject *create_scene(call *now, void *model)
{
    PyObject *entities, *bodies;
    iges_scene_options options = {sizeof options};
    if (!PARSE(now, "OO", &entities, &bodies) || !OPTIONS(now, options_layout, &options) ||
        !read_entities(now, entities, &options.entities, &options.entity_count))
        return NULL;
    if (!Py_IsNone(bodies))
        options.bodies = call_input_copy(now, bodies, sizeof(size_t), &options.body_count);
    iges_scene *made;
    if (PyErr_Occurred() || !RUN(now, iges_scene_create(model, &options, &made, &now->error)))
        return NULL;
    return handle_adopt(SCENE, made, now->self);
}

#define LISTING(items, item)                                                                       \
    static iges_status get_##item(const void *scene, size_t index, void *row, iges_error *error)   \
    {                                                                                              \
        (void)error;                                                                               \
        *(iges_##item *)row = *iges_scene_get_##item(scene, index);                                \
        return IGES_OK;                                                                            \
    }                                                                                              \
    static PyObject *items(call *now, void *scene)                                                 \
    {                                                                                              \
        return layout_gather(now, item##_layout, get_##item, scene,                                \
                             iges_scene_count_##items(scene));                                     \
    }

LISTING(faces, face)
LISTING(wires, wire)
LISTING(point_sets, point_set)
LISTING(instances, instance)

static iges_status get_occurrence(const void *scene, size_t index, void *row, iges_error *error)
{
    (void)error;
    *(occurrence_row *)row = (occurrence_row){*iges_scene_get_occurrence(scene, index),
                                              iges_scene_get_local_transform(scene, index)};
    return IGES_OK;
}

static PyObject *occurrences(call *now, void *scene)
{
    return layout_gather(now, occurrence_layout, get_occurrence, scene,
                         iges_scene_count_occurrences(scene));
}

static bool read_index(call *now, size_t count, size_t *index)
{
    Py_ssize_t given;
    if (!PARSE(now, "n", &given))
        return false;
    *index = (size_t)given;
    if (*index >= count)
        PyErr_SetString(PyExc_IndexError, "the scene has no such item");
    return *index < count;
}

static PyObject *path(call *now, void *scene)
{
    size_t index;
    if (!read_index(now, iges_scene_count_occurrences(scene), &index))
        return NULL;
    size_t count = iges_scene_list_path(scene, index, NULL, 0);
    const char **names = call_allocate(now, count, sizeof *names);
    if (!names)
        return NULL;
    iges_scene_list_path(scene, index, names, count);
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && i < count; i++)
        list = list_add(list, text_or_none(names[i]));
    return list;
}

static PyObject *face(call *now, void *scene)
{
    size_t index;
    return read_index(now, iges_scene_count_faces(scene), &index)
               ? handle_borrow(FACE, iges_scene_get_face(scene, index), now->self)
               : NULL;
}

static PyObject *face_surface(call *now, void *target)
{
    return handle_borrow(SURFACE, ((const iges_face *)target)->surface, now->self);
}

static PyObject *wire_curve(call *now, void *scene)
{
    size_t index;
    return read_index(now, iges_scene_count_wires(scene), &index)
               ? handle_borrow(CURVE, iges_scene_get_wire(scene, index)->curve, now->self)
               : NULL;
}

static PyObject *stored_points(call *now, void *scene)
{
    size_t index;
    if (!read_index(now, iges_scene_count_point_sets(scene), &index))
        return NULL;
    const iges_point_set *set = iges_scene_get_point_set(scene, index);
    return array_of_reals(set->points, set->count, 3);
}

/* Few enough points to stay in the cache between drawing and evaluating. */
enum { SAMPLES_A_STEP = 4096 };

typedef struct sampling {
    const iges_scene *scene;
    iges_sampler *sampler;
    bool on_faces;
    size_t count, done, item_count;
    int64_t *counts; /* On each face or wire. */
    double *at;      /* Pairs on faces, and single parameters on wires. */
    iges_vec3 *points, *normals;
} sampling;

static iges_status draw(const sampling *job, size_t item, size_t first, size_t count,
                        iges_error *error)
{
    if (job->on_faces) {
        iges_uv *at = (iges_uv *)job->at + job->done;
        iges_surface_request request = {sizeof request, .derivatives = job->points + job->done,
                                        .normals = job->normals + job->done};
        iges_status status = iges_sampler_draw_on_face(job->sampler, item, first, count, at, error);
        return status ? status
                      : iges_surface_eval(iges_scene_get_face(job->scene, item)->surface, at, count,
                                          &request, error);
    }
    double *t = job->at + job->done;
    iges_curve_request request = {sizeof request, .derivatives = job->points + job->done};
    iges_status status = iges_sampler_draw_on_wire(job->sampler, item, first, count, t, error);
    return status ? status
                  : iges_curve_eval(iges_scene_get_wire(job->scene, item)->curve, t, count,
                                    &request, error);
}

static iges_status draw_item(sampling *job, size_t item, iges_error *error)
{
    size_t share = job->on_faces ? iges_sampler_count_on_face(job->sampler, item)
                                 : iges_sampler_count_on_wire(job->sampler, item);
    job->counts[item] = (int64_t)share;
    iges_status status = IGES_OK;
    for (size_t first = 0; status == IGES_OK && first < share; first += SAMPLES_A_STEP) {
        size_t count = share - first < SAMPLES_A_STEP ? share - first : SAMPLES_A_STEP;
        status = draw(job, item, first, count, error);
        job->done += count;
        if (!status && !call_progress(NULL, "sampling", (double)job->done / (double)job->count))
            status = IGES_ERR_CANCELLED;
    }
    return status;
}

static iges_status draw_all(sampling *job, uint64_t seed, iges_error *error)
{
    iges_sampler_options options = {sizeof options, seed};
    iges_status status =
        iges_sampler_create(job->scene, job->count, &options, &job->sampler, error);
    for (size_t item = 0; status == IGES_OK && item < job->item_count; item++)
        status = draw_item(job, item, error);
    iges_sampler_free(job->sampler);
    return status;
}

/* Gives the count on each face or wire, the parameters, the points, and the normals on faces. */
static PyObject *sample(call *now, void *scene)
{
    Py_ssize_t count;
    unsigned long long seed;
    if (!PARSE(now, "nK", &count, &seed))
        return NULL;
    sampling job = {scene, .on_faces = iges_scene_count_faces(scene) > 0, .count = (size_t)count};
    job.item_count = job.on_faces ? iges_scene_count_faces(scene) : iges_scene_count_wires(scene);
    PyObject *counts, *at, *points, *normals = Py_None;
    job.counts = call_output(now, "i8", job.item_count, 0, &counts);
    job.at = job.counts ? call_output(now, "d", job.count, job.on_faces ? 2 : 1, &at) : NULL;
    job.points = job.at ? call_output(now, "d", job.count, 3, &points) : NULL;
    if (job.points && job.on_faces)
        job.normals = call_output(now, "d", job.count, 3, &normals);
    if (!job.points || PyErr_Occurred() || !RUN(now, draw_all(&job, seed, &now->error)))
        return NULL;
    return PyTuple_Pack(4, counts, at, points, normals);
}

const binding scene_bindings[] = {
    {"scene", MODEL, create_scene},
    {"faces", SCENE, faces},
    {"wires", SCENE, wires},
    {"point_sets", SCENE, point_sets},
    {"instances", SCENE, instances},
    {"occurrences", SCENE, occurrences},
    {"path", SCENE, path},
    {"face", SCENE, face},
    {"face_surface", FACE, face_surface},
    {"wire_curve", SCENE, wire_curve},
    {"stored_points", SCENE, stored_points},
    {"sample", SCENE, sample},
    {NULL},
};
