/*
 * The curve of an edge. One that is neither a line nor a circle becomes cubic Hermite arcs with
 * unit tangents, so the spline is C1 wherever the edge has no corner.
 */
#include "export/brep/brep.h"

enum { MAX_HALVINGS = 10, LEAST_PROBES = 12, PROBES_EACH_PIECE = 3, NEWTON_STEPS = 3 };

/* In radians: a smaller turn at a breakpoint is smoothed over, as far as the tolerance allows. */
static const double CORNER = 2e-3;

/* A share of a piece: how far within it a tangent is taken, clear of the next and of a pole. */
static const double INSIDE = 1e-7;

/* Where two smooth pieces meet. What lies between `t[0]` and `t[1]` is too short to count. */
typedef struct edge_node {
    double t[2];
    iges_vec3 point, tangents[2]; /* Before it, and after. */
    bool corner;
} edge_node;

typedef struct edge_fitter {
    iges_context *context;
    const brep_edge_source *source;
    double tolerance, error;
    IGES_ARRAY(edge_node) nodes;
    IGES_ARRAY(iges_vec3) points;
    IGES_ARRAY(double) knots;
} edge_fitter;

static iges_vec3 tangent_at(const iges_curve_adaptor *curve, double t, iges_vec3 otherwise)
{
    iges_vec3 derivatives[2];
    iges_adaptor_eval(curve, t, 1, derivatives);
    return vec3_unit(isnormal(vec3_length(derivatives[1])) ? derivatives[1] : otherwise);
}

static bool find_nodes(edge_fitter *fitter)
{
    iges_range range = fitter->source->range;
    const iges_curve_adaptor *curve = &fitter->source->curve;
    edge_node next = {{range.min, range.min}, adaptor_point(curve, range.min), .corner = true};
    fitter->nodes.count = 0;
    if (!IGES_PUSH(fitter->context, &fitter->nodes, next))
        return false;
    for (iges_range piece = {range.min, range.min}; piece.max < range.max; piece.min = piece.max) {
        piece.max = iges_adaptor_next(curve, piece.min, range.max);
        edge_node *last = &fitter->nodes.items[fitter->nodes.count - 1];
        next = (edge_node){{piece.max, piece.max}, adaptor_point(curve, piece.max), .corner = true};
        iges_vec3 way = vec3_sub(next.point, last->point);
        if (vec3_length(way) <= fitter->tolerance &&
            vec3_distance(adaptor_point(curve, range_middle(piece)), last->point) <=
                fitter->tolerance) {
            last->t[1] = piece.max;
            continue;
        }
        last->tangents[1] = tangent_at(curve, iges_lerp(piece.min, piece.max, INSIDE), way);
        next.tangents[0] = tangent_at(curve, iges_lerp(piece.max, piece.min, INSIDE), way);
        last->corner = !(vec3_distance(last->tangents[0], last->tangents[1]) < CORNER);
        if (!last->corner)
            last->tangents[0] = last->tangents[1] =
                vec3_unit(vec3_add(last->tangents[0], last->tangents[1]));
        if (!IGES_PUSH(fitter->context, &fitter->nodes, next))
            return false;
    }
    return true;
}

typedef double distance_fn(const void *shape, iges_vec3 point);

/* Samples the pieces that follow `count` nodes, and stops once it has passed `enough`. */
static double farthest(const edge_fitter *fitter, const edge_node *nodes, size_t count,
                       distance_fn *distance, const void *shape, double enough)
{
    size_t probes = count * PROBES_EACH_PIECE < LEAST_PROBES ? (LEAST_PROBES + count - 1) / count
                                                             : PROBES_EACH_PIECE;
    double largest = 0;
    for (size_t i = 0; i < count * probes && largest <= enough; i++) {
        /* From the middle on, where a miss shows first. */
        size_t probe = (i + count * probes / 2) % (count * probes), piece = probe / probes;
        double t = iges_lerp(nodes[piece].t[1], nodes[piece + 1].t[0],
                             ((double)(probe % probes) + 0.5) / (double)probes);
        largest = iges_max(
            iges_min(distance(shape, adaptor_point(&fitter->source->curve, t)), INFINITY), largest);
    }
    return largest;
}

