/* A model, meshed, with what every good mesh must show. */
#ifndef IGES_SUPPORT_MESHED_H
#define IGES_SUPPORT_MESHED_H

#include "support/mesh_audit.h"
#include "support/surveyed.h"

typedef struct meshed {
    iges_model *model;
    iges_scene *scene;
    iges_mesh *mesh;
    const iges_mesh_summary *summary;
    mesh_audit audit;
} meshed;

/* `name` is a path within testdata. */
iges_model *read_testdata(const char *name);

/* Takes over the model. Zero means the default. */
meshed mesh_model(iges_model *model, double tolerance, double angle);
meshed mesh_selection(iges_model *model, const iges_scene_options *selection,
                      const iges_mesh_options *options);
void meshed_free(meshed *result);

/* No face failed, no triangle is flipped, and the mesh and the faces are within the tolerance. */
void assert_faithful(const meshed *result);

/* The normal turns by no more than the angle along any side. */
void assert_smooth(const meshed *result);

/* Every side has exactly two triangles, in single precision too, and they face outwards. */
void assert_closed(const meshed *result);

#endif
