/* Limits on entities. The manual lists them; past one, an entity is broken. */
#ifndef IGES_ENTITY_LIMITS_H
#define IGES_ENTITY_LIMITS_H

/* Entities in a chain of which each needs or holds the next, matrices included. */
#define IGES_MAX_NESTING 1000

/* Attributes in the 322 that lays out a 422. */
#define IGES_MAX_ATTRIBUTES 4096

/* Parameters of an entity that is added or set: as many as a section of a file can hold. */
#define IGES_MAX_BUILT_PARAMETERS 320000000

#endif
