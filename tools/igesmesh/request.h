/* What the command line asks for. */
#ifndef IGESMESH_REQUEST_H
#define IGESMESH_REQUEST_H

#include "common/options.h"

#include <igeskit/picture.h>

typedef struct mesh_request {
    common_options common;
    const char *file;
    iges_mesh_options mesh;
    iges_export_options export;
    iges_picture_options picture;
    iges_mesh_grouping each; /* 0 for one file. */
    bool closed, summary, ascii;
} mesh_request;

/* Ends the run on wrong usage. Afterwards `common` is yours to free. */
void request_parse(mesh_request *request, int argc, char **argv);

static inline bool wants_picture(const mesh_request *request)
{
    return request->common.format == FORMAT_PNG || request->common.format == FORMAT_SVG;
}

#endif
