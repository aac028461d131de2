/* Plane sections, against closed forms. */
#include "support/indexed.h"

#include "base/memory.h"

static const iges_vec3 ORIGIN = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};
static const double TOLERANCE = 1e-5;

static iges_sections *cut(const indexed *shape, iges_vec3 normal, double offset)
{
    iges_sections *sections;
    iges_error error;
    iges_section_options options = {sizeof options, TOLERANCE};
    assert_ok(
        iges_index_cut(shape->index, &(iges_plane){normal, offset}, 1, &options, &sections, &error),
        &error);
    return sections;
}

typedef struct tally {
    size_t curves, closed, points;
    double length, area; /* The area counts anticlockwise about the plane's normal. */
} tally;

static size_t chord_count(const iges_polyline *curve)
{
    return curve->closed ? curve->count : curve->count - 1;
}

static tally tally_cut(const indexed *shape, iges_vec3 normal, double offset)
{
    iges_sections *sections = cut(shape, normal, offset);
    tally sum = {iges_sections_count(sections, 0)};
    for (size_t i = 0; i < sum.curves; i++) {
        const iges_polyline *curve = iges_sections_get(sections, 0, i);
        sum.closed += curve->closed;
        sum.points += curve->count;
        for (size_t j = 0; j < chord_count(curve); j++) {
            iges_vec3 a = curve->points[j], b = curve->points[(j + 1) % curve->count];
            assert_near(vec3_dot(a, normal), offset, 1e-13 * (1 + fabs(offset)));
            sum.length += vec3_distance(a, b);
            if (curve->closed)
                sum.area += vec3_dot(vec3_cross(vec3_sub(a, curve->points[0]), vec3_sub(b, a)),
                                     vec3_unit(normal)) /
                            2;
        }
    }
    assert_null(iges_sections_get(sections, 0, sum.curves));
    iges_sections_free(sections);
    return sum;
}

#define assert_cut(found, curve_count, closed_count, total_length, within)                         \
    do {                                                                                           \
        tally counted = (found);                                                                   \
        assert_int_equal(counted.curves, curve_count);                                             \
        assert_int_equal(counted.closed, closed_count);                                            \
        assert_near(counted.length, total_length, within);                                         \
    } while (0)

static indexed make_box(iges_vec3 low, double gap)
{
    draft *file = draft_new();
    draft_loose_box(file, low, vec3_add(low, vec3(1, 2, 3)), gap, NULL);
    return index_draft(file, 0);
}

static void a_ball_gives_circles_within_the_tolerance(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_ball(file, ORIGIN, 2);
    indexed ball = index_draft(file, 0);
    uint64_t seed = 1;
    for (int i = 0; i < 30; i++) {
        /* Through the poles and along the seam, and then down to loops within one patch. */
        iges_vec3 normal = i < 3 ? (iges_vec3[]){X, Y, Z}[i] : random_direction(&seed);
        double offset = i < 3 ? 0 : 2 - 2 * pow(0.6, i), radius = sqrt(4 - offset * offset);
        iges_sections *sections = cut(&ball, normal, offset);
        assert_int_equal(iges_sections_count(sections, 0), 1);
        const iges_polyline *circle = iges_sections_get(sections, 0, 0);
        assert_true(circle->closed);
        for (size_t j = 0; j < circle->count; j++) {
            iges_vec3 a = circle->points[j], b = circle->points[(j + 1) % circle->count];
            assert_near(vec3_length(a), 2, 1e-11);
            assert_near(vec3_distance(vec3_lerp(a, b, 0.5), vec3_scale(normal, offset)), radius,
                        TOLERANCE);
        }
        iges_sections_free(sections);
        assert_near(tally_cut(&ball, normal, offset).area, IGES_PI * radius * radius,
                    7 * radius * TOLERANCE);
    }
    assert_cut(tally_cut(&ball, Z, 2), 0, 0, 0, 0);
    assert_cut(tally_cut(&ball, vec3(0.6, 0.8, 0), -2), 0, 0, 0, 0);
    assert_cut(tally_cut(&ball, X, 3), 0, 0, 0, 0);
    indexed_free(&ball);
}

static void holes_run_clockwise_and_saddles_close(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_ring(file, 3, 1);
    indexed ring = index_draft(file, 0);
    assert_cut(tally_cut(&ring, Z, 0), 2, 2, 12 * IGES_PI, 1e-3);
    assert_near(tally_cut(&ring, vec3(0, 0, -2), 0).area, 12 * IGES_PI, 1e-3);
    assert_cut(tally_cut(&ring, Y, 0), 2, 2, 4 * IGES_PI, 1e-3);
    tally pinched = tally_cut(&ring, X, 2), circles = tally_cut(&ring, vec3(-1, 0, sqrt(8)), 0);
    assert_true(pinched.curves > 0 && pinched.closed == pinched.curves);
    /* A plane that touches twice cuts out two circles of the major radius, as Villarceau found. */
    assert_int_equal(circles.closed, circles.curves);
    assert_near(circles.length, 12 * IGES_PI, 1e-3);
    indexed_free(&ring);
}

