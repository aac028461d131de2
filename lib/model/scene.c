/* Building the faces that a layout calls for, and what a scene answers. */
#include "model/scene.h"

#include "base/parallel.h"
#include "model/bodies.h"
#include "model/face.h"
#include "model/layout.h"
#include "model/solid.h"

#include <float.h>
#include <string.h>

enum { SHAPES_A_TASK = 2, WIRE_PROBES = 8 };

typedef struct worker_space {
    iges_arena arena, scratch;
    iges_diagnostics diagnostics;
} worker_space;

typedef struct shape_job {
    const iges_model *model;
    iges_scene *scene;
    iges_layout *layout;
    worker_space spaces[IGES_MAX_WORKERS];
} shape_job;

static bool is_solid(const iges_build_job *build)
{
    return iges_entity_class(build->entity) == IGES_CLASS_SOLID;
}

static iges_status build_shape(const shape_job *job, worker_space *space, iges_build_job *build,
                               iges_error *error)
{
    if (is_solid(build)) {
        iges_builder builder = {job->model, &space->arena};
        iges_part part = {0};
        IGES_TRY(iges_build_solid_part(&builder, build->entity, build->outer, &space->diagnostics,
                                       &part, error));
        job->scene->parts.items[build->part] = part;
        return IGES_OK;
    }
    iges_face_builder faces = {job->model, &job->layout->roles, &space->arena, &space->scratch,
                               &space->diagnostics};
    const iges_trimmed_face *trimmed;
    IGES_TRY(iges_build_trimmed_face(&faces, build->entity, build->outer, &trimmed, error));
    if (build->must_be_bounded && !trimmed_face_is_bounded(trimmed))
        iges_report_unbounded(&space->diagnostics, entity_place(job->model, build->entity));
    else
        build->trimmed = trimmed;
    return IGES_OK;
}

static iges_status build_some_shapes(void *user, size_t begin, size_t end, int worker,
                                     iges_error *error)
{
    shape_job *job = user;
    for (size_t i = begin; i < end; i++) {
        iges_build_job *build = &job->layout->jobs.items[i];
        iges_status status = build_shape(job, &job->spaces[worker], build, error);
        if (iges_is_fatal(status))
            return status;
        iges_diagnostics *diagnostics = &job->spaces[worker].diagnostics;
        iges_place place = entity_place(job->model, build->entity);
        if (status == IGES_ERR_NOT_FOUND && !is_solid(build))
            iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("face-empty"),
                          "%s, so it is left out", error->message);
        else if (status != IGES_OK)
            iges_report_left_out(diagnostics, place, error);
    }
    return IGES_OK;
}

static iges_status build_shapes(const iges_model *model, int threads, iges_scene *scene,
                                iges_layout *layout, iges_error *error)
{
    shape_job shapes = {model, scene, layout};
    iges_job job = {build_some_shapes, &shapes, layout->jobs.count,
                    SHAPES_A_TASK,     threads, "trimming"};
    int workers = iges_worker_count(scene->context, &job);
    for (int i = 0; i < workers; i++)
        shapes.spaces[i] =
            (worker_space){{scene->context}, {scene->context}, {.arena = {scene->context}}};
    iges_status status = iges_run_job(scene->context, &job, error);
    for (int i = 0; i < workers; i++) {
        iges_arena_adopt(&scene->arena, &shapes.spaces[i].arena);
        iges_arena_release(&shapes.spaces[i].scratch);
        iges_diagnostics_adopt(&scene->diagnostics, &shapes.spaces[i].diagnostics);
    }
    return status;
}

static bool fill_parts(const iges_model *model, iges_scene *scene, const iges_layout *layout)
{
    iges_part_face *next = iges_arena_alloc(&scene->arena, layout->jobs.count, sizeof *next);
    for (size_t i = 0; next && i < layout->jobs.count; i++) {
        const iges_build_job *build = &layout->jobs.items[i];
        iges_part *part = &scene->parts.items[build->part];
        if (!build->trimmed)
            continue;
        if (part->face_count++ == 0)
            part->faces = next;
        *next++ =
            (iges_part_face){build->trimmed, entity_place(model, build->entity), build->reversed};
    }
    return next != NULL;
}

static bool add_face(iges_scene *scene, size_t body_index, const iges_part_face *face,
                     iges_lineage lineage)
{
    const iges_trimmed_face *trimmed = face->trimmed;
    iges_scene_face shown = {{lineage.source, NULL, trimmed->extent[0], trimmed->extent[1],
                              !trimmed->whole, lineage.occurrence},
                             trimmed,
                             body_index};
    return IGES_PUSH(scene->context, &scene->faces, shown);
}

