/* Making, splitting and collapsing the sides of faces. */
#include "query/sewing/stitching.h"

#include "base/point_tree.h"

#include <stdlib.h>

/* The stations strictly inside a side. */
static const iges_station *inner_stations(const iges_stitching *work, const iges_side *side,
                                          size_t *count)
{
    const iges_trim *trim = side_trim(work, side);
    const iges_station *first = trim->stations, *end = first + trim->station_count;
    while (first < end && first->s <= side->s.min)
        first++;
    while (first < end && end[-1].s >= side->s.max)
        end--;
    *count = (size_t)(end - first);
    return first;
}

static double side_length(const iges_stitching *work, const iges_side *side)
{
    size_t count;
    const iges_station *stations = inner_stations(work, side, &count);
    iges_vec3 last = side_corner(work, side, 0);
    double length = 0;
    for (size_t i = 0; i < count; last = stations[i++].point)
        length += vec3_distance(last, stations[i].point);
    return length + vec3_distance(last, side_corner(work, side, 1));
}

iges_vec3 iges_side_point(const iges_stitching *work, const iges_side *side, double share)
{
    size_t count;
    const iges_station *stations = inner_stations(work, side, &count);
    iges_station from = {side->s.min, side_corner(work, side, 0)};
    double left = share * side->length, s = side->s.max;
    for (size_t i = 0; i <= count; i++) {
        iges_station to =
            i < count ? stations[i] : (iges_station){side->s.max, side_corner(work, side, 1)};
        double chord = vec3_distance(from.point, to.point);
        if (left < chord) {
            s = iges_lerp(from.s, to.s, left / chord);
            break;
        }
        left -= chord;
        from = to;
    }
    return surface_point(side_surface(work, side), trim_point(side_trim(work, side), s));
}

static bool collect_loop(iges_stitching *work, uint32_t face, iges_loop loop)
{
    const iges_trim *trims = work->part->faces[face].region->trims + loop.first_trim;
    uint32_t first = (uint32_t)work->sides.count, count = (uint32_t)loop.trim_count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t next = first + (i + 1) % count;
        iges_side side = {face,
                          (uint32_t)loop.first_trim + i,
                          trim_range(&trims[i]),
                          {first + i, next},
                          first + (i + count - 1) % count,
                          next,
                          IGES_NO_SIDE};
        if (!IGES_PUSH(work->context, &work->sides, side) ||
            !IGES_PUSH(work->context, &work->corners, trims[i].stations[0].point))
            return false;
    }
    return true;
}

bool iges_sides_collect(iges_stitching *work)
{
    for (uint32_t face = 0; face < work->part->face_count; face++) {
        const iges_region *region = work->part->faces[face].region;
        for (size_t i = 0; i < region->loop_count; i++)
            if (!collect_loop(work, face, region->loops[i]))
                return false;
    }
    for (size_t i = 0; i < work->sides.count; i++)
        work->sides.items[i].length = side_length(work, &work->sides.items[i]);
    return true;
}

static bool is_short_and_free(const iges_side *side, double length)
{
    return side_is_free(side) && side->length <= length;
}

void iges_sides_collapse(iges_stitching *work, double length, bool only_hemmed)
{
    iges_side *sides = work->sides.items;
    for (size_t i = 0; i < work->sides.count; i++) {
        if (!only_hemmed) {
            sides[i].collapsed |= is_short_and_free(&sides[i], length);
            continue;
        }
        for (int way = 0; way < 2 && sides[i].mate != IGES_NO_SIDE; way++) {
            /* A run of short sides may be a long edge, so its length counts as a whole. */
            double run = 0;
            for (iges_side *side = &sides[way ? sides[i].after : sides[i].before];
                 side->mate == IGES_NO_SIDE; side = &sides[way ? side->after : side->before]) {
                run += side->length;
                if (!side->collapsed && (side->length > length || run > 2 * length))
                    break;
                side->collapsed = true;
            }
        }
    }
}

typedef struct splitting {
    iges_stitching *work;
    const iges_side *side;
    double tolerance;
    IGES_ARRAY(double) cuts;
} splitting;

