/* Painting curvature: its value, the range and colours of its scale, and the legend. */
#ifndef IGESMESH_CURVATURE_H
#define IGESMESH_CURVATURE_H

#include "picture.h"

/* The exact surface at one place. */
typedef struct surface_probe {
    iges_vec3 normal;
    iges_curvature curvature;
} surface_probe;

/* False where the surface has no normal or no curvature. */
bool probe_surface(const iges_surface *surface, iges_uv at, surface_probe *probe);

/* The curvature that `shade` paints. A `side` of -1 reverses the normal. */
double probe_curvature(const surface_probe *probe, shade_mode shade, double side);

/* A round value that takes in most of what is curved, whatever a few sharp spots may reach. */
double choose_range(const meshed_scene *subject, shade_mode shade);

/* Blue at -1, nearly white at 0 and red at 1. */
iges_vec3 scale_color(double fraction);

/* The pixels that the legend takes from the bottom of the picture. */
int legend_height(const picture_options *options);

void draw_legend(const rgb_image *image, const picture_options *options, double range,
                 const char *unit);

#endif
