/*
 * Binary PLY. Its readers join triangles by index, so faces share their vertices unless they are
 * split. Everything is a property of the vertices, as not all readers take properties of faces.
 */
#include "formats.h"

#include <stdlib.h>

typedef struct ply_writer {
    output *out;
    const meshed_scene *subject;
    bool split, has_colors;
} ply_writer;

/* Which of the file's vertices stands for each vertex of a piece. */
typedef struct numbering {
    uint32_t *numbers; /* They count up as they first appear. For free(). */
    uint32_t count;
} numbering;

static numbering number_vertices(const ply_writer *writer, const iges_mesh_piece *piece)
{
    numbering result = {find_first_vertices(piece)};
    for (size_t i = 0; i < piece->vertex_count; i++) {
        uint32_t first = result.numbers[i];
        result.numbers[i] = writer->split || first == i ? result.count++ : result.numbers[first];
    }
    return result;
}

static void begin_header(const ply_writer *writer, size_t vertex_count)
{
    if (vertex_count > INT32_MAX)
        fail("%zu vertices are too many for PLY", vertex_count);
    buffer *text = &writer->out->pending;
    buffer_printf(text,
                  "ply\nformat binary_little_endian 1.0\ncomment unit %s\n"
                  "element vertex %zu\nproperty double x\nproperty double y\nproperty double z\n",
                  writer->subject->unit, vertex_count);
    if (writer->has_colors)
        buffer_add_text(text, "property uchar red\nproperty uchar green\nproperty uchar blue\n");
    buffer_add_text(text, "property int de\n");
}

/* The properties that begin_header() lists. */
static void begin_vertex(const ply_writer *writer, iges_vec3 point, const iges_source *source,
                         uint32_t plain)
{
    output_drain(writer->out);
    buffer *bytes = &writer->out->pending;
    add_double(bytes, point.x);
    add_double(bytes, point.y);
    add_double(bytes, point.z);
    if (writer->has_colors) {
        uint32_t color = source_color(source, plain);
        const uint8_t rgb[] = {color >> 16, color >> 8 & 0xff, color & 0xff};
        buffer_add(bytes, rgb, sizeof rgb);
    }
    add_uint32(bytes, (uint32_t)source->de);
}

/* A shared vertex has the mean of its faces' normals, and the colour and number of the first. */
static void write_vertices(const ply_writer *writer, placed_piece placed)
{
    const iges_mesh_piece *piece = placed.piece;
    numbering file = number_vertices(writer, piece);
    iges_vec3 *sums = allocate(file.count, sizeof *sums);
    for (size_t i = 0; i < piece->vertex_count; i++)
        sums[file.numbers[i]] = moved(sums[file.numbers[i]], placed_normal(placed, i), 1);

    uint32_t next = 0;
    for (size_t face = 0; face < piece->face_count; face++) {
        const iges_source *source = &subject_get_face(writer->subject, placed, face)->source;
        iges_run run = piece->face_vertices[face];
        for (size_t i = run.first; i < run.first + run.count; i++) {
            if (file.numbers[i] != next)
                continue;
            begin_vertex(writer, placed_vertex(placed, i), source, PLAIN_FACE_COLOR);
            add_floats(&writer->out->pending, unit_or(sums[next++], placed_normal(placed, i)));
            if (writer->split) {
                add_double(&writer->out->pending, piece->vertices[i].at.u);
                add_double(&writer->out->pending, piece->vertices[i].at.v);
            }
        }
    }
    free(sums);
    free(file.numbers);
}

/* Returns the number of the next piece's first vertex. */
static uint32_t write_triangles(const ply_writer *writer, placed_piece placed, uint32_t base)
{
    numbering file = number_vertices(writer, placed.piece);
    for (size_t triangle = 0; triangle < placed.piece->triangle_count; triangle++) {
        output_write(writer->out, "\3", 1);
        for (int i = 0; i < 3; i++)
            add_uint32(&writer->out->pending,
                       base + file.numbers[placed_corner(placed, triangle, i)]);
    }
    free(file.numbers);
    return base + file.count;
}

static void write_faces(const ply_writer *writer)
{
    size_t vertex_count = 0;
    placed_piece placed;
    for (size_t i = 0; subject_get_piece(writer->subject, i, &placed); i++) {
        numbering file = number_vertices(writer, placed.piece);
        vertex_count += file.count;
        free(file.numbers);
    }
    begin_header(writer, vertex_count);
    buffer_printf(&writer->out->pending,
                  "property float nx\nproperty float ny\nproperty float nz\n%s"
                  "element face %zu\nproperty list uchar int vertex_indices\nend_header\n",
                  writer->split ? "property double u\nproperty double v\n" : "",
                  subject_count_triangles(writer->subject));

    for (size_t i = 0; subject_get_piece(writer->subject, i, &placed); i++)
        write_vertices(writer, placed);
    uint32_t base = 0;
    for (size_t i = 0; subject_get_piece(writer->subject, i, &placed); i++)
        base = write_triangles(writer, placed, base);
}

static void write_traces(const ply_writer *writer)
{
    size_t vertex_count = 0, edge_count = 0;
    point_trace trace;
    for (size_t i = 0; subject_get_trace(writer->subject, i, &trace); i++) {
        vertex_count += trace.count;
        edge_count += trace.joined ? trace_count_items(&trace) : 0;
    }
    buffer *bytes = &writer->out->pending;
    begin_header(writer, vertex_count);
    if (edge_count > 0)
        buffer_printf(bytes, "element edge %zu\nproperty int vertex1\nproperty int vertex2\n",
                      edge_count);
    buffer_add_text(bytes, "end_header\n");

    for (size_t i = 0; subject_get_trace(writer->subject, i, &trace); i++)
        for (size_t k = 0; k < trace.count; k++)
            begin_vertex(writer, trace.points[k], trace.source, PLAIN_TRACE_COLOR);
    uint32_t base = 0;
    for (size_t i = 0; subject_get_trace(writer->subject, i, &trace) && trace.joined; i++) {
        for (uint32_t k = 1; k < trace.count; k++) {
            add_uint32(bytes, base + k - 1);
            add_uint32(bytes, base + k);
            output_drain(writer->out);
        }
        base += (uint32_t)trace.count;
    }
}

void write_ply(output *out, const meshed_scene *subject, bool split)
{
    ply_writer writer = {out, subject, split, subject_has_colors(subject)};
    if (subject_count_triangles(subject) > 0)
        write_faces(&writer);
    else
        write_traces(&writer);
}
