/*
 * Points are first spread so that each segment takes an equal share of the cost along the trace.
 * Every segment is then measured against the line itself, and split if it falls short.
 *
 * A sample is one mark on each track, at the same point in space. The samples form a stack: the
 * bottom one was the last to be written out, and the top one is the next to be reached.
 */
#include "query/mesh/divider.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SPLIT_DEPTH = 64 };

/* Parts of the tolerance. The rest is for the triangles, which bulge more than their sides. */
static const double PLANNED_SAG = 0.72, ALLOWED_SAG = 0.82;

/* Part of the angle, so that small errors in the plan need no splitting. */
static const double PLANNED_TURN = 0.97;

/* Part of a track's range. */
static const double LEAST_STRETCH = 1e-7;

typedef struct step_list {
    iges_step *items;
    size_t count;
} step_list;

static step_list steps_of(const iges_divider *divider, size_t track)
{
    const size_t *starts = divider->trace_starts.items;
    return (step_list){divider->trace.items + starts[track], starts[track + 1] - starts[track]};
}

static double total_length(step_list steps)
{
    return steps.items[steps.count - 1].length;
}

typedef enum measure { BY_PARAMETER, BY_LENGTH, BY_COST } measure;

static double measure_of(const iges_step *step, measure by)
{
    return by == BY_PARAMETER ? step->mark.t : by == BY_LENGTH ? step->length : step->cost;
}

/* A place between a step and the next. */
typedef struct foothold {
    const iges_step *step;
    double part;
} foothold;

static foothold find(step_list steps, measure by, double value)
{
    size_t low = 0, high = steps.count - 1;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(measure_of(&steps.items[middle], by) > value ? &high : &low) = middle;
    }
    double from = measure_of(&steps.items[low], by), to = measure_of(&steps.items[high], by);
    return (foothold){&steps.items[low], iges_clamp((value - from) / (to - from), 0, 1)};
}

static double measure_at(foothold place, measure by)
{
    return iges_lerp(measure_of(place.step, by), measure_of(place.step + 1, by), place.part);
}

/* Raises the cost of each step on the first track to what another asks for the same stretch. */
static void join_costs(step_list first, step_list other)
{
    double scale = total_length(other) / total_length(first);
    double own_before = 0, other_before = 0;
    for (size_t i = 1; i < first.count; i++) {
        iges_step *step = &first.items[i];
        double own = step->cost;
        double others = measure_at(find(other, BY_LENGTH, step->length * scale), BY_COST);
        step->cost = step[-1].cost + iges_max(others - other_before, own - own_before);
        own_before = own;
        other_before = others;
    }
}

bool iges_divider_plan(iges_divider *divider, const iges_goal *goal, double *segments)
{
    iges_goal planned = *goal;
    planned.tolerance *= PLANNED_SAG;
    planned.angle *= PLANNED_TURN;
    divider->goal = *goal;
    divider->trace.count = divider->trace_starts.count = 0;
    for (size_t i = 0; i <= divider->tracks.count; i++) {
        if (!IGES_PUSH(divider->context, &divider->trace_starts, divider->trace.count))
            return false;
        if (i < divider->tracks.count && !iges_track_trace(&divider->tracks.items[i], &planned,
                                                           divider->context, &divider->trace))
            return false;
    }
    step_list first = steps_of(divider, 0);
    for (size_t i = 1; i < divider->tracks.count; i++)
        join_costs(first, steps_of(divider, i));

    double total = first.items[first.count - 1].cost;
    double lacking = divider->least_segments - 0.5 - total;
    for (size_t i = 1; lacking > 0 && total_length(first) > 0 && i < first.count; i++)
        first.items[i].cost += lacking * (first.items[i].length / total_length(first));
    *segments = iges_max(first.items[first.count - 1].cost, 0) + 1;
    return true;
}

/* How closely tracks are matched: to rounding if they coincide, else to a part of their gap. */
static double precision_of(const iges_divider *divider)
{
    const double of_resolution = 1e-7, of_gap = 1e-2;
    return iges_max(of_gap * divider->gap, of_resolution * divider->goal.resolution);
}

