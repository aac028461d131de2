/*
 * Delaunay refinement in a metric that follows the curvature, so that triangles grow long where the
 * surface is straight. The sides that the corners show to be worst are split first; the surface is
 * evaluated over a triangle only when no such side is left.
 */
#include "query/mesh/gauge.h"

enum { NOT_QUEUED = IGES_PATCH_LEVELS };

typedef struct refiner {
    iges_patch *patch;
    int top;           /* No queue above this holds anything. */
    size_t flips_left; /* For mending leaning triangles. */
} refiner;

static bool is_flip_better(const void *user, const uint32_t quad[4])
{
    const iges_patch *patch = user;
    iges_metric metric = {0, 0, 0};
    iges_uv sites[4], sum = {0, 0};
    int poles = 0;
    for (int i = 0; i < 4; i++) {
        const iges_sample *sample = &patch->samples.items[quad[i]];
        sites[i] = vertex_site(&patch->plane, quad[i]);
        if (sample->quirks.pole) {
            poles++;
            continue;
        }
        metric = metric_add(metric, sample->metric, 1);
        sum = uv_add(sum, sites[i]);
    }
    /* For its shape, a pole is taken to lie on its side of the square, next to the others. */
    for (int i = 0; poles > 0 && poles < 4 && i < 4; i++) {
        int along = patch->samples.items[quad[i]].quirks.pole - 1;
        if (along >= 0)
            sites[i] = uv_with((iges_uv){sites[i].u > 1, sites[i].v > 1}, along,
                               uv_axis(sum, along) / (4 - poles));
    }
    return in_circle(metric, sites[0], sites[1], sites[2], sites[3]);
}

/* Two levels for each doubling of the squared length. */
static int level_of(double excess)
{
    if (!(excess > 1))
        return 0;
    int level = ilogb(excess * excess);
    return level < IGES_PATCH_LEVELS - 2 ? 1 + level : IGES_PATCH_LEVELS - 1;
}

/* Whether it spans a gap that was closed. It will be left out, and takes no area with it. */
static bool is_in_a_gap(const iges_patch *patch, uint32_t triangle)
{
    const uint32_t *corner = patch->plane.triangles.items[triangle].corner;
    for (int i = 0; i < 3; i++) {
        uint32_t from = corner[i], to = corner[(i + 1) % 3];
        uint32_t position = patch->samples.items[from].position;
        if (position != IGES_NONE && position == patch->samples.items[to].position) {
            iges_uv step = uv_sub(vertex_site(&patch->plane, to), vertex_site(&patch->plane, from));
            return fabs(step.u) + fabs(step.v) < IGES_WIDEST_GAP;
        }
    }
    return false;
}

/* For a triangle that is new, or has changed. Its older entries in the queues lapse. */
static void enqueue(refiner *refining, uint32_t triangle)
{
    iges_patch *patch = refining->patch;
    int side = 0, level = NOT_QUEUED;
    if (patch->plane.triangles.items[triangle].winding > 0 && !is_in_a_gap(patch, triangle)) {
        level = level_of(iges_gauge_screen(patch, triangle, &side));
        if (level > refining->top)
            refining->top = level;
        patch_got(patch, IGES_PUSH(patch->context, &patch->queues[level], triangle));
    }
    patch->notes.items[triangle] = (iges_note){{NAN, NAN, NAN}, (uint8_t)level, (uint8_t)side};
}

static uint32_t dequeue(refiner *refining)
{
    iges_patch *patch = refining->patch;
    for (; refining->top >= 0; refining->top--) {
        while (patch->queues[refining->top].count > 0) {
            uint32_t triangle =
                patch->queues[refining->top].items[--patch->queues[refining->top].count];
            if (patch->notes.items[triangle].level == refining->top) {
                patch->notes.items[triangle].level = NOT_QUEUED;
                return triangle;
            }
        }
    }
    return IGES_NONE;
}

static bool make_room(iges_patch *patch)
{
    return patch_got(
        patch, iges_triangulation_reserve(&patch->plane, 1) &&
                   IGES_RESERVE(patch->context, &patch->samples, patch->samples.count + 1) &&
                   IGES_RESERVE(patch->context, &patch->notes, patch->plane.triangles.count + 2));
}

