/* NULL and senseless arguments get a status and a message, and never a crash. */
#include "base/vector.h"
#include "support/exercises.h"

typedef struct handles {
    bench at;
    const iges_curve *curve;
    const iges_surface *surface;
    iges_survey *survey;
    iges_sampler *sampler;
    iges_solid *solid;
} handles;

enum { LINE = 1, SOLID = 3, NO_SUCH_ENTITY = 999999 };

static const iges_vec3 POINT = {1, 2, 3}, NO_POINT = {1, NAN, 3};
static const iges_ray RAY = {{0, 0, -9}, {0, 0, 1}};
static const iges_plane PLANE = {{0, 0, 1}, 1};

static int set_up(void **state)
{
    static handles it;
    iges_error error;
    bench_open(&it.at, "solids/cone.igs", (iges_options){0}, 1);
    assert_ok(iges_model_get_curve(it.at.model, LINE, &it.curve, &error), &error);
    it.surface = iges_scene_get_face(it.at.scene, 0)->surface;
    assert_ok(iges_survey_create(it.at.scene, NULL, &it.survey, &error), &error);
    assert_ok(iges_sampler_create(it.at.scene, 100, NULL, &it.sampler, &error), &error);
    assert_ok(iges_solid_create(it.at.model, SOLID, &it.solid, &error), &error);
    *state = &it;
    return 0;
}

static int tear_down(void **state)
{
    handles *it = *state;
    iges_solid_free(it->solid);
    iges_sampler_free(it->sampler);
    iges_survey_free(it->survey);
    bench_close(&it->at);
    return 0;
}

static iges_error last_error;

static void check_failure(iges_status found, iges_status again, iges_status expected, int line)
{
    _assert_int_equal(found, expected, __FILE__, line);
    _assert_int_equal(again, expected, __FILE__, line);
    _assert_int_equal(last_error.status, expected, __FILE__, line);
    _assert_true(last_error.message[0] != '\0', "a message", __FILE__, line);
    last_error = (iges_error){0};
}

/* Makes the call with an iges_error and without one. */
#define assert_fails(expected, function, ...)                                                      \
    check_failure(function(__VA_ARGS__, &last_error), function(__VA_ARGS__, NULL), expected,       \
                  __LINE__)
#define assert_wrong(function, ...) assert_fails(IGES_ERR_ARGUMENT, function, __VA_ARGS__)

/* The same for a call whose last output is a handle, which must come back NULL. */
#define assert_no_handle(expected, handle, function, ...)                                          \
    ((handle) = (void *)&last_error, assert_fails(expected, function, __VA_ARGS__, &(handle)),     \
     assert_null(handle))
#define assert_wrong_for(handle, function, ...)                                                    \
    assert_no_handle(IGES_ERR_ARGUMENT, handle, function, __VA_ARGS__)

static void reading(void **state)
{
    const handles *it = *state;
    iges_model *model;
    assert_wrong_for(model, iges_model_read_file, NULL, NULL);
    assert_wrong_for(model, iges_model_read_file, it->at.path, &(iges_options){.threads = -1});
    assert_wrong(iges_model_read_file, it->at.path, NULL, NULL);
    assert_wrong_for(model, iges_model_read_memory, NULL, 5, NULL);
    assert_wrong(iges_model_read_memory, "S", 1, NULL, NULL);
    assert_wrong_for(model, iges_model_read_stream, NULL, NULL, NULL);
    assert_no_handle(IGES_ERR_IO, model, iges_model_read_file, "", NULL);
}

