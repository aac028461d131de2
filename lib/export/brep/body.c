/* Converting one body: the surfaces and the edges' curves on threads, and then the numbering. */
#include "export/brep/products.h"

#include "base/parallel.h"
#include "base/sets.h"

enum { ITEMS_A_TASK = 32, SHORT_EDGE_STEPS = 5 };

/* In tolerances: a narrower gap is not worth measuring again. */
static const double NOTABLE_GAP = 10;

typedef struct converted_face {
    iges_trimmed_face placed; /* With its surface in the product's coordinates. */
    brep_surface surface;
    double tolerance;
    bool has_pcurves;
    iges_status status;
} converted_face;

typedef struct body_converter {
    brep_assembly *assembly;
    product_body *body;
    const iges_part *part;
    double scale;
    converted_face *faces;
    /* For the sewn body's edges and vertices: one more than their new numbers, or 0 if unused. */
    uint32_t *edge_numbers, *vertex_numbers;
    uint32_t *vertex_sets; /* The ends of a short edge are one. */
    bool *short_edges;
    uint32_t *sewn_edges; /* For each new edge. */
    brep_face_list pieces;
    iges_vec3 *vertices;
    brep_edge *edges;
    iges_arena arenas[IGES_MAX_WORKERS];
} body_converter;

static iges_status convert_faces(void *user, size_t begin, size_t end, int worker,
                                 iges_error *error)
{
    body_converter *job = user;
    iges_arena *arena = &job->arenas[worker];
    for (size_t i = begin; i < end; i++) {
        converted_face *face = &job->faces[i];
        face->placed = *job->part->faces[body_part_face(job->body, (uint32_t)i)].trimmed;
        double asked = job->assembly->options.tolerance * job->assembly->scale;
        face->tolerance =
            asked > 0 ? asked
                      : job->scale * iges_recognition_tolerance(&face->placed, job->part->box);
        if (!iges_transform_is_identity(&job->body->map))
            face->placed.surface =
                iges_placed_surface_new(arena, face->placed.surface, &job->body->map);
        if (!face->placed.surface)
            return iges_no_memory(arena->context, error);
        const iges_sewn_face *sewn =
            &job->body->topology->faces[body_part_face(job->body, (uint32_t)i)];
        iges_error why;
        face->status = trimmed_face_is_bounded(&face->placed)
                           ? iges_brep_choose_surface(&face->placed, face->tolerance, arena,
                                                      &face->surface, &why)
                           : IGES_ERR_DOMAIN;
        if (iges_is_fatal(face->status))
            return iges_fail(error, face->status, "%s", why.message);
        face->has_pcurves = iges_brep_needs_pcurves(job->body->topology, sewn, &face->surface);
        iges_brep_place_seam(&(brep_face_source){job->body->topology, sewn, &face->placed},
                             &job->body->map, &face->surface);
    }
    return IGES_OK;
}

static const converted_face *face_of(const body_converter *job, const iges_sewn_coedge *coedge)
{
    return &job->faces[job->body->topology->faces[coedge->face].rank - job->body->sewn->first_rank];
}

/* Readers drop an edge that is shorter than the uncertainty, and then find the shell open. */
static void collapse_short_edges(body_converter *job)
{
    const iges_part_topology *topology = job->body->topology;
    const iges_sewn_body *sewn = job->body->sewn;
    for (uint32_t i = 0; i < sewn->vertex_count; i++)
        job->vertex_sets[i] = i;
    for (uint32_t i = 0; i < sewn->edge_count; i++) {
        const iges_sewn_coedge *coedge =
            &topology->coedges[topology->edges[sewn->first_edge + i].first_coedge];
        const iges_trimmed_face *face = job->part->faces[coedge->face].trimmed;
        iges_vec3 start = topology->vertices[coedge->vertex[0]];
        double tolerance = face_of(job, coedge)->tolerance / job->scale;
        double reach = vec3_distance(start, topology->vertices[coedge->vertex[1]]);
        for (int k = 1; k < SHORT_EDGE_STEPS && reach <= tolerance; k++) {
            iges_uv at = trim_point(&face->trims[coedge->trim],
                                    iges_range_step(coedge->s, (size_t)k, SHORT_EDGE_STEPS + 1));
            reach = iges_max(reach, vec3_distance(start, surface_point(face->surface, at)));
        }
        job->short_edges[i] = reach <= tolerance;
        if (job->short_edges[i])
            iges_set_join(job->vertex_sets, coedge->vertex[0] - sewn->first_vertex,
                          coedge->vertex[1] - sewn->first_vertex);
    }
}

