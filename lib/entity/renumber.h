/* Giving an entity's pointers other numbers. */
#ifndef IGES_ENTITY_RENUMBER_H
#define IGES_ENTITY_RENUMBER_H

#include "entity/schema.h"

typedef iges_de iges_renumber_fn(void *user, iges_de de);

/*
 * Maps each pointer above 0, whether or not it leads anywhere: those of the Directory Entry, of
 * `fields` (NULL if the parameters are raw), and of the extra groups after them.
 */
void iges_entity_renumber(const iges_model *model, iges_entity *entity, const iges_field *fields,
                          iges_renumber_fn *map, void *user);

#endif
