/*
 * The faces that an edge sweeps out. Seen in the plane of radius and height, the edge is divided
 * where it turns back. Each piece is the profile of a surface of revolution, trimmed by the edge
 * and by its copy at the end. The profile runs by its own length, since it stands still
 * where the edge follows its path. Only if it has a cusp there does it run as the edge does.
 */
#include "base/polynomial.h"
#include "base/root.h"
#include "geom/project_on_curve.h"
#include "geom/spline.h"
#include "solid/boolean/contacts.h"
#include "solid/boolean/split_face.h"
#include "solid/revolve/turn.h"

#include <stdlib.h>

enum {
    DEGREE = IGES_INTERPOLATION_DEGREE,
    SAMPLES_A_STRETCH = 24,
    MAX_HALVINGS = 14,
    MAX_ARCS = 128,
    SMOOTH_HALVINGS = 3
};

typedef struct edge_point {
    double t;
    iges_uv at, rate; /* Radius and height, and their derivatives. */
    double angle, speed;
} edge_point;

typedef struct fitted_arc {
    iges_pcurve_segment segment;
    double end;
} fitted_arc;

typedef struct sweeper {
    iges_workspace *work;
    const iges_turn *turn;
    iges_curve_adaptor curve;
    IGES_ARRAY(edge_point) samples; /* Their angles run on without a jump. */
    int axis;                       /* Along which a turn is being looked for. */

    /* The piece in hand, on whose profile u is the distance from `from` along `diagonal`. */
    edge_point from, to;
    iges_uv diagonal;
    bool by_length; /* Otherwise u is t. */
    double wanted;
    IGES_ARRAY(fitted_arc) arcs;
} sweeper;

/* On the axis, the limit from the side of `towards`. */
static edge_point eval_edge(const sweeper *job, double t, double towards)
{
    const iges_turn *turn = job->turn;
    iges_vec3 at[2];
    iges_adaptor_eval(&job->curve, t, 1, at);
    iges_vec3 arm = vec3_sub(at[0], turn->origin), out = vec3_reject(arm, turn->axis);
    double radius = vec3_length(out);
    if (radius <= job->work->tolerance) {
        iges_adaptor_eval(&job->curve, t + copysign(IGES_SMALLEST, towards - t), 1, at);
        out = vec3_reject(vec3_scale(at[1], towards - t), turn->axis);
    }
    double angle = atan2(vec3_dot(out, turn->onwards), vec3_dot(out, turn->radial));
    /* Across the axis the angle jumps by half a turn, so the sample must be on the same side. */
    size_t low = 0;
    for (size_t left = job->samples.count; left > 1; left -= left / 2)
        low = job->samples.items[low + left / 2].t <= t ? low + left / 2 : low;
    low += towards > t && low + 1 < job->samples.count;
    if (job->samples.count > 0)
        angle += IGES_TWO_PI * round((job->samples.items[low].angle - angle) / IGES_TWO_PI);
    return (edge_point){t,
                        {radius, vec3_dot(arm, turn->axis)},
                        {vec3_dot(at[1], vec3_unit(out)), vec3_dot(at[1], turn->axis)},
                        angle,
                        vec3_length(at[1])};
}

static edge_point eval_piece(const sweeper *job, double t)
{
    return eval_edge(job, t, 0.5 * (job->from.t + job->to.t));
}

static double along_profile(const sweeper *job, iges_uv at)
{
    return uv_dot(uv_sub(at, job->from.at), job->diagonal);
}

static double profile_parameter(const sweeper *job, edge_point point)
{
    return job->by_length ? along_profile(job, point.at) : point.t - job->from.t;
}

static double profile_miss(void *user, double t, double *slope)
{
    const sweeper *job = user;
    edge_point point = eval_piece(job, t);
    *slope = uv_dot(point.rate, job->diagonal);
    return along_profile(job, point.at) - job->wanted;
}

/* A function that is fitted: its value, and what a unit of its second coordinate is in space. */
typedef iges_uv fitted_fn(sweeper *job, double t, double *scale);

static iges_uv profile_at(sweeper *job, double u, double *scale)
{
    double share = u / along_profile(job, job->to.at);
    *scale = 1;
    job->wanted = u;
    if (!job->by_length)
        return eval_piece(job, job->from.t + u).at;
    if (share <= 0 || share >= 1)
        return share <= 0 ? job->from.at : job->to.at;
    iges_range range = {job->from.t, job->to.t};
    return eval_piece(job, iges_find_root(profile_miss, job, range, true,
                                          iges_lerp(range.min, range.max, share),
                                          IGES_VISIBLE * job->work->precision))
        .at;
}

