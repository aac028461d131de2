/*
 * Each step is one polynomial arc through points of the intersection. It is accepted only if its
 * two images in space agree, which sets the length of the steps and keeps them on one branch.
 */
#include "solid/boolean/march.h"

#include "base/polynomial.h"

enum {
    DEGREE = IGES_INTERPOLATION_DEGREE,
    NEWTON_STEPS = 10,
    MAX_TRIES = 4000,
    MAX_DEPARTURES = 3,
    MAX_STALLS = 64
};

/* Between a step's chord and its tangents. */
static const double LEAST_COSINE = 0.85;

/* The sine below which a course may only touch a limit, so that where it does so is ill defined. */
static const double SHALLOW = 1e-3;

typedef struct marcher {
    const iges_surface_pair *pair;
    iges_pair_arcs *arcs;
    uint32_t curve;
    double sense; /* 1 along the cross product of the normals, or -1. */
    iges_pair_point here;
    iges_pair_course course; /* Ahead of here, in the sense of the march. */
    double step;
    double error;   /* Of the last fit, over what is allowed. */
    int departures; /* How often an edge was seen to leave the face. */
} marcher;

/* Where a step would end. */
typedef struct step_end {
    iges_pair_point point;
    iges_pair_course course;
    bool singular;   /* It has no tangent. */
    bool unknown[4]; /* At a pole: the parameter follows from the way there. */
    double miss;     /* Between the surfaces, at a singular point. */
} step_end;

/* The change in a parameter that is lost in the precision. */
static double least_change(const iges_surface_pair *pair, int k)
{
    return pair->work->precision / 4 / pair_speed(pair, k);
}

/* On a breakpoint, the course just `beyond` (1) or before it (-1). */
static iges_pair_course course_at(const marcher *march, iges_pair_point point, double beyond)
{
    for (int k = 0; k < 4; k++)
        point.at[k] += beyond * copysign(least_change(march->pair, k), march->course.rate.at[k]);
    iges_pair_course course = iges_pair_find_course(march->pair, &point);
    course.tangent = vec3_scale(course.tangent, march->sense);
    course.rate = pair_advance((iges_pair_point){{0}}, &course.rate, march->sense);
    return course;
}

static iges_pair_point arc_point(const iges_pcurve_segment on[2], double t)
{
    return pair_point(pcurve_point(&on[0], t), pcurve_point(&on[1], t));
}

/* Keeps the arc if it follows both surfaces. `controls` is by parameter. */
static bool keep_arc(marcher *march, double controls[4][DEGREE + 1], int degree, double allowed)
{
    static const double PROBES[] = {0.5, 0.11, 0.89};
    iges_workspace *work = march->pair->work;
    iges_uvw points[2][DEGREE + 1];
    iges_pair_arc arc = {{{degree, points[0]}, {degree, points[1]}}, .curve = march->curve};
    for (int side = 0; side < 2; side++)
        for (int i = 0; i <= degree; i++)
            points[side][i] = (iges_uvw){controls[2 * side][i], controls[2 * side + 1][i], 1};
    march->error = 0;
    for (size_t i = 0; i < IGES_COUNT(PROBES); i++) {
        iges_pair_point probe = arc_point(arc.on, PROBES[i]);
        march->error = iges_max(march->error, iges_pair_gap(march->pair, &probe) / allowed);
        if (!(march->error <= 1))
            return false;
    }
    for (int k = 0; k < 4; k++) {
        arc.bounds[k] = range_empty();
        for (int i = 0; i <= degree; i++)
            arc.bounds[k] = range_add(arc.bounds[k], controls[k][i]);
    }
    for (int side = 0; side < 2; side++) {
        arc.on[side].points =
            iges_arena_copy(&work->arena, points[side], (size_t)degree + 1, sizeof(iges_uvw));
        if (!work_got(work, arc.on[side].points != NULL))
            return false;
    }
    WORK_PUSH(work, march->arcs, arc);
    return !work->out_of_memory;
}