static bool add_all_faces(iges_scene *scene, size_t body, iges_lineage lineage)
{
    const iges_part *part = &scene->parts.items[scene->bodies.items[body].part];
    for (size_t i = 0; i < part->face_count; i++)
        if (!add_face(scene, body, &part->faces[i], lineage))
            return false;
    return true;
}

static bool place_faces(iges_scene *scene, const iges_layout *layout)
{
    if (!IGES_RESERVE(scene->context, &scene->faces, layout->placed_jobs.count))
        return false;
    for (size_t i = 0; i < layout->placed_jobs.count; i++) {
        const iges_placed_job *placed = &layout->placed_jobs.items[i];
        const iges_build_job *build = &layout->jobs.items[placed->job];
        iges_placed_part *body = &scene->bodies.items[placed->body];
        if (i == 0 || placed[-1].body != placed->body)
            body->first_face = scene->faces.count;
        if (is_solid(build) && !add_all_faces(scene, placed->body, placed->lineage))
            return false;
        if (build->trimmed &&
            !add_face(scene, placed->body,
                      &scene->parts.items[body->part].faces[scene->faces.count - body->first_face],
                      placed->lineage))
            return false;
    }
    return true;
}

static iges_box box_of_wires_and_points(const iges_scene *scene)
{
    iges_box box = box_empty();
    for (size_t i = 0; i < scene->wires.count; i++) {
        const iges_curve *curve = scene->wires.items[i].curve;
        size_t probes =
            curve->domain.degree == 1 && curve->domain.breakpoint_count == 0 ? 2 : WIRE_PROBES;
        for (size_t k = 0; k < probes && range_is_finite(curve->domain.range); k++)
            box = box_add(box, curve_point(curve, iges_range_step(curve->domain.range, k, probes)));
    }
    for (size_t i = 0; i < scene->point_sets.count; i++)
        for (size_t k = 0; k < scene->point_sets.items[i].count; k++)
            box = box_add(box, scene->point_sets.items[i].points[k]);
    return box;
}

static void set_boxes(iges_scene *scene)
{
    for (size_t i = 0; i < scene->parts.count; i++) {
        iges_part *part = &scene->parts.items[i];
        part->box = box_empty();
        for (size_t k = 0; k < part->face_count; k++)
            part->box = box_join(part->box, part->faces[k].trimmed->box);
    }
    scene->box = box_empty();
    for (size_t i = 0; i < scene->bodies.count; i++) {
        const iges_placed_part *body = &scene->bodies.items[i];
        scene->box = box_join(
            scene->box, iges_transform_box(&body->placement, scene->parts.items[body->part].box));
    }
    if (box_is_empty(scene->box))
        scene->box = box_of_wires_and_points(scene);
}

iges_status iges_scene_start(iges_context *context, iges_scene **scene, iges_error *error)
{
    *scene = iges_alloc(context, 1, sizeof **scene);
    if (!*scene)
        return iges_no_memory(context, error);
    **scene = (iges_scene){context, {context}, {.arena = {context}}, .scale = 1};
    iges_mutex_init(&(*scene)->surfaces_placed.mutex);
    return IGES_OK;
}

static bool prepare_faces(iges_scene *scene)
{
    iges_free(scene->surfaces);
    scene->surfaces = iges_alloc(scene->context, scene->faces.count, sizeof *scene->surfaces);
    atomic_store(&scene->surfaces_placed.done, false);
    set_boxes(scene);
    return scene->surfaces != NULL;
}

static bool prepare_sewing(iges_scene *scene)
{
    /* A part that is placed at several scales is sewn for the largest. */
    for (size_t i = 0; i < scene->bodies.count && scene->sew_tolerance > 0; i++) {
        double *tolerance = &scene->parts.items[scene->bodies.items[i].part].sew_tolerance;
        double own = scene->sew_tolerance / scene->bodies.items[i].scale;
        *tolerance = *tolerance > 0 ? iges_min(*tolerance, own) : own;
    }
    scene->topologies =
        iges_arena_alloc(&scene->arena, scene->parts.count, sizeof *scene->topologies);
    for (size_t i = 0; scene->topologies && i < scene->parts.count; i++) {
        iges_topology_cache_init(&scene->topologies[i], scene->context);
        if (scene->model && scene->parts.items[i].resolution == 0)
            scene->parts.items[i].resolution = scene->model->global.resolution;
    }
    return scene->topologies != NULL;
}

bool iges_scene_prepare_parts(iges_scene *scene)
{
    return prepare_sewing(scene) && prepare_faces(scene);
}

