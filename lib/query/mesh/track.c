#include "query/mesh/track.h"

enum {
    MAX_NEWTON_STEPS = 40,
    MAX_TRACE_DEPTH = 5, /* Halvings of a smooth piece. */
    MANY_SPANS = 12,
    FEW_PIECES = 4 /* With more, each is short enough to be looked at in the middle only. */
};

/* Two steps of a trace turn by no more than this, and neither is this much longer than the other.
 */
static const double TRACE_TURN = 0.9, TRACE_SKEW = 2;

/* A wire that turns by more at a breakpoint has a corner there. */
static const double LEAST_CORNER = 0.02;

/* As a part of a piece: where its own end is seen, as the next piece holds on the breakpoint
 * itself. */
static const double JUST_BEFORE = 1e-8;

/* A step that bends by less is straight. */
static const double STRAIGHT = 1e-7;

iges_vec3 iges_track_point(const iges_track *track, double t)
{
    if (track->curve)
        return curve_point(track->curve, t);
    return surface_point(track->terrain->trimmed->surface,
                         trim_point(track->trim, track->sign * t));
}

/* To the left of a trim, so that one that runs along a crease stays on the face's side. */
static iges_uv inwards_of(const iges_terrain *terrain, iges_uv along)
{
    iges_uv width = terrain->width;
    double du = along.u / width.u, dv = along.v / width.v, length = fabs(du) + fabs(dv);
    return length > 0 ? (iges_uv){-dv / length * width.u, du / length * width.v} : (iges_uv){0, 0};
}

/* The mark, and the derivative there. */
static iges_mark mark_with_tangent(const iges_track *track, double t, iges_vec3 *tangent)
{
    iges_vec3 found[IGES_DERIVATIVE_COUNT(1)];
    if (track->curve) {
        curve_eval(track->curve, t, 1, found);
        *tangent = found[1];
        return (iges_mark){t, found[0], vec3(NAN, NAN, NAN)};
    }
    const iges_terrain *terrain = track->terrain;
    iges_uv place[2];
    trim_eval(track->trim, track->sign * t, 1, place);
    surface_eval(terrain->trimmed->surface, place[0], 1, found);
    iges_mark mark = {t, found[IGES_S]};
    *tangent = vec3_add_scaled(vec3_scale(found[IGES_SU], track->sign * place[1].u), found[IGES_SV],
                               track->sign * place[1].v);
    if (!terrain_has_creases(terrain)) {
        mark.normal = iges_terrain_normal(terrain, place[0], found);
        return mark;
    }
    iges_vec3 point;
    iges_uv at =
        iges_terrain_beside(terrain, place[0], inwards_of(terrain, place[1]), &point, &mark.normal);
    mark.cell = ticks_up_to(terrain->creases[0], at.u) * (terrain->creases[1].count + 1) +
                ticks_up_to(terrain->creases[1], at.v);
    return mark;
}

iges_mark iges_track_mark(const iges_track *track, double t)
{
    iges_vec3 tangent;
    return mark_with_tangent(track, t, &tangent);
}

/* Newton's method, with a halving of the bracket wherever it strays. */
iges_mark iges_track_pass(const iges_track *track, const iges_gate *gate, iges_range bracket,
                          double guess)
{
    double precision = gate->precision * vec3_length(gate->along);
    for (int i = 0;; i++) {
        iges_vec3 tangent;
        iges_mark mark = mark_with_tangent(track, guess, &tangent);
        double past = vec3_dot(vec3_sub(mark.point, gate->point), gate->along);
        if (!(fabs(past) > precision) || i == MAX_NEWTON_STEPS)
            return mark;
        *(past > 0 ? &bracket.max : &bracket.min) = guess;
        guess -= past / vec3_dot(tangent, gate->along);
        if (!(guess > bracket.min && guess < bracket.max))
            guess = range_middle(bracket);
        if (guess == mark.t)
            return mark;
    }
}

