/* Barnhill and Kersey, "A marching method for parametric surface/surface intersection" (1990). */
#include "solid/boolean/surface_pair.h"

enum { MAX_PROJECTION_STEPS = 12, MAX_CRITICAL_STEPS = 40 };

/* Of the workspace's precision: where Newton's method takes its last step. */
static const double SETTLED = 0.02;

typedef struct tangent_plane {
    iges_vec3 derivatives[IGES_SVV + 1];
    iges_vec3 normal;
    iges_vec3 duals[2]; /* The gradients of u and v. */
} tangent_plane;

static void complete(tangent_plane *plane)
{
    iges_vec3 su = plane->derivatives[IGES_SU], sv = plane->derivatives[IGES_SV];
    iges_vec3 area = vec3_cross(su, sv);
    double scale = 1 / vec3_length(area);
    plane->normal = vec3_scale(area, scale);
    plane->duals[0] = vec3_scale(vec3_cross(sv, plane->normal), scale);
    plane->duals[1] = vec3_scale(vec3_cross(plane->normal, su), scale);
}

static void eval_face(const iges_sheet *sheet, iges_uv at, int order, tangent_plane *plane)
{
    surface_eval(sheet->trimmed->surface, at, order, plane->derivatives);
    complete(plane);
}

static void eval_edge(const iges_sheet *sheet, double t, int order, iges_vec3 *out)
{
    iges_curve_adaptor curve = adapt_segment(sheet->trimmed->surface, sheet->edge);
    iges_adaptor_eval(&curve, t, order, out);
}

static void eval_pair(const iges_surface_pair *pair, const iges_pair_point *point,
                      tangent_plane planes[2])
{
    eval_face(pair->sheets[1], pair_uv(point, 1), 1, &planes[1]);
    if (!pair->sheets[0]->edge) {
        eval_face(pair->sheets[0], pair_uv(point, 0), 1, &planes[0]);
        return;
    }
    iges_vec3 *ribbon = planes[0].derivatives;
    eval_edge(pair->sheets[0], point->at[0], 1, ribbon);
    ribbon[IGES_SV] = planes[1].normal;
    ribbon[IGES_S] = vec3_add_scaled(ribbon[IGES_S], ribbon[IGES_SV], point->at[1]);
    complete(&planes[0]);
}

double iges_pair_gap(const iges_surface_pair *pair, const iges_pair_point *point)
{
    if (!pair->sheets[0]->edge)
        return vec3_distance(surface_point(pair->sheets[0]->trimmed->surface, pair_uv(point, 0)),
                             surface_point(pair->sheets[1]->trimmed->surface, pair_uv(point, 1)));
    tangent_plane planes[2];
    eval_pair(pair, point, planes);
    return vec3_distance(planes[0].derivatives[IGES_S], planes[1].derivatives[IGES_S]);
}

static void move_side(iges_pair_point *point, int side, const tangent_plane *plane, iges_vec3 step)
{
    for (int axis = 0; axis < 2; axis++)
        point->at[2 * side + axis] += vec3_dot(plane->duals[axis], step);
}

