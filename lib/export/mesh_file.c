/* The public call that writes a mesh, and the checks of what a format can hold. */
#include "export/formats.h"

#include <float.h>
#include <stdio.h>

static void warn(const meshed_scene *meshed, const char *code, const char *message)
{
    iges_diagnostic warning = {IGES_SEVERITY_WARNING, .code = code, .message = message};
    if (meshed->options.warn)
        meshed->options.warn(meshed->options.warn_user, &warning);
}

static iges_status check_contents(const meshed_scene *meshed, iges_mesh_format format,
                                  iges_error *error)
{
    size_t curves = meshed->curve_count, points = meshed->point_count;
    bool is_stl = format == IGES_MESH_STL || format == IGES_MESH_ASCII_STL;
    bool has_faces = meshed_triangle_count(meshed) > 0;
    if (!has_faces && is_stl)
        return iges_fail(error, IGES_ERR_NOT_FOUND,
                         "there are no faces to mesh, only curves or points");
    char text[sizeof error->message];
    snprintf(text, sizeof text,
             "left out %zu curve%s and %zu point%s, which OBJ and GLB would keep", curves,
             curves == 1 ? "" : "s", points, points == 1 ? "" : "s");
    if (has_faces && curves + points > 0 && (is_stl || format == IGES_MESH_PLY))
        warn(meshed, IGES_CODE("curves-left-out"), text);
    return IGES_OK;
}

static iges_status check_single_precision(const meshed_scene *meshed, iges_mesh_format format,
                                          iges_error *error)
{
    iges_box box = iges_meshed_box(meshed, format != IGES_MESH_GLB);
    double reach = iges_max(vec3_length(box.min), vec3_length(box.max));
    double tolerance = iges_mesh_get_summary(meshed->mesh)->tolerance;
    char text[sizeof error->message];
    snprintf(text, sizeof text,
             "the model reaches %s %s from the origin, too far for single precision to keep the "
             "tolerance of %s; OBJ and PLY have double precision",
             IGES_ROUNDED(reach, 3), meshed->options.unit, IGES_ROUNDED(tolerance, 3));
    if (!(reach * (format == IGES_MESH_GLB ? meshed->options.mm_per_unit / 1000 : 1) < FLT_MAX))
        return iges_fail(error, IGES_ERR_DOMAIN, "%s", text);
    if (reach * FLT_EPSILON / 2 > tolerance && box_diagonal(box) > 0)
        warn(meshed, IGES_CODE("single-precision"), text);
    return IGES_OK;
}

static iges_status write_format(iges_sink *out, meshed_scene *meshed, iges_mesh_format format,
                                iges_error *error)
{
    if (meshed->options.material_file && strpbrk(meshed->options.material_file, " \t"))
        return iges_fail(error, IGES_ERR_ARGUMENT, "the name of an MTL file cannot have blanks");
    IGES_TRY(check_contents(meshed, format, error));
    if (format == IGES_MESH_STL || format == IGES_MESH_ASCII_STL || format == IGES_MESH_GLB)
        IGES_TRY(check_single_precision(meshed, format, error));
    if ((format == IGES_MESH_MTL || format == IGES_MESH_GLB) && !iges_make_palette(meshed))
        return iges_no_memory(out->context, error);
    if (format == IGES_MESH_PLY || format == IGES_MESH_GLB)
        return (format == IGES_MESH_PLY ? iges_write_ply : iges_write_glb)(out, meshed, error);
    if (format == IGES_MESH_OBJ || format == IGES_MESH_ASCII_STL)
        return (format == IGES_MESH_OBJ ? iges_write_obj : iges_write_ascii_stl)(out, meshed,
                                                                                 error);
    (format == IGES_MESH_STL ? iges_write_stl : iges_write_mtl)(out, meshed);
    return IGES_OK;
}

iges_status iges_mesh_write_stream(const iges_mesh *mesh, iges_mesh_format format,
                                   iges_write_fn *write, void *user,
                                   const iges_export_options *options, iges_error *error)
{
    if (!mesh || !write || format < IGES_MESH_STL || format > IGES_MESH_ASCII_STL)
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the mesh or the output is NULL, or the format is unknown");
    meshed_scene meshed;
    iges_arena scratch;
    IGES_TRY(iges_meshed_scene_init(&meshed, mesh, options, &scratch, error));
    iges_sink out = {scratch.context, write, user};
    iges_status status = write_format(&out, &meshed, format, error);
    iges_arena_release(&scratch);
    if (status == IGES_OK)
        return iges_sink_close(&out, error);
    iges_free(out.bytes.items);
    return status;
}
