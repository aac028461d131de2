/* The keys of a fixture that evaluate its file. */
#include "fixture_run.h"

#include "common/entities.h"
#include "common/quantities.h"
#include "common/report.h"

#include <igeskit/measure.h>
#include <igeskit/query.h>
#include <math.h>
#include <stdlib.h>

/* What is built for the whole model, when an entry first needs it; or for one entity. */
typedef struct built_scene {
    iges_scene *source, *revolved;
    const iges_scene *scene; /* The last of those. */
    iges_index *index;
} built_scene;

/* False, with `error`, if the entry's values could not be had. */
typedef bool verify_fn(fixture_run *run, built_scene *whole, const node *entry, iges_error *error);

static iges_de de_of(const node *entry)
{
    return (iges_de)integer_of(node_find(entry, "de"));
}

/* The entity selected alone. It is a failure if an error leaves nothing of it. */
static bool create_own_scene(const fixture_run *run, iges_de de, iges_scene **scene,
                             iges_error *error)
{
    iges_scene_options alone = {.size = sizeof alone, .entities = &de, .entity_count = 1};
    if (iges_scene_create(run->model, &alone, scene, error) != IGES_OK)
        return false;
    if (iges_scene_get_face(*scene, 0) || iges_scene_get_wire(*scene, 0) ||
        iges_scene_get_point_set(*scene, 0))
        return true;
    const iges_diagnostic *why = iges_diagnostics_get(iges_scene_get_diagnostics(*scene), 0);
    return set_error(error, IGES_ERR_KIND, 0, "%s", why ? why->message : "it has no geometry");
}

/* Of the entity `de`, or of the whole model for 0; revolved if the fixture says so. */
static bool need_scene(const fixture_run *run, iges_de de, built_scene *built, iges_error *error)
{
    if (built->scene)
        return true;
    if (!built->source &&
        !(de != 0 ? create_own_scene(run, de, &built->source, error)
                  : iges_scene_create(run->model, NULL, &built->source, error) == IGES_OK))
        return false;
    const node *revolve = node_find(run->root, "revolve");
    if (revolve) {
        iges_revolve_options wanted = fixture_revolve(revolve);
        iges_scene_revolve(built->source, &wanted, &built->revolved, error);
    }
    built->scene = revolve ? built->revolved : built->source;
    return built->scene != NULL;
}

static void free_built(built_scene *built)
{
    iges_index_free(built->index);
    iges_scene_free(built->revolved);
    iges_scene_free(built->source);
}

static bool need_index(const fixture_run *run, built_scene *whole, iges_error *error)
{
    return whole->index || (need_scene(run, 0, whole, error) &&
                            iges_index_create(whole->scene, NULL, &whole->index, error) == IGES_OK);
}

/* As the library's derivatives and `with` that the entry's keys call for. */
static quantity_list quantities_of(const node *entry, bool on_surface)
{
    int order = 0;
    unsigned with = 0;
    for (size_t i = 0; i < entry->count; i++) {
        quantity found;
        if (quantity_find(on_surface, entry->items[i].key, &found)) {
            order = found.order > order ? found.order : order;
            with |= found.with;
        }
    }
    return quantities_list(on_surface, order, with);
}

static void compare_quantity(fixture_run *run, const node *entry, const quantity *which,
                             const double *found)
{
    const node *expected = node_find(entry, which->key);
    bool is_direction = which->array == RESULT_CURVATURES && which->width == 3;
    if (!is_direction || !expected || expected->kind != NODE_LIST) {
        run_compare(run, entry, which->key, found, which->width);
        return;
    }
    /* A principal direction is the same either way round. */
    iges_vec3 way = vec3_of(expected);
    double sign = copysign(1, way.x * found[0] + way.y * found[1] + way.z * found[2]);
    run_compare_vec3(run, entry, which->key,
                     (iges_vec3){sign * found[0], sign * found[1], sign * found[2]});
}

