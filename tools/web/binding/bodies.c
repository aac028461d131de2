/* Bodies, and the shapes and holes that are recognised on them. */
#include "scene.h"

static iges_status put_path(const iges_scene *scene, size_t occurrence)
{
    size_t count = iges_scene_list_path(scene, occurrence, NULL, 0);
    const char **names = scratch(count, sizeof *names);
    if (!names)
        return IGES_ERR_MEMORY;
    iges_scene_list_path(scene, occurrence, names, count);
    open_list("path");
    for (size_t i = 0; i < count; i++)
        put_text(NULL, names[i]);
    close_value();
    return IGES_OK;
}

static iges_status put_body(const web_scene *held, const iges_body *body)
{
    put_count("number", body->number);
    put_source(&body->source);
    put_flag("closed", body->closed);
    put_count("openEdges", body->open_edge_count);
    put_number("maxGap", body->max_gap);
    put_count("occurrence", body->occurrence);
    TRY(put_path(held->scene, body->occurrence));

    open_list("faces");
    for (size_t i = 0; i < body->face_count; i++) {
        iges_brep_face face = {sizeof face};
        TRY(iges_topology_get_face(held->topology, body->first_face + i, &face, &failure));
        put_count(NULL, face.scene_face);
    }
    close_value();

    iges_vec3 *points = scratch(body->vertex_count, sizeof *points);
    if (!points)
        return IGES_ERR_MEMORY;
    for (size_t i = 0; i < body->vertex_count; i++) {
        iges_brep_vertex vertex = {sizeof vertex};
        TRY(iges_topology_get_vertex(held->topology, body->first_vertex + i, &vertex, &failure));
        points[i] = vertex.point;
    }
    put_points("vertices", points, body->vertex_count);
    return IGES_OK;
}

iges_status EXPORT(bodies)(web_scene *held)
{
    TRY(need_topology(held));
    open_list("items");
    for (size_t i = 0; i < iges_topology_count_bodies(held->topology); i++) {
        iges_body body = {sizeof body};
        TRY(iges_topology_get_body(held->topology, i, &body, &failure));
        open_object(NULL);
        TRY(put_body(held, &body));
        close_value();
    }
    close_value();
    return IGES_OK;
}

static iges_status put_shapes(const iges_scene *scene, const iges_recognition *recognition)
{
    open_list("shapes");
    for (size_t i = 0; i < iges_scene_count_faces(scene); i++) {
        iges_face_shape shape = {sizeof shape};
        TRY(iges_recognition_get_shape(recognition, i, &shape, &failure));
        open_object(NULL);
        put_number("de", iges_scene_get_face(scene, i)->source.de);
        put_text("shape", iges_shape_kind_name(shape.kind));
        put_vector("origin", shape.origin);
        put_vector("axis", shape.axis);
        put_number("radius", shape.radius);
        put_number("minorRadius", shape.minor_radius);
        put_number("angle", shape.angle);
        put_number("deviation", shape.deviation);
        put_flag("concave", shape.concave);
        close_value();
    }
    close_value();
    return IGES_OK;
}

static iges_status put_holes(const iges_recognition *recognition)
{
    open_list("holes");
    for (size_t i = 0; i < iges_recognition_count_holes(recognition); i++) {
        iges_hole hole = {sizeof hole};
        TRY(iges_recognition_get_hole(recognition, i, &hole, &failure));
        open_object(NULL);
        put_vector("origin", hole.origin);
        put_vector("axis", hole.axis);
        put_number("radius", hole.radius);
        put_number("depth", hole.depth);
        put_flag("through", hole.through);
        open_list("faces");
        for (size_t k = 0; k < hole.face_count; k++)
            put_count(NULL, iges_recognition_get_hole_face(recognition, i, k));
        close_value();
        close_value();
    }
    close_value();
    return IGES_OK;
}

iges_status EXPORT(recognize)(const web_scene *held)
{
    iges_recognition_options options = {sizeof options, .tolerance = get_number("tolerance")};
    iges_recognition *recognition;
    TRY(iges_recognition_create(held->scene, &options, &recognition, &failure));
    iges_status status = put_shapes(held->scene, recognition);
    if (status == IGES_OK)
        status = put_holes(recognition);
    open_diagnostics(held);
    put_diagnostics(iges_recognition_get_diagnostics(recognition));
    close_value();
    iges_recognition_free(recognition);
    return status;
}
