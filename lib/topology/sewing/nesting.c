/*
 * A closed shell is a void if it lies in material: within more solids than voids. One that pokes
 * out of a solid, or shares an area of its boundary, is a solid of its own.
 */
#include "topology/sewing/sewer.h"

#include "base/point_tree.h"
#include "geom/surface_analysis.h"

#include <stdlib.h>

enum { GRID = 5, MAX_PROBED_FACES = 24 };

/* Within this share of a face's size, the side of a point is read from the face's normal. */
static const double NEAR = 2e-3;

typedef enum position { OUTSIDE, ON, INSIDE } position;

typedef struct nesting {
    iges_sewer *sewer;
    iges_surface_analysis *analyses; /* For each face, on first need. */
    const iges_loose_shell *outer, *inner;
    double tolerance;
    size_t found[INSIDE + 1];
    bool out_of_memory;
} nesting;

/* The rough box may miss a bulge. */
static iges_box room_of(iges_box box)
{
    return box_widen(box, IGES_SAMPLE_SAG * box_diagonal(box));
}

static bool box_holds(iges_box outer, iges_box inner)
{
    return box_distance2(outer, inner.min) + box_distance2(outer, inner.max) == 0;
}

static bool boxes_meet(iges_box a, iges_box b)
{
    iges_vec3 overlap = vec3_sub(vec3_min(a.max, b.max), vec3_max(a.min, b.min));
    return overlap.x >= 0 && overlap.y >= 0 && overlap.z >= 0;
}

/* The nearest point of a face's surface, and the outward normal there. False if it is trimmed off.
 */
static bool project_on_face(nesting *job, uint32_t face, iges_vec3 point,
                            iges_surface_projection *foot, iges_vec3 *normal)
{
    const iges_trimmed_face *trimmed = sewer_face(job->sewer, face);
    iges_surface_analysis *analysis = &job->analyses[face];
    if (!analysis->surface) {
        *analysis = (iges_surface_analysis){trimmed->surface,
                                            {trimmed->extent[0], trimmed->extent[1]},
                                            {trimmed->extent[0], trimmed->extent[1]}};
        job->out_of_memory |= !iges_seed_inversion(analysis, &job->sewer->scratch);
    }
    if (job->out_of_memory)
        return false;
    *foot = iges_invert_point(analysis, point, 0.01 * job->tolerance);
    *normal = vec3_scale(iges_surface_normal(trimmed->surface, foot->at, foot->derivatives),
                         job->sewer->faces[face].reversed != trimmed->surface->flipped ? -1 : 1);
    iges_uv slack = {IGES_PRINTED * range_width(trimmed->extent[0]),
                     IGES_PRINTED * range_width(trimmed->extent[1])};
    return iges_trimmed_face_contains(trimmed, foot->at, slack);
}

static position locate(nesting *job, iges_vec3 point)
{
    double nearest = INFINITY, height = 0, winding = 0;
    if (box_distance2(room_of(job->outer->sewn.box), point) > 0)
        return OUTSIDE;
    for (size_t i = 0; i < job->outer->sewn.face_count && nearest > job->tolerance; i++) {
        uint32_t face = shell_face(job->sewer, job->outer, i);
        iges_box box = sewer_face(job->sewer, face)->box;
        iges_surface_projection foot;
        iges_vec3 normal;
        if (box_distance2(room_of(box), point) == 0 &&
            project_on_face(job, face, point, &foot, &normal) &&
            foot.distance < iges_min(NEAR * box_diagonal(box) + job->tolerance, nearest)) {
            nearest = foot.distance;
            height = vec3_dot(vec3_sub(point, foot.derivatives[IGES_S]), normal);
        }
    }
    if (nearest <= job->tolerance)
        return ON;
    if (fabs(height) > 0.9 * nearest)
        return height < 0 ? INSIDE : OUTSIDE;
    job->out_of_memory |= !iges_winding_number(job->sewer, job->outer, point, &winding);
    return fabs(winding - 1) < 0.2 ? INSIDE : fabs(winding) < 0.2 ? OUTSIDE : ON;
}

/* False once the inner shell is known to poke out. */
static bool probe(nesting *job, iges_vec3 point)
{
    job->found[locate(job, point)]++;
    return job->found[OUTSIDE] == 0 && !job->out_of_memory;
}

/* Points well inside a face. Returns how many, up to GRID * GRID. */
static size_t inner_points(const iges_trimmed_face *trimmed, iges_vec3 *points)
{
    size_t count = 0;
    for (int i = 0; i < GRID * GRID; i++) {
        int row = i / GRID, column = i % GRID;
        iges_uv at = {
            iges_lerp(trimmed->extent[0].min, trimmed->extent[0].max, (row + 0.43) / GRID),
            iges_lerp(trimmed->extent[1].min, trimmed->extent[1].max, (column + 0.61) / GRID)};
        if (iges_trimmed_face_contains(trimmed, at, (iges_uv){0, 0}))
            points[count++] = surface_point(trimmed->surface, at);
    }
    return count;
}

