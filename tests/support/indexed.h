/* Shapes with known answers, and their indexes, for tests of rays, closest points and sections. */
#ifndef IGES_SUPPORT_INDEXED_H
#define IGES_SUPPORT_INDEXED_H

#include "base/random.h"
#include "support/draft.h"

typedef struct indexed {
    iges_model *model;
    iges_scene *scene;
    iges_index *index;
} indexed;

/* All of a draft, or just one entity of it if `only` is not 0. */
indexed index_draft(draft *file, iges_de only);
indexed index_sample_part(void);
void indexed_free(indexed *shape);

/* Six loose faces that look any way, each `gap` short of its edges, or past them if negative. */
void draft_loose_box(draft *file, iges_vec3 low, iges_vec3 high, double gap, iges_de faces[6]);

/* A Type 120 about the line through `base` along z. */
iges_de draft_turned(draft *file, iges_de profile, iges_vec3 base);
iges_de draft_ball(draft *file, iges_vec3 center, double radius);
iges_de draft_ring(draft *file, double major, double minor);

/* A closed cylinder or cone on the z axis, as one creased surface. */
iges_de draft_frustum(draft *file, double bottom_radius, double top_radius, double height);

/* The Bezier patch over the square from -1 to 1 with these heights, u running fastest along x. */
iges_de draft_heights(draft *file, int u_degree, int v_degree, const double *heights);

/* The Chebyshev polynomial of this degree in x, which has that many zeros, drawn out along y. */
iges_de draft_waves(draft *file, int degree);

iges_vec3 random_direction(uint64_t *seed);

/* A point on a face, and one on an edge, which a third of the time is a vertex. */
iges_vec3 random_point_on(const iges_scene *scene, uint64_t *seed);
iges_vec3 random_point_on_edge(const iges_scene *scene, uint64_t *seed);

#endif
