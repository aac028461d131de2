/* Revolving a whole solid about an axis. */
#ifndef IGES_SOLID_REVOLVE_REVOLVE_H
#define IGES_SOLID_REVOLVE_REVOLVE_H

#include "solid/solid.h"

/* IGES_ERR_ARGUMENT unless the options are usable. */
iges_status iges_check_revolve_options(const iges_revolve_options *options, iges_error *error);

/*
 * Builds one step in the arena: a primitive, or else a B-rep that borrows the surfaces of the body.
 * The body's faces must close up and look outwards, and the options must have been checked.
 */
iges_status iges_revolve_body(iges_arena *arena, const iges_part *body,
                              const iges_revolve_options *options, iges_diagnostics *diagnostics,
                              iges_solid *revolved, iges_error *error);

#endif
