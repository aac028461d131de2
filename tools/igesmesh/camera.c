#include "camera.h"

#include "common/options.h"

#include <strings.h>

/* The part of the picture's shorter side that stays empty all round. */
#define MARGIN 0.05
/* What is thinner than this part of its length counts as flat. */
#define FLATNESS 1e-3
/* Curves and points that reach this many times as far as the faces may run out of the picture. */
#define STRAY_REACH 4

static const struct {
    const char *name;
    iges_vec3 eye;
} named_views[] = {
    {"iso", {1, -1, 1}},  {"front", {0, -1, 0}}, {"back", {0, 1, 0}},    {"left", {-1, 0, 0}},
    {"right", {1, 0, 0}}, {"top", {0, 0, 1}},    {"bottom", {0, 0, -1}},
};

static const iges_vec3 zero = {0, 0, 0};

/* Views are laid down with z up. This gives such a direction in the model's axes. */
static iges_vec3 in_model(up_axis up, iges_vec3 view)
{
    return up == UP_Y ? (iges_vec3){view.x, view.z, -view.y} : view;
}

bool parse_view(const char *text, up_axis up, iges_vec3 *eye)
{
    double numbers[3];
    size_t count = option_reals(text, ',', numbers, COUNT_OF(numbers));
    iges_vec3 direction = zero;
    if (count == 3) {
        direction = (iges_vec3){numbers[0], numbers[1], numbers[2]};
    } else if (count == 2) {
        double azimuth = numbers[0] * DEGREE, elevation = numbers[1] * DEGREE;
        direction = in_model(up, (iges_vec3){sin(azimuth) * cos(elevation),
                                             -cos(azimuth) * cos(elevation), sin(elevation)});
    }
    for (size_t i = 0; i < COUNT_OF(named_views); i++)
        if (strcasecmp(text, named_views[i].name) == 0)
            direction = in_model(up, named_views[i].eye);
    *eye = unit_or(direction, zero);
    return norm(*eye) > 0;
}

/* The search for the point farthest from a point, a line or a plane. */
typedef struct farthest {
    iges_vec3 origin, axes[2]; /* The axes are at right angles, and of length 1 or 0. */
    iges_vec3 offset;          /* The longest so far, square to the axes. */
} farthest;

static void take_as_origin(void *user, iges_vec3 point)
{
    ((farthest *)user)->origin = point;
}

static void keep_farthest(void *user, iges_vec3 point)
{
    farthest *search = user;
    iges_vec3 offset = minus(point, search->origin);
    for (int i = 0; i < 2; i++)
        offset = moved(offset, search->axes[i], -dot(offset, search->axes[i]));
    if (dot(offset, offset) > dot(search->offset, search->offset))
        search->offset = offset;
}

static iges_vec3 choose_eye(const meshed_scene *subject, bool faces_only)
{
    iges_vec3 corner = in_model(subject->up, unit_or(named_views[0].eye, zero));
    iges_vec3 above = in_model(subject->up, (iges_vec3){0, 0, 1});
    iges_vec3 front = in_model(subject->up, (iges_vec3){0, -1, 0});
    farthest search = {0};
    subject_visit_points(subject, faces_only, take_as_origin, &search);

    /* Span the subject with a line, then a plane, until nothing stands out from it. */
    double length = 0;
    for (int dimensions = 0; dimensions <= 2; dimensions++) {
        search.offset = zero;
        subject_visit_points(subject, faces_only, keep_farthest, &search);
        length = greater(length, norm(search.offset));
        if (norm(search.offset) <= FLATNESS * length)
            break;
        if (dimensions == 2)
            return corner;
        search.axes[dimensions] = unit_or(search.offset, zero);
    }

    /* A straight line is seen from above, or from the front if it is upright. */
    iges_vec3 line = search.axes[0];
    iges_vec3 across = unit_or(moved(above, line, -dot(line, above)), front);
    iges_vec3 normal = unit_or(cross(line, search.axes[1]), across);
    return scaled(normal, dot(normal, corner) < 0 ? -1 : 1);
}

typedef struct extent {
    const parallel_camera *camera;
    iges_box box;
} extent;

static void add_to_extent(void *user, iges_vec3 point)
{
    extent *seen = user;
    box_add(&seen->box, camera_turn(seen->camera, minus(point, seen->camera->centre)));
}

parallel_camera camera_frame(const meshed_scene *subject, iges_vec3 eye, double width,
                             double height)
{
    iges_box faces = subject_get_box(subject, true), all = subject_get_box(subject, false);
    bool faces_only =
        box_diagonal(faces) > 0 && box_diagonal(all) > STRAY_REACH * box_diagonal(faces);
    iges_box box = faces_only ? faces : all;

    /* The upright axis points up; seen along it, the x axis points to the right. */
    parallel_camera camera = {.eye = norm(eye) > 0 ? eye : choose_eye(subject, faces_only)};
    iges_vec3 level = cross(in_model(subject->up, (iges_vec3){0, 0, 1}), camera.eye);
    if (norm(level) < FLATNESS)
        level = moved((iges_vec3){1, 0, 0}, camera.eye, -camera.eye.x);
    camera.right = unit_or(level, zero);
    camera.up = cross(camera.eye, camera.right);
    camera.centre = between(box.min, box.max, 0.5);

    extent seen = {&camera, empty_box()};
    subject_visit_points(subject, faces_only, add_to_extent, &seen);
    iges_vec3 size = minus(seen.box.max, seen.box.min);
    iges_vec3 middle = between(seen.box.min, seen.box.max, 0.5);

    /* A line that is seen end on stays a dot, and a lone point may have any scale. */
    double least = box_diagonal(box) > 0 ? FLATNESS * box_diagonal(box) : 1;
    double margins = 2 * MARGIN * lesser(width, height);
    camera.scale = lesser((width - margins) / greater(size.x, least),
                          (height - margins) / greater(size.y, least));
    camera.x = width / 2 - camera.scale * middle.x;
    camera.y = height / 2 + camera.scale * middle.y;
    return camera;
}
