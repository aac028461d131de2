/* Meshes as files. */
#ifndef IGESKIT_EXPORT_H
#define IGESKIT_EXPORT_H

#include <igeskit/core.h>

#endif
