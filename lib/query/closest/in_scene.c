/* The nearest point in a scene, and the side of it that a point is on. */
#include "query/closest/on_patch.h"
#include "query/ray/batch.h"

enum { POINTS_A_TASK = 256 };

/* A point is squarely in front of a face, or behind it, above this cosine to its normal. */
static const double SQUARE = 1 - IGES_PRINTED;

typedef struct closest_batch {
    const iges_index *index;
    const iges_vec3 *points;
    iges_closest *closest;
} closest_batch;

/* The nearest point so far, in its body's coordinates. */
typedef struct nearest_point {
    size_t body;
    uint32_t face;
    iges_uv at;
    const iges_edge_leaf *leaf; /* If it is on one, at `t`. */
    double t;
} nearest_point;

static bool try_surface_leaf(const iges_part_bvh *part, const iges_surface_leaf *leaf,
                             iges_vec3 point, double *limit, nearest_point *best)
{
    iges_query_frame frame = frame_of_point(point, leaf->noise);
    iges_surface_projection projection;
    if (!iges_patch_nearest(part_trimmed_face(part, leaf->face), &leaf->patch, leaf->cover, &frame,
                            limit, &projection))
        return false;
    *best = (nearest_point){.face = leaf->face, .at = projection.at};
    return true;
}

static bool try_edge_leaf(const iges_part_bvh *part, const iges_edge_leaf *leaf, iges_vec3 point,
                          double *limit, nearest_point *best)
{
    iges_query_frame frame = frame_of_point(point, leaf->noise);
    iges_curve_projection minima[IGES_MAX_PROJECTIONS];
    size_t count = iges_curve_proxy_project(&leaf->proxy, &frame, *limit, minima);
    bool nearer = false;
    for (size_t i = 0; i < count; i++) {
        iges_uv at = pcurve_point(leaf->proxy.curve.segments, minima[i].t);
        if (minima[i].distance < *limit &&
            (leaf->coedge != IGES_NOT_ON_EDGE ||
             cover_holds(part_trimmed_face(part, leaf->owner), IGES_COVER_SOME, at))) {
            *limit = minima[i].distance;
            *best = (nearest_point){.face = leaf->owner, .at = at, .leaf = leaf, .t = minima[i].t};
            nearer = true;
        }
    }
    return nearer;
}

static bool search_part(const iges_part_bvh *part, iges_near_walk *walk, iges_vec3 point,
                        double *limit, nearest_point *best)
{
    bool nearer = false;
    iges_near_walk_start(walk, &part->tree, point);
    for (uint32_t item; iges_near_walk_next(walk, *limit, &item);)
        nearer |= item < part->surface_leaf_count
                      ? try_surface_leaf(part, part->surface_leaves[item], point, limit, best)
                      : try_edge_leaf(part, part->edge_leaves[item - part->surface_leaf_count],
                                      point, limit, best);
    return nearer;
}

static bool search_bodies(const iges_index *index, iges_query_worker *worker, iges_vec3 point,
                          nearest_point *best)
{
    double distance = INFINITY;
    iges_near_walk_start(&worker->bodies, &index->bodies, point);
    for (uint32_t body; iges_near_walk_next(&worker->bodies, distance, &body);) {
        double scale = index->scene->bodies.items[body].scale, limit = distance / scale;
        if (search_part(&body_part(index, body)->faces, &worker->pieces,
                        point_into_body(index, body, point), &limit, best)) {
            best->body = body;
            distance = limit * scale;
        }
    }
    return distance < INFINITY;
}

/*
 * By an edge or a vertex, a point is in front of the shell if it is in front of the mean of the
 * normals there, each weighted by the angle that its face fills: the pseudonormal of Baerentzen
 * and Aanaes, "Signed distance computation using the angle weighted pseudonormal" (2005).
 */
static iges_vec3 mean_normal(const iges_part_bvh *part, const nearest_point *place,
                             iges_vec3 nearest, iges_vec3 normal)
{
    const iges_edge_leaf *leaf = place->leaf;
    if (!leaf)
        return normal;
    for (int end = 0; end < 2 && leaf->coedge != IGES_NOT_ON_EDGE; end++) {
        uint32_t vertex = part->topology.coedges[leaf->coedge].vertex[end];
        if (vec3_distance(nearest, part->topology.vertices[vertex]) <= leaf->reach &&
            vec3_length2(part->vertex_normals[vertex]) > 0)
            return part->vertex_normals[vertex];
    }
    iges_vec3 beyond = iges_edge_leaf_far_normal(part, leaf, place->t);
    return vec3_is_finite(beyond) ? vec3_add(normal, beyond) : normal;
}

