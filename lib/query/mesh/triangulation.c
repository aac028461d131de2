#include "query/mesh/triangulation.h"

#include "base/random.h"

/* A rule whose metric varies may go round in circles, so relaxing has a budget. */
enum { FLIPS_PER_TRIANGLE = 32 };

/* The outer edge of a triangle that is being rebuilt. */
typedef struct outer_edge {
    uint32_t start, twin, label;
} outer_edge;

static outer_edge outer_edge_of(const iges_triangulation *plane, uint32_t edge)
{
    return (outer_edge){edge_start(plane, edge), edge_twin(plane, edge), edge_label(plane, edge)};
}

/* Makes a half-edge into `from`, and links its twin back to it. */
static void attach(iges_triangulation *plane, uint32_t edge, outer_edge from)
{
    iges_triangle *triangle = &plane->triangles.items[edge / 4];
    triangle->corner[edge % 4] = from.start;
    triangle->twin[edge % 4] = from.twin;
    triangle->label[edge % 4] = from.label;
    plane->points.items[from.start].edge = edge;
    if (from.twin != IGES_NONE)
        plane->triangles.items[from.twin / 4].twin[from.twin % 4] = edge;
}

static int orient_vertices(const iges_triangulation *plane, uint32_t a, uint32_t b, uint32_t c)
{
    return orient2d(grid_point(plane, a), grid_point(plane, b), grid_point(plane, c));
}

/* Positive on the side of the half-edge's own triangle. */
static int orient_point(const iges_triangulation *plane, uint32_t edge, iges_uv grid)
{
    return orient2d(grid_point(plane, edge_start(plane, edge)),
                    grid_point(plane, edge_end(plane, edge)), grid);
}

bool iges_triangulation_reserve(iges_triangulation *plane, size_t count)
{
    size_t triangles = plane->triangles.count + 2 * count;
    return triangles < IGES_NONE / 4 &&
           IGES_RESERVE(plane->context, &plane->points, plane->points.count + count) &&
           IGES_RESERVE(plane->context, &plane->triangles, triangles);
}

bool iges_triangulation_reset(iges_triangulation *plane)
{
    const double reach = IGES_GRID_REACH;
    const iges_uv frame[IGES_FRAME_VERTICES] = {{-reach, -reach}, {reach, -reach}, {0, reach}};
    plane->points.count = plane->triangles.count = 0;
    plane->seed = 0;
    if (!iges_triangulation_reserve(plane, IGES_FRAME_VERTICES))
        return false;
    plane->triangles.items[plane->triangles.count++].winding = 0;
    for (uint32_t i = 0; i < IGES_FRAME_VERTICES; i++) {
        plane->points.items[plane->points.count++].at = frame[i];
        attach(plane, i, (outer_edge){i, IGES_NONE, IGES_EDGE_FIXED});
    }
    return true;
}

void iges_triangulation_release(iges_triangulation *plane)
{
    iges_free(plane->points.items);
    iges_free(plane->triangles.items);
    iges_free(plane->work.items);
    *plane = (iges_triangulation){plane->context};
}

bool iges_triangulation_can_flip(const iges_triangulation *plane, uint32_t edge)
{
    if (edge_label(plane, edge) != IGES_EDGE_FREE ||
        edge_winding(plane, edge) != edge_winding(plane, edge_twin(plane, edge)))
        return false;
    uint32_t left = edge_apex(plane, edge), right = edge_apex(plane, edge_twin(plane, edge));
    return orient_vertices(plane, left, edge_start(plane, edge), right) > 0 &&
           orient_vertices(plane, left, right, edge_end(plane, edge)) > 0;
}

/* The apex of `edge` becomes corner 0 of both triangles, its own being the first anticlockwise. */
void iges_triangulation_flip(iges_triangulation *plane, uint32_t edge)
{
    uint32_t twin = edge_twin(plane, edge);
    uint32_t first = edge_triangle(edge), second = edge_triangle(twin);
    outer_edge ring[4] = {
        outer_edge_of(plane, edge_previous(edge)), outer_edge_of(plane, edge_next(twin)),
        outer_edge_of(plane, edge_previous(twin)), outer_edge_of(plane, edge_next(edge))};
    attach(plane, half_edge(first, 0), ring[0]);
    attach(plane, half_edge(first, 1), ring[1]);
    attach(plane, half_edge(first, 2),
           (outer_edge){ring[2].start, half_edge(second, 0), IGES_EDGE_FREE});
    attach(plane, half_edge(second, 0),
           (outer_edge){ring[0].start, half_edge(first, 2), IGES_EDGE_FREE});
    attach(plane, half_edge(second, 1), ring[2]);
    attach(plane, half_edge(second, 2), ring[3]);
}

