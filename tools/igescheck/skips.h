/* A list of values that are known to be wrong in their fixtures, each with its reason. */
#ifndef IGESCHECK_SKIPS_H
#define IGESCHECK_SKIPS_H

#include "common/document.h"

/* False unless it is a list of {fixture, line, key, reason}. */
bool skips_validate(const node *list, iges_error *error);

/* The reason for skipping a value of the fixture at `path`, or NULL. `list` may be NULL. */
const char *skips_find(const node *list, const char *path, const node *value);

#endif
