/* The inertia of a survey's solids. */
#include "query/measure/survey.h"

#include "base/eigen.h"

/* A volume, and its second moments about its centroid: the integral of p p^T. */
typedef struct distribution {
    double volume;
    iges_vec3 centroid;
    iges_matrix3 second;
} distribution;

/* The parallel axis theorem. */
static void add_distribution(distribution *sum, const distribution *more)
{
    double volume = sum->volume + more->volume;
    iges_vec3 apart = vec3_sub(more->centroid, sum->centroid);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sum->second.m[i][j] += more->second.m[i][j];
    matrix3_add_outer(&sum->second, vec3_scale(apart, sum->volume * more->volume / volume), apart);
    sum->centroid = vec3_add_scaled(sum->centroid, apart, more->volume / volume);
    sum->volume = volume;
}

static distribution distribution_in_part(const iges_survey *survey, const iges_part_item *item)
{
    const iges_sewn_body *body = &item->sewn->bodies[item->index];
    iges_vec3 origin = iges_shell_center(survey, item, &item->sewn->shells[body->first_shell]),
              first = {0};
    distribution sum = {0};
    for (size_t i = 0; i < body->face_count; i++) {
        size_t face = item->sewn->faces_by_shell[body->first_rank + i];
        const iges_moments *moments = survey_moments(survey, item, face);
        iges_vec3 share;
        sum.volume +=
            iges_moments_volume(moments, item->sewn->faces[face].reversed, origin, &share);
        first = vec3_add(first, share);
        iges_moments_add_second(moments, item->sewn->faces[face].reversed, origin, sum.second.m);
    }
    matrix3_add_outer(&sum.second, vec3_scale(first, -1 / sum.volume), first);
    sum.centroid = vec3_add_scaled(origin, first, 1 / sum.volume);
    return sum;
}

/* Where a shell passes through itself, some of what it encloses counts as negative. */
bool iges_body_has_negative_mass(const iges_survey *survey, const iges_part_item *item)
{
    const double beyond_gaps = 1e-2;
    iges_eigen spread = iges_symmetric_eigen(distribution_in_part(survey, item).second);
    return spread.values[0] < -beyond_gaps * spread.values[2];
}

static distribution distribution_of(const iges_survey *survey, const iges_part_item *item)
{
    const iges_transform *map = &item->placed->placement;
    distribution own = distribution_in_part(survey, item);
    double cube = item->placed->scale * item->placed->scale * item->placed->scale;
    distribution placed = {own.volume * cube, transform_point(map, own.centroid)};
    for (int i = 0; i < 3; i++)
        matrix3_add_outer(&placed.second, vec3_scale(transform_column(map, i), cube),
                          transform_vector(map, vec3_load(own.second.m[i])));
    return placed;
}

static iges_status check_request(const iges_survey *survey, double density,
                                 const iges_inertia *inertia, iges_error *error)
{
    if (!survey || !inertia)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the survey and the inertia must not be NULL");
    if (!survey->options.with_inertia || !survey->topology)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the survey was made without inertia");
    if (!(density > 0 && density < INFINITY))
        return iges_fail(error, IGES_ERR_ARGUMENT, "the density is %s, expected a positive number",
                         IGES_NUM(density));
    return IGES_OK;
}

static void write_inertia(const distribution *sum, double density, iges_inertia *inertia)
{
    const double(*second)[3] = sum->second.m;
    double factor = sum->volume > 0 ? density : NAN;
    iges_matrix3 tensor;
    for (int i = 0; i < 3; i++)
        for (int j = 0, a = (i + 1) % 3, b = (i + 2) % 3; j < 3; j++)
            tensor.m[i][j] = factor * (i == j ? second[a][a] + second[b][b]
                                              : 0 - (second[i][j] + second[j][i]) / 2);
    iges_inertia found = {.mass = factor * sum->volume,
                          .tensor = {tensor.m[0][0], tensor.m[1][1], tensor.m[2][2], tensor.m[0][1],
                                     tensor.m[0][2], tensor.m[1][2]}};
    iges_eigen eigen = iges_symmetric_eigen(sum->volume > 0 ? tensor : sum->second);
    for (int i = 0; i < 3; i++) {
        found.principal[i] = sum->volume > 0 ? eigen.values[i] : NAN;
        found.axes[i] = vec3_scale(eigen.vectors[i], sum->volume > 0 ? 1 : NAN);
    }
    iges_sized_write(inertia, &found, sizeof found);
}

static iges_status sum_inertia(const iges_survey *survey, size_t first, size_t count,
                               double density, iges_inertia *inertia, iges_error *error)
{
    IGES_TRY(check_request(survey, density, inertia, error));
    distribution sum = {0};
    for (size_t i = 0; i < count; i++) {
        iges_part_item item;
        IGES_TRY(iges_survey_find_body(survey, first + i, &item, error));
        if (item.sewn->bodies[item.index].closed) {
            distribution body = distribution_of(survey, &item);
            add_distribution(&sum, &body);
        }
    }
    write_inertia(&sum, density, inertia);
    return IGES_OK;
}

iges_status iges_survey_get_inertia(const iges_survey *survey, size_t body, double density,
                                    iges_inertia *inertia, iges_error *error)
{
    return sum_inertia(survey, body, 1, density, inertia, error);
}

iges_status iges_survey_get_total_inertia(const iges_survey *survey, double density,
                                          iges_inertia *inertia, iges_error *error)
{
    size_t count = iges_topology_count_bodies(iges_survey_get_topology(survey));
    return sum_inertia(survey, 0, count, density, inertia, error);
}
