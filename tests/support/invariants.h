/* What must hold of every model, whatever it was read from. */
#ifndef IGES_SUPPORT_INVARIANTS_H
#define IGES_SUPPORT_INVARIANTS_H

#include <igeskit/model.h>

/* Describes the first that does not hold; NULL if all do. */
const char *find_broken_invariant(const iges_model *model);

/* Whether two entities with this number agree in all but their spelling and their lines. */
bool same_entity(const iges_model *a, const iges_model *b, iges_de de);
bool same_entities(const iges_model *a, const iges_model *b);

/* Describes the first thing that a written copy has lost; NULL if it has kept all. */
const char *find_loss(const iges_model *original, const iges_model *copy);

#endif
