/*
 * Fitting a shape to points with normals. The normals make a first estimate linear: those of a
 * surface of revolution all meet its axis (Pottmann and Randrup, "Rotational and helical surface
 * approximation for reverse engineering", Computing 60, 1998). Gauss-Newton steps on the true
 * distances then finish it.
 */
#include "query/recognize/analytic.h"

#include "base/eigen.h"

/* Three shifts, two tilts, the radius, and the minor radius or the angle. */
enum { SHIFT_X, SHIFT_Y, SHIFT_Z, TILT_X, TILT_Y, RADIUS, SECOND, UNKNOWNS };
enum { MAX_FIT_STEPS = 6 };

/* An estimate that misses by more than this many tolerances is not worth improving. */
static const double HOPELESS = 300;

/* A narrow strip of any surface is near a plane, so the normals must agree too. In radians. */
static const double LEAST_ANGLE = 5e-4, ANGLE_FOR_TOLERANCE = 30;

double iges_analytic_distance(const iges_analytic *shape, iges_vec3 point, iges_vec3 *normal)
{
    double height = analytic_height(shape, point);
    *normal = shape->axis;
    if (shape->kind == IGES_SHAPE_PLANE)
        return height;
    iges_vec3 radial = analytic_radial(shape, point);
    double reach = vec3_length(radial), out = 1, up = 0, distance = reach - shape->radius;
    if (shape->kind == IGES_SHAPE_CONE) {
        out = cos(shape->angle);
        up = -sin(shape->angle);
        distance = out * distance + up * height;
    } else if (shape->kind != IGES_SHAPE_CYLINDER) {
        bool is_torus = shape->kind == IGES_SHAPE_TORUS;
        double across = is_torus ? distance : reach;
        double length = sqrt(across * across + height * height);
        out = across / length;
        up = height / length;
        distance = length - (is_torus ? shape->minor_radius : shape->radius);
    }
    *normal = vec3_add_scaled(vec3_scale(shape->axis, up), radial, reach > 0 ? out / reach : 0);
    return distance;
}

static iges_vec3 mean_of(const iges_vec3 *vectors, size_t count)
{
    iges_vec3 sum = {0};
    for (size_t i = 0; i < count; i++)
        sum = vec3_add(sum, vectors[i]);
    return vec3_scale(sum, 1 / (double)count);
}

static iges_eigen spread_about(const iges_vec3 *vectors, size_t count, iges_vec3 centre)
{
    iges_matrix3 sum = {0};
    for (size_t i = 0; i < count; i++)
        matrix3_add_outer(&sum, vec3_sub(vectors[i], centre), vec3_sub(vectors[i], centre));
    return iges_symmetric_eigen(sum);
}

/* The least squares of point = centre + radius * normal. The radius has a sign. */
static double fit_ball(const iges_fit_samples *samples, iges_vec3 *centre)
{
    iges_vec3 point = mean_of(samples->points, samples->count);
    iges_vec3 normal = mean_of(samples->normals, samples->count);
    double covariance = 0, variance = 0;
    for (size_t i = 0; i < samples->count; i++) {
        iges_vec3 turn = vec3_sub(samples->normals[i], normal);
        covariance += vec3_dot(vec3_sub(samples->points[i], point), turn);
        variance += vec3_length2(turn);
    }
    *centre = vec3_add_scaled(point, normal, -covariance / variance);
    return covariance / variance;
}

static void estimate_cylinder(const iges_fit_samples *samples, iges_analytic *shape)
{
    shape->axis = spread_about(samples->normals, samples->count, vec3(0, 0, 0)).vectors[0];
    iges_fit_samples section = *samples;
    for (size_t i = 0; i < section.count; i++)
        section.points[i] = vec3_reject(section.points[i], shape->axis);
    shape->radius = fabs(fit_ball(&section, &shape->origin));
}

/* The point nearest to 0 of the line along the shape's axis that the normals meet. */
static iges_vec3 locate_axis(const iges_fit_samples *samples, iges_vec3 axis)
{
    iges_vec3 x = vec3_perpendicular(axis), y = vec3_cross(axis, x);
    double xx = 0, xy = 0, yy = 0, xd = 0, yd = 0;
    for (size_t i = 0; i < samples->count; i++) {
        iges_vec3 round = vec3_cross(axis, samples->normals[i]);
        double a = vec3_dot(round, x), b = vec3_dot(round, y);
        double d = vec3_dot(round, samples->points[i]);
        xx += a * a, xy += a * b, yy += b * b, xd += a * d, yd += b * d;
    }
    return vec3_scale(vec3_add_scaled(vec3_scale(x, xd * yy - yd * xy), y, yd * xx - xd * xy),
                      1 / (xx * yy - xy * xy));
}

