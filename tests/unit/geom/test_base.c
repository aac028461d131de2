/* Memory, diagnostics, threads and the numerical tools that the other layers stand on. */
#include "support/check.h"

#include "base/error.h"
#include "base/gauss.h"
#include "base/parallel.h"
#include "base/polynomial.h"
#include "base/random.h"
#include "base/vector.h"

#include <string.h>

static iges_context *new_context(iges_options options)
{
    iges_context *context;
    assert_ok(iges_context_create(&options, &context, NULL), NULL);
    return context;
}

static void cap_counts_what_is_held_now(void **state)
{
    (void)state;
    iges_context *context = new_context((iges_options){.memory_cap = 1000});
    void *first = iges_alloc(context, 600, 1);
    assert_non_null(first);
    assert_null(iges_alloc(context, 600, 1));
    iges_error error;
    assert_int_equal(iges_no_memory(context, &error), IGES_ERR_MEMORY);
    assert_non_null(strstr(error.message, "cap of 1000"));
    iges_free(first);
    void *second = iges_alloc(context, 600, 1);
    assert_non_null(second);
    iges_free(second);
    assert_null(iges_alloc(context, SIZE_MAX / 2, 4));
    assert_int_equal(context->held, 0);
    iges_context_free(context);
}

static void arena_blocks_do_not_overlap(void **state)
{
    (void)state;
    enum { COUNT = 300 };
    iges_context *context = new_context((iges_options){.memory_cap = SIZE_MAX});
    iges_arena arenas[2] = {{context}, {context}};
    unsigned char *blocks[COUNT];
    size_t sizes[COUNT];
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT; i++) {
        sizes[i] = 1 + iges_random_next(&seed) % (i % 50 == 0 ? 900000 : 3000);
        blocks[i] = iges_arena_alloc(&arenas[i % 2], sizes[i], 1);
        assert_int_equal((uintptr_t)blocks[i] % 16, 0);
        memset(blocks[i], (int)(i % 251), sizes[i]);
    }
    iges_arena_adopt(&arenas[0], &arenas[1]);
    for (size_t i = 0; i < COUNT; i++)
        assert_true(blocks[i][0] == i % 251 && blocks[i][sizes[i] - 1] == i % 251);
    iges_arena_release(&arenas[0]);
    assert_int_equal(context->held, 0);
    iges_context_free(context);
}

static void older_and_newer_callers_share_what_both_know(void **state)
{
    (void)state;
    struct {
        size_t size;
        int64_t a, b;
    } ours, theirs = {2 * sizeof(int64_t), 1, 2};
    iges_sized_read(&ours, sizeof ours, &theirs);
    assert_true(ours.a == 1 && ours.b == 0);
    ours.a = ours.b = 7;
    iges_sized_write(&theirs, &ours, sizeof ours);
    assert_true(theirs.size == 2 * sizeof(int64_t) && theirs.a == 7 && theirs.b == 2);
}

static void long_message_is_cut_between_characters(void **state)
{
    (void)state;
    char text[1002] = "x";
    for (size_t i = 1; i < 1001; i += 2)
        memcpy(text + i, "\xc3\xa4", 3);
    iges_error error;
    iges_describe(&error, IGES_ERR_FORMAT, IGES_NOWHERE, "%s", text);
    assert_string_equal(error.message + strlen(error.message) - 5, "\xc3\xa4...");
}

static iges_status fail_from_item_500(void *user, size_t begin, size_t end, int worker,
                                      iges_error *error)
{
    (void)worker;
    for (size_t i = begin; i < end; i++) {
        if (i >= 500)
            return iges_fail(error, IGES_ERR_DOMAIN, "item %zu", i);
        ((int *)user)[i]++;
    }
    return IGES_OK;
}

static void job_does_each_item_once_and_reports_the_earliest_failure(void **state)
{
    (void)state;
    iges_context *context = new_context((iges_options){.threads = 8});
    int visits[500] = {0};
    iges_job job = {fail_from_item_500, visits, .count = 900, .grain = 7};
    iges_error error;
    assert_int_equal(iges_run_job(context, &job, &error), IGES_ERR_DOMAIN);
    assert_string_equal(error.message, "item 500");
    for (size_t i = 0; i < 500; i++)
        assert_int_equal(visits[i], 1);
    iges_context_free(context);
}

static void gauss_rules_integrate_powers_exactly(void **state)
{
    (void)state;
    for (int count = 1; count <= IGES_MAX_GAUSS_POINTS; count++) {
        iges_gauss_rule rule = iges_gauss(count);
        for (int power = 0; power < 2 * count; power++) {
            double sum = 0;
            for (int i = 0; i < count; i++)
                sum += rule.weights[i] * pow(rule.nodes[i], power);
            assert_near(sum, 1.0 / (power + 1), 5e-16);
        }
    }
}

static void roots_of_a_product_are_those_of_its_factors(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int degree = 1; degree <= 9; degree++) {
        double polynomial[10] = {1}, product[10], expected[9], found[9];
        for (int i = 0; i < degree; i++) {
            double offset = degree % 2 == 1 ? 0.5 : iges_random_between(&seed, 0.2, 0.8);
            expected[i] = (i + offset) / degree;
            iges_bernstein_multiply(polynomial, i, (double[]){-expected[i], 1 - expected[i]}, 1,
                                    product);
            memcpy(polynomial, product, (size_t)(i + 2) * sizeof *product);
        }
        assert_int_equal(iges_bernstein_roots(polynomial, degree, found), degree);
        for (int i = 0; i < degree; i++)
            assert_near(found[i], expected[i], 1e-13);
    }
}

static void inverse_undoes_a_skewed_map(void **state)
{
    (void)state;
    iges_transform map = {{{2, 1, 0, 5}, {0, -1, 3, 6}, {1, 0, 1, 7}}};
    iges_transform inverse = iges_transform_invert(&map);
    iges_transform both = iges_transform_compose(&inverse, &map);
    assert_vec3_near(transform_point(&both, vec3(1, 2, 3)), vec3(1, 2, 3), 1e-13);
    assert_false(iges_transform_is_similarity(&map, 1e-6));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cap_counts_what_is_held_now),
        cmocka_unit_test(arena_blocks_do_not_overlap),
        cmocka_unit_test(older_and_newer_callers_share_what_both_know),
        cmocka_unit_test(long_message_is_cut_between_characters),
        cmocka_unit_test(job_does_each_item_once_and_reports_the_earliest_failure),
        cmocka_unit_test(gauss_rules_integrate_powers_exactly),
        cmocka_unit_test(roots_of_a_product_are_those_of_its_factors),
        cmocka_unit_test(inverse_undoes_a_skewed_map),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
