/* The measures of a whole scene. Each part is integrated and sewn once; its bodies only move it. */
#include "base/parallel.h"
#include "model/scene.h"
#include "query/measure/accumulator.h"
#include "query/measure/extents.h"
#include "topology/integrate.h"

#include <stdlib.h>

enum { FACES_A_TASK = 4, WIRES_A_TASK = 256 };

/* A face or a wire; an accumulator is too large to keep for each of millions. */
typedef struct item_measures {
    iges_mass mass;
    iges_box box;
    size_t shell; /* From 1; 0 for none. */
    bool measured;
} item_measures;

typedef struct survey_shell {
    iges_shell shown;
    iges_measures measures;
    iges_accumulator sum;
    iges_de root; /* 0 if its faces have different ones. */
} survey_shell;

/* What a root brought in. Items are numbered faces first, then wires, point sets and shells. */
typedef struct root_item {
    iges_de root;
    size_t item;
} root_item;

struct iges_survey {
    const iges_scene *scene;
    iges_survey_options options;
    iges_arena arena;
    iges_diagnostics diagnostics;
    item_measures *faces, *wires;
    IGES_ARRAY(survey_shell) shells;
    IGES_ARRAY(root_item) by_root;
    iges_accumulator total;
};

typedef struct part_measures {
    size_t first_body; /* From 1. Its faces are the ones that are integrated. */
    const iges_part_topology *topology;
} part_measures;

typedef struct surveying {
    iges_survey *survey;
    const iges_scene *scene;
    part_measures *parts;
    iges_moments *moments; /* For each face of the scene; set on first bodies. */
    iges_arena scratch;
} surveying;

/* The face of the scene that stands for this one in its part's first body. */
static size_t first_copy(const surveying *job, size_t face)
{
    const iges_placed_part *bodies = job->scene->bodies.items,
                           *body = &bodies[job->scene->faces.items[face].body];
    return bodies[job->parts[body->part].first_body - 1].first_face + (face - body->first_face);
}

static iges_status measure_faces(void *user, size_t begin, size_t end, int worker,
                                 iges_error *error)
{
    (void)worker;
    surveying *job = user;
    for (size_t i = begin; i < end; i++) {
        const iges_scene_face *face = &job->scene->faces.items[i];
        item_measures *item = &job->survey->faces[i];
        *item =
            (item_measures){.box = box_empty(), .measured = trimmed_face_is_bounded(face->trimmed)};
        if (item->measured && first_copy(job, i) == i &&
            !iges_face_moments(face->trimmed, IGES_FINE_TOLERANCE, &job->moments[i]))
            return iges_no_memory(job->scene->context, error);
        if (item->measured && !job->survey->options.skip_box)
            item->box = iges_tight_face_box(face->shown.surface, face->trimmed);
    }
    return IGES_OK;
}

static iges_status measure_wires(void *user, size_t begin, size_t end, int worker,
                                 iges_error *error)
{
    (void)worker;
    (void)error;
    surveying *job = user;
    for (size_t i = begin; i < end; i++) {
        const iges_curve *curve = job->scene->wires.items[i].curve;
        bool bounded = range_is_finite(curve->domain.range);
        iges_accumulator sum =
            bounded ? iges_sum_curve(curve, curve->domain.range, !job->survey->options.skip_box)
                    : sum_empty();
        job->survey->wires[i] = (item_measures){sum.length, sum.other_box, 0, bounded};
    }
    return IGES_OK;
}

static iges_status sew_parts(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    (void)worker;
    surveying *job = user;
    int threads = job->scene->parts.count == 1 ? job->survey->options.threads : 1;
    for (size_t i = begin; i < end; i++)
        IGES_TRY(scene_part_topology(job->scene, i, threads, &job->parts[i].topology, error));
    return IGES_OK;
}

/* A mass of `power` dimensions, with its moment about `origin` in the part, once it is placed. */
static iges_mass place_mass(const iges_placed_part *body, iges_mass mass, iges_vec3 origin,
                            int power)
{
    double scale = power == 2 ? body->scale * body->scale : body->scale * body->scale * body->scale;
    iges_vec3 first = vec3_add_scaled(transform_vector(&body->placement, mass.first),
                                      transform_point(&body->placement, origin), mass.amount);
    return (iges_mass){mass.amount * scale, vec3_scale(first, scale)};
}

static iges_accumulator sum_face(const item_measures *item)
{
    return (iges_accumulator){.face_count = item->measured,
                              .area = item->mass,
                              .face_box = item->box,
                              .other_box = box_empty()};
}

