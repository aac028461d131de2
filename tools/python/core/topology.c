/* What a scene's faces make together: topology, measures, recognised shapes and holes. */
#include "layout.h"

#include <math.h>

// clang-format off
#define RUN_OF(item) FIELD(first_##item), FIELD(item##_count)

#define STRUCT iges_body
static const field body_layout[] = {
    FIELD(number), SOURCE, FIELD(closed), RUN_OF(shell), RUN_OF(face), RUN_OF(edge), RUN_OF(vertex),
    NAMED(open_edges, open_edge_count), FIELD(max_gap), FIELD(original), FIELD(transform),
    FIELD(occurrence), END};
#undef STRUCT

#define STRUCT iges_brep_shell
static const field shell_layout[] = {
    FIELD(body), RUN_OF(face), NAMED(open_edges, open_edge_count), FIELD(closed), FIELD(is_void),
    END};
#undef STRUCT

#define STRUCT iges_brep_face
static const field face_layout[] = {
    FIELD(scene_face), FIELD(shell), RUN_OF(loop), FIELD(reversed), END};
#undef STRUCT

#define STRUCT iges_brep_loop
static const field loop_layout[] = {FIELD(face), RUN_OF(coedge), FIELD(outer), END};
#undef STRUCT

#define STRUCT iges_brep_coedge
static const field coedge_layout[] = {
    FIELD(face), FIELD(loop), FIELD(edge), FIELD(partner), FIELD(start), FIELD(end), FIELD(forward),
    END};
#undef STRUCT

#define STRUCT iges_brep_edge
static const field edge_layout[] = {
    FIELD(body), NAMED(first_coedge, coedges[0]), NAMED(second_coedge, coedges[1]), FIELD(start),
    FIELD(end), FIELD(gap), FIELD(open), FIELD(seam), END};
#undef STRUCT

#define STRUCT iges_brep_vertex
static const field vertex_layout[] = {FIELD(body), FIELD(point), FIELD(gap), END};
#undef STRUCT

#define STRUCT iges_measures
const field measures_layout[] = {
    NAMED(faces, face_count), NAMED(curves, wire_count), NAMED(open_edges, open_edge_count),
    FIELD(length), FIELD(area), FIELD(volume), FIELD(centroid), FIELD(box),
    NAMED(solids, solid_count), NAMED(open_bodies, open_body_count), END};
#undef STRUCT

#define STRUCT iges_inertia
static const field inertia_layout[] = {FIELD(tensor), FIELD(principal), FIELD(axes), END};
#undef STRUCT

#define STRUCT iges_face_shape
static const field shape_layout[] = {
    NAMED(shape, kind), FIELD(origin), FIELD(axis), FIELD(radius), FIELD(minor_radius),
    FIELD(angle), FIELD(deviation), FIELD(concave), END};
#undef STRUCT

#define STRUCT iges_hole
static const field hole_layout[] = {
    FIELD(origin), FIELD(axis), FIELD(radius), FIELD(depth), FIELD(through), FIELD(face_count), END};
#undef STRUCT
// clang-format on

static PyObject *create_topology(call *now, void *scene)
{
    iges_topology *made;
    return RUN(now, iges_topology_create(scene, NULL, &made, &now->error))
               ? handle_adopt(TOPOLOGY, made, now->self)
               : NULL;
}

#define GETTER(name, function)                                                                     \
    static iges_status name(const void *source, size_t index, void *row, iges_error *error)        \
    {                                                                                              \
        return function(source, index, row, error);                                                \
    }

