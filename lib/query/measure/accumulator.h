/* Adding up measures. */
#ifndef IGES_QUERY_MEASURE_ACCUMULATOR_H
#define IGES_QUERY_MEASURE_ACCUMULATOR_H

#include "base/vector.h"
#include <igeskit/measure.h>

/* A length, an area, a volume or a number of points, and its first moment. */
typedef struct iges_mass {
    double amount;
    iges_vec3 first;
} iges_mass;

typedef struct iges_accumulator {
    size_t face_count, wire_count, open_edge_count, closed_shell_count, solid_count,
        open_body_count;
    iges_mass points, length, area, volume;
    iges_box face_box, other_box;
} iges_accumulator;

static inline iges_accumulator sum_empty(void)
{
    return (iges_accumulator){.face_box = box_empty(), .other_box = box_empty()};
}

void iges_sum_add(iges_accumulator *sum, const iges_accumulator *more);
iges_measures iges_sum_measures(const iges_accumulator *sum);

/* Fails if `measures` is NULL. */
iges_status iges_sum_write(const iges_accumulator *sum, iges_measures *measures, iges_error *error);

iges_accumulator iges_sum_curve(const iges_curve *curve, iges_range t, bool with_box);

#endif
