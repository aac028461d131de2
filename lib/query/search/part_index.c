#include "query/search/part_index.h"

#include "base/limits.h"
#include "base/parallel.h"

/* No piece is longer than this share of its part, so that their boxes overlap little. */
static const double LONGEST_PIECE = 1.0 / 8;

/* An edge's gap is seen at some places only: uneven ones, since exporters fit edges at even ones.
 */
static const double GAP_SAMPLES[] = {0.073, 0.371, 0.593, 0.862};
static const double GAP_SAFETY = 2;

/* As a share of the part's size: edges are this wide even where they fit exactly. */
static const double LEAST_REACH = 1e-12;

typedef struct face_pieces {
    const iges_tile *tiles;
    const iges_cord *cords;
    size_t tile_count, cord_count;
    bool not_finite;
} face_pieces;

/* One thread's work. */
typedef struct face_tiler {
    iges_tiler tiler; /* First, so that its callbacks lead back here. */
    iges_arena arena;
    IGES_ARRAY(iges_tile) tiles;
    IGES_ARRAY(iges_cord) cords;
    uint32_t face, use;
    double reach;
} face_tiler;

typedef struct part_builder {
    iges_part_index *index;
    face_pieces *faces;
    face_tiler *tilers;
    double size;
} part_builder;

/* Along the longer side and the mean normal, or along the axes if the patch has neither. */
static iges_transform fitting_frame(const iges_patch *patch)
{
    iges_vec3 u = patch_side(patch, 0), v = patch_side(patch, 1);
    iges_vec3 x = vec3_unit(vec3_length2(u) > vec3_length2(v) ? u : v);
    iges_vec3 y = vec3_unit(vec3_cross(vec3_cross(u, v), x));
    if (!(fabs(vec3_length2(y) - 1) < 8 * DBL_EPSILON && fabs(vec3_dot(x, y)) < 8 * DBL_EPSILON))
        return transform_identity();
    return view_from(vec3(0, 0, 0), x, y, vec3_cross(x, y));
}

static bool take_patch(iges_tiler *tiler, const iges_patch *patch, iges_cover cover, double noise)
{
    face_tiler *work = (face_tiler *)tiler;
    iges_transform frame = fitting_frame(patch);
    iges_patch turned;
    iges_patch_move(patch, &frame, &turned);
    iges_box box = box_widen(iges_patch_box(&turned), noise);
    iges_vec3 center = box_center(box);
    for (int k = 0; k < 3; k++)
        frame.m[k][3] = -vec3_axis(center, k);
    return work->tiles.count < IGES_MAX_FACE_PIECES &&
           IGES_PUSH(
               work->arena.context, &work->tiles,
               (iges_tile){frame, vec3_sub(box.max, center), noise, work->face, cover, *patch});
}

iges_cord iges_cord_of(const iges_strand *strand, double noise)
{
    const iges_vec3 *p = strand->points;
    /* The inner points of a cubic never weigh more than three quarters. */
    double sag = 0.75 * sqrt(iges_max(segment_distance2(p[0], p[3], p[1]),
                                      segment_distance2(p[0], p[3], p[2])));
    return (iges_cord){*strand, sag + vec3_length(strand->error) + noise, noise,
                       .use = IGES_NO_USE};
}

static bool take_strand(iges_tiler *tiler, const iges_strand *strand, double noise)
{
    face_tiler *work = (face_tiler *)tiler;
    iges_cord cord = iges_cord_of(strand, noise);
    cord.reach = work->reach + 8 * noise;
    cord.owner = work->face;
    cord.use = work->use;
    return work->cords.count < IGES_MAX_FACE_PIECES &&
           IGES_PUSH(work->arena.context, &work->cords, cord);
}

