/*
 * Binary glTF 2.0, in metres.
 *
 * A run of faces with one name, colour and place in the assembly is a shape, whose data is stored
 * once. The nodes follow the scene's tree of occurrences, and each use of a shape is a leaf.
 */
#include "export/formats.h"

#include "export/hash.h"
#include "geom/tolerance.h"
#include <igeskit/assembly.h>

enum { GLB_VERSION = 2, GLB_HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8 };
enum { GL_POINTS = 0, GL_LINES = 1, GL_TRIANGLES = 4 };
enum { GL_UNSIGNED_INT = 5125, GL_FLOAT = 5126 };
enum { GL_ARRAY_BUFFER = 34962, GL_ELEMENT_ARRAY_BUFFER = 34963 };

#define NONE SIZE_MAX

/* A list of the document, which grows alongside the others. */
typedef struct json_list {
    iges_sink text;
    size_t count;
} json_list;

/* A child of a node: a node that has been written, or else a leaf that shows a mesh. */
typedef struct gltf_child {
    size_t node, mesh;
    const char *name;
    const iges_transform *placement; /* In the scene; NULL if the mesh is in its parent's space. */
    struct gltf_child *next;
} gltf_child;

/* An occurrence. */
typedef struct gltf_branch {
    const iges_transform *placement; /* In the scene. One that glTF cannot hold is the parent's. */
    gltf_child *first, *last;
} gltf_branch;

typedef struct gltf_writer {
    const meshed_scene *meshed;
    double metres_per_unit;
    json_list nodes, meshes, accessors, views;
    iges_sink roots, data;
    gltf_branch *branches;
} gltf_writer;

typedef struct gltf_shape {
    size_t first_face; /* In its piece. */
    int mode;
    size_t positions, normals, indices; /* Accessors; the last two are for triangles. */
    size_t mesh;                        /* The latest that shows it, or NONE... */
    uint32_t color;                     /* ...and that one's colour. */
} gltf_shape;

typedef struct piece_shapes {
    bool *starts; /* For each face: whether some placement changes name, colour or node there. */
    gltf_shape *shapes;
    size_t count;
} piece_shapes;

/* Returns the number of the item that follows. */
static size_t begin_item(json_list *list)
{
    sink_add(&list->text, ",", list->count > 0);
    return list->count++;
}

/* A parser that takes -0, or a number past 2^53, for an integer would change it. */
static void add_reals(iges_sink *json, const char *key, const double *values, size_t count)
{
    iges_sink_print(json, "%s: [", key);
    for (size_t i = 0; i < count; i++) {
        double value = values[i];
        bool needs_point =
            value == 0 ? signbit(value) : fabs(value) >= 0x1p53 && !strchr(IGES_NUM(value), 'e');
        iges_sink_print(json, "%g%s%s", value, needs_point ? ".0" : "", i + 1 < count ? ", " : "]");
    }
}

static void begin_named(iges_sink *json, const char *name)
{
    iges_sink_print(json, name ? "{\"name\": \"" : "{");
    if (name) {
        iges_sink_add_text(json, name, TEXT_JSON);
        iges_sink_print(json, "\", ");
    }
}

/* An accessor for the data from `start` on: vectors, with their box if given, or indices. */
static size_t add_accessor(gltf_writer *gltf, size_t start, int target, const iges_box *box)
{
    bool vectors = target == GL_ARRAY_BUFFER;
    size_t length = gltf->data.bytes.count - start, view = begin_item(&gltf->views);
    iges_sink_print(&gltf->views.text,
                    "{\"buffer\": 0, \"byteOffset\": %zu, \"byteLength\": %zu, \"target\": %d}\n",
                    start, length, target);
    size_t accessor = begin_item(&gltf->accessors);
    iges_sink *json = &gltf->accessors.text;
    iges_sink_print(json,
                    "{\"bufferView\": %zu, \"componentType\": %d, \"type\": \"%s\", \"count\": %zu",
                    view, vectors ? GL_FLOAT : GL_UNSIGNED_INT, vectors ? "VEC3" : "SCALAR",
                    length / (vectors ? 3 * sizeof(float) : sizeof(uint32_t)));
    if (box) {
        add_reals(json, ", \"min\"", (double[]){box->min.x, box->min.y, box->min.z}, 3);
        add_reals(json, ", \"max\"", (double[]){box->max.x, box->max.y, box->max.z}, 3);
    }
    iges_sink_print(json, "}\n");
    return accessor;
}

