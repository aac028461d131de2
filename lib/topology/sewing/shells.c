/* Grouping sewn faces into shells, and turning each shell's faces out of the material. */
#include "topology/sewing/sewer.h"

#include "base/parallel.h"
#include "base/point_tree.h"
#include "topology/integrate.h"

enum { FACES_A_TASK = 16, PROBES = 3 };

/* A rough volume is trusted for its sign above this share of area times size. */
static const double SURELY_THICK = 1e-3;

/* Below this share of its size, a shell's narrow faces are lost in the first round of sewing. */
static const double FLAT = 5e-8;

/* Beyond this many of its own diagonals, a face subtends what its vector area does. */
static const double FAR = 2.5;

typedef struct shell_facts {
    size_t first, count; /* Among the faces in the order of their shells. */
    double area, volume, widest_gap;
    size_t depth; /* How many closed shells lie round it. */
} shell_facts;

typedef struct orienting {
    const iges_part *part;
    iges_context *context;
    iges_sewn_face *faces;
    iges_part_topology *topology;
    iges_sewn_shell *shells;
    shell_facts *facts;
    uint32_t *by_shell;
    iges_moments *moments; /* Rough, unless the shell is thin. */
} orienting;

static void turn_over(orienting *job, size_t shell)
{
    for (size_t i = 0; i < job->facts[shell].count; i++)
        job->faces[job->by_shell[job->facts[shell].first + i]].reversed ^= true;
    job->facts[shell].volume = -job->facts[shell].volume;
}

/* Neighbours agree when they run along their edge in opposite directions. */
static void grow_shell(orienting *job, uint32_t seed, size_t first, bool *reached)
{
    uint32_t index = (uint32_t)job->topology->shell_count++;
    iges_sewn_shell *shell = &job->shells[index];
    shell_facts *facts = &job->facts[index];
    *shell = (iges_sewn_shell){seed, .closed = true, .opening = {NAN, NAN, NAN}, box_empty()};
    *facts = (shell_facts){first, 1};
    job->by_shell[first] = seed;
    job->faces[seed].reversed = job->part->faces[seed].reversed;
    reached[seed] = true;

    size_t turned = 0;
    for (size_t i = 0; i < facts->count; i++) {
        uint32_t own = job->by_shell[first + i];
        iges_sewn_face *face = &job->faces[own];
        face->shell = index;
        turned += face->reversed != job->part->faces[own].reversed;
        shell->box = box_join(shell->box, job->part->faces[own].trimmed->box);
        shell->closed &= face->coedge_count > 0;
        for (uint32_t k = face->first_coedge; k < face->first_coedge + face->coedge_count; k++) {
            const iges_sewn_coedge *use = &job->topology->coedges[k],
                                   *other = &job->topology->coedges[use->next];
            if (use == other) {
                shell->open_edge_count += use->edge != IGES_NO_EDGE;
                continue;
            }
            facts->widest_gap = iges_max(job->topology->edges[use->edge].gap, facts->widest_gap);
            bool reversed = face->reversed != (use->forward == other->forward);
            if (!reached[other->face]) {
                reached[other->face] = true;
                job->faces[other->face].reversed = reversed;
                job->by_shell[first + facts->count++] = other->face;
            }
            shell->closed &= job->faces[other->face].reversed == reversed;
        }
    }
    shell->closed &= shell->open_edge_count == 0;
    if (2 * turned > facts->count)
        turn_over(job, index);
}

static iges_status take_rough_moments(void *user, size_t begin, size_t end, int worker,
                                      iges_error *error)
{
    (void)worker;
    orienting *job = user;
    for (size_t i = begin; i < end; i++)
        if (job->shells[job->faces[i].shell].closed &&
            !iges_face_moments(job->part->faces[i].trimmed, 0, &job->moments[i]))
            return iges_no_memory(job->context, error);
    return IGES_OK;
}