/* Hermite's cubic, or a parabola if the end has no tangent. */
static iges_pair_point guess_node(const marcher *march, const step_end *end, double length,
                                  double t)
{
    iges_pair_point node;
    for (int k = 0; k < 4; k++) {
        double chord = end->point.at[k] - march->here.at[k];
        double first = length * march->course.rate.at[k] - chord;
        double last = end->singular ? first : chord - length * end->course.rate.at[k];
        node.at[k] = march->here.at[k] + t * chord + t * (1 - t) * iges_lerp(first, last, t);
    }
    return node;
}

static bool stays_on_face(marcher *march, const iges_pair_point *point)
{
    if (!march->pair->sheets[0]->edge || fabs(point->at[1]) <= march->pair->work->tolerance)
        return true;
    march->departures++;
    return false;
}

static bool fit_arc(marcher *march, const step_end *end)
{
    iges_vec3 chord = vec3_sub(end->course.point, march->course.point);
    double length = vec3_length(chord), precision = march->pair->work->precision;
    double cosine = vec3_dot(chord, march->course.tangent) / length;
    if (length > march->pair->work->tolerance &&
        !(cosine > LEAST_COSINE &&
          (end->singular || vec3_dot(chord, end->course.tangent) > LEAST_COSINE * length)))
        return false;
    if (!stays_on_face(march, &end->point))
        return false;
    double values[4][DEGREE + 1], controls[4][DEGREE + 1];
    for (int k = 0; k < 4; k++) {
        values[k][0] = controls[k][0] = march->here.at[k];
        values[k][DEGREE] = controls[k][1] = end->point.at[k];
    }
    double allowed = precision + 10 * end->miss;
    if (keep_arc(march, controls, 1, allowed))
        return true;

    length *= 1 + (1 - cosine) / 3; /* That of a circular arc. */
    for (int i = 1; i < DEGREE; i++) {
        iges_pair_point node = guess_node(march, end, length, iges_interpolation_node(i));
        if (!iges_pair_correct(march->pair, &node, IGES_NONE_FIXED, NEWTON_STEPS, NULL) ||
            !stays_on_face(march, &node))
            return false;
        for (int k = 0; k < 4; k++)
            values[k][i] = node.at[k];
    }
    for (int k = 0; k < 4; k++) {
        if (end->unknown[k]) { /* What makes the polynomial one degree lower. */
            values[k][DEGREE] = values[k][0];
            for (int i = 1; i < DEGREE; i += 2)
                values[k][DEGREE] += 2 * (values[k][i + 1] - values[k][i]);
        }
        iges_bernstein_interpolate(values[k], controls[k]);
    }
    return keep_arc(march, controls, DEGREE, allowed);
}

static bool reach_point(const marcher *march, iges_pair_point guess, int fixed, step_end *end)
{
    *end = (step_end){guess};
    if (!iges_pair_correct(march->pair, &end->point, fixed, NEWTON_STEPS, NULL))
        return false;
    end->course = course_at(march, end->point, -1);
    return true;
}

/* The next breakpoint or border that a parameter meets if it goes on by `change`; NaN for none. */
static double next_limit(const marcher *march, int k, double change)
{
    const iges_surface_pair *pair = march->pair;
    const iges_sheet *sheet = pair->sheets[k / 2];
    double from = march->here.at[k] + copysign(least_change(pair, k), change);
    if ((sheet->edge && k == 1) || fabs(change) <= 4 * least_change(pair, k))
        return NAN;
    const iges_domain *domain = &sheet->trimmed->surface->domain[k % 2];
    iges_range extent = pair_extent(pair, k);
    double limit = change > 0 ? extent.max : extent.min;
    if (!sheet->edge)
        limit = change > 0 ? iges_min(iges_domain_next_breakpoint(domain, from), limit)
                           : iges_max(iges_domain_previous_breakpoint(domain, from), limit);
    return (limit - from) * change > 0 ? limit : NAN;
}