static void entities(void **state)
{
    const iges_model *model = ((const handles *)*state)->at.model;
    iges_entity_info info = {sizeof info};
    iges_transform transform;
    iges_value *params;
    size_t count;
    assert_wrong(iges_model_get_entity, NULL, LINE, &info);
    assert_wrong(iges_model_get_entity, model, LINE, NULL);
    assert_wrong(iges_model_list_refs, NULL, SOLID, NULL, 0, &count);
    assert_wrong(iges_model_list_refs, model, SOLID, NULL, 4, &count);
    assert_wrong(iges_model_list_refs, model, SOLID, NULL, 0, NULL);
    assert_wrong(iges_model_list_levels, NULL, SOLID, NULL, 0, &count);
    assert_wrong(iges_model_list_levels, model, SOLID, NULL, 4, &count);
    assert_wrong(iges_model_get_transform, NULL, LINE, &transform);
    assert_wrong(iges_model_get_transform, model, LINE, NULL);
    assert_wrong_for(params, iges_params_create, NULL, LINE);
    assert_wrong(iges_params_create, model, LINE, NULL);

    const iges_de missing[] = {0, 2, -1, INT32_MIN, INT32_MAX, NO_SUCH_ENTITY};
    for (size_t i = 0; i < sizeof missing / sizeof *missing; i++) {
        const iges_curve *curve;
        iges_solid *solid;
        iges_scene *scene;
        iges_scene_options selection = {.entities = &missing[i], .entity_count = 1};
        assert_fails(IGES_ERR_NOT_FOUND, iges_model_get_entity, model, missing[i], &info);
        assert_no_handle(IGES_ERR_NOT_FOUND, params, iges_params_create, model, missing[i]);
        assert_no_handle(IGES_ERR_NOT_FOUND, curve, iges_model_get_curve, model, missing[i]);
        assert_no_handle(IGES_ERR_NOT_FOUND, solid, iges_solid_create, model, missing[i]);
        assert_no_handle(IGES_ERR_NOT_FOUND, scene, iges_scene_create, model, &selection);
    }
}

static void curves(void **state)
{
    const handles *it = *state;
    const iges_curve *curve;
    iges_vec3 point;
    iges_closest closest;
    iges_measures measures = {sizeof measures};
    const double t = 0.5;
    iges_curve_request request = {.derivatives = &point};
    assert_wrong_for(curve, iges_model_get_curve, NULL, LINE);
    assert_wrong(iges_model_get_curve, it->at.model, LINE, NULL);
    assert_no_handle(IGES_ERR_KIND, curve, iges_model_get_curve, it->at.model, SOLID);
    assert_wrong(iges_curve_point, NULL, t, &point);
    assert_wrong(iges_curve_point, it->curve, t, NULL);
    assert_fails(IGES_ERR_DOMAIN, iges_curve_point, it->curve, NAN, &point);
    assert_wrong(iges_curve_eval, NULL, &t, 1, &request);
    assert_wrong(iges_curve_eval, it->curve, NULL, 1, &request);
    assert_wrong(iges_curve_eval, it->curve, &t, 1, NULL);
    assert_wrong(iges_curve_eval, it->curve, &t, 1, &(iges_curve_request){.order = -1});
    assert_wrong(iges_curve_eval, it->curve, &t, 1, &(iges_curve_request){.order = 33});
    assert_wrong(iges_curve_eval, it->curve, &t, 1, &(iges_curve_request){.threads = -1});
    assert_wrong(iges_curve_measure, NULL, NULL, &measures);
    assert_wrong(iges_curve_measure, it->curve, NULL, NULL);
    assert_fails(IGES_ERR_DOMAIN, iges_curve_measure, it->curve, &(iges_range){0, NAN}, &measures);
    assert_wrong(iges_curve_closest, NULL, POINT, NULL, &closest);
    assert_wrong(iges_curve_closest, it->curve, NO_POINT, NULL, &closest);
    assert_wrong(iges_curve_closest, it->curve, POINT, NULL, NULL);
    assert_fails(IGES_ERR_DOMAIN, iges_curve_closest, it->curve, POINT, &(double){NAN}, &closest);
}

