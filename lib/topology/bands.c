#include "topology/bands.h"

#include <string.h>

/* A long segment is listed in every band that it crosses, so fewer bands are used beyond this. */
enum { MAX_ENTRIES_A_SEGMENT = 8, MAX_BANDS = 1 << 16 };

/* A block of a grid with no more places is tested place by place. */
enum { FEW_PLACES = 8 };

typedef struct iges_face_bands {
    size_t count;
    double origin, density;
    size_t *starts; /* Band i lists segments[starts[i]] to segments[starts[i + 1] - 1]. */
    iges_pcurve_segment *segments;
} trimmed_face_bands;

static size_t band_of(const trimmed_face_bands *bands, double v)
{
    return (size_t)iges_clamp((v - bands->origin) * bands->density, 0, (double)bands->count - 1);
}

static iges_range segment_extent(const iges_pcurve_segment *segment, int axis)
{
    double start = uv_axis(pcurve_start(segment), axis), end = uv_axis(pcurve_end(segment), axis);
    return (iges_range){iges_min(start, end), iges_max(start, end)};
}

typedef enum { TOTAL, TALLY, FILL } band_pass;

/* Goes over each segment in each of its bands. Returns how many such entries there are. */
static size_t visit_entries(const iges_trimmed_face *trimmed, trimmed_face_bands *bands,
                            band_pass pass)
{
    size_t total = 0;
    for (size_t i = 0; i < trimmed->trim_count; i++) {
        for (size_t j = 0; j < trimmed->trims[i].segment_count; j++) {
            const iges_pcurve_segment *segment = &trimmed->trims[i].segments[j];
            iges_range v = segment_extent(segment, 1);
            size_t first = band_of(bands, v.min), last = band_of(bands, v.max);
            total += last - first + 1;
            for (size_t band = first; pass == TALLY && band <= last; band++)
                bands->starts[band]++;
            for (size_t band = first; pass == FILL && band <= last; band++)
                bands->segments[--bands->starts[band]] = *segment;
        }
    }
    return total;
}

bool iges_trimmed_face_sort_into_bands(iges_arena *arena, iges_trimmed_face *trimmed)
{
    size_t segment_count = 0, total;
    for (size_t i = 0; i < trimmed->trim_count; i++)
        segment_count += trimmed->trims[i].segment_count;
    trimmed_face_bands bands = {segment_count / 4 < MAX_BANDS ? segment_count / 4 + 1 : MAX_BANDS,
                                trimmed->extent[1].min};
    for (;; bands.count /= 2) {
        bands.density = (double)bands.count / range_width(trimmed->extent[1]);
        total = visit_entries(trimmed, &bands, TOTAL);
        if (total <= MAX_ENTRIES_A_SEGMENT * segment_count)
            break;
    }

    bands.starts = iges_arena_zeroed(arena, bands.count + 1, sizeof *bands.starts);
    bands.segments = iges_arena_alloc(arena, total, sizeof *bands.segments);
    if (!bands.starts || !bands.segments)
        return false;
    visit_entries(trimmed, &bands, TALLY);
    for (size_t band = 1; band <= bands.count; band++)
        bands.starts[band] += bands.starts[band - 1];
    visit_entries(trimmed, &bands, FILL);
    trimmed->bands = iges_arena_copy(arena, &bands, 1, sizeof bands);
    return trimmed->bands != NULL;
}

static bool ranges_meet(iges_range a, iges_range b)
{
    return a.min <= b.max && b.min <= a.max;
}

static bool range_holds(iges_range outer, iges_range inner)
{
    return outer.min <= inner.min && inner.max <= outer.max;
}

static bool segment_meets(const iges_pcurve_segment *segment, iges_range u, iges_range v)
{
    iges_range own_u = segment_extent(segment, 0), own_v = segment_extent(segment, 1);
    if (!ranges_meet(own_u, u) || !ranges_meet(own_v, v))
        return false;
    if (range_holds(u, own_u) || range_holds(v, own_v))
        return true;
    double a = pcurve_point(segment, iges_pcurve_solve(segment, 1, v.min)).u;
    double b = pcurve_point(segment, iges_pcurve_solve(segment, 1, v.max)).u;
    return ranges_meet((iges_range){iges_min(a, b), iges_max(a, b)}, u);
}

