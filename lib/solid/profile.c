/* From a path in space to closed, oriented loops of monotone pcurve segments in its plane. */
#include "solid/profile.h"

#include "base/limits.h"

/* The sine of the angle from which a breakpoint is a corner. */
static const double CORNER = IGES_PRINTED;

#define NO_SOURCE SIZE_MAX

typedef struct link {
    iges_pcurve_segment pcurve;
    size_t loop, source;
} link;

typedef IGES_ARRAY(link) chain;

typedef struct maker {
    const iges_profile_plan *plan;
    iges_arena *arena, *scratch;
    double size;
    chain flat;   /* The whole path in the plane. */
    chain joined; /* The loop at hand. */
    chain done;
} maker;

static iges_status stored(const maker *make, bool success, iges_error *error)
{
    return success ? IGES_OK : iges_no_memory(make->arena->context, error);
}

static void move_control(iges_pcurve_segment *pcurve, int index, iges_uv to)
{
    double weight = pcurve->points[index].w;
    pcurve->points[index] = (iges_uvw){to.u * weight, to.v * weight, weight};
}

static iges_status project_piece(maker *make, const iges_path_piece *piece, iges_error *error)
{
    const iges_profile_plan *plan = make->plan;
    int degree = piece->bezier.degree;
    iges_pcurve_segment pcurve = {
        degree, iges_arena_alloc(make->scratch, (size_t)degree + 1, sizeof(iges_uvw))};
    IGES_TRY(stored(make, pcurve.points != NULL, error));
    double length = 0;
    for (int i = 0; i <= degree; i++) {
        iges_vec3 point = piece_control(piece, i);
        iges_vec3 offset = vec3_sub(point, transform_column(&plan->frame, 3));
        double lift = fabs(vec3_dot(offset, transform_column(&plan->frame, 2)));
        if (lift > plan->tolerance)
            return iges_fail_at(error, IGES_ERR_INVALID, plan->place,
                                "the profile leaves its plane: near (%s, %s, %s) it is %s off the "
                                "plane through %s, expected at most %s",
                                IGES_ROUNDED(point.x, 6), IGES_ROUNDED(point.y, 6),
                                IGES_ROUNDED(point.z, 6), IGES_ROUNDED(lift, 3),
                                plan->about_axis ? "the axis and its farthest point"
                                                 : "its outermost points",
                                IGES_ROUNDED(plan->tolerance, 3));
        pcurve.points[i].w = piece_weight(piece, i);
        move_control(&pcurve, i,
                     (iges_uv){vec3_dot(offset, transform_column(&plan->frame, 0)),
                               vec3_dot(offset, transform_column(&plan->frame, 1))});
        length =
            iges_max(uv_distance(pcurve_control(&pcurve, i), pcurve_control(&pcurve, 0)), length);
    }
    iges_pcurve_normalize(&pcurve);
    link flat = {pcurve, piece->loop, piece->source};
    return stored(make,
                  length <= IGES_SMALLEST * make->size ||
                      IGES_PUSH(make->arena->context, &make->flat, flat),
                  error);
}

/* Sets the radius to 0 at each control point where it is within `range`. */
static void snap_to_axis(const chain *links, iges_range range)
{
    for (size_t i = 0; i < links->count; i++) {
        const iges_pcurve_segment *pcurve = &links->items[i].pcurve;
        for (int k = 0; k <= pcurve->degree; k++) {
            double radius = pcurve_control(pcurve, k).u;
            if (radius >= range.min && radius <= range.max)
                pcurve->points[k].u = 0;
        }
    }
}

static double largest_radius(const chain *links)
{
    double largest = 0;
    for (size_t i = 0; i < links->count; i++)
        largest = iges_max(pcurve_point(&links->items[i].pcurve, 0.5).u, largest);
    return largest;
}

static bool add_line(maker *make, iges_uv to)
{
    link line = make->joined.items[make->joined.count - 1];
    iges_uv from = pcurve_end(&line.pcurve);
    line.source = NO_SOURCE;
    return uv_distance(from, to) <= IGES_SMALLEST * make->size ||
           (iges_pcurve_line(make->scratch, from, to, &line.pcurve) &&
            IGES_PUSH(make->arena->context, &make->joined, line));
}

static iges_uv joined_end(const maker *make)
{
    return pcurve_end(&make->joined.items[make->joined.count - 1].pcurve);
}

