/*
 * Laying a face flat that wraps round its surface or lies across a seam. As with a map that is cut
 * along the date line, each ring is cut at the seams, its pieces are moved into one frame, and each
 * loose end is led anticlockwise along the frame to the next loose start.
 */
#include "geom/trimming/trimming.h"

/* Shares of a turn. */
static const double ROUNDING = 1e-11;
static const double ON_SEAM = 1e-4; /* What strays no farther over a seam stays on its own side. */
static const double OVERSHOOT = 1e-3; /* A surface is continued this far rather than cut. */
static const double MAX_TURNS = 8;

typedef struct cutting {
    iges_trimming *work;
    bool cut[2];
    iges_range frame[2];
    bool endless[2][2]; /* [axis][end]: that side of the frame is not a side of the surface. */
    iges_rings chains;  /* From the frame to the frame. */
    iges_rings done;
    bool dropped_seam;
} cutting;

/* A span that lies within one copy of the frame. */
typedef struct fragment {
    iges_span span;
    const iges_strand *strand;
    iges_uv shift;   /* Brings it into the frame itself. */
    bool near_seam;  /* So its own place does not tell the copy. */
    bool along_seam; /* Left out, as the walk along the frame puts it back. */
} fragment;

typedef IGES_ARRAY(fragment) fragment_list;

static bool sticks_out(iges_range extent, iges_range of, double slack)
{
    return extent.min < of.min - slack || extent.max > of.max + slack;
}