typedef struct tracer {
    const iges_track *track;
    const iges_goal *goal;
    iges_context *context;
    iges_trace *trace;
    int parts; /* Into which each smooth piece is cut at first. */
} tracer;

static iges_step *last_step(const tracer *tracing)
{
    return &tracing->trace->items[tracing->trace->count - 1];
}

static bool add_step(const tracer *tracing, const iges_mark *mark, double length, double bend)
{
    iges_step step = {*mark, last_step(tracing)->length + length, 0, bend};
    return IGES_PUSH(tracing->context, tracing->trace, step);
}

/* Goes on to `end` in pairs of steps. An arc turns by twice the angle between two such chords. */
static bool trace_to(const tracer *tracing, const iges_mark *end)
{
    iges_mark pending[MAX_TRACE_DEPTH + 1] = {*end};
    int depths[MAX_TRACE_DEPTH + 1] = {0};
    for (int top = 0; top >= 0;) {
        iges_mark from = last_step(tracing)->mark, *to = &pending[top];
        iges_mark middle = iges_track_mark(tracing->track, 0.5 * (from.t + to->t));
        iges_vec3 first = vec3_sub(middle.point, from.point);
        iges_vec3 second = vec3_sub(to->point, middle.point);
        double a = vec3_length(first), b = vec3_length(second);
        double bend = 0;
        if (iges_min(a, b) > tracing->goal->resolution / 16)
            bend = 2 * turn_between(vec3_scale(first, 1 / a), vec3_scale(second, 1 / b));
        bool coarse = bend > TRACE_TURN || mark_turn(&from, to) > TRACE_TURN ||
                      (bend > STRAIGHT && iges_max(a, b) > TRACE_SKEW * iges_min(a, b));
        if (coarse && depths[top] < MAX_TRACE_DEPTH && a + b > tracing->goal->resolution) {
            depths[top + 1] = ++depths[top];
            pending[++top] = middle;
            continue;
        }
        double first_bend = bend > 0 ? bend * a / (a + b) : 0;
        if (!add_step(tracing, &middle, a, first_bend) ||
            !add_step(tracing, to, b, bend - first_bend))
            return false;
        top--;
    }
    return true;
}

/* Traces one smooth piece, up to `end`. */
static bool trace_piece(const tracer *tracing, double end)
{
    double start = last_step(tracing)->mark.t;
    for (int i = 1; i <= tracing->parts && end > start; i++) {
        double t = i == tracing->parts ? end : iges_lerp(start, end, (double)i / tracing->parts);
        iges_mark mark = iges_track_mark(tracing->track, t);
        if (!trace_to(tracing, &mark))
            return false;
    }
    return true;
}

/* The same for a piece that ends in a corner. If the line jumps there, both sides get a step. */
static bool trace_to_corner(const tracer *tracing, double end)
{
    double before = iges_lerp(end, last_step(tracing)->mark.t, JUST_BEFORE);
    iges_mark mark = iges_track_mark(tracing->track, end);
    iges_vec3 left = iges_track_point(tracing->track, before);
    bool jumps = goal_sees_jump(tracing->goal, left, mark.point);
    if (!trace_piece(tracing, jumps ? before : end))
        return false;
    last_step(tracing)->corner = true;
    if (jumps && !add_step(tracing, &mark, vec3_distance(left, mark.point), 0))
        return false;
    last_step(tracing)->corner = true;
    return true;
}

/* A polynomial arc has one bow for each degree above 1, and each bow needs a look. */
static int parts_for(int degree, size_t pieces)
{
    const int most = 8;
    int parts = pieces > FEW_PIECES ? degree / 2 : degree - 1;
    return parts < 1 ? 1 : parts > most ? most : parts;
}

