/* A parallel projection that fits the subject into a picture. */
#ifndef IGESMESH_CAMERA_H
#define IGESMESH_CAMERA_H

#include "subject.h"

/* The picture's axes in the scene. */
typedef struct parallel_camera {
    iges_vec3 right, up, eye; /* `eye` points at the viewer. */
    iges_vec3 centre;         /* This point of the scene... */
    double x, y;              /* ...lands here. */
    double scale;             /* Pixels for each unit of length. */
} parallel_camera;

/* Read "top", "AZIMUTH,ELEVATION" or "X,Y,Z" as the unit direction from the model to the eye. */
bool parse_view(const char *text, up_axis up, iges_vec3 *eye);

/* With an `eye` of zero, what is flat is seen face on, and all else from the corner. */
parallel_camera camera_frame(const meshed_scene *subject, iges_vec3 eye, double width,
                             double height);

/* A direction as the viewer has it: x to the right, y up and z towards the eye. */
static inline iges_vec3 camera_turn(const parallel_camera *camera, iges_vec3 direction)
{
    return (iges_vec3){dot(direction, camera->right), dot(direction, camera->up),
                       dot(direction, camera->eye)};
}

/* A point in pixels: x from the left, y from the top and z towards the eye. */
static inline iges_vec3 camera_project(const parallel_camera *camera, iges_vec3 point)
{
    iges_vec3 seen = scaled(camera_turn(camera, minus(point, camera->centre)), camera->scale);
    return (iges_vec3){camera->x + seen.x, camera->y - seen.y, seen.z};
}

#endif
