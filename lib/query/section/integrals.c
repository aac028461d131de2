/*
 * By Green's theorem each is an integral along the curves. Joining works on polylines, so each
 * chain carries what its true arcs add to its chords, which is summed as chains are joined.
 */
#include "query/section/integrals.h"

#include "base/gauss.h"
#include "geom/tolerance.h"

enum { GAUSS_POINTS = 8, MAX_HALVINGS = 12 };

/* Of an arc's length: halving stops when it changes less. */
static const double AGREEMENT = 1e-11;

/* For a step along a curve at `offset` from the origin: the sector that it sweeps from there. */
static void add_step(iges_plane_integrals *sum, iges_vec3 offset, iges_vec3 step, iges_vec3 normal)
{
    double length = vec3_length(step), area = vec3_dot(vec3_cross(offset, step), normal) / 2;
    sum->length += length;
    sum->area += area;
    sum->length_moment = vec3_add_scaled(sum->length_moment, offset, length);
    sum->area_moment = vec3_add_scaled(sum->area_moment, offset, area * 2 / 3);
}

static iges_plane_integrals integrate_chords(const iges_chains *chains, iges_chain chain,
                                             iges_vec3 origin, iges_vec3 normal)
{
    iges_plane_integrals sum = {0};
    const iges_vec3 *points = chains->points.items + chain.first;
    for (size_t i = 1; i < chain.count + chain.closed; i++) {
        iges_vec3 from = vec3_sub(points[i - 1], origin);
        iges_vec3 to = vec3_sub(points[i % chain.count], origin);
        add_step(&sum, vec3_lerp(from, to, 0.5), vec3_sub(to, from), normal);
    }
    return sum;
}

static iges_plane_integrals apply_rule(const iges_section_arc *arc, iges_vec3 origin,
                                       iges_range range)
{
    iges_plane_integrals sum = {0};
    iges_gauss_rule rule = iges_gauss(GAUSS_POINTS);
    for (int i = 0; i < rule.count; i++) {
        iges_vec3 at[2];
        arc->evaluate(arc->user, iges_lerp(range.min, range.max, rule.nodes[i]), at);
        add_step(&sum, vec3_sub(at[0], origin),
                 vec3_scale(at[1], rule.weights[i] * range_width(range)), arc->normal);
    }
    return sum;
}

static iges_plane_integrals refine(const iges_section_arc *arc, iges_vec3 origin, iges_range range,
                                   iges_plane_integrals whole, double allowed, int depth)
{
    iges_plane_integrals halves[2];
    for (int i = 0; i < 2; i++)
        halves[i] = apply_rule(arc, origin, range_half(range, i));
    bool agrees = !(fabs(halves[0].length + halves[1].length - whole.length) > allowed);
    for (int i = 0; i < 2 && !agrees && depth < MAX_HALVINGS; i++)
        halves[i] = refine(arc, origin, range_half(range, i), halves[i], allowed, depth + 1);
    return plane_integrals_add(halves[0], halves[1], 1);
}

void iges_chains_measure_arc(iges_chains *chains, const iges_section_arc *arc)
{
    if (chains->failed)
        return;
    iges_chain *chain = &chains->list.items[chains->list.count - 1];
    iges_vec3 origin = chains->points.items[chain->first];
    iges_plane_integrals chords = integrate_chords(chains, *chain, origin, arc->normal);
    double allowed = AGREEMENT * chords.length + rounding_noise(vec3_length(origin));
    iges_plane_integrals exact =
        refine(arc, origin, arc->range, apply_rule(arc, origin, arc->range), allowed, 0);
    iges_plane_integrals excess = plane_integrals_add(exact, chords, -1);
    iges_transform from_origin = transform_shift(origin);
    /* Where the plane grazes a face, a speck of an arc may have no direction. Its chords stand. */
    if (excess.length >= -allowed && excess.length <= chords.length)
        chain->excess = iges_plane_integrals_move(excess, &from_origin, 1);
}