/* The point of the inner shell that is farthest along a unit direction. */
static iges_vec3 support_point(nesting *job, iges_vec3 direction, bool exact)
{
    iges_vec3 best = {NAN, NAN, NAN};
    for (size_t i = 0; i < job->inner->sewn.face_count; i++) {
        const iges_trimmed_face *trimmed =
            sewer_face(job->sewer, shell_face(job->sewer, job->inner, i));
        for (size_t j = 0; j < trimmed->trim_count; j++)
            for (size_t k = 0; k < trimmed->trims[j].sample_count; k++)
                if (!(vec3_dot(vec3_sub(trimmed->trims[j].samples[k].point, best), direction) <= 0))
                    best = trimmed->trims[j].samples[k].point;
    }
    for (size_t i = 0; exact && i < job->inner->sewn.face_count; i++) {
        uint32_t face = shell_face(job->sewer, job->inner, i);
        iges_box box = sewer_face(job->sewer, face)->box, room = room_of(box);
        double reach = vec3_dot(vec3_sub(box_center(room), best), direction) +
                       vec3_dot(vec3_sub(room.max, room.min), vec3_abs(direction)) / 2;
        iges_vec3 far = vec3_add_scaled(box_center(box), direction, 16 * box_diagonal(box)), normal;
        iges_surface_projection foot;
        if (reach > 0 && !sewer_face(job->sewer, face)->surface->affine &&
            project_on_face(job, face, far, &foot, &normal) &&
            vec3_dot(vec3_sub(foot.derivatives[IGES_S], best), direction) > 0)
            best = foot.derivatives[IGES_S];
    }
    return best;
}

/* Along the axes, and then towards each of the outer faces that it comes near. */
static bool probe_extremes(nesting *job)
{
    for (int side = 0; side < 6; side++) {
        iges_vec3 axis = vec3(side / 2 == 0, side / 2 == 1, side / 2 == 2);
        if (!probe(job, support_point(job, vec3_scale(axis, side % 2 ? 1 : -1), false)))
            return false;
    }
    iges_box room = room_of(job->inner->sewn.box);
    for (size_t i = 0, count = 0; i < job->outer->sewn.face_count && count < MAX_PROBED_FACES;
         i++) {
        uint32_t face = shell_face(job->sewer, job->outer, i);
        iges_surface_projection foot;
        iges_vec3 normal = {NAN, NAN, NAN};
        if (!boxes_meet(room, sewer_face(job->sewer, face)->box))
            continue;
        project_on_face(job, face, box_center(room), &foot, &normal);
        count++;
        if (vec3_is_finite(normal) && !probe(job, support_point(job, normal, true)))
            return false;
    }
    return true;
}

/* Sets `touches` if a face of the inner shell lies on the outer one over an area. */
static bool probe_faces(nesting *job, bool *touches)
{
    size_t count = job->inner->sewn.face_count, step = count / MAX_PROBED_FACES + 1;
    for (size_t i = 0; i < count; i += step) {
        iges_vec3 points[GRID * GRID];
        size_t found =
            inner_points(sewer_face(job->sewer, shell_face(job->sewer, job->inner, i)), points);
        size_t on = job->found[ON];
        if (found > 0 && !probe(job, points[0]))
            return false;
        if (found > 1 && job->found[ON] > on && !probe(job, points[found - 1]))
            return false;
        *touches |= job->found[ON] == on + 2;
    }
    return true;
}

typedef struct enclosure {
    uint32_t shell;
    bool touches, coincides;
} enclosure;

static bool encloses(nesting *job, enclosure *found)
{
    const iges_sewn_shell *outer = &job->outer->sewn, *inner = &job->inner->sewn;
    /* A B-rep says which of its shells are voids, by the way that their faces look. */
    if (job->sewer->part->oriented && job->inner->inverted && !job->outer->inverted)
        return true;
    if (!outer->closed)
        return false;
    job->tolerance =
        2 * iges_max(outer->max_gap, inner->max_gap) +
        IGES_PRINTED / 4 * (box_diagonal(outer->box) + vec3_length(box_center(outer->box)));
    job->found[OUTSIDE] = job->found[ON] = job->found[INSIDE] = 0;
    if (!probe_extremes(job) || !probe_faces(job, &found->touches))
        return false;
    found->coincides = job->found[INSIDE] == 0;
    return true;
}

