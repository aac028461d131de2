/* The look that both kinds of picture share. */
#include "picture.h"

/* The lines of a picture whose shorter side has this many pixels are about one pixel wide. */
#define USUAL_SIDE 900.0
#define BRIGHTEST_INK 0.55

pen_set choose_pens(const meshed_scene *subject, const picture_options *options)
{
    double side = lesser(options->width, options->height);
    double line = greater(side / USUAL_SIDE, 0.6);

    /* Dots shrink as they grow in number, so that a scan does not become one blot. */
    size_t dots = 1;
    point_trace trace;
    for (size_t i = 0; subject_get_trace(subject, i, &trace); i++)
        dots += trace.joined ? 0 : trace.count;
    double dot = clamp(0.2 * side / sqrt((double)dots), 1.2 * line, 5 * line);
    return (pen_set){.edge = line, .outline = 1.3 * line, .curve = 1.5 * line, .point = dot};
}

uint32_t trace_ink(const point_trace *trace)
{
    const iges_vec3 luma_weights = {0.299, 0.587, 0.114};
    iges_vec3 color = unpack_color(source_color(trace->source, PLAIN_TRACE_COLOR));
    return pack_color(
        scaled(color, BRIGHTEST_INK / greater(dot(color, luma_weights), BRIGHTEST_INK)));
}
