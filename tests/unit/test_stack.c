/* How much of the caller's stack a call takes, against what the manual states. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: for pthread_attr_setstack. */
#include "support/deck.h"
#include "support/exercises.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL = 512 << 10, NESTED = 1 << 20, GIVEN = 16 << 20, PAINT = 0xa5 };

/* The stack is painted beforehand, and grows downwards. */
static void assert_within_stack(const char *name, size_t stated, void *(*run)(void *), void *user)
{
    unsigned char *stack = memset(aligned_alloc(1 << 16, GIVEN), PAINT, GIVEN);
    pthread_attr_t attributes;
    pthread_t thread;
    void *failed;
    assert_int_equal(pthread_attr_init(&attributes), 0);
    assert_int_equal(pthread_attr_setstack(&attributes, stack, GIVEN), 0);
    assert_int_equal(pthread_create(&thread, &attributes, run, user), 0);
    assert_int_equal(pthread_join(thread, &failed), 0);
    pthread_attr_destroy(&attributes);
    size_t used = GIVEN;
    while (stack[GIVEN - used] == PAINT)
        used--;
    free(stack);
    printf("%s: %zu KiB\n", name, used >> 10);
    assert_null(failed);
    assert_in_range(used, 1, stated);
}

static void *run_exercises(void *user)
{
    for (size_t i = 0; i < EXERCISE_COUNT; i++) {
        for (const char *const *file = EXERCISES[i].files; *file; file++) {
            bench at;
            uint64_t digest = 0;
            iges_error error;
            bench_open(&at, *file, (iges_options){.threads = 1}, 16);
            iges_status status = EXERCISES[i].run(&at, &digest, &error);
            bench_close(&at);
            if (status != IGES_OK)
                return user;
        }
    }
    return NULL;
}

static void every_call_keeps_within_it(void **state)
{
    assert_within_stack("all exercises", USUAL, run_exercises, state);
}

/* The last entity is a shape, or is refused as too deep. */
static void *use_last_entity(void *user)
{
    iges_model *model = deck_read(user, false);
    iges_de last = 2 * (iges_de)iges_model_count_entities(model) - 1;
    iges_scene *scene;
    iges_survey *survey = NULL;
    const iges_surface *surface;
    iges_status status =
        iges_scene_create(model, &(iges_scene_options){0, &last, 1, .threads = 1}, &scene, NULL);
    if (status == IGES_OK)
        status = iges_survey_create(scene, &(iges_survey_options){.threads = 1}, &survey, NULL);
    if (iges_model_get_surface(model, last, &surface, NULL) == IGES_OK) {
        static iges_vec3 derivatives[IGES_DERIVATIVE_COUNT(IGES_MAX_ORDER)];
        status =
            iges_surface_eval(surface, &(iges_uv){0.5, 0.5}, 1,
                              &(iges_surface_request){0, IGES_MAX_ORDER, 1, derivatives}, NULL);
    }
    iges_survey_free(survey);
    iges_scene_free(scene);
    iges_model_free(model);
    return status == IGES_OK || status == IGES_ERR_LIMIT ? NULL : user;
}

static void so_does_the_deepest_nesting(void **state)
{
    (void)state;
    enum { MOST = 999 };
    const char *patch = "128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,0.,0.,0.,1.,0.,"
                        "0.,0.,1.,0.,1.,1.,0.2,0.,1.,0.,1.;";
    const struct {
        const char *first, *opening;
        int form, depth;
    } chains[] = {{patch, "402,1", 7, MOST - 1},
                  {patch, "140,0.,0.,1.,0.01", 0, 6},
                  {"110,0.,0.,0.,1.,0.,0.;", "102,1", 0, 63},
                  {"158,1.;", "430", 0, 255}};
    for (size_t i = 0; i < sizeof chains / sizeof *chains; i++) {
        static char records[MOST][32];
        static deck_entity entities[MOST];
        entities[0] = (deck_entity){chains[i].first};
        for (int k = 1; k <= chains[i].depth; k++) {
            snprintf(records[k], sizeof records[k], "%s,%d;", chains[i].opening, 2 * k - 1);
            entities[k] = (deck_entity){records[k], chains[i].form};
        }
        deck file = deck_write(NULL, entities, (size_t)chains[i].depth + 1);
        assert_within_stack(chains[i].opening, NESTED, use_last_entity, &file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_call_keeps_within_it),
                                       cmocka_unit_test(so_does_the_deepest_nesting)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