static void sum_volume(orienting *job, size_t index)
{
    iges_sewn_shell *shell = &job->shells[index];
    shell_facts *facts = &job->facts[index];
    facts->volume = facts->area = 0;
    for (size_t i = 0; i < facts->count; i++) {
        uint32_t face = job->by_shell[facts->first + i];
        facts->volume += iges_moments_volume(&job->moments[face], job->faces[face].reversed,
                                             box_center(shell->box), &(iges_vec3){0});
        facts->area += job->moments[face].area;
    }
}

static bool turn_outwards(orienting *job, size_t index)
{
    iges_sewn_shell *shell = &job->shells[index];
    const shell_facts *facts = &job->facts[index];
    sum_volume(job, index);
    double size = box_diagonal(shell->box);
    if (fabs(facts->volume) < SURELY_THICK * facts->area * size) {
        for (size_t i = 0; i < facts->count; i++) {
            uint32_t face = job->by_shell[facts->first + i];
            if (!iges_face_moments(job->part->faces[face].trimmed, IGES_FINE_TOLERANCE,
                                   &job->moments[face]))
                return false;
        }
        sum_volume(job, index);
    }
    /* A face and its copy close up too, and so do two sheets that are only a gap apart. */
    double thickness = 2 * fabs(facts->volume) / facts->area;
    shell->closed =
        thickness > FLAT * size && (job->part->oriented || thickness > 1.1 * facts->widest_gap);
    if (shell->closed && facts->volume < 0)
        turn_over(job, index);
    return true;
}

static double solid_angle(iges_vec3 way, iges_vec3 area)
{
    double distance = vec3_length(way);
    return vec3_dot(way, area) / (distance * distance * distance);
}

static void sum_solid_angle(const iges_elements *elements, const double *weights, size_t count,
                            double *sums, double *gauges)
{
    const double(*p)[IGES_MAX_NODES] = elements->point, (*n)[IGES_MAX_NODES] = elements->normal;
    for (size_t i = 0; i < count; i++) {
        iges_vec3 way = {p[0][i], p[1][i], p[2][i]}, normal = {n[0][i], n[1][i], n[2][i]};
        gauges[i] = vec3_length(normal) / vec3_length2(way);
        sums[0] += weights[i] * solid_angle(way, normal);
    }
}

/*
 * The generalised winding number: 1 inside a shell, 0 outside, 1/2 on it. Jacobson, Kavan and
 * Sorkine-Hornung, "Robust inside-outside segmentation using generalized winding numbers", 2013.
 */
static bool winding_number(const orienting *job, size_t shell, iges_vec3 point, double *share)
{
    double angle = 0;
    for (size_t i = 0; i < job->facts[shell].count; i++) {
        uint32_t face = job->by_shell[job->facts[shell].first + i];
        const iges_trimmed_face *trimmed = job->part->faces[face].trimmed;
        const iges_moments *moments = &job->moments[face];
        iges_integral integral = {sum_solid_angle, point, 1, 1e-3};
        iges_vec3 way =
            vec3_sub(vec3_add_scaled(moments->origin, moments->first, 1 / moments->area), point);
        if (vec3_length(way) > FAR * box_diagonal(trimmed->box))
            integral.sums[0] = solid_angle(way, moments->flux[0]);
        else if (!iges_integrate_face(trimmed, &integral))
            return false;
        angle += job->faces[face].reversed ? -integral.sums[0] : integral.sums[0];
    }
    *share = angle / (4 * IGES_PI);
    return true;
}

typedef struct nesting {
    orienting *job;
    size_t outer;
    bool out_of_memory;
} nesting;

/* Far-flung points of the inner shell, since one that only overlaps the outer is no cavity. */
static iges_vec3 probe_point(const orienting *job, size_t shell, int probe)
{
    iges_vec3 direction = vec3_scale(vec3(probe / 2 == 0, probe / 2 == 1, probe / 2 == 2),
                                     probe % 2 ? 1 : -1),
              best = {NAN, NAN, NAN};
    for (size_t i = 0; i < job->facts[shell].count; i++) {
        const iges_trimmed_face *trimmed =
            job->part->faces[job->by_shell[job->facts[shell].first + i]].trimmed;
        for (size_t j = 0; j < trimmed->trim_count; j++)
            for (size_t k = 0; k < trimmed->trims[j].sample_count; k++)
                if (!(vec3_dot(vec3_sub(trimmed->trims[j].samples[k].point, best), direction) <= 0))
                    best = trimmed->trims[j].samples[k].point;
    }
    return best;
}

