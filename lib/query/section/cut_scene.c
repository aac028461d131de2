/* The cuts of a whole scene by a batch of planes. */
#include "base/limits.h"
#include "query/section/cut_part.h"

/* Shares of the scene's diagonal. */
static const double DEFAULT_TOLERANCE = 1e-5;
static const double LOOSE_ENDS =
    IGES_PRINTED; /* Open curves of different shells are joined within this. */

typedef struct section {
    const iges_polyline *curves;
    size_t count;
} section;

struct iges_sections {
    iges_arena arena;
    section *planes;
    size_t count;
};

typedef struct section_batch {
    const iges_index *index;
    const iges_box_tree *tree; /* Of the bodies or, without any, of the wires. */
    const iges_plane *planes;
    double tolerance;
    iges_sections *sections;
    iges_arena arenas[IGES_MAX_WORKERS];
} section_batch;

static iges_plane unit_plane(iges_plane plane)
{
    iges_vec3 normal = vec3_direction(plane.normal);
    return (iges_plane){normal, plane.offset / vec3_dot(normal, plane.normal)};
}

static void slice_body(const section_batch *batch, size_t number, iges_plane plane,
                       iges_chains *cut)
{
    const iges_placed_part *body = &batch->index->scene->bodies.items[number];
    iges_plane own = plane;
    if (body->moved) {
        const iges_transform *map = &body->placement;
        own = unit_plane(
            (iges_plane){transform_transposed(map, plane.normal),
                         plane.offset - vec3_dot(plane.normal, transform_column(map, 3))});
    }
    size_t first = cut->list.count;
    iges_slice_part(&body_part(batch->index, number)->faces, own, batch->tolerance / body->scale,
                    cut);
    for (size_t i = first; i < cut->list.count && !cut->failed; i++) {
        iges_chain chain = cut->list.items[i];
        for (size_t j = chain.first; j < chain.first + chain.count; j++)
            cut->points.items[j] = point_from_body(body, cut->points.items[j]);
        if (body->mirrored)
            iges_chains_reverse(cut, i);
    }
}

static void slice_scene(const section_batch *batch, iges_plane plane, iges_chains *cut)
{
    const iges_index *index = batch->index;
    const iges_box_tree *tree = batch->tree;
    if (tree == &index->bodies) {
        iges_item_list bodies = {0};
        iges_range offsets = {plane.offset - batch->tolerance, plane.offset + batch->tolerance};
        cut->failed = !iges_box_tree_slice(cut->context, tree, plane.normal, offsets, &bodies);
        for (size_t i = 0; i < bodies.count && !cut->failed; i++)
            slice_body(batch, bodies.items[i], plane, cut);
        iges_free(bodies.items);
    } else {
        iges_slice_wires(index, plane, batch->tolerance, cut);
    }
    for (size_t i = 0; i < cut->points.count; i++) {
        iges_vec3 *point = &cut->points.items[i];
        *point =
            vec3_add_scaled(*point, plane.normal, plane.offset - vec3_dot(plane.normal, *point));
    }
    double noise = 256 * tree_noise(tree), merge = IGES_MERGE_SHARE * batch->tolerance;
    iges_chains_join(cut, (iges_joining){LOOSE_ENDS * tree->size + noise, merge, false});
    iges_chains_straighten(cut, iges_min(noise, 1e-3 * merge));
}

static bool keep_section(iges_arena *arena, const iges_chains *cut, section *kept)
{
    iges_polyline *curves = iges_arena_alloc(arena, cut->list.count, sizeof *curves);
    for (size_t i = 0; curves && i < cut->list.count; i++) {
        iges_chain chain = cut->list.items[i];
        curves[i] = (iges_polyline){
            chain.count,
            iges_arena_copy(arena, cut->points.items + chain.first, chain.count, sizeof(iges_vec3)),
            chain.closed && chain.count > 2};
        if (!curves[i].points)
            return false;
    }
    *kept = (section){curves, cut->list.count};
    return curves != NULL;
}

static iges_status cut_some(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    section_batch *batch = user;
    iges_arena *arena = &batch->arenas[worker];
    for (size_t i = begin; i < end; i++) {
        iges_chains cut = {arena->context};
        slice_scene(batch, unit_plane(batch->planes[i]), &cut);
        bool kept = !cut.failed && keep_section(arena, &cut, &batch->sections->planes[i]);
        bool too_many = cut.too_many;
        iges_chains_release(&cut);
        if (too_many)
            return iges_fail(error, IGES_ERR_LIMIT,
                             "at a tolerance of %s, the cut by plane %zu has more than %d points, "
                             "which is the limit",
                             IGES_ROUNDED(batch->tolerance, 3), i + 1, IGES_MAX_SECTION_POINTS);
        if (!kept)
            return iges_no_memory(arena->context, error);
    }
    return IGES_OK;
}