void iges_scene_forget_topologies(iges_scene *scene)
{
    for (size_t i = 0; scene->topologies && i < scene->parts.count; i++)
        iges_topology_cache_release(&scene->topologies[i]);
    scene->topologies = NULL;
}

iges_status iges_scene_finish(iges_status status, iges_scene **scene, iges_error *error)
{
    if (status == IGES_OK)
        status = iges_diagnostics_finish(&(*scene)->diagnostics, error);
    if (status != IGES_OK) {
        iges_scene_free(*scene);
        *scene = NULL;
    }
    return status;
}

static iges_status fill_scene(const iges_model *model, const iges_scene_options *options,
                              iges_scene *scene, iges_layout *layout, iges_error *error)
{
    IGES_TRY(iges_lay_out_scene(model, options, scene, layout, error));
    IGES_TRY(build_shapes(model, options->threads, scene, layout, error));
    if (!fill_parts(model, scene, layout) || !prepare_sewing(scene))
        return iges_no_memory(scene->context, error);
    for (size_t i = 0; i < scene->parts.count; i++) {
        iges_part_review review = {&scene->parts.items[i], &scene->topologies[i], options->threads,
                                   &scene->arena, &scene->diagnostics};
        IGES_TRY(iges_choose_sides(&review, error));
        IGES_TRY(iges_mend_edges(&review, error));
    }
    if (!place_faces(scene, layout) || !prepare_faces(scene))
        return iges_no_memory(scene->context, error);
    IGES_TRY(iges_scene_join_instances(scene, options->threads, error));
    return options->body_count > 0
               ? iges_scene_keep_bodies(scene, options->bodies, options->body_count,
                                        options->threads, error)
               : IGES_OK;
}

iges_status iges_scene_create(const iges_model *model, const iges_scene_options *options,
                              iges_scene **scene, iges_error *error)
{
    if (scene)
        *scene = NULL;
    iges_scene_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    if (!model || !scene || (chosen.entity_count > 0 && !chosen.entities) ||
        (chosen.body_count > 0 && !chosen.bodies))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the model, the scene and a selection must not be NULL");
    if (chosen.scale == 0)
        chosen.scale = 1;
    if (!(chosen.scale > 0) || !isnormal(chosen.scale * chosen.scale * chosen.scale))
        return iges_fail(error, IGES_ERR_ARGUMENT, "the scale is %s, expected a positive number",
                         IGES_NUM(chosen.scale));
    if (!(chosen.sew_tolerance >= 0 && chosen.sew_tolerance < INFINITY))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the sewing tolerance is %s, expected a positive number",
                         IGES_NUM(chosen.sew_tolerance));
    IGES_TRY(iges_check_threads(chosen.threads, error));

    IGES_TRY(iges_scene_start(model->context, scene, error));
    (*scene)->model = model;
    (*scene)->scale = chosen.scale;
    (*scene)->sew_tolerance = chosen.sew_tolerance;
    iges_layout layout = {.arena = {model->context}};
    iges_status status = fill_scene(model, &chosen, *scene, &layout, error);
    iges_free(layout.jobs.items);
    iges_free(layout.placed_jobs.items);
    iges_arena_release(&layout.arena);
    return iges_scene_finish(status, scene, error);
}

iges_status iges_scene_add_part(iges_scene *scene, const iges_part *part, iges_source source,
                                iges_error *error)
{
    iges_instance top = {.transform = transform_identity()};
    iges_placed_part body = {scene->parts.count, scene->faces.count,
                             .placement = transform_identity(), .scale = 1};
    bool stored =
        IGES_PUSH(scene->context, &scene->parts, *part) &&
        (scene->instances.count > 0 || IGES_PUSH(scene->context, &scene->instances, top)) &&
        (scene->occurrences.count > 0 ||
         IGES_PUSH(scene->context, &scene->occurrences, (iges_occurrence){0})) &&
        IGES_PUSH(scene->context, &scene->bodies, body) &&
        add_all_faces(scene, scene->bodies.count - 1, (iges_lineage){source});
    return stored ? IGES_OK : iges_no_memory(scene->context, error);
}

iges_status iges_scene_need_faces(const iges_scene *scene, const char *question, iges_error *error)
{
    for (size_t i = 0; i < iges_diagnostics_count(&scene->diagnostics); i++) {
        const iges_diagnostic *found = iges_diagnostics_get(&scene->diagnostics, i);
        if (strcmp(found->code, "boolean-failed") == 0)
            return iges_fail_at(error, IGES_ERR_UNSUPPORTED,
                                ((iges_place){found->de, 180, found->line}), "no %s: %s", question,
                                found->message);
    }
    return IGES_OK;
}

