/* The public calls. Each part is recognised once, and its instances are placed when asked for. */
#include "query/recognize/holes.h"

#include "base/parallel.h"
#include "model/scene.h"
#include "query/measure/extents.h"

enum { FACES_A_TASK = 16 };

struct iges_recognition {
    const iges_scene *scene;
    iges_arena arena;
    iges_diagnostics diagnostics;
    iges_recognized_part *parts;
    size_t *first_holes; /* For each placed part, and then the count. */
};

typedef struct part_job {
    iges_recognized_part *known;
    iges_context *context;
    double tolerance; /* In the part's own unit; 0 for the default. */
} part_job;

/* Moves a cylinder's origin to where its face begins. False if memory ran out. */
static bool measure_cylinder(iges_arena *scratch, const iges_trimmed_face *face,
                             iges_analytic *shape, double *length)
{
    iges_vec3 x = vec3_perpendicular(shape->axis);
    iges_transform frame =
        transform_from_frame(x, vec3_cross(shape->axis, x), shape->axis, shape->origin);
    iges_transform to_frame = iges_transform_invert(&frame);
    const iges_surface *upright = iges_placed_surface_new(scratch, face->surface, &to_frame);
    if (upright) {
        iges_box box = iges_tight_face_box(upright, face);
        shape->origin = vec3_add_scaled(shape->origin, shape->axis, box.min.z);
        *length = box.max.z - box.min.z;
    }
    return upright != NULL;
}

static iges_status recognize_faces(void *user, size_t begin, size_t end, int worker,
                                   iges_error *error)
{
    (void)worker;
    const part_job *job = user;
    iges_recognized_part *known = job->known;
    iges_arena scratch = {job->context};
    bool stored = true;
    for (size_t i = begin; stored && i < end; i++) {
        const iges_trimmed_face *face = known->part->faces[i].trimmed;
        known->shapes[i] = iges_recognize_face(
            face, job->tolerance > 0 ? job->tolerance
                                     : iges_recognition_tolerance(face, known->part->box));
        if (known->shapes[i].kind == IGES_SHAPE_CYLINDER && trimmed_face_is_bounded(face))
            stored = measure_cylinder(&scratch, face, &known->shapes[i], &known->lengths[i]);
    }
    iges_arena_release(&scratch);
    return stored ? IGES_OK : iges_no_memory(job->context, error);
}

static iges_status recognize_part(iges_recognition *made, size_t part, double tolerance,
                                  int threads, iges_error *error)
{
    const iges_scene *scene = made->scene;
    iges_recognized_part *known = &made->parts[part];
    IGES_TRY(scene_part_topology(scene, part, threads, &known->topology, error));
    known->part = known->topology->part;
    size_t count = known->part->face_count;
    known->shapes = iges_arena_alloc(&made->arena, count, sizeof *known->shapes);
    known->lengths = iges_arena_zeroed(&made->arena, count, sizeof *known->lengths);
    if (!known->shapes || !known->lengths)
        return iges_no_memory(scene->context, error);
    part_job work = {known, scene->context, tolerance};
    iges_job job = {recognize_faces, &work, count, FACES_A_TASK, threads, "recognising"};
    IGES_TRY(iges_run_job(scene->context, &job, error));
    return iges_find_holes(known, &made->arena, &made->diagnostics)
               ? IGES_OK
               : iges_no_memory(scene->context, error);
}

static iges_status recognize_scene(iges_recognition *made, const iges_recognition_options *options,
                                   iges_error *error)
{
    const iges_scene *scene = made->scene;
    const iges_placed_part *placed = scene->bodies.items;
    made->parts = iges_arena_zeroed(&made->arena, scene->parts.count, sizeof *made->parts);
    made->first_holes = iges_arena_zeroed(&made->arena, scene->bodies.count + 1, sizeof(size_t));
    double *scales = iges_arena_zeroed(&made->arena, scene->parts.count, sizeof *scales);
    if (!made->parts || !made->first_holes || !scales)
        return iges_no_memory(scene->context, error);
    for (size_t i = 0; i < scene->bodies.count; i++)
        scales[placed[i].part] = iges_max(placed[i].scale, scales[placed[i].part]);
    for (size_t i = 0; i < scene->parts.count; i++)
        if (scales[i] > 0)
            IGES_TRY(
                recognize_part(made, i, options->tolerance / scales[i], options->threads, error));
    for (size_t i = 0; i < scene->bodies.count; i++)
        made->first_holes[i + 1] = made->first_holes[i] + made->parts[placed[i].part].hole_count;
    return iges_diagnostics_finish(&made->diagnostics, error);
}

iges_status iges_recognition_create(const iges_scene *scene,
                                    const iges_recognition_options *options,
                                    iges_recognition **recognition, iges_error *error)
{
    if (recognition)
        *recognition = NULL;
    if (!scene || !recognition)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the scene or the place for the result is NULL");
    iges_recognition_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    if (!isfinite(sqrt(chosen.tolerance)))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the tolerance is %s, expected a positive number",
                         IGES_NUM(chosen.tolerance));
    IGES_TRY(iges_check_threads(chosen.threads, error));
    iges_recognition *made = iges_alloc(scene->context, 1, sizeof *made);
    if (!made)
        return iges_no_memory(scene->context, error);
    *made = (iges_recognition){scene, {scene->context}, {.arena = {scene->context}}};
    iges_status status = recognize_scene(made, &chosen, error);
    if (status == IGES_OK)
        *recognition = made;
    else
        iges_recognition_free(made);
    return status;
}

