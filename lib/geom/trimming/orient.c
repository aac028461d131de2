/* Deciding on which side of each ring the face lies. */
#include "geom/trimming/trimming.h"

#include <stdlib.h>

enum { VOTES = 5 };

/* Shares of a ring's extent. */
static const double FLAT = 1e-12;
static const double SAME = 1e-6;
static const double ON_SIDE = 1e-3;

static bool ring_wraps(const iges_ring *ring)
{
    return ring->winding[0] != 0 || ring->winding[1] != 0;
}

static double extent_area(const iges_range extent[2])
{
    return range_width(extent[0]) * range_width(extent[1]);
}

static bool extent_holds(const iges_range outer[2], const iges_range inner[2], double share)
{
    for (int axis = 0; axis < 2; axis++) {
        double slack = share * range_width(outer[axis]);
        if (inner[axis].min < outer[axis].min - slack || inner[axis].max > outer[axis].max + slack)
            return false;
    }
    return true;
}

static bool ring_holds_place(const iges_ring *ring, iges_uv at)
{
    int winding = 0;
    for (size_t i = 0; i < ring->count; i++)
        for (size_t j = 0; j < ring->strands[i].trim.span_count; j++)
            winding += iges_span_winding(&ring->strands[i].trim.spans[j], at);
    return winding != 0;
}

/* By a few places, since a hole may touch the outer loop, share a side with it, or cross a seam. */
static bool ring_holds(const iges_ring *outer, const iges_ring *inner)
{
    iges_uv middle = {range_middle(inner->extent[0]), range_middle(inner->extent[1])};
    for (int axis = 0; axis < 2; axis++)
        if (inner->extent[axis].min > outer->extent[axis].max ||
            inner->extent[axis].max < outer->extent[axis].min)
            return false;
    int votes = 0;
    for (int vote = 0; vote < VOTES; vote++) {
        double place = (vote + 0.37) / VOTES * (double)inner->count;
        const iges_trim *trim = &inner->strands[(size_t)place].trim;
        iges_uv at = trim_point(trim, (place - floor(place)) * (double)trim->span_count);
        votes += ring_holds_place(outer, uv_lerp(at, middle, ON_SIDE));
    }
    return votes >= 2;
}

