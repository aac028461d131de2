/* What refine.c, which works on one queue of triangles, shares with strips.c. */
#ifndef IGES_MESH_REFINE_H
#define IGES_MESH_REFINE_H

#include "query/mesh/face_mesher.h"

enum {
    IGES_NOT_QUEUED = IGES_QUEUE_LEVELS,
    IGES_FROZEN = -1 /* As a winding: the triangle is in the face, but must not change for now. */
};

/* At the level that its state gives. */
static inline void queue_triangle(iges_face_mesher *mesher, uint32_t triangle)
{
    int level = mesher->states.items[triangle].level;
    if (level > mesher->top_level)
        mesher->top_level = level;
    mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->queues[level], triangle));
}

static inline void clear_queues(iges_face_mesher *mesher)
{
    for (; mesher->top_level >= 0; mesher->top_level--)
        mesher->queues[mesher->top_level].count = 0;
}

static inline void release_queues(iges_face_mesher *mesher)
{
    for (int level = 0; level < IGES_QUEUE_LEVELS; level++)
        iges_free(mesher->queues[level].items);
    iges_free(mesher->frozen.items);
}

/* Works through the queues. True if it stopped on reaching `end_vertex` vertices. */
bool iges_refine_up_to(iges_face_mesher *mesher, size_t end_vertex);

/* The same to the end, on several threads if the face grows large. False if it is over budget. */
bool iges_refine_in_strips(iges_face_mesher *mesher);

#endif
