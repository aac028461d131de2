/* A region of the start plane as the profile of a solid of revolution. */
#include "solid/revolve/turn.h"

typedef struct profile_builder {
    iges_workspace work;
    const iges_trimmed_face *region;
    IGES_ARRAY(iges_profile_segment) segments;
} profile_builder;

static iges_vec3 in_sketch(iges_uv at)
{
    return vec3(at.u, at.v, 0);
}

/* Whether the trims lie on one circle, which is then kept exact. */
static bool find_circle(const profile_builder *build, const iges_trim *trims, size_t count,
                        iges_profile_segment *circle)
{
    iges_uv points[3];
    for (int i = 0; i < 3; i++) {
        double share = (0.1 + 0.37 * i) * (double)count;
        const iges_trim *trim = &trims[(size_t)share];
        points[i] = trim_point(trim, (share - floor(share)) * (double)trim->segment_count);
    }
    iges_uv a = uv_sub(points[1], points[0]), b = uv_sub(points[2], points[0]);
    iges_uv arm = uv_scale(
        (iges_uv){b.v * uv_dot(a, a) - a.v * uv_dot(b, b), a.u * uv_dot(b, b) - b.u * uv_dot(a, a)},
        0.5 / uv_cross(a, b));
    iges_uv center = uv_add(points[0], arm);
    *circle = (iges_profile_segment){IGES_SEGMENT_CIRCLE, .center = in_sketch(center),
                                     .radius = uv_length(arm)};
    for (const iges_trim *trim = trims; trim < trims + count; trim++)
        for (size_t i = 0; i <= 4 * trim->segment_count; i++)
            if (!(fabs(uv_distance(trim_point(trim, 0.25 * (double)i), center) - circle->radius) <=
                  8 * build->work.precision))
                return false;
    return circle->radius < 1e3 * build->work.size;
}

static void add_bezier(profile_builder *build, const iges_pcurve_segment *segment)
{
    size_t count = (size_t)segment->degree + 1;
    iges_vec3 *points = iges_workspace_alloc(&build->work, count, sizeof *points);
    double *weights = iges_workspace_alloc(&build->work, count, sizeof *weights);
    for (int i = 0; points && weights && i <= segment->degree; i++) {
        points[i] = in_sketch(pcurve_control(segment, i));
        weights[i] = segment->points[i].w;
    }
    iges_profile_segment line = {IGES_SEGMENT_LINE, in_sketch(pcurve_end(segment))};
    iges_profile_segment spline = {IGES_SEGMENT_SPLINE, .degree = count - 1, .point_count = count,
                                   .points = points, .weights = weights};
    WORK_PUSH(&build->work, &build->segments, count == 2 ? line : spline);
}

/* Joins the last `count` splines, which have one degree, so that they sweep out one face. */
static void join_beziers(profile_builder *build, size_t count)
{
    iges_workspace *work = &build->work;
    if (work->out_of_memory || count < 2)
        return;
    iges_profile_segment *parts = build->segments.items + build->segments.count - count;
    size_t degree = parts->degree, total = count * degree + 1;
    iges_vec3 *points = iges_workspace_alloc(work, total, sizeof *points);
    double *weights = iges_workspace_alloc(work, 2 * total + degree + 1, sizeof *weights);
    if (!points || !weights)
        return;
    double *knots = weights + total, length = 0;
    for (size_t i = 0; i < count; i++) {
        length += vec3_distance(parts[i].points[0], parts[i].points[degree]);
        for (size_t k = 0; k <= degree; k++) {
            points[i * degree + k] = parts[i].points[k];
            weights[i * degree + k] = parts[i].weights[k];
            knots[(i + 1) * degree + k + 1] = length;
        }
    }
    *parts = (iges_profile_segment){IGES_SEGMENT_SPLINE, .degree = degree,   .point_count = total,
                                    .points = points,    .weights = weights, .knots = knots};
    build->segments.count -= count - 1;
}

static void add_trim(profile_builder *build, const iges_trim *trim)
{
    iges_profile_segment circle;
    if (trim->segments->degree > 1 &&
        uv_distance(trim_start(trim), trim_end(trim)) > IGES_VISIBLE * build->work.size &&
        find_circle(build, trim, 1, &circle)) {
        WORK_PUSH(
            &build->work, &build->segments,
            (iges_profile_segment){IGES_SEGMENT_ARC, in_sketch(trim_end(trim)),
                                   in_sketch(trim_point(trim, range_middle(trim_range(trim))))});
        return;
    }
    for (size_t i = 0, run = 1; i < trim->segment_count; i++, run++) {
        int degree = trim->segments[i].degree;
        add_bezier(build, &trim->segments[i]);
        if (degree == 1 || i + 1 == trim->segment_count || trim->segments[i + 1].degree != degree) {
            join_beziers(build, run);
            run = 0;
        }
    }
}

static void add_loop(profile_builder *build, const iges_trim_loop *loop)
{
    const iges_trim *trims = build->region->trims + loop->first_trim;
    iges_profile_segment circle;
    if (find_circle(build, trims, loop->trim_count, &circle)) {
        WORK_PUSH(&build->work, &build->segments, circle);
        return;
    }
    WORK_PUSH(&build->work, &build->segments,
              (iges_profile_segment){IGES_SEGMENT_START, in_sketch(trim_start(trims))});
    for (size_t i = 0; i < loop->trim_count; i++)
        add_trim(build, &trims[i]);
}

static bool is_outer(const iges_trimmed_face *region, const iges_trim_loop *loop)
{
    const iges_trim *trims = region->trims + loop->first_trim;
    double area = 0;
    for (size_t i = 0; i < loop->trim_count; i++)
        for (size_t k = 0; k < trims[i].segment_count; k++)
            area += iges_pcurve_area(&trims[i].segments[k], trim_start(trims).u);
    return area > 0;
}

iges_status iges_revolve_region(iges_turn *turn, const iges_trimmed_face *region,
                                const iges_primitive **shape, iges_error *error)
{
    iges_context *context = turn->arena->context;
    profile_builder build = {iges_workspace_start(context, box_diagonal(region->box),
                                                  vec3_length(box_center(region->box)), 0),
                             region};
    for (int outer = 1; outer >= 0; outer--)
        for (size_t i = 0; i < region->loop_count; i++)
            if (is_outer(region, &region->loops[i]) == outer)
                add_loop(&build, &region->loops[i]);
    iges_revolved_profile definition = {.segments = build.segments.items,
                                        .segment_count = build.segments.count,
                                        .origin = turn->origin,
                                        .axis = turn->axis,
                                        .angle = turn->angle,
                                        .start = turn->radial,
                                        .sketch_axis = {0, 1, 0}};
    iges_primitive_setting setting = {transform_identity(), turn->solid.place, turn->diagnostics};
    iges_status status = build.work.out_of_memory ? iges_no_memory(context, error)
                                                  : iges_primitive_revolve(turn->arena, &definition,
                                                                           &setting, shape, error);
    iges_arena_release(&build.work.arena);
    return status;
}
