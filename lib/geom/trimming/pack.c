/* Copying finished rings out of scratch space into a region. */
#include "geom/region_bands.h"
#include "geom/trimming/trimming.h"

enum { BOX_PROBES = 5 };

static const double SMOOTH_SINE = 1e-3;  /* In (u, v); spares most joints a look at the surface. */
static const double CORNER_COSINE = 0.9; /* In space: a turn of 26 degrees. */

/* Towards the first control point that differs from the end. */
static iges_uv direction_at(const iges_span *span, int end, int inwards)
{
    iges_uv at = span_control(span, end), step = {0, 0};
    for (int i = 1; i <= span->degree && step.u == 0 && step.v == 0; i++)
        step = uv_sub(span_control(span, end + i * inwards), at);
    return uv_scale(step, inwards);
}

static bool is_corner(const iges_surface *surface, const iges_span *before, const iges_span *after)
{
    iges_uv in = direction_at(before, before->degree, -1), out = direction_at(after, 0, 1);
    if (fabs(uv_cross(in, out)) < SMOOTH_SINE * (in.u * out.u + in.v * out.v))
        return false;
    iges_vec3 derivatives[3];
    surface_eval(surface, span_start(after), 1, derivatives);
    iges_vec3 a = surface_step(derivatives, in), b = surface_step(derivatives, out);
    return !(vec3_dot(a, b) > CORNER_COSINE * vec3_length(a) * vec3_length(b));
}

typedef IGES_ARRAY(iges_trim) trim_list;

/* One trim from each corner of the strand to the next. */
static bool pack_strand(iges_arena *arena, const iges_surface *surface, const iges_trim *strand,
                        trim_list *trims)
{
    iges_span *spans = iges_arena_copy(arena, strand->spans, strand->span_count, sizeof *spans);
    if (!spans)
        return false;
    iges_trim trim = {spans, 0, strand->edge};
    for (size_t i = 0; i < strand->span_count; i++) {
        spans[i].points =
            iges_arena_copy(arena, spans[i].points, (size_t)spans[i].degree + 1, sizeof(iges_uvw));
        if (!spans[i].points)
            return false;
        trim.span_count++;
        if (i + 1 < strand->span_count && !is_corner(surface, &spans[i], &spans[i + 1]))
            continue;
        if (!iges_trim_place_stations(arena, surface, &trim) ||
            !IGES_PUSH(arena->context, trims, trim))
            return false;
        trim = (iges_trim){spans + i + 1, 0, strand->edge};
    }
    return true;
}

static bool pack_loops(iges_arena *arena, const iges_rings *rings, iges_region *region)
{
    iges_loop *loops = iges_arena_alloc(arena, rings->count, sizeof *loops);
    trim_list trims = {0};
    bool stored = loops != NULL;
    for (size_t i = 0; stored && i < rings->count; i++) {
        const iges_ring *ring = &rings->items[i];
        size_t first = trims.count;
        for (size_t j = 0; stored && j < ring->count; j++)
            stored = pack_strand(arena, region->surface, &ring->strands[j].trim, &trims);
        loops[i] = (iges_loop){first, trims.count - first};
        for (int axis = 0; axis < 2; axis++)
            region->extent[axis] = range_add(
                range_add(region->extent[axis], ring->extent[axis].min), ring->extent[axis].max);
    }
    region->loops = loops;
    region->loop_count = rings->count;
    region->trims =
        stored ? iges_arena_copy(arena, trims.items, trims.count, sizeof *trims.items) : NULL;
    region->trim_count = trims.count;
    iges_free(trims.items);
    return region->trims != NULL;
}

static bool lies_on_extent(const iges_region *region, const iges_span *span)
{
    for (int axis = 0; axis < 2; axis++) {
        double start = uv_axis(span_start(span), axis), end = uv_axis(span_end(span), axis);
        if (start == end &&
            (start == region->extent[axis].min || start == region->extent[axis].max))
            return true;
    }
    return false;
}

static bool fills_extent(const iges_region *region)
{
    for (size_t i = 0; i < region->trim_count; i++)
        for (size_t j = 0; j < region->trims[i].span_count; j++)
            if (!lies_on_extent(region, &region->trims[i].spans[j]))
                return false;
    return region->loop_count == 1;
}

static iges_box rough_box(const iges_region *region)
{
    iges_box box = box_empty();
    for (size_t i = 0; i < region->trim_count; i++)
        for (size_t j = 0; j < region->trims[i].station_count; j++)
            box = box_add(box, region->trims[i].stations[j].point);
    if (region->surface->affine)
        return box;

    double at[2][BOX_PROBES];
    iges_vec3 points[BOX_PROBES * BOX_PROBES];
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i < BOX_PROBES; i++)
            at[axis][i] = iges_lerp(region->extent[axis].min, region->extent[axis].max,
                                    (i + 0.5) / BOX_PROBES);
    iges_surface_grid(region->surface, at[0], BOX_PROBES, at[1], BOX_PROBES, 0, points);
    for (int i = 0; i < BOX_PROBES * BOX_PROBES; i++)
        if (box_distance2(box, points[i]) > 0 &&
            iges_region_contains(region, (iges_uv){at[0][i / BOX_PROBES], at[1][i % BOX_PROBES]},
                                 (iges_uv){0, 0}))
            box = box_add(box, points[i]);
    return box;
}

iges_region *iges_rings_pack(iges_arena *arena, const iges_surface *surface,
                             const iges_rings *rings)
{
    iges_region region = {surface, {range_empty(), range_empty()}};
    if (!pack_loops(arena, rings, &region) || !iges_region_sort_into_bands(arena, &region))
        return NULL;
    region.whole = fills_extent(&region);
    region.box = rough_box(&region);
    return iges_arena_copy(arena, &region, 1, sizeof region);
}
