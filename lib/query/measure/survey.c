/* Measuring a whole scene, and saying which of the results are in doubt. */
#include "query/measure/survey.h"

#include "base/parallel.h"
#include "query/measure/extents.h"

#include <stdlib.h>

enum { FACES_A_TASK = 4, WIRES_A_TASK = 256 };

typedef struct surveying {
    iges_survey *survey;
    size_t *first_placed; /* For each part. Its faces are the ones that are integrated. */
} surveying;

static bool is_unrotated_copy(const iges_placed_part *placed, const iges_placed_part *first)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (placed->placement.m[i][j] != first->placement.m[i][j])
                return false;
    return placed != first;
}

static iges_status measure_faces(void *user, size_t begin, size_t end, int worker,
                                 iges_error *error)
{
    (void)worker;
    const surveying *job = user;
    iges_survey *survey = job->survey;
    for (size_t i = begin; i < end; i++) {
        const iges_scene_face *face = &survey->scene->faces.items[i];
        const iges_placed_part *placed = &survey->scene->bodies.items[face->body],
                               *first =
                                   &survey->scene->bodies.items[job->first_placed[placed->part]];
        iges_moments *moments =
            &survey->moments[survey->first_moments[placed->part] + (i - placed->first_face)];
        iges_placed_surface room;
        survey->face_boxes[i] = box_empty();
        if (!trimmed_face_is_bounded(face->trimmed))
            continue;
        if (placed == first &&
            !(survey->options.with_inertia
                  ? iges_face_moments_for_inertia(face->trimmed, moments)
                  : iges_face_moments(face->trimmed, IGES_FINE_TOLERANCE, moments)))
            return iges_no_memory(survey->scene->context, error);
        if (!survey->options.skip_box && !is_unrotated_copy(placed, first))
            survey->face_boxes[i] = iges_tight_face_box(
                iges_scene_place_surface(survey->scene, i, &room), face->trimmed);
    }
    return IGES_OK;
}

static void shift_boxes(const surveying *job)
{
    const iges_scene *scene = job->survey->scene;
    iges_box *boxes = job->survey->face_boxes;
    for (size_t index = 0; index < scene->bodies.count; index++) {
        const iges_placed_part *placed = &scene->bodies.items[index];
        const iges_placed_part *first = &scene->bodies.items[job->first_placed[placed->part]];
        iges_vec3 step = vec3_sub(transform_column(&placed->placement, 3),
                                  transform_column(&first->placement, 3));
        for (size_t i = 0;
             i < scene->parts.items[placed->part].face_count && is_unrotated_copy(placed, first);
             i++) {
            iges_box box = boxes[first->first_face + i];
            boxes[placed->first_face + i] =
                (iges_box){vec3_add(box.min, step), vec3_add(box.max, step)};
        }
    }
}

static iges_status measure_wires(void *user, size_t begin, size_t end, int worker,
                                 iges_error *error)
{
    (void)worker;
    (void)error;
    iges_survey *survey = user;
    for (size_t i = begin; i < end; i++) {
        const iges_curve *curve = survey->scene->wires.items[i].curve;
        iges_accumulator sum =
            range_is_finite(curve->domain.range)
                ? iges_sum_curve(curve, curve->domain.range, !survey->options.skip_box)
                : sum_empty();
        survey->wires[i] = (iges_measured_wire){sum.length, sum.other_box};
    }
    return IGES_OK;
}

static void report_unmeasured(iges_survey *survey, iges_place place, const char *why)
{
    iges_diagnose(&survey->diagnostics, IGES_SEVERITY_ERROR, place, IGES_CODE("not-measured"),
                  "%s, so it is left out of the measures", why);
}

static void check_faces(iges_survey *survey, size_t index)
{
    const iges_part *part = &survey->scene->parts.items[index];
    if (part->solid && part->face_count == 0)
        report_unmeasured(survey, part->place, "the Boolean tree could not be evaluated");
    for (size_t i = 0; i < part->face_count; i++) {
        const iges_moments *moments = &survey->moments[survey->first_moments[index] + i];
        if (!trimmed_face_is_bounded(part->faces[i].trimmed))
            report_unmeasured(survey, part->faces[i].place, "the surface is infinite");
        else if (!(moments->error_estimate <= IGES_PRINTED * fabs(moments->area)))
            iges_diagnose(
                &survey->diagnostics, IGES_SEVERITY_WARNING, part->faces[i].place,
                IGES_CODE("measure-rough"),
                "its surface folds or is singular, so its area is good only to about %s of itself",
                IGES_ROUNDED(moments->error_estimate / fabs(moments->area), 1));
    }
}