/* Puts the sample of the next vertex in place, for the flip rule. False if it is not finite. */
static bool prepare_vertex(iges_patch *patch, iges_uv at, iges_quirks quirks)
{
    iges_sample *sample = &patch->samples.items[patch->samples.count];
    *sample = iges_patch_sample(patch, at, quirks, IGES_NONE);
    return vec3_is_finite(sample->point);
}

static bool adopt_vertex(refiner *refining, uint32_t vertex)
{
    iges_patch *patch = refining->patch;
    if (vertex == IGES_NONE)
        return false;
    patch->samples.count++;
    uint32_t first = patch->plane.sites.items[vertex].side, side = first;
    do {
        enqueue(refining, side_triangle(side));
        side = side_turn(&patch->plane, side);
    } while (side != first);
    return true;
}

static bool split_side(refiner *refining, uint32_t side, double along)
{
    iges_patch *patch = refining->patch;
    iges_triangulation *plane = &patch->plane;
    uint32_t from = side_start(plane, side), to = side_end(plane, side);
    const iges_sample *a = &patch->samples.items[from], *b = &patch->samples.items[to];
    iges_uv at = samples_between(a, b, along);
    iges_uv site =
        a->quirks.pole || b->quirks.pole
            ? terrain_site(patch->terrain, at)
            : site_near(uv_lerp(vertex_site(plane, from), vertex_site(plane, to), along));

    iges_quirks quirks = {0};
    for (int axis = 0; axis < 2; axis++) {
        int bit = 1 << axis;
        bool level =
            uv_axis(a->at, axis) == uv_axis(b->at, axis) || (a->quirks.pole | b->quirks.pole) & bit;
        if (level && (a->quirks.creases | b->quirks.creases) & bit)
            quirks.creases |= (uint8_t)bit;
    }
    return prepare_vertex(patch, at, quirks) &&
           adopt_vertex(refining, iges_triangulation_split_side(plane, side, site));
}

static bool add_inside(refiner *refining, uint32_t triangle, iges_uv site)
{
    iges_patch *patch = refining->patch;
    iges_triangulation *plane = &patch->plane;
    iges_uv origin = patch->terrain->origin, width = patch->terrain->width;
    iges_uv at = {origin.u + site.u * width.u, origin.v + site.v * width.v};
    if (!prepare_vertex(patch, at, (iges_quirks){0}))
        return false;
    uint32_t vertex = iges_triangulation_split_triangle(plane, triangle, site);
    for (int i = 0; i < 3 && vertex == IGES_NONE; i++) {
        uint32_t side = side_of(triangle, i);
        if (side_label(plane, side) == IGES_SIDE_OPEN &&
            site_side(vertex_site(plane, side_start(plane, side)),
                      vertex_site(plane, side_end(plane, side)), site) <= 0)
            vertex = iges_triangulation_split_side(plane, side, site);
    }
    return adopt_vertex(refining, vertex);
}

/* Whether the triangle was changed. */
static bool apply(refiner *refining, uint32_t triangle, iges_verdict verdict)
{
    iges_patch *patch = refining->patch;
    if (verdict.remedy != IGES_REMEDY_SPLIT)
        return verdict.remedy == IGES_REMEDY_ADD && add_inside(refining, triangle, verdict.site);
    uint32_t side = side_of(triangle, verdict.side), label = side_label(&patch->plane, side);
    if (label < IGES_SIDE_RIM)
        return split_side(refining, side, 0.5);
    iges_outline_wish(patch, label_node(patch, label));
    return false;
}

static bool is_banned(const iges_patch *patch, uint32_t a, uint32_t b)
{
    uint32_t first = patch->samples.items[a].position, second = patch->samples.items[b].position;
    return patch->face->banned.count > 0 && first != IGES_NONE && second != IGES_NONE &&
           iges_face_is_banned(patch->face, chord_key(first, second));
}

static bool split_banned(refiner *refining, uint32_t triangle)
{
    const iges_triangulation *plane = &refining->patch->plane;
    for (int i = 0; i < 3; i++) {
        uint32_t side = side_of(triangle, i);
        if (side_label(plane, side) < IGES_SIDE_RIM &&
            is_banned(refining->patch, side_start(plane, side), side_end(plane, side)) &&
            split_side(refining, side, 0.5))
            return true;
    }
    return false;
}

