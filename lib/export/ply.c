/*
 * Binary PLY. Its readers join triangles by index, so faces share their vertices unless they are
 * split. Everything is a property of the vertices, as not all readers take properties of faces.
 */
#include "export/formats.h"

#include <inttypes.h>
#include <stdio.h>

enum { COUNT_DIGITS = 20 };

/* What a header says up to the last property of its vertices. */
typedef struct ply_header {
    const char *byte_order, *unit;
    bool padded; /* To the same length for any count. */
    uint64_t vertex_count;
    const iges_ply_property *properties;
    size_t property_count;
} ply_header;

static bool write_header(const ply_header *header, iges_write_fn *write, void *user)
{
    char line[256];
    int digits = snprintf(NULL, 0, "%" PRIu64, header->vertex_count);
    int length = snprintf(
        line, sizeof line,
        "ply\nformat binary_%s_endian 1.0\ncomment unit %.64s%*s\nelement vertex %" PRIu64 "\n",
        header->byte_order, header->unit, header->padded ? COUNT_DIGITS - digits : 0, "",
        header->vertex_count);
    bool written = write(user, line, (size_t)length);
    for (size_t i = 0; written && i < header->property_count; i++) {
        length = snprintf(line, sizeof line, "property %.16s %.200s\n", header->properties[i].type,
                          header->properties[i].name);
        written = write(user, line, (size_t)length);
    }
    return written;
}

iges_status iges_ply_write_header(const iges_ply_property *properties, size_t property_count,
                                  uint64_t point_count, const char *unit, iges_write_fn *write,
                                  void *user, iges_error *error)
{
    bool given = properties && unit && write;
    for (size_t i = 0; given && i < property_count; i++)
        given = properties[i].type && properties[i].name;
    if (!given)
        return iges_fail(error, IGES_ERR_ARGUMENT, "a property, the unit or the output is NULL");
    const char *order = *(const unsigned char *)&(uint16_t){1} == 1 ? "little" : "big";
    ply_header header = {order, unit, true, point_count, properties, property_count};
    if (!write_header(&header, write, user) || !write(user, "end_header\n", strlen("end_header\n")))
        return iges_fail(error, IGES_ERR_IO, "the output could not be written");
    return IGES_OK;
}

typedef struct ply_writer {
    iges_sink *out;
    const meshed_scene *meshed;
    bool has_colors;
    uint32_t **numbers; /* For each vertex of each piece, the file's vertex that stands for it. */
    uint32_t *counts;   /* Of the file's vertices in each piece. */
} ply_writer;

static bool write_to_sink(void *sink, const void *data, size_t length)
{
    sink_add(sink, data, length);
    return true;
}

static iges_status begin_header(const ply_writer *writer, size_t vertex_count, iges_error *error)
{
    static const iges_ply_property all[] = {{"double", "x"},  {"double", "y"},    {"double", "z"},
                                            {"uchar", "red"}, {"uchar", "green"}, {"uchar", "blue"},
                                            {"int", "de"},    {"float", "nx"},    {"float", "ny"},
                                            {"float", "nz"},  {"double", "u"},    {"double", "v"}};
    enum { COLOR = 3, DE = 6, NORMAL = 7, UV = 10 };
    if (vertex_count > INT32_MAX)
        return iges_fail(error, IGES_ERR_LIMIT, "%zu vertices are too many for PLY", vertex_count);
    iges_ply_property used[IGES_COUNT(all)];
    ply_header header = {"little", writer->meshed->options.unit, false, vertex_count, used};
    size_t end = writer->meshed->options.split_faces ? IGES_COUNT(all) : UV;
    for (size_t i = 0; i < (writer->numbers ? end : NORMAL); i++)
        if (writer->has_colors || i < COLOR || i >= DE)
            used[header.property_count++] = all[i];
    write_header(&header, write_to_sink, writer->out);
    return IGES_OK;
}

/* The properties up to the DE number. */
static void begin_vertex(const ply_writer *writer, iges_vec3 point, const iges_source *source,
                         uint32_t plain)
{
    sink_add_double(writer->out, point.x);
    sink_add_double(writer->out, point.y);
    sink_add_double(writer->out, point.z);
    if (writer->has_colors) {
        uint32_t color = source_color(source, plain);
        sink_add(writer->out, (uint8_t[]){color >> 16, color >> 8 & 0xff, color & 0xff}, 3);
    }
    sink_add_uint32(writer->out, (uint32_t)source->de);
}

