/* No triangle may lie across a crease, so each is drawn as a chain of fixed sides. */
#include "query/mesh/patch.h"

#include <stdlib.h>

/* Beyond this many crossings, the creases are left to be found by refinement. */
enum { MAX_CROSSINGS = 1 << 22 };

void iges_creases_snap(const iges_terrain *terrain, double reach, iges_node *node)
{
    /* Near a pole any step is short in space, so it must be short in the parameter too. */
    const double longest_step = 0.01;
    iges_vec3 found[IGES_DERIVATIVE_COUNT(1)];
    surface_eval(terrain->trimmed->surface, node->at, 1, found);
    for (int axis = 0; axis < 2; axis++) {
        iges_ticks creases = terrain->creases[axis];
        if (creases.count == 0)
            continue;
        double value = uv_axis(node->at, axis);
        size_t above = ticks_up_to(creases, value);
        double low = creases.values[above > 0 ? above - 1 : 0];
        double high = creases.values[above < creases.count ? above : above - 1];
        double nearest = value - low < high - value ? low : high, step = fabs(nearest - value);
        if (step * vec3_length(found[IGES_SU + axis]) <= reach &&
            step <= longest_step * uv_axis(terrain->width, axis)) {
            node->at = uv_with(node->at, axis, nearest);
            node->quirks.creases |= (uint8_t)(1 << axis);
        }
    }
}

static void add_crossings(iges_patch *patch)
{
    const iges_ticks *creases = patch->terrain->creases;
    size_t count = creases[0].count * creases[1].count;
    if (count > MAX_CROSSINGS ||
        !patch_got(patch,
                   iges_triangulation_reserve(&patch->plane, count) &&
                       IGES_RESERVE(patch->context, &patch->samples, patch->samples.count + count)))
        return;
    /* In a scattered order, as rows would each upset all the triangles of the row before. */
    size_t stride = 1;
    while (stride < creases[0].count)
        stride *= 2;
    for (size_t first = 0; stride > 0; first = stride /= 2) {
        for (size_t i = first; i < creases[0].count; i += 2 * stride) {
            for (size_t j = 0; j < creases[1].count; j++) {
                iges_uv at = {creases[0].values[i], creases[1].values[j]};
                uint32_t next = (uint32_t)patch->plane.sites.count;
                if (iges_triangulation_add(&patch->plane, terrain_site(patch->terrain, at),
                                           next - 1) == next)
                    patch->samples.items[patch->samples.count++] =
                        iges_patch_sample(patch, at, (iges_quirks){.creases = 3}, IGES_NONE);
            }
        }
    }
}

/* A vertex on a crease. */
typedef struct stop {
    double crease, along;
    uint32_t vertex;
} stop;

static int compare_stops(const void *a, const void *b)
{
    const stop *x = a, *y = b;
    if (x->crease != y->crease)
        return x->crease < y->crease ? -1 : 1;
    if (x->along != y->along)
        return x->along < y->along ? -1 : 1;
    return (x->vertex > y->vertex) - (x->vertex < y->vertex);
}

/* A side that would leave the face meets a rim, and is left out. */
static void fix_side(iges_patch *patch, uint32_t from, uint32_t to)
{
    iges_obstacle obstacle;
    if (from != IGES_NONE && to != IGES_NONE)
        patch_got(patch,
                  iges_triangulation_join(&patch->plane, from, to, IGES_SIDE_FIXED, &obstacle));
}

static void draw_axis(iges_patch *patch, int axis)
{
    stop *stops = iges_arena_alloc(&patch->scratch, patch->samples.count, sizeof *stops);
    if (!patch_got(patch, stops))
        return;
    size_t count = 0;
    uint32_t poles[2] = {IGES_NONE, IGES_NONE};
    for (uint32_t i = IGES_FRAME_VERTICES; i < patch->samples.count; i++) {
        const iges_sample *sample = &patch->samples.items[i];
        double along = uv_axis(vertex_site(&patch->plane, i), 1 - axis);
        if (sample->quirks.pole & 1 << axis)
            poles[along > 0] = i;
        else if (sample->quirks.creases & 1 << axis)
            stops[count++] = (stop){uv_axis(sample->at, axis), along, i};
    }
    qsort(stops, count, sizeof *stops, compare_stops);
    for (size_t i = 0; i < count; i++) {
        bool first = i == 0 || stops[i - 1].crease != stops[i].crease;
        fix_side(patch, first ? poles[0] : stops[i - 1].vertex, stops[i].vertex);
        if (i + 1 == count || stops[i + 1].crease != stops[i].crease)
            fix_side(patch, stops[i].vertex, poles[1]);
    }
}

void iges_creases_draw(iges_patch *patch)
{
    add_crossings(patch);
    for (int axis = 0; axis < 2; axis++)
        if (patch->terrain->creases[axis].count > 0 && !patch->no_memory)
            draw_axis(patch, axis);
}