static iges_uv trim_at(sweeper *job, double t, double *scale)
{
    edge_point point = eval_piece(job, t);
    *scale = point.at.u;
    return (iges_uv){profile_parameter(job, point), point.angle};
}

static bool fit_arc(sweeper *job, fitted_fn *function, iges_range range, double allowed)
{
    static const double PROBES[] = {0.5, 0.11, 0.89, 0.29, 0.71};
    double values[2][DEGREE + 1], controls[2][DEGREE + 1], scale;
    for (int i = 0; i <= DEGREE; i++) {
        iges_uv at = function(
            job,
            i < DEGREE ? iges_lerp(range.min, range.max, iges_interpolation_node(i)) : range.max,
            &scale);
        values[0][i] = at.u;
        values[1][i] = at.v;
    }
    iges_uvw points[DEGREE + 1];
    for (int axis = 0; axis < 2; axis++)
        iges_bernstein_interpolate(values[axis], controls[axis]);
    for (int i = 0; i <= DEGREE; i++)
        points[i] = (iges_uvw){controls[0][i], controls[1][i], 1};
    iges_pcurve_segment segment = {DEGREE, points};
    for (size_t i = 0; i < IGES_COUNT(PROBES) && allowed < INFINITY; i++) {
        iges_uv at = function(job, iges_lerp(range.min, range.max, PROBES[i]), &scale);
        if (!(metric_distance((iges_metric){{1, scale}}, at, pcurve_point(&segment, PROBES[i])) <=
              allowed))
            return false;
    }
    segment.points = iges_arena_copy(&job->work->arena, points, DEGREE + 1, sizeof *points);
    if (work_got(job->work, segment.points != NULL))
        WORK_PUSH(job->work, &job->arcs, (fitted_arc){segment, range.max});
    return true;
}

/*
 * Divides at the given `count` joints for as long as there are any inside, and then in halves.
 * False if a profile by length needs many.
 */
static bool fit(sweeper *job, fitted_fn *function, iges_range range, const double *joints,
                size_t count, int depth)
{
    /* What halving does not cure is the edge's own error, which the check of the result judges. */
    double allowed =
        ldexp(job->work->precision, depth > SMOOTH_HALVINGS ? depth - SMOOTH_HALVINGS + 1 : 1);
    if (job->work->out_of_memory ||
        fit_arc(job, function, range,
                depth < MAX_HALVINGS && (count > 0 || job->arcs.count < MAX_ARCS) ? allowed
                                                                                  : INFINITY))
        return true;
    if (depth == SMOOTH_HALVINGS && job->by_length && function == profile_at)
        return false;
    size_t before = count / 2, after = count - before - (count > 0);
    double middle = count > 0 ? joints[before] : range_middle(range);
    return fit(job, function, (iges_range){range.min, middle}, joints, before,
               depth + (count == 0)) &&
           fit(job, function, (iges_range){middle, range.max}, joints + count - after, after,
               depth + (count == 0));
}

/* Sets the arcs to those of the profile, or of the trim at the start. */
static bool fit_piece(sweeper *job, bool profile)
{
    IGES_ARRAY(double) joints = {0};
    iges_range range = {profile ? 0 : job->from.t,
                        profile ? profile_parameter(job, job->to) : job->to.t};
    double least = IGES_PRINTED * range_width(range), last = range.min;
    WORK_PUSH(job->work, &joints, last);
    for (double t = job->from.t; t < job->to.t;) {
        t = iges_adaptor_next(&job->curve, t, job->to.t);
        double joint = profile ? profile_parameter(job, eval_piece(job, t)) : t;
        if (joint > last + least && joint < range.max - least)
            WORK_PUSH(job->work, &joints, last = joint);
    }
    job->arcs.count = 0;
    return joints.count == 0 ||
           fit(job, profile ? profile_at : trim_at, range, joints.items + 1, joints.count - 1, 0);
}

static iges_vec3 in_start_plane(const iges_turn *turn, iges_uv at)
{
    return vec3_add_scaled(vec3_add_scaled(turn->origin, turn->radial, at.u), turn->axis, at.v);
}

