/*
 * The image of a space curve in a surface's parameters. On a plane it is exact. Elsewhere each
 * piece is interpolated at six places by a quintic, and halved until that also fits the five
 * places in between.
 */
#include "topology/healing/healing.h"

#include "base/root.h"

enum {
    DEGREE = 5,
    NODES = DEGREE + 1,
    FINE_NODES = 2 * DEGREE + 1,
    MAX_DEPTH = 20,
    POLE_PROBES = 16
};

/* Where the surface is singular no fit may be good enough, so the tolerance slowly gives way. */
enum { FREE_TRIES = 1024, TRIES_A_DOUBLING = 64 };

/* Shares of the loop's size. */
static const double SETTLED = 1e-7; /* The error after a Newton step is about its square. */
static const double AT_POLE = 2e-5;

/* The share of the surface's (u, v) that joining two lines may cut off. */
static const double STRAIGHT = 1e-5;

/* A curve that misses its surface is fitted only to this share of the miss. */
static const double MISS_SHARE = 0.05;

typedef struct pulling_back {
    iges_healing *work;
    iges_loop_builder *loop;
    const iges_bezier *piece;
    iges_pcurve_builder pcurve;
    int tries;                    /* On this piece. */
    iges_surface_projection last; /* At the end of the pcurve, if it has begun. */
} pulling_back;

static iges_vec3 piece_point(const iges_bezier *piece, double t)
{
    /* Horner's rule on the Bernstein form. */
    iges_vec4 sum = piece->points[0];
    double s = 1 - t, factor = 1;
    for (int i = 1; i <= piece->degree; i++) {
        iges_vec4 next = piece->points[i];
        factor *= t * (piece->degree - i + 1) / i;
        sum = (iges_vec4){sum.x * s + next.x * factor, sum.y * s + next.y * factor,
                          sum.z * s + next.z * factor, sum.w * s + next.w * factor};
    }
    return vec3(sum.x / sum.w, sum.y / sum.w, sum.z / sum.w);
}

static bool project_on_plane(pulling_back *job)
{
    const iges_bezier *piece = job->piece;
    iges_pcurve_segment segment = {
        piece->degree,
        iges_arena_alloc(&job->work->scratch, (size_t)piece->degree + 1, sizeof(iges_uvw))};
    if (!segment.points)
        return false;
    const iges_surface_analysis *analysis = &job->work->analysis;
    iges_uv origin = {range_clamp(analysis->range[0], 0), range_clamp(analysis->range[1], 0)};
    iges_vec3 frame[3];
    surface_eval(analysis->surface, origin, 1, frame);
    iges_vec3 normal = vec3_cross(frame[IGES_SU], frame[IGES_SV]);
    iges_vec3 to_u = vec3_scale(vec3_cross(frame[IGES_SV], normal), 1 / vec3_length2(normal));
    iges_vec3 to_v = vec3_scale(vec3_cross(normal, frame[IGES_SU]), 1 / vec3_length2(normal));
    for (int i = 0; i <= piece->degree; i++) {
        iges_vec4 point = piece->points[i];
        iges_vec3 offset =
            vec3_sub(vec3(point.x / point.w, point.y / point.w, point.z / point.w), frame[IGES_S]);
        segment.points[i] = (iges_uvw){(origin.u + vec3_dot(offset, to_u)) * point.w,
                                       (origin.v + vec3_dot(offset, to_v)) * point.w, point.w};
        job->loop->off_surface =
            iges_max(fabs(vec3_dot(offset, normal)) / vec3_length(normal), job->loop->off_surface);
    }
    iges_pcurve_normalize(&segment);
    return iges_pcurve_add(&job->work->scratch, &job->pcurve, segment);
}

/* From a guess; if that ends much farther off than `usual`, from anywhere. */
static iges_surface_projection find_projection(const pulling_back *job, double t, iges_uv guess,
                                               double usual)
{
    const iges_surface_analysis *analysis = &job->work->analysis;
    iges_vec3 point = piece_point(job->piece, t);
    double settled = SETTLED * job->loop->size;
    iges_surface_projection projection = iges_invert_point_near(analysis, point, guess, settled);
    if (projection.distance <= 4 * usual + 100 * settled)
        return projection;
    iges_surface_projection other = iges_invert_point(analysis, point, settled);
    if (!(other.distance < 0.5 * projection.distance))
        return projection;
    other.at.u += whole_turns(analysis, 0, guess.u - other.at.u);
    other.at.v += whole_turns(analysis, 1, guess.v - other.at.v);
    return other;
}

