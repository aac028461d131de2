#include "support/surveyed.h"

#include <string.h>

surveyed survey_draft(draft *file, const iges_scene_options *options)
{
    surveyed result = {draft_read(file), .total.size = sizeof result.total};
    iges_error error;
    assert_ok(iges_scene_create(result.model, options, &result.scene, &error), &error);
    assert_ok(iges_survey_create(result.scene, NULL, &result.survey, &error), &error);
    assert_ok(iges_survey_get_total(result.survey, &result.total, &error), &error);
    return result;
}

void surveyed_free(surveyed *result)
{
    iges_survey_free(result->survey);
    iges_scene_free(result->scene);
    iges_model_free(result->model);
}

size_t count_code(const iges_diagnostics *diagnostics, const char *code)
{
    size_t count = 0;
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++)
        count += strcmp(iges_diagnostics_get(diagnostics, i)->code, code) == 0;
    return count;
}
