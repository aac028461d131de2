/* What stands behind a solid that a caller holds. */
#ifndef IGES_QUERY_SOLID_HANDLE_H
#define IGES_QUERY_SOLID_HANDLE_H

#include "model/solid.h"
#include "query/ray/rays.h"

typedef struct iges_solid_handle {
    iges_solid solid;        /* First, so that the caller's pointer leads back here. */
    const iges_model *model; /* If it is an entity's solid. */
    iges_scene *scenes[2];   /* If it is revolved: of its source, and of itself. */
    iges_arena arena;
    iges_diagnostics diagnostics;
    const iges_solid_bvh *evaluator;
} iges_solid_handle;

static inline const iges_solid_handle *solid_handle(const iges_solid *solid)
{
    return (const iges_solid_handle *)solid;
}

#endif
