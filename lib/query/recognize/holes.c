#include "query/recognize/holes.h"

#include "base/sets.h"

enum { SECTORS = 360, STEPS_EACH_PIECE = 8, NO_COEDGE = -1 };

/* A fillet goes a quarter of the way round, a slot's end half, and a corner's relief three. */
static const double LEAST_TURN = 0.76;

/* Shares of the radius: what two faces of one bore may differ by, and a step on to a neighbour. */
static const double SAME_BORE = 1e-4, STEP = 0.02;

static const iges_trimmed_face *trimmed_of(const iges_recognized_part *known, size_t face)
{
    return known->part->faces[face].trimmed;
}

static bool may_be_bore(const iges_recognized_part *known, size_t face)
{
    return known->shapes[face].kind == IGES_SHAPE_CYLINDER &&
           (looks_inwards(known, face) || !is_on_closed_shell(known, face));
}

static bool on_one_cylinder(const iges_recognized_part *known, uint32_t first, uint32_t second)
{
    const iges_analytic *a = &known->shapes[first], *b = &known->shapes[second];
    double slack = SAME_BORE * a->radius + 4 * (a->deviation + b->deviation);
    return fabs(a->radius - b->radius) <= slack &&
           vec3_length(analytic_radial(a, b->origin)) <= slack &&
           vec3_length(vec3_cross(a->axis, b->axis)) * a->radius <= slack;
}

/* Faces that meet at a vertex only count too, as where two bores of one size cross. */
static bool join_faces(const iges_recognized_part *known, iges_context *context, uint32_t *sets)
{
    const iges_part_topology *topology = known->topology;
    int64_t *latest =
        iges_alloc(context, topology->vertex_count + topology->coedge_count, sizeof *latest);
    if (!latest)
        return false;
    int64_t *earlier = latest + topology->vertex_count; /* Coedges from the same vertex. */
    for (size_t i = 0; i < topology->vertex_count; i++)
        latest[i] = NO_COEDGE;
    for (uint32_t i = 0; i < topology->coedge_count; i++) {
        const iges_sewn_coedge *coedge = &topology->coedges[i];
        if (!may_be_bore(known, coedge->face))
            continue;
        earlier[i] = latest[coedge->vertex[0]];
        latest[coedge->vertex[0]] = i;
        for (int64_t k = earlier[i]; k != NO_COEDGE; k = earlier[k])
            if (on_one_cylinder(known, coedge->face, topology->coedges[k].face))
                iges_set_join(sets, coedge->face, topology->coedges[k].face);
    }
    iges_free(latest);
    return true;
}

/* The faces of one cylinder, as they are gathered. */
typedef struct bore_facts {
    const iges_analytic *shape;
    iges_range heights;
    bool covered[SECTORS];
    iges_range narrowed; /* The heights at which a neighbour leads in towards the axis. */
} bore_facts;

static void cover_coedge(bore_facts *bore, const iges_curve_adaptor *curve, iges_range s)
{
    iges_vec3 x = vec3_perpendicular(bore->shape->axis), y = vec3_cross(bore->shape->axis, x);
    double last = NAN;
    for (iges_range piece = {s.min, s.min}; piece.max < s.max; piece.min = piece.max) {
        piece.max = iges_adaptor_next(curve, piece.min, s.max);
        for (size_t i = 0; i <= STEPS_EACH_PIECE; i++) {
            iges_vec3 radial = analytic_radial(
                bore->shape, adaptor_point(curve, iges_range_step(piece, i, STEPS_EACH_PIECE + 1)));
            double sector = SECTORS * atan2(vec3_dot(radial, y), vec3_dot(radial, x)) / IGES_TWO_PI;
            double from = isnan(last) ? sector : sector + remainder(last - sector, SECTORS);
            for (int k = (int)ceil(iges_min(from, sector)); k <= iges_max(from, sector); k++)
                bore->covered[(k + 2 * SECTORS) % SECTORS] = true;
            last = sector;
        }
    }
}

/* Steps from the middle of a neighbour's coedge on to its face, and sees if the axis is nearer. */
static void probe_neighbour(const iges_recognized_part *known, const iges_sewn_coedge *coedge,
                            bore_facts *bore)
{
    const iges_trimmed_face *face = trimmed_of(known, coedge->face);
    iges_uv at[2];
    iges_vec3 d[3];
    trim_eval(&face->trims[coedge->trim], iges_lerp(coedge->s.min, coedge->s.max, 0.45), 1, at);
    surface_eval(face->surface, at[0], 1, d);
    iges_vec3 along = surface_step(d, at[1]);
    iges_uv left = {-vec3_dot(d[IGES_SV], along), vec3_dot(d[IGES_SU], along)};
    double length = STEP * bore->shape->radius;
    double scale = length / vec3_length(surface_step(d, left));
    for (int axis = 0; axis < 2; axis++)
        scale = iges_min(0.25 * range_width(face->extent[axis]) / fabs(uv_axis(left, axis)), scale);
    if (!isfinite(scale))
        return;
    iges_vec3 further = surface_point(face->surface, uv_add(at[0], uv_scale(left, scale)));
    double nearer = vec3_length(analytic_radial(bore->shape, d[IGES_S])) -
                    vec3_length(analytic_radial(bore->shape, further));
    if (nearer > IGES_VISIBLE * vec3_distance(further, d[IGES_S]))
        bore->narrowed = range_add(bore->narrowed, analytic_height(bore->shape, d[IGES_S]));
}

