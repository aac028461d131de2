/* Growing, moving and measuring pcurves and loops. */
#include "topology/healing/healing.h"

#include "base/polynomial.h"

#include <string.h>

/* The array with room for one more, or NULL. */
static void *make_room(iges_arena *arena, void *items, size_t count, size_t *capacity, size_t size)
{
    if (count < *capacity)
        return items;
    size_t wanted = count < 2 ? 4 : 2 * count;
    void *larger = iges_arena_alloc(arena, wanted, size);
    if (!larger)
        return NULL;
    *capacity = wanted;
    return count > 0 ? memcpy(larger, items, count * size) : larger;
}

bool iges_pcurve_add(iges_arena *arena, iges_pcurve_builder *pcurve, iges_pcurve_segment segment)
{
    iges_trim *trim = &pcurve->trim;
    trim->segments =
        make_room(arena, trim->segments, trim->segment_count, &pcurve->capacity, sizeof segment);
    if (trim->segments)
        trim->segments[trim->segment_count++] = segment;
    return trim->segments != NULL;
}

bool iges_loop_add(iges_arena *arena, iges_loop_builder *loop, iges_pcurve_builder pcurve)
{
    if (pcurve.trim.segment_count == 0)
        return true;
    loop->pcurves = make_room(arena, loop->pcurves, loop->count, &loop->capacity, sizeof pcurve);
    if (loop->pcurves)
        loop->pcurves[loop->count++] = pcurve;
    return loop->pcurves != NULL;
}

bool iges_loop_add_line(iges_arena *arena, iges_loop_builder *loop, iges_uv from, iges_uv to)
{
    if (from.u == to.u && from.v == to.v)
        return true;
    iges_pcurve_segment line;
    iges_pcurve_builder pcurve = {0};
    return iges_pcurve_line(arena, from, to, &line) && iges_pcurve_add(arena, &pcurve, line) &&
           iges_loop_add(arena, loop, pcurve);
}

bool iges_loops_add(iges_arena *arena, iges_loop_builders *loops, iges_loop_builder loop)
{
    loops->items = make_room(arena, loops->items, loops->count, &loops->capacity, sizeof loop);
    if (loops->items)
        loops->items[loops->count++] = loop;
    return loops->items != NULL;
}

bool iges_loops_add_rectangle(iges_arena *arena, iges_loop_builders *loops,
                              const iges_range sides[2])
{
    iges_range u = sides[0], v = sides[1];
    iges_uv corners[] = {{u.min, v.min}, {u.max, v.min}, {u.max, v.max}, {u.min, v.max}};
    iges_loop_builder loop = {.outer = true};
    for (int i = 0; i < 4; i++)
        if (!iges_loop_add_line(arena, &loop, corners[i], corners[(i + 1) % 4]))
            return false;
    iges_loop_measure(&loop);
    return iges_loops_add(arena, loops, loop);
}

#define REVERSE(type, items, count)                                                                \
    for (size_t front = 0, back = (count); front + 1 < back; front++, back--) {                    \
        type held = (items)[front];                                                                \
        (items)[front] = (items)[back - 1];                                                        \
        (items)[back - 1] = held;                                                                  \
    }

void iges_pcurve_reverse(iges_pcurve_builder *pcurve)
{
    iges_trim *trim = &pcurve->trim;
    REVERSE(iges_pcurve_segment, trim->segments, trim->segment_count)
    for (size_t i = 0; i < trim->segment_count; i++) {
        REVERSE(iges_uvw, trim->segments[i].points, (size_t)trim->segments[i].degree + 1)
    }
}

void iges_loop_reverse(iges_loop_builder *loop)
{
    REVERSE(iges_pcurve_builder, loop->pcurves, loop->count)
    for (size_t i = 0; i < loop->count; i++)
        iges_pcurve_reverse(&loop->pcurves[i]);
    loop->area = -loop->area;
    loop->winding[0] = -loop->winding[0];
    loop->winding[1] = -loop->winding[1];
}

void iges_pcurve_shift(iges_pcurve_builder *pcurve, int axis, double step)
{
    for (size_t i = 0; step != 0 && i < pcurve->trim.segment_count; i++) {
        const iges_pcurve_segment *segment = &pcurve->trim.segments[i];
        for (int k = 0; k <= segment->degree; k++)
            *(axis == 0 ? &segment->points[k].u : &segment->points[k].v) +=
                step * segment->points[k].w;
    }
}

void iges_loop_shift(iges_loop_builder *loop, int axis, double step)
{
    for (size_t i = 0; i < loop->count; i++)
        iges_pcurve_shift(&loop->pcurves[i], axis, step);
    loop->extent[axis].min += step;
    loop->extent[axis].max += step;
}

iges_range iges_pcurves_extent(const iges_pcurve_builder *pcurves, size_t count, int axis)
{
    iges_range extent = range_empty();
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < pcurves[i].trim.segment_count; j++) {
            const iges_pcurve_segment *segment = &pcurves[i].trim.segments[j];
            for (int k = 0; k <= segment->degree; k++)
                extent = range_add(extent, uv_axis(pcurve_control(segment, k), axis));
        }
    }
    return extent;
}

static bool add_monotone_parts(iges_arena *arena, iges_pcurve_builder *pcurve,
                               const iges_pcurve_segment *segment)
{
    double turns[2 * IGES_MAX_POLYNOMIAL_DEGREE + 1];
    size_t count = iges_pcurve_turns(segment, turns);
    if (count == 0)
        return iges_pcurve_add(arena, pcurve, *segment);
    turns[count] = 1;
    iges_uvw corner = segment->points[0];
    for (size_t i = 0; i <= count; i++) {
        iges_pcurve_segment part;
        if (!iges_pcurve_part(arena, segment, i > 0 ? turns[i - 1] : 0, turns[i], &part))
            return false;
        part.points[0] = corner; /* The inside test counts on ends that are equal to the bit. */
        if (i == count)
            part.points[part.degree] = segment->points[segment->degree];
        corner = part.points[part.degree];
        if (!iges_pcurve_add(arena, pcurve, part))
            return false;
    }
    return true;
}

bool iges_loop_make_monotone(iges_arena *arena, iges_loop_builder *loop)
{
    for (size_t i = 0; i < loop->count; i++) {
        const iges_trim *trim = &loop->pcurves[i].trim;
        iges_pcurve_builder split = {.trim.edge = trim->edge,
                                     .projected = loop->pcurves[i].projected};
        for (size_t j = 0; j < trim->segment_count; j++)
            if (!add_monotone_parts(arena, &split, &trim->segments[j]))
                return false;
        loop->pcurves[i] = split;
    }
    return true;
}

void iges_loop_measure(iges_loop_builder *loop)
{
    loop->extent[0] = loop->extent[1] = range_empty();
    loop->area = 0;
    for (size_t i = 0; i < loop->count; i++) {
        const iges_trim *trim = &loop->pcurves[i].trim;
        for (size_t j = 0; j < trim->segment_count; j++) {
            iges_uv start = pcurve_start(&trim->segments[j]), end = pcurve_end(&trim->segments[j]);
            loop->extent[0] = range_add(range_add(loop->extent[0], start.u), end.u);
            loop->extent[1] = range_add(range_add(loop->extent[1], start.v), end.v);
            loop->area +=
                iges_pcurve_area(&trim->segments[j], trim_start(&loop->pcurves[0].trim).u);
        }
    }
}
