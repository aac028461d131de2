#include "export/picture/picture.h"

#include <string.h>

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
static iges_vec3 in_model(iges_up_axis up, iges_vec3 view)
{
    return up == IGES_UP_Y ? (iges_vec3){view.x, view.z, -view.y} : view;
}

/* Up to three numbers with commas between them. Returns how many, or 0 for any other text. */
static size_t parse_numbers(const char *text, double numbers[3])
{
    for (size_t count = 0; count < 3; text++) {
        text += strspn(text, " ");
        size_t length = iges_number_parse(text, strlen(text), &numbers[count++]);
        text += length + strspn(text + length, " ");
        if (length == 0 || *text != ',')
            return length > 0 && *text == '\0' ? count : 0;
    }
    return 0;
}

bool iges_view_parse(const char *text, iges_up_axis up, iges_vec3 *eye)
{
    if (!text || !eye)
        return false;
    double numbers[3];
    size_t count = parse_numbers(text, numbers);
    *eye = count == 3 ? vec3_load(numbers) : zero;
    if (count == 2) {
        double azimuth = numbers[0] * (IGES_PI / 180), elevation = numbers[1] * (IGES_PI / 180);
        *eye = in_model(up, vec3(sin(azimuth) * cos(elevation), -cos(azimuth) * cos(elevation),
                                 sin(elevation)));
    }
    for (size_t i = 0; i < IGES_COUNT(named_views); i++) {
        const char *name = named_views[i].name, *at = text;
        for (; *name && (*at | ('a' - 'A')) == *name; at++)
            name++;
        if (!*name && !*at)
            *eye = in_model(up, named_views[i].eye);
    }
    return isnormal(vec3_length(*eye));
}

/* The search for the point farthest from a point, a line or a plane. */
typedef struct farthest {
    iges_vec3 origin, axes[2]; /* The axes are at right angles, and of length 1 or 0. */
    iges_vec3 offset;          /* The longest so far, perpendicular to the axes. */
} farthest;

static void keep_farthest(void *user, iges_vec3 point)
{
    farthest *search = user;
    iges_vec3 offset = vec3_reject(vec3_sub(point, search->origin), search->axes[0]);
    offset = vec3_reject(offset, search->axes[1]);
    if (vec3_length2(offset) > vec3_length2(search->offset))
        search->offset = offset;
}

static iges_vec3 choose_eye(const meshed_scene *meshed, bool faces_only)
{
    iges_vec3 corner = in_model(meshed->options.up, unit_or(named_views[0].eye, zero));
    iges_vec3 above = in_model(meshed->options.up, (iges_vec3){0, 0, 1});
    iges_vec3 front = in_model(meshed->options.up, (iges_vec3){0, -1, 0});
    farthest search = {0};
    iges_meshed_visit(meshed, faces_only, keep_farthest, &search);
    search.origin = search.offset;

    /* Span the scene with a line, then a plane, until nothing stands out from it. */
    double length = 0;
    for (int dimensions = 0; dimensions <= 2; dimensions++) {
        search.offset = zero;
        iges_meshed_visit(meshed, faces_only, keep_farthest, &search);
        length = iges_max(length, vec3_length(search.offset));
        if (vec3_length(search.offset) <= FLATNESS * length)
            break;
        if (dimensions == 2)
            return corner;
        search.axes[dimensions] = unit_or(search.offset, zero);
    }

    /* A straight line is seen from above, or from the front if it is upright. */
    iges_vec3 line = search.axes[0];
    iges_vec3 across = unit_or(vec3_reject(above, line), front);
    iges_vec3 normal = unit_or(vec3_cross(line, search.axes[1]), across);
    return vec3_scale(normal, vec3_dot(normal, corner) < 0 ? -1 : 1);
}

typedef struct extent {
    const parallel_camera *camera;
    iges_box box;
} extent;

static void add_to_extent(void *user, iges_vec3 point)
{
    extent *seen = user;
    seen->box =
        box_add(seen->box, camera_rotate(seen->camera, vec3_sub(point, seen->camera->centre)));
}

parallel_camera iges_fit_camera(const meshed_scene *meshed, iges_vec3 eye, double width,
                                double height)
{
    iges_box faces = iges_meshed_box(meshed, true), all = iges_meshed_box(meshed, false);
    bool faces_only =
        box_diagonal(faces) > 0 && box_diagonal(all) > STRAY_REACH * box_diagonal(faces);
    iges_box box = faces_only ? faces : all;

    /* The upright axis points up; seen along it, the x axis points to the right. */
    parallel_camera camera = {.eye = vec3_length(eye) > 0 ? eye : choose_eye(meshed, faces_only)};
    iges_vec3 level = vec3_cross(in_model(meshed->options.up, (iges_vec3){0, 0, 1}), camera.eye);
    if (vec3_length(level) < FLATNESS)
        level = vec3_add_scaled((iges_vec3){1, 0, 0}, camera.eye, -camera.eye.x);
    camera.right = unit_or(level, zero);
    camera.up = vec3_cross(camera.eye, camera.right);
    camera.centre = vec3_lerp(box.min, box.max, 0.5);

    extent seen = {&camera, box_empty()};
    iges_meshed_visit(meshed, faces_only, add_to_extent, &seen);
    iges_vec3 size = vec3_sub(seen.box.max, seen.box.min);
    iges_vec3 middle = vec3_lerp(seen.box.min, seen.box.max, 0.5);

    /* A line that is seen end on stays a dot, and a lone point may have any scale. */
    double least = box_diagonal(box) > 0 ? FLATNESS * box_diagonal(box) : 1;
    double margins = 2 * MARGIN * iges_min(width, height);
    camera.scale = iges_min((width - margins) / iges_max(size.x, least),
                            (height - margins) / iges_max(size.y, least));
    camera.x = width / 2 - camera.scale * middle.x;
    camera.y = height / 2 + camera.scale * middle.y;
    return camera;
}