/* On the surface or, if that is NULL, on the curve. */
static bool compare_sample(fixture_run *run, const node *entry, const iges_surface *surface,
                           const iges_curve *curve, iges_error *error)
{
    quantity_list wanted = quantities_of(entry, surface != NULL);
    results room = results_create(&wanted, 1);
    iges_uv at = {real_of(node_find(entry, surface ? "u" : "t")), real_of(node_find(entry, "v"))};
    bool done = results_evaluate(&room, surface, curve, at, error);
    for (size_t i = 0; done && i < wanted.count; i++)
        compare_quantity(run, entry, &wanted.items[i], results_get(&room, &wanted.items[i]));
    results_free(&room);
    free(wanted.items);
    return done;
}

/* The entity's only face, or the side of a primitive solid that the entry names. */
static const iges_face *find_face(const fixture_run *run, const node *entry,
                                  const iges_scene *scene, iges_error *error)
{
    size_t count = iges_scene_count_faces(scene);
    uint64_t side = (uint64_t)integer_of(node_find(entry, "side"));
    bool has_sides = count > 0 && iges_scene_get_face(scene, 0)->source.de == de_of(entry) &&
                     entity_info(run->model, de_of(entry)).entity_class == IGES_CLASS_SOLID;
    if (side > 0 ? has_sides && side <= count : count == 1)
        return iges_scene_get_face(scene, side > 0 ? (size_t)side - 1 : 0);
    if (has_sides)
        set_error(error, IGES_ERR_KIND, 0, "it needs the key side, from 1 to %zu", count);
    else if (side > 0)
        set_error(error, IGES_ERR_KIND, 0, "it is no primitive solid, so it has no sides");
    else
        set_error(error, IGES_ERR_KIND, 0, "found %zu faces, expected one", count);
    return NULL;
}

/* On the one face, or the one point, that the entity comes to. */
static bool compare_in_scene(fixture_run *run, const node *entry, const iges_scene *scene,
                             iges_error *error)
{
    if (node_find(entry, "u")) {
        const iges_face *face = find_face(run, entry, scene, error);
        return face && compare_sample(run, entry, face->surface, NULL, error);
    }
    const iges_point_set *set = iges_scene_get_point_set(scene, 0);
    if (iges_scene_count_point_sets(scene) != 1 || set->count != 1)
        return set_error(error, IGES_ERR_KIND, 0, "it is not one point");
    run_compare_vec3(run, entry, "point", set->points[0]);
    return true;
}

static bool verify_sample(fixture_run *run, built_scene *whole, const node *entry,
                          iges_error *error)
{
    (void)whole;
    iges_de de = de_of(entry);
    if (node_find(entry, "t")) {
        const iges_curve *curve;
        return iges_model_get_curve(run->model, de, &curve, error) == IGES_OK &&
               compare_sample(run, entry, NULL, curve, error);
    }
    if (node_find(entry, "u") && entity_info(run->model, de).entity_class == IGES_CLASS_SURFACE) {
        const iges_surface *surface;
        return iges_model_get_surface(run->model, de, &surface, error) == IGES_OK &&
               compare_sample(run, entry, surface, NULL, error);
    }
    iges_scene *scene = NULL;
    bool done =
        create_own_scene(run, de, &scene, error) && compare_in_scene(run, entry, scene, error);
    iges_scene_free(scene);
    return done;
}

