#include "export/meshed_scene.h"

#include "model/scene.h"

#include <stdlib.h>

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
        chosen->mm_per_unit = global ? global->mm_per_unit / global->scale / scene->scale : 1;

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
    const iges_mesh_line *line = iges_mesh_get_line(meshed->mesh, index);
    const iges_point_set *set =
        iges_scene_get_point_set(meshed->scene, index - iges_mesh_count_lines(meshed->mesh));
    if (line)
        *list = (point_list){&iges_scene_get_wire(meshed->scene, line->wire)->source, line->points,
                             line->count, true};
    else if (set)
        *list = (point_list){&set->source, set->points, set->count, false};
    return line || set;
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

/* The faces, and then the point lists. NULL past the end. */
static const iges_source *source_at(const meshed_scene *meshed, size_t index)
{
    size_t faces = iges_scene_count_faces(meshed->scene);
    point_list list;
    if (index < faces)
        return &iges_scene_get_face(meshed->scene, index)->source;
    return iges_meshed_points(meshed, index - faces, &list) ? list.source : NULL;
}

bool iges_mesh_has_colors(const iges_mesh *mesh)
{
    meshed_scene meshed = {iges_mesh_get_scene(mesh), mesh};
    const iges_source *source = source_at(&meshed, 0);
    for (size_t i = 1; source && !source->color.set; i++)
        source = source_at(&meshed, i);
    return source != NULL;
}

static int compare_colors(const void *a, const void *b)
{
    return (int)*(const uint32_t *)a - (int)*(const uint32_t *)b;
}

bool iges_make_palette(meshed_scene *meshed)
{
    size_t faces = iges_scene_count_faces(meshed->scene);
    size_t count =
        faces + iges_mesh_count_lines(meshed->mesh) + iges_scene_count_point_sets(meshed->scene);
    uint32_t *colors = iges_arena_alloc(meshed->scratch, count, sizeof *colors);
    if (!colors)
        return false;
    for (size_t i = 0; i < count; i++)
        colors[i] =
            source_color(source_at(meshed, i), i < faces ? PLAIN_FACE_COLOR : PLAIN_CURVE_COLOR);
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
