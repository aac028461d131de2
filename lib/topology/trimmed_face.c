#include "topology/trimmed_face.h"

#include "topology/healing/healing.h"

/* The share of a loop's size beyond which a miss is worth a warning. */
static const double NOTABLE_MISS = 1e-2;

/* The share of a spline's range by which a loop may leave it without a warning. */
static const double NOTABLE_OVERSHOOT = 1e-2;

static iges_status finish(iges_arena *arena, const iges_surface *surface,
                          const iges_loop_builders *loops, double gap, bool pcurves_only,
                          const iges_trimmed_face **trimmed, iges_error *error)
{
    iges_trimmed_face *packed = iges_loops_pack(arena, surface, loops);
    if (!packed)
        return iges_no_memory(arena->context, error);
    if (!isfinite(box_diagonal(packed->box)) || box_is_empty(packed->box))
        return iges_fail_at(error, IGES_ERR_INVALID, surface->place,
                            "the surface has no finite points there");
    packed->gap = gap;
    packed->pcurves_only = pcurves_only;
    *trimmed = packed;
    return IGES_OK;
}

iges_status iges_trimmed_face_rectangle(iges_arena *arena, const iges_surface *surface,
                                        const iges_range sides[2],
                                        const iges_trimmed_face **trimmed, iges_error *error)
{
    iges_arena scratch = {arena->context};
    iges_loop_builders loops = {0};
    iges_status status = iges_loops_add_rectangle(&scratch, &loops, sides)
                             ? finish(arena, surface, &loops, 0, false, trimmed, error)
                             : iges_no_memory(arena->context, error);
    iges_arena_release(&scratch);
    return status;
}

iges_status iges_trimmed_face_whole(iges_arena *arena, const iges_surface *surface,
                                    const iges_trimmed_face **trimmed, iges_error *error)
{
    iges_trimmed_face whole = {surface,
                               {surface->domain[0].range, surface->domain[1].range},
                               .whole = true,
                               .box = box_empty()};
    if (trimmed_face_is_bounded(&whole))
        return iges_trimmed_face_rectangle(arena, surface, whole.extent, trimmed, error);
    *trimmed = iges_arena_copy(arena, &whole, 1, sizeof whole);
    return *trimmed ? IGES_OK : iges_no_memory(arena->context, error);
}

const iges_trimmed_face *iges_trimmed_face_place(iges_arena *arena,
                                                 const iges_trimmed_face *trimmed,
                                                 const iges_transform *map)
{
    iges_trimmed_face placed = *trimmed;
    iges_trim *trims = iges_arena_copy(arena, trimmed->trims, trimmed->trim_count, sizeof *trims);
    placed.surface = iges_placed_surface_new(arena, trimmed->surface, map);
    if (!trims || !placed.surface)
        return NULL;
    for (size_t i = 0; i < placed.trim_count; i++) {
        trims[i].edge = 0; /* Every instance has the same ones. */
        if (!iges_trim_place_samples(arena, placed.surface, &trims[i]))
            return NULL;
    }
    placed.trims = trims;
    placed.other_side = NULL;
    placed.box = iges_trimmed_face_rough_box(&placed);
    placed.gap *= cbrt(fabs(transform_determinant(map)));
    return iges_arena_copy(arena, &placed, 1, sizeof placed);
}

static void report_faults(const iges_healing *work, const iges_loop_builder *loop)
{
    iges_diagnostics *list = work->diagnostics;
    iges_place place = work->input->place;
    double miss = iges_max(NOTABLE_MISS * loop->size, work->input->resolution);
    if (loop->refuted > miss)
        iges_diagnose(list, IGES_SEVERITY_WARNING, place, IGES_CODE("boundary-uv-wrong"),
                      "a boundary's curve in (u, v) is %s away from its curve in space, which lies "
                      "on the surface and is used",
                      IGES_ROUNDED(loop->refuted, 3));
    if (loop->mismatch > miss)
        iges_diagnose(list, IGES_SEVERITY_WARNING, place, IGES_CODE("boundary-off-surface"),
                      "a boundary's curve in space is off the surface, %s away from its curve in "
                      "(u, v), which is used",
                      IGES_ROUNDED(loop->mismatch, 3));
    if (loop->off_surface > miss)
        iges_diagnose(list, IGES_SEVERITY_WARNING, place, IGES_CODE("boundary-off-surface"),
                      "a boundary's curve in space is up to %s off the surface; it is projected",
                      IGES_ROUNDED(loop->off_surface, 3));
    if (loop->opening > iges_max(IGES_VISIBLE * loop->size, work->input->resolution))
        iges_diagnose(list, IGES_SEVERITY_WARNING, place, IGES_CODE("boundary-gap"),
                      "a boundary has a gap of %s; it is closed", IGES_ROUNDED(loop->opening, 3));
}

static void report_overshoot(const iges_healing *work, const iges_trimmed_face *trimmed)
{
    for (int axis = 0; axis < 2 && !trimmed->surface->affine; axis++) {
        const iges_domain *domain = &trimmed->surface->domain[axis];
        iges_range extent = trimmed->extent[axis];
        double slack = NOTABLE_OVERSHOOT * range_width(domain->range);
        if (domain->period == 0 &&
            (extent.min < domain->range.min - slack || extent.max > domain->range.max + slack))
            iges_diagnose(work->diagnostics, IGES_SEVERITY_WARNING, work->input->place,
                          IGES_CODE("boundary-beyond-range"),
                          "its boundary spans %c from %s to %s, and its surface only %s to %s; the "
                          "surface is continued",
                          "uv"[axis], IGES_ROUNDED(extent.min, 6), IGES_ROUNDED(extent.max, 6),
                          IGES_ROUNDED(domain->range.min, 6), IGES_ROUNDED(domain->range.max, 6));
    }
}

