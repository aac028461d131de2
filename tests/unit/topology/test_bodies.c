/* Bodies: how faces are sewn into them, what the topology says of them, and their inertia. */
#include "base/random.h"
#include "geom/surface.h"
#include "support/surveyed.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 3, CELLS = SIDE * SIDE * SIDE, MOST_FACES = 6 * CELLS };

static const iges_vec3 AXES[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

typedef struct rectangle {
    iges_vec3 origin, x, y;
} rectangle;

typedef struct face_list {
    rectangle faces[MOST_FACES];
    size_t count;
} face_list;

static void add_side(face_list *list, iges_vec3 low, iges_vec3 size, int side)
{
    int axis = side / 2, a = (axis + 1) % 3, b = (axis + 2) % 3;
    list->faces[list->count++] = (rectangle){
        vec3_add_scaled(low, AXES[axis], side % 2 * vec3_axis(size, axis)),
        vec3_scale(AXES[a], vec3_axis(size, a)), vec3_scale(AXES[b], vec3_axis(size, b))};
}

static void add_block(face_list *list, iges_vec3 low, iges_vec3 size)
{
    for (int side = 0; side < 6; side++)
        add_side(list, low, size, side);
}

/* In any order, looking either way, and moved by `map`. */
static draft *draft_shuffled(face_list *list, const iges_transform *map, uint64_t *seed)
{
    draft *file = draft_new();
    while (list->count > 0) {
        rectangle *chosen = &list->faces[iges_random_next(seed) % list->count], face = *chosen;
        bool flip = iges_random_next(seed) % 2;
        *chosen = list->faces[--list->count];
        draft_parallelogram(file, transform_point(map, face.origin),
                            transform_vector(map, flip ? face.y : face.x),
                            transform_vector(map, flip ? face.x : face.y));
    }
    return file;
}

static iges_transform random_motion(uint64_t *seed, bool mirrored)
{
    iges_vec3 way[2];
    for (int i = 0; i < 2; i++)
        way[i] = vec3(iges_random_between(seed, -1, 1), iges_random_between(seed, -1, 1),
                      iges_random_between(seed, 0.1, 1));
    iges_vec3 x = vec3_unit(way[0]), y = vec3_unit(vec3_cross(way[0], way[1]));
    return transform_from_frame(x, y, vec3_scale(vec3_cross(x, y), mirrored ? -1 : 1),
                                vec3_scale(way[1], 20));
}

static surveyed survey_faces(face_list *list, const iges_scene_options *options)
{
    uint64_t seed = 1;
    iges_transform same = transform_identity();
    return survey_draft(draft_shuffled(list, &same, &seed), options);
}

static iges_body body_of(const iges_topology *topology, size_t index)
{
    iges_body body = {sizeof body};
    assert_int_equal(iges_topology_get_body(topology, index, &body, NULL), IGES_OK);
    return body;
}

static iges_vec3 vertex_of(const iges_topology *topology, size_t index)
{
    iges_brep_vertex vertex = {sizeof vertex};
    assert_int_equal(iges_topology_get_vertex(topology, index, &vertex, NULL), IGES_OK);
    return vertex.point;
}

static iges_vec3 end_of(const iges_curve *curve, int end)
{
    return curve_point(curve, end ? curve->domain.range.max : curve->domain.range.min);
}

/* The coedge's pcurve leads from its start to its end, and its partner runs back. */
static void check_coedge(const surveyed *result, size_t index, const iges_brep_face *face)
{
    const iges_topology *topology = iges_survey_get_topology(result->survey);
    iges_brep_coedge own = {sizeof own}, other = {sizeof other};
    iges_brep_face across = {sizeof across};
    const iges_curve *pcurve, *curve;
    assert_int_equal(iges_topology_get_coedge(topology, index, &own, NULL), IGES_OK);
    assert_int_equal(iges_topology_get_pcurve(topology, index, &pcurve, NULL), IGES_OK);
    const iges_surface *surface = iges_scene_get_face(result->scene, face->scene_face)->surface;
    for (int end = 0; end < 2; end++)
        assert_vec3_near(
            surface_point(surface, (iges_uv){end_of(pcurve, end).x, end_of(pcurve, end).y}),
            vertex_of(topology, end ? own.end : own.start), 1e-9);
    if (own.edge == IGES_NO_INDEX)
        return;
    assert_int_equal(iges_topology_get_coedge(topology, own.partner, &other, NULL), IGES_OK);
    assert_int_equal(iges_topology_get_face(topology, other.face, &across, NULL), IGES_OK);
    assert_int_equal(other.partner, index);
    assert_int_equal(other.edge, own.edge);
    assert_true((own.forward != face->reversed) != (other.forward != across.reversed));
    assert_int_equal(iges_topology_get_edge_curve(topology, own.edge, &curve, NULL), IGES_OK);
    assert_vec3_near(end_of(curve, !own.forward), vertex_of(topology, own.start), 1e-9);
}

/* Of a closed body: V - E + F - (L - F) is 2 for each shell without handles. */
static void check_body(const surveyed *result, size_t index)
{
    const iges_topology *topology = iges_survey_get_topology(result->survey);
    iges_body body = body_of(topology, index);
    size_t loop_count = 0;
    assert_true(body.closed);
    for (size_t i = 0; i < body.face_count; i++) {
        iges_brep_face face = {sizeof face};
        assert_int_equal(iges_topology_get_face(topology, body.first_face + i, &face, NULL),
                         IGES_OK);
        assert_in_range(face.shell, body.first_shell, body.first_shell + body.shell_count - 1);
        loop_count += face.loop_count;
        for (size_t k = 0; k < face.loop_count; k++) {
            iges_brep_loop loop = {sizeof loop};
            assert_int_equal(iges_topology_get_loop(topology, face.first_loop + k, &loop, NULL),
                             IGES_OK);
            assert_int_equal(loop.face, body.first_face + i);
            for (size_t c = 0; c < loop.coedge_count; c++)
                check_coedge(result, loop.first_coedge + c, &face);
        }
    }
    assert_int_equal(body.vertex_count + 2 * body.face_count,
                     body.edge_count + loop_count + 2 * body.shell_count);
}

static void assert_solids(const surveyed *result, size_t count, double volume)
{
    assert_int_equal(result->total.solid_count, count);
    assert_int_equal(result->total.open_body_count, 0);
    assert_measure(result->total.volume, volume);
    for (size_t i = 0; i < count; i++)
        check_body(result, i);
}

static void cells_that_touch_stay_apart_in_any_order(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < 40; round++) {
        uint64_t seed = round;
        face_list list = {0};
        size_t count = 0;
        for (int cell = 0; cell < CELLS; cell++) {
            int at[3] = {cell % SIDE, cell / SIDE % SIDE, cell / (SIDE * SIDE)};
            if (cell > 0 && iges_random_unit(&seed) > 0.25 + 0.25 * (double)(round % 4))
                continue;
            add_block(&list, vec3(at[0], 2 * at[1], 3 * at[2]), vec3(1, 2, 3));
            count++;
        }
        iges_transform motion = random_motion(&seed, round % 2);
        surveyed result = survey_draft(draft_shuffled(&list, &motion, &seed), NULL);
        assert_solids(&result, count, 6.0 * (double)count);
        surveyed_free(&result);
    }
}