static void interpolate(const iges_surface_projection *nodes, size_t stride, iges_uvw points[NODES])
{
    /* The inverse of the matrix of the Bernstein polynomials at 0, 1/5, ..., 1. */
    static const double rows[3][NODES] = {
        {1, 0, 0, 0, 0, 0},
        {-77 / 60.0, 300 / 60.0, -300 / 60.0, 200 / 60.0, -75 / 60.0, 12 / 60.0},
        {269 / 240.0, -1450 / 240.0, 2950 / 240.0, -2300 / 240.0, 925 / 240.0, -154 / 240.0},
    };
    for (size_t i = 0; i < NODES; i++) {
        bool front = i < NODES / 2;
        iges_uv origin = nodes[front ? 0 : DEGREE * stride].at, sum = {0, 0};
        for (size_t k = 0; k < NODES; k++) {
            double weight = front ? rows[i][k] : rows[DEGREE - i][DEGREE - k];
            sum = uv_add(sum, uv_scale(uv_sub(nodes[k * stride].at, origin), weight));
        }
        points[i] = (iges_uvw){origin.u + sum.u, origin.v + sum.v, 1};
    }
}

/* How far in space a projection is from the straight line between two places. */
static double off_line(const iges_surface_projection *projection, iges_uv from, iges_uv to)
{
    iges_vec3 back = surface_step(projection->derivatives, uv_sub(from, projection->at));
    iges_vec3 ahead = surface_step(projection->derivatives, uv_sub(to, projection->at));
    return sqrt(segment_distance2(back, ahead, vec3(0, 0, 0)));
}

/* In (u, v), since at a pole a sharp turn there is no distance at all in space. */
static bool goes_straight_on(const pulling_back *job, iges_uv from, iges_uv via, iges_uv to)
{
    const iges_range *window = job->work->analysis.window;
    return fabs(uv_cross(uv_sub(via, from), uv_sub(to, via))) <=
           STRAIGHT * range_width(window[0]) * range_width(window[1]);
}

/* A curve along a parameter line, the commonest case, becomes one segment however it was pieced. */
static bool add_line(pulling_back *job, const iges_surface_projection *from, iges_uv to,
                     double tolerance)
{
    iges_trim *trim = &job->pcurve.trim;
    iges_pcurve_segment *before =
        trim->segment_count > 0 ? &trim->segments[trim->segment_count - 1] : NULL;
    if (before && before->degree == 1 &&
        goes_straight_on(job, pcurve_start(before), from->at, to) &&
        off_line(from, pcurve_start(before), to) <= tolerance / 8) {
        before->points[1] = (iges_uvw){to.u, to.v, 1};
        return true;
    }
    iges_pcurve_segment line;
    return iges_pcurve_line(&job->work->scratch, from->at, to, &line) &&
           iges_pcurve_add(&job->work->scratch, &job->pcurve, line);
}

/* At a pole one parameter is free, so it takes the value that its neighbours lead up to. */
static void lead_up_to_pole(iges_surface_projection *end, ptrdiff_t inwards, int degenerate_axis)
{
    if (degenerate_axis < 0)
        return;
    double a = uv_axis(end[inwards].at, degenerate_axis),
           b = uv_axis(end[2 * inwards].at, degenerate_axis);
    end->at = uv_with(end->at, degenerate_axis, 2 * a - b);
}

/* In space. Uneven weights can make one rounding of u or v a long way. */
static double rounding_at(const iges_surface_projection *projection)
{
    const iges_vec3 *there = projection->derivatives;
    return 64 * DBL_EPSILON *
           (vec3_length(there[IGES_S]) + fabs(projection->at.u) * vec3_length(there[IGES_SU]) +
            fabs(projection->at.v) * vec3_length(there[IGES_SV]));
}

