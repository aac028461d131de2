/* Boolean trees as bodies and revolved solids, against closed forms. */
#include "base/memory.h"
#include "support/solids.h"

#include <stdio.h>
#include <string.h>

#define PI IGES_PI
#define Z vec3(0, 0, 1)
#define FRAME ",1,0,0,0,0,1"

/* Records, of which the later ones point to the earlier: the first is D1. */
typedef struct example {
    const char *name;
    double volume, area; /* NaN if unknown. */
    const char *records[6];
} example;

static iges_de add_records(draft *file, const char *const *records)
{
    iges_de last = 0;
    for (; *records; records++)
        last = draft_add(file, 0, "%s", *records);
    return last;
}

static void assert_body(const iges_solid *solid, const char *name, double volume, double area,
                        double tolerance)
{
    iges_measures found = solid_measures(solid);
    if (!(fabs(found.volume - volume) <= tolerance * volume) ||
        fabs(found.area - area) > tolerance * area)
        fail_msg("%s: volume %.15g and area %.15g, expected %.15g and %.15g", name, found.volume,
                 found.area, volume, area);
    iges_error error;
    iges_scene *scene;
    iges_mesh *mesh;
    assert_ok(iges_solid_create_scene(solid, &scene, &error), &error);
    assert_ok(iges_mesh_create(scene, NULL, &mesh, &error), &error);
    const iges_mesh_summary *summary = iges_mesh_get_summary(mesh);
    if (summary->failed_face_count + summary->open_edge_count > 0)
        fail_msg("%s: the mesh is open", name);
    iges_mesh_free(mesh);
    iges_scene_free(scene);
}

static void check_example(const example *shape, const iges_transform *map, double tolerance)
{
    draft *file = draft_new();
    iges_de de = add_records(file, shape->records);
    double scale = map ? cbrt(fabs(transform_determinant(map))) : 1;
    if (map)
        draft_place(file, de, *map);
    iges_error error;
    iges_solid *solid;
    iges_model *model = draft_read(file);
    assert_ok(iges_solid_create(model, de, &solid, &error), &error);
    assert_body(solid, shape->name, shape->volume * scale * scale * scale,
                shape->area * scale * scale, tolerance);
    iges_solid_free(solid);
    iges_model_free(model);
}

static double lens_area(double radius, double distance)
{
    return 2 * radius * radius * acos(distance / (2 * radius)) -
           distance / 2 * sqrt(4 * radius * radius - distance * distance);
}

static void check_examples(const iges_transform *map, double tolerance)
{
    const double dip = 1e-3;
    const example examples[] = {
        {"a capsule",
         16 * PI / 3,
         12 * PI,
         {"154,4,1,0,0,0,0,0,1", "158,1,0,0,0", "158,1,0,0,4", "180,5,-1,-3,1,-5,1"}},
        {"a ball that touches its can all round",
         8 * PI / 3,
         14 * PI,
         {"154,4,1,0,0,-2,0,0,1", "158,1,0,0,0", "180,3,-1,-3,3"}},
        {"a hole that touches the side",
         16 - PI,
         48,
         {"150,4,4,1,0,0,0" FRAME, "154,1,1,1,2,0,0,0,1", "180,3,-1,-3,3"}},
        {"a slot's shape",
         8 + PI,
         24 + 4 * PI,
         {"150,4,2,1,0,-1,0" FRAME, "154,1,1,0,0,0,0,0,1", "154,1,1,4,0,0,0,0,1",
          "180,5,-1,-3,1,-5,1"}},
        {"blocks that share a face",
         2,
         10,
         {"150,1,1,1,0,0,0" FRAME, "150,1,1,1,1,0,0" FRAME, "180,3,-1,-3,1"}},
        {"blocks that share an edge",
         2,
         12,
         {"150,1,1,1,0,0,0" FRAME, "150,1,1,1,1,1,0" FRAME, "180,3,-1,-3,1"}},
        {"a ball and itself", 4 * PI / 3, 4 * PI, {"158,1,0,0,0", "180,3,-1,-1,1"}},
        {"a cross of equal pipes",
         12 * PI - 16.0 / 3,
         28 * PI - 16,
         {"154,6,1,-3,0,0,1,0,0", "154,6,1,0,-3,0,0,1,0", "180,3,-1,-3,1"}},
        {"Viviani's solid",
         16 * (PI - 4.0 / 3) / 3,
         8 * PI,
         {"158,2,0,0,0", "154,6,1,1,0,-3,0,0,1", "180,3,-1,-3,2"}},
        {"a cone halved through its tip",
         6 * PI,
         12 * PI + 12,
         {"156,4,3,0,0,0,0,0,0,1", "150,9,9,9,0,-4,-1" FRAME, "180,3,-1,-3,3"}},
        {"a ball that barely dips in",
         PI * dip * dip * (3 - dip) / 3,
         PI * dip * (4 - dip),
         {"158,1,0.5994,0.7992,0", "150,9,9,9,-3.2,2.4,-4,-0.6,-0.8,0,0,0,1", "180,3,-1,-3,2"}},
        {"a torus halved in Villarceau's circles",
         45 * PI * PI,
         30 * PI * PI + 50 * PI - 2 * lens_area(5, 6),
         {"160,5,3,0,0,0,0,0,1", "154,20,20,0,0,0,0.6,0,0.8", "180,3,-1,-3,2"}},
        {"a ball in a hollow ball",
         4 * PI * (27 - 8 + 1) / 3,
         4 * PI * 14,
         {"158,3,0,0,0", "158,2,0,0,0", "158,1,0,0,0", "180,5,-1,-3,3,-5,1"}},
        {"the hollow ball picked from that",
         4 * PI * (27 - 8) / 3,
         4 * PI * 13,
         {"158,3,0,0,0", "158,2,0,0,0", "158,1,0,0,0", "180,5,-1,-3,3,-5,1", "182,7,0,0,2.5"}},
        {"the inner one, by a point on it",
         4 * PI / 3,
         4 * PI,
         {"158,3,0,0,0", "158,2,0,0,0", "158,1,0,0,0", "180,5,-1,-3,3,-5,1", "182,7,0.6,0.8,0"}},
    };
    for (size_t i = 0; i < IGES_COUNT(examples); i++)
        check_example(&examples[i], map, tolerance);
}

