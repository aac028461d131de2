#include "support/exercises.h"

#include "base/error.h"
#include "base/vector.h"
#include "support/solids.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PATH_SIZE = 4096, GRID = 5, PLANES = 3 };

void mix_bytes(uint64_t *digest, const void *data, size_t length)
{
    for (size_t i = 0; i < length; i++)
        *digest = (*digest ^ ((const unsigned char *)data)[i]) * UINT64_C(0x100000001b3);
}

/* For values without padding. */
#define MIX(value) mix_bytes(digest, &(value), sizeof(value))

static void mix_text(uint64_t *digest, const char *text)
{
    mix_bytes(digest, text, text ? strlen(text) : 0);
}

static void mix_diagnostics(uint64_t *digest, const iges_diagnostics *diagnostics)
{
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++) {
        const iges_diagnostic *finding = iges_diagnostics_get(diagnostics, i);
        MIX(finding->line);
        mix_text(digest, finding->code);
        mix_text(digest, finding->message);
    }
}

/* An entity that is of another kind, or damaged, is one of the results. */
static iges_status unless_fatal(iges_status status, uint64_t *digest)
{
    MIX(status);
    return iges_is_fatal(status) ? status : IGES_OK;
}

static void mix_value(uint64_t *digest, const iges_value *value)
{
    mix_text(digest, value->name);
    if (value->kind == IGES_VALUE_TEXT)
        mix_text(digest, value->as.text);
    else if (value->kind == IGES_VALUE_LIST || value->kind == IGES_VALUE_RECORD)
        for (size_t i = 0; i < value->count; i++)
            mix_value(digest, &value->as.items[i]);
    else if (value->kind != IGES_VALUE_NULL)
        MIX(value->as.integer);
}

static iges_de last_de(const iges_model *model)
{
    return 2 * (iges_de)iges_model_count_entities(model) - 1;
}

static iges_status mix_model(const iges_model *model, uint64_t *digest, iges_error *error)
{
    mix_diagnostics(digest, iges_model_get_diagnostics(model));
    mix_text(digest, iges_model_get_global(model)->file_name);
    MIX(iges_model_get_global(model)->resolution);
    for (iges_de de = 1; de <= last_de(model); de += 2) {
        iges_entity_info info = {sizeof info};
        size_t count;
        IGES_TRY(iges_model_get_entity(model, de, &info, error));
        IGES_TRY(iges_model_list_refs(model, de, NULL, 0, &count, error));
        MIX(info.type);
        MIX(info.broken);
        MIX(count);
        mix_text(digest, info.name);
    }
    return IGES_OK;
}

static iges_status list_params(const iges_model *model, uint64_t *digest, iges_error *error)
{
    for (iges_de de = 1; de <= last_de(model); de += 2) {
        iges_value *params;
        IGES_TRY(iges_params_create(model, de, &params, error));
        mix_value(digest, params);
        iges_params_free(params);
    }
    return IGES_OK;
}

static iges_status read_params(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_model *model;
    IGES_TRY(iges_model_read_file(at->path, &at->options, &model, error));
    iges_status status = mix_model(model, digest, error);
    if (status == IGES_OK)
        status = list_params(model, digest, error);
    iges_model_free(model);
    return status;
}

static bool read_some(void *file, void *buffer, size_t capacity, size_t *length)
{
    *length = fread(buffer, 1, capacity < 1000 ? capacity : 1000, file);
    return !ferror(file);
}

static iges_status read_stream(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_model *model;
    FILE *file = fopen(at->path, "rb");
    if (!file)
        return IGES_ERR_IO;
    iges_options strict = at->options;
    strict.strict = true;
    iges_status status = iges_model_read_stream(read_some, file, &strict, &model, error);
    fclose(file);
    if (status == IGES_OK)
        status = mix_model(model, digest, error);
    iges_model_free(model);
    return status;
}

