/*
 * Walking a model from the top down, a scope at a time. A scope is the top of the model, a solid,
 * or one copy of what an instance places. Its loose faces make one body, and whatever it holds that
 * is a scope of its own waits in a queue.
 */
#include "model/layout.h"

#include "base/limits.h"
#include "entity/extent.h"
#include "model/face.h"
#include "model/instances.h"

/* Matrices are often written to six or seven digits; such a one still counts as a rigid move. */
static const double SIMILARITY_TOLERANCE = 2e-6;

typedef struct scope {
    const iges_entity *holder; /* NULL at the top. */
    iges_lineage lineage;      /* What its contents inherit. */
} scope;

typedef struct walker {
    const iges_model *model;
    const iges_scene_options *options;
    iges_scene *scene;
    iges_layout *layout;
    iges_heredity heredity;
    IGES_ARRAY(scope) queue;
    uint32_t *seen_in;   /* For each entity, the last scope that held it, from 1. */
    uint32_t *first_job; /* For each holder whose part exists, that part's first job, from 1. */

    /* The scope at hand. */
    size_t serial;
    const iges_entity *holder;
    size_t instance, next_job;
    bool has_body;
    const iges_transform *baked; /* Its placement, if that is no similarity. */
} walker;

void iges_report_left_out(iges_diagnostics *diagnostics, iges_place place, const iges_error *why)
{
    if (why->de != 0 && why->de != place.de)
        iges_diagnose(diagnostics, IGES_SEVERITY_ERROR, place, IGES_CODE("left-out"),
                      "left out because of D%d: %s", (int)why->de, why->message);
    else
        iges_diagnose(diagnostics, IGES_SEVERITY_ERROR, place, IGES_CODE("left-out"),
                      "left out: %s", why->message);
}

void iges_report_unbounded(iges_diagnostics *diagnostics, iges_place place)
{
    iges_diagnose(diagnostics, IGES_SEVERITY_WARNING, place, IGES_CODE("unbounded"),
                  "it is unbounded, so it is left out unless it is selected");
}

static iges_status stored(const walker *walk, bool success, iges_error *error)
{
    return success ? IGES_OK : iges_no_memory(walk->model->context, error);
}

static iges_status refuse_size(iges_place place, iges_error *error)
{
    return iges_fail_at(error, IGES_ERR_LIMIT, place,
                        "its instances expand past the limit of %d items, or nest deeper than %d",
                        IGES_MAX_SCENE_ITEMS, IGES_MAX_INSTANCE_DEPTH);
}

static size_t index_of(const walker *walk, const iges_entity *entity)
{
    return (size_t)(entity - walk->model->entities.items);
}

/* Also notes in the lineage of one that stays whether it is blanked. */
static bool is_hidden(const walker *walk, const iges_entity *holder, const iges_entity *entity,
                      iges_lineage *lineage)
{
    lineage->hidden |= iges_is_hidden(&walk->heredity, holder, entity);
    return walk->options->visible_only && lineage->hidden;
}

static iges_status enter(walker *walk, iges_lineage *lineage, iges_occurrence_kind kind,
                         const iges_entity *entity, iges_error *error)
{
    return stored(walk, iges_enter_occurrence(&walk->heredity, lineage, kind, entity), error);
}

static iges_status need_roles(walker *walk, iges_error *error)
{
    iges_layout *layout = walk->layout;
    return stored(
        walk, layout->roles.role || iges_roles_find(walk->model, &layout->arena, &layout->roles),
        error);
}

static bool is_selected(const walker *walk, const iges_lineage *lineage)
{
    return walk->options->entity_count > 0 && lineage->source.de == lineage->source.root;
}

static const iges_transform *placement_of(const walker *walk, const iges_lineage *lineage)
{
    return &walk->scene->instances.items[lineage->source.instance].transform;
}

