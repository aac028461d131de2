/* Sewing a whole scene, and reporting the bodies that are open or in doubt. */
#include "model/bodies.h"

#include "base/parallel.h"

typedef struct sewing {
    const iges_scene *scene;
    int threads;
    const iges_part_topology **parts;
} sewing;

static iges_status sew_parts(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    (void)worker;
    const sewing *job = user;
    for (size_t i = begin; i < end; i++)
        IGES_TRY(scene_part_topology(job->scene, i, job->threads, &job->parts[i], error));
    return IGES_OK;
}

iges_status iges_scene_sew(const iges_scene *scene, int threads, const iges_part_topology **parts,
                           iges_error *error)
{
    sewing job = {scene, scene->parts.count == 1 ? threads : 1, parts};
    return iges_run_job(scene->context,
                        &(iges_job){sew_parts, &job, scene->parts.count, 1, threads, "sewing"},
                        error);
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* The largest open shell speaks for a part; a lone face is plainly open, and is passed over. */
static void report_open_shells(iges_diagnostics *diagnostics, const iges_part_topology *sewn,
                               const iges_placed_part *placed)
{
    const iges_sewn_shell *largest = NULL;
    size_t count = 0;
    for (const iges_sewn_shell *shell = sewn->shells; shell < sewn->shells + sewn->shell_count;
         shell++) {
        if (shell->closed || (shell->face_count < 2 && !sewn->part->oriented))
            continue;
        count++;
        if (!largest || box_diagonal(shell->box) > box_diagonal(largest->box))
            largest = shell;
    }
    if (!largest)
        return;
    iges_place place = sewn->part->faces[largest->opening_face].place;
    iges_vec3 at = transform_point(&placed->placement, largest->opening);
    size_t faces = largest->face_count, edges = largest->open_edge_count;
    if (edges > 0)
        iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("shell-open"),
                      "its shell of %zu face%s is open along %zu edge%s, the longest through (%s, "
                      "%s, %s), and has no volume%s",
                      faces, plural(faces), edges, plural(edges), IGES_ROUNDED(at.x, 6),
                      IGES_ROUNDED(at.y, 6), IGES_ROUNDED(at.z, 6),
                      count > 1 ? "; so are others" : "");
    else
        iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("shell-open"),
                      "its shell of %zu face%s has no inside, being flat, and has no volume", faces,
                      plural(faces));
}

static void report_doubts(iges_diagnostics *diagnostics, const iges_part_topology *sewn)
{
    for (const iges_sewn_shell *shell = sewn->shells; shell < sewn->shells + sewn->shell_count;
         shell++)
        if (shell->repeated)
            iges_diagnose(diagnostics, IGES_SEVERITY_WARNING,
                          sewn->part->faces[shell->first_face].place, IGES_CODE("body-repeated"),
                          "its solid coincides with another, so totals count it twice");
    for (const iges_sewn_edge *edge = sewn->edges; edge < sewn->edges + sewn->edge_count; edge++) {
        const iges_sewn_coedge *first = &sewn->coedges[edge->first_coedge];
        if (edge->open && edge->coedge_count == 2)
            iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, sewn->part->faces[first->face].place,
                          IGES_CODE("edge-misdirected"),
                          "it and D%d cannot both look outwards, so their edge counts as open, and "
                          "the area of either is in doubt",
                          (int)sewn->part->faces[sewn->coedges[first->next].face].place.de);
    }
}

static iges_status fill_topology(iges_topology *topology, int threads, iges_error *error)
{
    const iges_scene *scene = topology->scene;
    iges_arena *arena = &topology->arena;
    topology->parts =
        iges_arena_alloc(arena, scene->parts.count, sizeof(const iges_part_topology *));
    topology->first_placed = iges_arena_alloc(arena, scene->parts.count, sizeof(size_t));
    topology->first = iges_arena_zeroed(arena, scene->bodies.count + 1, sizeof *topology->first);
    iges_edge_curves *curves = iges_arena_alloc(arena, 1, sizeof *curves);
    if (!topology->parts || !topology->first_placed || !topology->first || !curves)
        return iges_no_memory(scene->context, error);
    *curves = (iges_edge_curves){.arena = {scene->context}};
    iges_mutex_init(&curves->mutex);
    topology->curves = curves;
    IGES_TRY(iges_scene_sew(scene, threads, topology->parts, error));

    for (size_t i = scene->bodies.count; i-- > 0;)
        topology->first_placed[scene->bodies.items[i].part] = i;
    for (size_t i = 0; i < scene->bodies.count; i++) {
        const iges_placed_part *placed = &scene->bodies.items[i];
        const iges_part_topology *sewn = topology->parts[placed->part];
        size_t counts[] = {sewn->body_count,  sewn->shell_count,  sewn->part->face_count,
                           sewn->loop_count,  sewn->coedge_count, sewn->edge_count,
                           sewn->vertex_count};
        for (int kind = 0; kind < IGES_ITEM_KINDS; kind++)
            topology->first[i + 1][kind] = topology->first[i][kind] + counts[kind];
        if (topology->first_placed[placed->part] == i) {
            report_open_shells(&topology->diagnostics, sewn, placed);
            report_doubts(&topology->diagnostics, sewn);
        }
    }
    return iges_diagnostics_finish(&topology->diagnostics, error);
}

iges_status iges_topology_create(const iges_scene *scene, const iges_topology_options *options,
                                 iges_topology **topology, iges_error *error)
{
    if (topology)
        *topology = NULL;
    if (!scene || !topology)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the scene and the topology must not be NULL");
    iges_topology_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    IGES_TRY(iges_check_threads(chosen.threads, error));
    iges_topology *made = iges_alloc(scene->context, 1, sizeof *made);
    if (!made)
        return iges_no_memory(scene->context, error);
    *made = (iges_topology){scene, {scene->context}, {.arena = {scene->context}}};
    iges_status status = fill_topology(made, chosen.threads, error);
    if (status == IGES_OK)
        *topology = made;
    else
        iges_topology_free(made);
    return status;
}

void iges_topology_free(iges_topology *topology)
{
    if (!topology)
        return;
    if (topology->curves) {
        iges_mutex_destroy(&topology->curves->mutex);
        iges_arena_release(&topology->curves->arena);
    }
    iges_diagnostics_release(&topology->diagnostics);
    iges_arena_release(&topology->arena);
    iges_free(topology);
}

const iges_diagnostics *iges_topology_get_diagnostics(const iges_topology *topology)
{
    return topology ? &topology->diagnostics : NULL;
}

iges_status iges_topology_find(const iges_topology *topology, iges_item_kind kind, size_t index,
                               iges_part_item *item, iges_error *error)
{
    static const char *const names[] = {"body",   "shell", "face",  "loop",
                                        "coedge", "edge",  "vertex"};
    if (!topology)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the topology must not be NULL");
    size_t low = 0, high = topology->scene->bodies.count;
    if (index >= topology->first[high][kind])
        return iges_fail(error, IGES_ERR_NOT_FOUND, "there is no %s %zu; the scene has %zu",
                         names[kind], index, topology->first[high][kind]);
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(topology->first[middle][kind] <= index ? &low : &high) = middle;
    }
    const iges_placed_part *placed = &topology->scene->bodies.items[low];
    *item = (iges_part_item){placed, topology->parts[placed->part], topology->first[low],
                             index - topology->first[low][kind]};
    return IGES_OK;
}
