/*
 * Delaunay refinement in a metric that follows the curvature, so that triangles grow long where the
 * surface is straight. The edges that the corners show to be worst are split first; the surface is
 * evaluated over a triangle only when no such edge is left.
 *
 * Edge splitting and flips in a Riemannian metric follow Bossen and Heckbert, "A pliant method for
 * anisotropic mesh generation", 1996.
 */
#include "query/mesh/refine.h"
#include "query/mesh/deflection.h"

static bool is_flip_better(const void *user, const uint32_t quad[4])
{
    const iges_face_mesher *mesher = user;
    iges_metric metric = {0, 0, 0};
    iges_uv points[4], sum = {0, 0};
    int poles = 0;
    for (int i = 0; i < 4; i++) {
        const iges_face_sample *sample = &mesher->samples.items[quad[i]];
        points[i] = grid_point(&mesher->plane, quad[i]);
        if (sample->flags.pole) {
            poles++;
            continue;
        }
        metric = metric_add(metric, sample->metric, 1);
        sum = uv_add(sum, points[i]);
    }
    /* For its shape, a pole is taken to lie on its side of the square, next to the others. */
    for (int i = 0; poles > 0 && poles < 4 && i < 4; i++) {
        int along = mesher->samples.items[quad[i]].flags.pole - 1;
        if (along >= 0)
            points[i] = uv_with((iges_uv){points[i].u > 1, points[i].v > 1}, along,
                                uv_axis(sum, along) / (4 - poles));
    }
    return in_circle(metric, points[0], points[1], points[2], points[3]);
}

/* Two levels for each doubling of the squared length. */
static int level_of(double excess)
{
    if (!(excess > 1))
        return 0;
    int level = ilogb(excess * excess);
    return level < IGES_QUEUE_LEVELS - 2 ? 1 + level : IGES_QUEUE_LEVELS - 1;
}

/* Whether it spans a gap that was closed. It will be left out, and takes no area with it. */
static bool is_in_a_gap(const iges_face_mesher *mesher, uint32_t triangle)
{
    const uint32_t *corner = mesher->plane.triangles.items[triangle].corner;
    for (int i = 0; i < 3; i++) {
        uint32_t from = corner[i], to = corner[(i + 1) % 3];
        uint32_t position = mesher->samples.items[from].position;
        if (position != IGES_NONE && position == mesher->samples.items[to].position) {
            iges_uv step = uv_sub(grid_point(&mesher->plane, to), grid_point(&mesher->plane, from));
            return fabs(step.u) + fabs(step.v) < IGES_WIDEST_GAP;
        }
    }
    return false;
}

/* For a triangle that is new, or has changed. Its older entries in the queues lapse. */
static void enqueue(iges_face_mesher *mesher, uint32_t triangle)
{
    int edge = 0, level = IGES_NOT_QUEUED;
    if (mesher->plane.triangles.items[triangle].winding > 0 && !is_in_a_gap(mesher, triangle))
        level = level_of(iges_worst_edge(mesher, triangle, &edge));
    mesher->states.items[triangle] =
        (iges_triangle_state){{NAN, NAN, NAN}, (uint8_t)level, (uint8_t)edge};
    if (level != IGES_NOT_QUEUED)
        queue_triangle(mesher, triangle);
}

static uint32_t dequeue(iges_face_mesher *mesher)
{
    for (; mesher->top_level >= 0; mesher->top_level--) {
        iges_index_list *queue = &mesher->queues[mesher->top_level];
        while (queue->count > 0) {
            uint32_t triangle = queue->items[--queue->count];
            if (mesher->states.items[triangle].level == mesher->top_level &&
                mesher->plane.triangles.items[triangle].winding != IGES_FROZEN)
                return triangle;
        }
    }
    return IGES_NONE;
}

bool iges_reserve_vertices(iges_face_mesher *mesher, size_t count)
{
    return mesher_got(
        mesher,
        iges_triangulation_reserve(&mesher->plane, count) &&
            IGES_RESERVE(mesher->context, &mesher->samples, mesher->samples.count + count) &&
            (!field_has_creases(mesher->field) ||
             IGES_RESERVE(mesher->context, &mesher->crease_sides, mesher->samples.count + count)) &&
            IGES_RESERVE(mesher->context, &mesher->states,
                         mesher->plane.triangles.count + 2 * count));
}