static void surfaces(void **state)
{
    const handles *it = *state;
    const iges_surface *surface;
    iges_vec3 point;
    iges_closest closest;
    iges_measures measures = {sizeof measures};
    const iges_uv at = {0.5, 0.5};
    iges_surface_request request = {.derivatives = &point};
    assert_wrong_for(surface, iges_model_get_surface, NULL, LINE);
    assert_wrong(iges_model_get_surface, it->at.model, LINE, NULL);
    assert_no_handle(IGES_ERR_KIND, surface, iges_model_get_surface, it->at.model, LINE);
    assert_wrong(iges_surface_point, NULL, 0, 0, &point);
    assert_wrong(iges_surface_point, it->surface, 0, 0, NULL);
    assert_fails(IGES_ERR_DOMAIN, iges_surface_point, it->surface, 0, INFINITY, &point);
    assert_wrong(iges_surface_eval, NULL, &at, 1, &request);
    assert_wrong(iges_surface_eval, it->surface, NULL, 1, &request);
    assert_wrong(iges_surface_eval, it->surface, &at, 1, NULL);
    assert_wrong(iges_surface_eval, it->surface, &at, 1, &(iges_surface_request){.order = -1});
    assert_wrong(iges_surface_eval_grid, NULL, &at.u, 1, &at.v, 1, &request);
    assert_wrong(iges_surface_eval_grid, it->surface, NULL, 1, &at.v, 1, &request);
    assert_wrong(iges_surface_eval_grid, it->surface, &at.u, 1, NULL, 1, &request);
    assert_wrong(iges_surface_measure, NULL, NULL, NULL, &measures);
    assert_wrong(iges_surface_measure, it->surface, NULL, NULL, NULL);
    assert_wrong(iges_surface_closest, NULL, POINT, NULL, &closest);
    assert_wrong(iges_surface_closest, it->surface, NO_POINT, NULL, &closest);
    assert_wrong(iges_surface_closest, it->surface, POINT, NULL, NULL);
}

static void scenes_and_measures(void **state)
{
    const handles *it = *state;
    const iges_model *model = it->at.model;
    iges_scene *scene;
    iges_survey *survey;
    iges_measures measures = {sizeof measures};
    assert_wrong_for(scene, iges_scene_create, NULL, NULL);
    assert_wrong(iges_scene_create, model, NULL, NULL);
    assert_wrong_for(scene, iges_scene_create, model, &(iges_scene_options){.entity_count = 1});
    assert_wrong_for(scene, iges_scene_create, model, &(iges_scene_options){.scale = NAN});
    assert_wrong_for(scene, iges_scene_create, model, &(iges_scene_options){.threads = -1});
    assert_wrong_for(survey, iges_survey_create, NULL, NULL);
    assert_wrong_for(survey, iges_survey_create, it->at.scene,
                     &(iges_survey_options){.threads = -1});
    assert_wrong(iges_survey_create, it->at.scene, NULL, NULL);
    assert_wrong(iges_survey_get_total, NULL, &measures);
    assert_wrong(iges_survey_get_total, it->survey, NULL);
    assert_wrong(iges_survey_get_face, NULL, 0, &measures);
    assert_wrong(iges_survey_get_face, it->survey, 0, NULL);
    assert_wrong(iges_survey_get_wire, NULL, 0, &measures);
    assert_wrong(iges_survey_get_root, NULL, SOLID, &measures);
    assert_fails(IGES_ERR_NOT_FOUND, iges_survey_get_face, it->survey, SIZE_MAX, &measures);
    assert_fails(IGES_ERR_NOT_FOUND, iges_survey_get_wire, it->survey, 0, &measures);
    assert_fails(IGES_ERR_NOT_FOUND, iges_survey_get_root, it->survey, NO_SUCH_ENTITY, &measures);
}

static void sampling_and_meshing(void **state)
{
    const handles *it = *state;
    const iges_scene *scene = it->at.scene;
    iges_sampler *sampler;
    iges_mesh *mesh;
    iges_uv at;
    assert_wrong_for(sampler, iges_sampler_create, NULL, 1, NULL);
    assert_wrong_for(sampler, iges_sampler_create, scene, 1,
                     &(iges_sampler_options){.threads = -1});
    assert_wrong(iges_sampler_create, scene, 1, NULL, NULL);
    assert_wrong(iges_sampler_draw_on_face, NULL, 0, 0, 1, &at);
    assert_wrong(iges_sampler_draw_on_face, it->sampler, 0, 0, 1, NULL);
    assert_wrong(iges_sampler_draw_on_wire, NULL, 0, 0, 1, &at.u);
    assert_fails(IGES_ERR_NOT_FOUND, iges_sampler_draw_on_face, it->sampler, 0, SIZE_MAX, 2, &at);
    assert_fails(IGES_ERR_NOT_FOUND, iges_sampler_draw_on_face, it->sampler, SIZE_MAX, 0, 1, &at);
    assert_wrong_for(mesh, iges_mesh_create, NULL, NULL);
    assert_wrong(iges_mesh_create, scene, NULL, NULL);
    assert_wrong_for(mesh, iges_mesh_create, scene, &(iges_mesh_options){.tolerance = -1});
    assert_wrong_for(mesh, iges_mesh_create, scene, &(iges_mesh_options){.angle = NAN});
    assert_wrong_for(mesh, iges_mesh_create, scene, &(iges_mesh_options){.threads = -1});
}

