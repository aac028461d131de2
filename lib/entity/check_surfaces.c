/* Checks on surfaces. Indices count an entity's parameters from 0. */
#include "base/vector.h"
#include "entity/checks.h"

enum { SPHERICAL_SURFACE_TYPE = 196 };

void iges_check_plane(iges_checker *checker)
{
    const iges_entity *entity = checker->entity;
    bool bounded = entity->params[4] != 0;
    if (!iges_expect_direction(checker, 0, "normal") || bounded == (entity->form != 0))
        return;
    if (bounded)
        check_warn(checker, IGES_CODE("flag-value"),
                   "its form is 0, but it has a boundary; it was taken as bounded");
    else
        check_warn(checker, IGES_CODE("no-boundary"),
                   "its form is %d, but it has no boundary; it was taken as unbounded",
                   entity->form);
}

void iges_check_ruled_surface(iges_checker *checker)
{
    iges_check_flag(checker, 2, "flag reversed", 0, 0);
}

void iges_check_revolution(iges_checker *checker)
{
    /* Exporters write 2 pi with as few as five digits. */
    const double full_turn = IGES_TWO_PI * (1 + 1e-4);
    double start = checker->entity->params[2], end = checker->entity->params[3];
    if (!(end + IGES_TWO_PI > start) || !isfinite(end - start))
        check_fail(checker, IGES_CODE("angle-range"),
                   "its end_angle is %s, expected more than its start_angle of %s", IGES_NUM(end),
                   IGES_NUM(start));
    else if (end <= start)
        check_warn(checker, IGES_CODE("angle-range"),
                   "its end_angle is %s, expected more than its start_angle of %s; a full turn "
                   "was added to it",
                   IGES_NUM(end), IGES_NUM(start));
    else if (end - start > full_turn)
        check_warn(checker, IGES_CODE("angle-range"),
                   "its angles run from %s to %s, expected at most a full turn of 2 pi, so it "
                   "overlaps itself",
                   IGES_NUM(start), IGES_NUM(end));
}

void iges_check_revolution_axis(iges_checker *checker)
{
    const iges_entity *axis = entity_child(checker->model, checker->entity, 0);
    if (!isnormal(vec3_distance2(vec3_load(axis->params), vec3_load(axis->params + 3))))
        check_fail(checker, IGES_CODE("no-direction"),
                   "its axis D%d has no length, expected two different points",
                   entity_de(checker->model, axis));
    else
        iges_expect_curve(checker, 1, false);
}

void iges_check_cylindrical_surface(iges_checker *checker)
{
    iges_expect_positive(checker, 2, "radius");
}

void iges_check_conical_surface(iges_checker *checker)
{
    double radius = checker->entity->params[2], angle = checker->entity->params[3];
    if (radius < 0)
        check_fail(checker, IGES_CODE("degenerate"), "its radius is %s, expected 0 or more",
                   IGES_NUM(radius));
    else if (fabs(angle) >= 90 || (angle == 0 && radius == 0))
        check_fail(checker, IGES_CODE("angle-range"),
                   "its half angle is %s degrees, expected between 0 and 90", IGES_NUM(angle));
    else if (angle <= 0)
        check_note(checker, IGES_CODE("angle-range"),
                   "its half angle is %s degrees, expected between 0 and 90", IGES_NUM(angle));
}

void iges_check_spherical_surface(iges_checker *checker)
{
    iges_expect_positive(checker, 1, "radius");
}

void iges_check_toroidal_surface(iges_checker *checker)
{
    const double *p = checker->entity->params;
    if (iges_expect_positive(checker, 2, "major_radius") &&
        iges_expect_positive(checker, 3, "minor_radius") && p[3] >= p[2])
        check_note(checker, IGES_CODE("nonstandard-use"),
                   "its minor_radius is %s, expected less than its major_radius of %s",
                   IGES_NUM(p[3]), IGES_NUM(p[2]));
}

/* In form 1 the reference direction is the last parameter. */
void iges_check_analytic_frame(iges_checker *checker)
{
    const double smallest_sine = 1e-12;
    const iges_entity *entity = checker->entity;
    if (entity->form != 1)
        return;
    const iges_entity *axis =
        entity_child(checker->model, entity, entity->type == SPHERICAL_SURFACE_TYPE ? 2 : 1);
    const iges_entity *reference = entity_child(checker->model, entity, entity->own_count - 1);
    iges_vec3 z = vec3_unit(vec3_load(axis->params)), x = vec3_unit(vec3_load(reference->params));
    if (!(vec3_length(vec3_cross(z, x)) > smallest_sine))
        check_fail(checker, IGES_CODE("no-direction"),
                   "its reference_direction D%d runs along its axis, expected across it",
                   entity_de(checker->model, reference));
}
