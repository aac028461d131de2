/* Name patterns, against POSIX's own. */
#include "base/random.h"
#include "support/check.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

static void patterns_agree_with_the_c_library(void **state)
{
    static const char *const pieces[] = {"a",
                                         "b",
                                         "1",
                                         "*",
                                         "*",
                                         "?",
                                         "\\*",
                                         "[ab]",
                                         "[!a]",
                                         "[a-c]",
                                         "[]a]",
                                         "[a-]",
                                         "[[:digit:]b]",
                                         "[![:alpha:]]",
                                         "]"};
    (void)state;
    size_t matched = 0;
    for (uint64_t round = 0, seed = 0; round < 20000; round++) {
        char pattern[64] = "", name[8] = "";
        for (size_t i = 0, length = 0; i < round % 5; i++)
            length += (size_t)snprintf(
                pattern + length, sizeof pattern - length, "%s",
                pieces[iges_random_next(&seed) % (sizeof pieces / sizeof *pieces)]);
        for (size_t i = 0; i < round % 4; i++)
            name[i] = "abc1*]-"[iges_random_next(&seed) % 7];
        bool expected = strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0;
        if (iges_name_matches(pattern, name) != expected)
            fail_msg("'%s' on '%s'", pattern, name);
        matched += expected;
    }
    assert_true(matched > 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(patterns_agree_with_the_c_library)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
