/* The writers of the mesh formats. A failure to allocate or to write is left in the sink. */
#ifndef IGES_EXPORT_FORMATS_H
#define IGES_EXPORT_FORMATS_H

#include "export/meshed_scene.h"
#include "export/sink.h"

void iges_write_stl(iges_sink *out, const meshed_scene *meshed);
void iges_write_mtl(iges_sink *out, const meshed_scene *meshed);

/* These sew the scene to name its bodies, which may fail. */
iges_status iges_write_ascii_stl(iges_sink *out, const meshed_scene *meshed, iges_error *error);
iges_status iges_write_obj(iges_sink *out, const meshed_scene *meshed, iges_error *error);

/* These give IGES_ERR_LIMIT, and write nothing, if the mesh is too large. */
iges_status iges_write_ply(iges_sink *out, const meshed_scene *meshed, iges_error *error);
iges_status iges_write_glb(iges_sink *out, const meshed_scene *meshed, iges_error *error);

/* What sink_add_floats() stores. Some readers join corners by their bytes, so -0 becomes 0. */
static inline iges_vec3 as_floats(iges_vec3 value)
{
    /* Through memory: GCC 12 drops the rounding when it vectorises both conversions. */
    volatile float x = (float)value.x, y = (float)value.y, z = (float)value.z;
    return vec3(x + 0.0, y + 0.0, z + 0.0);
}

#endif
