/* Sewing a part once, whichever query or thread asks first. */
#include "topology/topology.h"

void iges_topology_cache_init(iges_topology_cache *cache, iges_context *context)
{
    *cache = (iges_topology_cache){.arena = {context}};
    iges_mutex_init(&cache->mutex);
}

void iges_topology_cache_release(iges_topology_cache *cache)
{
    iges_mutex_destroy(&cache->mutex);
    iges_arena_release(&cache->arena);
}

static iges_status fill(iges_topology_cache *cache, const iges_part *part, int threads,
                        iges_error *error)
{
    iges_part_topology *topology = iges_arena_alloc(&cache->arena, 1, sizeof *topology);
    iges_status status = topology ? iges_sew(part, threads, &cache->arena, topology, error)
                                  : iges_no_memory(cache->arena.context, error);
    if (status == IGES_OK)
        cache->topology = topology;
    else
        iges_arena_release(&cache->arena);
    return status;
}

iges_status iges_cached_topology(iges_topology_cache *cache, const iges_part *part, int threads,
                                 const iges_part_topology **topology, iges_error *error)
{
    iges_mutex_lock(&cache->mutex);
    iges_status status = cache->topology ? IGES_OK : fill(cache, part, threads, error);
    *topology = cache->topology;
    iges_mutex_unlock(&cache->mutex);
    return status;
}
