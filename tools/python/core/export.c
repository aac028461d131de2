/* Meshes, pictures and bodies as files. Each writer takes a function for bytes, and one to warn. */
#include "layout.h"

// clang-format off
#define STRUCT iges_export_options
static const field export_layout[] = {
    FIELD(unit), FIELD(mm_per_unit), FIELD(material_file), FIELD(up), FIELD(split_faces), END};
#undef STRUCT

#define STRUCT iges_picture_options
static const field picture_layout[] = {
    FIELD(width), FIELD(height), FIELD(up), FIELD(shade), FIELD(range), FIELD(unit), FIELD(title),
    FIELD(no_edges), FIELD(no_axes), FIELD(labels), END};
#undef STRUCT

#define STRUCT iges_brep_options
static const field brep_layout[] = {FIELD(tolerance), FIELD(name), END};
#undef STRUCT
// clang-format on

static PyObject *write_mesh(call *now, void *mesh)
{
    int format;
    PyObject *write;
    iges_export_options options = {sizeof options, .warn = call_warn};
    if (!PARSE(now, "iOO", &format, &write, &options.warn_user) ||
        !OPTIONS(now, export_layout, &options) ||
        !RUN(now, iges_mesh_write_stream(mesh, (iges_mesh_format)format, call_write, write,
                                         &options, &now->error)))
        return NULL;
    Py_RETURN_NONE;
}

static PyObject *has_colors(call *now, void *mesh)
{
    (void)now;
    return PyBool_FromLong(iges_mesh_has_colors(mesh));
}

static bool read_picture_options(call *now, const char *view, iges_picture_options *options)
{
    *options = (iges_picture_options){sizeof *options};
    if (!OPTIONS(now, picture_layout, options))
        return false;
    if (view && !iges_view_parse(view, options->up, &options->eye))
        PyErr_Format(PyExc_ValueError,
                     "view is '%s', expected iso, front, back, left, right, top, bottom, "
                     "(azimuth, elevation) or (x, y, z)",
                     view);
    else if (options->width < IGES_MIN_PICTURE_SIDE || options->width > IGES_MAX_PICTURE_SIDE ||
             options->height < IGES_MIN_PICTURE_SIDE || options->height > IGES_MAX_PICTURE_SIDE)
        PyErr_Format(PyExc_ValueError, "the size is %d by %d, expected sides of %d to %d pixels",
                     options->width, options->height, IGES_MIN_PICTURE_SIDE, IGES_MAX_PICTURE_SIDE);
    return !PyErr_Occurred();
}

static PyObject *render(call *now, void *mesh)
{
    const char *view;
    iges_picture_options options;
    if (!PARSE(now, "z", &view) || !read_picture_options(now, view, &options))
        return NULL;
    PyObject *array;
    uint8_t *pixels =
        call_output(now, "B", (size_t)options.height, 3 * (size_t)options.width, &array);
    return pixels && RUN(now, iges_picture_render(mesh, &options, pixels, &now->error))
               ? Py_NewRef(array)
               : NULL;
}

static PyObject *write_svg(call *now, void *mesh)
{
    const char *view;
    PyObject *write;
    iges_picture_options options;
    if (!PARSE(now, "zO", &view, &write) || !read_picture_options(now, view, &options) ||
        !RUN(now, iges_picture_write_svg(mesh, call_write, write, &options, &now->error)))
        return NULL;
    Py_RETURN_NONE;
}

static PyObject *write_step(call *now, void *scene)
{
    PyObject *write;
    iges_brep_options options = {sizeof options, .warn = call_warn};
    if (!PARSE(now, "OO", &write, &options.warn_user) || !OPTIONS(now, brep_layout, &options) ||
        !RUN(now, iges_scene_write_step(scene, call_write, write, &options, &now->error)))
        return NULL;
    Py_RETURN_NONE;
}

static PyObject *to_brep(call *now, void *scene)
{
    iges_brep_options options = {sizeof options, .warn = call_warn};
    iges_model *made = NULL;
    if (PARSE(now, "O", &options.warn_user) && OPTIONS(now, brep_layout, &options) &&
        RUN(now, iges_scene_to_brep_model(scene, &options, &made, &now->error)))
        return handle_adopt(MODEL, made, NULL);
    iges_model_free(made);
    return NULL;
}

const binding export_bindings[] = {
    {"write_mesh", MESH, write_mesh},
    {"has_colors", MESH, has_colors},
    {"render", MESH, render},
    {"write_svg", MESH, write_svg},
    {"write_step", SCENE, write_step},
    {"to_brep", SCENE, to_brep},
    {NULL},
};
