#include "curvature.h"

#include "font.h"

#include <stdio.h>
#include <stdlib.h>

enum { RANGE_PROBES = 2048 };

/* The part of the curved area that the scale takes in. */
#define COVERED 0.9
/* A curvature below this part of its natural size is a flat or developable surface's rounding. */
#define NEGLIGIBLE 1e-4

bool probe_surface(const iges_surface *surface, iges_uv at, surface_probe *probe)
{
    iges_surface_request request = {sizeof request, .threads = 1, .normals = &probe->normal,
                                    .curvatures = &probe->curvature};
    return iges_surface_eval(surface, &at, 1, &request, NULL) == IGES_OK &&
           isfinite(probe->normal.x + probe->curvature.gaussian + probe->curvature.mean);
}

double probe_curvature(const surface_probe *probe, shade_mode shade, double side)
{
    return shade == SHADE_GAUSSIAN ? probe->curvature.gaussian : side * probe->curvature.mean;
}

/* Probes spread evenly by area. */
typedef struct range_survey {
    shade_mode shade;
    double least_bend; /* One over the size of the subject. */
    double area, area_each;
    size_t probed, count;
    double sizes[RANGE_PROBES]; /* Of the curvatures that are not negligible. */
} range_survey;

static double natural_size(shade_mode shade, double bend)
{
    return shade == SHADE_GAUSSIAN ? bend * bend : bend;
}

static void probe_triangle(range_survey *survey, const iges_face *face, placed_piece placed,
                           size_t triangle)
{
    iges_uv middle = {0, 0};
    for (int i = 0; i < 3; i++) {
        iges_uv at = placed.piece->vertices[placed_corner(placed, triangle, i)].at;
        middle = (iges_uv){middle.u + at.u / 3, middle.v + at.v / 3};
    }
    surface_probe probe;
    if (!probe_surface(face->surface, middle, &probe))
        return;
    double size = fabs(probe_curvature(&probe, survey->shade, 1));
    double bend = greater(hypot(probe.curvature.k1, probe.curvature.k2), survey->least_bend);
    if (size > NEGLIGIBLE * natural_size(survey->shade, bend))
        survey->sizes[survey->count++] = size;
}

/* Add up the area, with a probe for each `area_each` of it. */
static void survey_faces(range_survey *survey, const meshed_scene *subject)
{
    survey->area = 0;
    placed_piece placed;
    for (size_t i = 0; subject_get_piece(subject, i, &placed); i++) {
        for (size_t face = 0; face < placed.piece->face_count; face++) {
            iges_run run = placed.piece->face_triangles[face];
            for (size_t triangle = run.first; triangle < run.first + run.count; triangle++) {
                iges_vec3 corners[3];
                placed_triangle(placed, triangle, corners);
                survey->area += norm(area_normal(corners)) / 2;
                double due = lesser(survey->area / survey->area_each - 0.5, RANGE_PROBES);
                for (; (double)survey->probed < due; survey->probed++)
                    probe_triangle(survey, subject_get_face(subject, placed, face), placed,
                                   triangle);
            }
        }
    }
}

static int compare_sizes(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* The next of 1, 2 and 5 times a power of ten, but for rounding. */
static double round_up(double value)
{
    double power = pow(10, floor(log10(value))), leading = value / power * (1 - NEGLIGIBLE);
    if (leading <= 2)
        return leading <= 1 ? power : 2 * power;
    return leading <= 5 ? 5 * power : 10 * power;
}

double choose_range(const meshed_scene *subject, shade_mode shade)
{
    range_survey survey = {shade, 1 / box_diagonal(subject_get_box(subject, true)),
                           .area_each = INFINITY};
    survey_faces(&survey, subject);
    survey.area_each = survey.area / RANGE_PROBES;
    survey_faces(&survey, subject);

    qsort(survey.sizes, survey.count, sizeof *survey.sizes, compare_sizes);
    double size = survey.count > 0 ? survey.sizes[(size_t)(COVERED * (double)survey.count)]
                                   : natural_size(shade, survey.least_bend);
    return isnormal(size) ? round_up(size) : 1;
}

iges_vec3 scale_color(double fraction)
{
    /* Blue and orange stay apart for those who confuse red with green. */
    static const uint32_t stops[] = {0x173f9e, 0x3483d6, 0x8cc8ec, 0xf0f0ea,
                                     0xf9c779, 0xec7434, 0xb3141f};
    const int steps = COUNT_OF(stops) - 1;
    double place = clamp((fraction + 1) / 2, 0, 1) * steps;
    int stop = (int)lesser(place, steps - 1);
    return between(unpack_color(stops[stop]), unpack_color(stops[stop + 1]), place - stop);
}

/* The legend is laid out in heights of its capital letters. */
static double letter_height(const picture_options *options)
{
    double wanted = greater(lesser(options->width, options->height) / 55.0, 8);
    return lesser(wanted, lesser(options->width / 28.0, options->height / 20.0));
}

int legend_height(const picture_options *options)
{
    return (int)ceil(6 * letter_height(options));
}

void draw_legend(const rgb_image *image, const picture_options *options, double range,
                 const char *unit)
{
    double letter = letter_height(options), middle = image->width / 2.0;
    double half = lesser(20 * letter, middle - 4 * letter);
    int top = image->height - (int)(4 * letter), bottom = top + (int)letter;
    for (int y = top; y < bottom; y++)
        for (int x = (int)(middle - half); x < middle + half; x++)
            image_set(image, x, y, pack_color(scale_color((x + 0.5 - middle) / half)));

    char text[64];
    bool gaussian = options->shade == SHADE_GAUSSIAN;
    snprintf(text, sizeof text, "%s curvature (1/%s%s)", gaussian ? "Gaussian" : "Mean", unit,
             gaussian ? FONT_SQUARED : "");
    draw_text(image, text, middle, top - 0.7 * letter, letter);

    int ticks = half >= 16 * letter ? 2 : 1; /* On each side of zero. */
    for (int tick = -ticks; tick <= ticks; tick++) {
        double x = middle + half * tick / ticks;
        draw_text(image, "|", x, bottom + 0.4 * letter, letter);
        snprintf(text, sizeof text, "%.3g", range * tick / ticks);
        draw_text(image, text, x, bottom + 1.8 * letter, letter);
    }
}
