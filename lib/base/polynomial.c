#include "base/polynomial.h"

#include "base/root.h"

#include <string.h>

enum { MAX_COEFFICIENTS = IGES_MAX_POLYNOMIAL_DEGREE + 1, MAX_HALVINGS = 48 };

double iges_bernstein_eval(const double *coefficients, int degree, double t, double *slope)
{
    if (degree == 0) {
        if (slope)
            *slope = 0;
        return coefficients[0];
    }
    double work[MAX_COEFFICIENTS];
    const double *level = coefficients;
    for (int count = degree; count > 1; count--, level = work)
        for (int i = 0; i < count; i++)
            work[i] = (1 - t) * level[i] + t * level[i + 1];
    if (slope)
        *slope = degree * (level[1] - level[0]);
    return (1 - t) * level[0] + t * level[1];
}

void iges_bernstein_split(const double *coefficients, int degree, double t, double *left,
                          double *right)
{
    memmove(right, coefficients, (size_t)(degree + 1) * sizeof *right);
    for (int level = 0; level <= degree; level++) {
        left[level] = right[0];
        for (int i = 0; i < degree - level; i++)
            right[i] = (1 - t) * right[i] + t * right[i + 1];
    }
}

static double next_binomial(double binomial, int n, int k)
{
    return binomial * (n - k) / (k + 1);
}

void iges_bernstein_multiply(const double *a, int a_degree, const double *b, int b_degree,
                             double *product)
{
    int degree = a_degree + b_degree;
    memset(product, 0, (size_t)(degree + 1) * sizeof *product);
    double a_binomial = 1;
    for (int i = 0; i <= a_degree; a_binomial = next_binomial(a_binomial, a_degree, i++)) {
        double b_binomial = 1;
        for (int j = 0; j <= b_degree; b_binomial = next_binomial(b_binomial, b_degree, j++))
            product[i + j] += a_binomial * a[i] * b_binomial * b[j];
    }
    double binomial = 1;
    for (int k = 0; k <= degree; binomial = next_binomial(binomial, degree, k++))
        product[k] /= binomial;
}

/* By Descartes' rule there are no more roots than this. Also gives the sign just after 0. */
static int count_sign_changes(const double *coefficients, int degree, int *first_sign)
{
    int changes = 0, sign = 0;
    *first_sign = 0;
    for (int i = 0; i <= degree; i++) {
        int next = (coefficients[i] > 0) - (coefficients[i] < 0);
        if (next == 0)
            continue;
        if (sign == 0)
            *first_sign = next;
        changes += sign == -next;
        sign = next;
    }
    return changes;
}

typedef struct polynomial {
    const double *coefficients;
    int degree;
} polynomial;

static double polynomial_at(void *user, double t, double *slope)
{
    const polynomial *given = user;
    return iges_bernstein_eval(given->coefficients, given->degree, t, slope);
}

typedef struct root_list {
    double *roots;
    size_t count, capacity;
} root_list;

static void add_root(root_list *list, double root)
{
    if (list->count < list->capacity)
        list->roots[list->count++] = root;
}

/* By subdivision: Lane and Riesenfeld, "Bounds on a polynomial", BIT 21 (1981). */
static void isolate(const double *coefficients, int degree, iges_range over, int depth,
                    root_list *list)
{
    int sign, changes = count_sign_changes(coefficients, degree, &sign);
    if (changes == 1) {
        double t = iges_find_root(polynomial_at, &(polynomial){coefficients, degree},
                                  (iges_range){0, 1}, sign < 0, 0.5, 0);
        add_root(list, iges_lerp(over.min, over.max, t));
    } else if (changes > 1 && depth < MAX_HALVINGS) {
        double left[MAX_COEFFICIENTS], right[MAX_COEFFICIENTS], middle = range_middle(over);
        iges_bernstein_split(coefficients, degree, 0.5, left, right);
        isolate(left, degree, (iges_range){over.min, middle}, depth + 1, list);
        /* Neither half counts a root that is exactly between them. */
        int right_sign, left_changes = count_sign_changes(left, degree, &sign);
        count_sign_changes(right, degree, &right_sign);
        if (right_sign == (left_changes % 2 == 0 ? -sign : sign))
            add_root(list, middle);
        isolate(right, degree, (iges_range){middle, over.max}, depth + 1, list);
    } else if (changes % 2 == 1) {
        add_root(list, range_middle(over));
    }
}

size_t iges_bernstein_roots(const double *coefficients, int degree, double *roots)
{
    root_list list = {.capacity = (size_t)degree};
    list.roots = roots;
    isolate(coefficients, degree, (iges_range){0, 1}, 0, &list);
    return list.count;
}

double iges_interpolation_node(int index)
{
    static const double NODES[] = {0, 0.049515566048790437, 0.18825509907063323,
                                   0.3887395330218428};
    return index < 4 ? NODES[index] : 1 - NODES[IGES_INTERPOLATION_DEGREE - index];
}

/* Newton's divided differences, multiplied out in Bernstein form. */
void iges_bernstein_interpolate(const double *values, double *coefficients)
{
    enum { DEGREE = IGES_INTERPOLATION_DEGREE };
    double differences[DEGREE + 1];
    for (int i = 0; i <= DEGREE; i++)
        differences[i] = values[i] - values[0];
    for (int level = 1; level <= DEGREE; level++)
        for (int i = DEGREE; i >= level; i--)
            differences[i] = (differences[i] - differences[i - 1]) /
                             (iges_interpolation_node(i) - iges_interpolation_node(i - level));
    coefficients[0] = differences[DEGREE];
    for (int degree = 1; degree <= DEGREE; degree++) {
        double node = iges_interpolation_node(DEGREE - degree);
        for (int i = degree; i >= 0; i--) {
            double before = i > 0 ? coefficients[i - 1] : 0, own = i < degree ? coefficients[i] : 0;
            coefficients[i] = differences[DEGREE - degree] +
                              (i * (1 - node) * before - (degree - i) * node * own) / degree;
        }
    }
    for (int i = 0; i < DEGREE; i++)
        coefficients[i] += values[0];
    coefficients[DEGREE] = values[DEGREE];
}
