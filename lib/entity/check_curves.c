/* Checks on curves, directions and matrices. Indices count an entity's parameters from 0. */
#include "base/vector.h"
#include "entity/checks.h"
#include "entity/conic.h"

enum { WITNESS_FORM = 40 };

/* Relative errors that rounding to a few digits cannot explain, and that strict reading allows. */
static const double GROSS_ERROR = 1e-2, STRICT_ERROR = 1e-5;

bool iges_expect_positive(iges_checker *checker, size_t index, const char *name)
{
    double value = checker->entity->params[index];
    if (value <= 0)
        check_fail(checker, IGES_CODE("degenerate"), "its %s is %s, expected more than 0", name,
                   IGES_NUM(value));
    return value > 0;
}

bool iges_expect_direction(iges_checker *checker, size_t index, const char *name)
{
    iges_vec3 vector = vec3_load(checker->entity->params + index);
    bool usable = isnormal(vec3_length2(vector));
    if (!usable)
        check_fail(checker, IGES_CODE("no-direction"),
                   "its %s is (%s, %s, %s), expected a vector with a length", name,
                   IGES_NUM(vector.x), IGES_NUM(vector.y), IGES_NUM(vector.z));
    return usable;
}

bool iges_excuse_collapsed(iges_checker *checker, bool is_point)
{
    bool excused = is_point && checker->entity->directory.subordinate != 0;
    if (excused)
        check_warn(checker, IGES_CODE("collapsed-curve"),
                   "it has collapsed to a point, so it is skipped where it is a member");
    return excused;
}

void iges_check_arc(iges_checker *checker)
{
    const double *p = checker->entity->params;
    double radius = vec3_length(vec3(p[3] - p[1], p[4] - p[2], 0));
    double end_radius = vec3_length(vec3(p[5] - p[1], p[6] - p[2], 0));
    double miss = fabs(end_radius - radius), resolution = checker->model->global.resolution;
    if (iges_excuse_collapsed(checker, p[3] == p[1] && p[4] == p[2] && end_radius == 0))
        return;
    if (!(radius > 0) || !isfinite(radius + end_radius))
        check_fail(checker, IGES_CODE("degenerate"),
                   "its radius is %s, expected a finite number above 0", IGES_NUM(radius));
    else if (miss > GROSS_ERROR * radius && miss > resolution)
        check_warn(checker, IGES_CODE("arc-radii"),
                   "its start is %s from its centre, but its end %s; the first is the radius",
                   IGES_ROUNDED(radius, 7), IGES_ROUNDED(end_radius, 7));
    else if (miss > STRICT_ERROR * radius && miss > resolution)
        check_note(checker, IGES_CODE("arc-radii"),
                   "its start is %s from its centre, but its end %s", IGES_ROUNDED(radius, 7),
                   IGES_ROUNDED(end_radius, 7));
}

void iges_check_flag(iges_checker *checker, size_t index, const char *name, int low, int taken)
{
    int value = (int)checker->entity->params[index];
    if (value != low && value != low + 1)
        check_warn(checker, IGES_CODE("flag-value"),
                   "its %s is %d, expected %d or %d; %d was taken", name, value, low, low + 1,
                   taken);
}

static iges_vec3 conic_at(const iges_conic_view *conic, double t)
{
    double x = t, y = t * t;
    if (conic->kind != IGES_CONIC_PARABOLA) {
        bool closes = conic->kind == IGES_CONIC_ELLIPSE;
        x = closes ? cos(t) : 1 / cos(t);
        y = closes ? sin(t) : tan(t);
    }
    return vec3_add_scaled(vec3_add_scaled(conic->origin, conic->x, x), conic->y, y);
}

/* The equation decides where the arc lies, and its given ends only how far it runs. */
static void check_conic_ends(iges_checker *checker, const iges_conic_view *conic)
{
    const double *p = checker->entity->params;
    iges_vec3 start = vec3(p[7], p[8], p[6]), end = vec3(p[9], p[10], p[6]);
    double miss = iges_max(vec3_distance(conic_at(conic, conic->range.min), start),
                           vec3_distance(conic_at(conic, conic->range.max), end));
    double size = iges_max(vec3_distance(start, conic->origin), vec3_distance(end, conic->origin));
    double error = checker->reporter->strict ? STRICT_ERROR : GROSS_ERROR;
    if (miss > error * size && miss > checker->model->global.resolution)
        check_warn(
            checker, IGES_CODE("conic-ends"),
            "an end that it states is %s from where its equation puts it; the equation holds",
            IGES_ROUNDED(miss, 3));
}

void iges_check_conic(iges_checker *checker)
{
    const iges_entity *entity = checker->entity;
    iges_conic_view conic = iges_entity_conic(checker->model, entity);
    if (conic.kind == IGES_CONIC_NONE) {
        check_fail(checker, IGES_CODE("degenerate"), "%s", conic.fault);
        return;
    }
    check_conic_ends(checker, &conic);
    if (entity->params[1] != 0 || conic.origin.x != 0 || conic.origin.y != 0)
        check_note(checker, IGES_CODE("nonstandard-use"),
                   "the conic is rotated or off centre, expected its standard position");
    else if (entity->form != 0 && entity->form != (int)conic.kind)
        check_note(checker, IGES_CODE("flag-value"),
                   "its form is %d, but its coefficients describe another kind of conic",
                   entity->form);
}