/* Brings the loop's end to the start of `next`: by moving one of them, or with a line. */
static bool reach(maker *make, iges_pcurve_segment *next, bool report)
{
    const iges_profile_plan *plan = make->plan;
    iges_uv from = joined_end(make), to = pcurve_start(next);
    double gap = uv_distance(from, to);
    if (gap > plan->tolerance) {
        if (report)
            iges_diagnose(
                plan->diagnostics, IGES_SEVERITY_WARNING, plan->place, IGES_CODE("profile-gap"),
                "its profile has a gap of %s; a straight line closes it", IGES_ROUNDED(gap, 3));
        return add_line(make, to);
    }
    /* A line gives way, so that an arc stays a true one. */
    iges_pcurve_segment *last = &make->joined.items[make->joined.count - 1].pcurve;
    if (last->degree == 1 && (next->degree > 1 || (plan->about_axis && to.u == 0)))
        move_control(last, 1, to);
    else
        move_control(next, 0, from);
    return true;
}

static bool close_loop(maker *make, iges_closure closure)
{
    iges_pcurve_segment first = make->joined.items[0].pcurve;
    iges_uv start = pcurve_start(&first), end = joined_end(make);
    /* From ends at one height, the two drops would lie on one another. */
    if (closure == IGES_CLOSE_TO_AXIS && fabs(start.v - end.v) > make->plan->tolerance &&
        !(add_line(make, (iges_uv){0, end.v}) && add_line(make, (iges_uv){0, start.v}) &&
          add_line(make, start)))
        return false;
    return reach(make, &first, closure == IGES_CLOSE_EXPECTED);
}

static bool join_loop(maker *make, link *links, size_t count, iges_closure closure)
{
    make->joined.count = 0;
    for (size_t i = 0; i < count; i++)
        if ((i > 0 && !reach(make, &links[i].pcurve, true)) ||
            !IGES_PUSH(make->arena->context, &make->joined, links[i]))
            return false;
    return close_loop(make, closure);
}

/* Appends the monotone parts of a segment to `done`, with their points in the lasting arena. */
static bool add_monotone(maker *make, const link *whole)
{
    double turns[4 * IGES_MAX_DEGREE + 1], from = 0;
    size_t count = iges_pcurve_turns(&whole->pcurve, turns);
    turns[count++] = 1;
    for (size_t i = 0; i < count; i++) {
        if (uv_distance(pcurve_point(&whole->pcurve, from),
                        pcurve_point(&whole->pcurve, turns[i])) <= 0.5 * IGES_SMALLEST * make->size)
            continue;
        link part = *whole;
        if (!iges_pcurve_part(make->arena, &whole->pcurve, from, turns[i], &part.pcurve) ||
            !IGES_PUSH(make->arena->context, &make->done, part))
            return false;
        from = turns[i];
    }
    return true;
}

static void reverse_links(link *links, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        link swapped = links[i];
        links[i] = links[count - 1 - i];
        links[count - 1 - i] = swapped;
    }
    for (size_t i = 0; i < count; i++) {
        iges_uvw *points = links[i].pcurve.points;
        for (int low = 0, high = links[i].pcurve.degree; low < high; low++, high--) {
            iges_uvw swapped = points[low];
            points[low] = points[high];
            points[high] = swapped;
        }
    }
}

/* Makes the outline run anticlockwise and a hole clockwise, with ends that are exactly shared. */
static void finish_loop(link *links, size_t count, bool outline)
{
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        move_control(&links[i].pcurve, 0, pcurve_end(&links[(i + count - 1) % count].pcurve));
        area += iges_pcurve_area(&links[i].pcurve, pcurve_start(&links[0].pcurve).u);
    }
    if ((area > 0) != outline)
        reverse_links(links, count);
}

static iges_status add_loop(maker *make, link *links, size_t count, iges_error *error)
{
    size_t first = make->done.count;
    bool outline = links == make->flat.items;
    IGES_TRY(stored(
        make, join_loop(make, links, count, outline ? make->plan->closure : IGES_CLOSE_BY_LINE),
        error));
    for (size_t i = 0; i < make->joined.count; i++)
        IGES_TRY(stored(make, add_monotone(make, &make->joined.items[i]), error));
    if (make->done.count > IGES_MAX_PROFILE_PIECES)
        return iges_fail_at(error, IGES_ERR_LIMIT, make->plan->place,
                            "the profile has more than the limit of %d pieces",
                            IGES_MAX_PROFILE_PIECES);
    if (make->done.count < first + 2)
        return iges_profile_fault(make->plan, "has a loop that encloses no area",
                                  pcurve_start(&links->pcurve), error);
    finish_loop(make->done.items + first, make->done.count - first, outline);
    return IGES_OK;
}

