#include "query/bvh/part_bvh.h"

#include "base/limits.h"
#include "base/parallel.h"

/* No piece is longer than its part over these, so that their boxes overlap little. */
static const iges_range PIECES_ACROSS = {8,
                                         16}; /* The more, the more faces there are to overlap. */

/* An edge's gap is seen at a few points: uneven ones, since exporters fit edges at even ones. */
static const double GAP_SAMPLES[] = {0.073, 0.371, 0.593, 0.862};
static const double GAP_SAFETY = 2;

typedef struct face_pieces {
    const iges_surface_leaf *surface_leaves;
    const iges_edge_leaf *edge_leaves;
    size_t surface_leaf_count, edge_leaf_count;
    bool not_finite;
} face_pieces;

/* One thread's work. */
typedef struct face_subdivider {
    iges_subdivider subdivider; /* First, so that its callbacks lead back here. */
    iges_arena arena;
    IGES_ARRAY(iges_surface_leaf) surface_leaves;
    IGES_ARRAY(iges_edge_leaf) edge_leaves;
    uint32_t face, coedge;
    double reach;
} face_subdivider;

typedef struct part_builder {
    iges_part_bvh *index;
    face_pieces *faces;
    face_subdivider *subdividers;
    double size, longest_piece;
} part_builder;

/* With x along one vector and y towards another, or along the axes if they give no such frame. */
static iges_transform fitting_frame(iges_vec3 along, iges_vec3 towards)
{
    iges_vec3 x = vec3_unit(along), y = vec3_unit(vec3_cross(vec3_cross(along, towards), x));
    if (!(fabs(vec3_length2(y) - 1) < 8 * DBL_EPSILON && fabs(vec3_dot(x, y)) < 8 * DBL_EPSILON))
        return transform_identity();
    return transform_into_frame(vec3(0, 0, 0), x, y, vec3_cross(x, y));
}

/* `box` is in the frame's coordinates. */
static iges_oriented_box orient_box(iges_transform frame, iges_box box)
{
    iges_vec3 center = box_center(box);
    for (int k = 0; k < 3; k++)
        frame.m[k][3] = -vec3_axis(center, k);
    return (iges_oriented_box){frame, vec3_sub(box.max, center)};
}

/* Along the longer side and the mean normal. */
static iges_oriented_box fit_patch(const iges_surface_proxy *patch, double margin)
{
    iges_vec3 u = patch_side(patch, 0), v = patch_side(patch, 1);
    iges_transform frame =
        vec3_length2(u) > vec3_length2(v) ? fitting_frame(u, v) : fitting_frame(v, u);
    iges_surface_proxy turned;
    iges_surface_proxy_move(patch, &frame, &turned);
    return orient_box(frame, box_widen(iges_surface_proxy_box(&turned), margin));
}

/* Along the chord. */
static iges_oriented_box fit_curve(const iges_curve_proxy *proxy, double margin)
{
    iges_vec3 chord = vec3_sub(proxy->points[3], proxy->points[0]);
    iges_transform frame = fitting_frame(chord, vec3_perpendicular(chord));
    iges_curve_proxy turned = iges_curve_proxy_move(proxy, &frame);
    return orient_box(frame, box_widen(iges_curve_proxy_box(&turned), margin));
}

static bool take_patch(iges_subdivider *subdivider, const iges_surface_proxy *patch,
                       iges_cover cover, double noise)
{
    face_subdivider *work = (face_subdivider *)subdivider;
    return work->surface_leaves.count < IGES_MAX_FACE_PIECES &&
           IGES_PUSH(
               work->arena.context, &work->surface_leaves,
               (iges_surface_leaf){fit_patch(patch, noise), noise, work->face, cover, *patch});
}

iges_edge_leaf iges_make_edge_leaf(const iges_curve_proxy *proxy, double noise)
{
    const iges_vec3 *p = proxy->points;
    /* The inner points of a cubic never weigh more than three quarters. */
    double sag = 0.75 * sqrt(iges_max(segment_distance2(p[0], p[3], p[1]),
                                      segment_distance2(p[0], p[3], p[2])));
    return (iges_edge_leaf){*proxy, sag + vec3_length(proxy->error) + noise, noise,
                            .coedge = IGES_NOT_ON_EDGE};
}

static bool take_curve(iges_subdivider *subdivider, const iges_curve_proxy *proxy, double noise)
{
    face_subdivider *work = (face_subdivider *)subdivider;
    iges_edge_leaf leaf = iges_make_edge_leaf(proxy, noise);
    leaf.reach = work->reach + 8 * noise;
    leaf.owner = work->face;
    leaf.coedge = work->coedge;
    return work->edge_leaves.count < IGES_MAX_FACE_PIECES &&
           IGES_PUSH(work->arena.context, &work->edge_leaves, leaf);
}

