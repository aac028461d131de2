/* References to other files, and what the library asks of the system. */
#define _XOPEN_SOURCE 700 /* NOLINT: for mkdtemp and symlink. */
#include "base/memory.h"
#include "base/platform.h"
#include "support/deck.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define INCHES "1H,,1H;,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.,1,2HIN;"

/* An inch cube; and a block of 2 cubic inches and one of 3, which nothing places. */
static deck parts_in_inches(void)
{
    const deck_entity entities[] = {{"150,1.,1.,1.;"}, {"150,1.,1.,2.;"}, {"308,0,3HTwo,1,3;"},
                                    {"150,1.,1.,3.;"}, {"308,0,0H,1,7;"}, {"402,1,5HThree,9;", 12}};
    return deck_write(INCHES, entities, IGES_COUNT(entities));
}

static iges_status open_by_name(void *user, const char *name, const iges_options *options,
                                iges_model **model, iges_error *error)
{
    ++*(int *)user;
    char next[32];
    snprintf(next, sizeof next, "416,5Hn%04d;", *(int *)user);
    deck file = strcmp(name, "parts") == 0  ? parts_in_inches()
                : strcmp(name, "sub") == 0  ? DECK({"416,5Hparts;", 1}, {"408,1,100.,0.,0.,2.;"})
                : strcmp(name, "loop") == 0 ? DECK({"416,5Hparts;", 1}, {"416,7HTOP.IGS;", 1})
                : name[0] == 'n'            ? DECK({next, 1})
                                            : (deck){0};
    iges_status status = iges_model_read_memory(file.text, file.length, options, model, error);
    deck_free(&file);
    return status;
}

static double cubic_inches(const iges_model *model)
{
    iges_error error;
    iges_scene *scene;
    iges_survey *survey;
    iges_measures total = {sizeof total};
    assert_ok(iges_scene_create(model, NULL, &scene, &error), &error);
    assert_ok(iges_survey_create(scene, NULL, &survey, &error), &error);
    assert_ok(iges_survey_get_total(survey, &total, &error), &error);
    iges_survey_free(survey);
    iges_scene_free(scene);
    return total.face_count > 0 ? total.volume / (25.4 * 25.4 * 25.4) : 0;
}

static void each_form_is_followed(void **state)
{
    (void)state;
    const struct {
        deck_entity entities[3];
        double volume;
        int opened;
        const char *codes;
    } cases[] = {
        {{{"416,5Hparts;", 1}}, 1, 1, ""},
        {{{"416,5Hparts,3HTwo;"}, {"408,1;"}, {"408,1,200.;"}}, 4, 1, ""},
        {{{"416,5Hparts,5HThree;", 2}, {"416,5Hparts,3HTwo;", 4}}, 5, 1, ""},
        {{{"416,5Hparts;", 3}, {"420,1,0.,0.,0.,1.,1.,3.;"}}, 3, 1, ""},
        {{{"416,3Hlib,5Hparts;", 4}}, 1, 2, ""},
        {{{"416,3Hsub;", 1}, {"416,5Hparts;", 1}}, 9, 2, ""},
        {{{"416,4Hgone;", 1}, {"416,5Hparts;", 1}}, 1, 2, "external-missing"},
        {{{"416,5Hparts,4HFour;"}}, 0, 1, "external-missing"},
        {{{"416,4Hloop;", 1}}, 1, 2, "external-missing"},
        {{{"416,1Hn;", 1}}, 0, 32, "external-missing"},
    };
    for (size_t i = 0; i < IGES_COUNT(cases); i++) {
        size_t count = 1 + (size_t)(cases[i].entities[1].record != NULL) +
                       (cases[i].entities[2].record != NULL);
        deck file = deck_write(NULL, cases[i].entities, count);
        iges_model *model = deck_read(&file, false);
        iges_error error;
        int opened = 0;
        for (int again = 0; again < 2; again++)
            assert_ok(iges_model_load_external(model, "a/top.igs", open_by_name, &opened, &error),
                      &error);
        assert_int_equal(opened, cases[i].opened);
        assert_string_equal(list_codes(model).text, cases[i].codes);
        assert_near(cubic_inches(model), cases[i].volume, 1e-12);

        iges_bytes *bytes;
        assert_ok(iges_model_write_memory(model, NULL, &bytes, &error), &error);
        deck_append(&file, bytes->data, bytes->length);
        iges_model *whole = deck_read(&file, false);
        if (cases[i].volume > 0)
            assert_near(cubic_inches(whole), cases[i].volume, 1e-12);
        iges_model_free(whole);
        iges_bytes_free(bytes);
        iges_model_free(model);
    }
}

static char folder[] = "/tmp/igeskit-XXXXXX";

static int enter_folder(void **state)
{
    (void)state;
    return !mkdtemp(folder) || chdir(folder) != 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *at)
{
    (void)status, (void)kind, (void)at;
    return remove(path);
}

static int remove_folder(void **state)
{
    (void)state;
    return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void put_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static void only_the_own_folder_is_searched(void **state)
{
    (void)state;
    deck parts = parts_in_inches();
    assert_int_equal(mkdir("own", 0700), 0);
    put_file("own/Parts.IGS", parts.text);
    put_file("outside.igs", parts.text);
    assert_int_equal(symlink("../outside.igs", "own/link.igs"), 0);
    deck_free(&parts);
    const char *records[] = {"416,16HC:\\cad\\parts.igs;", "416,5Hparts;", "416,14H../outside.igs;",
                             "416,8Hlink.igs;", "416,2H..;"};
    for (size_t i = 0; i < IGES_COUNT(records); i++) {
        deck file = DECK({records[i], 1});
        iges_model *model = deck_read(&file, false);
        iges_error error;
        assert_ok(iges_model_load_external_files(model, "own/top.igs", &error), &error);
        assert_near(cubic_inches(model), i < 2, 1e-12);
        assert_string_equal(list_codes(model).text, i < 2 ? "" : "external-missing");
        iges_model_free(model);
    }
}

static void the_least_cpu_quota_holds(void **state)
{
    (void)state;
    assert_true(mkdir("fs", 0700) == 0 && mkdir("fs/a", 0700) == 0 && mkdir("fs/cpu", 0700) == 0);
    put_file("v2", "0::/a/hidden\n");
    put_file("fs/a/cpu.max", "max 100000\n");
    assert_int_equal(iges_cpu_quota("v2", "fs"), 0);
    put_file("fs/cpu.max", "450000 100000\n");
    assert_int_equal(iges_cpu_quota("v2", "fs"), 5);
    put_file("fs/a/cpu.max", "50000 100000\n");
    assert_int_equal(iges_cpu_quota("v2", "fs"), 1);

    put_file("v1", "5:cpuset:/a\n4:cpuacct,cpu:/\n");
    put_file("fs/cpu/cpu.cfs_period_us", "100000\n");
    put_file("fs/cpu/cpu.cfs_quota_us", "-1\n");
    assert_int_equal(iges_cpu_quota("v1", "fs"), 0);
    put_file("fs/cpu/cpu.cfs_quota_us", "300000\n");
    assert_int_equal(iges_cpu_quota("v1", "fs"), 3);
    assert_int_equal(iges_cpu_quota("none", "fs"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_form_is_followed),
        cmocka_unit_test(only_the_own_folder_is_searched),
        cmocka_unit_test(the_least_cpu_quota_holds),
    };
    return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