static void queries(void **state)
{
    const handles *it = *state;
    const iges_index *built = it->at.index;
    iges_index *index;
    iges_hits *hits;
    iges_sections *sections;
    iges_closest closest;
    bool inside;
    assert_wrong_for(index, iges_index_create, NULL, NULL);
    assert_wrong_for(index, iges_index_create, it->at.scene, &(iges_index_options){.threads = -1});
    assert_wrong(iges_index_create, it->at.scene, NULL, NULL);
    assert_wrong_for(hits, iges_index_cast, NULL, &RAY, 1, NULL);
    assert_wrong_for(hits, iges_index_cast, built, NULL, 1, NULL);
    assert_wrong_for(hits, iges_index_cast, built, &(iges_ray){POINT}, 1, NULL);
    assert_wrong_for(hits, iges_index_cast, built, &(iges_ray){NO_POINT, POINT}, 1, NULL);
    assert_wrong_for(hits, iges_index_cast, built, &RAY, 1, &(iges_cast_options){.threads = -1});
    assert_wrong(iges_index_cast, built, &RAY, 1, NULL, NULL);
    assert_wrong(iges_index_closest, NULL, &POINT, 1, NULL, &closest);
    assert_wrong(iges_index_closest, built, NULL, 1, NULL, &closest);
    assert_wrong(iges_index_closest, built, &NO_POINT, 1, NULL, &closest);
    assert_wrong(iges_index_closest, built, &POINT, 1, NULL, NULL);
    assert_wrong(iges_index_contains, NULL, POINT, &inside);
    assert_wrong(iges_index_contains, built, NO_POINT, &inside);
    assert_wrong(iges_index_contains, built, POINT, NULL);
    assert_wrong_for(sections, iges_index_cut, NULL, &PLANE, 1, NULL);
    assert_wrong_for(sections, iges_index_cut, built, NULL, 1, NULL);
    assert_wrong_for(sections, iges_index_cut, built, &(iges_plane){.offset = 1}, 1, NULL);
    assert_wrong_for(sections, iges_index_cut, built, &(iges_plane){POINT, NAN}, 1, NULL);
    assert_wrong_for(sections, iges_index_cut, built, &PLANE, 1, &(iges_section_options){0, -1});
    assert_wrong(iges_index_cut, built, &PLANE, 1, NULL, NULL);
}

static void solids(void **state)
{
    const handles *it = *state;
    iges_solid *solid;
    iges_scene *scene;
    iges_passages *passages;
    iges_wireframe *wireframe;
    iges_measures measures = {sizeof measures};
    bool inside;
    iges_extruded_profile lost = {.segment_count = 3, .sweep = POINT};
    assert_wrong_for(solid, iges_solid_create, NULL, SOLID);
    assert_wrong(iges_solid_create, it->at.model, SOLID, NULL);
    assert_wrong_for(solid, iges_solid_create_revolved, NULL, NULL);
    assert_wrong_for(solid, iges_solid_create_extruded, NULL, NULL);
    assert_wrong_for(solid, iges_solid_create_extruded, &lost, NULL);
    assert_wrong_for(scene, iges_solid_create_scene, NULL);
    assert_wrong(iges_solid_create_scene, it->solid, NULL);
    assert_wrong(iges_solid_measure, NULL, &measures);
    assert_wrong(iges_solid_measure, it->solid, NULL);
    assert_wrong(iges_solid_contains, NULL, POINT, &inside);
    assert_wrong(iges_solid_contains, it->solid, NO_POINT, &inside);
    assert_wrong(iges_solid_contains, it->solid, POINT, NULL);
    assert_wrong_for(passages, iges_solid_cast, NULL, &RAY, 1, NULL);
    assert_wrong_for(passages, iges_solid_cast, it->solid, NULL, 1, NULL);
    assert_wrong_for(passages, iges_solid_cast, it->solid, &(iges_ray){POINT}, 1, NULL);
    assert_wrong_for(passages, iges_solid_cast, it->solid, &RAY, 1, &(iges_cast_options){0, -1});
    assert_wrong(iges_solid_cast, it->solid, &RAY, 1, NULL, NULL);
    assert_wrong_for(wireframe, iges_wireframe_create, NULL, NULL);
    assert_wrong_for(wireframe, iges_wireframe_create, it->solid,
                     &(iges_wireframe_options){0, NAN});
    assert_wrong(iges_wireframe_create, it->solid, NULL, NULL);
}

