#include "support/building.h"

#include "support/invariants.h"

#include <stdlib.h>
#include <string.h>

iges_error building_error;
iges_de building_added;

int building_setup(void **state)
{
    iges_model *model;
    iges_status status = iges_model_create(NULL, &model, NULL);
    *state = model;
    return status;
}

int building_teardown(void **state)
{
    iges_model *model = *state, *copy = written_and_read(model, NULL);
    const char *broken = find_broken_invariant(model);
    if (broken)
        fail_msg("%s", broken);
    const iges_diagnostic *finding = iges_diagnostics_get(iges_model_get_diagnostics(copy), 0);
    if (finding)
        fail_msg("D%d does not conform: %s", finding->de, finding->message);
    assert_unchanged(copy, written_text(model));
    iges_model_free(copy);
    iges_model_free(model);
    return 0;
}

iges_de building_expect_added(iges_status status, const char *file, int line)
{
    check_ok(status, &building_error, file, line);
    return building_added;
}

void check_refused(iges_status found, iges_status expected, const char *words, const char *file,
                   int line)
{
    if (found == expected && strstr(building_error.message, words))
        return;
    print_error("found %s (%s), expected %s (%s)\n", iges_status_name(found),
                found == IGES_OK ? "" : building_error.message, iges_status_name(expected), words);
    _fail(file, line);
}

iges_vec3 point_on_curve(const iges_model *model, iges_de de, double t)
{
    const iges_curve *curve;
    iges_vec3 point;
    assert_done(iges_model_get_curve(model, de, &curve, &building_error));
    assert_done(iges_curve_point(curve, t, &point, &building_error));
    return point;
}

iges_vec3 point_on_surface(const iges_model *model, iges_de de, double u, double v)
{
    const iges_surface *surface;
    iges_vec3 point;
    assert_done(iges_model_get_surface(model, de, &surface, &building_error));
    assert_done(iges_surface_point(surface, u, v, &point, &building_error));
    return point;
}

iges_entity_info info_of(const iges_model *model, iges_de de)
{
    iges_entity_info info = {sizeof info};
    assert_done(iges_model_get_entity(model, de, &info, &building_error));
    return info;
}

char *written_text(const iges_model *model)
{
    iges_bytes *bytes;
    assert_ok(iges_model_write_memory(model, NULL, &bytes, NULL), NULL);
    char *text = malloc(bytes->length + 1);
    if (text)
        memcpy(text, bytes->data, bytes->length + 1);
    iges_bytes_free(bytes);
    assert_non_null(text);
    return text;
}

iges_model *written_and_read(const iges_model *model, const iges_write_options *options)
{
    iges_bytes *bytes;
    iges_model *copy;
    assert_done(iges_model_write_memory(model, options, &bytes, &building_error));
    assert_done(iges_model_read_memory(bytes->data, bytes->length, &(iges_options){.strict = true},
                                       &copy, &building_error));
    iges_bytes_free(bytes);
    return copy;
}

void assert_unchanged(const iges_model *model, char *before)
{
    char *after = written_text(model);
    assert_string_equal(before, after);
    free(before);
    free(after);
}
