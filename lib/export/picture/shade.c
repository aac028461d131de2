/* Turning the samples of a tile into pixels. */
#include "export/picture/curvature.h"
#include "export/picture/render.h"
#include "geom/surface.h"

/* A cylinder that stands across the zebra's stripes shows this many dark ones. */
#define ZEBRA_STRIPES 16
#define ZEBRA_DARK 0.08
#define ZEBRA_LIGHT 0.95

/* What the pixels of one triangle share. */
typedef struct shaded_facet {
    triangle_id id;
    const iges_face *face;
    iges_vec3 color;
    iges_vec3 corners[3], normals[3]; /* As the viewer has them. */
    iges_vec3 points[3];              /* In the scene. */
    iges_uv at[3];
    screen_slope second, third; /* Of the weights of those corners. */
} shaded_facet;

/* Enough for the triangles along one row of pixels, to be met again in the next. */
enum { KEPT_FACETS = 64 };

/* Hues a golden angle apart, so that neighbours differ; none is near the magenta of open edges. */
static iges_vec3 body_color(const iges_topology *topology, size_t face)
{
    iges_body body = {sizeof body};
    iges_topology_get_body(topology, iges_topology_find_body(topology, face), &body, NULL);
    double hue = 0.78 * fmod(0.11 + 0.6180339887 * (double)body.number, 1), rgb[3];
    double light = 1 - 0.15 * (double)(body.number / 5 % 3);
    for (int i = 0; i < 3; i++)
        rgb[i] = light * (0.3 + 0.7 * iges_clamp(2 - 6 * fabs(remainder(hue - i / 3.0, 1)), 0, 1));
    return vec3_load(rgb);
}

static void set_up_facet(const scene_projection *projection, triangle_id id, shaded_facet *facet)
{
    const item_batch *batch = batch_of(projection, id);
    size_t triangle = batch->first + item_of(id);
    placed_piece placed = batch->placed;

    facet->id = id;
    facet->face = meshed_face(projection->meshed, placed, batch->face);
    facet->color = projection->topology
                       ? body_color(projection->topology, batch_face(batch))
                       : unpack_color(source_color(&facet->face->source, PLAIN_FACE_COLOR));
    placed_triangle(placed, triangle, facet->points);

    /* Both sides of a face are lit alike, so its normals are flipped to the side that is seen. */
    double side = vec3_dot(area_normal(facet->points), projection->camera.eye) < 0 ? -1 : 1;
    for (int i = 0; i < 3; i++) {
        uint32_t vertex = placed_corner(placed, triangle, i);
        facet->corners[i] = camera_project(&projection->camera, facet->points[i]);
        facet->normals[i] =
            vec3_scale(camera_rotate(&projection->camera, placed_normal(placed, vertex)), side);
        facet->at[i] = placed.piece->vertices[vertex].at;
    }
    facet->second = slope_on(facet->corners, 1, 0);
    facet->third = slope_on(facet->corners, 0, 1);
}

/* The weights of the three corners at a point of the picture. */
static iges_vec3 weights_at(const shaded_facet *facet, double x, double y)
{
    double dx = x - facet->corners[0].x, dy = y - facet->corners[0].y;
    double second = facet->second.x * dx + facet->second.y * dy;
    double third = facet->third.x * dx + facet->third.y * dy;
    return (iges_vec3){1 - second - third, second, third};
}

static iges_vec3 blend(const iges_vec3 values[3], iges_vec3 weights)
{
    return vec3_add_scaled(vec3_add_scaled(vec3_scale(values[0], weights.x), values[1], weights.y),
                           values[2], weights.z);
}

static iges_vec3 blended_normal(const shaded_facet *facet, double x, double y)
{
    return unit_or(blend(facet->normals, weights_at(facet, x, y)), (iges_vec3){0, 0, 1});
}

/* Light from all round, a key light from the upper left, and a weak one from the eye. */
static double brightness(iges_vec3 normal)
{
    /* The key light wraps round, so faces that point away from it still differ. */
    const iges_vec3 key = {-0.48, 0.55, 0.68};
    double keyed = (1 + vec3_dot(normal, key)) / 2;
    return 0.28 + 0.58 * keyed * keyed + 0.24 * iges_max(normal.z, 0);
}

