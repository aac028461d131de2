/*
 * Laying a face flat that wraps round its surface or lies across a seam. As with a map that is cut
 * along the date line, each loop is cut at the seams, its pieces are moved into one frame, and each
 * loose end is led anticlockwise along the frame to the next loose start.
 */
#include "topology/healing/healing.h"

/* Shares of a turn. */
static const double ROUNDING = 1e-11;
static const double ON_SEAM = 1e-4; /* What strays no farther over a seam stays on its own side. */
static const double OVERSHOOT = IGES_ON_SIDE; /* A surface is continued this far rather than cut. */
static const double MAX_TURNS = 8;

typedef struct cutting {
    iges_healing *work;
    bool cut[2];
    iges_range frame[2];
    bool infinite[2][2]; /* [axis][end]: that side of the frame is not a side of the surface. */
    iges_loop_builders chains; /* From the frame to the frame. */
    iges_loop_builders done;
    bool dropped_seam;
} cutting;

/* A segment that lies within one copy of the frame. */
typedef struct fragment {
    iges_pcurve_segment segment;
    const iges_pcurve_builder *pcurve;
    iges_uv shift;   /* Brings it into the frame itself. */
    bool near_seam;  /* So its own place does not tell the copy. */
    bool along_seam; /* Left out, as the walk along the frame puts it back. */
} fragment;

typedef IGES_ARRAY(fragment) fragment_list;

static bool sticks_out(iges_range extent, iges_range of, double slack)
{
    return extent.min < of.min - slack || extent.max > of.max + slack;
}

static void choose_frame(cutting *job, const iges_loop_builders *loops, int axis)
{
    const iges_surface_analysis *analysis = &job->work->analysis;
    const iges_loop_builder *first = &loops->items[0];
    double wrap = analysis->wrap[axis];
    bool repeats = analysis->surface->domain[axis].period > 0;
    bool banded = first->winding[0] != 0 || first->winding[1] != 0;
    iges_range home = repeats && !banded ? first->extent[axis] : analysis->range[axis];
    iges_range all = range_empty();
    for (size_t i = 0; i < loops->count; i++) {
        const iges_loop_builder *loop = &loops->items[i];
        all = range_join(all, loop->extent[axis]);
        job->cut[axis] |= loop->winding[axis] != 0 || (banded && analysis->closed[axis]);
        job->cut[axis] |= analysis->closed[axis] && range_width(home) > (1 - OVERSHOOT) * wrap &&
                          sticks_out(loop->extent[axis], home, OVERSHOOT * wrap);
    }
    if (job->cut[axis]) {
        job->frame[axis] = (iges_range){home.min, home.min + wrap};
        return;
    }
    iges_range range = analysis->range[axis];
    job->infinite[axis][0] = !isfinite(range.min);
    job->infinite[axis][1] = !isfinite(range.max);
    job->frame[axis].min =
        job->infinite[axis][0] ? all.min - range_width(all) - 1 : iges_min(range.min, all.min);
    job->frame[axis].max =
        job->infinite[axis][1] ? all.max + range_width(all) + 1 : iges_max(range.max, all.max);
}

/* A place in frames: whole numbers are seams. */
static double in_frames(const cutting *job, iges_uv at, int axis)
{
    return (uv_axis(at, axis) - job->frame[axis].min) / range_width(job->frame[axis]);
}

static bool is_near_seam(const cutting *job, iges_uv start, iges_uv end, int axis)
{
    double a = in_frames(job, start, axis), b = in_frames(job, end, axis);
    return job->cut[axis] && fabs(a - round(a)) <= ON_SEAM && fabs(b - round(a)) <= ON_SEAM;
}

/* The t at which the segment first crosses a seam, or 1. */
static double first_crossing(const cutting *job, const iges_pcurve_segment *segment)
{
    double first = 1;
    for (int axis = 0; axis < 2; axis++) {
        double a = in_frames(job, pcurve_start(segment), axis),
               b = in_frames(job, pcurve_end(segment), axis);
        double seam = b > a ? ceil(a + ROUNDING) : floor(a - ROUNDING);
        if (job->cut[axis] && (b > a ? seam < b - ROUNDING : seam > b + ROUNDING))
            first = iges_min(
                iges_pcurve_solve(segment, axis,
                                  iges_lerp(job->frame[axis].min, job->frame[axis].max, seam)),
                first);
    }
    return first > 0 ? first : 1;
}