static void unrolled_eval(const iges_surface *surface, iges_uv at, int order, iges_vec3 *out)
{
    iges_unrolled_eval(((const iges_unrolled_surface *)surface)->analysis, at, order, out);
}

static iges_status build(iges_healing *work, iges_arena *arena, const iges_trimmed_face **trimmed,
                         iges_error *error)
{
    const iges_face_input *input = work->input;
    bool bounded = range_is_finite(input->surface->domain[0].range) &&
                   range_is_finite(input->surface->domain[1].range);
    iges_box reach = box_empty();
    for (size_t i = 0; !bounded && i < input->loop_count; i++)
        reach = box_join(reach, iges_input_loop_box(&input->loops[i]));
    iges_analyse_surface(&work->analysis, input->surface, reach);
    static const iges_surface_class unrolled = {unrolled_eval};
    work->unrolled = (iges_unrolled_surface){*input->surface, &work->analysis};
    work->unrolled.surface.class = &unrolled;

    iges_loop_builders loops = {0};
    double gap = 0;
    size_t reported = iges_diagnostics_count(work->diagnostics);
    for (size_t i = 0; i < input->loop_count; i++) {
        iges_loop_builder loop;
        IGES_TRY(iges_heal_loop(work, &input->loops[i], &loop, error));
        if (loop.count == 0 && !loop.next)
            continue;
        report_faults(work, &loop);
        gap = iges_max(iges_max(loop.opening, iges_max(loop.mismatch, loop.off_surface)), gap);
        for (const iges_loop_builder *part = loop.next ? loop.next : &loop; part; part = part->next)
            if (!iges_loops_add(&work->scratch, &loops, *part))
                return iges_no_memory(arena->context, error);
    }
    bool untrimmed = loops.count == 0 && !input->natural_outer && !work->analysis.closed[0] &&
                     !work->analysis.closed[1];
    bool sound = iges_diagnostics_count(work->diagnostics) == reported;
    iges_status status = iges_loops_orient(work, &loops, error);
    if (status != IGES_OK)
        return status == IGES_ERR_NOT_FOUND && !sound ? IGES_ERR_INVALID : status;
    if (untrimmed)
        iges_diagnose(work->diagnostics, IGES_SEVERITY_WARNING, input->place,
                      IGES_CODE("face-untrimmed"),
                      "no boundary has a curve with any length; the whole surface is used");
    if (loops.count > 0)
        IGES_TRY(iges_loops_split_seam(work, &loops, error));
    if (loops.count == 0)
        return iges_fail_at(error, IGES_ERR_INVALID, input->place, "its boundary encloses no area");
    IGES_TRY(finish(arena, input->surface, &loops, gap, input->pcurves_only, trimmed, error));
    report_overshoot(work, *trimmed);
    return IGES_OK;
}

static bool has_inner_point(const iges_healing *work, const iges_trimmed_face *trimmed)
{
    const double *wrap = work->analysis.wrap;
    return iges_trimmed_face_contains(
        trimmed, turned_towards(&work->analysis, work->inner_point, trimmed->extent),
        (iges_uv){IGES_ON_SIDE * wrap[0], IGES_ON_SIDE * wrap[1]});
}

static iges_status add_other_side(iges_healing *work, iges_arena *arena,
                                  const iges_trimmed_face **trimmed, iges_error *error)
{
    iges_trimmed_face both = **trimmed;
    size_t reported = iges_diagnostics_count(work->diagnostics);
    work->complement = true;
    iges_status status = build(work, arena, &both.other_side, error);
    work->diagnostics->list.count = reported;
    if (status != IGES_OK)
        return iges_is_fatal(status) ? status : IGES_OK;
    *trimmed = iges_arena_copy(arena, &both, 1, sizeof both);
    return *trimmed ? IGES_OK : iges_no_memory(arena->context, error);
}

iges_status iges_trimmed_face_build(iges_arena *arena, const iges_face_input *input,
                                    iges_diagnostics *diagnostics,
                                    const iges_trimmed_face **trimmed, iges_error *error)
{
    iges_healing work = {input, diagnostics, .scratch = {arena->context},
                         .inner_point = {NAN, NAN}};
    size_t reported = iges_diagnostics_count(diagnostics);
    iges_status status = build(&work, arena, trimmed, error);
    if (!iges_is_fatal(status) &&
        (isnan(work.inner_point.u) ? work.wrong_side
                                   : status != IGES_OK || !has_inner_point(&work, *trimmed))) {
        diagnostics->list.count = reported;
        work.complement = true;
        status = build(&work, arena, trimmed, error);
    }
    if (status == IGES_OK && work.ambiguous && isnan(work.inner_point.u))
        status = add_other_side(&work, arena, trimmed, error);
    iges_free(work.beziers.items);
    iges_arena_release(&work.scratch);
    return status;
}