static void walls_that_are_written_once_close_both_cells(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < 12; round++) {
        uint64_t seed = round;
        int sizes[3] = {2 + (int)round % 2, 1 + (int)round / 2 % 3, 1 + (int)round / 6};
        int count = sizes[0] * sizes[1] * sizes[2];
        face_list list = {0};
        for (int cell = 0; cell < count; cell++) {
            int at[3] = {cell % sizes[0], cell / sizes[0] % sizes[1], cell / (sizes[0] * sizes[1])};
            for (int side = 0; side < 6; side++)
                if (side % 2 == 1 || at[side / 2] == 0)
                    add_side(&list, vec3(at[0], at[1], at[2]), vec3(1, 1, 1), side);
        }
        size_t face_count = list.count;
        iges_transform motion = random_motion(&seed, round % 2);
        surveyed result = survey_draft(draft_shuffled(&list, &motion, &seed), NULL);
        assert_solids(&result, (size_t)count, count);
        assert_measure(result.total.area, (double)face_count);
        surveyed_free(&result);
    }
}

static void a_block_is_a_void_only_if_it_is_wholly_within(void **state)
{
    (void)state;
    static const struct {
        double x, volume;
        size_t solids;
    } cases[] = {{4, 992, 1},  {1e-4, 992, 1},   {8 - 1e-4, 992, 1},
                 {0, 1008, 2}, {-1e-3, 1008, 2}, {8.001, 1008, 2}};
    for (uint64_t i = 0; i < IGES_COUNT(cases); i++) {
        uint64_t seed = i;
        face_list list = {0};
        add_block(&list, vec3(0, 0, 0), vec3(10, 10, 10));
        add_block(&list, vec3(cases[i].x, 3, 5), vec3(2, 2, 2));
        iges_transform motion = random_motion(&seed, false);
        surveyed result = survey_draft(draft_shuffled(&list, &motion, &seed), NULL);
        assert_solids(&result, cases[i].solids, cases[i].volume);
        surveyed_free(&result);
    }
}

