/*
 * Points are first spread so that each segment takes an equal share of the cost along a rough
 * polyline (equidistribution). Each segment is then measured, and split if it falls short.
 *
 * A level of the stack is one sample on each curve, at the same point in space. The bottom level
 * was the last to be written out, and the top one is the next to be reached.
 */
#include "query/mesh/discretiser.h"

#include <stdlib.h>
#include <string.h>

/* Parts of the tolerance. The rest is for the triangles, which bulge more than their sides. */
static const double PLANNED_SAG = 0.72, ALLOWED_SAG = 0.82;

/* Part of the angle, so that small errors in the plan need no splitting. */
static const double PLANNED_TURN = 0.97;

/* Part of a segment's length, by which a point may miss its planned position. */
static const double EVENNESS = 0.01;

/* Part of a curve's range. */
static const double LEAST_STRETCH = 1e-7;

static double total_length(iges_rough_polyline steps)
{
    return steps.items[steps.count - 1].length;
}

typedef enum measure { BY_PARAMETER, BY_LENGTH, BY_COST } measure;

static double measure_of(const iges_polyline_step *step, measure by)
{
    return by == BY_PARAMETER ? step->sample.t : by == BY_LENGTH ? step->length : step->cost;
}

/* A point between a step and the next. */
typedef struct interpolant {
    const iges_polyline_step *step;
    double part;
} interpolant;

static interpolant find(iges_rough_polyline steps, measure by, double value)
{
    size_t low = 0, high = steps.count - 1;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(measure_of(&steps.items[middle], by) > value ? &high : &low) = middle;
    }
    double from = measure_of(&steps.items[low], by), to = measure_of(&steps.items[high], by);
    return (interpolant){&steps.items[low], iges_clamp((value - from) / (to - from), 0, 1)};
}

static double measure_at(interpolant place, measure by)
{
    return iges_lerp(measure_of(place.step, by), measure_of(place.step + 1, by), place.part);
}

/* Raises the cost of each step on the first curve to what another asks for the same stretch. */
static void join_costs(iges_rough_polyline first, iges_rough_polyline other)
{
    double scale = total_length(other) / total_length(first);
    double own_before = 0, other_before = 0;
    for (size_t i = 1; i < first.count; i++) {
        iges_polyline_step *step = &first.items[i];
        double own = step->cost;
        double others = measure_at(find(other, BY_LENGTH, step->length * scale), BY_COST);
        step->cost = step[-1].cost + iges_max(others - other_before, own - own_before);
        own_before = own;
        other_before = others;
    }
}

bool iges_discretiser_plan(iges_discretiser *discretiser, double *segments)
{
    iges_mesh_tolerances planned = discretiser->tolerances;
    planned.deflection *= PLANNED_SAG;
    planned.angle *= PLANNED_TURN;
    for (size_t i = 0; i < discretiser->curve_count; i++)
        if (!iges_flatten_roughly(&discretiser->curves[i], &planned, discretiser->context,
                                  &discretiser->polylines[i]))
            return false;
    iges_rough_polyline first = discretiser->polylines[0];
    for (size_t i = 1; i < discretiser->curve_count; i++)
        join_costs(first, discretiser->polylines[i]);

    double total = first.items[first.count - 1].cost;
    double lacking = discretiser->least_segments - 0.5 - total;
    for (size_t i = 1; lacking > 0 && total_length(first) > 0 && i < first.count; i++)
        first.items[i].cost += lacking * (first.items[i].length / total_length(first));
    *segments = iges_max(first.items[first.count - 1].cost, 0) + 1;
    return true;
}

/* How closely curves are matched: to rounding if they coincide, else to a part of their gap. */
static double precision_of(const iges_discretiser *discretiser)
{
    const double of_resolution = 1e-7, of_gap = 1e-2;
    return iges_max(of_gap * discretiser->gap, of_resolution * discretiser->tolerances.resolution);
}

static double step_distance2(const iges_polyline_step *step, iges_vec3 point)
{
    return segment_distance2(step[0].sample.point, step[1].sample.point, point);
}