static void editing_and_writing(void **state)
{
    iges_model *model, *made;
    assert_int_equal(iges_model_read_file(((handles *)*state)->at.path, NULL, &model, NULL),
                     IGES_OK);
    iges_line_def line = {.end = POINT};
    iges_nurbs_curve_def no_points = {.t = {.degree = 1, .count = 2}};
    iges_bytes *bytes;
    assert_wrong_for(made, iges_model_create, &(iges_options){.threads = -1});
    assert_wrong(iges_model_create, NULL, NULL);
    assert_wrong(iges_model_set_global, NULL, &(iges_global_def){0});
    assert_wrong(iges_model_add_entity, NULL, &(iges_entity_def){.type = 116}, NULL);
    assert_wrong(iges_model_add_entity, model, NULL, NULL);
    assert_wrong(iges_model_add_entities, model, NULL, 2, NULL);
    assert_wrong(iges_model_set_entity, model, LINE, NULL);
    assert_wrong(iges_model_set_directory, model, LINE, NULL);
    assert_wrong(iges_model_set_transform, NULL, LINE, NULL);
    assert_wrong(iges_model_set_name, NULL, LINE, "Line");
    assert_wrong(iges_model_set_color, NULL, LINE, (iges_color){0});
    assert_wrong(iges_model_get_line, NULL, LINE, &line);
    assert_wrong(iges_model_get_line, model, LINE, NULL);
    assert_wrong(iges_model_add_line, NULL, &line, NULL);
    assert_wrong(iges_model_add_line, model, NULL, NULL);
    assert_wrong(iges_model_set_line, model, LINE, NULL);
    assert_wrong(iges_model_add_nurbs_curve, model, &no_points, NULL);
    assert_fails(IGES_ERR_KIND, iges_model_set_line, model, SOLID, &line);
    assert_fails(IGES_ERR_NOT_FOUND, iges_model_set_name, model, NO_SUCH_ENTITY, "Line");
    assert_fails(IGES_ERR_INVALID, iges_model_add_line, model, &(iges_line_def){.end = NO_POINT},
                 NULL);
    assert_int_equal(iges_model_count_entities(model), 2);
    assert_wrong(iges_model_write_file, model, NULL, NULL);
    assert_wrong(iges_model_write_stream, model, NULL, NULL, NULL);
    assert_wrong_for(bytes, iges_model_write_memory, NULL, NULL);
    assert_wrong_for(bytes, iges_model_write_memory, model,
                     &(iges_write_options){.entity_count = 1});
    assert_wrong(iges_model_write_memory, model, NULL, NULL);
    iges_model_free(model);
}

static void an_empty_batch_needs_no_arrays(void **state)
{
    const handles *it = *state;
    iges_error error;
    iges_hits *hits;
    iges_sections *sections;
    iges_passages *passages;
    assert_ok(iges_curve_eval(it->curve, NULL, 0, &(iges_curve_request){0}, &error), &error);
    assert_ok(iges_surface_eval(it->surface, NULL, 0, &(iges_surface_request){0}, &error), &error);
    assert_ok(iges_index_closest(it->at.index, NULL, 0, NULL, NULL, &error), &error);
    assert_ok(iges_index_cast(it->at.index, NULL, 0, NULL, &hits, &error), &error);
    assert_ok(iges_index_cut(it->at.index, NULL, 0, NULL, &sections, &error), &error);
    assert_ok(iges_solid_cast(it->solid, NULL, 0, NULL, &passages, &error), &error);
    assert_int_equal(iges_hits_count(hits, 0), 0);
    assert_int_equal(iges_sections_count(sections, 0), 0);
    assert_int_equal(iges_passages_count(passages, 0), 0);
    iges_hits_free(hits);
    iges_sections_free(sections);
    iges_passages_free(passages);
}

