/* Closing a ring in the (u, v) plane: over seams, along poles and across gaps. */
#include "geom/trimming/trimming.h"

/* Shares of the ring's size, in space or in (u, v). */
static const double ROUNDING = 1e-9;
static const double AT_POLE = 4e-5;
static const double SNAPPED = 2e-3; /* A wider gap is bridged, so as not to bend its neighbours. */

/* Shares of a turn. */
static const double NEARLY_A_TURN = 0.1;
static const double ON_SIDE = 1e-3;

typedef struct joining {
    iges_trimming *work;
    iges_ring *ring;
    iges_uv scale; /* Makes the ring about 1 wide and 1 high. */
} joining;

static double scaled_distance(const joining *job, iges_uv a, iges_uv b)
{
    return iges_max(fabs(a.u - b.u) * job->scale.u, fabs(a.v - b.v) * job->scale.v);
}

static iges_uv end_before(const iges_ring *ring, size_t index)
{
    return trim_end(&ring->strands[(index + ring->count - 1) % ring->count].trim);
}

static void set_scale(joining *job)
{
    for (int axis = 0; axis < 2; axis++) {
        iges_range extent = iges_strands_extent(job->ring->strands, job->ring->count, axis);
        /* A circle round a cylinder has no height, so the surface's own sets the floor. */
        double width =
            iges_max(range_width(extent), 1e-6 * range_width(job->work->chart.window[axis]));
        job->scale = uv_with(job->scale, axis, 1 / width);
    }
}

static bool is_closed(const joining *job)
{
    for (size_t i = 0; i < job->ring->count; i++)
        if (!(scaled_distance(job, end_before(job->ring, i),
                              trim_start(&job->ring->strands[i].trim)) <= ROUNDING))
            return false;
    return true;
}

static void drop_specks(joining *job)
{
    iges_ring *ring = job->ring;
    size_t kept = 0;
    for (size_t i = 0; i < ring->count; i++) {
        iges_trim *trim = &ring->strands[i].trim;
        size_t spans = 0;
        for (size_t j = 0; j < trim->span_count; j++) {
            double reach = 0;
            for (int k = 1; k <= trim->spans[j].degree; k++)
                reach = iges_max(scaled_distance(job, span_start(&trim->spans[j]),
                                                 span_control(&trim->spans[j], k)),
                                 reach);
            if (reach > ROUNDING / 100)
                trim->spans[spans++] = trim->spans[j];
        }
        trim->span_count = spans;
        if (spans > 0)
            ring->strands[kept++] = ring->strands[i];
    }
    ring->count = kept;
}

/* The free parameter if the joint before strand `index` is a pole, else -1. */
static int pole_before(const joining *job, size_t index)
{
    const iges_chart *chart = &job->work->chart;
    double tolerance = AT_POLE * job->ring->size;
    int axis = iges_chart_idle_axis(chart, end_before(job->ring, index), tolerance);
    return axis >= 0 && iges_chart_idle_axis(chart, trim_start(&job->ring->strands[index].trim),
                                             tolerance) == axis
               ? axis
               : -1;
}

/* The whole turns that bring `to` back to `from`. A file's own jump must be close to one. */
static double turns_across(const joining *job, int axis, iges_uv from, iges_uv to, bool projected)
{
    const iges_chart *chart = &job->work->chart;
    double jump = uv_axis(from, axis) - uv_axis(to, axis);
    double turns = chart_whole_turns(chart, axis, jump);
    return projected || fabs(jump - turns) < NEARLY_A_TURN * chart->wrap[axis] ? turns : 0;
}

static double overshoot(const iges_chart *chart, int axis, double value)
{
    return fabs(value - range_clamp(chart->range[axis], value)) / chart->wrap[axis];
}

/*
 * A projected strand may leave a pole at any of the angles that differ by whole turns. With the
 * face on the left, the ring runs along the pole anticlockwise, by one turn at most.
 */
