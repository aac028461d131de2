/* Building and changing models. */
#include "model.h"

// clang-format off
#define STRUCT iges_global_def
static const field global_layout[] = {
    FIELD(start), FIELD(product), FIELD(file_name), FIELD(system), FIELD(exporter),
    FIELD(receiver_product), FIELD(author), FIELD(organization), FIELD(protocol), FIELD(written),
    FIELD(modified), FIELD(unit), FIELD(scale), FIELD(resolution), FIELD(max_coordinate),
    FIELD(max_line_width), FIELD(line_weight_steps), FIELD(drafting_standard), END};
#undef STRUCT

#define STRUCT iges_entity_def
static const field entity_layout[] = {
    FIELD(type), FIELD(form), FIELD(label), FIELD(tolerated), END};
#undef STRUCT
// clang-format on

static PyObject *none_if(bool done)
{
    return done ? Py_NewRef(Py_None) : NULL;
}

static PyObject *create(call *now, void *unused)
{
    (void)unused;
    iges_options options;
    iges_model *model;
    if (!read_model_options(now, &options) ||
        !CHECK(now, iges_model_create(&options, &model, &now->error)))
        return NULL;
    return handle_adopt(MODEL, model, NULL);
}

static PyObject *set_header(call *now, void *model)
{
    iges_global_def def = {sizeof def};
    return none_if(OPTIONS(now, global_layout, &def) &&
                   EDIT(now, iges_model_set_global(model, &def, &now->error)));
}

/* Takes a DE number, or 0 to add an entity; the parameters; and the directory, or None. */
static PyObject *put_entity(call *now, void *model)
{
    iges_de de;
    PyObject *params, *fields;
    iges_value tree;
    iges_directory directory = {0};
    iges_entity_def def = {sizeof def, .params = &tree};
    if (!PARSE(now, "iOO", &de, &params, &fields) || !OPTIONS(now, entity_layout, &def) ||
        !params_from_python(now, params, &tree))
        return NULL;
    def.directory = Py_IsNone(fields) ? NULL : &directory;
    if ((def.directory && !layout_read(now, directory_layout, fields, &directory)) ||
        !EDIT(now, de ? iges_model_set_entity(model, de, &def, &now->error)
                      : iges_model_add_entity(model, &def, &de, &now->error)))
        return NULL;
    return PyLong_FromLong(de);
}

static PyObject *set_directory(call *now, void *model)
{
    iges_de de;
    iges_entity_info info = {sizeof info};
    return none_if(PARSE(now, "i", &de) &&
                   CHECK(now, iges_model_get_entity(model, de, &info, &now->error)) &&
                   OPTIONS(now, directory_layout, &info.directory) &&
                   EDIT(now, iges_model_set_directory(model, de, &info.directory, &now->error)));
}

static PyObject *set_transform(call *now, void *model)
{
    iges_de de;
    PyObject *array;
    size_t count = 0;
    if (!PARSE(now, "iO", &de, &array))
        return NULL;
    const iges_transform *matrix =
        Py_IsNone(array) ? NULL : call_input_copy(now, array, sizeof *matrix, &count);
    return none_if(
        !PyErr_Occurred() &&
        EDIT(now, iges_model_set_transform(model, de, count ? matrix : NULL, &now->error)));
}

static PyObject *set_name(call *now, void *model)
{
    iges_de de;
    const char *name;
    return none_if(PARSE(now, "iz", &de, &name) &&
                   EDIT(now, iges_model_set_name(model, de, name, &now->error)));
}

/* Takes a DE number and, unless the colour is to go, red, green and blue. */
static PyObject *set_color(call *now, void *model)
{
    iges_de de;
    iges_color color = {.set = PyTuple_Size(now->args) > 1};
    return none_if(PARSE(now, "i|ddd", &de, &color.r, &color.g, &color.b) &&
                   EDIT(now, iges_model_set_color(model, de, color, &now->error)));
}

const binding edit_bindings[] = {
    {"create", NO_HANDLE, create},           {"set_header", MODEL, set_header},
    {"put_entity", MODEL, put_entity},       {"set_directory", MODEL, set_directory},
    {"set_transform", MODEL, set_transform}, {"set_name", MODEL, set_name},
    {"set_color", MODEL, set_color},         {NULL},
};