static const iges_curve *build_profile(sweeper *job)
{
    const iges_turn *turn = job->turn;
    job->by_length = true;
    if (!fit_piece(job, true)) {
        job->by_length = false;
        fit_piece(job, true);
    }
    size_t count = job->arcs.count * DEGREE + 1;
    double length = profile_parameter(job, job->to);
    double *knots = iges_workspace_alloc(job->work, 4 * count + DEGREE + 1, sizeof *knots);
    if (!knots)
        return NULL;
    if (job->by_length && job->arcs.count == 1 &&
        iges_segment_sag((iges_metric){{1, 1}}, &job->arcs.items->segment) <=
            8 * job->work->precision) {
        iges_vec3 start = in_start_plane(turn, job->from.at);
        return iges_line_new(turn->arena, start,
                             vec3_lerp(start, in_start_plane(turn, job->to.at), 1 / length),
                             (iges_range){0, length});
    }
    double *points = knots + count + DEGREE + 1;
    for (size_t i = 0; i < job->arcs.count; i++) {
        for (int k = 0; k <= DEGREE; k++) {
            iges_vec3 point = in_start_plane(turn, pcurve_control(&job->arcs.items[i].segment, k));
            for (int axis = 0; axis < 3; axis++)
                points[3 * (i * DEGREE + k) + axis] = vec3_axis(point, axis);
            knots[(i + 1) * DEGREE + k + 1] = job->arcs.items[i].end;
        }
    }
    return iges_spline_curve_new(
        turn->arena, &(iges_spline_plan){{DEGREE}, {count}, {knots}, {{0, length}}, points});
}

static void add_side(sweeper *job, iges_cut_loop *loop, iges_uv from, iges_uv to, uint32_t curve)
{
    iges_cut side = {.curve = curve};
    if (work_got(job->work, iges_pcurve_line(&job->work->arena, from, to, &side.segment)))
        WORK_PUSH(job->work, loop, side);
}

/* A full turn is the same wherever it starts. */
static iges_cut_loop build_loop(sweeper *job, iges_range *angles)
{
    iges_workspace *work = job->work;
    double angle = job->turn->angle;
    iges_cut_loop loop = {0};
    if (angle == IGES_TWO_PI) {
        add_side(job, &loop, (iges_uv){0, 0}, (iges_uv){profile_parameter(job, job->to), 0}, 0);
    } else {
        fit_piece(job, false);
        iges_metric metric = {
            {job->by_length ? 1 : work->size, iges_max(job->from.at.u, job->to.at.u)}};
        for (const fitted_arc *arc = job->arcs.items;
             arc && arc < job->arcs.items + job->arcs.count; arc++) {
            if (iges_segment_sag(metric, &arc->segment) <= 4 * work->precision)
                add_side(job, &loop, pcurve_start(&arc->segment), pcurve_end(&arc->segment), 0);
            else
                WORK_PUSH(work, &loop, (iges_cut){arc->segment});
        }
    }
    if (work->out_of_memory || loop.count == 0)
        return loop;
    size_t count = loop.count;
    iges_uv start = pcurve_start(&loop.items[0].segment),
            end = pcurve_end(&loop.items[count - 1].segment);
    add_side(job, &loop, end, (iges_uv){end.u, end.v + angle}, 1);
    *angles = range_empty();
    while (count-- > 0) {
        iges_pcurve_segment first = loop.items[count].segment;
        iges_uvw *points = iges_workspace_alloc(work, (size_t)first.degree + 1, sizeof *points);
        for (int i = 0; points && i <= first.degree; i++) {
            points[first.degree - i] = (iges_uvw){first.points[i].u, first.points[i].v + angle, 1};
            *angles = range_add(range_add(*angles, first.points[i].v), first.points[i].v + angle);
        }
        WORK_PUSH(work, &loop, (iges_cut){{first.degree, points}, 2});
    }
    add_side(job, &loop, (iges_uv){start.u, start.v + angle}, start, 3);
    return loop;
}

static iges_vec3 outward_normal(const iges_part_face *face, const iges_trim *trim, double s)
{
    iges_vec3 here[3];
    surface_eval(face->trimmed->surface, trim_point(trim, s), 1, here);
    return vec3_scale(vec3_unit(vec3_cross(here[IGES_SU], here[IGES_SV])), face->reversed ? -1 : 1);
}

