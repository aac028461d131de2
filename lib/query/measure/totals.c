/* What a survey answers: the sums over a face, a shell, a body, a root or everything. */
#include "query/measure/survey.h"

/* A mass of `power` dimensions, with its moment about `origin` in the part, once it is placed. */
static iges_mass place_mass(const iges_placed_part *placed, iges_mass mass, iges_vec3 origin,
                            int power)
{
    double scale = placed->scale * placed->scale * (power == 3 ? placed->scale : 1);
    iges_vec3 first = vec3_add_scaled(transform_vector(&placed->placement, mass.first),
                                      transform_point(&placed->placement, origin), mass.amount);
    return (iges_mass){mass.amount * scale, vec3_scale(first, scale)};
}

iges_accumulator iges_sum_face(const iges_survey *survey, size_t face)
{
    const iges_scene_face *shown = &survey->scene->faces.items[face];
    const iges_placed_part *placed = &survey->scene->bodies.items[shown->body];
    const iges_moments *moments =
        &survey->moments[survey->first_moments[placed->part] + (face - placed->first_face)];
    return (iges_accumulator){
        .face_count = trimmed_face_is_bounded(shown->trimmed),
        .area = place_mass(placed, (iges_mass){moments->area, moments->first}, moments->origin, 2),
        .face_box = survey->face_boxes[face],
        .other_box = box_empty()};
}

static iges_accumulator sum_wire(const iges_survey *survey, size_t wire)
{
    return (iges_accumulator){
        .wire_count = range_is_finite(survey->scene->wires.items[wire].curve->domain.range),
        .length = survey->wires[wire].length,
        .face_box = box_empty(),
        .other_box = survey->wires[wire].box};
}

static iges_accumulator sum_points(const iges_survey *survey, const iges_point_set *set)
{
    iges_accumulator sum = sum_empty();
    sum.points.amount = (double)set->count;
    for (size_t i = 0; i < set->count; i++) {
        sum.points.first = vec3_add(sum.points.first, set->points[i]);
        if (!survey->options.skip_box)
            sum.other_box = box_add(sum.other_box, set->points[i]);
    }
    return sum;
}

iges_vec3 iges_shell_center(const iges_survey *survey, const iges_part_item *item,
                            const iges_sewn_shell *shell)
{
    iges_vec3 origin = box_center(shell->box), first = {0};
    double area = 0;
    for (size_t i = 0; i < shell->face_count; i++) {
        const iges_moments *moments =
            survey_moments(survey, item, item->sewn->faces_by_shell[shell->first_rank + i]);
        first = vec3_add(first, vec3_add_scaled(moments->first, vec3_sub(moments->origin, origin),
                                                moments->area));
        area += moments->area;
    }
    return vec3_add_scaled(origin, first, 1 / area);
}

/* What a shell adds to its faces. The void of an open body has no volume to be taken from. */
static iges_accumulator sum_enclosure(const iges_survey *survey, const iges_part_item *item,
                                      size_t index)
{
    const iges_sewn_shell *shell = &item->sewn->shells[index];
    bool closed = item->sewn->bodies[shell->body].closed;
    iges_accumulator sum = sum_empty();
    sum.open_edge_count = shell->open_edge_count;
    sum.closed_shell_count = closed;
    sum.solid_count = closed && !shell->is_void;
    sum.open_body_count = !closed && !shell->is_void;
    if (!closed)
        return sum;
    iges_vec3 origin = iges_shell_center(survey, item, shell);
    for (size_t i = 0; i < shell->face_count; i++) {
        size_t face = item->sewn->faces_by_shell[shell->first_rank + i];
        iges_vec3 first;
        sum.volume.amount += iges_moments_volume(survey_moments(survey, item, face),
                                                 item->sewn->faces[face].reversed, origin, &first);
        sum.volume.first = vec3_add(sum.volume.first, first);
    }
    sum.volume = place_mass(item->placed, sum.volume, origin, 3);
    return sum;
}

static size_t scene_face_of(const iges_part_item *item, const iges_sewn_shell *shell, size_t i)
{
    return item_scene_face(item, item->sewn->faces_by_shell[shell->first_rank + i]);
}

iges_accumulator iges_sum_shell(const iges_survey *survey, const iges_part_item *item, size_t shell)
{
    iges_accumulator sum = sum_enclosure(survey, item, shell);
    for (size_t i = 0; i < item->sewn->shells[shell].face_count; i++) {
        iges_accumulator face =
            iges_sum_face(survey, scene_face_of(item, &item->sewn->shells[shell], i));
        iges_sum_add(&sum, &face);
    }
    return sum;
}