/* The gap along a use's edge, or at its vertices. */
static double use_gap(const iges_part_index *index, const iges_sewn_coedge *use)
{
    const iges_part_topology *topology = &index->topology;
    if (use->edge != IGES_NO_EDGE && topology->edges[use->edge].coedge_count < 2)
        return 0;
    const iges_trimmed_face *trimmed = part_trimmed_face(index, use->face);
    double gap = use->edge == IGES_NO_EDGE ? 0 : topology->edges[use->edge].gap;
    for (int end = 0; end < 2; end++) {
        iges_uv at = trim_point(&trimmed->trims[use->trim], end == 0 ? use->s.min : use->s.max);
        gap = iges_max(gap, vec3_distance(surface_point(trimmed->surface, at),
                                          topology->vertices[use->vertex[end]]));
    }
    for (size_t i = 0; i < IGES_COUNT(GAP_SAMPLES) && use->edge != IGES_NO_EDGE; i++) {
        const iges_sewn_coedge *mate = &topology->coedges[use->next];
        const iges_trimmed_face *other = part_trimmed_face(index, mate->face);
        double s = iges_lerp(use->s.min, use->s.max, GAP_SAMPLES[i]);
        iges_vec3 point =
            surface_point(trimmed->surface, trim_point(&trimmed->trims[use->trim], s));
        gap = iges_max(
            gap, iges_trim_nearest(other->surface, &other->trims[mate->trim], mate->s, point, &s));
    }
    return gap;
}

static bool tile_face(const part_builder *builder, face_tiler *work)
{
    const iges_part_topology *topology = &builder->index->topology;
    const iges_sewn_face *sewn = &topology->faces[work->face];
    const iges_trimmed_face *trimmed = part_trimmed_face(builder->index, work->face);
    for (uint32_t i = 0; i < sewn->coedge_count; i++) {
        work->use = sewn->first_coedge + i;
        const iges_sewn_coedge *use = &topology->coedges[work->use];
        work->reach = GAP_SAFETY * use_gap(builder->index, use) + LEAST_REACH * builder->size;
        if (!iges_tile_trim(&work->tiler, trimmed, &trimmed->trims[use->trim], use->s))
            return false;
    }
    work->use = IGES_NO_USE;
    work->reach = LEAST_REACH * builder->size;
    return iges_tile_creases(&work->tiler, trimmed, &work->arena) &&
           iges_tile_trimmed_face(&work->tiler, trimmed);
}

static iges_status tile_faces(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    const part_builder *builder = user;
    face_tiler *work = &builder->tilers[worker];
    for (size_t face = begin; face < end; face++) {
        const iges_part_face *source = &builder->index->part->faces[face];
        if (!trimmed_face_is_bounded(source->trimmed))
            continue;
        work->tiler = (iges_tiler){take_patch, take_strand, NULL, LONGEST_PIECE * builder->size};
        work->face = (uint32_t)face;
        work->tiles.count = work->cords.count = 0;
        bool done = tile_face(builder, work);
        size_t tiles = work->tiles.count, cords = work->cords.count;
        if (tiles == IGES_MAX_FACE_PIECES || cords == IGES_MAX_FACE_PIECES)
            return iges_too_many_pieces(source->place, error);
        face_pieces *pieces = &builder->faces[face];
        *pieces = (face_pieces){
            iges_arena_copy(&work->arena, work->tiles.items, tiles, sizeof(iges_tile)),
            iges_arena_copy(&work->arena, work->cords.items, cords, sizeof(iges_cord)), tiles,
            cords, work->tiler.not_finite};
        if (!done || !pieces->tiles || !pieces->cords)
            return iges_no_memory(work->arena.context, error);
    }
    return IGES_OK;
}

static iges_status tile_part(iges_arena *arena, part_builder *builder, int threads,
                             iges_error *error)
{
    iges_job job = {tile_faces, builder, builder->index->part->face_count, 1, threads};
    size_t workers = (size_t)iges_worker_count(arena->context, &job);
    builder->tilers = iges_alloc(arena->context, workers, sizeof *builder->tilers);
    if (!builder->tilers)
        return iges_no_memory(arena->context, error);
    /* The first worker goes on with the caller's arena, so that small parts share its blocks. */
    for (size_t i = 0; i < workers; i++)
        builder->tilers[i] = (face_tiler){.arena = i == 0 ? *arena : (iges_arena){arena->context}};
    iges_status status = iges_run_job(arena->context, &job, error);
    *arena = builder->tilers[0].arena;
    for (size_t i = 0; i < workers; i++) {
        if (i > 0)
            iges_arena_adopt(arena, &builder->tilers[i].arena);
        iges_free(builder->tilers[i].tiles.items);
        iges_free(builder->tilers[i].cords.items);
    }
    iges_free(builder->tilers);
    return status;
}

