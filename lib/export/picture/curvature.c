#include "export/picture/curvature.h"

#include <stdio.h>
#include <stdlib.h>

enum { RANGE_PROBES = 2048 };

/* The part of the curved area that the scale takes in. */
#define COVERED 0.9
/* But fillets must not wash out the faces between them: at most this many times the median. */
#define MOST_MEDIANS 3
/* A curvature below this part of its natural size is a flat or developable surface's rounding. */
#define NEGLIGIBLE 1e-4

bool iges_probe_surface(const iges_surface *surface, iges_uv at, surface_probe *probe)
{
    iges_surface_request request = {sizeof request, .threads = 1, .normals = &probe->normal,
                                    .curvatures = &probe->curvature};
    return iges_surface_eval(surface, &at, 1, &request, NULL) == IGES_OK &&
           isfinite(probe->normal.x + probe->curvature.gaussian + probe->curvature.mean);
}

/* Probes spread evenly by area. */
typedef struct range_sampler {
    iges_shading shade;
    double least_curvature; /* One over the size of the scene. */
    double area, area_each;
    size_t probed, count;
    double sizes[RANGE_PROBES]; /* Of the curvatures that are not negligible. */
} range_sampler;

static double natural_size(iges_shading shade, double curvature)
{
    return shade == IGES_SHADE_GAUSSIAN ? curvature * curvature : curvature;
}

static void probe_triangle(range_sampler *sampler, const iges_face *face, placed_piece placed,
                           size_t triangle)
{
    iges_uv middle = {0, 0};
    for (int i = 0; i < 3; i++) {
        iges_uv at = placed.piece->vertices[placed_corner(placed, triangle, i)].at;
        middle = (iges_uv){middle.u + at.u / 3, middle.v + at.v / 3};
    }
    surface_probe probe;
    if (!iges_probe_surface(face->surface, middle, &probe))
        return;
    double size = fabs(probe_curvature(&probe, sampler->shade, 1));
    double curvature =
        iges_max(hypot(probe.curvature.k1, probe.curvature.k2), sampler->least_curvature);
    if (size > NEGLIGIBLE * natural_size(sampler->shade, curvature))
        sampler->sizes[sampler->count++] = size;
}

/* Add up the area, with a probe for each `area_each` of it. */
static void probe_faces(range_sampler *sampler, const meshed_scene *meshed)
{
    sampler->area = 0;
    placed_piece placed;
    for (size_t i = 0; meshed_piece(meshed, i, &placed); i++) {
        for (size_t face = 0; face < placed.piece->face_count; face++) {
            iges_run run = placed.piece->face_triangles[face];
            for (size_t triangle = run.first; triangle < run.first + run.count; triangle++) {
                iges_vec3 corners[3];
                placed_triangle(placed, triangle, corners);
                sampler->area += vec3_length(area_normal(corners)) / 2;
                double due = iges_min(sampler->area / sampler->area_each - 0.5, RANGE_PROBES);
                for (; (double)sampler->probed < due; sampler->probed++)
                    probe_triangle(sampler, meshed_face(meshed, placed, face), placed, triangle);
            }
        }
    }
}

/* The next of 1, 2 and 5 times a power of ten, but for rounding. */
static double round_up(double value)
{
    double power = pow(10, floor(log10(value))), leading = value / power * (1 - NEGLIGIBLE);
    if (leading <= 2)
        return leading <= 1 ? power : 2 * power;
    return leading <= 5 ? 5 * power : 10 * power;
}

double iges_curvature_range(const meshed_scene *meshed, iges_shading shade)
{
    range_sampler sampler = {shade, 1 / box_diagonal(iges_meshed_box(meshed, true)),
                             .area_each = INFINITY};
    probe_faces(&sampler, meshed);
    sampler.area_each = sampler.area / RANGE_PROBES;
    probe_faces(&sampler, meshed);

    qsort(sampler.sizes, sampler.count, sizeof *sampler.sizes, iges_compare_doubles);
    double size =
        sampler.count == 0
            ? natural_size(shade, sampler.least_curvature)
            : iges_min(sampler.sizes[(size_t)(COVERED * (double)sampler.count)],
                       natural_size(shade, MOST_MEDIANS) * sampler.sizes[sampler.count / 2]);
    return isnormal(size) ? round_up(size) : 1;
}

iges_vec3 iges_scale_color(double fraction)
{
    /* Blue and orange stay apart for those who confuse red with green. */
    static const uint32_t stops[] = {0x173f9e, 0x3483d6, 0x8cc8ec, 0xf0f0ea,
                                     0xf9c779, 0xec7434, 0xb3141f};
    const int steps = IGES_COUNT(stops) - 1;
    double place = iges_clamp((fraction + 1) / 2, 0, 1) * steps;
    int stop = (int)iges_min(place, steps - 1);
    return vec3_lerp(unpack_color(stops[stop]), unpack_color(stops[stop + 1]), place - stop);
}

/* The legend is laid out in heights of its capital letters. */
int iges_legend_height(const iges_picture_options *options)
{
    return (int)ceil(6 * iges_letter_height(options));
}

void iges_draw_legend(const rgb_image *image, const iges_picture_options *options, double range,
                      const char *unit)
{
    double letter = iges_letter_height(options), middle = image->width / 2.0;
    double half = iges_min(20 * letter, middle - 4 * letter);
    int top = image->height - (int)(4 * letter), bottom = top + (int)letter;
    for (int y = top; y < bottom; y++)
        for (int x = (int)(middle - half); x < middle + half; x++)
            image_set(image, x, y, pack_color(iges_scale_color((x + 0.5 - middle) / half)));

    char text[64];
    picture_canvas canvas = {image, .letter = letter};
    bool gaussian = options->shade == IGES_SHADE_GAUSSIAN;
    snprintf(text, sizeof text, "%s curvature (1/%s%s)", gaussian ? "Gaussian" : "Mean", unit,
             gaussian ? FONT_SQUARED : "");
    iges_draw_text(&canvas, text, middle, top - 0.7 * letter, EDGE_COLOR);

    int ticks = half >= 16 * letter ? 2 : 1; /* On each side of zero. */
    for (int tick = -ticks; tick <= ticks; tick++) {
        double x = middle + half * tick / ticks;
        iges_draw_text(&canvas, "|", x, bottom + 0.4 * letter, EDGE_COLOR);
        iges_draw_text(&canvas, IGES_ROUNDED(range * tick / ticks, 3), x, bottom + 1.8 * letter,
                       EDGE_COLOR);
    }
}
