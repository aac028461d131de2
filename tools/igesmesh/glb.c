/*
 * Binary glTF 2.0, in metres.
 *
 * A run of faces with one name and colour is a shape, whose data is stored once. Each placement of
 * a piece is a node with a matrix, and holds a node for each of its shapes.
 */
#include "formats.h"

#include "common/emit.h"

#include <stdlib.h>

enum { GLB_VERSION = 2, GLB_HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8 };
enum { GL_POINTS = 0, GL_LINES = 1, GL_TRIANGLES = 4 };
enum { GL_UNSIGNED_INT = 5125, GL_FLOAT = 5126 };
enum { GL_ARRAY_BUFFER = 34962, GL_ELEMENT_ARRAY_BUFFER = 34963 };

#define NONE SIZE_MAX

/* A list of the document, which grows alongside the others. */
typedef struct json_list {
    buffer text;
    emitter json;
    size_t count;
} json_list;

typedef struct gltf_writer {
    const meshed_scene *subject;
    color_palette palette; /* A material for each colour. */
    json_list nodes, meshes, accessors, views;
    buffer roots; /* The numbers of the top nodes, with commas. */
    buffer data;
} gltf_writer;

typedef struct gltf_shape {
    size_t first_face; /* In its piece. */
    int mode;
    size_t positions, normals, indices; /* Accessors; the last two may be NONE. */
    size_t mesh;                        /* The latest that shows it, or NONE... */
    uint32_t color;                     /* ...and that one's colour. */
} gltf_shape;

typedef struct piece_shapes {
    bool *starts; /* For each face: whether some placement changes name or colour there. */
    gltf_shape *shapes;
    size_t count, capacity;
} piece_shapes;

/* Opens a record in the list, and returns its number. */
static size_t begin_item(json_list *list)
{
    if (list->count > 0)
        buffer_add_char(&list->text, ',');
    list->json = (emitter){&list->text, EMIT_JSON_LINES};
    emit_record(&list->json, NULL, EMIT_INLINE);
    return list->count++;
}

static void emit_index(emitter *json, const char *key, size_t index)
{
    if (index != NONE)
        emit_integer(json, key, (int64_t)index);
}

/* An accessor for the data from `start` on: vectors, with their box if given, or indices. */
static size_t add_accessor(gltf_writer *gltf, size_t start, int target, const iges_box *box)
{
    bool vectors = target == GL_ARRAY_BUFFER;
    size_t length = gltf->data.length - start, view = begin_item(&gltf->views);
    emitter *json = &gltf->views.json;
    emit_index(json, "buffer", 0);
    emit_index(json, "byteOffset", start);
    emit_index(json, "byteLength", length);
    emit_integer(json, "target", target);
    emit_end(json);

    size_t accessor = begin_item(&gltf->accessors);
    json = &gltf->accessors.json;
    emit_index(json, "bufferView", view);
    emit_integer(json, "componentType", vectors ? GL_FLOAT : GL_UNSIGNED_INT);
    emit_text(json, "type", vectors ? "VEC3" : "SCALAR");
    emit_index(json, "count", length / (vectors ? 3 * sizeof(float) : sizeof(uint32_t)));
    if (box) {
        emit_vec3(json, "min", box->min);
        emit_vec3(json, "max", box->max);
    }
    emit_end(json);
    return accessor;
}

static void add_position(gltf_writer *gltf, iges_vec3 point, iges_box *box)
{
    iges_vec3 metres = as_floats(scaled(point, gltf->subject->metres_per_unit));
    add_floats(&gltf->data, metres);
    box_add(box, metres);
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

    size_t start = gltf->data.length;
    iges_box box = empty_box();
    for (size_t i = 0; i < run.count; i++)
        add_position(gltf, piece->positions[vertices[i].position], &box);
    shape.positions = add_accessor(gltf, start, GL_ARRAY_BUFFER, &box);

    start = gltf->data.length;
    for (size_t i = 0; i < run.count; i++)
        add_floats(&gltf->data, unit_or(vertices[i].normal, (iges_vec3){0, 0, 1}));
    shape.normals = add_accessor(gltf, start, GL_ARRAY_BUFFER, NULL);

    start = gltf->data.length;
    iges_run triangles = joined_runs(piece->face_triangles, first, last);
    for (size_t i = 3 * triangles.first; i < 3 * (triangles.first + triangles.count); i++)
        add_uint32(&gltf->data, piece->triangles[i] - (uint32_t)run.first);
    shape.indices = add_accessor(gltf, start, GL_ELEMENT_ARRAY_BUFFER, NULL);
    return shape;
}

static void store_piece(gltf_writer *gltf, const iges_mesh_piece *piece, piece_shapes *stored)
{
    for (size_t first = 0, end = 1; stored->starts && end <= piece->face_count; end++) {
        if (end < piece->face_count && !stored->starts[end])
            continue;
        if (joined_runs(piece->face_triangles, first, end - 1).count > 0) {
            stored->shapes =
                make_room(stored->shapes, stored->count, &stored->capacity, sizeof(gltf_shape));
            stored->shapes[stored->count++] = store_faces(gltf, piece, first, end - 1);
        }
        first = end;
    }
}