static void planes_may_hold_faces_edges_and_vertices(void **state)
{
    (void)state;
    const double gaps[] = {0, 1e-6, -1e-6};
    for (size_t i = 0; i < IGES_COUNT(gaps); i++) {
        indexed box = make_box(ORIGIN, gaps[i]);
        double within = 1e-9 + 100 * fabs(gaps[i]);
        assert_cut(tally_cut(&box, Z, 1), 1, 1, 6, within);
        assert_cut(tally_cut(&box, Z, 0), 1, 1, 6, within);
        assert_cut(tally_cut(&box, Z, 3), 1, 1, 6, within);
        assert_cut(tally_cut(&box, Z, 3.001), 0, 0, 0, 0);
        assert_cut(tally_cut(&box, vec3(2, -1, 0), 0), 1, 1, 6 + 2 * sqrt(5), within);
        assert_cut(tally_cut(&box, vec3(6, 3, 2), 6), 1, 1, sqrt(5) + sqrt(10) + sqrt(13), within);
        assert_cut(tally_cut(&box, vec3(1, 1, 1), 0), 0, 0, 0, 0);
        indexed_free(&box);
    }
}

static void straight_sides_have_no_points_between_corners(void **state)
{
    (void)state;
    indexed box = make_box(vec3(1e6, -2e6, 3e6), 0);
    assert_int_equal(tally_cut(&box, Z, 3e6 + 1).points, 4);
    assert_near(tally_cut(&box, Z, 3e6 + 3).area, 2, 1e-8);
    indexed_free(&box);
}

static void a_plane_that_touches_along_a_line_gives_that_line(void **state)
{
    (void)state;
    indexed box = make_box(ORIGIN, 0);
    assert_cut(tally_cut(&box, vec3(1, 1, 0), 0), 1, 0, 3, 1e-9);
    indexed_free(&box);
    draft *file = draft_new();
    draft_frustum(file, 1, 1, 4);
    indexed can = index_draft(file, 0);
    assert_cut(tally_cut(&can, X, 1), 1, 0, 4, 1e-5);
    assert_cut(tally_cut(&can, vec3(0.6, 0.8, 0), -1), 1, 0, 4, 1e-5);
    assert_cut(tally_cut(&can, Z, 4), 1, 1, IGES_TWO_PI, 1e-4);
    assert_cut(tally_cut(&can, X, 0), 1, 1, 12, 1e-9);
    indexed_free(&can);
}

static void sheets_give_open_curves_and_their_outlines(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de hole = draft_arc(file, vec3(2, 2, 0), X, Y, 1, 0, IGES_TWO_PI);
    draft_face(file, draft_parallelogram(file, ORIGIN, vec3(4, 0, 0), vec3(0, 4, 0)), 0, &hole, 1);
    draft_parallelogram(file, ORIGIN, Z, vec3(0, 4, 0));
    indexed bracket = index_draft(file, 0);
    assert_cut(tally_cut(&bracket, Y, 0.5), 1, 0, 5, 1e-9);
    assert_cut(tally_cut(&bracket, Y, 2.6), 2, 0, 3.4, 1e-9);
    assert_cut(tally_cut(&bracket, Y, 0), 1, 0, 5, 1e-9);
    assert_cut(tally_cut(&bracket, Y, 4), 1, 0, 5, 1e-9);
    assert_cut(tally_cut(&bracket, Z, 0), 2, 2, 16 + IGES_TWO_PI, 1e-4);
    indexed_free(&bracket);

    file = draft_new();
    draft_waves(file, 15);
    indexed waves = index_draft(file, 0);
    assert_cut(tally_cut(&waves, Z, 0.5), 15, 0, 30, 1e-9);
    indexed_free(&waves);
}

static void instances_keep_their_direction_and_join_up(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de ball = draft_ball(file, ORIGIN, 1);
    iges_de figure = draft_list(file, 0, "308,0,4HBall", &ball, 1);
    draft_place(file, draft_add(file, 0, "408,%d,0,0,0,2", figure),
                transform_from_frame(Y, X, Z, vec3(4, 0, 1)));
    indexed mirrored = index_draft(file, 0);
    assert_near(tally_cut(&mirrored, Z, 0).area, 3 * IGES_PI, 1e-3);
    indexed_free(&mirrored);

    file = draft_new();
    iges_de square = draft_parallelogram(file, ORIGIN, X, Y);
    figure = draft_list(file, 0, "308,0,4HTile", &square, 1);
    for (int i = 0; i < 3; i++)
        draft_add(file, 0, "408,%d,%d,0,0,1", figure, 2 * i % 3);
    indexed row = index_draft(file, 0);
    assert_cut(tally_cut(&row, Y, 0.5), 1, 0, 3, 1e-12);
    indexed_free(&row);
}

