/* How often closed faces wind round a point, by counting their crossings with a ray. */
#ifndef IGES_SOLID_BOOLEAN_WINDING_H
#define IGES_SOLID_BOOLEAN_WINDING_H

#include "solid/boolean/sheet.h"
#include "topology/part.h"
#include <igeskit/query.h>

typedef struct iges_winding {
    int behind, ahead; /* Just to either side of the point. */
    size_t first_face; /* The first that passes through the point, or IGES_NO_INDEX. */
    int face_count;    /* Of those. */
} iges_winding;

/* `faces` says which way each sheet looks out, and `normal` is the unit vector to the side ahead.
 */
iges_winding iges_find_winding(iges_workspace *work, const iges_sheet *sheets,
                               const iges_part_face *faces, size_t count, iges_vec3 point,
                               iges_vec3 normal);

#endif
