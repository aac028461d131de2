#include "common/quantities.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const quantity surface_extras[] = {
    {"normal", 3, RESULT_NORMALS, 0, WITH_NORMAL},
    {"Tu", 3, RESULT_TANGENTS, offsetof(iges_tangents, u), WITH_TANGENTS},
    {"Tv", 3, RESULT_TANGENTS, offsetof(iges_tangents, v), WITH_TANGENTS},
    {"gaussian", 1, RESULT_CURVATURES, offsetof(iges_curvature, gaussian), WITH_CURVATURE},
    {"mean", 1, RESULT_CURVATURES, offsetof(iges_curvature, mean), WITH_CURVATURE},
    {"k1", 1, RESULT_CURVATURES, offsetof(iges_curvature, k1), WITH_CURVATURE},
    {"k2", 1, RESULT_CURVATURES, offsetof(iges_curvature, k2), WITH_CURVATURE},
    {"d1", 3, RESULT_CURVATURES, offsetof(iges_curvature, d1), WITH_CURVATURE},
    {"d2", 3, RESULT_CURVATURES, offsetof(iges_curvature, d2), WITH_CURVATURE},
    {"E", 1, RESULT_FORMS, offsetof(iges_forms, E), WITH_FORMS},
    {"F", 1, RESULT_FORMS, offsetof(iges_forms, F), WITH_FORMS},
    {"G", 1, RESULT_FORMS, offsetof(iges_forms, G), WITH_FORMS},
    {"L", 1, RESULT_FORMS, offsetof(iges_forms, L), WITH_FORMS},
    {"M", 1, RESULT_FORMS, offsetof(iges_forms, M), WITH_FORMS},
    {"N", 1, RESULT_FORMS, offsetof(iges_forms, N), WITH_FORMS},
};

static const quantity curve_extras[] = {
    {"tangent", 3, RESULT_FRAMES, offsetof(iges_curve_frame, tangent), WITH_FRAME | WITH_TANGENTS},
    {"normal", 3, RESULT_FRAMES, offsetof(iges_curve_frame, normal), WITH_FRAME | WITH_NORMAL},
    {"binormal", 3, RESULT_FRAMES, offsetof(iges_curve_frame, binormal), WITH_FRAME},
    {"curvature", 1, RESULT_FRAMES, offsetof(iges_curve_frame, curvature), WITH_CURVATURE},
    {"torsion", 1, RESULT_FRAMES, offsetof(iges_curve_frame, torsion), WITH_CURVATURE},
};

static const quantity *extras(bool on_surface, size_t *count)
{
    *count = on_surface ? COUNT_OF(surface_extras) : COUNT_OF(curve_extras);
    return on_surface ? surface_extras : curve_extras;
}

static size_t count_derivatives(bool on_surface, int order)
{
    return on_surface ? IGES_DERIVATIVE_COUNT(order) : (size_t)order + 1;
}

/* Taken `order` times, `in_v` of them in v. */
static quantity derivative(bool on_surface, int order, int in_v)
{
    size_t index = on_surface ? IGES_DERIVATIVE_INDEX(order - in_v, in_v) : (size_t)order;
    quantity made = {.width = 3, .offset = (unsigned)(index * sizeof(iges_vec3)), .order = order};
    made.key[0] = on_surface ? 'S' : 'C';
    memset(made.key + 1, on_surface ? 'u' : 't', (size_t)order);
    memset(made.key + 1 + order - in_v, 'v', (size_t)in_v);
    return made;
}

quantity_list quantities_list(bool on_surface, int order, unsigned with)
{
    size_t extra_count;
    const quantity *extra = extras(on_surface, &extra_count);
    quantity_list list = {on_surface, order};
    list.items = allocate(count_derivatives(on_surface, order) + extra_count, sizeof(quantity));
    for (int n = 0; n <= order; n++) {
        for (int in_v = 0; in_v <= (on_surface ? n : 0); in_v++)
            list.items[list.count++] = derivative(on_surface, n, in_v);
    }
    for (size_t i = 0; i < extra_count; i++) {
        if (extra[i].with & with)
            list.items[list.count++] = extra[i];
    }
    return list;
}

bool quantity_find(bool on_surface, const char *key, quantity *found)
{
    size_t extra_count;
    const quantity *extra = extras(on_surface, &extra_count);
    for (size_t i = 0; i < extra_count; i++) {
        *found = extra[i];
        if (strcmp(key, found->key) == 0)
            return true;
    }
    size_t length = strlen(key);
    if (length == 0 || length - 1 > IGES_MAX_ORDER)
        return false;
    size_t in_v = on_surface ? length - 1 - strspn(key + 1, "u") : 0;
    *found = derivative(on_surface, (int)length - 1, (int)in_v);
    return strcmp(key, found->key) == 0;
}

results results_create(const quantity_list *wanted, size_t capacity)
{
    results room = {
        .order = wanted->order,
        .strides = {[RESULT_DERIVATIVES] =
                        count_derivatives(wanted->on_surface, wanted->order) * sizeof(iges_vec3),
                    [RESULT_NORMALS] = sizeof(iges_vec3),
                    [RESULT_TANGENTS] = sizeof(iges_tangents),
                    [RESULT_CURVATURES] = sizeof(iges_curvature),
                    [RESULT_FORMS] = sizeof(iges_forms),
                    [RESULT_FRAMES] = sizeof(iges_curve_frame)}};
    for (size_t i = 0; i < wanted->count; i++) {
        result_array array = wanted->items[i].array;
        if (!room.arrays[array])
            room.arrays[array] = allocate(capacity, room.strides[array]);
    }
    return room;
}

void results_free(results *room)
{
    for (size_t i = 0; i < RESULT_ARRAY_COUNT; i++)
        free(room->arrays[i]);
}

iges_surface_request results_surface_request(const results *room)
{
    return (iges_surface_request){.size = sizeof(iges_surface_request),
                                  .order = room->order,
                                  .threads = 1,
                                  .derivatives = room->arrays[RESULT_DERIVATIVES],
                                  .normals = room->arrays[RESULT_NORMALS],
                                  .tangents = room->arrays[RESULT_TANGENTS],
                                  .forms = room->arrays[RESULT_FORMS],
                                  .curvatures = room->arrays[RESULT_CURVATURES]};
}

iges_curve_request results_curve_request(const results *room)
{
    return (iges_curve_request){.size = sizeof(iges_curve_request),
                                .order = room->order,
                                .threads = 1,
                                .derivatives = room->arrays[RESULT_DERIVATIVES],
                                .frames = room->arrays[RESULT_FRAMES]};
}

bool results_evaluate(const results *room, const iges_surface *surface, const iges_curve *curve,
                      iges_uv at, iges_error *error)
{
    iges_surface_request on_surface = results_surface_request(room);
    iges_curve_request on_curve = results_curve_request(room);
    return (surface ? iges_surface_eval(surface, &at, 1, &on_surface, error)
                    : iges_curve_eval(curve, &at.u, 1, &on_curve, error)) == IGES_OK;
}

const double *results_get(const results *room, const quantity *which)
{
    return (const double *)room->arrays[which->array] + which->offset / sizeof(double);
}

void box_numbers(iges_box box, double numbers[BOX_NUMBERS])
{
    const double bounds[] = {box.min.x, box.min.y, box.min.z, box.max.x, box.max.y, box.max.z};
    for (size_t i = 0; i < BOX_NUMBERS; i++)
        numbers[i] = box.min.x <= box.max.x ? bounds[i] : NAN;
}
