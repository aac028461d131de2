/* Reading, listing, selecting and writing. */
#include "model.h"

#define STRUCT iges_options
static const field options_layout[] = {FIELD(memory_cap), FIELD(threads), FIELD(strict), END};
#undef STRUCT

bool read_model_options(call *now, iges_options *options)
{
    *options = (iges_options){sizeof *options, .progress = call_progress};
    return OPTIONS(now, options_layout, options);
}

bool read_entities(call *now, PyObject *array, const iges_de **entities, size_t *count)
{
    if (Py_IsNone(array))
        return true;
    *entities = call_input_copy(now, array, sizeof **entities, count);
    return *entities != NULL;
}

typedef struct decoding {
    const char *encoding, *bytes;
    size_t length;
    char *utf8;
    size_t capacity, *utf8_length;
    bool valid;
} decoding;

static bool decode_text(void *user)
{
    decoding *job = user;
    PyObject *text = PyUnicode_Decode(job->bytes, (Py_ssize_t)job->length, job->encoding, NULL);
    Py_ssize_t length = 0;
    const char *utf8 = text ? PyUnicode_AsUTF8AndSize(text, &length) : NULL;
    job->valid = utf8 && (size_t)length <= job->capacity;
    if (job->valid)
        memcpy(job->utf8, utf8, *job->utf8_length = (size_t)length);
    Py_XDECREF(text);
    if (!utf8 && PyErr_ExceptionMatches(PyExc_UnicodeError))
        PyErr_Clear();
    return !PyErr_Occurred();
}

/* The name of the encoding lasts only for the call that reads, the only one that decodes. */
static bool decode(void *encoding, const char *bytes, size_t length, char *utf8, size_t capacity,
                   size_t *utf8_length)
{
    decoding job = {encoding, bytes, length, .capacity = capacity};
    job.utf8 = utf8;
    job.utf8_length = utf8_length;
    return call_back(decode_text, &job) && job.valid;
}

/* Takes the file's bytes or None, its path or None, whether to follow it, and an encoding. */
static PyObject *read_model(call *now, void *unused)
{
    (void)unused;
    PyObject *data, *path;
    int external;
    const char *encoding;
    iges_options options;
    if (!PARSE(now, "OOpz", &data, &path, &external, &encoding) ||
        !read_model_options(now, &options))
        return NULL;
    options.decode = encoding ? decode : NULL;
    options.decode_user = (void *)encoding;
    const char *name = NULL;
    char *bytes = NULL;
    Py_ssize_t length = 0;
    if ((!Py_IsNone(path) && !PyArg_Parse(path, "y", &name)) ||
        (!Py_IsNone(data) && PyBytes_AsStringAndSize(data, &bytes, &length) != 0))
        return NULL;

    iges_model *model = NULL;
    iges_error *error = &now->error;
    if (RUN(now, bytes ? iges_model_read_memory(bytes, (size_t)length, &options, &model, error)
                       : iges_model_read_file(name, &options, &model, error)) &&
        (!external || !name || RUN(now, iges_model_load_external_files(model, name, error))))
        return handle_adopt(MODEL, model, NULL);
    iges_model_free(model);
    return NULL;
}

// clang-format off
#define STRUCT iges_global
static const field global_layout[] = {
    FIELD(start), FIELD(parameter_delimiter), FIELD(record_delimiter), FIELD(product),
    FIELD(file_name), FIELD(system), FIELD(exporter), FIELD(integer_bits), FIELD(single_max_power),
    FIELD(single_digits), FIELD(double_max_power), FIELD(double_digits), FIELD(receiver_product),
    FIELD(scale), FIELD(unit_flag), FIELD(unit_name), FIELD(line_weight_steps),
    FIELD(max_line_width), FIELD(written), FIELD(resolution), FIELD(max_coordinate), FIELD(author),
    FIELD(organization), FIELD(version), FIELD(drafting_standard), FIELD(modified), FIELD(protocol),
    FIELD(unit), FIELD(mm_per_unit), END};
#undef STRUCT

#define STRUCT iges_entity_info
static const field entity_layout[] = {
    FIELD(de), FIELD(type), FIELD(form), FIELD(kind), FIELD(form_name),
    NAMED(category, entity_class), FIELD(name), FIELD(label), NAMED(level, directory.level),
    COLOR(color), FIELD(visible), FIELD(broken), FIELD(line), END};
#undef STRUCT

#define STRUCT iges_directory
const field directory_layout[] = {
    FIELD(structure), FIELD(line_font), FIELD(level), FIELD(view), FIELD(matrix),
    FIELD(label_display), FIELD(line_weight), FIELD(color), FIELD(subscript), FIELD(blank),
    FIELD(subordinate), FIELD(use), FIELD(hierarchy), END};
#undef STRUCT

#define STRUCT iges_selection_options
static const field selection_layout[] = {
    FIELD(des), FIELD(types), FIELD(levels), FIELD(visible_only), FIELD(scope), END};
#undef STRUCT
// clang-format on

static PyObject *header(call *now, void *model)
{
    (void)now;
    return layout_record(global_layout, iges_model_get_global(model));
}

static PyObject *count_entities(call *now, void *model)
{
    (void)now;
    return PyLong_FromSize_t(iges_model_count_entities(model));
}

