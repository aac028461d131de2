/* The public calls on one NURBS, and the map between its parameters and the original's. */
#include "geom/nurbs.h"

iges_status iges_read_nurbs_options(const iges_nurbs_options *given, iges_nurbs_options *options,
                                    iges_error *error)
{
    iges_sized_read(options, sizeof *options, given);
    if (!(options->tolerance >= 0 && isfinite(options->tolerance)))
        return iges_fail(error, IGES_ERR_ARGUMENT, "the tolerance is %s, expected 0 or more",
                         IGES_NUM(options->tolerance));
    return IGES_OK;
}

static iges_range choose_range(iges_range given, const iges_domain *domain)
{
    return given.min == 0 && given.max == 0 ? domain->range : given;
}

static iges_status create(const iges_curve *curve, const iges_surface *surface,
                          const iges_nurbs_options *given, iges_nurbs **nurbs, iges_error *error)
{
    if (nurbs)
        *nurbs = NULL;
    if ((!curve && !surface) || !nurbs)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the shape or the place for the result is NULL");
    iges_nurbs_options options;
    IGES_TRY(iges_read_nurbs_options(given, &options, error));
    iges_arena arena = {curve ? curve->context : surface->context};
    iges_status status =
        curve ? iges_fit_curve_nurbs(&arena, curve, choose_range(options.u, &curve->domain),
                                     options.tolerance, nurbs, error)
              : iges_fit_surface_nurbs(&arena, surface,
                                       (iges_range[]){choose_range(options.u, &surface->domain[0]),
                                                      choose_range(options.v, &surface->domain[1])},
                                       options.tolerance, nurbs, error);
    if (status == IGES_OK)
        ((iges_nurbs_form *)*nurbs)->arena = arena;
    else
        iges_arena_release(&arena);
    return status;
}

iges_status iges_curve_to_nurbs(const iges_curve *curve, const iges_nurbs_options *options,
                                iges_nurbs **nurbs, iges_error *error)
{
    return create(curve, NULL, options, nurbs, error);
}

iges_status iges_surface_to_nurbs(const iges_surface *surface, const iges_nurbs_options *options,
                                  iges_nurbs **nurbs, iges_error *error)
{
    return create(NULL, surface, options, nurbs, error);
}

void iges_nurbs_free(iges_nurbs *nurbs)
{
    if (!nurbs)
        return;
    iges_arena arena = ((iges_nurbs_form *)nurbs)->arena; /* It lies in its own arena. */
    iges_arena_release(&arena);
}

static double map_parameter(const iges_nurbs *nurbs, int axis, double t,
                            double (*map)(double, double))
{
    const iges_nurbs_form *form = (const iges_nurbs_form *)nurbs;
    if (!form || form->span_count[axis] == 0)
        return t;
    const iges_conic_span *span = form->spans[axis];
    for (size_t left = form->span_count[axis]; left > 1; left -= left / 2)
        span += span[left / 2].range.min <= t ? left / 2 : 0;
    if (!(t > span->range.min && t < span->range.max))
        return t;
    double width = range_width(span->range);
    return range_clamp(span->range,
                       span->range.min + width * map(span->angle, (t - span->range.min) / width));
}

iges_uv iges_nurbs_from_original(const iges_nurbs *nurbs, iges_uv original)
{
    return (iges_uv){map_parameter(nurbs, 0, original.u, conic_new_share),
                     map_parameter(nurbs, 1, original.v, conic_new_share)};
}

iges_uv iges_nurbs_to_original(const iges_nurbs *nurbs, iges_uv at)
{
    return (iges_uv){map_parameter(nurbs, 0, at.u, conic_old_share),
                     map_parameter(nurbs, 1, at.v, conic_old_share)};
}
