/* Adding up measures. */
#ifndef IGES_QUERY_MEASURE_TALLY_H
#define IGES_QUERY_MEASURE_TALLY_H

#include "base/vector.h"
#include <igeskit/measure.h>

/* A length, an area, a volume or a number of points, and its first moment. */
typedef struct iges_mass {
    double amount;
    iges_vec3 first;
} iges_mass;

typedef struct iges_tally {
    size_t face_count, wire_count, open_edge_count, closed_shell_count;
    iges_mass points, length, area, volume;
    iges_box face_box, other_box;
} iges_tally;

static inline iges_tally tally_empty(void)
{
    return (iges_tally){.face_box = box_empty(), .other_box = box_empty()};
}

void iges_tally_add(iges_tally *tally, const iges_tally *more);
iges_measures iges_tally_measures(const iges_tally *tally);

/* Fails if `measures` is NULL. */
iges_status iges_tally_write(const iges_tally *tally, iges_measures *measures, iges_error *error);

iges_tally iges_tally_curve(const iges_curve *curve, iges_range t, bool with_box);

#endif