static void add_position(gltf_writer *gltf, iges_vec3 point, iges_box *box)
{
    iges_vec3 metres = as_floats(vec3_scale(point, gltf->metres_per_unit));
    sink_add_floats(&gltf->data, metres);
    *box = box_add(*box, metres);
}

/* The items of faces `first` to `last`, which follow each other. */
static iges_run joined_runs(const iges_run *runs, size_t first, size_t last)
{
    return (iges_run){runs[first].first, runs[last].first + runs[last].count - runs[first].first};
}

static gltf_shape store_faces(gltf_writer *gltf, const iges_mesh_piece *piece, size_t first,
                              size_t last)
{
    iges_run run = joined_runs(piece->face_vertices, first, last);
    const iges_vertex *vertices = piece->vertices + run.first;
    gltf_shape shape = {first, GL_TRIANGLES, .mesh = NONE};

    size_t start = gltf->data.bytes.count;
    iges_box box = box_empty();
    for (size_t i = 0; i < run.count; i++)
        add_position(gltf, piece->positions[vertices[i].position], &box);
    shape.positions = add_accessor(gltf, start, GL_ARRAY_BUFFER, &box);

    start = gltf->data.bytes.count;
    for (size_t i = 0; i < run.count; i++)
        sink_add_floats(&gltf->data, unit_or(vertices[i].normal, (iges_vec3){0, 0, 1}));
    shape.normals = add_accessor(gltf, start, GL_ARRAY_BUFFER, NULL);

    start = gltf->data.bytes.count;
    iges_run triangles = joined_runs(piece->face_triangles, first, last);
    for (size_t i = 3 * triangles.first; i < 3 * (triangles.first + triangles.count); i++)
        sink_add_uint32(&gltf->data, piece->triangles[i] - (uint32_t)run.first);
    shape.indices = add_accessor(gltf, start, GL_ELEMENT_ARRAY_BUFFER, NULL);
    return shape;
}

static void store_piece(gltf_writer *gltf, const iges_mesh_piece *piece, piece_shapes *stored)
{
    for (size_t first = 0, end = 1; stored->starts && end <= piece->face_count; end++) {
        if (end < piece->face_count && !stored->starts[end])
            continue;
        if (joined_runs(piece->face_triangles, first, end - 1).count > 0)
            stored->shapes[stored->count++] = store_faces(gltf, piece, first, end - 1);
        first = end;
    }
}

static void add_leaf(gltf_writer *gltf, gltf_shape *shape, const meshed_item *item,
                     const iges_transform *placement)
{
    const iges_source *source = item->source;
    uint32_t color =
        source_color(source, item_is_face(item) ? PLAIN_FACE_COLOR : PLAIN_CURVE_COLOR);
    if (shape->mesh == NONE || shape->color != color) {
        shape->color = color;
        shape->mesh = begin_item(&gltf->meshes);
        iges_sink *json = &gltf->meshes.text;
        begin_named(json, source->name);
        iges_sink_print(json, "\"primitives\": [{\"attributes\": {\"POSITION\": %zu",
                        shape->positions);
        iges_sink_print(json,
                        shape->mode == GL_TRIANGLES ? ", \"NORMAL\": %zu}, \"indices\": %zu" : "}",
                        shape->normals, shape->indices);
        iges_sink_print(json, ", \"material\": %zu, \"mode\": %d}]}\n",
                        iges_palette_find(gltf->meshed, color), shape->mode);
    }
    gltf_branch *branch = &gltf->branches[item->occurrence];
    gltf_child leaf = {NONE, shape->mesh, source->name, placement};
    gltf_child *child = iges_arena_copy(gltf->meshed->scratch, &leaf, 1, sizeof leaf);
    if (child)
        branch->last = *(branch->last ? &branch->last->next : &branch->first) = child;
    else
        gltf->data.status = IGES_ERR_MEMORY;
}

static void add_root(gltf_writer *gltf, size_t node)
{
    iges_sink_print(&gltf->roots, gltf->roots.bytes.count > 0 ? ",%zu" : "%zu", node);
}

static bool same_placement(const iges_transform *parent, const iges_transform *own)
{
    bool same = true;
    for (int i = 0; own && i < 4; i++)
        same &= vec3_distance2(transform_column(parent, i), transform_column(own, i)) == 0;
    return same;
}