static void add_face(const iges_recognized_part *known, uint32_t *sets, uint32_t face,
                     bore_facts *bore)
{
    const iges_part_topology *topology = known->topology;
    const iges_analytic *own = &known->shapes[face];
    iges_vec3 end = vec3_add_scaled(own->origin, own->axis, known->lengths[face]);
    bore->heights = range_add(range_add(bore->heights, analytic_height(bore->shape, own->origin)),
                              analytic_height(bore->shape, end));
    const iges_trimmed_face *trimmed = trimmed_of(known, face);
    for (uint32_t i = 0; i < topology->faces[face].coedge_count; i++) {
        const iges_sewn_coedge *coedge = &topology->coedges[topology->faces[face].first_coedge + i];
        const iges_sewn_coedge *partner = &topology->coedges[coedge->next];
        iges_curve_adaptor curve = adapt_trim(trimmed->surface, &trimmed->trims[coedge->trim]);
        cover_coedge(bore, &curve, coedge->s);
        if (iges_set_find(sets, partner->face) != iges_set_find(sets, face))
            probe_neighbour(known, partner, bore);
    }
}

static bool goes_round(const bore_facts *bore)
{
    int count = 0;
    for (int i = 0; i < SECTORS; i++)
        count += bore->covered[i];
    return count > LEAST_TURN * SECTORS;
}

/* False for a groove or a cavity, which is narrowed at both ends. */
static bool describe_hole(const bore_facts *bore, iges_hole *hole)
{
    double middle = range_middle(bore->heights);
    bool closed_below = bore->narrowed.min < middle, closed_above = bore->narrowed.max >= middle;
    const iges_analytic *shape = bore->shape;
    hole->origin = vec3_add_scaled(shape->origin, shape->axis,
                                   closed_below ? bore->heights.max : bore->heights.min);
    hole->axis = vec3_scale(shape->axis, closed_below ? -1 : 1);
    hole->radius = shape->radius;
    hole->depth = range_width(bore->heights);
    hole->through = !closed_below && !closed_above;
    return !closed_below || !closed_above;
}

/* Lists the faces set by set, each in order. `ends` gets where the set of each first face ends. */
static void sort_by_set(uint32_t *sets, uint32_t count, uint32_t *ends, uint32_t *sorted)
{
    for (uint32_t i = 0; i < count; i++)
        ends[iges_set_find(sets, i)]++;
    for (uint32_t i = 0, start = 0; i < count; i++) {
        uint32_t size = ends[i];
        ends[i] = start;
        start += size;
    }
    for (uint32_t i = 0; i < count; i++)
        sorted[ends[iges_set_find(sets, i)]++] = i;
}

bool iges_find_holes(iges_recognized_part *known, iges_arena *arena, iges_diagnostics *diagnostics)
{
    uint32_t count = (uint32_t)known->part->face_count, cylinders = 0;
    uint32_t *sets = iges_arena_zeroed(arena, count, 3 * sizeof *sets);
    for (uint32_t i = 0; sets && i < count; i++) {
        sets[i] = i;
        cylinders += may_be_bore(known, i);
    }
    known->holes = iges_arena_alloc(arena, cylinders, sizeof *known->holes);
    if (!sets || !known->holes || !join_faces(known, arena->context, sets))
        return false;
    uint32_t *ends = sets + count, *sorted = ends + count;
    sort_by_set(sets, count, ends, sorted);
    for (uint32_t start = 0; start < count; start = ends[sorted[start]]) {
        uint32_t first = sorted[start];
        if (!may_be_bore(known, first))
            continue;
        bore_facts bore = {&known->shapes[first], range_empty(), .narrowed = range_empty()};
        for (uint32_t i = start; i < ends[first]; i++)
            add_face(known, sets, sorted[i], &bore);
        iges_part_hole found = {{.face_count = ends[first] - start}, sorted + start};
        if (!goes_round(&bore))
            continue;
        if (!is_on_closed_shell(known, first))
            iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, known->part->faces[first].place,
                          IGES_CODE("hole-or-boss"),
                          "this cylinder is on an open body, which has no outside to tell a hole "
                          "from a boss; it is not listed as a hole");
        else if (describe_hole(&bore, &found.hole))
            known->holes[known->hole_count++] = found;
    }
    return true;
}