void iges_recognition_free(iges_recognition *recognition)
{
    if (!recognition)
        return;
    iges_diagnostics_release(&recognition->diagnostics);
    iges_arena_release(&recognition->arena);
    iges_free(recognition);
}

const iges_diagnostics *iges_recognition_get_diagnostics(const iges_recognition *recognition)
{
    return recognition ? &recognition->diagnostics : NULL;
}

const char *iges_shape_kind_name(iges_shape_kind kind)
{
    static const char *const names[] = {"other", "plane", "cylinder", "sphere", "cone", "torus"};
    return names[(size_t)kind < IGES_COUNT(names) ? kind : IGES_SHAPE_OTHER];
}

static iges_vec3 placed_direction(const iges_placed_part *placed, iges_vec3 direction)
{
    /* Adding 0 turns -0 into 0. */
    return vec3_add(vec3_unit(transform_vector(&placed->placement, direction)), vec3(0, 0, 0));
}

static iges_face_shape place_shape(const iges_recognized_part *known, size_t face,
                                   const iges_placed_part *placed)
{
    const iges_vec3 none = {NAN, NAN, NAN};
    iges_analytic own = known->shapes[face];
    iges_face_shape shape = {sizeof shape, own.kind, none, none, NAN, NAN, NAN, NAN};
    if (own.kind == IGES_SHAPE_OTHER)
        return shape;
    if (own.kind == IGES_SHAPE_CONE) {
        own.origin = vec3_add_scaled(own.origin, own.axis, -own.radius / tan(own.angle));
        own.radius = 0;
        shape.angle = own.angle;
    }
    shape.origin = transform_point(&placed->placement, own.origin);
    shape.deviation = own.deviation * placed->scale;
    if (own.kind == IGES_SHAPE_PLANE) {
        shape.axis =
            placed_direction(placed, vec3_scale(own.axis, looks_inwards(known, face) ? -1 : 1));
        return shape;
    }
    shape.axis = own.kind == IGES_SHAPE_SPHERE ? none : placed_direction(placed, own.axis);
    shape.radius = fabs(own.radius) * placed->scale;
    shape.minor_radius = own.kind == IGES_SHAPE_TORUS ? own.minor_radius * placed->scale : NAN;
    shape.concave = looks_inwards(known, face) && is_on_closed_shell(known, face);
    return shape;
}

iges_status iges_recognition_get_shape(const iges_recognition *recognition, size_t face,
                                       iges_face_shape *shape, iges_error *error)
{
    if (!recognition || !shape)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the recognition or the shape is NULL");
    const iges_scene *scene = recognition->scene;
    if (face >= iges_scene_count_faces(scene))
        return iges_fail(error, IGES_ERR_NOT_FOUND, "there is no face %zu", face);
    const iges_placed_part *placed = &scene->bodies.items[scene->faces.items[face].body];
    iges_face_shape found =
        place_shape(&recognition->parts[placed->part], face - placed->first_face, placed);
    iges_sized_write(shape, &found, sizeof found);
    return IGES_OK;
}

size_t iges_recognition_count_holes(const iges_recognition *recognition)
{
    return recognition ? recognition->first_holes[recognition->scene->bodies.count] : 0;
}

/* NULL past the end. */
static const iges_part_hole *find_hole(const iges_recognition *recognition, size_t index,
                                       const iges_placed_part **placed)
{
    if (index >= iges_recognition_count_holes(recognition))
        return NULL;
    size_t at = 0;
    for (size_t left = recognition->scene->bodies.count; left > 1; left -= left / 2)
        at = recognition->first_holes[at + left / 2] <= index ? at + left / 2 : at;
    *placed = &recognition->scene->bodies.items[at];
    return &recognition->parts[(*placed)->part].holes[index - recognition->first_holes[at]];
}

iges_status iges_recognition_get_hole(const iges_recognition *recognition, size_t index,
                                      iges_hole *hole, iges_error *error)
{
    if (!recognition || !hole)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the recognition or the hole is NULL");
    const iges_placed_part *placed;
    const iges_part_hole *own = find_hole(recognition, index, &placed);
    if (!own)
        return iges_fail(error, IGES_ERR_NOT_FOUND, "there is no hole %zu", index);
    iges_hole found = own->hole;
    found.origin = transform_point(&placed->placement, found.origin);
    found.axis = placed_direction(placed, found.axis);
    found.radius *= placed->scale;
    found.depth *= placed->scale;
    iges_sized_write(hole, &found, sizeof found);
    return IGES_OK;
}

size_t iges_recognition_get_hole_face(const iges_recognition *recognition, size_t hole,
                                      size_t index)
{
    const iges_placed_part *placed;
    const iges_part_hole *own = find_hole(recognition, hole, &placed);
    if (!own || index >= own->hole.face_count)
        return SIZE_MAX;
    return placed->first_face +
           recognition->parts[placed->part].topology->faces[own->faces[index]].original;
}
