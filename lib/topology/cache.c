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

void iges_topology_cache_clear(iges_topology_cache *cache)
{
    cache->sewn = false;
    iges_arena_release(&cache->arena);
}

iges_status iges_cached_topology(iges_topology_cache *cache, const iges_part *part, int threads,
                                 const iges_part_topology **topology, iges_error *error)
{
    iges_mutex_lock(&cache->mutex);
    iges_status status =
        cache->sewn ? IGES_OK : iges_sew(part, threads, &cache->arena, &cache->topology, error);
    cache->sewn = status == IGES_OK;
    if (!cache->sewn)
        iges_topology_cache_clear(cache);
    *topology = cache->sewn ? &cache->topology : NULL;
    iges_mutex_unlock(&cache->mutex);
    return status;
}
