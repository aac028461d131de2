/* Defaults that follow from other parameters. Indices count an entity's parameters from 0. */
#include "base/vector.h"
#include "entity/draft.h"

enum {
    CONIC_TYPE = 104,
    COPIOUS_TYPE = 106,
    PLANE_TYPE = 108,
    CUBIC_CURVE_TYPE = 112,
    REVOLUTION_TYPE = 120,
    MATRIX_TYPE = 124,
    NURBS_CURVE_TYPE = 126,
    NURBS_SURFACE_TYPE = 128,
    TRIMMED_SURFACE_TYPE = 144,
    LEADER_TYPE = 214,
    SUBFIGURE_TYPE = 308,
    FIRST_TOPOLOGY_TYPE = 502,
    FACE_TYPE = 510,
    SHELL_TYPE = 514
};

static bool is_default(const iges_entity *entity, size_t index)
{
    unsigned spelling = index < entity->param_count ? entity_spellings(entity)[index] : 0;
    return (spelling & IGES_SPELT_OMITTED) && (spelling & IGES_SPELT_NUMBER);
}

/* 0 unless it is a number. */
static double number_at(const iges_entity *entity, size_t index)
{
    bool is_number =
        index < entity->param_count && (entity_spellings(entity)[index] & IGES_SPELT_NUMBER);
    return is_number ? entity->params[index] : 0;
}

static void derive(iges_entity *entity, size_t index, double value)
{
    if (is_default(entity, index) && isfinite(value))
        entity->params[index] = value;
}

/* Knots are even and clamped, the range is all of theirs, and the weights are 1. */
static void complete_nurbs(iges_entity *entity, size_t directions)
{
    const double *p = entity->params;
    size_t polynomial_at = directions == 1 ? 4 : 6, at = directions == 1 ? 6 : 9, points = 1;
    iges_range ranges[2];
    for (size_t k = 0; k < directions; k++) {
        size_t count = (size_t)p[k] + 1, degree = (size_t)p[directions + k];
        double spans = count > degree ? (double)(count - degree) : 1;
        for (size_t i = 0; i <= count + degree; i++)
            derive(entity, at + i, iges_clamp(((double)i - (double)degree) / spans, 0, 1));
        ranges[k] = (iges_range){number_at(entity, at + degree), number_at(entity, at + count)};
        at += count + degree + 1;
        points *= count;
    }
    bool all_equal = true;
    for (size_t i = at; i < at + points; i++) {
        derive(entity, i, 1);
        all_equal = all_equal && p[i] == p[at] && p[i] > 0;
    }
    derive(entity, polynomial_at, all_equal);
    at += 4 * points;
    for (size_t k = 0; k < directions; k++) {
        derive(entity, at + 2 * k, ranges[k].min);
        derive(entity, at + 2 * k + 1, ranges[k].max);
    }
    if (directions == 1)
        derive(entity, 2, vec3_length2(vec3_load(p + at + 2)) > 0);
}

/* The closing values are the last segment's Taylor coefficients at its end. */
static void complete_cubic_curve(iges_entity *entity)
{
    size_t segments = (size_t)entity->params[3], end_at = 5 + 13 * segments;
    if (segments == 0)
        return;
    double s = number_at(entity, 4 + segments) - number_at(entity, 3 + segments);
    for (size_t at = end_at; at < end_at + 12; at += 4) {
        const double *c = entity->params + at - 12;
        derive(entity, at, c[0] + s * (c[1] + s * (c[2] + s * c[3])));
        derive(entity, at + 1, c[1] + s * (2 * c[2] + 3 * s * c[3]));
        derive(entity, at + 2, c[2] + 3 * s * c[3]);
        derive(entity, at + 3, c[3]);
    }
}

static void derive_defaults(iges_entity *entity)
{
    switch (entity->type) {
    case CUBIC_CURVE_TYPE:
        complete_cubic_curve(entity);
        break;
    case REVOLUTION_TYPE:
        derive(entity, 3, number_at(entity, 2) + IGES_TWO_PI);
        break;
    case NURBS_CURVE_TYPE:
    case NURBS_SURFACE_TYPE:
        complete_nurbs(entity, entity->type == NURBS_CURVE_TYPE ? 1 : 2);
        break;
    case SUBFIGURE_TYPE: /* Linking finds the depth, once those of the inner ones are known. */
        if (is_default(entity, 0))
            entity_spellings(entity)[0] = IGES_SPELT_EMPTY;
        break;
    case TRIMMED_SURFACE_TYPE:
        derive(entity, 1, number_at(entity, 3) != 0);
        break;
    case FACE_TYPE:
        derive(entity, 2, number_at(entity, 1) != 0);
        break;
    default:
        break;
    }
}

static int conic_form(const iges_entity *entity)
{
    enum { ELLIPSE = 1, HYPERBOLA, PARABOLA };
    double half_b = number_at(entity, 1) / 2;
    double discriminant = number_at(entity, 0) * number_at(entity, 2) - half_b * half_b;
    if (discriminant == 0)
        return PARABOLA;
    return discriminant > 0 ? ELLIPSE : HYPERBOLA;
}

static bool mirrors(const iges_entity *matrix)
{
    iges_transform map;
    for (size_t i = 0; i < 12; i++)
        map.m[i / 4][i % 4] = number_at(matrix, i);
    return transform_determinant(&map) < 0;
}

static int form_by_params(const iges_entity *entity)
{
    const int polyline_forms = 10;
    switch (entity->type) {
    case CONIC_TYPE:
        return conic_form(entity);
    case COPIOUS_TYPE:
        return polyline_forms + (int)iges_clamp(number_at(entity, 0), 1, 3);
    case PLANE_TYPE:
        return number_at(entity, 4) != 0;
    case MATRIX_TYPE:
        return mirrors(entity);
    default:
        return entity->type == LEADER_TYPE ||
               (entity->type >= FIRST_TOPOLOGY_TYPE && entity->type <= SHELL_TYPE);
    }
}

int iges_infer_form(int type, const iges_value *params)
{
    return iges_schema_class(type, 0) == IGES_CLASS_SURFACE &&
           iges_value_find(params, "reference_direction");
}

void iges_entity_complete(iges_entity *entity, bool keep_form)
{
    /* Parameters with a default among them were laid out by the schema, so their counts hold. */
    bool has_defaults = false;
    for (size_t i = 0; i < entity->param_count; i++)
        has_defaults |= is_default(entity, i);
    if (has_defaults)
        derive_defaults(entity);
    for (size_t i = 0; has_defaults && i < entity->param_count; i++)
        if (is_default(entity, i))
            entity_spellings(entity)[i] &= (uint8_t)~IGES_SPELT_OMITTED;
    if (!keep_form && entity->form == 0)
        entity->form = form_by_params(entity);
}