static bool compare_measures(fixture_run *run, const node *entry, const iges_scene *scene,
                             iges_error *error)
{
    iges_survey_options wanted = {
        .size = sizeof wanted,
        .skip_volume = !node_find(entry, "volume") && !node_find(entry, "centroid") &&
                       !node_find(entry, "solids") && !node_find(entry, "open_bodies") &&
                       !node_find(entry, "inertia"),
        .skip_box = !node_find(entry, "box"),
        .with_inertia = node_find(entry, "inertia") != NULL};
    iges_inertia inertia = {.size = sizeof inertia};
    iges_survey *survey = NULL;
    iges_measures found = {.size = sizeof found};
    bool done = iges_survey_create(scene, &wanted, &survey, error) == IGES_OK &&
                iges_survey_get_total(survey, &found, error) == IGES_OK &&
                (!wanted.with_inertia ||
                 iges_survey_get_total_inertia(survey, 1, &inertia, error) == IGES_OK);
    iges_survey_free(survey);
    if (!done)
        return false;
    run_compare_count(run, entry, node_find(entry, "faces"), found.face_count);
    run_compare_count(run, entry, node_find(entry, "solids"), found.solid_count);
    run_compare_count(run, entry, node_find(entry, "open_bodies"), found.open_body_count);
    run_compare(run, entry, "inertia", inertia.tensor, COUNT_OF(inertia.tensor));
    double box[BOX_NUMBERS];
    box_numbers(found.box, box);
    run_compare(run, entry, "length", &found.length, 1);
    run_compare(run, entry, "area", &found.area, 1);
    run_compare(run, entry, "volume", &found.volume, 1);
    run_compare_vec3(run, entry, "centroid", found.centroid);
    run_compare(run, entry, "box", box, BOX_NUMBERS);
    return true;
}

static bool verify_measure(fixture_run *run, built_scene *whole, const node *entry,
                           iges_error *error)
{
    built_scene own = {0}, *built = de_of(entry) != 0 ? &own : whole;
    bool done = need_scene(run, de_of(entry), built, error) &&
                compare_measures(run, entry, built->scene, error);
    free_built(&own);
    return done;
}

static bool verify_ray(fixture_run *run, built_scene *whole, const node *entry, iges_error *error)
{
    iges_ray ray = {vec3_of(node_find(entry, "origin")), vec3_of(node_find(entry, "direction"))};
    iges_cast_options wanted = {.size = sizeof wanted, .first_only = !node_find(entry, "hits")};
    iges_hits *hits = NULL;
    if (!need_index(run, whole, error) ||
        iges_index_cast(whole->index, &ray, 1, &wanted, &hits, error) != IGES_OK)
        return false;
    size_t count = iges_hits_count(hits, 0);
    double *distances = allocate(count + 1, sizeof *distances);
    distances[0] = NAN;
    for (size_t i = 0; i < count; i++)
        distances[i] = iges_hits_get(hits, 0, i)->distance;
    run_compare(run, entry, "hits", distances, count);
    run_compare(run, entry, "first", distances, 1);
    free(distances);
    iges_hits_free(hits);
    return true;
}

static bool verify_closest(fixture_run *run, built_scene *whole, const node *entry,
                           iges_error *error)
{
    iges_vec3 point = vec3_of(node_find(entry, "point"));
    iges_closest found;
    if (!need_index(run, whole, error) ||
        iges_index_closest(whole->index, &point, 1, NULL, &found, error) != IGES_OK)
        return false;
    run_compare(run, entry, "distance", &found.distance, 1);
    run_compare(run, entry, "signed", &found.signed_distance, 1);
    run_compare_vec3(run, entry, "nearest", found.point);
    run_compare_vec3(run, entry, "normal", found.normal);
    return true;
}

void verify_geometry(fixture_run *run)
{
    static const struct {
        const char *key;
        verify_fn *verify;
    } sections[] = {{"samples", verify_sample},
                    {"measures", verify_measure},
                    {"rays", verify_ray},
                    {"closest", verify_closest}};
    built_scene whole = {0};
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        const node *list = node_find(run->root, sections[i].key);
        for (size_t j = 0; list && j < list->count; j++) {
            const node *entry = &list->items[j];
            iges_error error;
            if (!sections[i].verify(run, &whole, entry, &error))
                run_fail(run, entry, entry, "%s: %s", sections[i].key, error.message);
        }
    }
    free_built(&whole);
}