/* The sample on a curve at a point that lies the part `along` of the way, within `bracket`. */
static iges_edge_sample match(const iges_discretiser *discretiser, size_t curve, iges_vec3 point,
                              double along, iges_range bracket)
{
    iges_rough_polyline steps = discretiser->polylines[curve];
    const iges_polyline_step *step = find(steps, BY_LENGTH, along * total_length(steps)).step;
    const iges_polyline_step *last = &steps.items[steps.count - 2];
    while (step < last && step_distance2(step + 1, point) < step_distance2(step, point))
        step++;
    while (step > steps.items && step_distance2(step - 1, point) < step_distance2(step, point))
        step--;

    iges_vec3 from = step[0].sample.point, to = step[1].sample.point;
    double guess = iges_lerp(step[0].sample.t, step[1].sample.t, segment_nearest(from, to, point));
    iges_range near = {range_clamp(bracket, step[step > steps.items ? -1 : 0].sample.t),
                       range_clamp(bracket, step[step < last ? 2 : 1].sample.t)};
    iges_normal_plane plane = {point, vec3_sub(to, from), precision_of(discretiser)};
    return iges_sample_on_plane(&discretiser->curves[curve], &plane, near,
                                range_clamp(near, guess));
}

/* Pushes the level at a sample of the first curve, between the bottom and the top. */
static void push_level(iges_discretiser *discretiser, iges_edge_sample first)
{
    size_t count = discretiser->height++;
    const iges_edge_sample *from = discretiser->stack[0], *to = discretiser->stack[count - 1];
    iges_edge_sample *samples = discretiser->stack[count];
    iges_rough_polyline steps = discretiser->polylines[0];
    double along = measure_at(find(steps, BY_PARAMETER, first.t), BY_LENGTH) / total_length(steps);
    samples[0] = first;
    for (size_t i = 1; i < discretiser->curve_count; i++)
        samples[i] = match(discretiser, i, first.point, along, (iges_range){from[i].t, to[i].t});
}

/*
 * The sag of a segment that is too short for the rough polyline to tell. From the points at its
 * thirds comes a bow and an S-shape, which reach 9/8 and 1.3 times as far at their worst.
 */
static double fine_sag(const iges_mesh_curve *curve, iges_rough_polyline steps,
                       const iges_edge_sample *from, const iges_edge_sample *to)
{
    double start = measure_at(find(steps, BY_PARAMETER, from->t), BY_LENGTH);
    double end = measure_at(find(steps, BY_PARAMETER, to->t), BY_LENGTH);
    iges_vec3 sags[2];
    for (int i = 0; i < 2; i++) {
        interpolant third = find(steps, BY_LENGTH, iges_lerp(start, end, (i + 1) / 3.0));
        double t = iges_clamp(measure_at(third, BY_PARAMETER), from->t, to->t);
        iges_vec3 point = adaptor_point(&curve->adaptor, curve->sign * t);
        double along = segment_nearest(from->point, to->point, point);
        sags[i] = vec3_sub(point, vec3_lerp(from->point, to->point, along));
    }
    iges_vec3 a = sags[0], b = sags[1];
    return (1.125 * vec3_length(vec3_add(a, b)) + 1.3 * vec3_distance(a, b)) / 2;
}

