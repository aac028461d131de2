/* Checks on splines, and the view of a B-spline with its repairs. */
#include "base/limits.h"
#include "base/vector.h"
#include "entity/checks.h"

enum { B_SPLINE_SURFACE_TYPE = 128 };

/* Relative differences that come from rounding alone: in doubles, and in a file's digits. */
static const double LAST_DIGITS = 1e-13, PRINTED_DIGITS = 1e-6;

static bool check_breakpoints(iges_checker *checker, size_t start, size_t pieces, const char *name)
{
    const double *at = checker->entity->params + start;
    for (size_t i = 1; i <= pieces; i++) {
        if (at[i] < at[i - 1]) {
            check_fail(checker, IGES_CODE("knot-order"), "%s[%zu] is %s, expected at least %s",
                       name, i, IGES_NUM(at[i]), IGES_NUM(at[i - 1]));
            return false;
        }
    }
    if (!isnormal(at[pieces] - at[0]))
        check_fail(checker, IGES_CODE("degenerate"),
                   "its %s run from %s to %s, expected a range of some width", name,
                   IGES_NUM(at[0]), IGES_NUM(at[pieces]));
    return !checker->failed;
}

void iges_check_spline_curve(iges_checker *checker)
{
    check_breakpoints(checker, 4, (size_t)checker->entity->params[3], "breakpoints");
}

enum { TERMS = 16, PATCH = 3 * TERMS };

/* At distances s and t from the patch's corner. Adds what rounding its terms may do to `noise`. */
static iges_vec3 patch_point(const double *patch, double s, double t, double *noise)
{
    double point[3] = {0, 0, 0}, along_t = 1;
    for (int j = 0; j < 4; j++, along_t *= t) {
        double power = along_t;
        for (int i = 0; i < 4; i++, power *= s) {
            for (int axis = 0; axis < 3; axis++) {
                double term = patch[axis * TERMS + 4 * j + i] * power;
                point[axis] += term;
                *noise += PRINTED_DIGITS * fabs(term);
            }
        }
    }
    return vec3_load(point);
}

/* The widest gap beyond rounding along the far side of a patch. Four points fix a cubic. */
static double find_tear(const double *patch, const double *next, iges_uv size, bool in_u)
{
    double widest = 0;
    for (int k = 0; k < 4; k++) {
        double s = in_u ? size.u : size.u * k / 3, t = in_u ? size.v * k / 3 : size.v, noise = 0;
        double gap = vec3_distance(patch_point(patch, s, t, &noise),
                                   patch_point(next, in_u ? 0 : s, in_u ? t : 0, &noise));
        widest = gap > 10 * noise ? iges_max(widest, gap) : widest;
    }
    return widest;
}

static void check_patches_meet(iges_checker *checker, size_t pieces_u, size_t pieces_v)
{
    const double *u = checker->entity->params + 4, *v = u + pieces_u + 1;
    const double *patches = v + pieces_v + 1;
    size_t row = PATCH * (pieces_v + 1);
    for (size_t i = 0; i < pieces_u; i++) {
        for (size_t j = 0; j < pieces_v; j++) {
            const double *patch = patches + i * row + j * PATCH;
            iges_uv size = {u[i + 1] - u[i], v[j + 1] - v[j]};
            if (size.u == 0 || size.v == 0)
                continue;
            double in_u = i + 1 < pieces_u && u[i + 2] > u[i + 1]
                              ? find_tear(patch, patch + row, size, true)
                              : 0;
            double in_v = j + 1 < pieces_v && v[j + 2] > v[j + 1]
                              ? find_tear(patch, patch + PATCH, size, false)
                              : 0;
            if (iges_max(in_u, in_v) <= iges_max(checker->model->global.resolution, 0))
                continue;
            check_warn(
                checker, IGES_CODE("spline-gap"),
                "its patches are %s apart at %s = %s, expected them to meet; each is used as it is",
                IGES_ROUNDED(iges_max(in_u, in_v), 3), in_u > in_v ? "u" : "v",
                IGES_NUM(in_u > in_v ? u[i + 1] : v[j + 1]));
            return;
        }
    }
}

