/* Solids from entities, from profiles and by revolving. */
#include "model.h"

// clang-format off
#define STRUCT iges_profile_segment
static const field segment_layout[] = {
    FIELD(kind), FIELD(to), FIELD(via), FIELD(weight), FIELD(center), FIELD(radius), FIELD(degree),
    END};
#undef STRUCT

#define STRUCT iges_revolved_profile
static const field revolved_layout[] = {
    FIELD(origin), FIELD(axis), FIELD(angle), FIELD(start), FIELD(sketch_origin),
    FIELD(sketch_axis), FIELD(close_to_axis), FIELD(resolution), END};
#undef STRUCT

#define STRUCT iges_extruded_profile
static const field extruded_layout[] = {FIELD(sweep), FIELD(resolution), END};
#undef STRUCT

#define STRUCT iges_revolve_options
static const field revolve_layout[] = {
    FIELD(origin), FIELD(axis), FIELD(angle), FIELD(ends), FIELD(start), END};
#undef STRUCT

#define STRUCT iges_solid_hit
static const field hit_layout[] = {
    FIELD(distance), FIELD(de), NAMED(u, at.u), NAMED(v, at.v), FIELD(point), FIELD(normal),
    FIELD(face), NAMED(gaussian, curvature.gaussian), NAMED(mean, curvature.mean),
    NAMED(k1, curvature.k1), NAMED(k2, curvature.k2), NAMED(d1, curvature.d1),
    NAMED(d2, curvature.d2), FIELD(u_curvature), FIELD(v_curvature), END};
#undef STRUCT

#define STRUCT iges_wireframe_options
static const field wireframe_layout[] = {
    FIELD(tolerance), FIELD(copy_steps), FIELD(parallel_steps), END};
#undef STRUCT
// clang-format on

static PyObject *create_solid(call *now, void *model)
{
    iges_de de;
    iges_solid *made;
    if (!PARSE(now, "i", &de) || !RUN(now, iges_solid_create(model, de, &made, &now->error)))
        return NULL;
    return handle_adopt(SOLID, made, now->self);
}

static bool read_reals(call *now, PyObject *array, const char *name, size_t expected,
                       const double **values)
{
    size_t count;
    if (Py_IsNone(array))
        return true;
    *values = call_input_copy(now, array, sizeof **values, &count);
    if (*values && count != expected)
        PyErr_Format(PyExc_ValueError, "there are %zu %s, expected %zu", count, name, expected);
    return *values && count == expected;
}

/* `item` is (members, points, weights, knots, curve), with None for what does not apply. */
static bool read_segment(call *now, PyObject *item, iges_profile_segment *segment)
{
    PyObject *members, *points, *weights, *knots, *curve;
    if (!PyArg_Parse(item, "O!", &PyTuple_Type, &item) ||
        !PyArg_ParseTuple(item, "OOOOO", &members, &points, &weights, &knots, &curve) ||
        !layout_read(now, segment_layout, members, segment))
        return false;
    if (!Py_IsNone(points))
        segment->points = call_input_copy(now, points, sizeof(iges_vec3), &segment->point_count);
    else if (!Py_IsNone(curve))
        segment->curve = call_pin(now, curve, CURVE);
    return !PyErr_Occurred() &&
           read_reals(now, weights, "weights", segment->point_count, &segment->weights) &&
           read_reals(now, knots, "knots", segment->point_count + segment->degree + 1,
                      &segment->knots);
}

/* The segments are the call's arguments. */
static const iges_profile_segment *read_profile(call *now, size_t *count)
{
    *count = (size_t)PyTuple_Size(now->args);
    iges_profile_segment *segments = call_allocate(now, *count, sizeof *segments);
    for (size_t i = 0; segments && i < *count; i++)
        if (!read_segment(now, PyTuple_GetItem(now->args, (Py_ssize_t)i), &segments[i]))
            return NULL;
    return segments;
}

static const iges_options profile_options = {sizeof profile_options, .progress = call_progress};

static PyObject *revolve_profile(call *now, void *unused)
{
    (void)unused;
    iges_revolved_profile profile = {sizeof profile};
    iges_solid *made;
    profile.segments = read_profile(now, &profile.segment_count);
    if (!profile.segments || !OPTIONS(now, revolved_layout, &profile) ||
        !RUN(now, iges_solid_create_revolved(&profile, &profile_options, &made, &now->error)))
        return NULL;
    return handle_adopt(SOLID, made, NULL);
}

