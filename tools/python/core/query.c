/* Rays, closest points, point-inside and sections. */
#include "layout.h"

// clang-format off
#define STRUCT iges_closest
const field closest_layout[] = {
    FIELD(distance), NAMED(signed, signed_distance), FIELD(de), NAMED(u, at.u), NAMED(v, at.v),
    FIELD(point), FIELD(normal), FIELD(face), FIELD(wire), FIELD(instance), END};
#undef STRUCT

#define STRUCT iges_hit
static const field hit_layout[] = {
    FIELD(distance), FIELD(de), NAMED(u, at.u), NAMED(v, at.v), FIELD(point), FIELD(normal),
    FIELD(face), FIELD(instance), END};
#undef STRUCT

#define STRUCT iges_section_measures
static const field section_layout[] = {FIELD(length), FIELD(area), FIELD(centroid), END};
#undef STRUCT
// clang-format on

static PyObject *create_index(call *now, void *scene)
{
    iges_index *made;
    return RUN(now, iges_index_create(scene, NULL, &made, &now->error))
               ? handle_adopt(INDEX, made, now->self)
               : NULL;
}

static PyObject *describe_hits(call *now, const iges_hits *hits, size_t ray_count)
{
    size_t count = 0;
    for (size_t ray = 0; ray < ray_count; ray++)
        count += iges_hits_count(hits, ray);
    PyObject *numbers, *bytes;
    int64_t *rays = call_output(now, "i8", count, 0, &numbers);
    iges_hit *rows = rays ? layout_rows(now, hit_layout, count, &bytes) : NULL;
    if (!rows)
        return NULL;
    for (size_t ray = 0, row = 0; ray < ray_count; ray++) {
        for (size_t i = 0, along = iges_hits_count(hits, ray); i < along; i++, row++) {
            rays[row] = (int64_t)ray;
            rows[row] = *iges_hits_get(hits, ray, i);
        }
    }
    return dict_add(layout_columns(hit_layout, bytes, rows, count), "ray", Py_NewRef(numbers));
}

static PyObject *cast(call *now, void *index)
{
    PyObject *array;
    int first_only;
    size_t count;
    if (!PARSE(now, "Op", &array, &first_only))
        return NULL;
    const iges_ray *rays = call_input(now, array, sizeof *rays, &count);
    iges_cast_options options = {sizeof options, .first_only = first_only};
    iges_hits *hits = NULL;
    PyObject *made = NULL;
    if (rays && RUN(now, iges_index_cast(index, rays, count, &options, &hits, &now->error)))
        made = describe_hits(now, hits, count);
    iges_hits_free(hits);
    return made;
}

/* The points are copied, which costs a thousandth of the search, lest a thread change them. */
static PyObject *closest(call *now, void *index)
{
    PyObject *array, *bytes;
    size_t count;
    if (!PARSE(now, "O", &array))
        return NULL;
    const iges_vec3 *points = call_input_copy(now, array, sizeof *points, &count);
    iges_closest *rows = points ? layout_rows(now, closest_layout, count, &bytes) : NULL;
    if (!rows || !RUN(now, iges_index_closest(index, points, count, NULL, rows, &now->error)))
        return NULL;
    return layout_columns(closest_layout, bytes, rows, count);
}

static iges_status test_all(const handle *shape, const iges_vec3 *points, size_t count,
                            bool *inside, iges_error *error)
{
    iges_status status = IGES_OK;
    for (size_t i = 0; status == IGES_OK && i < count; i++) {
        status = shape->kind == SOLID
                     ? iges_solid_contains(shape->pointer, points[i], &inside[i], error)
                     : iges_index_contains(shape->pointer, points[i], &inside[i], error);
        if (status == IGES_OK)
            status = call_step("testing points", i, count);
    }
    return status;
}

static PyObject *contains(call *now, void *shape)
{
    (void)shape;
    PyObject *array, *answers;
    size_t count;
    if (!PARSE(now, "O", &array))
        return NULL;
    const iges_vec3 *points = call_input(now, array, sizeof *points, &count);
    bool *inside = points ? call_output(now, "?", count, 0, &answers) : NULL;
    return inside && RUN(now, test_all(now->self, points, count, inside, &now->error))
               ? Py_NewRef(answers)
               : NULL;
}

static iges_status get_measures(const void *sections, size_t plane, void *row, iges_error *error)
{
    return iges_sections_get_measures(sections, plane, row, error);
}

static PyObject *list_polylines(const iges_sections *sections, size_t count)
{
    PyObject *lists = PyList_New(0);
    for (size_t plane = 0; lists && plane < count; plane++) {
        PyObject *list = PyList_New(0);
        for (size_t i = 0; list && i < iges_sections_count(sections, plane); i++)
            list = list_add(list, polyline_to_python(iges_sections_get(sections, plane, i)));
        lists = list_add(lists, list);
    }
    return lists;
}

/* Gives the polylines of each plane or, with measures, the columns of those. */
static PyObject *cut(call *now, void *index)
{
    PyObject *array;
    int with_measures;
    size_t count;
    iges_section_options options = {sizeof options};
    if (!PARSE(now, "Odp", &array, &options.tolerance, &with_measures))
        return NULL;
    options.with_measures = with_measures;
    const iges_plane *planes = call_input_copy(now, array, sizeof *planes, &count);
    iges_sections *sections = NULL;
    PyObject *made = NULL;
    if (planes && RUN(now, iges_index_cut(index, planes, count, &options, &sections, &now->error)))
        made = with_measures ? layout_gather(now, section_layout, get_measures, sections, count)
                             : list_polylines(sections, count);
    iges_sections_free(sections);
    return made;
}

const binding query_bindings[] = {
    {"index", SCENE, create_index},
    {"cast", INDEX, cast},
    {"closest", INDEX, closest},
    {"contains", INDEX, contains},
    {"solid_contains", SOLID, contains},
    {"cut", INDEX, cut},
    {NULL},
};