/* Starts the scope's body, on the part that an earlier copy of its holder made, or on a new one. */
static bool start_body(walker *walk)
{
    iges_scene *scene = walk->scene;
    iges_placed_part body = {scene->parts.count, .instance = walk->instance,
                             .placement = scene->instances.items[walk->instance].transform};
    walk->has_body = true;
    walk->next_job = walk->layout->jobs.count;
    if (!iges_transform_is_similarity(&body.placement, SIMILARITY_TOLERANCE)) {
        walk->baked =
            iges_arena_copy(&walk->layout->arena, &body.placement, 1, sizeof body.placement);
        body.placement = transform_identity();
        if (!walk->baked)
            return false;
    } else if (walk->holder) {
        uint32_t *first = &walk->first_job[index_of(walk, walk->holder)];
        if (*first > 0) {
            walk->next_job = *first - 1;
            body.part = walk->layout->jobs.items[*first - 1].part;
        }
        *first = (uint32_t)walk->next_job + 1;
    }
    double determinant = transform_determinant(&body.placement);
    body.scale = cbrt(fabs(determinant));
    body.mirrored = determinant < 0;
    body.moved = !iges_transform_is_identity(&body.placement);

    iges_part part = {.box = box_empty()};
    if (walk->holder) {
        part.place = entity_place(walk->model, walk->holder);
        part.oriented = walk->holder->type == 186;
    }
    return (body.part < scene->parts.count || IGES_PUSH(scene->context, &scene->parts, part)) &&
           IGES_PUSH(scene->context, &scene->bodies, body);
}

/* `own` is the matrix of the shell's solid, if it has one. */
static iges_status add_shape(walker *walk, const iges_entity *entity, iges_lineage lineage,
                             const iges_transform *own, bool reversed, iges_error *error)
{
    iges_layout *layout = walk->layout;
    iges_scene *scene = walk->scene;
    IGES_TRY(stored(walk, walk->has_body || start_body(walk), error));
    if (layout->placed_jobs.count >= IGES_MAX_SCENE_ITEMS)
        return refuse_size(entity_place(walk->model, entity), error);

    iges_placed_job placed = {(uint32_t)walk->next_job++, (uint32_t)scene->bodies.count - 1,
                              lineage};
    if (placed.job == layout->jobs.count) {
        iges_build_job job = {entity, walk->baked, scene->bodies.items[placed.body].part, reversed,
                              !is_selected(walk, &lineage)};
        if (own) {
            iges_transform both = walk->baked ? iges_transform_compose(walk->baked, own) : *own;
            job.outer = iges_arena_copy(&layout->arena, &both, 1, sizeof both);
            IGES_TRY(stored(walk, job.outer != NULL, error));
        }
        job.reversed ^= job.outer && transform_determinant(job.outer) < 0;
        IGES_TRY(stored(walk, IGES_PUSH(scene->context, &layout->jobs, job), error));
    }
    return stored(walk, IGES_PUSH(scene->context, &layout->placed_jobs, placed), error);
}

/* Reports a broken entity. */
static bool is_usable(const walker *walk, const iges_entity *entity)
{
    iges_error why;
    if (!entity || iges_entity_require(walk->model, entity_de(walk->model, entity),
                                       &(const iges_entity *){NULL}, &why) == IGES_OK)
        return entity != NULL;
    iges_report_left_out(&walk->scene->diagnostics, entity_place(walk->model, entity), &why);
    return false;
}

static iges_status add_face(walker *walk, const iges_entity *face, iges_lineage lineage,
                            const iges_transform *own, bool reversed, iges_error *error)
{
    if (face->type == 108)
        IGES_TRY(need_roles(walk, error));
    iges_color of_surface = iges_entity_color(walk->model, face_surface(walk->model, face));
    if (of_surface.set && !lineage.color_fixed && !iges_entity_color(walk->model, face).set)
        lineage.source.color = of_surface;
    return add_shape(walk, face, lineage, own, reversed, error);
}

