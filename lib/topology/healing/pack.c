/* Copying finished loops out of scratch space into a trimmed face. */
#include "topology/healing/healing.h"
#include "topology/segment_tree.h"

enum { BOX_PROBES = 5 };

static const double SMOOTH_SINE = 1e-3;  /* In (u, v); spares most corners a look at the surface. */
static const double CORNER_COSINE = 0.9; /* In space: a turn of 26 degrees. */

/* Towards the first control point that differs from the end. */
static iges_uv direction_at(const iges_pcurve_segment *segment, int end, int inwards)
{
    iges_uv at = pcurve_control(segment, end), step = {0, 0};
    for (int i = 1; i <= segment->degree && step.u == 0 && step.v == 0; i++)
        step = uv_sub(pcurve_control(segment, end + i * inwards), at);
    return uv_scale(step, inwards);
}

static bool is_corner(const iges_surface *surface, const iges_pcurve_segment *before,
                      const iges_pcurve_segment *after)
{
    iges_uv in = direction_at(before, before->degree, -1), out = direction_at(after, 0, 1);
    if (fabs(uv_cross(in, out)) < SMOOTH_SINE * uv_dot(in, out))
        return false;
    iges_vec3 derivatives[3];
    surface_eval(surface, pcurve_start(after), 1, derivatives);
    iges_vec3 a = surface_step(derivatives, in), b = surface_step(derivatives, out);
    return !(vec3_dot(a, b) > CORNER_COSINE * vec3_length(a) * vec3_length(b));
}

typedef IGES_ARRAY(iges_trim) trim_list;

/* One trim from each corner of the pcurve to the next. */
static bool pack_pcurve(iges_arena *arena, const iges_surface *surface, const iges_trim *pcurve,
                        trim_list *trims)
{
    iges_pcurve_segment *segments =
        iges_arena_copy(arena, pcurve->segments, pcurve->segment_count, sizeof *segments);
    if (!segments)
        return false;
    iges_trim trim = {segments, 0, pcurve->edge};
    for (size_t i = 0; i < pcurve->segment_count; i++) {
        segments[i].points = iges_arena_copy(arena, segments[i].points,
                                             (size_t)segments[i].degree + 1, sizeof(iges_uvw));
        if (!segments[i].points)
            return false;
        trim.segment_count++;
        if (i + 1 < pcurve->segment_count && !is_corner(surface, &segments[i], &segments[i + 1]))
            continue;
        if (!iges_trim_place_samples(arena, surface, &trim) ||
            !IGES_PUSH(arena->context, trims, trim))
            return false;
        trim = (iges_trim){segments + i + 1, 0, pcurve->edge};
    }
    return true;
}

static bool pack_loops(iges_arena *arena, const iges_loop_builders *loops,
                       iges_trimmed_face *trimmed)
{
    iges_trim_loop *packed = iges_arena_alloc(arena, loops->count, sizeof *packed);
    trim_list trims = {0};
    bool stored = packed != NULL;
    for (size_t i = 0; stored && i < loops->count; i++) {
        const iges_loop_builder *loop = &loops->items[i];
        size_t first = trims.count;
        for (size_t j = 0; stored && j < loop->count; j++)
            stored = pack_pcurve(arena, trimmed->surface, &loop->pcurves[j].trim, &trims);
        packed[i] = (iges_trim_loop){first, trims.count - first, loop->area > 0};
        for (int axis = 0; axis < 2; axis++)
            trimmed->extent[axis] = range_join(trimmed->extent[axis], loop->extent[axis]);
    }
    trimmed->loops = packed;
    trimmed->loop_count = loops->count;
    trimmed->trims =
        stored ? iges_arena_copy(arena, trims.items, trims.count, sizeof *trims.items) : NULL;
    trimmed->trim_count = trims.count;
    iges_free(trims.items);
    return trimmed->trims != NULL;
}

static bool lies_on_extent(const iges_trimmed_face *trimmed, const iges_pcurve_segment *segment)
{
    for (int axis = 0; axis < 2; axis++) {
        double start = uv_axis(pcurve_start(segment), axis),
               end = uv_axis(pcurve_end(segment), axis);
        if (start == end &&
            (start == trimmed->extent[axis].min || start == trimmed->extent[axis].max))
            return true;
    }
    return false;
}

static bool fills_extent(const iges_trimmed_face *trimmed)
{
    for (size_t i = 0; i < trimmed->trim_count; i++)
        for (size_t j = 0; j < trimmed->trims[i].segment_count; j++)
            if (!lies_on_extent(trimmed, &trimmed->trims[i].segments[j]))
                return false;
    return trimmed->loop_count == 1;
}

iges_box iges_trimmed_face_rough_box(const iges_trimmed_face *trimmed)
{
    iges_box box = box_empty();
    for (size_t i = 0; i < trimmed->trim_count; i++)
        for (size_t j = 0; j < trimmed->trims[i].sample_count; j++)
            box = box_add(box, trimmed->trims[i].samples[j].point);
    if (trimmed->surface->affine)
        return box;

    double at[2][BOX_PROBES];
    iges_vec3 points[BOX_PROBES * BOX_PROBES];
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i < BOX_PROBES; i++)
            at[axis][i] = iges_lerp(trimmed->extent[axis].min, trimmed->extent[axis].max,
                                    (i + 0.5) / BOX_PROBES);
    iges_surface_grid(trimmed->surface, at[0], BOX_PROBES, at[1], BOX_PROBES, 0, points);
    for (int i = 0; i < BOX_PROBES * BOX_PROBES; i++)
        if (box_distance2(box, points[i]) > 0 &&
            iges_trimmed_face_contains(
                trimmed, (iges_uv){at[0][i / BOX_PROBES], at[1][i % BOX_PROBES]}, (iges_uv){0, 0}))
            box = box_add(box, points[i]);
    return box;
}

iges_trimmed_face *iges_loops_pack(iges_arena *arena, const iges_surface *surface,
                                   const iges_loop_builders *loops)
{
    iges_trimmed_face trimmed = {surface, {range_empty(), range_empty()}};
    if (!pack_loops(arena, loops, &trimmed) || !iges_trimmed_face_build_tree(arena, &trimmed))
        return NULL;
    trimmed.whole = fills_extent(&trimmed);
    trimmed.box = iges_trimmed_face_rough_box(&trimmed);
    return iges_arena_copy(arena, &trimmed, 1, sizeof trimmed);
}