/* So the handle of a failed call can be looked at, and freed, like any other. */
static void a_null_handle_is_empty(void **state)
{
    (void)state;
    assert_int_equal(iges_diagnostics_count(NULL) + iges_model_count_entities(NULL), 0);
    assert_int_equal(iges_scene_count_instances(NULL) + iges_scene_count_faces(NULL), 0);
    assert_int_equal(iges_scene_count_wires(NULL) + iges_scene_count_point_sets(NULL), 0);
    assert_int_equal(iges_sampler_count_on_face(NULL, 0) + iges_sampler_count_on_wire(NULL, 0), 0);
    assert_int_equal(iges_survey_count_shells(NULL) + iges_mesh_count_pieces(NULL), 0);
    assert_int_equal(iges_mesh_count_placements(NULL) + iges_mesh_count_lines(NULL), 0);
    assert_int_equal(iges_hits_count(NULL, 0) + iges_sections_count(NULL, 0), 0);
    assert_int_equal(iges_passages_count(NULL, 0) + iges_wireframe_count(NULL), 0);
    const void *items[] = {iges_diagnostics_get(NULL, 0),     iges_model_get_diagnostics(NULL),
                           iges_model_get_global(NULL),       iges_value_find(NULL, "degree"),
                           iges_scene_get_diagnostics(NULL),  iges_scene_get_instance(NULL, 0),
                           iges_scene_get_face(NULL, 0),      iges_scene_get_wire(NULL, 0),
                           iges_scene_get_point_set(NULL, 0), iges_survey_get_diagnostics(NULL),
                           iges_survey_get_shell(NULL, 0),    iges_mesh_get_diagnostics(NULL),
                           iges_mesh_get_summary(NULL),       iges_mesh_get_piece(NULL, 0),
                           iges_mesh_get_placement(NULL, 0),  iges_mesh_get_line(NULL, 0),
                           iges_index_get_diagnostics(NULL),  iges_hits_get(NULL, 0, 0),
                           iges_sections_get(NULL, 0, 0),     iges_solid_get_diagnostics(NULL),
                           iges_passages_get(NULL, 0, 0),     iges_wireframe_get(NULL, 0)};
    for (size_t i = 0; i < sizeof items / sizeof *items; i++)
        assert_null(items[i]);
    assert_false(iges_face_contains(NULL, 0, 0));
    assert_int_equal(iges_face_contains_grid(NULL, NULL, 1, NULL, 1, NULL), 0);
    assert_true(box_is_empty(iges_solid_get_bounds(NULL)));
    assert_false(range_width(iges_curve_get_range(NULL)) >= 0);
    assert_false(range_width(iges_surface_get_u_range(NULL)) >= 0);
    assert_false(range_width(iges_surface_get_v_range(NULL)) >= 0);

    iges_model_free(NULL);
    iges_params_free(NULL);
    iges_bytes_free(NULL);
    iges_scene_free(NULL);
    iges_survey_free(NULL);
    iges_sampler_free(NULL);
    iges_mesh_free(NULL);
    iges_index_free(NULL);
    iges_hits_free(NULL);
    iges_sections_free(NULL);
    iges_solid_free(NULL);
    iges_passages_free(NULL);
    iges_wireframe_free(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading),
        cmocka_unit_test(entities),
        cmocka_unit_test(curves),
        cmocka_unit_test(surfaces),
        cmocka_unit_test(scenes_and_measures),
        cmocka_unit_test(sampling_and_meshing),
        cmocka_unit_test(queries),
        cmocka_unit_test(solids),
        cmocka_unit_test(editing_and_writing),
        cmocka_unit_test(an_empty_batch_needs_no_arrays),
        cmocka_unit_test(a_null_handle_is_empty),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