static double step_of(iges_range range, size_t index, size_t count)
{
    return range_is_finite(range) ? iges_range_step(range, index, count) : range_clamp(range, 0);
}

static iges_status use_curve(const iges_curve *curve, uint64_t *digest, iges_error *error)
{
    double t[GRID];
    iges_vec3 derivatives[3 * GRID];
    iges_curve_frame frames[GRID];
    for (size_t i = 0; i < GRID; i++)
        t[i] = step_of(iges_curve_get_range(curve), i, GRID);
    iges_curve_request request = {.order = 2, .derivatives = derivatives, .frames = frames};
    IGES_TRY(iges_curve_eval(curve, t, GRID, &request, error));
    MIX(derivatives);
    MIX(frames);

    iges_closest closest = {0};
    iges_measures measures = {sizeof measures};
    IGES_TRY(unless_fatal(iges_curve_closest(curve, vec3(1, 2, 3), NULL, &closest, error), digest));
    IGES_TRY(unless_fatal(iges_curve_measure(curve, NULL, &measures, error), digest));
    MIX(closest.point);
    MIX(measures.length);
    return IGES_OK;
}

static iges_status sample_surface(const iges_surface *surface, size_t count, uint64_t *digest,
                                  iges_error *error)
{
    double *u = malloc(count * sizeof *u), v[GRID];
    iges_uv *places = malloc(count * sizeof *places);
    iges_curvature *curvatures = malloc(count * GRID * sizeof *curvatures);
    for (size_t i = 0; i < GRID; i++)
        v[i] = step_of(iges_surface_get_v_range(surface), i, GRID);
    for (size_t i = 0; i < count; i++) {
        u[i] = step_of(iges_surface_get_u_range(surface), i, count);
        places[i] = (iges_uv){u[i], v[i % GRID]};
    }
    iges_surface_request request = {.curvatures = curvatures};
    iges_status status = iges_surface_eval_grid(surface, u, count, v, GRID, &request, error);
    if (status == IGES_OK) {
        mix_bytes(digest, curvatures, count * GRID * sizeof *curvatures);
        status = iges_surface_eval(surface, places, count, &request, error);
    }
    if (status == IGES_OK)
        mix_bytes(digest, curvatures, count * sizeof *curvatures);
    free(curvatures);
    free(places);
    free(u);
    return status;
}

static iges_status use_surface(const iges_surface *surface, size_t count, uint64_t *digest,
                               iges_error *error)
{
    iges_closest closest = {0};
    iges_measures measures = {sizeof measures};
    IGES_TRY(sample_surface(surface, count, digest, error));
    IGES_TRY(
        unless_fatal(iges_surface_closest(surface, vec3(1, 2, 3), NULL, &closest, error), digest));
    IGES_TRY(unless_fatal(iges_surface_measure(surface, NULL, NULL, &measures, error), digest));
    MIX(closest.point);
    MIX(measures.area);
    return IGES_OK;
}

static iges_status use_geometry(const iges_model *model, size_t count, uint64_t *digest,
                                iges_error *error)
{
    for (iges_de de = 1; de <= last_de(model); de += 2) {
        const iges_curve *curve;
        const iges_surface *surface;
        IGES_TRY(unless_fatal(iges_model_get_curve(model, de, &curve, error), digest));
        IGES_TRY(unless_fatal(iges_model_get_surface(model, de, &surface, error), digest));
        if (curve)
            IGES_TRY(use_curve(curve, digest, error));
        if (surface)
            IGES_TRY(use_surface(surface, count, digest, error));
    }
    return IGES_OK;
}

/* Geometry is built on first use and kept, so this takes a fresh model. */
static iges_status build_geometry(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_model *model;
    IGES_TRY(iges_model_read_file(at->path, &at->options, &model, error));
    iges_status status = use_geometry(model, GRID, digest, error);
    iges_model_free(model);
    return status;
}

static iges_status evaluate(const bench *at, uint64_t *digest, iges_error *error)
{
    return use_geometry(at->model, at->batch, digest, error);
}

