/* Sections as SVG, laid over each other as in a ship's body plan. */
#ifndef IGESEVAL_DRAWING_H
#define IGESEVAL_DRAWING_H

#include "session.h"

/* `cuts` are those of all the request's planes. */
void draw_sections(session *run, const iges_sections *cuts);

#endif