/* Turns the samples about the axis into one half-plane: x is the reach, and y the height. */
static void take_meridian(const iges_fit_samples *samples, const iges_analytic *shape,
                          iges_fit_samples *meridian)
{
    meridian->count = samples->count;
    for (size_t i = 0; i < samples->count; i++) {
        iges_vec3 radial = analytic_radial(shape, samples->points[i]), normal = samples->normals[i];
        double reach = vec3_length(radial);
        meridian->points[i] = vec3(reach, analytic_height(shape, samples->points[i]), 0);
        meridian->normals[i] =
            vec3(vec3_dot(normal, radial) / reach, vec3_dot(normal, shape->axis), 0);
    }
}

static void estimate_cone(const iges_fit_samples *samples, iges_analytic *shape)
{
    size_t count = samples->count;
    shape->axis =
        spread_about(samples->normals, count, mean_of(samples->normals, count)).vectors[0];
    shape->origin = locate_axis(samples, shape->axis);
    iges_fit_samples meridian;
    take_meridian(samples, shape, &meridian);
    iges_vec3 normal = mean_of(meridian.normals, count);
    shape->angle = atan(-normal.y / normal.x);
    shape->radius = mean_of(meridian.points, count).x;
}

/* With n and m = p x n the normal lines, the axis a makes a . m + b . n least, for the best b. */
static void estimate_torus(const iges_fit_samples *samples, iges_analytic *shape)
{
    size_t count = samples->count;
    iges_vec3 moments[IGES_MAX_FIT_SAMPLES];
    for (size_t i = 0; i < count; i++)
        moments[i] = vec3_cross(samples->points[i], samples->normals[i]);
    iges_eigen normals = spread_about(samples->normals, count, vec3(0, 0, 0));
    for (int k = 2; k >= 0; k--) {
        iges_vec3 explained = {0};
        for (size_t i = 0; i < count; i++)
            explained = vec3_add_scaled(explained, moments[i],
                                        vec3_dot(samples->normals[i], normals.vectors[k]));
        for (size_t i = 0; i < count; i++)
            moments[i] = vec3_add_scaled(moments[i], explained,
                                         -vec3_dot(samples->normals[i], normals.vectors[k]) /
                                             normals.values[k]);
    }
    shape->axis = spread_about(moments, count, vec3(0, 0, 0)).vectors[0];
    shape->origin = locate_axis(samples, shape->axis);
    iges_fit_samples meridian;
    take_meridian(samples, shape, &meridian);
    iges_vec3 tube;
    shape->minor_radius = fabs(fit_ball(&meridian, &tube));
    shape->radius = tube.x;
    shape->origin = vec3_add_scaled(shape->origin, shape->axis, tube.y);
}

static iges_analytic estimate(const iges_fit_samples *samples, iges_shape_kind kind)
{
    iges_analytic shape = {kind, .axis = {0, 0, 1}};
    if (kind == IGES_SHAPE_PLANE)
        shape.axis = vec3_unit(mean_of(samples->normals, samples->count));
    else if (kind == IGES_SHAPE_CYLINDER)
        estimate_cylinder(samples, &shape);
    else if (kind == IGES_SHAPE_SPHERE)
        shape.radius = fabs(fit_ball(samples, &shape.origin));
    else
        (kind == IGES_SHAPE_CONE ? estimate_cone : estimate_torus)(samples, &shape);
    return shape;
}

/* Sets the shape's deviation, infinite if it is not a number, and gives that of its normals. */
static double compare(const iges_fit_samples *samples, iges_analytic *shape)
{
    double angle = 0, facing = 0;
    shape->deviation = 0;
    for (size_t i = 0; i < samples->count; i++) {
        iges_vec3 normal;
        double distance = fabs(iges_analytic_distance(shape, samples->points[i], &normal));
        shape->deviation = iges_max(shape->deviation, iges_min(distance, INFINITY));
        angle = iges_max(angle, vec3_length2(vec3_cross(normal, samples->normals[i])));
        facing += vec3_dot(normal, samples->normals[i]);
    }
    shape->opposed = facing < 0;
    return sqrt(angle);
}

