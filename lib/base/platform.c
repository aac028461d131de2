/* What is the same on POSIX and, with MinGW's threads, on Windows. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: the C library's own switch, for strtok_r. */
#include "base/platform.h"

#include "base/file_name.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(pthread_mutex_t) <= sizeof(iges_mutex), "iges_mutex is too small");
_Static_assert(sizeof(pthread_t) <= sizeof((iges_thread *)0)->storage, "iges_thread is too small");

/* Evaluation keeps its tables on the stack, and some systems give a thread as little as 128 KiB. */
enum { THREAD_STACK_SIZE = 8 << 20 };

unsigned iges_cpu_features(void)
{
    unsigned features = 0;
#if defined(__x86_64__) && defined(__GNUC__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
        __builtin_cpu_supports("bmi2"))
        features |= IGES_CPU_AVX2;
    if (features && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2"))
        features |= IGES_CPU_AVX512;
#endif
    return features;
}

/* Empty if it cannot be read. */
static void read_small_file(const char *path, char *text, size_t size)
{
    iges_input_file file;
    size_t length = 0;
    if (iges_input_file_open(&file, path)) {
        iges_input_file_read(&file, text, size - 1, &length);
        iges_input_file_close(&file);
    }
    text[length] = '\0';
}

/* `folder` ends at `length`, and has room for a file's name after that. */
static long long read_setting(char *folder, size_t length, const char *name, long long *second)
{
    char text[64], *rest;
    memcpy(folder + length, name, strlen(name) + 1);
    read_small_file(folder, text, sizeof text);
    long long first = strtoll(text, &rest, 10);
    *second = strtoll(rest, NULL, 10);
    return first;
}

/* Inside a container the group's own folder may be hidden, and its limit be at the top. */
static long long lower_to_quota(long long cores, const char *mount, const char *group, bool unified)
{
    enum { FOLDER_SIZE = 1024, NAME_ROOM = 32 };
    char folder[FOLDER_SIZE + NAME_ROOM];
    size_t top = strlen(mount) + (unified ? 0 : strlen("/cpu"));
    int written = snprintf(folder, FOLDER_SIZE, "%s%s%s", mount, unified ? "" : "/cpu", group);
    for (size_t length = (size_t)written; written < FOLDER_SIZE && length >= top; length--) {
        if (length < (size_t)written && folder[length] != '/')
            continue;
        long long period, unused;
        long long quota =
            read_setting(folder, length, unified ? "/cpu.max" : "/cpu.cfs_quota_us", &period);
        if (quota > 0 && !unified)
            period = read_setting(folder, length, "/cpu.cfs_period_us", &unused);
        if (quota > 0 && period > 0 && (quota - 1) / period + 1 < cores)
            cores = (quota - 1) / period + 1;
    }
    return cores;
}

/* Each line is number:controllers:group. Version 2 has no controllers there. */
int iges_cpu_quota(const char *cgroup_list, const char *mount)
{
    char text[4096], *lines;
    long long cores = INT32_MAX;
    read_small_file(cgroup_list, text, sizeof text);
    for (char *line = strtok_r(text, "\n", &lines); line; line = strtok_r(NULL, "\n", &lines)) {
        const char *names = strchr(line, ':'), *group = names ? strchr(names + 1, ':') : NULL;
        bool has_cpu = false;
        for (const char *at = names; group && at < group; at += 1 + strcspn(at + 1, ",:"))
            has_cpu |= strncmp(at + 1, "cpu", 3) == 0 && (at[4] == ',' || at[4] == ':');
        if (group && (has_cpu || group == names + 1))
            cores =
                lower_to_quota(cores, mount, strcmp(group, ":/") == 0 ? "" : group + 1, !has_cpu);
    }
    return cores < INT32_MAX ? (int)cores : 0;
}

void iges_mutex_init(iges_mutex *mutex)
{
    pthread_mutex_init((pthread_mutex_t *)mutex->storage, NULL);
}

void iges_mutex_destroy(iges_mutex *mutex)
{
    pthread_mutex_destroy((pthread_mutex_t *)mutex->storage);
}

void iges_mutex_lock(iges_mutex *mutex)
{
    pthread_mutex_lock((pthread_mutex_t *)mutex->storage);
}

void iges_mutex_unlock(iges_mutex *mutex)
{
    pthread_mutex_unlock((pthread_mutex_t *)mutex->storage);
}

static void *run_thread(void *argument)
{
    iges_thread *thread = argument;
    thread->run(thread->user);
    return NULL;
}

bool iges_thread_start(iges_thread *thread, void (*run)(void *user), void *user)
{
    thread->run = run;
    thread->user = user;
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    bool started =
        pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE) == 0 &&
        pthread_create((pthread_t *)thread->storage, &attributes, run_thread, thread) == 0;
    pthread_attr_destroy(&attributes);
    if (started)
        iges_thread_move_away(thread);
    return started;
}

void iges_thread_join(iges_thread *thread)
{
    pthread_join(*(pthread_t *)thread->storage, NULL);
}

const char *iges_describe_failure(int code)
{
    switch (code) {
    case ENOENT:
    case ENOTDIR:
        return "there is no such file";
    case EISDIR:
        return "it is a folder (a directory), not a file";
    case EACCES:
    case EPERM:
        return "permission is denied";
    case ELOOP:
        return "its symbolic links form a loop";
    case ENAMETOOLONG:
        return "its name is too long";
    case EMFILE:
    case ENFILE:
        return "too many files are open";
    case ENOSPC:
        return "the disk is full";
    case EROFS:
        return "the file system is read-only";
    default:
        return "the system reports an input error";
    }
}

/* Of several, the least by its bytes, since a folder lists its files in no fixed order. */
bool iges_is_better_file_name(const char *found, const char *best, const char *name)
{
    if (!iges_is_same_file_name(found, name))
        return false;
    const char *wanted = iges_last_path_part(name);
    size_t length = strlen(wanted);
    int ranks[2];
    for (int i = 0; i < 2; i++) {
        const char *each = i == 0 ? found : best;
        ranks[i] = (each[0] != '\0') + (strlen(each) == length) + (strcmp(each, wanted) == 0);
    }
    return ranks[0] != ranks[1] ? ranks[0] > ranks[1] : strcmp(found, best) < 0;
}
