/* A draft, read and measured, for tests of faces and scenes. */
#ifndef IGES_SUPPORT_SURVEYED_H
#define IGES_SUPPORT_SURVEYED_H

#include "support/draft.h"

typedef struct surveyed {
    iges_model *model;
    iges_scene *scene;
    iges_survey *survey;
    iges_measures total;
} surveyed;

/* `options` may be NULL. */
surveyed survey_draft(draft *file, const iges_scene_options *options);
void surveyed_free(surveyed *result);

size_t count_code(const iges_diagnostics *diagnostics, const char *code);

/* To the 1e-9 that measures promise. */
#define assert_measure(found, expected)                                                            \
    assert_near(found, expected, 1e-9 * fabs((double)(expected)))

#define assert_box(found, low, high)                                                               \
    do {                                                                                           \
        assert_vec3_near((found).min, low, 1e-9);                                                  \
        assert_vec3_near((found).max, high, 1e-9);                                                 \
    } while (0)

#endif
