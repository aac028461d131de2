/* A pointer of the library's, as a Python object that keeps alive what the pointer depends on. */
#ifndef IGESKIT_PYTHON_HANDLE_H
#define IGESKIT_PYTHON_HANDLE_H

#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <igeskit/igeskit.h>
#include <string.h>

typedef enum handle_kind {
    NO_HANDLE,
    ANY_HANDLE,
    MODEL,
    CURVE,
    SURFACE,
    FACE,
    NURBS,
    NURBS_FACE,
    SCENE,
    TOPOLOGY,
    SURVEY,
    RECOGNITION,
    INDEX,
    SOLID,
    MESH,
    MESH_GROUPS
} handle_kind;

/* The GIL guards every member. */
typedef struct handle {
    PyObject base;
    handle_kind kind;
    void *pointer;
    bool borrowed;
    struct handle *owner; /* What it was made from, which is freed after it; may be NULL. */
    struct handle *root;  /* The last of its owners, or itself. */
    uint64_t revision;    /* The root's count of edits: now in the root, else when this was made. */
    size_t users;         /* In the root: the calls that are using it or its dependents. */
} handle;

bool handle_create_type(PyObject *module);

/* Takes over `pointer`, and frees it on failure. */
PyObject *handle_adopt(handle_kind kind, void *pointer, handle *owner);
PyObject *handle_borrow(handle_kind kind, const void *pointer, handle *owner);

/* `object` as a handle of that kind which no edit has outdated; else NULL, with an exception. */
handle *handle_check(PyObject *object, handle_kind kind);

/* NULL for the kinds that have none. */
const iges_diagnostics *handle_diagnostics(const handle *self);

/* Raise the package's exception for a code, such as iges_status_name() gives. */
void raise_error(const char *code, const char *message, iges_de de, int64_t line);

#endif
