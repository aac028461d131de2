/* Conversion to NURBS. */
#include "model.h"

// clang-format off
#define STRUCT iges_nurbs_options
static const field options_layout[] = {FIELD(tolerance), FIELD(u), FIELD(v), END};
#undef STRUCT

#define STRUCT iges_nurbs
static const field nurbs_layout[] = {
    NAMED(degree_u, degree[0]), NAMED(degree_v, degree[1]), NAMED(count_u, count[0]),
    NAMED(count_v, count[1]), NAMED(range_u, range[0]), NAMED(range_v, range[1]), FIELD(deviation),
    FIELD(exact), FIELD(rational), FIELD(same_parameters), END};
#undef STRUCT
// clang-format on

static PyObject *convert(call *now, void *shape)
{
    iges_nurbs_options options = {sizeof options};
    iges_nurbs *made;
    bool is_curve = now->self->kind == CURVE;
    if (!OPTIONS(now, options_layout, &options) ||
        !RUN(now, is_curve ? iges_curve_to_nurbs(shape, &options, &made, &now->error)
                           : iges_surface_to_nurbs(shape, &options, &made, &now->error)))
        return NULL;
    return handle_adopt(NURBS, made, now->self);
}

static PyObject *describe(const iges_nurbs *nurbs)
{
    static const char *const knot_names[] = {"knots_u", "knots_v"};
    size_t count = nurbs->count[0] * nurbs->count[1];
    PyObject *made = layout_record(nurbs_layout, nurbs);
    for (int k = 0; made && k < 2 && nurbs->knots[k]; k++)
        made = dict_add(
            made, knot_names[k],
            array_of_reals(nurbs->knots[k], nurbs->count[k] + (size_t)nurbs->degree[k] + 1, 0));
    made = made ? dict_add(made, "control_points", array_of_reals(nurbs->points, count, 3)) : NULL;
    return made ? dict_add(made, "weights", array_of_reals(nurbs->weights, count, 0)) : NULL;
}

static PyObject *describe_nurbs(call *now, void *nurbs)
{
    (void)now;
    return describe(nurbs);
}

static iges_status map_all(const iges_nurbs *nurbs, bool to_original, const iges_uv *from,
                           size_t count, iges_uv *to)
{
    iges_status status = IGES_OK;
    for (size_t i = 0; status == IGES_OK && i < count; i++) {
        to[i] = (to_original ? iges_nurbs_to_original : iges_nurbs_from_original)(nurbs, from[i]);
        status = call_step("mapping parameters", i, count);
    }
    return status;
}

/* Takes pairs (u, v), and whether they go to the original's parameters. */
static PyObject *map_parameters(call *now, void *nurbs)
{
    PyObject *pairs, *array;
    int to_original;
    size_t count;
    if (!PARSE(now, "Op", &pairs, &to_original))
        return NULL;
    const iges_uv *from = call_input(now, pairs, sizeof *from, &count);
    iges_uv *to = from ? call_output(now, "d", count, 2, &array) : NULL;
    return to && RUN(now, map_all(nurbs, to_original, from, count, to)) ? Py_NewRef(array) : NULL;
}

static PyObject *describe_loop(const iges_nurbs_loop *loop, handle *owner)
{
    PyObject *pcurves = PyList_New(0);
    for (size_t i = 0; pcurves && i < loop->count; i++)
        pcurves = list_add(pcurves, handle_borrow(NURBS, loop->pcurves[i], owner));
    return Py_BuildValue("ON", loop->outer ? Py_True : Py_False, pcurves);
}

/* Gives the surface, whether the face is flipped, and a pair (outer, pcurves) for each loop. */
static PyObject *convert_face(call *now, void *face)
{
    iges_nurbs_options options = {sizeof options};
    iges_nurbs_face *made;
    if (!OPTIONS(now, options_layout, &options) ||
        !RUN(now, iges_face_to_nurbs(face, &options, &made, &now->error)))
        return NULL;
    PyObject *owner = handle_adopt(NURBS_FACE, made, now->self);
    PyObject *loops = owner ? PyList_New(0) : NULL;
    for (size_t i = 0; loops && i < made->loop_count; i++)
        loops = list_add(loops, describe_loop(&made->loops[i], (handle *)owner));
    PyObject *result = NULL;
    if (loops)
        result = Py_BuildValue("NON", handle_borrow(NURBS, made->surface, (handle *)owner),
                               made->flipped ? Py_True : Py_False, loops);
    Py_XDECREF(owner);
    return result;
}

static PyObject *convert_model(call *now, void *model)
{
    PyObject *array;
    const iges_de *entities = NULL;
    size_t count = 0;
    iges_nurbs_options options = {sizeof options};
    iges_model *made;
    if (!PARSE(now, "O", &array) || !read_entities(now, array, &entities, &count) ||
        !OPTIONS(now, options_layout, &options) ||
        !RUN(now, iges_model_to_nurbs(model, entities, count, &options, &made, &now->error)))
        return NULL;
    return handle_adopt(MODEL, made, NULL);
}

const binding nurbs_bindings[] = {
    {"curve_to_nurbs", CURVE, convert},
    {"surface_to_nurbs", SURFACE, convert},
    {"face_to_nurbs", FACE, convert_face},
    {"model_to_nurbs", MODEL, convert_model},
    {"describe_nurbs", NURBS, describe_nurbs},
    {"map_parameters", NURBS, map_parameters},
    {NULL},
};
