#include "query/mesh/triangulation.h"

#include "base/random.h"

/* A rule whose metric varies may go round in circles, so relaxing has this much for each triangle.
 */
enum { FLIPS_PER_TRIANGLE = 32 };

/* The outer side of a triangle that is being rebuilt. */
typedef struct border {
    uint32_t start, twin, label;
} border;

static border border_of(const iges_triangulation *plane, uint32_t side)
{
    return (border){side_start(plane, side), side_twin(plane, side), side_label(plane, side)};
}

static void set_label(iges_triangulation *plane, uint32_t side, uint32_t label)
{
    plane->triangles.items[side / 4].label[side % 4] = label;
}

/* Makes `side` into `from`, on both sides of the edge. */
static void attach(iges_triangulation *plane, uint32_t side, border from)
{
    iges_triangle *triangle = &plane->triangles.items[side / 4];
    triangle->corner[side % 4] = from.start;
    triangle->twin[side % 4] = from.twin;
    triangle->label[side % 4] = from.label;
    plane->sites.items[from.start].side = side;
    if (from.twin != IGES_NONE)
        plane->triangles.items[from.twin / 4].twin[from.twin % 4] = side;
}

static int vertex_side(const iges_triangulation *plane, uint32_t a, uint32_t b, uint32_t c)
{
    return site_side(vertex_site(plane, a), vertex_site(plane, b), vertex_site(plane, c));
}

/* Positive on the side's own triangle. */
static int side_to_site(const iges_triangulation *plane, uint32_t side, iges_uv site)
{
    return site_side(vertex_site(plane, side_start(plane, side)),
                     vertex_site(plane, side_end(plane, side)), site);
}

bool iges_triangulation_reserve(iges_triangulation *plane, size_t count)
{
    size_t triangles = plane->triangles.count + 2 * count;
    return triangles < IGES_NONE / 4 &&
           IGES_RESERVE(plane->context, &plane->sites, plane->sites.count + count) &&
           IGES_RESERVE(plane->context, &plane->triangles, triangles);
}

bool iges_triangulation_reset(iges_triangulation *plane)
{
    const double reach = IGES_SITE_REACH;
    const iges_uv frame[IGES_FRAME_VERTICES] = {{-reach, -reach}, {reach, -reach}, {0, reach}};
    plane->sites.count = plane->triangles.count = 0;
    plane->seed = 0;
    if (!iges_triangulation_reserve(plane, IGES_FRAME_VERTICES))
        return false;
    plane->triangles.items[plane->triangles.count++].winding = 0;
    for (uint32_t i = 0; i < IGES_FRAME_VERTICES; i++) {
        plane->sites.items[plane->sites.count++].at = frame[i];
        attach(plane, i, (border){i, IGES_NONE, IGES_SIDE_FIXED});
    }
    return true;
}

void iges_triangulation_release(iges_triangulation *plane)
{
    iges_free(plane->sites.items);
    iges_free(plane->triangles.items);
    iges_free(plane->work.items);
    *plane = (iges_triangulation){plane->context};
}

bool iges_triangulation_can_flip(const iges_triangulation *plane, uint32_t side)
{
    if (side_label(plane, side) != IGES_SIDE_OPEN)
        return false;
    uint32_t left = side_apex(plane, side), right = side_apex(plane, side_twin(plane, side));
    return vertex_side(plane, left, side_start(plane, side), right) > 0 &&
           vertex_side(plane, left, right, side_end(plane, side)) > 0;
}

/* The apex of `side` becomes corner 0 of both triangles, its own being the first anticlockwise. */
void iges_triangulation_flip(iges_triangulation *plane, uint32_t side)
{
    uint32_t twin = side_twin(plane, side);
    uint32_t first = side_triangle(side), second = side_triangle(twin);
    border ring[4] = {border_of(plane, side_previous(side)), border_of(plane, side_next(twin)),
                      border_of(plane, side_previous(twin)), border_of(plane, side_next(side))};
    attach(plane, side_of(first, 0), ring[0]);
    attach(plane, side_of(first, 1), ring[1]);
    attach(plane, side_of(first, 2), (border){ring[2].start, side_of(second, 0), IGES_SIDE_OPEN});
    attach(plane, side_of(second, 0), (border){ring[0].start, side_of(first, 2), IGES_SIDE_OPEN});
    attach(plane, side_of(second, 1), ring[2]);
    attach(plane, side_of(second, 2), ring[3]);
}

