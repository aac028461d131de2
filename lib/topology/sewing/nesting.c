/*
 * A closed shell is a void if the smallest shell round it is a solid. One that pokes out of a
 * solid, or shares an area of its boundary, is a solid of its own.
 */
#include "topology/sewing/sewer.h"

#include "base/box_tree.h"
#include "base/point_tree.h"
#include "geom/surface_analysis.h"

enum { GRID = 5, MAX_PROBED_FACES = 24, MAX_NEAR_FACES = 64 };

/* Within this share of a face's size, the side of a point is read from the face's normal. */
static const double NEAR = 2e-3;

/* The cosine within which a point is taken to lie straight above a face. */
static const double UPRIGHT = 1 - 1e-8;

typedef enum position { OUTSIDE, ON, INSIDE } position;

/* The outer shell does not enter it. */
typedef struct ball {
    iges_vec3 center;
    double radius;
    position side;
} ball;

/* How a shell lies in the smallest one round it. */
typedef struct enclosure {
    iges_loose_shell *shell; /* NULL if there is none. */
    bool touches, coincides;
} enclosure;

typedef struct nesting {
    iges_sewer *sewer;
    iges_surface_analysis **analyses; /* For each face, on first need. */
    iges_weighed_item *order;         /* The shells that may nest, largest first. */
    enclosure *enclosures;            /* For each shell. */
    iges_loose_shell *outer, *inner;
    size_t outer_rank;
    iges_box_tree faces; /* Of the outer shell, on first need. */
    iges_near_walk walk;
    ball last;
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

/* NULL without memory. A plane needs no seeds. */
static iges_surface_analysis *analysis_of(nesting *job, uint32_t face)
{
    const iges_trimmed_face *trimmed = sewer_face(job->sewer, face);
    iges_arena *scratch = &job->sewer->scratch;
    if (!job->analyses[face]) {
        iges_surface_analysis analysis = {trimmed->surface,
                                          {trimmed->extent[0], trimmed->extent[1]},
                                          {trimmed->extent[0], trimmed->extent[1]}};
        if (trimmed->surface->affine || iges_seed_inversion(&analysis, scratch))
            job->analyses[face] = iges_arena_copy(scratch, &analysis, 1, sizeof analysis);
        job->out_of_memory |= !job->analyses[face];
    }
    return job->analyses[face];
}

/* The nearest point of a face's surface, and the outward normal there. False if it is trimmed off.
 */
static bool project_on_face(nesting *job, uint32_t face, iges_vec3 point,
                            iges_surface_projection *foot, iges_vec3 *normal)
{
    const iges_trimmed_face *trimmed = sewer_face(job->sewer, face);
    iges_surface_analysis *analysis = analysis_of(job, face);
    if (!analysis)
        return false;
    iges_uv middle = {range_middle(trimmed->extent[0]), range_middle(trimmed->extent[1])};
    *foot = analysis->seeds
                ? iges_invert_point(analysis, point, 0.01 * job->tolerance)
                : iges_invert_point_near(analysis, point, middle, 0.01 * job->tolerance);
    *normal = vec3_scale(iges_surface_normal(trimmed->surface, foot->at, foot->derivatives),
                         job->sewer->faces[face].reversed != trimmed->surface->flipped ? -1 : 1);
    iges_uv slack = {IGES_PRINTED * range_width(trimmed->extent[0]),
                     IGES_PRINTED * range_width(trimmed->extent[1])};
    return iges_trimmed_face_contains(trimmed, foot->at, slack);
}

/* The nearest foot on the outer shell so far. */
typedef struct nearest_foot {
    double distance, height;
} nearest_foot;

/*
 * The side of the nearest face decides, if that face is very near or surely the nearest of all. If
 * not, the winding number does, which takes a look at every face.
 */
static ball ball_round(nesting *job, iges_vec3 point)
{
    nearest_foot near = {INFINITY}, upright = {INFINITY};
    double clearance = INFINITY, winding = 0; /* No face is nearer, even where it is trimmed off. */
    iges_near_walk_start(&job->walk, &job->faces, point);
    for (uint32_t i, count = 0; iges_near_walk_next(&job->walk, clearance + job->tolerance, &i);) {
        uint32_t face = shell_face(job->sewer, job->outer, i);
        iges_box box = sewer_face(job->sewer, face)->box;
        double to_room = sqrt(box_distance2(room_of(box), point));
        iges_surface_projection foot = {.distance = 0};
        iges_vec3 normal;
        bool on_face = (++count <= MAX_NEAR_FACES || to_room == 0) &&
                       project_on_face(job, face, point, &foot, &normal);
        clearance = iges_min(iges_max(foot.distance, to_room), clearance);
        if (!on_face)
            continue;
        if (foot.distance <= job->tolerance)
            return (ball){point, 0, ON};
        nearest_foot own = {foot.distance,
                            vec3_dot(vec3_sub(point, foot.derivatives[IGES_S]), normal)};
        if (own.distance < iges_min(NEAR * box_diagonal(box) + job->tolerance, near.distance))
            near = own;
        if (own.distance < upright.distance && fabs(own.height) > UPRIGHT * own.distance)
            upright = own;
    }
    if (UPRIGHT * upright.distance <= clearance)
        near = upright;
    if (fabs(near.height) > 0.9 * near.distance)
        return (ball){point, clearance, near.height < 0 ? INSIDE : OUTSIDE};
    job->out_of_memory |=
        job->walk.failed || !iges_winding_number(job->sewer, job->outer, point, &winding);
    return (ball){point, clearance,
                  fabs(winding - 1) < 0.2 ? INSIDE
                  : fabs(winding) < 0.2   ? OUTSIDE
                                          : ON};
}

static position locate(nesting *job, iges_vec3 point)
{
    if (box_distance2(room_of(job->outer->sewn.box), point) > 0)
        return OUTSIDE;
    if (job->last.side == ON ||
        !(vec3_distance(point, job->last.center) + job->tolerance < job->last.radius))
        job->last = ball_round(job, point);
    return job->last.side;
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

/* Any vertex, which mostly settles it; the axes; and towards each outer face that it comes near. */
static bool probe_extremes(nesting *job)
{
    if (!probe(job, sewer_face(job->sewer, job->inner->sewn.first_face)->trims->samples->point))
        return false;
    for (int side = 0; side < 6; side++) {
        iges_vec3 axis = vec3(side / 2 == 0, side / 2 == 1, side / 2 == 2);
        if (!probe(job, support_point(job, vec3_scale(axis, side % 2 ? 1 : -1), false)))
            return false;
    }
    iges_box room = room_of(job->inner->sewn.box);
    uint32_t faces[MAX_PROBED_FACES], count = 0;
    iges_near_walk_start(&job->walk, &job->faces, box_center(room));
    for (uint32_t i;
         count < MAX_PROBED_FACES && iges_near_walk_next(&job->walk, box_diagonal(room) / 2, &i);) {
        faces[count] = shell_face(job->sewer, job->outer, i);
        count += boxes_meet(room, sewer_face(job->sewer, faces[count])->box);
    }
    for (uint32_t i = 0; i < count; i++) {
        iges_surface_projection foot;
        iges_vec3 normal = {NAN, NAN, NAN};
        project_on_face(job, faces[i], box_center(room), &foot, &normal);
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

static bool index_faces(nesting *job)
{
    size_t count = job->outer->sewn.face_count;
    iges_box *rooms = iges_arena_alloc(&job->sewer->scratch, count, sizeof *rooms);
    for (size_t i = 0; rooms && i < count; i++)
        rooms[i] = room_of(sewer_face(job->sewer, shell_face(job->sewer, job->outer, i))->box);
    job->out_of_memory |=
        !rooms || !iges_box_tree_build(&job->sewer->scratch, rooms, count, &job->faces);
    return !job->out_of_memory;
}

static bool encloses(nesting *job, enclosure *found)
{
    const iges_sewn_shell *outer = &job->outer->sewn, *inner = &job->inner->sewn;
    /* A B-rep says which of its shells are voids, by the way that their faces look. */
    if (job->sewer->part->oriented && job->inner->inverted && !job->outer->inverted)
        return true;
    if (!outer->closed || (!job->faces.nodes && !index_faces(job)))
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

static bool try_to_enclose(void *user, const iges_tagged_point *center)
{
    nesting *job = user;
    uint32_t shell = job->order[center->tag].item;
    if (center->tag <= job->outer_rank || job->enclosures[shell].shell)
        return true;
    enclosure found = {job->outer};
    job->inner = &job->sewer->shells[shell];
    if (job->inner->sewn.closed && box_holds(room_of(job->outer->sewn.box), job->inner->sewn.box) &&
        encloses(job, &found))
        job->enclosures[shell] = found;
    job->out_of_memory |= job->walk.failed;
    return !job->out_of_memory;
}

/* From the smallest up, each takes the shells in it that no smaller one has taken. */
static void find_enclosures(nesting *job, iges_tagged_point *centers, size_t count)
{
    iges_loose_shell *shells = job->sewer->shells;
    for (uint32_t i = 0; i < count; i++)
        centers[i] = (iges_tagged_point){box_center(shells[job->order[i].item].sewn.box), i};
    iges_point_tree_build(centers, count);
    for (job->outer_rank = count; job->outer_rank-- > 0 && !job->out_of_memory;) {
        job->outer = &shells[job->order[job->outer_rank].item];
        job->faces.nodes = NULL;
        job->last.side = ON;
        iges_box room = room_of(job->outer->sewn.box);
        iges_point_tree_visit(centers, count, &room, try_to_enclose, job);
    }
}

/* All the larger shells have been settled. */
static void settle(const nesting *job, uint32_t shell)
{
    iges_loose_shell *inner = &job->sewer->shells[shell];
    enclosure found = job->enclosures[shell];
    /* The copy of a void belongs to the next solid round it, such as a copy of its own. */
    if (found.coincides && found.shell->sewn.is_void)
        found = (enclosure){job->enclosures[found.shell->outer].shell};
    if (!found.shell || found.shell->sewn.is_void)
        return;
    inner->sewn.repeated = found.coincides;
    inner->sewn.is_void = !found.touches && !found.coincides;
    if (inner->sewn.is_void) {
        inner->outer = found.shell->outer;
        iges_shell_turn_over(job->sewer, inner);
    }
}

bool iges_find_voids(iges_sewer *sewer)
{
    size_t total = sewer->shell_count, count = 0;
    if (total < 2)
        return true;
    iges_arena *scratch = &sewer->scratch;
    nesting job = {sewer, iges_arena_zeroed(scratch, sewer->part->face_count, sizeof(void *)),
                   iges_arena_alloc(scratch, total, sizeof *job.order),
                   iges_arena_zeroed(scratch, total, sizeof *job.enclosures),
                   .walk = {sewer->context}};
    iges_tagged_point *centers = iges_arena_alloc(scratch, total, sizeof *centers);
    if (!job.analyses || !job.order || !job.enclosures || !centers)
        return false;
    for (uint32_t i = 0; i < total; i++) {
        const iges_loose_shell *shell = &sewer->shells[i];
        if (shell->sewn.closed || (sewer->part->oriented && !box_is_empty(shell->sewn.box)))
            job.order[count++] =
                (iges_weighed_item){shell->sewn.closed ? shell->volume : INFINITY, i};
    }
    iges_sort_by_weight(job.order, count);
    find_enclosures(&job, centers, count);
    for (size_t i = 0; i < count; i++)
        settle(&job, job.order[i].item);
    iges_free(job.walk.heap.items);
    return !job.out_of_memory;
}
