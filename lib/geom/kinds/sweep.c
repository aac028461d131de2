/* Evaluating any sweep from its sections. */
#include "geom/sweep.h"

#include "geom/kernels/kernels.h"

#define RADIANS_PER_DEGREE (IGES_PI / 180)

enum {
    QUARTER_TURN_DEGREE = 3, /* A cubic follows a quarter of a circle closely. */
    STRIP_FACTORS = 768      /* Those of a strip of a grid. */
};

static iges_factors quarter_turned(iges_factors factors, double scale)
{
    return (iges_factors){-factors.y * scale, factors.x * scale};
}

/* Right angles are taken off first, so that they come out exact. */
static iges_factors turn_in_degrees(double degrees)
{
    const double many_turns = 1e9;
    if (fabs(degrees) > many_turns)
        degrees = fmod(degrees, 360);
    long quarters = lrint(degrees * (1.0 / 90));
    double rest = (degrees - 90 * (double)quarters) * RADIANS_PER_DEGREE;
    iges_factors factors = {cos(rest), sin(rest)};
    for (unsigned i = (unsigned)quarters % 4; i > 0; i--)
        factors = quarter_turned(factors, 1);
    return factors;
}

static inline void course_factors(iges_course course, double t, int order, iges_factors *out)
{
    if (course == IGES_COURSE_STRAIGHT) {
        out[0] = (iges_factors){t, 0};
        for (int k = 1; k <= order; k++)
            out[k] = (iges_factors){k == 1, 0};
        return;
    }
    bool degrees = course == IGES_COURSE_DEGREES;
    iges_factors factors = degrees ? turn_in_degrees(t) : (iges_factors){cos(t), sin(t)};
    out[0] = factors;
    for (int k = 1; k <= order; k++)
        out[k] = factors = quarter_turned(factors, degrees ? RADIANS_PER_DEGREE : 1);
}

void iges_course_factors(iges_course course, double t, int order, iges_factors *out)
{
    course_factors(course, t, order, out);
}

iges_domain iges_course_domain(iges_course course, iges_range range)
{
    if (course == IGES_COURSE_STRAIGHT)
        return (iges_domain){range, .degree = 1};
    double turn = course == IGES_COURSE_DEGREES ? 360 : IGES_TWO_PI;
    return (iges_domain){range, .period = turn, .stride = turn / 4, .degree = QUARTER_TURN_DEGREE};
}

static inline void combine(const iges_section *sections, const iges_factors *factors, int order,
                           iges_vec3 *out)
{
    for (int total = 0; total <= order; total++) {
        for (int j = 0; j <= total; j++) {
            const iges_section *section = &sections[total - j];
            iges_vec3 arm =
                vec3_add_scaled(vec3_scale(section->x, factors[j].x), section->y, factors[j].y);
            *out++ = vec3_add(j == 0 ? section->base : vec3(0, 0, 0), arm);
        }
    }
}

static inline void eval_at_order(const iges_sweep *sweep, iges_uv at, int order, iges_vec3 *out)
{
    iges_section sections[IGES_MAX_INNER_ORDER + 1];
    iges_factors factors[IGES_MAX_INNER_ORDER + 1];
    sweep->sections(sweep, at.u, order, sections);
    course_factors(sweep->course, at.v, order, factors);
    combine(sections, factors, order, out);
}

/* A constant order lets the compiler unroll the loops. */
static void sweep_eval(const iges_surface *surface, iges_uv at, int order, iges_vec3 *out)
{
    const iges_sweep *sweep = (const iges_sweep *)surface;
    if (order == 1)
        eval_at_order(sweep, at, 1, out);
    else if (order == 2)
        eval_at_order(sweep, at, 2, out);
    else
        eval_at_order(sweep, at, order, out);
}

static void fill_row(const iges_sweep *sweep, double u, const iges_factors *factors, size_t count,
                     int order, iges_vec3 *out)
{
    iges_section sections[IGES_MAX_INNER_ORDER + 1];
    sweep->sections(sweep, u, order, sections);
    if (order <= IGES_SWEEP_ROW_ORDER) {
        kernels_for(sweep->surface.context)
            ->sweep_row(sections, sweep->course != IGES_COURSE_STRAIGHT, factors, count, order,
                        out);
        return;
    }
    for (size_t j = 0; j < count; j++, factors += order + 1)
        combine(sections, factors, order, out + j * IGES_DERIVATIVE_COUNT(order));
}

void iges_sweep_grid(const iges_surface *surface, const iges_grid *grid, int order, iges_vec3 *out)
{
    const iges_sweep *sweep = (const iges_sweep *)surface;
    iges_factors factors[STRIP_FACTORS];
    size_t each = (size_t)order + 1, room = STRIP_FACTORS / each;
    for (size_t first = 0; first < grid->v_count; first += room) {
        size_t count = grid->v_count - first < room ? grid->v_count - first : room;
        for (size_t j = 0; j < count; j++)
            course_factors(sweep->course, grid->v[first + j], order, &factors[j * each]);
        for (size_t i = 0; i < grid->u_count; i++)
            fill_row(sweep, grid->u[i], factors, count, order,
                     out + (i * grid->stride + first) * IGES_DERIVATIVE_COUNT(order));
    }
}

const iges_surface_class iges_sweep_class = {sweep_eval, NULL, iges_sweep_grid};
