/* Pictures of a subject: a shaded PNG, or a wireframe in SVG. */
#ifndef IGESMESH_PICTURE_H
#define IGESMESH_PICTURE_H

#include "camera.h"
#include "common/output.h"

enum { MIN_PICTURE_SIDE = 16, MAX_PICTURE_SIDE = 8192 };

typedef enum shade_mode { SHADE_COLOR, SHADE_GAUSSIAN, SHADE_MEAN, SHADE_ZEBRA } shade_mode;

typedef struct picture_options {
    int width, height;
    iges_vec3 eye; /* Zero to choose one. */
    shade_mode shade;
    double range; /* The curvature at the ends of the scale; zero to choose it. */
    bool no_edges;
    int threads;
} picture_options;

static inline bool shows_curvature(const picture_options *options)
{
    return options->shade == SHADE_GAUSSIAN || options->shade == SHADE_MEAN;
}

/* Rows from the top, of three bytes a pixel. */
typedef struct rgb_image {
    int width, height;
    uint8_t *pixels;
} rgb_image;

static inline uint8_t *image_pixel(const rgb_image *image, int x, int y)
{
    return image->pixels + 3 * ((size_t)y * (size_t)image->width + (size_t)x);
}

static inline void image_set(const rgb_image *image, int x, int y, uint32_t color)
{
    uint8_t *pixel = image_pixel(image, x, y);
    pixel[0] = color >> 16 & 0xff;
    pixel[1] = color >> 8 & 0xff;
    pixel[2] = color & 0xff;
}

enum { BACKGROUND_COLOR = 0xffffff, EDGE_COLOR = 0x1c222b };

/* Widths in pixels. They grow with the picture, but never vanish from a thumbnail. */
typedef struct pen_set {
    double edge, outline, curve, point;
} pen_set;

pen_set choose_pens(const meshed_scene *subject, const picture_options *options);

/* A trace's colour, darkened if it would not show on the background. */
uint32_t trace_ink(const point_trace *trace);

void write_png(output *out, const meshed_scene *subject, const picture_options *options);
void write_svg(output *out, const meshed_scene *subject, const picture_options *options);

#endif
