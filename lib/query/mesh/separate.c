/*
 * Where a solid touches itself, or a surface shrinks a line to a point, two positions of a shell
 * coincide. Whoever joins triangles by their coordinates, as a reader of STL must, would find four
 * on one side. So the later position is moved into the material, by a few units in the last place
 * of single precision.
 */
#include "base/random.h"
#include "query/mesh/part.h"

#include <string.h>

/* An open hash table of positions, by their coordinates in single precision. */
typedef struct position_table {
    const iges_vec3 **slots;
    size_t mask;
    double step;
} position_table;

static size_t first_slot(const position_table *table, iges_vec3 point)
{
    const float rounded[3] = {(float)point.x + 0.0F, (float)point.y + 0.0F, (float)point.z + 0.0F};
    uint32_t bits[3];
    memcpy(bits, rounded, sizeof bits);
    uint64_t state = ((uint64_t)bits[0] << 32 | bits[1]) + bits[2] * UINT64_C(0x9e3779b97f4a7c15);
    return (size_t)iges_random_next(&state) & table->mask;
}

/* False if it coincides with another. */
static bool enter(const position_table *table, const iges_vec3 *point)
{
    size_t slot = first_slot(table, *point);
    for (const iges_vec3 *other; (other = table->slots[slot]); slot = (slot + 1) & table->mask) {
        if (other == point)
            return true;
        if (vec3_distance2(*other, *point) < table->step * table->step / 4)
            return false;
    }
    table->slots[slot] = point;
    return true;
}

static void separate_face(iges_part_mesh *part, iges_face_mesh *face, const position_table *table)
{
    enum { MOST_STEPS = 4 };
    for (size_t i = 0; i < face->vertex_count; i++) {
        const iges_vertex *vertex = &face->vertices[i];
        iges_vec3 *point = vertex->position & IGES_OWN_POINT
                               ? &face->points[vertex->position ^ IGES_OWN_POINT]
                               : &part->positions.items[vertex->position];
        for (int steps = 0; steps < MOST_STEPS && !enter(table, point); steps++)
            *point = vec3_add_scaled(*point, vertex->normal, -table->step);
    }
}

static bool separate_shell(iges_part_mesh *part, const iges_sewn_shell *shell,
                           iges_context *context)
{
    const uint32_t *faces = part->topology->faces_by_shell + shell->first_rank;
    size_t count = 0, size = 2;
    for (size_t i = 0; i < shell->face_count; i++)
        count += part->faces[faces[i]].vertex_count;
    while (size < 2 * count)
        size *= 2;
    position_table table = {
        iges_alloc_zeroed(context, size, sizeof(const iges_vec3 *)), size - 1,
        iges_min(part->tolerances.resolution, part->tolerances.deflection / 64)};
    for (size_t i = 0; table.slots && i < shell->face_count; i++)
        if (!part->faces[faces[i]].torn)
            separate_face(part, &part->faces[faces[i]], &table);
    bool done = table.slots != NULL;
    iges_free(table.slots);
    return done;
}

bool iges_separate_positions(iges_part_mesh *part, iges_context *context)
{
    for (size_t i = 0; i < part->topology->shell_count; i++)
        if (part->topology->shells[i].closed &&
            !separate_shell(part, &part->topology->shells[i], context))
            return false;
    return true;
}