/* As x, y, z, w. From the largest component: Shepperd, J. Guidance and Control 1, 1978. */
static void find_quaternion(iges_vec3 x, iges_vec3 y, iges_vec3 z, double quaternion[4])
{
    const double products[4][4] = {{1 + x.x - y.y - z.z, x.y + y.x, x.z + z.x, y.z - z.y},
                                   {x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y, z.x - x.z},
                                   {x.z + z.x, y.z + z.y, 1 - x.x - y.y + z.z, x.y - y.x},
                                   {y.z - z.y, z.x - x.z, x.y - y.x, 1 + x.x + y.y + z.z}};
    int best = 3;
    for (int i = 0; i < 3; i++)
        best = products[i][i] > products[best][best] ? i : best;
    double length = hypot(vec3_length(vec3_load(products[best])), products[best][3]);
    for (int i = 0; i < 4; i++)
        quaternion[i] = products[best][i] / length + 0.0;
}

/*
 * As translation, rotation and scale, since glTF forbids the slight shear of a matrix that was
 * printed with few digits. Readers reverse what a negative scale mirrors.
 */
static void add_transform(gltf_writer *gltf, const iges_transform *parent,
                          const iges_transform *own)
{
    iges_sink *json = &gltf->nodes.text;
    if (same_placement(parent, own))
        return;
    iges_transform back = iges_transform_invert(parent), local = iges_transform_compose(&back, own);
    const iges_transform *map = &local;
    double size = cbrt(transform_determinant(map)), rotation[4];
    double scale[] = {size, fabs(size), fabs(size)};
    iges_vec3 axes[3], shift = vec3_scale(transform_column(map, 3), gltf->metres_per_unit);
    for (int i = 0; i < 3; i++)
        axes[i] = vec3_scale(transform_column(map, i), 1 / scale[i]);
    find_quaternion(axes[0], axes[1], axes[2], rotation);
    add_reals(json, "\"translation\"", (double[]){shift.x, shift.y, shift.z}, 3);
    add_reals(json, ", \"rotation\"", rotation, 4);
    add_reals(json, ", \"scale\"", scale, 3);
    iges_sink_print(json, ", ");
}

static void write_leaf(gltf_writer *gltf, const gltf_branch *parent, gltf_child *child)
{
    if (child->node != NONE)
        return;
    child->node = begin_item(&gltf->nodes);
    begin_named(&gltf->nodes.text, child->name);
    add_transform(gltf, parent->placement, child->placement);
    iges_sink_print(&gltf->nodes.text, "\"mesh\": %zu}\n", child->mesh);
}

/* Writes an occurrence's node, which shows a lone leaf itself, and makes it its parent's child. */
static void write_branch(gltf_writer *gltf, size_t index)
{
    const iges_occurrence *own = iges_scene_get_occurrence(gltf->meshed->scene, index);
    gltf_branch *branch = &gltf->branches[index], *parent = &gltf->branches[own->parent];
    gltf_child *first = branch->first;
    const char *name = own->name ? own->name : own->definition_name;
    bool is_leaf = !first->next && first->node == NONE &&
                   same_placement(branch->placement, first->placement) &&
                   (!first->name || !name || same_text(first->name, name) ||
                    same_text(first->name, own->definition_name));
    for (gltf_child *child = first; child && !is_leaf; child = child->next)
        write_leaf(gltf, branch, child);
    iges_sink *json = &gltf->nodes.text;
    size_t node = begin_item(&gltf->nodes);
    begin_named(json, name || !is_leaf ? name : first->name);
    add_transform(gltf, parent->placement, branch->placement);
    if (is_leaf)
        iges_sink_print(json, "\"mesh\": %zu", first->mesh);
    for (const gltf_child *child = first; child && !is_leaf; child = child->next)
        iges_sink_print(json, "%s%zu%s", child == first ? "\"children\": [" : ", ", child->node,
                        child->next ? "" : "]");
    iges_sink_print(json, ", \"extras\": {\"de\": %d", (int)own->de);
    if (own->definition_name) {
        iges_sink_print(json, ", \"definition\": \"");
        iges_sink_add_text(json, own->definition_name, TEXT_JSON);
        sink_add(json, "\"", 1);
    }
    iges_sink_print(json, "}}\n");
    *first = (gltf_child){node, .next = parent->first};
    parent->first = first;
}

static void write_nodes(gltf_writer *gltf)
{
    for (size_t i = iges_scene_count_occurrences(gltf->meshed->scene); i-- > 1;)
        if (gltf->branches[i].first)
            write_branch(gltf, i);
    for (gltf_child *child = gltf->branches[0].first; child; child = child->next) {
        write_leaf(gltf, &gltf->branches[0], child);
        add_root(gltf, child->node);
    }
}

