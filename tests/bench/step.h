/* The row on converting IGES to STEP. */
#ifndef IGES_BENCH_STEP_H
#define IGES_BENCH_STEP_H

#include <igeskit/core.h>

IGES_BEGIN_DECLS

/* Loads, sews what is loose, makes solids of the closed shells, and writes. */
bool occt_convert_to_step(const char *input, const char *output);

IGES_END_DECLS

#endif