static double step_distance2(const iges_step *step, iges_vec3 point)
{
    return segment_distance2(step[0].mark.point, step[1].mark.point, point);
}

/* The mark on a track at a point that lies the part `along` of the way, within `bracket`. */
static iges_mark match(const iges_divider *divider, size_t track, iges_vec3 point, double along,
                       iges_range bracket)
{
    step_list steps = steps_of(divider, track);
    const iges_step *step = find(steps, BY_LENGTH, along * total_length(steps)).step;
    const iges_step *last = &steps.items[steps.count - 2];
    while (step < last && step_distance2(step + 1, point) < step_distance2(step, point))
        step++;
    while (step > steps.items && step_distance2(step - 1, point) < step_distance2(step, point))
        step--;

    iges_vec3 from = step[0].mark.point, to = step[1].mark.point;
    double guess = iges_lerp(step[0].mark.t, step[1].mark.t, segment_nearest(from, to, point));
    iges_range near = {range_clamp(bracket, step[step > steps.items ? -1 : 0].mark.t),
                       range_clamp(bracket, step[step < last ? 2 : 1].mark.t)};
    iges_gate gate = {point, vec3_sub(to, from), precision_of(divider)};
    return iges_track_pass(&divider->tracks.items[track], &gate, near, range_clamp(near, guess));
}

static iges_mark *sample(const iges_divider *divider, size_t index)
{
    return divider->samples.items + index * divider->tracks.count;
}

static size_t sample_count(const iges_divider *divider)
{
    return divider->samples.count / divider->tracks.count;
}

/* Pushes the sample at a mark of the first track, which lies between the bottom and the top. */
static void push_sample(iges_divider *divider, iges_mark first)
{
    size_t count = sample_count(divider);
    const iges_mark *from = sample(divider, 0), *to = sample(divider, count - 1);
    iges_mark *marks = sample(divider, count);
    step_list steps = steps_of(divider, 0);
    double along = measure_at(find(steps, BY_PARAMETER, first.t), BY_LENGTH) / total_length(steps);
    marks[0] = first;
    for (size_t i = 1; i < divider->tracks.count; i++)
        marks[i] = match(divider, i, first.point, along, (iges_range){from[i].t, to[i].t});
    divider->samples.count += divider->tracks.count;
}

/* How far a point is from the segment between two marks, as a vector. */
static iges_vec3 sag_of(const iges_mark *from, const iges_mark *to, iges_vec3 point)
{
    double along = segment_nearest(from->point, to->point, point);
    return vec3_sub(point, vec3_lerp(from->point, to->point, along));
}

/*
 * The sag of a segment that is too short for the trace to tell. From the points at its thirds comes
 * a bow and an S-shape, which reach 9/8 and 1.3 times as far at their worst.
 */
static double fine_sag(const iges_track *track, step_list steps, const iges_mark *from,
                       const iges_mark *to)
{
    double start = measure_at(find(steps, BY_PARAMETER, from->t), BY_LENGTH);
    double end = measure_at(find(steps, BY_PARAMETER, to->t), BY_LENGTH);
    iges_vec3 sags[2];
    for (int i = 0; i < 2; i++) {
        foothold third = find(steps, BY_LENGTH, iges_lerp(start, end, (i + 1) / 3.0));
        double t = iges_clamp(measure_at(third, BY_PARAMETER), from->t, to->t);
        sags[i] = sag_of(from, to, iges_track_point(track, t));
    }
    iges_vec3 a = sags[0], b = sags[1];
    return (1.125 * vec3_length(vec3_add(a, b)) + 1.3 * vec3_distance(a, b)) / 2;
}

