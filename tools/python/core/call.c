#include "layout.h"

#include <pthread.h>
#include <stdalign.h>
#include <time.h>
#include <unistd.h>

/* Seconds between visits to Python, each of which may have to wait for the GIL. */
static const double REPORT_INTERVAL = 0.05;

enum { STEPS_A_REPORT = 64 };

typedef struct resource {
    struct resource *next;
    Py_buffer view;
    handle *pinned;
    max_align_t memory[];
} resource;

static _Thread_local call *running;      /* The call for which this thread released the GIL. */
static _Thread_local PyObject *listener; /* The function that is told of its progress. */
static PyObject *numpy_empty, *numpy_ndarray;

static resource *add_resource(call *now, size_t count, size_t size)
{
    bool fits = size == 0 || count <= (PY_SSIZE_T_MAX - sizeof(resource)) / size;
    resource *added = fits ? PyMem_Calloc(1, sizeof *added + count * size) : NULL;
    if (!added) {
        PyErr_NoMemory();
        return NULL;
    }
    added->next = now->resources;
    return now->resources = added;
}

static void release_resources(call *now)
{
    while (now->resources) {
        resource *held = now->resources;
        now->resources = held->next;
        PyBuffer_Release(&held->view);
        if (held->pinned) {
            held->pinned->root->users--;
            Py_DECREF(&held->pinned->base);
        }
        PyMem_Free(held);
    }
}

void *call_allocate(call *now, size_t count, size_t size)
{
    resource *held = add_resource(now, count, size);
    return held ? held->memory : NULL;
}

void *call_pin(call *now, PyObject *object, handle_kind kind)
{
    resource *held = add_resource(now, 0, 0);
    if (!held || !handle_check(object, kind))
        return NULL;
    held->pinned = (handle *)Py_NewRef(object);
    held->pinned->root->users++;
    return held->pinned->pointer;
}

static bool succeeded(PyObject *result)
{
    Py_XDECREF(result);
    return result != NULL;
}

typedef struct progress_report {
    PyObject *function;
    const char *stage;
    double fraction;
} progress_report;

static bool report_progress(void *user)
{
    const progress_report *report = user;
    return PyErr_CheckSignals() == 0 &&
           (!report->function || succeeded(PyObject_CallFunction(report->function, "sd",
                                                                 report->stage, report->fraction)));
}

/* Calls that a callback makes do not report to the listener, which would call itself. */
static bool without_listener(bool (*work)(void *user), void *user)
{
    PyObject *outer = listener;
    listener = NULL;
    bool done = work(user);
    PyObject *inner = listener;
    listener = outer;
    Py_XDECREF(inner);
    return done;
}

PyObject *call_run(const binding *function, PyObject *args, PyObject *keywords)
{
    call now = {.keywords = keywords, .progress = Py_XNewRef(listener)};
    PyObject *result = NULL;
    if (function->takes == NO_HANDLE) {
        now.args = Py_NewRef(args);
    } else {
        PyObject *first = PyTuple_GetItem(args, 0);
        if (first && call_pin(&now, first, function->takes)) {
            now.self = (handle *)first;
            now.args = PyTuple_GetSlice(args, 1, PY_SSIZE_T_MAX);
        }
    }
    if (now.args)
        result = function->run(&now, now.self ? now.self->pointer : NULL);
    /* The library reports only this thread's share of the work, which may not be the last. */
    if (result && now.progress && now.stage && now.fraction < 1 &&
        !without_listener(report_progress, &(progress_report){now.progress, now.stage, 1}))
        Py_CLEAR(result);
    release_resources(&now);
    Py_XDECREF(now.args);
    Py_XDECREF(now.progress);
    return result;
}

bool call_check(call *now, iges_status status)
{
    if (status != IGES_OK && !now->raised)
        raise_error(iges_status_name(status), now->error.message, now->error.de, now->error.line);
    return status == IGES_OK && !now->raised;
}

void call_release_gil(call *now)
{
    running = now;
    now->thread = PyEval_SaveThread();
}

bool call_resume(call *now, iges_status status)
{
    running = NULL;
    PyEval_RestoreThread(now->thread);
    return call_check(now, status);
}

/* An edit keeps the GIL and calls no Python, so no other call can start while it runs. */
bool call_may_edit(call *now)
{
    if (now->self->users == 1)
        return true;
    raise_error("busy", "the model cannot be edited while another call is using it", 0, 0);
    return false;
}

bool call_edited(call *now, iges_status status)
{
    now->self->revision += status == IGES_OK;
    return call_check(now, status);
}

/*
 * At exit, Python ends a daemon thread that asks for the GIL. The library's workers still use that
 * thread's stack, so it must wait for the end of the process instead.
 */
static void wait_for_ever(void *unused)
{
    (void)unused;
    for (;;)
        pause();
}

static void work_with_gil(call *now, bool (*work)(void *user), void *user)
{
    running = NULL;
    PyEval_RestoreThread(now->thread);
    now->raised = !without_listener(work, user);
    call_release_gil(now);
}

bool call_back(bool (*work)(void *user), void *user)
{
    if (!running || running->raised)
        return false;
    pthread_cleanup_push(wait_for_ever, NULL);
    work_with_gil(running, work, user);
    pthread_cleanup_pop(0);
    return !running->raised;
}

bool call_progress(void *user, const char *stage, double fraction)
{
    (void)user;
    call *now = running;
    if (!now)
        return true;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    double seconds = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    if (!now->stage)
        now->reported = seconds;
    bool is_news = now->progress && (stage != now->stage || fraction >= 1);
    now->stage = stage;
    now->fraction = fraction;
    if (!is_news && seconds - now->reported < REPORT_INTERVAL)
        return !now->raised;
    now->reported = seconds;
    return call_back(report_progress, &(progress_report){now->progress, stage, fraction});
}

