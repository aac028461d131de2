/* NURBS against the shapes that they stand for, by an evaluation that owes nothing to the library.
 */
#include "base/memory.h"
#include "base/random.h"
#include "base/vector.h"
#include "support/deck.h"

#include <stdlib.h>

#define ARC "100,0.,5.,0.,7.,0.,3.,0.;"
#define AXIS "110,0.,-3.,0.,0.,1.,0.;"
#define SPLINE                                                                                     \
    "126,4,2,0,0,0,0,0.,0.,0.,0.3,0.5,1.,1.,1.,1.,2.,0.5,1.5,1.,1.,0.,0.,2.,1.,0.,1.,2.,0.,3.,3.," \
    "0.,2.,5.,0.,0.,1.;"
#define PARABOLA "126,2,2,0,0,0,0,0.,0.,0.,1.,1.,1.,1.,3.,1.,1.,0.,4.,3.,2.,5.,2.,5.,4.,0.,1.;"
#define FRAME                                                                                      \
    {"116,1.,2.,3.;"}, {"123,0.,0.6,0.8;"},                                                        \
    {                                                                                              \
        "123,1.,0.,0.;"                                                                            \
    }

/* The recurrence of Cox and de Boor. */
static double basis(const double *knots, size_t i, int degree, double t)
{
    if (degree == 0)
        return knots[i] <= t && t < knots[i + 1];
    if (t < knots[i] || t >= knots[i + degree + 1])
        return 0;
    double left = knots[i + degree] - knots[i], right = knots[i + degree + 1] - knots[i + 1];
    return (left > 0 ? (t - knots[i]) / left * basis(knots, i, degree - 1, t) : 0) +
           (right > 0 ? (knots[i + degree + 1] - t) / right * basis(knots, i + 1, degree - 1, t)
                      : 0);
}

static iges_vec3 nurbs_point(const iges_nurbs *nurbs, iges_uv at)
{
    iges_vec3 sum = vec3(0, 0, 0);
    double weight = 0;
    for (size_t j = 0; j < nurbs->count[1]; j++) {
        double across = nurbs->knots[1] ? basis(nurbs->knots[1], j, nurbs->degree[1], at.v) : 1;
        for (size_t i = 0, k = j * nurbs->count[0]; across != 0 && i < nurbs->count[0]; i++, k++) {
            double share =
                across * basis(nurbs->knots[0], i, nurbs->degree[0], at.u) * nurbs->weights[k];
            sum = vec3_add_scaled(sum, nurbs->points[k], share);
            weight += share;
        }
    }
    return vec3_scale(sum, 1 / weight);
}

typedef struct shape_case {
    bool exact;
    size_t count_u;          /* Of control points, where theory gives it. */
    deck_entity entities[5]; /* The last is converted. */
} shape_case;

static const shape_case cases[] = {
    {true, 2, {{AXIS}}},
    {true, 5, {{ARC}}},
    {true, 9, {{"100,1.,1E6,0.,1000002.,0.,1000002.,0.;"}}},
    {true, 0, {{"104,1.,0.,-1.,0.,0.,-16.,0.,5.,-3.,8.5,7.5;", 2}}},
    {true, 3, {{"104,1.,0.,0.,0.,-1.,0.,0.,-1.,1.,2.,4.;", 3}}},
    {true, 5, {{SPLINE}}},
    {true, 5, {{SPLINE}, {"102,1,1;"}}},
    {true, 0, {{ARC}, {"110,3.,0.,0.,1.,0.,0.;"}, {SPLINE}, {"102,3,1,3,5;"}}},
    {true, 4, {{AXIS}, {"110,1.,1.,0.,2.,1.,0.;"}, {"102,2,1,3;"}}},
    {true,
     5,
     {{"112,3,2,3,2,0.,1.,3.,0.,1.,0.,0.,0.,0.,0.,1.,0.,0.,0.,0.,1.,1.,0.,0.,1.,3.,3.,-1.,0.,0.,0.,"
       "0.;"}}},
    {false, 0, {{SPLINE}, {"130,1,1,0,0,0,0.1,0.,0.,0.,0.,0.,1.,0.,1.;"}}},
    {true, 5, {{AXIS}, {ARC}, {"120,1,3,0.5,4.;"}}},
    {true, 5, {{AXIS}, {SPLINE}, {"120,1,3,0.,6.283185307179586;"}}},
    {true, 5, {{SPLINE}, {"122,1,1.,1.,5.;"}}},
    {true, 0, {{SPLINE}, {PARABOLA}, {"118,1,3,1,0;", 1}}},
    {true, 5, {{"116,5.,0.,9.;"}, {ARC}, {"118,1,3,0,0;"}}},
    {false, 0, {{ARC}, {PARABOLA}, {"118,1,3,0,0;"}}},
    {true, 9, {FRAME, {"196,1,2.,3,5;", 1}}},
    {true, 9, {FRAME, {"198,1,3,5.,2.,5;", 1}, {"140,0.,0.,1.,0.5,7;"}}},
    {false, 0, {{PARABOLA}, {AXIS}, {"118,1,3,0,0;", 1}, {"140,0.,0.,1.,0.1,5;"}}},
    {true,
     4,
     {{"128,3,1,2,1,0,0,0,0,0,0.,1.,2.,3.,4.,5.,6.,0.,0.,1.,1.,1.,2.,1.,3.,2.,1.,1.,1.,0.,0.,0.,1.,"
       "1.,0.,2.,0.,1.,3.,1.,0.,0.,0.,3.,1.,1.,4.,2.,0.,3.,3.,1.,5.,2.,4.,0.,1.;"}}},
};

