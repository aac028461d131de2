#include "query/mesh/refine.h"

void iges_face_mesher_init(iges_face_mesher *mesher, iges_context *context)
{
    *mesher = (iges_face_mesher){.context = context, .scratch = {context}, .plane = {context}};
}

void iges_face_mesher_release(iges_face_mesher *mesher)
{
    iges_arena_release(&mesher->scratch);
    iges_triangulation_release(&mesher->plane);
    iges_free(mesher->nodes.items);
    iges_free(mesher->ears.items);
    iges_free(mesher->samples.items);
    iges_free(mesher->states.items);
    iges_free(mesher->crease_sides.items);
    release_queues(mesher);
}

iges_face_sample iges_sample_face(const iges_face_mesher *mesher, iges_uv at,
                                  iges_vertex_flags flags, uint32_t position)
{
    const iges_sizing_field *field = mesher->field;
    const iges_surface *surface = field->trimmed->surface;
    iges_vec3 found[IGES_DERIVATIVE_COUNT(2)];
    surface_eval(surface, at, surface->affine ? 1 : 2, found);
    iges_vec3 normal = iges_field_normal(field, at, found);
    iges_metric metric = surface->affine
                             ? field->metric
                             : iges_field_metric(field, mesher->tolerances, found, normal);
    return (iges_face_sample){at, found[IGES_S], normal, metric, position, flags};
}

/* Moves a corner to the side of its creases that `inwards` leads to. */
static void step_inwards(const iges_face_mesher *mesher, uint32_t vertex, iges_uv inwards,
                         iges_face_sample *corner)
{
    int side = (inwards.u > 0) + 2 * (inwards.v > 0);
    bool cached = !corner->flags.pole && vertex < mesher->crease_sides.capacity;
    iges_crease_sides *sides = cached ? &mesher->crease_sides.items[vertex] : NULL;
    if (cached && corner->known_sides & 1 << side) {
        corner->at = uv_add(corner->at, uv_scale(inwards, IGES_CREASE_STEP));
        corner->point = sides->point[side];
        corner->normal = sides->normal[side];
        return;
    }
    corner->at =
        iges_field_beside(mesher->field, corner->at, inwards, &corner->point, &corner->normal);
    if (cached) {
        sides->point[side] = corner->point;
        sides->normal[side] = corner->normal;
        mesher->samples.items[vertex].known_sides |= (uint8_t)(1 << side);
    }
}

iges_face_sample iges_corner_seen_from(const iges_face_mesher *mesher, uint32_t vertex,
                                       const iges_face_sample *a, const iges_face_sample *b)
{
    const iges_sizing_field *field = mesher->field;
    iges_face_sample corner = mesher->samples.items[vertex];
    iges_uv inwards = {0, 0};
    for (int axis = 0; axis < 2; axis++) {
        int bit = 1 << axis;
        double own = uv_axis(corner.at, axis);
        double first = a->flags.pole & bit ? own : uv_axis(a->at, axis);
        double second = b->flags.pole & bit ? own : uv_axis(b->at, axis);
        double between = 0.5 * (first + second);
        if (corner.flags.pole & bit)
            corner.at = uv_with(corner.at, axis, between);
        else if (corner.flags.creases & bit)
            inwards = uv_with(inwards, axis, copysign(uv_axis(field->width, axis), between - own));
    }
    iges_vec3 position = sample_position(mesher, &corner);
    step_inwards(mesher, vertex, inwards, &corner);

    if (!corner.flags.pole && vec3_distance(corner.point, position) > least_tear(mesher)) {
        corner.position = IGES_NONE;
        corner.torn = true;
    }
    return corner;
}

static iges_face_sample sample_node(const iges_face_mesher *mesher, const iges_loop_node *node)
{
    return iges_sample_face(mesher, node->at, node->flags, node->position);
}

static void sample_boundary(iges_face_mesher *mesher)
{
    size_t count = mesher->plane.points.count;
    if (!mesher_got(mesher, IGES_RESERVE(mesher->context, &mesher->samples, count)))
        return;
    mesher->samples.count = count;
    for (size_t i = 0; i < IGES_FRAME_VERTICES; i++)
        mesher->samples.items[i] = (iges_face_sample){.position = IGES_NONE};
    for (size_t i = 0; i < mesher->nodes.count; i++)
        if (!mesher->nodes.items[i].gone)
            mesher->samples.items[mesher->nodes.items[i].vertex] =
                sample_node(mesher, &mesher->nodes.items[i]);
}