static bool test_nesting(void *user, const iges_tagged_point *candidate)
{
    nesting *test = user;
    orienting *job = test->job;
    shell_facts *inner = &job->facts[candidate->tag];
    iges_box room = box_widen(job->shells[test->outer].box,
                              IGES_SAMPLE_SAG * box_diagonal(job->shells[test->outer].box));
    bool inside = job->facts[candidate->tag].volume < job->facts[test->outer].volume &&
                  box_distance2(room, job->shells[candidate->tag].box.min) +
                          box_distance2(room, job->shells[candidate->tag].box.max) ==
                      0;
    for (int probe = 0; inside && probe < 2 * PROBES; probe++) {
        double share = 0;
        test->out_of_memory |=
            !winding_number(job, test->outer, probe_point(job, candidate->tag, probe), &share);
        inside = fabs(share - 1) < 0.2;
    }
    inner->depth += inside;
    return !test->out_of_memory;
}

/* A closed shell inside an odd number of others is a cavity, and looks inwards. */
static bool turn_cavities(orienting *job)
{
    iges_tagged_point *centers =
        iges_alloc(job->context, job->topology->shell_count, sizeof *centers);
    if (!centers)
        return false;
    size_t count = 0;
    for (uint32_t i = 0; i < job->topology->shell_count; i++)
        if (job->shells[i].closed)
            centers[count++] = (iges_tagged_point){box_center(job->shells[i].box), i};
    iges_point_tree_build(centers, count);
    nesting test = {job};
    for (size_t i = 0; i < count && !test.out_of_memory; i++) {
        test.outer = centers[i].tag;
        iges_point_tree_visit(centers, count, &job->shells[test.outer].box, test_nesting, &test);
    }
    for (size_t i = 0; i < count; i++)
        if (job->facts[centers[i].tag].depth % 2 == 1)
            turn_over(job, centers[i].tag);
    iges_free(centers);
    return !test.out_of_memory;
}

static iges_status orient(orienting *job, int threads, iges_arena *scratch, iges_error *error)
{
    size_t count = job->part->face_count;
    bool *reached = iges_arena_zeroed(scratch, count, sizeof *reached);
    job->facts = iges_arena_alloc(scratch, count, sizeof *job->facts);
    job->by_shell = iges_arena_alloc(scratch, count, sizeof *job->by_shell);
    job->moments = iges_arena_alloc(scratch, count, sizeof *job->moments);
    if (!reached || !job->facts || !job->by_shell || !job->moments || !job->shells)
        return iges_no_memory(job->context, error);

    size_t placed = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (reached[i])
            continue;
        grow_shell(job, i, placed, reached);
        placed += job->facts[job->topology->shell_count - 1].count;
    }
    IGES_TRY(iges_run_job(
        job->context, &(iges_job){take_rough_moments, job, count, FACES_A_TASK, threads}, error));
    for (size_t i = 0; i < job->topology->shell_count; i++)
        if (job->shells[i].closed && !turn_outwards(job, i))
            return iges_no_memory(job->context, error);
    return turn_cavities(job) ? IGES_OK : iges_no_memory(job->context, error);
}

iges_status iges_find_shells(const iges_part *part, int threads, iges_arena *arena,
                             iges_sewn_face *faces, iges_part_topology *topology,
                             iges_sewn_shell **shells, iges_error *error)
{
    topology->shells = *shells = iges_arena_alloc(arena, part->face_count, sizeof **shells);
    orienting job = {part, arena->context, faces, topology, *shells};
    iges_arena scratch = {arena->context};
    iges_status status = orient(&job, threads, &scratch, error);
    iges_arena_release(&scratch);
    return status;
}