static iges_status add_shell(walker *walk, const iges_entity *shell, iges_lineage lineage,
                             const iges_transform *own, bool reversed, iges_error *error)
{
    iges_transform both; /* The standard gives a shell no matrix, but its meaning is plain. */
    if (shell->directory.matrix != 0) {
        both = builder_placement(&(iges_builder){walk->model}, shell, own);
        own = &both;
    }
    for (size_t i = 0; i < (size_t)shell_params(shell)->count; i++) {
        iges_shell_face_item use = shell_params(shell)->faces[i];
        const iges_entity *face = param_target(walk->model, use.face);
        if (is_usable(walk, face))
            IGES_TRY(add_face(walk, face, iges_inherit_from_groups(&walk->heredity, lineage, face),
                              own, reversed != (use.agrees == 0), error));
    }
    return IGES_OK;
}

static iges_status add_brep(walker *walk, const iges_entity *solid, iges_lineage lineage,
                            iges_error *error)
{
    iges_transform own = iges_entity_transform(walk->model, solid);
    for (size_t i = 0; i <= (size_t)brep_params(solid)->count; i++) {
        const iges_entity *shell = param_target(walk->model, brep_shell(solid, i).shell);
        if (is_usable(walk, shell))
            IGES_TRY(add_shell(walk, shell, iges_inherit(walk->model, lineage, shell),
                               solid->directory.matrix ? &own : NULL,
                               brep_shell(solid, i).agrees == 0, error));
    }
    return IGES_OK;
}

typedef struct salvage {
    walker *walk;
    iges_lineage lineage;
    const iges_transform *own;
    iges_status status;
    iges_error *error;
} salvage;

static void salvage_faces(void *user, const iges_entity *child)
{
    salvage *job = user;
    if (job->status != IGES_OK)
        return;
    if (child->type == 510 && is_usable(job->walk, child))
        job->status =
            add_face(job->walk, child, iges_inherit(job->walk->model, job->lineage, child),
                     job->own, false, job->error);
}

static void salvage_shell(void *user, const iges_entity *child);

/* The sound faces of a broken solid or shell are shown as loose ones, if their place is known. */
static iges_status add_remains(salvage job, const iges_entity *entity)
{
    const iges_model *model = job.walk->model;
    const iges_entity *matrix = model_entity(model, entity->directory.matrix);
    if (entity->directory.matrix != 0 && (!matrix || matrix->type != 124 || matrix->broken))
        return IGES_OK;
    iges_transform both;
    if (matrix) {
        both = builder_placement(&(iges_builder){model}, entity, job.own);
        job.own = &both;
    }
    job.lineage = iges_inherit(job.walk->model, job.lineage, entity);
    iges_entity_visit_children(model, entity, entity->type == 186 ? salvage_shell : salvage_faces,
                               &job);
    return job.status;
}

static void salvage_shell(void *user, const iges_entity *child)
{
    salvage *job = user;
    if (job->status == IGES_OK && child->type == 514)
        job->status = add_remains(*job, child);
}

static iges_status add_wire(walker *walk, const iges_entity *entity, iges_lineage lineage,
                            iges_error *error)
{
    iges_scene *scene = walk->scene;
    iges_wire wire = {lineage.source, .occurrence = lineage.occurrence};
    iges_error why;
    if (iges_curve_is_void(walk->model, entity) && !is_selected(walk, &lineage))
        return IGES_OK;
    iges_status status = iges_model_get_curve(walk->model, lineage.source.de, &wire.curve, &why);
    if (iges_is_fatal(status))
        return iges_fail(error, status, "%s", why.message);
    if (status != IGES_OK) {
        iges_report_left_out(&scene->diagnostics, entity_place(walk->model, entity), &why);
        return IGES_OK;
    }
    if (!range_is_finite(wire.curve->domain.range) && !is_selected(walk, &lineage)) {
        iges_report_unbounded(&scene->diagnostics, entity_place(walk->model, entity));
        return IGES_OK;
    }
    if (!iges_transform_is_identity(placement_of(walk, &lineage)))
        wire.curve = iges_placed_curve_new(&scene->arena, wire.curve, placement_of(walk, &lineage));
    return stored(walk, wire.curve && IGES_PUSH(scene->context, &scene->wires, wire), error);
}

