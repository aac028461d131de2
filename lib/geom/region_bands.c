#include "geom/region_bands.h"

#include <string.h>

/* A long span is listed in every band that it crosses, so fewer bands are used beyond this. */
enum { MAX_ENTRIES_A_SPAN = 8, MAX_BANDS = 1 << 16 };

/* A block of a grid with no more places is tested place by place. */
enum { FEW_PLACES = 8 };

typedef struct iges_region_bands {
    size_t count;
    double origin, density;
    size_t *starts; /* Band i lists spans[starts[i]] to spans[starts[i + 1] - 1]. */
    iges_span *spans;
} region_bands;

static size_t band_of(const region_bands *bands, double v)
{
    return (size_t)iges_clamp((v - bands->origin) * bands->density, 0, (double)bands->count - 1);
}

static iges_range span_extent(const iges_span *span, int axis)
{
    double start = uv_axis(span_start(span), axis), end = uv_axis(span_end(span), axis);
    return (iges_range){iges_min(start, end), iges_max(start, end)};
}

typedef enum { TOTAL, TALLY, FILL } band_pass;

/* Goes over each span in each of its bands. Returns how many such entries there are. */
static size_t visit_entries(const iges_region *region, region_bands *bands, band_pass pass)
{
    size_t total = 0;
    for (size_t i = 0; i < region->trim_count; i++) {
        for (size_t j = 0; j < region->trims[i].span_count; j++) {
            const iges_span *span = &region->trims[i].spans[j];
            iges_range v = span_extent(span, 1);
            size_t first = band_of(bands, v.min), last = band_of(bands, v.max);
            total += last - first + 1;
            for (size_t band = first; pass == TALLY && band <= last; band++)
                bands->starts[band]++;
            for (size_t band = first; pass == FILL && band <= last; band++)
                bands->spans[--bands->starts[band]] = *span;
        }
    }
    return total;
}

bool iges_region_sort_into_bands(iges_arena *arena, iges_region *region)
{
    size_t span_count = 0, total;
    for (size_t i = 0; i < region->trim_count; i++)
        span_count += region->trims[i].span_count;
    region_bands bands = {span_count / 4 < MAX_BANDS ? span_count / 4 + 1 : MAX_BANDS,
                          region->extent[1].min};
    for (;; bands.count /= 2) {
        bands.density = (double)bands.count / range_width(region->extent[1]);
        total = visit_entries(region, &bands, TOTAL);
        if (total <= MAX_ENTRIES_A_SPAN * span_count)
            break;
    }

    bands.starts = iges_arena_zeroed(arena, bands.count + 1, sizeof *bands.starts);
    bands.spans = iges_arena_alloc(arena, total, sizeof *bands.spans);
    if (!bands.starts || !bands.spans)
        return false;
    visit_entries(region, &bands, TALLY);
    for (size_t band = 1; band <= bands.count; band++)
        bands.starts[band] += bands.starts[band - 1];
    visit_entries(region, &bands, FILL);
    region->bands = iges_arena_copy(arena, &bands, 1, sizeof bands);
    return region->bands != NULL;
}

static bool ranges_meet(iges_range a, iges_range b)
{
    return a.min <= b.max && b.min <= a.max;
}

static bool range_holds(iges_range outer, iges_range inner)
{
    return outer.min <= inner.min && inner.max <= outer.max;
}

static bool span_meets(const iges_span *span, iges_range u, iges_range v)
{
    iges_range own_u = span_extent(span, 0), own_v = span_extent(span, 1);
    if (!ranges_meet(own_u, u) || !ranges_meet(own_v, v))
        return false;
    if (range_holds(u, own_u) || range_holds(v, own_v))
        return true;
    double a = span_point(span, iges_span_solve(span, 1, v.min)).u;
    double b = span_point(span, iges_span_solve(span, 1, v.max)).u;
    return ranges_meet((iges_range){iges_min(a, b), iges_max(a, b)}, u);
}

static bool boundary_meets(const region_bands *bands, iges_range u, iges_range v)
{
    size_t end = bands->starts[band_of(bands, v.max) + 1];
    for (size_t i = bands->starts[band_of(bands, v.min)]; i < end; i++)
        if (span_meets(&bands->spans[i], u, v))
            return true;
    return false;
}

static bool winds_round(const region_bands *bands, iges_uv at)
{
    size_t band = band_of(bands, at.v);
    int winding = 0;
    for (size_t i = bands->starts[band]; i < bands->starts[band + 1]; i++)
        winding += iges_span_winding(&bands->spans[i], at);
    return winding > 0;
}

bool iges_region_contains(const iges_region *region, iges_uv at, iges_uv slack)
{
    iges_range u = {at.u - slack.u, at.u + slack.u}, v = {at.v - slack.v, at.v + slack.v};
    if (!ranges_meet(region->extent[0], u) || !ranges_meet(region->extent[1], v))
        return false;
    return region->whole || winds_round(region->bands, at) || boundary_meets(region->bands, u, v);
}

iges_cover iges_region_cover(const iges_region *region, iges_range u, iges_range v)
{
    if (!ranges_meet(region->extent[0], u) || !ranges_meet(region->extent[1], v))
        return IGES_COVER_NONE;
    if (region->whole)
        return range_holds(region->extent[0], u) && range_holds(region->extent[1], v)
                   ? IGES_COVER_ALL
                   : IGES_COVER_SOME;
    if (boundary_meets(region->bands, u, v))
        return IGES_COVER_SOME;
    return winds_round(region->bands, (iges_uv){range_middle(u), range_middle(v)})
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
void iges_region_contains_grid(const iges_region *region, iges_grid grid, iges_uv slack,
                               bool *inside)
{
    if (grid.u_count * grid.v_count <= FEW_PLACES) {
        for (size_t i = 0; i < grid.u_count; i++)
            for (size_t j = 0; j < grid.v_count; j++)
                inside[i * grid.stride + j] =
                    iges_region_contains(region, (iges_uv){grid.u[i], grid.v[j]}, slack);
        return;
    }
    iges_range u, v;
    bool finite = find_reach(grid.u, grid.u_count, slack.u, &u) &&
                  find_reach(grid.v, grid.v_count, slack.v, &v);
    iges_cover cover = finite ? iges_region_cover(region, u, v) : IGES_COVER_SOME;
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
    iges_region_contains_grid(region, grid, slack, inside);
    iges_region_contains_grid(region, rest, slack,
                              inside + (size_t)(rest.u - grid.u) * grid.stride + (rest.v - grid.v));
}