static double turns_along_pole(const joining *job, int axis, const iges_trim *before, iges_uv to)
{
    const iges_chart *chart = &job->work->chart;
    double wrap = chart->wrap[axis], from = uv_axis(trim_end(before), axis),
           start = uv_axis(to, axis);
    if (!chart->closed[axis])
        return chart_whole_turns(chart, axis, range_middle(chart->range[axis]) - start);

    const iges_span *arrival = &before->spans[before->span_count - 1];
    bool rising = uv_axis(span_end(arrival), 1 - axis) > uv_axis(span_start(arrival), 1 - axis);
    double sense = rising == (axis == 1) ? 1 : -1;
    double turns = chart_whole_turns(chart, axis, from + sense * (0.5 + ON_SIDE) * wrap - start);
    /* Where no direction is prescribed, a face more likely keeps clear of the seam. */
    bool from_seam = fabs(remainder(from - chart->range[axis].min, wrap)) < ON_SIDE * wrap;
    if (!job->work->plan->directed && !from_seam &&
        overshoot(chart, axis, start + turns) > ON_SIDE && overshoot(chart, axis, from) == 0 &&
        fabs(start + turns - sense * wrap - from) > ON_SIDE * wrap)
        return turns - sense * wrap;
    return turns;
}

static bool rotate(iges_arena *arena, iges_ring *ring, size_t first)
{
    const iges_strand *before = iges_arena_copy(arena, ring->strands, ring->count, sizeof *before);
    for (size_t i = 0; before && i < ring->count; i++)
        ring->strands[i] = before[(first + i) % ring->count];
    return before != NULL;
}

/* Shifts each strand by whole turns to follow the one before, and finds the winding. */
static void unroll(joining *job)
{
    iges_ring *ring = job->ring;
    for (size_t i = 1; i <= ring->count; i++) {
        iges_strand *before = &ring->strands[i - 1], *strand = &ring->strands[i % ring->count];
        bool projected = before->projected || strand->projected;
        int pole = pole_before(job, i % ring->count);
        for (int axis = 0; axis < 2; axis++) {
            double wrap = job->work->chart.wrap[axis];
            iges_uv from = trim_end(&before->trim), to = trim_start(&strand->trim);
            double turns = axis == pole ? 0 : turns_across(job, axis, from, to, projected);
            if (i == ring->count)
                ring->winding[axis] = wrap > 0 ? (int)iges_clamp(round(turns / wrap), -9, 9) : 0;
            else if (axis == pole && projected && wrap > 0)
                iges_strand_shift(strand, axis, turns_along_pole(job, axis, &before->trim, to));
            else
                iges_strand_shift(strand, axis, turns);
        }
    }
}

/* A full circle fits its neighbours either way round, and the wrong way makes two turns of none. */
static bool turn_back_a_circle(joining *job)
{
    iges_ring *ring = job->ring;
    for (int axis = 0; axis < 2; axis++) {
        if (ring->winding[axis] != 2 && ring->winding[axis] != -2)
            continue;
        double turn = job->work->chart.wrap[axis] * ring->winding[axis] / 2;
        for (size_t i = ring->count; i-- > 0;) {
            const iges_trim *trim = &ring->strands[i].trim;
            if (fabs(uv_axis(uv_sub(trim_end(trim), trim_start(trim)), axis) - turn) <
                ON_SIDE * fabs(turn)) {
                iges_strand_reverse(&ring->strands[i]);
                return true;
            }
        }
    }
    return false;
}

/* Seams and poles may be left out of a boundary, so a gap along one is no fault. */
static bool runs_along_seam(const iges_chart *chart, iges_uv from, iges_uv to)
{
    for (int axis = 0; axis < 2; axis++) {
        double a = uv_axis(from, axis) - chart->range[axis].min,
               b = uv_axis(to, axis) - chart->range[axis].min;
        if (chart->closed[axis] &&
            fabs(a - b) + fabs(remainder(a, chart->wrap[axis])) < ON_SIDE * chart->wrap[axis])
            return true;
    }
    return false;
}

static void move_end(iges_span *span, int index, iges_uv to)
{
    span->points[index] = (iges_uvw){to.u, to.v, 1};
}