/* Whether a segment falls short of the goal, and if so the mark at which to split it. */
static bool falls_short(const iges_divider *divider, const iges_mark *from, const iges_mark *to,
                        iges_mark *split)
{
    const double telling_steps = 5;
    const iges_track *track = &divider->tracks.items[0];
    const iges_goal *goal = &divider->goal;
    step_list steps = steps_of(divider, 0);
    const iges_step *step = find(steps, BY_PARAMETER, from->t).step + 1, *worst = NULL;
    double sag2 = 0, bend = step->bend, longest_step = step->length - step[-1].length;
    for (; step->mark.t < to->t; step++) {
        double distance2 = segment_distance2(from->point, to->point, step->mark.point);
        bend += step[1].bend;
        longest_step = iges_max(step[1].length - step->length, longest_step);
        if (distance2 > sag2) {
            sag2 = distance2;
            worst = step;
        }
    }

    /* An arc that turns by the angle sags by tan(angle / 4) / 2 of its chord; this is a bit more.
     */
    double chord = vec3_distance(from->point, to->point), sag = sqrt(sag2);
    double allowed = ALLOWED_SAG * goal->tolerance;
    double least = goal_least_length(goal, total_length(steps));
    if (worst && (sag > allowed || sag > iges_max(chord, least) * goal->angle / 6)) {
        *split = worst->mark;
        return true;
    }
    /* So short a stretch that is still long in space holds a jump, which no splitting would mend.
     */
    if (to->t - from->t < LEAST_STRETCH * range_width(track->t))
        return false;
    bool coarse = longest_step * telling_steps > chord && bend * chord > allowed &&
                  fine_sag(track, steps, from, to) > allowed;
    for (size_t i = 0; i < divider->tracks.count && !coarse && chord > least; i++)
        coarse = mark_turn(&from[i], &to[i]) > goal->angle;
    if (coarse)
        *split = iges_track_mark(track, 0.5 * (from->t + to->t));
    return coarse && split->t > from->t && split->t < to->t;
}

static bool write_out(iges_divider *divider, const iges_mark *marks)
{
    for (size_t i = 0; i < divider->tracks.count; i++)
        if (!IGES_PUSH(divider->context, &divider->t, marks[i].t))
            return false;
    return IGES_PUSH(divider->context, &divider->points, marks[0].point);
}

/* Writes out segments up to the top sample, and pops it. */
static bool reach_top(iges_divider *divider)
{
    size_t goal_count = sample_count(divider), tracks = divider->tracks.count;
    for (size_t count = goal_count; count >= goal_count; count = sample_count(divider)) {
        const iges_mark *top = sample(divider, count - 1);
        iges_mark split;
        if (count < MAX_SPLIT_DEPTH && falls_short(divider, sample(divider, 0), top, &split)) {
            push_sample(divider, split);
            continue;
        }
        if (!write_out(divider, top))
            return false;
        memcpy(sample(divider, 0), top, tracks * sizeof *top);
        divider->samples.count -= tracks;
    }
    return true;
}

/* Divides the stretch up to the top sample into segments of equal cost. */
static bool divide_run(iges_divider *divider)
{
    const double evenness = 0.01;
    step_list steps = steps_of(divider, 0);
    double end = sample(divider, sample_count(divider) - 1)->t;
    double from = measure_at(find(steps, BY_PARAMETER, sample(divider, 0)->t), BY_COST);
    double to = measure_at(find(steps, BY_PARAMETER, end), BY_COST);
    size_t count = to - from > 1 ? (size_t)ceil(to - from) : 1;
    for (size_t i = 1; i < count; i++) {
        foothold place = find(steps, BY_COST, iges_lerp(from, to, (double)i / (double)count));
        const iges_mark *a = &place.step[0].mark, *b = &place.step[1].mark;
        double segments = iges_max(place.step[1].cost - place.step[0].cost, 1);
        iges_gate gate = {vec3_lerp(a->point, b->point, place.part), vec3_sub(b->point, a->point),
                          evenness * vec3_distance(a->point, b->point) / segments};
        iges_mark mark = iges_track_pass(&divider->tracks.items[0], &gate, (iges_range){a->t, b->t},
                                         measure_at(place, BY_PARAMETER));
        if (!(mark.t > sample(divider, 0)->t && mark.t < end))
            continue;
        push_sample(divider, mark);
        if (!reach_top(divider))
            return false;
    }
    return reach_top(divider);
}