iges_plane_integrals iges_plane_integrals_move(iges_plane_integrals integrals,
                                               const iges_transform *map, double scale)
{
    iges_vec3 shift = transform_column(map, 3);
    double area_scale = copysign(scale * scale, transform_determinant(map));
    iges_vec3 length_moment =
        vec3_add_scaled(transform_vector(map, integrals.length_moment), shift, integrals.length);
    iges_vec3 area_moment =
        vec3_add_scaled(transform_vector(map, integrals.area_moment), shift, integrals.area);
    return (iges_plane_integrals){scale * integrals.length, area_scale * integrals.area,
                                  vec3_scale(length_moment, scale),
                                  vec3_scale(area_moment, area_scale)};
}

/* By the parity of the crossings of a half-line in the plane. */
static bool encloses(const iges_chains *chains, iges_chain loop, iges_vec3 point, iges_vec3 normal)
{
    iges_vec3 across = vec3_perpendicular(normal);
    const iges_vec3 *points = chains->points.items + loop.first;
    bool inside = false;
    for (size_t i = 0; i < loop.count; i++) {
        iges_vec3 from = vec3_sub(points[i], point);
        iges_vec3 to = vec3_sub(points[(i + 1) % loop.count], point);
        bool rises = vec3_dot(to, across) > 0;
        inside ^= (vec3_dot(from, across) > 0) != rises &&
                  (vec3_dot(vec3_cross(from, to), normal) > 0) == rises;
    }
    return inside;
}

/* Loops of open shells and of wires run either way, so one that lies within another is a hole. */
static bool is_hole(const iges_chains *chains, const iges_box *boxes, size_t index,
                    iges_vec3 normal)
{
    iges_vec3 point = chains->points.items[chains->list.items[index].first];
    bool odd = false;
    for (size_t i = 0; i < chains->list.count; i++) {
        iges_chain other = chains->list.items[i];
        odd ^= i != index && !other.bounds_solid && box_distance2(boxes[i], point) == 0 &&
               encloses(chains, other, point, normal);
    }
    return odd;
}

static iges_box *find_boxes(const iges_chains *chains)
{
    iges_box *boxes = iges_alloc(chains->context, chains->list.count, sizeof *boxes);
    for (size_t i = 0; boxes && i < chains->list.count; i++) {
        iges_chain chain = chains->list.items[i];
        iges_box box = box_empty();
        for (size_t j = 0; j < chain.count; j++)
            box = box_add(box, chains->points.items[chain.first + j]);
        /* A loop's box may have no thickness. */
        boxes[i] = box_widen(box, box_diagonal(box) / 100);
    }
    return boxes;
}

bool iges_chains_measure(const iges_chains *chains, iges_vec3 normal,
                         iges_section_measures *measures)
{
    iges_box *boxes = find_boxes(chains);
    if (!boxes)
        return false;
    bool closed = iges_chains_are_closed(chains);
    iges_vec3 origin = chains->list.count > 0 ? chains->points.items[0] : vec3(0, 0, 0);
    iges_transform to_origin = transform_shift(vec3_scale(origin, -1));
    iges_plane_integrals total = {0};
    for (size_t i = 0; i < chains->list.count; i++) {
        iges_chain chain = chains->list.items[i];
        iges_plane_integrals own =
            plane_integrals_add(integrate_chords(chains, chain, origin, normal),
                                iges_plane_integrals_move(chain.excess, &to_origin, 1), 1);
        if (closed && !chain.bounds_solid && (own.area < 0) != is_hole(chains, boxes, i, normal))
            own = plane_integrals_reverse(own);
        total = plane_integrals_add(total, own, 1);
    }
    iges_free(boxes);
    bool has_area = closed && total.area > 0;
    iges_vec3 moment = has_area ? total.area_moment : total.length_moment;
    double weight = has_area ? total.area : total.length;
    *measures =
        (iges_section_measures){sizeof *measures, total.length, closed ? total.area : NAN,
                                vec3_add_scaled(origin, moment, weight > 0 ? 1 / weight : NAN)};
    return true;
}