static bool start_branches(gltf_writer *gltf)
{
    static const iges_transform identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    const iges_scene *scene = gltf->meshed->scene;
    size_t count = iges_scene_count_occurrences(scene);
    gltf->branches = iges_arena_zeroed(gltf->meshed->scratch, count, sizeof *gltf->branches);
    for (size_t i = 0; gltf->branches && i < count; i++) {
        const iges_occurrence *own = iges_scene_get_occurrence(scene, i);
        const iges_transform *map =
            i == 0 ? &identity : &iges_scene_get_instance(scene, own->instance)->transform;
        gltf->branches[i].placement = iges_transform_is_similarity(map, 2 * IGES_PRINTED)
                                          ? map
                                          : gltf->branches[own->parent].placement;
    }
    return gltf->branches != NULL;
}

static meshed_item face_item(const meshed_scene *meshed, placed_piece placed, size_t index)
{
    const iges_face *face = meshed_face(meshed, placed, index);
    return (meshed_item){0, index, &face->source, face->occurrence};
}

static bool belong_together(meshed_item a, meshed_item b)
{
    return a.occurrence == b.occurrence && same_text(a.source->name, b.source->name) &&
           source_color(a.source, UINT32_MAX) == source_color(b.source, UINT32_MAX);
}

/* False if memory ran out. */
static bool mark_starts(const meshed_scene *meshed, placed_piece placed, piece_shapes *stored)
{
    size_t count = placed.piece->face_count;
    if (!stored->starts) {
        stored->starts = iges_arena_zeroed(meshed->scratch, count, sizeof *stored->starts);
        stored->shapes = iges_arena_alloc(meshed->scratch, count, sizeof *stored->shapes);
    }
    for (size_t face = 1; stored->starts && face < count; face++)
        stored->starts[face] |=
            !belong_together(face_item(meshed, placed, face - 1), face_item(meshed, placed, face));
    return stored->starts && stored->shapes;
}

static bool add_faces(gltf_writer *gltf)
{
    const meshed_scene *meshed = gltf->meshed;
    size_t piece_count = iges_mesh_count_pieces(meshed->mesh), length = 0;
    piece_shapes *pieces = iges_arena_zeroed(meshed->scratch, piece_count, sizeof *pieces);
    if (!pieces)
        return false;
    placed_piece placed;
    for (size_t i = 0; meshed_piece(meshed, i, &placed); i++)
        if (!mark_starts(meshed, placed, &pieces[placed.placement->piece]))
            return false;
    for (size_t i = 0; i < piece_count; i++) {
        const iges_mesh_piece *piece = iges_mesh_get_piece(meshed->mesh, i);
        length += 3 * sizeof(float) * (2 * piece->vertex_count + piece->triangle_count);
    }
    iges_sink_make_room(&gltf->data, length + 1);
    for (size_t i = 0; i < piece_count; i++)
        store_piece(gltf, iges_mesh_get_piece(meshed->mesh, i), &pieces[i]);
    for (size_t i = 0; meshed_piece(meshed, i, &placed); i++) {
        const piece_shapes *stored = &pieces[placed.placement->piece];
        for (gltf_shape *shape = stored->shapes; shape < stored->shapes + stored->count; shape++) {
            meshed_item item = face_item(meshed, placed, shape->first_face);
            add_leaf(gltf, shape, &item, &placed.placement->transform);
        }
    }
    return true;
}

/* Makes one shape of point list `index` and those like it that follow. Returns the next index. */
static size_t add_point_lists(gltf_writer *gltf, size_t index, const point_list *first)
{
    size_t start = gltf->data.bytes.count;
    iges_box box = box_empty();
    point_list next = *first;
    meshed_item item = {SIZE_MAX, index, first->source, first->occurrence};
    iges_transform to_node = iges_transform_invert(gltf->branches[item.occurrence].placement);
    do {
        for (size_t i = 0; i < count_items(&next); i++) {
            add_position(gltf, transform_point(&to_node, next.points[i]), &box);
            if (next.joined)
                add_position(gltf, transform_point(&to_node, next.points[i + 1]), &box);
        }
    } while (iges_meshed_points(gltf->meshed, ++index, &next) && next.joined == first->joined &&
             belong_together(item, (meshed_item){.source = next.source, next.occurrence}));

    if (gltf->data.bytes.count > start) {
        gltf_shape shape = {.mode = first->joined ? GL_LINES : GL_POINTS,
                            .positions = add_accessor(gltf, start, GL_ARRAY_BUFFER, &box),
                            .mesh = NONE};
        add_leaf(gltf, &shape, &item, NULL);
    }
    return index;
}

