/* Curves, surfaces and single faces. */
#include "layout.h"

// clang-format off
#define STRUCT iges_curve_frame
static const field frame_layout[] = {
    FIELD(tangent), FIELD(normal), FIELD(binormal), FIELD(curvature), FIELD(torsion), END};
#undef STRUCT

#define STRUCT iges_tangents
static const field tangents_layout[] = {NAMED(Tu, u), NAMED(Tv, v), END};
#undef STRUCT

#define STRUCT iges_forms
static const field forms_layout[] = {
    FIELD(E), FIELD(F), FIELD(G), FIELD(L), FIELD(M), FIELD(N), END};
#undef STRUCT

#define STRUCT iges_curvature
static const field curvature_layout[] = {
    FIELD(gaussian), FIELD(mean), FIELD(k1), FIELD(k2), FIELD(d1), FIELD(d2), END};
#undef STRUCT

/* What to evaluate. An order of -1 leaves out the derivatives. */
typedef struct wanted {
    int order;
    bool frame, normal, tangents, forms, curvature;
} wanted;

#define STRUCT wanted
static const field wanted_layout[] = {
    FIELD(order), FIELD(frame), FIELD(normal), FIELD(tangents), FIELD(forms), FIELD(curvature), END};
#undef STRUCT
// clang-format on

static PyObject *curve(call *now, void *model)
{
    iges_de de;
    const iges_curve *found;
    if (!PARSE(now, "i", &de) || !RUN(now, iges_model_get_curve(model, de, &found, &now->error)))
        return NULL;
    return handle_borrow(CURVE, found, now->self);
}

static PyObject *surface(call *now, void *model)
{
    iges_de de;
    const iges_surface *found;
    if (!PARSE(now, "i", &de) || !RUN(now, iges_model_get_surface(model, de, &found, &now->error)))
        return NULL;
    return handle_borrow(SURFACE, found, now->self);
}

static PyObject *curve_range(call *now, void *shape)
{
    (void)now;
    iges_range t = iges_curve_get_range(shape);
    return Py_BuildValue("dd", t.min, t.max);
}

static PyObject *surface_ranges(call *now, void *shape)
{
    (void)now;
    iges_range u = iges_surface_get_u_range(shape), v = iges_surface_get_v_range(shape);
    return Py_BuildValue("(dd)(dd)", u.min, u.max, v.min, v.max);
}

enum { MOST_OUTPUTS = 5 };

/* The arrays of one evaluation. Each has a name, or else a layout that names its columns. */
typedef struct outputs {
    size_t points, count;
    struct {
        const char *name;
        const field *layout;
        PyObject *array;
        void *rows;
    } items[MOST_OUTPUTS];
} outputs;

static void *add_vectors(call *now, outputs *all, const char *name, size_t per_point)
{
    if (per_point == 0 || PyErr_Occurred())
        return NULL;
    all->items[all->count].name = name;
    return call_output(now, "d", all->points, 3 * per_point, &all->items[all->count++].array);
}

static void *add_structs(call *now, outputs *all, const field *layout, bool is_wanted)
{
    if (!is_wanted || PyErr_Occurred())
        return NULL;
    size_t i = all->count++;
    all->items[i].layout = layout;
    return all->items[i].rows = layout_rows(now, layout, all->points, &all->items[i].array);
}

static PyObject *outputs_to_python(const outputs *all)
{
    PyObject *made = PyDict_New();
    for (size_t i = 0; made && i < all->count; i++) {
        if (all->items[i].name) {
            made = dict_add(made, all->items[i].name, Py_NewRef(all->items[i].array));
            continue;
        }
        PyObject *columns = layout_columns(all->items[i].layout, all->items[i].array,
                                           all->items[i].rows, all->points);
        if (!columns || PyDict_Update(made, columns) != 0)
            Py_CLEAR(made);
        Py_XDECREF(columns);
    }
    return made;
}

static bool read_wanted(call *now, wanted *asked)
{
    *asked = (wanted){.order = -1};
    if (!OPTIONS(now, wanted_layout, asked))
        return false;
    if (asked->order >= -1 && asked->order <= IGES_MAX_ORDER)
        return true;
    PyErr_Format(PyExc_ValueError, "order is %d, expected 0 to %d", asked->order, IGES_MAX_ORDER);
    return false;
}

static PyObject *evaluate_curve(call *now, void *shape)
{
    PyObject *array;
    wanted asked;
    outputs all = {0};
    if (!PARSE(now, "O", &array) || !read_wanted(now, &asked))
        return NULL;
    const double *t = call_input(now, array, sizeof *t, &all.points);
    iges_curve_request request = {sizeof request, asked.order < 0 ? 0 : asked.order};
    request.derivatives = add_vectors(now, &all, "derivatives", (size_t)asked.order + 1);
    request.frames = add_structs(now, &all, frame_layout, asked.frame);
    if (PyErr_Occurred() || !RUN(now, iges_curve_eval(shape, t, all.points, &request, &now->error)))
        return NULL;
    return outputs_to_python(&all);
}

