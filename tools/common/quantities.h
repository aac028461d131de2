/* What can be evaluated at a point, by the keys that igeseval prints and fixtures check. */
#ifndef TOOLS_QUANTITIES_H
#define TOOLS_QUANTITIES_H

#include <igeskit/surface.h>

/* What --with adds to the derivatives. */
enum { WITH_NORMAL = 1, WITH_TANGENTS = 2, WITH_CURVATURE = 4, WITH_FORMS = 8, WITH_FRAME = 16 };

/* The arrays of a request to the library. */
typedef enum result_array {
    RESULT_DERIVATIVES,
    RESULT_NORMALS,
    RESULT_TANGENTS,
    RESULT_CURVATURES,
    RESULT_FORMS,
    RESULT_FRAMES,
    RESULT_ARRAY_COUNT
} result_array;

typedef struct quantity {
    char key[IGES_MAX_ORDER + 2];
    unsigned width; /* 1 for a number, 3 for a vector. */
    result_array array;
    unsigned offset; /* In bytes, within one point's part of the array. */
    unsigned with;   /* Any of these asks for it; 0 for a derivative. */
    int order;       /* Of a derivative. */
} quantity;

typedef struct quantity_list {
    bool on_surface;
    int order;
    quantity *items; /* For free(). */
    size_t count;
} quantity_list;

/* The derivatives up to `order`, then what `with` asks for, in the order of output. */
quantity_list quantities_list(bool on_surface, int order, unsigned with);

/* False if surfaces, or curves, have no such key. */
bool quantity_find(bool on_surface, const char *key, quantity *found);

/* Room for a list of quantities at a number of points. */
typedef struct results {
    void *arrays[RESULT_ARRAY_COUNT];
    size_t strides[RESULT_ARRAY_COUNT]; /* In bytes. */
    int order;
} results;

results results_create(const quantity_list *wanted, size_t capacity);
void results_free(results *room);

/* A request that fills the room, on the calling thread. */
iges_surface_request results_surface_request(const results *room);
iges_curve_request results_curve_request(const results *room);

/* Fills it at one point of the surface or, if that is NULL, of the curve, with t as u. */
bool results_evaluate(const results *room, const iges_surface *surface, const iges_curve *curve,
                      iges_uv at, iges_error *error);

/* The value at the first point. */
const double *results_get(const results *room, const quantity *which);

#define BOX_NUMBERS 6

/* As xmin, ymin, zmin, xmax, ymax, zmax; all NaN if the box is empty. */
void box_numbers(iges_box box, double numbers[BOX_NUMBERS]);

#endif
