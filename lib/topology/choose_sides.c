/*
 * Loops that go round a sphere or a torus may leave open which side of them is the face. Its
 * neighbours then decide: the wrong side lies back on them, or cannot look the same way.
 */
#include "topology/topology.h"

/* The cosine between the outward normals of two faces that are tangent along their edge. */
static const double TANGENT = 0.99;

static iges_vec3 outward_normal(const iges_part_topology *sewn, const iges_sewn_coedge *coedge,
                                double s, iges_vec3 *point)
{
    const iges_trimmed_face *trimmed = sewn->part->faces[coedge->face].trimmed;
    iges_vec3 there[3];
    surface_eval(trimmed->surface, trim_point(&trimmed->trims[coedge->trim], s), 1, there);
    *point = there[IGES_S];
    return vec3_scale(vec3_unit(vec3_cross(there[IGES_SU], there[IGES_SV])),
                      sewn->faces[coedge->face].reversed ? -1 : 1);
}

/* 1 if the faces go on smoothly across the edge, -1 if they contradict each other, else 0. */
static int edge_vote(const iges_part_topology *sewn, const iges_sewn_coedge *own)
{
    const iges_sewn_coedge *other = &sewn->coedges[own->next];
    const iges_trimmed_face *trimmed = sewn->part->faces[other->face].trimmed;
    if (other->face == own->face)
        return 0;
    if (sewn->edges[own->edge].open)
        return -1;
    iges_vec3 point, normal = outward_normal(sewn, own, range_middle(own->s), &point);
    double s;
    iges_trim_nearest(trimmed->surface, &trimmed->trims[other->trim], other->s, point, &s);
    double cosine = vec3_dot(normal, outward_normal(sewn, other, s, &point));
    return (cosine > TANGENT) - (cosine < -TANGENT);
}

/* A neighbour that has just changed sides now says the opposite. */
static int count_votes(const iges_part_topology *sewn, size_t face, const bool *changed)
{
    int votes = 0;
    for (size_t i = 0; i < sewn->faces[face].coedge_count; i++) {
        const iges_sewn_coedge *own = &sewn->coedges[sewn->faces[face].first_coedge + i];
        size_t neighbour = sewn->faces[sewn->coedges[own->next].face].original;
        votes += changed[neighbour] ? -edge_vote(sewn, own) : edge_vote(sewn, own);
    }
    return votes;
}

static iges_status choose(const iges_part_review *review, iges_arena *scratch, iges_error *error)
{
    iges_part *part = review->part;
    const iges_part_topology *sewn;
    bool *changed = iges_arena_zeroed(scratch, part->face_count, sizeof *changed);
    if (!changed)
        return iges_no_memory(scratch->context, error);
    IGES_TRY(iges_cached_topology(review->cache, part, review->threads, &sewn, error));
    for (size_t i = 0; i < part->face_count; i++) {
        const iges_part_face *face = &part->faces[i];
        int votes = face->trimmed->other_side ? count_votes(sewn, i, changed) : 1;
        changed[i] = votes < 0;
        if (votes == 0)
            iges_diagnose(
                review->diagnostics, IGES_SEVERITY_WARNING, face->place,
                IGES_CODE("face-side-guessed"),
                "only the direction of its boundary tells which side of that is meant, so "
                "its area and its body's volume are in doubt");
    }
    for (size_t i = 0; i < part->face_count; i++) {
        if (!changed[i])
            continue;
        part->faces[i].trimmed = part->faces[i].trimmed->other_side;
        iges_topology_cache_clear(review->cache);
    }
    return IGES_OK;
}

iges_status iges_choose_sides(const iges_part_review *review, iges_error *error)
{
    bool unsure = false;
    for (size_t i = 0; i < review->part->face_count; i++)
        unsure |= review->part->faces[i].trimmed->other_side != NULL;
    iges_arena scratch = {review->arena->context};
    iges_status status = unsure ? choose(review, &scratch, error) : IGES_OK;
    iges_arena_release(&scratch);
    return status;
}
