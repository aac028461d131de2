/* The wireframe: edges, silhouettes, curves and points, with nothing hidden. */
#include "picture.h"

#include "common/text.h"

/* Coordinates are rounded to this part of a pixel. */
#define STEPS_EACH_PIXEL 100
/* A face that is seen edge on counts as turned away, whatever the rounding of its normals. */
#define EDGE_ON 1e-9

/* A path that is being written. It goes on from its last point where it can. */
typedef struct svg_plotter {
    output *out;
    parallel_camera camera;
    bool drawing;
    iges_vec3 last;
} svg_plotter;

static double rounded(double pixels)
{
    return round(pixels * STEPS_EACH_PIXEL) / STEPS_EACH_PIXEL;
}

static void add_point(svg_plotter *plotter, const char *command, iges_vec3 point)
{
    buffer *text = &plotter->out->pending;
    buffer_add_text(text, command);
    buffer_add_real(text, point.x);
    buffer_add_char(text, ' ');
    buffer_add_real(text, point.y);
    plotter->last = point;
}

static iges_vec3 on_paper(const svg_plotter *plotter, iges_vec3 point)
{
    iges_vec3 seen = camera_project(&plotter->camera, point);
    return (iges_vec3){rounded(seen.x), rounded(seen.y), 0};
}

/* With round caps, a segment of no length is a dot. */
static void plot_segment(svg_plotter *plotter, iges_vec3 from, iges_vec3 to)
{
    iges_vec3 start = on_paper(plotter, from);
    if (!plotter->drawing || start.x != plotter->last.x || start.y != plotter->last.y)
        add_point(plotter, plotter->drawing ? "\nM" : "M", start);
    add_point(plotter, " L", on_paper(plotter, to));
    plotter->drawing = true;
    output_drain(plotter->out);
}

static void begin_path(svg_plotter *plotter, const char *kind, uint32_t color, double width)
{
    buffer *text = &plotter->out->pending;
    buffer_printf(text, "<path class=\"%s\" stroke=\"#%06x\" stroke-width=\"", kind, color);
    buffer_add_real(text, rounded(width));
    buffer_add_text(text, "\" d=\"");
    plotter->drawing = false;
}

/* A viewer shows the name, if there is one, when the pointer rests on the path. */
static void end_path(const svg_plotter *plotter, const char *name)
{
    buffer *text = &plotter->out->pending;
    buffer_add_text(text, name ? "\"><title>" : "\"/>\n");
    if (name) {
        text_add_xml(text, name);
        buffer_add_text(text, "</title></path>\n");
    }
}

/* The silhouette crosses a triangle where the normal, blended along its sides, is square to the
 * eye. */
static void plot_silhouette(svg_plotter *plotter, placed_piece placed, size_t triangle)
{
    double facing[3];
    for (int i = 0; i < 3; i++) {
        iges_vec3 normal = placed_normal(placed, placed_corner(placed, triangle, i));
        facing[i] = dot(normal, plotter->camera.eye) - EDGE_ON;
    }
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        if ((facing[i] > 0) == (facing[j] > 0) || (facing[i] > 0) == (facing[k] > 0))
            continue;
        iges_vec3 corners[3];
        placed_triangle(placed, triangle, corners);
        plot_segment(plotter, between(corners[i], corners[j], facing[i] / (facing[i] - facing[j])),
                     between(corners[i], corners[k], facing[i] / (facing[i] - facing[k])));
    }
}

static void plot_piece(svg_plotter *plotter, placed_piece placed, pen_set pens)
{
    const uint32_t *segments = placed.piece->segments;
    begin_path(plotter, "edges", EDGE_COLOR, pens.edge);
    for (size_t i = 0; i < placed.piece->segment_count; i++)
        plot_segment(plotter, placed_position(placed, segments[2 * i]),
                     placed_position(placed, segments[2 * i + 1]));
    end_path(plotter, NULL);

    begin_path(plotter, "silhouettes", EDGE_COLOR, pens.edge);
    for (size_t i = 0; i < placed.piece->triangle_count; i++)
        plot_silhouette(plotter, placed, i);
    end_path(plotter, NULL);
}

static void plot_trace(svg_plotter *plotter, const point_trace *trace, pen_set pens)
{
    begin_path(plotter, trace->joined ? "curve" : "points", trace_ink(trace),
               trace->joined ? pens.curve : pens.point);
    for (size_t i = 0; i < trace_count_items(trace); i++)
        plot_segment(plotter, trace->points[i], trace->points[i + trace->joined]);
    end_path(plotter, trace->source->name);
}

void write_svg(output *out, const meshed_scene *subject, const picture_options *options)
{
    int width = options->width, height = options->height;
    buffer_printf(&out->pending,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                  "viewBox=\"0 0 %d %d\">\n<title>",
                  width, height, width, height);
    text_add_xml(&out->pending, subject->name);
    buffer_printf(&out->pending,
                  "</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#%06x\"/>\n"
                  "<g fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
                  (unsigned)BACKGROUND_COLOR);

    svg_plotter plotter = {out, camera_frame(subject, options->eye, width, height)};
    pen_set pens = choose_pens(subject, options);
    placed_piece placed;
    for (size_t i = 0; subject_get_piece(subject, i, &placed); i++)
        plot_piece(&plotter, placed, pens);
    point_trace trace;
    for (size_t i = 0; subject_get_trace(subject, i, &trace); i++)
        plot_trace(&plotter, &trace, pens);
    buffer_add_text(&out->pending, "</g>\n</svg>\n");
}
