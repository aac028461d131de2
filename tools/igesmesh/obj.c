/*
 * Wavefront OBJ, and its materials.
 *
 * Some readers need as many normals as positions, so each vertex is written with both. But a corner
 * takes its position from the first vertex at that place, which joins the faces, and its normal
 * from its own, which keeps the creases sharp.
 */
#include "formats.h"

#include "common/text.h"

#include <stdlib.h>

#define MATERIAL_NAME "color_%06x"

/* Normals are rounded to this part of their length. */
#define NORMAL_STEPS 1e9

typedef struct obj_writer {
    output *out;
    bool has_materials, has_normals;
    size_t vertex_count;
    uint32_t color; /* Of the material in use. */
} obj_writer;

static void add_row(buffer *text, const char *keyword, iges_vec3 value)
{
    const double numbers[] = {value.x, value.y, value.z};
    buffer_add_text(text, keyword);
    for (int i = 0; i < 3; i++) {
        buffer_add_char(text, ' ');
        buffer_add_real(text, numbers[i] + 0.0);
    }
    buffer_add_char(text, '\n');
}

static void write_vertex(obj_writer *writer, iges_vec3 point, iges_vec3 normal)
{
    add_row(&writer->out->pending, "v", point);
    iges_vec3 steps = scaled(normal, NORMAL_STEPS);
    if (writer->has_normals)
        add_row(&writer->out->pending, "vn",
                (iges_vec3){round(steps.x) / NORMAL_STEPS, round(steps.y) / NORMAL_STEPS,
                            round(steps.z) / NORMAL_STEPS});
    writer->vertex_count++;
    output_drain(writer->out);
}

/* A blank would end the name, a # start a comment and a backslash join the next line. */
static void add_name(buffer *text, const char *name)
{
    size_t start = text->length;
    text_add_plain(text, name);
    for (size_t i = start; i < text->length; i++)
        if (strchr(" #\\", text->data[i]))
            text->data[i] = '_';
}

/* What has no name is called after its DE number. */
static void begin_group(obj_writer *writer, const iges_source *source, uint32_t plain)
{
    buffer *text = &writer->out->pending;
    buffer_add_text(text, "g ");
    if (source->name && source->name[0])
        add_name(text, source->name);
    else
        buffer_printf(text, "D%d", (int)source->de);
    buffer_add_char(text, '\n');

    uint32_t color = source_color(source, plain);
    if (writer->has_materials && color != writer->color)
        buffer_printf(text, "usemtl " MATERIAL_NAME "\n", color);
    writer->color = color;
}

static void add_index(buffer *text, const char *before, size_t vertex)
{
    buffer_add_text(text, before);
    buffer_add_integer(text, (int64_t)vertex + 1);
}

static void write_piece(obj_writer *writer, const meshed_scene *subject, placed_piece placed)
{
    size_t base = writer->vertex_count;
    for (size_t i = 0; i < placed.piece->vertex_count; i++)
        write_vertex(writer, placed_vertex(placed, i), placed_normal(placed, i));

    buffer *text = &writer->out->pending;
    uint32_t *firsts = find_first_vertices(placed.piece);
    for (size_t face = 0; face < placed.piece->face_count; face++) {
        iges_run run = placed.piece->face_triangles[face];
        if (run.count > 0)
            begin_group(writer, &subject_get_face(subject, placed, face)->source, PLAIN_FACE_COLOR);
        for (size_t triangle = run.first; triangle < run.first + run.count; triangle++) {
            for (int i = 0; i < 3; i++) {
                uint32_t vertex = placed_corner(placed, triangle, i);
                add_index(text, i == 0 ? "f " : " ", base + firsts[vertex]);
                add_index(text, "//", base + vertex);
            }
            output_write(writer->out, "\n", 1);
        }
    }
    free(firsts);
}

static void write_trace(obj_writer *writer, const point_trace *trace)
{
    if (trace_count_items(trace) == 0)
        return;
    size_t base = writer->vertex_count;
    for (size_t i = 0; i < trace->count; i++)
        write_vertex(writer, trace->points[i], (iges_vec3){0, 0, 1});

    begin_group(writer, trace->source, PLAIN_TRACE_COLOR);
    for (size_t i = 0; i < trace->count; i++) {
        add_index(&writer->out->pending, i > 0 ? " " : (trace->joined ? "l " : "p "), base + i);
        output_drain(writer->out);
    }
    output_write(writer->out, "\n", 1);
}

void write_obj(output *out, const meshed_scene *subject, const char *materials)
{
    buffer_printf(&out->pending, "# unit %s\n", subject->unit);
    if (materials) {
        buffer_add_text(&out->pending, "mtllib ");
        text_add_plain(&out->pending, materials);
        buffer_add_char(&out->pending, '\n');
    }

    obj_writer writer = {out, materials != NULL, subject_count_triangles(subject) > 0,
                         .color = UINT32_MAX};
    placed_piece placed;
    for (size_t i = 0; subject_get_piece(subject, i, &placed); i++)
        write_piece(&writer, subject, placed);
    point_trace trace;
    for (size_t i = 0; subject_get_trace(subject, i, &trace); i++)
        write_trace(&writer, &trace);
}

void write_mtl(output *out, const meshed_scene *subject)
{
    color_palette palette = subject_get_palette(subject);
    for (size_t i = 0; i < palette.count; i++) {
        buffer_printf(&out->pending, "newmtl " MATERIAL_NAME "\n", palette.colors[i]);
        add_row(&out->pending, "Kd", unpack_color(palette.colors[i]));
        output_drain(out);
    }
    free(palette.colors);
}
