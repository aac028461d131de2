/*
 * Seen along a ray, a patch is a map of the unit square into the plane, and a candidate is a zero
 * of that map. Patches are halved until the map is near enough to linear to have one zero at most,
 * which Newton's method then finds: first on the proxy, and then on the true surface.
 * The test of uniqueness is that of Toth, "On ray tracing parametric surfaces" (1985).
 */
#include "query/ray/candidates.h"

#include "geom/project_on_surface.h"

enum { NET_STEPS = 4, MAX_STEPS = 24, RAY_WIDTH = 24, MAX_HALVINGS_A_RAY = 4096 };

/* Below 1 the map is one to one, and each linear step comes nearer to its zero. */
static const double MAX_DISTORTION = 0.9;

/* A step below this share of the cell leaves an error below rounding. */
static const double LAST_STEP = 2e-8;

/* A step below this leaves an error below that. */
static const double LAST_NET_STEP = 1e-4;

/* Cells overlap by this share, for surfaces that round worse than their coordinates suggest. */
static const double BORDER = IGES_FIT_ERROR;

/* Cosines between ray and normal: of an uncertain candidate, and of one with no clear sense. */
static const double GRAZING = 1e-3;
static const double TANGENT = 1e-6;

/*
 * Shares of a surface leaf: how near a descent must come to a tangent ray, which it does only
 * slowly, and how far before and after that point the ray's side is looked at.
 */
static const double CLOSE = 1e-8;
static const double SIDE_STEP = 1e-2;

typedef struct leaf_probe {
    iges_probe *probe;
    const iges_surface_leaf *leaf;
    const iges_trimmed_face *trimmed;
    iges_query_frame frame;
    iges_budget budget;
} leaf_probe;

/* Appends a candidate, for the caller to finish; NULL if memory ran out. */
static iges_candidate *new_candidate(iges_probe *probe)
{
    iges_candidate_list *list = probe->list;
    probe->failed |= !IGES_RESERVE(probe->index->context, list, list->count + 1);
    return probe->failed ? NULL : &list->items[list->count++];
}

/* The newest candidate has no sense of its own, and may serve as either. */
static void turn_either_way(iges_probe *probe)
{
    iges_candidate *second = new_candidate(probe);
    if (!second)
        return;
    second[-1].confidence = IGES_HIT_POSSIBLE;
    *second = second[-1];
    second[-1].sense = -1;
    second->sense = 1;
}

/* Gives the size of the cosine to the normal, or 0 if there is no normal. */
static double place_candidate(const iges_probe *probe, uint32_t face, iges_uv at,
                              const iges_vec3 derivatives[3], iges_candidate *candidate)
{
    candidate->face = face;
    candidate->shell = probe->index->topology.faces[face].shell;
    candidate->at = at;
    candidate->point = derivatives[IGES_S];
    candidate->distance =
        vec3_dot(vec3_sub(derivatives[IGES_S], probe->ray.origin), probe->ray.direction);
    candidate->normal = iges_part_normal(probe->index, face, at, derivatives);
    double cosine = vec3_dot(candidate->normal, probe->ray.direction);
    candidate->sense = cosine > 0 ? 1 : -1;
    return iges_max(fabs(cosine), 0);
}

/* +1 if the ray is in front of the face at `step` from a candidate, -1 if behind it, 0 if on it. */
static int side_near(const leaf_probe *work, const iges_candidate *candidate, double step)
{
    iges_vec3 point = vec3_add_scaled(candidate->point, work->probe->ray.direction, step);
    iges_query_frame frame = frame_of_point(point, work->frame.noise);
    iges_surface_projection below =
        iges_surface_descend(work->trimmed->surface, &frame, work->trimmed->extent, candidate->at);
    double height = vec3_dot(vec3_sub(point, below.derivatives[IGES_S]),
                             iges_part_normal(work->probe->index, candidate->face, below.at, NULL));
    return (height > 8 * frame.noise) - (height < -8 * frame.noise);
}