/* Takes pairs (u, v), or the u and the v of a grid. */
static PyObject *evaluate_surface(call *now, void *shape)
{
    PyObject *first, *second = NULL;
    wanted asked;
    if (!PARSE(now, "O|O", &first, &second) || !read_wanted(now, &asked))
        return NULL;
    size_t rows = 0, columns = 1;
    const void *u = call_input(now, first, second ? sizeof(double) : sizeof(iges_uv), &rows);
    const double *v = u && second ? call_input(now, second, sizeof *v, &columns) : NULL;
    outputs all = {columns == 0 || rows <= SIZE_MAX / columns ? rows * columns : SIZE_MAX};
    iges_surface_request request = {sizeof request, asked.order < 0 ? 0 : asked.order};
    request.derivatives = add_vectors(now, &all, "derivatives", IGES_DERIVATIVE_COUNT(asked.order));
    request.normals = add_vectors(now, &all, "normal", asked.normal);
    request.tangents = add_structs(now, &all, tangents_layout, asked.tangents);
    request.forms = add_structs(now, &all, forms_layout, asked.forms);
    request.curvatures = add_structs(now, &all, curvature_layout, asked.curvature);
    if (PyErr_Occurred() ||
        !RUN(now, v ? iges_surface_eval_grid(shape, u, rows, v, columns, &request, &now->error)
                    : iges_surface_eval(shape, u, rows, &request, &now->error)))
        return NULL;
    return outputs_to_python(&all);
}

typedef struct projection {
    const handle *shape;
    const iges_vec3 *points;
    const double *guesses;
    size_t count;
    iges_closest *found;
} projection;

static iges_status project_all(const projection *job, iges_error *error)
{
    iges_status status = IGES_OK;
    const void *shape = job->shape->pointer;
    for (size_t i = 0; status == IGES_OK && i < job->count; i++) {
        if (job->shape->kind == CURVE)
            status =
                iges_curve_closest(shape, job->points[i], job->guesses ? job->guesses + i : NULL,
                                   &job->found[i], error);
        else
            status = iges_surface_closest(shape, job->points[i],
                                          job->guesses ? (const iges_uv *)job->guesses + i : NULL,
                                          &job->found[i], error);
        if (status == IGES_OK)
            status = call_step("projecting", i, job->count);
    }
    return status;
}

/* Takes points, and a guess for each or None. */
static PyObject *project(call *now, void *shape)
{
    (void)shape;
    PyObject *points, *guesses, *bytes;
    if (!PARSE(now, "OO", &points, &guesses))
        return NULL;
    projection job = {now->self};
    job.points = call_input(now, points, sizeof *job.points, &job.count);
    size_t guess_count = job.count,
           size = job.shape->kind == CURVE ? sizeof(double) : sizeof(iges_uv);
    if (job.points && !Py_IsNone(guesses))
        job.guesses = call_input_copy(now, guesses, size, &guess_count);
    if (!job.points || PyErr_Occurred())
        return NULL;
    if (guess_count != job.count)
        return PyErr_Format(PyExc_ValueError, "expected one guess for each point");
    job.found = layout_rows(now, closest_layout, job.count, &bytes);
    if (!job.found || !RUN(now, project_all(&job, &now->error)))
        return NULL;
    return layout_columns(closest_layout, bytes, job.found, job.count);
}

static PyObject *measure_curve(call *now, void *shape)
{
    iges_range t;
    iges_measures measures = {sizeof measures};
    if (!PARSE(now, "(dd)", &t.min, &t.max) ||
        !RUN(now, iges_curve_measure(shape, &t, &measures, &now->error)))
        return NULL;
    return layout_record(measures_layout, &measures);
}

static PyObject *measure_surface(call *now, void *shape)
{
    iges_range u, v;
    iges_measures measures = {sizeof measures};
    if (!PARSE(now, "(dd)(dd)", &u.min, &u.max, &v.min, &v.max) ||
        !RUN(now, iges_surface_measure(shape, &u, &v, &measures, &now->error)))
        return NULL;
    return layout_record(measures_layout, &measures);
}

static iges_status test_all(const iges_face *face, const iges_uv *at, size_t count, bool *inside)
{
    iges_status status = IGES_OK;
    for (size_t i = 0; status == IGES_OK && i < count; i++) {
        inside[i] = iges_face_contains(face, at[i].u, at[i].v);
        status = call_step("testing points", i, count);
    }
    return status;
}

/* Takes what evaluate_surface() does. */
static PyObject *face_contains(call *now, void *face)
{
    PyObject *first, *second = NULL, *array;
    if (!PARSE(now, "O|O", &first, &second))
        return NULL;
    size_t rows = 0, columns = 1;
    const void *u = call_input(now, first, second ? sizeof(double) : sizeof(iges_uv), &rows);
    const double *v = u && second ? call_input(now, second, sizeof *v, &columns) : NULL;
    bool *inside =
        PyErr_Occurred() ? NULL : call_output(now, "?", columns ? rows : 0, columns, &array);
    if (!u || !inside ||
        !RUN(now, v ? (iges_face_contains_grid(face, u, rows, v, columns, inside), IGES_OK)
                    : test_all(face, u, rows, inside)))
        return NULL;
    return Py_NewRef(array);
}

const binding geometry_bindings[] = {
    {"curve", MODEL, curve},
    {"surface", MODEL, surface},
    {"curve_range", CURVE, curve_range},
    {"surface_ranges", SURFACE, surface_ranges},
    {"evaluate_curve", CURVE, evaluate_curve},
    {"evaluate_surface", SURFACE, evaluate_surface},
    {"project_on_curve", CURVE, project},
    {"project_on_surface", SURFACE, project},
    {"measure_curve", CURVE, measure_curve},
    {"measure_surface", SURFACE, measure_surface},
    {"face_contains", FACE, face_contains},
    {NULL},
};
