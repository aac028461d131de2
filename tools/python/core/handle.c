#include "handle.h"

static PyTypeObject *handle_type;

static void release(handle_kind kind, void *pointer)
{
    switch (kind) {
    case MODEL:
        iges_model_free(pointer);
        break;
    case NURBS:
        iges_nurbs_free(pointer);
        break;
    case NURBS_FACE:
        iges_nurbs_face_free(pointer);
        break;
    case SCENE:
        iges_scene_free(pointer);
        break;
    case TOPOLOGY:
        iges_topology_free(pointer);
        break;
    case SURVEY:
        iges_survey_free(pointer);
        break;
    case RECOGNITION:
        iges_recognition_free(pointer);
        break;
    case INDEX:
        iges_index_free(pointer);
        break;
    case SOLID:
        iges_solid_free(pointer);
        break;
    case MESH:
        iges_mesh_free(pointer);
        break;
    case MESH_GROUPS:
        iges_mesh_groups_free(pointer);
        break;
    default:
        break;
    }
}

const iges_diagnostics *handle_diagnostics(const handle *self)
{
    switch (self->kind) {
    case MODEL:
        return iges_model_get_diagnostics(self->pointer);
    case SCENE:
        return iges_scene_get_diagnostics(self->pointer);
    case TOPOLOGY:
        return iges_topology_get_diagnostics(self->pointer);
    case SURVEY:
        return iges_survey_get_diagnostics(self->pointer);
    case RECOGNITION:
        return iges_recognition_get_diagnostics(self->pointer);
    case INDEX:
        return iges_index_get_diagnostics(self->pointer);
    case SOLID:
        return iges_solid_get_diagnostics(self->pointer);
    case MESH:
        return iges_mesh_get_diagnostics(self->pointer);
    default:
        return NULL;
    }
}

/* An outdated pointer may still be freed, since that reads nothing which it borrowed. */
static void handle_free(PyObject *object)
{
    handle *self = (handle *)object, *owner = self->owner;
    if (!self->borrowed)
        release(self->kind, self->pointer);
    PyObject_Free(self);
    Py_XDECREF((PyObject *)owner);
    Py_DECREF((PyObject *)handle_type);
}

static PyObject *get_revision(PyObject *object, void *unused)
{
    (void)unused;
    return PyLong_FromUnsignedLongLong(((handle *)object)->root->revision);
}

bool handle_create_type(PyObject *module)
{
    static PyGetSetDef properties[] = {{"revision", get_revision}, {NULL}};
    PyType_Slot slots[] = {{Py_tp_dealloc, handle_free}, {Py_tp_getset, properties}, {0}};
    PyType_Spec spec = {
        "igeskit._core.Handle", sizeof(handle), 0,
        Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};
    handle_type = (PyTypeObject *)PyType_FromSpec(&spec);
    return handle_type && PyModule_AddType(module, handle_type) == 0;
}

PyObject *handle_borrow(handle_kind kind, const void *pointer, handle *owner)
{
    handle *self = (handle *)PyType_GenericAlloc(handle_type, 0);
    if (!self)
        return NULL;
    self->kind = kind;
    self->pointer = (void *)pointer;
    self->borrowed = true;
    self->owner = (handle *)Py_XNewRef((PyObject *)owner);
    self->root = owner ? owner->root : self;
    self->revision = self->root->revision;
    return &self->base;
}

PyObject *handle_adopt(handle_kind kind, void *pointer, handle *owner)
{
    PyObject *made = handle_borrow(kind, pointer, owner);
    if (made)
        ((handle *)made)->borrowed = false;
    else
        release(kind, pointer);
    return made;
}

handle *handle_check(PyObject *object, handle_kind kind)
{
    handle *self = (handle *)object;
    if (!Py_IS_TYPE(object, handle_type) || (kind != ANY_HANDLE && self->kind != kind)) {
        PyErr_SetString(PyExc_TypeError, "expected a handle of the kind that this call takes");
        return NULL;
    }
    if (self->revision != self->root->revision) {
        raise_error("outdated", "the model has been edited since this was made; ask for it again",
                    0, 0);
        return NULL;
    }
    return self;
}

void raise_error(const char *code, const char *message, iges_de de, int64_t line)
{
    PyObject *errors = PyImport_ImportModule("igeskit._errors");
    if (!errors)
        return;
    PyObject *error =
        PyObject_CallMethod(errors, "error_for", "syiL", code, message, de, (long long)line);
    if (error)
        PyErr_SetObject((PyObject *)Py_TYPE(error), error);
    Py_XDECREF(error);
    Py_DECREF(errors);
}
