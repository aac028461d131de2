/* Deciding on which side of each loop the face lies. */
#include "topology/healing/healing.h"

#include "base/point_tree.h"

#include <stdlib.h>

enum { VOTES = 5 };

static bool loop_wraps(const iges_loop_builder *loop)
{
    return loop->winding[0] != 0 || loop->winding[1] != 0;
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

static bool loop_holds_place(const iges_loop_builder *loop, iges_uv at)
{
    int winding = 0;
    for (size_t i = 0; i < loop->count; i++)
        for (size_t j = 0; j < loop->pcurves[i].trim.segment_count; j++)
            winding += iges_pcurve_winding(&loop->pcurves[i].trim.segments[j], at);
    return winding != 0;
}

/* By a few places, since a hole may touch the outer loop, share a side with it, or cross a seam. */
static bool loop_holds(const iges_surface_analysis *analysis, const iges_loop_builder *outer,
                       const iges_loop_builder *inner)
{
    iges_uv middle = {range_middle(inner->extent[0]), range_middle(inner->extent[1])};
    for (int axis = 0; axis < 2; axis++) {
        double apart = range_middle(outer->extent[axis]) - uv_axis(middle, axis);
        if (2 * fabs(apart - whole_turns(analysis, axis, apart)) >
            range_width(outer->extent[axis]) + range_width(inner->extent[axis]))
            return false;
    }
    int votes = 0;
    for (int vote = 0; vote < VOTES; vote++) {
        double place = (vote + 0.37) / VOTES * (double)inner->count;
        const iges_trim *trim = &inner->pcurves[(size_t)place].trim;
        iges_uv at = trim_point(trim, (place - floor(place)) * (double)trim->segment_count);
        at = uv_lerp(at, middle, IGES_ON_SIDE);
        votes += loop_holds_place(outer, at) ||
                 loop_holds_place(outer, turned_towards(analysis, at, outer->extent));
    }
    return votes >= 2;
}

/* Largest first, with those that wrap round before all others. */
static int compare_loops(const void *left, const void *right)
{
    const iges_loop_builder *a = left, *b = right;
    if (loop_wraps(a) != loop_wraps(b))
        return loop_wraps(a) ? -1 : 1;
    double keys[3][2] = {{loop_wraps(a) ? 0 : -fabs(a->area), loop_wraps(b) ? 0 : -fabs(b->area)}};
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

static bool same_loop(const iges_loop_builder *a, const iges_loop_builder *b)
{
    return !loop_wraps(a) && !loop_wraps(b) &&
           fabs(fabs(a->area) - fabs(b->area)) <= IGES_PRINTED * fabs(a->area) &&
           extent_holds(a->extent, b->extent, IGES_PRINTED) &&
           extent_holds(b->extent, a->extent, IGES_PRINTED);
}

/* Sorts the loops, and drops those that enclose nothing or repeat another. */
static void tidy(iges_loop_builders *loops)
{
    if (loops->count > 1)
        qsort(loops->items, loops->count, sizeof *loops->items, compare_loops);
    size_t kept = 0;
    for (size_t i = 0; i < loops->count; i++) {
        const iges_loop_builder *loop = &loops->items[i];
        bool flat =
            !loop_wraps(loop) && !(fabs(loop->area) > IGES_SMALLEST * extent_area(loop->extent) &&
                                   extent_area(loop->extent) > 0);
        if (!flat && (kept == 0 || !same_loop(&loops->items[kept - 1], loop)))
            loops->items[kept++] = *loop;
    }
    loops->count = kept;
}

/* On a sphere or a torus a face may be all but its loops, which only their direction shows. */
static bool has_only_holes(const iges_healing *work, const iges_loop_builders *loops)
{
    if (!work->input->directed || !surface_is_sealed(&work->analysis))
        return false;
    for (size_t i = 0; i < loops->count; i++)
        if (loops->items[i].area > 0 || loops->items[i].outer)
            return false;
    /* A loop along a whole seam is the outer one, whichever way it runs. */
    return !extent_holds(loops->items[0].extent, work->analysis.range, IGES_ON_SIDE);
}

/*
 * A face is in one piece. So on such a surface, it lies between loops that are side by side,
 * unless the file's own pcurves say otherwise.
 */
static bool lie_side_by_side(const iges_healing *work, const iges_loop_builders *loops)
{
    if (loops->count < 2 || !surface_is_sealed(&work->analysis) || !loops->items[0].side_unknown)
        return false;
    for (size_t i = 1; i < loops->count; i++)
        if (loop_holds(&work->analysis, &loops->items[0], &loops->items[i]))
            return false;
    return true;
}

typedef struct nesting {
    const iges_surface_analysis *analysis;
    const iges_loop_builder *loops;
    size_t outer;
    int *depths;
} nesting;

static bool count_enclosure(void *user, const iges_tagged_point *inner)
{
    nesting *job = user;
    if (inner->tag > job->outer)
        job->depths[inner->tag] +=
            loop_holds(job->analysis, &job->loops[job->outer], &job->loops[inner->tag]);
    return true;
}

static iges_box extent_box(const iges_loop_builder *loop)
{
    return (iges_box){{loop->extent[0].min, loop->extent[1].min},
                      {loop->extent[0].max, loop->extent[1].max}};
}

/* Even-odd nesting of loops that do not wrap, and lie `depth` deep to begin with. */
static bool nest(iges_healing *work, iges_loop_builder *loops, size_t count, int depth)
{
    nesting job = {&work->analysis, loops, 0,
                   iges_arena_zeroed(&work->scratch, count, sizeof(int))};
    iges_tagged_point *centers = iges_arena_alloc(&work->scratch, count, sizeof *centers);
    if (!job.depths || !centers)
        return false;
    for (size_t i = 0; i < count; i++) {
        for (int axis = 0; axis < 2 && depth == 0; axis++) {
            double apart =
                range_middle(loops[0].extent[axis]) - range_middle(loops[i].extent[axis]);
            iges_loop_shift(&loops[i], axis, whole_turns(&work->analysis, axis, apart));
        }
        centers[i] = (iges_tagged_point){box_center(extent_box(&loops[i])), (uint32_t)i};
        count_enclosure(&job, &centers[i]);
    }
    iges_point_tree_build(centers, count);
    for (job.outer = 1; job.outer < count; job.outer++) {
        iges_box box = extent_box(&loops[job.outer]);
        iges_point_tree_visit(centers, count, &box, count_enclosure, &job);
    }
    bool stray = false;
    for (size_t i = 0; i < count; i++) {
        if ((loops[i].area > 0) != ((depth + job.depths[i]) % 2 == 0))
            iges_loop_reverse(&loops[i]);
        stray |= depth + job.depths[i] == 0 && i > 0 && loops[0].outer;
    }
    if (stray)
        iges_diagnose(work->diagnostics, IGES_SEVERITY_WARNING, work->input->place,
                      IGES_CODE("hole-outside-face"),
                      "an inner boundary lies outside the outer one; it is taken as a further "
                      "part of the face");
    return true;
}

/* Whether the face is on the side of greater v (of greater u, for a loop that wraps in v). */
static bool faces_up(const iges_loop_builder *loop)
{
    return loop->winding[0] != 0 ? loop->winding[0] > 0 : loop->winding[1] < 0;
}

static bool lies_on_side(const iges_surface_analysis *analysis, const iges_loop_builder *loop,
                         int across, double side)
{
    double slack = IGES_ON_SIDE * range_width(analysis->window[across]);
    return loop->extent[across].min > side - slack && loop->extent[across].max < side + slack;
}

/* The side of the lowest of the loops that wrap round; the others alternate. */
static bool lowest_faces_up(const iges_healing *work, const iges_loop_builder *loops, size_t count)
{
    const iges_surface_analysis *analysis = &work->analysis;
    int across = loops[0].winding[0] != 0;
    bool at_bottom = lies_on_side(analysis, &loops[0], across, analysis->range[across].min);
    bool at_top = lies_on_side(analysis, &loops[count - 1], across, analysis->range[across].max);
    if (analysis->closed[across]) { /* On a torus the band may be the one across the seam. */
        bool opposed = count > 1 && faces_up(&loops[0]) != faces_up(&loops[1]);
        return opposed && (work->input->directed || at_bottom || at_top) ? faces_up(&loops[0])
                                                                         : true;
    }
    if (count % 2 == 0 || at_bottom || at_top)
        return count % 2 == 0 || at_bottom;
    const bool *tip = analysis->narrow[across];
    return tip[0] != tip[1] && !work->input->natural_outer ? tip[1] : faces_up(&loops[0]);
}

static bool orient_bands(iges_healing *work, iges_loop_builders *loops, size_t count)
{
    bool up = lowest_faces_up(work, loops->items, count) != work->complement;
    for (size_t i = 0; i < count; i++, up = !up)
        if (faces_up(&loops->items[i]) != up)
            iges_loop_reverse(&loops->items[i]);
    return nest(work, loops->items + count, loops->count - count, 1);
}

iges_status iges_loops_orient(iges_healing *work, iges_loop_builders *loops, iges_error *error)
{
    const iges_surface_analysis *analysis = &work->analysis;
    bool had_loops = loops->count > 0;
    tidy(loops);
    size_t wrapping = 0;
    for (; wrapping < loops->count && loop_wraps(&loops->items[wrapping]); wrapping++)
        if (abs(loops->items[wrapping].winding[0]) > 1 ||
            abs(loops->items[wrapping].winding[1]) > 1)
            return iges_fail_at(error, IGES_ERR_INVALID, work->input->place,
                                "a boundary winds round the surface more than once");
    const iges_loop_builder *first = loops->items;
    work->ambiguous =
        !work->input->directed && !work->input->natural_outer && surface_is_sealed(analysis) &&
        loops->count > 0 && first->side_unknown &&
        (wrapping > 0 ? wrapping % 2 == 1 || (analysis->closed[0] && analysis->closed[1])
                      : first->pole_count > 1 && loops->count == 1);
    if (wrapping > 0)
        return orient_bands(work, loops, wrapping) ? IGES_OK
                                                   : iges_no_memory(work->scratch.context, error);

    work->wrong_side = !work->input->natural_outer && lie_side_by_side(work, loops) &&
                       !has_only_holes(work, loops);
    bool sealed = surface_is_sealed(analysis);
    if (loops->count == 0 && had_loops && !sealed && !work->input->natural_outer)
        return iges_fail_at(error, IGES_ERR_NOT_FOUND, work->input->place,
                            "its boundary encloses no area");
    if (loops->count == 0 || work->input->natural_outer ||
        has_only_holes(work, loops) != (work->complement && first->pole_count < 2)) {
        if (!range_is_finite(analysis->range[0]) || !range_is_finite(analysis->range[1]))
            return iges_fail_at(error, IGES_ERR_INVALID, work->input->place,
                                "it has no outer boundary, and its surface is infinite");
        if (!iges_loops_add_rectangle(&work->scratch, loops, analysis->range))
            return iges_no_memory(work->scratch.context, error);
        tidy(loops);
    }
    return nest(work, loops->items, loops->count, 0) ? IGES_OK
                                                     : iges_no_memory(work->scratch.context, error);
}