typedef struct interval {
    iges_range t;
    int degenerate_axis[2]; /* At each end: the free parameter if it is a pole, else -1. */
    int depth;
} interval;

static iges_status fit(pulling_back *job, interval part, const iges_surface_projection nodes[NODES],
                       iges_error *error)
{
    iges_healing *work = job->work;
    iges_surface_projection fine[FINE_NODES];
    for (size_t i = 0; i < NODES; i++)
        fine[2 * i] = nodes[i];
    lead_up_to_pole(&fine[0], 2, part.degenerate_axis[0]);
    lead_up_to_pole(&fine[FINE_NODES - 1], -2, part.degenerate_axis[1]);
    iges_uvw points[NODES];
    interpolate(fine, 2, points);
    iges_pcurve_segment quintic = {DEGREE, points};

    double miss = 0, curved_error = 0, straight_error = 0;
    for (size_t i = 0; i < NODES; i++)
        miss = iges_max(nodes[i].distance, miss);
    for (size_t i = 1; i < FINE_NODES; i += 2) {
        double share = (double)i / (FINE_NODES - 1);
        iges_uv fitted = pcurve_point(&quintic, share);
        iges_uv guess = part.depth > 0 && part.depth < 4
                            ? fitted
                            : uv_lerp(fine[i - 1].at, fine[i + 1].at, 0.5);
        fine[i] = find_projection(job, iges_lerp(part.t.min, part.t.max, share), guess, miss);
        curved_error =
            iges_max(vec3_length(surface_step(fine[i].derivatives, uv_sub(fitted, fine[i].at))),
                     curved_error);
    }
    for (size_t i = 1; i + 1 < FINE_NODES; i++) {
        miss = iges_max(fine[i].distance, miss);
        straight_error =
            iges_max(off_line(&fine[i], fine[0].at, fine[FINE_NODES - 1].at), straight_error);
    }
    job->loop->off_surface = iges_max(miss, job->loop->off_surface);
    double tolerance =
        IGES_FIT_ERROR * job->loop->size + MISS_SHARE * miss + rounding_at(&fine[DEGREE]);
    if (++job->tries > FREE_TRIES)
        tolerance = ldexp(tolerance, (job->tries - FREE_TRIES) / TRIES_A_DOUBLING);

    bool stored;
    if (straight_error <= tolerance || part.depth == MAX_DEPTH ||
        !isfinite(straight_error + tolerance)) {
        stored = add_line(job, &fine[0], fine[FINE_NODES - 1].at, tolerance);
    } else if (curved_error <= tolerance) {
        quintic.points = iges_arena_copy(&work->scratch, points, NODES, sizeof *points);
        stored = quintic.points && iges_pcurve_add(&work->scratch, &job->pcurve, quintic);
    } else {
        double middle = range_middle(part.t);
        IGES_TRY(fit(
            job, (interval){{part.t.min, middle}, {part.degenerate_axis[0], -1}, part.depth + 1},
            fine, error));
        return fit(job,
                   (interval){{middle, part.t.max}, {-1, part.degenerate_axis[1]}, part.depth + 1},
                   fine + DEGREE, error);
    }
    return stored ? IGES_OK : iges_no_memory(work->scratch.context, error);
}

/* The free parameter if the point is a pole, else -1. */
static int pole_at(const pulling_back *job, iges_vec3 point)
{
    const iges_surface_analysis *analysis = &job->work->analysis;
    for (int side = 0; side < 4; side++)
        if (analysis->pole[side / 2][side % 2] &&
            vec3_distance(analysis->pole_point[side / 2][side % 2], point) <=
                AT_POLE * job->loop->size)
            return 1 - side / 2;
    return -1;
}

static bool end_pcurve(pulling_back *job)
{
    iges_pcurve_builder done = job->pcurve;
    job->pcurve = (iges_pcurve_builder){.projected = true};
    return iges_loop_add(&job->work->scratch, job->loop, done);
}

