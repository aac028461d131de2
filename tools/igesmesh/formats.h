/* The mesh formats. In each of them a closed mesh stays closed. */
#ifndef IGESMESH_FORMATS_H
#define IGESMESH_FORMATS_H

#include "common/output.h"
#include "subject.h"

/* Triangles alone. */
void write_stl(output *out, const meshed_scene *subject);

/* `materials` names the file that write_mtl() writes; with NULL there are no colours. */
void write_obj(output *out, const meshed_scene *subject, const char *materials);
void write_mtl(output *out, const meshed_scene *subject);

/* The triangles; without any, the traces. With `split` the faces do not share vertices. */
void write_ply(output *out, const meshed_scene *subject, bool split);

void write_glb(output *out, const meshed_scene *subject);

/* The binary formats are all little-endian. */
static inline void add_uint32(buffer *out, uint32_t value)
{
    const uint8_t bytes[] = {value & 0xff, value >> 8 & 0xff, value >> 16 & 0xff, value >> 24};
    buffer_add(out, bytes, sizeof bytes);
}

static inline void add_float(buffer *out, double value)
{
    float single = (float)value;
    uint32_t bits;
    memcpy(&bits, &single, sizeof bits);
    add_uint32(out, bits);
}

static inline void add_double(buffer *out, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    add_uint32(out, (uint32_t)bits);
    add_uint32(out, (uint32_t)(bits >> 32));
}

static inline void add_floats(buffer *out, iges_vec3 value)
{
    add_float(out, value.x);
    add_float(out, value.y);
    add_float(out, value.z);
}

/* What add_floats() stores. Some readers join corners by their bytes, so -0 becomes 0. */
static inline iges_vec3 as_floats(iges_vec3 value)
{
    /* Through memory: GCC 12 drops the rounding when it vectorises both conversions. */
    volatile float x = (float)value.x, y = (float)value.y, z = (float)value.z;
    return (iges_vec3){x + 0.0, y + 0.0, z + 0.0};
}

#endif
