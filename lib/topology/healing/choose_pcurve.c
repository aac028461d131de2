/* Choosing between a boundary's curves in (u, v) and its curves in space. */
#include "topology/healing/healing.h"

enum { BOX_STEPS = 3 };

/* Shares of the loop's size. */
static const double DISAGREEING = 2e-3; /* Beyond this, one of the two kinds of curve is wrong. */
static const double STRAYING = 2e-4;
static const double OPEN = 1e-2;

typedef enum { WHICHEVER_FITS, ALWAYS_UV, ALWAYS_MODEL } preference;

static iges_box curve_box(const iges_curve *curve)
{
    iges_box box = box_empty();
    for (int step = 0; step <= BOX_STEPS; step++)
        box = box_add(box, curve_at_share(curve, (double)step / BOX_STEPS));
    return box;
}

iges_box iges_input_loop_box(const iges_input_loop *input)
{
    iges_box box = box_empty();
    for (size_t i = 0; i < input->coedge_count; i++) {
        const iges_curve *model = input->coedges[i].model;
        for (size_t j = 0; model && j < iges_curve_member_count(model); j++)
            box = box_join(box, curve_box(iges_curve_member(model, j)));
    }
    return box;
}

/* Exporters often write a straight line as a spline of many pieces, each of which would cost. */
static void straighten(const iges_surface_analysis *analysis, iges_trim *trim)
{
    iges_uv start = trim_start(trim), end = trim_end(trim), way = uv_sub(end, start);
    iges_uv scale = {1 / range_width(analysis->window[0]), 1 / range_width(analysis->window[1])};
    way = (iges_uv){way.u * scale.u, way.v * scale.v};
    double slack = IGES_NEGLIGIBLE * hypot(way.u, way.v), reached = 0;
    if (!(slack > 0) || !range_is_finite(analysis->range[0]) ||
        !range_is_finite(analysis->range[1]))
        return;
    for (size_t i = 0; i < trim->segment_count; i++) {
        for (int k = 0; k <= trim->segments[i].degree; k++) {
            iges_uv offset = uv_sub(pcurve_control(&trim->segments[i], k), start);
            offset = (iges_uv){offset.u * scale.u, offset.v * scale.v};
            double along = offset.u * way.u + offset.v * way.v;
            if (!(fabs(uv_cross(way, offset)) <= slack && along >= reached - slack))
                return;
            reached = along;
        }
    }
    trim->segment_count = 1;
    trim->segments[0].degree = 1;
    trim->segments[0].points[1] = (iges_uvw){end.u, end.v, 1};
}

static iges_status add_uv_curve(iges_healing *work, const iges_curve *curve,
                                iges_loop_builder *loop, iges_error *error)
{
    iges_pcurve_builder pcurve = {0};
    work->beziers.count = 0;
    IGES_TRY(iges_curve_to_beziers(curve, &work->scratch, &work->beziers, error));
    for (size_t i = 0; i < work->beziers.count; i++) {
        const iges_bezier *piece = &work->beziers.items[i];
        iges_pcurve_segment segment = {
            piece->degree,
            iges_arena_alloc(&work->scratch, (size_t)piece->degree + 1, sizeof(iges_uvw))};
        if (!segment.points || !iges_pcurve_add(&work->scratch, &pcurve, segment))
            return iges_no_memory(work->scratch.context, error);
        for (int k = 0; k <= piece->degree; k++)
            segment.points[k] =
                (iges_uvw){piece->points[k].x, piece->points[k].y, piece->points[k].w};
        iges_pcurve_normalize(&segment);
    }
    if (pcurve.trim.segment_count == 0)
        return IGES_OK;
    straighten(&work->analysis, &pcurve.trim);
    if (!iges_trim_place_samples(&work->scratch, &work->unrolled.surface, &pcurve.trim) ||
        !iges_loop_add(&work->scratch, loop, pcurve))
        return iges_no_memory(work->scratch.context, error);
    return IGES_OK;
}

static iges_status heal_uv(iges_healing *work, const iges_input_coedge *coedge,
                           iges_loop_builder *part, iges_error *error)
{
    for (size_t i = 0; i < coedge->uv_count; i++)
        for (size_t j = 0; j < iges_curve_member_count(coedge->uv[i]); j++)
            IGES_TRY(add_uv_curve(work, iges_curve_member(coedge->uv[i], j), part, error));
    return IGES_OK;
}