/* The share of the way to `target` at which a limit is first met, or infinity. */
static double first_limit(const marcher *march, const iges_pair_point *target, int *fixed,
                          iges_pair_point *guess)
{
    iges_pair_point way = pair_advance(*target, &march->here, -1);
    double first = INFINITY;
    for (int k = 0; k < 4; k++) {
        double limit = next_limit(march, k, way.at[k]);
        double share = (limit - march->here.at[k]) / way.at[k];
        if (share < first) {
            first = share;
            *fixed = k;
            *guess = pair_advance(march->here, &way, share);
            guess->at[k] = limit;
        }
    }
    return first;
}

static bool is_outside(const iges_surface_pair *pair, const iges_pair_point *point)
{
    for (int k = 0; k < 4; k++)
        if (!(fabs(point->at[k] - range_clamp(pair_extent(pair, k), point->at[k])) *
                  pair_speed(pair, k) <=
              pair->work->tolerance))
            return true;
    return false;
}

/* Whether the point is within `near` of a border, with a sine out of it in the given range. */
static bool meets_border(const iges_surface_pair *pair, const iges_pair_point *point,
                         const iges_pair_point *rate, double near, iges_range sines)
{
    for (int k = 0; k < 4; k++) {
        iges_range extent = pair_extent(pair, k);
        for (int end = 0; end < 2 && !(k == 1 && pair->sheets[0]->edge); end++) {
            double outwards = (end ? 1 : -1) * pair_speed(pair, k), sine = rate->at[k] * outwards;
            if (((end ? extent.max : extent.min) - point->at[k]) * outwards <= near &&
                sine >= sines.min && sine <= sines.max)
                return true;
        }
    }
    return false;
}

static const iges_pole *pole_at(const iges_sheet *sheet, iges_vec3 point, double tolerance)
{
    for (int i = 0; i < sheet->pole_count; i++)
        if (vec3_distance(sheet->poles[i].point, point) <= tolerance)
            return &sheet->poles[i];
    return NULL;
}

static bool is_ahead(const marcher *march, iges_vec3 point)
{
    iges_vec3 way = vec3_sub(point, march->course.point);
    double distance = vec3_length(way);
    return distance < 1.5 * march->step &&
           vec3_dot(way, march->course.tangent) > LEAST_COSINE * distance;
}

static bool reach_pole(const marcher *march, iges_vec3 pole, step_end *end)
{
    const iges_surface_pair *pair = march->pair;
    double distance = vec3_distance(pole, march->course.point);
    *end = (step_end){pair_advance(march->here, &march->course.rate, distance), {pole}, true};
    for (int side = 0; side < 2; side++) {
        const iges_pole *own = pole_at(pair->sheets[side], pole, pair->work->tolerance);
        if (own) {
            end->point.at[2 * side + own->axis] = own->value;
            end->unknown[2 * side + 1 - own->axis] = true;
        }
        end->miss += own ? vec3_distance(own->point, pole)
                         : iges_pair_project(pair, &end->point, side, pole);
    }
    if (pair->sheets[0]->edge)
        end->point.at[1] = march->here.at[1];
    return end->miss <= pair->work->tolerance;
}

static bool find_pole(const marcher *march, step_end *end)
{
    for (int side = 0; side < 2; side++) {
        const iges_sheet *sheet = march->pair->sheets[side];
        for (int i = 0; i < sheet->pole_count; i++)
            if (is_ahead(march, sheet->poles[i].point) &&
                reach_pole(march, sheet->poles[i].point, end))
                return true;
    }
    return false;
}

/* A point ahead where the surfaces touch, and branches cross. */
static bool find_tangency(const marcher *march, step_end *end)
{
    const iges_surface_pair *pair = march->pair;
    iges_critical_point critical;
    iges_pair_point guess = pair_advance(march->here, &march->course.rate, 0.5 * march->step);
    if (pair->sheets[0]->edge ||
        !iges_pair_find_critical(pair, guess, 1, 2 * march->step, &critical) ||
        !(fabs(critical.height) <= pair->work->tolerance))
        return false;
    iges_vec3 point = surface_point(pair->sheets[1]->trimmed->surface, pair_uv(&critical.point, 1));
    *end = (step_end){critical.point, {point}, true, .miss = fabs(critical.height)};
    return is_ahead(march, point);
}

