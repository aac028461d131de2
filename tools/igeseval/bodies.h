/* The bill of bodies, which is part of --measure and all of --bodies. */
#ifndef IGESEVAL_BODIES_H
#define IGESEVAL_BODIES_H

#include "session.h"

#include <igeskit/measure.h>

/* The keys that totals, shells and bodies have in common. */
void emit_bulk(emitter *to, const iges_measures *found);

/* Null where nothing is closed. `mass` comes only with --density. */
void emit_inertia(const session *run, const iges_inertia *inertia);

/* Of one body; or of all, for IGES_NO_INDEX. The survey must have been made `with_inertia`. */
iges_inertia inertia_of(const session *run, const iges_survey *survey, size_t body);

/* The items of the open list in JSON and YAML. */
void emit_bodies(session *run, const iges_survey *survey);

/* For reading: bodies of the same shape share a line. */
void add_bill(session *run, const iges_survey *survey);

/* In any format. */
void write_bodies(session *run, const iges_survey *survey);

#endif
