#include "model/nurbs_entities.h"

static void put_integers(iges_nurbs_writer *writer, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        draft_put(&writer->draft, values[i], IGES_SPELT_INTEGER);
}

#define PUT_INTEGERS(writer, ...)                                                                  \
    put_integers(writer, (double[]){__VA_ARGS__}, IGES_COUNT(((double[]){__VA_ARGS__})))

static void put_pointers(iges_nurbs_writer *writer, const iges_de *pointers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        draft_put(&writer->draft, pointers[i], IGES_SPELT_INTEGER);
}

static iges_entity *entity_at(const iges_nurbs_writer *writer, iges_de de)
{
    return &writer->model->entities.items[de / 2];
}

static iges_status put(iges_nurbs_writer *writer, int type, int form, iges_de *de,
                       iges_error *error)
{
    IGES_TRY(iges_put_entity(writer->model, &writer->draft, type, form, de, error));
    entity_at(writer, *de)->directory.matrix = 0;
    return IGES_OK;
}

iges_status iges_put_nurbs(iges_nurbs_writer *writer, const iges_nurbs *nurbs, iges_de *de,
                           iges_error *error)
{
    iges_draft *draft = &writer->draft;
    int directions = nurbs->knots[1] ? 2 : 1;
    size_t count = nurbs->count[0] * nurbs->count[1];
    if (directions == 1)
        PUT_INTEGERS(writer, (double)count - 1, nurbs->degree[0], 0, 0, !nurbs->rational, 0);
    else
        PUT_INTEGERS(writer, (double)nurbs->count[0] - 1, (double)nurbs->count[1] - 1,
                     nurbs->degree[0], nurbs->degree[1], 0, 0, !nurbs->rational, 0, 0);
    for (int k = 0; k < directions; k++)
        iges_draft_put_reals(draft, nurbs->knots[k],
                             nurbs->count[k] + (size_t)nurbs->degree[k] + 1);
    iges_draft_put_reals(draft, nurbs->weights, count);
    iges_draft_put_reals(draft, (const double *)nurbs->points, 3 * count);
    iges_draft_put_reals(draft, (const double *)nurbs->range, 2 * (size_t)directions);
    iges_draft_fill(draft, 0, IGES_SPELT_REAL, directions == 1 ? 3 : 0);
    IGES_TRY(put(writer, directions == 1 ? 126 : 128, 0, de, error));
    iges_entity_set_implied_flags(writer->model, entity_at(writer, *de));
    return IGES_OK;
}

/* With the pcurve's own parameter, as a 142 requires. On a plane it is exact. */
static iges_status find_model_curve(iges_nurbs_writer *writer, const iges_surface *surface,
                                    const iges_nurbs *pcurve, double tolerance, iges_nurbs **found,
                                    iges_error *error)
{
    iges_arena *arena = &writer->scratch;
    iges_spline_plan plan = nurbs_plan(pcurve);
    iges_transform onto;
    if (surface->affine) {
        iges_uv corner = {surface->domain[0].range.min, surface->domain[1].range.min};
        iges_vec3 there[IGES_DERIVATIVE_COUNT(1)];
        surface_eval(surface, corner, 1, there);
        onto = transform_from_frame(
            there[IGES_SU], there[IGES_SV], vec3(0, 0, 0),
            vec3_add_scaled(vec3_add_scaled(there[IGES_S], there[IGES_SU], -corner.u),
                            there[IGES_SV], -corner.v));
        plan.map = &onto;
    }
    const iges_curve *curve = iges_spline_curve_new(arena, &plan);
    if (curve && !surface->affine)
        curve = iges_surface_curve_new(arena, surface, curve);
    return curve ? iges_fit_curve_nurbs(arena, curve, pcurve->range[0], tolerance, found, error)
                 : iges_no_memory(arena->context, error);
}

static iges_status put_boundary(iges_nurbs_writer *writer, const iges_surface *surface, iges_de on,
                                const iges_nurbs *pcurve, double tolerance, iges_de *de,
                                iges_error *error)
{
    enum { PREFERS_PCURVE = 1 };
    iges_nurbs *in_space;
    iges_de curves[2] = {0, 0};
    iges_status status = find_model_curve(writer, surface, pcurve, tolerance, &in_space, error);
    if (iges_is_fatal(status))
        return status;
    IGES_TRY(iges_put_nurbs(writer, pcurve, &curves[0], error));
    entity_at(writer, curves[0])->directory.use = IGES_USE_PARAMETRIC;
    if (status == IGES_OK) /* The pcurve alone will do. */
        IGES_TRY(iges_put_nurbs(writer, in_space, &curves[1], error));
    PUT_INTEGERS(writer, 0, on, curves[0], curves[1], PREFERS_PCURVE);
    return put(writer, 142, 0, de, error);
}

iges_status iges_put_nurbs_face(iges_nurbs_writer *writer, const iges_trimmed_face *trimmed,
                                iges_de spline, iges_de *de, iges_error *error)
{
    iges_arena *arena = &writer->scratch;
    double tolerance = writer->tolerance > 0 ? writer->tolerance : face_nurbs_tolerance(trimmed, 1);
    iges_nurbs_face face;
    IGES_TRY(iges_fit_face_nurbs(arena, trimmed, trimmed->surface, tolerance, true, &face, error));
    iges_spline_plan plan = nurbs_plan(face.surface);
    const iges_surface *surface = iges_spline_surface_new(arena, &plan);
    iges_de *boundaries = iges_arena_zeroed(arena, 2 * face.loop_count, sizeof *boundaries);
    if (!surface || !boundaries)
        return iges_no_memory(arena->context, error);
    if (spline == 0)
        IGES_TRY(iges_put_nurbs(writer, face.surface, &spline, error));
    size_t outer_count = 0, count = 0;
    for (size_t i = 0; i < face.loop_count; i++) {
        outer_count += face.loops[i].outer;
        IGES_TRY(put_boundary(writer, surface, spline, face.loops[i].pcurves[0], tolerance,
                              &boundaries[i], error));
    }
    iges_de *faces = boundaries + face.loop_count;
    for (size_t first = 0, end = 1; first < face.loop_count; first = end++) {
        while (end < face.loop_count && !face.loops[end].outer)
            end++;
        PUT_INTEGERS(writer, spline, 1, (double)(end - first - 1));
        put_pointers(writer, boundaries + first, end - first);
        IGES_TRY(put(writer, 144, 0, outer_count == 1 ? de : &faces[count++], error));
    }
    if (outer_count == 1)
        return IGES_OK;
    PUT_INTEGERS(writer, (double)count);
    put_pointers(writer, faces, count);
    return put(writer, 402, 7, de, error);
}

iges_status iges_put_part(iges_nurbs_writer *writer, const iges_de *members, size_t count,
                          iges_de *de, iges_error *error)
{
    iges_de definition = 0;
    PUT_INTEGERS(writer, 0);
    draft_put(&writer->draft, 0, IGES_SPELT_EMPTY);
    PUT_INTEGERS(writer, (double)count);
    put_pointers(writer, members, count);
    IGES_TRY(put(writer, 308, 0, &definition, error));
    entity_at(writer, definition)->directory.use = 2;
    PUT_INTEGERS(writer, definition);
    iges_draft_put_reals(&writer->draft, (double[]){0, 0, 0, 1}, 4);
    return put(writer, 408, 0, de, error);
}