static iges_status keep_off_axis(const maker *make, iges_error *error)
{
    const iges_profile_plan *plan = make->plan;
    iges_uv deepest = {0, 0};
    for (size_t i = 0; i < make->done.count; i++)
        if (pcurve_start(&make->done.items[i].pcurve).u < deepest.u)
            deepest = pcurve_start(&make->done.items[i].pcurve);
    if (deepest.u < -plan->tolerance)
        return iges_profile_fault(plan, "crosses the axis, and reaches farthest beyond it", deepest,
                                  error);
    snap_to_axis(&make->done, (iges_range){-plan->tolerance, IGES_SMALLEST * make->size});
    return IGES_OK;
}

static bool lies_on_axis(const iges_pcurve_segment *pcurve)
{
    for (int i = 0; i <= pcurve->degree; i++)
        if (pcurve->points[i].u != 0)
            return false;
    return true;
}

static bool goes_on_smoothly(const link *before, const link *after, bool about_axis)
{
    if (before->source != after->source || before->pcurve.degree != after->pcurve.degree ||
        after->pcurve.degree == 1 || (about_axis && pcurve_start(&after->pcurve).u == 0))
        return false;
    iges_uv arriving = iges_pcurve_direction(&before->pcurve, 1);
    return uv_distance(arriving, iges_pcurve_direction(&after->pcurve, 0)) < CORNER;
}

/* Shares out the member's parameter by the lengths of the chords. */
static void parameterise_member(iges_profile_piece *segments, size_t count)
{
    double length = 0;
    for (size_t i = 0; i < count; i++) {
        segments[i].along.min = length;
        length += uv_distance(pcurve_start(&segments[i].pcurve), pcurve_end(&segments[i].pcurve));
        segments[i].along.max = length;
    }
    for (size_t i = 0; i < count; i++)
        segments[i].along =
            (iges_range){segments[i].along.min / length, segments[i].along.max / length};
}

static bool group_members(const maker *make, iges_profile *profile)
{
    const link *links = make->done.items;
    bool about_axis = make->plan->about_axis;
    *profile =
        (iges_profile){iges_arena_alloc(make->arena, make->done.count, sizeof *profile->segments),
                       iges_arena_alloc(make->arena, make->done.count, sizeof *profile->members),
                       .segment_count = make->done.count};
    if (!profile->segments || !profile->members)
        return false;
    for (size_t i = 0; i < profile->segment_count; i++) {
        bool new_loop = i == 0 || links[i].loop != links[i - 1].loop;
        profile->loop_count += new_loop;
        if (new_loop || !goes_on_smoothly(&links[i - 1], &links[i], about_axis))
            profile->members[profile->member_count++] = (iges_profile_member){
                i, 0, profile->loop_count - 1, about_axis && lies_on_axis(&links[i].pcurve)};
        profile->members[profile->member_count - 1].segment_count++;
        profile->segments[i] = (iges_profile_piece){links[i].pcurve, profile->member_count - 1};
    }
    for (size_t i = 0; i < profile->member_count; i++)
        parameterise_member(profile->segments + profile->members[i].first_segment,
                            profile->members[i].segment_count);
    return true;
}

static iges_status make_profile(maker *make, iges_profile *profile, iges_error *error)
{
    const iges_profile_plan *plan = make->plan;
    for (size_t i = 0; i < plan->path->count; i++)
        IGES_TRY(project_piece(make, &plan->path->pieces[i], error));
    if (make->flat.count == 0)
        return iges_fail_at(error, IGES_ERR_INVALID, plan->place, "the profile has no length");
    if (plan->about_axis)
        snap_to_axis(&make->flat, (iges_range){-plan->tolerance,
                                               iges_min(IGES_PRINTED * largest_radius(&make->flat),
                                                        plan->tolerance)});

    link *links = make->flat.items;
    for (size_t first = 0, end = 1; first < make->flat.count; first = end++) {
        while (end < make->flat.count && links[end].loop == links[first].loop)
            end++;
        IGES_TRY(add_loop(make, links + first, end - first, error));
    }
    if (plan->about_axis)
        IGES_TRY(keep_off_axis(make, error));
    return stored(make, group_members(make, profile) && iges_profile_index(make->arena, profile),
                  error);
}

iges_status iges_profile_build(iges_arena *arena, iges_arena *scratch,
                               const iges_profile_plan *plan, iges_profile *profile,
                               iges_error *error)
{
    maker make = {plan, arena, scratch, box_diagonal(plan->path->box)};
    iges_status status = make_profile(&make, profile, error);
    iges_free(make.flat.items);
    iges_free(make.joined.items);
    iges_free(make.done.items);
    return status == IGES_OK ? iges_profile_check(scratch, plan, profile, error) : status;
}