/* `confidence` is IGES_HIT_POSSIBLE for a point that the ray is only known to pass closely. */
static void record(const leaf_probe *work, iges_uv at, const iges_vec3 derivatives[3],
                   iges_confidence confidence)
{
    iges_candidate *candidate = new_candidate(work->probe);
    if (!candidate)
        return;
    double slant = place_candidate(work->probe, work->leaf->face, at, derivatives, candidate);
    candidate->on_edge = false;
    candidate->error_bound = candidate->spread = 4 * work->frame.noise / iges_max(slant, TANGENT);
    if (confidence != IGES_HIT_SURE)
        candidate->spread +=
            4 * BORDER * vec3_length(work->leaf->box.half) / iges_max(slant, GRAZING);
    candidate->confidence =
        slant > GRAZING && confidence == IGES_HIT_SURE ? confidence : IGES_HIT_MARGINAL;
    if (slant <= TANGENT || confidence == IGES_HIT_POSSIBLE) {
        /* A tangent ray still crosses at an inflection. */
        double step = SIDE_STEP * vec3_length(work->leaf->box.half);
        candidate->sense =
            (side_near(work, candidate, step) - side_near(work, candidate, -step)) / 2;
        candidate->spread = iges_max(candidate->spread, step);
    }
    if (candidate->sense == 0)
        turn_either_way(work->probe);
}

static iges_uv seen_across(const iges_transform *across, iges_vec3 vector)
{
    return (iges_uv){vec3_dot(vec3_load(across->m[0]), vector),
                     vec3_dot(vec3_load(across->m[1]), vector)};
}

/* The map measured across each of its mean sides: nearly its own u and v, but for their scales. */
typedef struct aligned_map {
    iges_uv sides[2], rows[2];
    iges_bounded_net nets[2];
    double errors[2][2]; /* Of each net, along each axis. */
    double scales[2], inverse_scales[2];
    bool thin; /* It is seen edge on. */
} aligned_map;

/* `across` takes the patch to the ray's frame. False if it lies clear to one side of the ray. */
static bool align(const leaf_probe *work, const iges_surface_proxy *patch,
                  const iges_transform *across, aligned_map *map)
{
    double noise = work->frame.noise, maps[2][4];
    bool clear = map->thin = false;
    for (int k = 0; k < 2; k++)
        map->sides[k] = seen_across(across, patch_side(patch, k));
    for (int k = 0; k < 2; k++) {
        iges_uv own = map->sides[k], other = map->sides[1 - k];
        /* A side that is seen end on has no direction, so the other's is used. */
        iges_uv row = uv_dot(other, other) > noise * noise ? (iges_uv){other.v, -other.u}
                                                           : (iges_uv){own.u + noise, own.v};
        row = map->rows[k] = uv_scale(row, 1 / uv_length(row));
        map->scales[k] = uv_dot(row, own);
        map->inverse_scales[k] = 1 / map->scales[k];
        for (int i = 0; i < 4; i++)
            maps[k][i] = row.u * across->m[0][i] + row.v * across->m[1][i];
        for (int axis = 0; axis < 2; axis++)
            map->errors[k][axis] = vec3_dot(vec3_abs(vec3_load(maps[k])), patch->error[axis]);
    }
    for (int k = 0; k < 2; k++) {
        work->probe->kernels->bound_net(patch, maps[k], &map->nets[k]);
        double error = map->errors[k][0] + map->errors[k][1];
        clear |= range_clears_zero(map->nets[k].values, error + noise);
        map->thin |= !(range_width(map->nets[k].values) + error > 2 * noise);
    }
    return !clear;
}

/* A bound on the norm of the difference between the scaled map's derivative and the identity. */
static double distortion(const aligned_map *map)
{
    double most = 0;
    for (int k = 0; k < 2; k++) {
        const iges_range *derivatives = map->nets[k].derivatives;
        double scale = map->scales[k];
        double sum = iges_max(derivatives[k].max - scale, scale - derivatives[k].min) +
                     range_reach(derivatives[1 - k]) +
                     IGES_ERROR_SLOPE * (map->errors[k][0] + map->errors[k][1]);
        most = iges_max(most, sum * fabs(map->inverse_scales[k]));
    }
    return most;
}

static iges_uv clamp_to_square(iges_uv share)
{
    return (iges_uv){iges_clamp(share.u, 0, 1), iges_clamp(share.v, 0, 1)};
}

static double uv_reach(iges_uv a)
{
    return iges_max(fabs(a.u), fabs(a.v));
}