static PyObject *extrude_profile(call *now, void *unused)
{
    (void)unused;
    iges_extruded_profile profile = {sizeof profile};
    iges_solid *made;
    profile.segments = read_profile(now, &profile.segment_count);
    if (!profile.segments || !OPTIONS(now, extruded_layout, &profile) ||
        !RUN(now, iges_solid_create_extruded(&profile, &profile_options, &made, &now->error)))
        return NULL;
    return handle_adopt(SOLID, made, NULL);
}

static PyObject *revolve_solid(call *now, void *solid)
{
    iges_revolve_options options = {sizeof options};
    iges_solid *made;
    if (!OPTIONS(now, revolve_layout, &options) ||
        !RUN(now, iges_solid_revolve(solid, &options, &made, &now->error)))
        return NULL;
    return handle_adopt(SOLID, made, now->self);
}

static PyObject *revolve_scene(call *now, void *scene)
{
    iges_revolve_options options = {sizeof options};
    iges_scene *made;
    if (!OPTIONS(now, revolve_layout, &options) ||
        !RUN(now, iges_scene_revolve(scene, &options, &made, &now->error)))
        return NULL;
    return handle_adopt(SCENE, made, now->self);
}

static PyObject *solid_scene(call *now, void *solid)
{
    iges_scene *made;
    return RUN(now, iges_solid_create_scene(solid, &made, &now->error))
               ? handle_adopt(SCENE, made, now->self)
               : NULL;
}

static PyObject *describe_passages(call *now, const iges_passages *passages, size_t ray_count)
{
    size_t count = 0;
    for (size_t ray = 0; ray < ray_count; ray++)
        count += iges_passages_count(passages, ray);
    PyObject *numbers, *entry_bytes, *exit_bytes;
    int64_t *rays = call_output(now, "i8", count, 0, &numbers);
    iges_solid_hit *entries = rays ? layout_rows(now, hit_layout, count, &entry_bytes) : NULL;
    iges_solid_hit *exits = entries ? layout_rows(now, hit_layout, count, &exit_bytes) : NULL;
    if (!exits)
        return NULL;
    for (size_t ray = 0, row = 0; ray < ray_count; ray++) {
        for (size_t i = 0, along = iges_passages_count(passages, ray); i < along; i++, row++) {
            const iges_passage *passage = iges_passages_get(passages, ray, i);
            rays[row] = (int64_t)ray;
            entries[row] = *passage->entry;
            exits[row] = *passage->exit;
        }
    }
    PyObject *first = layout_columns(hit_layout, entry_bytes, entries, count);
    return first ? Py_BuildValue("ONN", numbers, first,
                                 layout_columns(hit_layout, exit_bytes, exits, count))
                 : NULL;
}

/* Gives the ray of each passage, and the columns of the entries and of the exits. */
static PyObject *cast_on_solid(call *now, void *solid)
{
    PyObject *array;
    int first_only;
    size_t count;
    if (!PARSE(now, "Op", &array, &first_only))
        return NULL;
    const iges_ray *rays = call_input(now, array, sizeof *rays, &count);
    iges_cast_options options = {sizeof options, .first_only = first_only};
    iges_passages *passages = NULL;
    PyObject *made = NULL;
    if (rays && RUN(now, iges_solid_cast(solid, rays, count, &options, &passages, &now->error)))
        made = describe_passages(now, passages, count);
    iges_passages_free(passages);
    return made;
}

static PyObject *wireframe(call *now, void *solid)
{
    iges_wireframe_options options = {sizeof options};
    iges_wireframe *lines = NULL;
    PyObject *list = NULL;
    if (OPTIONS(now, wireframe_layout, &options) &&
        RUN(now, iges_wireframe_create(solid, &options, &lines, &now->error)))
        list = PyList_New(0);
    for (size_t i = 0; list && i < iges_wireframe_count(lines); i++)
        list = list_add(list, polyline_to_python(iges_wireframe_get(lines, i)));
    iges_wireframe_free(lines);
    return list;
}

const binding solid_bindings[] = {
    {"solid", MODEL, create_solid},
    {"revolve_profile", NO_HANDLE, revolve_profile},
    {"extrude_profile", NO_HANDLE, extrude_profile},
    {"revolve_solid", SOLID, revolve_solid},
    {"revolve_scene", SCENE, revolve_scene},
    {"solid_scene", SOLID, solid_scene},
    {"passages", SOLID, cast_on_solid},
    {"wireframe", SOLID, wireframe},
    {NULL},
};
