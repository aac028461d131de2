/* What must hold of every model, whatever it was read from. */
#ifndef IGES_SUPPORT_INVARIANTS_H
#define IGES_SUPPORT_INVARIANTS_H

#include <igeskit/model.h>

/* Describes the first that does not hold; NULL if all do. */
const char *find_broken_invariant(const iges_model *model);

#endif
