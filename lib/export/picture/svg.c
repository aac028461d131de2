/* The wireframe: edges, silhouettes, curves and points, with nothing hidden. */
#include "export/picture/picture.h"
#include "export/sink.h"

#include <stdio.h>

/* A face that is seen edge on counts as facing away, whatever the rounding of its normals. */
#define EDGE_ON 1e-9

/* A path that is being written. It goes on from its last point where it can. */
typedef struct svg_plotter {
    iges_sink *out;
    parallel_camera camera;
    bool drawing;
    iges_vec3 last;
} svg_plotter;

static iges_vec3 on_paper(const svg_plotter *plotter, iges_vec3 point)
{
    iges_vec3 seen = camera_project(&plotter->camera, point);
    return (iges_vec3){svg_rounded(seen.x), svg_rounded(seen.y), 0};
}

/* With round caps, a segment of no length is a dot. */
static void plot_segment(svg_plotter *plotter, iges_vec3 from, iges_vec3 to)
{
    iges_vec3 start = on_paper(plotter, from);
    if (!plotter->drawing || start.x != plotter->last.x || start.y != plotter->last.y)
        iges_sink_print(plotter->out, "%sM%g %g", plotter->drawing ? "\n" : "", start.x, start.y);
    plotter->last = on_paper(plotter, to);
    iges_sink_print(plotter->out, " L%g %g", plotter->last.x, plotter->last.y);
    plotter->drawing = true;
}

static void begin_path(svg_plotter *plotter, const char *kind, uint32_t color, double width)
{
    iges_sink_print(plotter->out, "<path class=\"%s\" stroke=\"#%06x\" stroke-width=\"%g\" d=\"",
                    kind, color, svg_rounded(width));
    plotter->drawing = false;
}

/* A viewer shows the name, if there is one, when the pointer rests on the path. */
static void end_path(const svg_plotter *plotter, const char *name)
{
    iges_sink_print(plotter->out, name ? "\"><title>" : "\"/>\n");
    if (name) {
        iges_sink_add_text(plotter->out, name, TEXT_XML);
        iges_sink_print(plotter->out, "</title></path>\n");
    }
}

/* The silhouette runs where the interpolated normal is perpendicular to the eye. */
static void plot_silhouette(svg_plotter *plotter, placed_piece placed, size_t triangle)
{
    double facing[3];
    for (int i = 0; i < 3; i++) {
        iges_vec3 normal = placed_normal(placed, placed_corner(placed, triangle, i));
        facing[i] = vec3_dot(normal, plotter->camera.eye) - EDGE_ON;
    }
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        if ((facing[i] > 0) == (facing[j] > 0) || (facing[i] > 0) == (facing[k] > 0))
            continue;
        iges_vec3 corners[3];
        placed_triangle(placed, triangle, corners);
        plot_segment(plotter,
                     vec3_lerp(corners[i], corners[j], facing[i] / (facing[i] - facing[j])),
                     vec3_lerp(corners[i], corners[k], facing[i] / (facing[i] - facing[k])));
    }
}

static void plot_edges(svg_plotter *plotter, placed_piece placed, size_t count)
{
    const uint32_t *segments = placed.piece->segments;
    for (size_t i = 0; i < count; i++)
        plot_segment(plotter, placed_position(placed, segments[2 * i]),
                     placed_position(placed, segments[2 * i + 1]));
    end_path(plotter, NULL);
}

static void plot_piece(svg_plotter *plotter, placed_piece placed, pen_set pens)
{
    begin_path(plotter, "edges", EDGE_COLOR, pens.edge);
    plot_edges(plotter, placed, placed.piece->segment_count);

    begin_path(plotter, "silhouettes", EDGE_COLOR, pens.edge);
    for (size_t i = 0; i < placed.piece->triangle_count; i++)
        plot_silhouette(plotter, placed, i);
    end_path(plotter, NULL);

    if (placed.piece->open_segment_count > 0) {
        begin_path(plotter, "open-edges", OPEN_EDGE_COLOR, pens.open_edge);
        plot_edges(plotter, placed, placed.piece->open_segment_count);
    }
}