static iges_status add_points(walker *walk, const iges_entity *entity, iges_lineage lineage,
                              iges_error *error)
{
    size_t count = entity->type == 106 ? (size_t)copious_params(entity)->count : 1;
    iges_vec3 *points = iges_arena_alloc(&walk->scene->arena, count, sizeof *points);
    IGES_TRY(stored(walk, points != NULL, error));
    iges_transform own = iges_entity_transform(walk->model, entity);
    iges_transform placement = iges_transform_compose(placement_of(walk, &lineage), &own);
    for (size_t i = 0; i < count; i++) {
        iges_vec3 point =
            entity->type == 106 ? copious_point(entity, i) : point_params(entity)->point;
        points[i] = transform_point(&placement, point);
    }
    return stored(walk,
                  IGES_PUSH(walk->scene->context, &walk->scene->point_sets,
                            (iges_point_set){lineage.source, count, points, lineage.occurrence}),
                  error);
}

static iges_status enqueue(walker *walk, const iges_entity *holder, iges_lineage lineage,
                           iges_error *error)
{
    return stored(walk, IGES_PUSH(walk->scene->context, &walk->queue, (scope){holder, lineage}),
                  error);
}

typedef struct placing {
    walker *walk;
    const iges_entity *entity;
    iges_lineage lineage;
} placing;

static bool is_one_solid(const iges_entity *entity)
{
    return entity->type == 514 ||
           (iges_entity_class(entity) == IGES_CLASS_SOLID && !entity_places_copies(entity));
}

static iges_status add_copy(void *user, const iges_copy *copy, iges_error *error)
{
    const placing *job = user;
    walker *walk = job->walk;
    iges_scene *scene = walk->scene;
    iges_place place = entity_place(walk->model, job->entity);
    iges_lineage lineage = job->lineage;
    if (!is_usable(walk, copy->entity) || is_hidden(walk, job->entity, copy->entity, &lineage))
        return IGES_OK;
    iges_instance instance = {
        place.de, copy->element, job->lineage.source.instance,
        iges_transform_compose(placement_of(walk, &job->lineage), &copy->transform)};
    if (entity_is_definition(copy->entity)) {
        iges_transform own = iges_entity_transform(walk->model, copy->entity);
        instance.transform = iges_transform_compose(&instance.transform, &own);
    }
    if (!isnormal(transform_determinant(&instance.transform)) ||
        !vec3_is_finite(transform_column(&instance.transform, 3))) {
        iges_report_left_out(&scene->diagnostics, place,
                             &(iges_error){.message = "its placement is flat or not finite"});
        return IGES_OK;
    }
    if (scene->instances.count >= IGES_MAX_SCENE_ITEMS)
        return refuse_size(place, error);
    IGES_TRY(stored(walk, IGES_PUSH(scene->context, &scene->instances, instance), error));
    lineage.source.instance = scene->instances.count - 1;
    bool is_instance = job->entity != copy->entity;
    IGES_TRY(enter(walk, &lineage, is_instance ? IGES_OCCURRENCE_INSTANCE : IGES_OCCURRENCE_GROUP,
                   job->entity, error));
    iges_occurrence *node = &scene->occurrences.items[lineage.occurrence];
    if (copy->element > 0)
        node->name = NULL; /* It is that of the whole, which is the parent. */
    if (is_instance && (entity_is_definition(copy->entity) || is_one_solid(copy->entity))) {
        node->definition = entity_de(walk->model, copy->entity);
        node->definition_name = iges_entity_name(walk->model, copy->entity);
    }
    return enqueue(walk, copy->entity, lineage, error);
}

