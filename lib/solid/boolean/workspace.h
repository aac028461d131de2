/* The scratch space and the tolerances of one attempt at a Boolean operation. */
#ifndef IGES_SOLID_BOOLEAN_WORKSPACE_H
#define IGES_SOLID_BOOLEAN_WORKSPACE_H

#include "geom/pcurve_segment.h"

/* Once memory has run out, all work returns early and its results are void. */
typedef struct iges_workspace {
    iges_arena arena;
    double size;      /* Of the result. */
    double tolerance; /* Geometry that is this near coincides. */
    double precision; /* How closely curves of intersection follow both surfaces; far less. */
    uint32_t curve_count;
    bool out_of_memory;
} iges_workspace;

/* `reach` is the largest coordinate in use, and `share` is of the size. */
iges_workspace iges_workspace_start(iges_context *context, double size, double reach, double share);

/* Cleared; NULL without memory. */
void *iges_workspace_alloc(iges_workspace *work, size_t count, size_t size);

/* For WORK_PUSH: the items, moved to where there is room for one more if memory allows. */
void *iges_workspace_grow(iges_workspace *work, void *items, size_t count, size_t *capacity,
                          size_t size);

/* As IGES_PUSH, for an array that lives in the workspace. */
#define WORK_PUSH(work, array, ...)                                                                \
    do {                                                                                           \
        (array)->items = iges_workspace_grow(work, (array)->items, (array)->count,                 \
                                             &(array)->capacity, sizeof *(array)->items);          \
        if ((array)->count < (array)->capacity) {                                                  \
            (array)->items[(array)->count] = (__VA_ARGS__);                                        \
            (array)->count++;                                                                      \
        }                                                                                          \
    } while (0)

/* False, and noted, unless `allocated`. */
static inline bool work_got(iges_workspace *work, bool allocated)
{
    work->out_of_memory |= !allocated;
    return allocated;
}

static inline bool boxes_overlap(iges_box a, iges_box b)
{
    return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y &&
           a.min.z <= b.max.z && b.min.z <= a.max.z;
}

/* Calls `visit` for each pair of boxes that overlap, the lower index first. */
typedef void iges_overlap_fn(void *user, uint32_t first, uint32_t second);
void iges_visit_overlaps(iges_workspace *work, const iges_box *boxes, size_t count,
                         iges_overlap_fn *visit, void *user);

#endif
