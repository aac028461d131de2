/* Arc length, by a Gauss rule that is halved until the halves agree with the whole. */
#include "query/measure/extents.h"

#include "base/gauss.h"

enum { NODES = 8, MAX_DEPTH = 24, MAX_SPLITS = 1024 };

typedef struct arc {
    double length;
    iges_vec3 first;
} arc;

static arc join(arc a, arc b)
{
    return (arc){a.length + b.length, vec3_add(a.first, b.first)};
}

static arc apply_rule(const iges_curve *curve, iges_range t, int nodes)
{
    iges_gauss_rule rule = iges_gauss(nodes);
    arc sum = {0};
    for (int i = 0; i < rule.count; i++) {
        iges_vec3 derivatives[2];
        curve_eval(curve, iges_lerp(t.min, t.max, rule.nodes[i]), 1, derivatives);
        double length = rule.weights[i] * range_width(t) * vec3_length(derivatives[1]);
        sum = join(sum, (arc){length, vec3_scale(derivatives[0], length)});
    }
    return sum;
}

static arc refine(const iges_curve *curve, iges_range t, arc whole, double allowed, int depth,
                  int *splits_left)
{
    iges_range left = {t.min, range_middle(t)}, right = {left.max, t.max};
    arc a = apply_rule(curve, left, NODES), b = apply_rule(curve, right, NODES);
    if (!(fabs(a.length + b.length - whole.length) > allowed) || depth == MAX_DEPTH ||
        --*splits_left < 0)
        return join(a, b);
    a = refine(curve, left, a, allowed, depth + 1, splits_left);
    return join(a, refine(curve, right, b, allowed, depth + 1, splits_left));
}

double iges_curve_length(const iges_curve *curve, iges_range t, iges_vec3 *first)
{
    bool straight = curve->domain.degree == 1;
    arc sum = {0};
    for (iges_range piece = {t.min, t.min}; piece.max < t.max; piece.min = piece.max) {
        piece.max = iges_domain_next(&curve->domain, piece.min, t.max);
        arc whole = apply_rule(curve, piece, straight ? 1 : NODES);
        int splits_left = MAX_SPLITS;
        sum = join(sum, straight ? whole
                                 : refine(curve, piece, whole, IGES_SMALLEST * whole.length, 0,
                                          &splits_left));
    }
    if (first)
        *first = sum.first;
    return sum.length;
}