static iges_vec3 lit_color(iges_vec3 color, iges_vec3 normal)
{
    /* Halfway between the key light and the eye. */
    const iges_vec3 mirroring = {-0.262, 0.300, 0.917}, white = {1, 1, 1};
    double gloss = iges_max(vec3_dot(normal, mirroring), 0);
    for (int squarings = 0; squarings < 5; squarings++)
        gloss *= gloss;

    /* No paint is quite black or white, so every shape shows, and against the background too. */
    double darkness = 1 - iges_max(color.x, iges_max(color.y, color.z));
    iges_vec3 paint =
        vec3_add_scaled(vec3_scale(white, 0.12 + 0.20 * darkness * darkness), color, 0.78);
    return vec3_lerp(vec3_scale(paint, brightness(normal)), white, 0.22 * gloss);
}

/*
 * The surface under a point of the picture. Parameters are not linear across a triangle, least of
 * all beside a pole, so they get one Gauss-Newton step towards the point on the triangle.
 */
static bool probe_at(const shaded_facet *facet, double x, double y, surface_probe *probe)
{
    iges_vec3 weights = weights_at(facet, x, y), parameters[3];
    iges_box bounds = box_empty();
    for (int i = 0; i < 3; i++) {
        parameters[i] = (iges_vec3){facet->at[i].u, facet->at[i].v, 0};
        bounds = box_add(bounds, parameters[i]);
    }
    iges_vec3 guess = blend(parameters, weights), d[IGES_DERIVATIVE_COUNT(1)];
    iges_uv at = {iges_clamp(guess.x, bounds.min.x, bounds.max.x),
                  iges_clamp(guess.y, bounds.min.y, bounds.max.y)};
    surface_eval(facet->face->surface, at, 1, d);

    iges_vec3 miss = vec3_sub(blend(facet->points, weights), d[0]), normal = vec3_cross(d[1], d[2]);
    double area_squared = vec3_dot(normal, normal);
    if (area_squared > 0) {
        double du = vec3_dot(vec3_cross(miss, d[2]), normal) / area_squared;
        double dv = vec3_dot(vec3_cross(d[1], miss), normal) / area_squared;
        at = (iges_uv){iges_clamp(at.u + du, bounds.min.x, bounds.max.x),
                       iges_clamp(at.v + dv, bounds.min.y, bounds.max.y)};
    }
    return iges_probe_surface(facet->face->surface, at, probe);
}

/* Stripes are lines of equal angle between the normal and an axis that no usual part lies along. */
static double zebra_phase(iges_vec3 normal)
{
    const iges_vec3 axis = {0.60, 0.77, 0.217};
    return ZEBRA_STRIPES * acos(iges_clamp(vec3_dot(normal, axis), -1, 1)) / IGES_PI;
}

/* How much of the way from 0 to `phase` is light, when the first half of each stripe is. */
static double light_up_to(double phase)
{
    return floor(phase) / 2 + iges_min(phase - floor(phase), 0.5);
}

/* The stripes are averaged over the pixel, so those too fine to draw turn grey. */
static iges_vec3 zebra_color(const shaded_facet *facet, double x, double y, iges_vec3 exact_normal)
{
    double here = zebra_phase(blended_normal(facet, x, y));
    double dx = zebra_phase(blended_normal(facet, x + 1, y)) - here;
    double dy = zebra_phase(blended_normal(facet, x, y + 1)) - here;
    double spread = iges_max(SAMPLES * hypot(dx, dy), 1e-3), phase = zebra_phase(exact_normal);
    double light = (light_up_to(phase + spread / 2) - light_up_to(phase - spread / 2)) / spread;
    double grey = ZEBRA_DARK + (ZEBRA_LIGHT - ZEBRA_DARK) * light;
    return (iges_vec3){grey, grey, grey};
}