static iges_status build_scene(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_scene *scene;
    IGES_TRY(iges_scene_create(at->model, NULL, &scene, error));
    mix_diagnostics(digest, iges_scene_get_diagnostics(scene));
    for (size_t i = 0; i < iges_scene_count_faces(scene); i++) {
        const iges_face *face = iges_scene_get_face(scene, i);
        bool on_face = iges_face_contains(face, range_middle(face->u), range_middle(face->v));
        MIX(face->source.de);
        MIX(face->u);
        MIX(face->v);
        MIX(on_face);
    }
    iges_scene_free(scene);
    return IGES_OK;
}

static void mix_measures(uint64_t *digest, const iges_measures *measures)
{
    MIX(measures->open_edge_count);
    MIX(measures->length);
    MIX(measures->area);
    MIX(measures->volume);
    MIX(measures->centroid);
    MIX(measures->box);
}

static iges_status measure(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_survey *survey;
    iges_measures total = {sizeof total};
    IGES_TRY(iges_survey_create(at->scene, NULL, &survey, error));
    iges_status status = iges_survey_get_total(survey, &total, error);
    mix_measures(digest, &total);
    mix_diagnostics(digest, iges_survey_get_diagnostics(survey));
    iges_survey_free(survey);
    return status;
}

static iges_status mix_edges(const iges_topology *topology, uint64_t *digest, iges_error *error)
{
    for (size_t i = 0; i < iges_topology_count_edges(topology); i++) {
        iges_brep_edge edge = {sizeof edge};
        const iges_curve *curve;
        IGES_TRY(iges_topology_get_edge(topology, i, &edge, error));
        IGES_TRY(iges_topology_get_edge_curve(topology, i, &curve, error));
        MIX(edge.coedges);
    }
    mix_diagnostics(digest, iges_topology_get_diagnostics(topology));
    return IGES_OK;
}

/* On a scene of its own, since a scene keeps what it has sewn. */
static iges_status sew(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_scene *scene;
    iges_topology *topology;
    iges_scene_options options = {sizeof options, .bodies = &(size_t){1}, .body_count = 1};
    IGES_TRY(iges_scene_create(at->model, &options, &scene, error));
    iges_status status = iges_topology_create(scene, NULL, &topology, error);
    if (status == IGES_OK)
        status = mix_edges(topology, digest, error);
    iges_topology_free(topology);
    iges_scene_free(scene);
    return status;
}

static iges_status sample(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_sampler *sampler;
    IGES_TRY(iges_sampler_create(at->scene, at->batch, NULL, &sampler, error));
    iges_uv *places = malloc(at->batch * sizeof *places);
    iges_status status = IGES_OK;
    for (size_t i = 0; i < iges_scene_count_faces(at->scene) && status == IGES_OK; i++) {
        size_t count = iges_sampler_count_on_face(sampler, i);
        status = iges_sampler_draw_on_face(sampler, i, 0, count, places, error);
        if (status == IGES_OK)
            mix_bytes(digest, places, count * sizeof *places);
    }
    free(places);
    iges_sampler_free(sampler);
    return status;
}

/* Free them with free(). */
static iges_ray *rays_through(iges_box box, size_t count)
{
    uint64_t seed = 1;
    iges_ray *rays = malloc(count * sizeof *rays);
    for (size_t i = 0; i < count; i++)
        rays[i] = random_ray(&seed, box);
    return rays;
}

static iges_status cast_on(const iges_index *index, const bench *at, uint64_t *digest,
                           iges_error *error)
{
    iges_hits *hits;
    iges_ray *rays = rays_through(at->box, at->batch);
    iges_status status = iges_index_cast(index, rays, at->batch, NULL, &hits, error);
    free(rays);
    for (size_t i = 0; i < at->batch && status == IGES_OK; i++)
        for (size_t k = 0; k < iges_hits_count(hits, i); k++) {
            MIX(iges_hits_get(hits, i, k)->distance);
            MIX(iges_hits_get(hits, i, k)->normal);
            MIX(iges_hits_get(hits, i, k)->face);
        }
    iges_hits_free(hits);
    return status;
}