static void add_mesh(gltf_writer *gltf, gltf_shape *shape, const char *name, uint32_t color)
{
    shape->color = color;
    shape->mesh = begin_item(&gltf->meshes);
    emitter *json = &gltf->meshes.json;
    if (name)
        emit_text(json, "name", name);
    emit_list(json, "primitives", EMIT_INLINE);
    emit_record(json, NULL, EMIT_INLINE);
    emit_record(json, "attributes", EMIT_INLINE);
    emit_index(json, "POSITION", shape->positions);
    emit_index(json, "NORMAL", shape->normals);
    emit_end(json);
    emit_index(json, "indices", shape->indices);
    emit_index(json, "material", palette_find(&gltf->palette, color));
    emit_integer(json, "mode", shape->mode);
    emit_end(json);
    emit_end(json);
    emit_end(json);
}

static size_t add_shape_node(gltf_writer *gltf, gltf_shape *shape, const iges_source *source,
                             uint32_t plain)
{
    uint32_t color = source_color(source, plain);
    if (shape->mesh == NONE || shape->color != color)
        add_mesh(gltf, shape, source->name, color);
    size_t node = begin_item(&gltf->nodes);
    if (source->name)
        emit_text(&gltf->nodes.json, "name", source->name);
    emit_index(&gltf->nodes.json, "mesh", shape->mesh);
    emit_end(&gltf->nodes.json);
    return node;
}

static void add_root(gltf_writer *gltf, size_t node)
{
    buffer_printf(&gltf->roots, "%s%zu", gltf->roots.length > 0 ? "," : "", node);
}

/* Column by column, and left out if it does nothing. Readers reverse what it mirrors. */
static void emit_matrix(emitter *json, const iges_transform *transform, double metres_per_unit)
{
    double matrix[16] = {[15] = 1};
    bool moves = false;
    for (int column = 0; column < 4; column++) {
        for (int row = 0; row < 3; row++) {
            double value = transform->m[row][column];
            matrix[4 * column + row] = column == 3 ? value * metres_per_unit : value;
            moves |= value != (row == column);
        }
    }
    if (moves)
        emit_reals(json, "matrix", matrix, COUNT_OF(matrix));
}

static void add_placement(gltf_writer *gltf, placed_piece placed, const piece_shapes *stored)
{
    if (stored->count == 0)
        return;
    size_t first_child = gltf->nodes.count;
    for (size_t i = 0; i < stored->count; i++) {
        const iges_face *face =
            subject_get_face(gltf->subject, placed, stored->shapes[i].first_face);
        add_shape_node(gltf, &stored->shapes[i], &face->source, PLAIN_FACE_COLOR);
    }
    add_root(gltf, begin_item(&gltf->nodes));
    emitter *json = &gltf->nodes.json;
    emit_matrix(json, &placed.placement->transform, gltf->subject->metres_per_unit);
    emit_list(json, "children", EMIT_INLINE);
    for (size_t i = 0; i < stored->count; i++)
        emit_index(json, NULL, first_child + i);
    emit_end(json);
    emit_end(json);
}

static bool look_alike(const iges_source *a, const iges_source *b, uint32_t plain)
{
    bool same_name = a->name == b->name || (a->name && b->name && strcmp(a->name, b->name) == 0);
    return same_name && source_color(a, plain) == source_color(b, plain);
}

static void mark_starts(const meshed_scene *subject, placed_piece placed, piece_shapes *stored)
{
    if (!stored->starts)
        stored->starts = allocate(placed.piece->face_count, sizeof *stored->starts);
    for (size_t face = 1; face < placed.piece->face_count; face++)
        stored->starts[face] |=
            !look_alike(&subject_get_face(subject, placed, face - 1)->source,
                        &subject_get_face(subject, placed, face)->source, PLAIN_FACE_COLOR);
}

static void add_faces(gltf_writer *gltf)
{
    const meshed_scene *subject = gltf->subject;
    size_t piece_count = iges_mesh_count_pieces(subject->mesh);
    piece_shapes *pieces = allocate(piece_count, sizeof *pieces);
    placed_piece placed;
    for (size_t i = 0; subject_get_piece(subject, i, &placed); i++)
        mark_starts(subject, placed, &pieces[placed.placement->piece]);
    for (size_t i = 0; i < piece_count; i++)
        store_piece(gltf, iges_mesh_get_piece(subject->mesh, i), &pieces[i]);
    for (size_t i = 0; subject_get_piece(subject, i, &placed); i++)
        add_placement(gltf, placed, &pieces[placed.placement->piece]);
    for (size_t i = 0; i < piece_count; i++) {
        free(pieces[i].starts);
        free(pieces[i].shapes);
    }
    free(pieces);
}

