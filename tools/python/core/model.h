/* What the calls on models share. */
#ifndef IGESKIT_PYTHON_MODEL_H
#define IGESKIT_PYTHON_MODEL_H

#include "layout.h"

extern const field directory_layout[];

/* The call's keywords as options, with the progress callback set. */
bool read_model_options(call *now, iges_options *options);

/* A tree of parameters as dicts, lists and arrays, and back from dicts, lists and scalars. */
PyObject *params_to_python(const iges_value *value);
bool params_from_python(call *now, PyObject *object, iges_value *value);

/* An array of DE numbers, or None, which leaves both outputs as they are. */
bool read_entities(call *now, PyObject *array, const iges_de **entities, size_t *count);

#endif
