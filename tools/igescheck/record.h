/* Writing a fixture from today's results. */
#ifndef IGESCHECK_RECORD_H
#define IGESCHECK_RECORD_H

#include "common/options.h"

/* Writes it to --output. */
void record_fixture(const common_options *options, const char *file);

#endif
