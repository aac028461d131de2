/*
 * Usage: check_random_solids KIND FIRST COUNT [LEAST_SHARE]
 *
 * Evaluates the random trees with COUNT seeds from FIRST, and checks each by methods that share
 * nothing with the evaluation. KIND is "general" or "aligned"; with "-flat", "-caps" or "-swept"
 * after it, one or two operands are revolved. It fails if a result is wrong, or if
 * fewer than LEAST_SHARE of them (default: all) are evaluated and give closed meshes.
 */
#include "base/random.h"
#include "base/vector.h"
#include "random_trees.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RAYS = 40 };

typedef enum verdict { RIGHT, EMPTY, OPEN_MESH, REFUSED, WRONG } verdict;

static const char *kind;
static unsigned long long seed;

static verdict report(verdict found, const char *why)
{
    static const char *const NAMES[] = {"right", "empty", "open mesh", "refused", "WRONG"};
    printf("%s %llu: %s: %s\n", kind, seed, NAMES[found], why);
    return found;
}

static verdict worse(verdict a, verdict b)
{
    return a > b ? a : b;
}

static iges_vec3 draw_point(uint64_t *state, iges_box box)
{
    double xyz[3];
    for (int i = 0; i < 3; i++)
        xyz[i] = iges_random_between(state, vec3_axis(box.min, i), vec3_axis(box.max, i));
    return vec3_load(xyz);
}

static verdict measure(const iges_solid *solid, double *volume)
{
    iges_error error;
    iges_measures measures = {sizeof measures};
    if (iges_solid_measure(solid, &measures, &error) != IGES_OK)
        return report(REFUSED, error.message);
    *volume = measures.volume;
    return RIGHT;
}

static verdict compare_rays(const iges_solid *solid, const iges_scene *scene)
{
    iges_box box = iges_solid_get_bounds(solid);
    iges_ray rays[RAYS];
    uint64_t state = seed;
    for (int i = 0; i < RAYS; i++) {
        iges_vec3 direction = vec3_unit(draw_point(&state, (iges_box){{-1, -1, -1}, {1, 1, 1}}));
        rays[i] = (iges_ray){vec3_add_scaled(draw_point(&state, box), direction, -99), direction};
    }
    iges_index *index = NULL;
    iges_hits *hits = NULL;
    iges_passages *passages = NULL;
    bool same = !iges_index_create(scene, NULL, &index, NULL) &&
                !iges_index_cast(index, rays, RAYS, NULL, &hits, NULL) &&
                !iges_solid_cast(solid, rays, RAYS, NULL, &passages, NULL);
    for (size_t i = 0; same && i < RAYS; i++) {
        same = iges_hits_count(hits, i) == 2 * iges_passages_count(passages, i);
        for (size_t k = 0; same && k < iges_hits_count(hits, i); k++) {
            const iges_passage *passage = iges_passages_get(passages, i, k / 2);
            const iges_solid_hit *expected = k % 2 ? passage->exit : passage->entry;
            const iges_hit *hit = iges_hits_get(hits, i, k);
            same = fabs(hit->distance - expected->distance) < 1e-8 &&
                   vec3_distance(hit->normal, expected->normal) < 1e-6;
        }
    }
    iges_passages_free(passages);
    iges_hits_free(hits);
    iges_index_free(index);
    return same ? RIGHT : report(WRONG, "rays on the faces differ from the analytic ones");
}

static verdict check_faces(const iges_solid *solid)
{
    iges_error error;
    iges_scene *scene;
    iges_mesh *mesh = NULL;
    if (iges_solid_create_scene(solid, &scene, &error) != IGES_OK)
        return report(REFUSED, error.message);
    verdict found = box_is_empty(iges_solid_get_bounds(solid)) ? RIGHT : compare_rays(solid, scene);
    if (iges_mesh_create(scene, NULL, &mesh, &error) != IGES_OK)
        found = worse(found, report(OPEN_MESH, error.message));
    else if (iges_mesh_get_summary(mesh)->failed_face_count +
                 iges_mesh_get_summary(mesh)->open_edge_count >
             0)
        found =
            worse(found, report(OPEN_MESH,
                                iges_diagnostics_get(iges_mesh_get_diagnostics(mesh), 0)->message));
    iges_mesh_free(mesh);
    iges_scene_free(scene);
    return found;
}

