/* What the calls on scenes need of those on models. */
#ifndef IGESKIT_WEB_MODEL_H
#define IGESKIT_WEB_MODEL_H

#include "bridge.h"

/* The entities that the arguments `de`, `type`, `level`, `names` and `visible` choose. */
iges_status select_entities(const iges_model *model, iges_selection_scope scope,
                            iges_selection **selection);

#endif