static iges_status check_planes(const iges_plane *planes, size_t count, iges_error *error)
{
    for (size_t i = 0; i < count; i++) {
        iges_plane plane = planes[i];
        if (!isfinite(unit_plane(plane).offset))
            return iges_fail(error, IGES_ERR_ARGUMENT,
                             "plane %zu has the normal (%s, %s, %s) and the offset %s; expected "
                             "finite numbers, and a normal that is not 0",
                             i + 1, IGES_NUM(plane.normal.x), IGES_NUM(plane.normal.y),
                             IGES_NUM(plane.normal.z), IGES_NUM(plane.offset));
    }
    return IGES_OK;
}

static iges_status choose_tolerance(section_batch *batch, double asked, iges_error *error)
{
    if (!(asked >= 0 && asked < INFINITY))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the tolerance is %s; expected a positive length", IGES_NUM(asked));
    double size = box_diagonal(batch->index->scene->box);
    if (!(size > 0))
        size = batch->tree->size;
    double least = iges_max(IGES_MIN_SECTION_TOLERANCE * size, 16 * tree_noise(batch->tree));
    if (asked > 0 && asked < least)
        return iges_fail(error, IGES_ERR_LIMIT,
                         "the tolerance is %s; for a model of this size and place, expected at "
                         "least %s",
                         IGES_NUM(asked), IGES_ROUNDED(1.05 * least, 2));
    batch->tolerance = asked > 0 ? asked : iges_max(DEFAULT_TOLERANCE * size, least);
    return IGES_OK;
}

static iges_status cut_all(section_batch *batch, int threads, iges_error *error)
{
    iges_sections *sections = batch->sections;
    iges_context *context = sections->arena.context;
    sections->planes = iges_arena_alloc(&sections->arena, sections->count, sizeof(section));
    if (!sections->planes)
        return iges_no_memory(context, error);
    for (int i = 0; i < IGES_MAX_WORKERS; i++)
        batch->arenas[i] = (iges_arena){context};
    iges_job job = {cut_some, batch, sections->count, 1, threads, "cutting sections"};
    iges_status status = iges_run_job(context, &job, error);
    for (int i = 0; i < IGES_MAX_WORKERS; i++)
        iges_arena_adopt(&sections->arena, &batch->arenas[i]);
    return status;
}

iges_status iges_index_cut(const iges_index *index, const iges_plane *planes, size_t count,
                           const iges_section_options *options, iges_sections **sections,
                           iges_error *error)
{
    if (sections)
        *sections = NULL;
    if (!index || !sections || (!planes && count > 0))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the index, the planes or the place for the sections is NULL");
    iges_section_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    section_batch batch = {index, index->bodies.nodes ? &index->bodies : &index->wires.tree,
                           planes};
    IGES_TRY(iges_check_threads(chosen.threads, error));
    IGES_TRY(check_planes(planes, count, error));
    IGES_TRY(iges_index_need_faces(index, "sections", error));
    IGES_TRY(choose_tolerance(&batch, chosen.tolerance, error));

    iges_context *context = index->scene->context;
    batch.sections = iges_alloc(context, 1, sizeof **sections);
    if (!batch.sections)
        return iges_no_memory(context, error);
    *batch.sections = (iges_sections){{context}, NULL, count};
    iges_status status = cut_all(&batch, chosen.threads, error);
    if (status == IGES_OK)
        *sections = batch.sections;
    else
        iges_sections_free(batch.sections);
    return status;
}

void iges_sections_free(iges_sections *sections)
{
    if (!sections)
        return;
    iges_arena_release(&sections->arena);
    iges_free(sections);
}

size_t iges_sections_count(const iges_sections *sections, size_t plane)
{
    return sections && plane < sections->count ? sections->planes[plane].count : 0;
}

const iges_polyline *iges_sections_get(const iges_sections *sections, size_t plane, size_t index)
{
    return index < iges_sections_count(sections, plane) ? &sections->planes[plane].curves[index]
                                                        : NULL;
}
