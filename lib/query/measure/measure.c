/* The measures of one curve or one surface, and sums of measures. */
#include "query/measure/extents.h"
#include "query/measure/integrate.h"
#include "query/measure/tally.h"

#include <float.h>

static void add_mass(iges_mass *mass, iges_mass more)
{
    mass->amount += more.amount;
    mass->first = vec3_add(mass->first, more.first);
}

void iges_tally_add(iges_tally *tally, const iges_tally *more)
{
    tally->face_count += more->face_count;
    tally->wire_count += more->wire_count;
    tally->open_edge_count += more->open_edge_count;
    tally->closed_shell_count += more->closed_shell_count;
    add_mass(&tally->points, more->points);
    add_mass(&tally->length, more->length);
    add_mass(&tally->area, more->area);
    add_mass(&tally->volume, more->volume);
    tally->face_box = box_join(tally->face_box, more->face_box);
    tally->other_box = box_join(tally->other_box, more->other_box);
}

iges_measures iges_tally_measures(const iges_tally *tally)
{
    iges_mass mass = tally->closed_shell_count > 0 ? tally->volume
                     : tally->face_count > 0       ? tally->area
                     : tally->wire_count > 0       ? tally->length
                                                   : tally->points;
    return (iges_measures){
        .size = sizeof(iges_measures),
        .face_count = tally->face_count,
        .wire_count = tally->wire_count,
        .open_edge_count = tally->open_edge_count,
        .length = tally->wire_count > 0 ? tally->length.amount : NAN,
        .area = tally->face_count > 0 ? tally->area.amount : NAN,
        .volume = tally->closed_shell_count > 0 ? tally->volume.amount : NAN,
        .centroid =
            mass.amount != 0 ? vec3_scale(mass.first, 1 / mass.amount) : vec3(NAN, NAN, NAN),
        .box = tally->face_count > 0 ? tally->face_box : tally->other_box,
    };
}

iges_status iges_tally_write(const iges_tally *tally, iges_measures *measures, iges_error *error)
{
    if (!measures)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the measures must not be NULL");
    iges_measures all = iges_tally_measures(tally);
    iges_sized_write(measures, &all, sizeof all);
    return IGES_OK;
}

iges_tally iges_tally_curve(const iges_curve *curve, iges_range t, bool with_box)
{
    iges_tally tally = tally_empty();
    tally.wire_count = 1;
    tally.length.amount = iges_curve_length(curve, t, &tally.length.first);
    if (with_box)
        tally.other_box = iges_tight_curve_box(curve, t);
    return tally;
}

static iges_status choose_part(iges_range whole, const iges_range *wanted, char name,
                               iges_place place, iges_range *part, iges_error *error)
{
    *part = wanted ? *wanted : whole;
    if (!wanted && !range_is_finite(whole))
        return iges_fail_at(error, IGES_ERR_DOMAIN, place,
                            "%c has no end, so a part of it must be named", name);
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
    iges_tally tally = iges_tally_curve(curve, part, true);
    return iges_tally_write(&tally, measures, error);
}

static iges_status tally_rectangle(iges_arena *arena, const iges_surface *surface,
                                   const iges_range part[2], iges_tally *tally, iges_error *error)
{
    const iges_region *region;
    IGES_TRY(iges_region_rectangle(arena, surface, part, &region, error));
    iges_moments moments;
    if (!iges_region_moments(region, IGES_FINE_TOLERANCE, &moments))
        return iges_no_memory(arena->context, error);
    tally->face_count = 1;
    tally->area =
        (iges_mass){moments.area, vec3_add_scaled(moments.first, moments.origin, moments.area)};
    tally->face_box = iges_tight_face_box(surface, region);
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
    iges_tally tally = tally_empty();
    iges_status status = tally_rectangle(&arena, surface, part, &tally, error);
    iges_arena_release(&arena);
    return status == IGES_OK ? iges_tally_write(&tally, measures, error) : status;
}
