/* Dividing a face along its cuts, and keeping some of the regions. */
#ifndef IGES_SOLID_BOOLEAN_SPLIT_FACE_H
#define IGES_SOLID_BOOLEAN_SPLIT_FACE_H

#include "solid/boolean/sheet.h"

typedef struct iges_region_class {
    int label;    /* 0 drops the region. Neighbours with equal labels become one face. */
    int contacts; /* How many other faces pass through the point. Those with the fewest count. */
} iges_region_class;

typedef struct iges_face_splitter {
    iges_region_class (*classify)(void *user, iges_uv at);
    void (*keep)(void *user, const iges_trimmed_face *trimmed, int label);
    void *user;
    iges_arena *arena; /* For the faces that are kept. */
} iges_face_splitter;

/*
 * Classifies several points of each region. False, with one of them, if they disagree: then a cut
 * is missing.
 */
bool iges_split_face(iges_workspace *work, const iges_sheet *sheet,
                     const iges_face_splitter *splitter, iges_uv *where);

/* A face from loops that are closed in (u, v) already. */
typedef IGES_ARRAY(iges_cut) iges_cut_loop;
const iges_trimmed_face *iges_face_from_loops(iges_workspace *work, iges_arena *arena,
                                              const iges_surface *surface,
                                              const iges_cut_loop *loops, size_t count);

#endif