static bool wants_flip(const iges_triangulation *plane, uint32_t side)
{
    if (side_label(plane, side) != IGES_SIDE_OPEN)
        return false;
    uint32_t quad[4] = {side_start(plane, side), side_end(plane, side), side_apex(plane, side),
                        side_apex(plane, side_twin(plane, side))};
    return plane->rule(plane->rule_user, quad) && iges_triangulation_can_flip(plane, side);
}

/* Goes once round a new vertex. Each flip gives it one more spoke, so this ends under any rule. */
static void settle(iges_triangulation *plane, uint32_t spoke)
{
    uint32_t first = side_end(plane, spoke);
    for (;;) {
        uint32_t opposite = side_next(spoke);
        if (wants_flip(plane, opposite)) {
            iges_triangulation_flip(plane, opposite);
            spoke = side_of(side_triangle(opposite), 0);
            continue;
        }
        spoke = side_turn(plane, spoke);
        if (side_end(plane, spoke) == first)
            return;
    }
}

/* The hole left by one or two triangles, which a new vertex and two more triangles will fill. */
typedef struct cavity {
    int count;
    border ring[4];
    uint32_t triangles[4];
    uint32_t spoke_labels[4];
} cavity;

static uint32_t fill(iges_triangulation *plane, cavity *hole, iges_uv site)
{
    int count = hole->count;
    for (int i = 0; i < count; i++)
        if (site_side(vertex_site(plane, hole->ring[i].start),
                      vertex_site(plane, hole->ring[(i + 1) % count].start), site) <= 0)
            return IGES_NONE;

    uint32_t vertex = (uint32_t)plane->sites.count++;
    plane->sites.items[vertex].at = site;
    int32_t winding = plane->triangles.items[hole->triangles[0]].winding;
    for (int i = count - 2; i < count; i++)
        hole->triangles[i] = (uint32_t)plane->triangles.count++;
    for (int i = 0; i < count; i++) {
        int next = (i + 1) % count;
        uint32_t triangle = hole->triangles[i], before = hole->triangles[(i + count - 1) % count];
        plane->triangles.items[triangle].winding = winding;
        attach(plane, side_of(triangle, 0),
               (border){vertex, side_of(before, 2), hole->spoke_labels[i]});
        attach(plane, side_of(triangle, 1), hole->ring[i]);
        attach(plane, side_of(triangle, 2),
               (border){hole->ring[next].start, side_of(hole->triangles[next], 0),
                        hole->spoke_labels[next]});
    }
    settle(plane, side_of(hole->triangles[0], 0));
    return vertex;
}

uint32_t iges_triangulation_split_triangle(iges_triangulation *plane, uint32_t triangle,
                                           iges_uv site)
{
    cavity hole = {.count = 3, .triangles = {triangle}};
    for (int i = 0; i < 3; i++)
        hole.ring[i] = border_of(plane, side_of(triangle, i));
    return fill(plane, &hole, site);
}

uint32_t iges_triangulation_split_side(iges_triangulation *plane, uint32_t side, iges_uv site)
{
    uint32_t twin = side_twin(plane, side), label = side_label(plane, side);
    cavity hole = {4,
                   {border_of(plane, side_next(side)), border_of(plane, side_previous(side)),
                    border_of(plane, side_next(twin)), border_of(plane, side_previous(twin))},
                   {side_triangle(side), side_triangle(twin)},
                   {label, IGES_SIDE_OPEN, label, IGES_SIDE_OPEN}};
    return fill(plane, &hole, site);
}