/* Whether a segment falls short of the tolerances, and if so the sample at which to split it. */
static bool falls_short(const iges_discretiser *discretiser, const iges_edge_sample *from,
                        const iges_edge_sample *to, iges_edge_sample *split)
{
    const double telling_steps = 5;
    const iges_mesh_curve *curve = &discretiser->curves[0];
    const iges_mesh_tolerances *tolerances = &discretiser->tolerances;
    iges_rough_polyline steps = discretiser->polylines[0];
    const iges_polyline_step *step = find(steps, BY_PARAMETER, from->t).step + 1, *worst = NULL;
    double sag2 = 0, bend = step->bend, longest_step = step->length - step[-1].length;
    for (; step->sample.t < to->t; step++) {
        double distance2 = segment_distance2(from->point, to->point, step->sample.point);
        bend += step[1].bend;
        longest_step = iges_max(step[1].length - step->length, longest_step);
        if (distance2 > sag2) {
            sag2 = distance2;
            worst = step;
        }
    }

    /* An arc that turns by the angle sags by tan(angle / 4) / 2 of its chord; allow a bit more. */
    double chord = vec3_distance(from->point, to->point), sag = sqrt(sag2);
    double allowed = ALLOWED_SAG * tolerances->deflection;
    double least = least_length(tolerances, total_length(steps));
    if (worst && (sag > allowed || sag > iges_max(chord, least) * tolerances->angle / 6)) {
        *split = worst->sample;
        return true;
    }
    /* So short a stretch that is long in space holds a jump, which no splitting would repair. */
    if (to->t - from->t < LEAST_STRETCH * range_width(curve->t))
        return false;
    bool coarse = longest_step * telling_steps > chord && bend * chord > allowed &&
                  fine_sag(curve, steps, from, to) > allowed;
    for (size_t i = 0; i < discretiser->curve_count && !coarse && chord > least; i++)
        coarse = normal_turn(&from[i], &to[i]) > tolerances->angle;
    if (coarse)
        *split = iges_sample_at(curve, 0.5 * (from->t + to->t));
    return coarse && split->t > from->t && split->t < to->t;
}

static bool write_out(iges_discretiser *discretiser, const iges_edge_sample *samples)
{
    for (size_t i = 0; i < discretiser->curve_count && i < IGES_MAX_COEDGES; i++)
        if (!IGES_PUSH(discretiser->context, &discretiser->t, samples[i].t))
            return false;
    return IGES_PUSH(discretiser->context, &discretiser->points, samples[0].point);
}

/* Writes out segments up to the top level, and pops it. */
static bool reach_top(iges_discretiser *discretiser)
{
    size_t target_count = discretiser->height, curves = discretiser->curve_count;
    for (size_t count = target_count; count >= target_count; count = discretiser->height) {
        const iges_edge_sample *top = discretiser->stack[count - 1];
        iges_edge_sample split;
        if (count < IGES_MAX_SPLIT_DEPTH &&
            falls_short(discretiser, discretiser->stack[0], top, &split)) {
            push_level(discretiser, split);
            continue;
        }
        if (!write_out(discretiser, top))
            return false;
        memcpy(discretiser->stack[0], top, curves * sizeof *top);
        discretiser->height--;
    }
    return true;
}

/* Divides the stretch up to the top level into segments of equal cost. */
static bool divide_run(iges_discretiser *discretiser)
{
    iges_rough_polyline steps = discretiser->polylines[0];
    double end = discretiser->stack[discretiser->height - 1]->t;
    double from = measure_at(find(steps, BY_PARAMETER, discretiser->stack[0]->t), BY_COST);
    double to = measure_at(find(steps, BY_PARAMETER, end), BY_COST);
    size_t count = to - from > 1 ? (size_t)ceil(to - from) : 1;
    for (size_t i = 1; i < count; i++) {
        interpolant place = find(steps, BY_COST, iges_lerp(from, to, (double)i / (double)count));
        const iges_edge_sample *a = &place.step[0].sample, *b = &place.step[1].sample;
        double segments = iges_max(place.step[1].cost - place.step[0].cost, 1);
        iges_normal_plane plane = {vec3_lerp(a->point, b->point, place.part),
                                   vec3_sub(b->point, a->point),
                                   EVENNESS * vec3_distance(a->point, b->point) / segments};
        iges_edge_sample sample =
            iges_sample_on_plane(&discretiser->curves[0], &plane, (iges_range){a->t, b->t},
                                 measure_at(place, BY_PARAMETER));
        if (!(sample.t > discretiser->stack[0]->t && sample.t < end))
            continue;
        push_level(discretiser, sample);
        if (!reach_top(discretiser))
            return false;
    }
    return reach_top(discretiser);
}