/*
 * The vector area of a closed surface is zero. What is left over leaves its volume uncertain, and
 * so do gaps that cancel in that sum, as on the two sides of a plate.
 */
static void check_closure(iges_survey *survey, const iges_part_item *item, double volume)
{
    const iges_sewn_shell *shell = &item->sewn->shells[item->index];
    iges_vec3 leak = {0};
    double area = 0;
    for (size_t i = 0; i < shell->face_count; i++) {
        size_t face = item->sewn->faces_by_shell[shell->first_rank + i];
        area += survey_moments(survey, item, face)->area;
        leak = vec3_add_scaled(leak, survey_moments(survey, item, face)->flux[0],
                               item->sewn->faces[face].reversed ? -1 : 1);
    }
    /* The gaps are within half a diagonal of the origin, and a cone's volume is a third. */
    double doubt = vec3_length(leak) * box_diagonal(shell->box) / 6 * pow(item->placed->scale, 3);
    doubt = iges_max(fabs(volume) * shell->gap_area / (2 * area), doubt);
    if (doubt > IGES_VISIBLE * fabs(volume))
        iges_diagnose(&survey->diagnostics, IGES_SEVERITY_WARNING,
                      item->sewn->part->faces[shell->first_face].place, IGES_CODE("volume-rough"),
                      "the faces of its shell leave gaps or overlap, so its volume, centroid and "
                      "inertia are good only to about %s of themselves",
                      IGES_ROUNDED(doubt / fabs(volume), 1));
}

static void check_inertia(iges_survey *survey, iges_part_item item)
{
    const iges_sewn_shell *shell = &item.sewn->shells[item.index];
    item.index = shell->body;
    if (survey->options.with_inertia && !shell->is_void && item.sewn->bodies[shell->body].closed &&
        iges_body_has_negative_mass(survey, &item))
        iges_diagnose(&survey->diagnostics, IGES_SEVERITY_WARNING,
                      item.sewn->part->faces[shell->first_face].place,
                      IGES_CODE("body-self-intersecting"),
                      "its body passes through itself, so its volume, centroid and inertia are "
                      "not those of a solid");
}

static iges_status measure_shells(const surveying *job, iges_error *error)
{
    iges_survey *survey = job->survey;
    iges_topology_options options = {sizeof options, survey->options.threads};
    IGES_TRY(iges_topology_create(survey->scene, &options, &survey->topology, error));
    const iges_diagnostics *found = &survey->topology->diagnostics;
    for (size_t i = 0; i < found->list.count; i++)
        survey->diagnostics.incomplete |=
            !IGES_PUSH(survey->scene->context, &survey->diagnostics.list, found->list.items[i]);

    size_t count = iges_topology_count_shells(survey->topology);
    survey->shells = iges_arena_alloc(&survey->arena, count, sizeof *survey->shells);
    if (!survey->shells)
        return iges_no_memory(survey->scene->context, error);
    for (size_t i = 0; i < count; i++) {
        iges_part_item item;
        IGES_TRY(iges_topology_find(survey->topology, IGES_ITEM_SHELL, i, &item, error));
        if (item.placed != &survey->scene->bodies.items[job->first_placed[item.placed->part]])
            continue;
        iges_accumulator sum = iges_sum_shell(survey, &item, item.index);
        if (sum.closed_shell_count > 0) {
            check_closure(survey, &item, sum.volume.amount);
            check_inertia(survey, item);
        }
    }
    return IGES_OK;
}

static int compare_runs(const void *left, const void *right)
{
    const iges_root_run *a = left, *b = right;
    return a->root != b->root ? (a->root > b->root) - (a->root < b->root)
                              : (a->first > b->first) - (a->first < b->first);
}