static bool get_entity(call *now, const iges_model *model, iges_entity_info *info)
{
    iges_de de;
    *info = (iges_entity_info){sizeof *info};
    return PARSE(now, "i", &de) && CHECK(now, iges_model_get_entity(model, de, info, &now->error));
}

static PyObject *entity(call *now, void *model)
{
    iges_entity_info info;
    return get_entity(now, model, &info) ? layout_record(entity_layout, &info) : NULL;
}

static PyObject *directory(call *now, void *model)
{
    iges_entity_info info;
    return get_entity(now, model, &info) ? layout_record(directory_layout, &info.directory) : NULL;
}

typedef struct entity_list {
    const iges_model *model;
    const iges_de *des;
} entity_list;

static iges_status get_listed(const void *source, size_t index, void *row, iges_error *error)
{
    const entity_list *list = source;
    iges_entity_info *info = row;
    iges_de de = list->des[index];
    size_t count;
    iges_status status = iges_model_get_entity(list->model, de, info, error);
    if (status != IGES_OK || info->directory.level >= 0)
        return status;
    info->directory.level = 0; /* It points to a list, of which the table shows the first. */
    return iges_model_list_levels(list->model, de, &info->directory.level, 1, &count, error);
}

static PyObject *entities(call *now, void *model)
{
    PyObject *array;
    size_t count = 0;
    entity_list list = {model};
    if (!PARSE(now, "O", &array) || !read_entities(now, array, &list.des, &count))
        return NULL;
    return layout_gather(now, entity_layout, get_listed, &list, count);
}

typedef iges_status list_fn(const iges_model *model, iges_de de, int32_t *items, size_t capacity,
                            size_t *count, iges_error *error);

static PyObject *list_numbers(call *now, const iges_model *model, list_fn *list)
{
    iges_de de;
    size_t count;
    if (!PARSE(now, "i", &de) || !CHECK(now, list(model, de, NULL, 0, &count, &now->error)))
        return NULL;
    PyObject *array;
    int32_t *items = call_output(now, "i4", count, 0, &array);
    return items && CHECK(now, list(model, de, items, count, &count, &now->error))
               ? Py_NewRef(array)
               : NULL;
}

static PyObject *refs(call *now, void *model)
{
    return list_numbers(now, model, iges_model_list_refs);
}

static PyObject *levels(call *now, void *model)
{
    return list_numbers(now, model, iges_model_list_levels);
}

static PyObject *transform(call *now, void *model)
{
    iges_de de;
    iges_transform matrix;
    if (!PARSE(now, "i", &de) ||
        !CHECK(now, iges_model_get_transform(model, de, &matrix, &now->error)))
        return NULL;
    return array_of_reals(&matrix, 3, 4);
}

static PyObject *params(call *now, void *model)
{
    iges_de de;
    iges_value *tree;
    if (!PARSE(now, "i", &de) || !CHECK(now, iges_params_create(model, de, &tree, &now->error)))
        return NULL;
    PyObject *made = params_to_python(tree);
    iges_params_free(tree);
    return made;
}

static PyObject *describe_selection(call *now, const iges_selection *selection)
{
    PyObject *array;
    size_t count = iges_selection_count(selection);
    iges_de *des = call_output(now, "i4", count, 0, &array);
    if (!des)
        return NULL;
    if (count > 0)
        memcpy(des, iges_selection_get_entities(selection), count * sizeof *des);
    return Py_BuildValue("ON", array,
                         layout_diagnostics(iges_selection_get_diagnostics(selection)));
}

/* Takes the patterns for names; gives the DE numbers and the diagnostics. */
static PyObject *select_entities(call *now, void *model)
{
    iges_selection_options options = {sizeof options};
    options.name_count = (size_t)PyTuple_Size(now->args);
    const char **names = call_allocate(now, options.name_count, sizeof *names);
    if (!names || !OPTIONS(now, selection_layout, &options))
        return NULL;
    options.names = names;
    for (size_t i = 0; i < options.name_count; i++) {
        names[i] = call_text(now, PyTuple_GetItem(now->args, (Py_ssize_t)i));
        if (!names[i])
            return NULL;
    }
    iges_selection *selection = NULL;
    PyObject *made = RUN(now, iges_selection_create(model, &options, &selection, &now->error))
                         ? describe_selection(now, selection)
                         : NULL;
    iges_selection_free(selection);
    return made;
}

static PyObject *write_model(call *now, void *model)
{
    PyObject *write, *array;
    iges_write_options options = {sizeof options};
    if (!PARSE(now, "OO", &write, &array) ||
        !read_entities(now, array, &options.entities, &options.entity_count) ||
        !RUN(now, iges_model_write_stream(model, call_write, write, &options, &now->error)))
        return NULL;
    Py_RETURN_NONE;
}

const binding model_bindings[] = {
    {"read", NO_HANDLE, read_model},
    {"header", MODEL, header},
    {"count_entities", MODEL, count_entities},
    {"entity", MODEL, entity},
    {"entities", MODEL, entities},
    {"directory", MODEL, directory},
    {"refs", MODEL, refs},
    {"levels", MODEL, levels},
    {"transform", MODEL, transform},
    {"params", MODEL, params},
    {"select", MODEL, select_entities},
    {"write", MODEL, write_model},
    {NULL},
};
