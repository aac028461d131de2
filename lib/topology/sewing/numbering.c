/* Copying a sewn part out of scratch space, with the items of each body following one another. */
#include "topology/sewing/sewer.h"

#include <string.h>

#define UNNUMBERED UINT32_MAX

typedef struct numbering {
    iges_sewer *sewer;
    iges_part_topology *topology;
    iges_vec3 *vertices;
    double *vertex_gaps;
    iges_sewn_coedge *coedges;
    iges_sewn_edge *edges;
    iges_sewn_loop *loops;
    iges_sewn_face *faces;
    uint32_t *faces_by_shell;
    iges_sewn_shell *shells;
    iges_sewn_body *bodies;
    uint32_t *coedge_number, *loose_coedge, *vertex_number; /* Scratch. */
} numbering;

/* Each trim's first coedge comes in the order of the trims, and those cut from it follow it. */
static void number_coedges(numbering *job)
{
    const iges_sewer *sewer = job->sewer;
    const iges_loose_coedge *loose = sewer->coedges.items;
    uint32_t count = 0, first = 0, loop = 0;
    for (uint32_t face = 0; face < sewer->part->face_count; face++) {
        const iges_trimmed_face *trimmed = sewer_face(sewer, face);
        job->faces[face].first_coedge = count;
        job->faces[face].first_loop = loop;
        job->faces[face].area = sewer->moments[face].area;
        for (size_t i = 0; i < trimmed->loop_count; i++, loop++) {
            job->loops[loop].first_coedge = count;
            uint32_t coedge = first;
            do {
                job->loose_coedge[count] = coedge;
                job->coedge_number[coedge] = count;
                job->coedges[count] = (iges_sewn_coedge){
                    face, loose[coedge].trim, loose[coedge].s, .edge = IGES_NO_EDGE, count, loop,
                    true};
                count++;
                coedge = loose[coedge].after;
            } while (coedge != first);
            job->loops[loop].coedge_count = count - job->loops[loop].first_coedge;
            first += (uint32_t)trimmed->loops[i].trim_count;
        }
        job->faces[face].coedge_count = count - job->faces[face].first_coedge;
    }
}

static void add_edge(numbering *job, uint32_t own)
{
    const iges_loose_coedge *loose = &job->sewer->coedges.items[job->loose_coedge[own]];
    for (int end = 0; end < 2; end++) {
        uint32_t *number =
            &job->vertex_number[iges_set_find(job->sewer->vertex_sets, loose->vertex[end])];
        if (*number == UNNUMBERED)
            *number = (uint32_t)job->topology->vertex_count++;
        job->coedges[own].vertex[end] = *number;
    }
    uint32_t mate = loose->mate == IGES_NO_COEDGE ? own : job->coedge_number[loose->mate];
    if (loose->collapsed || mate < own)
        return;
    uint32_t edge = (uint32_t)job->topology->edge_count++;
    job->edges[edge] = (iges_sewn_edge){own, own == mate ? 1 : 2, own == mate ? 0 : loose->gap,
                                        coedge_is_open(job->sewer, loose)};
    job->coedges[own].edge = job->coedges[mate].edge = edge;
    job->coedges[own].next = mate;
    job->coedges[mate].next = own;
    job->coedges[mate].forward =
        loose->against == job->sewer->coedges.items[job->loose_coedge[mate]].against;
}

static void add_shell(numbering *job, const iges_loose_shell *loose, iges_sewn_body *body)
{
    uint32_t index = (uint32_t)job->topology->shell_count++;
    iges_sewn_shell *shell = &job->shells[index];
    *shell = loose->sewn;
    shell->body = (uint32_t)(body - job->bodies);
    shell->first_rank = body->first_rank + body->face_count;
    for (uint32_t i = 0; i < shell->face_count; i++) {
        iges_sewn_face *face = &job->faces[shell_face(job->sewer, loose, i)];
        face->shell = index;
        face->rank = shell->first_rank + i;
        job->faces_by_shell[face->rank] = shell_face(job->sewer, loose, i);
        for (uint32_t k = 0; k < face->coedge_count; k++)
            add_edge(job, face->first_coedge + k);
    }
    body->shell_count++;
    body->face_count += shell->face_count;
    body->edge_count = (uint32_t)job->topology->edge_count - body->first_edge;
    body->vertex_count = (uint32_t)job->topology->vertex_count - body->first_vertex;
    body->open_edge_count += shell->open_edge_count;
    body->closed &= shell->closed;
    body->max_gap = iges_max(shell->max_gap, body->max_gap);
}