/* Lists the corners of all curves, by their parameters on the first. */
static bool list_corners(iges_discretiser *discretiser)
{
    discretiser->corners.count = 0;
    for (size_t curve = 0; curve < discretiser->curve_count; curve++) {
        iges_rough_polyline steps = discretiser->polylines[curve];
        for (size_t i = 1; i + 1 < steps.count; i++) {
            const iges_polyline_step *step = &steps.items[i];
            if (!step->corner)
                continue;
            iges_edge_sample sample = step->sample;
            if (curve > 0)
                sample = match(discretiser, 0, sample.point, step->length / total_length(steps),
                               discretiser->curves[0].t);
            if (!IGES_PUSH(discretiser->context, &discretiser->corners, sample.t))
                return false;
        }
    }
    if (discretiser->corners.count > 1)
        qsort(discretiser->corners.items, discretiser->corners.count, sizeof(double),
              iges_compare_doubles);
    return true;
}

/* Whether two parameters on the first curve are far enough apart to be two points. */
static bool are_apart(const iges_discretiser *discretiser, double from, double to)
{
    iges_rough_polyline steps = discretiser->polylines[0];
    double length = measure_at(find(steps, BY_PARAMETER, to), BY_LENGTH) -
                    measure_at(find(steps, BY_PARAMETER, from), BY_LENGTH);
    return length > discretiser->gap + discretiser->tolerances.resolution;
}

bool iges_discretiser_run(iges_discretiser *discretiser)
{
    size_t curves = discretiser->curve_count;
    discretiser->points.count = discretiser->t.count = 0;
    if (!list_corners(discretiser))
        return false;
    discretiser->height = 2;
    for (size_t i = 0; i < curves; i++) {
        iges_rough_polyline steps = discretiser->polylines[i];
        discretiser->stack[0][i] = steps.items[0].sample;
        discretiser->stack[1][i] = steps.items[steps.count - 1].sample;
    }
    if (!write_out(discretiser, discretiser->stack[0]))
        return false;

    for (size_t i = 0; i < discretiser->corners.count; i++) {
        double t = discretiser->corners.items[i];
        if (!are_apart(discretiser, discretiser->stack[0]->t, t) ||
            !are_apart(discretiser, t, discretiser->stack[1]->t))
            continue;
        push_level(discretiser, iges_sample_at(&discretiser->curves[0], t));
        if (!divide_run(discretiser))
            return false;
    }
    return divide_run(discretiser);
}

/* Writes out the point half way along a segment, whose ends have the parameters `t`. */
static bool write_middle(iges_discretiser *discretiser, const iges_vec3 ends[2], const double *t)
{
    size_t curves = discretiser->curve_count;
    iges_edge_sample samples[IGES_MAX_COEDGES] = {0};
    iges_normal_plane plane = {vec3_lerp(ends[0], ends[1], 0.5), vec3_sub(ends[1], ends[0]),
                               EVENNESS * vec3_distance(ends[0], ends[1])};
    for (size_t i = 0; i < curves; i++) {
        iges_range bracket = {t[i], t[curves + i]};
        samples[i] =
            iges_sample_on_plane(&discretiser->curves[i], &plane, bracket, range_middle(bracket));
        plane = (iges_normal_plane){samples[0].point, plane.along, precision_of(discretiser)};
    }
    return write_out(discretiser, samples);
}

bool iges_discretiser_halve(iges_discretiser *discretiser, const iges_vec3 *points, const double *t,
                            const bool *to_halve, size_t count)
{
    discretiser->points.count = discretiser->t.count = 0;
    for (size_t i = 0; i < count; i++, t += discretiser->curve_count) {
        iges_edge_sample samples[IGES_MAX_COEDGES] = {{t[0], points[i]},
                                                      {t[discretiser->curve_count - 1]}};
        if (!write_out(discretiser, samples) ||
            (to_halve[i] && !write_middle(discretiser, points + i, t)))
            return false;
    }
    return true;
}

void iges_discretiser_release(iges_discretiser *discretiser)
{
    iges_free(discretiser->points.items);
    iges_free(discretiser->t.items);
    for (size_t i = 0; i < IGES_MAX_COEDGES; i++)
        iges_free(discretiser->polylines[i].items);
    iges_free(discretiser->corners.items);
}