/* Makes one shape of trace `index` and those like it that follow. Returns the index after them. */
static size_t add_traces(gltf_writer *gltf, size_t index, const point_trace *first)
{
    size_t start = gltf->data.length;
    iges_box box = empty_box();
    point_trace next = *first;
    do {
        for (size_t i = 0; i < trace_count_items(&next); i++) {
            add_position(gltf, next.points[i], &box);
            if (next.joined)
                add_position(gltf, next.points[i + 1], &box);
        }
    } while (subject_get_trace(gltf->subject, ++index, &next) && next.joined == first->joined &&
             look_alike(first->source, next.source, PLAIN_TRACE_COLOR));

    if (gltf->data.length > start) {
        gltf_shape shape = {.mode = first->joined ? GL_LINES : GL_POINTS,
                            .positions = add_accessor(gltf, start, GL_ARRAY_BUFFER, &box),
                            .normals = NONE,
                            .indices = NONE,
                            .mesh = NONE};
        add_root(gltf, add_shape_node(gltf, &shape, first->source, PLAIN_TRACE_COLOR));
    }
    return index;
}

/* glTF has y up. One node above all others turns z there, so the stored data stays the model's. */
static void stand_up(gltf_writer *gltf)
{
    static const char quarter_turn[] = "1,0,0,0,0,0,-1,0,0,1,0,0,0,0,0,1";
    buffer_printf(&gltf->nodes.text, ",{\"matrix\":[%s],\"children\":[%s]}", quarter_turn,
                  buffer_text(&gltf->roots));
    gltf->roots.length = 0;
    add_root(gltf, gltf->nodes.count++);
}

/* glTF's colours are linear in light, as sRGB is not. */
static double linear_light(double srgb)
{
    return srgb <= 0.04045 ? srgb / 12.92 : pow((srgb + 0.055) / 1.055, 2.4);
}

static void add_material(json_list *materials, uint32_t color)
{
    iges_vec3 rgb = unpack_color(color);
    const double factor[] = {linear_light(rgb.x), linear_light(rgb.y), linear_light(rgb.z), 1};
    begin_item(materials);
    emitter *json = &materials->json;
    emit_record(json, "pbrMetallicRoughness", EMIT_INLINE);
    emit_reals(json, "baseColorFactor", factor, COUNT_OF(factor));
    emit_real(json, "metallicFactor", 0);
    emit_real(json, "roughnessFactor", 0.5);
    emit_end(json);
    emit_bool(json, "doubleSided", true);
    emit_end(json);
}

/* Moves a list into the document. */
static void take_list(buffer *document, const char *key, json_list *list)
{
    buffer_printf(document, "\"%s\":[", key);
    buffer_add(document, list->text.data, list->text.length);
    buffer_add_text(document, "],");
    buffer_free(&list->text);
}

static buffer finish_document(gltf_writer *gltf)
{
    json_list materials = {0};
    for (size_t i = 0; i < gltf->palette.count; i++)
        add_material(&materials, gltf->palette.colors[i]);

    buffer document = {0};
    buffer_printf(&document,
                  "{\"asset\":{\"version\":\"2.0\",\"generator\":\"igeskit\"},"
                  "\"scene\":0,\"scenes\":[{\"nodes\":[%s]}],",
                  buffer_text(&gltf->roots));
    take_list(&document, "nodes", &gltf->nodes);
    take_list(&document, "meshes", &gltf->meshes);
    take_list(&document, "materials", &materials);
    take_list(&document, "accessors", &gltf->accessors);
    take_list(&document, "bufferViews", &gltf->views);
    buffer_printf(&document, "\"buffers\":[{\"byteLength\":%zu}]}", gltf->data.length);
    buffer_add_blanks(&document, -document.length % sizeof(uint32_t));
    return document;
}

static void write_chunk(output *out, const char *kind, buffer *content)
{
    add_uint32(&out->pending, (uint32_t)content->length);
    output_write(out, kind, sizeof(uint32_t));
    output_write(out, content->data, content->length);
    buffer_free(content);
}

void write_glb(output *out, const meshed_scene *subject)
{
    gltf_writer gltf = {subject, subject_get_palette(subject)};
    add_faces(&gltf);
    point_trace trace;
    for (size_t i = 0; subject_get_trace(subject, i, &trace);)
        i = add_traces(&gltf, i, &trace);
    if (subject->up == UP_Z)
        stand_up(&gltf);
    buffer document = finish_document(&gltf);

    size_t length = GLB_HEADER_SIZE + 2 * CHUNK_HEADER_SIZE + document.length + gltf.data.length;
    if (length > UINT32_MAX)
        fail("the mesh takes %zu bytes, but GLB holds 4 GiB; give a wider --tolerance", length);
    buffer_add_text(&out->pending, "glTF");
    add_uint32(&out->pending, GLB_VERSION);
    add_uint32(&out->pending, (uint32_t)length);
    write_chunk(out, "JSON", &document);
    write_chunk(out, "BIN", &gltf.data);
    buffer_free(&gltf.roots);
    free(gltf.palette.colors);
}
