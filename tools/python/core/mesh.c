/* Meshes, with their instances laid out in flat arrays. */
#include "layout.h"

#include <math.h>

// clang-format off
#define STRUCT iges_mesh_options
static const field options_layout[] = {
    FIELD(tolerance), FIELD(angle), FIELD(max_triangles), FIELD(relative_tolerance), END};
#undef STRUCT

#define STRUCT iges_mesh_summary
static const field summary_layout[] = {
    NAMED(failed_faces, failed_face_count), NAMED(open_edges, open_edge_count),
    NAMED(coarse_faces, coarse_face_count), FIELD(tolerance), FIELD(angle), FIELD(box), END};
#undef STRUCT
// clang-format on

static PyObject *create_mesh(call *now, void *scene)
{
    iges_mesh_options options = {sizeof options};
    iges_mesh *made;
    if (!OPTIONS(now, options_layout, &options) ||
        !RUN(now, iges_mesh_create(scene, &options, &made, &now->error)))
        return NULL;
    return handle_adopt(MESH, made, now->self);
}

static PyObject *summary(call *now, void *mesh)
{
    (void)now;
    return layout_record(summary_layout, iges_mesh_get_summary(mesh));
}

/* `shift` is 1 for a point and 0 for a direction. */
static iges_vec3 place(const iges_transform *transform, iges_vec3 p, double shift)
{
    const double(*m)[4] = transform->m;
    return (iges_vec3){m[0][0] * p.x + m[0][1] * p.y + m[0][2] * p.z + m[0][3] * shift,
                       m[1][0] * p.x + m[1][1] * p.y + m[1][2] * p.z + m[1][3] * shift,
                       m[2][0] * p.x + m[2][1] * p.y + m[2][2] * p.z + m[2][3] * shift};
}

static iges_vec3 unit(iges_vec3 a)
{
    double length = sqrt(a.x * a.x + a.y * a.y + a.z * a.z), by = length > 0 ? 1 / length : 0;
    return (iges_vec3){a.x * by, a.y * by, a.z * by};
}

/* The vertex at each corner of the triangles, in order. They run anticlockwise once placed. */
static const iges_vertex *corner_at(const iges_mesh_placement *placement,
                                    const iges_mesh_piece *piece, size_t corner)
{
    return &piece->vertices[piece->triangles[placement->mirrored ? corner + 2 - 2 * (corner % 3)
                                                                 : corner]];
}

/* Each array that is not NULL is filled. */
typedef struct flat_mesh {
    iges_vec3 *vertices, *normals, *corner_normals;
    int64_t *triangles, *faces;
    iges_uv *corner_uv;
    size_t vertex_count, triangle_count; /* So far. */
} flat_mesh;

static void add_triangles(const flat_mesh *flat, const iges_mesh_placement *placement,
                          const iges_mesh_piece *piece)
{
    for (size_t i = 0; i < piece->position_count; i++)
        flat->vertices[flat->vertex_count + i] =
            place(&placement->transform, piece->positions[i], 1);
    for (size_t i = 0; i < 3 * piece->triangle_count; i++)
        flat->triangles[3 * flat->triangle_count + i] =
            (int64_t)(flat->vertex_count + corner_at(placement, piece, i)->position);
    int64_t *out = flat->faces + flat->triangle_count;
    for (size_t face = 0; face < piece->face_count; face++)
        for (size_t i = 0; i < piece->face_triangles[face].count; i++)
            *out++ = (int64_t)(placement->first_face + face);
}

static void add_normals(const flat_mesh *flat, const iges_mesh_placement *placement,
                        const iges_mesh_piece *piece)
{
    iges_vec3 *sums = flat->normals + flat->vertex_count;
    memset(sums, 0, piece->position_count * sizeof *sums);
    for (size_t i = 0; i < piece->vertex_count; i++) {
        iges_vec3 *sum = &sums[piece->vertices[i].position], normal = piece->vertices[i].normal;
        *sum = (iges_vec3){sum->x + normal.x, sum->y + normal.y, sum->z + normal.z};
    }
    for (size_t i = 0; i < piece->position_count; i++)
        sums[i] = unit(place(&placement->transform, sums[i], 0));
}

static void add_corners(const flat_mesh *flat, const iges_mesh_placement *placement,
                        const iges_mesh_piece *piece)
{
    for (size_t i = 0, out = 3 * flat->triangle_count; i < 3 * piece->triangle_count; i++, out++) {
        const iges_vertex *vertex = corner_at(placement, piece, i);
        flat->corner_normals[out] = unit(place(&placement->transform, vertex->normal, 0));
        flat->corner_uv[out] = vertex->at;
    }
}

