/* The wireframe of a solid: copies of its profile and parallels, or else edges and isolines. */
#include "base/limits.h"
#include "geom/flatten.h"
#include "solid/boolean/evaluate.h"
#include "topology/topology.h"

#include <stdlib.h>

enum { DEFAULT_PARALLEL_STEPS = 4, MAX_HALVINGS = 24 };

static const double DEFAULT_COPY_ANGLE = IGES_PI / 4;

struct iges_wireframe {
    iges_arena arena;
    IGES_ARRAY(iges_polyline) lines;
};

typedef struct drawing {
    const iges_primitive *shape;
    iges_place place;
    iges_wireframe *result;
    double tolerance; /* In the primitive's own coordinates. */
    size_t copy_steps, parallel_steps, copy_count;
    double point_count;
    const iges_pcurve_segment *pcurve; /* The one at hand. */
    IGES_ARRAY(iges_uv) outline;       /* The profile's loops as polygons, one after another. */
    iges_curve_adaptor curve;          /* For a solid without a profile: the line at hand, */
    IGES_ARRAY(iges_vec3) points;      /* and its points. */
    IGES_ARRAY(double) crossings;
} drawing;

static iges_status count_points(drawing *draw, double count, iges_error *error)
{
    draw->point_count += count;
    if (!(draw->point_count <= IGES_MAX_WIREFRAME_POINTS))
        return iges_fail_at(error, IGES_ERR_LIMIT, draw->place,
                            "the wireframe needs more than the limit of %d points; take a larger "
                            "tolerance or fewer steps",
                            IGES_MAX_WIREFRAME_POINTS);
    return IGES_OK;
}

/* Adds a polyline, and gives its points to be filled in. */
static iges_status add_line(drawing *draw, size_t count, bool closed, iges_vec3 **points,
                            iges_error *error)
{
    iges_wireframe *result = draw->result;
    *points = iges_arena_alloc(&result->arena, count, sizeof **points);
    iges_polyline line = {count, *points, closed};
    if (!*points || !IGES_PUSH(result->arena.context, &result->lines, line))
        return iges_no_memory(result->arena.context, error);
    return IGES_OK;
}

static iges_vec3 point_at(void *user, double t)
{
    iges_uv at = pcurve_point(((drawing *)user)->pcurve, t);
    return vec3(at.u, at.v, 0);
}

/* The end of a piece is the start of the next. */
static bool add_corner(void *user, iges_curve_sample corner)
{
    drawing *draw = user;
    draw->point_count += corner.t < 1 ? (double)draw->copy_count : 0;
    return draw->point_count <= IGES_MAX_WIREFRAME_POINTS &&
           (corner.t == 1 || IGES_PUSH(draw->result->arena.context, &draw->outline,
                                       (iges_uv){corner.point.x, corner.point.y}));
}

/* Draws the copies of the loop that the outline now holds. */
static iges_status copy_loop(drawing *draw, iges_error *error)
{
    const iges_primitive *shape = draw->shape;
    for (size_t copy = 0; copy < draw->copy_count; copy++) {
        double v = shape->extent * (double)copy / (double)draw->copy_steps;
        iges_vec3 *points;
        IGES_TRY(add_line(draw, draw->outline.count, true, &points, error));
        for (size_t i = 0; i < draw->outline.count; i++)
            points[i] = iges_primitive_point(shape, draw->outline.items[i], v);
    }
    draw->outline.count = 0;
    return IGES_OK;
}

static iges_status draw_copies(drawing *draw, iges_error *error)
{
    const iges_profile *profile = &draw->shape->profile;
    for (size_t i = 0; i < profile->segment_count; i++) {
        const iges_profile_piece *piece = &profile->segments[i];
        iges_flattener flattener = {point_at, add_corner, draw, draw->tolerance / 2,
                                    .max_depth = MAX_HALVINGS};
        draw->pcurve = &piece->pcurve;
        iges_curve_sample from = {0, point_at(draw, 0)}, to = {1, point_at(draw, 1)};
        if (!add_corner(draw, from) || !iges_flatten(&flattener, from, NULL, to)) {
            IGES_TRY(count_points(draw, 0, error));
            return iges_no_memory(draw->result->arena.context, error);
        }
        if (i + 1 == profile->segment_count ||
            profile->members[piece[1].member].loop != profile->members[piece->member].loop)
            IGES_TRY(copy_loop(draw, error));
    }
    return IGES_OK;
}

static iges_status draw_parallel(drawing *draw, iges_uv at, iges_error *error)
{
    const iges_primitive *shape = draw->shape;
    bool closed = shape->kind == IGES_FULL_TURN;
    double steps = 1;
    if (shape->kind != IGES_EXTRUSION) {
        if (at.u <= 0)
            return IGES_OK;
        /* A chord over the angle a lies r (1 - cos(a / 2)) <= r a^2 / 8 from its arc. */
        steps = ceil(shape->extent / iges_min(sqrt(8 * draw->tolerance / at.u), IGES_PI / 2));
    }
    iges_vec3 *points;
    IGES_TRY(count_points(draw, steps + !closed, error));
    IGES_TRY(add_line(draw, (size_t)steps + !closed, closed, &points, error));
    for (size_t i = 0; i < (size_t)steps + !closed; i++)
        points[i] = iges_primitive_point(shape, at, shape->extent * (double)i / steps);
    return IGES_OK;
}

