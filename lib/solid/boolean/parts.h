/* Small jobs on the faces of closed parts. Those that give a bool are false if memory ran out. */
#ifndef IGES_SOLID_BOOLEAN_PARTS_H
#define IGES_SOLID_BOOLEAN_PARTS_H

#include "topology/part.h"

/* It keeps the array, whose faces look outwards. */
iges_part iges_part_of_faces(iges_part_face *faces, size_t count, iges_place place);

/* A bounding box that is sure to hold the faces. */
bool iges_bound_faces(iges_context *context, const iges_part *part, iges_box *box);

/* Of what closed faces enclose; the volume is negative if they look inwards. */
bool iges_faces_volume(const iges_part_face *faces, size_t count, double *volume,
                       iges_vec3 *centroid);

/* Gives the part new faces in the arena, under a similarity. They borrow from the old ones. */
bool iges_move_part(iges_arena *arena, const iges_transform *map, iges_part *part);

/*
 * Leaves the part with the one connected solid, voids included, that the point is in or on.
 * IGES_ERR_INVALID if there is none.
 */
iges_status iges_select_component(iges_arena *arena, iges_vec3 point, iges_part *part,
                                  iges_error *error);

#endif
