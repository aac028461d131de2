#include "support/indexed.h"

#include "model/scene.h"

#include <stdio.h>

enum { MAX_DEGREE = 16, RECORD_SIZE = 8192 };

static indexed index_model(iges_model *model, iges_de only)
{
    indexed shape = {model};
    iges_scene_options options = {sizeof options, only ? &only : NULL, only != 0};
    iges_error error;
    assert_ok(iges_scene_create(model, &options, &shape.scene, &error), &error);
    assert_ok(iges_index_create(shape.scene, NULL, &shape.index, &error), &error);
    return shape;
}

indexed index_draft(draft *file, iges_de only)
{
    return index_model(draft_read(file), only);
}

indexed index_sample_part(void)
{
    iges_model *model;
    iges_error error;
    assert_ok(iges_model_read_file(TESTDATA_DIR "/samples/rotor.igs", NULL, &model, &error),
              &error);
    return index_model(model, 0);
}

void indexed_free(indexed *shape)
{
    iges_index_free(shape->index);
    iges_scene_free(shape->scene);
    iges_model_free(shape->model);
}

static iges_vec3 along(int axis, double length)
{
    return vec3(axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0);
}

void draft_loose_box(draft *file, iges_vec3 low, iges_vec3 high, double gap, iges_de faces[6])
{
    iges_vec3 size = vec3_sub(high, low);
    for (int face = 0; face < 6; face++) {
        int axis = face / 2, x = (axis + 1) % 3, y = (axis + 2) % 3;
        iges_vec3 corner = vec3_add(low, along(axis, face % 2 * vec3_axis(size, axis)));
        iges_de made = draft_parallelogram(
            file, vec3_add(corner, vec3_add(along(x, gap), along(y, gap))),
            along(x, vec3_axis(size, x) - 2 * gap), along(y, vec3_axis(size, y) - 2 * gap));
        if (faces)
            faces[face] = made;
    }
}

iges_de draft_turned(draft *file, iges_de profile, iges_vec3 base)
{
    iges_de axis = draft_line(file, base, vec3_add(base, vec3(0, 0, 1 + vec3_length(base))));
    return draft_add(file, 0, "120,%d,%d,0,%.17g", axis, profile, IGES_TWO_PI);
}

iges_de draft_ball(draft *file, iges_vec3 center, double radius)
{
    return draft_turned(
        file, draft_arc(file, center, vec3(0, 0, -1), vec3(1, 0, 0), radius, 0, IGES_PI), center);
}

iges_de draft_ring(draft *file, double major, double minor)
{
    return draft_turned(
        file,
        draft_arc(file, vec3(major, 0, 0), vec3(1, 0, 0), vec3(0, 0, 1), minor, 0, IGES_TWO_PI),
        vec3(0, 0, 0));
}

iges_de draft_frustum(draft *file, double bottom_radius, double top_radius, double height)
{
    iges_vec3 corners[] = {
        {0, 0, 0}, {bottom_radius, 0, 0}, {top_radius, 0, height}, {0, 0, height}};
    iges_de sides[3];
    size_t count = top_radius > 0 ? 3 : 2;
    for (size_t i = 0; i < count; i++)
        sides[i] = draft_line(file, corners[i], corners[i + 1]);
    return draft_turned(file, draft_list(file, 0, "102", sides, count), corners[0]);
}

iges_de draft_heights(draft *file, int u_degree, int v_degree, const double *heights)
{
    char text[RECORD_SIZE];
    size_t length = 0;
    int degrees[] = {u_degree, v_degree}, count = (u_degree + 1) * (v_degree + 1);
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i < 2 * degrees[axis] + 2; i++)
            length +=
                (size_t)snprintf(text + length, sizeof text - length, ",%d", i > degrees[axis]);
    for (int i = 0; i < count; i++)
        length += (size_t)snprintf(text + length, sizeof text - length, ",1");
    for (int j = 0; j <= v_degree; j++)
        for (int i = 0; i <= u_degree; i++)
            length += (size_t)snprintf(text + length, sizeof text - length, ",%.17g,%.17g,%.17g",
                                       2.0 * i / u_degree - 1, 2.0 * j / v_degree - 1, *heights++);
    return draft_add(file, 0, "128,%d,%d,%d,%d,0,0,1,0,0%s,0,1,0,1", u_degree, v_degree, u_degree,
                     v_degree, text);
}

iges_de draft_waves(draft *file, int degree)
{
    /* Its Bernstein coefficients alternate, with the sizes C(2n, 2i) / C(n, i). */
    double heights[2 * (MAX_DEGREE + 1)] = {0}, height = degree % 2 ? -1 : 1;
    assert_in_range(degree, 1, MAX_DEGREE);
    for (int i = 0; i <= degree; i++) {
        heights[i] = heights[degree + 1 + i] = height;
        height *= -(2.0 * (degree - i) - 1) / (2 * i + 1);
    }
    return draft_heights(file, degree, 1, heights);
}

iges_vec3 random_direction(uint64_t *seed)
{
    double z = iges_random_between(seed, -1, 1), angle = iges_random_between(seed, 0, IGES_TWO_PI);
    return vec3(sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z);
}

static const iges_scene_face *random_face(const iges_scene *scene, uint64_t *seed)
{
    return &scene->faces.items[iges_random_next(seed) % scene->faces.count];
}

iges_vec3 random_point_on(const iges_scene *scene, uint64_t *seed)
{
    for (;;) {
        const iges_face *face =
            iges_scene_get_face(scene, (size_t)(random_face(scene, seed) - scene->faces.items));
        double u = iges_random_between(seed, face->u.min, face->u.max);
        double v = iges_random_between(seed, face->v.min, face->v.max);
        if (iges_face_contains(face, u, v))
            return surface_point(face->surface, (iges_uv){u, v});
    }
}

iges_vec3 random_point_on_edge(const iges_scene *scene, uint64_t *seed)
{
    const iges_scene_face *face = random_face(scene, seed);
    const iges_trim *trim =
        &face->trimmed->trims[iges_random_next(seed) % face->trimmed->trim_count];
    double s = iges_max(iges_random_between(seed, -0.5, 1), 0) * (double)trim->segment_count;
    return surface_point(iges_scene_get_face(scene, (size_t)(face - scene->faces.items))->surface,
                         trim_point(trim, s));
}