static iges_accumulator sum_wire(const item_measures *item)
{
    return (iges_accumulator){.wire_count = item->measured,
                              .length = item->mass,
                              .face_box = box_empty(),
                              .other_box = item->box};
}

static iges_accumulator sum_points(const iges_survey *survey, const iges_point_set *set)
{
    iges_accumulator sum = sum_empty();
    sum.points.amount = (double)set->count;
    for (size_t i = 0; i < set->count; i++) {
        sum.points.first = vec3_add(sum.points.first, set->points[i]);
        if (!survey->options.skip_box)
            sum.other_box = box_add(sum.other_box, set->points[i]);
    }
    return sum;
}

/* What a shell adds to its faces. */
static iges_accumulator sum_enclosure(const survey_shell *shell)
{
    iges_accumulator sum = sum_empty();
    sum.open_edge_count = shell->sum.open_edge_count;
    sum.closed_shell_count = shell->sum.closed_shell_count;
    sum.volume = shell->sum.volume;
    return sum;
}

static size_t count_items(const iges_survey *survey)
{
    const iges_scene *scene = survey->scene;
    return scene->faces.count + scene->wires.count + scene->point_sets.count + survey->shells.count;
}

static iges_accumulator sum_item(const iges_survey *survey, size_t item, iges_de *root)
{
    const iges_scene *scene = survey->scene;
    size_t wire = item - scene->faces.count, set = wire - scene->wires.count,
           shell = set - scene->point_sets.count;
    if (item < scene->faces.count) {
        *root = scene->faces.items[item].shown.source.root;
        return sum_face(&survey->faces[item]);
    }
    if (wire < scene->wires.count) {
        *root = scene->wires.items[wire].source.root;
        return sum_wire(&survey->wires[wire]);
    }
    if (set < scene->point_sets.count) {
        *root = scene->point_sets.items[set].source.root;
        return sum_points(survey, &scene->point_sets.items[set]);
    }
    *root = survey->shells.items[shell].root;
    return sum_enclosure(&survey->shells.items[shell]);
}

static bool add_shells(const surveying *job, const iges_placed_part *body)
{
    iges_survey *survey = job->survey;
    const iges_part_topology *topology = job->parts[body->part].topology;
    size_t first_shell = survey->shells.count;
    for (size_t i = 0; i < topology->shell_count; i++) {
        const iges_sewn_shell *sewn = &topology->shells[i];
        size_t first_face = body->first_face + sewn->first_face;
        survey_shell shell = {{first_face, NULL, transform_point(&body->placement, sewn->opening)},
                              .sum = sum_empty(),
                              .root = job->scene->faces.items[first_face].shown.source.root};
        shell.sum.open_edge_count = sewn->open_edge_count;
        shell.sum.closed_shell_count = sewn->closed;
        if (!IGES_PUSH(job->scene->context, &survey->shells, shell))
            return false;
    }
    for (size_t i = 0; i < job->scene->parts.items[body->part].face_count; i++) {
        item_measures *item = &survey->faces[body->first_face + i];
        item->shell = first_shell + topology->faces[i].shell + 1;
        survey_shell *shell = &survey->shells.items[item->shell - 1];
        iges_accumulator sum = sum_face(item);
        const iges_sewn_shell *sewn = &topology->shells[topology->faces[i].shell];
        if (sewn->closed) {
            iges_vec3 origin = box_center(sewn->box);
            iges_mass share;
            share.amount = iges_moments_volume(&job->moments[first_copy(job, body->first_face + i)],
                                               topology->faces[i].reversed, origin, &share.first);
            sum.volume = place_mass(body, share, origin, 3);
        }
        iges_sum_add(&shell->sum, &sum);
        if (job->scene->faces.items[body->first_face + i].shown.source.root != shell->root)
            shell->root = 0;
    }
    return true;
}

