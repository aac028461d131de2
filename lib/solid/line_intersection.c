/*
 * Solving for the points where a line meets the faces of a primitive.
 *
 * Seen from the profile, the line o + t d is a line again under an extrusion. Under a turn it is
 * the hyperbola r^2 = (ox + t dx)^2 + (oz + t dz)^2, h = oy + t dy. For a segment (X, Y) / W, put H
 * = Y - oy W, so that t = H / (W dy). Multiplying out leaves
 *
 *     (dy X)^2 - (dy ox W + dx H)^2 - (dy oz W + dz H)^2 = 0,
 *
 * of twice the segment's degree: two for a line, and four for an arc, a conic or a quadratic
 * spline.
 * See Kajiya, "New techniques for ray tracing procedurally defined objects" (1983).
 */
#include "base/polynomial.h"
#include "solid/crossing.h"

enum { MAX_POINTS = IGES_MAX_DEGREE + 1, MAX_NARROWINGS = 32 };

/* Below this, the square of the line's speed across the axis or the profile counts as 0. */
static const double NO_SPEED = 1e-30;

typedef struct search {
    iges_context *context;
    const iges_primitive *shape;
    const iges_own_line *line;
    iges_crossing_list *list;
    bool complete;
    double speed2;            /* Across the axis, or across the profile of an extrusion. */
    double nearest, passing2; /* The t at which it passes the axis, and the square of the radius. */
} search;

static iges_vec3 point_at(const search *find, double t)
{
    return vec3_add_scaled(find->line->origin, find->line->direction, t);
}

static double radius_at(const search *find, double t)
{
    iges_vec3 point = point_at(find, t);
    return sqrt(point.x * point.x + point.z * point.z);
}

static void add(search *find, double t, size_t face, iges_uv at, iges_vec3 normal)
{
    iges_crossing crossing = {t, .face = face, .at = at, .normal = normal};
    if (t >= find->line->reach.min && t <= find->line->reach.max &&
        !IGES_PUSH(find->context, find->list, crossing))
        find->complete = false;
}

/* The angle of a point, brought to the nearer end if rounding has it outside the turn. */
static double angle_of(const iges_primitive *shape, iges_vec3 point)
{
    double angle = atan2(point.z, point.x);
    if (angle < 0.5 * shape->extent - IGES_PI)
        angle += IGES_TWO_PI;
    return iges_clamp(angle, 0, shape->extent);
}

static void add_side(search *find, const iges_profile_piece *piece, double s, double t)
{
    const iges_primitive *shape = find->shape;
    iges_vec3 point = point_at(find, t);
    if (primitive_clearance(shape, point) < -find->line->margin)
        return;
    iges_uv along = iges_pcurve_direction(&piece->pcurve, s);
    iges_uv at = {iges_lerp(piece->along.min, piece->along.max, s)};
    iges_vec3 normal = vec3(along.v, -along.u, 0);
    if (shape->kind == IGES_EXTRUSION) {
        at.v = iges_clamp(point.z / shape->extent, 0, 1);
    } else {
        double radius = radius_at(find, t);
        at.v = angle_of(shape, point);
        if (radius > find->line->margin)
            normal = vec3(normal.x * point.x / radius, normal.y, normal.x * point.z / radius);
        else if (normal.y != 0)
            normal.x = 0;
    }
    add(find, t, shape->sides[piece->member], at, normal);
}

/* The end plane that holds the profile's x along `x`, and the primitive's axis or y. */
static void intersect_end(search *find, size_t face, iges_vec3 x, iges_vec3 normal, double offset)
{
    const iges_own_line *line = find->line;
    const iges_profile_node *root = find->shape->profile.nodes;
    double t = (offset - vec3_dot(normal, line->origin)) / vec3_dot(normal, line->direction);
    iges_vec3 point = point_at(find, t);
    iges_uv at = {vec3_dot(point, x), point.y};
    if (at.u >= root->u.min - line->margin && at.u <= root->u.max + line->margin)
        add(find, t, face, at, normal);
}

static void intersect_ends(search *find)
{
    const iges_primitive *shape = find->shape;
    intersect_end(find, shape->face_count - 2, vec3(1, 0, 0), vec3(0, 0, -1), 0);
    if (shape->kind == IGES_EXTRUSION)
        intersect_end(find, shape->face_count - 1, vec3(1, 0, 0), vec3(0, 0, 1), shape->extent);
    else
        intersect_end(find, shape->face_count - 1, vec3(shape->cosine, 0, shape->sine),
                      vec3(-shape->sine, 0, shape->cosine), 0);
}

