/* Closing a loop in the (u, v) plane: over seams, along poles and across gaps. */
#include "topology/healing/healing.h"

/* Shares of the loop's size, in space or in (u, v). */
static const double AT_POLE = 4e-5;
static const double SNAPPED = 2e-3; /* A wider gap is bridged, so as not to bend its neighbours. */

static const double NEARLY_A_TURN = 0.1;

typedef struct joining {
    iges_healing *work;
    iges_loop_builder *loop;
    iges_uv scale; /* Makes the loop about 1 wide and 1 high. */
} joining;

static double scaled_distance(const joining *job, iges_uv a, iges_uv b)
{
    return iges_max(fabs(a.u - b.u) * job->scale.u, fabs(a.v - b.v) * job->scale.v);
}

static iges_uv end_before(const iges_loop_builder *loop, size_t index)
{
    return trim_end(&loop->pcurves[(index + loop->count - 1) % loop->count].trim);
}

static bool can_wrap(const joining *job)
{
    return job->work->analysis.wrap[0] > 0 || job->work->analysis.wrap[1] > 0;
}

static void set_scale(joining *job)
{
    for (int axis = 0; axis < 2; axis++) {
        iges_range extent = iges_pcurves_extent(job->loop->pcurves, job->loop->count, axis);
        /* A circle round a cylinder has no height, so the surface's own sets the floor. */
        double width =
            iges_max(range_width(extent), 1e-6 * range_width(job->work->analysis.window[axis]));
        job->scale = uv_with(job->scale, axis, 1 / width);
    }
}

static void drop_slivers(joining *job)
{
    iges_loop_builder *loop = job->loop;
    size_t kept = 0;
    for (size_t i = 0; i < loop->count; i++) {
        iges_trim *trim = &loop->pcurves[i].trim;
        size_t segments = 0;
        for (size_t j = 0; j < trim->segment_count; j++) {
            double reach = 0;
            for (int k = 1; k <= trim->segments[j].degree; k++)
                reach = iges_max(scaled_distance(job, pcurve_start(&trim->segments[j]),
                                                 pcurve_control(&trim->segments[j], k)),
                                 reach);
            if (reach > IGES_COINCIDENT / 100)
                trim->segments[segments++] = trim->segments[j];
        }
        trim->segment_count = segments;
        if (segments > 0)
            loop->pcurves[kept++] = loop->pcurves[i];
    }
    loop->count = kept;
}

/* The free parameter if the corner before pcurve `index` is a pole, else -1. */
static int pole_before(const joining *job, size_t index)
{
    const iges_surface_analysis *analysis = &job->work->analysis;
    double tolerance = AT_POLE * job->loop->size;
    int axis = iges_degenerate_axis(analysis, end_before(job->loop, index), tolerance);
    return axis >= 0 && iges_degenerate_axis(analysis, trim_start(&job->loop->pcurves[index].trim),
                                             tolerance) == axis
               ? axis
               : -1;
}

/*
 * The widest jump in (u, v) between pcurves that the file gives, but for those along a pole, which
 * set `has_pole`. A projected seam runs there and back, which looks closed but is not.
 */
static double widest_jump(const joining *job, bool *has_pole)
{
    double widest = 0;
    for (size_t i = 0; i < job->loop->count; i++) {
        const iges_pcurve_builder *pcurve = &job->loop->pcurves[i];
        double jump = scaled_distance(job, end_before(job->loop, i), trim_start(&pcurve->trim));
        if (pcurve->projected && can_wrap(job))
            return INFINITY;
        if (jump > SNAPPED && pole_before(job, i) >= 0)
            *has_pole = true;
        else if (!(jump <= widest))
            widest = jump;
    }
    return widest;
}

/* The whole turns that bring `to` back to `from`. A file's own jump must be close to one. */
static double turns_across(const joining *job, int axis, iges_uv from, iges_uv to, bool projected)
{
    const iges_surface_analysis *analysis = &job->work->analysis;
    double jump = uv_axis(from, axis) - uv_axis(to, axis);
    double turns = whole_turns(analysis, axis, jump);
    return projected || fabs(jump - turns) < NEARLY_A_TURN * analysis->wrap[axis] ? turns : 0;
}

static double overshoot(const iges_surface_analysis *analysis, int axis, double value)
{
    return fabs(value - range_clamp(analysis->range[axis], value)) / analysis->wrap[axis];
}

/*
 * A projected pcurve may leave a pole at any of the angles that differ by whole turns. With the
 * face on the left, the loop runs along the pole anticlockwise, by one turn at most.
 */
