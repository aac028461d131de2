/* Whether the loops of a profile bound one area. They may touch, but not cross. */
#include "base/limits.h"
#include "solid/profile.h"

enum { MAX_SPLITS = 16 };

/* Away from the middle, where symmetric shapes have their crossings and their points of contact. */
static const double OFF_CENTER = 0.4637;

/* The share of the scale by which a probe stays off its own segment, to be clear of rounding. */
static const double PERTURBATION = IGES_NEGLIGIBLE;

typedef struct checker {
    const iges_profile_plan *plan;
    const iges_profile *profile;
    iges_arena *scratch;
    size_t pairs; /* Of pcurve segments that were compared. */
} checker;

static double zero_below(double value, double noise)
{
    return fabs(value) > noise ? value : 0;
}

iges_status iges_profile_fault(const iges_profile_plan *plan, const char *what, iges_uv at,
                               iges_error *error)
{
    iges_vec3 point = transform_point(&plan->frame, vec3(at.u, at.v, 0));
    double noise = PERTURBATION * (box_diagonal(plan->path->box) + vec3_length(point));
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

static iges_range pcurve_extent(const iges_pcurve_segment *pcurve, int axis)
{
    double start = uv_axis(pcurve_start(pcurve), axis);
    return range_add((iges_range){start, start}, uv_axis(pcurve_end(pcurve), axis));
}

static double chord_length(const iges_pcurve_segment *pcurve)
{
    return uv_distance(pcurve_start(pcurve), pcurve_end(pcurve));
}

/* How far the ends of `other` lie to the left of the chord of `segment`. */
static iges_uv sides_of(const iges_pcurve_segment *pcurve, const iges_pcurve_segment *other)
{
    iges_uv start = pcurve_start(pcurve);
    iges_uv along = uv_scale(uv_sub(pcurve_end(pcurve), start), 1 / chord_length(pcurve));
    return (iges_uv){uv_cross(along, uv_sub(pcurve_start(other), start)),
                     uv_cross(along, uv_sub(pcurve_end(other), start))};
}

/* Whether `other` goes right across the strip that holds `segment`. */
static bool straddles(const iges_pcurve_segment *pcurve, const iges_pcurve_segment *other,
                      double tolerance)
{
    iges_uv sides = sides_of(pcurve, other);
    double width = iges_pcurve_sag(pcurve) + tolerance;
    return iges_min(sides.u, sides.v) < -width && iges_max(sides.u, sides.v) > width;
}

/* Two segments must cross if each goes across the other's strip. Halving narrows the strips. */
static iges_status check_pair(checker *check, const iges_pcurve_segment *a,
                              const iges_pcurve_segment *b, int splits, iges_error *error)
{
    double tolerance = check->plan->tolerance;
    check->pairs++;
    if (!ranges_overlap(pcurve_extent(a, 0), pcurve_extent(b, 0), tolerance) ||
        !ranges_overlap(pcurve_extent(a, 1), pcurve_extent(b, 1), tolerance))
        return IGES_OK;
    if (straddles(a, b, tolerance) && straddles(b, a, tolerance)) {
        iges_uv sides = sides_of(a, b);
        iges_uv at = uv_lerp(pcurve_start(b), pcurve_end(b), sides.u / (sides.u - sides.v));
        return iges_profile_fault(check->plan, "crosses itself", at, error);
    }
    double a_sag = iges_pcurve_sag(a), b_sag = iges_pcurve_sag(b);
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
            IGES_TRY(check_pair(check, &nodes[i].leaf->pcurve, &own->leaf->pcurve, 0, error));
        }
        i = overlap ? i + 1 : nodes[i].skip;
    }
    return IGES_OK;
}

/*
 * Beside a sound boundary the winding number is 1 on the left and 0 on the right. This finds loops
 * that cross at a breakpoint, and holes in the wrong place.
 */
static iges_status check_sides(const checker *check, const iges_profile_piece *piece,
                               iges_error *error)
{
    const iges_profile *profile = check->profile;
    iges_uv at = pcurve_point(&piece->pcurve, OFF_CENTER);
    iges_uv along = iges_pcurve_direction(&piece->pcurve, OFF_CENTER), left = {-along.v, along.u};
    iges_uv perturbation = uv_scale(left, PERTURBATION * profile->scale);
    iges_uv step = uv_scale(left, check->plan->tolerance);
    if (iges_profile_winding(profile, uv_add(at, step)) > 1 ||
        iges_profile_winding(profile, uv_sub(at, step)) < 0)
        return iges_profile_fault(check->plan,
                                  profile->members[piece->member].loop > 0
                                      ? "has a hole that is not within its material"
                                      : "crosses itself",
                                  at, error);
    if (chord_length(&piece->pcurve) > check->plan->tolerance &&
        iges_profile_winding(profile, uv_add(at, perturbation)) ==
            iges_profile_winding(profile, uv_sub(at, perturbation)))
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
    /* A probe may have to count every segment, so those of a long profile take turns. */
    size_t stride = 1 + profile->segment_count * profile->segment_count / IGES_MAX_PROFILE_CHECKS;
    for (size_t i = 0; i < profile->segment_count; i += stride)
        IGES_TRY(check_sides(&check, &profile->segments[i], error));
    return IGES_OK;
}
