/*
 * Boundary evaluation by generate and test: Requicha and Voelcker, "Boolean operations in solid
 * modeling: boundary evaluation and merging algorithms" (1985). Every face of every operand is
 * divided by all others, and a region stays if the tree has material on just one side of it. All
 * operands are taken at once, so no error builds up and no result in between need be a manifold.
 */
#include "solid/boolean/evaluate.h"

#include "solid/boolean/intersect.h"
#include "solid/boolean/operands.h"
#include "solid/boolean/split_face.h"
#include "solid/boolean/winding.h"
#include "solid/crossing.h"
#include "solid/csg.h"
#include "topology/integrate.h"
#include "topology/topology.h"

#include <stdio.h>

/* Shares of the result's size, tried in turn. The later ones suit numbers printed to few digits. */
static const double TOLERANCES[] = {1e-9, 1e-8, 1e-7, 1e-6, 1e-5};

enum { BEHIND = 1, AHEAD = 2 }; /* Sides of a face, by Su x Sv. They also label regions. */

typedef struct evaluation {
    const iges_solid *solid;
    iges_operands operands;
    bool section; /* The last face is a plane, and the only one to be divided. */
    iges_workspace work;
    iges_arena *arena;
    iges_sheet *sheets;
    unsigned char *stack;
    size_t face; /* In hand. */
    IGES_ARRAY(iges_part_face) kept;
    IGES_ARRAY(size_t) sources; /* Of those. */
    size_t faulty_face;
    iges_vec3 fault;
} evaluation;

static void intersect_pair(void *user, uint32_t first, uint32_t second)
{
    evaluation *job = user;
    const size_t *steps = job->operands.steps;
    if (job->section
            ? second + 1 == job->operands.face_count
            : steps[first] != steps[second] || job->solid->steps[steps[first]].self_crossing)
        iges_intersect_faces(&job->work, &job->sheets[first], &job->sheets[second]);
}

static bool primitive_holds(const iges_primitive *shape, iges_vec3 point)
{
    return iges_primitive_mask_at(shape, &(iges_bundle){{point, {0, 0, 1}}}) != 0;
}

typedef struct face_point {
    iges_vec3 point, normal;
    int contacts;
    bool shadowed; /* An earlier face passes through it, and stands for both. */
} face_point;

/* The sides of the face in hand on which an operand has material. */
static unsigned classify_operand(evaluation *job, size_t index, face_point *at)
{
    const iges_solid_step *step = &job->solid->steps[index];
    const iges_operand *operand = &job->operands.items[index];
    double tolerance = job->work.tolerance;
    if (index == job->operands.steps[job->face] && !step->self_crossing)
        return job->operands.faces[job->face].reversed ? AHEAD : BEHIND;
    if (box_distance2(operand->box, at->point) > 4 * tolerance * tolerance)
        return 0;
    if (step->shape) {
        unsigned sides =
            (primitive_holds(step->shape, vec3_add_scaled(at->point, at->normal, -tolerance))
                 ? BEHIND
                 : 0) |
            (primitive_holds(step->shape, vec3_add_scaled(at->point, at->normal, tolerance)) ? AHEAD
                                                                                             : 0);
        bool touches = sides == BEHIND || sides == AHEAD;
        at->contacts += touches;
        at->shadowed |= touches && operand->first_face < job->face;
        return sides;
    }
    iges_winding winding = iges_find_winding(&job->work, job->sheets + operand->first_face,
                                             job->operands.faces + operand->first_face,
                                             operand->face_count, at->point, at->normal);
    at->contacts += winding.face_count;
    at->shadowed |= winding.face_count > 0 && operand->first_face + winding.first_face < job->face;
    return (winding.behind > 0 ? BEHIND : 0) | (winding.ahead > 0 ? AHEAD : 0);
}

static iges_region_class classify(void *user, iges_uv at)
{
    evaluation *job = user;
    iges_vec3 here[3];
    surface_eval(job->sheets[job->face].trimmed->surface, at, 1, here);
    face_point probe = {here[IGES_S], vec3_unit(vec3_cross(here[IGES_SU], here[IGES_SV]))};
    if (!vec3_is_finite(probe.normal))
        return (iges_region_class){0, INT32_MAX};
    size_t depth = 0;
    for (size_t i = 0; i < job->solid->step_count; i++) {
        iges_step_kind kind = job->solid->steps[i].kind;
        depth -= kind == IGES_STEP_OPERAND ? 0 : 2;
        unsigned sides = kind == IGES_STEP_OPERAND
                             ? classify_operand(job, i, &probe)
                             : step_combine(kind, job->stack[depth], job->stack[depth + 1]);
        job->stack[depth++] = (unsigned char)sides;
    }
    int sides = job->stack[0];
    if (job->section)
        return (iges_region_class){sides ? BEHIND : 0, probe.contacts};
    return (iges_region_class){probe.shadowed || sides == (BEHIND | AHEAD) ? 0 : sides,
                               probe.contacts};
}

