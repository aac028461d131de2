#include "support/mesh_audit.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

/* A triangle as it is placed. */
typedef struct facet {
    iges_vec3 points[3], normals[3];
    iges_uv at[3];
} facet;

static facet placed_facet(const iges_mesh *mesh, size_t index, size_t triangle)
{
    const iges_mesh_placement *placement = iges_mesh_get_placement(mesh, index);
    const iges_mesh_piece *piece = iges_mesh_get_piece(mesh, placement->piece);
    facet placed;
    for (size_t i = 0; i < 3; i++) {
        const iges_vertex *vertex =
            &piece->vertices[piece->triangles[3 * triangle + (placement->mirrored ? 2 - i : i)]];
        placed.points[i] =
            transform_point(&placement->transform, piece->positions[vertex->position]);
        placed.normals[i] = vec3_unit(transform_vector(&placement->transform, vertex->normal));
        placed.at[i] = vertex->at;
    }
    return placed;
}

static iges_vec3 facet_normal(const facet *triangle)
{
    return vec3_cross(vec3_sub(triangle->points[1], triangle->points[0]),
                      vec3_sub(triangle->points[2], triangle->points[0]));
}

static double angle_between(iges_vec3 a, iges_vec3 b)
{
    return atan2(vec3_length(vec3_cross(a, b)), vec3_dot(a, b));
}

/* S, Su and Sv at the nearest parameters that the face spans; NaN if they cannot be had. */
static void evaluate(const iges_face *face, iges_uv *at, iges_vec3 found[3], iges_vec3 *normal)
{
    *at = (iges_uv){range_clamp(face->u, at->u), range_clamp(face->v, at->v)};
    iges_surface_request request = {sizeof request, .order = 1, .threads = 1, .derivatives = found,
                                    .normals = normal};
    if (iges_surface_eval(face->surface, at, 1, &request, NULL) != IGES_OK)
        found[0] = found[1] = found[2] = vec3(NAN, NAN, NAN);
}

/* Walks downhill by damped Gauss-Newton steps, so the result is never below the true distance. */
static double distance_to_face(const iges_face *face, iges_uv at, iges_vec3 point)
{
    iges_vec3 here[3], there[3];
    evaluate(face, &at, here, NULL);
    double distance = vec3_distance(here[0], point), damping = 1e-6;
    for (int i = 0; i < 30 && damping < 1e4; i++) {
        iges_vec3 offset = vec3_sub(point, here[0]);
        double e = vec3_length2(here[1]) * (1 + damping) + 1e-100, f = vec3_dot(here[1], here[2]);
        double g = vec3_length2(here[2]) * (1 + damping) + 1e-100;
        double a = vec3_dot(offset, here[1]), b = vec3_dot(offset, here[2]);
        iges_uv next =
            uv_add(at, uv_scale((iges_uv){g * a - f * b, e * b - f * a}, 1 / (e * g - f * f)));
        evaluate(face, &next, there, NULL);
        double gain = distance - vec3_distance(there[0], point);
        if (fabs(gain) <= 1e-4 * distance)
            break;
        if (!(gain > 0)) {
            damping = iges_max(10 * damping, 0.1);
            continue;
        }
        at = next;
        distance -= gain;
        damping /= 10;
        memcpy(here, there, sizeof here);
    }
    return distance;
}

/* A slow search in eight directions, for where creases or stretched parameters stall the walk. */
static double search_face(const iges_face *face, iges_uv at, iges_uv step, iges_vec3 point,
                          double enough)
{
    double distance = INFINITY;
    for (int round = 0; round < 200 && distance > enough; round++) {
        iges_uv best = at;
        for (int i = 0; i < 9; i++) {
            int du = i / 3 - 1, dv = i % 3 - 1;
            iges_uv place = {at.u + du * step.u, at.v + dv * step.v};
            double found = distance_to_face(face, place, point);
            best = found < distance ? place : best;
            distance = iges_min(found, distance);
        }
        if (best.u == at.u && best.v == at.v) {
            step = uv_scale(step, 0.5);
            round += 20;
        }
        at = best;
    }
    return distance;
}

/* Raises `worst` to the farthest that a triangle is from its face. */
static double facet_deviation(const iges_face *face, const facet *triangle, double worst)
{
    enum { STEPS = 6 };
    iges_uv span = {0, 0};
    for (int i = 1; i < 3; i++) {
        iges_uv side = uv_sub(triangle->at[i], triangle->at[0]);
        span = uv_add(span, (iges_uv){fabs(side.u) / 4, fabs(side.v) / 4});
    }
    for (int i = 0; i < STEPS; i++) {
        for (int j = i == 0; i + j <= STEPS && j < STEPS; j++) {
            const double weights[3] = {(double)i / STEPS, (double)j / STEPS,
                                       (double)(STEPS - i - j) / STEPS};
            iges_vec3 point = {0, 0, 0};
            iges_uv at = {0, 0};
            for (int k = 0; k < 3; k++) {
                point = vec3_add_scaled(point, triangle->points[k], weights[k]);
                at = uv_add(at, uv_scale(triangle->at[k], weights[k]));
            }
            if (distance_to_face(face, at, point) > worst)
                worst = iges_max(worst, search_face(face, at, span, point, worst));
        }
    }
    return worst;
}