void iges_check_spline_surface(iges_checker *checker)
{
    const iges_entity *entity = checker->entity;
    size_t pieces_u = (size_t)entity->params[2], pieces_v = (size_t)entity->params[3];
    if (!check_breakpoints(checker, 4, pieces_u, "breakpoints_u") ||
        !check_breakpoints(checker, 5 + pieces_u, pieces_v, "breakpoints_v"))
        return;
    const uint8_t *spellings = entity_spellings(entity);
    size_t last_term = entity->own_count - PATCH * (pieces_v + 2) - 1;
    if (spellings[last_term - TERMS] == IGES_SPELT_OMITTED)
        check_fail(checker, IGES_CODE("bad-count"),
                   "its parameters end before its last patch has all coefficients of x and y");
    else if (spellings[last_term] == IGES_SPELT_OMITTED)
        check_warn(checker, IGES_CODE("missing-list"),
                   "its last patch lacks coefficients of z; each was taken as 0");
    else if (spellings[entity->own_count - 1] == IGES_SPELT_OMITTED)
        check_note(checker, IGES_CODE("nonstandard-use"), "its last dummy patches are left out");
    if (!checker->failed &&
        entity->directory_line != 0 /* Programs could always build torn ones. */)
        check_patches_meet(checker, pieces_u, pieces_v);
}

/* A 126 or a 128 as it is written. */
typedef struct written_spline {
    iges_spline_view view;
    int directions;
    bool polynomial;
    bool closed[2];  /* Or periodic. */
    bool by_corners; /* Its ranges came as U0, V0, U1, V1, as some exporters write them. */
    size_t point_count, range_at;
} written_spline;

/* Where the basis functions add up to 1. */
static iges_range knot_range(const iges_spline_view *view, int k)
{
    return (iges_range){view->knots[k][view->degree[k]], view->knots[k][view->count[k]]};
}

/* Whether a 128's ranges are those of its knots, with the ends of each `apart` fields apart. */
static bool spans_knots(const iges_spline_view *view, const double *ends, size_t apart)
{
    for (int k = 0; k < 2; k++, ends += 3 - apart) {
        iges_range knots = knot_range(view, k);
        if (fabs(ends[0] - knots.min) + fabs(ends[apart] - knots.max) >
            PRINTED_DIGITS * range_width(knots))
            return false;
    }
    return true;
}

static inline written_spline read_spline(const iges_entity *entity)
{
    const double *p = entity->params;
    bool surface = entity->type == B_SPLINE_SURFACE_TYPE;
    written_spline spline; /* Member by member, since clearing it all showed in the profile. */
    spline.directions = surface ? 2 : 1;
    spline.closed[1] = false;
    spline.view.count[1] = 1;
    spline.view.degree[1] = 0;
    spline.view.knots[1] = NULL;
    spline.view.range[1] = (iges_range){0, 0};
    iges_spline_view *view = &spline.view;
    spline.polynomial = p[surface ? 6 : 4] == 1;
    const double *next = p + (surface ? 9 : 6);
    for (int k = 0; k < spline.directions; k++) {
        view->count[k] = (size_t)p[k] + 1;
        view->degree[k] = (int)p[spline.directions + k];
        spline.closed[k] = p[surface ? 4 + k : 3] == 1 || p[surface ? 7 + k : 5] == 1;
        view->knots[k] = next;
        next += view->count[k] + (size_t)view->degree[k] + 1;
    }
    spline.point_count = view->count[0] * view->count[1];
    view->weights = next;
    view->points = next + spline.point_count;
    next = view->points + 3 * spline.point_count;
    spline.range_at = (size_t)(next - p);
    spline.by_corners = surface && !spans_knots(view, next, 1) && spans_knots(view, next, 2);
    for (size_t k = 0; k < (size_t)spline.directions; k++)
        view->range[k] = spline.by_corners ? (iges_range){next[k], next[k + 2]}
                                           : (iges_range){next[2 * k], next[2 * k + 1]};
    return spline;
}