bool iges_pair_correct(const iges_surface_pair *pair, iges_pair_point *point, int fixed,
                       int max_steps, const iges_range *within)
{
    double kept = fixed >= 0 ? point->at[fixed] : 0, settled = SETTLED * pair->work->precision;
    for (int step = 0; step < max_steps; step++) {
        tangent_plane planes[2];
        eval_pair(pair, point, planes);
        iges_vec3 half =
            vec3_scale(vec3_sub(planes[1].derivatives[IGES_S], planes[0].derivatives[IGES_S]), 0.5);
        iges_vec3 n0 = planes[0].normal, n1 = planes[1].normal, along = vec3_cross(n0, n1);
        double gap = 2 * vec3_length(half), sine2 = vec3_length2(along);

        /* From the midpoint to the line in which the tangent planes meet, and then along that. */
        iges_vec3 shift = vec3_add_scaled(vec3_scale(vec3_cross(n1, along), -vec3_dot(n0, half)),
                                          vec3_cross(along, n0), vec3_dot(n1, half));
        shift = vec3_scale(shift, 1 / sine2);
        iges_vec3 steps[2] = {vec3_add(shift, half), vec3_sub(shift, half)};
        if (fixed >= 0) {
            iges_vec3 dual = planes[fixed / 2].duals[fixed % 2];
            double slide = -vec3_dot(dual, steps[fixed / 2]) / vec3_dot(dual, along);
            for (int side = 0; side < 2; side++)
                steps[side] = vec3_add_scaled(steps[side], along, slide);
        }
        double length = vec3_length(steps[0]);
        if (gap <= settled && !(length < pair->work->tolerance))
            return true;
        if (!(length < INFINITY) || sine2 < IGES_NEGLIGIBLE * IGES_COINCIDENT)
            return false;
        for (int side = 0; side < 2; side++)
            move_side(point, side, &planes[side], steps[side]);
        if (fixed >= 0)
            point->at[fixed] = kept;
        if (gap <= settled)
            return true;
        for (int k = 0; k < 4 && within && step > 0; k++)
            if (!(point->at[k] >= within[k].min && point->at[k] <= within[k].max))
                return false;
    }
    return false;
}

double iges_pair_project(const iges_surface_pair *pair, iges_pair_point *point, int side,
                         iges_vec3 target)
{
    const iges_sheet *sheet = pair->sheets[side];
    for (int step = 0;; step++) {
        tangent_plane plane;
        if (sheet->edge) {
            eval_edge(sheet, point->at[0], 1, plane.derivatives);
            iges_vec3 tangent = plane.derivatives[IGES_SU];
            plane.duals[0] = vec3_scale(tangent, 1 / vec3_length2(tangent));
            plane.duals[1] = plane.derivatives[IGES_SV] = vec3(0, 0, 0);
        } else {
            eval_face(sheet, pair_uv(point, side), 1, &plane);
        }
        iges_vec3 offset = vec3_sub(target, plane.derivatives[IGES_S]);
        iges_uv change = {vec3_dot(plane.duals[0], offset), vec3_dot(plane.duals[1], offset)};
        double length = vec3_length(surface_step(plane.derivatives, change));
        double distance = vec3_length(offset);
        if (!(length > SETTLED * pair->work->precision + IGES_VISIBLE * distance) ||
            step == MAX_PROJECTION_STEPS)
            return distance;
        move_side(point, side, &plane, offset);
    }
}

iges_pair_course iges_pair_find_course(const iges_surface_pair *pair, const iges_pair_point *point)
{
    tangent_plane planes[2];
    eval_pair(pair, point, planes);
    iges_vec3 along = vec3_cross(planes[0].normal, planes[1].normal);
    iges_pair_course course = {planes[1].derivatives[IGES_S], vec3_unit(along),
                               .sine = vec3_length(along)};
    for (int k = 0; k < 4; k++) {
        course.rate.at[k] = vec3_dot(planes[k / 2].duals[k % 2], course.tangent);
        course.speeds[k] = vec3_length(planes[k / 2].derivatives[IGES_SU + k % 2]);
    }
    return course;
}

/* The second fundamental form for two directions in space, with heights along `up`. */
static double second_form(const tangent_plane *plane, iges_vec3 up, iges_vec3 a, iges_vec3 b)
{
    double au = vec3_dot(plane->duals[0], a), av = vec3_dot(plane->duals[1], a);
    double bu = vec3_dot(plane->duals[0], b), bv = vec3_dot(plane->duals[1], b);
    const iges_vec3 *second = plane->derivatives;
    return (vec3_dot(second[IGES_SUU], plane->normal) * au * bu +
            vec3_dot(second[IGES_SUV], plane->normal) * (au * bv + av * bu) +
            vec3_dot(second[IGES_SVV], plane->normal) * av * bv) *
           copysign(1, vec3_dot(plane->normal, up));
}

