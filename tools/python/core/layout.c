#include "layout.h"

#define STRUCT iges_diagnostic
const field diagnostic_layout[] = {FIELD(severity), FIELD(de),      FIELD(line),
                                   FIELD(code),     FIELD(message), END};
#undef STRUCT

static size_t struct_size(const field *layout)
{
    while (layout->name)
        layout++;
    return layout->size;
}

static PyObject *finish_adding(PyObject *container, PyObject *item, bool added)
{
    Py_XDECREF(item);
    if (!added)
        Py_XDECREF(container);
    return added ? container : NULL;
}

PyObject *list_add(PyObject *list, PyObject *item)
{
    return finish_adding(list, item, list && item && PyList_Append(list, item) == 0);
}

PyObject *dict_add(PyObject *dict, const char *key, PyObject *item)
{
    return finish_adding(dict, item, dict && item && PyDict_SetItemString(dict, key, item) == 0);
}

PyObject *polyline_to_python(const iges_polyline *line)
{
    return Py_BuildValue("NO", array_of_reals(line->points, line->count, 3),
                         line->closed ? Py_True : Py_False);
}

PyObject *text_or_none(const char *text)
{
    return text ? PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace")
                : Py_NewRef(Py_None);
}

static bool read_reals(call *now, const field *member, PyObject *value, void *place)
{
    if (member->size == sizeof(double))
        return PyArg_Parse(value, "d", place);
    size_t count;
    const void *values = call_input(now, value, member->size, &count);
    if (values && count == 1)
        return memcpy(place, values, member->size);
    if (values)
        PyErr_Format(PyExc_ValueError, "%s has the wrong number of values", member->name);
    return false;
}

static bool read_integer(const field *member, PyObject *value, void *place)
{
    long long number = PyLong_AsLongLong(value);
    if (number == -1 && PyErr_Occurred())
        return false;
    long long most = member->size == 1 ? UINT8_MAX : member->size == 4 ? INT32_MAX : INT64_MAX;
    long long least = member->kind == UNSIGNED ? 0 : -most;
    if (number < least || number > most) {
        PyErr_Format(PyExc_ValueError, "%s is %lld, expected %lld to %lld", member->name, number,
                     least, most);
        return false;
    }
    if (member->size == 1)
        *(uint8_t *)place = (uint8_t)number;
    else if (member->size == 4)
        *(int32_t *)place = (int32_t)number;
    else
        *(int64_t *)place = number;
    return true;
}

static bool read_field(call *now, const field *member, PyObject *value, void *place)
{
    if (member->kind == REALS)
        return read_reals(now, member, value, place);
    if (member->kind == TEXT)
        return (*(const char **)place = call_text(now, value)) != NULL;
    if (member->kind != BOOLEAN)
        return read_integer(member, value, place);
    int truth = PyObject_IsTrue(value);
    *(bool *)place = truth > 0;
    return truth >= 0;
}

static const field *find_field(const field *layout, PyObject *key)
{
    for (; layout->name && PyUnicode_Check(key); layout++)
        if (PyUnicode_CompareWithASCIIString(key, layout->name) == 0)
            return layout;
    PyErr_Format(PyExc_TypeError, "unexpected keyword %R", key);
    return NULL;
}

bool layout_read(call *now, const field *layout, PyObject *values, void *target)
{
    if (values && !PyDict_Check(values)) {
        PyErr_SetString(PyExc_TypeError, "expected a dict");
        return false;
    }
    PyObject *key, *value;
    bool done = true;
    for (Py_ssize_t at = 0; done && values && PyDict_Next(values, &at, &key, &value);) {
        Py_INCREF(key); /* Converting a value may run Python code that changes the dict. */
        Py_INCREF(value);
        const field *member = find_field(layout, key);
        done = member && (Py_IsNone(value) ||
                          read_field(now, member, value, (char *)target + member->offset));
        Py_DECREF(key);
        Py_DECREF(value);
    }
    return done;
}