static iges_status flatten(const iges_mesh *mesh, flat_mesh *flat)
{
    for (size_t i = 0; i < iges_mesh_count_placements(mesh); i++) {
        const iges_mesh_placement *placement = iges_mesh_get_placement(mesh, i);
        const iges_mesh_piece *piece = iges_mesh_get_piece(mesh, placement->piece);
        if (flat->vertices)
            add_triangles(flat, placement, piece);
        if (flat->normals)
            add_normals(flat, placement, piece);
        if (flat->corner_uv)
            add_corners(flat, placement, piece);
        flat->vertex_count += piece->position_count;
        flat->triangle_count += piece->triangle_count;
    }
    return IGES_OK;
}

static flat_mesh count_items(const iges_mesh *mesh)
{
    flat_mesh counts = {0};
    flatten(mesh, &counts);
    return counts;
}

/* Gives the vertices, the triangles, and the face of each triangle. */
static PyObject *triangles(call *now, void *mesh)
{
    flat_mesh all = count_items(mesh), flat = {0};
    PyObject *vertices, *corners, *faces;
    flat.vertices = call_output(now, "d", all.vertex_count, 3, &vertices);
    flat.triangles = flat.vertices ? call_output(now, "i8", all.triangle_count, 3, &corners) : NULL;
    flat.faces = flat.triangles ? call_output(now, "i8", all.triangle_count, 0, &faces) : NULL;
    return flat.faces && RUN(now, flatten(mesh, &flat)) ? PyTuple_Pack(3, vertices, corners, faces)
                                                        : NULL;
}

static PyObject *vertex_normals(call *now, void *mesh)
{
    PyObject *normals;
    flat_mesh flat = {.normals =
                          call_output(now, "d", count_items(mesh).vertex_count, 3, &normals)};
    return flat.normals && RUN(now, flatten(mesh, &flat)) ? Py_NewRef(normals) : NULL;
}

/* Gives the normal and the (u, v) at each corner of each triangle. */
static PyObject *corners(call *now, void *mesh)
{
    size_t count = 3 * count_items(mesh).triangle_count;
    PyObject *normals, *uv;
    flat_mesh flat = {.corner_normals = call_output(now, "d", count, 3, &normals)};
    flat.corner_uv = flat.corner_normals ? call_output(now, "d", count, 2, &uv) : NULL;
    return flat.corner_uv && RUN(now, flatten(mesh, &flat)) ? PyTuple_Pack(2, normals, uv) : NULL;
}

static PyObject *lines(call *now, void *mesh)
{
    (void)now;
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && i < iges_mesh_count_lines(mesh); i++) {
        const iges_mesh_line *line = iges_mesh_get_line(mesh, i);
        list = list_add(list, array_of_reals(line->points, line->count, 3));
    }
    return list;
}

static PyObject *extract_group(call *now, handle *groups, size_t index)
{
    const iges_mesh_group *group = iges_mesh_groups_get(groups->pointer, index);
    iges_mesh *made;
    if (!RUN(now, iges_mesh_groups_extract(groups->pointer, index, &made, &now->error)))
        return NULL;
    return Py_BuildValue("sN", group->file_name, handle_adopt(MESH, made, groups));
}

/* Gives pairs of a name that suits a file, and a mesh. */
static PyObject *split(call *now, void *mesh)
{
    int by_name;
    iges_mesh_groups *groups;
    if (!PARSE(now, "p", &by_name) ||
        !RUN(now, iges_mesh_groups_create(mesh, by_name ? IGES_GROUP_BY_NAME : IGES_GROUP_BY_BODY,
                                          &groups, &now->error)))
        return NULL;
    PyObject *owner = handle_adopt(MESH_GROUPS, groups, now->self);
    PyObject *list = owner ? PyList_New(0) : NULL;
    for (size_t i = 0; list && i < iges_mesh_groups_count(groups); i++)
        list = list_add(list, extract_group(now, (handle *)owner, i));
    Py_XDECREF(owner);
    return list;
}

const binding mesh_bindings[] = {
    {"mesh", SCENE, create_mesh},        {"mesh_summary", MESH, summary},
    {"mesh_triangles", MESH, triangles}, {"mesh_normals", MESH, vertex_normals},
    {"mesh_corners", MESH, corners},     {"mesh_lines", MESH, lines},
    {"split_mesh", MESH, split},         {NULL},
};
