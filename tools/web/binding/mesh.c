/* A mesh as the arrays that WebGL takes: every instance placed, and in single precision. */
#include "scene.h"

#include <math.h>

typedef struct flat_vertex {
    float position[3], normal[3], uv[2], curvature[2];
} flat_vertex;

typedef struct flat_mesh {
    const iges_scene *scene;
    iges_vec3 origin;
    bool with_curvatures;
    size_t vertex_count, index_count, edge_count, open_edge_count;
    flat_vertex *vertices;
    uint32_t *indices, *edges, *open_edges;
    uint32_t *vertex_at; /* For each position of the piece in hand, a vertex that is there. */
    iges_run *face_indices, *face_vertices;
} flat_mesh;

iges_status create_mesh(const web_scene *held, iges_mesh **mesh)
{
    iges_mesh_options options = {
        sizeof options, .tolerance = get_number("tolerance"), .angle = get_number("angle"),
        .relative_tolerance = get_number("relativeTolerance"),
        .max_triangles = (size_t)fmin(get_number("maxTriangles"), SIZE_MAX)};
    return iges_mesh_create(held->scene, &options, mesh, &failure);
}

static double dot_row(const double row[4], iges_vec3 vector)
{
    return row[0] * vector.x + row[1] * vector.y + row[2] * vector.z;
}

/* For the normal that the mesh has, which on a loose face may be against the surface's own. */
static void find_curvatures(const iges_surface *surface, iges_uv at, flat_vertex *flat)
{
    iges_vec3 normal;
    iges_curvature found;
    iges_surface_request request = {sizeof request, .normals = &normal, .curvatures = &found};
    if (iges_surface_eval(surface, &at, 1, &request, NULL) != IGES_OK) {
        flat->curvature[0] = flat->curvature[1] = NAN;
        return;
    }
    bool agrees =
        dot_row((double[4]){flat->normal[0], flat->normal[1], flat->normal[2]}, normal) > 0;
    flat->curvature[0] = (float)(agrees ? found.k1 : -found.k2);
    flat->curvature[1] = (float)(agrees ? found.k2 : -found.k1);
}

static void add_vertex(flat_mesh *flat, const iges_mesh_piece *piece, const iges_vertex *vertex,
                       const iges_transform *transform, const iges_surface *surface)
{
    const double origin[] = {flat->origin.x, flat->origin.y, flat->origin.z};
    const double *first = transform->m[0];
    double scale = sqrt(dot_row(first, (iges_vec3){first[0], first[1], first[2]}));
    flat->vertex_at[vertex->position] = (uint32_t)flat->vertex_count;
    flat_vertex *out = &flat->vertices[flat->vertex_count++];
    for (int i = 0; i < 3; i++) {
        const double *row = transform->m[i];
        out->position[i] =
            (float)(dot_row(row, piece->positions[vertex->position]) + row[3] - origin[i]);
        out->normal[i] = (float)(dot_row(row, vertex->normal) / scale);
    }
    out->uv[0] = (float)vertex->at.u;
    out->uv[1] = (float)vertex->at.v;
    if (flat->with_curvatures)
        find_curvatures(surface, vertex->at, out);
}

static void add_placement(flat_mesh *flat, const iges_mesh_piece *piece,
                          const iges_mesh_placement *placement)
{
    size_t base = flat->vertex_count;
    for (size_t i = 0; i < piece->face_count; i++) {
        size_t face = placement->first_face + i;
        iges_run vertices = piece->face_vertices[i], triangles = piece->face_triangles[i];
        flat->face_vertices[face] = (iges_run){base + vertices.first, vertices.count};
        flat->face_indices[face] =
            (iges_run){flat->index_count + 3 * triangles.first, 3 * triangles.count};
        const iges_surface *surface = iges_scene_get_face(flat->scene, face)->surface;
        for (size_t k = 0; k < vertices.count; k++)
            add_vertex(flat, piece, &piece->vertices[vertices.first + k], &placement->transform,
                       surface);
    }
    for (size_t i = 0; i < piece->triangle_count; i++)
        for (size_t k = 0; k < 3; k++)
            flat->indices[flat->index_count++] =
                (uint32_t)base + piece->triangles[3 * i + (placement->mirrored ? 2 - k : k)];
    for (size_t i = 0; i < 2 * piece->segment_count; i++) {
        uint32_t vertex = flat->vertex_at[piece->segments[i]];
        flat->edges[flat->edge_count++] = vertex;
        if (i < 2 * piece->open_segment_count)
            flat->open_edges[flat->open_edge_count++] = vertex;
    }
}

static iges_status allocate(flat_mesh *flat, const iges_mesh *mesh)
{
    double vertices = 0, triangles = 0, segments = 0, positions = 0; /* These cannot wrap. */
    const iges_mesh_placement *placement;
    for (size_t i = 0; (placement = iges_mesh_get_placement(mesh, i)); i++) {
        const iges_mesh_piece *piece = iges_mesh_get_piece(mesh, placement->piece);
        vertices += (double)piece->vertex_count;
        triangles += (double)piece->triangle_count;
        segments += (double)piece->segment_count;
        positions = fmax(positions, (double)piece->position_count);
    }
    if (vertices + triangles + segments > SIZE_MAX)
        return fail(IGES_ERR_MEMORY, "out of memory");
    size_t faces = iges_scene_count_faces(flat->scene);
    bool allocated = (flat->vertices = scratch((size_t)vertices, sizeof *flat->vertices)) &&
                     (flat->indices = scratch((size_t)triangles, 3 * sizeof(uint32_t))) &&
                     (flat->edges = scratch((size_t)segments, 2 * sizeof(uint32_t))) &&
                     (flat->open_edges = scratch((size_t)segments, 2 * sizeof(uint32_t))) &&
                     (flat->vertex_at = scratch((size_t)positions, sizeof(uint32_t))) &&
                     (flat->face_indices = scratch(faces, sizeof(iges_run))) &&
                     (flat->face_vertices = scratch(faces, sizeof(iges_run)));
    return allocated ? IGES_OK : IGES_ERR_MEMORY;
}

