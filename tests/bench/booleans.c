/* A row on Boolean trees: the seeded random ones of tests/solids, from recipe to faces. */
#include "bench/bench.h"
#include "solids/random_trees.h"

enum { TREES = 30 };

#define AGREEMENT 1e-3 /* Of the volume. */

typedef struct forest {
    random_tree trees[TREES];
    iges_model *models[TREES];
    iges_scene *scenes[TREES];
    void *shapes[TREES];
} forest;

static void evaluate(void *user)
{
    forest *work = user;
    for (size_t i = 0; i < TREES; i++) {
        iges_scene_free(work->scenes[i]);
        work->scenes[i] = build_scene(work->models[i]);
    }
}

#ifdef HAVE_OCCT
static void evaluate_by_peer(void *user)
{
    forest *work = user;
    for (size_t i = 0; i < TREES; i++) {
        occt_shape_destroy(work->shapes[i]);
        work->shapes[i] = occt_evaluate_tree(&work->trees[i]);
    }
}

static void compare_with_peer(const trial *run, forest *work)
{
    time_side(run, OCCT, PROCESSOR_TIME, evaluate_by_peer, work);
    run->result->running = OCCT; /* Its volumes take longer than all the rest. */
    for (size_t i = 0; i < TREES; i++) {
        iges_survey *survey;
        iges_measures total = {sizeof total};
        iges_error error;
        require(iges_survey_create(work->scenes[i], NULL, &survey, &error), &error);
        require(iges_survey_get_total(survey, &total, &error), &error);
        double volume = isnan(total.volume) ? 0 : total.volume;
        tally_answer(run,
                     fabs(occt_shape_volume(work->shapes[i]) - volume) <= AGREEMENT * (volume + 1));
        iges_survey_free(survey);
        occt_shape_destroy(work->shapes[i]);
    }
}
#endif

void row_booleans(const trial *run)
{
    static forest work;
    iges_error error;
    for (size_t i = 0; i < TREES; i++) {
        work.trees[i] = draw_tree(i + 1, run->variant);
        require(iges_model_create(&ONE_THREAD, &work.models[i], &error), &error);
        if (add_tree(work.models[i], &work.trees[i], 0, work.trees[i].count) == 0)
            give_up("a tree cannot be added");
    }
    run->result->units = TREES;
    time_side(run, OURS, PROCESSOR_TIME, evaluate, &work);
#ifdef HAVE_OCCT
    compare_with_peer(run, &work);
#endif
    for (size_t i = 0; i < TREES; i++) {
        iges_scene_free(work.scenes[i]);
        iges_model_free(work.models[i]);
    }
}
