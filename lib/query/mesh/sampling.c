#include "query/mesh/sampling.h"

#include "base/root.h"

enum {
    MAX_DEPTH = 5, /* Halvings of a smooth piece. */
    MANY_SEGMENTS = 12,
    FEW_PIECES = 4 /* With more, each is short enough to be looked at in the middle only. */
};

/* Two steps turn by no more than this, and neither is this much longer than the other. */
static const double MAX_STEP_TURN = 0.9, MAX_STEP_RATIO = 2;

/* As a part of a piece: where its own end is seen, as the next piece holds on the breakpoint. */
static const double JUST_BEFORE = 1e-8;

/* A step that bends by less is straight. */
static const double STRAIGHT = 1e-7;

/* To the left of a trim, so that one that runs along a crease stays on the face's side. */
static iges_uv inwards_of(const iges_sizing_field *field, iges_uv along)
{
    iges_uv width = field->width;
    double du = along.u / width.u, dv = along.v / width.v, length = fabs(du) + fabs(dv);
    return length > 0 ? (iges_uv){-dv / length * width.u, du / length * width.v} : (iges_uv){0, 0};
}

/* The sample, and the derivative there. */
static iges_edge_sample sample_with_tangent(const iges_mesh_curve *curve, double t,
                                            iges_vec3 *tangent)
{
    iges_vec3 found[IGES_DERIVATIVE_COUNT(1)];
    const iges_sizing_field *field = curve->field;
    if (!field) {
        curve_eval(curve->adaptor.curve, t, 1, found);
        *tangent = found[1];
        return (iges_edge_sample){t, found[0], vec3(NAN, NAN, NAN)};
    }
    iges_uv pcurve[2];
    trim_eval(curve->trim, curve->sign * t, 1, pcurve);
    surface_eval(curve->adaptor.surface, pcurve[0], 1, found);
    iges_edge_sample sample = {t, found[IGES_S]};
    *tangent = surface_step(found, uv_scale(pcurve[1], curve->sign));
    if (!field_has_creases(field)) {
        sample.normal = iges_field_normal(field, pcurve[0], found);
        return sample;
    }
    iges_vec3 point;
    iges_uv at =
        iges_field_beside(field, pcurve[0], inwards_of(field, pcurve[1]), &point, &sample.normal);
    sample.cell = count_up_to(field->creases[0], at.u) * (field->creases[1].count + 1) +
                  count_up_to(field->creases[1], at.v);
    return sample;
}

iges_edge_sample iges_sample_at(const iges_mesh_curve *curve, double t)
{
    iges_vec3 tangent;
    return sample_with_tangent(curve, t, &tangent);
}

typedef struct plane_search {
    const iges_mesh_curve *curve;
    const iges_normal_plane *plane;
    double precision;
    iges_edge_sample last;
} plane_search;

/* It is 0 within the precision, so that the search ends on a sample that it has evaluated. */
static double past_plane(void *user, double t, double *slope)
{
    plane_search *search = user;
    iges_vec3 tangent;
    search->last = sample_with_tangent(search->curve, t, &tangent);
    *slope = vec3_dot(tangent, search->plane->along);
    double past =
        vec3_dot(vec3_sub(search->last.point, search->plane->point), search->plane->along);
    return fabs(past) > search->precision ? past : 0;
}

iges_edge_sample iges_sample_on_plane(const iges_mesh_curve *curve, const iges_normal_plane *plane,
                                      iges_range bracket, double guess)
{
    plane_search search = {curve, plane, plane->precision * vec3_length(plane->along)};
    iges_find_root(past_plane, &search, bracket, true, guess, 0);
    return search.last;
}

typedef struct flattener {
    const iges_mesh_curve *curve;
    const iges_mesh_tolerances *tolerances;
    iges_context *context;
    iges_rough_polyline *polyline;
    int parts; /* Into which each smooth piece is cut at first. */
} flattener;

static iges_polyline_step *last_step(const flattener *flattening)
{
    return &flattening->polyline->items[flattening->polyline->count - 1];
}

static bool add_step(const flattener *flattening, const iges_edge_sample *sample, double length,
                     double bend)
{
    iges_polyline_step step = {*sample, last_step(flattening)->length + length, 0, bend};
    return IGES_PUSH(flattening->context, flattening->polyline, step);
}