/* At a concave edge, or where the solid curves round its path, the face looks into the material. */
static bool is_hidden(const sweeper *job, const iges_swept_edge *edge, double t)
{
    iges_vec3 at[2];
    iges_adaptor_eval(&job->curve, t, 1, at);
    iges_vec3 way = vec3_unit(vec3_cross(job->turn->axis, vec3_sub(at[0], job->turn->origin)));
    double s = iges_project_on_trim(edge->faces[1]->trimmed->surface, edge->trims[1], edge->s[1],
                                    at[0], INFINITY)
                   .t;
    iges_vec3 front = outward_normal(edge->faces[0], edge->trims[0], t),
              back = outward_normal(edge->faces[1], edge->trims[1], s);
    iges_vec3 outwards =
        vec3_add_scaled(vec3_scale(front, fabs(vec3_dot(back, way)) + IGES_VISIBLE), back,
                        fabs(vec3_dot(front, way)) + IGES_VISIBLE);
    double cosine = vec3_dot(vec3_unit(outwards), vec3_unit(vec3_cross(at[1], way)));
    return (edge->faces[0]->reversed ? -cosine : cosine) < -0.5;
}

static void sweep_piece(sweeper *job, iges_range range, const iges_swept_edge *edge,
                        iges_face_list faces[2])
{
    iges_part_face face = *edge->faces[0];
    iges_workspace *work = job->work;
    job->from = eval_edge(job, range.min, range_middle(range));
    job->to = eval_edge(job, range.max, range_middle(range));
    iges_uv chord = uv_sub(job->to.at, job->from.at);
    if (uv_length(chord) <= work->tolerance)
        return;
    job->diagonal = (iges_uv){copysign(sqrt(0.5), chord.u), copysign(sqrt(0.5), chord.v)};
    iges_range angles = {0, 0};
    const iges_curve *profile = build_profile(job);
    iges_cut_loop loop = build_loop(job, &angles);
    iges_surface *surface = profile
                                ? iges_revolution_new(job->turn->arena, profile, job->turn->origin,
                                                      job->turn->axis, angles)
                                : NULL;
    if (!work_got(work, surface != NULL))
        return;
    surface->place = face.place;
    face.trimmed = iges_face_from_loops(work, &work->arena, surface, &loop, 1);
    bool hidden = true;
    for (int i = 1; i < 8 && hidden; i += 2)
        hidden = is_hidden(job, edge, iges_lerp(range.min, range.max, i / 8.0));
    WORK_PUSH(work, &faces[hidden], face);
}

static double rate_at(void *user, double t, double *slope)
{
    const sweeper *job = user;
    *slope = NAN;
    return uv_axis(eval_edge(job, t, t + IGES_PRINTED).rate, job->axis);
}

void iges_sweep_edge(iges_workspace *work, const iges_turn *turn, const iges_swept_edge *edge,
                     iges_face_list faces[2])
{
    sweeper job = {work, turn, adapt_trim(edge->faces[0]->trimmed->surface, edge->trims[0])};
    iges_range s = edge->s[0];
    for (iges_range stretch = {s.min, s.min}; stretch.min < s.max; stretch.min = stretch.max) {
        stretch.max = iges_adaptor_next(&job.curve, stretch.min, s.max);
        for (int i = 0; i <= SAMPLES_A_STRETCH; i++) {
            double share =
                iges_clamp((double)i / SAMPLES_A_STRETCH, IGES_PRINTED, 1 - IGES_PRINTED);
            edge_point point = eval_edge(&job, iges_lerp(stretch.min, stretch.max, share),
                                         range_middle(stretch) + IGES_SMALLEST);
            WORK_PUSH(work, &job.samples, point);
        }
    }
    IGES_ARRAY(double) turns = {0};
    for (job.axis = 0; job.axis < 2; job.axis++) {
        const edge_point *last = NULL;
        for (size_t i = 0; i < job.samples.count; i++) {
            const edge_point *next = &job.samples.items[i];
            double rate = uv_axis(next->rate, job.axis);
            if (!(fabs(rate) > IGES_PRINTED / 10 * next->speed))
                continue;
            if (last && (uv_axis(last->rate, job.axis) > 0) != (rate > 0))
                WORK_PUSH(work, &turns,
                          iges_find_root(rate_at, &job, (iges_range){last->t, next->t}, rate > 0,
                                         0.5 * (last->t + next->t), 0));
            last = next;
        }
    }
    WORK_PUSH(work, &turns, s.max);
    if (work->out_of_memory)
        return;
    qsort(turns.items, turns.count, sizeof *turns.items, iges_compare_doubles);
    double from = s.min, least = IGES_VISIBLE / 10 * iges_min(range_width(s), 1);
    for (size_t i = 0; i < turns.count; i++) {
        if (i + 1 < turns.count &&
            (turns.items[i] - from < least || s.max - turns.items[i] < least))
            continue;
        sweep_piece(&job, (iges_range){from, turns.items[i]}, edge, faces);
        from = turns.items[i];
    }
}