static bool wants_flip(const iges_triangulation *plane, uint32_t edge)
{
    if (edge_label(plane, edge) != IGES_EDGE_FREE)
        return false;
    uint32_t quad[4] = {edge_start(plane, edge), edge_end(plane, edge), edge_apex(plane, edge),
                        edge_apex(plane, edge_twin(plane, edge))};
    return plane->rule(plane->rule_user, quad) && iges_triangulation_can_flip(plane, edge);
}

/* Lawson's flips round a new vertex. Each gives it one more spoke, so this ends under any rule. */
static void legalise(iges_triangulation *plane, uint32_t spoke)
{
    uint32_t first = edge_end(plane, spoke);
    for (;;) {
        uint32_t opposite = edge_next(spoke);
        if (wants_flip(plane, opposite)) {
            iges_triangulation_flip(plane, opposite);
            spoke = half_edge(edge_triangle(opposite), 0);
            continue;
        }
        spoke = edge_rotate(plane, spoke);
        if (edge_end(plane, spoke) == first)
            return;
    }
}

/* The hole left by one or two triangles, which a new vertex and two more triangles will fill. */
typedef struct cavity {
    int count;
    outer_edge ring[4];
    uint32_t triangles[4];
    uint32_t spoke_labels[4];
} cavity;

static uint32_t fill(iges_triangulation *plane, cavity *hole, iges_uv grid)
{
    int count = hole->count;
    for (int i = 0; i < count; i++)
        if (orient2d(grid_point(plane, hole->ring[i].start),
                     grid_point(plane, hole->ring[(i + 1) % count].start), grid) <= 0)
            return IGES_NONE;

    uint32_t vertex = (uint32_t)plane->points.count++;
    plane->points.items[vertex].at = grid;
    int32_t windings[2] = {plane->triangles.items[hole->triangles[0]].winding,
                           plane->triangles.items[hole->triangles[count - 3]].winding};
    for (int i = count - 2; i < count; i++)
        hole->triangles[i] = (uint32_t)plane->triangles.count++;
    for (int i = 0; i < count; i++) {
        int next = (i + 1) % count;
        uint32_t triangle = hole->triangles[i], before = hole->triangles[(i + count - 1) % count];
        plane->triangles.items[triangle].winding = windings[i / 2];
        attach(plane, half_edge(triangle, 0),
               (outer_edge){vertex, half_edge(before, 2), hole->spoke_labels[i]});
        attach(plane, half_edge(triangle, 1), hole->ring[i]);
        attach(plane, half_edge(triangle, 2),
               (outer_edge){hole->ring[next].start, half_edge(hole->triangles[next], 0),
                            hole->spoke_labels[next]});
    }
    legalise(plane, half_edge(hole->triangles[0], 0));
    return vertex;
}

uint32_t iges_triangulation_split_triangle(iges_triangulation *plane, uint32_t triangle,
                                           iges_uv grid)
{
    cavity hole = {.count = 3, .triangles = {triangle}};
    for (int i = 0; i < 3; i++)
        hole.ring[i] = outer_edge_of(plane, half_edge(triangle, i));
    return fill(plane, &hole, grid);
}

uint32_t iges_triangulation_split_edge(iges_triangulation *plane, uint32_t edge, iges_uv grid)
{
    uint32_t twin = edge_twin(plane, edge), label = edge_label(plane, edge);
    cavity hole = {
        4,
        {outer_edge_of(plane, edge_next(edge)), outer_edge_of(plane, edge_previous(edge)),
         outer_edge_of(plane, edge_next(twin)), outer_edge_of(plane, edge_previous(twin))},
        {edge_triangle(edge), edge_triangle(twin)},
        {label, IGES_EDGE_FREE, label, IGES_EDGE_FREE}};
    return fill(plane, &hole, grid);
}

/* The remembering stochastic walk: a random choice of exit keeps it from circling. */
static uint32_t locate(iges_triangulation *plane, iges_uv grid, uint32_t edge)
{
    if (orient_point(plane, edge, grid) < 0)
        edge = edge_twin(plane, edge);
    for (;;) {
        bool toss = iges_random_next(&plane->seed) & 1;
        uint32_t first = toss ? edge_next(edge) : edge_previous(edge);
        uint32_t second = toss ? edge_previous(edge) : edge_next(edge);
        if (orient_point(plane, first, grid) < 0)
            edge = edge_twin(plane, first);
        else if (orient_point(plane, second, grid) < 0)
            edge = edge_twin(plane, second);
        else
            return edge_triangle(edge);
    }
}