/* The ears get samples of their own, after the last vertex, and refer to those from then on. */
static void sample_ears(iges_face_mesher *mesher)
{
    for (size_t i = 0; i < mesher->ears.count && !mesher->no_memory; i++) {
        iges_face_sample sample = sample_node(mesher, &mesher->nodes.items[mesher->ears.items[i]]);
        mesher->ears.items[i] = (uint32_t)mesher->samples.count;
        mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->samples, sample));
    }
}

/* For each sample, the numbers of its vertices and of its point, plus 1; 0 until it is written. */
typedef struct output {
    iges_face_mesher *mesher;
    iges_de de;
    bool reversed;
    uint32_t (*vertex_numbers)[IGES_SIDES];
    uint32_t *point_numbers;
} output;

/* Where the surface has no normal, not even as a limit, the triangle's own stands in. */
static iges_vec3 corner_normal(const iges_corners *view, int corner)
{
    if (vec3_is_finite(view->corners[corner]->normal))
        return view->corners[corner]->normal;
    iges_vec3 origin = view->corners[0]->point;
    iges_vec3 normal = vec3_unit(vec3_cross(vec3_sub(view->corners[1]->point, origin),
                                            vec3_sub(view->corners[2]->point, origin)));
    return vec3_is_finite(normal) ? normal : vec3(0, 0, 1);
}

static uint32_t write_vertex(output *out, uint32_t index, const iges_corners *view, int corner)
{
    iges_face_mesh *face = out->mesher->face;
    const iges_face_sample *sample = &out->mesher->samples.items[index],
                           *seen = view->corners[corner];
    int side = (seen->at.u > sample->at.u) + 2 * (seen->at.v > sample->at.v);
    uint32_t *number = &out->vertex_numbers[index][side];
    if (*number > 0 && !sample->flags.pole)
        return *number - 1;

    uint32_t position = sample->position;
    if (seen->torn) {
        face->torn = true;
        position = IGES_OWN_POINT | (uint32_t)face->point_count;
        face->points[face->point_count++] = seen->point;
    } else if (position & IGES_OWN_POINT) {
        index = position == IGES_NONE ? index : position ^ IGES_OWN_POINT;
        if (out->point_numbers[index] == 0) {
            face->points[face->point_count++] = sample->point;
            out->point_numbers[index] = (uint32_t)face->point_count;
        }
        position = IGES_OWN_POINT | (out->point_numbers[index] - 1);
    }
    iges_vec3 normal = vec3_scale(corner_normal(view, corner), out->reversed ? -1 : 1);
    face->vertices[face->vertex_count++] = (iges_vertex){normal, seen->at, position, out->de};
    *number = (uint32_t)face->vertex_count;
    return *number - 1;
}

static void write_triangle(output *out, const uint32_t samples[3])
{
    iges_face_mesh *face = out->mesher->face;
    iges_corners view;
    get_corners(out->mesher, samples, &view);
    if (corners_coincide(&view))
        return;
    uint32_t *triangle = face->triangles + 3 * face->triangle_count++;
    for (int i = 0; i < 3; i++)
        triangle[out->reversed ? 2 - i : i] = write_vertex(out, samples[i], &view, i);
}

/* Room for a vertex for each sample, and one more wherever a triangle meets a pole or a crease. */
static bool allocate_output(const iges_face_mesher *mesher, iges_face_mesh *face)
{
    size_t vertices = mesher->samples.count - mesher->progress.unused_vertices;
    size_t corners = mesher->ears.count;
    for (size_t i = 0; i < mesher->plane.triangles.count; i++) {
        const iges_triangle *triangle = &mesher->plane.triangles.items[i];
        for (int j = 0; j < 3 && triangle->winding > 0; j++, corners++) {
            iges_vertex_flags flags = mesher->samples.items[triangle->corner[j]].flags;
            vertices += (flags.pole | flags.creases) != 0;
        }
    }
    face->vertices = iges_alloc(mesher->context, 1,
                                vertices * (sizeof *face->vertices + sizeof *face->points) +
                                    corners * sizeof *face->triangles);
    if (!face->vertices)
        return false;
    face->points = (iges_vec3 *)(void *)(face->vertices + vertices);
    face->triangles = (uint32_t *)(void *)(face->points + vertices);
    return true;
}

static void write_face(iges_face_mesher *mesher, size_t face)
{
    const iges_triangulation *plane = &mesher->plane;
    output out = {
        mesher,
        mesher->part->part->faces[face].place.de,
        mesher->part->topology->faces[face].reversed,
        iges_arena_zeroed(&mesher->scratch, mesher->samples.count, sizeof *out.vertex_numbers),
        iges_arena_zeroed(&mesher->scratch, mesher->samples.count, sizeof *out.point_numbers),
    };
    if (!mesher_got(mesher, out.vertex_numbers && out.point_numbers &&
                                allocate_output(mesher, mesher->face)))
        return;
    for (size_t i = 0; i < plane->triangles.count; i++)
        if (plane->triangles.items[i].winding > 0)
            write_triangle(&out, plane->triangles.items[i].corner);
    for (size_t i = 0; i < mesher->ears.count; i += 3)
        write_triangle(&out, mesher->ears.items + i);
}

