#include "query/mesh/patch.h"

#include <string.h>

/* A vertex on creases is written once for each of the sides that they have. */
enum { SIDES = 4 };

void iges_patch_init(iges_patch *patch, iges_context *context)
{
    *patch = (iges_patch){.context = context, .scratch = {context}, .plane = {context}};
}

void iges_patch_release(iges_patch *patch)
{
    iges_arena_release(&patch->scratch);
    iges_triangulation_release(&patch->plane);
    iges_free(patch->nodes.items);
    iges_free(patch->ears.items);
    iges_free(patch->samples.items);
    iges_free(patch->notes.items);
    for (int level = 0; level < IGES_PATCH_LEVELS; level++)
        iges_free(patch->queues[level].items);
}

iges_sample iges_patch_sample(const iges_patch *patch, iges_uv at, iges_quirks quirks,
                              uint32_t position)
{
    const iges_terrain *terrain = patch->terrain;
    const iges_surface *surface = terrain->trimmed->surface;
    iges_vec3 found[IGES_DERIVATIVE_COUNT(2)];
    surface_eval(surface, at, surface->affine ? 1 : 2, found);
    iges_vec3 normal = iges_terrain_normal(terrain, at, found);
    iges_metric metric = surface->affine ? terrain->metric
                                         : iges_terrain_metric(terrain, patch->goal, found, normal);
    return (iges_sample){at, found[IGES_S], normal, metric, position, quirks};
}

/* A corner with quirks, as it is seen from between the other two. */
static iges_sample seen_from(const iges_patch *patch, iges_sample corner, const iges_sample *a,
                             const iges_sample *b)
{
    const iges_terrain *terrain = patch->terrain;
    iges_uv inwards = {0, 0};
    for (int axis = 0; axis < 2; axis++) {
        int bit = 1 << axis;
        double own = uv_axis(corner.at, axis);
        double first = a->quirks.pole & bit ? own : uv_axis(a->at, axis);
        double second = b->quirks.pole & bit ? own : uv_axis(b->at, axis);
        double between = 0.5 * (first + second);
        if (corner.quirks.pole & bit)
            corner.at = uv_with(corner.at, axis, between);
        else if (corner.quirks.creases & bit)
            inwards =
                uv_with(inwards, axis, copysign(uv_axis(terrain->width, axis), between - own));
    }
    iges_vec3 place = sample_place(patch, &corner);
    corner.at = iges_terrain_beside(terrain, corner.at, inwards, &corner.point, &corner.normal);

    if (!corner.quirks.pole && vec3_distance(corner.point, place) > patch_least_tear(patch)) {
        corner.position = IGES_NONE;
        corner.torn = true;
    }
    return corner;
}

void iges_patch_view(const iges_patch *patch, const uint32_t samples[3], iges_view *view)
{
    const iges_sample *all = patch->samples.items;
    for (int i = 0; i < 3; i++) {
        const iges_sample *corner = &all[samples[i]];
        if (corner->quirks.pole | corner->quirks.creases) {
            view->spare[i] =
                seen_from(patch, *corner, &all[samples[(i + 1) % 3]], &all[samples[(i + 2) % 3]]);
            corner = &view->spare[i];
        }
        view->corners[i] = corner;
    }
}

static iges_sample sample_node(const iges_patch *patch, const iges_node *node)
{
    return iges_patch_sample(patch, node->at, node->quirks, node->position);
}

static void sample_outline(iges_patch *patch)
{
    size_t count = patch->plane.sites.count;
    if (!patch_got(patch, IGES_RESERVE(patch->context, &patch->samples, count)))
        return;
    patch->samples.count = count;
    for (size_t i = 0; i < IGES_FRAME_VERTICES; i++)
        patch->samples.items[i] = (iges_sample){.position = IGES_NONE};
    for (size_t i = 0; i < patch->nodes.count; i++)
        if (!patch->nodes.items[i].gone)
            patch->samples.items[patch->nodes.items[i].vertex] =
                sample_node(patch, &patch->nodes.items[i]);
}

