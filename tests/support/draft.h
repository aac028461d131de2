/* Small IGES files, written a record at a time and read back. */
#ifndef IGES_SUPPORT_DRAFT_H
#define IGES_SUPPORT_DRAFT_H

#include "base/vector.h"
#include "support/check.h"

typedef struct draft draft;

draft *draft_new(void);

/* Adds a record such as "110,0,0,0,%.17g,0,0", without its closing ';'. Returns the DE number. */
iges_de draft_add(draft *file, int form, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Sets an entity's matrix to a new Type 124, and returns the entity. */
iges_de draft_place(draft *file, iges_de entity, iges_transform transform);

void draft_hide(draft *file, iges_de entity);

/* A record that is `head`, then the count, then these pointers: a 102, a 402 or a 308. */
iges_de draft_list(draft *file, int form, const char *head, const iges_de *members, size_t count);

iges_de draft_line(draft *file, iges_vec3 start, iges_vec3 end);

/* Anticlockwise from x towards y, which are unit vectors. */
iges_de draft_arc(draft *file, iges_vec3 center, iges_vec3 x, iges_vec3 y, double radius,
                  double from, double to);

/* A closed composite of lines. */
iges_de draft_polygon(draft *file, const iges_vec3 *corners, size_t count);

/* The Type 128 origin + u x + v y on the unit square. */
iges_de draft_parallelogram(draft *file, iges_vec3 origin, iges_vec3 x, iges_vec3 y);

/* A Type 144 from curves in space; `outer` may be 0. */
iges_de draft_face(draft *file, iges_de surface, iges_de outer, const iges_de *holes,
                   size_t hole_count);

/* Reads the file, and frees the draft. */
iges_model *draft_read(draft *file);

#endif
