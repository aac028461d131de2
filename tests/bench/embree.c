/* Rows on first hits and closest points, beside Embree on our own mesh of the same faces. */
#include "bench/bench.h"

#include "base/random.h"

#include <stdlib.h>

#ifdef HAVE_EMBREE
#include <embree3/rtcore.h>

enum { QUERIES = 1000000, CHECKED = 20000 };

/* A ray that passes a silhouette may hit another face altogether, so this share is set aside. */
#define OUTLIERS 0.01
#define AGREEMENT 10 /* Times the mesh's tolerance. */

typedef struct contest {
    iges_scene *scene;
    double diagonal, tolerance;
    bool closest;
    size_t count;
    iges_ray *rays; /* Only their origins, for closest points. */
    double *distances[SIDE_COUNT];
    const iges_vec3 *nearest_to; /* The query in hand, and Embree's triangles. */
    const float *corners;
    const uint32_t *triangles;
} contest;

static void answer_exactly(void *user)
{
    enum { BATCH = 10000 };
    static iges_vec3 points[BATCH];
    static iges_closest found[BATCH];
    contest *work = user;
    iges_index *index;
    iges_error error;
    require(iges_index_create(work->scene, NULL, &index, &error), &error);
    for (size_t first = 0; first < work->count; first += BATCH) {
        iges_hits *hits = NULL;
        for (size_t i = 0; i < BATCH; i++)
            points[i] = work->rays[first + i].origin;
        iges_cast_options options = {sizeof options, .first_only = true};
        require(work->closest
                    ? iges_index_closest(index, points, BATCH, NULL, found, &error)
                    : iges_index_cast(index, work->rays + first, BATCH, &options, &hits, &error),
                &error);
        for (size_t i = 0; i < BATCH; i++) {
            const iges_hit *hit = iges_hits_get(hits, i, 0);
            work->distances[OURS][first + i] = work->closest ? found[i].distance
                                               : hit         ? hit->distance
                                                             : INFINITY;
        }
        iges_hits_free(hits);
    }
    iges_index_free(index);
}

static void add_triangles(contest *work, const iges_mesh *mesh, RTCGeometry geometry)
{
    size_t corner_count = 0, triangle_count = 0;
    for (size_t i = 0; i < iges_mesh_count_placements(mesh); i++) {
        const iges_mesh_piece *piece =
            iges_mesh_get_piece(mesh, iges_mesh_get_placement(mesh, i)->piece);
        corner_count += piece->position_count;
        triangle_count += piece->triangle_count;
    }
    float *corners = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                             3 * sizeof(float), corner_count);
    uint32_t *triangles = rtcSetNewGeometryBuffer(
        geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 3 * sizeof(uint32_t), triangle_count);
    if (!corners || !triangles)
        give_up("Embree has no room for the mesh");
    work->corners = corners;
    work->triangles = triangles;
    for (size_t i = 0, first = 0; i < iges_mesh_count_placements(mesh); i++) {
        const iges_mesh_placement *placed = iges_mesh_get_placement(mesh, i);
        const iges_mesh_piece *piece = iges_mesh_get_piece(mesh, placed->piece);
        for (size_t k = 0; k < 3 * piece->position_count; k++)
            *corners++ = (float)vec3_axis(
                transform_point(&placed->transform, piece->positions[k / 3]), (int)(k % 3));
        for (size_t k = 0; k < 3 * piece->triangle_count; k++)
            *triangles++ = (uint32_t)first + piece->vertices[piece->triangles[k]].position;
        first += piece->position_count;
    }
}

/* Embree finds the triangles near a point, and leaves the distance to its caller. */
static bool try_triangle(struct RTCPointQueryFunctionArguments *arguments)
{
    const contest *work = arguments->userPtr;
    iges_vec3 corners[3], point = *work->nearest_to;
    for (int i = 0; i < 3; i++) {
        const float *xyz =
            work->corners + 3 * (size_t)work->triangles[3 * (size_t)arguments->primID + i];
        corners[i] = vec3(xyz[0], xyz[1], xyz[2]);
    }
    iges_vec3 normal =
        vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0]));
    double height = vec3_dot(vec3_sub(point, corners[0]), normal),
           radius = arguments->query->radius;
    double over2 = height * height / vec3_length2(normal), beside2 = INFINITY;
    for (int i = 0; i < 3 && !(over2 > radius * radius); i++) {
        iges_vec3 from = corners[i], to = corners[(i + 1) % 3];
        if (!(vec3_dot(vec3_cross(vec3_sub(to, from), vec3_sub(point, from)), normal) > 0))
            beside2 = iges_min(segment_distance2(from, to, point), beside2);
    }
    double distance2 = beside2 < INFINITY ? beside2 : over2;
    if (!(distance2 < radius * radius))
        return false;
    arguments->query->radius = (float)sqrt(distance2);
    return true;
}

static double ask_embree(contest *work, RTCScene scene, const iges_ray *ray)
{
    iges_vec3 from = ray->origin, along = ray->direction;
    if (work->closest) {
        struct RTCPointQuery query = {(float)from.x, (float)from.y, (float)from.z, 0, INFINITY};
        struct RTCPointQueryContext context;
        rtcInitPointQueryContext(&context);
        work->nearest_to = &ray->origin;
        rtcPointQuery(scene, &query, &context, try_triangle, work);
        return query.radius;
    }
    struct RTCRayHit cast = {{(float)from.x, (float)from.y, (float)from.z, 0, (float)along.x,
                              (float)along.y, (float)along.z, 0, INFINITY, UINT32_MAX},
                             {.geomID = RTC_INVALID_GEOMETRY_ID}};
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    rtcIntersect1(scene, &context, &cast);
    return cast.ray.tfar;
}

