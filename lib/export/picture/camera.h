/* A parallel projection that fits the scene into a picture. */
#ifndef IGES_EXPORT_CAMERA_H
#define IGES_EXPORT_CAMERA_H

#include "export/meshed_scene.h"

/* The picture's axes in the scene. */
typedef struct parallel_camera {
    iges_vec3 right, up, eye; /* `eye` points at the viewer. */
    iges_vec3 centre;         /* This point of the scene... */
    double x, y;              /* ...lands here. */
    double scale;             /* Pixels for each unit of length. */
} parallel_camera;

/* With an `eye` of zero, what is flat is seen face on, and all else from the corner. */
parallel_camera iges_fit_camera(const meshed_scene *meshed, iges_vec3 eye, double width,
                                double height);

/* A direction as the viewer has it: x to the right, y up and z towards the eye. */
static inline iges_vec3 camera_rotate(const parallel_camera *camera, iges_vec3 direction)
{
    return (iges_vec3){vec3_dot(direction, camera->right), vec3_dot(direction, camera->up),
                       vec3_dot(direction, camera->eye)};
}

/* A point in pixels: x from the left, y from the top and z towards the eye. */
static inline iges_vec3 camera_project(const parallel_camera *camera, iges_vec3 point)
{
    iges_vec3 seen =
        vec3_scale(camera_rotate(camera, vec3_sub(point, camera->centre)), camera->scale);
    return (iges_vec3){camera->x + seen.x, camera->y - seen.y, seen.z};
}

#endif