/* Without pcurves, what counts is how far the curve is from the other face's surface. */
static double gap_of(const body_converter *job, const iges_sewn_coedge *coedge)
{
    const iges_part_topology *topology = job->body->topology;
    const converted_face *own = face_of(job, coedge),
                         *other = face_of(job, &topology->coedges[coedge->next]);
    double gap = topology->edges[coedge->edge].gap * job->scale;
    return gap <= NOTABLE_GAP * own->tolerance || own->has_pcurves || other->has_pcurves
               ? gap
               : iges_coedge_off_neighbour(topology, coedge) * job->scale;
}

static iges_status convert_edges(void *user, size_t begin, size_t end, int worker,
                                 iges_error *error)
{
    body_converter *job = user;
    const iges_part_topology *topology = job->body->topology;
    for (size_t i = begin; i < end; i++) {
        const iges_sewn_edge *sewn = &topology->edges[job->sewn_edges[i]];
        const iges_sewn_coedge *coedge = &topology->coedges[sewn->first_coedge];
        brep_edge *edge = &job->edges[i];
        iges_vec3 ends[2] = {job->vertices[edge->vertex[0]], job->vertices[edge->vertex[1]]};
        brep_edge_source sources[2];
        double tolerance = INFINITY, deviation = 0;
        for (uint32_t k = 0; k < sewn->coedge_count;
             k++, coedge = &topology->coedges[coedge->next]) {
            const converted_face *face = face_of(job, coedge);
            sources[k] = (brep_edge_source){
                adapt_trim(face->placed.surface, &face->placed.trims[coedge->trim]), coedge->s,
                !coedge->forward, gap_of(job, coedge)};
            tolerance = iges_min(face->tolerance, tolerance);
            deviation = iges_max(face->surface.shape.deviation, deviation);
        }
        if (!iges_brep_fit_edge(sources, sewn->coedge_count, ends, tolerance, &job->arenas[worker],
                                edge))
            return iges_no_memory(job->arenas[worker].context, error);
        edge->gap += deviation;
    }
    return IGES_OK;
}

static iges_status run(body_converter *job, iges_task_fn *task, size_t count, iges_error *error)
{
    iges_job work = {task, job, count, ITEMS_A_TASK, job->assembly->options.threads, "converting"};
    return iges_run_job(job->assembly->arena.context, &work, error);
}

/* Whether a loop runs along an edge and straight back, without a pole at which to turn. */
static bool is_folded(const brep_face_source *face)
{
    for (size_t i = 0; i < face->trimmed->loop_count; i++) {
        const iges_sewn_loop *loop = &face->topology->loops[face->sewn->first_loop + i];
        for (uint32_t k = 0; loop->coedge_count > 1 && k < loop->coedge_count; k++) {
            const iges_sewn_coedge *own = &face->topology->coedges[loop->first_coedge + k];
            if (own->next == loop->first_coedge + (k + 1) % loop->coedge_count &&
                !face->short_edges[own->edge - face->first_edge])
                return true;
        }
    }
    return false;
}