/* Largest first, with those that wrap round before all others. */
static int compare_rings(const void *left, const void *right)
{
    const iges_ring *a = left, *b = right;
    if (ring_wraps(a) != ring_wraps(b))
        return ring_wraps(a) ? -1 : 1;
    double keys[3][2] = {{ring_wraps(a) ? 0 : -fabs(a->area), ring_wraps(b) ? 0 : -fabs(b->area)}};
    for (int axis = 0; axis < 2; axis++) {
        int across = a->winding[0] != 0 && b->winding[0] != 0 ? 1 - axis : axis;
        keys[1 + axis][0] = range_middle(a->extent[across]);
        keys[1 + axis][1] = range_middle(b->extent[across]);
    }
    for (int i = 0; i < 3; i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

static bool same_ring(const iges_ring *a, const iges_ring *b)
{
    return !ring_wraps(a) && !ring_wraps(b) &&
           fabs(fabs(a->area) - fabs(b->area)) <= SAME * fabs(a->area) &&
           extent_holds(a->extent, b->extent, SAME) && extent_holds(b->extent, a->extent, SAME);
}

/* Sorts the rings, and drops those that enclose nothing or repeat another. */
static void tidy(iges_rings *rings)
{
    if (rings->count > 1)
        qsort(rings->items, rings->count, sizeof *rings->items, compare_rings);
    size_t kept = 0;
    for (size_t i = 0; i < rings->count; i++) {
        const iges_ring *ring = &rings->items[i];
        bool flat = !ring_wraps(ring) && !(fabs(ring->area) > FLAT * extent_area(ring->extent) &&
                                           extent_area(ring->extent) > 0);
        if (!flat && (kept == 0 || !same_ring(&rings->items[kept - 1], ring)))
            rings->items[kept++] = *ring;
    }
    rings->count = kept;
}

static bool is_sealed(const iges_chart *chart, int axis)
{
    return chart->closed[axis] || (chart->pole[axis][0] && chart->pole[axis][1]);
}

/* On a sphere or a torus a face may be all but its loops, which only their direction shows. */
static bool has_only_holes(const iges_trimming *work, const iges_rings *rings)
{
    if (!work->plan->directed || !is_sealed(&work->chart, 0) || !is_sealed(&work->chart, 1))
        return false;
    for (size_t i = 0; i < rings->count; i++)
        if (rings->items[i].area > 0 || rings->items[i].outer)
            return false;
    /* A loop along a whole seam is the outer one, whichever way it runs. */
    return !extent_holds(rings->items[0].extent, work->chart.range, ON_SIDE);
}

/* Even-odd nesting of the rings from `first` on, which lie `depth` deep to begin with. */
static void nest(iges_trimming *work, iges_rings *rings, size_t first, int depth)
{
    bool warned = false;
    for (size_t i = first; i < rings->count; i++) {
        iges_ring *ring = &rings->items[i];
        for (int axis = 0; axis < 2 && depth == 0 && i > first; axis++) {
            double apart =
                range_middle(rings->items[first].extent[axis]) - range_middle(ring->extent[axis]);
            iges_ring_shift(ring, axis, chart_whole_turns(&work->chart, axis, apart));
        }
        int around = depth;
        for (size_t j = first; j < i; j++)
            around += ring_holds(&rings->items[j], ring);
        if ((ring->area > 0) != (around % 2 == 0))
            iges_ring_reverse(ring);
        if (around == 0 && i > first && rings->items[first].outer && !warned) {
            iges_diagnose(work->diagnostics, IGES_SEVERITY_WARNING, work->plan->place,
                          IGES_CODE("hole-outside-face"),
                          "an inner boundary lies outside the outer one; it is taken as a further "
                          "part of the face");
            warned = true;
        }
    }
}

/* Whether the face is on the side of greater v (of greater u, for a ring that wraps in v). */
static bool faces_up(const iges_ring *ring)
{
    return ring->winding[0] != 0 ? ring->winding[0] > 0 : ring->winding[1] < 0;
}

static bool lies_on_side(const iges_chart *chart, const iges_ring *ring, int across, double side)
{
    double slack = ON_SIDE * range_width(chart->window[across]);
    return ring->extent[across].min > side - slack && ring->extent[across].max < side + slack;
}

/* The side of the lowest of the rings that wrap round; the others alternate. */
static bool lowest_faces_up(const iges_trimming *work, const iges_ring *rings, size_t count)
{
    const iges_chart *chart = &work->chart;
    int across = rings[0].winding[0] != 0;
    bool at_bottom = lies_on_side(chart, &rings[0], across, chart->range[across].min);
    bool at_top = lies_on_side(chart, &rings[count - 1], across, chart->range[across].max);
    if (chart->closed[across]) { /* On a torus the band may be the one across the seam. */
        bool opposed = count > 1 && faces_up(&rings[0]) != faces_up(&rings[1]);
        return opposed && (work->plan->directed || at_bottom || at_top) ? faces_up(&rings[0])
                                                                        : true;
    }
    if (count % 2 == 0 || at_bottom || at_top)
        return count % 2 == 0 || at_bottom;
    const bool *tip = chart->narrow[across];
    return tip[0] != tip[1] && !work->plan->natural_outer ? tip[1] : faces_up(&rings[0]);
}

static void orient_bands(iges_trimming *work, iges_rings *rings, size_t count)
{
    bool up = lowest_faces_up(work, rings->items, count);
    for (size_t i = 0; i < count; i++, up = !up)
        if (faces_up(&rings->items[i]) != up)
            iges_ring_reverse(&rings->items[i]);
    nest(work, rings, count, 1);
}

iges_status iges_rings_orient(iges_trimming *work, iges_rings *rings, iges_error *error)
{
    const iges_chart *chart = &work->chart;
    bool had_loops = rings->count > 0;
    tidy(rings);
    size_t wrapping = 0;
    for (; wrapping < rings->count && ring_wraps(&rings->items[wrapping]); wrapping++)
        if (abs(rings->items[wrapping].winding[0]) > 1 ||
            abs(rings->items[wrapping].winding[1]) > 1)
            return iges_fail_at(error, IGES_ERR_INVALID, work->plan->place,
                                "a boundary winds round the surface more than once");
    if (wrapping > 0) {
        orient_bands(work, rings, wrapping);
        return IGES_OK;
    }

    bool sealed = is_sealed(chart, 0) && is_sealed(chart, 1);
    if (rings->count == 0 && had_loops && !sealed && !work->plan->natural_outer)
        return iges_fail_at(error, IGES_ERR_NOT_FOUND, work->plan->place,
                            "its boundary encloses no area");
    if (rings->count == 0 || work->plan->natural_outer || has_only_holes(work, rings)) {
        if (!range_is_finite(chart->range[0]) || !range_is_finite(chart->range[1]))
            return iges_fail_at(error, IGES_ERR_INVALID, work->plan->place,
                                "it has no outer boundary, and its surface has no end");
        if (!iges_rings_add_rectangle(&work->scratch, rings, chart->range))
            return iges_no_memory(work->scratch.context, error);
        tidy(rings);
    }
    nest(work, rings, 0, 0);
    return IGES_OK;
}