static iges_status heal_model(iges_healing *work, const iges_input_coedge *coedge,
                              iges_loop_builder *part, iges_error *error)
{
    for (size_t i = 0; i < iges_curve_member_count(coedge->model); i++) {
        const iges_curve *member = iges_curve_member(coedge->model, i);
        if (box_diagonal(curve_box(member)) > IGES_FIT_ERROR * part->size)
            IGES_TRY(iges_pull_back_curve(work, member, part, error));
    }
    if (coedge->model_reversed)
        iges_loop_reverse(part);
    return IGES_OK;
}

/*
 * Replaces a pcurve by its partner's projection, if that lies on the surface. It takes the pcurve's
 * place among the turns of the surface, so the loop still says which side is meant.
 */
static iges_status refit(iges_healing *work, iges_loop_builder *part, iges_pcurve_builder *pcurve,
                         iges_deviation *deviation, iges_error *error)
{
    const iges_surface_analysis *analysis = &work->analysis;
    double near = 0.25 * deviation->distance;
    iges_vec3 point = curve_point(deviation->curve, deviation->t);
    if (!(iges_invert_point_near(analysis, point, deviation->at, 0.1 * near).distance < near))
        return IGES_OK;
    iges_loop_builder projected = {.size = part->size};
    iges_status status = iges_pull_back_curve(work, deviation->curve, &projected, error);
    if (status != IGES_OK || projected.count != 1 || !(projected.off_surface < near))
        return iges_is_fatal(status) ? status : IGES_OK;
    iges_pcurve_builder *fitted = projected.pcurves;
    if (deviation->reversed)
        iges_pcurve_reverse(fitted);
    for (int axis = 0; axis < 2; axis++) {
        double apart[2] = {
            uv_axis(uv_sub(trim_start(&pcurve->trim), trim_start(&fitted->trim)), axis),
            uv_axis(uv_sub(trim_end(&pcurve->trim), trim_end(&fitted->trim)), axis)};
        if (whole_turns(analysis, axis, apart[0]) != whole_turns(analysis, axis, apart[1]))
            return IGES_OK;
        iges_pcurve_shift(fitted, axis, whole_turns(analysis, axis, apart[0]));
    }
    *pcurve = (iges_pcurve_builder){fitted->trim, fitted->capacity};
    part->refuted = iges_max(deviation->distance, part->refuted);
    deviation->distance = projected.off_surface;
    return iges_trim_place_samples(&work->scratch, &work->unrolled.surface, &pcurve->trim)
               ? IGES_OK
               : iges_no_memory(work->scratch.context, error);
}

static iges_status measure_mismatch(iges_healing *work, const iges_curve *model,
                                    iges_loop_builder *part, iges_error *error)
{
    bool *paired =
        iges_arena_zeroed(&work->scratch, iges_curve_member_count(model), sizeof *paired);
    if (!paired)
        return iges_no_memory(work->scratch.context, error);
    for (size_t i = 0; i < part->count; i++) {
        iges_deviation deviation = iges_find_deviation(work, part, i, model, paired);
        if (!deviation.curve)
            continue;
        if (deviation.distance > STRAYING * part->size && !work->analysis.surface->affine)
            IGES_TRY(refit(work, part, &part->pcurves[i], &deviation, error));
        part->mismatch = iges_max(deviation.distance, part->mismatch);
    }
    part->mismatch = iges_max(iges_unpaired_mismatch(work, part, model, paired), part->mismatch);
    return IGES_OK;
}

/* How far the pcurves stray from a spline's range, where it is continued blindly. */
static double measure_straying(const iges_surface_analysis *analysis, const iges_loop_builder *part)
{
    double straying = 0;
    for (size_t i = 0; i < part->count && !analysis->surface->affine; i++) {
        const iges_trim *trim = &part->pcurves[i].trim;
        for (size_t j = 0; j < trim->sample_count; j++) {
            iges_uv at = trim_point(trim, trim->samples[j].s), kept = at;
            for (int axis = 0; axis < 2; axis++)
                if (analysis->wrap[axis] == 0)
                    kept =
                        uv_with(kept, axis, range_clamp(analysis->range[axis], uv_axis(at, axis)));
            if (kept.u != at.u || kept.v != at.v)
                straying = iges_max(
                    vec3_distance(surface_point(analysis->surface, kept), trim->samples[j].point),
                    straying);
        }
    }
    return straying;
}