/* Far more vertices than a face should need, to stop one that never comes within the tolerance. */
static double vertex_budget(const iges_face_mesher *mesher)
{
    const iges_sizing_field *field = mesher->field;
    const iges_mesh_tolerances *tolerances = mesher->tolerances;
    size_t probes = mesher->probes.lines[0].count * mesher->probes.lines[1].count;
    double unseen_bump =
        10 / (tolerances->angle * tolerances->angle) + field->size / tolerances->deflection;
    return 10 *
           (100 + field->whole_estimate + (double)(mesher->samples.count + probes) + unseen_bump);
}

static bool triangulate(iges_face_mesher *mesher, size_t most_triangles)
{
    if (!iges_boundary_triangulate(mesher))
        return false;
    sample_boundary(mesher);
    if (!mesher->no_memory && field_has_creases(mesher->field))
        iges_creases_draw(mesher);
    size_t most = (size_t)iges_min(vertex_budget(mesher),
                                   (double)most_triangles / 2 + (double)mesher->samples.count);
    mesher->progress = (iges_refine_progress){.most_vertices = most, .flips_left = 4 * most};
    /* The estimate is mostly low. Room that is made now saves copying the arrays as they grow. */
    return !mesher->no_memory &&
           iges_reserve_vertices(mesher, (size_t)iges_min(mesher->field->estimate, (double)most));
}

static iges_face_mesh_status build(iges_face_mesher *mesher, size_t face, size_t most_triangles)
{
    if (!iges_boundary_build(mesher, face))
        return IGES_FACE_DEGENERATE;
    bool resumed = iges_face_resume(mesher);
    iges_face_drop_suspended(mesher->face);
    if (!mesher_got(mesher, iges_field_probe(mesher->field, &mesher->scratch, &mesher->probes)) ||
        !(resumed || triangulate(mesher, most_triangles)))
        return IGES_FACE_TANGLED;

    mesher->progress.doubtful |= mesher->doubtful;
    bool met = iges_refine_face(mesher, resumed);
    sample_ears(mesher);
    mesher->doubtful |= !met || mesher->progress.doubtful;
    if (!mesher->no_memory && mesher->face->split_requests.count == 0) {
        write_face(mesher, face);
        iges_check_area(mesher, mesher->part->topology->faces[face].area);
    }
    /* A face that is being meshed again may have a neighbour that is still asking. */
    if (!mesher->no_memory && met &&
        (mesher->face->meshed_before || mesher->face->split_requests.count > 0))
        iges_face_suspend(mesher);
    return met ? IGES_FACE_MESHED : IGES_FACE_COARSE;
}

static iges_edge_scales edge_scales(const iges_face_mesher *mesher)
{
    iges_edge_scales per = {1 / mesher->tolerances->deflection,
                            1 / (2 - 2 * mesher->tolerances->cos_angle),
                            1 / (mesher->least * mesher->least)};
    const iges_domain *domain = mesher->field->trimmed->surface->domain;
    for (int axis = 0; axis < 2; axis++)
        if (domain[axis].period > 0 && domain[axis].stride > 0)
            per.stride = uv_with(per.stride, axis, 1 / domain[axis].stride);
    return per;
}

bool iges_mesh_face(iges_face_mesher *mesher, const iges_part_mesh *part, size_t face,
                    bool may_request_splits, size_t most_triangles)
{
    iges_face_mesh *mesh = &part->faces[face];
    iges_free(mesh->vertices);
    mesh->vertices = NULL;
    mesh->vertex_count = mesh->point_count = mesh->triangle_count = 0;
    mesh->stale = mesh->torn = mesh->wrong_area = mesher->cut = mesher->doubtful = false;

    mesher->part = part;
    mesher->face = mesh;
    mesher->field = &mesh->field;
    mesher->tolerances = &part->tolerances;
    mesher->least = least_length(&part->tolerances, mesh->field.size);
    mesher->per = edge_scales(mesher);
    mesher->may_request_splits = may_request_splits;
    iges_arena_reset(&mesher->scratch);
    mesh->status = build(mesher, face, most_triangles);
    mesh->meshed_before = true;
    return !mesher->no_memory;
}
