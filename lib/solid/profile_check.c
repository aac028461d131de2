/* Whether the loops of a profile bound one area. They may touch, but not cross. */
#include "base/limits.h"
#include "solid/profile.h"

enum { MAX_SPLITS = 16 };

/* Away from the middle, where symmetric shapes have their crossings and their points of contact. */
static const double OFF_CENTER = 0.4637;

/* The share of the scale by which a probe stays off its own span, to be clear of rounding. */
static const double HAIR = 1e-13;

typedef struct checker {
    const iges_profile_plan *plan;
    const iges_profile *profile;
    iges_arena *scratch;
    size_t pairs; /* Of spans that were compared. */
} checker;

static double zero_below(double value, double noise)
{
    return fabs(value) > noise ? value : 0;
}

iges_status iges_profile_fault(const iges_profile_plan *plan, const char *what, iges_uv at,
                               iges_error *error)
{
    iges_vec3 point = transform_point(&plan->frame, vec3(at.u, at.v, 0));
    double noise = HAIR * (box_diagonal(plan->path->box) + vec3_length(point));
    point =
        vec3(zero_below(point.x, noise), zero_below(point.y, noise), zero_below(point.z, noise));
    return iges_fail_at(error, IGES_ERR_INVALID, plan->place, "the profile %s near (%s, %s, %s)",
                        what, IGES_ROUNDED(point.x, 6), IGES_ROUNDED(point.y, 6),
                        IGES_ROUNDED(point.z, 6));
}

static bool ranges_overlap(iges_range a, iges_range b, double depth)
{
    return a.min < b.max - depth && b.min < a.max - depth;
}

static iges_range span_extent(const iges_pcurve_segment *span, int axis)
{
    double start = uv_axis(pcurve_start(span), axis);
    return range_add((iges_range){start, start}, uv_axis(pcurve_end(span), axis));
}

static double chord_length(const iges_pcurve_segment *span)
{
    return uv_distance(pcurve_start(span), pcurve_end(span));
}

/* How far the ends of `other` lie to the left of the chord of `span`. */
static iges_uv sides_of(const iges_pcurve_segment *span, const iges_pcurve_segment *other)
{
    iges_uv start = pcurve_start(span);
    iges_uv along = uv_scale(uv_sub(pcurve_end(span), start), 1 / chord_length(span));
    return (iges_uv){uv_cross(along, uv_sub(pcurve_start(other), start)),
                     uv_cross(along, uv_sub(pcurve_end(other), start))};
}

/* Whether `other` goes right across the strip that holds `span`. */
static bool straddles(const iges_pcurve_segment *span, const iges_pcurve_segment *other,
                      double tolerance)
{
    iges_uv sides = sides_of(span, other);
    double width = iges_span_sag(span) + tolerance;
    return iges_min(sides.u, sides.v) < -width && iges_max(sides.u, sides.v) > width;
}

/* Two spans are sure to cross if each goes across the other's strip. Halving narrows the strips. */
static iges_status check_pair(checker *check, const iges_pcurve_segment *a,
                              const iges_pcurve_segment *b, int splits, iges_error *error)
{
    double tolerance = check->plan->tolerance;
    check->pairs++;
    if (!ranges_overlap(span_extent(a, 0), span_extent(b, 0), tolerance) ||
        !ranges_overlap(span_extent(a, 1), span_extent(b, 1), tolerance))
        return IGES_OK;
    if (straddles(a, b, tolerance) && straddles(b, a, tolerance)) {
        iges_uv sides = sides_of(a, b);
        iges_uv at = uv_lerp(pcurve_start(b), pcurve_end(b), sides.u / (sides.u - sides.v));
        return iges_profile_fault(check->plan, "crosses itself", at, error);
    }
    double a_sag = iges_span_sag(a), b_sag = iges_span_sag(b);
    if (splits == MAX_SPLITS || iges_max(a_sag, b_sag) <= tolerance)
        return IGES_OK;

    const iges_pcurve_segment *bent = a_sag > b_sag ? a : b, *other = a_sag > b_sag ? b : a;
    iges_pcurve_segment first, second;
    if (!iges_pcurve_part(check->scratch, bent, 0, OFF_CENTER, &first) ||
        !iges_pcurve_part(check->scratch, bent, OFF_CENTER, 1, &second))
        return iges_no_memory(check->scratch->context, error);
    IGES_TRY(check_pair(check, &first, other, splits + 1, error));
    return check_pair(check, &second, other, splits + 1, error);
}

static iges_status check_crossings(checker *check, size_t leaf, iges_error *error)
{
    const iges_profile_node *nodes = check->profile->nodes, *own = &nodes[leaf];
    for (size_t i = 0; i < leaf && check->pairs < IGES_MAX_PROFILE_CHECKS;) {
        bool overlap =
            ranges_overlap(nodes[i].u, own->u, 0) && ranges_overlap(nodes[i].v, own->v, 0);
        if (overlap && nodes[i].leaf) {
            iges_arena_reset(check->scratch);
            IGES_TRY(check_pair(check, &nodes[i].leaf->span, &own->leaf->span, 0, error));
        }
        i = overlap ? i + 1 : nodes[i].skip;
    }
    return IGES_OK;
}

/*
 * Beside a sound boundary the winding number is 1 on the left and 0 on the right. This finds loops
 * that cross at a breakpoint, and holes in the wrong place.
 */
static iges_status check_sides(const checker *check, const iges_profile_span *piece,
                               iges_error *error)
{
    const iges_profile *profile = check->profile;
    iges_uv at = pcurve_point(&piece->span, OFF_CENTER);
    iges_uv along = iges_span_direction(&piece->span, OFF_CENTER), left = {-along.v, along.u};
    iges_uv hair = uv_scale(left, HAIR * profile->scale);
    iges_uv step = uv_scale(left, check->plan->tolerance);
    if (iges_profile_winding(profile, uv_add(at, step)) > 1 ||
        iges_profile_winding(profile, uv_sub(at, step)) < 0)
        return iges_profile_fault(check->plan,
                                  profile->members[piece->member].loop > 0
                                      ? "has a hole that is not within its material"
                                      : "crosses itself",
                                  at, error);
    if (chord_length(&piece->span) > check->plan->tolerance &&
        iges_profile_winding(profile, uv_add(at, hair)) ==
            iges_profile_winding(profile, uv_sub(at, hair)))
        return iges_profile_fault(check->plan, "runs back along itself and encloses no area", at,
                                  error);
    return IGES_OK;
}

iges_status iges_profile_check(iges_arena *scratch, const iges_profile_plan *plan,
                               const iges_profile *profile, iges_error *error)
{
    checker check = {plan, profile, scratch};
    for (size_t i = 0; i < profile->node_count; i++)
        if (profile->nodes[i].leaf)
            IGES_TRY(check_crossings(&check, i, error));
    if (check.pairs >= IGES_MAX_PROFILE_CHECKS)
        return iges_fail_at(error, IGES_ERR_LIMIT, plan->place,
                            "the profile is too tangled to check: the limit is %d pairs of pieces "
                            "whose boxes overlap",
                            IGES_MAX_PROFILE_CHECKS);
    /* A probe may have to count every span, so those of a long profile take turns. */
    size_t stride = 1 + profile->segment_count * profile->segment_count / IGES_MAX_PROFILE_CHECKS;
    for (size_t i = 0; i < profile->segment_count; i += stride)
        IGES_TRY(check_sides(&check, &profile->segments[i], error));
    return IGES_OK;
}