static bool wire_has_corner(const tracer *tracing, double start, double breakpoint)
{
    iges_vec3 left[2], right[2];
    curve_eval(tracing->track->curve, iges_lerp(breakpoint, start, JUST_BEFORE), 1, left);
    curve_eval(tracing->track->curve, breakpoint, 1, right);
    return !(turn_between(vec3_unit(left[1]), vec3_unit(right[1])) <= LEAST_CORNER) ||
           vec3_distance(left[0], right[0]) > tracing->goal->tolerance / 2;
}

static bool trace_wire(tracer *tracing)
{
    const iges_curve *curve = tracing->track->curve;
    iges_range range = tracing->track->t;
    tracing->parts = parts_for(curve->domain.degree, curve->domain.breakpoint_count + 1);
    for (double start = range.min; start < range.max;) {
        double end = iges_domain_next(&curve->domain, start, range.max);
        bool corner = end < range.max && wire_has_corner(tracing, start, end);
        if (!(corner ? trace_to_corner(tracing, end) : trace_piece(tracing, end)))
            return false;
        start = end;
    }
    return true;
}

/* The breakpoints of one parameter that a span passes, in the order that it does. */
typedef struct passage {
    const double *breakpoints;
    size_t left;
    ptrdiff_t index, step;
    double t; /* At the next of them, on the track; infinite after the last. */
} passage;

static void advance(passage *passing, const iges_track *track, size_t span, int axis)
{
    passing->t = INFINITY;
    if (passing->left == 0)
        return;
    passing->left--;
    passing->index += passing->step;
    double s =
        iges_pcurve_solve(&track->trim->segments[span], axis, passing->breakpoints[passing->index]);
    passing->t = track->sign * ((double)span + s);
}

static passage begin_passage(const iges_track *track, size_t span, int axis)
{
    const iges_domain *domain = &track->terrain->trimmed->surface->domain[axis];
    iges_ticks breakpoints = {domain->breakpoints, domain->breakpoint_count};
    double from = uv_axis(pcurve_start(&track->trim->segments[span]), axis);
    double to = uv_axis(pcurve_end(&track->trim->segments[span]), axis);
    double margin = IGES_CREASE_STEP * uv_axis(track->terrain->width, axis);
    passage passing = {breakpoints.values};
    if (fabs(to - from) > margin) {
        size_t low = ticks_up_to(breakpoints, iges_min(from, to) - margin);
        size_t high = ticks_up_to(breakpoints, iges_max(from, to) + margin);
        bool rising = (to > from) == (track->sign > 0);
        passing = (passage){breakpoints.values, high - low,
                            rising ? (ptrdiff_t)low - 1 : (ptrdiff_t)high, rising ? 1 : -1};
    }
    advance(&passing, track, span, axis);
    return passing;
}

static bool is_crease(const iges_terrain *terrain, int axis, double breakpoint)
{
    size_t count = ticks_up_to(terrain->creases[axis], breakpoint);
    return count > 0 && terrain->creases[axis].values[count - 1] == breakpoint;
}

/* How wavy a span is in space. An angle counts once for each stride. */
static int span_parts(const iges_track *track, const iges_pcurve_segment *span, size_t pieces)
{
    const double most_strides = 64;
    const iges_terrain *terrain = track->terrain;
    iges_uv step = uv_sub(pcurve_end(span), pcurve_start(span));
    int degree = 0;
    double strides = 1;
    for (int axis = 0; axis < 2; axis++) {
        const iges_domain *domain = &terrain->trimmed->surface->domain[axis];
        double width = fabs(uv_axis(step, axis));
        if (width > IGES_CREASE_STEP * uv_axis(terrain->width, axis) && domain->degree > degree)
            degree = domain->degree;
        if (domain->stride > 0 && domain->breakpoint_count == 0)
            strides = iges_max(width / domain->stride, strides);
    }
    int parts = parts_for(degree > span->degree ? degree : span->degree, pieces);
    return (int)iges_max(ceil(iges_min(strides, most_strides)), parts);
}