static double turns_along_pole(const joining *job, int axis, const iges_trim *before, iges_uv to)
{
    const iges_surface_analysis *analysis = &job->work->analysis;
    double wrap = analysis->wrap[axis], from = uv_axis(trim_end(before), axis),
           start = uv_axis(to, axis);
    if (!analysis->closed[axis])
        return whole_turns(analysis, axis, range_middle(analysis->range[axis]) - start);

    const iges_pcurve_segment *arrival = &before->segments[before->segment_count - 1];
    bool rising = uv_axis(pcurve_end(arrival), 1 - axis) > uv_axis(pcurve_start(arrival), 1 - axis);
    double sense = rising == (axis == 1) ? 1 : -1;
    double turns = whole_turns(analysis, axis, from + sense * (0.5 + IGES_ON_SIDE) * wrap - start);
    /* Where no direction is prescribed, a face more likely keeps clear of the seam. */
    bool from_seam = fabs(remainder(from - analysis->range[axis].min, wrap)) < IGES_ON_SIDE * wrap;
    if (!job->work->input->directed && !from_seam &&
        overshoot(analysis, axis, start + turns) > IGES_ON_SIDE &&
        overshoot(analysis, axis, from) == 0 &&
        fabs(start + turns - sense * wrap - from) > IGES_ON_SIDE * wrap)
        return turns - sense * wrap;
    return turns;
}

/* Between two poles, the other side of a loop lies the other way round them. */
static double turns_at_pole(const joining *job, int axis, const iges_trim *before, iges_uv to)
{
    double turns = turns_along_pole(job, axis, before, to);
    double step = uv_axis(to, axis) + turns - uv_axis(trim_end(before), axis);
    return job->work->complement ? turns - copysign(job->work->analysis.wrap[axis], step) : turns;
}

static bool rotate(iges_arena *arena, iges_loop_builder *loop, size_t first)
{
    const iges_pcurve_builder *before =
        iges_arena_copy(arena, loop->pcurves, loop->count, sizeof *before);
    for (size_t i = 0; before && i < loop->count; i++)
        loop->pcurves[i] = before[(first + i) % loop->count];
    return before != NULL;
}

/* Shifts each pcurve by whole turns to follow the one before, and finds the winding. */
static void unroll(joining *job)
{
    iges_loop_builder *loop = job->loop;
    for (size_t i = 1; i <= loop->count; i++) {
        iges_pcurve_builder *before = &loop->pcurves[i - 1],
                            *pcurve = &loop->pcurves[i % loop->count];
        bool projected = before->projected || pcurve->projected;
        int pole = pole_before(job, i % loop->count);
        for (int axis = 0; axis < 2; axis++) {
            double wrap = job->work->analysis.wrap[axis];
            iges_uv from = trim_end(&before->trim), to = trim_start(&pcurve->trim);
            double turns = axis == pole ? 0 : turns_across(job, axis, from, to, projected);
            if (i == loop->count)
                loop->winding[axis] = wrap > 0 ? (int)iges_clamp(round(turns / wrap), -9, 9) : 0;
            else if (axis == pole && projected && wrap > 0)
                iges_pcurve_shift(pcurve, axis, turns_at_pole(job, axis, &before->trim, to));
            else
                iges_pcurve_shift(pcurve, axis, turns);
        }
    }
}

/* A full circle fits its neighbours either way round, and the wrong way makes two turns of none. */
static bool turn_back_a_circle(joining *job)
{
    iges_loop_builder *loop = job->loop;
    for (int axis = 0; axis < 2; axis++) {
        if (loop->winding[axis] != 2 && loop->winding[axis] != -2)
            continue;
        double turn = job->work->analysis.wrap[axis] * loop->winding[axis] / 2;
        for (size_t i = loop->count; i-- > 0;) {
            const iges_trim *trim = &loop->pcurves[i].trim;
            if (fabs(uv_axis(uv_sub(trim_end(trim), trim_start(trim)), axis) - turn) <
                IGES_ON_SIDE * fabs(turn)) {
                iges_pcurve_reverse(&loop->pcurves[i]);
                return true;
            }
        }
    }
    return false;
}

/* Seams and poles may be left out of a boundary, so a gap along one is no fault. */
static bool runs_along_seam(const iges_surface_analysis *analysis, iges_uv from, iges_uv to)
{
    return is_along_seam(analysis, 0, from.u, to.u) || is_along_seam(analysis, 1, from.v, to.v);
}

static void move_end(iges_pcurve_segment *segment, int index, iges_uv to)
{
    segment->points[index] = (iges_uvw){to.u, to.v, 1};
}