/* glTF has y up. One node above all others rotates z there, so the data stays the model's. */
static void stand_up(gltf_writer *gltf)
{
    size_t node = begin_item(&gltf->nodes);
    iges_sink_print(&gltf->nodes.text,
                    "{\"matrix\":[1,0,0,0,0,0,-1,0,0,1,0,0,0,0,0,1],\"children\":[");
    iges_sink_append(&gltf->nodes.text, &gltf->roots);
    iges_sink_print(&gltf->nodes.text, "]}");
    gltf->roots = (iges_sink){gltf->data.context};
    add_root(gltf, node);
}

/* glTF's colours are linear in light, as sRGB is not. */
static double linear_light(double srgb)
{
    return srgb <= 0.04045 ? srgb / 12.92 : pow((srgb + 0.055) / 1.055, 2.4);
}

static void finish_document(gltf_writer *gltf, iges_sink *json)
{
    iges_sink_print(json, "{\"asset\":{\"version\":\"2.0\",\"generator\":\"igeskit\"},"
                          "\"scene\":0,\"scenes\":[{\"nodes\":[");
    iges_sink_append(json, &gltf->roots);
    iges_sink_print(json, "]}],\"nodes\":[");
    iges_sink_append(json, &gltf->nodes.text);
    iges_sink_print(json, "],\"meshes\":[");
    iges_sink_append(json, &gltf->meshes.text);
    iges_sink_print(json, "],\"materials\":[");
    for (size_t i = 0; i < gltf->meshed->color_count; i++) {
        iges_vec3 rgb = unpack_color(gltf->meshed->palette[i]);
        iges_sink_print(
            json,
            "%s{\"pbrMetallicRoughness\": {\"baseColorFactor\": [%g, %g, %g, 1], "
            "\"metallicFactor\": 0, \"roughnessFactor\": 0.5}, \"doubleSided\": true}\n",
            i > 0 ? "," : "", linear_light(rgb.x), linear_light(rgb.y), linear_light(rgb.z));
    }
    iges_sink_print(json, "],\"accessors\":[");
    iges_sink_append(json, &gltf->accessors.text);
    iges_sink_print(json, "],\"bufferViews\":[");
    iges_sink_append(json, &gltf->views.text);
    iges_sink_print(json, "],\"buffers\":[{\"byteLength\":%zu}]}", gltf->data.bytes.count);
    sink_add(json, "   ", -json->bytes.count % sizeof(uint32_t));
}

static void write_chunk(iges_sink *out, const char *kind, iges_sink *content)
{
    sink_add_uint32(out, (uint32_t)content->bytes.count);
    sink_add(out, kind, sizeof(uint32_t));
    iges_sink_append(out, content);
}

iges_status iges_write_glb(iges_sink *out, const meshed_scene *meshed, iges_error *error)
{
    iges_sink json = {out->context};
    json_list empty = {json};
    gltf_writer gltf = {
        meshed, meshed->options.mm_per_unit / 1000, empty, empty, empty, empty, json, json};
    if (!start_branches(&gltf) || !add_faces(&gltf))
        return iges_no_memory(out->context, error);
    point_list list;
    for (size_t i = 0; iges_meshed_points(meshed, i, &list);)
        i = add_point_lists(&gltf, i, &list);
    write_nodes(&gltf);
    if (meshed->options.up == IGES_UP_Z)
        stand_up(&gltf);
    finish_document(&gltf, &json);

    size_t length =
        GLB_HEADER_SIZE + 2 * CHUNK_HEADER_SIZE + json.bytes.count + gltf.data.bytes.count;
    if (length > UINT32_MAX) {
        iges_sink_close(&json, NULL);
        iges_sink_close(&gltf.data, NULL);
        return iges_fail(error, IGES_ERR_LIMIT,
                         "the mesh takes %zu bytes, but GLB holds 4 GiB; allow a larger tolerance",
                         length);
    }
    sink_add(out, "glTF", sizeof(uint32_t));
    sink_add_uint32(out, GLB_VERSION);
    sink_add_uint32(out, (uint32_t)length);
    write_chunk(out, "JSON", &json);
    write_chunk(out, "BIN", &gltf.data);
    return IGES_OK;
}
