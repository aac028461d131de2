/* A scene, with what is built from it on first use. */
#ifndef IGESKIT_WEB_SCENE_H
#define IGESKIT_WEB_SCENE_H

#include "bridge.h"

typedef struct web_scene {
    iges_scene *scene;
    iges_selection *selection; /* NULL for the whole model. */
    iges_topology *topology;
    iges_survey *survey;
    iges_index *index;
} web_scene;

iges_status need_topology(web_scene *held);
iges_status need_index(web_scene *held);

/* Opens the list `diagnostics`, and starts it with what building the scene found. */
void open_diagnostics(const web_scene *held);

/* The mesh that the arguments ask for, which is yours to free. */
iges_status create_mesh(const web_scene *held, iges_mesh **mesh);

#endif