static iges_status find_closest_on(const iges_index *index, const bench *at, uint64_t *digest,
                                   iges_error *error)
{
    uint64_t seed = 2;
    iges_vec3 *points = malloc(at->batch * sizeof *points);
    iges_closest *closest = malloc(at->batch * sizeof *closest);
    for (size_t i = 0; i < at->batch; i++)
        points[i] = random_in_box(&seed, at->box);
    iges_status status = iges_index_closest(index, points, at->batch, NULL, closest, error);
    for (size_t i = 0; i < at->batch && status == IGES_OK; i++) {
        MIX(closest[i].signed_distance);
        MIX(closest[i].point);
        MIX(closest[i].face);
    }
    free(closest);
    free(points);

    bool inside = false;
    IGES_TRY(unless_fatal(status, digest));
    IGES_TRY(unless_fatal(iges_index_contains(index, box_center(at->box), &inside, error), digest));
    MIX(inside);
    return IGES_OK;
}

static iges_status cut_on(const iges_index *index, const bench *at, uint64_t *digest,
                          iges_error *error)
{
    iges_plane planes[PLANES] = {{{1, 0.1, 0}}, {{0, 1, 0.2}}, {{0, 0, 1}}};
    for (size_t i = 0; i < PLANES; i++)
        planes[i].offset = vec3_dot(planes[i].normal, box_center(at->box));
    iges_sections *sections;
    iges_section_options options = {.tolerance = 1e-3 * box_diagonal(at->box)};
    iges_status status = iges_index_cut(index, planes, PLANES, &options, &sections, error);
    for (size_t i = 0; i < PLANES && status == IGES_OK; i++)
        for (size_t k = 0; k < iges_sections_count(sections, i); k++) {
            const iges_polyline *line = iges_sections_get(sections, i, k);
            mix_bytes(digest, line->points, line->count * sizeof *line->points);
        }
    iges_sections_free(sections);
    return unless_fatal(status, digest);
}

static iges_status query(const iges_index *index, const bench *at, uint64_t *digest,
                         iges_error *error)
{
    IGES_TRY(cast_on(index, at, digest, error));
    IGES_TRY(find_closest_on(index, at, digest, error));
    return cut_on(index, at, digest, error);
}

static iges_status build_index(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_index *index;
    IGES_TRY(iges_index_create(at->scene, NULL, &index, error));
    mix_diagnostics(digest, iges_index_get_diagnostics(index));
    iges_status status = query(index, at, digest, error);
    iges_index_free(index);
    return status;
}

static iges_status share_index(const bench *at, uint64_t *digest, iges_error *error)
{
    return query(at->index, at, digest, error);
}

static iges_status build_mesh(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_mesh *mesh;
    iges_mesh_options options = {.tolerance = 1e-2 * box_diagonal(at->box)};
    IGES_TRY(iges_mesh_create(at->scene, &options, &mesh, error));
    mix_diagnostics(digest, iges_mesh_get_diagnostics(mesh));
    for (size_t i = 0; i < iges_mesh_count_pieces(mesh); i++) {
        const iges_mesh_piece *piece = iges_mesh_get_piece(mesh, i);
        mix_bytes(digest, piece->positions, piece->position_count * sizeof *piece->positions);
        mix_bytes(digest, piece->triangles, 3 * piece->triangle_count * sizeof *piece->triangles);
    }
    for (size_t i = 0; i < iges_mesh_count_lines(mesh); i++)
        MIX(iges_mesh_get_line(mesh, i)->count);
    iges_mesh_free(mesh);
    return IGES_OK;
}