static bool is_boundary(const iges_triangulation *plane, uint32_t edge)
{
    return edge_label(plane, edge) >= IGES_EDGE_BOUNDARY;
}

uint32_t iges_triangulation_insert(iges_triangulation *plane, iges_uv grid, uint32_t start)
{
    uint32_t triangle = locate(plane, grid, plane->points.items[start].edge);
    uint32_t touched = IGES_NONE;
    for (int i = 0; i < 3; i++) {
        uint32_t edge = half_edge(triangle, i);
        iges_uv corner = grid_point(plane, edge_start(plane, edge));
        if (corner.u == grid.u && corner.v == grid.v)
            return edge_start(plane, edge);
        if (orient_point(plane, edge, grid) == 0)
            touched = edge;
    }
    if (touched == IGES_NONE)
        return iges_triangulation_split_triangle(plane, triangle, grid);
    if (is_boundary(plane, touched) || is_boundary(plane, edge_twin(plane, touched)))
        return IGES_NONE;
    return iges_triangulation_split_edge(plane, touched, grid);
}

uint32_t iges_triangulation_find_edge(const iges_triangulation *plane, uint32_t from, uint32_t to)
{
    uint32_t edge = plane->points.items[from].edge;
    while (edge_end(plane, edge) != to)
        edge = edge_rotate(plane, edge);
    return edge;
}

/* The edge from `from` that points at `to`, or is the last before that direction. */
static uint32_t edge_towards(const iges_triangulation *plane, uint32_t from, uint32_t to)
{
    uint32_t edge = plane->points.items[from].edge;
    while (orient_vertices(plane, from, edge_end(plane, edge), to) < 0 ||
           orient_vertices(plane, from, edge_apex(plane, edge), to) >= 0)
        edge = edge_rotate(plane, edge);
    return edge;
}

static bool push_side(iges_triangulation *plane, uint32_t edge, bool left)
{
    return IGES_PUSH(plane->context, &plane->work, edge) &&
           IGES_PUSH(plane->context, &plane->work, left);
}

/*
 * Lists the sides of the cavity, which is the triangles that a segment crosses, up to its end or an
 * obstacle: each half-edge, and whether it is on the left.
 */
static bool list_cavity(iges_triangulation *plane, uint32_t from, uint32_t to,
                        iges_obstacle *obstacle)
{
    plane->work.count = 0;
    uint32_t edge = edge_towards(plane, from, to), ahead = edge_end(plane, edge);
    int lean = orient_vertices(plane, from, to, ahead);
    if (lean != 0 &&
        !(push_side(plane, edge, false) && push_side(plane, edge_previous(edge), true)))
        return false;
    for (edge = edge_next(edge); lean != 0;) {
        uint32_t twin = edge_twin(plane, edge);
        if (edge_label(plane, edge) != IGES_EDGE_FREE) {
            obstacle->label = edge_label(plane, is_boundary(plane, edge) ? edge : twin);
            return true;
        }
        ahead = edge_apex(plane, twin);
        lean = orient_vertices(plane, from, to, ahead);
        if ((lean <= 0 && !push_side(plane, edge_next(twin), false)) ||
            (lean >= 0 && !push_side(plane, edge_previous(twin), true)))
            return false;
        edge = lean > 0 ? edge_next(twin) : edge_previous(twin);
    }
    if (ahead != to)
        obstacle->vertex = ahead;
    return true;
}

/* The cavity while it is filled. Its sides are parked in spare triangles, so all links stay true.
 */
typedef struct refill {
    iges_triangulation *plane;
    const uint32_t *free_triangle; /* A half-edge in each, at every second place. */
    uint32_t *stack;
    size_t height;
} refill;