static void faces_that_touch_or_coincide(void **state)
{
    (void)state;
    check_examples(NULL, 1e-8);
}

static void the_same_mirrored_and_far_away(void **state)
{
    (void)state;
    iges_transform map =
        transform_from_frame(vec3(2.0 / 7, 3.0 / 7, 6.0 / 7), vec3(3.0 / 7, -6.0 / 7, 2.0 / 7),
                             vec3(-6.0 / 7, -2.0 / 7, 3.0 / 7), vec3(300, -200, 100));
    check_examples(&map, 1e-7);
}

/* The hole is flush only to seven digits, so a film would be left over it at the finest tolerance.
 */
static void numbers_of_few_digits(void **state)
{
    (void)state;
    check_example(&(example){"a leaning plate",
                             48 - 3 * PI,
                             80 + 4 * PI,
                             {"150,4,4,3,0,0,0,0.8660254,0,-0.5,0.5,0,0.8660254",
                              "154,3,1,1.732051,2,-1,0.5,0,0.866025", "180,3,-1,-3,3"}},
                  NULL, 1e-5);
}

static void an_empty_result_has_no_faces_and_no_volume(void **state)
{
    (void)state;
    static const char *const RECORDS[][4] = {
        {"158,1,0,0,0", "180,3,-1,-1,3"},
        {"158,1,0,0,0", "158,1,2,0,0", "180,3,-1,-3,2"},
        {"158,1,0,0,0", "158,1,9,0,0", "180,3,-1,-3,2"},
        {"150,1,1,1,0,0,0,1,0,0,0,0,1", "150,1,1,1,1,0,0,1,0,0,0,0,1", "180,3,-1,-3,2"}};
    for (size_t i = 0; i < IGES_COUNT(RECORDS); i++) {
        draft *file = draft_new();
        iges_de de = add_records(file, RECORDS[i]);
        iges_model *model = draft_read(file);
        iges_error error;
        iges_solid *solid;
        iges_scene *scene;
        assert_ok(iges_solid_create(model, de, &solid, &error), &error);
        assert_ok(iges_solid_create_scene(solid, &scene, &error), &error);
        assert_int_equal(iges_scene_count_faces(scene), 0);
        assert_int_equal(count_code(iges_scene_get_diagnostics(scene), "boolean-empty"), 1);
        assert_true(solid_measures(solid).volume == 0);
        iges_scene_free(scene);
        iges_solid_free(solid);
        iges_model_free(model);
    }
}