/* A triangle with two corners at one position will be left out, so nothing is wrong with it. */
static double facing_of(const iges_patch *patch, uint32_t a, uint32_t b, uint32_t c)
{
    /* Sites that are in one line but for rounding may look well in space, and could never be split.
     */
    const double rounding = 16 * IGES_SITE_STEP;
    iges_uv ab = uv_sub(vertex_site(&patch->plane, b), vertex_site(&patch->plane, a));
    iges_uv ac = uv_sub(vertex_site(&patch->plane, c), vertex_site(&patch->plane, a));
    if (uv_cross(ab, ac) < rounding * (fabs(ab.u) + fabs(ab.v) + fabs(ac.u) + fabs(ac.v)))
        return -1;
    iges_view view;
    iges_patch_view(patch, (const uint32_t[]){a, b, c}, &view);
    return view_is_collapsed(&view) ? 1 : iges_gauge_facing(patch, &view);
}

/* Flips the side, if there is one, that best rights a leaning triangle and its neighbour. */
static bool flip_upright(refiner *refining, uint32_t triangle, double facing)
{
    const double least_gain = 1e-3;
    iges_patch *patch = refining->patch;
    iges_triangulation *plane = &patch->plane;
    uint32_t best = IGES_NONE;
    double best_facing = facing + least_gain * (1 - facing);
    for (int i = 0; i < 3 && refining->flips_left > 0; i++) {
        uint32_t side = side_of(triangle, i);
        if (!iges_triangulation_can_flip(plane, side))
            continue;
        uint32_t left = side_apex(plane, side), right = side_apex(plane, side_twin(plane, side));
        double flipped = iges_min(facing_of(patch, left, side_start(plane, side), right),
                                  facing_of(patch, left, right, side_end(plane, side)));
        if (flipped > best_facing && !is_banned(patch, left, right)) {
            best_facing = flipped;
            best = side;
        }
    }
    if (best == IGES_NONE)
        return false;
    uint32_t other = side_triangle(side_twin(plane, best));
    iges_triangulation_flip(plane, best);
    enqueue(refining, triangle);
    enqueue(refining, other);
    refining->flips_left--;
    return true;
}

static void inspect(refiner *refining, uint32_t triangle)
{
    iges_patch *patch = refining->patch;
    if (split_banned(refining, triangle))
        return;
    iges_view view;
    iges_patch_view(patch, patch->plane.triangles.items[triangle].corner, &view);
    double facing = view_is_collapsed(&view) ? 1 : iges_gauge_facing(patch, &view);
    bool leans = facing < patch->goal->cos_angle;
    if ((leans && flip_upright(refining, triangle, facing)) ||
        patch->terrain->trimmed->surface->affine)
        return;
    if (apply(refining, triangle, iges_gauge_distance(patch, triangle, &view)) || !leans)
        return;
    /* Once the face has a wish, this mesh will not be kept, and serves only to find the others. */
    iges_verdict verdict = iges_gauge_lean(patch, &view, facing);
    if (patch->face->wishes.count == 0 ||
        side_label(&patch->plane, side_of(triangle, verdict.side)) >= IGES_SIDE_RIM)
        apply(refining, triangle, verdict);
}

bool iges_patch_refine(iges_patch *patch, size_t most_vertices)
{
    refiner refining = {patch, 0, 4 * most_vertices};
    patch->plane.rule = is_flip_better;
    if (!patch_got(patch, iges_triangulation_relax(&patch->plane)) || !make_room(patch))
        return true;
    for (int level = 0; level < IGES_PATCH_LEVELS; level++)
        patch->queues[level].count = 0;
    for (uint32_t triangle = 0; triangle < patch->plane.triangles.count; triangle++)
        enqueue(&refining, triangle);

    while (!patch->no_memory && make_room(patch)) {
        uint32_t triangle = dequeue(&refining);
        if (triangle == IGES_NONE)
            break;
        if (patch->samples.count > most_vertices)
            return false;
        uint32_t side = side_of(triangle, patch->notes.items[triangle].side);
        if (refining.top == 0 || !split_side(&refining, side, 0.5))
            inspect(&refining, triangle);
    }
    return true;
}
