/* A solid made ready for rays: a BVH for each B-rep among its operands. Threads may share it. */
#ifndef IGES_QUERY_BVH_SOLID_BVH_H
#define IGES_QUERY_BVH_SOLID_BVH_H

#include "query/bvh/part_bvh.h"
#include "solid/csg.h"

typedef struct iges_solid_bvh {
    iges_csg csg;
    const iges_part_bvh *breps[]; /* For each step; NULL unless it is a B-rep. */
} iges_solid_bvh;

/* IGES_ERR_UNSUPPORTED, with the name of the operand, if a B-rep is open. */
iges_status iges_solid_bvh_create(iges_arena *arena, const iges_solid *solid,
                                  const iges_solid_bvh **bvh, iges_error *error);

#endif
