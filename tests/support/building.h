/* Models that are built in C, and what they are written as. */
#ifndef IGES_SUPPORT_BUILDING_H
#define IGES_SUPPORT_BUILDING_H

#include "base/vector.h"
#include "support/check.h"

/* For cmocka: a new, empty model as the state. Teardown checks that it is written as it should be.
 */
int building_setup(void **state);
int building_teardown(void **state);
#define building_test(test) cmocka_unit_test_setup_teardown(test, building_setup, building_teardown)

/* What the latest of the calls below has said. */
extern iges_error building_error;

/* ADD(line, .end = {1, 0, 0}) adds to `model`, must succeed, and gives the DE number. */
extern iges_de building_added;
#define TRY_ADD(kind, ...)                                                                         \
    iges_model_add_##kind(model, &(iges_##kind##_def){.size = 0, __VA_ARGS__}, &building_added,    \
                          &building_error)
#define ADD(kind, ...) building_expect_added(TRY_ADD(kind, __VA_ARGS__), __FILE__, __LINE__)
#define TRY_SET(kind, de, ...)                                                                     \
    iges_model_set_##kind(model, de, &(iges_##kind##_def){.size = 0, __VA_ARGS__}, &building_error)
#define assert_done(call) assert_ok(call, &building_error)

iges_de building_expect_added(iges_status status, const char *file, int line);

void check_refused(iges_status found, iges_status expected, const char *words, const char *file,
                   int line);
#define assert_refused(call, status, words) check_refused(call, status, words, __FILE__, __LINE__)

iges_vec3 point_on_curve(const iges_model *model, iges_de de, double t);
iges_vec3 point_on_surface(const iges_model *model, iges_de de, double u, double v);
iges_entity_info info_of(const iges_model *model, iges_de de);

/* The text of the whole model, for free(). */
char *written_text(const iges_model *model);

/* Whether it is still written as `before`, which this frees. */
void assert_unchanged(const iges_model *model, char *before);

/* Writes it, perhaps in part, and reads that strictly. */
iges_model *written_and_read(const iges_model *model, const iges_write_options *options);

#endif
