/* No triangle may lie across a crease, so each is drawn as a chain of fixed edges. */
#include "query/mesh/face_mesher.h"

#include <stdlib.h>

/* Beyond this many crossings, the creases are left to be found by refinement. */
enum { MAX_CROSSINGS = 1 << 22 };

void iges_creases_snap(const iges_sizing_field *field, double reach, iges_loop_node *node)
{
    /* Near a pole any step is short in space, so it must be short in the parameter too. */
    const double longest_step = 0.01;
    iges_vec3 found[IGES_DERIVATIVE_COUNT(1)];
    surface_eval(field->trimmed->surface, node->at, 1, found);
    for (int axis = 0; axis < 2; axis++) {
        iges_sorted_values creases = field->creases[axis];
        if (creases.count == 0)
            continue;
        double value = uv_axis(node->at, axis);
        size_t above = count_up_to(creases, value);
        double low = creases.values[above > 0 ? above - 1 : 0];
        double high = creases.values[above < creases.count ? above : above - 1];
        double nearest = value - low < high - value ? low : high, step = fabs(nearest - value);
        if (step * vec3_length(found[IGES_SU + axis]) <= reach &&
            step <= longest_step * uv_axis(field->width, axis)) {
            node->at = uv_with(node->at, axis, nearest);
            node->flags.creases |= (uint8_t)(1 << axis);
        }
    }
}

static void add_crossings(iges_face_mesher *mesher)
{
    const iges_sorted_values *creases = mesher->field->creases;
    size_t count = creases[0].count * creases[1].count;
    if (count > MAX_CROSSINGS ||
        !mesher_got(mesher, iges_triangulation_reserve(&mesher->plane, count) &&
                                IGES_RESERVE(mesher->context, &mesher->samples,
                                             mesher->samples.count + count)))
        return;
    /* In a scattered order, as rows would each upset all the triangles of the row before. */
    size_t stride = top_stride(creases[0].count);
    for (size_t first = 0; stride > 0; first = stride /= 2) {
        for (size_t i = first; i < creases[0].count; i += 2 * stride) {
            for (size_t j = 0; j < creases[1].count; j++) {
                iges_uv at = {creases[0].values[i], creases[1].values[j]};
                uint32_t next = (uint32_t)mesher->plane.points.count;
                if (iges_triangulation_insert(&mesher->plane, field_grid_point(mesher->field, at),
                                              next - 1) == next)
                    mesher->samples.items[mesher->samples.count++] =
                        iges_sample_face(mesher, at, (iges_vertex_flags){.creases = 3}, IGES_NONE);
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

/* Where a stretch of a crease is one point in space, its ends share a position. */
static void weld_if_collapsed(iges_face_mesher *mesher, uint32_t from, uint32_t to)
{
    iges_face_sample *a = &mesher->samples.items[from], *b = &mesher->samples.items[to];
    double reach = mesher->tolerances->resolution / 2;
    if (vec3_distance2(a->point, b->point) > reach * reach ||
        (a->position | b->position) < IGES_OWN_POINT ||
        vec3_distance(a->point, surface_point(mesher->field->trimmed->surface,
                                              samples_between(a, b, 0.5))) > reach)
        return;
    uint32_t kept = a->position < b->position ? a->position : b->position;
    uint32_t lost = a->position < b->position ? b->position : a->position;
    for (size_t i = 0; lost != IGES_NONE && lost != kept && i < mesher->samples.count; i++)
        if (mesher->samples.items[i].position == lost)
            mesher->samples.items[i].position = kept;
    a->position = b->position = kept == IGES_NONE ? IGES_OWN_POINT | from : kept;
}

/* An edge that would leave the face meets a boundary edge, and is left out. */
static void fix_edge(iges_face_mesher *mesher, uint32_t from, uint32_t to)
{
    iges_obstacle obstacle;
    if (from != IGES_NONE && to != IGES_NONE &&
        mesher_got(mesher, iges_triangulation_constrain(&mesher->plane, from, to, IGES_EDGE_FIXED,
                                                        &obstacle)) &&
        obstacle.vertex == IGES_NONE && obstacle.label == IGES_NONE)
        weld_if_collapsed(mesher, from, to);
}

static void draw_axis(iges_face_mesher *mesher, int axis)
{
    stop *stops = iges_arena_alloc(&mesher->scratch, mesher->samples.count, sizeof *stops);
    if (!mesher_got(mesher, stops))
        return;
    size_t count = 0;
    uint32_t poles[2] = {IGES_NONE, IGES_NONE};
    for (uint32_t i = IGES_FRAME_VERTICES; i < mesher->samples.count; i++) {
        const iges_face_sample *sample = &mesher->samples.items[i];
        double along = uv_axis(grid_point(&mesher->plane, i), 1 - axis);
        if (sample->flags.pole & 1 << axis)
            poles[along > 0] = i;
        else if (sample->flags.creases & 1 << axis)
            stops[count++] = (stop){uv_axis(sample->at, axis), along, i};
    }
    qsort(stops, count, sizeof *stops, compare_stops);
    /* Coarse to fine, so that each edge halves those that the later ones have to cross. */
    for (size_t stride = top_stride(count); stride > 0; stride /= 2) {
        for (size_t i = stride - 1; i < count; i += 2 * stride) {
            bool first = i == 0 || stops[i - 1].crease != stops[i].crease;
            fix_edge(mesher, first ? poles[0] : stops[i - 1].vertex, stops[i].vertex);
            if (i + 1 == count || stops[i + 1].crease != stops[i].crease)
                fix_edge(mesher, stops[i].vertex, poles[1]);
        }
    }
}

void iges_creases_draw(iges_face_mesher *mesher)
{
    add_crossings(mesher);
    for (int axis = 0; axis < 2; axis++)
        if (mesher->field->creases[axis].count > 0 && !mesher->no_memory)
            draw_axis(mesher, axis);
}