static double farthest_of_all(const edge_fitter *fitter, distance_fn *distance, const void *shape,
                              double enough)
{
    return farthest(fitter, fitter->nodes.items, fitter->nodes.count - 1, distance, shape, enough);
}

static double segment_distance(const void *ends, iges_vec3 point)
{
    const iges_vec3 *end = ends;
    return sqrt(segment_distance2(end[0], end[1], point));
}

static double circle_distance(const void *circle, iges_vec3 point)
{
    const brep_edge *edge = circle;
    iges_vec3 local =
        transform_transposed(&edge->frame, vec3_sub(point, transform_column(&edge->frame, 3)));
    double across = sqrt(local.x * local.x + local.y * local.y) - edge->radius;
    return sqrt(across * across + local.z * local.z);
}

static double cubic_distance(const void *cubic, iges_vec3 point)
{
    const iges_vec3 *p = cubic;
    double t = segment_nearest(p[0], p[3], point);
    for (int step = 0;; step++) {
        iges_vec3 middle = vec3_lerp(p[1], p[2], t);
        iges_vec3 a = vec3_lerp(vec3_lerp(p[0], p[1], t), middle, t);
        iges_vec3 b = vec3_lerp(middle, vec3_lerp(p[2], p[3], t), t);
        iges_vec3 miss = vec3_sub(point, vec3_lerp(a, b, t)), slope = vec3_sub(b, a);
        if (step == NEWTON_STEPS)
            return vec3_length(miss);
        t = iges_clamp(t + vec3_dot(miss, slope) / (3 * vec3_length2(slope)), 0, 1);
    }
}

static bool take_line(const edge_fitter *fitter, const iges_vec3 ends[2], brep_edge *edge)
{
    iges_vec3 own[2] = {fitter->nodes.items[0].point,
                        fitter->nodes.items[fitter->nodes.count - 1].point};
    double sag = farthest_of_all(fitter, segment_distance, own, fitter->tolerance);
    edge->kind = BREP_LINE;
    edge->gap = sag + iges_max(segment_distance(ends, own[0]), segment_distance(ends, own[1]));
    return sag <= fitter->tolerance && vec3_distance2(ends[0], ends[1]) > 0;
}

/* From 0 to a full turn. */
static double angle_about(iges_vec3 axis, iges_vec3 from, iges_vec3 to)
{
    double angle = atan2(vec3_dot(vec3_cross(from, to), axis), vec3_dot(from, to));
    return angle > 0 ? angle : angle + IGES_TWO_PI;
}

static bool take_circle(const edge_fitter *fitter, const iges_vec3 ends[2], brep_edge *edge)
{
    const edge_node *nodes = fitter->nodes.items;
    size_t pieces = fitter->nodes.count - 1;
    iges_vec3 on[3];
    for (int i = 0; i < 3; i++) {
        double position = (double)pieces * (1 + 4 * i) / 10.5;
        size_t piece = (size_t)position;
        on[i] = adaptor_point(
            &fitter->source->curve,
            iges_lerp(nodes[piece].t[1], nodes[piece + 1].t[0], position - (double)piece));
    }
    iges_vec3 a = vec3_sub(on[1], on[0]), b = vec3_sub(on[2], on[0]), normal = vec3_cross(a, b);
    iges_vec3 inwards =
        vec3_cross(vec3_add_scaled(vec3_scale(b, vec3_length2(a)), a, -vec3_length2(b)), normal);
    iges_vec3 centre = vec3_add_scaled(on[0], inwards, 0.5 / vec3_length2(normal));
    iges_vec3 z = vec3_scale(vec3_unit(normal), fitter->source->reversed ? -1 : 1);
    iges_vec3 x = vec3_unit(vec3_reject(vec3_sub(ends[0], centre), z));
    edge->kind = BREP_CIRCLE;
    edge->frame = transform_from_frame(x, vec3_cross(z, x), z, centre);
    edge->radius = vec3_distance(on[0], centre);
    double sag = farthest_of_all(fitter, circle_distance, edge, fitter->tolerance);
    edge->gap =
        iges_max(sag, iges_max(circle_distance(edge, ends[0]), circle_distance(edge, ends[1])));

    /* Readers take the arc from the vertices, so a gap must not have swapped those. */
    double written = edge->vertex[0] == edge->vertex[1]
                         ? IGES_TWO_PI
                         : angle_about(z, x, vec3_sub(ends[1], centre));
    double inner = angle_about(vec3_unit(normal), vec3_sub(on[0], centre), vec3_sub(on[2], centre));
    double middle = angle_about(z, x, vec3_sub(on[1], centre));
    return sag <= fitter->tolerance && inner < written && middle < written;
}

