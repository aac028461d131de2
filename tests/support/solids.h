/* Assertions on solids. */
#ifndef IGES_SUPPORT_SOLIDS_H
#define IGES_SUPPORT_SOLIDS_H

#include "support/surveyed.h"

enum { MOST_HITS = 64 };

/* The hits of one ray: entry, exit, entry, exit. */
typedef struct shot {
    size_t count;
    iges_solid_hit hits[MOST_HITS];
} shot;

/* Also asserts that the hits are in order, and that no normal looks the wrong way. */
shot shoot(const iges_solid *solid, iges_vec3 origin, iges_vec3 direction);

void check_distances(const iges_solid *solid, iges_ray ray, const double *expected, size_t count,
                     const char *file, int line);

/* The distances of all entries and exits, to 1e-12 of each. */
#define assert_hits(solid, origin, direction, ...)                                                 \
    check_distances(solid, (iges_ray){origin, direction}, (const double[]){__VA_ARGS__},           \
                    sizeof((const double[]){__VA_ARGS__}) / sizeof(double), __FILE__, __LINE__)
#define assert_misses(solid, origin, direction)                                                    \
    check_distances(solid, (iges_ray){origin, direction}, NULL, 0, __FILE__, __LINE__)

bool solid_holds(const iges_solid *solid, iges_vec3 point);
iges_measures solid_measures(const iges_solid *solid);

iges_vec3 random_in_box(uint64_t *seed, iges_box box);

/* From well outside a box, through a random point of it. The direction has unit length. */
iges_ray random_ray(uint64_t *seed, iges_box box);

/*
 * Asserts that the faces agree with the solid: the general ray code finds the same hits on them,
 * with the same normals and parameters, and they mesh without an open edge.
 */
void assert_faces_agree(const iges_solid *solid, uint64_t seed);

#endif
