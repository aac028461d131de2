/* Choosing between a boundary's curves in (u, v) and its curves in space. */
#include "geom/trimming/trimming.h"

enum { MAX_PROBES = 32, BOX_STEPS = 3 };

/* Shares of the loop's size. */
static const double DISAGREEING = 2e-3; /* Beyond this, one of the two kinds of curve is wrong. */
static const double STRAYING = 2e-4;
static const double INEXACT = 1e-10;
static const double OPEN = 1e-2;

/* Of the surface's range. */
static const double ROUNDING = 1e-13;

typedef enum { WHICHEVER_FITS, ALWAYS_UV, ALWAYS_MODEL } preference;

static iges_vec3 curve_at_share(const iges_curve *curve, double share)
{
    return curve_point(curve, iges_lerp(curve->domain.range.min, curve->domain.range.max, share));
}

static iges_box curve_box(const iges_curve *curve)
{
    iges_box box = box_empty();
    for (int step = 0; step <= BOX_STEPS; step++)
        box = box_add(box, curve_at_share(curve, (double)step / BOX_STEPS));
    return box;
}

iges_box iges_outline_box(const iges_outline *outline)
{
    iges_box box = box_empty();
    for (size_t i = 0; i < outline->border_count; i++) {
        const iges_curve *model = outline->borders[i].model;
        for (size_t j = 0; model && j < iges_curve_member_count(model); j++)
            box = box_join(box, curve_box(iges_curve_member(model, j)));
    }
    return box;
}

/* Exporters often write a straight line as a spline of many pieces, each of which would cost. */
static void straighten(const iges_chart *chart, iges_trim *trim)
{
    iges_uv start = trim_start(trim), end = trim_end(trim), way = uv_sub(end, start);
    iges_uv scale = {1 / range_width(chart->window[0]), 1 / range_width(chart->window[1])};
    way = (iges_uv){way.u * scale.u, way.v * scale.v};
    double slack = ROUNDING * hypot(way.u, way.v), reached = 0;
    if (!(slack > 0) || !range_is_finite(chart->range[0]) || !range_is_finite(chart->range[1]))
        return;
    for (size_t i = 0; i < trim->span_count; i++) {
        for (int k = 0; k <= trim->spans[i].degree; k++) {
            iges_uv offset = uv_sub(span_control(&trim->spans[i], k), start);
            offset = (iges_uv){offset.u * scale.u, offset.v * scale.v};
            double along = offset.u * way.u + offset.v * way.v;
            if (!(fabs(uv_cross(way, offset)) <= slack && along >= reached - slack))
                return;
            reached = along;
        }
    }
    trim->span_count = 1;
    trim->spans[0].degree = 1;
    trim->spans[0].points[1] = (iges_uvw){end.u, end.v, 1};
}

static iges_status add_uv_curve(iges_trimming *work, const iges_curve *curve, iges_ring *ring,
                                iges_error *error)
{
    iges_strand strand = {0};
    work->beziers.count = 0;
    IGES_TRY(iges_curve_to_beziers(curve, &work->scratch, &work->beziers, error));
    for (size_t i = 0; i < work->beziers.count; i++) {
        const iges_bezier *piece = &work->beziers.items[i];
        iges_span span = {piece->degree, iges_arena_alloc(&work->scratch, (size_t)piece->degree + 1,
                                                          sizeof(iges_uvw))};
        if (!span.points || !iges_strand_add(&work->scratch, &strand, span))
            return iges_no_memory(work->scratch.context, error);
        for (int k = 0; k <= piece->degree; k++)
            span.points[k] = (iges_uvw){piece->points[k].x, piece->points[k].y, piece->points[k].w};
        iges_span_normalize(&span);
    }
    if (strand.trim.span_count == 0)
        return IGES_OK;
    straighten(&work->chart, &strand.trim);
    if (!iges_trim_place_stations(&work->scratch, work->chart.surface, &strand.trim) ||
        !iges_ring_add(&work->scratch, ring, strand))
        return iges_no_memory(work->scratch.context, error);
    return IGES_OK;
}