/* Puts the sample of the next vertex in place, for the flip rule. False if it is not finite. */
static bool prepare_vertex(iges_face_mesher *mesher, iges_uv at, iges_vertex_flags flags)
{
    iges_face_sample *sample = &mesher->samples.items[mesher->samples.count];
    *sample = iges_sample_face(mesher, at, flags, IGES_NONE);
    return vec3_is_finite(sample->point);
}

/*
 * Where the surface stands still, a new vertex may be one point with a neighbour. Joining them
 * could pinch the mesh, so it is moved by the resolution, towards the neighbour that is farthest.
 */
static void keep_apart(iges_face_mesher *mesher, uint32_t vertex)
{
    iges_face_sample *samples = mesher->samples.items;
    double least = mesher->tolerances->resolution, nearest2 = INFINITY, farthest2 = 0;
    iges_vec3 *point = &samples[vertex].point, target = *point;
    uint32_t first = mesher->plane.points.items[vertex].edge, edge = first;
    do {
        iges_vec3 other = samples[edge_end(&mesher->plane, edge)].point;
        double distance2 = vec3_distance2(*point, other);
        nearest2 = iges_min(distance2, nearest2);
        if (distance2 > farthest2) {
            farthest2 = distance2;
            target = other;
        }
        edge = edge_rotate(&mesher->plane, edge);
    } while (edge != first);
    if (4 * nearest2 < least * least && farthest2 > least * least)
        *point = vec3_lerp(*point, target, least / sqrt(farthest2));
}

static bool adopt_vertex(iges_face_mesher *mesher, uint32_t vertex)
{
    if (vertex == IGES_NONE)
        return false;
    mesher->samples.count++;
    keep_apart(mesher, vertex);
    uint32_t first = mesher->plane.points.items[vertex].edge, edge = first;
    do {
        enqueue(mesher, edge_triangle(edge));
        edge = edge_rotate(&mesher->plane, edge);
    } while (edge != first);
    return true;
}

/* Whether the prepared vertex is one point with a corner round an edge, in single precision. */
static bool is_on_a_corner(const iges_face_mesher *mesher, uint32_t edge)
{
    const iges_triangulation *plane = &mesher->plane;
    const iges_face_sample *samples = mesher->samples.items;
    const uint32_t quad[4] = {edge_start(plane, edge), edge_end(plane, edge),
                              edge_apex(plane, edge), edge_apex(plane, edge_twin(plane, edge))};
    double nearest2 = INFINITY, least = mesher->tolerances->resolution / 2;
    for (int i = 0; i < 4; i++)
        nearest2 = iges_min(
            vec3_distance2(samples[mesher->samples.count].point, samples[quad[i]].point), nearest2);
    return nearest2 < least * least;
}

static bool split_edge_at(iges_face_mesher *mesher, uint32_t edge, double along)
{
    iges_triangulation *plane = &mesher->plane;
    uint32_t from = edge_start(plane, edge), to = edge_end(plane, edge);
    const iges_face_sample *a = &mesher->samples.items[from], *b = &mesher->samples.items[to];
    iges_uv at = samples_between(a, b, along);
    iges_uv grid =
        a->flags.pole || b->flags.pole
            ? field_grid_point(mesher->field, at)
            : snap_to_grid(uv_lerp(grid_point(plane, from), grid_point(plane, to), along));

    iges_vertex_flags flags = {0};
    for (int axis = 0; axis < 2; axis++) {
        int bit = 1 << axis;
        bool level =
            uv_axis(a->at, axis) == uv_axis(b->at, axis) || (a->flags.pole | b->flags.pole) & bit;
        if (level && (a->flags.creases | b->flags.creases) & bit)
            flags.creases |= (uint8_t)bit;
    }
    return prepare_vertex(mesher, at, flags) && !is_on_a_corner(mesher, edge) &&
           adopt_vertex(mesher, iges_triangulation_split_edge(plane, edge, grid));
}

static bool split_edge(iges_face_mesher *mesher, uint32_t edge)
{
    const double off_the_middle = 0.4;
    return split_edge_at(mesher, edge, 0.5) ||
           (is_on_a_corner(mesher, edge) && split_edge_at(mesher, edge, off_the_middle));
}