static iges_range overlap(iges_range a, iges_range b)
{
    return (iges_range){iges_max(a.min, b.min), iges_min(a.max, b.max)};
}

static iges_range weight_range(const written_spline *spline)
{
    iges_range range = range_empty();
    for (size_t i = 0; i < spline->point_count; i++)
        range = range_add(range, spline->view.weights[i]);
    return range;
}

/* Open CASCADE may give a closed one a whole period from another start. */
static bool is_shifted_period(const written_spline *spline, int k)
{
    double width = range_width(knot_range(&spline->view, k));
    return spline->closed[k] &&
           fabs(range_width(spline->view.range[k]) - width) <= PRINTED_DIGITS * width;
}

bool iges_spline_has_no_range(const iges_entity *curve)
{
    const double *p = curve->params, *knots = p + 6;
    return knots[(size_t)p[1]] == knots[(size_t)p[0] + 1];
}

static bool is_one_point(const written_spline *spline)
{
    for (size_t i = 1; i < spline->point_count; i++)
        if (vec3_distance2(vec3_load(spline->view.points + 3 * i), vec3_load(spline->view.points)) >
            0)
            return false;
    return true;
}

iges_spline_view iges_entity_spline(const iges_entity *entity)
{
    written_spline spline = read_spline(entity);
    iges_spline_view view = spline.view;
    for (int k = 0; k < spline.directions; k++) {
        iges_range knots = knot_range(&view, k), shared = overlap(view.range[k], knots);
        view.range[k] = shared.min < shared.max && !is_shifted_period(&spline, k) ? shared : knots;
    }
    iges_range weights = weight_range(&spline);
    if (weights.min <= 0 || weights.min == weights.max)
        view.weights = NULL;
    return view;
}

static const char *suffix(const written_spline *spline, int k)
{
    return spline->directions == 1 ? "" : k == 0 ? "_u" : "_v";
}

static bool check_degree(iges_checker *checker, const written_spline *spline, int k)
{
    int degree = spline->view.degree[k];
    size_t count = spline->view.count[k];
    if (degree > IGES_MAX_DEGREE)
        check_fail(checker, IGES_CODE("degree"), "its degree%s is %d, above the limit of %d",
                   suffix(spline, k), degree, IGES_MAX_DEGREE);
    else if ((size_t)degree >= count)
        check_fail(checker, IGES_CODE("degree"),
                   "its degree%s is %d, expected less than its %zu control points",
                   suffix(spline, k), degree, count);
    else if (degree == 0)
        check_note(checker, IGES_CODE("nonstandard-use"), "its degree%s is 0", suffix(spline, k));
    return !checker->failed;
}

static bool check_knots(iges_checker *checker, const written_spline *spline, int k)
{
    const iges_spline_view *view = &spline->view;
    const double *knots = view->knots[k];
    size_t last = view->count[k] + (size_t)view->degree[k], order = (size_t)view->degree[k] + 1;
    double slack = LAST_DIGITS * (fabs(knots[0]) + fabs(knots[last]));
    for (size_t i = 1; i <= last; i++) {
        if (knots[i] >= knots[i - 1])
            continue;
        if (knots[i - 1] - knots[i] > slack) {
            check_fail(checker, IGES_CODE("knot-order"), "knots%s[%zu] is %s, expected at least %s",
                       suffix(spline, k), i, IGES_NUM(knots[i]), IGES_NUM(knots[i - 1]));
            return false;
        }
        check_warn(checker, IGES_CODE("knot-rounding"),
                   "knots%s[%zu] is %s, a little below the one before; %s was taken",
                   suffix(spline, k), i, IGES_NUM(knots[i]), IGES_NUM(knots[i - 1]));
        check_repair(checker, (size_t)(knots + i - checker->entity->params), knots[i - 1],
                     IGES_SPELT_REAL);
    }
    iges_range range = knot_range(view, k);
    if (!isnormal(range_width(range)) || !isfinite(knots[last] - knots[0])) {
        check_fail(checker, IGES_CODE("degenerate"),
                   "its knots%s run from %s to %s, expected a range of some width",
                   suffix(spline, k), IGES_NUM(range.min), IGES_NUM(range.max));
        return false;
    }
    for (size_t i = order; checker->reporter->strict && i <= last; i++)
        if (knots[i] == knots[i - order])
            check_note(checker, IGES_CODE("nonstandard-use"),
                       "knots%s has %s more than degree + 1 times", suffix(spline, k),
                       IGES_NUM(knots[i]));
    return true;
}