static iges_status draw_parallels(drawing *draw, const iges_profile_member *member,
                                  iges_error *error)
{
    const iges_profile_piece *piece = &draw->shape->profile.segments[member->first_segment];
    size_t steps = piece->pcurve.degree == 1 || member->on_axis ? 1 : draw->parallel_steps;
    for (size_t i = 0; i < steps; i++) {
        double share = (double)i / (double)steps;
        while (share > piece->along.max)
            piece++;
        double s = (share - piece->along.min) / range_width(piece->along);
        IGES_TRY(draw_parallel(draw, pcurve_point(&piece->pcurve, s), error));
    }
    return IGES_OK;
}

static iges_status draw_primitive(const iges_primitive *shape,
                                  const iges_wireframe_options *options, iges_wireframe *result,
                                  iges_error *error)
{
    double tolerance =
        options->tolerance > 0 ? options->tolerance : IGES_VISIBLE * box_diagonal(shape->box);
    drawing draw = {shape,
                    shape->place,
                    result,
                    tolerance / shape->stretch,
                    (size_t)options->copy_steps,
                    (size_t)options->parallel_steps};
    if (draw.copy_steps == 0)
        draw.copy_steps =
            shape->kind == IGES_EXTRUSION ? 1 : (size_t)ceil(shape->extent / DEFAULT_COPY_ANGLE);
    draw.copy_count = draw.copy_steps + (shape->kind != IGES_FULL_TURN);

    iges_status status = draw_copies(&draw, error);
    for (size_t i = 0; i < shape->profile.member_count && status == IGES_OK; i++)
        status = draw_parallels(&draw, &shape->profile.members[i], error);
    iges_free(draw.outline.items);
    return status;
}

static iges_vec3 point_on_curve(void *user, double t)
{
    return adaptor_point(&((drawing *)user)->curve, t);
}

static bool add_point(void *user, iges_curve_sample sample)
{
    drawing *draw = user;
    return ++draw->point_count <= IGES_MAX_WIREFRAME_POINTS &&
           IGES_PUSH(draw->result->arena.context, &draw->points, sample.point);
}

static iges_status draw_curve(drawing *draw, iges_curve_adaptor curve, iges_range range,
                              iges_error *error)
{
    iges_flattener flattener = {point_on_curve, add_point, draw, draw->tolerance / 2,
                                .max_depth = MAX_HALVINGS};
    draw->curve = curve;
    draw->points.count = 0;
    iges_curve_sample from = {range.min, adaptor_point(&curve, range.min)}, to;
    bool stored = add_point(draw, from);
    for (; stored && from.t < range.max; from = to) {
        to.t = iges_adaptor_next(&curve, from.t, range.max);
        to.point = adaptor_point(&curve, to.t);
        stored = iges_flatten(&flattener, from, NULL, to);
    }
    IGES_TRY(count_points(draw, 0, error));
    if (!stored)
        return iges_no_memory(draw->result->arena.context, error);
    size_t count = draw->points.count;
    bool closed = count > 3 &&
                  vec3_distance(draw->points.items[0], from.point) < IGES_VISIBLE * draw->tolerance;
    iges_vec3 *points;
    IGES_TRY(add_line(draw, count - closed, closed, &points, error));
    for (size_t i = 0; i < count - closed; i++)
        points[i] = draw->points.items[i];
    return IGES_OK;
}

/* The parts of a face on which the parameter `axis` has this value. */
static iges_status draw_isoline(drawing *draw, const iges_trimmed_face *face, int axis,
                                double value, iges_error *error)
{
    draw->crossings.count = 0;
    for (const iges_trim *trim = face->trims; trim < face->trims + face->trim_count; trim++) {
        for (const iges_pcurve_segment *next = trim->segments;
             next < trim->segments + trim->segment_count; next++)
            if ((uv_axis(pcurve_start(next), axis) <= value) !=
                    (uv_axis(pcurve_end(next), axis) <= value) &&
                !IGES_PUSH(
                    draw->result->arena.context, &draw->crossings,
                    uv_axis(pcurve_point(next, iges_pcurve_solve(next, axis, value)), 1 - axis)))
                return iges_no_memory(draw->result->arena.context, error);
    }
    double *ends = draw->crossings.items;
    if (draw->crossings.count > 1)
        qsort(ends, draw->crossings.count, sizeof *ends, iges_compare_doubles);
    for (size_t i = 0; i + 1 < draw->crossings.count; i += 2) {
        iges_uv from = uv_with((iges_uv){ends[i], ends[i]}, axis, value),
                to = uv_with(from, 1 - axis, ends[i + 1]);
        iges_pcurve_segment line = {1, (iges_uvw[]){{from.u, from.v, 1}, {to.u, to.v, 1}}};
        if (ends[i + 1] > ends[i])
            IGES_TRY(
                draw_curve(draw, adapt_segment(face->surface, &line), (iges_range){0, 1}, error));
    }
    return IGES_OK;
}

