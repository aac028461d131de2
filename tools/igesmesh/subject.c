#include "subject.h"

#include "common/program.h"

#include <stdlib.h>

bool subject_get_piece(const meshed_scene *subject, size_t index, placed_piece *placed)
{
    const iges_mesh_placement *placement = iges_mesh_get_placement(subject->mesh, index);
    if (!placement)
        return false;
    *placed = (placed_piece){placement, iges_mesh_get_piece(subject->mesh, placement->piece)};
    return true;
}

const iges_face *subject_get_face(const meshed_scene *subject, placed_piece placed, size_t face)
{
    return iges_scene_get_face(subject->scene, placed.placement->first_face + face);
}

iges_vec3 placed_normal(placed_piece placed, size_t vertex)
{
    iges_vec3 normal = placed.piece->vertices[vertex].normal;
    return unit_or(transform_vector(&placed.placement->transform, normal), (iges_vec3){0, 0, 1});
}

bool subject_get_trace(const meshed_scene *subject, size_t index, point_trace *trace)
{
    const iges_mesh_line *line = iges_mesh_get_line(subject->mesh, index);
    if (line) {
        const iges_wire *wire = iges_scene_get_wire(subject->scene, line->wire);
        *trace = (point_trace){&wire->source, line->points, line->count, true};
        return true;
    }
    const iges_point_set *set =
        iges_scene_get_point_set(subject->scene, index - iges_mesh_count_lines(subject->mesh));
    if (!set)
        return false;
    *trace = (point_trace){&set->source, set->points, set->count, false};
    return true;
}

uint32_t *find_first_vertices(const iges_mesh_piece *piece)
{
    uint32_t *at_position = allocate(piece->position_count, sizeof *at_position);
    uint32_t *firsts = allocate(piece->vertex_count, sizeof *firsts);
    for (size_t i = piece->vertex_count; i-- > 0;)
        at_position[piece->vertices[i].position] = (uint32_t)i;
    for (size_t i = 0; i < piece->vertex_count; i++)
        firsts[i] = at_position[piece->vertices[i].position];
    free(at_position);
    return firsts;
}

size_t subject_count_triangles(const meshed_scene *subject)
{
    return iges_mesh_get_summary(subject->mesh)->triangle_count;
}

void subject_visit_points(const meshed_scene *subject, bool faces_only, point_visitor *visit,
                          void *user)
{
    placed_piece placed;
    for (size_t i = 0; subject_get_piece(subject, i, &placed); i++)
        for (size_t k = 0; k < placed.piece->vertex_count; k++)
            visit(user, placed_vertex(placed, k));
    point_trace trace;
    for (size_t i = 0; !faces_only && subject_get_trace(subject, i, &trace); i++)
        for (size_t k = 0; k < trace.count; k++)
            visit(user, trace.points[k]);
}

static void add_to_box(void *box, iges_vec3 point)
{
    box_add(box, point);
}

iges_box subject_get_box(const meshed_scene *subject, bool faces_only)
{
    iges_box box = empty_box();
    subject_visit_points(subject, faces_only, add_to_box, &box);
    return box;
}

bool subject_has_colors(const meshed_scene *subject)
{
    for (size_t i = 0; i < iges_scene_count_faces(subject->scene); i++)
        if (iges_scene_get_face(subject->scene, i)->source.color.set)
            return true;
    point_trace trace;
    for (size_t i = 0; subject_get_trace(subject, i, &trace); i++)
        if (trace.source->color.set)
            return true;
    return false;
}

static uint32_t to_byte(double fraction)
{
    double halves = clamp(fraction, 0, 1) * 2 * 255;
    return ((uint32_t)halves + 1) / 2;
}

uint32_t pack_color(iges_vec3 rgb)
{
    return to_byte(rgb.x) << 16 | to_byte(rgb.y) << 8 | to_byte(rgb.z);
}

iges_vec3 unpack_color(uint32_t color)
{
    return scaled((iges_vec3){color >> 16 & 0xff, color >> 8 & 0xff, color & 0xff}, 1.0 / 255);
}

uint32_t source_color(const iges_source *source, uint32_t plain)
{
    iges_color color = source->color;
    return color.set ? pack_color((iges_vec3){color.r, color.g, color.b}) : plain;
}

static int compare_colors(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static void add_unless_last(color_palette *palette, uint32_t color)
{
    if (palette->count == 0 || palette->colors[palette->count - 1] != color)
        palette->colors[palette->count++] = color;
}

color_palette subject_get_palette(const meshed_scene *subject)
{
    const iges_scene *scene = subject->scene;
    size_t faces = iges_scene_count_faces(scene);
    size_t traces = iges_mesh_count_lines(subject->mesh) + iges_scene_count_point_sets(scene);
    color_palette all = {allocate(faces + traces, sizeof(uint32_t))};
    for (size_t i = 0; i < faces; i++)
        add_unless_last(&all,
                        source_color(&iges_scene_get_face(scene, i)->source, PLAIN_FACE_COLOR));
    point_trace trace;
    for (size_t i = 0; subject_get_trace(subject, i, &trace); i++)
        add_unless_last(&all, source_color(trace.source, PLAIN_TRACE_COLOR));

    qsort(all.colors, all.count, sizeof *all.colors, compare_colors);
    color_palette distinct = {all.colors};
    for (size_t i = 0; i < all.count; i++)
        add_unless_last(&distinct, all.colors[i]);
    return distinct;
}

size_t palette_find(const color_palette *palette, uint32_t color)
{
    const uint32_t *found =
        bsearch(&color, palette->colors, palette->count, sizeof color, compare_colors);
    return (size_t)(found - palette->colors);
}
