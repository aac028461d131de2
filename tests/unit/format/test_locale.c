/* No exercise changes under a locale whose decimal mark is a comma. */
#include "base/memory.h"
#include "support/exercises.h"

#include <locale.h>
#include <string.h>

enum { BATCH = 6 };

/* That of the environment if it has a comma, or else one that is often installed. */
static const char *find_comma_locale(void)
{
    static const char *const NAMES[] = {"", "de_DE.UTF-8", "fr_FR.UTF-8", "tr_TR.UTF-8"};
    for (size_t i = 0; i < IGES_COUNT(NAMES); i++)
        if (setlocale(LC_ALL, NAMES[i]) && strcmp(localeconv()->decimal_point, ",") == 0)
            return NAMES[i];
    return NULL;
}

static uint64_t digest_under(const char *locale, const exercise *task, const char *file)
{
    bench at;
    assert_non_null(setlocale(LC_ALL, locale));
    bench_open(&at, file, (iges_options){0}, BATCH);
    uint64_t digest = exercise_digest(task, &at);
    bench_close(&at);
    return digest;
}

static void results_and_messages_ignore_the_locale(void **state)
{
    (void)state;
    const char *comma = find_comma_locale();
    if (!comma)
        skip();
    for (const exercise *task = EXERCISES; task < EXERCISES + EXERCISE_COUNT; task++)
        for (const char *const *file = task->files; *file; file++)
            if (digest_under(comma, task, *file) != digest_under("C", task, *file))
                fail_msg("%s on %s depends on the locale", task->name, *file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_and_messages_ignore_the_locale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
