/* Files, through write_bytes(). */
#include "scene.h"

iges_status EXPORT(write_mesh)(const web_scene *held, iges_mesh_format format)
{
    iges_export_options options = {sizeof options, .up = (iges_up_axis)get_number("up"),
                                   .warn = put_diagnostic};
    iges_mesh *mesh;
    TRY(get_text("unit", &options.unit));
    TRY(get_text("materialFile", &options.material_file));
    TRY(create_mesh(held, &mesh));
    open_diagnostics(held);
    put_diagnostics(iges_mesh_get_diagnostics(mesh));
    iges_status status =
        iges_mesh_write_stream(mesh, format, write_bytes, NULL, &options, &failure);
    close_value();
    iges_mesh_free(mesh);
    return status;
}

iges_status EXPORT(write_step)(const web_scene *held)
{
    iges_brep_options options = {sizeof options, .tolerance = get_number("tolerance"),
                                 .warn = put_diagnostic};
    TRY(get_text("name", &options.name));
    open_diagnostics(held);
    TRY(iges_scene_write_step(held->scene, write_bytes, NULL, &options, &failure));
    close_value();
    return IGES_OK;
}