static void shapes_keep_their_points(void **state)
{
    (void)state;
    const double tolerance = 1e-6;
    uint64_t seed = 16;
    for (const shape_case *one = cases; one < cases + IGES_COUNT(cases); one++) {
        size_t count = 1;
        while (count < IGES_COUNT(one->entities) && one->entities[count].record)
            count++;
        deck file = deck_write(NULL, one->entities, count);
        iges_model *model = deck_read(&file, false);
        const iges_curve *curve = NULL;
        const iges_surface *surface = NULL;
        iges_nurbs_options options = {sizeof options, tolerance};
        iges_nurbs *nurbs;
        iges_error error;
        if (iges_model_get_curve(model, (iges_de)(2 * count - 1), &curve, NULL) != IGES_OK)
            assert_ok(iges_model_get_surface(model, (iges_de)(2 * count - 1), &surface, &error),
                      &error);
        assert_ok(curve ? iges_curve_to_nurbs(curve, &options, &nurbs, &error)
                        : iges_surface_to_nurbs(surface, &options, &nurbs, &error),
                  &error);
        if (nurbs->exact != one->exact || (one->count_u > 0 && nurbs->count[0] != one->count_u))
            fail_msg("%s has %zu points in u, and deviates by %g", one->entities[count - 1].record,
                     nurbs->count[0], nurbs->deviation);
        for (int i = 0; i < 300; i++) {
            iges_uv old = {iges_random_between(&seed, nurbs->range[0].min, nurbs->range[0].max),
                           iges_random_between(&seed, nurbs->range[1].min, nurbs->range[1].max)};
            iges_uv at = iges_nurbs_from_original(nurbs, old),
                    back = iges_nurbs_to_original(nurbs, at);
            iges_vec3 expected;
            assert_ok(curve ? iges_curve_point(curve, old.u, &expected, &error)
                            : iges_surface_point(surface, old.u, old.v, &expected, &error),
                      &error);
            assert_vec3_near(nurbs_point(nurbs, at), expected,
                             one->exact ? 1e-13 * (10 + vec3_length(expected)) : tolerance);
            assert_near(fabs(back.u - old.u) + fabs(back.v - old.v), 0, 1e-12);
        }
        iges_nurbs_free(nurbs);
        iges_model_free(model);
    }
}

static void an_infinite_shape_needs_a_range(void **state)
{
    (void)state;
    deck file = DECK(FRAME, {"192,1,3,2.,5;", 1});
    iges_model *model = deck_read(&file, false);
    const iges_surface *cylinder;
    iges_nurbs *nurbs;
    iges_error error;
    assert_ok(iges_model_get_surface(model, 7, &cylinder, &error), &error);
    assert_int_equal(iges_surface_to_nurbs(cylinder, NULL, &nurbs, NULL), IGES_ERR_DOMAIN);
    assert_int_equal(iges_surface_to_nurbs(cylinder, &(iges_nurbs_options){0, -1}, &nurbs, NULL),
                     IGES_ERR_ARGUMENT);
    assert_ok(iges_surface_to_nurbs(cylinder, &(iges_nurbs_options){.u = {0, 90}, .v = {0, 5}},
                                    &nurbs, &error),
              &error);
    assert_true(nurbs->count[0] == 3 && nurbs->count[1] == 2 && !nurbs->same_parameters);
    assert_near(nurbs->weights[1], sqrt(0.5), 1e-15);
    assert_vec3_near(nurbs->points[3], vec3(3, 5, 7), 1e-14);
    iges_nurbs_free(nurbs);
    iges_model_free(model);
}

/* On a cylinder of radius 2 about z, a circle of radius 0.25 in (u, v) is cut out. */
static iges_model *pierced_cylinder(void)
{
    deck file = DECK({"110,0.,0.,0.,0.,0.,1.;"}, {"110,2.,0.,0.,2.,0.,4.;"},
                     {"120,1,3,0.,6.283185307179586;"}, {"100,0.,0.5,1.5,0.75,1.5,0.75,1.5;"},
                     {"142,0,5,7,0,1;"}, {"144,5,0,1,0,9,0,1,13;"}, {"406,1,4HTube;", 15},
                     {"402,2,3,11;", 7}, {"154,2.,1.,9.;"});
    return deck_read(&file, false);
}

