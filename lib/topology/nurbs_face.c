#include "topology/nurbs_face.h"

/* A loop as one trim. */
typedef struct joined_loop {
    iges_trim trim;
    double area;
    size_t outer; /* The loop that it is, or is a hole in. */
} joined_loop;

static bool join_loop(iges_arena *arena, const iges_trimmed_face *trimmed, size_t index,
                      joined_loop *joined)
{
    const iges_trim *trims = trimmed->trims + trimmed->loops[index].first_trim;
    size_t count = 0;
    for (size_t i = 0; i < trimmed->loops[index].trim_count; i++)
        count += trims[i].segment_count;
    *joined = (joined_loop){{iges_arena_alloc(arena, count, sizeof *trims->segments)}, 0, index};
    for (size_t i = 0; joined->trim.segments && i < trimmed->loops[index].trim_count; i++) {
        for (size_t k = 0; k < trims[i].segment_count; k++) {
            joined->trim.segments[joined->trim.segment_count++] = trims[i].segments[k];
            joined->area += iges_pcurve_area(&trims[i].segments[k], trim_start(trims).u);
        }
    }
    return joined->trim.segments != NULL;
}

static bool encloses(const joined_loop *outer, const joined_loop *hole)
{
    iges_uv inside = trim_point(&hole->trim, 0.5);
    int winding = 0;
    for (size_t i = 0; i < outer->trim.segment_count; i++)
        winding += iges_pcurve_winding(&outer->trim.segments[i], inside);
    return winding != 0;
}

/* Gives each hole to the smallest outer loop round it, or else to the largest of all. */
static void nest_loops(joined_loop *loops, size_t count)
{
    size_t largest = 0, outer_count = 0;
    for (size_t i = 0; i < count; i++) {
        largest = loops[i].area > loops[largest].area ? i : largest;
        outer_count += loops[i].area > 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (loops[i].area > 0)
            continue;
        loops[i].outer = largest;
        for (size_t k = 0; outer_count > 1 && k < count; k++)
            if (loops[k].area > 0 && loops[k].area < loops[loops[i].outer].area &&
                encloses(&loops[k], &loops[i]))
                loops[i].outer = k;
    }
}

typedef struct face_fit {
    iges_arena *arena;
    const iges_surface *surface;
    double tolerance;
    iges_nurbs_face *face;
    iges_nurbs_loop *loops;
} face_fit;

static iges_status add_loop(const face_fit *fit, const iges_trim *trims, size_t count, bool outer,
                            iges_error *error)
{
    iges_nurbs **pcurves = iges_arena_alloc(fit->arena, count, sizeof(iges_nurbs *));
    if (!pcurves)
        return iges_no_memory(fit->arena->context, error);
    for (size_t i = 0; i < count; i++)
        IGES_TRY(iges_fit_trim_nurbs(fit->arena, fit->surface, &trims[i], fit->face->surface,
                                     fit->tolerance, &pcurves[i], error));
    fit->loops[fit->face->loop_count++] =
        (iges_nurbs_loop){outer, count, (const iges_nurbs *const *)pcurves};
    return IGES_OK;
}

iges_status iges_fit_face_nurbs(iges_arena *arena, const iges_trimmed_face *trimmed,
                                const iges_surface *surface, double tolerance, bool whole_loops,
                                iges_nurbs_face *face, iges_error *error)
{
    /* The surface and the loops each take half. */
    face_fit fit = {arena, surface, tolerance / 2, face,
                    iges_arena_alloc(arena, trimmed->loop_count, sizeof *fit.loops)};
    joined_loop *joined = iges_arena_alloc(arena, trimmed->loop_count, sizeof *joined);
    bool made = fit.loops && joined;
    for (size_t i = 0; made && i < trimmed->loop_count; i++)
        made = join_loop(arena, trimmed, i, &joined[i]);
    if (!made)
        return iges_no_memory(arena->context, error);
    nest_loops(joined, trimmed->loop_count);

    iges_nurbs *nurbs;
    IGES_TRY(iges_fit_surface_nurbs(arena, surface, trimmed->extent, fit.tolerance, &nurbs, error));
    *face = (iges_nurbs_face){nurbs, surface->flipped, 0, fit.loops};
    for (size_t i = 0; i < trimmed->loop_count; i++) {
        for (size_t k = 0; joined[i].outer == i && k < trimmed->loop_count; k++) {
            size_t index = (i + k) % trimmed->loop_count;
            const iges_trim_loop *loop = &trimmed->loops[index];
            if (joined[index].outer == i)
                IGES_TRY(add_loop(
                    &fit, whole_loops ? &joined[index].trim : trimmed->trims + loop->first_trim,
                    whole_loops ? 1 : loop->trim_count, k == 0, error));
        }
    }
    return IGES_OK;
}