/* Makes `before` end where `after`, moved by `lap`, starts. False if the gap needs a bridge. */
static bool snap(joining *job, iges_pcurve_segment *before, iges_pcurve_segment *after, iges_uv lap)
{
    const iges_surface_analysis *analysis = &job->work->analysis;
    iges_uv from = pcurve_end(before), to = uv_add(pcurve_start(after), lap);
    double gap = scaled_distance(job, from, to);
    if (gap <= IGES_COINCIDENT) {
        move_end(before, before->degree, to);
        return true;
    }
    double length = vec3_distance(unrolled_point(analysis, from), unrolled_point(analysis, to));
    if (gap <= SNAPPED || !runs_along_seam(analysis, from, to))
        job->loop->opening = iges_max(length, job->loop->opening);

    /* The longer of the two segments gives way, since that turns it least. */
    double lead_in = scaled_distance(job, pcurve_control(before, before->degree - 1), from);
    double lead_out = scaled_distance(job, pcurve_start(after), pcurve_control(after, 1));
    if (gap > SNAPPED || gap > 0.5 * iges_max(lead_in, lead_out))
        return false;
    if (lead_in < lead_out)
        move_end(after, 0, uv_sub(from, lap));
    move_end(before, before->degree, uv_add(pcurve_start(after), lap));
    return true;
}

static bool close_gaps(joining *job)
{
    iges_loop_builder *loop = job->loop;
    iges_arena *scratch = &job->work->scratch;
    iges_loop_builder closed = {0};
    for (size_t i = 0; i < loop->count; i++) {
        const iges_pcurve_builder *pcurve = &loop->pcurves[i];
        iges_pcurve_builder piece = *pcurve;
        for (size_t j = 0; j < pcurve->trim.segment_count; j++) {
            iges_pcurve_segment *segment = &pcurve->trim.segments[j];
            bool last = j + 1 == pcurve->trim.segment_count;
            iges_pcurve_segment *next =
                last ? loop->pcurves[(i + 1) % loop->count].trim.segments : segment + 1;
            iges_uv lap = {0, 0};
            if (last && i + 1 == loop->count)
                lap = (iges_uv){loop->winding[0] * job->work->analysis.wrap[0],
                                loop->winding[1] * job->work->analysis.wrap[1]};
            if (snap(job, segment, next, lap) && !last)
                continue;
            piece.capacity = piece.trim.segment_count = (size_t)(segment + 1 - piece.trim.segments);
            if (!iges_loop_add(scratch, &closed, piece) ||
                !iges_loop_add_line(scratch, &closed, pcurve_end(segment),
                                    uv_add(pcurve_start(next), lap)))
                return false;
            piece.trim.segments = segment + 1;
        }
    }
    loop->pcurves = closed.pcurves;
    loop->count = closed.count;
    loop->capacity = closed.capacity;
    return true;
}

static void shift_into_range(const iges_surface_analysis *analysis, iges_pcurve_builder *pcurves,
                             size_t count)
{
    for (int axis = 0; axis < 2; axis++) {
        if (!(analysis->wrap[axis] > 0))
            continue;
        double middle = range_middle(iges_pcurves_extent(pcurves, count, axis));
        double turns = whole_turns(analysis, axis, range_middle(analysis->range[axis]) - middle);
        for (size_t i = 0; i < count; i++)
            iges_pcurve_shift(&pcurves[i], axis, turns);
    }
}

/* For a loop that may jump by whole turns. */
static bool follow_round(iges_healing *work, iges_loop_builder *loop)
{
    joining job = {work, loop};
    /* Starting at a pole lets that pole take up whatever the loop lacks to close. */
    size_t first = 0;
    for (size_t i = loop->count; i-- > 0;) {
        if (pole_before(&job, i) >= 0) {
            first = i;
            loop->pole_count++;
        }
    }
    if (!rotate(&work->scratch, loop, first))
        return false;
    shift_into_range(&work->analysis, loop->pcurves, 1);
    unroll(&job);
    if (turn_back_a_circle(&job))
        unroll(&job);
    return true;
}

bool iges_loop_close_gaps(iges_healing *work, iges_loop_builder *loop)
{
    joining job = {work, loop};
    set_scale(&job);
    drop_slivers(&job);
    if (loop->count == 0)
        return true;

    /* A loop that closes in (u, v) as it stands says which side is meant, and is believed. */
    bool has_pole = false;
    double jump = widest_jump(&job, &has_pole);
    bool believed = jump <= SNAPPED;
    if (!(jump <= (has_pole ? SNAPPED : IGES_COINCIDENT)) && !iges_loop_reorder(work, loop))
        return false;
    bool unsure = !believed && can_wrap(&job);
    if (!unsure)
        iges_loop_drop_spikes(loop, job.scale);
    else if (!iges_loop_drop_seams(work, loop))
        return false;
    for (job.loop = loop->count > 0 ? loop : loop->next; job.loop; job.loop = job.loop->next) {
        job.loop->side_unknown = unsure;
        if (unsure && !follow_round(work, job.loop))
            return false;
        set_scale(&job);
        shift_into_range(&work->analysis, job.loop->pcurves, job.loop->count);
        if (!close_gaps(&job))
            return false;
    }
    return true;
}