static void intersect_extruded(search *find, const iges_profile_piece *piece)
{
    const iges_pcurve_segment *pcurve = &piece->pcurve;
    iges_uv origin = {find->line->origin.x, find->line->origin.y};
    iges_uv direction = {find->line->direction.x, find->line->direction.y};
    double side[MAX_POINTS], roots[MAX_POINTS + 2];
    for (int i = 0; i <= pcurve->degree; i++) {
        iges_uvw point = pcurve->points[i];
        side[i] =
            uv_cross(direction, uv_sub((iges_uv){point.u, point.v}, uv_scale(origin, point.w)));
    }
    size_t count = iges_bernstein_roots(side, pcurve->degree, roots);
    iges_uv ends[] = {pcurve_start(pcurve), pcurve_end(pcurve)};
    for (int end = 0; end < 2; end++)
        if (fabs(uv_cross(direction, uv_sub(ends[end], origin))) <=
            find->line->margin * sqrt(find->speed2))
            roots[count++] = end;
    for (size_t i = 0; i < count; i++) {
        iges_uv offset = uv_sub(pcurve_point(pcurve, roots[i]), origin);
        add_side(find, piece, roots[i], uv_dot(offset, direction) / find->speed2);
    }
}

/* The two t at which the line is at `radius`; both the nearest, if it never comes that close. */
static iges_range times_at_radius(const search *find, double radius)
{
    if (find->speed2 < NO_SPEED)
        return find->line->reach;
    double half = sqrt(iges_max(radius * radius - find->passing2, 0) / find->speed2);
    return (iges_range){find->nearest - half, find->nearest + half};
}

/* Adds the point s of a segment if the line goes through its circle, by height or by radius. */
static void intersect_circle(search *find, const iges_profile_piece *piece, double s, iges_uv at)
{
    const iges_own_line *line = find->line;
    iges_range by_radius = times_at_radius(find, at.u);
    double times[] = {(at.v - line->origin.y) / line->direction.y, by_radius.min, by_radius.max};
    for (size_t i = 0; i < IGES_COUNT(times); i++)
        if (fabs(point_at(find, times[i]).y - at.v) <= line->margin &&
            fabs(radius_at(find, times[i]) - at.u) <= line->margin)
            add_side(find, piece, s, times[i]);
}

/* A root at a breakpoint may fall just outside both pcurve segments, and at a tip the sign does not
 * change.
 */
static void intersect_breakpoint(search *find, const iges_profile_piece *piece, int end)
{
    iges_vec3 o = find->line->origin, d = find->line->direction;
    iges_uv at = end ? pcurve_end(&piece->pcurve) : pcurve_start(&piece->pcurve);
    double rise = at.v - o.y, x = d.y * o.x + d.x * rise, z = d.y * o.z + d.z * rise;
    double value = d.y * at.u * d.y * at.u - x * x - z * z;
    /* The polynomial's slope is no more than this many times the scale. */
    static const double STEEPEST = 32;
    if (fabs(value) <= STEEPEST * find->shape->scale * find->line->margin)
        intersect_circle(find, piece, end, at);
}

/* The same polynomial over `part` of [0, 1]. */
static void restrict_to(double *coefficients, int degree, iges_range part)
{
    double left[MAX_POINTS];
    if (part.min == 0 && part.max == 1)
        return;
    iges_bernstein_split(coefficients, degree, part.max, left, coefficients);
    for (int i = 0; i <= degree; i++)
        coefficients[i] = left[i];
    iges_bernstein_split(coefficients, degree, part.min / part.max, left, coefficients);
}

/* The binomial coefficients of `degree`. */
static void binomials_of(int degree, double *binomials)
{
    binomials[0] = binomials[degree] = 1;
    for (int i = 1; 2 * i <= degree; i++)
        binomials[i] = binomials[degree - i] = binomials[i - 1] * (degree - i + 1) / i;
}

/* y^2 - x^2 - z^2 of a polynomial curve in Bernstein form, which has twice its degree. */
static void subtract_squares(const iges_vec3 *terms, int degree, double *sum)
{
    double own[MAX_POINTS], doubled[2 * MAX_POINTS];
    binomials_of(degree, own);
    binomials_of(2 * degree, doubled);
    for (int k = 0; k <= 2 * degree; k++) {
        double total = 0;
        for (int i = k > degree ? k - degree : 0; i <= k && i <= degree; i++) {
            iges_vec3 a = terms[i], b = terms[k - i];
            total += own[i] * own[k - i] * (a.y * b.y - a.x * b.x - a.z * b.z);
        }
        sum[k] = total / doubled[k];
    }
}

