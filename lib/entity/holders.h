/* The entities that hold or place others, and so which entities have a shape at all. */
#ifndef IGES_ENTITY_HOLDERS_H
#define IGES_ENTITY_HOLDERS_H

#include "entity/table.h"

static inline bool entity_is_group(const iges_entity *entity)
{
    return entity->type == 402 &&
           (entity->form == 1 || entity->form == 7 || entity->form == 14 || entity->form == 15);
}

static inline bool entity_is_definition(const iges_entity *entity)
{
    return entity->type == 308 || entity->type == 320;
}

static inline bool entity_places_copies(const iges_entity *entity)
{
    int type = entity->type;
    return type == 184 || type == 408 || type == 412 || type == 414 || type == 420 || type == 430;
}

static inline bool entity_has_geometry(const iges_entity *entity)
{
    return iges_entity_class(entity) != IGES_CLASS_OTHER || entity_places_copies(entity) ||
           entity_is_definition(entity) || entity_is_group(entity) || entity->type == 514 ||
           entity->type == 416;
}

#endif
