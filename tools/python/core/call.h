/*
 * One call from Python into the library. The call keeps alive what it uses, stops its model from
 * being edited meanwhile, and releases everything when it ends. A function here that gives NULL or
 * false has set an exception.
 */
#ifndef IGESKIT_PYTHON_CALL_H
#define IGESKIT_PYTHON_CALL_H

#include "handle.h"

typedef struct call {
    handle *self;              /* The first argument; NULL if the function takes no handle. */
    PyObject *args, *keywords; /* The other arguments. */
    iges_error error;
    struct resource *resources;
    PyThreadState *thread; /* While the GIL is released. */
    PyObject *progress;
    const char *stage; /* The library's last report. */
    double fraction;
    double reported; /* When Python was last told, in seconds. */
    bool raised;     /* A callback has set an exception. */
} call;

/* A function of the module. `target` is the pointer within its first argument. */
typedef struct binding {
    const char *name;
    handle_kind takes;
    PyObject *(*run)(call *now, void *target);
} binding;

/* Each list ends with a NULL name. */
extern const binding call_bindings[], model_bindings[], edit_bindings[], geometry_bindings[],
    nurbs_bindings[], export_bindings[], scene_bindings[], topology_bindings[], query_bindings[],
    solid_bindings[], mesh_bindings[];

PyObject *call_run(const binding *function, PyObject *args, PyObject *keywords);

#define PARSE(now, ...) PyArg_ParseTuple((now)->args, __VA_ARGS__)

/* Each makes a call that reports to now->error: with the GIL, without it, or to change a model. */
#define CHECK(now, status) call_check(now, status)
#define RUN(now, status) (call_release_gil(now), call_resume(now, status))
#define EDIT(now, status) (call_may_edit(now) && call_edited(now, status))

bool call_check(call *now, iges_status status);
void call_release_gil(call *now);
bool call_resume(call *now, iges_status status);
bool call_may_edit(call *now);
bool call_edited(call *now, iges_status status);

/* The library's callbacks. They find the call by its thread, and fail unless it is within RUN. */
iges_progress_fn call_progress;

/* For item `index` of a loop of our own within RUN: reports now and then, and may cancel. */
iges_status call_step(const char *stage, size_t index, size_t count);

/* From within RUN: do `work` with the GIL. It returns false with an exception set. */
bool call_back(bool (*work)(void *user), void *user);

/* `user` is a Python function that takes bytes. */
iges_write_fn call_write;

/* `user` is a Python function that takes a diagnostic. */
iges_warning_fn call_warn;

/* Zeroed memory, the pointer within a further handle, and a text's copy, until the call ends. */
void *call_allocate(call *now, size_t count, size_t size);
void *call_pin(call *now, PyObject *object, handle_kind kind);
const char *call_text(call *now, PyObject *text);

/* The memory of a contiguous, aligned array, and how many items of `size` bytes it holds. */
const void *call_input(call *now, PyObject *array, size_t size, size_t *count);

/* A copy of such an array, for values that the library checks once and then trusts. */
const void *call_input_copy(call *now, PyObject *array, size_t size, size_t *count);

/* A new NumPy array of `count` rows of `width` items, or flat if that is 0. The call owns it. */
void *call_output(call *now, const char *dtype, size_t count, size_t width, PyObject **array);

bool call_import_numpy(void);

/* A view into an array of bytes; `shape` and `strides` are tuples, which are stolen. */
PyObject *array_view(PyObject *bytes, const char *dtype, size_t offset, PyObject *shape,
                     PyObject *strides);

/* A new array that holds a copy of `values`. */
PyObject *array_of_reals(const void *values, size_t count, size_t width);

#endif
