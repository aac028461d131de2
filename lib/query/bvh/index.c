#include "query/bvh/index.h"

#include "base/limits.h"

/* A part with this many faces keeps the threads busy by itself; smaller ones are shared out. */
enum { LARGE_PART = 64 };

typedef struct part_worker {
    iges_arena arena;
    iges_diagnostics diagnostics;
} part_worker;

typedef struct index_builder {
    iges_index *index;
    part_worker workers[IGES_MAX_WORKERS];
} index_builder;

static iges_status build_part(iges_index *index, size_t number, int threads, part_worker *worker,
                              iges_error *error)
{
    const iges_part *part = &index->scene->parts.items[number];
    iges_indexed_part *indexed = &index->parts[number];
    const iges_part_topology *topology = NULL;
    if (part->face_count > 0)
        IGES_TRY(scene_part_topology(index->scene, number, threads, &topology, error));
    IGES_TRY(iges_part_bvh_build(&worker->arena, part, topology, threads, &worker->diagnostics,
                                 &indexed->faces, error));
    if (!part->solid)
        return IGES_OK;
    iges_error cause;
    iges_status status =
        iges_solid_bvh_create(&worker->arena, part->solid, &indexed->evaluator, &cause);
    if (iges_is_fatal(status) && error)
        *error = cause;
    if (iges_is_fatal(status))
        return status;
    if (status != IGES_OK) {
        indexed->evaluator = NULL;
        iges_diagnose(&worker->diagnostics, IGES_SEVERITY_ERROR, part->place,
                      IGES_CODE("query-unsupported"), "%s; the solid is left out of rays",
                      cause.message);
    }
    return IGES_OK;
}

static iges_status build_small_parts(void *user, size_t begin, size_t end, int worker,
                                     iges_error *error)
{
    index_builder *builder = user;
    for (size_t i = begin; i < end; i++)
        if (builder->index->scene->parts.items[i].face_count < LARGE_PART)
            IGES_TRY(build_part(builder->index, i, 1, &builder->workers[worker], error));
    return IGES_OK;
}

static iges_status build_parts(iges_index *index, int threads, iges_error *error)
{
    const iges_scene *scene = index->scene;
    index_builder builder = {index};
    for (int i = 0; i < IGES_MAX_WORKERS; i++)
        builder.workers[i] = (part_worker){{scene->context}, {.arena = {scene->context}}};
    iges_job job = {build_small_parts, &builder, scene->parts.count, 1, threads, "indexing"};
    iges_status status = IGES_OK;
    for (size_t i = 0; i < scene->parts.count && status == IGES_OK; i++)
        if (scene->parts.items[i].face_count >= LARGE_PART)
            status = build_part(index, i, threads, &builder.workers[0], error);
    if (status == IGES_OK)
        status = iges_run_job(scene->context, &job, error);
    for (int i = 0; i < IGES_MAX_WORKERS; i++) {
        iges_arena_adopt(&index->arena, &builder.workers[i].arena);
        iges_diagnostics_adopt(&index->diagnostics, &builder.workers[i].diagnostics);
        iges_diagnostics_release(&builder.workers[i].diagnostics);
    }
    return status;
}

static bool place_bodies(iges_index *index)
{
    const iges_scene *scene = index->scene;
    size_t count = scene->bodies.count;
    index->inverses = iges_arena_alloc(&index->arena, count, sizeof *index->inverses);
    iges_box *boxes = index->inverses ? iges_alloc(scene->context, count, sizeof *boxes) : NULL;
    if (!boxes)
        return false;
    for (size_t i = 0; i < count; i++) {
        const iges_transform *placement = &scene->bodies.items[i].placement;
        const iges_indexed_part *part = body_part(index, i);
        iges_box box = part->faces.tree.box;
        if (part->evaluator)
            box = box_join(box, part->evaluator->csg.box);
        boxes[i] = box_is_empty(box) ? box : iges_transform_box(placement, box);
        index->inverses[i] = iges_transform_invert(placement);
        index->enclosure_count += part->evaluator ? 1 : part->faces.closed_shell_count;
    }
    bool built = iges_box_tree_build(&index->arena, boxes, count, &index->bodies);
    iges_free(boxes);
    return built;
}

typedef struct wire_subdivider {
    iges_subdivider subdivider; /* First, so that its callback leads back here. */
    iges_index *index;
    uint32_t wire;
    size_t count;
} wire_subdivider;

static bool take_wire_curve_proxy(iges_subdivider *subdivider, const iges_curve_proxy *proxy,
                                  double noise)
{
    wire_subdivider *work = (wire_subdivider *)subdivider;
    iges_edge_leaf leaf = iges_make_edge_leaf(proxy, noise);
    leaf.owner = work->wire;
    return ++work->count < IGES_MAX_FACE_PIECES &&
           IGES_PUSH(work->index->scene->context, &work->index->wires.edge_leaves, leaf);
}