/* The gap along a coedge's edge, or at its vertices. */
static double coedge_gap(const iges_part_bvh *index, const iges_sewn_coedge *coedge)
{
    const iges_part_topology *topology = &index->topology;
    if (coedge->edge != IGES_NO_EDGE && topology->edges[coedge->edge].coedge_count < 2)
        return 0;
    const iges_trimmed_face *trimmed = part_trimmed_face(index, coedge->face);
    double gap = coedge->edge == IGES_NO_EDGE ? 0 : topology->edges[coedge->edge].gap;
    for (int end = 0; end < 2; end++) {
        iges_uv at =
            trim_point(&trimmed->trims[coedge->trim], end == 0 ? coedge->s.min : coedge->s.max);
        gap = iges_max(gap, vec3_distance(surface_point(trimmed->surface, at),
                                          topology->vertices[coedge->vertex[end]]));
    }
    for (size_t i = 0; i < IGES_COUNT(GAP_SAMPLES) && coedge->edge != IGES_NO_EDGE; i++) {
        const iges_sewn_coedge *mate = &topology->coedges[coedge->next];
        const iges_trimmed_face *other = part_trimmed_face(index, mate->face);
        double s = iges_lerp(coedge->s.min, coedge->s.max, GAP_SAMPLES[i]);
        iges_vec3 point =
            surface_point(trimmed->surface, trim_point(&trimmed->trims[coedge->trim], s));
        gap = iges_max(gap, iges_project_on_trim(other->surface, &other->trims[mate->trim], mate->s,
                                                 point, INFINITY)
                                .distance);
    }
    return gap;
}

static bool subdivide_face(const part_builder *builder, face_subdivider *work)
{
    const iges_part_topology *topology = &builder->index->topology;
    const iges_sewn_face *sewn = &topology->faces[work->face];
    const iges_trimmed_face *trimmed = part_trimmed_face(builder->index, work->face);
    for (uint32_t i = 0; i < sewn->coedge_count; i++) {
        work->coedge = sewn->first_coedge + i;
        const iges_sewn_coedge *coedge = &topology->coedges[work->coedge];
        work->reach =
            GAP_SAFETY * coedge_gap(builder->index, coedge) + IGES_SMALLEST * builder->size;
        if (!iges_subdivide_trim(&work->subdivider, trimmed, &trimmed->trims[coedge->trim],
                                 coedge->s))
            return false;
    }
    work->coedge = IGES_NOT_ON_EDGE;
    work->reach = IGES_SMALLEST * builder->size;
    return iges_subdivide_creases(&work->subdivider, trimmed, &work->arena) &&
           iges_subdivide_trimmed_face(&work->subdivider, trimmed);
}

static iges_status subdivide_faces(void *user, size_t begin, size_t end, int worker,
                                   iges_error *error)
{
    const part_builder *builder = user;
    face_subdivider *work = &builder->subdividers[worker];
    for (size_t face = begin; face < end; face++) {
        const iges_part_face *source = &builder->index->part->faces[face];
        if (!trimmed_face_is_bounded(source->trimmed))
            continue;
        work->subdivider = (iges_subdivider){take_patch, take_curve, NULL, builder->longest_piece};
        work->face = (uint32_t)face;
        work->surface_leaves.count = work->edge_leaves.count = 0;
        bool done = subdivide_face(builder, work);
        size_t surface_leaves = work->surface_leaves.count, edge_leaves = work->edge_leaves.count;
        if (surface_leaves == IGES_MAX_FACE_PIECES || edge_leaves == IGES_MAX_FACE_PIECES)
            return iges_too_many_pieces(source->place, error);
        face_pieces *pieces = &builder->faces[face];
        *pieces = (face_pieces){iges_arena_copy(&work->arena, work->surface_leaves.items,
                                                surface_leaves, sizeof(iges_surface_leaf)),
                                iges_arena_copy(&work->arena, work->edge_leaves.items, edge_leaves,
                                                sizeof(iges_edge_leaf)),
                                surface_leaves, edge_leaves, work->subdivider.not_finite};
        if (!done || !pieces->surface_leaves || !pieces->edge_leaves)
            return iges_no_memory(work->arena.context, error);
    }
    return IGES_OK;
}

static iges_status subdivide_part(iges_arena *arena, part_builder *builder, int threads,
                                  iges_error *error)
{
    iges_job job = {subdivide_faces, builder, builder->index->part->face_count, 1, threads};
    size_t workers = (size_t)iges_worker_count(arena->context, &job);
    builder->subdividers = iges_alloc(arena->context, workers, sizeof *builder->subdividers);
    if (!builder->subdividers)
        return iges_no_memory(arena->context, error);
    /* The first worker goes on with the caller's arena, so that small parts share its blocks. */
    for (size_t i = 0; i < workers; i++)
        builder->subdividers[i] =
            (face_subdivider){.arena = i == 0 ? *arena : (iges_arena){arena->context}};
    iges_status status = iges_run_job(arena->context, &job, error);
    *arena = builder->subdividers[0].arena;
    for (size_t i = 0; i < workers; i++) {
        if (i > 0)
            iges_arena_adopt(arena, &builder->subdividers[i].arena);
        iges_free(builder->subdividers[i].surface_leaves.items);
        iges_free(builder->subdividers[i].edge_leaves.items);
    }
    iges_free(builder->subdividers);
    return status;
}

