/* The other libraries, behind plain C. Lengths are in the file's own unit. */
#ifndef IGES_BENCH_PEERS_H
#define IGES_BENCH_PEERS_H

#include <igeskit/igeskit.h>

IGES_BEGIN_DECLS

/* A Type 128 as its file gives it. */
typedef struct peer_net {
    int degree[2];
    size_t count[2];
    const double *knots[2];
    const double *points, *weights; /* The weights are NULL if they are all equal. */
} peer_net;

/* A grid of count by count places; or `count` scattered places, if `at` is set. */
typedef struct peer_places {
    const double *u, *v;
    const iges_uv *at;
    size_t count;
} peer_places;

typedef struct surface_peer {
    int method_count;                     /* Each is tried, and the fastest counts. */
    void *(*create)(const peer_net *net); /* NULL if it cannot take this one. */

    /* Up to the second order, in our layout; `tidy` brings it there, if the peer has its own. */
    void (*eval)(void *surface, const peer_places *places, int order, int method, iges_vec3 *out);
    void (*tidy)(const peer_places *places, int order, iges_vec3 *out);
    void (*destroy)(void *surface);
} surface_peer;

typedef struct model_peer {
    void *(*read)(const char *path);
    size_t (*count_entities)(void *model);
    size_t (*build_faces)(void *model); /* Those below need it first. */
    double (*area)(void *model);
    void (*sew)(void *model);
    size_t (*mesh)(void *model, double tolerance, double angle);

    /* Gives up to `capacity` distances, and returns how many there are. */
    size_t (*cast)(void *model, iges_ray ray, double *distances, size_t capacity);
    double (*distance)(void *model, iges_vec3 point);

    /* One entity's surface in its own parameters, for the surface peer; NULL if it has none. */
    void *(*surface)(void *model, iges_de de, iges_range *u, iges_range *v, double *unit);
    void (*destroy)(void *model);
} model_peer;

#ifdef HAVE_OCCT
struct random_tree;
void *occt_evaluate_tree(const struct random_tree *tree); /* NULL if it fails. */
double occt_shape_volume(void *shape);
void occt_shape_destroy(void *shape);

extern const surface_peer occt_surface_peer;
extern const model_peer occt_model_peer;
#define OCCT_SURFACES (&occt_surface_peer)
#define OCCT_MODELS (&occt_model_peer)
#else
#define OCCT_SURFACES NULL
#define OCCT_MODELS NULL
#endif

#ifdef HAVE_SISL
extern const surface_peer sisl_surface_peer;
#define SISL_SURFACES (&sisl_surface_peer)
#else
#define SISL_SURFACES NULL
#endif

IGES_END_DECLS

#endif
