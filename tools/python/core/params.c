/* Trees of parameters, to and from Python. */
#include "model.h"

enum { MOST_DIMENSIONS = 4, MOST_DEPTH = 16 };

/* A list that is rectangular, and holds only reals or only integers. */
typedef struct grid {
    size_t shape[MOST_DIMENSIONS];
    int dimensions;
    bool is_real;
    size_t count;
} grid;

static bool is_integer(const iges_value *value)
{
    return value->kind == IGES_VALUE_INTEGER || value->kind == IGES_VALUE_POINTER;
}

static bool fits_grid(const iges_value *value, const grid *found, int depth)
{
    if (depth == found->dimensions)
        return found->is_real ? value->kind == IGES_VALUE_REAL : is_integer(value);
    bool fits = value->kind == IGES_VALUE_LIST && value->count == found->shape[depth];
    for (size_t i = 0; fits && i < value->count; i++)
        fits = fits_grid(&value->as.items[i], found, depth + 1);
    return fits;
}

static bool find_grid(const iges_value *list, grid *found)
{
    const iges_value *first = list;
    *found = (grid){.count = 1};
    while (first->kind == IGES_VALUE_LIST && first->count > 0 &&
           found->dimensions < MOST_DIMENSIONS) {
        found->count *= found->shape[found->dimensions++] = first->count;
        first = first->as.items;
    }
    found->is_real = first->kind == IGES_VALUE_REAL;
    return fits_grid(list, found, 0);
}

/* Reals and integers are of one size, and stand at one place in the union. */
static char *copy_leaves(const iges_value *value, char *out)
{
    if (value->kind != IGES_VALUE_LIST)
        return (char *)memcpy(out, &value->as, sizeof(double)) + sizeof(double);
    for (size_t i = 0; i < value->count; i++)
        out = copy_leaves(&value->as.items[i], out);
    return out;
}

static PyObject *grid_to_python(const iges_value *list, const grid *found)
{
    PyObject *shape = PyList_New(0);
    for (int i = 0; shape && i < found->dimensions; i++)
        shape = list_add(shape, PyLong_FromSize_t(found->shape[i]));
    PyObject *bytes = shape ? PyByteArray_FromStringAndSize(NULL, 0) : NULL;
    PyObject *array = NULL;
    if (bytes && PyByteArray_Resize(bytes, (Py_ssize_t)(found->count * sizeof(double))) == 0) {
        copy_leaves(list, PyByteArray_AsString(bytes));
        array =
            array_view(bytes, found->is_real ? "d" : "i8", 0, Py_NewRef(shape), Py_NewRef(Py_None));
    }
    Py_XDECREF(shape);
    Py_XDECREF(bytes);
    return array;
}

static PyObject *items_to_python(const iges_value *value)
{
    bool is_record = value->kind == IGES_VALUE_RECORD;
    PyObject *made = is_record ? PyDict_New() : PyList_New(0);
    for (size_t i = 0; made && i < value->count; i++) {
        PyObject *item = params_to_python(&value->as.items[i]);
        made = is_record ? dict_add(made, value->as.items[i].name, item) : list_add(made, item);
    }
    return made;
}

PyObject *params_to_python(const iges_value *value)
{
    grid found;
    if (value->kind == IGES_VALUE_LIST && find_grid(value, &found))
        return grid_to_python(value, &found);
    if (value->kind == IGES_VALUE_LIST || value->kind == IGES_VALUE_RECORD)
        return items_to_python(value);
    if (value->kind == IGES_VALUE_REAL)
        return PyFloat_FromDouble(value->as.real);
    if (is_integer(value))
        return PyLong_FromLongLong(value->as.integer);
    return text_or_none(value->kind == IGES_VALUE_TEXT ? value->as.text : NULL);
}

static bool read_value(call *now, PyObject *object, iges_value *value, int depth);

/* `items` is a tuple, which no other code can change: of values, or of (name, value). */
static bool read_items(call *now, PyObject *items, iges_value *value, int depth)
{
    value->count = (size_t)PyTuple_Size(items);
    iges_value *made = call_allocate(now, value->count, sizeof *made);
    value->as.items = made;
    for (size_t i = 0; made && i < value->count; i++) {
        PyObject *item = PyTuple_GetItem(items, (Py_ssize_t)i), *name;
        if (value->kind == IGES_VALUE_RECORD) {
            if (!PyArg_Parse(item, "(OO)", &name, &item))
                return false;
            made[i].name = call_text(now, name);
            if (!made[i].name)
                return false;
        }
        if (!read_value(now, item, &made[i], depth + 1))
            return false;
    }
    return made != NULL;
}

static bool read_container(call *now, PyObject *object, iges_value *value, int depth)
{
    if (depth > MOST_DEPTH) {
        PyErr_SetString(PyExc_ValueError, "the parameters are nested too deeply");
        return false;
    }
    value->kind = PyDict_Check(object) ? IGES_VALUE_RECORD : IGES_VALUE_LIST;
    PyObject *list = PyDict_Check(object) ? PyDict_Items(object) : Py_NewRef(object);
    PyObject *items = list ? PyList_AsTuple(list) : NULL;
    bool done = items && read_items(now, items, value, depth);
    Py_XDECREF(items);
    Py_XDECREF(list);
    return done;
}

static bool read_value(call *now, PyObject *object, iges_value *value, int depth)
{
    if (PyDict_Check(object) || PyList_Check(object))
        return read_container(now, object, value, depth);
    if (PyUnicode_Check(object)) {
        value->kind = IGES_VALUE_TEXT;
        value->as.text = call_text(now, object);
    } else if (PyFloat_Check(object)) {
        value->kind = IGES_VALUE_REAL;
        value->as.real = PyFloat_AsDouble(object);
    } else if (!Py_IsNone(object)) {
        value->kind = IGES_VALUE_INTEGER;
        value->as.integer = PyLong_AsLongLong(object);
    }
    return !PyErr_Occurred();
}

bool params_from_python(call *now, PyObject *object, iges_value *value)
{
    *value = (iges_value){IGES_VALUE_NULL};
    return read_value(now, object, value, 0);
}