static void keep(void *user, const iges_trimmed_face *trimmed, int label)
{
    evaluation *job = user;
    WORK_PUSH(&job->work, &job->kept,
              (iges_part_face){.trimmed = trimmed,
                               .place = job->operands.faces[job->face].place,
                               .reversed = label == AHEAD});
    WORK_PUSH(&job->work, &job->sources, job->face);
}

/* False if a face is divided in a way that makes no sense. */
static bool find_faces(evaluation *job)
{
    iges_workspace *work = &job->work;
    size_t count = job->operands.face_count;
    iges_box *boxes = iges_workspace_alloc(work, count, sizeof *boxes);
    job->sheets = iges_workspace_alloc(work, count, sizeof *job->sheets);
    job->stack = iges_workspace_alloc(work, job->solid->step_count, 1);
    if (!boxes || !job->sheets || !job->stack)
        return true;
    for (size_t i = 0; i < count; i++) {
        iges_sheet_start(work, &job->sheets[i], job->operands.faces[i].trimmed);
        boxes[i] = sheet_box(&job->sheets[i]);
        if (!boxes_overlap(boxes[i], job->operands.box) ||
            i + job->solid->steps->hidden_count >= count)
            boxes[i] = box_empty();
    }
    iges_visit_overlaps(work, boxes, count, intersect_pair, job);
    iges_face_splitter splitter = {classify, keep, job, job->arena};
    for (job->face = job->section ? count - 1 : 0; job->face < count && !work->out_of_memory;
         job->face++) {
        const iges_sheet *sheet = &job->sheets[job->face];
        iges_uv where;
        if (box_is_empty(boxes[job->face]) || iges_split_face(work, sheet, &splitter, &where))
            continue;
        job->faulty_face = job->face;
        job->fault = surface_point(sheet->trimmed->surface, where);
        return false;
    }
    return true;
}

static double boundary_length(const iges_trimmed_face *trimmed)
{
    double length = 0;
    for (const iges_trim *trim = trimmed->trims; trim < trimmed->trims + trimmed->trim_count;
         trim++)
        for (size_t i = 1; i < trim->sample_count; i++)
            length += vec3_distance(trim->samples[i - 1].point, trim->samples[i].point);
    return length;
}

/*
 * By Gauss's theorem, closed faces have no vector area, and each axis gives the same volume. This
 * sees gaps that are far narrower than those which sewing closes.
 */
static bool obeys_gauss(evaluation *job, const iges_part *part)
{
    iges_vec3 area = {0, 0, 0}, volumes = {0, 0, 0}, center = box_center(part->box);
    double length = 0, size = box_diagonal(part->box);
    for (size_t i = 0; i < part->face_count; i++) {
        iges_moments moments;
        if (!work_got(&job->work,
                      iges_face_moments(part->faces[i].trimmed, IGES_COINCIDENT, &moments)))
            return false;
        double sign = part->faces[i].reversed ? -1 : 1;
        iges_vec3 arm = vec3_sub(moments.origin, center), flux = moments.flux[0];
        area = vec3_add_scaled(area, flux, sign);
        volumes = vec3_add_scaled(
            volumes,
            vec3_add(moments.flux[1], vec3(arm.x * flux.x, arm.y * flux.y, arm.z * flux.z)), sign);
        length += boundary_length(part->faces[i].trimmed);
    }
    double allowed = 2 * job->work.tolerance * (length + size);
    return vec3_length(area) <= allowed && volumes.x > 0 &&
           fabs(volumes.x - volumes.y) + fabs(volumes.x - volumes.z) <= allowed * size;
}

static iges_status check_closed(evaluation *job, const iges_part *part, bool *closed,
                                iges_error *error)
{
    iges_part_topology topology;
    IGES_TRY(iges_sew(part, 1, &job->work.arena, &topology, error));
    *closed = false;
    for (size_t i = 0; i < topology.coedge_count; i++) {
        const iges_sewn_coedge *coedge = &topology.coedges[i];
        if (coedge->edge == IGES_NO_EDGE || !topology.edges[coedge->edge].open)
            continue;
        const iges_trimmed_face *trimmed = part->faces[coedge->face].trimmed;
        job->faulty_face = job->sources.items[coedge->face];
        job->fault = surface_point(
            trimmed->surface, trim_point(&trimmed->trims[coedge->trim], range_middle(coedge->s)));
        return IGES_OK;
    }
    for (size_t i = 0; i < part->face_count; i++) {
        job->faulty_face = job->sources.items[i];
        job->fault = part->faces[i].trimmed->trims->samples->point;
        if (topology.faces[i].reversed != part->faces[i].reversed ||
            !topology.shells[topology.faces[i].shell].closed)
            return IGES_OK;
    }
    *closed = obeys_gauss(job, part);
    return IGES_OK;
}

typedef struct operand_name {
    char text[48];
} operand_name;