/* Forms 20 to 38 hold pairs of points, a witness line has a gap and pairs, and form 63 closes. */
static void note_copious_shape(iges_checker *checker, size_t count)
{
    enum { FIRST_PAIRED_FORM = 20, CLOSED_FORM = 63 };
    const iges_entity *entity = checker->entity;
    const double *first = entity->params + 3, *last = entity->params + entity->own_count - 2;
    bool odd = entity->form == WITNESS_FORM;
    if (entity->form >= FIRST_PAIRED_FORM && entity->form <= WITNESS_FORM && count % 2 != odd)
        check_note(checker, IGES_CODE("nonstandard-use"),
                   "it has %zu points, expected an %s number", count, odd ? "odd" : "even");
    else if (entity->form == CLOSED_FORM && (first[0] != last[0] || first[1] != last[1]))
        check_note(checker, IGES_CODE("nonstandard-use"), "its last point is not its first again");
}

void iges_check_copious(iges_checker *checker)
{
    const iges_entity *entity = checker->entity;
    int layout = (int)entity->params[0], count = (int)entity->params[1];
    int expected_layout = entity->form <= 13 ? entity->form % 10 : 1;
    int least = entity->form == WITNESS_FORM ? 3 : 2;
    if (layout < 1 || layout > 3)
        check_fail(checker, IGES_CODE("bad-flag"), "its layout (IP) is %d, expected 1, 2 or 3",
                   layout);
    else if (count < least && iges_schema_class(entity->type, entity->form) == IGES_CLASS_CURVE)
        check_fail(checker, IGES_CODE("degenerate"), "it has %d point%s, expected %d or more",
                   count, count == 1 ? "" : "s", least);
    else if (layout != expected_layout)
        check_note(checker, IGES_CODE("flag-value"),
                   "its layout (IP) is %d, expected %d in form %d", layout, expected_layout,
                   entity->form);
    else
        note_copious_shape(checker, (size_t)count);
}

/* A segment of no length is a point that may be evaluated; a ray needs its direction. */
void iges_check_line(iges_checker *checker)
{
    const double *p = checker->entity->params;
    if (p[0] != p[3] || p[1] != p[4] || p[2] != p[5])
        return;
    if (checker->entity->form != 0)
        check_fail(checker, IGES_CODE("no-direction"),
                   "its two points are the same, expected them to give a direction");
    else
        check_note(checker, IGES_CODE("nonstandard-use"), "the line has no length");
}

void iges_check_direction(iges_checker *checker)
{
    iges_expect_direction(checker, 0, "direction");
}

void iges_check_matrix(iges_checker *checker)
{
    /* The volume of the rows at unit length, below which only rounding is left. */
    const double flat = 1e-14;
    const double *p = checker->entity->params;
    iges_vec3 rows[3] = {vec3_load(p), vec3_load(p + 4), vec3_load(p + 8)};
    double determinant = vec3_dot(rows[0], vec3_cross(rows[1], rows[2]));
    double lengths = 1, skew = 0;
    for (int i = 0; i < 3; i++) {
        lengths *= vec3_length(rows[i]);
        skew = iges_max(skew, fabs(vec3_length2(rows[i]) - 1));
        skew = iges_max(skew, fabs(vec3_dot(rows[i], rows[(i + 1) % 3])));
    }
    int form = checker->entity->form;
    if (!isnormal(determinant) || !(fabs(determinant) > flat * lengths))
        check_fail(checker, IGES_CODE("singular-matrix"),
                   "its determinant is %s, expected 1 or -1: it cannot be inverted",
                   IGES_ROUNDED(determinant, 7));
    else if (skew > STRICT_ERROR)
        check_note(checker, IGES_CODE("skew-matrix"), "its rows miss being orthonormal by %s",
                   IGES_ROUNDED(skew, 3));
    else if ((determinant < 0) != (form == 1))
        check_note(checker, IGES_CODE("flag-value"), "its form is %d, but its determinant is %s",
                   form, IGES_ROUNDED(determinant, 3));
}

void iges_check_offset_curve(iges_checker *checker)
{
    enum { UNIFORM = 1, LINEAR, BY_FUNCTION };
    const double *p = checker->entity->params;
    int type = (int)p[1];
    if (type < UNIFORM || type > BY_FUNCTION)
        check_fail(checker, IGES_CODE("bad-flag"), "its distance_type is %d, expected 1, 2 or 3",
                   type);
    else if (type == BY_FUNCTION && (p[2] == 0 || p[3] < 1 || p[3] > 3))
        check_fail(checker, IGES_CODE("bad-flag"),
                   "its function is D%d and its function_coordinate %d, expected a curve and 1, 2 "
                   "or 3",
                   (int)p[2], (int)p[3]);
    else if (type == LINEAR && p[6] == p[8])
        check_fail(checker, IGES_CODE("degenerate"),
                   "both its distances are given at %s, expected two places", IGES_NUM(p[6]));
    else if (!(p[12] < p[13]) || !isfinite(p[13] - p[12]))
        check_fail(checker, IGES_CODE("offset-range"),
                   "its range is [%s, %s], expected one of some width", IGES_NUM(p[12]),
                   IGES_NUM(p[13]));
    else if (iges_expect_direction(checker, 9, "normal") && type != UNIFORM)
        iges_check_flag(checker, 4, "parameter_type", 1, 2);
}