/* How far a point is outside the unit square; negative inside it. */
static double outside_square(iges_uv share)
{
    return uv_reach(uv_sub(share, (iges_uv){0.5, 0.5})) - 0.5;
}

/* From values of the nets to shares of the cell, as if the map were exactly its linear part. */
static iges_uv unscaled(const aligned_map *map, double first, double second)
{
    return (iges_uv){first * map->inverse_scales[0], second * map->inverse_scales[1]};
}

/* From the map's value, and its derivatives by u and by v. */
static iges_uv newton_step(const iges_uv at[3])
{
    return uv_scale((iges_uv){uv_cross(at[IGES_SV], at[IGES_S]), uv_cross(at[IGES_S], at[IGES_SU])},
                    1 / uv_cross(at[IGES_SU], at[IGES_SV]));
}

/* A square that holds the zero, if the cell has one. */
typedef struct enclosure {
    iges_uv center;
    double radius;
} enclosure;

/*
 * From a linear step at `share`, which is known to within `error`. Such steps, kept within the
 * cell, are a contraction whose fixed point is the zero, so Banach's estimate holds.
 */
static enclosure enclose(iges_uv share, iges_uv step, double error, double distorted)
{
    iges_uv center = uv_sub(share, step);
    double moved = uv_reach(uv_sub(clamp_to_square(center), share));
    return (enclosure){center, (moved * distorted + error) * (1 / (1 - distorted))};
}

static bool misses_cell(enclosure zero)
{
    return outside_square(zero.center) > zero.radius;
}

static double net_middle(const iges_bezier_net *net)
{
    return 0.25 * (net->at[1][1] + net->at[1][2] + net->at[2][1] + net->at[2][2]);
}

/* Steps on the nets cost a fraction of those on the surface, so the first are taken there. */
static enclosure solve_nets(const leaf_probe *work, const aligned_map *map, double slack,
                            double distorted, iges_uv *share)
{
    double error = uv_reach(unscaled(map, map->errors[0][0] + map->errors[0][1],
                                     map->errors[1][0] + map->errors[1][1]));
    iges_uv middle = unscaled(map, net_middle(&map->nets[0].net), net_middle(&map->nets[1].net));
    iges_uv next = clamp_to_square(uv_sub((iges_uv){0.5, 0.5}, middle));
    for (int steps = 1;; steps++) {
        iges_uv last = next, at[3];
        work->probe->kernels->eval_nets(map->nets, last.u, last.v, at);
        enclosure zero = enclose(last, unscaled(map, at[IGES_S].u, at[IGES_S].v),
                                 error + slack + BORDER, distorted);
        next = uv_add(last, newton_step(at));
        if (!(outside_square(next) <= 0))
            next = clamp_to_square(zero.center);
        if (misses_cell(zero) || uv_reach(uv_sub(next, last)) <= LAST_NET_STEP + 8 * error ||
            steps == NET_STEPS) {
            *share = next;
            return zero;
        }
    }
}

static iges_cover enclosure_cover(const leaf_probe *work, const iges_range cell[2], enclosure zero)
{
    iges_uv corner = {zero.radius, zero.radius};
    iges_uv low = cell_uv(cell, clamp_to_square(uv_sub(zero.center, corner)));
    iges_uv high = cell_uv(cell, clamp_to_square(uv_add(zero.center, corner)));
    return iges_trimmed_face_cover(work->trimmed, (iges_range){low.u, high.u},
                                   (iges_range){low.v, high.v});
}

/* Takes a point and its first derivatives a step further: one whose square is below rounding. */
static void advance(iges_vec3 derivatives[IGES_SVV + 1], iges_uv step)
{
    for (int i = IGES_S; i <= IGES_SV; i++) {
        const iges_vec3 *next = &derivatives[i == IGES_S ? IGES_SU : i + 2];
        derivatives[i] =
            vec3_add(derivatives[i], vec3_add_scaled(vec3_scale(next[0], step.u), next[1], step.v));
    }
}

