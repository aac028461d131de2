/* The measures of one curve or one surface, and sums of measures. */
#include "query/measure/accumulator.h"
#include "query/measure/extents.h"
#include "topology/integrate.h"

#include <float.h>

static void add_mass(iges_mass *mass, iges_mass more)
{
    mass->amount += more.amount;
    mass->first = vec3_add(mass->first, more.first);
}

void iges_sum_add(iges_accumulator *sum, const iges_accumulator *more)
{
    sum->face_count += more->face_count;
    sum->wire_count += more->wire_count;
    sum->open_edge_count += more->open_edge_count;
    sum->closed_shell_count += more->closed_shell_count;
    sum->solid_count += more->solid_count;
    sum->open_body_count += more->open_body_count;
    add_mass(&sum->points, more->points);
    add_mass(&sum->length, more->length);
    add_mass(&sum->area, more->area);
    add_mass(&sum->volume, more->volume);
    sum->face_box = box_join(sum->face_box, more->face_box);
    sum->other_box = box_join(sum->other_box, more->other_box);
}

iges_measures iges_sum_measures(const iges_accumulator *sum)
{
    iges_mass mass = sum->closed_shell_count > 0 ? sum->volume
                     : sum->face_count > 0       ? sum->area
                     : sum->wire_count > 0       ? sum->length
                                                 : sum->points;
    return (iges_measures){
        .size = sizeof(iges_measures),
        .face_count = sum->face_count,
        .wire_count = sum->wire_count,
        .open_edge_count = sum->open_edge_count,
        .length = sum->wire_count > 0 ? sum->length.amount : NAN,
        .area = sum->face_count > 0 ? sum->area.amount : NAN,
        .volume = sum->closed_shell_count > 0 ? sum->volume.amount : NAN,
        .centroid =
            mass.amount != 0 ? vec3_scale(mass.first, 1 / mass.amount) : vec3(NAN, NAN, NAN),
        .box = sum->face_count > 0 ? sum->face_box : sum->other_box,
        .solid_count = sum->solid_count,
        .open_body_count = sum->open_body_count,
    };
}

iges_status iges_sum_write(const iges_accumulator *sum, iges_measures *measures, iges_error *error)
{
    if (!measures)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the measures must not be NULL");
    iges_measures all = iges_sum_measures(sum);
    iges_sized_write(measures, &all, sizeof all);
    return IGES_OK;
}

iges_accumulator iges_sum_curve(const iges_curve *curve, iges_range t, bool with_box)
{
    iges_accumulator sum = sum_empty();
    sum.wire_count = 1;
    sum.length.amount = iges_curve_length(curve, t, &sum.length.first);
    if (with_box)
        sum.other_box = iges_tight_curve_box(curve, t);
    return sum;
}

static iges_status choose_part(iges_range whole, const iges_range *wanted, char name,
                               iges_place place, iges_range *part, iges_error *error)
{
    *part = wanted ? *wanted : whole;
    if (!wanted && !range_is_finite(whole))
        return iges_fail_at(error, IGES_ERR_DOMAIN, place,
                            "%c is infinite, so a part of it must be named", name);
    double rounding = 8 * DBL_EPSILON * (fabs(part->min) + fabs(part->max));
    if (!range_is_finite(*part) || part->min > part->max || part->min < whole.min - rounding ||
        part->max > whole.max + rounding)
        return iges_fail_at(error, IGES_ERR_DOMAIN, place,
                            "%c is to run from %s to %s, expected a finite part of [%s, %s]", name,
                            IGES_NUM(part->min), IGES_NUM(part->max), IGES_NUM(whole.min),
                            IGES_NUM(whole.max));
    return IGES_OK;
}

iges_status iges_curve_measure(const iges_curve *curve, const iges_range *t,
                               iges_measures *measures, iges_error *error)
{
    if (!curve)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the curve must not be NULL");
    iges_range part;
    IGES_TRY(choose_part(curve->domain.range, t, 't', curve->place, &part, error));
    iges_accumulator sum = iges_sum_curve(curve, part, true);
    return iges_sum_write(&sum, measures, error);
}

static iges_status sum_rectangle(iges_arena *arena, const iges_surface *surface,
                                 const iges_range part[2], iges_accumulator *sum, iges_error *error)
{
    const iges_trimmed_face *trimmed;
    IGES_TRY(iges_trimmed_face_rectangle(arena, surface, part, &trimmed, error));
    iges_moments moments;
    if (!iges_face_moments(trimmed, IGES_FINE_TOLERANCE, &moments))
        return iges_no_memory(arena->context, error);
    sum->face_count = 1;
    sum->area =
        (iges_mass){moments.area, vec3_add_scaled(moments.first, moments.origin, moments.area)};
    sum->face_box = iges_tight_face_box(surface, trimmed);
    return IGES_OK;
}

iges_status iges_surface_measure(const iges_surface *surface, const iges_range *u,
                                 const iges_range *v, iges_measures *measures, iges_error *error)
{
    if (!surface)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the surface must not be NULL");
    iges_range part[2];
    IGES_TRY(choose_part(surface->domain[0].range, u, 'u', surface->place, &part[0], error));
    IGES_TRY(choose_part(surface->domain[1].range, v, 'v', surface->place, &part[1], error));
    if (range_width(part[0]) == 0 || range_width(part[1]) == 0)
        return iges_fail_at(error, IGES_ERR_DOMAIN, surface->place,
                            "the rectangle to measure has no width");
    iges_arena arena = {surface->context};
    iges_accumulator sum = sum_empty();
    iges_status status = sum_rectangle(&arena, surface, part, &sum, error);
    iges_arena_release(&arena);
    return status == IGES_OK ? iges_sum_write(&sum, measures, error) : status;
}