static iges_status trace_uv(iges_trimming *work, const iges_border *border, iges_ring *part,
                            iges_error *error)
{
    for (size_t i = 0; i < border->uv_count; i++)
        for (size_t j = 0; j < iges_curve_member_count(border->uv[i]); j++)
            IGES_TRY(add_uv_curve(work, iges_curve_member(border->uv[i], j), part, error));
    return IGES_OK;
}

static iges_status trace_model(iges_trimming *work, const iges_border *border, iges_ring *part,
                               iges_error *error)
{
    for (size_t i = 0; i < iges_curve_member_count(border->model); i++) {
        const iges_curve *member = iges_curve_member(border->model, i);
        if (box_diagonal(curve_box(member)) > INEXACT * part->size)
            IGES_TRY(iges_project_curve(work, member, part, error));
    }
    if (border->model_reversed)
        iges_ring_reverse(part);
    return IGES_OK;
}

static double distance_to_stations(const iges_trim *trim, iges_vec3 point)
{
    iges_box box = box_empty();
    for (size_t i = 0; i < trim->station_count; i++)
        box = box_add(box, trim->stations[i].point);
    return sqrt(box_distance2(box, point)) - IGES_STATION_SAG * box_diagonal(box);
}

/*
 * How far the space curve strays from the strands. Not the other way round, because only the
 * strands need run along seams and poles.
 */
static double measure_mismatch(const iges_surface *surface, const iges_curve *model,
                               const iges_ring *part)
{
    size_t members = iges_curve_member_count(model);
    size_t each = members <= 2 ? 3 : members < part->count ? 2 : 1;
    size_t probes = members * each < MAX_PROBES ? members * each : MAX_PROBES;
    double mismatch = 0;
    for (size_t probe = 0; probe < probes; probe++) {
        size_t slot = probe * members * each / probes, member = slot / each;
        iges_vec3 point = curve_at_share(iges_curve_member(model, member),
                                         ((double)(slot % each) + 0.43) / (double)each);
        double nearest = INFINITY, s;
        for (size_t k = 0; k < part->count && nearest > mismatch; k++) {
            /* The members of the two kinds usually correspond, so that one is tried first. */
            const iges_trim *trim =
                &part->strands[(member * part->count / members + k) % part->count].trim;
            if (k == 0 || distance_to_stations(trim, point) < nearest)
                nearest = iges_min(iges_trim_nearest(surface, trim, trim_range(trim), point, &s),
                                   nearest);
        }
        mismatch = iges_max(nearest, mismatch);
    }
    return mismatch;
}

/* How far the strands stray from a spline's range, where it is continued blindly. */
static double measure_straying(const iges_chart *chart, const iges_ring *part)
{
    double straying = 0;
    for (size_t i = 0; i < part->count && !chart->surface->affine; i++) {
        const iges_trim *trim = &part->strands[i].trim;
        for (size_t j = 0; j < trim->station_count; j++) {
            iges_uv at = trim_point(trim, trim->stations[j].s), kept = at;
            for (int axis = 0; axis < 2; axis++)
                if (chart->wrap[axis] == 0)
                    kept = uv_with(kept, axis, range_clamp(chart->range[axis], uv_axis(at, axis)));
            if (kept.u != at.u || kept.v != at.v)
                straying = iges_max(
                    vec3_distance(surface_point(chart->surface, kept), trim->stations[j].point),
                    straying);
        }
    }
    return straying;
}

/* Replaces `part` by the projected space curve, if that is nearer the surface than to `part`. */
static iges_status settle_conflict(iges_trimming *work, const iges_border *border, iges_ring *part,
                                   iges_error *error)
{
    const iges_surface *surface = work->chart.surface;
    part->mismatch = measure_mismatch(surface, border->model, part);
    bool disagree = part->mismatch > DISAGREEING * part->size;
    /* On a plane, projection is exact and cheap, so it also beats a fair approximation. */
    bool improvable = surface->affine && part->mismatch > INEXACT * part->size;
    double straying = measure_straying(&work->chart, part);
    if (!disagree && !improvable && !(straying > STRAYING * part->size))
        return IGES_OK;

    iges_ring projected = {.size = part->size};
    iges_status status = trace_model(work, border, &projected, error);
    if (iges_is_fatal(status))
        return status;
    if (status == IGES_OK && projected.off_surface < 0.5 * iges_max(part->mismatch, straying)) {
        projected.refuted = disagree ? part->mismatch : 0;
        *part = projected;
    }
    return IGES_OK;
}

