/* Sections as SVG, laid over each other as in a ship's body plan. */
#include "session.h"

#include "common/load.h"
#include "common/text.h"

#include <math.h>

/* Of the drawing's longer side. */
static const double MARGIN = 0.03, STROKE = 0.001, LETTER_HEIGHT = 0.016;

/* A label tries this many points of its section, and keeps clear of this many before it. */
enum { LABEL_TRIES = 200, RECENT_LABELS = 64 };

/* Between these sizes in millimetres the drawing is 1:1; otherwise it has a size in pixels. */
static const iges_range TRUE_SIZES = {10, 2000};
static const double PIXELS = 1000;

/* The directions of the paper's x and y, which points down. */
typedef struct paper {
    iges_vec3 right, down;
} paper;

typedef struct extent {
    iges_range x, y;
} extent;

static double dot(iges_vec3 a, iges_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* The unit part of `way` that is perpendicular to the unit vector `axis`. */
static iges_vec3 perpendicular_to(iges_vec3 way, iges_vec3 axis)
{
    double along = dot(way, axis);
    iges_vec3 rest = {way.x - along * axis.x, way.y - along * axis.y, way.z - along * axis.z};
    double length = hypot(hypot(rest.x, rest.y), rest.z);
    return (iges_vec3){rest.x / length, rest.y / length, rest.z / length};
}

/* The two axes that lie most nearly in the plane: (y, z), (x, z) or (x, y). */
static paper paper_of(iges_plane plane)
{
    iges_vec3 normal = perpendicular_to(plane.normal, (iges_vec3){0});
    bool faces_z = fabs(normal.z) >= fmax(fabs(normal.x), fabs(normal.y));
    bool faces_x = !faces_z && fabs(normal.x) >= fabs(normal.y);
    iges_vec3 right = perpendicular_to((iges_vec3){!faces_x, faces_x, 0}, normal);
    iges_vec3 down = perpendicular_to((iges_vec3){0, faces_z ? -1 : 0, faces_z ? 0 : -1}, normal);
    return (paper){right, perpendicular_to(down, right)};
}

static void widen(iges_range *range, double value)
{
    *range = (iges_range){fmin(range->min, value), fmax(range->max, value)};
}

static extent measure_extent(const request *asked, const iges_sections *cuts)
{
    extent all = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (size_t i = 0; i < asked->plane_count; i++) {
        paper axes = paper_of(asked->planes[i]);
        for (size_t j = 0; j < iges_sections_count(cuts, i); j++) {
            const iges_polyline *line = iges_sections_get(cuts, i, j);
            for (size_t k = 0; k < line->count; k++) {
                widen(&all.x, dot(line->points[k], axes.right));
                widen(&all.y, dot(line->points[k], axes.down));
            }
        }
    }
    return all.x.min < all.x.max || all.y.min < all.y.max ? all : (extent){{0, 1}, {0, 1}};
}

static double longer_side(extent all)
{
    return fmax(all.x.max - all.x.min, all.y.max - all.y.min);
}

static void add_start(session *run, extent all)
{
    buffer *out = &run->out.pending;
    double side = longer_side(all), margin = MARGIN * side;
    double width = all.x.max - all.x.min + 2 * margin, height = all.y.max - all.y.min + 2 * margin;
    double millimetres = side * load_millimetres(&run->asked->options, run->model);
    bool true_size = millimetres >= TRUE_SIZES.min && millimetres <= TRUE_SIZES.max;
    double scale = (true_size ? millimetres : PIXELS) / side;
    const char *suffix = true_size ? "mm" : "";
    buffer_printf(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.12g%s\" height=\"%.12g%s\" "
                  "viewBox=\"%.12g %.12g %.12g %.12g\" fill=\"none\" stroke=\"black\" "
                  "stroke-width=\"%.3g\" stroke-linejoin=\"round\" "
                  "stroke-linecap=\"round\">\n<title>Sections of ",
                  width * scale, suffix, height * scale, suffix, all.x.min - margin,
                  all.y.min - margin, width, height, STROKE * side);
    text_add_xml(out, run->asked->file);
    buffer_printf(out, ", in %s</title>\n", run->rows.unit);
}

static void add_path(buffer *out, const iges_polyline *line, paper axes)
{
    buffer_add_text(out, "<path d=\"");
    for (size_t i = 0; i < line->count; i++) {
        buffer_add_text(out, i == 0 ? "M" : " L");
        buffer_add_real(out, dot(line->points[i], axes.right));
        buffer_add_char(out, ',');
        buffer_add_real(out, dot(line->points[i], axes.down));
    }
    /* A closed path of one point, where a curve pierces the plane, shows as a dot. */
    buffer_add_text(out, line->closed || line->count == 1 ? " Z\"/>\n" : "\"/>\n");
}

typedef struct labelling {
    extent all;
    iges_vec2 recent[RECENT_LABELS];
    size_t count;
} labelling;

/* How far a point is from the nearest label, where text is some four times as wide as high. */
static double clearance(const labelling *labels, iges_vec2 at)
{
    double least = INFINITY;
    for (size_t i = 0; i < labels->count && i < RECENT_LABELS; i++)
        least = fmin(least, hypot((at.x - labels->recent[i].x) / 4, at.y - labels->recent[i].y));
    return least;
}

/* The highest point of the curve that is clear of other labels; or else the clearest. */
static iges_vec2 place_label(const labelling *labels, const iges_polyline *line, paper axes)
{
    double enough = 1.5 * LETTER_HEIGHT * longer_side(labels->all), best_room = -1;
    iges_vec2 best = {0};
    for (size_t i = 0; i < LABEL_TRIES; i++) {
        size_t steps = i * (line->count - !line->closed), index = steps / LABEL_TRIES;
        iges_vec3 from = line->points[index], to = line->points[(index + 1) % line->count];
        double share = (double)(steps % LABEL_TRIES) / LABEL_TRIES;
        iges_vec2 at = {(1 - share) * dot(from, axes.right) + share * dot(to, axes.right),
                        (1 - share) * dot(from, axes.down) + share * dot(to, axes.down)};
        double room = fmin(clearance(labels, at), enough);
        if (room > best_room || (room == best_room && at.y < best.y)) {
            best = at;
            best_room = room;
        }
    }
    return best;
}

/* On the curve with most points, as on a contour map. A section without curves has none. */
static void add_label(buffer *out, labelling *labels, iges_plane plane, const iges_sections *cuts,
                      size_t index)
{
    const iges_polyline *longest = iges_sections_get(cuts, index, 0);
    if (!longest)
        return;
    for (size_t i = 1; i < iges_sections_count(cuts, index); i++) {
        const iges_polyline *line = iges_sections_get(cuts, index, i);
        longest = line->count > longest->count ? line : longest;
    }
    iges_vec2 at = place_label(labels, longest, paper_of(plane));
    labels->recent[labels->count++ % RECENT_LABELS] = at;
    double height = LETTER_HEIGHT * longer_side(labels->all);
    const char *anchor = "middle";
    if (at.x < labels->all.x.min + 2 * height || at.x > labels->all.x.max - 2 * height)
        anchor = at.x < (labels->all.x.min + labels->all.x.max) / 2 ? "start" : "end";
    /* Scaled, since some viewers round the size of a font, which in metres is tiny. */
    buffer_printf(out,
                  "<text transform=\"translate(%.9g %.9g) scale(%.4g)\" y=\"-2\" font-size=\"10\" "
                  "font-family=\"sans-serif\" text-anchor=\"%s\" fill=\"#1e46dc\" stroke=\"none\">",
                  at.x, at.y, height / 10, anchor);
    plane_add_name(out, plane);
    buffer_add_text(out, "</text>\n");
}

void draw_sections(session *run, const iges_sections *cuts)
{
    const request *asked = run->asked;
    buffer *out = &run->out.pending;
    labelling labels = {measure_extent(asked, cuts)};
    add_start(run, labels.all);
    for (size_t i = 0; i < asked->plane_count; i++) {
        iges_plane plane = asked->planes[i];
        buffer_printf(out, "<g id=\"section-%zu\">\n<title>plane %.9g,%.9g,%.9g,%.9g</title>\n", i,
                      plane.normal.x, plane.normal.y, plane.normal.z, plane.offset);
        for (size_t j = 0; j < iges_sections_count(cuts, i); j++) {
            add_path(out, iges_sections_get(cuts, i, j), paper_of(plane));
            output_drain(&run->out);
        }
        add_label(out, &labels, plane, cuts, i);
        buffer_add_text(out, "</g>\n");
    }
    buffer_add_text(out, "</svg>\n");
}
