/* A curve or a surface under an affine map, sharing the data of the original. */
#include "geom/kernels/kernels.h"

typedef struct placed_curve {
    iges_curve curve;
    const iges_curve *base;
    iges_transform map;
} placed_curve;

static void placed_curve_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    const placed_curve *placed = (const placed_curve *)curve;
    curve_eval(placed->base, t, order, out);
    kernels_for(curve->context)->move(&placed->map, out, 1, (size_t)order + 1);
}

static iges_status placed_to_beziers(const iges_curve *curve, iges_arena *arena,
                                     iges_bezier_list *list, iges_error *error)
{
    const placed_curve *placed = (const placed_curve *)curve;
    size_t first = list->count;
    IGES_TRY(iges_curve_to_beziers(placed->base, arena, list, error));
    for (size_t i = first; i < list->count; i++) {
        iges_vec4 *points = (iges_vec4 *)list->items[i].points; /* They were made for this call. */
        for (int k = 0; k <= list->items[i].degree; k++) {
            iges_vec3 moved = vec3_add_scaled(transform_vector(&placed->map, vec4_xyz(points[k])),
                                              transform_column(&placed->map, 3), points[k].w);
            points[k] = (iges_vec4){moved.x, moved.y, moved.z, points[k].w};
        }
    }
    return IGES_OK;
}

iges_curve *iges_placed_curve_new(iges_arena *arena, const iges_curve *base,
                                  const iges_transform *map)
{
    static const iges_curve_class class = {placed_curve_eval, placed_to_beziers};
    placed_curve *placed = iges_arena_alloc(arena, 1, sizeof *placed);
    if (!placed)
        return NULL;
    *placed = (placed_curve){*base, base, *map};
    placed->curve.class = &class;
    return &placed->curve;
}

const iges_curve *iges_curve_unplaced(const iges_curve *curve, iges_transform *map)
{
    for (; curve->class->eval == placed_curve_eval; curve = ((const placed_curve *)curve)->base)
        *map = iges_transform_compose(map, &((const placed_curve *)curve)->map);
    return curve;
}

static void move_results(const iges_placed_surface *placed, iges_vec3 *out, size_t count, int order)
{
    if (placed->moved)
        kernels_for(placed->surface.context)
            ->move(&placed->map, out, count, IGES_DERIVATIVE_COUNT(order));
}

static void placed_surface_eval(const iges_surface *surface, iges_uv at, int order, iges_vec3 *out)
{
    const iges_placed_surface *placed = (const iges_placed_surface *)surface;
    surface_eval(placed->base, at, order, out);
    move_results(placed, out, 1, order);
}

static void placed_batch(const iges_surface *surface, const iges_uv *at, size_t count, int order,
                         iges_vec3 *out)
{
    const iges_placed_surface *placed = (const iges_placed_surface *)surface;
    iges_surface_batch(placed->base, at, count, order, out);
    move_results(placed, out, count, order);
}

static void placed_grid(const iges_surface *surface, const iges_grid *grid, int order,
                        iges_vec3 *out)
{
    const iges_placed_surface *placed = (const iges_placed_surface *)surface;
    iges_surface_subgrid(placed->base, grid, order, out);
    for (size_t i = 0; i < grid->u_count; i++)
        move_results(placed, out + i * grid->stride * IGES_DERIVATIVE_COUNT(order), grid->v_count,
                     order);
}

static const iges_surface_class placed_class = {placed_surface_eval, placed_batch, placed_grid};

iges_surface *iges_place_surface(iges_placed_surface *room, const iges_surface *base,
                                 const iges_transform *map)
{
    *room = (iges_placed_surface){*base, base, *map, !iges_transform_is_identity(map)};
    room->surface.class = &placed_class;
    return &room->surface;
}

iges_surface *iges_placed_surface_new(iges_arena *arena, const iges_surface *base,
                                      const iges_transform *map)
{
    iges_placed_surface *placed = iges_arena_alloc(arena, 1, sizeof *placed);
    return placed ? iges_place_surface(placed, base, map) : NULL;
}

const iges_surface *iges_surface_unplaced(const iges_surface *surface, iges_transform *map)
{
    for (; surface->class == &placed_class; surface = ((const iges_placed_surface *)surface)->base)
        *map = iges_transform_compose(map, &((const iges_placed_surface *)surface)->map);
    return surface;
}
