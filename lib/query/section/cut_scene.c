/* The cuts of a whole scene by a batch of planes. */
#include "base/limits.h"
#include "query/ray/batch.h"
#include "query/section/cut_part.h"
#include "query/section/integrals.h"

/* Shares of the scene's diagonal. */
static const double DEFAULT_TOLERANCE = 1e-5;
static const double LOOSE_ENDS = IGES_PRINTED; /* Joins open curves of different shells. */

typedef struct section_batch {
    const iges_index *index;
    const iges_box_tree *tree; /* Of the bodies or, without any, of the wires. */
    const iges_plane *planes;
    double tolerance;
    bool measures;
} section_batch;

/* The answer for one plane. */
typedef struct kept_section {
    iges_section_measures measures; /* Its size is 0 unless they were asked for. */
    iges_polyline *curves;
} kept_section;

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
                    batch->measures, cut);
    for (size_t i = first; i < cut->list.count && !cut->failed; i++) {
        iges_chain chain = cut->list.items[i];
        for (size_t j = chain.first; j < chain.first + chain.count; j++)
            cut->points.items[j] = point_from_body(body, cut->points.items[j]);
        if (body->moved)
            cut->list.items[i].excess =
                iges_plane_integrals_move(chain.excess, &body->placement, body->scale);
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
        iges_slice_wires(index, plane, batch->tolerance, batch->measures, cut);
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

static bool keep_section(iges_arena *arena, const iges_chains *cut, kept_section *section,
                         iges_answers *kept)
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
    section->curves = curves;
    *kept = (iges_answers){iges_arena_copy(arena, section, 1, sizeof *section), cut->list.count};
    return curves && kept->items;
}

static iges_status cut_one(const void *user, iges_query_worker *worker, size_t index,
                           iges_answers *answers, iges_error *error)
{
    const section_batch *batch = user;
    iges_chains cut = {worker->arena.context};
    iges_plane plane = unit_plane(batch->planes[index]);
    slice_scene(batch, plane, &cut);
    kept_section section = {0};
    bool too_many = cut.too_many;
    bool kept = !cut.failed &&
                (!batch->measures || iges_chains_measure(&cut, plane.normal, &section.measures)) &&
                keep_section(&worker->arena, &cut, &section, answers);
    iges_chains_release(&cut);
    if (too_many)
        return iges_fail(error, IGES_ERR_LIMIT,
                         "at a tolerance of %s, the cut by plane %zu has more than %d points, "
                         "which is the limit",
                         IGES_ROUNDED(batch->tolerance, 3), index + 1, IGES_MAX_SECTION_POINTS);
    return kept ? IGES_OK : iges_no_memory(worker->arena.context, error);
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
    section_batch batch = {index, index_top_tree(index), planes, .measures = chosen.with_measures};
    IGES_TRY(check_planes(planes, count, error));
    IGES_TRY(iges_scene_need_faces(index->scene, "sections", error));
    IGES_TRY(choose_tolerance(&batch, chosen.tolerance, error));
    iges_job job = {NULL, &batch, count, 1, chosen.threads, "cutting sections"};
    iges_batch *made = NULL;
    IGES_TRY(iges_run_batch(index->scene->context, cut_one, job, NULL, &made, error));
    *sections = (iges_sections *)made;
    return IGES_OK;
}

void iges_sections_free(iges_sections *sections)
{
    iges_batch_free((iges_batch *)sections);
}

size_t iges_sections_count(const iges_sections *sections, size_t plane)
{
    return batch_answers(sections, plane).count;
}

const iges_polyline *iges_sections_get(const iges_sections *sections, size_t plane, size_t index)
{
    iges_answers answers = batch_answers(sections, plane);
    return index < answers.count ? ((const kept_section *)answers.items)->curves + index : NULL;
}

iges_status iges_sections_get_measures(const iges_sections *sections, size_t plane,
                                       iges_section_measures *measures, iges_error *error)
{
    const kept_section *section = batch_answers(sections, plane).items;
    if (!section)
        return iges_fail(error, IGES_ERR_NOT_FOUND, "there is no section %zu", plane);
    if (!measures || section->measures.size == 0)
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the measures are NULL, or the cut was made without with_measures");
    iges_sized_write(measures, &section->measures, sizeof section->measures);
    return IGES_OK;
}