static int compare_doubles(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Lists the corners of all tracks, by their parameters on the first. */
static bool list_corners(iges_divider *divider)
{
    divider->corners.count = 0;
    for (size_t track = 0; track < divider->tracks.count; track++) {
        step_list steps = steps_of(divider, track);
        for (size_t i = 1; i + 1 < steps.count; i++) {
            const iges_step *step = &steps.items[i];
            if (!step->corner)
                continue;
            iges_mark mark = step->mark;
            if (track > 0)
                mark = match(divider, 0, mark.point, step->length / total_length(steps),
                             divider->tracks.items[0].t);
            if (!IGES_PUSH(divider->context, &divider->corners, mark.t))
                return false;
        }
    }
    if (divider->corners.count > 1)
        qsort(divider->corners.items, divider->corners.count, sizeof(double), compare_doubles);
    return true;
}

/* Whether two places on the first track are far enough apart to be two points of the polyline. */
static bool are_apart(const iges_divider *divider, double from, double to)
{
    step_list steps = steps_of(divider, 0);
    double length = measure_at(find(steps, BY_PARAMETER, to), BY_LENGTH) -
                    measure_at(find(steps, BY_PARAMETER, from), BY_LENGTH);
    return length > divider->gap + divider->goal.resolution;
}

bool iges_divider_run(iges_divider *divider)
{
    size_t tracks = divider->tracks.count;
    divider->points.count = divider->t.count = 0;
    if (!IGES_RESERVE(divider->context, &divider->samples, MAX_SPLIT_DEPTH * tracks) ||
        !list_corners(divider))
        return false;
    divider->samples.count = 2 * tracks;
    for (size_t i = 0; i < tracks; i++) {
        step_list steps = steps_of(divider, i);
        sample(divider, 0)[i] = steps.items[0].mark;
        sample(divider, 1)[i] = steps.items[steps.count - 1].mark;
    }
    if (!write_out(divider, sample(divider, 0)))
        return false;

    for (size_t i = 0; i < divider->corners.count; i++) {
        double t = divider->corners.items[i];
        if (!are_apart(divider, sample(divider, 0)->t, t) ||
            !are_apart(divider, t, sample(divider, 1)->t))
            continue;
        push_sample(divider, iges_track_mark(&divider->tracks.items[0], t));
        if (!divide_run(divider))
            return false;
    }
    return divide_run(divider);
}

bool iges_divider_append(iges_divider *divider, iges_vec3 point, const double *t)
{
    for (size_t i = 0; i < divider->tracks.count; i++)
        if (!IGES_PUSH(divider->context, &divider->t, t[i]))
            return false;
    return IGES_PUSH(divider->context, &divider->points, point);
}

bool iges_divider_halve(iges_divider *divider, const iges_vec3 ends[2], const double *from,
                        const double *to)
{
    const double evenness = 0.01;
    iges_gate gate = {vec3_lerp(ends[0], ends[1], 0.5), vec3_sub(ends[1], ends[0]),
                      evenness * vec3_distance(ends[0], ends[1])};
    for (size_t i = 0; i < divider->tracks.count; i++) {
        iges_range bracket = {from[i], to[i]};
        iges_mark mark =
            iges_track_pass(&divider->tracks.items[i], &gate, bracket, range_middle(bracket));
        if (i == 0)
            gate = (iges_gate){mark.point, gate.along, precision_of(divider)};
        if (!IGES_PUSH(divider->context, &divider->t, mark.t))
            return false;
    }
    return IGES_PUSH(divider->context, &divider->points, gate.point);
}

void iges_divider_release(iges_divider *divider)
{
    iges_free(divider->tracks.items);
    iges_free(divider->points.items);
    iges_free(divider->t.items);
    iges_free(divider->trace.items);
    iges_free(divider->trace_starts.items);
    iges_free(divider->samples.items);
    iges_free(divider->corners.items);
}
