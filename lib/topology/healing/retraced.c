/* Taking out of a loop what it runs along twice, there and back: seams, slits and spikes. */
#include "topology/healing/healing.h"

#include "base/point_tree.h"

/* Shares of the loop's size. Off a seam, two curves that are farther apart may bound a sliver. */
static const double SAME_ON_SEAM = 1e-4;
static const double SAME_ELSEWHERE = 1e-7;

#define TAKEN_OUT SIZE_MAX

static bool goes_back_in_uv(const iges_trim *a, const iges_trim *b, iges_uv scale)
{
    for (int step = 0; step < 4; step++) {
        iges_uv apart = uv_sub(trim_point(a, (double)a->segment_count * step / 4),
                               trim_point(b, (double)b->segment_count * (4 - step) / 4));
        if (!(fabs(apart.u) * scale.u + fabs(apart.v) * scale.v <= IGES_PRINTED))
            return false;
    }
    return true;
}

void iges_loop_drop_spikes(iges_loop_builder *loop, iges_uv scale)
{
    iges_pcurve_builder *pcurves = loop->pcurves;
    size_t kept = 0;
    for (size_t i = 0; i < loop->count; i++) {
        if (kept > 0 && kept + loop->count - i > 2 &&
            goes_back_in_uv(&pcurves[kept - 1].trim, &pcurves[i].trim, scale))
            kept--;
        else
            pcurves[kept++] = pcurves[i];
    }
    for (; kept > 2 && goes_back_in_uv(&pcurves[kept - 1].trim, &pcurves[0].trim, scale); kept -= 2)
        pcurves++;
    loop->pcurves = pcurves;
    loop->capacity = loop->count = kept;
}

typedef struct unpicking {
    iges_healing *work;
    const iges_loop_builder *loop;
    size_t *next, *previous; /* Round the cycles. */
    size_t own;
    bool changed;
} unpicking;

static bool is_on_seam(const iges_surface_analysis *analysis, const iges_pcurve_builder *pcurve)
{
    for (int axis = 0; axis < 2; axis++) {
        iges_range extent = iges_pcurves_extent(pcurve, 1, axis);
        if (is_along_seam(analysis, axis, extent.min, extent.max))
            return true;
    }
    return false;
}

/* Elsewhere a seam follows from its neighbours. Beside a pole or another seam it fits any turn. */
static bool seams_hide_the_side(const iges_surface_analysis *analysis)
{
    const bool(*pole)[2] = analysis->pole;
    return surface_is_sealed(analysis) || pole[0][0] || pole[0][1] || pole[1][0] || pole[1][1];
}

static iges_vec3 sample_at(const iges_trim *trim, double share)
{
    return trim->samples[(size_t)(share * (double)(trim->sample_count - 1))].point;
}

static bool is_point(const iges_loop_builder *loop, const iges_trim *trim)
{
    for (size_t i = 0; i < trim->sample_count; i++)
        if (vec3_distance(trim->samples[i].point, trim->samples[0].point) >
            4 * SAME_ON_SEAM * loop->size)
            return false;
    return true;
}

static bool consider_twin(void *user, const iges_tagged_point *other)
{
    unpicking *job = user;
    size_t i = job->own, k = other->tag;
    const iges_pcurve_builder *a = &job->loop->pcurves[i], *b = &job->loop->pcurves[k];
    const iges_surface *surface = &job->work->unrolled.surface;
    bool seam = is_on_seam(&job->work->analysis, a) && is_on_seam(&job->work->analysis, b);
    double tolerance = (seam ? SAME_ON_SEAM : SAME_ELSEWHERE) * job->loop->size, s;
    if (k == i || (seam && !seams_hide_the_side(&job->work->analysis)) ||
        job->next[k] == TAKEN_OUT ||
        vec3_distance(sample_at(&a->trim, 0), sample_at(&b->trim, 1)) > tolerance)
        return true;
    iges_uv at;
    for (int step = 1; step < 3; step++) {
        at = trim_point(&a->trim, (double)a->trim.segment_count * step / 3);
        if (iges_trim_nearest(surface, &b->trim, trim_range(&b->trim), surface_point(surface, at),
                              &s) > tolerance)
            return true;
    }
    if (seam)
        job->work->inner_point = at;
    /* What led to the one goes on to what followed the other. */
    size_t ends[2][2] = {{job->previous[i], job->next[k]}, {job->previous[k], job->next[i]}};
    for (int side = 0; side < 2; side++) {
        job->next[ends[side][0]] = ends[side][1];
        job->previous[ends[side][1]] = ends[side][0];
    }
    job->next[i] = job->next[k] = TAKEN_OUT;
    job->changed = true;
    return false;
}

static iges_vec3 key_of(const iges_trim *trim)
{
    return vec3_lerp(sample_at(trim, 0), sample_at(trim, 1), 0.5);
}

static bool unpick(unpicking *job)
{
    const iges_loop_builder *loop = job->loop;
    iges_tagged_point *keys = iges_arena_alloc(&job->work->scratch, loop->count, sizeof *keys);
    if (!keys)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < loop->count; i++) {
        iges_trim *trim = &loop->pcurves[i].trim;
        if (!iges_trim_place_samples(&job->work->scratch, &job->work->unrolled.surface, trim))
            return false;
        job->next[i] = (i + 1) % loop->count;
        job->previous[job->next[i]] = i;
        if (!is_point(loop, trim) && vec3_is_finite(key_of(trim)))
            keys[count++] = (iges_tagged_point){key_of(trim), (uint32_t)i};
    }
    iges_point_tree_build(keys, count);
    for (size_t i = 0; i < count; i++) {
        iges_box box =
            box_widen((iges_box){keys[i].point, keys[i].point}, SAME_ON_SEAM * loop->size);
        job->own = keys[i].tag;
        if (job->next[job->own] != TAKEN_OUT)
            iges_point_tree_visit(keys, count, &box, consider_twin, job);
    }
    return true;
}

bool iges_loop_drop_seams(iges_healing *work, iges_loop_builder *loop)
{
    size_t *links = iges_arena_alloc(&work->scratch, 2 * loop->count, sizeof *links);
    unpicking job = {work, loop, links, links ? links + loop->count : NULL};
    if (!links || !unpick(&job))
        return false;
    iges_loop_builder cycles = {0};
    for (size_t first = 0; job.changed && first < loop->count; first++) {
        iges_loop_builder cycle = {.size = loop->size, .next = cycles.next};
        bool has_length = false;
        for (size_t i = first, next; job.next[i] != TAKEN_OUT; i = next) {
            has_length |= !is_point(loop, &loop->pcurves[i].trim);
            if (!iges_loop_add(&work->scratch, &cycle, loop->pcurves[i]))
                return false;
            next = job.next[i];
            job.next[i] = TAKEN_OUT;
        }
        if (has_length && !(cycles.next = iges_arena_copy(&work->scratch, &cycle, 1, sizeof cycle)))
            return false;
    }
    /* With nothing left, the face is all of its surface if the seam was on it, and else a sliver.
     */
    if (cycles.next ||
        (job.changed && surface_is_sealed(&work->analysis) && !isnan(work->inner_point.u))) {
        loop->count = 0;
        loop->next = cycles.next;
    }
    return true;
}