static bool add_inside(iges_face_mesher *mesher, uint32_t triangle, iges_uv grid)
{
    iges_triangulation *plane = &mesher->plane;
    iges_uv origin = mesher->field->origin, width = mesher->field->width;
    iges_uv at = {origin.u + grid.u * width.u, origin.v + grid.v * width.v};
    if (!prepare_vertex(mesher, at, (iges_vertex_flags){0}))
        return false;
    uint32_t vertex = iges_triangulation_split_triangle(plane, triangle, grid);
    for (int i = 0; i < 3 && vertex == IGES_NONE; i++) {
        uint32_t edge = half_edge(triangle, i);
        if (edge_label(plane, edge) == IGES_EDGE_FREE &&
            orient2d(grid_point(plane, edge_start(plane, edge)),
                     grid_point(plane, edge_end(plane, edge)), grid) <= 0)
            vertex = iges_triangulation_split_edge(plane, edge, grid);
    }
    return adopt_vertex(mesher, vertex);
}

/* Whether the triangle was changed. */
static bool apply(iges_face_mesher *mesher, uint32_t triangle, iges_refinement refinement)
{
    if (refinement.action != IGES_REFINE_SPLIT)
        return refinement.action == IGES_REFINE_INSERT &&
               add_inside(mesher, triangle, refinement.grid);
    uint32_t edge = half_edge(triangle, refinement.edge), label = edge_label(&mesher->plane, edge);
    if (label < IGES_EDGE_BOUNDARY)
        return split_edge(mesher, edge);
    iges_request_split(mesher, label_node(mesher, label));
    return false;
}

static bool is_forbidden(const iges_face_mesher *mesher, uint32_t a, uint32_t b)
{
    uint32_t first = mesher->samples.items[a].position, second = mesher->samples.items[b].position;
    return mesher->face->forbidden.count > 0 && first != IGES_NONE && second != IGES_NONE &&
           iges_chord_is_among(mesher->face->forbidden.items, mesher->face->forbidden.count,
                               chord_key(first, second));
}

static bool split_forbidden(iges_face_mesher *mesher, uint32_t triangle)
{
    const iges_triangulation *plane = &mesher->plane;
    for (int i = 0; i < 3 && mesher->face->forbidden.count > 0; i++) {
        uint32_t edge = half_edge(triangle, i);
        if (is_forbidden(mesher, edge_start(plane, edge), edge_end(plane, edge)) &&
            apply(mesher, triangle, (iges_refinement){IGES_REFINE_SPLIT, i}))
            return true;
    }
    return false;
}

/* A triangle with two corners at one position will be left out, so nothing is wrong with it. */
static double facing_of(const iges_face_mesher *mesher, uint32_t a, uint32_t b, uint32_t c)
{
    /* Points in one line but for rounding may look well in space, and could never be split. */
    const double rounding = 16 * IGES_GRID_STEP;
    iges_uv ab = uv_sub(grid_point(&mesher->plane, b), grid_point(&mesher->plane, a));
    iges_uv ac = uv_sub(grid_point(&mesher->plane, c), grid_point(&mesher->plane, a));
    if (uv_cross(ab, ac) < rounding * (fabs(ab.u) + fabs(ab.v) + fabs(ac.u) + fabs(ac.v)))
        return -1;
    iges_corners view;
    get_corners(mesher, (const uint32_t[]){a, b, c}, &view);
    return corners_coincide(&view) ? 1 : iges_triangle_facing(mesher, &view);
}

/* Flips the edge, if there is one, that best rights a tilted triangle and its neighbour. */
static bool flip_tilted(iges_face_mesher *mesher, uint32_t triangle, double facing)
{
    const double least_gain = 1e-3;
    iges_triangulation *plane = &mesher->plane;
    uint32_t best = IGES_NONE;
    double best_facing = facing + least_gain * (1 - facing);
    for (int i = 0; i < 3 && mesher->progress.flips_left > 0; i++) {
        uint32_t edge = half_edge(triangle, i);
        if (!iges_triangulation_can_flip(plane, edge))
            continue;
        uint32_t left = edge_apex(plane, edge), right = edge_apex(plane, edge_twin(plane, edge));
        double flipped = iges_min(facing_of(mesher, left, edge_start(plane, edge), right),
                                  facing_of(mesher, left, right, edge_end(plane, edge)));
        if (flipped > best_facing && !is_forbidden(mesher, left, right)) {
            best_facing = flipped;
            best = edge;
        }
    }
    if (best == IGES_NONE)
        return false;
    uint32_t other = edge_triangle(edge_twin(plane, best));
    iges_triangulation_flip(plane, best);
    enqueue(mesher, triangle);
    enqueue(mesher, other);
    mesher->progress.flips_left--;
    return true;
}