static iges_status use_solid(const iges_solid *solid, size_t count, uint64_t *digest,
                             iges_error *error)
{
    iges_passages *passages;
    iges_box box = iges_solid_get_bounds(solid);
    iges_ray *rays = rays_through(box, count);
    iges_status status = iges_solid_cast(solid, rays, count, NULL, &passages, error);
    free(rays);
    IGES_TRY(status);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < iges_passages_count(passages, i); k++) {
            MIX(iges_passages_get(passages, i, k)->entry->curvature);
            MIX(iges_passages_get(passages, i, k)->exit->distance);
        }
    iges_passages_free(passages);

    bool inside;
    iges_wireframe *wireframe;
    iges_measures measures = {sizeof measures};
    IGES_TRY(iges_solid_contains(solid, box_center(box), &inside, error));
    IGES_TRY(unless_fatal(iges_solid_measure(solid, &measures, error), digest));
    IGES_TRY(unless_fatal(iges_wireframe_create(solid, NULL, &wireframe, error), digest));
    MIX(inside);
    mix_measures(digest, &measures);
    mix_diagnostics(digest, iges_solid_get_diagnostics(solid));
    for (size_t i = 0; i < iges_wireframe_count(wireframe); i++)
        MIX(*iges_wireframe_get(wireframe, i)->points);
    iges_wireframe_free(wireframe);
    return IGES_OK;
}

static iges_status build_solid(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_solid *solid;
    iges_status status = iges_solid_create(at->model, last_de(at->model), &solid, error);
    if (status == IGES_OK)
        status = use_solid(solid, at->batch, digest, error);
    iges_solid_free(solid);
    return unless_fatal(status, digest);
}

static iges_status revolve(const bench *at, uint64_t *digest, iges_error *error)
{
    static const iges_vec3 points[] = {{6, 4}, {5, 6}, {3, 3}, {2.5, 5}, {2, 4}};
    static const iges_profile_segment segments[] = {
        {IGES_SEGMENT_START, {2, 0}},
        {IGES_SEGMENT_CONIC, {6, 0}, {4, -1}, 0.5},
        {IGES_SEGMENT_ARC, {6, 3.5}, {7, 2}},
        {IGES_SEGMENT_SPLINE, .degree = 3, .point_count = IGES_COUNT(points), .points = points},
        {IGES_SEGMENT_CIRCLE, .center = {4.5, 2}, .radius = 1.9}};
    iges_revolved_profile definition = {
        .segments = segments, .segment_count = IGES_COUNT(segments), .axis = {0, 1}, .angle = 4};
    iges_solid *solid;
    IGES_TRY(iges_solid_create_revolved(&definition, &at->options, &solid, error));
    iges_status status = use_solid(solid, at->batch, digest, error);
    iges_solid_free(solid);
    return status;
}

static iges_status revolve_solid(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_solid *solid, *revolved = NULL;
    iges_status status = iges_solid_create(at->model, last_de(at->model), &solid, error);
    for (int ends = IGES_ENDS_CAPS; ends <= IGES_ENDS_SWEPT && status == IGES_OK; ends++) {
        iges_revolve_options options = {sizeof options, {-20, 0, 0}, {0, 0, 1}, 1, (iges_ends)ends};
        status = iges_solid_revolve(solid, &options, &revolved, error);
        if (status == IGES_OK)
            status = use_solid(revolved, at->batch, digest, error);
        iges_solid_free(revolved);
    }
    iges_solid_free(solid);
    return unless_fatal(status, digest);
}

#define ODD_SPELLINGS                                                                              \
    "reading/compressed-form.igs", "reading/utf16.igs", "reading/latin1-name.igs",                 \
        "reading/matrix-cycle.igs", "reading/cut-off.igs", "reading/decimal-comma.igs"
#define SURFACES                                                                                   \
    "core/swept-composite.igs", "core/nurbs-unclamped.igs", "surfaces/ruled.igs",                  \
        "surfaces/offset.igs", "surfaces/spline-surface.igs", "surfaces/analytic.igs"