static bool boundary_meets(const trimmed_face_bands *bands, iges_range u, iges_range v)
{
    size_t end = bands->starts[band_of(bands, v.max) + 1];
    for (size_t i = bands->starts[band_of(bands, v.min)]; i < end; i++)
        if (segment_meets(&bands->segments[i], u, v))
            return true;
    return false;
}

static bool winds_round(const trimmed_face_bands *bands, iges_uv at)
{
    size_t band = band_of(bands, at.v);
    int winding = 0;
    for (size_t i = bands->starts[band]; i < bands->starts[band + 1]; i++)
        winding += iges_pcurve_winding(&bands->segments[i], at);
    return winding > 0;
}

bool iges_trimmed_face_contains(const iges_trimmed_face *trimmed, iges_uv at, iges_uv slack)
{
    iges_range u = {at.u - slack.u, at.u + slack.u}, v = {at.v - slack.v, at.v + slack.v};
    if (!ranges_meet(trimmed->extent[0], u) || !ranges_meet(trimmed->extent[1], v))
        return false;
    return trimmed->whole || winds_round(trimmed->bands, at) ||
           boundary_meets(trimmed->bands, u, v);
}

iges_cover iges_trimmed_face_cover(const iges_trimmed_face *trimmed, iges_range u, iges_range v)
{
    if (!ranges_meet(trimmed->extent[0], u) || !ranges_meet(trimmed->extent[1], v))
        return IGES_COVER_NONE;
    if (trimmed->whole)
        return range_holds(trimmed->extent[0], u) && range_holds(trimmed->extent[1], v)
                   ? IGES_COVER_ALL
                   : IGES_COVER_SOME;
    if (boundary_meets(trimmed->bands, u, v))
        return IGES_COVER_SOME;
    return winds_round(trimmed->bands, (iges_uv){range_middle(u), range_middle(v)})
               ? IGES_COVER_ALL
               : IGES_COVER_NONE;
}

/* False if one of the values is not finite. */
static bool find_reach(const double *values, size_t count, double slack, iges_range *reach)
{
    iges_range found = range_empty();
    bool finite = true;
    for (size_t i = 0; i < count; i++) {
        found = range_add(found, values[i]);
        finite &= isfinite(values[i]) != 0;
    }
    *reach = (iges_range){found.min - slack, found.max + slack};
    return finite;
}

/* Blocks that no loop passes through are settled whole, so the work grows with the grid's side. */
void iges_trimmed_face_contains_grid(const iges_trimmed_face *trimmed, iges_grid grid,
                                     iges_uv slack, bool *inside)
{
    if (grid.u_count * grid.v_count <= FEW_PLACES) {
        for (size_t i = 0; i < grid.u_count; i++)
            for (size_t j = 0; j < grid.v_count; j++)
                inside[i * grid.stride + j] =
                    iges_trimmed_face_contains(trimmed, (iges_uv){grid.u[i], grid.v[j]}, slack);
        return;
    }
    iges_range u, v;
    bool finite = find_reach(grid.u, grid.u_count, slack.u, &u) &&
                  find_reach(grid.v, grid.v_count, slack.v, &v);
    iges_cover cover = finite ? iges_trimmed_face_cover(trimmed, u, v) : IGES_COVER_SOME;
    if (cover != IGES_COVER_SOME) {
        for (size_t i = 0; i < grid.u_count; i++)
            memset(inside + i * grid.stride, cover == IGES_COVER_ALL, grid.v_count);
        return;
    }
    iges_grid rest = grid;
    if (grid.u_count > grid.v_count) {
        rest.u += grid.u_count /= 2;
        rest.u_count -= grid.u_count;
    } else {
        rest.v += grid.v_count /= 2;
        rest.v_count -= grid.v_count;
    }
    iges_trimmed_face_contains_grid(trimmed, grid, slack, inside);
    iges_trimmed_face_contains_grid(
        trimmed, rest, slack, inside + (size_t)(rest.u - grid.u) * grid.stride + (rest.v - grid.v));
}