typedef enum outcome { REFUSED, SKIPPED, ADVANCED, ENDED } outcome;

/* If the arc to a singular point does not fit, the next step must stay well short of it. */
static outcome end_at(marcher *march, const step_end *end)
{
    int fixed;
    iges_pair_point guess;
    double distance = vec3_distance(end->course.point, march->course.point);
    if (fit_arc(march, end))
        return ENDED;
    double share = first_limit(march, &end->point, &fixed, &guess);
    march->step = iges_min(march->step, distance * (share < 0.9 ? iges_min(2.2 * share, 1) : 1));
    return REFUSED;
}

static outcome advance_to(marcher *march, const step_end *end)
{
    if (!fit_arc(march, end))
        return REFUSED;
    march->here = end->point;
    return is_outside(march->pair, &end->point) ? ENDED : ADVANCED;
}

static outcome land(marcher *march, iges_pair_point guess, int fixed, double expected)
{
    step_end end;
    if (!reach_point(march, guess, fixed, &end) ||
        vec3_distance(end.course.point, march->course.point) >
            2 * expected + march->pair->work->tolerance ||
        !(end.course.sine > SHALLOW * march->course.sine) ||
        !(fabs(end.course.rate.at[fixed]) * pair_speed(march->pair, fixed) > SHALLOW))
        return REFUSED;
    return advance_to(march, &end);
}

/* Arcs end on breakpoints, where they would have a kink, and on borders. */
static outcome try_step(marcher *march)
{
    step_end end, tangency;
    if (find_pole(march, &end))
        return end_at(march, &end);
    int fixed = IGES_NONE_FIXED;
    iges_pair_point guess = march->here;
    iges_pair_point target = pair_advance(march->here, &march->course.rate, march->step);
    double share = first_limit(march, &target, &fixed, &guess);
    if (share * march->step < march->pair->work->tolerance / 16) {
        /* Limits that are met at one point might else be landed on in turn for ever. */
        march->here =
            pair_advance(march->here, &march->course.rate, march->pair->work->tolerance / 8);
        return SKIPPED;
    }
    outcome result = share < 1.2 ? land(march, guess, fixed, share * march->step) : REFUSED;
    if (result != REFUSED)
        return result;

    /* A limit that is only touched lies twice as far off as the tangent says, and is passed. */
    march->step *= iges_min(3 * share, 1);
    target = pair_advance(march->here, &march->course.rate, march->step);
    bool reached = reach_point(march, target, IGES_NONE_FIXED, &end);
    bool steady = reached && end.course.sine > 0.2 * march->course.sine &&
                  vec3_dot(end.course.tangent, march->course.tangent) > 0.5;
    if (!steady && find_tangency(march, &tangency))
        return end_at(march, &tangency);
    if (!reached)
        return REFUSED;
    if (first_limit(march, &end.point, &fixed, &guess) < 1)
        result = land(march, guess, fixed, march->step);
    return result != REFUSED ? result : advance_to(march, &end);
}

/* No step takes an angle through more than an eighth of a turn. */
static double longest_step(const marcher *march)
{
    const iges_surface_pair *pair = march->pair;
    double longest = INFINITY;
    for (int side = 0; side < 2; side++) {
        const iges_sheet *sheet = pair->sheets[side];
        longest = iges_min(box_diagonal(sheet_box(sheet)), longest);
        for (int axis = 0; axis < 2 && !sheet->edge; axis++) {
            double stride = sheet->trimmed->surface->domain[axis].stride;
            if (stride > 0)
                longest =
                    iges_min(0.5 * stride / fabs(march->course.rate.at[2 * side + axis]), longest);
        }
    }
    return longest;
}