/* The ears get samples of their own, after the last vertex, and refer to those from then on. */
static void sample_ears(iges_patch *patch)
{
    for (size_t i = 0; i < patch->ears.count && !patch->no_memory; i++) {
        iges_sample sample = sample_node(patch, &patch->nodes.items[patch->ears.items[i]]);
        patch->ears.items[i] = (uint32_t)patch->samples.count;
        patch_got(patch, IGES_PUSH(patch->context, &patch->samples, sample));
    }
}

/* The face's arrays, as they fill. Numbers of vertices and points are kept plus 1, with 0 for none.
 */
typedef struct output {
    iges_patch *patch;
    iges_de de;
    bool reversed;
    uint32_t (*vertex_numbers)[SIDES];
    uint32_t *point_numbers;
    iges_vertex *vertices;
    iges_vec3 *points;
    uint32_t *triangles;
    size_t vertex_count, point_count, triangle_count;
    bool torn;
} output;

/* Where the surface has no normal, not even as a limit, the triangle's own stands in. */
static iges_vec3 corner_normal(const iges_view *view, int corner)
{
    if (vec3_is_finite(view->corners[corner]->normal))
        return view->corners[corner]->normal;
    iges_vec3 origin = view->corners[0]->point;
    iges_vec3 normal = vec3_unit(vec3_cross(vec3_sub(view->corners[1]->point, origin),
                                            vec3_sub(view->corners[2]->point, origin)));
    return vec3_is_finite(normal) ? normal : vec3(0, 0, 1);
}

static uint32_t write_vertex(output *out, uint32_t index, const iges_view *view, int corner)
{
    const iges_sample *sample = &out->patch->samples.items[index], *seen = view->corners[corner];
    int side = (seen->at.u > sample->at.u) + 2 * (seen->at.v > sample->at.v);
    uint32_t *number = &out->vertex_numbers[index][side];
    if (*number > 0 && !sample->quirks.pole)
        return *number - 1;

    uint32_t position = sample->position;
    if (seen->torn) {
        out->torn = true;
        position = IGES_OWN_POINT | (uint32_t)out->point_count;
        out->points[out->point_count++] = seen->point;
    } else if (position == IGES_NONE) {
        if (out->point_numbers[index] == 0) {
            out->points[out->point_count++] = sample->point;
            out->point_numbers[index] = (uint32_t)out->point_count;
        }
        position = IGES_OWN_POINT | (out->point_numbers[index] - 1);
    }
    iges_vec3 normal = vec3_scale(corner_normal(view, corner), out->reversed ? -1 : 1);
    out->vertices[out->vertex_count++] = (iges_vertex){normal, seen->at, position, out->de};
    *number = (uint32_t)out->vertex_count;
    return *number - 1;
}

static void write_triangle(output *out, const uint32_t samples[3])
{
    iges_view view;
    iges_patch_view(out->patch, samples, &view);
    if (view_is_collapsed(&view))
        return;
    uint32_t *triangle = out->triangles + 3 * out->triangle_count++;
    for (int i = 0; i < 3; i++)
        triangle[out->reversed ? 2 - i : i] = write_vertex(out, samples[i], &view, i);
}

/* One for each sample, and one more wherever a triangle meets one with quirks. */
static size_t most_vertices(const iges_patch *patch)
{
    size_t count = patch->samples.count;
    for (size_t i = 0; i < patch->plane.triangles.count; i++) {
        for (int j = 0; j < 3; j++) {
            iges_quirks quirks =
                patch->samples.items[patch->plane.triangles.items[i].corner[j]].quirks;
            count += (quirks.pole | quirks.creases) != 0;
        }
    }
    return count;
}

