/*
 * Seen along a ray, a patch is a map of the unit square into the plane, and a candidate is a zero
 * of that map. Patches are halved until the map is near enough to linear to have one zero at most,
 * which Newton's method then finds on the true surface.
 * The test of uniqueness is that of Toth, "On ray tracing parametric surfaces" (1985).
 */
#include "query/ray/candidates.h"

#include "geom/project_on_surface.h"

enum { NET_STEPS = 1, MAX_STEPS = 24, RAY_WIDTH = 24, MAX_HALVINGS_A_RAY = 4096 };

/* Below 1 the map is one to one, and each linear step comes nearer to its zero. */
static const double MAX_DISTORTION = 0.8;

/* A step below this share of the cell leaves an error below rounding. */
static const double LAST_STEP = 2e-8;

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

static void add_candidate(iges_probe *probe, iges_candidate candidate)
{
    candidate.shell = probe->index->topology.faces[candidate.face].shell;
    if (!IGES_PUSH(part_trimmed_face(probe->index, candidate.face)->surface->context, probe->list,
                   candidate))
        probe->failed = true;
}

/* A candidate with no sense of its own may serve as either. */
static void add_either_way(iges_probe *probe, iges_candidate candidate)
{
    candidate.confidence = IGES_HIT_POSSIBLE;
    for (candidate.sense = -1; candidate.sense <= 1; candidate.sense += 2)
        add_candidate(probe, candidate);
}

/* `slant` gets the size of the cosine to the normal, or 0 if there is no normal. */
static iges_candidate make_candidate(const iges_probe *probe, uint32_t face, iges_uv at,
                                     double *slant)
{
    iges_vec3 derivatives[3];
    surface_eval(part_trimmed_face(probe->index, face)->surface, at, 1, derivatives);
    iges_candidate candidate = {.at = at, .point = derivatives[IGES_S], .face = face};
    candidate.distance =
        vec3_dot(vec3_sub(candidate.point, probe->ray.origin), probe->ray.direction);
    candidate.normal = iges_part_normal(probe->index, face, at, derivatives);
    double cosine = vec3_dot(candidate.normal, probe->ray.direction);
    candidate.sense = cosine > 0 ? 1 : -1;
    *slant = iges_max(fabs(cosine), 0);
    return candidate;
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
static void record(const leaf_probe *work, iges_uv at, iges_confidence confidence)
{
    double slant;
    iges_candidate candidate = make_candidate(work->probe, work->leaf->face, at, &slant);
    candidate.error_bound = candidate.spread = 4 * work->frame.noise / iges_max(slant, TANGENT);
    if (confidence != IGES_HIT_SURE)
        candidate.spread += 4 * BORDER * vec3_length(work->leaf->half) / iges_max(slant, GRAZING);
    candidate.confidence =
        slant > GRAZING && confidence == IGES_HIT_SURE ? confidence : IGES_HIT_MARGINAL;
    if (slant <= TANGENT || confidence == IGES_HIT_POSSIBLE) {
        /* A tangent ray still crosses at an inflection. */
        double step = SIDE_STEP * vec3_length(work->leaf->half);
        candidate.sense =
            (side_near(work, &candidate, step) - side_near(work, &candidate, -step)) / 2;
        candidate.spread = iges_max(candidate.spread, step);
    }
    if (candidate.sense == 0)
        add_either_way(work->probe, candidate);
    else
        add_candidate(work->probe, candidate);
}

/* The map measured across each of its mean sides: nearly its own u and v, but for their scales. */
typedef struct aligned_map {
    iges_uv rows[2];
    iges_bezier_net nets[2];
    double errors[2][2]; /* Of each net, along each axis. */
    double scales[2];
} aligned_map;

/* False if the patch lies clear to one side of the ray. `thin` is set if it is seen edge on. */
static bool align(const iges_surface_proxy *patch, double noise, aligned_map *map, bool *thin)
{
    iges_vec3 sides[] = {patch_side(patch, 0), patch_side(patch, 1)};
    for (int k = 0; k < 2; k++) {
        iges_vec3 other = sides[1 - k];
        double length = vec3_length(other);
        /* A side that is seen end on has no direction, so the other's is used. */
        iges_vec3 row = length > noise ? vec3(other.y / length, -other.x / length, 0)
                                       : vec3_unit(vec3_add(sides[k], vec3(noise, 0, 0)));
        map->rows[k] = (iges_uv){row.x, row.y};
        map->scales[k] = vec3_dot(row, sides[k]);
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++)
                map->nets[k].at[i][j] =
                    row.x * patch->nets[0].at[i][j] + row.y * patch->nets[1].at[i][j];
        for (int axis = 0; axis < 2; axis++)
            map->errors[k][axis] = vec3_dot(vec3_abs(row), patch->error[axis]);
        iges_range values = iges_net_values(&map->nets[k]);
        double error = map->errors[k][0] + map->errors[k][1];
        if (range_clears_zero(values, error + noise))
            return false;
        *thin |= !(range_width(values) + error > 2 * noise);
    }
    return true;
}

