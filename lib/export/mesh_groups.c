/* The public groups of a mesh, and copying one into a mesh of its own. */
#include "export/groups.h"

#include "model/scene.h"
#include "query/mesh/mesh.h"

#include <string.h>

struct iges_mesh_groups {
    iges_arena arena;
    meshed_scene meshed;
    item_groups found;
};

iges_status iges_mesh_groups_create(const iges_mesh *mesh, iges_mesh_grouping grouping,
                                    iges_mesh_groups **groups, iges_error *error)
{
    if (groups)
        *groups = NULL;
    if (!mesh || !groups || (grouping != IGES_GROUP_BY_BODY && grouping != IGES_GROUP_BY_NAME))
        return iges_fail(
            error, IGES_ERR_ARGUMENT,
            "the mesh or the place for the groups is NULL, or the grouping is unknown");
    iges_mesh_groups *made = iges_alloc(mesh->scene->context, 1, sizeof *made);
    if (!made)
        return iges_no_memory(mesh->scene->context, error);
    iges_status status = iges_meshed_scene_init(&made->meshed, mesh, NULL, &made->arena, error);
    if (status == IGES_OK)
        status = iges_find_groups(&made->meshed, (grouping_rule)grouping, &made->found, error);
    if (status == IGES_OK && made->found.count == 0)
        status = iges_fail(error, IGES_ERR_NOT_FOUND, "there are no bodies, only curves or points");
    if (status == IGES_OK)
        *groups = made;
    else
        iges_mesh_groups_free(made);
    return status;
}

void iges_mesh_groups_free(iges_mesh_groups *groups)
{
    if (groups)
        iges_arena_release(&groups->arena);
    iges_free(groups);
}

size_t iges_mesh_groups_count(const iges_mesh_groups *groups)
{
    return groups ? groups->found.count : 0;
}

const iges_mesh_group *iges_mesh_groups_get(const iges_mesh_groups *groups, size_t index)
{
    return index < iges_mesh_groups_count(groups) ? &groups->found.groups[index].shown : NULL;
}

/* A piece while it is filled. */
typedef struct piece_copy {
    iges_mesh_piece *piece;
    iges_vec3 *positions;
    iges_vertex *vertices;
    uint32_t *triangles;
    uint32_t *numbers; /* For each old position, one more than the new; 0 if it is not used. */
} piece_copy;

/* Each side of a face has a run of vertices to itself. */
static iges_run vertices_of(const iges_mesh_piece *piece, iges_run triangles)
{
    uint32_t least = UINT32_MAX, most = 0;
    for (size_t i = 3 * triangles.first; i < 3 * (triangles.first + triangles.count); i++) {
        least = piece->triangles[i] < least ? piece->triangles[i] : least;
        most = piece->triangles[i] > most ? piece->triangles[i] : most;
    }
    return (iges_run){least, most + 1 - least};
}

static void copy_side(piece_copy *copy, const iges_mesh_piece *from, iges_run triangles)
{
    iges_mesh_piece *to = copy->piece;
    iges_run vertices = vertices_of(from, triangles);
    for (size_t i = 0; i < 3 * triangles.count; i++)
        copy->triangles[3 * to->triangle_count + i] =
            (uint32_t)(from->triangles[3 * triangles.first + i] - vertices.first +
                       to->vertex_count);
    to->triangle_count += triangles.count;
    for (size_t i = 0; i < vertices.count; i++) {
        iges_vertex vertex = from->vertices[vertices.first + i];
        if (copy->numbers[vertex.position] == 0) {
            copy->positions[to->position_count] = from->positions[vertex.position];
            copy->numbers[vertex.position] = (uint32_t)++to->position_count;
        }
        vertex.position = copy->numbers[vertex.position] - 1;
        copy->vertices[to->vertex_count++] = vertex;
    }
}

/* Those whose ends are both in the copy. With `segments` NULL it only counts them. */
static void copy_segments(const piece_copy *copy, const iges_mesh_piece *from, uint32_t *segments)
{
    iges_mesh_piece *to = copy->piece;
    to->segment_count = to->open_segment_count = 0;
    for (size_t i = 0; i < from->segment_count; i++) {
        uint32_t ends[] = {copy->numbers[from->segments[2 * i]] - 1,
                           copy->numbers[from->segments[2 * i + 1]] - 1};
        if (ends[0] == UINT32_MAX || ends[1] == UINT32_MAX)
            continue;
        if (segments)
            memcpy(segments + 2 * to->segment_count, ends, sizeof ends);
        to->segment_count++;
        to->open_segment_count += i < from->open_segment_count;
    }
}