static void keep_output(const output *out, iges_face_mesh *face)
{
    size_t vertex_bytes = out->vertex_count * sizeof *out->vertices;
    size_t point_bytes = out->point_count * sizeof *out->points;
    size_t triangle_bytes = 3 * out->triangle_count * sizeof *out->triangles;
    face->vertices =
        iges_alloc(out->patch->context, 1, vertex_bytes + point_bytes + triangle_bytes);
    if (!patch_got(out->patch, face->vertices))
        return;
    face->points = (iges_vec3 *)(void *)(face->vertices + out->vertex_count);
    face->triangles = (uint32_t *)(void *)(face->points + out->point_count);
    memcpy(face->vertices, out->vertices, vertex_bytes);
    memcpy(face->points, out->points, point_bytes);
    memcpy(face->triangles, out->triangles, triangle_bytes);
    face->vertex_count = out->vertex_count;
    face->point_count = out->point_count;
    face->triangle_count = out->triangle_count;
    face->torn = out->torn;
}

static void write_face(iges_patch *patch, size_t face)
{
    const iges_triangulation *plane = &patch->plane;
    iges_arena *scratch = &patch->scratch;
    size_t samples = patch->samples.count, vertices = most_vertices(patch);
    output out = {
        patch,
        patch->part->part->faces[face].place.de,
        patch->part->topology.faces[face].reversed,
        iges_arena_zeroed(scratch, samples, sizeof *out.vertex_numbers),
        iges_arena_zeroed(scratch, samples, sizeof *out.point_numbers),
        iges_arena_alloc(scratch, vertices, sizeof *out.vertices),
        iges_arena_alloc(scratch, vertices, sizeof *out.points),
        iges_arena_alloc(scratch, 3 * plane->triangles.count + patch->ears.count, sizeof(uint32_t)),
    };
    if (!patch_got(patch, out.vertex_numbers && out.point_numbers && out.vertices && out.points &&
                              out.triangles))
        return;
    for (size_t i = 0; i < plane->triangles.count; i++)
        if (plane->triangles.items[i].winding > 0)
            write_triangle(&out, plane->triangles.items[i].corner);
    for (size_t i = 0; i < patch->ears.count; i += 3)
        write_triangle(&out, patch->ears.items + i);
    keep_output(&out, patch->face);
}

/* Far more vertices than a face should need, to stop one that never comes within the tolerance. */
static double patience(const iges_patch *patch)
{
    const iges_terrain *terrain = patch->terrain;
    const iges_goal *goal = patch->goal;
    size_t probes = patch->probes.sites[0].count * patch->probes.sites[1].count;
    double unseen_bump = 10 / (goal->angle * goal->angle) + terrain->size / goal->tolerance;
    return 10 *
           (100 + terrain->whole_estimate + (double)(patch->samples.count + probes) + unseen_bump);
}

static iges_face_fate build(iges_patch *patch, size_t face, size_t most_triangles)
{
    if (!iges_outline_build(patch, face))
        return IGES_FACE_DEGENERATE;
    if (!iges_outline_triangulate(patch))
        return IGES_FACE_TANGLED;
    sample_outline(patch);
    if (!patch->no_memory && terrain_has_creases(patch->terrain))
        iges_creases_draw(patch);
    if (patch->no_memory ||
        !patch_got(patch, iges_terrain_probe(patch->terrain, &patch->scratch, &patch->probes)))
        return IGES_FACE_TANGLED;

    double most =
        iges_min(patience(patch), (double)most_triangles / 2 + (double)patch->samples.count);
    bool met = iges_patch_refine(patch, (size_t)most);
    sample_ears(patch);
    if (!patch->no_memory && patch->face->wishes.count == 0)
        write_face(patch, face);
    return met ? IGES_FACE_MESHED : IGES_FACE_COARSE;
}

bool iges_patch_mesh(iges_patch *patch, const iges_part_mesh *part, size_t face, bool may_wish,
                     size_t most_triangles)
{
    iges_face_mesh *mesh = &part->faces[face];
    iges_free(mesh->vertices);
    mesh->vertices = NULL;
    mesh->vertex_count = mesh->point_count = mesh->triangle_count = 0;
    mesh->stale = false;

    patch->part = part;
    patch->face = mesh;
    patch->terrain = &mesh->terrain;
    patch->goal = &part->goal;
    patch->least = goal_least_length(&part->goal, mesh->terrain.size);
    patch->may_wish = may_wish;
    iges_arena_reset(&patch->scratch);
    mesh->fate = build(patch, face, most_triangles);
    return !patch->no_memory;
}