void iges_scene_free(iges_scene *scene)
{
    if (!scene)
        return;
    iges_scene_forget_topologies(scene);
    iges_free(scene->parts.items);
    iges_free(scene->bodies.items);
    iges_free(scene->instances.items);
    iges_free(scene->occurrences.items);
    iges_free(scene->faces.items);
    iges_free(scene->surfaces);
    iges_mutex_destroy(&scene->surfaces_placed.mutex);
    iges_free(scene->overlapping.items);
    iges_free(scene->wires.items);
    iges_free(scene->point_sets.items);
    iges_diagnostics_release(&scene->diagnostics);
    iges_arena_release(&scene->arena);
    iges_free(scene);
}

const iges_diagnostics *iges_scene_get_diagnostics(const iges_scene *scene)
{
    return scene ? &scene->diagnostics : NULL;
}

size_t iges_scene_count_instances(const iges_scene *scene)
{
    return scene ? scene->instances.count : 0;
}

size_t iges_scene_count_faces(const iges_scene *scene)
{
    return scene ? scene->faces.count : 0;
}

size_t iges_scene_count_wires(const iges_scene *scene)
{
    return scene ? scene->wires.count : 0;
}

size_t iges_scene_count_point_sets(const iges_scene *scene)
{
    return scene ? scene->point_sets.count : 0;
}

const iges_instance *iges_scene_get_instance(const iges_scene *scene, size_t index)
{
    return index < iges_scene_count_instances(scene) ? &scene->instances.items[index] : NULL;
}

const iges_surface *iges_scene_place_surface(const iges_scene *scene, size_t face,
                                             iges_placed_surface *room)
{
    const iges_placed_part *body = &scene->bodies.items[scene->faces.items[face].body];
    const iges_part_face *own = &scene->parts.items[body->part].faces[face - body->first_face];
    iges_surface *surface = iges_place_surface(room, own->trimmed->surface, &body->placement);
    surface->flipped = own->reversed != body->mirrored;
    for (int axis = 0; axis < 2; axis++)
        surface->domain[axis].range =
            range_join(surface->domain[axis].range, own->trimmed->extent[axis]);
    return surface;
}

static void place_surfaces(void *user)
{
    iges_scene *scene = user;
    for (size_t i = 0; i < scene->faces.count; i++) {
        scene->faces.items[i].shown.surface =
            iges_scene_place_surface(scene, i, &scene->surfaces[i].placed);
        scene->surfaces[i].trimmed = scene->faces.items[i].trimmed;
    }
}

const iges_face *iges_scene_get_face(const iges_scene *scene, size_t index)
{
    if (index >= iges_scene_count_faces(scene))
        return NULL;
    run_once(&((iges_scene *)scene)->surfaces_placed, place_surfaces, (iges_scene *)scene);
    return &scene->faces.items[index].shown;
}

const iges_source *iges_scene_get_face_source(const iges_scene *scene, size_t index)
{
    return index < iges_scene_count_faces(scene) ? &scene->faces.items[index].shown.source : NULL;
}

const iges_wire *iges_scene_get_wire(const iges_scene *scene, size_t index)
{
    return index < iges_scene_count_wires(scene) ? &scene->wires.items[index] : NULL;
}

const iges_point_set *iges_scene_get_point_set(const iges_scene *scene, size_t index)
{
    return index < iges_scene_count_point_sets(scene) ? &scene->point_sets.items[index] : NULL;
}

/* So that a grid over the face keeps the points that lie along its edges. */
static double rounding_of(iges_range range)
{
    return range_is_finite(range)
               ? 1e-12 * range_width(range) + 4 * DBL_EPSILON * (fabs(range.min) + fabs(range.max))
               : 0;
}

bool iges_face_contains(const iges_face *face, double u, double v)
{
    return face &&
           iges_trimmed_face_contains(lent_face_trimmed(face), (iges_uv){u, v},
                                      (iges_uv){rounding_of(face->u), rounding_of(face->v)});
}

size_t iges_face_contains_grid(const iges_face *face, const double *u, size_t u_count,
                               const double *v, size_t v_count, bool *inside)
{
    if (!face || !u || !v || !inside)
        return 0;
    iges_trimmed_face_contains_grid(lent_face_trimmed(face),
                                    (iges_grid){u, v, u_count, v_count, v_count},
                                    (iges_uv){rounding_of(face->u), rounding_of(face->v)}, inside);
    size_t count = 0;
    for (size_t i = 0; i < u_count * v_count; i++)
        count += inside[i];
    return count;
}