/* Goes on to `end` in pairs of steps. An arc turns by twice the angle between two such chords. */
static bool flatten_to(const flattener *flattening, const iges_edge_sample *end)
{
    iges_edge_sample pending[MAX_DEPTH + 1] = {*end};
    int depths[MAX_DEPTH + 1] = {0};
    for (int top = 0; top >= 0;) {
        iges_edge_sample from = last_step(flattening)->sample, *to = &pending[top];
        iges_edge_sample middle = iges_sample_at(flattening->curve, 0.5 * (from.t + to->t));
        iges_vec3 first = vec3_sub(middle.point, from.point);
        iges_vec3 second = vec3_sub(to->point, middle.point);
        double a = vec3_length(first), b = vec3_length(second);
        double bend = 0;
        if (iges_min(a, b) > flattening->tolerances->resolution / 16)
            bend = 2 * turn_between(vec3_scale(first, 1 / a), vec3_scale(second, 1 / b));
        bool coarse = bend > MAX_STEP_TURN || normal_turn(&from, to) > MAX_STEP_TURN ||
                      (bend > STRAIGHT && iges_max(a, b) > MAX_STEP_RATIO * iges_min(a, b));
        if (coarse && depths[top] < MAX_DEPTH && a + b > flattening->tolerances->resolution) {
            depths[top + 1] = ++depths[top];
            pending[++top] = middle;
            continue;
        }
        double first_bend = bend > 0 ? bend * a / (a + b) : 0;
        if (!add_step(flattening, &middle, a, first_bend) ||
            !add_step(flattening, to, b, bend - first_bend))
            return false;
        top--;
    }
    return true;
}

/* Flattens one smooth piece, up to `end`. */
static bool flatten_piece(const flattener *flattening, double end)
{
    double start = last_step(flattening)->sample.t;
    for (int i = 1; i <= flattening->parts && end > start; i++) {
        double t =
            i == flattening->parts ? end : iges_lerp(start, end, (double)i / flattening->parts);
        iges_edge_sample sample = iges_sample_at(flattening->curve, t);
        if (!flatten_to(flattening, &sample))
            return false;
    }
    return true;
}

/* The same for a piece that ends in a corner. If the line jumps there, both sides get a step. */
static bool flatten_to_corner(const flattener *flattening, double end)
{
    double before = iges_lerp(end, last_step(flattening)->sample.t, JUST_BEFORE);
    iges_edge_sample sample = iges_sample_at(flattening->curve, end);
    iges_vec3 left = adaptor_point(&flattening->curve->adaptor, before);
    bool jumps = is_jump(flattening->tolerances, left, sample.point);
    if (!flatten_piece(flattening, jumps ? before : end))
        return false;
    last_step(flattening)->corner = true;
    if (jumps && !add_step(flattening, &sample, vec3_distance(left, sample.point), 0))
        return false;
    last_step(flattening)->corner = true;
    return true;
}

/* A polynomial arc has one bow for each degree above 1, and each bow needs a look. */
static int parts_for(int degree, size_t pieces)
{
    const int most = 8;
    int parts = pieces > FEW_PIECES ? degree / 2 : degree - 1;
    return parts < 1 ? 1 : parts > most ? most : parts;
}

static bool flatten_wire(flattener *flattening)
{
    const iges_curve *curve = flattening->curve->adaptor.curve;
    iges_range range = flattening->curve->t;
    flattening->parts = parts_for(curve->domain.degree, curve->domain.breakpoint_count + 1);
    for (double start = range.min; start < range.max;) {
        double end = iges_domain_next(&curve->domain, start, range.max);
        iges_jump jump = {0, 0};
        if (end < range.max)
            jump = iges_curve_jump(curve, end, JUST_BEFORE * (end - start));
        bool corner = isnan(jump.angle) || is_sharp(flattening->tolerances, jump);
        if (!(corner ? flatten_to_corner(flattening, end) : flatten_piece(flattening, end)))
            return false;
        start = end;
    }
    return true;
}

/* How far a pcurve segment goes along one parameter; 0 if it runs along a breakpoint. */
static double travel(const iges_sizing_field *field, const iges_pcurve_segment *segment, int axis)
{
    double width = fabs(uv_axis(uv_sub(pcurve_end(segment), pcurve_start(segment)), axis));
    return width > IGES_CREASE_STEP * uv_axis(field->width, axis) ? width : 0;
}

/* How many of the values a pcurve segment meets between two points of it, those included. */
static size_t count_met(const iges_sizing_field *field, const iges_pcurve_segment *segment,
                        const iges_sorted_values values[2], iges_uv from, iges_uv to)
{
    size_t count = 0;
    for (int axis = 0; axis < 2; axis++) {
        double a = uv_axis(from, axis), b = uv_axis(to, axis);
        double margin = IGES_CREASE_STEP * uv_axis(field->width, axis);
        if (values[axis].count > 0 && travel(field, segment, axis) > 0)
            count += count_up_to(values[axis], iges_max(a, b) + margin) -
                     count_up_to(values[axis], iges_min(a, b) - margin);
    }
    return count;
}

static bool crosses_crease(const iges_mesh_curve *curve, size_t index, double t)
{
    const iges_pcurve_segment *segment = &curve->adaptor.segments[index];
    iges_uv at = pcurve_point(segment, t - (double)index);
    return count_met(curve->field, segment, curve->field->creases, at, at) > 0;
}

/* How wavy a pcurve segment is in space. An angle counts once for each stride. */
static int segment_parts(const iges_mesh_curve *curve, const iges_pcurve_segment *segment,
                         size_t pieces)
{
    const double most_strides = 64;
    const iges_sizing_field *field = curve->field;
    int degree = 0;
    double strides = 1;
    for (int axis = 0; axis < 2; axis++) {
        const iges_domain *domain = &field->trimmed->surface->domain[axis];
        double width = travel(field, segment, axis);
        if (width > 0 && domain->degree > degree)
            degree = domain->degree;
        if (domain->stride > 0 && domain->breakpoint_count == 0)
            strides = iges_max(width / domain->stride, strides);
    }
    int parts = parts_for(degree > segment->degree ? degree : segment->degree, pieces);
    return (int)iges_max(ceil(iges_min(strides, most_strides)), parts);
}