static bool add_fragments(cutting *job, const iges_pcurve_builder *pcurve, iges_pcurve_segment rest,
                          fragment_list *list)
{
    iges_arena *scratch = &job->work->scratch;
    for (int count = 0;; count++) {
        double t = count < 4 * MAX_TURNS ? first_crossing(job, &rest) : 1;
        fragment piece = {rest, pcurve};
        if (t < 1 && !(iges_pcurve_part(scratch, &rest, 0, t, &piece.segment) &&
                       iges_pcurve_part(scratch, &rest, t, 1, &rest)))
            return false;
        iges_uv start = pcurve_start(&piece.segment), end = pcurve_end(&piece.segment);
        for (int axis = 0; axis < 2; axis++) {
            if (job->cut[axis])
                piece.shift = uv_with(piece.shift, axis,
                                      -floor(in_frames(job, uv_lerp(start, end, 0.5), axis)) *
                                          range_width(job->frame[axis]));
            piece.near_seam |= is_near_seam(job, start, end, axis);
        }
        if (!IGES_PUSH(scratch->context, list, piece))
            return false;
        if (t == 1)
            return true;
    }
}

/* A run near a seam either goes along it, or is a sliver that belongs with what came before. */
static void classify_runs(cutting *job, fragment *pieces, size_t count)
{
    for (size_t first = 0, end; first < count; first = end) {
        end = first + 1;
        if (!pieces[first].near_seam)
            continue;
        while (end < count && pieces[end].near_seam && pieces[end].pcurve == pieces[first].pcurve)
            end++;
        iges_uv run =
            uv_sub(pcurve_end(&pieces[end - 1].segment), pcurve_start(&pieces[first].segment));
        bool along = fabs(run.u) > 8 * ON_SEAM * range_width(job->frame[0]) ||
                     fabs(run.v) > 8 * ON_SEAM * range_width(job->frame[1]);
        job->dropped_seam |= along;
        for (size_t i = first; i < end; i++)
            pieces[i].along_seam = along;
    }
}

static void shift_segment(iges_pcurve_segment segment, iges_uv step)
{
    iges_pcurve_builder lone = {{&segment, 1}};
    iges_pcurve_shift(&lone, 0, step.u);
    iges_pcurve_shift(&lone, 1, step.v);
}

static bool is_short(const cutting *job, iges_uv jump)
{
    return fabs(jump.u) < 0.5 * range_width(job->frame[0]) &&
           fabs(jump.v) < 0.5 * range_width(job->frame[1]);
}

/* Whether, once both are in the frame, `next` goes on from `piece` and not from the far side. */
static bool continues(const cutting *job, const fragment *piece, const fragment *next)
{
    iges_uv jump = uv_sub(pcurve_start(&next->segment), pcurve_end(&piece->segment));
    return !piece->along_seam && !next->along_seam && is_short(job, jump);
}

static void move_into_frame(const cutting *job, fragment *pieces, size_t count)
{
    size_t anchor = 0;
    while (anchor + 1 < count && pieces[anchor].near_seam)
        anchor++;
    /* A sliver that leads on into its own copy of the frame is part of a true crossing. */
    for (size_t k = count; k-- > 1;) {
        fragment *piece = &pieces[(anchor + k) % count];
        const fragment *next = &pieces[(anchor + k + 1) % count];
        iges_uv jump = uv_sub(uv_add(pcurve_start(&next->segment), next->shift),
                              uv_add(pcurve_end(&piece->segment), piece->shift));
        piece->near_seam &= piece->along_seam || next->near_seam || !is_short(job, jump);
    }
    for (size_t k = 0; k < count; k++) {
        fragment *piece = &pieces[(anchor + k) % count];
        const fragment *before = &pieces[(anchor + k + count - 1) % count];
        for (int axis = 0; axis < 2 && k > 0 && piece->near_seam; axis++) {
            double width = range_width(job->frame[axis]);
            double jump =
                uv_axis(uv_sub(pcurve_end(&before->segment), pcurve_start(&piece->segment)), axis);
            piece->shift =
                uv_with(piece->shift, axis, job->cut[axis] ? width * round(jump / width) : 0);
        }
        piece->along_seam |= k > 0 && piece->near_seam && before->along_seam;
        shift_segment(piece->segment, piece->shift);
    }
}

/* Groups the fragments into chains, or into one closed loop if nothing parts them. */
static bool collect_chains(cutting *job, fragment *pieces, size_t count)
{
    iges_arena *scratch = &job->work->scratch;
    size_t first = 0;
    while (first < count && continues(job, &pieces[(first + count - 1) % count], &pieces[first]))
        first++;
    iges_loop_builder chain = {0};
    iges_pcurve_builder pcurve = {0};
    for (size_t k = 0; k < count; k++) {
        fragment *piece = &pieces[(first + k) % count], *next = &pieces[(first + k + 1) % count];
        if (piece->along_seam)
            continue;
        bool goes_on = continues(job, piece, next);
        if (goes_on)
            next->segment.points[0] = piece->segment.points[piece->segment.degree];
        pcurve.trim.edge = piece->pcurve->trim.edge;
        if (!iges_pcurve_add(scratch, &pcurve, piece->segment))
            return false;
        goes_on &= k + 1 < count;
        if (goes_on && next->pcurve == piece->pcurve)
            continue;
        if (!iges_loop_add(scratch, &chain, pcurve) ||
            (!goes_on &&
             !iges_loops_add(scratch, first == count ? &job->done : &job->chains, chain)))
            return false;
        pcurve = (iges_pcurve_builder){0};
        if (!goes_on)
            chain = (iges_loop_builder){0};
    }
    return true;
}

