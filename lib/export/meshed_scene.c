#include "export/meshed_scene.h"

#include "model/scene.h"
#include "query/mesh/mesh.h"

#include <stdlib.h>

double iges_scene_mm_per_unit(const iges_scene *scene)
{
    const iges_global *global = scene->model ? iges_model_get_global(scene->model) : NULL;
    return global ? global->mm_per_unit / global->scale / scene->scale : 1;
}

iges_status iges_meshed_scene_init(meshed_scene *meshed, const iges_mesh *mesh,
                                   const iges_export_options *options, iges_arena *scratch,
                                   iges_error *error)
{
    const iges_scene *scene = iges_mesh_get_scene(mesh);
    *scratch = (iges_arena){scene->context};
    *meshed = (meshed_scene){scene, mesh, .scratch = scratch};
    iges_export_options *chosen = &meshed->options;
    iges_sized_read(chosen, sizeof *chosen, options);
    if ((unsigned)chosen->up > IGES_UP_Z || !isfinite(sqrt(chosen->mm_per_unit)))
        return iges_fail(error, IGES_ERR_ARGUMENT, "the up axis or the unit's length is not valid");
    const iges_global *global = scene->model ? iges_model_get_global(scene->model) : NULL;
    if (!chosen->unit)
        chosen->unit = global && scene->scale == 1 ? global->unit : "unknown";
    if (chosen->mm_per_unit == 0)
        chosen->mm_per_unit = iges_scene_mm_per_unit(scene);

    point_list list;
    for (size_t i = 0; iges_meshed_points(meshed, i, &list); i++) {
        meshed->curve_count += list.joined && list.count > 1;
        meshed->point_count += list.joined ? 0 : list.count;
    }
    if (meshed_triangle_count(meshed) + meshed->curve_count + meshed->point_count == 0)
        return iges_fail(error, IGES_ERR_NOT_FOUND, "there is no face, curve or point to show");
    return IGES_OK;
}

bool iges_meshed_points(const meshed_scene *meshed, size_t index, point_list *list)
{
    const iges_mesh *mesh = meshed->mesh;
    if (index < mesh->line_count) {
        const iges_mesh_line *line = &mesh->lines[index];
        const iges_wire *wire = iges_scene_get_wire(meshed->scene, line->wire);
        *list = (point_list){&wire->source, line->points, line->count, true, wire->occurrence};
        return true;
    }
    index -= mesh->line_count;
    if (mesh->point_sets)
        index = index < mesh->point_set_count ? mesh->point_sets[index] : SIZE_MAX;
    const iges_point_set *set = iges_scene_get_point_set(meshed->scene, index);
    if (set)
        *list = (point_list){&set->source, set->points, set->count, false, set->occurrence};
    return set != NULL;
}

bool iges_meshed_next(const meshed_scene *meshed, meshed_item *item)
{
    /* Each face has two sides, of which the second is mostly empty. */
    size_t side =
        item->source ? 2 * item->index + (item->second_side || !item_is_face(item)) + 1 : 0;
    placed_piece placed;
    for (size_t i = item->placement; meshed_piece(meshed, i, &placed); i++, side = 0) {
        for (; side < 2 * placed.piece->face_count; side++) {
            iges_run run = placed.piece->face_triangles[side / 2];
            size_t second =
                placed.piece->second_side_counts ? placed.piece->second_side_counts[side / 2] : 0;
            run = side % 2 ? (iges_run){run.first + run.count - second, second}
                           : (iges_run){run.first, run.count - second};
            if (run.count > 0) {
                const iges_face *face = meshed_face(meshed, placed, side / 2);
                *item = (meshed_item){i, side / 2, &face->source, face->occurrence, run, side % 2};
                return true;
            }
        }
    }
    size_t index = side / 2;
    for (point_list list; iges_meshed_points(meshed, index, &list); index++) {
        if (count_items(&list) > 0) {
            *item = (meshed_item){SIZE_MAX, index, list.source, list.occurrence};
            return true;
        }
    }
    return false;
}

uint32_t **iges_find_first_vertices(const meshed_scene *meshed)
{
    size_t count = iges_mesh_count_pieces(meshed->mesh);
    uint32_t **firsts = iges_arena_alloc(meshed->scratch, count, sizeof *firsts);
    for (size_t k = 0; firsts && k < count; k++) {
        const iges_mesh_piece *piece = iges_mesh_get_piece(meshed->mesh, k);
        firsts[k] = iges_arena_alloc(meshed->scratch, piece->vertex_count + piece->position_count,
                                     sizeof **firsts);
        if (!firsts[k])
            return NULL;
        uint32_t *at_position = firsts[k] + piece->vertex_count;
        for (size_t i = piece->vertex_count; i-- > 0;)
            at_position[piece->vertices[i].position] = (uint32_t)i;
        for (size_t i = 0; i < piece->vertex_count; i++)
            firsts[k][i] = at_position[piece->vertices[i].position];
    }
    return firsts;
}

void iges_meshed_visit(const meshed_scene *meshed, bool faces_only,
                       void (*visit)(void *user, iges_vec3 point), void *user)
{
    placed_piece placed;
    for (size_t i = 0; meshed_piece(meshed, i, &placed); i++)
        for (size_t k = 0; k < placed.piece->vertex_count; k++)
            visit(user, placed_vertex(placed, k));
    point_list list;
    for (size_t i = 0; !faces_only && iges_meshed_points(meshed, i, &list); i++)
        for (size_t k = 0; k < list.count; k++)
            visit(user, list.points[k]);
}

static void add_to_box(void *box, iges_vec3 point)
{
    *(iges_box *)box = box_add(*(iges_box *)box, point);
}

iges_box iges_meshed_box(const meshed_scene *meshed, bool faces_only)
{
    iges_box box = box_empty();
    iges_meshed_visit(meshed, faces_only, add_to_box, &box);
    return box;
}

bool iges_mesh_has_colors(const iges_mesh *mesh)
{
    meshed_scene meshed = {iges_mesh_get_scene(mesh), mesh};
    for (meshed_item item = {0}; mesh && iges_meshed_next(&meshed, &item);)
        if (item.source->color.set)
            return true;
    return false;
}

static int compare_colors(const void *a, const void *b)
{
    return (int)*(const uint32_t *)a - (int)*(const uint32_t *)b;
}

bool iges_make_palette(meshed_scene *meshed)
{
    size_t count = 0;
    for (meshed_item item = {0}; iges_meshed_next(meshed, &item);)
        count++;
    uint32_t *colors = iges_arena_alloc(meshed->scratch, count, sizeof *colors), *next = colors;
    if (!colors)
        return false;
    for (meshed_item item = {0}; iges_meshed_next(meshed, &item);)
        *next++ =
            source_color(item.source, item_is_face(&item) ? PLAIN_FACE_COLOR : PLAIN_CURVE_COLOR);
    qsort(colors, count, sizeof *colors, compare_colors);
    meshed->palette = colors;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || colors[i] != colors[meshed->color_count - 1])
            colors[meshed->color_count++] = colors[i];
    return true;
}

size_t iges_palette_find(const meshed_scene *meshed, uint32_t color)
{
    const uint32_t *found =
        bsearch(&color, meshed->palette, meshed->color_count, sizeof color, compare_colors);
    return (size_t)(found - meshed->palette);
}