typedef struct candidates {
    const iges_sewer *sewer;
    uint32_t outer;
    IGES_ARRAY(uint64_t) pairs; /* The inner shell's place by size, then the outer one's. */
    const uint32_t *order;
} candidates;

static bool add_candidate(void *user, const iges_tagged_point *inner)
{
    candidates *job = user;
    const iges_loose_shell *shells = job->sewer->shells;
    return inner->tag <= job->outer ||
           !box_holds(room_of(shells[job->order[job->outer]].sewn.box),
                      shells[job->order[inner->tag]].sewn.box) ||
           IGES_PUSH(job->sewer->context, &job->pairs, (uint64_t)inner->tag << 32 | job->outer);
}

static int compare_pairs(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* Sorts the shells that may nest, largest first, and lists the pairs whose boxes allow it. */
static bool find_candidates(iges_sewer *sewer, candidates *job)
{
    size_t count = 0;
    iges_weighed_item *sizes = iges_arena_alloc(&sewer->scratch, sewer->shell_count, sizeof *sizes);
    uint32_t *order = iges_arena_alloc(&sewer->scratch, sewer->shell_count, sizeof *order);
    iges_tagged_point *centers =
        iges_arena_alloc(&sewer->scratch, sewer->shell_count, sizeof *centers);
    if (!sizes || !order || !centers)
        return false;
    for (uint32_t i = 0; i < sewer->shell_count; i++) {
        const iges_loose_shell *shell = &sewer->shells[i];
        if (shell->sewn.closed || (sewer->part->oriented && !box_is_empty(shell->sewn.box)))
            sizes[count++] = (iges_weighed_item){shell->sewn.closed ? shell->volume : INFINITY, i};
    }
    iges_sort_by_weight(sizes, count);
    for (uint32_t i = 0; i < count; i++) {
        order[i] = sizes[i].item;
        centers[i] = (iges_tagged_point){box_center(sewer->shells[order[i]].sewn.box), i};
    }
    iges_point_tree_build(centers, count);
    job->order = order;
    for (job->outer = 0; job->outer < count; job->outer++) {
        iges_box room = room_of(sewer->shells[order[job->outer]].sewn.box);
        if (!iges_point_tree_visit(centers, count, &room, add_candidate, job))
            return false;
    }
    if (job->pairs.count > 0)
        qsort(job->pairs.items, job->pairs.count, sizeof *job->pairs.items, compare_pairs);
    return true;
}

/* `pairs` are those of one inner shell; all the larger shells have been settled. */
static void settle(nesting *job, const candidates *all, const uint64_t *pairs, size_t count,
                   int *depths)
{
    iges_loose_shell *shells = job->sewer->shells, *inner = &shells[all->order[pairs[0] >> 32]];
    bool touches = false, coincides = false;
    job->inner = inner;
    /* For each solid, whether the shell lies in its material: in it, and in none of its voids. */
    for (size_t i = 0; i < count && inner->sewn.closed; i++) {
        enclosure found = {all->order[(uint32_t)pairs[i]]};
        job->outer = &shells[found.shell];
        if (!encloses(job, &found))
            continue;
        depths[job->outer->outer] += job->outer->sewn.is_void ? -1 : 1;
        touches |= !job->outer->sewn.is_void && found.touches;
        coincides |= !job->outer->sewn.is_void && found.coincides;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t solid = all->order[(uint32_t)pairs[i]];
        if (depths[solid] > 0 && !touches && !coincides) {
            inner->outer = solid;
            inner->sewn.is_void = true;
        }
        depths[solid] = 0;
    }
    inner->sewn.repeated = coincides;
}

bool iges_find_voids(iges_sewer *sewer)
{
    if (sewer->shell_count < 2)
        return true;
    candidates all = {sewer};
    nesting job = {sewer};
    int *depths = iges_arena_zeroed(&sewer->scratch, sewer->shell_count, sizeof *depths);
    job.out_of_memory = !depths || !find_candidates(sewer, &all);
    if (all.pairs.count > 0 && !job.out_of_memory) {
        job.analyses =
            iges_arena_zeroed(&sewer->scratch, sewer->part->face_count, sizeof *job.analyses);
        job.out_of_memory = !job.analyses;
    }
    const uint64_t *pairs = all.pairs.items;
    for (size_t first = 0, end = 0; first < all.pairs.count && !job.out_of_memory; first = end) {
        while (end < all.pairs.count && pairs[end] >> 32 == pairs[first] >> 32)
            end++;
        settle(&job, &all, pairs + first, end - first, depths);
    }
    for (size_t i = 0; i < sewer->shell_count; i++)
        if (sewer->shells[i].sewn.is_void)
            iges_shell_turn_over(sewer, &sewer->shells[i]);
    iges_free(all.pairs.items);
    return !job.out_of_memory;
}
