/*
 * Delaunay refinement in a metric that follows the curvature, so that triangles grow long where the
 * surface is straight. The edges that the corners show to be worst are split first; the surface is
 * evaluated over a triangle only when no such edge is left.
 *
 * Edge splitting and flips in a Riemannian metric follow Bossen and Heckbert, "A pliant method for
 * anisotropic mesh generation", 1996.
 */
#include "query/mesh/deflection.h"

enum { NOT_QUEUED = IGES_QUEUE_LEVELS };

typedef struct refiner {
    iges_face_mesher *mesher;
    int top;           /* No queue above this holds anything. */
    size_t flips_left; /* For repairing tilted triangles. */
} refiner;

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
static void enqueue(refiner *refining, uint32_t triangle)
{
    iges_face_mesher *mesher = refining->mesher;
    int edge = 0, level = NOT_QUEUED;
    if (mesher->plane.triangles.items[triangle].winding > 0 && !is_in_a_gap(mesher, triangle)) {
        level = level_of(iges_worst_edge(mesher, triangle, &edge));
        if (level > refining->top)
            refining->top = level;
        mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->queues[level], triangle));
    }
    mesher->states.items[triangle] =
        (iges_triangle_state){{NAN, NAN, NAN}, (uint8_t)level, (uint8_t)edge};
}

static uint32_t dequeue(refiner *refining)
{
    iges_face_mesher *mesher = refining->mesher;
    for (; refining->top >= 0; refining->top--) {
        while (mesher->queues[refining->top].count > 0) {
            uint32_t triangle =
                mesher->queues[refining->top].items[--mesher->queues[refining->top].count];
            if (mesher->states.items[triangle].level == refining->top) {
                mesher->states.items[triangle].level = NOT_QUEUED;
                return triangle;
            }
        }
    }
    return IGES_NONE;
}

static bool make_room(iges_face_mesher *mesher)
{
    return mesher_got(
        mesher,
        iges_triangulation_reserve(&mesher->plane, 1) &&
            IGES_RESERVE(mesher->context, &mesher->samples, mesher->samples.count + 1) &&
            IGES_RESERVE(mesher->context, &mesher->states, mesher->plane.triangles.count + 2));
}

/* Puts the sample of the next vertex in place, for the flip rule. False if it is not finite. */
static bool prepare_vertex(iges_face_mesher *mesher, iges_uv at, iges_vertex_flags flags)
{
    iges_face_sample *sample = &mesher->samples.items[mesher->samples.count];
    *sample = iges_sample_face(mesher, at, flags, IGES_NONE);
    return vec3_is_finite(sample->point);
}

static bool adopt_vertex(refiner *refining, uint32_t vertex)
{
    iges_face_mesher *mesher = refining->mesher;
    if (vertex == IGES_NONE)
        return false;
    mesher->samples.count++;
    uint32_t first = mesher->plane.points.items[vertex].edge, edge = first;
    do {
        enqueue(refining, edge_triangle(edge));
        edge = edge_rotate(&mesher->plane, edge);
    } while (edge != first);
    return true;
}

static bool split_edge(refiner *refining, uint32_t edge, double along)
{
    iges_face_mesher *mesher = refining->mesher;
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
    return prepare_vertex(mesher, at, flags) &&
           adopt_vertex(refining, iges_triangulation_split_edge(plane, edge, grid));
}

static bool add_inside(refiner *refining, uint32_t triangle, iges_uv grid)
{
    iges_face_mesher *mesher = refining->mesher;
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
    return adopt_vertex(refining, vertex);
}

/* Whether the triangle was changed. */
static bool apply(refiner *refining, uint32_t triangle, iges_refinement refinement)
{
    iges_face_mesher *mesher = refining->mesher;
    if (refinement.action != IGES_REFINE_SPLIT)
        return refinement.action == IGES_REFINE_INSERT &&
               add_inside(refining, triangle, refinement.grid);
    uint32_t edge = half_edge(triangle, refinement.edge), label = edge_label(&mesher->plane, edge);
    if (label < IGES_EDGE_BOUNDARY)
        return split_edge(refining, edge, 0.5);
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

static bool split_forbidden(refiner *refining, uint32_t triangle)
{
    const iges_triangulation *plane = &refining->mesher->plane;
    for (int i = 0; i < 3; i++) {
        uint32_t edge = half_edge(triangle, i);
        if (edge_label(plane, edge) < IGES_EDGE_BOUNDARY &&
            is_forbidden(refining->mesher, edge_start(plane, edge), edge_end(plane, edge)) &&
            split_edge(refining, edge, 0.5))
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
    iges_get_corners(mesher, (const uint32_t[]){a, b, c}, &view);
    return corners_coincide(&view) ? 1 : iges_triangle_facing(mesher, &view);
}

/* Flips the edge, if there is one, that best rights a tilted triangle and its neighbour. */
static bool flip_tilted(refiner *refining, uint32_t triangle, double facing)
{
    const double least_gain = 1e-3;
    iges_face_mesher *mesher = refining->mesher;
    iges_triangulation *plane = &mesher->plane;
    uint32_t best = IGES_NONE;
    double best_facing = facing + least_gain * (1 - facing);
    for (int i = 0; i < 3 && refining->flips_left > 0; i++) {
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
    enqueue(refining, triangle);
    enqueue(refining, other);
    refining->flips_left--;
    return true;
}

static void inspect(refiner *refining, uint32_t triangle)
{
    iges_face_mesher *mesher = refining->mesher;
    if (split_forbidden(refining, triangle))
        return;
    iges_corners view;
    iges_get_corners(mesher, mesher->plane.triangles.items[triangle].corner, &view);
    double facing = corners_coincide(&view) ? 1 : iges_triangle_facing(mesher, &view);
    bool tilted = facing < mesher->tolerances->cos_angle;
    if ((tilted && flip_tilted(refining, triangle, facing)) ||
        mesher->field->trimmed->surface->affine)
        return;
    if (apply(refining, triangle, iges_check_deflection(mesher, triangle, &view)) || !tilted)
        return;
    /* Once a split is requested, this mesh will not be kept, and serves only to find the others. */
    iges_refinement refinement = iges_check_tilt(mesher, &view, facing);
    if (mesher->face->split_requests.count == 0 ||
        edge_label(&mesher->plane, half_edge(triangle, refinement.edge)) >= IGES_EDGE_BOUNDARY)
        apply(refining, triangle, refinement);
}

bool iges_refine_face(iges_face_mesher *mesher, size_t most_vertices)
{
    refiner refining = {mesher, 0, 4 * most_vertices};
    mesher->plane.rule = is_flip_better;
    if (!mesher_got(mesher, iges_triangulation_relax(&mesher->plane)) || !make_room(mesher))
        return true;
    for (int level = 0; level < IGES_QUEUE_LEVELS; level++)
        mesher->queues[level].count = 0;
    for (uint32_t triangle = 0; triangle < mesher->plane.triangles.count; triangle++)
        enqueue(&refining, triangle);

    while (!mesher->no_memory && make_room(mesher)) {
        uint32_t triangle = dequeue(&refining);
        if (triangle == IGES_NONE)
            break;
        if (mesher->samples.count > most_vertices)
            return false;
        uint32_t edge = half_edge(triangle, mesher->states.items[triangle].edge);
        if (refining.top == 0 || !split_edge(&refining, edge, 0.5))
            inspect(&refining, triangle);
    }
    return true;
}