static void a_tree_on_an_open_brep_is_refused_by_name(void **state)
{
    (void)state;
    static const char *const RECORDS[] = {"116,0,0,0", "123,0,0,1", "190,1,3", "100,0,0,0,1,0,1,0",
                                          NULL};
    draft *file = draft_new();
    add_records(file, RECORDS);
    iges_de vertices = draft_add(file, 1, "502,1,1,0,0");
    iges_de edges = draft_add(file, 1, "504,1,7,%d,1,%d,1", vertices, vertices);
    iges_de face =
        draft_add(file, 1, "510,5,1,1,%d", draft_add(file, 1, "508,1,0,%d,1,1,0", edges));
    iges_de brep = draft_add(file, 0, "186,%d,1,0", draft_add(file, 1, "514,1,%d,1", face));
    iges_de tree = draft_add(file, 1, "180,3,-%d,-%d,1", brep, draft_add(file, 0, "158,1,0,0,0"));
    iges_model *model = draft_read(file);
    iges_error error;
    iges_scene *scene;
    iges_mesh *mesh;
    iges_index *index;
    assert_ok(iges_scene_create(model, NULL, &scene, &error), &error);
    assert_int_equal(iges_scene_count_faces(scene), 0);
    assert_ok(iges_mesh_create(scene, NULL, &mesh, &error), &error);
    assert_int_equal(count_code(iges_mesh_get_diagnostics(mesh), "mesh-boolean"), 1);
    assert_ok(iges_index_create(scene, NULL, &index, &error), &error);
    assert_int_equal(
        iges_index_closest(index, &(iges_vec3){0}, 1, NULL, &(iges_closest){0}, &error),
        IGES_ERR_UNSUPPORTED);
    assert_int_equal(error.de, tree);
    char name[32];
    snprintf(name, sizeof name, "D%d (Type 186)", (int)brep);
    assert_non_null(strstr(error.message, name));
    iges_index_free(index);
    iges_mesh_free(mesh);
    iges_scene_free(scene);
    iges_model_free(model);
}

typedef struct revolved {
    iges_model *model;
    iges_solid *source, *solid;
    iges_error error;
    iges_status status;
} revolved;

static revolved revolve(const char *const *records, double degrees, iges_ends ends, iges_vec3 start)
{
    draft *file = draft_new();
    iges_de de = add_records(file, records);
    revolved made = {draft_read(file)};
    iges_revolve_options options = {sizeof options, .axis = Z, .angle = degrees * PI / 180,
                                    .ends = ends, .start = start};
    assert_ok(iges_solid_create(made.model, de, &made.source, &made.error), &made.error);
    made.status = iges_solid_revolve(made.source, &options, &made.solid, &made.error);
    return made;
}

static void release(revolved *made)
{
    iges_solid_free(made->solid);
    iges_solid_free(made->source);
    iges_model_free(made->model);
}

static void ends_of_each_kind(void **state)
{
    (void)state;
    const double slot = 40 * 340 * PI / 180 + 4 * PI - lens_area(2, 20 * sin(PI / 18));
    const struct {
        example shape;
        double degrees;
        iges_ends ends;
    } cases[] = {
        {{"a pin whose ends overlap", 6 * slot, NAN, {"154,6,2,10,0,0,0,0,1"}},
         340,
         IGES_ENDS_SWEPT},
        {{"the same with caps, backwards", 6 * slot, NAN, {"154,6,2,10,0,0,0,0,1"}},
         -340,
         IGES_ENDS_CAPS},
        {{"a ball all round", 80 * PI * PI, 80 * PI * PI, {"158,2,10,0,0"}}, 360, IGES_ENDS_CAPS},
        {{"a swept ball", 20 * PI * PI + 32 * PI / 3, 20 * PI * PI + 16 * PI, {"158,2,10,0,0"}},
         90,
         IGES_ENDS_SWEPT},
        {{"a hollow ball sweeps over its hollow",
          20 * PI * PI + 32 * PI / 3,
          20 * PI * PI + 16 * PI,
          {"158,2,10,0,0", "158,1,10,0,0", "180,3,-1,-3,3"}},
         90,
         IGES_ENDS_SWEPT},
        {{"a section with a hole",
          15 * PI * PI,
          30 * PI * PI + 6 * PI,
          {"158,2,10,0,0", "158,1,10,0,0", "180,3,-1,-3,3"}},
         90,
         IGES_ENDS_FLAT},
        {{"a section in two parts", 10 * PI * PI, 20 * PI * PI + 4 * PI, {"160,3,1,10,0,0,1,0,0"}},
         90,
         IGES_ENDS_FLAT},
        {{"an elliptic section", 30 * PI * PI, NAN, {"168,3,2,2,10,0,0" FRAME}},
         90,
         IGES_ENDS_FLAT},
        {{"a face in the start plane", 3 * PI, 9 * PI + 4, {"150,2,1,1,2,-1,0" FRAME}},
         90,
         IGES_ENDS_FLAT},
        {{"a block with an edge on the axis", 1 + PI / 2, NAN, {"150,1,1,1,0,0,0" FRAME}},
         90,
         IGES_ENDS_SWEPT},
        {{"the axis through a ball", PI / 3, 2 * PI, {"158,1,0,0,0"}}, 90, IGES_ENDS_FLAT},
        {{"the axis through a cube", 4 * PI, NAN, {"150,2,2,2,-1,-1,0" FRAME}},
         100,
         IGES_ENDS_SWEPT},
    };
    for (size_t i = 0; i < IGES_COUNT(cases); i++) {
        const example *shape = &cases[i].shape;
        revolved made = revolve(shape->records, cases[i].degrees, cases[i].ends, vec3(1, 0, 0));
        if (made.status != IGES_OK)
            fail_msg("%s: %s", shape->name, made.error.message);
        assert_body(made.solid, shape->name, shape->volume, shape->area, 1e-8);
        release(&made);
    }
}

