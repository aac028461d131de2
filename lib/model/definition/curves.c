/* Points, matrices, and the curves that are no splines. */
#include "model/definition/codec.h"

static void code_point(iges_codec *codec, iges_point_def *def)
{
    iges_code_vec3(codec, &def->point);
    iges_code_integer(codec, &def->symbol);
}

static void code_matrix(iges_codec *codec, iges_matrix_def *def)
{
    for (size_t row = 0; row < 3; row++)
        for (size_t column = 0; column < 4; column++)
            iges_code_real(codec, &def->transform.m[row][column]);
}

static void code_line(iges_codec *codec, iges_line_def *def)
{
    iges_code_form(codec, &def->form);
    iges_code_vec3(codec, &def->start);
    iges_code_vec3(codec, &def->end);
}

static void code_arc(iges_codec *codec, iges_arc_def *def)
{
    iges_code_real(codec, &def->z);
    iges_code_vec2(codec, &def->center);
    iges_code_vec2(codec, &def->start);
    iges_code_vec2(codec, &def->end);
}

static void code_conic(iges_codec *codec, iges_conic_def *def)
{
    double *reals[] = {&def->a, &def->b, &def->c, &def->d, &def->e, &def->f, &def->z};
    for (size_t i = 0; i < IGES_COUNT(reals); i++)
        iges_code_real(codec, reals[i]);
    iges_code_vec2(codec, &def->start);
    iges_code_vec2(codec, &def->end);
}

/* The layouts of a 106, which are also the last digit of its forms up to 13. */
enum { FLAT_POINTS = 1, SPATIAL_POINTS, POINTS_WITH_VECTORS, POLYLINE_FORMS = 10 };

static void fill_flat_points(const double *params, size_t count, void *array)
{
    for (size_t i = 0; i < count; i++)
        ((iges_vec3 *)array)[i] = vec3(params[1 + 2 * i], params[2 + 2 * i], params[0]);
}

static void code_flat_points(iges_codec *codec, iges_polyline_def *def)
{
    if (!codec->puts) {
        def->points =
            iges_codec_cached_array(codec, def->count, sizeof(iges_vec3), fill_flat_points);
        return;
    }
    bool has_points = iges_codec_has_array(codec, def->points, def->count, "points");
    double z = has_points && def->count > 0 ? def->points[0].z : 0;
    iges_code_real(codec, &z);
    for (size_t i = 0; has_points && i < def->count; i++) {
        if (def->points[i].z != z)
            codec_fail(codec, IGES_ERR_INVALID, "points[%zu].z is %s, expected %s in form %d", i,
                       IGES_NUM(def->points[i].z), IGES_NUM(z), def->form);
        iges_code_vec2(codec, &(iges_vec2){def->points[i].x, def->points[i].y});
    }
}

/* All the points, and then all the vectors. */
static void fill_points_and_vectors(const double *params, size_t count, void *array)
{
    for (size_t i = 0; i < 2 * count; i++)
        ((iges_vec3 *)array)[i / 2 + i % 2 * count] = vec3_load(params + 3 * i);
}

static void code_points_and_vectors(iges_codec *codec, iges_polyline_def *def)
{
    if (!codec->puts) {
        def->points = iges_codec_cached_array(codec, def->count, 2 * sizeof(iges_vec3),
                                              fill_points_and_vectors);
        def->vectors = def->points ? def->points + def->count : NULL;
    } else if (iges_codec_has_array(codec, def->points, def->count, "points") &&
               iges_codec_has_array(codec, def->vectors, def->count, "vectors")) {
        for (size_t i = 0; i < def->count; i++) {
            iges_code_points(codec, &(const iges_vec3 *){def->points + i}, 1, "points");
            iges_code_points(codec, &(const iges_vec3 *){def->vectors + i}, 1, "vectors");
        }
    }
}

static void code_polyline(iges_codec *codec, iges_polyline_def *def)
{
    if (def->form == 0)
        def->form = POLYLINE_FORMS + (def->vectors ? POINTS_WITH_VECTORS : SPATIAL_POINTS);
    iges_code_form(codec, &def->form);
    int32_t layout = def->form <= POLYLINE_FORMS + POINTS_WITH_VECTORS ? def->form % POLYLINE_FORMS
                                                                       : FLAT_POINTS;
    iges_code_integer(codec, &layout);
    iges_code_count(codec, &def->count, 0);
    if (def->vectors && layout != POINTS_WITH_VECTORS)
        codec_fail(codec, IGES_ERR_INVALID, "form %d has no vectors, expected 3 or 13", def->form);
    if (layout == FLAT_POINTS)
        code_flat_points(codec, def);
    else if (layout == POINTS_WITH_VECTORS)
        code_points_and_vectors(codec, def);
    else
        iges_code_points(codec, &def->points, def->count, "points");
}

static void code_composite(iges_codec *codec, iges_composite_def *def)
{
    iges_code_count(codec, &def->count, 0);
    iges_code_pointers(codec, &def->members, def->count, "members");
}

static void code_offset_curve(iges_codec *codec, iges_offset_curve_def *def)
{
    enum { BY_LENGTH = 1, BY_PARAMETER };
    if (codec->puts && range_is_unset(def->range)) {
        const iges_curve *base = iges_codec_build_curve(codec, def->base, &codec->edit.scratch);
        def->range = base ? base->domain.range : def->range;
    }
    int32_t law = (int32_t)(def->law + 1u), variable = def->by_length ? BY_LENGTH : BY_PARAMETER;
    int32_t coordinate = def->law == IGES_OFFSET_FUNCTION ? (int32_t)(def->coordinate + 1u) : 0;
    int32_t *integers[] = {&def->base, &law, &def->function, &coordinate, &variable};
    for (size_t i = 0; i < IGES_COUNT(integers); i++)
        iges_code_integer(codec, integers[i]);
    for (size_t i = 0; i < IGES_COUNT(def->distance); i++) {
        iges_code_real(codec, &def->distance[i]);
        iges_code_real(codec, &def->at[i]);
    }
    iges_code_direction(codec, &def->normal, vec3(0, 0, 1));
    iges_code_range(codec, &def->range);
    def->law = (iges_offset_law)((unsigned)law - 1);
    def->coordinate = coordinate > 0 ? coordinate - 1 : 0;
    def->by_length = variable == BY_LENGTH;
}

static void code_surface_curve(iges_codec *codec, iges_surface_curve_def *def)
{
    iges_code_integer(codec, &def->creation);
    iges_code_integer(codec, &def->surface);
    iges_code_integer(codec, &def->parameter_curve);
    iges_code_integer(codec, &def->model_curve);
    iges_code_integer(codec, &def->preference);
}

IGES_DEFINITION(point, 116, 116)
IGES_DEFINITION(matrix, 124, 124)
IGES_DEFINITION(line, 110, 110)
IGES_DEFINITION(arc, 100, 100)
IGES_DEFINITION(conic, 104, 104)
IGES_DEFINITION(polyline, 106, 106)
IGES_DEFINITION(composite, 102, 102)
IGES_DEFINITION(offset_curve, 130, 130)
IGES_DEFINITION(surface_curve, 142, 142)
