/* The format of a fixture. */
#ifndef IGESCHECK_FIXTURE_H
#define IGESCHECK_FIXTURE_H

#include "schema.h"

#include <igeskit/solid.h>

#define FIXTURE_VERSION 1

/* False for an unknown key, a value of the wrong shape, or anything that checks nothing. */
bool fixture_validate(const node *root, iges_error *error);

/* The number that a key of `types`, `names` or `colors` spells; -1 if it is none. */
int32_t fixture_key_number(const node *member);

/* What the key `revolve` says, once it has passed. */
iges_revolve_options fixture_revolve(const node *revolve);

#endif