iges_accumulator iges_sum_item(const iges_survey *survey, size_t item, iges_de *root)
{
    const iges_scene *scene = survey->scene;
    size_t wire = item - scene->faces.count, set = wire - scene->wires.count;
    if (item < scene->faces.count) {
        *root = scene->faces.items[item].shown.source.root;
        return iges_sum_face(survey, item);
    }
    if (wire < scene->wires.count) {
        *root = scene->wires.items[wire].source.root;
        return sum_wire(survey, wire);
    }
    if (set < scene->point_sets.count) {
        *root = scene->point_sets.items[set].source.root;
        return sum_points(survey, &scene->point_sets.items[set]);
    }
    iges_part_item found;
    if (iges_topology_find(survey->topology, IGES_ITEM_SHELL, set - scene->point_sets.count, &found,
                           NULL) != IGES_OK)
        return sum_empty();
    const iges_sewn_shell *shell = &found.sewn->shells[found.index];
    for (size_t i = 0; i < shell->face_count; i++) {
        iges_de own = scene->faces.items[scene_face_of(&found, shell, i)].shown.source.root;
        *root = i == 0 || own == *root ? own : 0;
    }
    return sum_enclosure(survey, &found, found.index);
}

static iges_status require_survey(const iges_survey *survey, iges_error *error)
{
    return survey ? IGES_OK : iges_fail(error, IGES_ERR_ARGUMENT, "the survey must not be NULL");
}

iges_status iges_survey_get_total(const iges_survey *survey, iges_measures *measures,
                                  iges_error *error)
{
    IGES_TRY(require_survey(survey, error));
    return iges_sum_write(&survey->total, measures, error);
}

iges_status iges_survey_get_face(const iges_survey *survey, size_t face, iges_measures *measures,
                                 iges_error *error)
{
    IGES_TRY(require_survey(survey, error));
    const iges_scene *scene = survey->scene;
    if (face >= scene->faces.count || !trimmed_face_is_bounded(scene->faces.items[face].trimmed))
        return iges_fail(error, IGES_ERR_NOT_FOUND, "face %zu was not measured", face);
    iges_accumulator sum = iges_sum_face(survey, face);
    if (survey->topology) { /* A face may be a shell by itself, as a sphere is. */
        const iges_placed_part *placed = &scene->bodies.items[scene->faces.items[face].body];
        iges_part_item item = {placed, survey->topology->parts[placed->part]};
        size_t shell = item.sewn->faces[face - placed->first_face].shell;
        if (item.sewn->shells[shell].face_count == 1)
            sum = iges_sum_shell(survey, &item, shell);
    }
    return iges_sum_write(&sum, measures, error);
}

iges_status iges_survey_get_wire(const iges_survey *survey, size_t wire, iges_measures *measures,
                                 iges_error *error)
{
    IGES_TRY(require_survey(survey, error));
    iges_accumulator sum = wire < survey->scene->wires.count ? sum_wire(survey, wire) : sum_empty();
    if (sum.wire_count == 0)
        return iges_fail(error, IGES_ERR_NOT_FOUND, "wire %zu was not measured", wire);
    return iges_sum_write(&sum, measures, error);
}

iges_status iges_survey_find_body(const iges_survey *survey, size_t body, iges_part_item *item,
                                  iges_error *error)
{
    IGES_TRY(require_survey(survey, error));
    if (!survey->topology)
        return iges_fail(error, IGES_ERR_NOT_FOUND, "a survey that skips volumes has no bodies");
    return iges_topology_find(survey->topology, IGES_ITEM_BODY, body, item, error);
}

iges_status iges_survey_get_body(const iges_survey *survey, size_t body, iges_measures *measures,
                                 iges_error *error)
{
    iges_part_item item;
    IGES_TRY(iges_survey_find_body(survey, body, &item, error));
    const iges_sewn_body *sewn = &item.sewn->bodies[item.index];
    iges_accumulator sum = sum_empty();
    for (size_t i = 0; i < sewn->shell_count; i++) {
        iges_accumulator shell = iges_sum_shell(survey, &item, sewn->first_shell + i);
        iges_sum_add(&sum, &shell);
    }
    return iges_sum_write(&sum, measures, error);
}