static void solve_revolved(search *find, const iges_profile_piece *piece, iges_range part)
{
    iges_vec3 o = find->line->origin, d = find->line->direction;
    int degree = piece->pcurve.degree;
    double radius[MAX_POINTS], rise[MAX_POINTS], weight[MAX_POINTS];
    for (size_t i = 0; i <= (size_t)degree; i++) {
        iges_uvw point = piece->pcurve.points[i];
        radius[i] = d.y * point.u;
        rise[i] = point.v - o.y * point.w;
        weight[i] = point.w;
    }
    restrict_to(radius, degree, part);
    restrict_to(rise, degree, part);
    restrict_to(weight, degree, part);

    iges_vec3 terms[MAX_POINTS];
    for (size_t i = 0; i <= (size_t)degree; i++)
        terms[i] = vec3(d.y * o.x * weight[i] + d.x * rise[i], radius[i],
                        d.y * o.z * weight[i] + d.z * rise[i]);
    double sum[2 * MAX_POINTS], roots[2 * MAX_POINTS];
    subtract_squares(terms, degree, sum);
    size_t count = iges_bernstein_roots(sum, 2 * degree, roots);
    for (size_t i = 0; i < count; i++)
        add_side(find, piece, iges_lerp(part.min, part.max, roots[i]),
                 iges_bernstein_eval(rise, degree, roots[i], NULL) /
                     (d.y * iges_bernstein_eval(weight, degree, roots[i], NULL)));
}

/*
 * As the line turns perpendicular to the axis, the roots close up in pairs. They are drawn apart
 * again by solving only on the part of the segment that is level with the line while the line is
 * within its radius. If that leaves one height to rounding, the line meets a circle.
 */
static void intersect_revolved(search *find, const iges_profile_piece *piece)
{
    const iges_own_line *line = find->line;
    const iges_pcurve_segment *pcurve = &piece->pcurve;
    intersect_breakpoint(find, piece, 0);
    intersect_breakpoint(find, piece, 1);

    iges_range part = {0, 1};
    iges_uv low = pcurve_start(pcurve), high = pcurve_end(pcurve);
    for (int step = 0; step < MAX_NARROWINGS; step++) {
        iges_range t = times_at_radius(find, iges_max(low.u, high.u) + line->margin);
        t = (iges_range){iges_max(t.min, line->reach.min), iges_min(t.max, line->reach.max)};
        double level = point_at(find, range_middle(t)).y;
        double rise = fabs(line->direction.y) * range_width(t);
        if (rise <= line->rounding) {
            double s = iges_pcurve_solve(pcurve, 1, level);
            intersect_circle(find, piece, s, pcurve_point(pcurve, s));
            return;
        }
        if (8 * rise >= fabs(high.v - low.v))
            break;
        double below = iges_pcurve_solve(pcurve, 1, level - rise);
        part = range_add((iges_range){below, below}, iges_pcurve_solve(pcurve, 1, level + rise));
        if (part.min == part.max)
            return;
        low = pcurve_point(pcurve, part.min);
        high = pcurve_point(pcurve, part.max);
    }
    solve_revolved(find, piece, part);
}

static bool passes_box(const search *find, const iges_profile_node *node)
{
    const iges_own_line *line = find->line;
    iges_range u = range_widen(node->u, line->margin);
    iges_range t = range_where(line->reach, line->origin.y, line->direction.y,
                               range_widen(node->v, line->margin));
    if (t.min <= t.max && find->shape->kind == IGES_EXTRUSION)
        t = range_where(t, line->origin.x, line->direction.x, u);
    if (t.min > t.max || find->shape->kind == IGES_EXTRUSION)
        return t.min <= t.max;
    return radius_at(find, range_clamp(t, find->nearest)) <= u.max &&
           (radius_at(find, t.min) >= u.min || radius_at(find, t.max) >= u.min);
}

static void intersect_sides(search *find)
{
    const iges_profile *profile = &find->shape->profile;
    for (size_t i = 0; i < profile->node_count;) {
        const iges_profile_node *node = &profile->nodes[i];
        bool passes = passes_box(find, node);
        i = passes ? i + 1 : node->skip;
        if (!passes || !node->leaf || profile->members[node->leaf->member].on_axis)
            continue;
        if (find->shape->kind == IGES_EXTRUSION)
            intersect_extruded(find, node->leaf);
        else
            intersect_revolved(find, node->leaf);
    }
}

bool iges_primitive_intersect(iges_context *context, const iges_primitive *shape,
                              const iges_own_line *line, iges_crossing_list *list)
{
    iges_vec3 o = line->origin, d = line->direction;
    bool extruded = shape->kind == IGES_EXTRUSION;
    search find = {context, shape, line,
                   list,    true,  d.x * d.x + (extruded ? d.y * d.y : d.z * d.z)};
    if (!extruded && find.speed2 >= NO_SPEED) {
        double moment = o.x * d.z - o.z * d.x;
        find.nearest = -(o.x * d.x + o.z * d.z) / find.speed2;
        find.passing2 = moment * moment / find.speed2;
    }
    if (!extruded || find.speed2 >= NO_SPEED)
        intersect_sides(&find);
    if (shape->kind != IGES_FULL_TURN)
        intersect_ends(&find);
    return find.complete;
}