/* Replaces `part` by the projected space curve, if that is nearer the surface than to `part`. */
static iges_status settle_conflict(iges_healing *work, const iges_input_coedge *coedge,
                                   iges_loop_builder *part, iges_error *error)
{
    const iges_surface *surface = work->analysis.surface;
    IGES_TRY(measure_mismatch(work, coedge->model, part, error));
    bool disagree = part->mismatch > DISAGREEING * part->size;
    /* On a plane, projection is exact and cheap, so it also beats a fair approximation. */
    bool improvable = surface->affine && part->mismatch > IGES_FIT_ERROR * part->size;
    double straying = measure_straying(&work->analysis, part);
    if (!disagree && !improvable && !(straying > STRAYING * part->size))
        return IGES_OK;

    iges_loop_builder projected = {.size = part->size};
    iges_status status = heal_model(work, coedge, &projected, error);
    if (iges_is_fatal(status))
        return status;
    if (status == IGES_OK && projected.off_surface < 0.5 * iges_max(part->mismatch, straying)) {
        projected.refuted = disagree ? part->mismatch : 0;
        *part = projected;
    }
    return IGES_OK;
}

static iges_status heal_coedge(iges_healing *work, const iges_input_coedge *coedge,
                               preference prefer, iges_loop_builder *loop, iges_error *error)
{
    iges_loop_builder part = {.size = loop->size};
    bool has_model = coedge->model && loop->size > 0;
    if (!has_model || prefer != ALWAYS_MODEL)
        IGES_TRY(heal_uv(work, coedge, &part, error));
    if (has_model && part.count == 0)
        IGES_TRY(heal_model(work, coedge, &part, error));
    else if (has_model && prefer == WHICHEVER_FITS)
        IGES_TRY(settle_conflict(work, coedge, &part, error));

    for (size_t i = 0; i < part.count; i++) {
        part.pcurves[i].trim.edge = coedge->edge;
        if (!iges_loop_add(&work->scratch, loop, part.pcurves[i]))
            return iges_no_memory(work->scratch.context, error);
    }
    loop->mismatch = iges_max(part.mismatch, loop->mismatch);
    loop->refuted = iges_max(part.refuted, loop->refuted);
    loop->off_surface = iges_max(part.off_surface, loop->off_surface);
    return IGES_OK;
}

static bool loop_is_finite(const iges_loop_builder *loop)
{
    for (size_t i = 0; i < loop->count; i++) {
        const iges_trim *trim = &loop->pcurves[i].trim;
        for (size_t j = 0; j < trim->segment_count; j++)
            for (int k = 0; k <= trim->segments[j].degree; k++) {
                iges_uv at = pcurve_control(&trim->segments[j], k);
                if (!isfinite(at.u * at.u + at.v * at.v))
                    return false;
            }
    }
    return isfinite(loop->size);
}

static iges_status heal_loop(iges_healing *work, const iges_input_loop *input, preference prefer,
                             iges_loop_builder *loop, iges_error *error)
{
    iges_box box = iges_input_loop_box(input);
    *loop = (iges_loop_builder){.outer = input->outer, .size = box_diagonal(box)};
    for (size_t i = 0; i < input->coedge_count; i++)
        IGES_TRY(heal_coedge(work, &input->coedges[i], prefer, loop, error));
    for (size_t i = 0; i < loop->count; i++)
        for (size_t j = 0; j < loop->pcurves[i].trim.sample_count; j++)
            box = box_add(box, loop->pcurves[i].trim.samples[j].point);
    loop->size = box_diagonal(box);
    if (!loop_is_finite(loop))
        return iges_fail_at(error, IGES_ERR_INVALID, work->input->place,
                            "a boundary has no finite place on the surface");
    if (!iges_loop_close_gaps(work, loop))
        return iges_no_memory(work->scratch.context, error);
    for (iges_loop_builder *part = loop; part; part = part->next) {
        if (!iges_loop_make_monotone(&work->scratch, part))
            return iges_no_memory(work->scratch.context, error);
        iges_loop_measure(part);
        loop->opening = iges_max(part->opening, loop->opening);
    }
    return IGES_OK;
}

iges_status iges_heal_loop(iges_healing *work, const iges_input_loop *input,
                           iges_loop_builder *loop, iges_error *error)
{
    IGES_TRY(heal_loop(work, input, WHICHEVER_FITS, loop, error));
    bool has_both = false;
    for (size_t i = 0; i < input->coedge_count; i++)
        has_both |= input->coedges[i].model && input->coedges[i].uv_count > 0;

    /* One kind of curve may lack a member that the other has. */
    for (preference prefer = ALWAYS_UV;
         has_both && prefer <= ALWAYS_MODEL && loop->opening > OPEN * loop->size; prefer++) {
        if (prefer == ALWAYS_UV && loop->refuted > 0)
            continue;
        iges_loop_builder other;
        iges_status status = heal_loop(work, input, prefer, &other, error);
        if (iges_is_fatal(status))
            return status;
        if (status == IGES_OK && (other.count > 0 || other.next) &&
            other.opening + other.off_surface < 0.5 * loop->opening)
            *loop = other;
    }
    return IGES_OK;
}