/* Makes `before` end where `after`, moved by `lap`, starts. False if the gap needs a bridge. */
static bool snap(joining *job, iges_span *before, iges_span *after, iges_uv lap)
{
    const iges_chart *chart = &job->work->chart;
    iges_uv from = span_end(before), to = uv_add(span_start(after), lap);
    double gap = scaled_distance(job, from, to);
    if (gap <= ROUNDING) {
        move_end(before, before->degree, to);
        return true;
    }
    double length = vec3_distance(chart_point(chart, from), chart_point(chart, to));
    if (gap <= SNAPPED || !runs_along_seam(chart, from, to))
        job->ring->opening = iges_max(length, job->ring->opening);

    /* The longer of the two spans gives way, since that turns it least. */
    double lead_in = scaled_distance(job, span_control(before, before->degree - 1), from);
    double lead_out = scaled_distance(job, span_start(after), span_control(after, 1));
    if (gap > SNAPPED || gap > 0.5 * iges_max(lead_in, lead_out))
        return false;
    if (lead_in < lead_out)
        move_end(after, 0, uv_sub(from, lap));
    move_end(before, before->degree, uv_add(span_start(after), lap));
    return true;
}

static bool close_gaps(joining *job)
{
    iges_ring *ring = job->ring;
    iges_arena *scratch = &job->work->scratch;
    iges_ring closed = {0};
    for (size_t i = 0; i < ring->count; i++) {
        const iges_strand *strand = &ring->strands[i];
        iges_strand piece = *strand;
        for (size_t j = 0; j < strand->trim.span_count; j++) {
            iges_span *span = &strand->trim.spans[j];
            bool last = j + 1 == strand->trim.span_count;
            iges_span *next = last ? ring->strands[(i + 1) % ring->count].trim.spans : span + 1;
            iges_uv lap = {0, 0};
            if (last && i + 1 == ring->count)
                lap = (iges_uv){ring->winding[0] * job->work->chart.wrap[0],
                                ring->winding[1] * job->work->chart.wrap[1]};
            if (snap(job, span, next, lap) && !last)
                continue;
            piece.capacity = piece.trim.span_count = (size_t)(span + 1 - piece.trim.spans);
            if (!iges_ring_add(scratch, &closed, piece) ||
                !iges_ring_add_line(scratch, &closed, span_end(span),
                                    uv_add(span_start(next), lap)))
                return false;
            piece.trim.spans = span + 1;
        }
    }
    ring->strands = closed.strands;
    ring->count = closed.count;
    ring->capacity = closed.capacity;
    return true;
}

static void shift_into_range(const iges_chart *chart, iges_strand *strands, size_t count)
{
    for (int axis = 0; axis < 2; axis++) {
        if (!(chart->wrap[axis] > 0))
            continue;
        double middle = range_middle(iges_strands_extent(strands, count, axis));
        double turns = chart_whole_turns(chart, axis, range_middle(chart->range[axis]) - middle);
        for (size_t i = 0; i < count; i++)
            iges_strand_shift(&strands[i], axis, turns);
    }
}

bool iges_ring_join(iges_trimming *work, iges_ring *ring)
{
    joining job = {work, ring};
    set_scale(&job);
    drop_specks(&job);
    if (ring->count == 0)
        return true;

    bool projected = false;
    for (size_t i = 0; i < ring->count; i++)
        projected |= ring->strands[i].projected;
    bool wraps = work->chart.wrap[0] > 0 || work->chart.wrap[1] > 0;
    /* A projected seam runs there and back, which looks closed but is not. */
    if (!is_closed(&job) || (projected && wraps)) {
        if (!iges_ring_order(work, ring))
            return false;
        /* Starting at a pole lets that pole take up whatever the ring lacks to close. */
        size_t first = 0;
        while (wraps && first < ring->count && pole_before(&job, first) < 0)
            first++;
        if (!rotate(&work->scratch, ring, first))
            return false;
        shift_into_range(&work->chart, ring->strands, 1);
        if (wraps)
            unroll(&job);
        if (turn_back_a_circle(&job))
            unroll(&job);
        set_scale(&job);
    }
    shift_into_range(&work->chart, ring->strands, ring->count);
    return close_gaps(&job);
}