static void trims_are_carried_across(void **state)
{
    (void)state;
    iges_model *model = pierced_cylinder();
    iges_scene *scene;
    iges_nurbs_face *face;
    iges_error error;
    assert_ok(iges_scene_create(model, NULL, &scene, &error), &error);
    assert_ok(iges_face_to_nurbs(iges_scene_get_face(scene, 0), &(iges_nurbs_options){0, 1e-8},
                                 &face, &error),
              &error);
    assert_true(face->loop_count == 2 && face->loops[0].outer && !face->loops[1].outer);
    for (size_t i = 0; i < face->loops[0].count; i++)
        assert_int_equal(face->loops[0].pcurves[i]->degree[0], 1);
    for (size_t i = 0; i < face->loops[1].count; i++) {
        const iges_nurbs *pcurve = face->loops[1].pcurves[i];
        for (size_t k = 0; k < 200; k++) {
            iges_vec3 at =
                nurbs_point(pcurve, (iges_uv){iges_range_step(pcurve->range[0], k, 201)});
            iges_vec3 point = nurbs_point(face->surface, (iges_uv){at.x, at.y});
            assert_near(hypot(point.z / 4 - 0.5, atan2(point.y, point.x) - 1.5), 0.25, 1e-8 / 2);
        }
    }
    iges_nurbs_face_free(face);
    iges_scene_free(scene);
    iges_model_free(model);
}

static void a_model_keeps_its_measures_and_names(void **state)
{
    (void)state;
    iges_model *model = pierced_cylinder(), *converted;
    iges_scene *scene;
    iges_survey *survey;
    iges_measures total = {sizeof total};
    iges_error error;
    assert_ok(iges_model_to_nurbs(model, NULL, 0, NULL, &converted, &error), &error);
    iges_model_free(model);
    for (size_t i = 0; i < iges_model_count_entities(converted); i++) {
        iges_entity_info info = {sizeof info};
        assert_ok(iges_model_get_entity(converted, (iges_de)(2 * i + 1), &info, &error), &error);
        assert_true(info.type == 126 || info.type == 128 || info.type == 142 || info.type == 144 ||
                    info.type > 300);
    }
    assert_ok(iges_scene_create(converted, NULL, &scene, &error), &error);
    assert_ok(iges_survey_create(scene, NULL, &survey, &error), &error);
    assert_ok(iges_survey_get_total(survey, &total, &error), &error);
    assert_string_equal(iges_scene_get_face(scene, 0)->source.name, "Tube");
    assert_int_equal(iges_scene_count_wires(scene), 0);
    assert_near(total.area, 16 * IGES_PI - 8 * IGES_PI / 16 + 6 * IGES_PI, 1e-5);
    iges_survey_free(survey);
    iges_scene_free(scene);
    iges_model_free(converted);
}

/* Each loop is one curve, up the seam and back, which is farthest from its start before the turn.
 */
static void ellipsoids_stay_closed(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int i = 0; i < 100; i++) {
        double length = iges_random_between(&seed, 1.5, 8);
        double angle = iges_random_between(&seed, 0, IGES_TWO_PI);
        iges_ellipsoid_def def = {sizeof def,
                                  {length, 1, 1},
                                  {iges_random_between(&seed, -9, 9), -5},
                                  {0, 1, 0},
                                  {cos(angle), 0, sin(angle)}};
        iges_model *model, *converted;
        iges_scene *scene;
        iges_survey *survey;
        iges_measures total = {sizeof total};
        iges_error error;
        assert_ok(iges_model_create(NULL, &model, &error), &error);
        assert_ok(iges_model_add_ellipsoid(model, &def, NULL, &error), &error);
        assert_ok(iges_model_to_nurbs(model, NULL, 0, NULL, &converted, &error), &error);
        assert_ok(iges_scene_create(converted, NULL, &scene, &error), &error);
        assert_ok(iges_survey_create(scene, NULL, &survey, &error), &error);
        assert_ok(iges_survey_get_total(survey, &total, &error), &error);
        assert_near(total.volume, 4 * IGES_PI / 3 * length, 1e-8);
        iges_survey_free(survey);
        iges_scene_free(scene);
        iges_model_free(converted);
        iges_model_free(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shapes_keep_their_points),
        cmocka_unit_test(an_infinite_shape_needs_a_range),
        cmocka_unit_test(trims_are_carried_across),
        cmocka_unit_test(a_model_keeps_its_measures_and_names),
        cmocka_unit_test(ellipsoids_stay_closed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
