/*
 * From loops that close in (u, v) to loops that close in space. Poles and bridged gaps have no
 * edge, and drop out. So does a seam that the written surface does not have.
 */
#include "export/brep/brep.h"

#include "base/sets.h"

#include <stdlib.h>

typedef struct loop_builder {
    const brep_face_source *source;
    const iges_trimmed_face *trimmed;
    const iges_sewn_coedge *coedges; /* Of this face, which the arrays below follow. */
    uint32_t first, count;
    bool drops_seams;
    uint32_t *after, *loop_of;
    bool *taken;
    uint32_t *pieces; /* Sets of the trimmed face's loops. */
    double *areas;    /* Of those, in (u, v). */
} loop_builder;

static bool is_dropped_seam(const loop_builder *builder, uint32_t index)
{
    const iges_sewn_coedge *coedge = &builder->coedges[index];
    uint32_t partner = coedge->next - builder->first;
    return builder->drops_seams && partner != index && partner < builder->count;
}

static void link_coedges(loop_builder *builder)
{
    for (uint32_t loop = 0, i = 0; loop < builder->trimmed->loop_count; loop++) {
        iges_trim_loop trims = builder->trimmed->loops[loop];
        uint32_t start = i;
        for (; i < builder->count && builder->coedges[i].trim < trims.first_trim + trims.trim_count;
             i++) {
            builder->loop_of[i] = loop;
            builder->after[i] = i + 1;
        }
        if (i > start)
            builder->after[i - 1] = start;
    }
}

/* The loop's area if `point` is NULL, and otherwise how often it winds round that. */
static double sum_over_loop(const iges_trimmed_face *trimmed, size_t loop, const iges_uv *point)
{
    const iges_trim *trims = trimmed->trims + trimmed->loops[loop].first_trim;
    double sum = 0;
    for (size_t i = 0; i < trimmed->loops[loop].trim_count; i++)
        for (size_t k = 0; k < trims[i].segment_count; k++)
            sum += point ? iges_pcurve_winding(&trims[i].segments[k], *point)
                         : iges_pcurve_area(&trims[i].segments[k], trim_start(trims).u);
    return sum;
}

/* A hole goes with the smallest outer loop round it, or failing that with the largest. */
static void find_pieces(loop_builder *builder)
{
    const iges_trimmed_face *trimmed = builder->trimmed;
    uint32_t largest = 0, outer_count = 0;
    for (uint32_t i = 0; i < trimmed->loop_count; i++) {
        builder->pieces[i] = i;
        builder->areas[i] = trimmed->loop_count > 1 ? sum_over_loop(trimmed, i, NULL) : 1;
        largest = builder->areas[i] > builder->areas[largest] ? i : largest;
        outer_count += builder->areas[i] > 0;
    }
    for (uint32_t i = 0; i < trimmed->loop_count; i++) {
        if (builder->areas[i] > 0)
            continue;
        const iges_trim *trim = &trimmed->trims[trimmed->loops[i].first_trim];
        iges_uv point = trim_point(trim, trim_range(trim).max / 2);
        uint32_t owner = largest;
        for (uint32_t k = 0; outer_count > 1 && k < trimmed->loop_count; k++)
            if (builder->areas[k] > 0 && builder->areas[k] < builder->areas[owner] &&
                sum_over_loop(trimmed, k, &point) != 0)
                owner = k;
        iges_set_join(builder->pieces, i, owner);
    }
    for (uint32_t i = 0; i < builder->count; i++)
        if (is_dropped_seam(builder, i))
            iges_set_join(builder->pieces, builder->loop_of[i],
                          builder->loop_of[builder->coedges[i].next - builder->first]);
}

/* Follows the chain from a coedge into `loop`. Returns the size of the box round its samples. */
static double follow_loop(const loop_builder *builder, uint32_t start, bool backwards,
                          brep_loop *loop)
{
    iges_box box = box_empty();
    for (uint32_t i = start; !builder->taken[i];) {
        const iges_sewn_coedge *coedge = &builder->coedges[i];
        builder->taken[i] = true;
        if (is_dropped_seam(builder, i)) {
            i = builder->after[coedge->next - builder->first];
            continue;
        }
        const iges_trim *trim = &builder->trimmed->trims[coedge->trim];
        for (size_t k = 0; builder->drops_seams && k < trim->sample_count; k++)
            box = box_add(box, trim->samples[k].point);
        if (coedge->edge != IGES_NO_EDGE &&
            !builder->source->short_edges[coedge->edge - builder->source->first_edge])
            loop->coedges[loop->count++] =
                (brep_coedge){coedge->edge, coedge->forward != backwards, builder->first + i};
        i = builder->after[i];
    }
    for (size_t i = 0; backwards && i < loop->count / 2; i++) {
        brep_coedge held = loop->coedges[i];
        loop->coedges[i] = loop->coedges[loop->count - 1 - i];
        loop->coedges[loop->count - 1 - i] = held;
    }
    return box_diagonal(box);
}

/* Takes one piece's loops, the outer one first. Their coedges go to `*room`, which moves on. */
static void take_piece(const loop_builder *builder, uint32_t piece, brep_face *face,
                       brep_coedge **room)
{
    double most = -INFINITY;
    for (uint32_t i = 0; i < builder->count; i++) {
        if (builder->taken[i] || iges_set_find(builder->pieces, builder->loop_of[i]) != piece)
            continue;
        brep_loop loop = {*room};
        double size = follow_loop(builder, i, face->surface->shape.opposed, &loop);
        size = builder->drops_seams ? size : builder->areas[builder->loop_of[i]];
        if (loop.count == 0)
            continue;
        *room += loop.count;
        face->loops[face->loop_count++] = size > most && most > -INFINITY ? face->loops[0] : loop;
        if (size > most)
            face->loops[0] = loop;
        most = iges_max(size, most);
    }
}

bool iges_brep_add_faces(const brep_face_source *source, brep_face model, iges_arena *arena,
                         brep_face_list *faces)
{
    const iges_trimmed_face *trimmed = source->trimmed;
    uint32_t first = source->sewn->first_coedge, count = source->sewn->coedge_count;
    loop_builder builder = {source,
                            trimmed,
                            source->topology->coedges + first,
                            first,
                            count,
                            model.surface->seamless,
                            iges_arena_alloc(arena, count, sizeof(uint32_t)),
                            iges_arena_alloc(arena, count, sizeof(uint32_t)),
                            iges_arena_zeroed(arena, count, sizeof(bool)),
                            iges_arena_alloc(arena, trimmed->loop_count, sizeof(uint32_t)),
                            iges_arena_alloc(arena, trimmed->loop_count, sizeof(double))};
    brep_coedge *room = iges_arena_alloc(arena, count, sizeof *room);
    model.loops = iges_arena_alloc(arena, count, sizeof *model.loops);
    if (!builder.after || !builder.loop_of || !builder.taken || !builder.pieces || !builder.areas ||
        !room || !model.loops)
        return false;
    link_coedges(&builder);
    find_pieces(&builder);
    for (uint32_t piece = 0; piece < trimmed->loop_count; piece++) {
        if (iges_set_find(builder.pieces, piece) != piece)
            continue;
        model.loops += model.loop_count;
        model.loop_count = 0;
        model.has_outer = true;
        take_piece(&builder, piece, &model, &room);
        if (model.loop_count > 0 && !IGES_PUSH(arena->context, faces, model))
            return false;
    }
    return true;
}
