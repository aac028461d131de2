/*
 * The swept volume of a solid on a circular path; see Abdel-Malek et al., "Swept volumes:
 * foundations, perspectives, and applications" (2006). The regions that face back stay, those that
 * face onwards go to the end, and the edges between the two sweep out the envelope. Together these
 * faces close up, and wind round a point once for each time that the solid passes over it.
 */
#include "solid/boolean/evaluate.h"
#include "solid/boolean/operands.h"
#include "solid/boolean/split_face.h"
#include "solid/revolve/turn.h"
#include "topology/topology.h"

enum { BACK = 1, ONWARDS = 2 };

typedef struct sweep_job {
    iges_workspace work;
    const iges_turn *turn;
    iges_part_face face; /* In hand. */
    iges_face_list regions;
    IGES_ARRAY(int) labels;
} sweep_job;

static iges_region_class classify(void *user, iges_uv at)
{
    const sweep_job *job = user;
    double cosine = iges_turn_cosine(job->turn, job->face.trimmed->surface, at);
    bool grazes = !(fabs(cosine) > 2 * IGES_PRINTED);
    return (iges_region_class){!grazes && (cosine < 0) == job->face.reversed ? ONWARDS : BACK,
                               grazes};
}

static void keep(void *user, const iges_trimmed_face *trimmed, int label)
{
    sweep_job *job = user;
    iges_part_face region = job->face;
    region.trimmed = trimmed;
    WORK_PUSH(&job->work, &job->regions, region);
    WORK_PUSH(&job->work, &job->labels, label);
}

static iges_status no_silhouette(iges_place place, iges_vec3 near, iges_error *error)
{
    return iges_fail_at(
        error, IGES_ERR_UNSUPPORTED, place,
        "the curve in which the solid grazes its path cannot be traced near (%s, %s, %s)",
        IGES_ROUNDED(near.x, 6), IGES_ROUNDED(near.y, 6), IGES_ROUNDED(near.z, 6));
}

static iges_status split_faces(sweep_job *job, const iges_operands *operands, iges_error *error)
{
    iges_workspace *work = &job->work;
    iges_arena faces = {work->arena.context};
    iges_status status = IGES_OK;
    for (size_t i = 0; i < operands->face_count && status == IGES_OK && !work->out_of_memory; i++) {
        iges_sheet sheet;
        iges_uv where;
        job->face = operands->faces[i];
        iges_sheet_start(work, &sheet, job->face.trimmed);
        iges_cut_silhouette(work, job->turn, &sheet);
        if (!iges_split_face(work, &sheet, &(iges_face_splitter){classify, keep, job, &faces},
                             &where))
            status = no_silhouette(job->face.place,
                                   surface_point(job->face.trimmed->surface, where), error);
    }
    iges_arena_adopt(&work->arena, &faces);
    return work->out_of_memory ? iges_no_memory(work->arena.context, error) : status;
}

/* The envelope comes first, so that it stands for any face of the solid that lies in it. */
static iges_status collect_faces(sweep_job *job, iges_face_list faces[2], iges_error *error)
{
    iges_workspace *work = &job->work;
    iges_part split =
        iges_part_of_faces(job->regions.items, job->regions.count, job->turn->solid.place);
    iges_part_topology topology;
    IGES_TRY(iges_sew(&split, 1, &work->arena, &topology, error));
    for (size_t i = 0; i < topology.coedge_count; i++) {
        const iges_sewn_coedge *coedge = &topology.coedges[i];
        const iges_part_face *face = &split.faces[coedge->face];
        if (coedge->edge != IGES_NO_EDGE && coedge->next == i)
            return no_silhouette(face->place, topology.vertices[coedge->vertex[0]], error);
        const iges_sewn_coedge *mate = &topology.coedges[coedge->next];
        const iges_part_face *other = &split.faces[mate->face];
        iges_swept_edge edge = {
            {face, other},
            {&face->trimmed->trims[coedge->trim], &other->trimmed->trims[mate->trim]},
            {coedge->s, mate->s}};
        if (coedge->edge != IGES_NO_EDGE && job->labels.items[coedge->face] == ONWARDS &&
            job->labels.items[mate->face] == BACK)
            iges_sweep_edge(work, job->turn, &edge, faces);
    }
    for (size_t i = 0; i < split.face_count; i++) {
        iges_part moved = {.faces = &split.faces[i], .face_count = 1};
        if (job->labels.items[i] == ONWARDS)
            work_got(work, iges_move_part(job->turn->arena, &job->turn->rotation, &moved));
        WORK_PUSH(work, faces, moved.faces[0]);
    }
    for (size_t i = 0; i < faces[1].count; i++)
        WORK_PUSH(work, faces, faces[1].items[i]);
    return work->out_of_memory ? iges_no_memory(work->arena.context, error) : IGES_OK;
}

iges_status iges_sweep_solid(iges_turn *turn, iges_part *swept, iges_error *error)
{
    iges_operands operands;
    IGES_TRY(iges_collect_operands(turn->arena, &turn->scratch, &turn->solid, NULL,
                                   turn->diagnostics, &operands, error));
    sweep_job job = {iges_workspace_start(turn->arena->context, operands.size,
                                          operands.reach + vec3_length(turn->origin),
                                          IGES_COINCIDENT),
                     turn};
    job.work.tolerance = iges_max(job.work.tolerance, 2 * operands.gap);
    iges_face_list faces[2] = {{0}};
    iges_status status = split_faces(&job, &operands, error);
    if (status == IGES_OK)
        status = collect_faces(&job, faces, error);
    if (status == IGES_OK) {
        iges_part all = iges_part_of_faces(faces->items, faces->count, turn->solid.place);
        iges_solid_step step = {.brep = &all,
                                .self_crossing = true,
                                .gap = operands.gap,
                                .hidden_count = faces[1].count};
        status = iges_solid_evaluate(turn->arena,
                                     &(iges_solid){&step, 1, all.place, turn->solid.context},
                                     turn->diagnostics, swept, error);
    }
    iges_arena_release(&job.work.arena);
    return status;
}