static double relative_form(const tangent_plane planes[2], iges_vec3 a, iges_vec3 b)
{
    return second_form(&planes[0], planes[1].normal, a, b) -
           second_form(&planes[1], planes[1].normal, a, b);
}

bool iges_pair_grazes(const iges_surface_pair *pair, const iges_pair_point *point,
                      const iges_pair_course *course)
{
    double tolerance = pair->work->tolerance;
    if (!(course->sine * pair->work->size > tolerance))
        return true;
    tangent_plane planes[2];
    for (int side = 0; side < 2; side++)
        eval_face(pair->sheets[side], pair_uv(point, side), 2, &planes[side]);
    iges_vec3 across = vec3_cross(planes[1].normal, course->tangent);
    double curvature = fabs(relative_form(planes, across, across)) +
                       fabs(relative_form(planes, across, course->tangent));
    return course->sine < 0.1 && course->sine * course->sine < 2 * tolerance * curvature;
}

/* Newton's method on the slope of the height, which leaves alone a direction without curvature. */
bool iges_pair_find_critical(const iges_surface_pair *pair, iges_pair_point guess, int side,
                             double reach, iges_critical_point *critical)
{
    const iges_workspace *work = pair->work;
    iges_vec3 start = surface_point(pair->sheets[side]->trimmed->surface, pair_uv(&guess, side));
    iges_pair_project(pair, &guess, 1 - side, start);
    for (int step = 0; step < MAX_CRITICAL_STEPS; step++) {
        tangent_plane planes[2];
        for (int i = 0; i < 2; i++)
            eval_face(pair->sheets[i], pair_uv(&guess, i), 2, &planes[i]);
        iges_vec3 up = planes[1].normal, x = vec3_perpendicular(up), y = vec3_cross(up, x);
        iges_vec3 offset = vec3_sub(planes[0].derivatives[IGES_S], planes[1].derivatives[IGES_S]);
        double cosine = vec3_dot(planes[0].normal, up);
        if (!(fabs(cosine) > 0.5) ||
            !(vec3_distance(planes[side].derivatives[IGES_S], start) <= reach))
            return false;

        double xx = relative_form(planes, x, x), xy = relative_form(planes, x, y);
        double yy = relative_form(planes, y, y), angle = 0.5 * atan2(2 * xy, xx - yy);
        iges_vec3 first = vec3_add_scaled(vec3_scale(x, cos(angle)), y, sin(angle));
        iges_vec3 directions[2] = {first, vec3_cross(up, first)}, move = {0, 0, 0};
        iges_vec3 apart = vec3_reject(offset, up);
        *critical = (iges_critical_point){guess, vec3_dot(offset, up)};
        bool level = true;
        for (int i = 0; i < 2; i++) {
            double curvature = relative_form(planes, directions[i], directions[i]);
            double slope = -vec3_dot(planes[0].normal, directions[i]) / cosine -
                           second_form(&planes[1], up, directions[i], apart);
            critical->curvatures[i] = curvature;
            for (int k = 0; k < 4; k++)
                critical->rates[i].at[k] = vec3_dot(planes[k / 2].duals[k % 2], directions[i]);
            if (fabs(slope) * work->size < SETTLED * work->precision)
                continue;
            if (fabs(slope) < fabs(curvature) * reach)
                move = vec3_add_scaled(move, directions[i], -slope / curvature);
            else
                level &= fabs(slope) * reach < work->tolerance;
        }
        if (vec3_length(move) + vec3_length(apart) < work->precision)
            return level;
        move_side(&guess, 0, &planes[0], move);
        move_side(&guess, 1, &planes[1], vec3_add(move, apart));
    }
    return false;
}
