/*
 * Hulls are halved until they are flat. Where the normals of two of them differ, their intersection
 * has no closed loop (Sederberg and Meyers, "Loop detection in surface patch intersection", 1988),
 * so each branch crosses a side of one. A loop within both surrounds a point with a common normal.
 */
#include "solid/boolean/intersect.h"

#include "base/polynomial.h"
#include "solid/boolean/contacts.h"
#include "solid/boolean/march.h"

#include <stdlib.h>

/* Close to a double root each step only halves the distance. */
enum { SEED_STEPS = 24, MAX_DEPTH = 20 };

typedef struct intersection {
    iges_surface_pair pair;
    iges_pair_arcs arcs;
    iges_range near[4]; /* Round the hulls in hand. */
} intersection;

static bool ranges_overlap(iges_range a, iges_range b)
{
    return a.min <= b.max && b.min <= a.max;
}

static void try_seed(intersection *job, iges_pair_point guess, int fixed)
{
    if (iges_pair_correct(&job->pair, &guess, fixed, SEED_STEPS, job->near))
        iges_march(&job->pair, guess, &job->arcs);
}

static bool side_may_cross(const intersection *job, const iges_hull *hull, int axis, int end,
                           const iges_hull *other, bool other_is_edge)
{
    iges_box box = box_empty();
    iges_range heights = range_empty();
    for (int i = 0; i < 4; i++) {
        iges_vec3 point = axis == 0 ? patch_control(&hull->patch, 3 * end, i)
                                    : patch_control(&hull->patch, i, 3 * end);
        box = box_add(box, point);
        heights = range_add(heights, vec3_dot(point, other->normal));
    }
    double margin = vec3_length(patch_error(&hull->patch)) + job->pair.work->tolerance;
    return boxes_overlap(box_widen(box, margin), other->box) &&
           (other_is_edge || ranges_overlap(range_widen(heights, margin), other->slab));
}

static bool has_arc(const intersection *job, iges_hull *const hulls[2])
{
    for (size_t i = job->arcs.count; i-- > 0;) {
        int k = 0;
        while (k < 4 &&
               ranges_overlap(job->arcs.items[i].bounds[k],
                              range_widen(hulls[k / 2]->patch.cell[k % 2],
                                          0.25 * range_width(hulls[k / 2]->patch.cell[k % 2]))))
            k++;
        if (k == 4)
            return true;
    }
    return false;
}

/*
 * Beside a known arc of a transversal pair, another can only start on a border.
 * A side that may cross twice is searched from both of its ends.
 */
static void seed_from_sides(intersection *job, iges_hull *const hulls[2], bool transversal)
{
    const iges_surface_pair *pair = &job->pair;
    iges_pair_point centers = pair_point(hull_center(hulls[0]), hull_center(hulls[1]));
    bool known = transversal && has_arc(job, hulls);
    for (int k = 0; k < 4; k++) {
        int side = k / 2, axis = k % 2;
        const iges_range *cell = hulls[side]->patch.cell;
        for (int end = 0; end < 2 && !(k == 1 && pair->sheets[0]->edge); end++) {
            iges_pair_point guess = centers;
            guess.at[k] = end ? cell[axis].max : cell[axis].min;
            iges_range extent = pair_extent(pair, k);
            bool border = guess.at[k] == extent.min || guess.at[k] == extent.max;
            if ((known && !border) || !side_may_cross(job, hulls[side], axis, end, hulls[1 - side],
                                                      pair->sheets[1 - side]->edge))
                continue;
            bool twice = (border || !transversal) && !pair->sheets[side]->edge &&
                         hulls[0]->sag + hulls[1]->sag > pair->work->tolerance;
            for (int i = 0; i <= twice; i++) {
                if (twice)
                    guess.at[k ^ 1] =
                        iges_lerp(cell[1 - axis].min, cell[1 - axis].max, i ? 0.97 : 0.03);
                try_seed(job, guess, k);
            }
        }
    }
}

/* False if the surfaces coincide there. */
static bool seed_from_critical_point(intersection *job, iges_hull *const hulls[2])
{
    double sizes[2] = {box_diagonal(hulls[0]->box), box_diagonal(hulls[1]->box)};
    double tolerance = job->pair.work->tolerance;
    int side = sizes[1] < sizes[0];
    iges_critical_point critical;
    if (!iges_pair_find_critical(&job->pair,
                                 pair_point(hull_center(hulls[0]), hull_center(hulls[1])), side,
                                 sizes[side], &critical))
        return true;
    if (fabs(critical.height) <= tolerance)
        return (fabs(critical.curvatures[0]) + fabs(critical.curvatures[1])) * sizes[side] *
                   sizes[side] >
               8 * tolerance;
    for (int i = 0; i < 2; i++) {
        double distance = sqrt(-2 * critical.height / critical.curvatures[i]);
        for (int sign = -1; sign <= 1 && distance < sizes[side]; sign += 2)
            try_seed(job, pair_advance(critical.point, &critical.rates[i], sign * distance),
                     IGES_NONE_FIXED);
    }
    return true;
}

