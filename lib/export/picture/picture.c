#include "export/picture/picture.h"

/* The lines of a picture whose shorter side has this many pixels are about one pixel wide. */
#define USUAL_SIDE 900.0
#define BRIGHTEST_LINE 0.55

enum { LEAST_SIDE_FOR_AXES = 300 };

iges_status iges_begin_picture(const iges_mesh *mesh, const iges_picture_options *given,
                               iges_picture_options *options, meshed_scene *meshed,
                               iges_arena *scratch, iges_error *error)
{
    iges_sized_read(options, sizeof *options, given);
    if (iges_min(options->width, options->height) < IGES_MIN_PICTURE_SIDE ||
        iges_max(options->width, options->height) > IGES_MAX_PICTURE_SIDE)
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the size is %dx%d, expected %d to %d pixels a side", options->width,
                         options->height, IGES_MIN_PICTURE_SIDE, IGES_MAX_PICTURE_SIDE);
    if (!vec3_is_finite(options->eye) || (unsigned)options->shade > IGES_SHADE_BODY ||
        !isfinite(sqrt(options->range)))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the eye, the shading or the range is not valid");
    options->no_axes |= iges_min(options->width, options->height) < LEAST_SIDE_FOR_AXES;
    options->eye = unit_or(options->eye, vec3(0, 0, 0));
    iges_export_options shared = {sizeof shared, options->unit, .up = options->up};
    return iges_meshed_scene_init(meshed, mesh, &shared, scratch, error);
}

pen_set iges_choose_pens(const meshed_scene *meshed, const iges_picture_options *options)
{
    double side = iges_min(options->width, options->height);
    double line = iges_max(side / USUAL_SIDE, 0.6);

    /* Dots shrink as they grow in number, so that a scan does not become one blot. */
    size_t dots = 1 + meshed->point_count;
    double dot = iges_clamp(0.2 * side / sqrt((double)dots), 1.2 * line, 5 * line);
    return (pen_set){.edge = line,
                     .outline = 1.3 * line,
                     .curve = 1.5 * line,
                     .point = dot,
                     .open_edge = 3 * line};
}

uint32_t iges_line_color(const point_list *list)
{
    const iges_vec3 luma_weights = {0.299, 0.587, 0.114};
    iges_vec3 color = unpack_color(source_color(list->source, PLAIN_CURVE_COLOR));
    return pack_color(vec3_scale(
        color, BRIGHTEST_LINE / iges_max(vec3_dot(color, luma_weights), BRIGHTEST_LINE)));
}