static bool add_up(iges_survey *survey)
{
    const iges_scene *scene = survey->scene;
    size_t count = scene->faces.count + scene->wires.count + scene->point_sets.count +
                   iges_survey_count_shells(survey);
    for (size_t i = 0; i < count; i++) {
        iges_root_run run = {.first = i, .count = 1};
        iges_accumulator sum = iges_sum_item(survey, i, &run.root);
        iges_sum_add(&survey->total, &sum);
        if (i > 0 && survey->by_root.items[survey->by_root.count - 1].root == run.root)
            survey->by_root.items[survey->by_root.count - 1].count++;
        else if (!IGES_PUSH(scene->context, &survey->by_root, run))
            return false;
    }
    if (count > 0)
        qsort(survey->by_root.items, survey->by_root.count, sizeof(iges_root_run), compare_runs);
    return true;
}

static bool allocate(surveying *job)
{
    iges_survey *survey = job->survey;
    const iges_scene *scene = survey->scene;
    size_t parts = scene->parts.count;
    survey->first_moments = iges_arena_zeroed(&survey->arena, 2 * parts + 1, sizeof(size_t));
    if (!survey->first_moments)
        return false;
    job->first_placed = survey->first_moments + parts + 1;
    for (size_t i = 0; i < parts; i++)
        survey->first_moments[i + 1] = survey->first_moments[i] + scene->parts.items[i].face_count;
    for (size_t i = scene->bodies.count; i-- > 0;)
        job->first_placed[scene->bodies.items[i].part] = i;
    survey->moments =
        iges_arena_zeroed(&survey->arena, survey->first_moments[parts], sizeof(iges_moments));
    survey->face_boxes = iges_arena_alloc(&survey->arena, scene->faces.count, sizeof(iges_box));
    survey->wires = iges_arena_alloc(&survey->arena, scene->wires.count, sizeof *survey->wires);
    return survey->moments && survey->face_boxes && survey->wires;
}

static iges_status run_survey(iges_survey *survey, iges_error *error)
{
    const iges_scene *scene = survey->scene;
    surveying job = {survey};
    if (!allocate(&job))
        return iges_no_memory(scene->context, error);
    int threads = survey->options.threads;
    iges_job faces = {measure_faces, &job, scene->faces.count, FACES_A_TASK, threads, "measuring"};
    iges_job wires = {measure_wires, survey,  scene->wires.count,
                      WIRES_A_TASK,  threads, "measuring curves"};
    IGES_TRY(iges_run_job(scene->context, &faces, error));
    IGES_TRY(iges_run_job(scene->context, &wires, error));
    shift_boxes(&job);
    if (!survey->options.skip_volume)
        IGES_TRY(measure_shells(&job, error));
    for (size_t i = 0; i < scene->parts.count; i++)
        check_faces(survey, i);
    for (size_t i = 0; i < scene->wires.count; i++)
        if (!range_is_finite(scene->wires.items[i].curve->domain.range))
            report_unmeasured(survey, scene->wires.items[i].curve->place, "the curve is infinite");
    return add_up(survey) ? iges_diagnostics_finish(&survey->diagnostics, error)
                          : iges_no_memory(scene->context, error);
}

iges_status iges_survey_create(const iges_scene *scene, const iges_survey_options *options,
                               iges_survey **survey, iges_error *error)
{
    if (survey)
        *survey = NULL;
    if (!scene || !survey)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the scene and the survey must not be NULL");
    iges_survey start = {scene, .arena = {scene->context}, .diagnostics.arena = {scene->context},
                         .total = sum_empty()};
    iges_sized_read(&start.options, sizeof start.options, options);
    IGES_TRY(iges_check_threads(start.options.threads, error));
    iges_survey *made = iges_alloc(scene->context, 1, sizeof start);
    if (!made)
        return iges_no_memory(scene->context, error);
    *made = start;
    iges_mutex_init(&made->shells_measured.mutex);
    iges_status status = run_survey(made, error);
    if (status == IGES_OK)
        *survey = made;
    else
        iges_survey_free(made);
    return status;
}

void iges_survey_free(iges_survey *survey)
{
    if (!survey)
        return;
    iges_mutex_destroy(&survey->shells_measured.mutex);
    iges_free(survey->by_root.items);
    iges_diagnostics_release(&survey->diagnostics);
    iges_topology_free(survey->topology);
    iges_arena_release(&survey->arena);
    iges_free(survey);
}

const iges_diagnostics *iges_survey_get_diagnostics(const iges_survey *survey)
{
    return survey ? &survey->diagnostics : NULL;
}

const iges_topology *iges_survey_get_topology(const iges_survey *survey)
{
    return survey ? survey->topology : NULL;
}
