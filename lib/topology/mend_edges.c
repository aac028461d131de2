/*
 * A boundary that is given only in (u, v) has no curve in space to be checked against. Its
 * neighbour's edge serves as one: of two that lie apart, the one that is on both surfaces is right.
 */
#include "topology/topology.h"

#include "geom/project_on_surface.h"

enum { PROBES = 16 };

/* The share of a face's size by which its pcurves may miss and be left as they are. */
static const double STRAYING = 1e-3;

double iges_coedge_off_neighbour(const iges_part_topology *sewn, const iges_sewn_coedge *own)
{
    const iges_sewn_coedge *other = &sewn->coedges[own->next];
    const iges_trimmed_face *from = sewn->part->faces[own->face].trimmed,
                            *to = sewn->part->faces[other->face].trimmed;
    const iges_range ranges[2] = {to->surface->domain[0].range, to->surface->domain[1].range};
    double farthest = 0, s;
    for (int i = 0; i < PROBES; i++) {
        iges_uv at = trim_point(&from->trims[own->trim],
                                iges_lerp(own->s.min, own->s.max, (i + 0.43) / PROBES));
        iges_vec3 point = surface_point(from->surface, at);
        iges_query_frame frame = frame_of_point(point, IGES_PRINTED * box_diagonal(to->box));
        iges_trim_nearest(to->surface, &to->trims[other->trim], other->s, point, &s);
        iges_uv near = trim_point(&to->trims[other->trim], s);
        farthest =
            iges_max(iges_surface_descend(to->surface, &frame, ranges, near).distance, farthest);
    }
    return farthest;
}

static bool strays(const iges_part_topology *sewn, const iges_sewn_coedge *own)
{
    const iges_trimmed_face *trimmed = sewn->part->faces[own->face].trimmed;
    return own->edge != IGES_NO_EDGE &&
           sewn->edges[own->edge].gap > STRAYING * box_diagonal(trimmed->box) &&
           4 * iges_coedge_off_neighbour(sewn, &sewn->coedges[own->next]) <
               iges_coedge_off_neighbour(sewn, own);
}

static const iges_curve *pcurve_of(iges_arena *arena, const iges_part_topology *sewn,
                                   const iges_sewn_coedge *coedge)
{
    return iges_trim_to_curve(arena, &sewn->part->faces[coedge->face].trimmed->trims[coedge->trim],
                              coedge->s);
}

/* Its own pcurve, and the neighbour's edge if that is the better. False if memory ran out. */
static bool describe_coedge(iges_arena *arena, const iges_part_topology *sewn,
                            const iges_sewn_coedge *own, iges_input_coedge *coedge)
{
    const iges_sewn_coedge *other = &sewn->coedges[own->next];
    const iges_curve *pcurve = pcurve_of(arena, sewn, own);
    *coedge = (iges_input_coedge){NULL, iges_arena_copy(arena, &pcurve, 1, sizeof(void *)), 1,
                                  own->forward != other->forward,
                                  sewn->part->faces[own->face].trimmed->trims[own->trim].edge};
    if (!pcurve || !coedge->uv)
        return false;
    if (!strays(sewn, own))
        return true;
    pcurve = pcurve_of(arena, sewn, other);
    if (pcurve)
        coedge->model =
            iges_surface_curve_new(arena, sewn->part->faces[other->face].trimmed->surface, pcurve);
    return coedge->model != NULL;
}

static iges_status rebuild(iges_arena *arena, iges_arena *scratch, const iges_part_topology *sewn,
                           size_t index, const iges_trimmed_face **mended, iges_error *error)
{
    const iges_sewn_face *face = &sewn->faces[index];
    const iges_trimmed_face *trimmed = sewn->part->faces[index].trimmed;
    iges_input_loop *loops = iges_arena_alloc(scratch, trimmed->loop_count, sizeof *loops);
    iges_input_coedge *coedges = iges_arena_alloc(scratch, face->coedge_count, sizeof *coedges);
    bool stored = loops && coedges;
    for (size_t i = 0; stored && i < face->coedge_count; i++)
        stored =
            describe_coedge(scratch, sewn, &sewn->coedges[face->first_coedge + i], &coedges[i]);
    if (!stored)
        return iges_no_memory(arena->context, error);
    for (size_t i = 0; i < trimmed->loop_count; i++) {
        const iges_sewn_loop *loop = &sewn->loops[face->first_loop + i];
        loops[i] = (iges_input_loop){coedges + (loop->first_coedge - face->first_coedge),
                                     loop->coedge_count, trimmed->loops[i].outer};
    }
    iges_face_input input = {trimmed->surface, loops, trimmed->loop_count, .directed = true,
                             .pcurves_only = true};
    iges_diagnostics unsaid = {.arena = {arena->context}};
    iges_status status = iges_trimmed_face_build(arena, &input, &unsaid, mended, error);
    iges_diagnostics_release(&unsaid);
    return status;
}

static double widest_stray(const iges_part_topology *sewn, const iges_sewn_face *face)
{
    double widest = 0;
    for (size_t i = 0; i < face->coedge_count; i++) {
        const iges_sewn_coedge *coedge = &sewn->coedges[face->first_coedge + i];
        if (strays(sewn, coedge))
            widest = iges_max(sewn->edges[coedge->edge].gap, widest);
    }
    return widest;
}

static iges_status mend(const iges_part_review *review, iges_arena *scratch, iges_error *error)
{
    iges_part *part = review->part;
    const iges_part_topology *sewn;
    iges_part_face *faces = iges_arena_copy(scratch, part->faces, part->face_count, sizeof *faces);
    if (!faces)
        return iges_no_memory(scratch->context, error);
    IGES_TRY(iges_cached_topology(review->cache, part, review->threads, &sewn, error));
    for (size_t i = 0; i < part->face_count; i++) {
        iges_part_face *face = &faces[i];
        double stray = face->trimmed->pcurves_only ? widest_stray(sewn, &sewn->faces[i]) : 0;
        if (stray == 0)
            continue;
        const iges_trimmed_face *mended = NULL;
        iges_status status = rebuild(review->arena, scratch, sewn, i, &mended, error);
        if (iges_is_fatal(status))
            return status;
        if (status != IGES_OK || mended->loop_count != face->trimmed->loop_count ||
            !(mended->gap < stray / 2))
            continue;
        face->trimmed = mended;
        iges_diagnose(review->diagnostics, IGES_SEVERITY_WARNING, face->place,
                      IGES_CODE("boundary-uv-wrong"),
                      "a boundary's curve in (u, v) is %s away from its neighbour's edge, which "
                      "lies on the surface and is used",
                      IGES_ROUNDED(stray, 3));
    }
    for (size_t i = 0; i < part->face_count; i++) {
        if (part->faces[i].trimmed != faces[i].trimmed)
            iges_topology_cache_clear(review->cache);
        part->faces[i] = faces[i];
    }
    return IGES_OK;
}

iges_status iges_mend_edges(const iges_part_review *review, iges_error *error)
{
    const iges_part *part = review->part;
    bool unchecked = false;
    for (size_t i = 0; i < part->face_count && part->face_count > 1; i++)
        unchecked |= part->faces[i].trimmed->pcurves_only;
    iges_arena scratch = {review->arena->context};
    iges_status status = unchecked ? mend(review, &scratch, error) : IGES_OK;
    iges_arena_release(&scratch);
    return status;
}
