/* Tracing the segments of a definition. */
#include "solid/profile_path.h"

#include "base/limits.h"
#include "geom/spline.h"

/* The sine of the angle below which the three points of an arc are on one line. */
static const double STRAIGHT = 1e-8;

typedef struct tracer {
    iges_arena *arena;
    iges_place place;
    size_t segment; /* The one at hand. */
    iges_bezier_list beziers;
    IGES_ARRAY(iges_path_piece) pieces;
    size_t loop, source;
    size_t loop_start, loop_sources; /* The first piece of the loop at hand, and what it has. */
    iges_vec3 pen;
} tracer;

static iges_status refuse(const tracer *trace, const char *why, iges_error *error)
{
    if (trace->place.de != 0)
        return iges_fail_at(error, IGES_ERR_INVALID, trace->place, "the profile %s", why);
    return iges_fail(error, IGES_ERR_INVALID, "segment %zu of the profile %s", trace->segment, why);
}

static iges_vec3 piece_end(const iges_path_piece *piece)
{
    return piece_control(piece, piece->bezier.degree);
}

static void reverse_pieces(iges_path_piece *pieces, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pieces[i].reversed = !pieces[i].reversed;
    for (size_t i = 0; i < count / 2; i++) {
        iges_path_piece swapped = pieces[i];
        pieces[i] = pieces[count - 1 - i];
        pieces[count - 1 - i] = swapped;
    }
}

static double nearer(iges_vec3 point, iges_vec3 a, iges_vec3 b)
{
    return iges_min(vec3_distance(point, a), vec3_distance(point, b));
}

/* Reverses the pieces from `first` on, or the one source before them, if that clearly fits. */
static void join_on(tracer *trace, size_t first)
{
    iges_path_piece *pieces = trace->pieces.items, *opening = pieces + trace->loop_start;
    iges_vec3 start = piece_control(&pieces[first], 0);
    iges_vec3 end = piece_end(&pieces[trace->pieces.count - 1]);
    if (trace->loop_sources == 1 && 2 * nearer(piece_control(opening, 0), start, end) <
                                        nearer(piece_end(&pieces[first - 1]), start, end))
        reverse_pieces(opening, first - trace->loop_start);
    iges_vec3 before = piece_end(&pieces[first - 1]);
    if (2 * vec3_distance(before, end) < vec3_distance(before, start))
        reverse_pieces(pieces + first, trace->pieces.count - first);
}

/* Takes the waiting Bezier arcs as the next source. */
static iges_status add_source(tracer *trace, iges_error *error)
{
    size_t first = trace->pieces.count;
    if (first + trace->beziers.count > IGES_MAX_PROFILE_PIECES)
        return iges_fail_at(error, IGES_ERR_LIMIT, trace->place,
                            "the profile has more than the limit of %d pieces",
                            IGES_MAX_PROFILE_PIECES);
    for (size_t i = 0; i < trace->beziers.count; i++) {
        iges_path_piece piece = {trace->beziers.items[i], trace->loop, trace->source};
        for (int k = 0; k <= piece.bezier.degree; k++)
            if (!vec3_is_finite(piece_control(&piece, k)) || !(piece_weight(&piece, k) > 0))
                return refuse(trace, "has a point that is not finite", error);
        if (!IGES_PUSH(trace->arena->context, &trace->pieces, piece))
            return iges_no_memory(trace->arena->context, error);
    }
    trace->beziers.count = 0;
    if (trace->pieces.count == first)
        return IGES_OK;
    if (trace->loop_sources > 0)
        join_on(trace, first);
    trace->source++;
    trace->loop_sources++;
    trace->pen = piece_end(&trace->pieces.items[trace->pieces.count - 1]);
    return IGES_OK;
}

static void start_loop(tracer *trace)
{
    trace->loop++;
    trace->loop_start = trace->pieces.count;
    trace->loop_sources = 0;
}

