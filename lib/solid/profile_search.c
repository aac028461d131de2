/* Where a point lies with respect to a profile. */
#include "solid/profile.h"

static iges_profile_node *add_node(iges_profile *profile, size_t first, size_t count)
{
    iges_profile_node *node = &profile->nodes[profile->node_count++];
    if (count == 1) {
        const iges_profile_piece *leaf = &profile->segments[first];
        iges_uv start = pcurve_start(&leaf->pcurve), end = pcurve_end(&leaf->pcurve);
        *node = (iges_profile_node){range_add((iges_range){start.u, start.u}, end.u),
                                    range_add((iges_range){start.v, start.v}, end.v), .leaf = leaf};
    } else {
        const iges_profile_node *left = add_node(profile, first, count / 2);
        const iges_profile_node *right = add_node(profile, first + count / 2, count - count / 2);
        *node = (iges_profile_node){range_join(left->u, right->u), range_join(left->v, right->v)};
    }
    node->skip = profile->node_count;
    return node;
}

bool iges_profile_index(iges_arena *arena, iges_profile *profile)
{
    profile->nodes =
        iges_arena_alloc(arena, 2 * profile->segment_count - 1, sizeof *profile->nodes);
    if (!profile->nodes)
        return false;
    profile->node_count = 0;
    const iges_profile_node *root = add_node(profile, 0, profile->segment_count);
    profile->scale =
        iges_max(iges_max(-root->u.min, root->u.max), iges_max(-root->v.min, root->v.max));
    return true;
}

int iges_profile_winding(const iges_profile *profile, iges_uv at)
{
    int winding = 0;
    for (size_t i = 0; i < profile->node_count;) {
        const iges_profile_node *node = &profile->nodes[i];
        bool to_the_right = at.v >= node->v.min && at.v < node->v.max && at.u < node->u.max;
        if (to_the_right && node->leaf)
            winding += iges_pcurve_winding(&node->leaf->pcurve, at);
        i = to_the_right ? i + 1 : node->skip;
    }
    return winding;
}

/* A monotone segment that passes near a point does so level with it, or straight above or below. */
static bool passes_near(const iges_pcurve_segment *pcurve, iges_uv at, double margin)
{
    for (int axis = 0; axis < 2; axis++) {
        iges_uv level = pcurve_point(pcurve, iges_pcurve_solve(pcurve, axis, uv_axis(at, axis)));
        if (fabs(level.u - at.u) <= 2 * margin && fabs(level.v - at.v) <= 2 * margin)
            return true;
    }
    return false;
}

bool iges_profile_is_near(const iges_profile *profile, iges_uv at, double margin)
{
    for (size_t i = 0; i < profile->node_count;) {
        const iges_profile_node *node = &profile->nodes[i];
        bool in_box = fabs(at.u - range_clamp(node->u, at.u)) <= margin &&
                      fabs(at.v - range_clamp(node->v, at.v)) <= margin;
        if (in_box && node->leaf && passes_near(&node->leaf->pcurve, at, margin))
            return true;
        i = in_box ? i + 1 : node->skip;
    }
    return false;
}

iges_uv iges_pcurve_direction(const iges_pcurve_segment *pcurve, double t)
{
    /* Differences below this share of the chord are taken for a repeated control point. */
    static const double STILL = IGES_COINCIDENT;
    iges_uv at[2], chord = uv_sub(pcurve_end(pcurve), pcurve_start(pcurve));
    iges_pcurve_eval(pcurve, t, 1, at);
    iges_uv direction = at[1];
    double least = STILL * uv_length(chord);
    for (int i = 1; i <= pcurve->degree && !(uv_length(direction) > least); i++)
        direction = t < 0.5
                        ? uv_sub(pcurve_control(pcurve, i), pcurve_start(pcurve))
                        : uv_sub(pcurve_end(pcurve), pcurve_control(pcurve, pcurve->degree - i));
    return uv_scale(direction, 1 / uv_length(direction));
}

double iges_pcurve_sag(const iges_pcurve_segment *pcurve)
{
    iges_uv start = pcurve_start(pcurve), chord = uv_sub(pcurve_end(pcurve), start);
    double widest = 0;
    for (int i = 1; i < pcurve->degree; i++)
        widest = iges_max(fabs(uv_cross(chord, uv_sub(pcurve_control(pcurve, i), start))), widest);
    return widest > 0 ? widest / uv_length(chord) : 0;
}