static void a_hollow_block_that_is_written_twice_is_reported(void **state)
{
    (void)state;
    face_list list = {0};
    for (int copy = 0; copy < 2; copy++) {
        add_block(&list, vec3(0, 0, 0), vec3(4, 4, 4));
        add_block(&list, vec3(1, 1, 1), vec3(2, 2, 2));
    }
    surveyed result = survey_faces(&list, NULL);
    assert_solids(&result, 2, 2 * 56);
    assert_int_equal(count_code(iges_survey_get_diagnostics(result.survey), "body-repeated"), 1);
    surveyed_free(&result);
}

static void shells_within_shells_are_solids_and_voids_in_turn(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < 9; round++) {
        uint64_t seed = round;
        size_t depth = 3 + round % 3 * 2, copies = 1 + round / 3;
        face_list list = {0};
        double volume = 0;
        for (size_t i = 0; i < depth * copies; i++) {
            double level = (double)(i % depth), size = 30 - 4 * level;
            add_block(&list, vec3(level, 2 * level, 3 * level), vec3(size, size, size));
            volume += (i % depth % 2 ? -1 : 1) * size * size * size;
        }
        iges_transform motion = random_motion(&seed, round % 2);
        surveyed result = survey_draft(draft_shuffled(&list, &motion, &seed), NULL);
        assert_solids(&result, copies * (depth + 1) / 2, volume);
        surveyed_free(&result);
    }
}

/* Each end of each stave is shorter than the gaps that may be closed. */
static void a_tube_of_narrow_staves_stays_open(void **state)
{
    (void)state;
    enum { STAVES = 150 };
    face_list list = {0};
    for (int i = 0; i < STAVES; i++) {
        double from = IGES_TWO_PI * i / STAVES, to = IGES_TWO_PI * (i + 1) / STAVES;
        iges_vec3 start = {cos(from), sin(from), 0};
        list.faces[list.count++] =
            (rectangle){start, vec3_sub(vec3(cos(to), sin(to), 0), start), {0, 0, 50}};
    }
    surveyed result = survey_faces(
        &list, &(iges_scene_options){sizeof(iges_scene_options), .sew_tolerance = 0.05});
    assert_int_equal(result.total.solid_count, 0);
    assert_int_equal(body_of(iges_survey_get_topology(result.survey), 0).open_edge_count,
                     2 * STAVES);
    surveyed_free(&result);
}

static void a_sheet_on_an_edge_leaves_the_solid_closed(void **state)
{
    (void)state;
    face_list list = {0};
    add_block(&list, vec3(0, 0, 0), vec3(1, 2, 3));
    add_side(&list, vec3(1, 0, 0), vec3(1, 2, 3), 2);
    surveyed result = survey_faces(&list, NULL);
    assert_int_equal(result.total.solid_count, 1);
    assert_int_equal(result.total.open_body_count, 1);
    assert_measure(result.total.volume, 6);
    surveyed_free(&result);
}

