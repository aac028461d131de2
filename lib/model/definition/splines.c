/* Cubic splines and rational B-splines, as curves and as surfaces. */
#include "model/definition/codec.h"

enum { CUBIC_SPLINE_TYPE = 3, SEGMENT_SIZE = 12, PATCH_SIZE = 48 };

static void code_spline_type(iges_codec *codec, int *spline_type)
{
    if (*spline_type == 0)
        *spline_type = CUBIC_SPLINE_TYPE;
    iges_code_integer(codec, spline_type);
}

static void code_cubic_curve(iges_codec *codec, iges_cubic_curve_def *def)
{
    int32_t dimensions = 3;
    code_spline_type(codec, &def->spline_type);
    iges_code_integer(codec, &def->continuity);
    iges_code_integer(codec, &dimensions);
    iges_code_count(codec, &def->count, 0);
    iges_code_reals(codec, &def->breakpoints, def->count + 1, "breakpoints");
    iges_code_reals(codec, &def->coefficients, (uint64_t)def->count * SEGMENT_SIZE, "coefficients");
    iges_code_derived(codec, SEGMENT_SIZE, IGES_SPELT_REAL);
}

/* From the two counts on. A dummy patch follows each row. */
static void fill_patches(const double *params, size_t count, void *array)
{
    size_t rows = (size_t)params[0], columns = (size_t)params[1];
    const double *patches = params + 2 + (rows + 1) + (columns + 1);
    for (size_t i = 0; i < count; i++)
        memcpy((double *)array + i * PATCH_SIZE, patches + (i + i / columns) * PATCH_SIZE,
               PATCH_SIZE * sizeof *patches);
}

static void code_cubic_surface(iges_codec *codec, iges_cubic_surface_def *def)
{
    code_spline_type(codec, &def->spline_type);
    iges_code_flag(codec, &def->cartesian);
    if (!codec->puts) {
        const double *counts = codec->entity.params + codec->at;
        def->coefficients = iges_codec_cached_array(codec, (size_t)(counts[0] * counts[1]),
                                                    PATCH_SIZE * sizeof(double), fill_patches);
    }
    iges_code_count(codec, &def->count_u, 0);
    iges_code_count(codec, &def->count_v, 0);
    iges_code_reals(codec, &def->breakpoints_u, def->count_u + 1, "breakpoints_u");
    iges_code_reals(codec, &def->breakpoints_v, def->count_v + 1, "breakpoints_v");

    uint64_t row_size = (uint64_t)def->count_v * PATCH_SIZE;
    if (!codec->puts ||
        !iges_codec_has_array(codec, def->coefficients, def->count_u * row_size, "coefficients"))
        return;
    for (size_t i = 0; i < def->count_u; i++) {
        iges_draft_put_reals(&codec->edit.draft, def->coefficients + i * row_size,
                             (size_t)row_size);
        iges_code_derived(codec, PATCH_SIZE, IGES_SPELT_REAL);
    }
    iges_code_derived(codec, row_size + PATCH_SIZE, IGES_SPELT_REAL);
}

static void code_degree(iges_codec *codec, iges_basis *basis)
{
    iges_code_integer(codec, &basis->degree);
    if (basis->degree < 0 || basis->degree > IGES_MAX_DEGREE) {
        codec_fail(codec, IGES_ERR_INVALID, "a degree is %d, expected 1 to %d", basis->degree,
                   IGES_MAX_DEGREE);
        basis->degree = 0;
    }
}

static void code_optional_reals(iges_codec *codec, const double **values, uint64_t count)
{
    if (codec->puts && !*values)
        iges_code_derived(codec, count, IGES_SPELT_REAL);
    else
        iges_code_reals(codec, values, count, "an array");
}

/* From the knots to the ranges. These come back with the repairs that evaluation uses. */
static void code_net(iges_codec *codec, iges_basis *const *bases, size_t directions,
                     const double **weights, const iges_vec3 **control_points)
{
    uint64_t count = 1;
    for (size_t k = 0; k < directions; k++) {
        code_optional_reals(codec, &bases[k]->knots,
                            bases[k]->count + (size_t)bases[k]->degree + 1);
        count *= bases[k]->count;
    }
    code_optional_reals(codec, weights, count);
    iges_code_points(codec, control_points, count, "control_points");
    for (size_t k = 0; k < directions; k++) {
        if (range_is_unset(bases[k]->range))
            iges_code_derived(codec, 2, IGES_SPELT_REAL);
        else
            iges_code_range(codec, &bases[k]->range);
    }
    if (codec->puts)
        return;
    iges_spline_view view = iges_entity_spline(&codec->entity);
    for (size_t k = 0; k < directions; k++)
        bases[k]->range = view.range[k];
    for (uint64_t i = 0; i < count && *weights; i++)
        if ((*weights)[i] <= 0)
            *weights = NULL;
}

static void code_nurbs_curve(iges_codec *codec, iges_nurbs_curve_def *def)
{
    bool planar = !vec3_is_unset(def->normal);
    iges_code_form(codec, &def->form);
    iges_code_count(codec, &def->t.count, 1);
    code_degree(codec, &def->t);
    iges_code_flag(codec, &planar);
    iges_code_flag(codec, &def->t.closed);
    iges_code_derived(codec, 1, IGES_SPELT_INTEGER);
    iges_code_flag(codec, &def->t.periodic);
    code_net(codec, (iges_basis *[]){&def->t}, 1, &def->weights, &def->control_points);
    if (planar || codec->puts)
        iges_code_direction(codec, &def->normal, vec3(0, 0, 0));
}

static void code_nurbs_surface(iges_codec *codec, iges_nurbs_surface_def *def)
{
    iges_code_form(codec, &def->form);
    iges_code_count(codec, &def->u.count, 1);
    iges_code_count(codec, &def->v.count, 1);
    code_degree(codec, &def->u);
    code_degree(codec, &def->v);
    iges_code_flag(codec, &def->u.closed);
    iges_code_flag(codec, &def->v.closed);
    iges_code_derived(codec, 1, IGES_SPELT_INTEGER);
    iges_code_flag(codec, &def->u.periodic);
    iges_code_flag(codec, &def->v.periodic);
    code_net(codec, (iges_basis *[]){&def->u, &def->v}, 2, &def->weights, &def->control_points);
}

IGES_DEFINITION(cubic_curve, 112, 112)
IGES_DEFINITION(cubic_surface, 114, 114)
IGES_DEFINITION(nurbs_curve, 126, 126)
IGES_DEFINITION(nurbs_surface, 128, 128)
