/* The curves in which two trimmed faces meet. */
#ifndef IGES_SOLID_BOOLEAN_INTERSECT_H
#define IGES_SOLID_BOOLEAN_INTERSECT_H

#include "solid/boolean/sheet.h"

/*
 * Adds to the cuts of each face the curves in which the other crosses it, and the other's edges
 * that lie in it. Where faces touch or coincide, those edges are all that can divide them.
 */
void iges_intersect_faces(iges_workspace *work, iges_sheet *first, iges_sheet *second);

#endif