/* Adds the faces' pieces, shell by shell. False if memory ran out. */
static bool gather_shells(body_converter *job, brep_shell *shells)
{
    const product_body *body = job->body;
    brep_body *brep = &job->body->brep;
    bool mirrored = transform_determinant(&body->map) < 0;
    size_t start = 0;
    for (uint32_t i = 0; i < body->sewn->face_count; i++) {
        uint32_t index = body_part_face(body, i);
        const iges_sewn_face *sewn = &body->topology->faces[index];
        const converted_face *face = &job->faces[i];
        brep_face model = {&face->surface, .source = i,
                           .reversed = (sewn->reversed != mirrored) != face->surface.shape.opposed};
        brep_face_source source = {body->topology, sewn, &face->placed, job->short_edges,
                                   body->sewn->first_edge};
        if (face->status != IGES_OK) {
            brep->closed = false;
            iges_diagnose(
                &job->assembly->diagnostics,
                face->status == IGES_ERR_DOMAIN ? IGES_SEVERITY_WARNING : IGES_SEVERITY_ERROR,
                job->part->faces[index].place, IGES_CODE("face-not-written"),
                face->status == IGES_ERR_DOMAIN
                    ? "the face is infinite, so it is left out"
                    : "no NURBS surface is within the tolerance of the face, so it is left out");
        } else if (!iges_brep_add_faces(&source, model, &job->arenas[0], &job->pieces)) {
            return false;
        }
        if (face->surface.nurbs && is_folded(&source))
            iges_diagnose(
                &job->assembly->diagnostics, IGES_SEVERITY_WARNING, job->part->faces[index].place,
                IGES_CODE("face-folded"),
                "the face is folded on to itself along an edge, so other programs may not take it");
        brep->gap = iges_max(face->surface.shape.deviation, brep->gap);
        bool ends_shell = i + 1 == body->sewn->face_count ||
                          body->topology->faces[body_part_face(body, i + 1)].shell != sewn->shell;
        if (ends_shell && job->pieces.count > start) {
            shells[brep->shell_count++].face_count = job->pieces.count - start;
            start = job->pieces.count;
        }
    }
    const brep_face *pieces = job->pieces.count == 0
                                  ? NULL
                                  : iges_arena_copy(&job->arenas[0], job->pieces.items,
                                                    job->pieces.count, sizeof *pieces);
    for (size_t i = 0; pieces && i < brep->shell_count; pieces += shells[i++].face_count)
        shells[i].faces = pieces;
    return pieces || job->pieces.count == 0;
}

/* Gives the coedge the new number of its edge. What no loop uses gets none, and is not written. */
static void renumber(body_converter *job, brep_coedge *use)
{
    const iges_part_topology *topology = job->body->topology;
    brep_body *brep = &job->body->brep;
    uint32_t *number = &job->edge_numbers[use->edge - job->body->sewn->first_edge];
    if (*number == 0) {
        job->sewn_edges[brep->edge_count] = use->edge;
        *number = (uint32_t)++brep->edge_count;
    }
    for (int end = 0; end < 2; end++) {
        uint32_t vertex = topology->coedges[topology->edges[use->edge].first_coedge].vertex[end];
        uint32_t kept = iges_set_find(job->vertex_sets, vertex - job->body->sewn->first_vertex);
        iges_vec3 point = topology->vertices[job->body->sewn->first_vertex + kept];
        if (job->vertex_numbers[kept] == 0) {
            job->vertices[brep->vertex_count] = transform_point(&job->body->map, point);
            job->vertex_numbers[kept] = (uint32_t)++brep->vertex_count;
        }
        job->edges[*number - 1].vertex[end] = job->vertex_numbers[kept] - 1;
        double gap =
            topology->vertex_gaps[vertex] + vec3_distance(point, topology->vertices[vertex]);
        brep->gap = iges_max(gap * job->scale, brep->gap);
    }
    use->edge = *number - 1;
}

/* Readers take a loop that runs along one meridian and back for empty, so it becomes two halves. */
static bool halve_whole_sphere(body_converter *job, brep_shell *shell)
{
    const brep_face *whole = shell->faces;
    const brep_coedge *uses = whole->loops->coedges;
    if (shell->face_count > 1 || whole->surface->shape.kind != IGES_SHAPE_SPHERE ||
        whole->loop_count > 1 || whole->loops->count != 2 || uses[0].edge != uses[1].edge ||
        job->edges[uses->edge].kind != BREP_CIRCLE)
        return true;
    struct {
        brep_face faces[2];
        brep_loop loops[2];
        brep_coedge uses[2][2];
    } *halves = iges_arena_alloc(&job->arenas[0], 1, sizeof *halves);
    if (!halves)
        return false;
    uint32_t opposite = (uint32_t)job->body->brep.edge_count++;
    job->edges[opposite] = job->edges[uses->edge];
    iges_transform half_turn = {{{1, 0, 0, 0}, {0, -1, 0, 0}, {0, 0, -1, 0}}};
    job->edges[opposite].frame = iges_transform_compose(&job->edges[uses->edge].frame, &half_turn);
    for (int i = 0; i < 2; i++) {
        halves->uses[i][0] = (brep_coedge){uses->edge, i == 0};
        halves->uses[i][1] = (brep_coedge){opposite, i == 1};
        halves->loops[i] = (brep_loop){halves->uses[i], 2};
        halves->faces[i] = *whole;
        halves->faces[i].loops = &halves->loops[i];
    }
    *shell = (brep_shell){halves->faces, 2};
    return true;
}