/* The normal equations, with their right side as the last column. */
typedef double linear_system[UNKNOWNS][UNKNOWNS + 1];

/* What a shape's symmetry leaves free has no slope, or repeats another, and so stays at 0. */
static void solve(linear_system system, double step[UNKNOWNS])
{
    bool used[UNKNOWNS];
    double largest = 0;
    for (int i = 0; i < UNKNOWNS; i++)
        largest = iges_max(largest, system[i][i]);
    for (int i = 0; i < UNKNOWNS; i++) {
        used[i] = system[i][i] > IGES_NEGLIGIBLE * largest;
        for (int row = i + 1; used[i] && row < UNKNOWNS; row++)
            for (int column = UNKNOWNS; column >= i; column--)
                system[row][column] -= system[row][i] / system[i][i] * system[i][column];
    }
    for (int i = UNKNOWNS - 1; i >= 0; i--) {
        double rest = system[i][UNKNOWNS];
        for (int column = i + 1; column < UNKNOWNS; column++)
            rest -= system[i][column] * step[column];
        step[i] = used[i] ? rest / system[i][i] : 0;
    }
}

static iges_analytic improve(const iges_fit_samples *samples, iges_analytic shape)
{
    iges_vec3 z = shape.axis, x = vec3_perpendicular(z), y = vec3_cross(z, x);
    bool is_cone = shape.kind == IGES_SHAPE_CONE, is_torus = shape.kind == IGES_SHAPE_TORUS;
    linear_system system = {0};
    for (size_t i = 0; i < samples->count; i++) {
        iges_vec3 normal, point = samples->points[i], radial = analytic_radial(&shape, point);
        double distance = iges_analytic_distance(&shape, point, &normal);
        iges_vec3 moment = vec3_cross(vec3_sub(point, shape.origin), normal);
        double up = vec3_dot(normal, z), out = vec3_dot(normal, radial) / vec3_length(radial);
        /* How fast each unknown moves the shape towards the point. */
        double row[UNKNOWNS + 1] = {vec3_dot(normal, x), vec3_dot(normal, y), is_cone ? 0 : up,
                                    vec3_dot(moment, x), vec3_dot(moment, y)};
        row[RADIUS] = is_cone || is_torus ? out : shape.kind != IGES_SHAPE_PLANE;
        row[SECOND] = is_cone ? out * analytic_height(&shape, point) -
                                    up * (vec3_length(radial) - shape.radius)
                              : is_torus;
        row[UNKNOWNS] = distance;
        for (int j = 0; j < UNKNOWNS; j++)
            for (int k = 0; k <= UNKNOWNS; k++)
                system[j][k] += row[j] * row[k];
    }
    double step[UNKNOWNS];
    solve(system, step);
    iges_transform frame = transform_from_frame(x, y, z, shape.origin);
    shape.origin = transform_point(&frame, vec3_load(step + SHIFT_X));
    shape.axis = vec3_unit(transform_vector(&frame, vec3(step[TILT_Y], -step[TILT_X], 1)));
    shape.radius += step[RADIUS];
    *(is_cone ? &shape.angle : &shape.minor_radius) += step[SECOND];
    return shape;
}

bool iges_fit_analytic(const iges_fit_samples *samples, iges_shape_kind kind, double tolerance,
                       iges_analytic *shape)
{
    *shape = estimate(samples, kind);
    double angle = compare(samples, shape);
    if (shape->deviation > HOPELESS * tolerance)
        return false;
    for (int i = 0; i < MAX_FIT_STEPS && shape->deviation > IGES_ROUNDING; i++) {
        iges_analytic next = improve(samples, *shape);
        double next_angle = compare(samples, &next), before = shape->deviation;
        if (next.deviation < before) {
            *shape = next;
            angle = next_angle;
        }
        if (!(next.deviation < 0.8 * before))
            break;
    }
    return shape->deviation <= tolerance &&
           angle <= iges_max(LEAST_ANGLE, ANGLE_FOR_TOLERANCE * tolerance);
}