static bool cut_loop(cutting *job, const iges_loop_builder *loop, fragment_list *list)
{
    list->count = 0;
    for (size_t i = 0; i < loop->count; i++)
        for (size_t j = 0; j < loop->pcurves[i].trim.segment_count; j++)
            if (!add_fragments(job, &loop->pcurves[i], loop->pcurves[i].trim.segments[j], list))
                return false;
    classify_runs(job, list->items, list->count);
    move_into_frame(job, list->items, list->count);
    return collect_chains(job, list->items, list->count);
}

/* How far round the frame a loose end is, anticlockwise from its lowest corner, from 0 to 4. */
static double way_round(const cutting *job, iges_uv at)
{
    double u = in_frames(job, at, 0), v = in_frames(job, at, 1);
    if (job->cut[0] && (!job->cut[1] || fabs(u - round(u)) <= fabs(v - round(v))))
        return u > 0.5 ? 1 + iges_clamp(v, 0, 1) : 4 - iges_clamp(v, 0, 1);
    return v > 0.5 ? 3 - iges_clamp(u, 0, 1) : iges_clamp(u, 0, 1);
}

static iges_uv chain_start(const iges_loop_builder *chain)
{
    return trim_start(&chain->pcurves[0].trim);
}

static double way_between(const cutting *job, iges_uv from, iges_uv to)
{
    return fmod(way_round(job, to) - way_round(job, from) + 8 + 2 * ON_SEAM, 4) - 2 * ON_SEAM;
}

static iges_status walk_frame(cutting *job, iges_loop_builder *loop, iges_uv from, iges_uv to,
                              iges_error *error)
{
    iges_arena *scratch = &job->work->scratch;
    double start = way_round(job, from), end = start + way_between(job, from, to);
    for (int corner = (int)(start + ON_SEAM) + 1; corner < end - ON_SEAM; corner++) {
        int right = corner % 4 == 1 || corner % 4 == 2, top = corner % 4 >= 2;
        if (job->infinite[0][right] || job->infinite[1][top])
            return iges_fail_at(
                error, IGES_ERR_INVALID, job->work->input->place,
                "its boundary leaves it open towards the infinite side of its surface");
        iges_uv at = {right ? job->frame[0].max : job->frame[0].min,
                      top ? job->frame[1].max : job->frame[1].min};
        if (!iges_loop_add_line(scratch, loop, from, at))
            return iges_no_memory(scratch->context, error);
        from = at;
    }
    return iges_loop_add_line(scratch, loop, from, to) ? IGES_OK
                                                       : iges_no_memory(scratch->context, error);
}

/* Closes the chain at `first` through others after it, and moves `first` past those it took. */
static iges_status close_chain(cutting *job, size_t *first, iges_error *error)
{
    iges_arena *scratch = &job->work->scratch;
    iges_loop_builder *chains = job->chains.items, loop = chains[(*first)++];
    for (;;) {
        iges_uv from = trim_end(&loop.pcurves[loop.count - 1].trim);
        iges_loop_builder *next = &loop;
        for (size_t i = *first; i < job->chains.count; i++)
            if (way_between(job, from, chain_start(&chains[i])) <
                way_between(job, from, chain_start(next)))
                next = &chains[i];
        IGES_TRY(walk_frame(job, &loop, from, chain_start(next), error));
        if (next == &loop)
            return iges_loops_add(scratch, &job->done, loop)
                       ? IGES_OK
                       : iges_no_memory(scratch->context, error);
        for (size_t i = 0; i < next->count; i++)
            if (!iges_loop_add(scratch, &loop, next->pcurves[i]))
                return iges_no_memory(scratch->context, error);
        *next = chains[(*first)++];
    }
}

iges_status iges_loops_split_seam(iges_healing *work, iges_loop_builders *loops, iges_error *error)
{
    cutting job = {work};
    choose_frame(&job, loops, 0);
    choose_frame(&job, loops, 1);
    if (!job.cut[0] && !job.cut[1])
        return IGES_OK;

    fragment_list list = {0};
    bool stored = true;
    for (size_t i = 0; stored && i < loops->count; i++)
        stored = cut_loop(&job, &loops->items[i], &list);
    iges_free(list.items);
    if (stored && job.chains.count == 0 && job.dropped_seam)
        stored = iges_loops_add_rectangle(&work->scratch, &job.done, job.frame);
    if (!stored)
        return iges_no_memory(work->scratch.context, error);
    for (size_t first = 0; first < job.chains.count;)
        IGES_TRY(close_chain(&job, &first, error));
    for (size_t i = 0; i < job.done.count; i++)
        iges_loop_measure(&job.done.items[i]);
    *loops = job.done;
    return IGES_OK;
}