static surveyed survey_lifted_lid(double lift, double tolerance, bool with_plate)
{
    face_list list = {0};
    add_block(&list, vec3(0, 0, 0), vec3(10, 10, 10));
    list.faces[5].origin.z += lift;
    if (with_plate)
        add_side(&list, vec3(0, 0, -1), vec3(1e5, 1e5, 1), 4);
    return survey_faces(
        &list, &(iges_scene_options){sizeof(iges_scene_options), .sew_tolerance = tolerance});
}

static void the_body_or_the_caller_sets_the_tolerance(void **state)
{
    (void)state;
    static const struct {
        double lift, tolerance;
        size_t solids;
    } cases[] = {{1e-3, 0, 1}, {0.1, 0, 0}, {1e-3, 9e-4, 0}, {0.1, 0.11, 1}, {0.8, 1, 1}};
    for (size_t i = 0; i < 2 * IGES_COUNT(cases); i++) {
        surveyed result = survey_lifted_lid(cases[i / 2].lift, cases[i / 2].tolerance, i % 2);
        const iges_topology *topology = iges_survey_get_topology(result.survey);
        assert_int_equal(result.total.solid_count, cases[i / 2].solids);
        for (size_t k = 0; k < iges_topology_count_bodies(topology); k++)
            assert_near(body_of(topology, k).max_gap,
                        body_of(topology, k).closed ? cases[i / 2].lift : 0, 1e-9);
        surveyed_free(&result);
    }
}

static draft *draft_three_blocks(void)
{
    draft *file = draft_new();
    for (int i = 1; i <= 3; i++) {
        face_list list = {0};
        add_block(&list, vec3(10 * i, 0, 0), vec3(i, 1, 1));
        for (size_t k = 0; k < list.count; k++)
            draft_parallelogram(file, list.faces[k].origin, list.faces[k].x, list.faces[k].y);
    }
    return file;
}

static void selected_bodies_keep_their_numbers(void **state)
{
    (void)state;
    iges_scene_options options = {sizeof options, .bodies = (size_t[]){3, 2}, .body_count = 2};
    surveyed result = survey_draft(draft_three_blocks(), &options);
    assert_solids(&result, 2, 5);
    assert_int_equal(body_of(iges_survey_get_topology(result.survey), 0).number, 2);
    assert_int_equal(body_of(iges_survey_get_topology(result.survey), 1).number, 3);
    for (size_t number = 0; number <= 4; number += 4) {
        iges_scene *scene;
        options = (iges_scene_options){sizeof options, .bodies = &number, .body_count = 1};
        assert_int_equal(iges_scene_create(result.model, &options, &scene, NULL),
                         IGES_ERR_NOT_FOUND);
    }
    surveyed_free(&result);
}

/* `principal` are the moments about the axes of the solid's own frame, at density 1. */
static void assert_inertia(const char *record, double volume, iges_vec3 principal, uint64_t seed)
{
    const double density = 2.5, scale = 3, factor = density * pow(scale, 5);
    iges_transform motion = random_motion(&seed, seed % 2);
    draft *file = draft_new();
    iges_de solid = draft_add(file, 0, "%s", record);
    draft_place(file, draft_add(file, 0, "430,%d", solid), motion);
    surveyed result =
        survey_draft(file, &(iges_scene_options){sizeof(iges_scene_options), .scale = scale});
    check_body(&result, 0);
    iges_inertia found = {sizeof found};
    assert_int_equal(iges_survey_get_inertia(result.survey, 0, density, &found, NULL),
                     IGES_ERR_ARGUMENT);
    iges_survey *survey;
    iges_survey_options options = {sizeof options, .with_inertia = true};
    assert_int_equal(iges_survey_create(result.scene, &options, &survey, NULL), IGES_OK);
    assert_int_equal(iges_survey_get_inertia(survey, 0, density, &found, NULL), IGES_OK);
    assert_measure(found.mass, density * volume * pow(scale, 3));

    static const int rows[6] = {0, 1, 2, 0, 0, 1}, columns[6] = {0, 1, 2, 1, 2, 2};
    for (int k = 0; k < 6; k++) {
        double expected = 0;
        for (int axis = 0; axis < 3; axis++)
            expected +=
                vec3_axis(principal, axis) * motion.m[rows[k]][axis] * motion.m[columns[k]][axis];
        assert_near(found.tensor[k], factor * expected, 1e-10 * factor * principal.z);
    }
    for (int axis = 0; axis < 3; axis++)
        assert_measure(found.principal[axis], factor * vec3_axis(principal, axis));
    assert_near(fabs(vec3_dot(found.axes[2], transform_column(&motion, 2))), 1, 1e-9);
    iges_survey_free(survey);
    surveyed_free(&result);
}