/* Integers come out signed, so that IGES_NO_INDEX is -1. */
static PyObject *field_value(const field *member, const void *source)
{
    const void *place = (const char *)source + member->offset;
    size_t count = member->size / sizeof(double);
    switch (member->kind) {
    case REALS:
        return count == 1 ? PyFloat_FromDouble(*(const double *)place)
                          : array_of_reals(place, member->width ? count / member->width : count,
                                           member->width);
    case BOOLEAN:
        return PyBool_FromLong(*(const bool *)place);
    case TEXT:
        return text_or_none(*(const char *const *)place);
    case CHARACTERS:
        return PyUnicode_DecodeUTF8(place, (Py_ssize_t)strnlen(place, member->size), "replace");
    default:
        return PyLong_FromLongLong(member->size == 1   ? *(const uint8_t *)place
                                   : member->size == 4 ? *(const int32_t *)place
                                                       : *(const int64_t *)place);
    }
}

PyObject *layout_record(const field *layout, const void *source)
{
    PyObject *record = PyDict_New();
    for (; record && layout->name; layout++)
        record = dict_add(record, layout->name, field_value(layout, source));
    return record;
}

/* One row more than is needed, since NumPy refuses a view that starts past the end. */
void *layout_rows(call *now, const field *layout, size_t count, PyObject **bytes)
{
    return call_output(now, "B", count < SIZE_MAX ? count + 1 : count, struct_size(layout), bytes);
}

static PyObject *column_view(const field *member, PyObject *bytes, Py_ssize_t count,
                             Py_ssize_t stride)
{
    const Py_ssize_t real = sizeof(double);
    Py_ssize_t length = member->kind == REALS ? (Py_ssize_t)member->size / real : 1;
    Py_ssize_t width = (Py_ssize_t)member->width;
    const char *dtype = member->kind == REALS     ? "d"
                        : member->kind == BOOLEAN ? "?"
                        : member->size == 1       ? "B"
                        : member->size == 4       ? "i4"
                                                  : "i8";
    if (length == 1)
        return array_view(bytes, dtype, member->offset, Py_BuildValue("(n)", count),
                          Py_BuildValue("(n)", stride));
    if (width == 0)
        return array_view(bytes, dtype, member->offset, Py_BuildValue("nn", count, length),
                          Py_BuildValue("nn", stride, real));
    return array_view(bytes, dtype, member->offset,
                      Py_BuildValue("nnn", count, length / width, width),
                      Py_BuildValue("nnn", stride, width * real, real));
}

static PyObject *column_list(const field *member, const char *rows, size_t count, size_t stride)
{
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && i < count; i++)
        list = list_add(list, field_value(member, rows + i * stride));
    return list;
}

PyObject *layout_columns(const field *layout, PyObject *bytes, const void *rows, size_t count)
{
    size_t stride = struct_size(layout);
    PyObject *columns = PyDict_New();
    for (; columns && layout->name; layout++)
        columns = dict_add(columns, layout->name,
                           layout->kind == TEXT || layout->kind == CHARACTERS
                               ? column_list(layout, rows, count, stride)
                               : column_view(layout, bytes, (Py_ssize_t)count, (Py_ssize_t)stride));
    return columns;
}

PyObject *layout_gather(call *now, const field *layout, row_getter *get, const void *source,
                        size_t count)
{
    PyObject *bytes;
    size_t size = struct_size(layout);
    char *rows = layout_rows(now, layout, count, &bytes);
    if (!rows)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        memcpy(memset(rows + i * size, 0, size), &size, sizeof size);
        if (!CHECK(now, get(source, i, rows + i * size, &now->error)))
            return NULL;
    }
    return layout_columns(layout, bytes, rows, count);
}

PyObject *layout_diagnostics(const iges_diagnostics *diagnostics)
{
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && i < iges_diagnostics_count(diagnostics); i++)
        list =
            list_add(list, layout_record(diagnostic_layout, iges_diagnostics_get(diagnostics, i)));
    return list;
}
