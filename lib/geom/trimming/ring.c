/* Growing, moving and measuring strands and rings. */
#include "geom/trimming/trimming.h"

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

bool iges_strand_add(iges_arena *arena, iges_strand *strand, iges_span span)
{
    iges_trim *trim = &strand->trim;
    trim->spans = make_room(arena, trim->spans, trim->span_count, &strand->capacity, sizeof span);
    if (trim->spans)
        trim->spans[trim->span_count++] = span;
    return trim->spans != NULL;
}

bool iges_ring_add(iges_arena *arena, iges_ring *ring, iges_strand strand)
{
    if (strand.trim.span_count == 0)
        return true;
    ring->strands = make_room(arena, ring->strands, ring->count, &ring->capacity, sizeof strand);
    if (ring->strands)
        ring->strands[ring->count++] = strand;
    return ring->strands != NULL;
}

bool iges_ring_add_line(iges_arena *arena, iges_ring *ring, iges_uv from, iges_uv to)
{
    if (from.u == to.u && from.v == to.v)
        return true;
    iges_span line;
    iges_strand strand = {0};
    return iges_span_line(arena, from, to, &line) && iges_strand_add(arena, &strand, line) &&
           iges_ring_add(arena, ring, strand);
}

bool iges_rings_add(iges_arena *arena, iges_rings *rings, iges_ring ring)
{
    rings->items = make_room(arena, rings->items, rings->count, &rings->capacity, sizeof ring);
    if (rings->items)
        rings->items[rings->count++] = ring;
    return rings->items != NULL;
}

bool iges_rings_add_rectangle(iges_arena *arena, iges_rings *rings, const iges_range sides[2])
{
    iges_range u = sides[0], v = sides[1];
    iges_uv corners[] = {{u.min, v.min}, {u.max, v.min}, {u.max, v.max}, {u.min, v.max}};
    iges_ring ring = {.outer = true};
    for (int i = 0; i < 4; i++)
        if (!iges_ring_add_line(arena, &ring, corners[i], corners[(i + 1) % 4]))
            return false;
    iges_ring_measure(&ring);
    return iges_rings_add(arena, rings, ring);
}

#define REVERSE(type, items, count)                                                                \
    for (size_t front = 0, back = (count); front + 1 < back; front++, back--) {                    \
        type held = (items)[front];                                                                \
        (items)[front] = (items)[back - 1];                                                        \
        (items)[back - 1] = held;                                                                  \
    }

void iges_strand_reverse(iges_strand *strand)
{
    iges_trim *trim = &strand->trim;
    REVERSE(iges_span, trim->spans, trim->span_count)
    for (size_t i = 0; i < trim->span_count; i++) {
        REVERSE(iges_uvw, trim->spans[i].points, (size_t)trim->spans[i].degree + 1)
    }
}

void iges_ring_reverse(iges_ring *ring)
{
    REVERSE(iges_strand, ring->strands, ring->count)
    for (size_t i = 0; i < ring->count; i++)
        iges_strand_reverse(&ring->strands[i]);
    ring->area = -ring->area;
    ring->winding[0] = -ring->winding[0];
    ring->winding[1] = -ring->winding[1];
}

void iges_strand_shift(iges_strand *strand, int axis, double step)
{
    for (size_t i = 0; step != 0 && i < strand->trim.span_count; i++) {
        const iges_span *span = &strand->trim.spans[i];
        for (int k = 0; k <= span->degree; k++)
            *(axis == 0 ? &span->points[k].u : &span->points[k].v) += step * span->points[k].w;
    }
}

void iges_ring_shift(iges_ring *ring, int axis, double step)
{
    for (size_t i = 0; i < ring->count; i++)
        iges_strand_shift(&ring->strands[i], axis, step);
    ring->extent[axis].min += step;
    ring->extent[axis].max += step;
}

iges_range iges_strands_extent(const iges_strand *strands, size_t count, int axis)
{
    iges_range extent = range_empty();
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < strands[i].trim.span_count; j++) {
            const iges_span *span = &strands[i].trim.spans[j];
            for (int k = 0; k <= span->degree; k++)
                extent = range_add(extent, uv_axis(span_control(span, k), axis));
        }
    }
    return extent;
}

static bool add_monotone_parts(iges_arena *arena, iges_strand *strand, const iges_span *span)
{
    double turns[2 * IGES_MAX_POLYNOMIAL_DEGREE + 1];
    size_t count = iges_span_turns(span, turns);
    if (count == 0)
        return iges_strand_add(arena, strand, *span);
    turns[count] = 1;
    iges_uvw joint = span->points[0];
    for (size_t i = 0; i <= count; i++) {
        iges_span part;
        if (!iges_span_part(arena, span, i > 0 ? turns[i - 1] : 0, turns[i], &part))
            return false;
        part.points[0] = joint; /* The inside test counts on ends that are equal to the bit. */
        if (i == count)
            part.points[part.degree] = span->points[span->degree];
        joint = part.points[part.degree];
        if (!iges_strand_add(arena, strand, part))
            return false;
    }
    return true;
}

bool iges_ring_make_monotone(iges_arena *arena, iges_ring *ring)
{
    for (size_t i = 0; i < ring->count; i++) {
        const iges_trim *trim = &ring->strands[i].trim;
        iges_strand split = {.trim.edge = trim->edge, .projected = ring->strands[i].projected};
        for (size_t j = 0; j < trim->span_count; j++)
            if (!add_monotone_parts(arena, &split, &trim->spans[j]))
                return false;
        ring->strands[i] = split;
    }
    return true;
}

void iges_ring_measure(iges_ring *ring)
{
    ring->extent[0] = ring->extent[1] = range_empty();
    ring->area = 0;
    for (size_t i = 0; i < ring->count; i++) {
        const iges_trim *trim = &ring->strands[i].trim;
        for (size_t j = 0; j < trim->span_count; j++) {
            iges_uv start = span_start(&trim->spans[j]), end = span_end(&trim->spans[j]);
            ring->extent[0] = range_add(range_add(ring->extent[0], start.u), end.u);
            ring->extent[1] = range_add(range_add(ring->extent[1], start.v), end.v);
            ring->area += iges_span_area(&trim->spans[j], trim_start(&ring->strands[0].trim).u);
        }
    }
}