static void put_triangles(const flat_mesh *flat)
{
    PUT_MEMBER("positions", FLOAT32, flat->vertices, position, flat->vertex_count, 3);
    PUT_MEMBER("normals", FLOAT32, flat->vertices, normal, flat->vertex_count, 3);
    PUT_MEMBER("uvs", FLOAT32, flat->vertices, uv, flat->vertex_count, 2);
    if (flat->with_curvatures)
        PUT_MEMBER("curvatures", FLOAT32, flat->vertices, curvature, flat->vertex_count, 2);
    put_column("indices", UINT32, flat->indices, flat->index_count, 1, sizeof(uint32_t));
    put_column("edges", UINT32, flat->edges, flat->edge_count, 1, sizeof(uint32_t));
    put_column("openEdges", UINT32, flat->open_edges, flat->open_edge_count, 1, sizeof(uint32_t));
    const iges_face *face;
    open_list("faces");
    for (size_t i = 0; (face = iges_scene_get_face(flat->scene, i)); i++) {
        open_object(NULL);
        put_source(&face->source);
        put_count("start", flat->face_indices[i].first);
        put_count("count", flat->face_indices[i].count);
        put_count("vertexStart", flat->face_vertices[i].first);
        put_count("vertexCount", flat->face_vertices[i].count);
        close_value();
    }
    close_value();
}

static iges_status put_point_list(const flat_mesh *flat, size_t index, const iges_source *source,
                                  const iges_vec3 *points, size_t count)
{
    float(*moved)[3] = scratch(count, sizeof *moved);
    if (!moved)
        return IGES_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        moved[i][0] = (float)(points[i].x - flat->origin.x);
        moved[i][1] = (float)(points[i].y - flat->origin.y);
        moved[i][2] = (float)(points[i].z - flat->origin.z);
    }
    open_object(NULL);
    put_count("index", index);
    put_source(source);
    put_column("positions", FLOAT32, moved, count, 3, sizeof *moved);
    close_value();
    return IGES_OK;
}

static iges_status put_point_lists(const flat_mesh *flat, const iges_mesh *mesh)
{
    const iges_mesh_line *line;
    open_list("curves");
    for (size_t i = 0; (line = iges_mesh_get_line(mesh, i)); i++)
        TRY(put_point_list(flat, line->wire, &iges_scene_get_wire(flat->scene, line->wire)->source,
                           line->points, line->count));
    close_value();
    const iges_point_set *set;
    open_list("pointSets");
    for (size_t i = 0; (set = iges_scene_get_point_set(flat->scene, i)); i++)
        TRY(put_point_list(flat, i, &set->source, set->points, set->count));
    close_value();
    return IGES_OK;
}

/* The mesh's own box leaves out the stored points. */
static iges_box box_with_points(const iges_scene *scene, iges_box box)
{
    const iges_point_set *set;
    for (size_t i = 0; (set = iges_scene_get_point_set(scene, i)); i++) {
        for (const iges_vec3 *p = set->points; p < set->points + set->count; p++) {
            box.min =
                (iges_vec3){fmin(box.min.x, p->x), fmin(box.min.y, p->y), fmin(box.min.z, p->z)};
            box.max =
                (iges_vec3){fmax(box.max.x, p->x), fmax(box.max.y, p->y), fmax(box.max.z, p->z)};
        }
    }
    return box;
}

static iges_status put_mesh(const web_scene *held, const iges_mesh *mesh)
{
    const iges_mesh_summary *summary = iges_mesh_get_summary(mesh);
    iges_box box = box_with_points(held->scene, summary->box);
    flat_mesh flat = {held->scene, .with_curvatures = get_number("curvatures") != 0};
    if (get_number("center") != 0 && box.min.x <= box.max.x)
        flat.origin = (iges_vec3){box.min.x / 2 + box.max.x / 2, box.min.y / 2 + box.max.y / 2,
                                  box.min.z / 2 + box.max.z / 2};
    TRY(allocate(&flat, mesh));
    const iges_mesh_placement *placement;
    for (size_t i = 0; (placement = iges_mesh_get_placement(mesh, i)); i++)
        add_placement(&flat, iges_mesh_get_piece(mesh, placement->piece), placement);

    put_triangles(&flat);
    TRY(put_point_lists(&flat, mesh));
    put_vector("origin", flat.origin);
    put_box("box", box);
    put_number("tolerance", summary->tolerance);
    open_diagnostics(held);
    put_diagnostics(iges_mesh_get_diagnostics(mesh));
    close_value();
    return IGES_OK;
}

iges_status EXPORT(mesh)(const web_scene *held)
{
    iges_mesh *mesh;
    TRY(create_mesh(held, &mesh));
    iges_status status = put_mesh(held, mesh);
    iges_mesh_free(mesh);
    return status;
}