static void inertia_is_that_of_the_closed_forms(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 4; seed++) {
        assert_inertia("150,5,3,2,7,8,9", 30, vec3(30 * 13 / 12.0, 30 * 29 / 12.0, 30 * 34 / 12.0),
                       seed);
        double mass = 4 * IGES_PI * 4 * 3 * 2 / 3;
        assert_inertia("168,4,3,2,1,2,3", mass, vec3_scale(vec3(13, 20, 25), mass / 5), seed);
        mass = IGES_PI * 9 * 2 / 3;
        double across = mass * (3.0 * 9 / 20 + 3.0 * 4 / 80);
        assert_inertia("156,2,3,0,1,1,1", mass, vec3(across, across, 0.3 * mass * 9), seed);
    }
}

static void total_inertia_follows_the_parallel_axis_theorem(void **state)
{
    (void)state;
    surveyed result = survey_draft(draft_three_blocks(), NULL);
    iges_survey *survey;
    iges_survey_options options = {sizeof options, .with_inertia = true};
    iges_inertia found = {sizeof found};
    assert_int_equal(iges_survey_create(result.scene, &options, &survey, NULL), IGES_OK);
    assert_int_equal(iges_survey_get_total_inertia(survey, 1, &found, NULL), IGES_OK);
    double first = 0, second = 0;
    for (int i = 1; i <= 3; i++) {
        first += (pow(11 * i, 2) - pow(10 * i, 2)) / 2;
        second += (pow(11 * i, 3) - pow(10 * i, 3)) / 3;
    }
    assert_measure(found.tensor[0], 6 * 2 / 12.0);
    assert_measure(found.tensor[1], second - first * first / 6 + 6 / 12.0);
    iges_survey_free(survey);
    surveyed_free(&result);
}

/* A disc whose caps have only pcurves, in which one side of a 24-gon cuts a corner off. */
static void a_pcurve_that_strays_gives_way_to_its_neighbours_edge(void **state)
{
    (void)state;
    enum { CORNERS = 24 };
    for (int cut = 1; cut < CORNERS; cut += 5) {
        draft *file = draft_new();
        iges_de rim = draft_arc(file, vec3(0, 0, 0), AXES[0], AXES[1], 1, 0, IGES_TWO_PI);
        draft_add(file, 0, "122,%d,1,0,1", rim);
        char points[CORNERS * 100] = "";
        for (int i = 0; i <= CORNERS; i++) {
            double radius = i == cut ? 0.965 : 1, angle = IGES_TWO_PI * (i % CORNERS) / CORNERS;
            snprintf(points + strlen(points), 100, ",%.17g,%.17g", 0.5 + radius * cos(angle) / 4,
                     0.5 + radius * sin(angle) / 4);
        }
        for (int z = 0; z < 2; z++) {
            iges_de plane =
                draft_parallelogram(file, vec3(-2, -2, z), vec3(4, 0, 0), vec3(0, 4, 0));
            iges_de pcurve = draft_add(file, 11, "106,1,%d,0%s", CORNERS + 1, points);
            draft_add(file, 0, "144,%d,1,0,%d", plane,
                      draft_add(file, 0, "142,0,%d,%d,0,1", plane, pcurve));
        }
        surveyed result = survey_draft(file, NULL);
        assert_int_equal(result.total.solid_count, 1);
        assert_near(result.total.volume, IGES_PI, 1e-6);
        assert_int_equal(count_code(iges_scene_get_diagnostics(result.scene), "boundary-uv-wrong"),
                         2);
        surveyed_free(&result);
    }
}