static iges_status subdivide_wire(iges_index *index, size_t wire, iges_error *error)
{
    const iges_curve *curve = index->scene->wires.items[wire].curve;
    wire_subdivider work = {{NULL, take_wire_curve_proxy, NULL, INFINITY}, index, (uint32_t)wire};
    bool bounded = range_is_finite(curve->domain.range);
    if (bounded && !iges_subdivide_curve(&work.subdivider, curve, curve->domain.range))
        return work.count < IGES_MAX_FACE_PIECES ? iges_no_memory(index->scene->context, error)
                                                 : iges_too_many_pieces(curve->place, error);
    if (!bounded || work.subdivider.not_finite)
        iges_report_not_indexed(&index->diagnostics, curve->place, bounded);
    return IGES_OK;
}

static bool build_wire_tree(iges_index *index)
{
    const iges_scene *scene = index->scene;
    iges_wire_index *wires = &index->wires;
    size_t sets = scene->point_sets.count;
    size_t *firsts = iges_arena_zeroed(&index->arena, sets + 1, sizeof *firsts);
    if (!firsts)
        return false;
    for (size_t i = 0; i < sets; i++)
        firsts[i + 1] = firsts[i] + scene->point_sets.items[i].count;
    wires->first_points = firsts;

    size_t count = 0;
    iges_box *boxes =
        iges_alloc(scene->context, wires->edge_leaves.count + firsts[sets], sizeof *boxes);
    if (!boxes)
        return false;
    for (size_t i = 0; i < wires->edge_leaves.count; i++)
        boxes[count++] = box_widen(iges_curve_proxy_box(&wires->edge_leaves.items[i].proxy),
                                   wires->edge_leaves.items[i].noise);
    for (size_t i = 0; i < sets; i++) {
        const iges_point_set *set = &scene->point_sets.items[i];
        for (size_t j = 0; j < set->count; j++)
            boxes[count++] = isfinite(vec3_length2(set->points[j]))
                                 ? (iges_box){set->points[j], set->points[j]}
                                 : box_empty();
    }
    bool built = iges_box_tree_build(&index->arena, boxes, count, &wires->tree);
    iges_free(boxes);
    return built;
}

iges_vec3 iges_stored_point(const iges_index *index, uint32_t item, const iges_point_set **set)
{
    const size_t *firsts = index->wires.first_points;
    size_t point = item - index->wires.edge_leaves.count, low = 0,
           high = index->scene->point_sets.count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(firsts[middle] <= point ? &low : &high) = middle;
    }
    *set = &index->scene->point_sets.items[low];
    return (*set)->points[point - firsts[low]];
}

static iges_status build(iges_index *index, int threads, iges_error *error)
{
    const iges_scene *scene = index->scene;
    index->parts = iges_arena_zeroed(&index->arena, scene->parts.count, sizeof *index->parts);
    if (!index->parts)
        return iges_no_memory(scene->context, error);
    IGES_TRY(build_parts(index, threads, error));
    if (!place_bodies(index))
        return iges_no_memory(scene->context, error);
    if (!index->bodies.nodes) {
        for (size_t i = 0; i < scene->wires.count; i++)
            IGES_TRY(subdivide_wire(index, i, error));
        if (!build_wire_tree(index))
            return iges_no_memory(scene->context, error);
    }
    return iges_diagnostics_finish(&index->diagnostics, error);
}

iges_status iges_index_create(const iges_scene *scene, const iges_index_options *options,
                              iges_index **index, iges_error *error)
{
    if (index)
        *index = NULL;
    if (!scene || !index)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the scene or the place for the index is NULL");
    iges_index_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    IGES_TRY(iges_check_threads(chosen.threads, error));
    iges_index *made = iges_alloc(scene->context, 1, sizeof *made);
    if (!made)
        return iges_no_memory(scene->context, error);
    *made = (iges_index){scene, {scene->context}, {.arena = {scene->context}}};
    iges_status status = build(made, chosen.threads, error);
    if (status == IGES_OK)
        *index = made;
    else
        iges_index_free(made);
    return status;
}

void iges_index_free(iges_index *index)
{
    if (!index)
        return;
    iges_free(index->wires.edge_leaves.items);
    iges_diagnostics_release(&index->diagnostics);
    iges_arena_release(&index->arena);
    iges_free(index);
}

const iges_diagnostics *iges_index_get_diagnostics(const iges_index *index)
{
    return index ? &index->diagnostics : NULL;
}

iges_status iges_check_query_vector(iges_vec3 vector, const char *what, size_t number,
                                    iges_error *error)
{
    const double most = IGES_MAX_QUERY_COORDINATE;
    if (fabs(vector.x) <= most && fabs(vector.y) <= most && fabs(vector.z) <= most)
        return IGES_OK;
    return iges_fail(error, IGES_ERR_ARGUMENT,
                     "%s %zu is (%s, %s, %s); expected finite numbers of a size up to %s", what,
                     number + 1, IGES_NUM(vector.x), IGES_NUM(vector.y), IGES_NUM(vector.z),
                     IGES_NUM(most));
}