/* Where an arc passes through a point of the intersection, or NaN. */
static double find_on_arc(const iges_surface_pair *pair, const iges_pair_arc *arc,
                          const iges_pair_point *point, const iges_pair_course *course)
{
    double reach = 2 * pair->work->tolerance / course->sine, t = 0.5, distance2 = INFINITY;
    for (int k = 0; k < 4; k++)
        if (fabs(point->at[k] - range_clamp(arc->bounds[k], point->at[k])) * course->speeds[k] >
            reach)
            return NAN;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        double slope = 0, speed2 = 0;
        distance2 = 0;
        for (int side = 0; side < 2; side++) {
            iges_uv at[2];
            iges_pcurve_eval(&arc->on[side], t, 1, at);
            for (int axis = 0, k = 2 * side; axis < 2; axis++, k++) {
                double offset = (uv_axis(at[0], axis) - point->at[k]) * course->speeds[k];
                double rate = uv_axis(at[1], axis) * course->speeds[k];
                distance2 += offset * offset;
                slope += offset * rate;
                speed2 += rate * rate;
            }
        }
        double next = iges_clamp(t - slope / speed2, 0, 1);
        if (fabs(next - t) * sqrt(speed2) < pair->work->precision)
            break;
        t = next;
    }
    return distance2 <= reach * reach ? t : NAN;
}

/* True if the branch comes back to its seed. */
static bool follow(marcher *march, const iges_pair_point *seed, const iges_pair_course *at_seed)
{
    iges_workspace *work = march->pair->work;
    double travelled = 0;
    int stalls = 0;
    outcome result = ADVANCED;
    for (int tries = 0; tries < MAX_TRIES && !work->out_of_memory; tries++) {
        if (result != REFUSED) {
            iges_vec3 before = march->course.point;
            march->course = course_at(march, march->here, 1);
            double moved = vec3_distance(before, march->course.point);
            travelled += moved;
            stalls += moved < 4 * work->tolerance;
            march->step = iges_min(march->step, longest_step(march));
            march->departures = 0;
            if (meets_border(march->pair, &march->here, &march->course.rate, work->precision,
                             (iges_range){SHALLOW, INFINITY}))
                break;
        }
        if (!(march->step > work->tolerance) || march->departures > MAX_DEPARTURES ||
            stalls > MAX_STALLS)
            break;
        result = try_step(march);
        if (result == REFUSED || result == SKIPPED) {
            march->step *= result == REFUSED ? 0.55 : 1;
            continue;
        }
        march->step *= iges_min(0.85 * pow(march->error, -1.0 / (DEGREE + 1)), 4);
        iges_pair_arc *last = &march->arcs->items[march->arcs->count - 1];
        double t = travelled * at_seed->sine > 8 * work->tolerance
                       ? find_on_arc(march->pair, last, seed, at_seed)
                       : NAN;
        for (int side = 0; side < 2 && t >= 0; side++)
            work_got(work, iges_pcurve_part(&work->arena, &last->on[side], 0, t, &last->on[side]));
        if (t >= 0 || result == ENDED)
            return t >= 0;
    }
    return false;
}

void iges_march(const iges_surface_pair *pair, iges_pair_point seed, iges_pair_arcs *arcs)
{
    if (is_outside(pair, &seed))
        return;
    iges_pair_course course = iges_pair_find_course(pair, &seed);
    for (int side = 0; side < 2; side++)
        if (pole_at(pair->sheets[side], course.point, 1e3 * pair->work->tolerance))
            return;
    for (size_t i = 0; i < arcs->count; i++)
        if (find_on_arc(pair, &arcs->items[i], &seed, &course) >= 0)
            return;
    /* What runs along a border is an edge of one face, and is found on the other as such. */
    double least = 10 * pair->work->tolerance / pair->work->size;
    if (!(course.sine > 0) ||
        meets_border(pair, &seed, &course.rate, pair->work->tolerance,
                     (iges_range){-least, least}) ||
        (!pair->sheets[0]->edge && iges_pair_grazes(pair, &seed, &course)))
        return;
    uint32_t curve = pair->work->curve_count++;
    for (int sense = 1; sense >= -1; sense -= 2) {
        marcher march = {pair, arcs, curve, sense, seed, course, INFINITY};
        march.course.rate = pair_advance((iges_pair_point){{0}}, &course.rate, sense);
        if (follow(&march, &seed, &course))
            return;
    }
}
