/* Coedges and edges as curves, built on first need. */
#include "model/bodies.h"

/* `item` is a coedge. NULL if memory ran out. */
static const iges_curve *find_curve(const iges_topology *topology, const iges_part_item *item,
                                    bool in_space)
{
    const iges_scene *scene = topology->scene;
    iges_edge_curves *cache = topology->curves;
    if (!cache->of_placed)
        cache->of_placed = iges_arena_zeroed(&cache->arena, scene->bodies.count, sizeof(void *));
    if (!cache->of_placed)
        return NULL;
    const iges_curve ***all = &cache->of_placed[item->placed - scene->bodies.items];
    if (!*all)
        *all = iges_arena_zeroed(&cache->arena, 2 * item->sewn->coedge_count, sizeof(void *));
    if (!*all)
        return NULL;
    const iges_curve **curves = *all + 2 * item->index;
    const iges_sewn_coedge *coedge = &item->sewn->coedges[item->index];
    const iges_scene_face *face = &scene->faces.items[item_scene_face(item, coedge->face)];
    if (!curves[0])
        curves[0] =
            iges_trim_to_curve(&cache->arena, &face->trimmed->trims[coedge->trim], coedge->s);
    if (in_space && curves[0] && !curves[1])
        curves[1] = iges_surface_curve_new(
            &cache->arena, iges_scene_get_face(scene, (size_t)(face - scene->faces.items))->surface,
            curves[0]);
    return curves[in_space];
}

static iges_status lend_curve(const iges_topology *topology, iges_item_kind kind, size_t index,
                              const iges_curve **curve, iges_error *error)
{
    if (!curve)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the curve must not be NULL");
    *curve = NULL;
    iges_part_item item;
    IGES_TRY(iges_topology_find(topology, kind, index, &item, error));
    if (kind == IGES_ITEM_EDGE)
        item.index = item.sewn->edges[item.index].first_coedge;
    iges_mutex_lock(&topology->curves->mutex);
    *curve = find_curve(topology, &item, kind == IGES_ITEM_EDGE);
    iges_mutex_unlock(&topology->curves->mutex);
    return *curve ? IGES_OK : iges_no_memory(topology->scene->context, error);
}

iges_status iges_topology_get_edge_curve(const iges_topology *topology, size_t edge,
                                         const iges_curve **curve, iges_error *error)
{
    return lend_curve(topology, IGES_ITEM_EDGE, edge, curve, error);
}

iges_status iges_topology_get_pcurve(const iges_topology *topology, size_t coedge,
                                     const iges_curve **curve, iges_error *error)
{
    return lend_curve(topology, IGES_ITEM_COEDGE, coedge, curve, error);
}
