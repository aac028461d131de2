/* A shaded picture as PNG. */
#ifndef IGESMESH_PNG_FILE_H
#define IGESMESH_PNG_FILE_H

#include "common/output.h"

#include <igeskit/picture.h>

iges_status write_png(output *out, const iges_mesh *mesh, const iges_picture_options *options,
                      iges_error *error);

#endif
