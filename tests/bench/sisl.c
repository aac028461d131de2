/* SISL: s1506 on grids and s1421 at single places. */
#include "bench/bench.h"

#include <sisl.h>
#include <stdlib.h>
#include <string.h>

enum { POLYNOMIAL = 1, RATIONAL = 2, COPY = 1, MAX_TERMS = IGES_DERIVATIVE_COUNT(2) };

static void *create(const peer_net *net)
{
    size_t count = net->count[0] * net->count[1], width = net->weights ? 4 : 3;
    double *coefficients = allocate(count * width, sizeof *coefficients);
    for (size_t i = 0; i < count * width; i++) {
        double weight = net->weights ? net->weights[i / width] : 1;
        coefficients[i] = weight * (i % width < 3 ? net->points[i / width * 3 + i % width] : 1);
    }
    SISLSurf *surface =
        newSurf((int)net->count[0], (int)net->count[1], net->degree[0] + 1, net->degree[1] + 1,
                (double *)net->knots[0], (double *)net->knots[1], coefficients,
                net->weights ? RATIONAL : POLYNOMIAL, 3, COPY);
    free(coefficients);
    return surface;
}

/* With derivatives, both routines also give the unscaled normals, whether they are wanted or not.
 */
static void eval(void *surface, const peer_places *places, int order, int method, iges_vec3 *out)
{
    (void)method;
    static double normals[3 * GRID_PLACES];
    int status = 0, count = (int)places->count, left_u = 0, left_v = 0;
    if (!places->at)
        s1506(surface, order, count, (double *)places->u, count, (double *)places->v, (double *)out,
              normals, &status);
    for (size_t i = 0; places->at && i < places->count && status >= 0; i++)
        s1421(surface, order, (double[]){places->at[i].u, places->at[i].v}, &left_u, &left_v,
              (double *)&out[i * IGES_DERIVATIVE_COUNT(order)], normals, &status);
    if (status < 0)
        give_up("SISL reports an error");
}

/* In its grids, u runs fastest. */
static void tidy(const peer_places *places, int order, iges_vec3 *out)
{
    size_t terms = IGES_DERIVATIVE_COUNT(order), size = terms * sizeof *out;
    for (size_t i = 0; !places->at && i < places->count; i++) {
        for (size_t j = 0; j < i; j++) {
            iges_vec3 kept[MAX_TERMS], *a = &out[(i * places->count + j) * terms];
            iges_vec3 *b = &out[(j * places->count + i) * terms];
            memcpy(kept, a, size);
            memcpy(a, b, size);
            memcpy(b, kept, size);
        }
    }
}

static void destroy(void *surface)
{
    freeSurf(surface);
}

const surface_peer sisl_surface_peer = {1, create, eval, tidy, destroy};
