/* The public interface: options, the scene's parts and bodies, and access to the result. */
#include "query/mesh/mesh.h"

#include "base/limits.h"
#include "base/parallel.h"

static const double DEFAULT_ANGLE = 0.5;

/* A coarser mesh would no longer go round anything. */
static const double GREATEST_ANGLE = IGES_PI / 2;

iges_mesh_tolerances iges_mesh_tolerances_for(const iges_mesh_options *options, iges_box box,
                                              double scale)
{
    /* Points should stay apart in single precision, unless that would cost a far part its shape. */
    const double single_rounding = 0x1p-21, double_rounding = 0x1p-44, of_size = 1e-5;
    double magnitude = box_is_empty(box) ? 0 : iges_max(vec3_length(box.min), vec3_length(box.max));
    double noise = iges_max(double_rounding * magnitude, 1e-150);
    return (iges_mesh_tolerances){
        iges_max(options->tolerance / scale, noise), options->angle, cos(options->angle),
        iges_max(iges_min(single_rounding * magnitude, of_size * box_diagonal(box)), 16 * noise)};
}

static double degrees(double angle)
{
    return angle * 180 / IGES_PI;
}

iges_status iges_mesh_check_count(const iges_mesh_options *options, double count, const char *what,
                                  iges_error *error)
{
    if (count <= (double)options->max_triangles)
        return IGES_OK;
    bool known = isfinite(count);
    return iges_fail(
        error, IGES_ERR_LIMIT,
        "a tolerance of %s with an angle of %s degrees needs %s%s %s, and the limit is "
        "%zu; allow a larger tolerance or angle",
        IGES_ROUNDED(options->tolerance, 3), IGES_ROUNDED(degrees(options->angle), 3),
        known ? "about " : "too many", known ? IGES_ROUNDED(count, 2) : "", what,
        options->max_triangles);
}

static iges_status check_positive(double value, const char *name, iges_error *error)
{
    if (value >= 0 && isfinite(value))
        return IGES_OK;
    return iges_fail(error, IGES_ERR_ARGUMENT,
                     "the %s is %s, expected a positive number or 0 for the default", name,
                     IGES_NUM(value));
}

static iges_status read_options(const iges_scene *scene, const iges_mesh_options *given,
                                iges_mesh_options *options, iges_error *error)
{
    iges_sized_read(options, sizeof *options, given);
    IGES_TRY(check_positive(options->tolerance, "tolerance", error));
    IGES_TRY(check_positive(options->relative_tolerance, "relative tolerance", error));
    IGES_TRY(check_positive(options->angle, "angle", error));
    IGES_TRY(iges_check_threads(options->threads, error));
    if (options->relative_tolerance == 0)
        options->relative_tolerance = IGES_VISIBLE;
    double diagonal = box_diagonal(scene->box);
    if (!isfinite(diagonal))
        diagonal = 0;
    if (options->tolerance == 0)
        options->tolerance = options->relative_tolerance * (diagonal > 0 ? diagonal : 1);
    options->angle = options->angle > 0 ? iges_min(options->angle, GREATEST_ANGLE) : DEFAULT_ANGLE;
    if (options->max_triangles == 0)
        options->max_triangles = IGES_DEFAULT_MAX_TRIANGLES;
    if (options->max_triangles > IGES_MAX_TRIANGLES)
        options->max_triangles = IGES_MAX_TRIANGLES;
    if (options->tolerance < IGES_MIN_MESH_TOLERANCE * diagonal ||
        options->angle < IGES_MIN_MESH_ANGLE)
        return iges_fail(error, IGES_ERR_LIMIT,
                         "a tolerance of %s with an angle of %s degrees is lost in rounding; the "
                         "limits are %s and %s",
                         IGES_ROUNDED(options->tolerance, 3),
                         IGES_ROUNDED(degrees(options->angle), 3),
                         IGES_ROUNDED(IGES_MIN_MESH_TOLERANCE * diagonal, 3),
                         IGES_ROUNDED(degrees(IGES_MIN_MESH_ANGLE), 3));
    return IGES_OK;
}

/* Lists the parts that have faces and are placed, and their placements. Gives their count. */
static size_t choose_parts(const iges_mesh_job *job, iges_part_mesh *parts, size_t *pieces,
                           iges_mesh *mesh)
{
    const iges_scene *scene = job->scene;
    for (size_t i = 0; i < scene->bodies.count; i++) {
        iges_part_mesh *part = &parts[scene->bodies.items[i].part];
        part->copies++;
        part->scale = iges_max(scene->bodies.items[i].scale, part->scale);
    }
    size_t count = 0;
    for (size_t i = 0; i < scene->parts.count; i++) {
        const iges_part *part = &scene->parts.items[i];
        if (parts[i].copies > 0 && part->face_count > 0) {
            pieces[i] = count;
            parts[count++] = (iges_part_mesh){
                part, i, parts[i].copies,
                iges_mesh_tolerances_for(&job->options, part->box, parts[i].scale)};
        } else if (parts[i].copies > 0 && part->solid) {
            iges_diagnose(&mesh->diagnostics, IGES_SEVERITY_ERROR, part->place,
                          IGES_CODE("mesh-boolean"),
                          "the Boolean tree could not be evaluated, so it is left out");
        }
    }
    for (size_t i = 0; i < scene->bodies.count; i++) {
        const iges_placed_part *body = &scene->bodies.items[i];
        if (scene->parts.items[body->part].face_count > 0)
            mesh->placements[mesh->placement_count++] = (iges_mesh_placement){
                pieces[body->part], body->first_face, body->placement, body->mirrored};
    }
    return count;
}

