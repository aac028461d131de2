/* What shaded pictures and wireframes share. */
#ifndef IGES_EXPORT_PICTURE_H
#define IGES_EXPORT_PICTURE_H

#include "export/meshed_scene.h"
#include <igeskit/picture.h>

/* Reads the options, and sets up `meshed` as iges_meshed_scene_init() does. */
iges_status iges_begin_picture(const iges_mesh *mesh, const iges_picture_options *given,
                               iges_picture_options *options, meshed_scene *meshed,
                               iges_arena *scratch, iges_error *error);

static inline bool shows_curvature(const iges_picture_options *options)
{
    return options->shade == IGES_SHADE_GAUSSIAN || options->shade == IGES_SHADE_MEAN;
}

/* A parallel projection: the picture's axes in the scene. */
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

/* To a hundredth of a pixel. */
static inline double svg_rounded(double pixels)
{
    return round(pixels * 100) / 100;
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

enum { BACKGROUND_COLOR = 0xffffff, EDGE_COLOR = 0x1c222b, OPEN_EDGE_COLOR = 0xff00c8 };

/* Widths in pixels. They grow with the picture, but never vanish from a thumbnail. */
typedef struct pen_set {
    double edge, outline, curve, point, open_edge;
} pen_set;

pen_set iges_choose_pens(const meshed_scene *meshed, const iges_picture_options *options);

/* The colour of a curve or of points, darkened if it would not show on the background. */
uint32_t iges_line_color(const point_list *list);

/* The character that draws a raised 2. */
#define FONT_SQUARED "^"

/* What axes, scales and labels are drawn on: an image, or an SVG. All lengths are in pixels. */
typedef struct picture_canvas {
    const rgb_image *image; /* NULL for an SVG. */
    struct iges_sink *svg;
    double letter; /* The height of a capital. */
} picture_canvas;

/* The height of a legend's letters, and the share of that which axes and labels have. */
#define NOTE_SIZE 0.8
double iges_letter_height(const iges_picture_options *options);

void iges_draw_line(const picture_canvas *canvas, iges_vec3 from, iges_vec3 to, uint32_t color);

/* Centred on `middle`. On an image, ink only ever darkens. */
void iges_draw_text(const picture_canvas *canvas, const char *text, double middle, double baseline,
                    uint32_t color);
double iges_text_width(const picture_canvas *canvas, const char *text);

/* In the lower corners of a view that is `width` by `height`. */
void iges_draw_axes(const picture_canvas *canvas, const parallel_camera *camera, const char *unit,
                    double width, double height);

/* `faces` has for each pixel of the view one more than the scene's face that it shows, or 0. False
 * if memory ran out. */
bool iges_draw_labels(const picture_canvas *canvas, const meshed_scene *meshed,
                      const uint32_t *faces);

#endif
