/* Painting curvature: its value, the range and colours of its scale, and the legend. */
#ifndef IGES_EXPORT_CURVATURE_H
#define IGES_EXPORT_CURVATURE_H

#include "export/picture/picture.h"

/* The exact surface at one point. */
typedef struct surface_probe {
    iges_vec3 normal;
    iges_curvature curvature;
} surface_probe;

/* False where the surface has no normal or no curvature. */
bool iges_probe_surface(const iges_surface *surface, iges_uv at, surface_probe *probe);

/* The curvature that `shade` paints. A `side` of -1 reverses the normal. */
static inline double probe_curvature(const surface_probe *probe, iges_shading shade, double side)
{
    return shade == IGES_SHADE_GAUSSIAN ? probe->curvature.gaussian : side * probe->curvature.mean;
}

/* A round value that takes in most of what is curved, whatever a few sharp spots may reach. */
double iges_curvature_range(const meshed_scene *meshed, iges_shading shade);

/* Blue at -1, nearly white at 0 and red at 1. */
iges_vec3 iges_scale_color(double fraction);

/* The pixels that the legend takes from the bottom of the picture. */
int iges_legend_height(const iges_picture_options *options);

void iges_draw_legend(const rgb_image *image, const iges_picture_options *options, double range,
                      const char *unit);

#endif