/* Walks to a triangle that holds the site. A random choice of exit keeps it from circling. */
static uint32_t locate(iges_triangulation *plane, iges_uv site, uint32_t side)
{
    if (side_to_site(plane, side, site) < 0)
        side = side_twin(plane, side);
    for (;;) {
        bool toss = iges_random_next(&plane->seed) & 1;
        uint32_t first = toss ? side_next(side) : side_previous(side);
        uint32_t second = toss ? side_previous(side) : side_next(side);
        if (side_to_site(plane, first, site) < 0)
            side = side_twin(plane, first);
        else if (side_to_site(plane, second, site) < 0)
            side = side_twin(plane, second);
        else
            return side_triangle(side);
    }
}

static bool is_rim(const iges_triangulation *plane, uint32_t side)
{
    return side_label(plane, side) >= IGES_SIDE_RIM;
}

uint32_t iges_triangulation_add(iges_triangulation *plane, iges_uv site, uint32_t start)
{
    uint32_t triangle = locate(plane, site, plane->sites.items[start].side);
    uint32_t touched = IGES_NONE;
    for (int i = 0; i < 3; i++) {
        uint32_t side = side_of(triangle, i);
        iges_uv corner = vertex_site(plane, side_start(plane, side));
        if (corner.u == site.u && corner.v == site.v)
            return side_start(plane, side);
        if (side_to_site(plane, side, site) == 0)
            touched = side;
    }
    if (touched == IGES_NONE)
        return iges_triangulation_split_triangle(plane, triangle, site);
    if (is_rim(plane, touched) || is_rim(plane, side_twin(plane, touched)))
        return IGES_NONE;
    return iges_triangulation_split_side(plane, touched, site);
}

/* The side between two vertices that are joined. `from` is not of the frame. */
static uint32_t find_side(const iges_triangulation *plane, uint32_t from, uint32_t to)
{
    uint32_t side = plane->sites.items[from].side;
    while (side_end(plane, side) != to)
        side = side_turn(plane, side);
    return side;
}

/* The side from `from` that points at `to`, or is the last before that direction. */
static uint32_t side_towards(const iges_triangulation *plane, uint32_t from, uint32_t to)
{
    uint32_t side = plane->sites.items[from].side;
    while (vertex_side(plane, from, side_end(plane, side), to) < 0 ||
           vertex_side(plane, from, side_apex(plane, side), to) >= 0)
        side = side_turn(plane, side);
    return side;
}

/* Edges wait in the work list by their ends, since flips renumber sides. */
static bool push_edge(iges_triangulation *plane, uint32_t a, uint32_t b)
{
    return IGES_PUSH(plane->context, &plane->work, a > b ? a : b) &&
           IGES_PUSH(plane->context, &plane->work, a > b ? b : a);
}

/* Lists the edges that a segment crosses, up to its end or an obstacle. */
static bool list_crossings(iges_triangulation *plane, uint32_t from, uint32_t to,
                           iges_obstacle *obstacle)
{
    plane->work.count = 0;
    uint32_t side = side_towards(plane, from, to);
    uint32_t ahead = side_end(plane, side);
    side = side_next(side);
    for (int lean = vertex_side(plane, from, to, ahead); lean != 0;) {
        uint32_t twin = side_twin(plane, side);
        if (side_label(plane, side) != IGES_SIDE_OPEN) {
            obstacle->label = side_label(plane, is_rim(plane, side) ? side : twin);
            return true;
        }
        if (!push_edge(plane, side_start(plane, side), side_end(plane, side)))
            return false;
        ahead = side_apex(plane, twin);
        lean = vertex_side(plane, from, to, ahead);
        side = lean > 0 ? side_next(twin) : side_previous(twin);
    }
    if (ahead != to)
        obstacle->vertex = ahead;
    return true;
}

