/* Mass properties. */
#include "scene.h"

#include <math.h>

static iges_status need_survey(web_scene *held)
{
    iges_survey_options options = {sizeof options, .with_inertia = true};
    return held->survey ? IGES_OK
                        : iges_survey_create(held->scene, &options, &held->survey, &failure);
}

static void put_extent(const iges_measures *measures)
{
    put_vector("centroid", measures->centroid);
    put_box("box", measures->box);
}

static void put_mass_properties(const iges_measures *measures, const iges_inertia *inertia)
{
    put_count("faces", measures->face_count);
    put_count("openEdges", measures->open_edge_count);
    put_number("area", measures->area);
    put_number("volume", measures->volume);
    put_extent(measures);
    put_number("mass", inertia->mass);
    put_numbers("inertia", inertia->tensor, 6);
    put_numbers("principalMoments", inertia->principal, 3);
    if (isnan(inertia->mass)) {
        put_number("principalAxes", NAN);
        return;
    }
    open_list("principalAxes");
    for (int i = 0; i < 3; i++)
        put_vector(NULL, inertia->axes[i]);
    close_value();
}

static iges_status put_bodies(const iges_survey *survey, double density)
{
    const iges_topology *topology = iges_survey_get_topology(survey);
    open_list("bodies");
    for (size_t i = 0; i < iges_topology_count_bodies(topology); i++) {
        iges_body body = {sizeof body};
        iges_measures measures = {sizeof measures};
        iges_inertia inertia = {sizeof inertia};
        TRY(iges_topology_get_body(topology, i, &body, &failure));
        TRY(iges_survey_get_body(survey, i, &measures, &failure));
        TRY(iges_survey_get_inertia(survey, i, density, &inertia, &failure));
        open_object(NULL);
        put_count("number", body.number);
        put_mass_properties(&measures, &inertia);
        close_value();
    }
    close_value();
    return IGES_OK;
}

iges_status EXPORT(measure)(web_scene *held, double density)
{
    iges_measures total = {sizeof total};
    iges_inertia inertia = {sizeof inertia};
    TRY(need_survey(held));
    TRY(iges_survey_get_total(held->survey, &total, &failure));
    TRY(iges_survey_get_total_inertia(held->survey, density, &inertia, &failure));
    put_mass_properties(&total, &inertia);
    put_count("solids", total.solid_count);
    put_count("openBodies", total.open_body_count);
    put_count("curves", total.wire_count);
    put_number("length", total.length);
    TRY(put_bodies(held->survey, density));
    open_diagnostics(held);
    put_diagnostics(iges_survey_get_diagnostics(held->survey));
    close_value();
    return IGES_OK;
}

iges_status EXPORT(measure_face)(web_scene *held, size_t face)
{
    iges_measures measures = {sizeof measures};
    TRY(need_survey(held));
    TRY(iges_survey_get_face(held->survey, face, &measures, &failure));
    put_number("area", measures.area);
    put_extent(&measures);
    return IGES_OK;
}

iges_status EXPORT(measure_surface)(const iges_surface *surface)
{
    iges_measures measures = {sizeof measures};
    TRY(iges_surface_measure(surface, NULL, NULL, &measures, &failure));
    put_number("area", measures.area);
    put_extent(&measures);
    return IGES_OK;
}

iges_status EXPORT(measure_curve)(const iges_curve *curve)
{
    iges_measures measures = {sizeof measures};
    TRY(iges_curve_measure(curve, NULL, &measures, &failure));
    put_number("length", measures.length);
    put_extent(&measures);
    return IGES_OK;
}