/* `projection` and `normal` are in the body's coordinates. */
static iges_status find_side(const iges_index *index, iges_query_worker *worker, iges_vec3 point,
                             const nearest_point *place, iges_vec3 nearest, iges_vec3 normal,
                             bool *behind, iges_error *error)
{
    const iges_part_bvh *part = &body_part(index, place->body)->faces;
    iges_vec3 offset = vec3_sub(point_into_body(index, place->body, point), nearest);
    double cosine = vec3_dot(vec3_unit(offset), normal);
    bool square = fabs(cosine) > SQUARE;
    if (!face_is_on_closed_shell(part, place->face)) {
        *behind =
            square ? cosine < 0 : vec3_dot(offset, mean_normal(part, place, nearest, normal)) < 0;
        return IGES_OK;
    }
    /* In front of one solid, a point may still be in another that touches or overlaps it. */
    if (square && (cosine < 0 || index->enclosure_count == 1)) {
        *behind = cosine < 0;
        return IGES_OK;
    }
    return iges_index_encloses(index, point, &worker->space, behind, error);
}

static iges_status describe(const iges_index *index, iges_query_worker *worker, iges_vec3 point,
                            const nearest_point *place, iges_closest *closest, iges_error *error)
{
    const iges_placed_part *body = &index->scene->bodies.items[place->body];
    const iges_part_bvh *part = &body_part(index, place->body)->faces;
    iges_vec3 derivatives[3];
    surface_eval(part_trimmed_face(part, place->face)->surface, place->at, 1, derivatives);
    iges_vec3 normal = iges_part_normal(part, place->face, place->at, derivatives);
    iges_vec3 nearest = point_from_body(body, derivatives[IGES_S]);
    double distance = vec3_distance(point, nearest);
    bool behind = false;
    if (distance > 0)
        IGES_TRY(
            find_side(index, worker, point, place, derivatives[IGES_S], normal, &behind, error));
    *closest = (iges_closest){distance,
                              behind ? -distance : distance,
                              part->part->faces[place->face].place.de,
                              body->instance,
                              body->first_face + part->topology.faces[place->face].original,
                              IGES_NO_INDEX,
                              place->at,
                              nearest,
                              normal_from_body(body, normal)};
    return IGES_OK;
}

static void try_wire_piece(const iges_index *index, uint32_t item, iges_vec3 point,
                           iges_closest *closest)
{
    if (item >= index->wires.edge_leaves.count) {
        const iges_point_set *set;
        iges_vec3 stored = iges_stored_point(index, item, &set);
        if (vec3_distance(stored, point) < closest->distance) {
            *closest = closest_on_curve(point, stored, set->source.de, NAN);
            closest->instance = set->source.instance;
        }
        return;
    }
    const iges_edge_leaf *leaf = &index->wires.edge_leaves.items[item];
    const iges_source *source = &index->scene->wires.items[leaf->owner].source;
    iges_query_frame frame = frame_of_point(point, leaf->noise);
    iges_curve_projection minima[IGES_MAX_PROJECTIONS];
    size_t count = iges_curve_proxy_project(&leaf->proxy, &frame, closest->distance, minima);
    for (size_t i = 0; i < count; i++) {
        if (minima[i].distance < closest->distance) {
            *closest = closest_on_curve(point, adaptor_point(&leaf->proxy.curve, minima[i].t),
                                        source->de, minima[i].t);
            closest->instance = source->instance;
            closest->wire = leaf->owner;
        }
    }
}

static bool search_wires(const iges_index *index, iges_near_walk *walk, iges_vec3 point,
                         iges_closest *closest)
{
    closest->distance = INFINITY;
    iges_near_walk_start(walk, &index->wires.tree, point);
    for (uint32_t item; iges_near_walk_next(walk, closest->distance, &item);)
        try_wire_piece(index, item, point, closest);
    return closest->distance < INFINITY;
}

static iges_status find_one(const void *user, iges_query_worker *worker, size_t i,
                            iges_answers *unused, iges_error *error)
{
    (void)unused;
    const closest_batch *batch = user;
    const iges_index *index = batch->index;
    iges_vec3 point = batch->points[i];
    nearest_point place = {0};
    bool on_faces = index->bodies.nodes != NULL;
    bool found = on_faces ? search_bodies(index, worker, point, &place)
                          : search_wires(index, &worker->pieces, point, &batch->closest[i]);
    if (worker->bodies.failed || worker->pieces.failed)
        return iges_no_memory(index->scene->context, error);
    if (!found)
        return iges_fail(error, IGES_ERR_NOT_FOUND,
                         "there is no face, curve or point with bounds to measure from");
    return on_faces ? describe(index, worker, point, &place, &batch->closest[i], error) : IGES_OK;
}

iges_status iges_index_closest(const iges_index *index, const iges_vec3 *points, size_t count,
                               const iges_closest_options *options, iges_closest *closest,
                               iges_error *error)
{
    if (!index || (count > 0 && (!points || !closest)))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the index, the points or the array for the answers is NULL");
    iges_closest_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    IGES_TRY(iges_scene_need_faces(index->scene, "closest points", error));
    for (size_t i = 0; i < count; i++)
        IGES_TRY(iges_check_query_vector(points[i], "point", i, error));
    closest_batch batch = {index, points, closest};
    iges_job job = {NULL, &batch, count, POINTS_A_TASK, chosen.threads, "finding closest points"};
    iges_context *context = index->scene->context;
    iges_query_order order = iges_order_points(context, index_top_tree(index), points, count);
    iges_status status = iges_run_batch(context, find_one, job, &order, NULL, error);
    iges_free(order.numbers);
    return status;
}