static iges_status add_copies(walker *walk, const iges_entity *entity, iges_lineage lineage,
                              iges_error *error)
{
    const iges_instance *instances = walk->scene->instances.items;
    int depth = 0;
    for (size_t above = lineage.source.instance; above > 0;
         above = instances[above].parent, depth++) {
        if (instances[above].de == lineage.source.de) {
            iges_report_left_out(&walk->scene->diagnostics, entity_place(walk->model, entity),
                                 &(iges_error){.message = "it holds a copy of itself"});
            return IGES_OK;
        }
    }
    if (depth >= IGES_MAX_INSTANCE_DEPTH)
        return refuse_size(entity_place(walk->model, entity), error);
    if (entity->type == 184 || entity->type == 412 || entity->type == 414)
        IGES_TRY(enter(walk, &lineage, IGES_OCCURRENCE_GROUP, entity, error));
    return iges_visit_copies(walk->model, entity, add_copy, &(placing){walk, entity, lineage},
                             error);
}

static iges_status add_entity(walker *walk, const iges_entity *entity, iges_lineage lineage,
                              int depth, iges_error *error);

/* The members of a group or a definition, less those that only make up others. */
static iges_status add_members(walker *walk, const iges_entity *holder, iges_lineage lineage,
                               int depth, iges_error *error)
{
    IGES_TRY(need_roles(walk, error));
    if (depth > 2 * IGES_MAX_INSTANCE_DEPTH)
        return refuse_size(entity_place(walk->model, holder), error);
    const iges_group_params *list = entity_is_definition(holder)
                                        ? (const void *)&subfigure_params(holder)->count
                                        : group_params(holder);
    for (size_t i = 0; i < (size_t)list->count; i++) {
        const iges_entity *member = param_target(walk->model, list->members[i]);
        iges_lineage below = lineage;
        if (!member || is_hidden(walk, holder, member, &below))
            continue;
        /* A group of some faces of a solid is a fair thing to select. */
        bool picked = !walk->holder && iges_entity_class(member) == IGES_CLASS_FACE;
        if (picked || !(walk->layout->roles.role[index_of(walk, member)] & IGES_ROLE_CONSTITUENT))
            IGES_TRY(
                add_entity(walk, member, below, entity_is_group(holder) ? depth + 1 : 0, error));
    }
    return IGES_OK;
}

/* A definition that is shown without an instance still has its own matrix. */
static iges_status add_definition(walker *walk, const iges_entity *definition, iges_lineage lineage,
                                  iges_error *error)
{
    if (definition == walk->holder)
        return add_members(walk, definition, lineage, 0, error);
    if (definition->directory.matrix == 0) {
        IGES_TRY(enter(walk, &lineage, IGES_OCCURRENCE_GROUP, definition, error));
        return enqueue(walk, definition, lineage, error);
    }
    return add_copy(&(placing){walk, definition, lineage},
                    &(iges_copy){definition, 0, transform_identity()}, error);
}

static iges_status note_overlap(walker *walk, iges_de root, iges_error *error)
{
    iges_scene *scene = walk->scene;
    size_t count = scene->overlapping.count;
    return stored(walk,
                  (count > 0 && scene->overlapping.items[count - 1] == root) ||
                      IGES_PUSH(scene->context, &scene->overlapping, root),
                  error);
}

/* A 416 that is still one was not followed, or was and led nowhere. */
static void report_reference(const walker *walk, const iges_entity *entity)
{
    iges_place place = entity_place(walk->model, entity);
    const iges_diagnostic *why =
        iges_diagnostics_get(&walk->model->diagnostics, (size_t)entity->fault - 1);
    if (why && why->severity == IGES_SEVERITY_ERROR)
        iges_diagnose(&walk->scene->diagnostics, IGES_SEVERITY_ERROR, place, IGES_CODE("left-out"),
                      "left out: %s", why->message);
    else
        iges_diagnose(&walk->scene->diagnostics, IGES_SEVERITY_WARNING, place,
                      IGES_CODE("external-reference"),
                      "it refers to another file or a library, which is not followed");
}