static bool add_arc(edge_fitter *fitter, const iges_vec3 cubic[4], bool corner)
{
    double knot =
        fitter->knots.items[fitter->knots.count - 1] + 3 * vec3_distance(cubic[0], cubic[1]);
    bool stored = true;
    for (int i = 1; stored && i < (corner ? 4 : 3); i++)
        stored = IGES_PUSH(fitter->context, &fitter->points, cubic[i]) &&
                 IGES_PUSH(fitter->context, &fitter->knots, knot);
    return stored;
}

/* The arc would be true to a circle: Dokken et al., "Good approximation of circles by
 * curvature-continuous Bezier curves", CAGD 7, 1990. */
static void hermite_arc(const edge_node *from, const edge_node *to, iges_vec3 cubic[4])
{
    double cosine = iges_clamp(vec3_dot(from->tangents[1], to->tangents[0]), -1, 1);
    double leg = vec3_distance(from->point, to->point) / (1.5 + 1.5 * sqrt(0.5 + 0.5 * cosine));
    cubic[0] = from->point;
    cubic[1] = vec3_add_scaled(from->point, from->tangents[1], leg);
    cubic[2] = vec3_add_scaled(to->point, to->tangents[0], -leg);
    cubic[3] = to->point;
}

/* Fits the pieces that follow `count` nodes, between which there is no corner. */
static bool fit_run(edge_fitter *fitter, const edge_node *nodes, size_t count, int halvings)
{
    iges_vec3 cubic[4];
    hermite_arc(&nodes[0], &nodes[count], cubic);
    bool is_last = halvings == MAX_HALVINGS;
    double error = farthest(fitter, nodes, count, cubic_distance, cubic,
                            is_last ? INFINITY : fitter->tolerance);
    if (error <= fitter->tolerance || is_last) {
        fitter->error = iges_max(iges_min(error, vec3_distance(cubic[0], cubic[3])), fitter->error);
        return add_arc(fitter, cubic, nodes[count].corner);
    }
    if (count > 1)
        return fit_run(fitter, nodes, count / 2, 0) &&
               fit_run(fitter, nodes + count / 2, count - count / 2, 0);
    double t = (nodes[0].t[1] + nodes[1].t[0]) / 2;
    iges_vec3 tangent = tangent_at(&fitter->source->curve, t, vec3_sub(cubic[3], cubic[0]));
    edge_node halves[] = {
        nodes[0], {{t, t}, adaptor_point(&fitter->source->curve, t), {tangent, tangent}}, nodes[1]};
    return fit_run(fitter, halves, 1, halvings + 1) && fit_run(fitter, halves + 1, 1, halvings + 1);
}

/* Puts a corner where the pcurve has it, since readers match the two by their parameters. */
static void stretch_knots(edge_fitter *fitter, size_t before, double width)
{
    double *knots = fitter->knots.items, start = knots[before];
    double factor = width / (knots[fitter->knots.count - 1] - start);
    for (size_t i = before + 1; isfinite(factor) && i < fitter->knots.count; i++)
        knots[i] = start + factor * (knots[i] - start);
}

