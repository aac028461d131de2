/* Checks on primitive solids and Boolean trees. Indices count an entity's parameters from 0. */
#include "base/vector.h"
#include "entity/checks.h"

/* The cosine below which two axes count as perpendicular, and the sine below which they are
 * parallel. */
static const double PERPENDICULAR = 1e-5;

static bool expect_unit_vector(iges_checker *checker, size_t index, const char *name)
{
    if (!iges_expect_direction(checker, index, name))
        return false;
    double length = vec3_length(vec3_load(checker->entity->params + index));
    if (fabs(length - 1) > PERPENDICULAR)
        check_note(checker, IGES_CODE("nonstandard-use"), "its %s has a length of %s, expected 1",
                   name, IGES_ROUNDED(length, 7));
    return true;
}

/* Three sizes that start the parameters, then an origin and two axes from `origin_at` on. */
static bool check_box_and_frame(iges_checker *checker, size_t origin_at, const char *sizes)
{
    size_t x_at = origin_at + 3, z_at = origin_at + 6;
    if (!iges_expect_positive(checker, 0, sizes) || !iges_expect_positive(checker, 1, sizes) ||
        !iges_expect_positive(checker, 2, sizes) || !expect_unit_vector(checker, x_at, "x_axis") ||
        !expect_unit_vector(checker, z_at, "z_axis"))
        return false;
    const double *p = checker->entity->params;
    iges_vec3 x = vec3_unit(vec3_load(p + x_at)), z = vec3_unit(vec3_load(p + z_at));
    if (!(vec3_length(vec3_cross(x, z)) > PERPENDICULAR))
        check_fail(checker, IGES_CODE("no-direction"),
                   "its x_axis runs along its z_axis, expected across it");
    else if (fabs(vec3_dot(x, z)) > PERPENDICULAR)
        check_warn(checker, IGES_CODE("skew-axes"),
                   "the cosine between its x_axis and its z_axis is %s, expected 0; the z_axis "
                   "was made perpendicular",
                   IGES_ROUNDED(vec3_dot(x, z), 3));
    return !checker->failed;
}

/* The standard wants one size below another, though the shape is clear without that. */
static void note_order(iges_checker *checker, size_t smaller, size_t larger, const char *rule)
{
    const double *p = checker->entity->params;
    if (p[smaller] >= p[larger])
        check_note(checker, IGES_CODE("nonstandard-use"), "its %s, but they are %s and %s", rule,
                   IGES_NUM(p[smaller]), IGES_NUM(p[larger]));
}

static bool expect_not_negative(iges_checker *checker, size_t index, const char *name)
{
    double value = checker->entity->params[index];
    if (value < 0)
        check_fail(checker, IGES_CODE("degenerate"), "its %s is %s, expected 0 or more", name,
                   IGES_NUM(value));
    return value >= 0;
}

void iges_check_block(iges_checker *checker)
{
    check_box_and_frame(checker, 3, "size");
}

void iges_check_wedge(iges_checker *checker)
{
    if (check_box_and_frame(checker, 4, "size") && expect_not_negative(checker, 3, "top_length"))
        note_order(checker, 3, 0, "top_length should be below its size in x");
}

void iges_check_cylinder(iges_checker *checker)
{
    if (iges_expect_positive(checker, 0, "height") && iges_expect_positive(checker, 1, "radius"))
        expect_unit_vector(checker, 5, "axis");
}

void iges_check_cone(iges_checker *checker)
{
    bool has_top = checker->entity->params[2] > 0;
    if (iges_expect_positive(checker, 0, "height") &&
        (has_top ? expect_not_negative : iges_expect_positive)(checker, 1, "base_radius") &&
        expect_not_negative(checker, 2, "top_radius") && expect_unit_vector(checker, 6, "axis"))
        note_order(checker, 2, 1, "top_radius should be below its base_radius");
}

void iges_check_sphere(iges_checker *checker)
{
    iges_expect_positive(checker, 0, "radius");
}

void iges_check_torus(iges_checker *checker)
{
    if (iges_expect_positive(checker, 0, "major_radius") &&
        iges_expect_positive(checker, 1, "minor_radius") && expect_unit_vector(checker, 5, "axis"))
        note_order(checker, 1, 0, "minor_radius should be below its major_radius");
}

void iges_check_solid_of_revolution(iges_checker *checker)
{
    double fraction = checker->entity->params[1];
    if (fraction <= 0 || fraction > 1)
        check_fail(checker, IGES_CODE("angle-range"),
                   "its fraction of a revolution is %s, expected more than 0 and at most 1",
                   IGES_NUM(fraction));
    else
        expect_unit_vector(checker, 5, "axis");
}

void iges_check_extrusion(iges_checker *checker)
{
    if (iges_expect_positive(checker, 1, "length"))
        expect_unit_vector(checker, 2, "direction");
}

void iges_check_ellipsoid(iges_checker *checker)
{
    const double *p = checker->entity->params;
    if (check_box_and_frame(checker, 3, "radius") && (p[0] < p[1] || p[1] < p[2]))
        check_note(checker, IGES_CODE("nonstandard-use"), "its radii do not decrease from x to z");
}

void iges_check_boolean_tree(iges_checker *checker)
{
    enum { UNION = 1, DIFFERENCE = 3 };
    const iges_entity *entity = checker->entity;
    size_t operands = 0;
    for (size_t i = 1; i < entity->own_count; i++) {
        int item = (int)entity->params[i];
        if (item >= 0 && (item < UNION || item > DIFFERENCE || operands < 2)) {
            check_fail(checker, IGES_CODE("bad-tree"),
                       "parameter %zu is %d, expected a negated pointer, or an operation from 1 to "
                       "3 after two operands",
                       i + 1, item);
            return;
        }
        operands = item < 0 ? operands + 1 : operands - 1;
    }
    if (operands != 1)
        check_fail(checker, IGES_CODE("bad-tree"), "its operations leave %zu results, expected 1",
                   operands);
    else if (entity->own_count == 2)
        check_note(checker, IGES_CODE("nonstandard-use"), "the tree has no operation");
}

void iges_check_operands(iges_checker *checker)
{
    enum { ASSEMBLY_TYPE = 184, SOLID_INSTANCE_TYPE = 430 };
    const iges_model *model = checker->model;
    const iges_entity *entity = checker->entity;
    for (size_t i = 1; i < entity->own_count && !checker->failed; i++) {
        const iges_entity *operand = model_entity(model, -(iges_de)entity->params[i]);
        while (operand && operand->type == SOLID_INSTANCE_TYPE)
            operand = entity_child(model, operand, 0);
        if (operand && operand->type == ASSEMBLY_TYPE)
            check_fail(checker, IGES_CODE("bad-tree"),
                       "parameter %zu leads to the assembly D%d, expected one solid", i + 1,
                       entity_de(model, operand));
    }
}

void iges_check_shells(iges_checker *checker)
{
    enum { OPEN_FORM = 2, FIRST_VOID_AT = 3 };
    const iges_entity *solid = checker->entity;
    for (size_t at = 0; at < solid->own_count; at += at == 0 ? FIRST_VOID_AT : 2) {
        const iges_entity *shell = entity_child(checker->model, solid, at);
        if (shell->form == OPEN_FORM)
            check_note(checker, IGES_CODE("nonstandard-use"),
                       "its shell D%d is flagged open, expected a closed one",
                       entity_de(checker->model, shell));
    }
}
