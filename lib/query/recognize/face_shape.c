/* Sampling a face, and trying each kind of shape on it. */
#include "query/recognize/analytic.h"

enum { INNER_SIDE = 5, EDGE_SAMPLES = 24 };

/* However large the part, a face is never allowed more than this share of its own size. */
static const double MOST_OF_FACE = 1e-4;

double iges_recognition_tolerance(const iges_trimmed_face *face, iges_box part_box)
{
    double reach = iges_max(vec3_length(part_box.min), vec3_length(part_box.max));
    if (!trimmed_face_is_bounded(face))
        return IGES_PRINTED * (isfinite(reach) ? iges_max(reach, 1) : 1);
    return iges_min(IGES_PRINTED * iges_max(reach, box_diagonal(part_box)),
                    MOST_OF_FACE * box_diagonal(face->box));
}

/* A face without bounds is the same all the way, so a stretch of it will do. */
static iges_range finite_part(iges_range range)
{
    double start = isfinite(range.min) ? range.min : iges_min(range.max - 1, 0);
    return (iges_range){start, isfinite(range.max) ? range.max : start + 1};
}

/* Passes over a point that has no sure normal, as at a pole. */
static void add_sample(const iges_trimmed_face *face, const iges_range extent[2], iges_uv at,
                       iges_fit_samples *samples)
{
    iges_vec3 derivatives[3];
    surface_eval(face->surface, at, 1, derivatives);
    iges_vec3 along_u = vec3_scale(derivatives[IGES_SU], range_width(extent[0]));
    iges_vec3 along_v = vec3_scale(derivatives[IGES_SV], range_width(extent[1]));
    iges_vec3 normal = vec3_cross(along_u, along_v);
    if (!(vec3_length(normal) > IGES_PRINTED * (vec3_length2(along_u) + vec3_length2(along_v))))
        return;
    samples->points[samples->count] = derivatives[IGES_S];
    samples->normals[samples->count++] = vec3_unit(normal);
}

/* The samples are staggered, lest a symmetry of theirs pass for one of the face. */
static void sample_face(const iges_trimmed_face *face, const iges_range extent[2],
                        iges_fit_samples *samples)
{
    const double golden = 0.6180339887498949;
    samples->count = 0;
    for (int i = 0; i < INNER_SIDE * INNER_SIDE; i++) {
        iges_uv at = {
            iges_lerp(extent[0].min, extent[0].max, (i + 0.5) / (INNER_SIDE * INNER_SIDE)),
            iges_lerp(extent[1].min, extent[1].max, fmod((i + 0.5) * golden, 1))};
        if (face->whole || iges_trimmed_face_contains(face, at, (iges_uv){0, 0}))
            add_sample(face, extent, at, samples);
    }
    for (int i = 0; i < EDGE_SAMPLES && face->trim_count > 0; i++) {
        double position = (i + golden) / EDGE_SAMPLES * (double)face->trim_count;
        const iges_trim *trim = &face->trims[(size_t)position];
        iges_uv at = trim_point(trim, fmod(position, 1) * trim_range(trim).max);
        /* A trim along a pole has no length, and the normals on it are noise. */
        if (vec3_distance(trim->samples[0].point, trim->samples[trim->sample_count / 2].point) >
            MOST_OF_FACE * box_diagonal(face->box))
            add_sample(face, extent, at, samples);
    }
}

/* Returns the size, and sets `mean`. */
static double normalize(iges_fit_samples *samples, iges_vec3 *mean)
{
    iges_box box = box_empty();
    *mean = vec3(0, 0, 0);
    for (size_t i = 0; i < samples->count; i++) {
        box = box_add(box, samples->points[i]);
        *mean = vec3_lerp(*mean, samples->points[i], 1 / (double)(i + 1));
    }
    double size = box_diagonal(box);
    for (size_t i = 0; i < samples->count; i++)
        samples->points[i] = vec3_scale(vec3_sub(samples->points[i], *mean), 1 / size);
    return size;
}

/* A cone widens along its axis. Another axis has its largest component positive. */
static void choose_direction(iges_analytic *shape)
{
    iges_vec3 axis = shape->axis, sizes = vec3_abs(axis);
    double lead = iges_max(sizes.x, sizes.y) < sizes.z + IGES_PRINTED ? axis.z
                  : sizes.x < sizes.y + IGES_PRINTED                  ? axis.y
                                                                      : axis.x;
    if (shape->kind != IGES_SHAPE_PLANE &&
        (shape->kind == IGES_SHAPE_CONE ? shape->angle : lead) < 0)
        shape->axis = vec3_scale(axis, -1);
    shape->angle = fabs(shape->angle);
}

iges_analytic iges_recognize_face(const iges_trimmed_face *face, double tolerance)
{
    iges_range extent[2] = {finite_part(face->extent[0]), finite_part(face->extent[1])};
    iges_fit_samples samples;
    sample_face(face, extent, &samples);
    iges_vec3 mean;
    double size = normalize(&samples, &mean);
    for (iges_shape_kind kind = IGES_SHAPE_PLANE; kind <= IGES_SHAPE_TORUS && size > 0; kind++) {
        iges_analytic shape;
        if (!iges_fit_analytic(&samples, kind, tolerance / size, &shape))
            continue;
        shape.origin = vec3_add_scaled(mean, shape.origin, size);
        shape.radius *= size;
        shape.minor_radius *= size;
        choose_direction(&shape);
        shape.deviation = iges_max(iges_analytic_deviation(&shape, face, extent, tolerance),
                                   shape.deviation * size);
        if (shape.deviation <= tolerance)
            return shape;
    }
    return (iges_analytic){IGES_SHAPE_OTHER};
}