static iges_status trace_border(iges_trimming *work, const iges_border *border, preference prefer,
                                iges_ring *ring, iges_error *error)
{
    iges_ring part = {.size = ring->size};
    bool has_model = border->model && ring->size > 0;
    if (!has_model || prefer != ALWAYS_MODEL)
        IGES_TRY(trace_uv(work, border, &part, error));
    if (has_model && part.count == 0)
        IGES_TRY(trace_model(work, border, &part, error));
    else if (has_model && prefer == WHICHEVER_FITS)
        IGES_TRY(settle_conflict(work, border, &part, error));

    for (size_t i = 0; i < part.count; i++) {
        part.strands[i].trim.edge = border->edge;
        if (!iges_ring_add(&work->scratch, ring, part.strands[i]))
            return iges_no_memory(work->scratch.context, error);
    }
    ring->mismatch = iges_max(part.mismatch, ring->mismatch);
    ring->refuted = iges_max(part.refuted, ring->refuted);
    ring->off_surface = iges_max(part.off_surface, ring->off_surface);
    return IGES_OK;
}

static bool ring_is_finite(const iges_ring *ring)
{
    for (size_t i = 0; i < ring->count; i++) {
        const iges_trim *trim = &ring->strands[i].trim;
        for (size_t j = 0; j < trim->span_count; j++)
            for (int k = 0; k <= trim->spans[j].degree; k++) {
                iges_uv at = span_control(&trim->spans[j], k);
                if (!isfinite(at.u * at.u + at.v * at.v))
                    return false;
            }
    }
    return isfinite(ring->size);
}

static iges_status trace_ring(iges_trimming *work, const iges_outline *outline, preference prefer,
                              iges_ring *ring, iges_error *error)
{
    iges_box box = iges_outline_box(outline);
    *ring = (iges_ring){.outer = outline->outer, .size = box_diagonal(box)};
    for (size_t i = 0; i < outline->border_count; i++)
        IGES_TRY(trace_border(work, &outline->borders[i], prefer, ring, error));
    for (size_t i = 0; i < ring->count; i++)
        for (size_t j = 0; j < ring->strands[i].trim.station_count; j++)
            box = box_add(box, ring->strands[i].trim.stations[j].point);
    ring->size = box_diagonal(box);
    if (!ring_is_finite(ring))
        return iges_fail_at(error, IGES_ERR_INVALID, work->plan->place,
                            "a boundary has no finite place on the surface");
    if (!iges_ring_join(work, ring) || !iges_ring_make_monotone(&work->scratch, ring))
        return iges_no_memory(work->scratch.context, error);
    iges_ring_measure(ring);
    return IGES_OK;
}

iges_status iges_trace_outline(iges_trimming *work, const iges_outline *outline, iges_ring *ring,
                               iges_error *error)
{
    IGES_TRY(trace_ring(work, outline, WHICHEVER_FITS, ring, error));
    bool has_both = false;
    for (size_t i = 0; i < outline->border_count; i++)
        has_both |= outline->borders[i].model && outline->borders[i].uv_count > 0;

    /* One kind of curve may lack a member that the other has. */
    for (preference prefer = ALWAYS_UV;
         has_both && prefer <= ALWAYS_MODEL && ring->opening > OPEN * ring->size; prefer++) {
        if (prefer == ALWAYS_UV && ring->refuted > 0)
            continue;
        iges_ring other;
        iges_status status = trace_ring(work, outline, prefer, &other, error);
        if (iges_is_fatal(status))
            return status;
        if (status == IGES_OK && other.count > 0 &&
            other.opening + other.off_surface < 0.5 * ring->opening)
            *ring = other;
    }
    return IGES_OK;
}