static bool plant_tree(iges_arena *arena, const face_pieces *faces, iges_part_index *index)
{
    for (size_t face = 0; face < index->part->face_count; face++) {
        index->tile_count += faces[face].tile_count;
        index->cord_count += faces[face].cord_count;
    }
    size_t count = index->tile_count + index->cord_count, tiles = 0, cords = 0;
    index->tiles = iges_arena_alloc(arena, index->tile_count, sizeof(const iges_tile *));
    index->cords = iges_arena_alloc(arena, index->cord_count, sizeof(const iges_cord *));
    iges_box *boxes =
        index->tiles && index->cords ? iges_alloc(arena->context, count, sizeof *boxes) : NULL;
    if (!boxes)
        return false;
    for (size_t face = 0; face < index->part->face_count; face++) {
        for (size_t i = 0; i < faces[face].tile_count; i++, tiles++) {
            const iges_tile *tile = index->tiles[tiles] = &faces[face].tiles[i];
            boxes[tiles] = box_widen(iges_patch_box(&tile->patch), tile->noise);
        }
        for (size_t i = 0; i < faces[face].cord_count; i++, cords++) {
            const iges_cord *cord = index->cords[cords] = &faces[face].cords[i];
            boxes[index->tile_count + cords] =
                box_widen(iges_strand_box(&cord->strand), cord->reach);
            index->widest_reach = iges_max(index->widest_reach, cord->reach);
        }
    }
    bool built = iges_box_tree_build(arena, boxes, count, &index->tree);
    iges_free(boxes);
    return built;
}

iges_status iges_too_many_pieces(iges_place place, iges_error *error)
{
    return iges_fail_at(error, IGES_ERR_LIMIT, place,
                        "it takes %d or more nearly flat pieces to index it, which is the limit",
                        IGES_MAX_FACE_PIECES);
}

void iges_report_not_indexed(iges_diagnostics *diagnostics, iges_place place, bool bounded)
{
    if (bounded)
        iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("query-not-finite"),
                      "some of its points are not finite; those are left out of rays, closest "
                      "points and sections");
    else
        iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("query-unbounded"),
                      "it has no bounds; it is left out of rays, closest points and sections");
}

iges_status iges_part_index_build(iges_arena *arena, const iges_part *part, int threads,
                                  iges_diagnostics *diagnostics, iges_part_index *index,
                                  iges_error *error)
{
    *index = (iges_part_index){part, .tree.box = box_empty()};
    if (part->face_count == 0)
        return IGES_OK;
    IGES_TRY(iges_sew(part, NULL, threads, arena, &index->topology, error));
    for (size_t i = 0; i < index->topology.shell_count; i++)
        index->closed_shell_count += index->topology.shells[i].closed;

    double size = box_diagonal(part->box);
    part_builder builder = {
        index, iges_alloc_zeroed(arena->context, part->face_count, sizeof(face_pieces)),
        .size = size > 0 ? size : 1};
    if (!builder.faces)
        return iges_no_memory(arena->context, error);
    iges_status status = tile_part(arena, &builder, threads, error);
    if (status == IGES_OK &&
        !(plant_tree(arena, builder.faces, index) && iges_part_weigh_vertices(arena, index)))
        status = iges_no_memory(arena->context, error);
    for (size_t i = 0; diagnostics && i < part->face_count; i++) {
        bool bounded = trimmed_face_is_bounded(part->faces[i].trimmed);
        if (!bounded || builder.faces[i].not_finite)
            iges_report_not_indexed(diagnostics, part->faces[i].place, bounded);
    }
    iges_free(builder.faces);
    return status;
}