static iges_status add_entity(walker *walk, const iges_entity *entity, iges_lineage lineage,
                              int depth, iges_error *error)
{
    uint32_t *seen_in = &walk->seen_in[index_of(walk, entity)];
    bool repeated = *seen_in == walk->serial;
    *seen_in = (uint32_t)walk->serial;
    if (repeated && !walk->holder && walk->options->entity_count > 0)
        return note_overlap(walk, lineage.source.root, error);
    if (repeated || !entity_has_geometry(entity))
        return IGES_OK;
    if (!is_usable(walk, entity))
        return entity->type == 186 || entity->type == 514
                   ? add_remains((salvage){walk, lineage, .error = error}, entity)
                   : IGES_OK;
    /* The depth counts groups, so at 0 the entity was reached without those that list it. */
    if (depth == 0 && entity != walk->holder)
        IGES_TRY(stored(walk, iges_enter_groups_of(&walk->heredity, &lineage, entity), error));
    lineage = iges_inherit(walk->model, lineage, entity);
    if (entity_is_group(entity) || (is_one_solid(entity) && entity != walk->holder))
        IGES_TRY(enter(walk, &lineage,
                       entity_is_group(entity) ? IGES_OCCURRENCE_GROUP : IGES_OCCURRENCE_SOLID,
                       entity, error));

    if (entity_places_copies(entity))
        return add_copies(walk, entity, lineage, error);
    if (entity_is_definition(entity))
        return add_definition(walk, entity, lineage, error);
    if (entity_is_group(entity))
        return add_members(walk, entity, lineage, depth, error);
    if (entity->type == 514)
        return add_shell(walk, entity, lineage, NULL, false, error);
    switch (iges_entity_class(entity)) {
    case IGES_CLASS_POINT:
        return add_points(walk, entity, lineage, error);
    case IGES_CLASS_CURVE:
        return add_wire(walk, entity, lineage, error);
    case IGES_CLASS_SURFACE:
    case IGES_CLASS_FACE:
        return add_face(walk, entity, lineage, NULL, false, error);
    case IGES_CLASS_SOLID:
        if (entity != walk->holder)
            return enqueue(walk, entity, lineage, error);
        return entity->type == 186 ? add_brep(walk, entity, lineage, error)
                                   : add_shape(walk, entity, lineage, NULL, false, error);
    default:
        report_reference(walk, entity);
        return IGES_OK;
    }
}

static iges_status add_root(walker *walk, const iges_entity *entity, float *memo, double *items,
                            iges_error *error)
{
    iges_lineage lineage = {.source.root = entity_de(walk->model, entity)};
    if (is_hidden(walk, NULL, entity, &lineage))
        return IGES_OK;
    *items += iges_count_expansion(walk->model, entity, memo);
    if (*items > IGES_MAX_SCENE_ITEMS)
        return refuse_size(entity_place(walk->model, entity), error);
    return add_entity(walk, entity, lineage, 0, error);
}

static iges_status add_selection(walker *walk, float *memo, iges_error *error)
{
    double items = 0;
    for (size_t i = 0; i < walk->options->entity_count; i++) {
        iges_de de = walk->options->entities[i];
        const iges_entity *entity = model_entity(walk->model, de);
        if (!entity)
            return iges_entity_require(walk->model, de, &entity, error);
        if (entity_has_geometry(entity))
            IGES_TRY(add_root(walk, entity, memo, &items, error));
        else
            iges_diagnose(&walk->scene->diagnostics, IGES_SEVERITY_ERROR,
                          entity_place(walk->model, entity), IGES_CODE("no-geometry"),
                          "this %s has no shape to evaluate", iges_entity_kind(entity));
    }
    return IGES_OK;
}

static bool found_nothing(const walker *walk)
{
    return walk->queue.count + walk->layout->jobs.count + walk->scene->wires.count +
               walk->scene->point_sets.count ==
           0;
}