/* Sloan's method: flip whichever listed edges can be, keeping those that still cross. */
static void clear_crossings(iges_triangulation *plane, uint32_t from, uint32_t to)
{
    uint32_t *ends = plane->work.items;
    for (size_t count = plane->work.count, kept = 0; count > 0; count = kept) {
        kept = 0;
        for (size_t i = 0; i < count; i += 2) {
            uint32_t a = ends[i], b = ends[i + 1], side = find_side(plane, a, b);
            if (iges_triangulation_can_flip(plane, side)) {
                a = side_apex(plane, side);
                b = side_apex(plane, side_twin(plane, side));
                iges_triangulation_flip(plane, side);
                if (vertex_side(plane, from, to, a) * vertex_side(plane, from, to, b) >= 0)
                    continue;
            }
            ends[kept++] = a > b ? a : b;
            ends[kept++] = a > b ? b : a;
        }
    }
}

bool iges_triangulation_join(iges_triangulation *plane, uint32_t from, uint32_t to, uint32_t label,
                             iges_obstacle *obstacle)
{
    *obstacle = (iges_obstacle){IGES_NONE, IGES_NONE};
    if (!list_crossings(plane, from, to, obstacle))
        return false;
    if (obstacle->vertex != IGES_NONE || obstacle->label != IGES_NONE)
        return true;
    clear_crossings(plane, from, to);

    uint32_t side = find_side(plane, from, to), twin = side_twin(plane, side);
    if (is_rim(plane, side)) {
        obstacle->label = side_label(plane, side);
        return true;
    }
    set_label(plane, side, label);
    if (!is_rim(plane, twin))
        set_label(plane, twin, IGES_SIDE_FIXED);
    return true;
}

bool iges_triangulation_wind(iges_triangulation *plane)
{
    const int32_t unseen = INT32_MIN;
    iges_triangle *triangles = plane->triangles.items;
    if (!IGES_RESERVE(plane->context, &plane->work, plane->triangles.count))
        return false;
    for (size_t i = 0; i < plane->triangles.count; i++)
        triangles[i].winding = unseen;

    uint32_t *stack = plane->work.items;
    stack[0] = side_triangle(plane->sites.items[0].side);
    triangles[stack[0]].winding = 0;
    for (size_t count = 1; count > 0;) {
        uint32_t triangle = stack[--count];
        for (int i = 0; i < 3; i++) {
            uint32_t side = side_of(triangle, i), twin = side_twin(plane, side);
            if (twin == IGES_NONE || triangles[side_triangle(twin)].winding != unseen)
                continue;
            triangles[side_triangle(twin)].winding =
                triangles[triangle].winding - is_rim(plane, side) + is_rim(plane, twin);
            stack[count++] = side_triangle(twin);
        }
    }
    return true;
}

/* Flips a side if the rule asks for it, and then whatever that upsets. */
static bool relax_from(iges_triangulation *plane, uint32_t first, size_t *budget)
{
    plane->work.count = 0;
    for (uint32_t side = first;; side = plane->work.items[--plane->work.count]) {
        if (*budget > 0 && wants_flip(plane, side)) {
            uint32_t one = side_triangle(side), other = side_triangle(side_twin(plane, side));
            const uint32_t ring[4] = {side_of(one, 0), side_of(one, 1), side_of(other, 1),
                                      side_of(other, 2)};
            iges_triangulation_flip(plane, side);
            --*budget;
            for (size_t i = 0; i < IGES_COUNT(ring); i++)
                if (!IGES_PUSH(plane->context, &plane->work, ring[i]))
                    return false;
        }
        if (plane->work.count == 0)
            return true;
    }
}

bool iges_triangulation_relax(iges_triangulation *plane)
{
    size_t budget = FLIPS_PER_TRIANGLE * plane->triangles.count;
    for (uint32_t triangle = 0; triangle < plane->triangles.count; triangle++) {
        if (plane->triangles.items[triangle].winding <= 0)
            continue;
        for (int i = 0; i < 3; i++) {
            uint32_t side = side_of(triangle, i);
            if (side < side_twin(plane, side) && !relax_from(plane, side, &budget))
                return false;
        }
    }
    return true;
}