static verdict measure_tree(iges_model *model, const random_tree *tree, size_t first, size_t end,
                            bool whole, double *volume)
{
    iges_error error;
    iges_solid *solid;
    if (iges_solid_create(model, add_tree(model, tree, first, end), &solid, &error) != IGES_OK)
        return report(WRONG, error.message);
    verdict found = measure(solid, volume);
    if (found == RIGHT && whole)
        found = check_faces(solid);
    iges_solid_free(solid);
    return found;
}

/* With B the last operand and A the rest, |A or B| + |A and B| = |A| + |B| = |A less B| + ... */
static verdict check_tree(iges_model *model, random_tree tree)
{
    size_t last = tree.count - 1;
    iges_boolean_operation own = tree.operations[last];
    double a = 0, b = 0, result = 0, other = 0;
    verdict found = measure_tree(model, &tree, 0, tree.count, true, &result);
    if (found >= REFUSED)
        return found;
    tree.operations[last] =
        own == IGES_BOOLEAN_INTERSECTION ? IGES_BOOLEAN_UNION : IGES_BOOLEAN_INTERSECTION;
    if (measure_tree(model, &tree, 0, tree.count, false, &other) ||
        measure_tree(model, &tree, 0, last, false, &a) ||
        measure_tree(model, &tree, last, tree.count, false, &b))
        return worse(found, REFUSED);
    double miss = result + other - a - (own == IGES_BOOLEAN_DIFFERENCE ? 0 : b);
    char text[64];
    snprintf(text, sizeof text, "the volumes miss by %.3g of their sum", miss / (a + b));
    return fabs(miss) <= 1e-8 * (a + b) ? found : report(WRONG, text);
}

/* Whether a point is in the revolved solid, by the definition of its ends. */
static bool passes_through(const iges_solid *solid, const iges_revolve_options *turn,
                           iges_vec3 point, int steps)
{
    iges_vec3 arm = vec3_sub(point, turn->origin), out = vec3_reject(arm, turn->axis);
    iges_vec3 center = vec3_sub(point, out), side = vec3_cross(turn->axis, out);
    double sign = copysign(1, turn->angle), whole = fabs(turn->angle);
    double from_start = atan2(sign * vec3_dot(vec3_cross(turn->start, out), turn->axis),
                              vec3_dot(turn->start, out));
    double at_end = from_start - whole;
    from_start += from_start < 0 ? IGES_TWO_PI : 0;
    /* Angles back along the arc: to the start plane, for the two caps, and then all of them. */
    double backs[] = {from_start <= whole ? from_start : NAN,
                      turn->ends == IGES_ENDS_CAPS && from_start > IGES_PI ? 0 : NAN,
                      turn->ends == IGES_ENDS_CAPS && sin(at_end) > 0 ? whole : NAN};
    bool inside = false, swept = turn->ends == IGES_ENDS_SWEPT;
    for (int i = 0; !inside && i < (swept ? steps + 1 : 3); i++) {
        double back = -sign * (swept ? whole * i / steps : backs[i]);
        if (!isnan(back))
            iges_solid_contains(
                solid, vec3_add_scaled(vec3_add_scaled(center, out, cos(back)), side, sin(back)),
                &inside, NULL);
    }
    return inside;
}