iges_status call_step(const char *stage, size_t index, size_t count)
{
    bool goes_on = (index % STEPS_A_REPORT != 0 && index + 1 < count) ||
                   call_progress(NULL, stage, (double)(index + 1) / (double)count);
    return goes_on ? IGES_OK : IGES_ERR_CANCELLED;
}

typedef struct delivery {
    PyObject *function;
    const void *data;
    size_t length;
} delivery;

static bool deliver_bytes(void *user)
{
    const delivery *sent = user;
    return PyErr_CheckSignals() == 0 &&
           succeeded(PyObject_CallFunction(sent->function, "y#", sent->data ? sent->data : "",
                                           (Py_ssize_t)sent->length));
}

bool call_write(void *user, const void *data, size_t length)
{
    return call_back(deliver_bytes, &(delivery){user, data, length});
}

static bool deliver_diagnostic(void *user)
{
    const delivery *sent = user;
    return succeeded(
        PyObject_CallFunction(sent->function, "(N)", layout_record(diagnostic_layout, sent->data)));
}

void call_warn(void *user, const iges_diagnostic *warning)
{
    call_back(deliver_diagnostic, &(delivery){user, warning});
}

const char *call_text(call *now, PyObject *text)
{
    const char *utf8;
    if (!PyArg_Parse(text, "s", &utf8))
        return NULL;
    size_t size = strlen(utf8) + 1;
    char *copy = call_allocate(now, size, 1);
    return copy ? memcpy(copy, utf8, size) : NULL;
}

static Py_buffer *hold_buffer(call *now, PyObject *array, int flags)
{
    resource *held = add_resource(now, 0, 0);
    return held && PyObject_GetBuffer(array, &held->view, flags) == 0 ? &held->view : NULL;
}

const void *call_input(call *now, PyObject *array, size_t size, size_t *count)
{
    static const max_align_t nothing;
    const Py_buffer *view = hold_buffer(now, array, PyBUF_SIMPLE);
    if (!view)
        return NULL;
    *count = (size_t)view->len / size;
    if (view->len == 0)
        return &nothing;
    size_t alignment = size < alignof(double) ? size : alignof(double);
    if ((size_t)view->len % size == 0 && (uintptr_t)view->buf % alignment == 0)
        return view->buf;
    PyErr_Format(PyExc_ValueError, "expected an aligned array of items of %zu bytes", size);
    return NULL;
}

const void *call_input_copy(call *now, PyObject *array, size_t size, size_t *count)
{
    const void *items = call_input(now, array, size, count);
    void *copy = items ? call_allocate(now, *count, size) : NULL;
    return copy ? memcpy(copy, items, *count * size) : NULL;
}

static PyObject *create_array(const char *dtype, size_t count, size_t width)
{
    if (count > PY_SSIZE_T_MAX)
        return PyErr_NoMemory();
    if (width == 0)
        return PyObject_CallFunction(numpy_empty, "ns", (Py_ssize_t)count, dtype);
    return PyObject_CallFunction(numpy_empty, "(nn)s", (Py_ssize_t)count, (Py_ssize_t)width, dtype);
}

void *call_output(call *now, const char *dtype, size_t count, size_t width, PyObject **array)
{
    *array = create_array(dtype, count, width);
    const Py_buffer *view = *array ? hold_buffer(now, *array, PyBUF_WRITABLE) : NULL;
    Py_XDECREF(*array);
    return view ? view->buf : NULL;
}

PyObject *array_of_reals(const void *values, size_t count, size_t width)
{
    PyObject *array = create_array("d", count, width);
    Py_buffer view;
    if (!array || PyObject_GetBuffer(array, &view, PyBUF_WRITABLE) != 0) {
        Py_XDECREF(array);
        return NULL;
    }
    if (view.len > 0)
        memcpy(view.buf, values, (size_t)view.len);
    PyBuffer_Release(&view);
    return array;
}

PyObject *array_view(PyObject *bytes, const char *dtype, size_t offset, PyObject *shape,
                     PyObject *strides)
{
    return PyObject_CallFunction(numpy_ndarray, "NsOnN", shape, dtype, bytes, (Py_ssize_t)offset,
                                 strides);
}

bool call_import_numpy(void)
{
    PyObject *numpy = PyImport_ImportModule("numpy");
    numpy_empty = numpy ? PyObject_GetAttrString(numpy, "empty") : NULL;
    numpy_ndarray = numpy_empty ? PyObject_GetAttrString(numpy, "ndarray") : NULL;
    Py_XDECREF(numpy);
    return numpy_ndarray != NULL;
}

/* Sets the function that this thread's calls report to, and gives the one before it. */
static PyObject *swap_progress(call *now, void *unused)
{
    (void)unused;
    PyObject *function, *before = listener;
    if (!PARSE(now, "O", &function))
        return NULL;
    listener = Py_IsNone(function) ? NULL : Py_NewRef(function);
    return before ? before : Py_NewRef(Py_None);
}

static PyObject *check(call *now, void *target)
{
    (void)now;
    (void)target;
    Py_RETURN_NONE;
}

static PyObject *diagnostics(call *now, void *target)
{
    (void)target;
    return layout_diagnostics(handle_diagnostics(now->self));
}

const binding call_bindings[] = {
    {"swap_progress", NO_HANDLE, swap_progress},
    {"check", ANY_HANDLE, check},
    {"diagnostics", ANY_HANDLE, diagnostics},
    {NULL},
};