/* The point of the face that is nearest to its centroid, among the middles of its triangles. */
static iges_vec3 label_point(placed_piece placed, iges_run run)
{
    iges_vec3 corners[3], centroid = {0}, best = {INFINITY};
    double area = 0;
    for (size_t i = 0; i < 2 * run.count; i++) {
        placed_triangle(placed, run.first + i % run.count, corners);
        iges_vec3 middle = vec3_lerp(corners[0], vec3_lerp(corners[1], corners[2], 0.5), 2.0 / 3);
        double own = vec3_length(area_normal(corners));
        if (i < run.count && own > 0)
            centroid = vec3_lerp(centroid, middle, own / (area += own));
        else if (i >= run.count &&
                 vec3_distance2(middle, centroid) < vec3_distance2(best, centroid))
            best = middle;
    }
    return best;
}

static void plot_labels(const svg_plotter *plotter, const picture_canvas *canvas,
                        const meshed_scene *meshed)
{
    placed_piece placed;
    for (meshed_item item = {0};
         iges_meshed_next(meshed, &item) && meshed_piece(meshed, item.placement, &placed);) {
        char text[IGES_NUMBER_SIZE];
        snprintf(text, sizeof text, "%d", (int)item.source->de);
        iges_vec3 at = on_paper(plotter, label_point(placed, item.triangles));
        iges_draw_text(canvas, text, at.x, at.y + canvas->letter / 2, EDGE_COLOR);
    }
}

static void plot_points(svg_plotter *plotter, const point_list *list, pen_set pens)
{
    begin_path(plotter, list->joined ? "curve" : "points", iges_line_color(list),
               list->joined ? pens.curve : pens.point);
    for (size_t i = 0; i < count_items(list); i++)
        plot_segment(plotter, list->points[i], list->points[i + list->joined]);
    end_path(plotter, list->source->name);
}

iges_status iges_picture_write_svg(const iges_mesh *mesh, iges_write_fn *write, void *user,
                                   const iges_picture_options *options, iges_error *error)
{
    if (!mesh || !write)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the mesh or the output is NULL");
    iges_picture_options chosen;
    meshed_scene meshed;
    iges_arena scratch;
    IGES_TRY(iges_begin_picture(mesh, options, &chosen, &meshed, &scratch, error));
    iges_sink out = {scratch.context, write, user};
    int width = chosen.width, height = chosen.height;
    iges_sink_print(&out,
                    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                    "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                    "viewBox=\"0 0 %d %d\">\n<title>",
                    width, height, width, height);
    iges_sink_add_text(&out, chosen.title ? chosen.title : "", TEXT_XML);
    iges_sink_print(&out,
                    "</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#%06x\"/>\n"
                    "<g fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
                    (unsigned)BACKGROUND_COLOR);

    svg_plotter plotter = {&out, iges_fit_camera(&meshed, chosen.eye, width, height)};
    pen_set pens = iges_choose_pens(&meshed, &chosen);
    placed_piece placed;
    for (size_t i = 0; meshed_piece(&meshed, i, &placed); i++)
        plot_piece(&plotter, placed, pens);
    point_list list;
    for (size_t i = 0; iges_meshed_points(&meshed, i, &list); i++)
        plot_points(&plotter, &list, pens);
    iges_sink_print(
        &out, "</g>\n<g class=\"notes\" font-family=\"sans-serif\" text-anchor=\"middle\">\n");
    picture_canvas canvas = {NULL, &out, NOTE_SIZE * iges_letter_height(&chosen)};
    if (chosen.labels)
        plot_labels(&plotter, &canvas, &meshed);
    if (!chosen.no_axes)
        iges_draw_axes(&canvas, &plotter.camera, meshed.options.unit, width, height);
    iges_sink_print(&out, "</g>\n</svg>\n");
    return iges_sink_close(&out, error);
}