/* Ruled between two parabolas from x = 0 to 1, each given by its (y, z) at the ends and midway. */
static void draft_strip(draft *file, const double from[4], const double to[4])
{
    draft_add(file, 0,
              "128,2,1,2,1,0,0,1,0,0,0,0,0,1,1,1,0,0,1,1,1,1,1,1,1,1,"
              "0,%g,%g,0.5,%.17g,%.17g,1,%g,%g,0,%g,%g,0.5,%.17g,%.17g,1,%g,%g,0,1,0,1",
              from[0], from[1], from[2], from[3], from[0], from[1], to[0], to[1], to[2], to[3],
              to[0], to[1]);
}

/* A unit cube with a lens for a chamfer, which is a few times as wide as the gaps beside it. */
static void a_sliver_stays_between_its_neighbours(void **state)
{
    (void)state;
    const double width = 1e-4;
    for (int times = 4; times <= 32; times++) {
        double gap = width / times;
        face_list list = {0};
        const int sides[] = {0, 1, 3, 5};
        for (size_t i = 0; i < IGES_COUNT(sides); i++)
            add_side(&list, vec3(0, 0, 0), vec3(1, 1, 1), sides[i]);
        uint64_t seed = (uint64_t)times;
        iges_transform same = transform_identity();
        draft *file = draft_shuffled(&list, &same, &seed);
        draft_strip(file, (double[]){0, 0, width + gap, 0}, (double[]){1, 0, 1, 0});
        draft_strip(file, (double[]){0, 0, 0, width + gap}, (double[]){0, 1, 0, 1});
        draft_strip(file, (double[]){0, 0, width, 0}, (double[]){0, 0, 0, width});
        surveyed result = survey_draft(file, NULL);
        assert_int_equal(result.total.solid_count, 1);
        assert_int_equal(result.total.open_body_count, 0);
        assert_near(result.total.volume, 1, width);
        surveyed_free(&result);
    }
}

/* A prism on a bow tie, whose lobes have areas of 4 and -1, and one on a trapezium. */
static void a_body_that_passes_through_itself_is_reported(void **state)
{
    (void)state;
    for (int crossed = 0; crossed < 2; crossed++) {
        draft *file = draft_new();
        iges_vec3 corners[] = {{0, 2}, {0, -2}, {3, crossed ? 1 : -1}, {3, crossed ? -1 : 1}};
        for (int i = 0; i < 4; i++)
            draft_parallelogram(file, corners[i], vec3_sub(corners[(i + 1) % 4], corners[i]),
                                AXES[2]);
        for (int z = 0; z < 2; z++) {
            for (int i = 0; i < 4; i++)
                corners[i].z = z;
            draft_face(file, draft_add(file, 0, "108,0,0,1,%d,0", z),
                       draft_polygon(file, corners, 4), NULL, 0);
        }
        surveyed result = survey_draft(file, NULL);
        iges_survey *survey;
        iges_survey_options options = {sizeof options, .with_inertia = true};
        assert_int_equal(iges_survey_create(result.scene, &options, &survey, NULL), IGES_OK);
        assert_int_equal(count_code(iges_survey_get_diagnostics(survey), "body-self-intersecting"),
                         crossed);
        iges_survey_free(survey);
        surveyed_free(&result);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_that_touch_stay_apart_in_any_order),
        cmocka_unit_test(walls_that_are_written_once_close_both_cells),
        cmocka_unit_test(a_block_is_a_void_only_if_it_is_wholly_within),
        cmocka_unit_test(a_hollow_block_that_is_written_twice_is_reported),
        cmocka_unit_test(shells_within_shells_are_solids_and_voids_in_turn),
        cmocka_unit_test(a_tube_of_narrow_staves_stays_open),
        cmocka_unit_test(a_sheet_on_an_edge_leaves_the_solid_closed),
        cmocka_unit_test(the_body_or_the_caller_sets_the_tolerance),
        cmocka_unit_test(a_pcurve_that_strays_gives_way_to_its_neighbours_edge),
        cmocka_unit_test(a_body_that_passes_through_itself_is_reported),
        cmocka_unit_test(a_sliver_stays_between_its_neighbours),
        cmocka_unit_test(selected_bodies_keep_their_numbers),
        cmocka_unit_test(inertia_is_that_of_the_closed_forms),
        cmocka_unit_test(total_inertia_follows_the_parallel_axis_theorem),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