/* Walks from the end of the pcurve, or outwards from a place well inside if there is none yet. */
static iges_status project_interval(pulling_back *job, iges_range t, iges_error *error)
{
    interval part = {t,
                     {pole_at(job, piece_point(job->piece, t.min)),
                      pole_at(job, piece_point(job->piece, t.max))}};
    if (part.degenerate_axis[0] >= 0 && part.degenerate_axis[1] >= 0 &&
        pole_at(job, piece_point(job->piece, range_middle(t))) >= 0)
        return IGES_OK;
    if (part.degenerate_axis[0] >= 0 && !end_pcurve(job))
        return iges_no_memory(job->work->scratch.context, error);

    iges_surface_projection nodes[NODES];
    int first = job->pcurve.trim.segment_count > 0 ? 0 : 2;
    double step = range_width(t) / DEGREE;
    nodes[first] = first == 0 ? find_projection(job, t.min, job->last.at, job->last.distance)
                              : iges_invert_point(&job->work->analysis,
                                                  piece_point(job->piece, t.min + first * step),
                                                  SETTLED * job->loop->size);
    for (int i = first + 1; i < NODES; i++)
        nodes[i] = find_projection(job, t.min + i * step, nodes[i - 1].at, nodes[i - 1].distance);
    for (int i = first - 1; i >= 0; i--)
        nodes[i] = find_projection(job, t.min + i * step, nodes[i + 1].at, nodes[i + 1].distance);
    job->last = nodes[DEGREE];
    return fit(job, part, nodes, error);
}

typedef struct plane_test {
    const iges_bezier *piece;
    iges_vec3 origin, normal;
} plane_test;

static double height_at(void *user, double t, double *slope)
{
    const plane_test *test = user;
    *slope = NAN;
    return vec3_dot(vec3_sub(piece_point(test->piece, t), test->origin), test->normal);
}

/* Where the piece passes through a point, if it does. */
static double passage_through(const iges_bezier *piece, iges_vec3 point)
{
    double best = 0, best_distance2 = INFINITY;
    for (int i = 0; i <= POLE_PROBES; i++) {
        double distance2 = vec3_distance2(piece_point(piece, (double)i / POLE_PROBES), point);
        if (distance2 < best_distance2) {
            best_distance2 = distance2;
            best = (double)i / POLE_PROBES;
        }
    }
    iges_range t = {iges_max(best - 1.0 / POLE_PROBES, 0), iges_min(best + 1.0 / POLE_PROBES, 1)};
    plane_test test = {piece, point,
                       vec3_sub(piece_point(piece, t.max), piece_point(piece, t.min))};
    return best_distance2 > vec3_length2(test.normal)
               ? best
               : iges_find_root(height_at, &test, t, true, best, 0);
}

/* The first place after `from` where the piece runs over a pole, or 1. */
static double next_pole_crossing(const pulling_back *job, double from)
{
    const iges_surface_analysis *analysis = &job->work->analysis;
    double first = 1;
    for (int side = 0; side < 4; side++) {
        if (!analysis->pole[side / 2][side % 2])
            continue;
        double t = passage_through(job->piece, analysis->pole_point[side / 2][side % 2]);
        if (t > from && t < first && pole_at(job, piece_point(job->piece, t)) >= 0 &&
            pole_at(job, piece_point(job->piece, 0.5 * (from + t))) < 0 &&
            pole_at(job, piece_point(job->piece, 0.5 * (t + 1))) < 0)
            first = t;
    }
    return first;
}

iges_status iges_pull_back_curve(iges_healing *work, const iges_curve *curve,
                                 iges_loop_builder *loop, iges_error *error)
{
    pulling_back job = {work, loop, .pcurve.projected = true};
    bool planar = work->analysis.surface->affine;
    work->beziers.count = 0;
    IGES_TRY(iges_curve_to_beziers(curve, &work->scratch, &work->beziers, error));
    bool stored = planar || iges_seed_inversion(&work->analysis, &work->scratch);
    for (size_t i = 0; stored && i < work->beziers.count; i++) {
        job.piece = &work->beziers.items[i];
        job.tries = 0;
        if (planar)
            stored = project_on_plane(&job);
        for (iges_range t = {0, 0}; !planar && t.max < 1; t.min = t.max) {
            t.max = next_pole_crossing(&job, t.min);
            IGES_TRY(project_interval(&job, t, error));
        }
    }
    return stored && end_pcurve(&job) ? IGES_OK : iges_no_memory(work->scratch.context, error);
}