/* Whether a root that is being summed holds the face, wire or point set. */
static bool is_held(const iges_scene *scene, const bool *held, const iges_source *source,
                    size_t occurrence)
{
    bool found = source->instance == 0 && held[source->de / 2];
    for (; occurrence > 0 && !found; occurrence = scene->occurrences.items[occurrence].parent) {
        const iges_occurrence *node = &scene->occurrences.items[occurrence];
        found = scene->occurrences.items[node->parent].instance == 0 && held[node->de / 2];
    }
    return found;
}

static bool holds_item(const iges_survey *survey, const bool *held, size_t item)
{
    const iges_scene *scene = survey->scene;
    size_t wire = item - scene->faces.count, set = wire - scene->wires.count;
    if (item < scene->faces.count)
        return is_held(scene, held, &scene->faces.items[item].shown.source,
                       scene->faces.items[item].shown.occurrence);
    if (wire < scene->wires.count)
        return is_held(scene, held, &scene->wires.items[wire].source,
                       scene->wires.items[wire].occurrence);
    if (set < scene->point_sets.count)
        return is_held(scene, held, &scene->point_sets.items[set].source,
                       scene->point_sets.items[set].occurrence);
    iges_part_item found;
    bool all = iges_topology_find(survey->topology, IGES_ITEM_SHELL, set - scene->point_sets.count,
                                  &found, NULL) == IGES_OK;
    for (size_t i = 0; all && i < found.sewn->shells[found.index].face_count; i++)
        all = holds_item(survey, held, scene_face_of(&found, &found.sewn->shells[found.index], i));
    return all;
}

/* The scene has each shape once, under the first root to bring it, but it counts for the others
 * too. */
static iges_status sum_overlapping(const iges_survey *survey, iges_de root, iges_accumulator *sum,
                                   iges_error *error)
{
    const iges_scene *scene = survey->scene;
    bool *held = iges_scene_find_held(scene, root);
    if (!held)
        return iges_no_memory(scene->context, error);
    size_t count = scene->faces.count + scene->wires.count + scene->point_sets.count +
                   iges_survey_count_shells(survey);
    *sum = sum_empty();
    for (size_t i = 0; i < count; i++) {
        if (holds_item(survey, held, i)) {
            iges_accumulator item = iges_sum_item(survey, i, &(iges_de){0});
            iges_sum_add(sum, &item);
        }
    }
    iges_free(held);
    return IGES_OK;
}

iges_status iges_survey_get_root(const iges_survey *survey, iges_de root, iges_measures *measures,
                                 iges_error *error)
{
    IGES_TRY(require_survey(survey, error));
    const iges_root_run *runs = survey->by_root.items;
    size_t low = 0, high = survey->by_root.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (runs[middle].root < root)
            low = middle + 1;
        else
            high = middle;
    }
    iges_accumulator sum = sum_empty();
    for (; low < survey->by_root.count && runs[low].root == root; low++) {
        for (size_t i = 0; i < runs[low].count; i++) {
            iges_accumulator item = iges_sum_item(survey, runs[low].first + i, &(iges_de){0});
            iges_sum_add(&sum, &item);
        }
    }
    if (iges_scene_root_overlaps(survey->scene, root))
        IGES_TRY(sum_overlapping(survey, root, &sum, error));
    if (sum.face_count + sum.wire_count == 0 && sum.points.amount == 0)
        return iges_fail_at(error, IGES_ERR_NOT_FOUND, ((iges_place){.de = root}),
                            "nothing of D%d was measured", (int)root);
    return iges_sum_write(&sum, measures, error);
}

size_t iges_survey_count_shells(const iges_survey *survey)
{
    return survey ? iges_topology_count_shells(survey->topology) : 0;
}

static void measure_shells(void *user)
{
    iges_survey *survey = user;
    iges_part_item item;
    for (size_t i = 0;
         iges_topology_find(survey->topology, IGES_ITEM_SHELL, i, &item, NULL) == IGES_OK; i++) {
        const iges_sewn_shell *sewn = &item.sewn->shells[item.index];
        iges_accumulator sum = iges_sum_shell(survey, &item, item.index);
        iges_measured_shell *shell = &survey->shells[i];
        *shell = (iges_measured_shell){{item_scene_face(&item, sewn->first_face), &shell->measures,
                                        transform_point(&item.placed->placement, sewn->opening)},
                                       iges_sum_measures(&sum)};
    }
}

const iges_shell *iges_survey_get_shell(const iges_survey *survey, size_t index)
{
    if (index >= iges_survey_count_shells(survey))
        return NULL;
    run_once(&((iges_survey *)survey)->shells_measured, measure_shells, (iges_survey *)survey);
    return &survey->shells[index].shown;
}