/* Points just inside and outside the faces, and random ones, are tested by the definition. */
static verdict compare_points(const iges_solid *solid, const iges_revolve_options *turn,
                              const iges_solid *revolved)
{
    uint64_t state = seed;
    iges_box box = iges_solid_get_bounds(revolved);
    for (int i = 0; i < RAYS; i++) {
        iges_vec3 points[3] = {draw_point(&state, box)};
        iges_ray ray = {points[0], vec3_sub(draw_point(&state, box), points[0])};
        iges_passages *passages = NULL;
        iges_solid_cast(revolved, &ray, 1, NULL, &passages, NULL);
        const iges_passage *first = iges_passages_get(passages, 0, 0);
        for (int k = 1; first && k < 3; k++)
            points[k] =
                vec3_add_scaled(first->exit->point, first->exit->normal, k == 1 ? 1e-3 : -1e-3);
        int count = first ? 3 : 1;
        iges_passages_free(passages);
        for (int k = 0; k < count; k++) {
            bool inside = false;
            iges_solid_contains(revolved, points[k], &inside, NULL);
            if (inside != passes_through(solid, turn, points[k], 200) &&
                inside != passes_through(solid, turn, points[k], 100000))
                return report(WRONG, "a point is on the wrong side of the revolved solid");
        }
    }
    return RIGHT;
}

static verdict check_revolved(iges_model *model, random_tree tree, iges_ends ends, bool aligned)
{
    uint64_t state = ~seed;
    iges_revolve_options turn = {sizeof turn, .ends = ends};
    draw_turn(&state, aligned, &turn);
    iges_error error;
    iges_solid *solid, *revolved;
    if (iges_solid_create(model, add_tree(model, &tree, 0, 1 + seed % 2), &solid, &error) !=
        IGES_OK)
        return report(WRONG, error.message);
    iges_revolve_options asked = turn;
    if (ends == IGES_ENDS_SWEPT)
        asked.start = vec3(0, 0, 0);
    iges_status status = iges_solid_revolve(solid, &asked, &revolved, &error);
    verdict found = RIGHT;
    if (status == IGES_OK)
        found = worse(compare_points(solid, &turn, revolved), check_faces(revolved));
    else if (status == IGES_ERR_NOT_FOUND || strstr(error.message, "misses the solid"))
        found = EMPTY;
    else
        found = report(REFUSED, error.message);
    iges_solid_free(revolved);
    iges_solid_free(solid);
    return found;
}

static verdict check(iges_model *model)
{
    static const char *const ENDS[] = {"flat", "caps", "swept"};
    bool aligned = strstr(kind, "aligned") != NULL;
    for (int ends = 0; ends < 3; ends++)
        if (strstr(kind, ENDS[ends]))
            return check_revolved(model, draw_tree(seed, aligned), (iges_ends)ends, aligned);
    return check_tree(model, draw_tree(seed, aligned));
}

int main(int argc, char **argv)
{
    if (argc < 4)
        return 2;
    kind = argv[1];
    setvbuf(stdout, NULL, _IOLBF, 0);
    unsigned long long first = strtoull(argv[2], NULL, 10), count = strtoull(argv[3], NULL, 10);
    size_t counts[WRONG + 1] = {0};
    for (seed = first; seed < first + count; seed++) {
        iges_model *model;
        if (iges_model_create(&(iges_options){sizeof(iges_options), .threads = 1}, &model, NULL))
            return 1;
        counts[check(model)]++;
        if (getenv("KEEP_IGES"))
            iges_model_write_file(model, getenv("KEEP_IGES"), NULL, NULL);
        iges_model_free(model);
    }
    printf("%s: %zu right, %zu with nothing to revolve, %zu with an open mesh, %zu refused, %zu "
           "wrong\n",
           kind, counts[RIGHT], counts[EMPTY], counts[OPEN_MESH], counts[REFUSED], counts[WRONG]);
    return counts[WRONG] > 0 || counts[RIGHT] == 0 ||
           counts[RIGHT] + counts[EMPTY] < (argc > 4 ? strtod(argv[4], NULL) : 1) * count;
}