static bool split_tilted(iges_face_mesher *mesher, uint32_t triangle, const iges_corners *view,
                         double facing)
{
    /* Once a split is requested, the boundary may be to blame, and the next pass will tell. */
    iges_refinement refinement = iges_check_tilt(mesher, triangle, view, facing);
    if (mesher->face->split_requests.count == 0 ||
        edge_label(&mesher->plane, half_edge(triangle, refinement.edge)) >= IGES_EDGE_BOUNDARY)
        return apply(mesher, triangle, refinement);
    mesher->states.items[triangle].put_off = true;
    return false;
}

static void inspect(iges_face_mesher *mesher, uint32_t triangle)
{
    if (split_forbidden(mesher, triangle))
        return;
    iges_corners view;
    get_corners(mesher, mesher->plane.triangles.items[triangle].corner, &view);
    double facing = corners_coincide(&view) ? 1 : iges_triangle_facing(mesher, &view);
    bool tilted = facing < mesher->tolerances->cos_angle;
    if (tilted && flip_tilted(mesher, triangle, facing))
        return;
    if (!mesher->field->trimmed->surface->affine &&
        (apply(mesher, triangle, iges_check_deflection(mesher, triangle, &view)) ||
         (tilted && split_tilted(mesher, triangle, &view, facing))))
        return;
    mesher->progress.doubtful |= facing < 0;
}

static bool is_beside_frozen(const iges_face_mesher *mesher, uint32_t triangle, int edge)
{
    const iges_triangulation *plane = &mesher->plane;
    return edge_winding(plane, edge_twin(plane, half_edge(triangle, edge))) == IGES_FROZEN;
}

/* A triangle that a frozen one holds up keeps its level, and so waits for the next round. */
static void refine_triangle(iges_face_mesher *mesher, uint32_t triangle)
{
    const iges_triangle_state *state = &mesher->states.items[triangle];
    if (state->level > 0 && is_beside_frozen(mesher, triangle, state->edge)) {
        /* Or its neighbours would crowd ever nearer to the long edge that it cannot split. */
        mesher->plane.triangles.items[triangle].winding = IGES_FROZEN;
        mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->frozen, triangle));
        return;
    }
    if (state->level == 0 || !split_edge(mesher, half_edge(triangle, state->edge))) {
        for (int i = 0; i < 3; i++)
            if (is_beside_frozen(mesher, triangle, i))
                return;
        mesher->states.items[triangle].level = IGES_NOT_QUEUED;
        inspect(mesher, triangle);
    }
    mesher->progress.steps++;
}

bool iges_refine_up_to(iges_face_mesher *mesher, size_t end_vertex)
{
    while (!mesher->no_memory && iges_reserve_vertices(mesher, 1)) {
        if (mesher->samples.count >= end_vertex)
            return true;
        uint32_t triangle = dequeue(mesher);
        if (triangle == IGES_NONE)
            break;
        refine_triangle(mesher, triangle);
    }
    return false;
}

static bool touches_boundary(const iges_face_mesher *mesher, uint32_t triangle)
{
    const uint32_t *corner = mesher->plane.triangles.items[triangle].corner;
    const iges_face_sample *samples = mesher->samples.items;
    return (samples[corner[0]].position & samples[corner[1]].position &
            samples[corner[2]].position) != IGES_NONE;
}

bool iges_refine_face(iges_face_mesher *mesher, bool resumed)
{
    mesher->plane.rule = is_flip_better;
    if (!mesher_got(mesher, resumed || iges_triangulation_relax(&mesher->plane)) ||
        !iges_reserve_vertices(mesher, 1))
        return true;
    clear_queues(mesher);
    for (uint32_t triangle = 0; triangle < mesher->plane.triangles.count; triangle++)
        if (!resumed || touches_boundary(mesher, triangle) ||
            mesher->states.items[triangle].put_off)
            enqueue(mesher, triangle);
    return iges_refine_in_strips(mesher);
}