static void check_range(iges_checker *checker, const written_spline *spline, int k)
{
    iges_range range = spline->view.range[k], knots = knot_range(&spline->view, k);
    iges_range shared = overlap(range, knots);
    double beyond = iges_max(knots.min - range.min, range.max - knots.max);
    const char *name = suffix(spline, k);
    if (shared.min < shared.max && beyond <= 0)
        return;
    if (entity_spellings(checker->entity)[spline->range_at + 2 * k] == IGES_SPELT_OMITTED)
        check_warn(checker, IGES_CODE("spline-range"),
                   "its range%s is missing; that of its knots, [%s, %s], was taken", name,
                   IGES_NUM(knots.min), IGES_NUM(knots.max));
    else if (shared.min >= shared.max ||
             (is_shifted_period(spline, k) && beyond > PRINTED_DIGITS * range_width(knots)))
        check_warn(checker, IGES_CODE("spline-range"),
                   "its range%s is [%s, %s], expected a part of that of its knots, [%s, %s], which "
                   "was taken",
                   name, IGES_NUM(range.min), IGES_NUM(range.max), IGES_NUM(knots.min),
                   IGES_NUM(knots.max));
    else if (checker->reporter->strict || beyond > PRINTED_DIGITS * range_width(knots))
        check_warn(checker, IGES_CODE("spline-range"),
                   "its range%s is [%s, %s], which goes beyond its knots; it was cut to [%s, %s]",
                   name, IGES_NUM(range.min), IGES_NUM(range.max), IGES_NUM(shared.min),
                   IGES_NUM(shared.max));
}

static void check_weights(iges_checker *checker, const written_spline *spline)
{
    iges_range weights = weight_range(spline);
    double spread = range_width(weights);
    if (weights.min <= 0 && spline->polynomial)
        check_warn(checker, IGES_CODE("junk-weights"),
                   "it is flagged polynomial but has a weight of %s; its weights were taken as "
                   "equal",
                   IGES_NUM(weights.min));
    else if (weights.min <= 0)
        check_fail(checker, IGES_CODE("bad-weight"), "it has a weight of %s, expected more than 0",
                   IGES_NUM(weights.min));
    else if (spline->polynomial && spread > 0 &&
             (checker->reporter->strict || spread > PRINTED_DIGITS * weights.max))
        check_warn(checker, IGES_CODE("polynomial-flag"),
                   "it is flagged polynomial, but its weights run from %s to %s; they were used",
                   IGES_NUM(weights.min), IGES_NUM(weights.max));
}

static void note_normal(iges_checker *checker, const written_spline *spline)
{
    const double *p = checker->entity->params;
    bool planar = p[2] == 1;
    if (planar && vec3_length2(vec3_load(p + spline->range_at + 2)) == 0)
        check_note(checker, IGES_CODE("flag-value"), "it is flagged planar, but has no normal");
}

void iges_check_b_spline(iges_checker *checker)
{
    written_spline spline = read_spline(checker->entity);
    if (spline.directions == 1 &&
        iges_excuse_collapsed(checker, range_width(knot_range(&spline.view, 0)) == 0 &&
                                           is_one_point(&spline)))
        return;
    for (int k = 0; k < spline.directions; k++)
        if (!check_degree(checker, &spline, k) || !check_knots(checker, &spline, k))
            return;
    for (int k = 0; k < spline.directions; k++)
        check_range(checker, &spline, k);
    if (spline.by_corners)
        check_warn(checker, IGES_CODE("spline-range"),
                   "its ranges fit its knots only in the order U0, V0, U1, V1, which was taken");
    check_weights(checker, &spline);
    if (spline.directions == 1)
        note_normal(checker, &spline);
}