/* `next_void` is scratch space, for a list of each solid's voids. */
static void add_bodies(numbering *job, uint32_t *next_void)
{
    const iges_sewer *sewer = job->sewer;
    iges_part_topology *topology = job->topology;
    memset(next_void, 0xff, sewer->shell_count * sizeof *next_void);
    for (uint32_t i = (uint32_t)sewer->shell_count; i-- > 0;) {
        if (sewer->shells[i].sewn.is_void) {
            next_void[i] = next_void[sewer->shells[i].outer];
            next_void[sewer->shells[i].outer] = i;
        }
    }
    for (uint32_t i = 0, rank = 0; i < sewer->shell_count; i++) {
        if (sewer->shells[i].sewn.is_void)
            continue;
        iges_sewn_body *body = &job->bodies[topology->body_count++];
        *body = (iges_sewn_body){(uint32_t)topology->shell_count, .first_rank = rank,
                                 .first_edge = (uint32_t)topology->edge_count,
                                 .first_vertex = (uint32_t)topology->vertex_count, .closed = true};
        for (uint32_t shell = i; shell != UNNUMBERED; shell = next_void[shell])
            add_shell(job, &sewer->shells[shell], body);
        rank += body->face_count;
    }
}

/* Each is the mean of the ends that meet there. `members` is scratch space. */
static void place_vertices(numbering *job, uint32_t *members)
{
    const iges_sewer *sewer = job->sewer;
    memset(members, 0, job->topology->vertex_count * sizeof *members);
    for (uint32_t i = 0; i < sewer->vertices.count; i++) {
        uint32_t number = job->vertex_number[iges_set_find(sewer->vertex_sets, i)];
        job->vertices[number] =
            vec3_lerp(job->vertices[number], sewer->vertices.items[i], 1.0 / ++members[number]);
    }
    for (uint32_t i = 0; i < sewer->vertices.count; i++) {
        uint32_t number = job->vertex_number[iges_set_find(sewer->vertex_sets, i)];
        job->vertex_gaps[number] =
            iges_max(vec3_distance(job->vertices[number], sewer->vertices.items[i]),
                     job->vertex_gaps[number]);
    }
}

bool iges_number_topology(iges_sewer *sewer, iges_arena *arena, iges_part_topology *topology)
{
    size_t faces = sewer->part->face_count, coedges = sewer->coedges.count;
    size_t loops = 0, vertices = 0, edges = 0;
    for (uint32_t i = 0; i < faces; i++)
        loops += sewer_face(sewer, i)->loop_count;
    for (uint32_t i = 0; i < coedges; i++) { /* Each has a vertex of its own at its start. */
        vertices += sewer->vertex_sets[i] == i;
        edges += !sewer->coedges.items[i].collapsed && sewer->coedges.items[i].mate > i;
    }
    uint32_t *scratch = iges_arena_alloc(&sewer->scratch, 4 * coedges + faces, sizeof *scratch);
    numbering job = {sewer,
                     topology,
                     iges_arena_zeroed(arena, vertices, sizeof *job.vertices),
                     iges_arena_zeroed(arena, vertices, sizeof *job.vertex_gaps),
                     iges_arena_alloc(arena, coedges, sizeof *job.coedges),
                     iges_arena_alloc(arena, edges, sizeof *job.edges),
                     iges_arena_alloc(arena, loops, sizeof *job.loops),
                     iges_arena_copy(arena, sewer->faces, faces, sizeof *job.faces),
                     iges_arena_alloc(arena, faces, sizeof *job.faces_by_shell),
                     iges_arena_alloc(arena, sewer->shell_count, sizeof *job.shells),
                     iges_arena_alloc(arena, sewer->shell_count, sizeof *job.bodies)};
    if (!scratch || !job.vertices || !job.vertex_gaps || !job.coedges || !job.edges || !job.loops ||
        !job.faces || !job.faces_by_shell || !job.shells || !job.bodies)
        return false;
    job.coedge_number = scratch;
    job.loose_coedge = scratch + coedges;
    job.vertex_number = memset(scratch + 2 * coedges, 0xff, coedges * sizeof *scratch);
    *topology = (iges_part_topology){sewer->part,
                                     job.vertices,
                                     job.vertex_gaps,
                                     job.coedges,
                                     job.edges,
                                     job.loops,
                                     job.faces,
                                     job.faces_by_shell,
                                     job.shells,
                                     job.bodies,
                                     .coedge_count = coedges,
                                     .loop_count = loops,
                                     .tolerance = sewer->tolerance};
    number_coedges(&job);
    add_bodies(&job, scratch + 3 * coedges);
    place_vertices(&job, scratch + 3 * coedges);
    return true;
}
