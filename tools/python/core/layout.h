/* The library's structs as Python sees them: keywords going in, dicts and columns coming out. */
#ifndef IGESKIT_PYTHON_LAYOUT_H
#define IGESKIT_PYTHON_LAYOUT_H

#include "call.h"

#include <stddef.h>

typedef enum field_kind { REALS, SIGNED, UNSIGNED, BOOLEAN, TEXT, CHARACTERS } field_kind;

/* A layout is a list of these. The last has no name, and the size of the whole struct. */
typedef struct field {
    const char *name;
    size_t offset, size;
    field_kind kind;
    size_t width; /* Of the rows, if the reals are a matrix. */
} field;

// clang-format off
#define KIND_OF(member) _Generic((member),                                                         \
    double: REALS, double *: REALS, iges_vec3: REALS, iges_vec3 *: REALS, iges_uv: REALS,          \
    iges_range: REALS, iges_box: REALS, iges_transform: REALS, iges_plane: REALS,                  \
    int: SIGNED, long: SIGNED, long long: SIGNED,                                                  \
    unsigned char: UNSIGNED, unsigned: UNSIGNED, unsigned long: UNSIGNED,                          \
    unsigned long long: UNSIGNED,                                                                  \
    bool: BOOLEAN, const char *: TEXT, char: CHARACTERS, char *: CHARACTERS)
#define WIDTH_OF(member) _Generic((member),                                                        \
    iges_transform: 4, iges_box: 3, iges_vec3 *: 3, default: 0)

/* These describe members of whichever struct the macro STRUCT names where they stand. */
#define MEMBER(member) (((STRUCT *)0)->member)
#define NAMED(name, member)                                                                        \
    {#name, offsetof(STRUCT, member), sizeof MEMBER(member), KIND_OF(MEMBER(member)),              \
     WIDTH_OF(MEMBER(member))}
#define FIELD(member) NAMED(member, member)
#define COLOR(member)                                                                              \
    {"rgb", offsetof(STRUCT, member), 3 * sizeof(double), REALS},                                  \
    {"has_color", offsetof(STRUCT, member) + offsetof(iges_color, set), sizeof(bool), BOOLEAN}
#define SOURCE                                                                                     \
    NAMED(de, source.de), NAMED(root, source.root), NAMED(instance, source.instance),              \
    NAMED(name, source.name), COLOR(source.color)
#define END {NULL, 0, sizeof(STRUCT)}
// clang-format on

extern const field diagnostic_layout[], measures_layout[], closest_layout[];

/* Set members from a dict, which may be NULL. A value of None leaves its member as it is. */
bool layout_read(call *now, const field *layout, PyObject *values, void *target);

/* The same from the call's keywords. */
#define OPTIONS(now, layout, target) layout_read(now, layout, (now)->keywords, target)

/* One struct as a dict. */
PyObject *layout_record(const field *layout, const void *source);

/* Room for `count` structs, in an array of bytes that the call owns. */
void *layout_rows(call *now, const field *layout, size_t count, PyObject **bytes);

/* A dict of the columns of those rows: lists of texts, and arrays that are views into `bytes`. */
PyObject *layout_columns(const field *layout, PyObject *bytes, const void *rows, size_t count);

/* Fills in struct `index` of `source`, which is zeroed but for its `size` if it has one. */
typedef iges_status row_getter(const void *source, size_t index, void *row, iges_error *error);

/* The columns of `count` structs. */
PyObject *layout_gather(call *now, const field *layout, row_getter *get, const void *source,
                        size_t count);

/* A list of dicts. */
PyObject *layout_diagnostics(const iges_diagnostics *diagnostics);

/* Both steal `item`, and release the container and give NULL if either is NULL or they fail. */
PyObject *list_add(PyObject *list, PyObject *item);
PyObject *dict_add(PyObject *dict, const char *key, PyObject *item);

/* The points of a polyline, and whether it is closed. */
PyObject *polyline_to_python(const iges_polyline *line);

/* None for NULL. */
PyObject *text_or_none(const char *text);

#endif