/* `curve` is NULL if memory ran out while it was made. */
static iges_status add_curve(tracer *trace, const iges_curve *curve, iges_error *error)
{
    if (!curve)
        return iges_no_memory(trace->arena->context, error);
    if (!range_is_finite(curve->domain.range))
        return refuse(trace, "has no end", error);
    for (size_t i = 0; i < iges_curve_member_count(curve); i++) {
        IGES_TRY(iges_curve_to_beziers(iges_curve_member(curve, i), trace->arena, &trace->beziers,
                                       error));
        IGES_TRY(add_source(trace, error));
    }
    return IGES_OK;
}

/* From the pen to `to`: a conic if `via` has a weight, and else a line. */
static iges_status add_bezier(tracer *trace, iges_vec4 via, iges_vec3 to, iges_error *error)
{
    int degree = via.w > 0 ? 2 : 1;
    iges_vec4 *points =
        iges_bezier_append(trace->arena, &trace->beziers, degree, (iges_range){0, 1});
    if (!points)
        return iges_no_memory(trace->arena->context, error);
    points[0] = vec4_weighted(trace->pen, 1);
    points[1] = via;
    points[degree] = vec4_weighted(to, 1);
    return add_source(trace, error);
}

static iges_status add_conic(tracer *trace, const iges_profile_segment *segment, iges_error *error)
{
    double weight = segment->weight == 0 ? 1 : segment->weight;
    if (!(weight > 0))
        return refuse(trace, "has a weight that is not positive", error);
    return add_bezier(trace, vec4_weighted(segment->via, weight), segment->to, error);
}

static iges_status add_arc(tracer *trace, const iges_profile_segment *segment, iges_error *error)
{
    iges_vec3 a = vec3_sub(segment->via, trace->pen), b = vec3_sub(segment->to, trace->pen);
    iges_vec3 normal = vec3_cross(a, b);
    if (!(vec3_length(normal) > STRAIGHT * vec3_length(a) * vec3_length(b)))
        return refuse(trace, "is an arc through three points that lie on one line", error);

    /* From the circumcentre to the start; and the arc turns twice as far as its two chords do. */
    iges_vec3 lever = vec3_sub(vec3_scale(a, vec3_length2(b)), vec3_scale(b, vec3_length2(a)));
    iges_vec3 x = vec3_scale(vec3_cross(lever, normal), 0.5 / vec3_length2(normal));
    double angle = 2 * atan2(vec3_length(normal), vec3_dot(a, vec3_sub(b, a)));
    IGES_TRY(add_curve(trace,
                       iges_ellipse_new(trace->arena, vec3_sub(trace->pen, x), x,
                                        vec3_cross(vec3_unit(normal), x), (iges_range){0, angle}),
                       error));
    trace->pen = segment->to;
    return IGES_OK;
}

static iges_status add_circle(tracer *trace, const iges_profile_segment *segment, iges_error *error)
{
    double radius = segment->radius;
    if (!(radius > 0))
        return refuse(trace, "is a circle whose radius is not positive", error);
    start_loop(trace);
    IGES_TRY(add_curve(trace,
                       iges_ellipse_new(trace->arena, segment->center, vec3(radius, 0, 0),
                                        vec3(0, radius, 0), (iges_range){0, IGES_TWO_PI}),
                       error));
    start_loop(trace);
    return IGES_OK;
}