/* Finds the one zero of a map of little distortion, or that there is none. False if undecided. */
static bool solve(const leaf_probe *work, const iges_range cell[2], iges_cover cover,
                  const aligned_map *map, double distorted)
{
    const iges_transform *across = &work->frame.map;
    const iges_surface *surface = work->trimmed->surface;
    double slack = uv_reach(unscaled(map, work->frame.noise, work->frame.noise));
    iges_uv share;
    enclosure zero = solve_nets(work, map, slack, distorted, &share);
    if (misses_cell(zero))
        return true;
    if (cover == IGES_COVER_SOME)
        cover = enclosure_cover(work, cell, zero);
    if (cover == IGES_COVER_NONE)
        return true;
    for (int i = 0; i < MAX_STEPS; i++) {
        iges_vec3 derivatives[IGES_SVV + 1];
        iges_uv at = cell_uv(cell, share);
        surface_eval(surface, at, 2, derivatives);
        iges_uv seen[] = {
            uv_add(seen_across(across, derivatives[IGES_S]),
                   (iges_uv){across->m[0][3], across->m[1][3]}),
            uv_scale(seen_across(across, derivatives[IGES_SU]), range_width(cell[0])),
            uv_scale(seen_across(across, derivatives[IGES_SV]), range_width(cell[1]))};
        iges_uv step = newton_step(seen), next = uv_add(share, step);
        double outside = outside_square(next);
        if (uv_reach(step) <= LAST_STEP + slack) {
            iges_uv last = cell_uv(cell, clamp_to_square(next));
            if (uv_reach(step) <= LAST_STEP)
                advance(derivatives, uv_sub(last, at));
            else
                surface_eval(surface, last, 1, derivatives);
            if (outside <= slack + BORDER && cover_holds(work->trimmed, cover, last))
                record(work, last, derivatives, outside <= 0 ? IGES_HIT_SURE : IGES_HIT_MARGINAL);
            return true;
        }
        if (!(outside <= 0)) {
            step = unscaled(map, uv_dot(map->rows[0], seen[IGES_S]),
                            uv_dot(map->rows[1], seen[IGES_S]));
            zero = enclose(share, step, slack + BORDER, distorted);
            if (misses_cell(zero))
                return true;
            next = zero.center;
        }
        share = clamp_to_square(next);
    }
    return false;
}

/* Where halving cannot help: at a pole, or where the ray is tangent or lies in the surface. */
static void approach(const leaf_probe *work, const iges_range cell[2], iges_cover cover)
{
    const iges_surface *surface = work->trimmed->surface;
    iges_surface_projection projection =
        iges_surface_descend(surface, &work->frame, cell, cell_uv(cell, (iges_uv){0.5, 0.5}));
    double noise = 4 * work->frame.noise;
    if (projection.distance <= noise + CLOSE * vec3_length(work->leaf->box.half) &&
        cover_holds(work->trimmed, cover, projection.at))
        record(work, projection.at, projection.derivatives,
               projection.distance <= noise ? IGES_HIT_MARGINAL : IGES_HIT_POSSIBLE);
}

/* The axis whose halving straightens the map most, and whether its error is what stands out. */
static int choose_axis(const aligned_map *map, bool *refit)
{
    double seconds[2], errors[2], weights[2];
    for (int k = 0; k < 2; k++)
        weights[k] = uv_length(map->sides[1 - k]) + DBL_EPSILON * fabs(map->scales[k]);
    for (int axis = 0; axis < 2; axis++) {
        seconds[axis] = weights[1 - axis] * iges_net_mixed_derivative(&map->nets[1 - axis].net);
        errors[axis] = 0;
        for (int k = 0; k < 2; k++) {
            seconds[axis] += weights[k] * iges_net_second_derivative(&map->nets[k].net, axis);
            errors[axis] += weights[k] * IGES_ERROR_SLOPE * map->errors[k][axis];
        }
    }
    int axis = seconds[1] + errors[1] > seconds[0] + errors[0];
    *refit = errors[0] + errors[1] > 0.3 * seconds[axis];
    return axis;
}

/* False if the patch has to be halved. */
static bool decide(const leaf_probe *work, const iges_surface_proxy *patch,
                   const iges_transform *across, iges_cover cover, aligned_map *map)
{
    if (!align(work, patch, across, map))
        return true;
    double distorted = distortion(map);
    return !map->thin && distorted < MAX_DISTORTION &&
           solve(work, patch->cell, cover, map, distorted);
}