/* Flattens a pcurve segment up to `end`, with a step on each breakpoint of the surface. */
static bool flatten_segment(flattener *flattening, size_t index, double start, double end)
{
    const iges_mesh_curve *curve = flattening->curve;
    const iges_pcurve_segment *segment = &curve->adaptor.segments[index];
    const iges_domain *domain = curve->adaptor.surface->domain;
    const iges_sorted_values knots[2] = {{domain[0].breakpoints, domain[0].breakpoint_count},
                                         {domain[1].breakpoints, domain[1].breakpoint_count}};
    size_t met =
        count_met(curve->field, segment, knots, pcurve_start(segment), pcurve_end(segment));
    flattening->parts = segment_parts(curve, segment, curve->adaptor.segment_count + met);
    /* Of many plain segments, two at a time are one piece, whose middle is where they meet. */
    if (curve->adaptor.segment_count >= MANY_SEGMENTS && index % 2 == 0 && flattening->parts == 1 &&
        end < curve->t.max && met == 0)
        return true;
    bool creased = met > 0 && field_has_creases(curve->field);
    for (double t = start; t < end;) {
        if (creased && crosses_crease(curve, index, t))
            last_step(flattening)->corner = true;
        do
            t = met > 0 ? iges_adaptor_next(&curve->adaptor, t, end) : end;
        while (t < iges_min(last_step(flattening)->sample.t + IGES_COINCIDENT, end));
        t = t > end - IGES_COINCIDENT ? end : t;
        bool crease = creased && crosses_crease(curve, index, t);
        if (!(crease ? flatten_to_corner(flattening, t) : flatten_piece(flattening, t)))
            return false;
    }
    return true;
}

static bool flatten_trim(flattener *flattening)
{
    const iges_mesh_curve *curve = flattening->curve;
    for (double start = curve->t.min; start < curve->t.max;) {
        double end = iges_min(floor(start) + 1, curve->t.max);
        double index = iges_clamp(start, 0, (double)curve->adaptor.segment_count - 1);
        if (!flatten_segment(flattening, (size_t)index, start, end))
            return false;
        start = end;
    }
    return true;
}

/* A step's bend is that of the stretch before it, so the bends move along by one. */
static void reverse(iges_polyline_step *steps, size_t count)
{
    double length = steps[count - 1].length;
    for (size_t i = 0; i < count; i++) {
        steps[i].sample.t *= -1;
        steps[i].length = length - steps[i].length;
        steps[i].bend = i + 1 < count ? steps[i + 1].bend : 0;
    }
    for (size_t i = 0; i < count / 2; i++) {
        iges_polyline_step step = steps[i];
        steps[i] = steps[count - 1 - i];
        steps[count - 1 - i] = step;
    }
}

/* A chord of length l on an arc that turns by b sags by l b / 8, which falls as the square. */
static void add_costs(iges_polyline_step *steps, size_t count,
                      const iges_mesh_tolerances *tolerances)
{
    double least = least_length(tolerances, steps[count - 1].length);
    for (size_t i = 1; i < count; i++) {
        double length = steps[i].length - steps[i - 1].length;
        double turn = iges_max(normal_turn(&steps[i - 1].sample, &steps[i].sample), steps[i].bend);
        double cost = iges_max(sqrt(length * steps[i].bend / (8 * tolerances->deflection)),
                               iges_min(turn / tolerances->angle, length / least));
        steps[i].cost = steps[i - 1].cost + (cost > 0 ? cost : 0);
    }
}

/* A segment must not reach from a long straight into a bend, where it would sag the most. */
static void end_straights(iges_polyline_step *steps, size_t count)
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

bool iges_flatten_roughly(const iges_mesh_curve *curve, const iges_mesh_tolerances *tolerances,
                          iges_context *context, iges_rough_polyline *polyline)
{
    polyline->count = 0;
    iges_mesh_curve forward = *curve;
    forward.sign = 1;
    forward.t = curve->sign > 0 ? curve->t : (iges_range){-curve->t.max, -curve->t.min};
    flattener flattening = {&forward, tolerances, context, polyline};
    iges_edge_sample start = iges_sample_at(&forward, forward.t.min);
    if (!IGES_PUSH(context, polyline, (iges_polyline_step){start}) ||
        !(curve->field ? flatten_trim(&flattening) : flatten_wire(&flattening)))
        return false;
    if (polyline->count == 1 && !add_step(&flattening, &start, 0, 0))
        return false;
    if (curve->sign < 0)
        reverse(polyline->items, polyline->count);
    add_costs(polyline->items, polyline->count, tolerances);
    end_straights(polyline->items, polyline->count);
    return true;
}