static void wires_give_points_unless_they_lie_in_the_plane(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_arc(file, ORIGIN, X, Y, 5, 0, IGES_TWO_PI);
    draft_line(file, vec3(5, 0, 0), vec3(5, 0, 7));
    indexed wires = index_draft(file, 0);
    assert_cut(tally_cut(&wires, Z, 0), 1, 1, 10 * IGES_PI, 1e-3);
    assert_cut(tally_cut(&wires, Z, 7), 1, 0, 0, 0);
    assert_cut(tally_cut(&wires, Y, 0), 2, 0, 7, 1e-12);
    iges_sections *sections = cut(&wires, X, 3);
    assert_int_equal(iges_sections_count(sections, 0), 2);
    for (size_t i = 0; i < 2; i++) {
        const iges_polyline *point = iges_sections_get(sections, 0, i);
        assert_int_equal(point->count, 1);
        assert_vec3_near(point->points[0], vec3(3, i == 0 ? 4 : -4, 0), 1e-13);
    }
    iges_sections_free(sections);
    indexed_free(&wires);
}

/* The areas of its sections add up to its volume, which its fixture has from another method. */
static void the_sample_part_closes_at_every_station(void **state)
{
    (void)state;
    enum { STATIONS = 104 };
    const double height = 52, volume = 52910.853;
    indexed part = index_sample_part();
    iges_plane planes[STATIONS];
    for (size_t i = 0; i < STATIONS; i++)
        planes[i] = (iges_plane){Z, height * ((double)i + 0.5) / STATIONS};
    iges_sections *sections[2];
    for (int i = 0; i < 2; i++)
        assert_int_equal(iges_index_cut(part.index, planes, STATIONS,
                                        &(iges_section_options){.threads = 1 + 3 * i}, &sections[i],
                                        NULL),
                         IGES_OK);
    double sum = 0;
    for (size_t i = 0; i < STATIONS; i++) {
        for (size_t j = 0; j < iges_sections_count(sections[0], i); j++) {
            const iges_polyline *curve = iges_sections_get(sections[0], i, j);
            assert_true(curve->closed);
            assert_memory_equal(curve->points, iges_sections_get(sections[1], i, j)->points,
                                curve->count * sizeof *curve->points);
            for (size_t k = 0; k < curve->count; k++)
                sum += vec3_cross(curve->points[k], curve->points[(k + 1) % curve->count]).z / 2;
        }
    }
    assert_near(sum * height / STATIONS, volume, 1e-3 * volume);
    iges_sections_free(sections[0]);
    iges_sections_free(sections[1]);

    uint64_t seed = 2;
    for (int i = 0; i < 12; i++) {
        iges_vec3 normal = random_direction(&seed);
        tally through_edge =
            tally_cut(&part, normal, vec3_dot(normal, random_point_on_edge(part.scene, &seed)));
        assert_int_equal(through_edge.closed, through_edge.curves);
    }
    indexed_free(&part);
}

static void bad_planes_and_tolerances_are_refused(void **state)
{
    (void)state;
    indexed box = make_box(ORIGIN, 0);
    const struct {
        iges_plane plane;
        double tolerance;
        iges_status status;
    } cases[] = {{{ORIGIN, 1}, 0, IGES_ERR_ARGUMENT},
                 {{X, NAN}, 0, IGES_ERR_ARGUMENT},
                 {{X, 0.5}, -1, IGES_ERR_ARGUMENT},
                 {{X, 0.5}, NAN, IGES_ERR_ARGUMENT},
                 {{X, 0.5}, 1e-30, IGES_ERR_LIMIT}};
    for (size_t i = 0; i < IGES_COUNT(cases); i++) {
        iges_sections *sections;
        iges_section_options options = {sizeof options, cases[i].tolerance};
        assert_int_equal(iges_index_cut(box.index, &cases[i].plane, 1, &options, &sections, NULL),
                         cases[i].status);
        assert_null(sections);
    }
    indexed_free(&box);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ball_gives_circles_within_the_tolerance),
        cmocka_unit_test(holes_run_clockwise_and_saddles_close),
        cmocka_unit_test(planes_may_hold_faces_edges_and_vertices),
        cmocka_unit_test(straight_sides_have_no_points_between_corners),
        cmocka_unit_test(a_plane_that_touches_along_a_line_gives_that_line),
        cmocka_unit_test(sheets_give_open_curves_and_their_outlines),
        cmocka_unit_test(instances_keep_their_direction_and_join_up),
        cmocka_unit_test(wires_give_points_unless_they_lie_in_the_plane),
        cmocka_unit_test(the_sample_part_closes_at_every_station),
        cmocka_unit_test(bad_planes_and_tolerances_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