/* The largest open shell speaks for a part; a lone face is plainly open, and is passed over. */
static void report_open_shells(iges_survey *survey, const iges_placed_part *body,
                               size_t first_shell)
{
    const iges_part *part = &survey->scene->parts.items[body->part];
    const survey_shell *largest = NULL;
    size_t count = 0;
    for (size_t i = first_shell; i < survey->shells.count; i++) {
        const survey_shell *shell = &survey->shells.items[i];
        if (shell->sum.closed_shell_count > 0 || (shell->sum.face_count < 2 && !part->oriented))
            continue;
        count++;
        if (!largest || shell->sum.area.amount > largest->sum.area.amount)
            largest = shell;
    }
    if (!largest)
        return;
    iges_place place = part->faces[largest->shown.first_face - body->first_face].place;
    iges_vec3 at = largest->shown.opening;
    const char *others = count > 1 ? "; so are others" : "";
    size_t faces = largest->sum.face_count, edges = largest->sum.open_edge_count;
    if (edges > 0)
        iges_diagnose(&survey->diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("shell-open"),
                      "its shell of %zu face%s is open along %zu edge%s, the longest through (%s, "
                      "%s, %s), and has no volume%s",
                      faces, faces == 1 ? "" : "s", edges, edges == 1 ? "" : "s",
                      IGES_ROUNDED(at.x, 6), IGES_ROUNDED(at.y, 6), IGES_ROUNDED(at.z, 6), others);
    else
        iges_diagnose(
            &survey->diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("shell-open"),
            "its shell of %zu face%s has no inside, being flat or one-sided, and has no volume",
            faces, faces == 1 ? "" : "s");
}

static void report_unmeasured(iges_survey *survey, iges_place place, const char *why)
{
    iges_diagnose(&survey->diagnostics, IGES_SEVERITY_ERROR, place, IGES_CODE("not-measured"),
                  "%s, so it is left out of the measures", why);
}

static bool place_body(const surveying *job, size_t index)
{
    iges_survey *survey = job->survey;
    const iges_placed_part *body = &job->scene->bodies.items[index];
    const iges_part *part = &job->scene->parts.items[body->part];
    bool is_first = job->parts[body->part].first_body == index + 1;
    if (is_first && part->solid && part->face_count == 0)
        report_unmeasured(survey, part->place, "a Boolean tree has no faces");
    for (size_t i = 0; i < part->face_count; i++) {
        size_t face = body->first_face + i;
        const iges_moments *moments = &job->moments[first_copy(job, face)];
        if (survey->faces[face].measured)
            survey->faces[face].mass =
                place_mass(body, (iges_mass){moments->area, moments->first}, moments->origin, 2);
        else if (is_first)
            report_unmeasured(survey, part->faces[i].place, "the surface is infinite");
        if (is_first && survey->faces[face].measured &&
            !(moments->error_estimate <= IGES_PRINTED * fabs(moments->area)))
            iges_diagnose(
                &survey->diagnostics, IGES_SEVERITY_WARNING, part->faces[i].place,
                IGES_CODE("measure-rough"),
                "its surface folds or is singular, so its area is good only to about %s of itself",
                IGES_ROUNDED(moments->error_estimate / fabs(moments->area), 1));
    }
    size_t first_shell = survey->shells.count;
    if (!survey->options.skip_volume && !add_shells(job, body))
        return false;
    if (is_first)
        report_open_shells(survey, body, first_shell);
    return true;
}

static int compare_root_items(const void *left, const void *right)
{
    const root_item *a = left, *b = right;
    return a->root != b->root ? (a->root > b->root) - (a->root < b->root)
                              : (a->item > b->item) - (a->item < b->item);
}

static bool add_up(iges_survey *survey)
{
    const iges_scene *scene = survey->scene;
    for (size_t i = 0; i < scene->wires.count; i++)
        if (!survey->wires[i].measured)
            report_unmeasured(survey, scene->wires.items[i].curve->place, "the curve is infinite");
    for (size_t i = 0; i < survey->shells.count; i++) {
        survey_shell *shell = &survey->shells.items[i];
        shell->measures = iges_sum_measures(&shell->sum);
        shell->shown.measures = &shell->measures;
    }
    for (size_t i = 0; i < count_items(survey); i++) {
        root_item entry = {.item = i};
        iges_accumulator sum = sum_item(survey, i, &entry.root);
        iges_sum_add(&survey->total, &sum);
        if (!IGES_PUSH(scene->context, &survey->by_root, entry))
            return false;
    }
    if (survey->by_root.count > 0)
        qsort(survey->by_root.items, survey->by_root.count, sizeof(root_item), compare_root_items);
    return true;
}