static void answer_on_mesh(void *user)
{
    contest *work = user;
    iges_mesh_options options = {sizeof options, .tolerance = work->tolerance * work->diagonal};
    iges_mesh *mesh;
    iges_error error;
    require(iges_mesh_create(work->scene, &options, &mesh, &error), &error);
    RTCDevice device = rtcNewDevice("threads=1");
    RTCScene scene = rtcNewScene(device);
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    add_triangles(work, mesh, geometry);
    iges_mesh_free(mesh);
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcCommitScene(scene);
    for (size_t i = 0; i < work->count; i++)
        work->distances[BASELINE][i] = ask_embree(work, scene, &work->rays[i]);
    rtcReleaseGeometry(geometry);
    rtcReleaseScene(scene);
    rtcReleaseDevice(device);
}

static iges_vec3 draw_in(iges_box box, uint64_t *seed)
{
    double xyz[3];
    for (int axis = 0; axis < 3; axis++)
        xyz[axis] = iges_random_between(seed, vec3_axis(box.min, axis), vec3_axis(box.max, axis));
    return vec3_load(xyz);
}

/* As in the rows `rays` and `closest`. */
static void draw_queries(contest *work, iges_box box)
{
    uint64_t seed = 5;
    work->rays = allocate(work->count + 1, sizeof *work->rays);
    for (size_t i = 0; i < work->count; i++) {
        iges_vec3 out = vec3_unit(draw_in((iges_box){{-1, -1, -1}, {1, 1, 1}}, &seed));
        iges_vec3 origin = work->closest ? draw_in(box_widen(box, work->diagonal / 20), &seed)
                                         : vec3_add_scaled(box_center(box), out, work->diagonal);
        work->rays[i] = (iges_ray){origin, vec3_unit(vec3_sub(draw_in(box, &seed), origin))};
    }
}

/* Ours is how far a hit, which lies on the exact surface, is from its ray. Embree's is from ours.
 */
static void compare_hits(const trial *run, contest *work)
{
    iges_index *index;
    iges_hits *hits;
    iges_error error;
    require(iges_index_create(work->scene, NULL, &index, &error), &error);
    require(iges_index_cast(index, work->rays, work->count, NULL, &hits, &error), &error);
    double *ours = work->distances[OURS], *theirs = work->distances[BASELINE];
    for (size_t i = 0; i < work->count; i++) {
        const iges_hit *hit = iges_hits_get(hits, i, 0);
        theirs[i] = theirs[i] == ours[i] ? 0 : fabs(theirs[i] - ours[i]);
        ours[i] =
            hit ? vec3_distance(hit->point, vec3_add_scaled(work->rays[i].origin,
                                                            work->rays[i].direction, hit->distance))
                : 0;
    }
    for (side who = OURS; who <= BASELINE; who += BASELINE) {
        qsort(work->distances[who], work->count, sizeof(double), iges_compare_doubles);
        run->result->figure[who] =
            work->distances[who][(size_t)((1 - OUTLIERS) * (double)work->count)] / work->diagonal;
    }
    iges_hits_free(hits);
    iges_index_free(index);
}

void row_embree(const trial *run)
{
    iges_model *model = read_model(run->path, &ONE_THREAD);
    contest work = {build_scene(model), .tolerance = run->variant & EMBREE_FINE ? 1e-6 : 1e-4,
                    .closest = run->variant & EMBREE_CLOSEST,
                    .count = run->variant & EMBREE_SETUP   ? 0
                             : run->variant & EMBREE_ERROR ? CHECKED
                                                           : QUERIES};
    iges_box box = face_box(work.scene);
    work.diagonal = box_diagonal(box);
    draw_queries(&work, box);
    work.distances[OURS] = allocate(work.count + 1, sizeof(double));
    work.distances[BASELINE] = allocate(work.count + 1, sizeof(double));
    run->result->units = work.diagonal > 0 ? iges_max((double)work.count, 1) : 0;
    if (work.diagonal > 0 && run->variant & EMBREE_SETUP) {
        run->result->second[OURS] = peak_bytes_of(answer_exactly, &work);
        run->result->second[BASELINE] = peak_bytes_of(answer_on_mesh, &work);
    }
    if (work.diagonal > 0) {
        time_side(run, OURS, PROCESSOR_TIME, answer_exactly, &work);
        time_side(run, BASELINE, PROCESSOR_TIME, answer_on_mesh, &work);
    }
    for (size_t i = 0; work.diagonal > 0 && i < work.count; i++) {
        double ours = work.distances[OURS][i], theirs = work.distances[BASELINE][i];
        tally_answer(run, ours == theirs ||
                              fabs(ours - theirs) <= AGREEMENT * work.tolerance * work.diagonal);
    }
    if (work.diagonal > 0 && run->variant & EMBREE_ERROR)
        compare_hits(run, &work);
    free(work.rays);
    free(work.distances[OURS]);
    free(work.distances[BASELINE]);
    iges_scene_free(work.scene);
    iges_model_free(model);
}
#else
void row_embree(const trial *run)
{
    run->result->units = 0;
}
#endif