static iges_vec3 facet_color(const scene_projection *projection, const shaded_facet *facet,
                             double x, double y)
{
    iges_vec3 normal = blended_normal(facet, x, y);
    iges_shading shade = projection->options->shade;
    if (shade == IGES_SHADE_COLOR || shade == IGES_SHADE_BODY)
        return lit_color(facet->color, normal);

    surface_probe probe;
    if (!probe_at(facet, x, y, &probe))
        return lit_color(unpack_color(PLAIN_FACE_COLOR), normal);
    iges_vec3 exact = camera_rotate(&projection->camera, probe.normal);
    double side = vec3_dot(exact, normal) < 0 ? -1 : 1;
    iges_vec3 color =
        shade == IGES_SHADE_ZEBRA
            ? zebra_color(facet, x, y, vec3_scale(exact, side))
            : iges_scale_color(probe_curvature(&probe, shade, side) / projection->range);
    /* Just enough light and shade to show the shape, since the colour is to be read. */
    return vec3_scale(color, 0.70 + 0.30 * brightness(normal));
}

/* The samples of a pixel that show the same triangle, or the same colour of line. */
typedef struct pixel_fragment {
    triangle_id id;
    uint32_t line_color;
    int count;
    double x, y; /* Their mean, which lies in the triangle as the middle of the pixel may not. */
} pixel_fragment;

/* Most pixels show one triangle, or the background, and no line. */
static bool is_plain(const sample_tile *tile, int left, int top)
{
    uint32_t differences = 0;
    int first = top * tile->side + left;
    for (int y = 0; y < SAMPLES; y++)
        for (int i = first + y * tile->side, x = 0; x < SAMPLES; x++)
            differences |= tile->line_colors[i + x] | (tile->shown[i + x] ^ tile->shown[first]);
    return differences == 0;
}

static int gather_fragments(const sample_tile *tile, int left, int top, pixel_fragment *fragments)
{
    if (is_plain(tile, left, top)) {
        fragments[0] = (pixel_fragment){tile->shown[top * tile->side + left], 0, SAMPLES * SAMPLES,
                                        left + (SAMPLES - 1) / 2.0, top + (SAMPLES - 1) / 2.0};
        return 1;
    }
    int count = 0;
    for (int y = top; y < top + SAMPLES; y++) {
        for (int x = left; x < left + SAMPLES; x++) {
            uint32_t line_color = tile->line_colors[y * tile->side + x];
            triangle_id id = line_color ? 0 : tile->shown[y * tile->side + x];
            int i = 0;
            while (i < count && (fragments[i].id != id || fragments[i].line_color != line_color))
                i++;
            if (i == count)
                fragments[count++] = (pixel_fragment){id, line_color};
            fragments[i].count++;
            fragments[i].x += (x - fragments[i].x) / fragments[i].count;
            fragments[i].y += (y - fragments[i].y) / fragments[i].count;
        }
    }
    return count;
}

static iges_vec3 fragment_color(const sample_tile *tile, const pixel_fragment *fragment,
                                shaded_facet *kept)
{
    if (fragment->id == 0)
        return unpack_color(fragment->line_color ? fragment->line_color : BACKGROUND_COLOR);
    shaded_facet *facet = &kept[fragment->id % KEPT_FACETS];
    if (facet->id != fragment->id)
        set_up_facet(tile->projection, fragment->id, facet);
    return facet_color(tile->projection, facet, tile->left + fragment->x + 0.5,
                       tile->top + fragment->y + 0.5);
}

void iges_tile_shade(const sample_tile *tile, const rgb_image *image)
{
    shaded_facet kept[KEPT_FACETS] = {0};
    int margin = tile->projection->margin;
    int left = (tile->left + margin) / SAMPLES, top = (tile->top + margin) / SAMPLES;
    for (int y = 0; y < TILE_PIXELS && top + y < image->height; y++) {
        for (int x = 0; x < TILE_PIXELS && left + x < image->width; x++) {
            pixel_fragment fragments[SAMPLES * SAMPLES];
            int count =
                gather_fragments(tile, margin + x * SAMPLES, margin + y * SAMPLES, fragments);
            iges_vec3 color = {0, 0, 0};
            for (int i = 0; i < count; i++)
                color = vec3_add_scaled(color, fragment_color(tile, &fragments[i], kept),
                                        (double)fragments[i].count / (SAMPLES * SAMPLES));
            image_set(image, left + x, top + y, pack_color(color));
            triangle_id id = count > 0 ? fragments[0].id : 0;
            if (tile->projection->faces && id != 0)
                tile->projection
                    ->faces[(size_t)(top + y) * (size_t)image->width + (size_t)(left + x)] =
                    (uint32_t)batch_face(batch_of(tile->projection, id)) + 1;
        }
    }
}
