/*
 * Wavefront OBJ, and its materials.
 *
 * Some readers need as many normals as positions, so each vertex is written with both. But a corner
 * takes its position from the first vertex at that place, which joins the faces, and its normal
 * from its own, which keeps the creases sharp.
 */
#include "export/formats.h"
#include "export/groups.h"

#define MATERIAL_NAME "color_%06x"

/* Normals are rounded to this part of their length. */
#define NORMAL_STEPS 1e9

typedef struct obj_writer {
    iges_sink *out;
    bool has_materials, has_normals;
    item_groups names;
    size_t item_count, vertex_count;
    uint32_t color; /* Of the material in use. */
} obj_writer;

static void write_vertex(obj_writer *writer, iges_vec3 point, iges_vec3 normal)
{
    /* Adding 0 turns -0 into 0. */
    iges_sink_print(writer->out, "v %g %g %g\n", point.x + 0.0, point.y + 0.0, point.z + 0.0);
    iges_vec3 steps = vec3_scale(normal, NORMAL_STEPS);
    if (writer->has_normals)
        iges_sink_print(writer->out, "vn %g %g %g\n", round(steps.x) / NORMAL_STEPS + 0.0,
                        round(steps.y) / NORMAL_STEPS + 0.0, round(steps.z) / NORMAL_STEPS + 0.0);
    writer->vertex_count++;
}

/* What has no name is called after its DE number. */
static void begin_group(obj_writer *writer, const iges_source *source, uint32_t plain)
{
    const iges_mesh_group *group =
        &writer->names.groups[writer->names.of_item[writer->item_count++]].shown;
    if (*group->name)
        iges_sink_print(writer->out, "g %s", group->file_name);
    else
        iges_sink_print(writer->out, "g D%d", (int)source->de);
    uint32_t color = source_color(source, plain);
    bool changes = writer->has_materials && color != writer->color;
    iges_sink_print(writer->out, changes ? "\nusemtl " MATERIAL_NAME "\n" : "\n", color);
    writer->color = color;
}

static void write_triangles(obj_writer *writer, placed_piece placed, iges_run run,
                            const uint32_t *firsts)
{
    size_t base = writer->vertex_count - placed.piece->vertex_count + 1;
    for (size_t i = run.first; i < run.first + run.count; i++) {
        uint32_t a = placed_corner(placed, i, 0), b = placed_corner(placed, i, 1),
                 c = placed_corner(placed, i, 2);
        iges_sink_print(writer->out, "f %zu//%zu %zu//%zu %zu//%zu\n", base + firsts[a], base + a,
                        base + firsts[b], base + b, base + firsts[c], base + c);
    }
}

static void write_points(obj_writer *writer, const point_list *list)
{
    size_t base = writer->vertex_count + 1;
    for (size_t i = 0; i < list->count; i++)
        write_vertex(writer, list->points[i], vec3(0, 0, 1));
    begin_group(writer, list->source, PLAIN_CURVE_COLOR);
    sink_add(writer->out, list->joined ? "l" : "p", 1);
    for (size_t i = 0; i < list->count; i++)
        iges_sink_print(writer->out, i + 1 < list->count ? " %zu" : " %zu\n", base + i);
}

iges_status iges_write_obj(iges_sink *out, const meshed_scene *meshed, iges_error *error)
{
    item_groups names;
    IGES_TRY(iges_find_groups(meshed, GROUP_FOR_OBJ, &names, error));
    const char *materials = meshed->options.material_file;
    iges_sink_print(out, "# unit %s\n%s", meshed->options.unit, materials ? "mtllib " : "");
    if (materials) {
        iges_sink_add_text(out, materials, TEXT_LINE);
        sink_add(out, "\n", 1);
    }
    uint32_t **firsts = iges_find_first_vertices(meshed);
    out->status = firsts ? out->status : IGES_ERR_MEMORY;
    obj_writer writer = {out, materials != NULL, meshed_triangle_count(meshed) > 0, names,
                         .color = UINT32_MAX};
    size_t written = SIZE_MAX; /* The latest placement whose vertices are out. */
    for (meshed_item item = {0}; out->status == IGES_OK && iges_meshed_next(meshed, &item);) {
        placed_piece placed;
        point_list list;
        if (meshed_piece(meshed, item.placement, &placed)) {
            for (size_t i = 0; written != item.placement && i < placed.piece->vertex_count; i++)
                write_vertex(&writer, placed_vertex(placed, i), placed_normal(placed, i));
            written = item.placement;
            begin_group(&writer, item.source, PLAIN_FACE_COLOR);
            write_triangles(&writer, placed, item.triangles, firsts[placed.placement->piece]);
        } else if (iges_meshed_points(meshed, item.index, &list)) {
            write_points(&writer, &list);
        }
    }
    return IGES_OK;
}

void iges_write_mtl(iges_sink *out, const meshed_scene *meshed)
{
    for (size_t i = 0; i < meshed->color_count; i++) {
        iges_vec3 rgb = unpack_color(meshed->palette[i]);
        iges_sink_print(out, "newmtl " MATERIAL_NAME "\nKd %g %g %g\n", meshed->palette[i], rgb.x,
                        rgb.y, rgb.z);
    }
}
