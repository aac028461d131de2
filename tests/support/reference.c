#include "support/reference.h"

enum { ORDERS = REFERENCE_MAX_ORDER + 1, MAX_TERMS = IGES_DERIVATIVE_COUNT(REFERENCE_MAX_ORDER) };

/* basis[i][d] is derivative d of the function of control point first + i. */
typedef struct direction {
    size_t first;
    long double basis[IGES_MAX_DEGREE + 2][ORDERS];
} direction;

static size_t find_span(const iges_spline_plan *plan, int axis, double t)
{
    const double *knots = plan->knots[axis];
    bool from_left = t >= plan->range[axis].max;
    size_t found = 0;
    for (size_t span = (size_t)plan->degree[axis]; span < plan->count[axis]; span++) {
        bool reached = from_left ? knots[span] < t : knots[span] <= t;
        if (knots[span] < knots[span + 1] && (reached || found == 0))
            found = span + 1;
    }
    return found - 1;
}

/* Adds the derivatives of (t - root) / width times a function, by the product rule. */
static void add_ramp(long double *sum, const long double *function, long double t, long double root,
                     long double width, int order)
{
    for (int d = 0; width != 0 && d <= order; d++)
        sum[d] += ((t - root) * function[d] + (d > 0 ? d * function[d - 1] : 0)) / width;
}

static void find_basis(const iges_spline_plan *plan, int axis, double t, int order, direction *out)
{
    int degree = plan->degree[axis];
    out->first = find_span(plan, axis, t) - (size_t)degree;
    const double *knots = plan->knots[axis] + out->first;
    out->basis[degree][0] = 1;
    for (int k = 1; k <= degree; k++) {
        for (int i = 0; i <= degree; i++) {
            long double sum[ORDERS] = {0}, rise = knots[i], fall = knots[i + k + 1];
            add_ramp(sum, out->basis[i], t, rise, knots[i + k] - rise, order);
            add_ramp(sum, out->basis[i + 1], t, fall, knots[i + 1] - fall, order);
            for (int d = 0; d <= order; d++)
                out->basis[i][d] = sum[d];
        }
    }
}

static long double binomial(int n, int k)
{
    return k == 0 ? 1 : binomial(n - 1, k - 1) * n / k;
}

/* Derivative (i, j) of the sum of N w (P - origin, 1). */
static void weighted_sum(const iges_spline_plan *plan, const direction *u, const direction *v,
                         const double *origin, int i, int j, long double sum[4])
{
    sum[0] = sum[1] = sum[2] = sum[3] = 0;
    for (int b = 0; b <= plan->degree[1]; b++) {
        for (int a = 0; a <= plan->degree[0]; a++) {
            size_t index = (v->first + (size_t)b) * plan->count[0] + u->first + (size_t)a;
            long double factor =
                u->basis[a][i] * v->basis[b][j] * (plan->weights ? plan->weights[index] : 1);
            for (int c = 0; c < 3; c++)
                sum[c] += factor * ((long double)plan->points[3 * index + c] - origin[c]);
            sum[3] += factor;
        }
    }
}

static void divide(const long double *sum, const long double *weights, int i, int j,
                   long double (*out)[3])
{
    for (int c = 0; c < 3; c++) {
        long double rest = sum[c];
        for (int a = 0; a <= i; a++) {
            for (int b = a == 0; b <= j; b++)
                rest -= binomial(i, a) * binomial(j, b) * weights[IGES_DERIVATIVE_INDEX(a, b)] *
                        out[IGES_DERIVATIVE_INDEX(i - a, j - b)][c];
        }
        out[IGES_DERIVATIVE_INDEX(i, j)][c] = rest / weights[0];
    }
}

void reference_surface(const iges_spline_plan *plan, iges_uv at, int order, long double (*out)[3])
{
    direction u = {0}, v = {0};
    find_basis(plan, 0, at.u, order, &u);
    find_basis(plan, 1, at.v, order, &v);
    const double *origin = &plan->points[3 * (v.first * plan->count[0] + u.first)];
    long double weights[MAX_TERMS], sum[4];
    for (int total = 0; total <= order; total++) {
        for (int j = 0; j <= total; j++) {
            weighted_sum(plan, &u, &v, origin, total - j, j, sum);
            weights[IGES_DERIVATIVE_INDEX(total - j, j)] = sum[3];
            divide(sum, weights, total - j, j, out);
        }
    }
    for (int c = 0; order >= 0 && c < 3; c++)
        out[0][c] += origin[c];
}

double reference_distance(const long double exact[3], iges_vec3 found)
{
    return vec3_length(vec3((double)(found.x - exact[0]), (double)(found.y - exact[1]),
                            (double)(found.z - exact[2])));
}