/* A bound on the norm of the difference between the scaled map's derivative and the identity. */
static double distortion(const aligned_map *map)
{
    double most = 0;
    for (int k = 0; k < 2; k++) {
        iges_range own = iges_net_derivative(&map->nets[k], k);
        double scale = map->scales[k];
        double sum = iges_max(own.max - scale, scale - own.min) +
                     range_reach(iges_net_derivative(&map->nets[k], 1 - k)) +
                     IGES_ERROR_SLOPE * (map->errors[k][0] + map->errors[k][1]);
        most = iges_max(most, sum / fabs(scale));
    }
    return most;
}

static iges_uv seen_across(const iges_query_frame *frame, iges_vec3 vector)
{
    return (iges_uv){vec3_dot(vec3_load(frame->map.m[0]), vector),
                     vec3_dot(vec3_load(frame->map.m[1]), vector)};
}

static iges_uv clamp_to_square(iges_uv share)
{
    return (iges_uv){iges_clamp(share.u, 0, 1), iges_clamp(share.v, 0, 1)};
}

/* How far a point is outside the unit square; negative inside it. */
static double outside_square(iges_uv share)
{
    return iges_max(fabs(share.u - 0.5), fabs(share.v - 0.5)) - 0.5;
}

/* The step to the zero if the map were exactly its linear part. */
static iges_uv linear_step(const aligned_map *map, iges_uv miss)
{
    return (iges_uv){-(map->rows[0].u * miss.u + map->rows[0].v * miss.v) / map->scales[0],
                     -(map->rows[1].u * miss.u + map->rows[1].v * miss.v) / map->scales[1]};
}

/* A net's value and derivatives at a point in the unit square. */
static iges_vec3 net_at(const iges_bezier_net *net, const double u[2][4], const double v[2][4])
{
    iges_vec3 sum = {0, 0, 0};
    for (int j = 0; j < 4; j++) {
        double value = 0, slope = 0;
        for (int i = 0; i < 4; i++) {
            value += u[0][i] * net->at[i][j];
            slope += u[1][i] * net->at[i][j];
        }
        sum = vec3_add(sum, vec3(value * v[0][j], slope * v[0][j], value * v[1][j]));
    }
    return sum;
}

typedef struct cubic_basis {
    double at[2][4]; /* Values, then slopes. */
} cubic_basis;

static cubic_basis basis_at(double t)
{
    double s = 1 - t;
    return (cubic_basis){{{s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t},
                          {-3 * s * s, 3 * s * (s - 2 * t), 3 * t * (2 * s - t), 3 * t * t}}};
}

static iges_uv newton_step(iges_uv miss, iges_uv su, iges_uv sv)
{
    return uv_scale((iges_uv){uv_cross(sv, miss), uv_cross(miss, su)}, 1 / uv_cross(su, sv));
}