static operand_name name_of(const evaluation *job, size_t face)
{
    operand_name name = {"a face"};
    iges_place place = job->operands.faces[face].place;
    if (job->section && face + 1 == job->operands.face_count)
        return (operand_name){"the start plane"};
    const iges_part *brep = job->solid->steps[job->operands.steps[face]].brep;
    if (brep && brep->place.type == 186)
        place = brep->place;
    if (place.de != 0)
        snprintf(name.text, sizeof name.text, "D%d (Type %d)", (int)place.de, place.type);
    return name;
}

/* Names the faulty face, and the one whose cut in it is nearest to the fault. */
static iges_status describe_fault(const evaluation *job, iges_error *error)
{
    const iges_sheet *sheet = &job->sheets[job->faulty_face];
    size_t other = job->faulty_face;
    double nearest = INFINITY;
    for (const iges_cut *cut = sheet->cuts.items;
         cut && cut < sheet->cuts.items + sheet->cuts.count; cut++) {
        double distance = vec3_distance(
            surface_point(sheet->trimmed->surface, pcurve_point(&cut->segment, 0.5)), job->fault);
        if (distance < nearest) {
            nearest = distance;
            other = (size_t)(cut->other - job->sheets);
        }
    }
    return iges_fail_at(error, IGES_ERR_UNSUPPORTED, job->solid->place,
                        "the solid cannot be evaluated where %s meets %s, near (%s, %s, %s)",
                        name_of(job, job->faulty_face).text,
                        other == job->faulty_face ? "another operand" : name_of(job, other).text,
                        IGES_ROUNDED(job->fault.x, 6), IGES_ROUNDED(job->fault.y, 6),
                        IGES_ROUNDED(job->fault.z, 6));
}

static iges_status attempt(evaluation *job, iges_part *part, iges_error *error)
{
    iges_context *context = job->arena->context;
    bool sound = find_faces(job);
    iges_part_face *faces = iges_arena_alloc(job->arena, job->kept.count, sizeof *faces);
    if (job->work.out_of_memory || !faces)
        return iges_no_memory(context, error);
    for (size_t i = 0; i < job->kept.count; i++)
        faces[i] = job->kept.items[i];
    *part = iges_part_of_faces(faces, job->kept.count, job->solid->place);
    if (sound && !job->section && part->face_count > 0)
        IGES_TRY(check_closed(job, part, &sound, error));
    if (job->work.out_of_memory)
        return iges_no_memory(context, error);
    return sound ? IGES_OK : describe_fault(job, error);
}

static iges_status try_tolerances(iges_arena *arena, const evaluation *plan,
                                  iges_diagnostics *diagnostics, iges_part *part, iges_error *error)
{
    const iges_operands *operands = &plan->operands;
    iges_status status = IGES_ERR_UNSUPPORTED;
    /* An envelope is tangent to its solid, and where it turns is known less well than a crossing.
     */
    size_t first = plan->solid->steps->self_crossing;
    for (size_t i = first; i < IGES_COUNT(TOLERANCES) && status == IGES_ERR_UNSUPPORTED; i++) {
        iges_arena faces = {arena->context};
        evaluation job = *plan;
        job.arena = &faces;
        job.work =
            iges_workspace_start(arena->context, operands->size, operands->reach, TOLERANCES[i]);
        job.work.tolerance = iges_max(job.work.tolerance, (2 + (double)i) * operands->gap);
        iges_error later;
        iges_part found;
        status = attempt(&job, &found, i == first ? error : &later);
        if (i > first && iges_is_fatal(status) && error)
            *error = later;
        if (status == IGES_OK) {
            *part = found;
            iges_arena_adopt(arena, &faces);
        }
        if (status == IGES_OK && TOLERANCES[i] >= IGES_PRINTED)
            iges_diagnose(
                diagnostics, IGES_SEVERITY_WARNING, plan->solid->place,
                IGES_CODE("boolean-tolerance"),
                "its faces close up only if those within %s of one another are taken to coincide",
                IGES_ROUNDED(job.work.tolerance, 2));
        iges_arena_release(&faces);
        iges_arena_release(&job.work.arena);
    }
    return status;
}

iges_status iges_solid_section(iges_arena *arena, const iges_solid *solid,
                               const iges_trimmed_face *plane, iges_diagnostics *diagnostics,
                               iges_part *part, iges_error *error)
{
    iges_arena scratch = {arena->context};
    evaluation plan = {solid, .section = plane != NULL};
    *part = iges_part_of_faces(NULL, 0, solid->place);
    iges_status status =
        iges_collect_operands(arena, &scratch, solid, plane, diagnostics, &plan.operands, error);
    if (status == IGES_OK && !box_is_empty(plan.operands.box))
        status = try_tolerances(arena, &plan, diagnostics, part, error);
    iges_arena_release(&scratch);
    return status;
}

iges_status iges_solid_evaluate(iges_arena *arena, const iges_solid *solid,
                                iges_diagnostics *diagnostics, iges_part *part, iges_error *error)
{
    return iges_solid_section(arena, solid, NULL, diagnostics, part, error);
}
