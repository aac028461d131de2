/* Rays, closest points, point-inside and sections. */
#include "scene.h"

typedef struct numbered_hit {
    iges_hit hit;
    size_t ray;
} numbered_hit;

static iges_status put_hits(const iges_hits *hits, size_t ray_count)
{
    size_t count = 0;
    for (size_t ray = 0; ray < ray_count; ray++)
        count += iges_hits_count(hits, ray);
    numbered_hit *rows = scratch(count, sizeof *rows), *row = rows;
    if (!rows)
        return IGES_ERR_MEMORY;
    for (size_t ray = 0; ray < ray_count; ray++)
        for (size_t i = 0; i < iges_hits_count(hits, ray); i++)
            *row++ = (numbered_hit){*iges_hits_get(hits, ray, i), ray};

    PUT_MEMBER("ray", INT32, rows, ray, count, 1);
    PUT_MEMBER("distance", FLOAT64, rows, hit.distance, count, 1);
    PUT_MEMBER("de", INT32, rows, hit.de, count, 1);
    PUT_MEMBER("face", INT32, rows, hit.face, count, 1);
    PUT_MEMBER("u", FLOAT64, rows, hit.at.u, count, 1);
    PUT_MEMBER("v", FLOAT64, rows, hit.at.v, count, 1);
    PUT_MEMBER("point", FLOAT64, rows, hit.point, count, 3);
    PUT_MEMBER("normal", FLOAT64, rows, hit.normal, count, 3);
    return IGES_OK;
}

iges_status EXPORT(rays)(web_scene *held)
{
    iges_cast_options options = {sizeof options, .first_only = get_number("first") != 0};
    const iges_ray *rays;
    size_t count;
    iges_hits *hits;
    TRY(get_items("rays", sizeof *rays, &rays, &count));
    TRY(need_index(held));
    TRY(iges_index_cast(held->index, rays, count, &options, &hits, &failure));
    iges_status status = put_hits(hits, count);
    iges_hits_free(hits);
    return status;
}

iges_status EXPORT(closest)(web_scene *held)
{
    const iges_vec3 *points;
    size_t count;
    TRY(get_items("points", sizeof *points, &points, &count));
    TRY(need_index(held));
    iges_closest *rows = scratch(count, sizeof *rows);
    if (!rows)
        return IGES_ERR_MEMORY;
    TRY(iges_index_closest(held->index, points, count, NULL, rows, &failure));
    PUT_MEMBER("distance", FLOAT64, rows, distance, count, 1);
    PUT_MEMBER("signed", FLOAT64, rows, signed_distance, count, 1);
    PUT_MEMBER("de", INT32, rows, de, count, 1);
    PUT_MEMBER("face", INT32, rows, face, count, 1);
    PUT_MEMBER("curve", INT32, rows, wire, count, 1);
    PUT_MEMBER("u", FLOAT64, rows, at.u, count, 1);
    PUT_MEMBER("v", FLOAT64, rows, at.v, count, 1);
    PUT_MEMBER("point", FLOAT64, rows, point, count, 3);
    PUT_MEMBER("normal", FLOAT64, rows, normal, count, 3);
    return IGES_OK;
}

iges_status EXPORT(contains)(web_scene *held)
{
    bool inside;
    TRY(need_index(held));
    TRY(iges_index_contains(held->index, get_vector("point"), &inside, &failure));
    put_flag("inside", inside);
    return IGES_OK;
}

static iges_status put_section(const iges_sections *sections)
{
    iges_section_measures measures = {sizeof measures};
    TRY(iges_sections_get_measures(sections, 0, &measures, &failure));
    put_number("length", measures.length);
    put_number("area", measures.area);
    put_vector("centroid", measures.centroid);
    const iges_polyline *polyline;
    open_list("curves");
    for (size_t i = 0; (polyline = iges_sections_get(sections, 0, i)); i++) {
        open_object(NULL);
        put_flag("closed", polyline->closed);
        put_points("points", polyline->points, polyline->count);
        close_value();
    }
    close_value();
    return IGES_OK;
}

iges_status EXPORT(section)(web_scene *held)
{
    iges_plane plane = {get_vector("normal"), get_number("offset")};
    iges_section_options options = {sizeof options, .tolerance = get_number("tolerance"),
                                    .with_measures = true};
    iges_sections *sections;
    TRY(need_index(held));
    TRY(iges_index_cut(held->index, &plane, 1, &options, &sections, &failure));
    iges_status status = put_section(sections);
    iges_sections_free(sections);
    return status;
}