static bool hull_holds(const iges_hull *hull, iges_uv at)
{
    return range_clamp(hull->patch.cell[0], at.u) == at.u &&
           range_clamp(hull->patch.cell[1], at.v) == at.v;
}

/* Both are smooth, so one point tells whether the edge lies in the face. */
static void seed_edge(intersection *job, iges_hull *const hulls[2], double spread)
{
    double slack = 2 * job->pair.work->tolerance / vec3_length(patch_side(&hulls[0]->patch, 0));
    if (!(fabs(vec3_dot(hulls[0]->normal, hulls[1]->normal)) <= spread + slack))
        return;
    iges_pair_point guess = pair_point(hull_center(hulls[0]), hull_center(hulls[1]));
    job->near[1] = (iges_range){-INFINITY, INFINITY};
    if (iges_pair_correct(&job->pair, &guess, IGES_NONE_FIXED, SEED_STEPS, job->near) &&
        fabs(guess.at[1]) > job->pair.work->tolerance &&
        hull_holds(hulls[0], (iges_uv){guess.at[0], 0}) && hull_holds(hulls[1], pair_uv(&guess, 1)))
        return;
    seed_from_sides(job, hulls, true);
}

static void seed(intersection *job, iges_hull *const hulls[2])
{
    double spread = hulls[0]->spread + hulls[1]->spread;
    for (int k = 0; k < 4; k++) {
        iges_range cell = hulls[k / 2]->patch.cell[k % 2];
        job->near[k] = range_widen(cell, range_width(cell));
    }
    if (job->pair.sheets[0]->edge) {
        seed_edge(job, hulls, spread);
        return;
    }
    bool transversal =
        vec3_length(vec3_cross(hulls[0]->normal, hulls[1]->normal)) > spread + IGES_COINCIDENT;
    if (transversal || seed_from_critical_point(job, hulls))
        seed_from_sides(job, hulls, transversal);
}

/* Newton's method also fails from a hull that sags by much of the other's radius of curvature. */
static bool needs_halving(const iges_hull *hull, const iges_hull *other)
{
    return !hull->flat ||
           (other->flat && hull->sag > 0.2 * other->radius && hull_depth(hull) < MAX_DEPTH);
}

static void search(intersection *job, iges_hull *first, iges_hull *second)
{
    iges_workspace *work = job->pair.work;
    if (!first || !second || !boxes_overlap(first->box, second->box))
        return;
    iges_hull *hulls[2] = {first, second};
    for (int side = job->pair.sheets[0]->edge ? 1 : 0; side < 2; side++)
        if (!first->group && !second->group &&
            !ranges_overlap(hulls[side]->slab,
                            iges_hull_heights(work, hulls[1 - side], hulls[side]->normal)))
            return;
    bool halve[2] = {needs_halving(first, second), needs_halving(second, first)};
    if (!halve[0] && !halve[1]) {
        seed(job, hulls);
        return;
    }
    int side =
        halve[0] && halve[1] ? box_diagonal(second->box) > box_diagonal(first->box) : halve[1];
    for (int half = 0; half < 2; half++) {
        iges_hull *part = iges_hull_half(work, job->pair.sheets[side], hulls[side], half);
        search(job, side ? first : part, side ? part : second);
    }
}

/* Makes a parameter constant where it varies by no more than the precision. */
static void level_out(const iges_workspace *work, const iges_sheet *sheet,
                      iges_pcurve_segment *segment, const iges_range bounds[2])
{
    iges_uv slack = sheet_slack(sheet, work->precision / 2);
    for (int i = 1; i <= segment->degree; i++) {
        if (range_width(bounds[0]) <= slack.u)
            segment->points[i].u = segment->points[0].u;
        if (range_width(bounds[1]) <= slack.v)
            segment->points[i].v = segment->points[0].v;
    }
}

typedef IGES_ARRAY(double) parameter_list;

/* Where it turns in u or v, unless it has hardly left an end there. */
static void add_turns(iges_workspace *work, const iges_sheet *sheet,
                      const iges_pcurve_segment *segment, parameter_list *list)
{
    double turns[4 * IGES_INTERPOLATION_DEGREE];
    size_t count = iges_pcurve_turns(segment, turns);
    for (size_t i = 0; i < count; i++) {
        iges_uv at[2], end = turns[i] < 0.5 ? pcurve_start(segment) : pcurve_end(segment);
        iges_pcurve_eval(segment, turns[i], 1, at);
        int axis = fabs(at[1].v) * sheet->speed.v < fabs(at[1].u) * sheet->speed.u;
        if (fabs(uv_axis(uv_sub(at[0], end), axis)) * uv_axis(sheet->speed, axis) > work->precision)
            WORK_PUSH(work, list, turns[i]);
    }
}

static void add_boundary_contacts(iges_workspace *work, const iges_sheet *sheet,
                                  const iges_pcurve_segment *segment, parameter_list *list)
{
    iges_metric metric = {sheet->speed, work->tolerance};
    iges_box box = segment_box(metric, segment);
    for (size_t i = 0; i < sheet->trimmed->trim_count; i++) {
        const iges_trim *trim = &sheet->trimmed->trims[i];
        for (size_t k = 0; k < trim->segment_count; k++) {
            double contacts[IGES_MAX_CONTACTS];
            size_t count =
                boxes_overlap(box, segment_box(metric, &trim->segments[k]))
                    ? iges_segment_contacts(metric, segment, &trim->segments[k], contacts)
                    : 0;
            while (count > 0)
                WORK_PUSH(work, list, contacts[--count]);
        }
    }
}