#define LISTING(items, item)                                                                       \
    GETTER(get_##item, iges_topology_get_##item)                                                   \
    static PyObject *items(call *now, void *topology)                                              \
    {                                                                                              \
        return layout_gather(now, item##_layout, get_##item, topology,                             \
                             iges_topology_count_##items(topology));                               \
    }

LISTING(bodies, body)
LISTING(shells, shell)
LISTING(faces, face)
LISTING(loops, loop)
LISTING(coedges, coedge)
LISTING(edges, edge)
LISTING(vertices, vertex)

/* Takes the index, and whether it is that of a coedge, whose pcurve is wanted. */
static PyObject *edge_curve(call *now, void *topology)
{
    Py_ssize_t index;
    int is_coedge;
    const iges_curve *curve;
    if (!PARSE(now, "np", &index, &is_coedge) ||
        !RUN(now, (is_coedge ? iges_topology_get_pcurve : iges_topology_get_edge_curve)(
                      topology, (size_t)index, &curve, &now->error)))
        return NULL;
    return handle_borrow(CURVE, curve, now->self);
}

static PyObject *create_survey(call *now, void *scene)
{
    int with_inertia;
    if (!PARSE(now, "p", &with_inertia))
        return NULL;
    iges_survey_options options = {sizeof options, .with_inertia = with_inertia};
    iges_survey *made;
    return RUN(now, iges_survey_create(scene, &options, &made, &now->error))
               ? handle_adopt(SURVEY, made, now->self)
               : NULL;
}

static PyObject *total(call *now, void *survey)
{
    iges_measures measures = {sizeof measures};
    return CHECK(now, iges_survey_get_total(survey, &measures, &now->error))
               ? layout_record(measures_layout, &measures)
               : NULL;
}

/* What the survey left out, with a diagnostic, has no measures. */
static iges_status or_unmeasured(iges_status status, iges_measures *measures)
{
    const iges_vec3 nowhere = {NAN, NAN, NAN};
    if (status != IGES_ERR_NOT_FOUND)
        return status;
    *measures = (iges_measures){
        .length = NAN, .area = NAN, .volume = NAN, .centroid = nowhere, .box = {nowhere, nowhere}};
    return IGES_OK;
}

#define MEASURES(item)                                                                             \
    static iges_status measure_##item(const void *survey, size_t index, void *row,                 \
                                      iges_error *error)                                           \
    {                                                                                              \
        return or_unmeasured(iges_survey_get_##item(survey, index, row, error), row);              \
    }                                                                                              \
    static PyObject *item##_measures(call *now, void *survey)                                      \
    {                                                                                              \
        return gather_counted(now, measures_layout, measure_##item, survey);                       \
    }

/* For a list whose length the caller knows, and the library does not give. */
static PyObject *gather_counted(call *now, const field *layout, row_getter *get, const void *source)
{
    Py_ssize_t count;
    return PARSE(now, "n", &count) ? layout_gather(now, layout, get, source, (size_t)count) : NULL;
}

MEASURES(face)
MEASURES(wire)
MEASURES(body)

/* Of a body, or of them all if the index is negative; at a density of 1. */
static PyObject *inertia(call *now, void *survey)
{
    Py_ssize_t body;
    iges_inertia found = {sizeof found};
    if (!PARSE(now, "n", &body) ||
        !CHECK(now, body < 0
                        ? iges_survey_get_total_inertia(survey, 1, &found, &now->error)
                        : iges_survey_get_inertia(survey, (size_t)body, 1, &found, &now->error)))
        return NULL;
    return layout_record(inertia_layout, &found);
}

static PyObject *recognize(call *now, void *scene)
{
    iges_recognition_options options = {sizeof options};
    iges_recognition *made;
    if (!PARSE(now, "d", &options.tolerance) ||
        !RUN(now, iges_recognition_create(scene, &options, &made, &now->error)))
        return NULL;
    return handle_adopt(RECOGNITION, made, now->self);
}

GETTER(get_shape, iges_recognition_get_shape)
GETTER(get_hole, iges_recognition_get_hole)

static PyObject *shapes(call *now, void *recognition)
{
    return gather_counted(now, shape_layout, get_shape, recognition);
}

static PyObject *holes(call *now, void *recognition)
{
    size_t count = iges_recognition_count_holes(recognition);
    PyObject *lists = PyList_New(0);
    for (size_t hole = 0; lists && hole < count; hole++) {
        PyObject *list = PyList_New(0);
        for (size_t i = 0; list && iges_recognition_get_hole_face(recognition, hole, i) != SIZE_MAX;
             i++)
            list = list_add(
                list, PyLong_FromSize_t(iges_recognition_get_hole_face(recognition, hole, i)));
        lists = list_add(lists, list);
    }
    return lists ? dict_add(layout_gather(now, hole_layout, get_hole, recognition, count), "faces",
                            lists)
                 : NULL;
}

const binding topology_bindings[] = {
    {"topology", SCENE, create_topology},
    {"bodies", TOPOLOGY, bodies},
    {"shells", TOPOLOGY, shells},
    {"shell_faces", TOPOLOGY, faces},
    {"loops", TOPOLOGY, loops},
    {"coedges", TOPOLOGY, coedges},
    {"edges", TOPOLOGY, edges},
    {"vertices", TOPOLOGY, vertices},
    {"edge_curve", TOPOLOGY, edge_curve},
    {"survey", SCENE, create_survey},
    {"total", SURVEY, total},
    {"face_measures", SURVEY, face_measures},
    {"wire_measures", SURVEY, wire_measures},
    {"body_measures", SURVEY, body_measures},
    {"inertia", SURVEY, inertia},
    {"recognize", SCENE, recognize},
    {"shapes", RECOGNITION, shapes},
    {"holes", RECOGNITION, holes},
    {NULL},
};