/* A shared vertex has the mean of its faces' normals, and the colour and number of the first. */
static void write_vertices(const ply_writer *writer, placed_piece placed, iges_vec3 *sums)
{
    const iges_mesh_piece *piece = placed.piece;
    const uint32_t *numbers = writer->numbers[placed.placement->piece];
    memset(sums, 0, writer->counts[placed.placement->piece] * sizeof *sums);
    for (size_t i = 0; i < piece->vertex_count; i++)
        sums[numbers[i]] = vec3_add(sums[numbers[i]], placed_normal(placed, i));

    uint32_t next = 0;
    for (size_t face = 0; face < piece->face_count; face++) {
        const iges_source *source = &meshed_face(writer->meshed, placed, face)->source;
        iges_run run = piece->face_vertices[face];
        for (size_t i = run.first; i < run.first + run.count; i++) {
            if (numbers[i] != next)
                continue;
            begin_vertex(writer, placed_vertex(placed, i), source, PLAIN_FACE_COLOR);
            sink_add_floats(writer->out, unit_or(sums[next++], placed_normal(placed, i)));
            if (writer->meshed->options.split_faces) {
                sink_add_double(writer->out, piece->vertices[i].at.u);
                sink_add_double(writer->out, piece->vertices[i].at.v);
            }
        }
    }
}

/* The numbers count up as they first appear. Returns the most that a piece has. */
static size_t number_vertices(const ply_writer *writer)
{
    size_t most = 0;
    const iges_mesh_piece *piece;
    for (size_t k = 0; (piece = iges_mesh_get_piece(writer->meshed->mesh, k)); k++) {
        uint32_t *numbers = writer->numbers[k];
        for (size_t i = 0; i < piece->vertex_count; i++) {
            bool is_new = writer->meshed->options.split_faces || numbers[i] == i;
            numbers[i] = is_new ? writer->counts[k]++ : numbers[numbers[i]];
        }
        most = writer->counts[k] > most ? writer->counts[k] : most;
    }
    return most;
}

static iges_status write_faces(ply_writer *writer, iges_error *error)
{
    iges_sink *out = writer->out;
    const meshed_scene *meshed = writer->meshed;
    writer->numbers = iges_find_first_vertices(meshed);
    writer->counts =
        iges_arena_zeroed(meshed->scratch, iges_mesh_count_pieces(meshed->mesh), sizeof(uint32_t));
    iges_vec3 *sums = writer->numbers && writer->counts
                          ? iges_arena_alloc(meshed->scratch, number_vertices(writer), sizeof *sums)
                          : NULL;
    if (!sums)
        return iges_no_memory(out->context, error);

    size_t vertex_count = 0;
    placed_piece placed;
    for (size_t i = 0; meshed_piece(meshed, i, &placed); i++)
        vertex_count += writer->counts[placed.placement->piece];
    IGES_TRY(begin_header(writer, vertex_count, error));
    iges_sink_print(out, "element face %zu\nproperty list uchar int vertex_indices\nend_header\n",
                    meshed_triangle_count(meshed));
    for (size_t i = 0; out->status == IGES_OK && meshed_piece(meshed, i, &placed); i++)
        write_vertices(writer, placed, sums);
    uint32_t base = 0;
    for (size_t i = 0; out->status == IGES_OK && meshed_piece(meshed, i, &placed); i++) {
        const uint32_t *numbers = writer->numbers[placed.placement->piece];
        for (size_t triangle = 0; triangle < placed.piece->triangle_count; triangle++) {
            sink_add(out, "\3", 1);
            for (int k = 0; k < 3; k++)
                sink_add_uint32(out, base + numbers[placed_corner(placed, triangle, k)]);
        }
        base += writer->counts[placed.placement->piece];
    }
    return IGES_OK;
}

iges_status iges_write_ply(iges_sink *out, const meshed_scene *meshed, iges_error *error)
{
    ply_writer writer = {out, meshed, iges_mesh_has_colors(meshed->mesh)};
    if (meshed_triangle_count(meshed) > 0)
        return write_faces(&writer, error);

    size_t vertex_count = 0, edge_count = 0;
    point_list list;
    for (size_t i = 0; iges_meshed_points(meshed, i, &list); i++) {
        vertex_count += list.count;
        edge_count += list.joined ? count_items(&list) : 0;
    }
    IGES_TRY(begin_header(&writer, vertex_count, error));
    if (edge_count > 0)
        iges_sink_print(out, "element edge %zu\nproperty int vertex1\nproperty int vertex2\n",
                        edge_count);
    iges_sink_print(out, "end_header\n");
    for (size_t i = 0; iges_meshed_points(meshed, i, &list); i++)
        for (size_t k = 0; k < list.count; k++)
            begin_vertex(&writer, list.points[k], list.source, PLAIN_CURVE_COLOR);
    uint32_t base = 0;
    for (size_t i = 0; iges_meshed_points(meshed, i, &list) && list.joined; i++) {
        for (uint32_t k = 1; k < list.count; k++) {
            sink_add_uint32(out, base + k - 1);
            sink_add_uint32(out, base + k);
        }
        base += (uint32_t)list.count;
    }
    return IGES_OK;
}