static void add_cut(iges_workspace *work, iges_sheet *sheet, iges_cut cut)
{
    iges_pcurve_segment *segment = &cut.segment;
    if (iges_segment_sag((iges_metric){sheet->speed}, segment) <= work->precision) {
        segment->points[1] = segment->points[segment->degree];
        segment->degree = 1;
    }
    WORK_PUSH(work, &sheet->cuts, cut);
}

/* The faces that an arc is clipped to and added to; the first is NULL for an edge. */
typedef struct clipping {
    iges_workspace *work;
    iges_sheet *faces[2];
    const iges_sheet *others[2];
} clipping;

/* Measured in space, since a parameter may hardly move the point there. */
static iges_cover cover_at(const iges_workspace *work, const iges_sheet *sheet,
                           const iges_pcurve_segment *segment, double t)
{
    iges_uv at = pcurve_point(segment, t);
    iges_vec3 here[3];
    surface_eval(sheet->trimmed->surface, at, 1, here);
    iges_uv slack = {
        work->tolerance / iges_max(vec3_length(here[IGES_SU]), IGES_VISIBLE * sheet->speed.u),
        work->tolerance / iges_max(vec3_length(here[IGES_SV]), IGES_VISIBLE * sheet->speed.v)};
    return iges_cover_round(sheet->trimmed, at, slack);
}

/* What runs along a face's own boundary does not divide it. */
static void keep_if_inside(const clipping *clip, const iges_pair_arc *arc)
{
    static const double PROBES[] = {0.5, 0.02, 0.98};
    bool divides[2] = {false, false};
    for (int side = 0; side < 2; side++) {
        const iges_sheet *face = clip->faces[side];
        for (int i = 0; face && i < 3 && !divides[side]; i++) {
            iges_cover cover = cover_at(clip->work, face, &arc->on[side], PROBES[i]);
            if (cover == IGES_COVER_NONE && i == 0)
                return;
            divides[side] = cover == IGES_COVER_ALL;
        }
    }
    for (int side = 0; side < 2; side++)
        if (divides[side])
            add_cut(clip->work, clip->faces[side],
                    (iges_cut){arc->on[side], arc->curve, clip->others[side]});
}

/* Divides an arc where it turns, and then each monotone part where it meets a boundary. */
static void clip_arc(const clipping *clip, const iges_pair_arc *arc, bool monotone)
{
    iges_workspace *work = clip->work;
    parameter_list stops = {0};
    for (int side = 0; side < 2; side++)
        if (clip->faces[side])
            (monotone ? add_boundary_contacts : add_turns)(work, clip->faces[side], &arc->on[side],
                                                           &stops);
    WORK_PUSH(work, &stops, 1);
    if (work->out_of_memory)
        return;
    qsort(stops.items, stops.count, sizeof *stops.items, iges_compare_doubles);
    iges_metric metric = {clip->faces[1]->speed};
    double least = work->tolerance / 8 /
                   metric_distance(metric, pcurve_start(&arc->on[1]), pcurve_end(&arc->on[1]));
    double from = 0;
    for (size_t i = 0; i < stops.count; i++) {
        double to = stops.items[i];
        if (i + 1 < stops.count && (to - from <= least || 1 - to <= least))
            continue;
        iges_pair_arc part = {.curve = arc->curve};
        for (int side = 0; side < 2; side++)
            if (!work_got(work,
                          iges_pcurve_part(&work->arena, &arc->on[side], from, to, &part.on[side])))
                return;
        if (monotone)
            keep_if_inside(clip, &part);
        else
            clip_arc(clip, &part, true);
        from = to;
    }
}

static void intersect(const clipping *clip, const iges_sheet *first)
{
    intersection job = {{clip->work, {first, clip->faces[1]}}};
    search(&job, first->root, clip->faces[1]->root);
    for (size_t i = 0; i < job.arcs.count && !clip->work->out_of_memory; i++) {
        iges_pair_arc *arc = &job.arcs.items[i];
        for (int side = 0; side < 2; side++)
            level_out(clip->work, job.pair.sheets[side], &arc->on[side], &arc->bounds[2 * side]);
        clip_arc(clip, arc, false);
    }
}

static void imprint(iges_workspace *work, iges_sheet *from, iges_sheet *onto)
{
    iges_sheet_find_edges(work, from);
    for (size_t i = 0; i < from->edges.count; i++)
        intersect(&(clipping){work, {NULL, onto}, {NULL, from}}, &from->edges.items[i]);
}

void iges_intersect_faces(iges_workspace *work, iges_sheet *first, iges_sheet *second)
{
    imprint(work, first, second);
    imprint(work, second, first);
    intersect(&(clipping){work, {first, second}, {second, first}}, first);
}
