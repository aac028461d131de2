/* Scenes, and what they hold. */
#include "scene.h"

#include "model.h"

#include <math.h>
#include <stdlib.h>

iges_status EXPORT(free_scene)(web_scene *held)
{
    iges_index_free(held->index);
    iges_survey_free(held->survey);
    iges_topology_free(held->topology);
    iges_scene_free(held->scene);
    iges_selection_free(held->selection);
    free(held);
    return IGES_OK;
}

static iges_status hand_over(web_scene *held, iges_status status)
{
    if (status == IGES_OK)
        put_address("address", held);
    else
        web_free_scene(held);
    return status;
}

static iges_status choose_shapes(const iges_model *model, web_scene *held)
{
    TRY(select_entities(model, IGES_SELECT_SHAPES, &held->selection));
    if (iges_selection_count(held->selection) > 0)
        return IGES_OK;
    const iges_diagnostic *why =
        iges_diagnostics_get(iges_selection_get_diagnostics(held->selection), 0);
    return fail(IGES_ERR_NOT_FOUND,
                why ? why->message : "no entity with geometry matches the selection");
}

static iges_status build_scene(const iges_model *model, web_scene *held)
{
    iges_scene_options options = {sizeof options, .scale = get_number("scale"),
                                  .visible_only = get_number("visible") != 0,
                                  .sew_tolerance = get_number("sewTolerance")};
    TRY(get_items("bodies", sizeof *options.bodies, &options.bodies, &options.body_count));
    if (get_number("namesEntities") != 0)
        TRY(choose_shapes(model, held));
    options.entities = iges_selection_get_entities(held->selection);
    options.entity_count = iges_selection_count(held->selection);
    return iges_scene_create(model, &options, &held->scene, &failure);
}

iges_status EXPORT(create_scene)(const iges_model *model)
{
    web_scene *held = calloc(1, sizeof *held);
    return held ? hand_over(held, build_scene(model, held))
                : fail(IGES_ERR_MEMORY, "out of memory");
}

iges_status EXPORT(revolve)(const web_scene *source)
{
    iges_revolve_options options = {sizeof options,
                                    .origin = get_vector("origin"),
                                    .axis = get_vector("axis"),
                                    .angle = get_number("angle"),
                                    .ends = (iges_ends)get_number("ends"),
                                    .start = get_vector("start")};
    web_scene *held = calloc(1, sizeof *held);
    return held ? hand_over(held,
                            iges_scene_revolve(source->scene, &options, &held->scene, &failure))
                : fail(IGES_ERR_MEMORY, "out of memory");
}

iges_status need_topology(web_scene *held)
{
    return held->topology ? IGES_OK
                          : iges_topology_create(held->scene, NULL, &held->topology, &failure);
}

iges_status need_index(web_scene *held)
{
    return held->index ? IGES_OK : iges_index_create(held->scene, NULL, &held->index, &failure);
}

void open_diagnostics(const web_scene *held)
{
    open_list("diagnostics");
    put_diagnostics(iges_selection_get_diagnostics(held->selection));
    put_diagnostics(iges_scene_get_diagnostics(held->scene));
}

iges_status EXPORT(check)(web_scene *held)
{
    TRY(need_topology(held));
    TRY(need_index(held));
    open_diagnostics(held);
    put_diagnostics(iges_topology_get_diagnostics(held->topology));
    put_diagnostics(iges_index_get_diagnostics(held->index));
    close_value();
    return IGES_OK;
}

static void open_item(size_t index, const iges_source *source)
{
    open_object(NULL);
    put_count("index", index);
    put_source(source);
}

iges_status EXPORT(faces)(const web_scene *held)
{
    const iges_face *face;
    open_list("items");
    for (size_t i = 0; (face = iges_scene_get_face(held->scene, i)); i++) {
        open_item(i, &face->source);
        put_address("address", face->surface);
        put_range("uBounds", face->u);
        put_range("vBounds", face->v);
        put_flag("trimmed", face->trimmed);
        close_value();
    }
    close_value();
    return IGES_OK;
}

iges_status EXPORT(face_contains)(const web_scene *held, size_t index, double u, double v)
{
    put_flag("inside", iges_face_contains(iges_scene_get_face(held->scene, index), u, v));
    return IGES_OK;
}

iges_status EXPORT(curves)(const web_scene *held)
{
    const iges_wire *wire;
    open_list("items");
    for (size_t i = 0; (wire = iges_scene_get_wire(held->scene, i)); i++) {
        open_item(i, &wire->source);
        put_address("address", wire->curve);
        close_value();
    }
    close_value();
    return IGES_OK;
}

iges_status EXPORT(point_sets)(const web_scene *held)
{
    const iges_point_set *set;
    open_list("items");
    for (size_t i = 0; (set = iges_scene_get_point_set(held->scene, i)); i++) {
        open_item(i, &set->source);
        put_points("points", set->points, set->count);
        close_value();
    }
    close_value();
    return IGES_OK;
}

/* The occurrences as a list, and for each face, wire and point set the one that holds it. */
iges_status EXPORT(occurrences)(const web_scene *held)
{
    static const char *const kinds[] = {"scene", "instance", "group", "solid"};
    const iges_scene *scene = held->scene;
    const iges_occurrence *occurrence;
    open_list("nodes");
    for (size_t i = 0; (occurrence = iges_scene_get_occurrence(scene, i)); i++) {
        iges_transform transform = iges_scene_get_local_transform(scene, i);
        open_object(NULL);
        put_text("kind", kinds[occurrence->kind]);
        put_number("de", occurrence->de > 0 ? occurrence->de : NAN);
        put_text("name", occurrence->name);
        put_number("definition", occurrence->definition > 0 ? occurrence->definition : NAN);
        put_text("definitionName", occurrence->definition_name);
        put_transform("transform", &transform);
        put_count("parent", occurrence->parent);
        close_value();
    }
    close_value();
    open_list("faces");
    for (size_t i = 0; i < iges_scene_count_faces(scene); i++)
        put_count(NULL, iges_scene_get_face(scene, i)->occurrence);
    close_value();
    open_list("curves");
    for (size_t i = 0; i < iges_scene_count_wires(scene); i++)
        put_count(NULL, iges_scene_get_wire(scene, i)->occurrence);
    close_value();
    open_list("pointSets");
    for (size_t i = 0; i < iges_scene_count_point_sets(scene); i++)
        put_count(NULL, iges_scene_get_point_set(scene, i)->occurrence);
    close_value();
    return IGES_OK;
}