/* The faces of `items`, which rise, and with no triangles those between them. */
static bool copy_piece(iges_arena *arena, const iges_mesh_piece *from, const meshed_item *items,
                       size_t count, iges_mesh_piece *to)
{
    size_t vertices = 0, triangles = 0, faces = items[count - 1].index + 1 - items[0].index;
    for (size_t i = 0; i < count; i++) {
        vertices += from->face_vertices[items[i].index].count;
        triangles += items[i].triangles.count;
    }
    piece_copy copy = {to, iges_arena_alloc(arena, vertices, sizeof(iges_vec3)),
                       iges_arena_alloc(arena, vertices, sizeof(iges_vertex)),
                       iges_arena_alloc(arena, triangles, 3 * sizeof(uint32_t)),
                       iges_alloc_zeroed(arena->context, from->position_count, sizeof(uint32_t))};
    iges_run *runs = iges_arena_alloc(arena, faces, 2 * sizeof *runs);
    size_t *second_sides = iges_arena_zeroed(arena, faces, sizeof *second_sides);
    uint32_t *segments = NULL;
    if (copy.positions && copy.vertices && copy.triangles && copy.numbers && runs && second_sides) {
        *to = (iges_mesh_piece){.face_count = faces,
                                copy.positions,
                                copy.vertices,
                                copy.triangles,
                                NULL,
                                runs,
                                runs + faces,
                                .second_side_counts = second_sides};
        const meshed_item *next = items;
        for (size_t i = 0; i < faces; i++) {
            size_t first_vertex = to->vertex_count, first_triangle = to->triangle_count;
            for (; next < items + count && next->index == items->index + i; next++) {
                second_sides[i] = to->triangle_count > first_triangle ? next->triangles.count : 0;
                copy_side(&copy, from, next->triangles);
            }
            runs[i] = (iges_run){first_vertex, to->vertex_count - first_vertex};
            runs[faces + i] = (iges_run){first_triangle, to->triangle_count - first_triangle};
        }
        copy_segments(&copy, from, NULL);
        to->segments = segments = iges_arena_alloc(arena, to->segment_count, 2 * sizeof *segments);
        copy_segments(&copy, from, segments);
    }
    iges_free(copy.numbers);
    return segments != NULL;
}

static bool copy_points(const iges_mesh *from, size_t index, iges_mesh *to, size_t *point_sets)
{
    if (index >= from->line_count) {
        index -= from->line_count;
        point_sets[to->point_set_count++] = from->point_sets ? from->point_sets[index] : index;
        return true;
    }
    iges_mesh_line *line = &to->lines[to->line_count++];
    *line = from->lines[index];
    line->points = iges_arena_copy(&to->arena, line->points, line->count, sizeof *line->points);
    return line->points != NULL;
}

static bool copy_group(const iges_mesh *from, const item_group *group, iges_mesh *to)
{
    const meshed_item *items = group->items;
    size_t placements = 0, lists = 0;
    for (size_t i = 0; i < group->count; i++) {
        lists += !item_is_face(&items[i]);
        placements +=
            item_is_face(&items[i]) && (i == 0 || items[i].placement != items[i - 1].placement);
    }
    size_t *point_sets = iges_arena_alloc(&to->arena, lists, sizeof *point_sets);
    to->point_sets = point_sets;
    to->lines = iges_arena_alloc(&to->arena, lists, sizeof *to->lines);
    to->pieces = iges_arena_alloc(&to->arena, placements, sizeof *to->pieces);
    to->placements = iges_arena_alloc(&to->arena, placements, sizeof *to->placements);
    bool stored = point_sets && to->lines && to->pieces && to->placements;
    for (size_t start = 0, end = 1; stored && start < group->count; start = end++) {
        if (!item_is_face(&items[start])) {
            stored = copy_points(from, items[start].index, to, point_sets);
            continue;
        }
        while (end < group->count && items[end].placement == items[start].placement)
            end++;
        iges_mesh_placement placement = *iges_mesh_get_placement(from, items[start].placement);
        iges_mesh_piece *piece = &to->pieces[to->piece_count];
        stored = copy_piece(&to->arena, &from->pieces[placement.piece], items + start, end - start,
                            piece);
        placement.piece = to->piece_count++;
        placement.first_face += items[start].index;
        to->placements[to->placement_count++] = placement;
        to->summary.triangle_count += stored ? piece->triangle_count : 0;
    }
    return stored;
}

iges_status iges_mesh_groups_extract(const iges_mesh_groups *groups, size_t index, iges_mesh **mesh,
                                     iges_error *error)
{
    if (mesh)
        *mesh = NULL;
    if (!groups || !mesh)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the groups or the place for the mesh is NULL");
    if (index >= groups->found.count)
        return iges_fail(error, IGES_ERR_NOT_FOUND, "there is no group %zu", index);
    const iges_mesh *whole = groups->meshed.mesh;
    iges_context *context = groups->arena.context;
    iges_mesh *made = iges_alloc(context, 1, sizeof *made);
    if (!made)
        return iges_no_memory(context, error);
    *made = (iges_mesh){.scene = whole->scene,
                        .arena = {context},
                        .diagnostics = {.arena = {context}},
                        .summary = whole->summary};
    made->summary.triangle_count = 0;
    if (!copy_group(whole, &groups->found.groups[index], made)) {
        iges_mesh_free(made);
        return iges_no_memory(context, error);
    }
    made->summary.box = iges_meshed_box(&(meshed_scene){made->scene, made}, false);
    *mesh = made;
    return IGES_OK;
}