/* Steps on the nets cost a fraction of those on the surface, so the first are taken there. */
static iges_uv first_guess(const aligned_map *map)
{
    double shares[2];
    for (int k = 0; k < 2; k++) {
        const iges_bezier_net *net = &map->nets[k];
        double middle = 0.25 * (net->at[1][1] + net->at[1][2] + net->at[2][1] + net->at[2][2]);
        shares[k] = 0.5 - middle / map->scales[k];
    }
    iges_uv share = clamp_to_square((iges_uv){shares[0], shares[1]});
    for (int i = 0; i < NET_STEPS; i++) {
        const cubic_basis u = basis_at(share.u), v = basis_at(share.v);
        iges_vec3 a = net_at(&map->nets[0], u.at, v.at), b = net_at(&map->nets[1], u.at, v.at);
        share = clamp_to_square(uv_add(
            share, newton_step((iges_uv){a.x, b.x}, (iges_uv){a.y, b.y}, (iges_uv){a.z, b.z})));
    }
    return share;
}

/* Finds the one zero of a map of little distortion, or that there is none. False if undecided. */
static bool solve(const leaf_probe *work, const iges_range cell[2], iges_cover cover,
                  const aligned_map *map, double distorted)
{
    const iges_query_frame *frame = &work->frame;
    iges_uv share = first_guess(map), widths = {range_width(cell[0]), range_width(cell[1])};
    double slack = frame->noise / iges_min(fabs(map->scales[0]), fabs(map->scales[1]));
    for (int i = 0; i < MAX_STEPS; i++) {
        iges_vec3 derivatives[3];
        iges_uv at = cell_uv(cell, share);
        surface_eval(work->trimmed->surface, at, 1, derivatives);
        iges_uv miss = uv_add(seen_across(frame, derivatives[IGES_S]),
                              (iges_uv){frame->map.m[0][3], frame->map.m[1][3]});
        iges_uv su = uv_scale(seen_across(frame, derivatives[IGES_SU]), widths.u);
        iges_uv sv = uv_scale(seen_across(frame, derivatives[IGES_SV]), widths.v);
        iges_uv step = newton_step(miss, su, sv);
        iges_uv next = uv_add(share, step);
        double outside = outside_square(next);
        if (iges_max(fabs(step.u), fabs(step.v)) <= LAST_STEP + slack) {
            iges_uv last = cell_uv(cell, clamp_to_square(next));
            if (outside <= slack + BORDER && cover_holds(work->trimmed, cover, last))
                record(work, last, outside <= 0 ? IGES_HIT_SURE : IGES_HIT_MARGINAL);
            return true;
        }
        if (!(outside <= 0)) {
            /* A zero in the cell would be within this of the linear step's end. */
            step = linear_step(map, miss);
            double error = iges_max(fabs(step.u), fabs(step.v)) * distorted / (1 - distorted);
            next = uv_add(share, step);
            if (outside_square(next) > error + slack + BORDER)
                return true;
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
    if (projection.distance <= noise + CLOSE * vec3_length(work->leaf->half) &&
        cover_holds(work->trimmed, cover, projection.at))
        record(work, projection.at,
               projection.distance <= noise ? IGES_HIT_MARGINAL : IGES_HIT_POSSIBLE);
}

/* The axis whose halving straightens the map most, and whether its error is what stands out. */
static int choose_axis(const aligned_map *map, const iges_surface_proxy *patch, bool *refit)
{
    double seconds[2], errors[2], weights[2];
    for (int k = 0; k < 2; k++)
        weights[k] = vec3_length(patch_side(patch, 1 - k)) + DBL_EPSILON * fabs(map->scales[k]);
    for (int axis = 0; axis < 2; axis++) {
        seconds[axis] = weights[1 - axis] * iges_net_mixed_derivative(&map->nets[1 - axis]);
        errors[axis] = 0;
        for (int k = 0; k < 2; k++) {
            seconds[axis] += weights[k] * iges_net_second_derivative(&map->nets[k], axis);
            errors[axis] += weights[k] * IGES_ERROR_SLOPE * map->errors[k][axis];
        }
    }
    int axis = seconds[1] + errors[1] > seconds[0] + errors[0];
    *refit = errors[0] + errors[1] > 0.3 * seconds[axis];
    return axis;
}

static void search(leaf_probe *work, const iges_surface_proxy *patch, iges_cover cover, int depth)
{
    aligned_map map;
    bool thin = false, refit;
    double noise = work->frame.noise;
    if (!align(patch, noise, &map, &thin))
        return;
    double distorted = distortion(&map);
    if (!thin && distorted < MAX_DISTORTION && solve(work, patch->cell, cover, &map, distorted))
        return;
    iges_vec3 error = patch_error(patch);
    if (range_clears_zero(iges_net_values(&patch->nets[0]), error.x + noise) ||
        range_clears_zero(iges_net_values(&patch->nets[1]), error.y + noise))
        return;
    if (depth == 0)
        work->budget = (iges_budget){0};
    else
        cover = cell_cover(work->trimmed, patch->cell, cover);
    if (cover == IGES_COVER_NONE)
        return;
    if (thin || work->probe->halvings++ >= MAX_HALVINGS_A_RAY ||
        !budget_allows(&work->budget, depth, RAY_WIDTH)) {
        approach(work, patch->cell, cover);
        return;
    }
    int axis = choose_axis(&map, patch, &refit);
    for (int half = 0; half < 2; half++) {
        iges_surface_proxy part;
        iges_surface_proxy_halve(work->trimmed->surface, &work->frame.map, patch, axis, half, refit,
                                 &part);
        search(work, &part, cover, depth + 1);
    }
}

/* A line misses a box if they are apart across the line and one of the box's axes. */
static bool line_meets_surface_leaf(const iges_probe *probe, const iges_surface_leaf *leaf)
{
    iges_vec3 direction = transform_vector(&leaf->frame, probe->ray.direction);
    iges_vec3 origin = transform_point(&leaf->frame, probe->ray.origin);
    iges_vec3 apart = vec3_abs(vec3_cross(origin, direction)), d = vec3_abs(direction);
    iges_vec3 half = leaf->half;
    double slack = rounding_noise(fabs(origin.x) + fabs(origin.y) + fabs(origin.z)) + probe->noise;
    return apart.z <= half.x * d.y + half.y * d.x + slack &&
           apart.y <= half.x * d.z + half.z * d.x + slack &&
           apart.x <= half.y * d.z + half.z * d.y + slack;
}

void iges_probe_surface_leaf(iges_probe *probe, const iges_surface_leaf *leaf)
{
    if (!line_meets_surface_leaf(probe, leaf))
        return;
    leaf_probe work;
    work.probe = probe;
    work.leaf = leaf;
    work.trimmed = part_trimmed_face(probe->index, leaf->face);
    work.frame = (iges_query_frame){probe->across, iges_max(probe->noise, leaf->noise)};
    iges_surface_proxy seen;
    iges_surface_proxy_move(&leaf->patch, &probe->across, &seen);
    search(&work, &seen, leaf->cover, 0);
}

static void record_on_edge_leaf(iges_probe *probe, const iges_edge_leaf *leaf,
                                iges_curve_projection nearest, double noise)
{
    const iges_trimmed_face *trimmed = part_trimmed_face(probe->index, leaf->owner);
    iges_uv at = pcurve_point(leaf->proxy.curve.segments, nearest.t);
    if (leaf->coedge == IGES_NOT_ON_EDGE && !cover_holds(trimmed, IGES_COVER_SOME, at))
        return;
    double slant;
    iges_candidate candidate = make_candidate(probe, leaf->owner, at, &slant);
    double beyond =
        candidate.sense *
        vec3_dot(iges_edge_leaf_far_normal(probe->index, leaf, nearest.t), probe->ray.direction);
    bool on_face = nearest.distance <= 4 * noise, bridges = beyond > GRAZING && slant > GRAZING;
    candidate.on_edge = true;
    candidate.confidence = on_face   ? IGES_HIT_MARGINAL
                           : bridges ? IGES_HIT_BRIDGE
                                     : IGES_HIT_POSSIBLE;
    candidate.spread = 2 * (leaf->reach + probe->width + noise) /
                       iges_max(bridges ? iges_min(slant, beyond) : slant, GRAZING);
    candidate.error_bound = on_face ? 4 * noise / iges_max(slant, GRAZING) : candidate.spread;
    if (slant <= TANGENT)
        add_either_way(probe, candidate);
    else
        add_candidate(probe, candidate);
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