/* Cuts ears off the sides on the stack, the last of which leads to `end`. */
static void cut_ears(refill *hole, uint32_t end)
{
    iges_triangulation *plane = hole->plane;
    for (; hole->height > 1; hole->height--) {
        uint32_t first = hole->stack[hole->height - 2], second = hole->stack[hole->height - 1];
        uint32_t start = edge_start(plane, first);
        if (orient_vertices(plane, start, edge_start(plane, second), end) <= 0)
            return;
        uint32_t triangle = edge_triangle(*(hole->free_triangle += 2));
        attach(plane, half_edge(triangle, 0), outer_edge_of(plane, first));
        attach(plane, half_edge(triangle, 1), outer_edge_of(plane, second));
        attach(plane, half_edge(triangle, 2), (outer_edge){end, first, IGES_EDGE_FREE});
        set_edge_label(plane, first, IGES_EDGE_FREE);
    }
}

/*
 * Each half of the cavity can be seen from the segment, so one scan triangulates it (Toussaint and
 * Avis, "On a convex hull algorithm for polygons and its application to triangulation problems",
 * 1982). Flipping the crossed edges away would take quadratic time.
 */
static bool fill_cavity(iges_triangulation *plane, uint32_t from, uint32_t to)
{
    size_t count = plane->work.count / 2, spare = plane->triangles.count;
    if (!iges_triangulation_reserve(plane, count) ||
        !IGES_RESERVE(plane->context, &plane->work, 3 * count))
        return false;
    const uint32_t *sides = plane->work.items;
    for (size_t i = 0; i < count; i++)
        attach(plane, half_edge((uint32_t)(spare + i), 0), outer_edge_of(plane, sides[2 * i]));

    refill hole = {plane, sides, plane->work.items + 2 * count};
    outer_edge halves[2];
    for (uint32_t left = 0; left < 2; left++) {
        hole.height = 0;
        for (size_t step = 0; step < count; step++) {
            size_t i = left ? count - 1 - step : step;
            if (sides[2 * i + 1] != left)
                continue;
            uint32_t side = half_edge((uint32_t)(spare + i), 0);
            cut_ears(&hole, edge_start(plane, side));
            hole.stack[hole.height++] = side;
        }
        cut_ears(&hole, left ? from : to);
        halves[left] = outer_edge_of(plane, hole.stack[0]);
    }
    attach(plane, halves[1].twin, (outer_edge){from, halves[0].twin, IGES_EDGE_FREE});
    return true;
}

bool iges_triangulation_constrain(iges_triangulation *plane, uint32_t from, uint32_t to,
                                  uint32_t label, iges_obstacle *obstacle)
{
    *obstacle = (iges_obstacle){IGES_NONE, IGES_NONE};
    if (!list_cavity(plane, from, to, obstacle))
        return false;
    if (obstacle->vertex != IGES_NONE || obstacle->label != IGES_NONE)
        return true;
    if (plane->work.count > 0 && !fill_cavity(plane, from, to))
        return false;

    uint32_t edge = iges_triangulation_find_edge(plane, from, to), twin = edge_twin(plane, edge);
    if (is_boundary(plane, edge)) {
        obstacle->label = edge_label(plane, edge);
        return true;
    }
    set_edge_label(plane, edge, label);
    if (!is_boundary(plane, twin))
        set_edge_label(plane, twin, IGES_EDGE_FIXED);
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
    stack[0] = edge_triangle(plane->points.items[0].edge);
    triangles[stack[0]].winding = 0;
    for (size_t count = 1; count > 0;) {
        uint32_t triangle = stack[--count];
        for (int i = 0; i < 3; i++) {
            uint32_t edge = half_edge(triangle, i), twin = edge_twin(plane, edge);
            if (twin == IGES_NONE || triangles[edge_triangle(twin)].winding != unseen)
                continue;
            triangles[edge_triangle(twin)].winding =
                triangles[triangle].winding - is_boundary(plane, edge) + is_boundary(plane, twin);
            stack[count++] = edge_triangle(twin);
        }
    }
    return true;
}

/* Flips an edge if the rule asks for it, and then whatever that upsets. */
static bool relax_from(iges_triangulation *plane, uint32_t first, size_t *budget)
{
    plane->work.count = 0;
    for (uint32_t edge = first;; edge = plane->work.items[--plane->work.count]) {
        if (*budget > 0 && wants_flip(plane, edge)) {
            uint32_t one = edge_triangle(edge), other = edge_triangle(edge_twin(plane, edge));
            const uint32_t ring[4] = {half_edge(one, 0), half_edge(one, 1), half_edge(other, 1),
                                      half_edge(other, 2)};
            iges_triangulation_flip(plane, edge);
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
            uint32_t edge = half_edge(triangle, i);
            if (edge < edge_twin(plane, edge) && !relax_from(plane, edge, &budget))
                return false;
        }
    }
    return true;
}
