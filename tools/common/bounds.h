/* What the commands refuse. Each limit has a row in docs/limits.md. */
#ifndef TOOLS_BOUNDS_H
#define TOOLS_BOUNDS_H

/* Gzip data may grow to this many bytes, or to this many times its size if that is more. */
#define MAX_FREE_EXPANSION (128 << 20)
#define MAX_EXPANSION_RATIO 100

/* Of a YAML or JSON document: nesting, anchors, and the values that aliases repeat. */
#define MAX_DOCUMENT_DEPTH 64
#define MAX_DOCUMENT_ANCHORS 10000
#define MAX_ALIASED_VALUES 1000000

#define MAX_THREADS 1024

/* Numbers that --body lists, with its ranges spelt out. */
#define MAX_LISTED_BODIES 10000000

/* Of igeseval: steps of a grid along one parameter, points in all, and section planes. */
#define MAX_GRID_STEPS 1000000000
#define MAX_SAMPLES 1000000000000000
#define MAX_PLANES 1000000

/* Of a ray or a point in a table. The library would refuse a whole batch for one beyond it. */
#define MAX_COORDINATE 1e100

#endif