static bool add_item_boxes(iges_arena *arena, iges_part_bvh *index)
{
    iges_item_box *boxes =
        iges_arena_alloc(arena, index->surface_leaf_count + index->edge_leaf_count, sizeof *boxes);
    if (!boxes)
        return false;
    index->tree.item_boxes = boxes;
    for (size_t i = 0; i < index->surface_leaf_count; i++)
        *boxes++ = iges_box_tree_item_box(&index->tree, &index->surface_leaves[i]->box);
    for (size_t i = 0; i < index->edge_leaf_count; i++) {
        const iges_edge_leaf *leaf = index->edge_leaves[i];
        iges_oriented_box box = fit_curve(&leaf->proxy, leaf->reach);
        *boxes++ = iges_box_tree_item_box(&index->tree, &box);
    }
    return true;
}

static bool build_tree(iges_arena *arena, const face_pieces *faces, iges_part_bvh *index)
{
    for (size_t face = 0; face < index->part->face_count; face++) {
        index->surface_leaf_count += faces[face].surface_leaf_count;
        index->edge_leaf_count += faces[face].edge_leaf_count;
    }
    size_t count = index->surface_leaf_count + index->edge_leaf_count, surface_leaves = 0,
           edge_leaves = 0;
    index->surface_leaves =
        iges_arena_alloc(arena, index->surface_leaf_count, sizeof(const iges_surface_leaf *));
    index->edge_leaves =
        iges_arena_alloc(arena, index->edge_leaf_count, sizeof(const iges_edge_leaf *));
    iges_box *boxes = index->surface_leaves && index->edge_leaves
                          ? iges_alloc(arena->context, count, sizeof *boxes)
                          : NULL;
    if (!boxes)
        return false;
    for (size_t face = 0; face < index->part->face_count; face++) {
        for (size_t i = 0; i < faces[face].surface_leaf_count; i++, surface_leaves++) {
            const iges_surface_leaf *leaf = index->surface_leaves[surface_leaves] =
                &faces[face].surface_leaves[i];
            boxes[surface_leaves] = box_widen(iges_surface_proxy_box(&leaf->patch), leaf->noise);
        }
        for (size_t i = 0; i < faces[face].edge_leaf_count; i++, edge_leaves++) {
            const iges_edge_leaf *leaf = index->edge_leaves[edge_leaves] =
                &faces[face].edge_leaves[i];
            boxes[index->surface_leaf_count + edge_leaves] =
                box_widen(iges_curve_proxy_box(&leaf->proxy), leaf->reach);
            index->widest_reach = iges_max(index->widest_reach, leaf->reach);
        }
    }
    bool built = iges_box_tree_build(arena, boxes, count, &index->tree);
    iges_free(boxes);
    return built && add_item_boxes(arena, index);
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

iges_status iges_part_bvh_build(iges_arena *arena, const iges_part *part,
                                const iges_part_topology *topology, int threads,
                                iges_diagnostics *diagnostics, iges_part_bvh *index,
                                iges_error *error)
{
    *index = (iges_part_bvh){part, arena->context, .tree.box = box_empty()};
    if (part->face_count == 0)
        return IGES_OK;
    index->topology = *topology;
    index->part = part = topology->part;
    for (size_t i = 0; i < index->topology.shell_count; i++)
        index->closed_shell_count += index->topology.shells[i].closed;

    double size = box_diagonal(part->box);
    part_builder builder = {
        index, iges_alloc_zeroed(arena->context, part->face_count, sizeof(face_pieces)),
        .size = size > 0 ? size : 1};
    builder.longest_piece =
        builder.size / range_clamp(PIECES_ACROSS, sqrt((double)part->face_count));
    if (!builder.faces)
        return iges_no_memory(arena->context, error);
    iges_status status = subdivide_part(arena, &builder, threads, error);
    if (status == IGES_OK &&
        !(build_tree(arena, builder.faces, index) && iges_part_weigh_vertices(arena, index)))
        status = iges_no_memory(arena->context, error);
    for (size_t i = 0; diagnostics && i < part->face_count; i++) {
        bool bounded = trimmed_face_is_bounded(part->faces[i].trimmed);
        if (!bounded || builder.faces[i].not_finite)
            iges_report_not_indexed(diagnostics, part->faces[i].place, bounded);
    }
    iges_free(builder.faces);
    return status;
}