static iges_box mesh_box(const iges_mesh *mesh)
{
    iges_box box = box_empty();
    for (size_t i = 0; i < mesh->placement_count; i++) {
        const iges_mesh_placement *placement = &mesh->placements[i];
        const iges_mesh_piece *piece = &mesh->pieces[placement->piece];
        for (size_t j = 0; j < piece->vertex_count; j++)
            box = box_add(box, transform_point(&placement->transform,
                                               piece->positions[piece->vertices[j].position]));
    }
    for (size_t i = 0; i < mesh->line_count; i++)
        for (size_t j = 0; j < mesh->lines[i].count; j++)
            box = box_add(box, mesh->lines[i].points[j]);
    return box;
}

static void release_part(iges_part_mesh *part)
{
    for (size_t i = 0; part->faces && i < part->part->face_count; i++) {
        iges_face_drop_suspended(&part->faces[i]);
        iges_free(part->faces[i].vertices);
        iges_free(part->faces[i].split_requests.items);
        iges_free(part->faces[i].forbidden.items);
    }
    iges_free(part->positions.items);
}

static iges_status mesh_faces(const iges_mesh_job *job, iges_arena *scratch, iges_mesh *mesh,
                              iges_error *error)
{
    const iges_scene *scene = job->scene;
    size_t *pieces = iges_arena_alloc(scratch, scene->parts.count, sizeof *pieces);
    iges_part_mesh *parts = iges_arena_zeroed(scratch, scene->parts.count, sizeof *parts);
    mesh->pieces = iges_arena_alloc(&mesh->arena, scene->parts.count, sizeof *mesh->pieces);
    mesh->placements =
        iges_arena_alloc(&mesh->arena, scene->bodies.count, sizeof *mesh->placements);
    if (!pieces || !parts || !mesh->pieces || !mesh->placements)
        return iges_no_memory(scene->context, error);

    size_t count = choose_parts(job, parts, pieces, mesh);
    iges_status status = iges_mesh_parts(job, parts, count, scratch, error);
    for (size_t i = 0; i < count; i++) {
        if (status == IGES_OK && !iges_mesh_add_piece(mesh, &parts[i]))
            status = iges_no_memory(scene->context, error);
        release_part(&parts[i]);
    }
    return status;
}

static iges_status fill(const iges_mesh_job *job, iges_mesh *mesh, iges_error *error)
{
    iges_arena scratch = {job->scene->context};
    iges_status status = mesh_faces(job, &scratch, mesh, error);
    iges_arena_release(&scratch);
    IGES_TRY(status);
    IGES_TRY(iges_mesh_wires(job, mesh, error));
    mesh->summary.tolerance = job->options.tolerance;
    mesh->summary.angle = job->options.angle;
    mesh->summary.box = mesh_box(mesh);
    return iges_diagnostics_finish(&mesh->diagnostics, error);
}

iges_status iges_mesh_create(const iges_scene *scene, const iges_mesh_options *options,
                             iges_mesh **mesh, iges_error *error)
{
    if (mesh)
        *mesh = NULL;
    if (!scene || !mesh)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the scene or the pointer for the mesh is NULL");
    iges_mesh_job job = {scene};
    IGES_TRY(read_options(scene, options, &job.options, error));

    iges_mesh *made = iges_alloc_zeroed(scene->context, 1, sizeof *made);
    if (!made)
        return iges_no_memory(scene->context, error);
    made->scene = scene;
    made->arena.context = made->diagnostics.arena.context = scene->context;
    iges_status status = fill(&job, made, error);
    if (status == IGES_OK)
        *mesh = made;
    else
        iges_mesh_free(made);
    return status;
}

void iges_mesh_free(iges_mesh *mesh)
{
    if (!mesh)
        return;
    iges_diagnostics_release(&mesh->diagnostics);
    iges_arena_release(&mesh->arena);
    iges_free(mesh);
}

const iges_scene *iges_mesh_get_scene(const iges_mesh *mesh)
{
    return mesh ? mesh->scene : NULL;
}

const iges_diagnostics *iges_mesh_get_diagnostics(const iges_mesh *mesh)
{
    return mesh ? &mesh->diagnostics : NULL;
}

const iges_mesh_summary *iges_mesh_get_summary(const iges_mesh *mesh)
{
    return mesh ? &mesh->summary : NULL;
}

size_t iges_mesh_count_pieces(const iges_mesh *mesh)
{
    return mesh ? mesh->piece_count : 0;
}

size_t iges_mesh_count_placements(const iges_mesh *mesh)
{
    return mesh ? mesh->placement_count : 0;
}

size_t iges_mesh_count_lines(const iges_mesh *mesh)
{
    return mesh ? mesh->line_count : 0;
}

const iges_mesh_piece *iges_mesh_get_piece(const iges_mesh *mesh, size_t index)
{
    return index < iges_mesh_count_pieces(mesh) ? &mesh->pieces[index] : NULL;
}

const iges_mesh_placement *iges_mesh_get_placement(const iges_mesh *mesh, size_t index)
{
    return index < iges_mesh_count_placements(mesh) ? &mesh->placements[index] : NULL;
}

const iges_mesh_line *iges_mesh_get_line(const iges_mesh *mesh, size_t index)
{
    return index < iges_mesh_count_lines(mesh) ? &mesh->lines[index] : NULL;
}