static void reverse_spline(edge_fitter *fitter)
{
    iges_vec3 *points = fitter->points.items;
    double *knots = fitter->knots.items;
    for (size_t i = 0, k = fitter->points.count - 1; i < k; i++, k--) {
        iges_vec3 held = points[i];
        points[i] = points[k];
        points[k] = held;
    }
    double end = knots[fitter->knots.count - 1];
    for (size_t i = 0, k = fitter->knots.count - 1; i <= k; i++, k--) {
        double held = knots[i];
        knots[i] = end - knots[k];
        knots[k] = end - held;
    }
}

static bool take_spline(edge_fitter *fitter, const iges_vec3 ends[2], iges_arena *arena,
                        brep_edge *edge)
{
    const edge_node *nodes = fitter->nodes.items;
    size_t last = fitter->nodes.count - 1;
    bool stored = IGES_PUSH(fitter->context, &fitter->points, nodes[0].point);
    for (int i = 0; stored && i < 4; i++)
        stored = IGES_PUSH(fitter->context, &fitter->knots, 0);
    for (size_t start = 0, end = 1; stored && end <= last; end++) {
        if (nodes[end].corner) {
            size_t before = fitter->knots.count - 1;
            stored = fit_run(fitter, nodes + start, end - start, 0);
            if (stored)
                stretch_knots(fitter, before, nodes[end].t[0] - nodes[start].t[1]);
            start = end;
        }
    }
    double end = stored ? fitter->knots.items[fitter->knots.count - 1] : 0;
    if (!stored || !IGES_PUSH(fitter->context, &fitter->knots, end))
        return false;
    bool reversed = fitter->source->reversed;
    if (reversed)
        reverse_spline(fitter);
    if (edge->vertex[0] == edge->vertex[1]) /* Readers cut it where the vertex is nearest. */
        fitter->points.items[0] = fitter->points.items[fitter->points.count - 1] = ends[0];
    edge->kind = BREP_SPLINE;
    edge->count = fitter->points.count;
    edge->points = iges_arena_copy(arena, fitter->points.items, edge->count, sizeof(iges_vec3));
    edge->knots = iges_arena_copy(arena, fitter->knots.items, edge->count + 4, sizeof(double));
    edge->gap =
        iges_max(fitter->error, iges_max(vec3_distance(ends[reversed], nodes[0].point),
                                         vec3_distance(ends[!reversed], nodes[last].point)));
    return edge->points && edge->knots;
}

static bool fit_edge(edge_fitter *fitter, const brep_edge_source *sources, size_t source_count,
                     const iges_vec3 ends[2], iges_arena *arena, brep_edge *edge)
{
    size_t best = sources[source_count - 1].gap < sources[0].gap;
    bool either =
        source_count > 1 && sources[!best].gap <= 2 * sources[best].gap + 10 * fitter->tolerance;
    for (size_t i = 1 + (size_t)either; i-- > 0;) {
        fitter->source = &sources[i ^ best];
        if (!find_nodes(fitter))
            return false;
        if (fitter->nodes.count == 1) {
            *edge = (brep_edge){
                {edge->vertex[0], edge->vertex[1]}, BREP_LINE, .gap = fitter->tolerance};
            return true;
        }
        if (take_line(fitter, ends, edge) || take_circle(fitter, ends, edge))
            return true;
    }
    return take_spline(fitter, ends, arena, edge);
}

bool iges_brep_fit_edge(const brep_edge_source *sources, size_t source_count,
                        const iges_vec3 ends[2], double tolerance, iges_arena *arena,
                        brep_edge *edge)
{
    edge_fitter fitter = {arena->context, sources, .tolerance = tolerance};
    bool stored = fit_edge(&fitter, sources, source_count, ends, arena, edge);
    edge->gap = iges_max(fitter.source->gap, edge->gap);
    iges_free(fitter.nodes.items);
    iges_free(fitter.points.items);
    iges_free(fitter.knots.items);
    return stored;
}