static iges_status run_survey(surveying *job, iges_error *error)
{
    iges_survey *survey = job->survey;
    const iges_scene *scene = job->scene;
    survey->faces = iges_arena_alloc(&survey->arena, scene->faces.count, sizeof *survey->faces);
    survey->wires = iges_arena_alloc(&survey->arena, scene->wires.count, sizeof *survey->wires);
    job->parts = iges_arena_zeroed(&job->scratch, scene->parts.count, sizeof *job->parts);
    job->moments = iges_arena_alloc(&job->scratch, scene->faces.count, sizeof *job->moments);
    if (!survey->faces || !survey->wires || !job->parts || !job->moments)
        return iges_no_memory(scene->context, error);
    for (size_t i = scene->bodies.count; i > 0; i--)
        job->parts[scene->bodies.items[i - 1].part].first_body = i;

    int threads = survey->options.threads;
    IGES_TRY(iges_run_job(
        scene->context,
        &(iges_job){measure_faces, job, scene->faces.count, FACES_A_TASK, threads, "measuring"},
        error));
    IGES_TRY(iges_run_job(scene->context,
                          &(iges_job){measure_wires, job, scene->wires.count, WIRES_A_TASK, threads,
                                      "measuring curves"},
                          error));
    if (!survey->options.skip_volume)
        IGES_TRY(iges_run_job(scene->context,
                              &(iges_job){sew_parts, job, scene->parts.count, 1, threads, "sewing"},
                              error));
    for (size_t i = 0; i < scene->bodies.count; i++)
        if (!place_body(job, i))
            return iges_no_memory(scene->context, error);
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
    surveying job = {iges_alloc(scene->context, 1, sizeof start), scene,
                     .scratch = {scene->context}};
    if (!job.survey)
        return iges_no_memory(scene->context, error);
    *job.survey = start;

    iges_status status = run_survey(&job, error);
    iges_arena_release(&job.scratch);
    if (status == IGES_OK)
        *survey = job.survey;
    else
        iges_survey_free(job.survey);
    return status;
}

void iges_survey_free(iges_survey *survey)
{
    if (!survey)
        return;
    iges_free(survey->shells.items);
    iges_free(survey->by_root.items);
    iges_diagnostics_release(&survey->diagnostics);
    iges_arena_release(&survey->arena);
    iges_free(survey);
}

const iges_diagnostics *iges_survey_get_diagnostics(const iges_survey *survey)
{
    return survey ? &survey->diagnostics : NULL;
}

static iges_status require_survey(const iges_survey *survey, iges_error *error)
{
    return survey ? IGES_OK : iges_fail(error, IGES_ERR_ARGUMENT, "the survey must not be NULL");
}

iges_status iges_survey_get_total(const iges_survey *survey, iges_measures *measures,
                                  iges_error *error)
{
    IGES_TRY(require_survey(survey, error));
    return iges_sum_write(&survey->total, measures, error);
}

iges_status iges_survey_get_face(const iges_survey *survey, size_t face, iges_measures *measures,
                                 iges_error *error)
{
    IGES_TRY(require_survey(survey, error));
    if (face >= survey->scene->faces.count || !survey->faces[face].measured)
        return iges_fail(error, IGES_ERR_NOT_FOUND, "face %zu was not measured", face);
    const item_measures *item = &survey->faces[face];
    const survey_shell *shell = item->shell > 0 ? &survey->shells.items[item->shell - 1] : NULL;
    iges_accumulator sum = shell && shell->sum.face_count == 1 ? shell->sum : sum_face(item);
    return iges_sum_write(&sum, measures, error);
}

iges_status iges_survey_get_wire(const iges_survey *survey, size_t wire, iges_measures *measures,
                                 iges_error *error)
{
    IGES_TRY(require_survey(survey, error));
    if (wire >= survey->scene->wires.count || !survey->wires[wire].measured)
        return iges_fail(error, IGES_ERR_NOT_FOUND, "wire %zu was not measured", wire);
    iges_accumulator sum = sum_wire(&survey->wires[wire]);
    return iges_sum_write(&sum, measures, error);
}

iges_status iges_survey_get_root(const iges_survey *survey, iges_de root, iges_measures *measures,
                                 iges_error *error)
{
    IGES_TRY(require_survey(survey, error));
    size_t low = 0, high = survey->by_root.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (survey->by_root.items[middle].root < root)
            low = middle + 1;
        else
            high = middle;
    }
    iges_accumulator sum = sum_empty();
    for (; low < survey->by_root.count && survey->by_root.items[low].root == root; low++) {
        iges_accumulator item = sum_item(survey, survey->by_root.items[low].item, &(iges_de){0});
        iges_sum_add(&sum, &item);
    }
    if (sum.face_count + sum.wire_count == 0 && sum.points.amount == 0)
        return iges_fail_at(error, IGES_ERR_NOT_FOUND, ((iges_place){.de = root}),
                            "nothing of D%d was measured", (int)root);
    return iges_sum_write(&sum, measures, error);
}

size_t iges_survey_count_shells(const iges_survey *survey)
{
    return survey ? survey->shells.count : 0;
}

const iges_shell *iges_survey_get_shell(const iges_survey *survey, size_t index)
{
    return index < iges_survey_count_shells(survey) ? &survey->shells.items[index].shown : NULL;
}
