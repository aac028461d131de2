/* Clocks, child processes and scratch files. */
#define _DEFAULT_SOURCE
#include "bench/bench.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { PATH_SIZE = 4096, KIBIBYTE = 1024 };

const iges_options ONE_THREAD = {sizeof ONE_THREAD, .threads = 1};

static char scratch_folder[PATH_SIZE];

_Noreturn void give_up(const char *what)
{
    fprintf(stderr, "igesbench: %s\n", what);
    _Exit(EXIT_FAILURE);
}

void *allocate(size_t count, size_t size)
{
    void *block = calloc(count + 1, size);
    if (!block)
        give_up("out of memory");
    return block;
}

void require(iges_status status, const iges_error *error)
{
    if (status != IGES_OK)
        give_up(error->message);
}

iges_model *read_model(const char *path, const iges_options *options)
{
    iges_model *model;
    iges_error error;
    iges_status status = iges_model_read_file(path, options, &model, &error);
    if (status == IGES_ERR_FORMAT)
        _Exit(EXIT_SUCCESS);
    require(status, &error);
    return model;
}

iges_scene *build_scene(const iges_model *model)
{
    iges_scene *scene;
    iges_error error;
    require(iges_scene_create(model, NULL, &scene, &error), &error);
    return scene;
}

iges_box face_box(const iges_scene *scene)
{
    iges_survey_options options = {sizeof options, .skip_volume = true};
    iges_measures total = {sizeof total};
    iges_survey *survey;
    iges_error error;
    require(iges_survey_create(scene, &options, &survey, &error), &error);
    bool found = iges_survey_get_total(survey, &total, NULL) == IGES_OK && total.area > 0;
    iges_survey_free(survey);
    return found ? total.box : box_empty();
}

void even_steps(iges_range range, size_t count, double *steps)
{
    for (size_t i = 0; i < count; i++)
        steps[i] = iges_range_step(range, i, count);
}

double clock_now(clock_kind clock)
{
    struct timespec now;
    clock_gettime(clock == WALL_TIME ? CLOCK_MONOTONIC : CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double median_of(double *values, size_t count)
{
    qsort(values, count, sizeof *values, iges_compare_doubles);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

double best_time(double patience, clock_kind clock, work_fn *work, void *user)
{
    double best = INFINITY, spent = 0;
    do {
        double start = clock_now(clock);
        work(user);
        double taken = clock_now(clock) - start;
        best = iges_min(best, taken);
        spent += taken;
    } while (spent < patience);
    return best;
}

double best_warm_time(double patience, clock_kind clock, work_fn *work, void *user)
{
    work(user);
    return best_time(patience, clock, work, user);
}

void time_side(const trial *run, side who, clock_kind clock, work_fn *work, void *user)
{
    run->result->running = who;
    run->result->figure[who] += best_time(run->patience, clock, work, user);
    run->result->running = OURS;
}

void tally_answer(const trial *run, bool agreed)
{
    run->result->compared++;
    run->result->agreed += agreed;
}

/* Status 1 only says that something in the file was wrong. */
double peak_bytes_of(work_fn *work, void *user)
{
    pid_t child = fork();
    if (child == 0) {
        work(user);
        _Exit(EXIT_SUCCESS);
    }
    int status = 0;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0 || !WIFEXITED(status) ||
        WEXITSTATUS(status) > 1)
        give_up("a child process failed");
    return (double)usage.ru_maxrss * KIBIBYTE;
}

static void become_command(void *user)
{
    const command *called = user;
    int output = open(called->output, O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
    int silence = open("/dev/null", O_WRONLY);
    if (output >= 0 && dup2(output, STDOUT_FILENO) >= 0 && dup2(silence, STDERR_FILENO) >= 0)
        execv(called->arguments[0], (char *const *)called->arguments);
    _Exit(2);
}

void run_command(void *user)
{
    ((command *)user)->peak_bytes = peak_bytes_of(become_command, user);
}

void scratch_open(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(scratch_folder, sizeof scratch_folder, "%s/igesbench-XXXXXX",
             parent ? parent : "/tmp");
    if (!mkdtemp(scratch_folder))
        give_up("cannot make a scratch folder");
}

const char *scratch_path(const char *name)
{
    static char path[2 * PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s", scratch_folder, name);
    return path;
}

void scratch_close(void)
{
    DIR *folder = opendir(scratch_folder);
    if (!folder)
        return;
    for (struct dirent *entry; (entry = readdir(folder));) {
        if (entry->d_name[0] != '.')
            unlink(scratch_path(entry->d_name));
    }
    closedir(folder);
    rmdir(scratch_folder);
}

char *generated_model(int megabytes)
{
    char size[32], name[64];
    snprintf(size, sizeof size, "%d", megabytes);
    snprintf(name, sizeof name, "model-%d.igs", megabytes);
    char *path = strdup(scratch_path(name));
    if (!path)
        give_up("out of memory");
    if (access(path, R_OK) != 0)
        run_command(
            &(command){(const char *[]){GENERATOR, "surfaces", size, path, NULL}, "/dev/null"});
    return path;
}