/* Traces a span up to `end`, with a step on each breakpoint of the surface. */
static bool trace_span(tracer *tracing, size_t span, double end)
{
    const double too_near = 1e-9;
    const iges_track *track = tracing->track;
    passage passing[2] = {begin_passage(track, span, 0), begin_passage(track, span, 1)};
    size_t pieces = track->trim->segment_count + passing[0].left + passing[1].left;
    tracing->parts = span_parts(track, &track->trim->segments[span], pieces);
    /* Of many plain spans, two at a time are one piece, whose middle is where they meet. */
    if (track->trim->segment_count >= MANY_SPANS && span % 2 == 0 && tracing->parts == 1 &&
        end < track->t.max && isinf(passing[0].t) && isinf(passing[1].t))
        return true;
    for (;;) {
        int axis = passing[1].t < passing[0].t;
        passage *next = &passing[axis];
        if (!(next->t <= end))
            return trace_piece(tracing, end);
        double t = next->t > end - too_near ? end : next->t;
        double last = last_step(tracing)->mark.t;
        bool crease = is_crease(track->terrain, axis, next->breakpoints[next->index]);
        t = t > last + too_near ? t : last;
        if (!(crease ? trace_to_corner(tracing, t) : trace_piece(tracing, t)))
            return false;
        advance(next, track, span, axis);
    }
}

static bool trace_trim(tracer *tracing)
{
    const iges_track *track = tracing->track;
    double last_span = (double)track->trim->segment_count - 1;
    for (double start = track->t.min; start < track->t.max;) {
        double end = floor(start) + 1;
        double span = iges_clamp(track->sign > 0 ? end - 1 : -end, 0, last_span);
        start = iges_min(end, track->t.max);
        if (!trace_span(tracing, (size_t)span, start))
            return false;
    }
    return true;
}

/* A chord of length l on an arc that turns by b sags by l b / 8, and the sag falls as the square.
 */
static void add_costs(iges_step *steps, size_t count, const iges_goal *goal)
{
    double least = goal_least_length(goal, steps[count - 1].length);
    for (size_t i = 1; i < count; i++) {
        double length = steps[i].length - steps[i - 1].length;
        double turn = iges_max(mark_turn(&steps[i - 1].mark, &steps[i].mark), steps[i].bend);
        double cost = iges_max(sqrt(length * steps[i].bend / (8 * goal->tolerance)),
                               iges_min(turn / goal->angle, length / least));
        steps[i].cost = steps[i - 1].cost + (cost > 0 ? cost : 0);
    }
}

/* A segment must not reach from a long straight into a bend, where it would sag the most. */
static void end_straights(iges_step *steps, size_t count)
{
    const double clearly_bent = 1e4 * STRAIGHT, long_enough = 2;
    for (size_t first = 1, last = 1; first < count; first = ++last) {
        if (steps[first].bend > STRAIGHT)
            continue;
        while (last + 1 < count && steps[last + 1].bend <= STRAIGHT)
            last++;
        double reach = (steps[last].length - steps[first - 1].length) / long_enough;
        if (first > 1 && steps[first - 1].bend > clearly_bent)
            steps[first - 1].corner |= steps[first - 1].length - steps[first - 2].length < reach;
        if (last + 1 < count && steps[last + 1].bend > clearly_bent)
            steps[last].corner |= steps[last + 1].length - steps[last].length < reach;
    }
}

bool iges_track_trace(const iges_track *track, const iges_goal *goal, iges_context *context,
                      iges_trace *trace)
{
    size_t first = trace->count;
    tracer tracing = {track, goal, context, trace};
    iges_mark start = iges_track_mark(track, track->t.min);
    if (!IGES_PUSH(context, trace, (iges_step){start}) ||
        !(track->curve ? trace_wire(&tracing) : trace_trim(&tracing)))
        return false;
    if (trace->count == first + 1 && !add_step(&tracing, &start, 0, 0))
        return false;
    add_costs(trace->items + first, trace->count - first, goal);
    end_straights(trace->items + first, trace->count - first);
    return true;
}
