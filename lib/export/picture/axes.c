/* The axes and the scale, in the corners of a picture. Sizes are in heights of a capital. */
#include "export/picture/picture.h"

#include <stdio.h>

static const double ARM = 2.6, INSET = 4.6, LONGEST_BAR = 12;

static void draw_triad(const picture_canvas *canvas, const parallel_camera *camera,
                       iges_vec3 origin)
{
    static const uint32_t colors[] = {0xc62828, 0x1b7f2a, 0x1450c8};
    static const char *const names[] = {"X", "Y", "Z"};
    for (int axis = 0; axis < 3; axis++) {
        iges_vec3 way = vec3(vec3_axis(camera->right, axis), -vec3_axis(camera->up, axis), 0);
        if (vec3_length(way) < 0.1)
            continue;
        iges_vec3 tip = vec3_add_scaled(origin, way, ARM * canvas->letter);
        iges_vec3 name = vec3_add_scaled(tip, vec3_unit(way), canvas->letter);
        iges_draw_line(canvas, origin, tip, colors[axis]);
        iges_draw_text(canvas, names[axis], name.x, name.y + canvas->letter / 2, colors[axis]);
    }
}

/* The projection is parallel, so the bar holds for any length that lies across the view. */
static void draw_bar(const picture_canvas *canvas, double scale, const char *unit, iges_vec3 end)
{
    double most = LONGEST_BAR * canvas->letter / scale, power = pow(10, floor(log10(most)));
    double length = power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
    if (!isnormal(length))
        return;
    iges_vec3 start = vec3(end.x - length * scale, end.y, 0),
              tick = vec3(0, -0.4 * canvas->letter, 0);
    iges_draw_line(canvas, start, end, EDGE_COLOR);
    iges_draw_line(canvas, start, vec3_add(start, tick), EDGE_COLOR);
    iges_draw_line(canvas, end, vec3_add(end, tick), EDGE_COLOR);
    char text[64];
    snprintf(text, sizeof text, "%s %s", IGES_ROUNDED(length, 6), unit);
    double middle = end.x - iges_max(length * scale, iges_text_width(canvas, text)) / 2;
    iges_draw_text(canvas, text, middle, end.y - 0.7 * canvas->letter, EDGE_COLOR);
}

void iges_draw_axes(const picture_canvas *canvas, const parallel_camera *camera, const char *unit,
                    double width, double height)
{
    double letter = canvas->letter;
    draw_triad(canvas, camera, vec3(INSET * letter, height - INSET * letter, 0));
    draw_bar(canvas, camera->scale, unit,
             vec3(width - 1.5 * letter, floor(height - letter) + 0.5, 0));
}