/* The patch is in the ray's frame, where halving rounds less. */
static void divide(leaf_probe *work, const iges_surface_proxy *patch, const aligned_map *map,
                   iges_cover cover, int depth)
{
    const iges_transform identity = transform_identity();
    double noise = work->frame.noise;
    iges_vec3 error = patch_error(patch);
    if (range_clears_zero(iges_net_values(&patch->nets[0]), error.x + noise) ||
        range_clears_zero(iges_net_values(&patch->nets[1]), error.y + noise))
        return;
    if (depth > 0)
        cover = cell_cover(work->trimmed, patch->cell, cover);
    if (cover == IGES_COVER_NONE)
        return;
    if (map->thin || work->probe->halvings++ >= MAX_HALVINGS_A_RAY ||
        !budget_allows(&work->budget, depth, RAY_WIDTH)) {
        approach(work, patch->cell, cover);
        return;
    }
    bool refit;
    int axis = choose_axis(map, &refit);
    for (int half = 0; half < 2; half++) {
        iges_surface_proxy part;
        iges_surface_proxy_halve(work->trimmed->surface, &work->frame.map, patch, axis, half, refit,
                                 &part);
        aligned_map seen;
        if (!decide(work, &part, &identity, cover, &seen))
            divide(work, &part, &seen, cover, depth + 1);
    }
}

void iges_probe_surface_leaf(iges_probe *probe, const iges_surface_leaf *leaf)
{
    leaf_probe work;
    work.probe = probe;
    work.leaf = leaf;
    work.trimmed = part_trimmed_face(probe->index, leaf->face);
    work.frame = (iges_query_frame){probe->across, iges_max(probe->noise, leaf->noise)};
    aligned_map map;
    if (decide(&work, &leaf->patch, &probe->across, leaf->cover, &map))
        return;
    iges_surface_proxy moved;
    iges_surface_proxy_move(&leaf->patch, &probe->across, &moved);
    work.budget = (iges_budget){0};
    divide(&work, &moved, &map, leaf->cover, 0);
}

static void record_on_edge_leaf(iges_probe *probe, const iges_edge_leaf *leaf,
                                iges_curve_projection nearest, double noise)
{
    const iges_trimmed_face *trimmed = part_trimmed_face(probe->index, leaf->owner);
    iges_uv at = pcurve_point(leaf->proxy.curve.segments, nearest.t);
    if (leaf->coedge == IGES_NOT_ON_EDGE && !cover_holds(trimmed, IGES_COVER_SOME, at))
        return;
    iges_candidate *candidate = new_candidate(probe);
    if (!candidate)
        return;
    iges_vec3 derivatives[3];
    surface_eval(trimmed->surface, at, 1, derivatives);
    double slant = place_candidate(probe, leaf->owner, at, derivatives, candidate);
    double beyond =
        candidate->sense *
        vec3_dot(iges_edge_leaf_far_normal(probe->index, leaf, nearest.t), probe->ray.direction);
    bool on_face = nearest.distance <= 4 * noise, bridges = beyond > GRAZING && slant > GRAZING;
    candidate->on_edge = true;
    candidate->confidence = on_face   ? IGES_HIT_MARGINAL
                            : bridges ? IGES_HIT_BRIDGE
                                      : IGES_HIT_POSSIBLE;
    candidate->spread = 2 * (leaf->reach + probe->width + noise) /
                        iges_max(bridges ? iges_min(slant, beyond) : slant, GRAZING);
    candidate->error_bound = on_face ? 4 * noise / iges_max(slant, GRAZING) : candidate->spread;
    if (slant <= TANGENT)
        turn_either_way(probe);
}

void iges_probe_edge_leaf(iges_probe *probe, const iges_edge_leaf *leaf)
{
    double reach = leaf->reach + probe->width + 8 * probe->noise, wide = leaf->radius + reach;
    if (segment_distance2(transform_point(&probe->across, leaf->proxy.points[0]),
                          transform_point(&probe->across, leaf->proxy.points[3]),
                          vec3(0, 0, 0)) > wide * wide)
        return;
    iges_query_frame frame = {probe->across, iges_max(probe->noise, leaf->noise)};
    iges_curve_projection minima[IGES_MAX_PROJECTIONS];
    size_t count = iges_curve_proxy_project(&leaf->proxy, &frame, reach, minima);
    for (size_t i = 0; i < count; i++)
        record_on_edge_leaf(probe, leaf, minima[i], frame.noise);
}