static bool passes_near(const iges_trim *trim, iges_vec3 point, double tolerance)
{
    for (size_t i = 0; i + 1 < trim->station_count; i++) {
        iges_vec3 from = trim->stations[i].point, to = trim->stations[i + 1].point;
        double sag2 = IGES_STATION_SAG * IGES_STATION_SAG * vec3_distance2(from, to);
        if (segment_distance2(from, to, point) <= 4 * (tolerance * tolerance + sag2))
            return true;
    }
    return false;
}

static bool consider_cut(void *user, const iges_tagged_point *corner)
{
    splitting *job = user;
    const iges_trim *trim = side_trim(job->work, job->side);
    for (int end = 0; end < 2; end++)
        if (vec3_distance(corner->point, side_corner(job->work, job->side, end)) <= job->tolerance)
            return true;
    double s;
    if (!passes_near(trim, corner->point, job->tolerance) ||
        iges_trim_nearest(side_surface(job->work, job->side), trim, job->side->s, corner->point,
                          &s) > job->tolerance)
        return true;
    return IGES_PUSH(job->work->context, &job->cuts, s);
}

static iges_box side_box(const iges_stitching *work, const iges_side *side)
{
    size_t count;
    const iges_station *stations = inner_stations(work, side, &count);
    iges_box box =
        box_add(box_add(box_empty(), side_corner(work, side, 0)), side_corner(work, side, 1));
    for (size_t i = 0; i < count; i++)
        box = box_add(box, stations[i].point);
    return box_widen(box, 2 * IGES_STATION_SAG * side->length / (double)(count + 1));
}

static int compare_descending(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

/* The side keeps what comes before s. A cut next to one of its ends is passed over. */
static bool cut_side(iges_stitching *work, uint32_t index, double s, double tolerance)
{
    iges_side head = work->sides.items[index], tail = head;
    iges_vec3 point =
        surface_point(side_surface(work, &head), trim_point(side_trim(work, &head), s));
    for (int end = 0; end < 2; end++)
        if (vec3_distance(point, side_corner(work, &head, end)) <= 0.7 * tolerance)
            return true;
    head.s.max = tail.s.min = s;
    head.corner[1] = tail.corner[0] = (uint32_t)work->corners.count;
    head.after = (uint32_t)work->sides.count;
    tail.before = index;
    if (!IGES_PUSH(work->context, &work->corners, point))
        return false;
    head.length = side_length(work, &head);
    tail.length = side_length(work, &tail);
    work->sides.items[index] = head;
    work->sides.items[tail.after].before = head.after;
    return IGES_PUSH(work->context, &work->sides, tail);
}

bool iges_sides_split(iges_stitching *work, double tolerance, bool *changed)
{
    size_t side_count = work->sides.count, count = 0;
    iges_tagged_point *corners = iges_alloc(work->context, 2 * side_count, sizeof *corners);
    if (!corners)
        return false;
    for (size_t i = 0; i < side_count; i++) {
        const iges_side *side = &work->sides.items[i];
        if (side_is_free(side))
            corners[count++] = (iges_tagged_point){side_corner(work, side, 0)};
        if (side_is_free(side) && !side_is_free(&work->sides.items[side->after]))
            corners[count++] = (iges_tagged_point){side_corner(work, side, 1)};
    }
    iges_point_tree_build(corners, count);

    splitting job = {work, NULL, tolerance};
    bool stored = true;
    for (uint32_t i = 0; stored && i < side_count; i++) {
        job.side = &work->sides.items[i];
        job.cuts.count = 0;
        if (!side_is_free(job.side) || job.side->length <= 2 * tolerance)
            continue;
        iges_box box = box_widen(side_box(work, job.side), tolerance);
        stored = iges_point_tree_visit(corners, count, &box, consider_cut, &job);
        if (job.cuts.count > 1)
            qsort(job.cuts.items, job.cuts.count, sizeof *job.cuts.items, compare_descending);
        for (size_t k = 0; stored && k < job.cuts.count; k++)
            stored = cut_side(work, i, job.cuts.items[k], tolerance);
    }
    iges_free(job.cuts.items);
    iges_free(corners);
    *changed = work->sides.count > side_count;
    return stored;
}
