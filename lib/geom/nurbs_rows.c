#include "geom/nurbs_rows.h"

#include <string.h>

enum { MOST = IGES_MAX_SAMPLED_DEGREE + 1 };

/* a + (b - c) factor. */
static iges_vec4 add_difference(iges_vec4 a, iges_vec4 b, iges_vec4 c, double factor)
{
    return (iges_vec4){a.x + (b.x - c.x) * factor, a.y + (b.y - c.y) * factor,
                       a.z + (b.z - c.z) * factor, a.w + (b.w - c.w) * factor};
}

/*
 * The Bernstein coefficients of the Lagrange polynomial of each point: the product of its linear
 * factors, multiplied out in that basis.
 */
static void find_lagrange_coefficients(int degree, double coefficients[MOST][MOST])
{
    double points[MOST];
    for (int i = 0; i <= degree; i++)
        points[i] = lobatto_point((size_t)i, (size_t)degree);
    for (int i = 0; i <= degree; i++) {
        double *product = coefficients[i];
        product[0] = 1;
        for (int j = 0, n = 0; j <= degree; j++) {
            if (j == i)
                continue;
            double scale = 1 / ((points[i] - points[j]) * ++n);
            for (int k = n; k >= 0; k--)
                product[k] = scale * ((k > 0 ? k * (1 - points[j]) * product[k - 1] : 0) -
                                      (k < n ? (n - k) * points[j] * product[k] : 0));
        }
    }
}

/* By differences from the first sample, so that what is constant stays exactly so. */
static void interpolate(const iges_row_spline *spline, double coefficients[MOST][MOST],
                        const iges_vec4 *samples, iges_vec4 *rows)
{
    size_t width = spline->width, last = (size_t)spline->degree;
    for (size_t k = 0; k <= last; k++) {
        iges_vec4 *row = memcpy(rows + k * width, samples + (k == last ? last * width : 0),
                                width * sizeof *rows);
        for (size_t i = 1; i <= last && k > 0 && k < last; i++)
            for (size_t c = 0; c < width; c++)
                row[c] =
                    add_difference(row[c], samples[i * width + c], samples[c], coefficients[i][k]);
    }
}

static double distance_between(const iges_row_spline *spline, iges_vec4 a, iges_vec4 b)
{
    return (vec3_distance(vec4_xyz(a), vec4_xyz(b)) + spline->size * fabs(a.w - b.w)) / fabs(a.w);
}

/*
 * Removes knot `last`, the last of `multiplicity` equal ones, if that changes nothing. Follows
 * algorithm A5.8 of Piegl and Tiller, The NURBS Book: the new rows are solved for from both sides,
 * and must agree in the middle. `trial` has room for degree + 3 rows.
 */
static bool remove_knot(iges_row_spline *spline, size_t last, size_t multiplicity, iges_vec4 *trial)
{
    size_t width = spline->width, order = (size_t)spline->degree + 1,
           row_size = width * sizeof *trial;
    const double *knots = spline->knots, t = knots[last];
    size_t before = last - order, after = last - multiplicity + 1, i = before + 1, j = after - 1;
    memcpy(trial, spline->rows + before * width, (after - before + 1) * row_size);
#define TRIAL(index) (trial + ((index)-before) * width)
#define SHARE(index) ((t - knots[index]) / (knots[(index) + order] - knots[index]))
    for (; i < j; i++, j--) {
        for (size_t c = 0; c < width; c++) {
            TRIAL(i)
            [c] = add_difference(TRIAL(i - 1)[c], TRIAL(i)[c], TRIAL(i - 1)[c], 1 / SHARE(i));
            TRIAL(j)
            [c] = add_difference(TRIAL(j + 1)[c], TRIAL(j)[c], TRIAL(j + 1)[c], 1 / (1 - SHARE(j)));
        }
    }
    for (size_t c = 0; c < width; c++) {
        iges_vec4 left = TRIAL(i - 1)[c];
        iges_vec4 found = i == j ? add_difference(left, TRIAL(i + 1)[c], left, SHARE(i)) : left;
        if (!(distance_between(spline, TRIAL(i)[c], found) <= spline->rounding))
            return false;
    }
#undef SHARE
#undef TRIAL
    for (size_t k = 0; k < (after - before + 1) * width; k++)
        if (!(trial[k].w > 0))
            return false;
    memcpy(spline->rows + before * width, trial, (after - before + 1) * row_size);
    memmove(spline->rows + i * width, spline->rows + (i + 1) * width,
            (spline->count - i - 1) * row_size);
    memmove(spline->knots + last, spline->knots + last + 1,
            (spline->count + order - last - 1) * sizeof t);
    spline->count--;
    return true;
}

/* Makes one row of the two where the last piece starts, unless the shape is torn there. */
static bool close_joint(iges_row_spline *spline)
{
    size_t width = spline->width, order = (size_t)spline->degree + 1, start = spline->count - order;
    iges_vec4 *right = spline->rows + start * width, *left = right - width;
    for (size_t c = 0; c < width; c++)
        if (!(distance_between(spline, left[c], right[c]) <= spline->gap))
            return false;
    for (size_t c = 0; c < width; c++)
        left[c] = distance_between(spline, left[c], right[c]) <= spline->rounding
                      ? right[c]
                      : add_difference(left[c], right[c], left[c], 0.5);
    memmove(right, right + width, (order - 1) * width * sizeof *right);
    memmove(spline->knots + start, spline->knots + start + 1, (2 * order - 1) * sizeof(double));
    spline->count--;
    return true;
}

bool iges_join_sampled_pieces(iges_arena *scratch, const iges_vec4 *samples, const double *ends,
                              size_t piece_count, iges_row_spline *spline)
{
    size_t width = spline->width, order = (size_t)spline->degree + 1;
    iges_vec4 *trial = iges_arena_alloc(scratch, order + 2, width * sizeof *trial);
    if (!trial)
        return false;
    double coefficients[MOST][MOST];
    find_lagrange_coefficients(spline->degree, coefficients);
    spline->count = 0;
    for (size_t piece = 0; piece < piece_count; piece++) {
        size_t start = spline->count;
        interpolate(spline, coefficients, samples + piece * order * width,
                    spline->rows + start * width);
        for (size_t k = 0; k < 2 * order; k++)
            spline->knots[start + k] = ends[piece + (k >= order)];
        spline->count += order;
        size_t multiplicity = piece > 0 && close_joint(spline) ? order - 1 : 0;
        while (multiplicity > 0 &&
               remove_knot(spline, start + multiplicity - 1, multiplicity, trial))
            multiplicity--;
    }
    return true;
}