static const char *const BALL[] = {"158,2,10,0,0", NULL};

static void a_revolved_solid_answers_as_any_other(void **state)
{
    (void)state;
    for (int ends = IGES_ENDS_FLAT; ends <= IGES_ENDS_SWEPT; ends++) {
        revolved made = revolve(BALL, -90, (iges_ends)ends, vec3(0, 0, 0));
        assert_ok(made.status, &made.error);
        shot found = shoot(made.solid, vec3(0, 0, 0), vec3(0.6, -0.8, 0));
        assert_int_equal(found.count, 2);
        assert_near(found.hits[1].distance, 12, 1e-9);
        assert_vec3_near(found.hits[1].normal, vec3(0.6, -0.8, 0), 1e-8);
        assert_near(found.hits[1].u_curvature, -1.0 / 2, 1e-5);
        assert_near(found.hits[1].v_curvature, -1.0 / 12, 1e-8);
        assert_true(solid_holds(made.solid, vec3(10, 1, 0)) == (ends != IGES_ENDS_FLAT));
        assert_false(solid_holds(made.solid, vec3(6, 8, 0)));

        iges_wireframe *wireframe;
        assert_ok(iges_wireframe_create(made.solid, NULL, &wireframe, &made.error), &made.error);
        assert_true(iges_wireframe_count(wireframe) >= 6);
        for (size_t i = 0; i < iges_wireframe_count(wireframe); i++) {
            const iges_polyline *line = iges_wireframe_get(wireframe, i);
            for (const iges_vec3 *p = line->points; p < line->points + line->count; p++) {
                double angle = iges_clamp(atan2(p->y, p->x), -PI / 2, 0);
                assert_near(vec3_distance(*p, vec3(10 * cos(angle), 10 * sin(angle), 0)), 2, 1e-8);
            }
        }
        iges_wireframe_free(wireframe);
        release(&made);
    }
}

static void assert_not_revolved(revolved made, iges_status status, const char *words)
{
    assert_int_equal(made.status, status);
    assert_null(made.solid);
    assert_non_null(strstr(made.error.message, words));
    release(&made);
}

static void what_cannot_be_revolved_is_refused(void **state)
{
    (void)state;
    static const char *const CENTERED[] = {"158,2,0,0,5", NULL}, *const EMPTY[] = {"158,1,5,0,0",
                                                                                   "180,3,-1,-1,3",
                                                                                   NULL};
    const iges_vec3 none = {0, 0, 0};
    for (int ends = IGES_ENDS_FLAT; ends <= IGES_ENDS_SWEPT; ends++)
        assert_not_revolved(revolve(BALL, 90, (iges_ends)ends, vec3(-1, 0, 0)), IGES_ERR_INVALID,
                            "misses");
    assert_not_revolved(revolve(CENTERED, 90, IGES_ENDS_CAPS, none), IGES_ERR_INVALID, "centroid");
    assert_not_revolved(revolve(EMPTY, 90, IGES_ENDS_FLAT, none), IGES_ERR_NOT_FOUND,
                        "no closed body");
    assert_not_revolved(revolve(BALL, 0, IGES_ENDS_FLAT, none), IGES_ERR_ARGUMENT, "angle");
    assert_not_revolved(revolve(BALL, 361, IGES_ENDS_FLAT, none), IGES_ERR_ARGUMENT, "angle");
    assert_not_revolved(revolve(BALL, 90, IGES_ENDS_FLAT, Z), IGES_ERR_ARGUMENT, "along the axis");
    assert_not_revolved(revolve(BALL, 90, (iges_ends)3, none), IGES_ERR_ARGUMENT, "ends");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faces_that_touch_or_coincide),
        cmocka_unit_test(the_same_mirrored_and_far_away),
        cmocka_unit_test(numbers_of_few_digits),
        cmocka_unit_test(an_empty_result_has_no_faces_and_no_volume),
        cmocka_unit_test(a_tree_on_an_open_brep_is_refused_by_name),
        cmocka_unit_test(ends_of_each_kind),
        cmocka_unit_test(a_revolved_solid_answers_as_any_other),
        cmocka_unit_test(what_cannot_be_revolved_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