/* A definition that nothing places is not shown, unless the file is a library of nothing else. */
static iges_status add_top_entities(walker *walk, float *memo, iges_error *error)
{
    IGES_TRY(need_roles(walk, error));
    const iges_entity *entities = walk->model->entities.items;
    const uint8_t *role = walk->layout->roles.role;
    double items = 0;
    for (size_t i = 0; i < walk->model->entities.count; i++)
        if (entity_is_top(&walk->layout->roles, i, &entities[i]) &&
            !entity_is_external(walk->model, i))
            IGES_TRY(add_root(walk, &entities[i], memo, &items, error));

    bool library = found_nothing(walk);
    for (size_t i = 0; i < walk->model->entities.count; i++) {
        if (role[i] != 0 || !entity_is_definition(&entities[i]) ||
            entity_is_external(walk->model, i))
            continue;
        if (library)
            IGES_TRY(add_root(walk, &entities[i], memo, &items, error));
        else if (entities[i].broken || subfigure_params(&entities[i])->count > 0)
            iges_diagnose(
                &walk->scene->diagnostics, IGES_SEVERITY_WARNING,
                entity_place(walk->model, &entities[i]), IGES_CODE("never-placed"),
                "no instance places this definition, so it is left out unless it is selected");
    }
    return IGES_OK;
}

static void report_blanked(const walker *walk)
{
    size_t count = 0;
    const iges_entity *first = NULL;
    for (size_t i = 0; i < walk->layout->placed_jobs.count; i++) {
        const iges_placed_job *placed = &walk->layout->placed_jobs.items[i];
        if (placed->lineage.hidden && count++ == 0)
            first = walk->layout->jobs.items[placed->job].entity;
    }
    if (count == 1)
        iges_diagnose(&walk->scene->diagnostics, IGES_SEVERITY_WARNING,
                      entity_place(walk->model, first), IGES_CODE("blanked-included"),
                      "it is blanked, but is included; leave it out with --visible");
    else if (count > 1)
        iges_diagnose(&walk->scene->diagnostics, IGES_SEVERITY_WARNING,
                      entity_place(walk->model, first), IGES_CODE("blanked-included"),
                      "%zu faces or solids, from this one on, are blanked but included; leave them "
                      "out with --visible",
                      count);
}

static iges_status walk_scopes(walker *walk, iges_error *error)
{
    iges_scene *scene = walk->scene;
    iges_arena *arena = &walk->layout->arena;
    size_t count = walk->model->entities.count;
    float *memo = iges_arena_zeroed(arena, count, sizeof *memo);
    walk->seen_in = iges_arena_zeroed(arena, count, sizeof *walk->seen_in);
    walk->first_job = iges_arena_zeroed(arena, count, sizeof *walk->first_job);
    iges_instance top = {.transform = transform_scaling(walk->options->scale)};
    IGES_TRY(stored(walk,
                    iges_find_memberships(&walk->heredity, arena) &&
                        IGES_PUSH(scene->context, &scene->occurrences, (iges_occurrence){0}) &&
                        memo && walk->seen_in && walk->first_job &&
                        IGES_PUSH(scene->context, &scene->instances, top),
                    error));

    walk->serial = 1;
    IGES_TRY(walk->options->entity_count > 0 ? add_selection(walk, memo, error)
                                             : add_top_entities(walk, memo, error));
    for (size_t i = 0; i < walk->queue.count; i++) {
        scope next = walk->queue.items[i];
        walk->serial++;
        walk->holder = next.holder;
        walk->instance = next.lineage.source.instance;
        walk->has_body = false;
        walk->baked = NULL;
        IGES_TRY(add_entity(walk, next.holder, next.lineage, 0, error));
    }
    report_blanked(walk);
    return IGES_OK;
}

iges_status iges_lay_out_scene(const iges_model *model, const iges_scene_options *options,
                               iges_scene *scene, iges_layout *layout, iges_error *error)
{
    walker walk = {model, options, scene, layout, {model, scene}};
    iges_status status = walk_scopes(&walk, error);
    iges_free(walk.queue.items);
    return status;
}
