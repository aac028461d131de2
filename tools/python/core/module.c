/* igeskit._core: the library's calls, one for one. The package beside it makes Python of them. */
#include "call.h"

static PyObject *dispatch(PyObject *capsule, PyObject *args, PyObject *keywords)
{
    return call_run(PyCapsule_GetPointer(capsule, NULL), args, keywords);
}

static bool add_function(PyObject *module, const binding *function)
{
    static PyMethodDef definition = {"call", (PyCFunction)(void (*)(void))dispatch,
                                     METH_VARARGS | METH_KEYWORDS};
    PyObject *capsule = PyCapsule_New((void *)function, NULL, NULL);
    PyObject *made = capsule ? PyCFunction_New(&definition, capsule) : NULL;
    bool added = made && PyModule_AddObjectRef(module, function->name, made) == 0;
    Py_XDECREF(made);
    Py_XDECREF(capsule);
    return added;
}

PyMODINIT_FUNC PyInit__core(void);

PyMODINIT_FUNC PyInit__core(void)
{
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "igeskit._core", .m_size = -1};
    const binding *lists[] = {call_bindings,  model_bindings, edit_bindings,     geometry_bindings,
                              nurbs_bindings, scene_bindings, topology_bindings, query_bindings,
                              solid_bindings, mesh_bindings,  export_bindings,   NULL};
    PyObject *module = PyModule_Create(&definition);
    bool done = module && call_import_numpy() && handle_create_type(module) &&
                PyModule_AddStringConstant(module, "version", iges_version()) == 0;
    for (const binding **list = lists; *list; list++)
        for (const binding *function = *list; done && function->name; function++)
            done = add_function(module, function);
    if (!done)
        Py_XDECREF(module);
    return done ? module : NULL;
}