static void audit_facet(const iges_face *face, const facet *triangle, mesh_audit *audit)
{
    iges_vec3 normal = facet_normal(triangle), sum = {0, 0, 0};
    audit->triangle_count++;
    audit->area += vec3_length(normal) / 2;
    audit->volume += vec3_dot(triangle->points[0], normal) / 6;
    audit->deviation = facet_deviation(face, triangle, audit->deviation);
    for (int i = 0; i < 3; i++) {
        iges_vec3 found[3], exact = {0, 0, 0}, given = triangle->normals[i];
        iges_uv at = triangle->at[i];
        evaluate(face, &at, found, &exact);
        audit->vertex_error =
            fmax(audit->vertex_error, vec3_distance(found[0], triangle->points[i]));
        audit->normal_error = fmax(audit->normal_error, vec3_length(vec3_cross(exact, given)));
        audit->turn = fmax(audit->turn, angle_between(given, triangle->normals[(i + 1) % 3]));
        audit->tilt = fmax(audit->tilt, angle_between(given, normal));
        sum = vec3_add(sum, given);
    }
    audit->flipped_count += !(vec3_dot(sum, normal) > 0);
}

void audit_face(const iges_scene *scene, const iges_mesh *mesh, size_t placement, size_t face,
                mesh_audit *audit)
{
    const iges_mesh_placement *placed = iges_mesh_get_placement(mesh, placement);
    iges_run run = iges_mesh_get_piece(mesh, placed->piece)->face_triangles[face];
    for (size_t i = run.first; i < run.first + run.count; i++) {
        facet triangle = placed_facet(mesh, placement, i);
        audit_facet(iges_scene_get_face(scene, placed->first_face + face), &triangle, audit);
    }
}

static const iges_mesh_piece *placed_piece(const iges_mesh *mesh, size_t placement)
{
    return iges_mesh_get_piece(mesh, iges_mesh_get_placement(mesh, placement)->piece);
}

mesh_audit audit_mesh(const iges_scene *scene, const iges_mesh *mesh)
{
    mesh_audit audit = {0};
    for (size_t i = 0; i < iges_mesh_count_placements(mesh); i++)
        for (size_t face = 0; face < placed_piece(mesh, i)->face_count; face++)
            audit_face(scene, mesh, i, face, &audit);
    return audit;
}

/* A side, from its lower end to its higher one. */
typedef struct rounded_side {
    float ends[2][3];
    int direction;
} rounded_side;

static int compare_floats(const float *a, const float *b)
{
    for (int i = 0; i < 3; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

static int compare_sides(const void *a, const void *b)
{
    const rounded_side *x = a, *y = b;
    int order = compare_floats(x->ends[0], y->ends[0]);
    return order != 0 ? order : compare_floats(x->ends[1], y->ends[1]);
}

static rounded_side round_side(const iges_mesh_piece *piece, size_t corner)
{
    const size_t corners[2] = {corner, corner % 3 == 2 ? corner - 2 : corner + 1};
    float ends[2][3];
    for (int i = 0; i < 2; i++)
        for (int axis = 0; axis < 3; axis++)
            ends[i][axis] = (float)vec3_axis(
                piece->positions[piece->vertices[piece->triangles[corners[i]]].position], axis);
    rounded_side side = {.direction = compare_floats(ends[0], ends[1])};
    memcpy(side.ends[side.direction > 0], ends[0], sizeof ends[0]);
    memcpy(side.ends[side.direction <= 0], ends[1], sizeof ends[1]);
    return side;
}

static void count_piece_sides(const iges_mesh_piece *piece, edge_counts *census)
{
    size_t count = 3 * piece->triangle_count;
    rounded_side *sides = calloc(count + 1, sizeof *sides);
    if (!sides)
        abort();
    for (size_t i = 0; i < count; i++)
        sides[i] = round_side(piece, i);
    qsort(sides, count, sizeof *sides, compare_sides);
    for (size_t first = 0, end = 0; first < count; first = end) {
        int balance = 0;
        for (; end < count && compare_sides(&sides[first], &sides[end]) == 0; end++)
            balance += sides[end].direction;
        census->open += balance != 0;
        census->crowded += end - first > 2 || sides[first].direction == 0;
    }
    free(sides);
}

edge_counts count_edges(const iges_mesh *mesh)
{
    edge_counts census = {0, 0};
    for (size_t i = 0; i < iges_mesh_count_pieces(mesh); i++)
        count_piece_sides(iges_mesh_get_piece(mesh, i), &census);
    return census;
}

static double distance_to_facet(const facet *triangle, iges_vec3 point)
{
    iges_vec3 normal = vec3_unit(facet_normal(triangle));
    double nearest2 = INFINITY;
    bool above = true;
    for (int i = 0; i < 3; i++) {
        iges_vec3 from = triangle->points[i], to = triangle->points[(i + 1) % 3];
        nearest2 = iges_min(segment_distance2(from, to, point), nearest2);
        above &= vec3_dot(vec3_cross(vec3_sub(to, from), vec3_sub(point, from)), normal) > 0;
    }
    return above ? fabs(vec3_dot(vec3_sub(point, triangle->points[0]), normal)) : sqrt(nearest2);
}

double distance_to_mesh(const iges_mesh *mesh, iges_vec3 point)
{
    double nearest = INFINITY;
    for (size_t i = 0; i < iges_mesh_count_placements(mesh); i++) {
        for (size_t j = 0; j < placed_piece(mesh, i)->triangle_count; j++) {
            facet triangle = placed_facet(mesh, i, j);
            nearest = iges_min(distance_to_facet(&triangle, point), nearest);
        }
    }
    return nearest;
}