static iges_status add_spline(tracer *trace, const iges_profile_segment *segment, iges_error *error)
{
    size_t count = segment->point_count, degree = segment->degree;
    if (degree < 1 || degree > IGES_MAX_DEGREE || count <= degree ||
        count > IGES_MAX_PROFILE_PIECES || !segment->points)
        return iges_fail(error, IGES_ERR_INVALID,
                         "segment %zu of the profile is a spline of degree %zu with %zu points, "
                         "expected a degree from 1 to %d and more points than that, up to %d",
                         trace->segment, degree, segment->points ? count : 0, IGES_MAX_DEGREE,
                         IGES_MAX_PROFILE_PIECES);
    double *knots = iges_arena_alloc(trace->arena, count + degree + 1, sizeof *knots);
    if (!knots)
        return iges_no_memory(trace->arena->context, error);
    for (size_t i = 0; i <= count + degree; i++) {
        knots[i] = segment->knots ? segment->knots[i]
                                  : iges_clamp((double)i, (double)degree, (double)count);
        if (!isfinite(knots[i]) || (i > 0 && knots[i] < knots[i - 1]))
            return refuse(trace, "has knots that decrease or are not finite", error);
    }
    if (knots[degree] == knots[count])
        return refuse(trace, "has knots that span no range", error);
    for (size_t i = 0; segment->weights && i < count; i++)
        if (!(segment->weights[i] > 0))
            return refuse(trace, "has a weight that is not positive", error);
    iges_spline_plan plan = {{(int)degree},
                             {count},
                             {knots},
                             {{knots[degree], knots[count]}},
                             (const double *)segment->points,
                             segment->weights};
    return add_curve(trace, iges_spline_curve_new(trace->arena, &plan), error);
}

static iges_status add_segment(tracer *trace, const iges_profile_segment *segment,
                               iges_error *error)
{
    switch (segment->kind) {
    case IGES_SEGMENT_START:
        start_loop(trace);
        trace->pen = segment->to;
        return IGES_OK;
    case IGES_SEGMENT_LINE:
        return add_bezier(trace, (iges_vec4){0}, segment->to, error);
    case IGES_SEGMENT_ARC:
        return add_arc(trace, segment, error);
    case IGES_SEGMENT_CONIC:
        return add_conic(trace, segment, error);
    case IGES_SEGMENT_CIRCLE:
        return add_circle(trace, segment, error);
    case IGES_SEGMENT_SPLINE:
        return add_spline(trace, segment, error);
    case IGES_SEGMENT_CURVE:
        return segment->curve ? add_curve(trace, segment->curve, error)
                              : refuse(trace, "has no curve", error);
    }
    return refuse(trace, "is of no known kind", error);
}

static iges_status trace_all(tracer *trace, const iges_profile_segment *segments, size_t count,
                             iges_profile_path *path, iges_error *error)
{
    if (!segments && count > 0)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the segments are NULL");
    for (; trace->segment < count; trace->segment++)
        IGES_TRY(add_segment(trace, &segments[trace->segment], error));
    if (trace->pieces.count == 0)
        return iges_fail_at(error, IGES_ERR_INVALID, trace->place, "the profile is empty");
    *path = (iges_profile_path){iges_arena_copy(trace->arena, trace->pieces.items,
                                                trace->pieces.count, sizeof *path->pieces),
                                trace->pieces.count, box_empty()};
    if (!path->pieces)
        return iges_no_memory(trace->arena->context, error);
    for (size_t i = 0; i < path->count; i++)
        for (int k = 0; k <= path->pieces[i].bezier.degree; k++)
            path->box = box_add(path->box, piece_control(&path->pieces[i], k));
    return IGES_OK;
}

iges_status iges_path_trace(iges_arena *arena, const iges_profile_segment *segments, size_t count,
                            iges_place place, iges_profile_path *path, iges_error *error)
{
    tracer trace = {arena, place};
    iges_status status = trace_all(&trace, segments, count, path, error);
    iges_free(trace.beziers.items);
    iges_free(trace.pieces.items);
    return status;
}

iges_vec3 iges_path_farthest(const iges_profile_path *path, iges_vec3 origin, iges_vec3 direction)
{
    iges_vec3 farthest = origin;
    double reach2 = 0;
    for (size_t i = 0; i < path->count; i++)
        for (int k = 0; k <= path->pieces[i].bezier.degree; k++) {
            iges_vec3 point = piece_control(&path->pieces[i], k);
            double distance2 = vec3_length2(vec3_reject(vec3_sub(point, origin), direction));
            if (distance2 > reach2) {
                reach2 = distance2;
                farthest = point;
            }
        }
    return farthest;
}