static void choose_frame(cutting *job, const iges_rings *rings, int axis)
{
    const iges_chart *chart = &job->work->chart;
    const iges_ring *first = &rings->items[0];
    double wrap = chart->wrap[axis];
    bool repeats = chart->surface->domain[axis].period > 0;
    bool banded = first->winding[0] != 0 || first->winding[1] != 0;
    iges_range home = repeats && !banded ? first->extent[axis] : chart->range[axis];
    iges_range all = range_empty();
    for (size_t i = 0; i < rings->count; i++) {
        const iges_ring *ring = &rings->items[i];
        all = range_add(range_add(all, ring->extent[axis].min), ring->extent[axis].max);
        job->cut[axis] |= ring->winding[axis] != 0 || (banded && chart->closed[axis]);
        job->cut[axis] |= chart->closed[axis] && range_width(home) > (1 - OVERSHOOT) * wrap &&
                          sticks_out(ring->extent[axis], home, OVERSHOOT * wrap);
    }
    if (job->cut[axis]) {
        job->frame[axis] = (iges_range){home.min, home.min + wrap};
        return;
    }
    iges_range range = chart->range[axis];
    job->endless[axis][0] = !isfinite(range.min);
    job->endless[axis][1] = !isfinite(range.max);
    job->frame[axis].min =
        job->endless[axis][0] ? all.min - range_width(all) - 1 : iges_min(range.min, all.min);
    job->frame[axis].max =
        job->endless[axis][1] ? all.max + range_width(all) + 1 : iges_max(range.max, all.max);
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

/* The t at which the span first crosses a seam, or 1. */
static double first_crossing(const cutting *job, const iges_span *span)
{
    double first = 1;
    for (int axis = 0; axis < 2; axis++) {
        double a = in_frames(job, span_start(span), axis), b = in_frames(job, span_end(span), axis);
        double seam = b > a ? ceil(a + ROUNDING) : floor(a - ROUNDING);
        if (job->cut[axis] && (b > a ? seam < b - ROUNDING : seam > b + ROUNDING))
            first = iges_min(
                iges_span_solve(span, axis,
                                iges_lerp(job->frame[axis].min, job->frame[axis].max, seam)),
                first);
    }
    return first > 0 ? first : 1;
}

static bool add_fragments(cutting *job, const iges_strand *strand, iges_span rest,
                          fragment_list *list)
{
    iges_arena *scratch = &job->work->scratch;
    for (int count = 0;; count++) {
        double t = count < 4 * MAX_TURNS ? first_crossing(job, &rest) : 1;
        fragment piece = {rest, strand};
        if (t < 1 && !(iges_span_part(scratch, &rest, 0, t, &piece.span) &&
                       iges_span_part(scratch, &rest, t, 1, &rest)))
            return false;
        iges_uv start = span_start(&piece.span), end = span_end(&piece.span);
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

/* A run near a seam either goes along it, or is a speck that belongs with what came before. */
static void classify_runs(cutting *job, fragment *pieces, size_t count)
{
    for (size_t first = 0, end; first < count; first = end) {
        end = first + 1;
        if (!pieces[first].near_seam)
            continue;
        while (end < count && pieces[end].near_seam && pieces[end].strand == pieces[first].strand)
            end++;
        iges_uv run = uv_sub(span_end(&pieces[end - 1].span), span_start(&pieces[first].span));
        bool along = fabs(run.u) > 8 * ON_SEAM * range_width(job->frame[0]) ||
                     fabs(run.v) > 8 * ON_SEAM * range_width(job->frame[1]);
        job->dropped_seam |= along;
        for (size_t i = first; i < end; i++)
            pieces[i].along_seam = along;
    }
}

static void shift_span(iges_span span, iges_uv step)
{
    iges_strand lone = {{&span, 1}};
    iges_strand_shift(&lone, 0, step.u);
    iges_strand_shift(&lone, 1, step.v);
}

static bool is_short(const cutting *job, iges_uv jump)
{
    return fabs(jump.u) < 0.5 * range_width(job->frame[0]) &&
           fabs(jump.v) < 0.5 * range_width(job->frame[1]);
}

/* Whether, once both are in the frame, `next` goes on from `piece` and not from the far side. */
static bool continues(const cutting *job, const fragment *piece, const fragment *next)
{
    iges_uv jump = uv_sub(span_start(&next->span), span_end(&piece->span));
    return !piece->along_seam && !next->along_seam && is_short(job, jump);
}

static void move_into_frame(const cutting *job, fragment *pieces, size_t count)
{
    size_t anchor = 0;
    while (anchor + 1 < count && pieces[anchor].near_seam)
        anchor++;
    /* A speck that leads on into its own copy of the frame is part of a true crossing. */
    for (size_t k = count; k-- > 1;) {
        fragment *piece = &pieces[(anchor + k) % count];
        const fragment *next = &pieces[(anchor + k + 1) % count];
        iges_uv jump = uv_sub(uv_add(span_start(&next->span), next->shift),
                              uv_add(span_end(&piece->span), piece->shift));
        piece->near_seam &= piece->along_seam || next->near_seam || !is_short(job, jump);
    }
    for (size_t k = 0; k < count; k++) {
        fragment *piece = &pieces[(anchor + k) % count];
        const fragment *before = &pieces[(anchor + k + count - 1) % count];
        for (int axis = 0; axis < 2 && k > 0 && piece->near_seam; axis++) {
            double width = range_width(job->frame[axis]);
            double jump = uv_axis(uv_sub(span_end(&before->span), span_start(&piece->span)), axis);
            piece->shift =
                uv_with(piece->shift, axis, job->cut[axis] ? width * round(jump / width) : 0);
        }
        piece->along_seam |= k > 0 && piece->near_seam && before->along_seam;
        shift_span(piece->span, piece->shift);
    }
}

/* Groups the fragments into chains, or into one closed ring if nothing parts them. */
static bool collect_chains(cutting *job, fragment *pieces, size_t count)
{
    iges_arena *scratch = &job->work->scratch;
    size_t first = 0;
    while (first < count && continues(job, &pieces[(first + count - 1) % count], &pieces[first]))
        first++;
    iges_ring chain = {0};
    iges_strand strand = {0};
    for (size_t k = 0; k < count; k++) {
        fragment *piece = &pieces[(first + k) % count], *next = &pieces[(first + k + 1) % count];
        if (piece->along_seam)
            continue;
        bool goes_on = continues(job, piece, next);
        if (goes_on)
            next->span.points[0] = piece->span.points[piece->span.degree];
        strand.trim.edge = piece->strand->trim.edge;
        if (!iges_strand_add(scratch, &strand, piece->span))
            return false;
        goes_on &= k + 1 < count;
        if (goes_on && next->strand == piece->strand)
            continue;
        if (!iges_ring_add(scratch, &chain, strand) ||
            (!goes_on &&
             !iges_rings_add(scratch, first == count ? &job->done : &job->chains, chain)))
            return false;
        strand = (iges_strand){0};
        if (!goes_on)
            chain = (iges_ring){0};
    }
    return true;
}

static bool cut_ring(cutting *job, const iges_ring *ring, fragment_list *list)
{
    list->count = 0;
    for (size_t i = 0; i < ring->count; i++)
        for (size_t j = 0; j < ring->strands[i].trim.span_count; j++)
            if (!add_fragments(job, &ring->strands[i], ring->strands[i].trim.spans[j], list))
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

static iges_uv chain_start(const iges_ring *chain)
{
    return trim_start(&chain->strands[0].trim);
}

static double way_between(const cutting *job, iges_uv from, iges_uv to)
{
    return fmod(way_round(job, to) - way_round(job, from) + 8 + 2 * ON_SEAM, 4) - 2 * ON_SEAM;
}

static iges_status walk_frame(cutting *job, iges_ring *ring, iges_uv from, iges_uv to,
                              iges_error *error)
{
    iges_arena *scratch = &job->work->scratch;
    double start = way_round(job, from), end = start + way_between(job, from, to);
    for (int corner = (int)(start + ON_SEAM) + 1; corner < end - ON_SEAM; corner++) {
        int right = corner % 4 == 1 || corner % 4 == 2, top = corner % 4 >= 2;
        if (job->endless[0][right] || job->endless[1][top])
            return iges_fail_at(
                error, IGES_ERR_INVALID, job->work->plan->place,
                "its boundary leaves it open towards the endless side of its surface");
        iges_uv at = {right ? job->frame[0].max : job->frame[0].min,
                      top ? job->frame[1].max : job->frame[1].min};
        if (!iges_ring_add_line(scratch, ring, from, at))
            return iges_no_memory(scratch->context, error);
        from = at;
    }
    return iges_ring_add_line(scratch, ring, from, to) ? IGES_OK
                                                       : iges_no_memory(scratch->context, error);
}

/* Closes the chain at `first` through others after it, and moves `first` past those it took. */
static iges_status close_chain(cutting *job, size_t *first, iges_error *error)
{
    iges_arena *scratch = &job->work->scratch;
    iges_ring *chains = job->chains.items, ring = chains[(*first)++];
    for (;;) {
        iges_uv from = trim_end(&ring.strands[ring.count - 1].trim);
        iges_ring *next = &ring;
        for (size_t i = *first; i < job->chains.count; i++)
            if (way_between(job, from, chain_start(&chains[i])) <
                way_between(job, from, chain_start(next)))
                next = &chains[i];
        IGES_TRY(walk_frame(job, &ring, from, chain_start(next), error));
        if (next == &ring)
            return iges_rings_add(scratch, &job->done, ring)
                       ? IGES_OK
                       : iges_no_memory(scratch->context, error);
        for (size_t i = 0; i < next->count; i++)
            if (!iges_ring_add(scratch, &ring, next->strands[i]))
                return iges_no_memory(scratch->context, error);
        *next = chains[(*first)++];
    }
}

iges_status iges_rings_cut(iges_trimming *work, iges_rings *rings, iges_error *error)
{
    cutting job = {work};
    choose_frame(&job, rings, 0);
    choose_frame(&job, rings, 1);
    if (!job.cut[0] && !job.cut[1])
        return IGES_OK;

    fragment_list list = {0};
    bool stored = true;
    for (size_t i = 0; stored && i < rings->count; i++)
        stored = cut_ring(&job, &rings->items[i], &list);
    iges_free(list.items);
    if (stored && job.chains.count == 0 && job.dropped_seam)
        stored = iges_rings_add_rectangle(&work->scratch, &job.done, job.frame);
    if (!stored)
        return iges_no_memory(work->scratch.context, error);
    for (size_t first = 0; first < job.chains.count;)
        IGES_TRY(close_chain(&job, &first, error));
    for (size_t i = 0; i < job.done.count; i++)
        iges_ring_measure(&job.done.items[i]);
    *rings = job.done;
    return IGES_OK;
}