static iges_status convert(body_converter *job, iges_error *error)
{
    const iges_sewn_body *sewn = job->body->sewn;
    iges_arena *arena = &job->arenas[0];
    brep_body *brep = &job->body->brep;
    brep_shell *shells = iges_arena_alloc(arena, sewn->shell_count, sizeof *shells);
    job->faces = iges_arena_zeroed(arena, sewn->face_count, sizeof *job->faces);
    job->edge_numbers = iges_arena_zeroed(arena, sewn->edge_count, sizeof(uint32_t));
    job->vertex_numbers = iges_arena_zeroed(arena, sewn->vertex_count, sizeof(uint32_t));
    job->vertex_sets = iges_arena_alloc(arena, sewn->vertex_count, sizeof(uint32_t));
    job->short_edges = iges_arena_alloc(arena, sewn->edge_count, sizeof(bool));
    job->sewn_edges = iges_arena_alloc(arena, sewn->edge_count, sizeof(uint32_t));
    job->vertices = iges_arena_alloc(arena, sewn->vertex_count, sizeof(iges_vec3));
    job->edges = iges_arena_zeroed(arena, sewn->edge_count + sewn->shell_count, sizeof(brep_edge));
    if (!shells || !job->faces || !job->edge_numbers || !job->vertex_numbers || !job->vertex_sets ||
        !job->short_edges || !job->sewn_edges || !job->vertices || !job->edges)
        return iges_no_memory(arena->context, error);
    *brep = (brep_body){job->vertices, job->edges, shells, .closed = sewn->closed};
    IGES_TRY(run(job, convert_faces, sewn->face_count, error));
    collapse_short_edges(job);
    if (!gather_shells(job, shells))
        return iges_no_memory(arena->context, error);
    for (size_t i = 0; i < job->pieces.count; i++) {
        const brep_face *face = &job->pieces.items[i];
        const converted_face *whole = &job->faces[face->source];
        if (whole->has_pcurves)
            IGES_TRY(iges_brep_add_pcurves(job->body->topology, &whole->placed, face,
                                           whole->tolerance, arena, error));
        for (const brep_loop *loop = face->loops; loop < face->loops + face->loop_count; loop++)
            for (size_t k = 0; k < loop->count; k++)
                renumber(job, &loop->coedges[k]);
    }
    IGES_TRY(run(job, convert_edges, brep->edge_count, error));
    for (size_t i = 0; i < brep->shell_count; i++)
        if (!halve_whole_sphere(job, &shells[i]))
            return iges_no_memory(arena->context, error);
    brep->gap = iges_max(IGES_COINCIDENT * job->scale * box_diagonal(job->part->box), brep->gap);
    for (size_t i = 0; i < brep->edge_count; i++)
        brep->gap = iges_max(job->edges[i].gap, brep->gap);
    return IGES_OK;
}

iges_status iges_convert_body(brep_assembly *assembly, product_body *body, iges_error *error)
{
    body_converter job = {assembly, body, body->topology->part,
                          cbrt(fabs(transform_determinant(&body->map)))};
    job.arenas[0] = assembly->arena;
    for (int i = 1; i < IGES_MAX_WORKERS; i++)
        job.arenas[i].context = assembly->arena.context;
    iges_status status = convert(&job, error);
    assembly->arena = job.arenas[0];
    for (int i = 1; i < IGES_MAX_WORKERS; i++)
        iges_arena_adopt(&assembly->arena, &job.arenas[i]);
    iges_free(job.pieces.items);
    return status;
}