#define FACES                                                                                      \
    "faces/across-the-seam.igs", "faces/brep-cylinder.igs", "faces/instances.igs",                 \
        "faces/loop-with-gaps.igs", "solids/quarter-torus.igs"
#define TREES "solids/tree-drilled-plate.igs", "solids/tree-with-brep.igs"

const exercise EXERCISES[] = {
    {"reading and parameters", read_params, {ODD_SPELLINGS, "faces/brep-cylinder.igs"}},
    {"reading a stream strictly", read_stream, {ODD_SPELLINGS, "reading/no-line-ends.igs"}},
    {"building geometry", build_geometry, {SURFACES}},
    {"evaluating", evaluate, {"core/swept-nurbs.igs"}},
    {"building a scene", build_scene, {FACES}},
    {"measuring", measure, {FACES}},
    {"sewing",
     sew,
     {"bodies/bodies-one-wall.igs", "bodies/half-and-mirror.igs", "faces/ball-with-flat.igs"}},
    {"sampling", sample, {FACES}},
    {"building an index", build_index, {FACES}},
    {"sharing an index", share_index, {"faces/plate-with-hole.igs"}},
    {"meshing", build_mesh, {FACES}},
    {"writing meshes", exercise_mesh_files, {"faces/instances.igs"}},
    {"writing bodies",
     exercise_bodies,
     {"faces/instances.igs", "solids/sphere.igs", "solids/oblique-extrusion.igs"}},
    {"building a solid", build_solid, {"solids/ellipsoid.igs", "solids/oblique-extrusion.igs"}},
    {"evaluating a tree", build_solid, {TREES}, 16},
    {"indexing a tree", build_index, {TREES}, 22},
    {"editing", exercise_editing, {"solids/cone.igs"}},
    {"copying entities", exercise_copying, {"faces/instances.igs", "reading/matrix-cycle.igs"}},
    {"writing", exercise_writing, {"faces/brep-cylinder.igs", ODD_SPELLINGS}},
    {"revolving a solid", revolve_solid, {"solids/block.igs"}, 96},
    {"converting to NURBS",
     exercise_nurbs,
     {"faces/plate-with-hole.igs", "faces/brep-cylinder.igs", "solids/cone.igs"}},
    {"following references", exercise_external, {"reading/external-part.igs"}},
    {"revolving a sketch", revolve, {"solids/cone.igs"}},
};

const size_t EXERCISE_COUNT = IGES_COUNT(EXERCISES);

void bench_open(bench *at, const char *file, iges_options options, size_t batch)
{
    iges_error error;
    char *path = malloc(PATH_SIZE);
    assert_in_range(snprintf(path, PATH_SIZE, "%s/%s", TESTDATA_DIR, file), 1, PATH_SIZE - 1);
    *at = (bench){path, options, .batch = batch};
    assert_ok(iges_model_read_file(path, &options, &at->model, &error), &error);
    assert_ok(iges_scene_create(at->model, NULL, &at->scene, &error), &error);
    assert_ok(iges_index_create(at->scene, NULL, &at->index, &error), &error);

    iges_survey *survey;
    iges_measures total = {sizeof total, .box = box_empty()};
    assert_ok(iges_survey_create(at->scene, NULL, &survey, &error), &error);
    iges_survey_get_total(survey, &total, NULL);
    iges_survey_free(survey);
    at->box = box_is_empty(total.box) ? (iges_box){{0, 0, 0}, {4, 4, 2}} : total.box;
}

void bench_close(bench *at)
{
    iges_index_free(at->index);
    iges_scene_free(at->scene);
    iges_model_free(at->model);
    free((char *)at->path);
}

uint64_t exercise_digest(const exercise *task, const bench *at)
{
    iges_error error = {0};
    uint64_t digest = 0;
    if (task->run(at, &digest, &error) != IGES_OK)
        fail_msg("%s failed on %s: %s", task->name, at->path, error.message);
    return digest;
}
