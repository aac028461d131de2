/*
 * Holds every face of the given files against its own curves in space: each must lie along the
 * loops that were built. The distance comes from dense polylines, not from the library's search.
 * Fails if a face strays and the scene did not say so, or if a sound face cannot be built.
 */
#include "model/builder.h"
#include "model/scene.h"

#include <stdio.h>

enum { POINTS_A_CURVE = 7, STEPS_A_SPAN = 24, STEPS_A_TRIM = 1024 };

/* Of the face's size. From here on the scene must warn. */
static const double STRAYS = 1e-2;
static const double FITS = 1e-3;

typedef struct totals {
    size_t faces, fitting, straying, silent, failed;
} totals;

typedef struct face_check {
    const iges_model *model;
    const iges_trimmed_face *trimmed;
    iges_arena arena;
    iges_transform placement;
    IGES_ARRAY(iges_vec3) boundary; /* Two points for each segment. */
    double worst;
} face_check;

static bool trace_boundary(face_check *check)
{
    const iges_trimmed_face *trimmed = check->trimmed;
    for (size_t i = 0; i < trimmed->trim_count; i++) {
        const iges_trim *trim = &trimmed->trims[i];
        size_t steps = trim->segment_count * (STEPS_A_SPAN + STEPS_A_TRIM / trim->segment_count);
        for (size_t k = 1; k <= 2 * steps; k++) {
            iges_uv at = trim_point(trim, iges_range_step(trim_range(trim), k / 2, steps + 1));
            if (!IGES_PUSH(check->arena.context, &check->boundary,
                           surface_point(trimmed->surface, at)))
                return false;
        }
    }
    return true;
}

static void check_curve(face_check *check, const iges_entity *entity, const iges_entity *boundary)
{
    iges_builder builder = {check->model, &check->arena};
    iges_transform placement = builder_placement(&builder, boundary, &check->placement);
    const iges_curve *curve;
    if (!entity || iges_build_curve(&builder, entity, &placement, &curve, NULL) != IGES_OK)
        return;
    for (size_t i = 0; i < POINTS_A_CURVE * iges_curve_member_count(curve); i++) {
        const iges_curve *member = iges_curve_member(curve, i / POINTS_A_CURVE);
        iges_vec3 point = curve_point(
            member, iges_range_step(member->domain.range, i % POINTS_A_CURVE, POINTS_A_CURVE));
        double nearest2 = INFINITY;
        for (size_t k = 0; k < check->boundary.count && nearest2 > check->worst * check->worst;
             k += 2)
            nearest2 = iges_min(
                segment_distance2(check->boundary.items[k], check->boundary.items[k + 1], point),
                nearest2);
        check->worst = iges_max(sqrt(nearest2), check->worst);
    }
}

static void check_boundary(void *user, const iges_entity *boundary)
{
    face_check *check = user;
    const iges_model *model = check->model;
    const double *params = boundary->params;
    if (boundary->type == 142)
        check_curve(check, entity_child(model, boundary, 3), boundary);
    for (size_t i = 0, at = 4; boundary->type == 141 && i < (size_t)params[3];
         i++, at += 3 + (size_t)params[at + 2])
        check_curve(check, entity_child(model, boundary, at), boundary);
    for (size_t i = 0, at = 1; boundary->type == 508 && i < (size_t)params[0];
         i++, at += 5 + 2 * (size_t)params[at + 4]) {
        const iges_entity *list = entity_child(model, boundary, at + 1);
        if (list->type == 504)
            check_curve(check, entity_child(model, list, 5 * (size_t)params[at + 2] - 4), boundary);
    }
}

static void check_face(const char *path, const iges_model *model, const iges_entity *face,
                       totals *sum)
{
    iges_de de = entity_de(model, face);
    iges_scene *scene;
    bool built = iges_scene_create(model, &(iges_scene_options){.entities = &de, .entity_count = 1},
                                   &scene, NULL) == IGES_OK;
    const iges_diagnostic *said = iges_diagnostics_get(iges_scene_get_diagnostics(scene), 0);
    face_check check = {model,
                        built && scene->faces.count == 1 ? scene->faces.items[0].trimmed : NULL,
                        {model->context},
                        iges_entity_transform(model, face)};
    sum->faces++;
    if (check.trimmed && trace_boundary(&check)) {
        iges_entity_visit_children(model, face, check_boundary, &check);
        double share = check.worst / box_diagonal(check.trimmed->box);
        sum->fitting += share <= FITS;
        sum->straying += share > STRAYS;
        sum->silent += share > STRAYS && !said;
        if (share > STRAYS)
            printf("%s: D%d strays by %.2g of its size [%s]\n", path, de, share,
                   said ? said->code : "in silence");
    } else {
        sum->failed += !said || said->severity == IGES_SEVERITY_ERROR;
        printf("%s: D%d has no face: %s\n", path, de, said ? said->message : "in silence");
    }
    iges_free(check.boundary.items);
    iges_arena_release(&check.arena);
    iges_scene_free(scene);
}

int main(int argc, char **argv)
{
    totals sum = {0};
    for (int i = 1; i < argc; i++) {
        iges_model *model;
        if (iges_model_read_file(argv[i], NULL, &model, NULL) != IGES_OK)
            continue;
        for (size_t k = 0; k < model->entities.count; k++) {
            const iges_entity *entity = &model->entities.items[k];
            if (!entity->broken &&
                (entity->type == 143 || entity->type == 144 || entity->type == 510))
                check_face(argv[i], model, entity, &sum);
        }
        iges_model_free(model);
    }
    printf("%zu faces: %zu within %g of their size, %zu beyond %g (%zu in silence), %zu failed to "
           "build\n",
           sum.faces, sum.fitting, FITS, sum.straying, STRAYS, sum.silent, sum.failed);
    return sum.faces == 0 || sum.silent > 0 || sum.failed > 0;
}
