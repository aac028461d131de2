/* Choosing entities by number, type, level and name. */
#ifndef IGESKIT_SELECTION_H
#define IGESKIT_SELECTION_H

#include <igeskit/core.h>

#endif