/* An angle is divided as a sweep is, and any other curved parameter as a member of a profile. */
static iges_status draw_isolines(drawing *draw, const iges_trimmed_face *face, iges_error *error)
{
    for (int axis = 0; axis < 2 && !face->surface->affine; axis++) {
        const iges_domain *domain = &face->surface->domain[axis];
        size_t steps = domain->degree == 1 ? 1 : draw->parallel_steps;
        if (domain->period > 0)
            steps = draw->copy_steps
                        ? draw->copy_steps
                        : (size_t)ceil(range_width(face->extent[axis]) / domain->period *
                                           IGES_TWO_PI / DEFAULT_COPY_ANGLE -
                                       IGES_PRINTED);
        for (size_t i = 1; i < steps; i++)
            IGES_TRY(draw_isoline(draw, face, axis,
                                  iges_range_step(face->extent[axis], i, steps + 1), error));
    }
    return IGES_OK;
}

static iges_status draw_faces(drawing *draw, const iges_solid *solid, iges_diagnostics *scratch,
                              iges_error *error)
{
    iges_part part;
    iges_part_topology topology = {0};
    if (solid->step_count == 1)
        part = *solid->steps->brep;
    else
        IGES_TRY(iges_solid_evaluate(&scratch->arena, solid, scratch, &part, error));
    if (part.face_count > 0)
        IGES_TRY(iges_sew(&part, 1, &scratch->arena, &topology, error));
    if (draw->tolerance == 0)
        draw->tolerance = IGES_VISIBLE * box_diagonal(part.box);
    for (size_t i = 0; i < topology.edge_count; i++) {
        const iges_sewn_coedge *coedge = &topology.coedges[topology.edges[i].first_coedge];
        const iges_trimmed_face *face = topology.part->faces[coedge->face].trimmed;
        IGES_TRY(draw_curve(draw, adapt_trim(face->surface, &face->trims[coedge->trim]), coedge->s,
                            error));
    }
    for (size_t i = 0; i < part.face_count; i++)
        IGES_TRY(draw_isolines(draw, part.faces[i].trimmed, error));
    return IGES_OK;
}

static iges_status draw_solid(const iges_solid *solid, const iges_wireframe_options *options,
                              iges_wireframe *result, iges_error *error)
{
    if (solid_primitive(solid))
        return draw_primitive(solid_primitive(solid), options, result, error);
    iges_diagnostics scratch = {{solid->context}};
    drawing draw = {NULL,
                    solid->place,
                    result,
                    options->tolerance,
                    (size_t)options->copy_steps,
                    (size_t)options->parallel_steps};
    iges_status status = draw_faces(&draw, solid, &scratch, error);
    iges_free(draw.points.items);
    iges_free(draw.crossings.items);
    iges_diagnostics_release(&scratch);
    return status;
}

iges_status iges_wireframe_create(const iges_solid *solid, const iges_wireframe_options *options,
                                  iges_wireframe **wireframe, iges_error *error)
{
    if (wireframe)
        *wireframe = NULL;
    if (!solid || !wireframe)
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the solid or the place for the wireframe is NULL");
    iges_wireframe_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    if (!(chosen.tolerance >= 0) || chosen.copy_steps < 0 || chosen.parallel_steps < 0)
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the tolerance is %s and the steps are %d and %d, expected 0 or more",
                         IGES_NUM(chosen.tolerance), chosen.copy_steps, chosen.parallel_steps);
    if (chosen.parallel_steps == 0)
        chosen.parallel_steps = DEFAULT_PARALLEL_STEPS;

    iges_context *context = solid->context;
    iges_wireframe *result = iges_alloc(context, 1, sizeof *result);
    if (!result)
        return iges_no_memory(context, error);
    *result = (iges_wireframe){{context}};
    iges_status status = draw_solid(solid, &chosen, result, error);
    if (status == IGES_OK)
        *wireframe = result;
    else
        iges_wireframe_free(result);
    return status;
}

void iges_wireframe_free(iges_wireframe *wireframe)
{
    if (!wireframe)
        return;
    iges_free(wireframe->lines.items);
    iges_arena_release(&wireframe->arena);
    iges_free(wireframe);
}

size_t iges_wireframe_count(const iges_wireframe *wireframe)
{
    return wireframe ? wireframe->lines.count : 0;
}

const iges_polyline *iges_wireframe_get(const iges_wireframe *wireframe, size_t index)
{
    return index < iges_wireframe_count(wireframe) ? &wireframe->lines.items[index] : NULL;
}
