#include "geom/region.h"

#include "geom/trimming/trimming.h"

/* Shares of a loop's size beyond which a fault is worth a warning. */
static const double NOTABLE_GAP = 1e-3;
static const double NOTABLE_MISS = 1e-2;

/* The share of a spline's range by which a loop may leave it without a warning. */
static const double NOTABLE_OVERSHOOT = 1e-2;

static iges_status finish(iges_arena *arena, const iges_surface *surface, const iges_rings *rings,
                          double gap, const iges_region **region, iges_error *error)
{
    iges_region *packed = iges_rings_pack(arena, surface, rings);
    if (!packed)
        return iges_no_memory(arena->context, error);
    if (!isfinite(box_diagonal(packed->box)) || box_is_empty(packed->box))
        return iges_fail_at(error, IGES_ERR_INVALID, surface->place,
                            "the surface has no finite points there");
    packed->gap = gap;
    *region = packed;
    return IGES_OK;
}

iges_status iges_region_rectangle(iges_arena *arena, const iges_surface *surface,
                                  const iges_range sides[2], const iges_region **region,
                                  iges_error *error)
{
    iges_arena scratch = {arena->context};
    iges_rings rings = {0};
    iges_status status = iges_rings_add_rectangle(&scratch, &rings, sides)
                             ? finish(arena, surface, &rings, 0, region, error)
                             : iges_no_memory(arena->context, error);
    iges_arena_release(&scratch);
    return status;
}

iges_status iges_region_whole(iges_arena *arena, const iges_surface *surface,
                              const iges_region **region, iges_error *error)
{
    iges_region whole = {surface,
                         {surface->domain[0].range, surface->domain[1].range},
                         .whole = true,
                         .box = box_empty()};
    if (region_is_bounded(&whole))
        return iges_region_rectangle(arena, surface, whole.extent, region, error);
    *region = iges_arena_copy(arena, &whole, 1, sizeof whole);
    return *region ? IGES_OK : iges_no_memory(arena->context, error);
}

static void report_faults(const iges_trimming *work, const iges_ring *ring)
{
    iges_diagnostics *list = work->diagnostics;
    iges_place place = work->plan->place;
    double miss = iges_max(NOTABLE_MISS * ring->size, work->plan->resolution);
    if (ring->refuted > miss)
        iges_diagnose(list, IGES_SEVERITY_WARNING, place, IGES_CODE("boundary-uv-wrong"),
                      "a boundary's curve in (u, v) is %s away from its curve in space, which lies "
                      "on the surface and is used",
                      IGES_ROUNDED(ring->refuted, 3));
    if (ring->mismatch > miss)
        iges_diagnose(list, IGES_SEVERITY_WARNING, place, IGES_CODE("boundary-off-surface"),
                      "a boundary's curve in space is off the surface, %s away from its curve in "
                      "(u, v), which is used",
                      IGES_ROUNDED(ring->mismatch, 3));
    if (ring->off_surface > miss)
        iges_diagnose(list, IGES_SEVERITY_WARNING, place, IGES_CODE("boundary-off-surface"),
                      "a boundary's curve in space is up to %s off the surface; it is projected",
                      IGES_ROUNDED(ring->off_surface, 3));
    if (ring->opening > iges_max(NOTABLE_GAP * ring->size, work->plan->resolution))
        iges_diagnose(list, IGES_SEVERITY_WARNING, place, IGES_CODE("boundary-gap"),
                      "a boundary has a gap of %s; it is closed", IGES_ROUNDED(ring->opening, 3));
}

static void report_overshoot(const iges_trimming *work, const iges_region *region)
{
    for (int axis = 0; axis < 2 && !region->surface->affine; axis++) {
        const iges_domain *domain = &region->surface->domain[axis];
        iges_range extent = region->extent[axis];
        double slack = NOTABLE_OVERSHOOT * range_width(domain->range);
        if (domain->period == 0 &&
            (extent.min < domain->range.min - slack || extent.max > domain->range.max + slack))
            iges_diagnose(work->diagnostics, IGES_SEVERITY_WARNING, work->plan->place,
                          IGES_CODE("boundary-beyond-range"),
                          "its boundary spans %c from %s to %s, and its surface only %s to %s; the "
                          "surface is continued",
                          "uv"[axis], IGES_ROUNDED(extent.min, 6), IGES_ROUNDED(extent.max, 6),
                          IGES_ROUNDED(domain->range.min, 6), IGES_ROUNDED(domain->range.max, 6));
    }
}

static iges_status build(iges_trimming *work, iges_arena *arena, const iges_region **region,
                         iges_error *error)
{
    const iges_region_plan *plan = work->plan;
    bool bounded = range_is_finite(plan->surface->domain[0].range) &&
                   range_is_finite(plan->surface->domain[1].range);
    iges_box reach = box_empty();
    for (size_t i = 0; !bounded && i < plan->outline_count; i++)
        reach = box_join(reach, iges_outline_box(&plan->outlines[i]));
    iges_chart_init(&work->chart, plan->surface, reach);

    iges_rings rings = {0};
    double gap = 0;
    size_t reported = iges_diagnostics_count(work->diagnostics);
    for (size_t i = 0; i < plan->outline_count; i++) {
        iges_ring ring;
        IGES_TRY(iges_trace_outline(work, &plan->outlines[i], &ring, error));
        if (ring.count == 0)
            continue;
        report_faults(work, &ring);
        gap = iges_max(iges_max(ring.opening, iges_max(ring.mismatch, ring.off_surface)), gap);
        if (!iges_rings_add(&work->scratch, &rings, ring))
            return iges_no_memory(arena->context, error);
    }
    bool untrimmed = rings.count == 0 && !plan->natural_outer && !work->chart.closed[0] &&
                     !work->chart.closed[1];
    bool sound = iges_diagnostics_count(work->diagnostics) == reported;
    iges_status status = iges_rings_orient(work, &rings, error);
    if (status != IGES_OK)
        return status == IGES_ERR_NOT_FOUND && !sound ? IGES_ERR_INVALID : status;
    if (untrimmed)
        iges_diagnose(work->diagnostics, IGES_SEVERITY_WARNING, plan->place,
                      IGES_CODE("face-untrimmed"),
                      "no boundary has a curve with any length; the whole surface is used");
    if (rings.count > 0)
        IGES_TRY(iges_rings_cut(work, &rings, error));
    if (rings.count == 0)
        return iges_fail_at(error, IGES_ERR_INVALID, plan->place, "its boundary encloses no area");
    IGES_TRY(finish(arena, plan->surface, &rings, gap, region, error));
    report_overshoot(work, *region);
    return IGES_OK;
}

iges_status iges_region_build(iges_arena *arena, const iges_region_plan *plan,
                              iges_diagnostics *diagnostics, const iges_region **region,
                              iges_error *error)
{
    iges_trimming work = {plan, diagnostics, .scratch = {arena->context}};
    iges_status status = build(&work, arena, region, error);
    iges_free(work.beziers.items);
    iges_arena_release(&work.scratch);
    return status;
}
