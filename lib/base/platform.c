#define _GNU_SOURCE /* NOLINT: the C library's own switch, for sched_getaffinity. */
#include "base/platform.h"

#include "base/file_name.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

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

static int count_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed; /* Under taskset or a batch scheduler, fewer than the machine has. */
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (int)count : 1;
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

int iges_cpu_count(void)
{
    int cores = count_cores();
    int quota = cores > 1 ? iges_cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup") : 0;
    return quota > 0 && quota < cores ? quota : cores;
}

static size_t whole_huge_pages(size_t size)
{
    return (size + IGES_HUGE_PAGE - 1) / IGES_HUGE_PAGE * IGES_HUGE_PAGE;
}

void *iges_pages_map(size_t size)
{
    size_t length = whole_huge_pages(size);
    char *start = mmap(NULL, length + IGES_HUGE_PAGE, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    size_t before = whole_huge_pages((uintptr_t)start) - (uintptr_t)start;
    char *block = start + before;
    if (before > 0)
        munmap(start, before);
    munmap(block + length, IGES_HUGE_PAGE - before);
#ifdef MADV_HUGEPAGE /* A last page that would stay partly empty is left small. */
    madvise(block, whole_huge_pages(size - IGES_LARGE_BLOCK + 1), MADV_HUGEPAGE);
#endif
    return block;
}

void iges_pages_unmap(void *block, size_t size)
{
    munmap(block, whole_huge_pages(size));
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
    return started;
}

void iges_thread_join(iges_thread *thread)
{
    pthread_join(*(pthread_t *)thread->storage, NULL);
}

static const char *describe_failure(int code)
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
    case EDQUOT:
        return "the disk is full";
    case EROFS:
        return "the file system is read-only";
    default:
        return "the system reports an input error";
    }
}

bool iges_input_file_open(iges_input_file *file, const char *path)
{
    *file = (iges_input_file){open(path, O_RDONLY | O_CLOEXEC)};
    if (file->descriptor < 0) {
        file->failure = describe_failure(errno);
        return false;
    }
    struct stat status;
    if (fstat(file->descriptor, &status) == 0 && S_ISREG(status.st_mode))
        file->size = (uint64_t)status.st_size;
    return true;
}

bool iges_input_file_read(void *file, void *buffer, size_t capacity, size_t *length)
{
    iges_input_file *input = file;
    ssize_t got;
    do
        got = read(input->descriptor, buffer, capacity);
    while (got < 0 && errno == EINTR);
    if (got < 0)
        input->failure = describe_failure(errno);
    *length = got < 0 ? 0 : (size_t)got;
    return got >= 0;
}

void iges_input_file_close(iges_input_file *file)
{
    close(file->descriptor);
}

static bool fail_output(iges_output_file *file)
{
    file->failure = describe_failure(errno);
    return false;
}

/* Beside the target, so that renaming cannot cross file systems. */
static void open_temporary(iges_output_file *file)
{
    const int attempts = 1000;
    const char *slash = strrchr(file->target, '/');
    int folder = slash ? (int)(slash + 1 - file->target) : 0;
    errno = EEXIST;
    for (int i = 0; i < attempts && file->descriptor < 0 && errno == EEXIST; i++) {
        if (snprintf(file->temporary, IGES_PATH_SIZE, "%.*s.igeskit-%ld-%d", folder, file->target,
                     (long)getpid(), i) >= IGES_PATH_SIZE)
            errno = ENAMETOOLONG;
        else
            file->descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
}

bool iges_output_file_open(iges_output_file *file, const char *path)
{
    *file = (iges_output_file){-1};
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        file->descriptor = open(path, O_WRONLY | O_CLOEXEC);
        return file->descriptor >= 0 || fail_output(file);
    }
    /* A link keeps leading to the file, and a file that is protected stays so. */
    if (exists && (access(path, W_OK) != 0 || !realpath(path, file->target)))
        return fail_output(file);
    if (!exists && snprintf(file->target, IGES_PATH_SIZE, "%s", path) >= IGES_PATH_SIZE)
        errno = ENAMETOOLONG;
    else
        open_temporary(file);
    if (file->descriptor >= 0 && exists)
        fchmod(file->descriptor, old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    return file->descriptor >= 0 || fail_output(file);
}

bool iges_output_file_write(void *file, const void *data, size_t length)
{
    iges_output_file *output = file;
    for (size_t done = 0; done < length;) {
        ssize_t put = write(output->descriptor, (const char *)data + done, length - done);
        if (put < 0 && errno != EINTR)
            return fail_output(output);
        done += put < 0 ? 0 : (size_t)put;
    }
    return true;
}

bool iges_output_file_close(iges_output_file *file, bool keep)
{
    if (close(file->descriptor) != 0 && keep)
        keep = fail_output(file);
    if (keep && file->temporary[0] && rename(file->temporary, file->target) != 0)
        keep = fail_output(file);
    if (!keep && file->temporary[0])
        unlink(file->temporary);
    return keep;
}

/* Of several, the least by its bytes, since a folder lists its files in no fixed order. */
static bool is_better_name(const char *found, const char *best, const char *wanted)
{
    size_t length = strlen(wanted);
    int ranks[2];
    for (int i = 0; i < 2; i++) {
        const char *name = i == 0 ? found : best;
        ranks[i] = (name[0] != '\0') + (strlen(name) == length) + (strcmp(name, wanted) == 0);
    }
    return ranks[0] != ranks[1] ? ranks[0] > ranks[1] : strcmp(found, best) < 0;
}

static bool is_regular_file(DIR *folder, const char *name)
{
    struct stat status;
    return fstatat(dirfd(folder), name, &status, 0) == 0 && S_ISREG(status.st_mode);
}

const char *iges_find_file_beside(const char *sibling, const char *name, char path[IGES_PATH_SIZE])
{
    char folder[IGES_PATH_SIZE], given[IGES_PATH_SIZE],
        best[sizeof((struct dirent *)0)->d_name] = "";
    const char *slash = strrchr(sibling, '/');
    if (snprintf(given, sizeof given, "%.*s.", slash ? (int)(slash + 1 - sibling) : 0, sibling) >=
        IGES_PATH_SIZE)
        return describe_failure(ENAMETOOLONG);
    DIR *listing = realpath(given, folder) ? opendir(folder) : NULL;
    if (!listing)
        return describe_failure(errno);
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (iges_is_same_file_name(entry->d_name, name) &&
            is_better_name(entry->d_name, best, iges_last_path_part(name)) &&
            is_regular_file(listing, entry->d_name))
            memcpy(best, entry->d_name, strlen(entry->d_name) + 1);
    closedir(listing);
    if (!best[0])
        return "there is no such file in the folder of the file that refers to it";
    size_t length = folder[1] ? strlen(folder) : 0;
    if (snprintf(given, sizeof given, "%.*s/%s", (int)length, folder, best) >= IGES_PATH_SIZE)
        return describe_failure(ENAMETOOLONG);
    if (!realpath(given, path))
        return describe_failure(errno);
    return strncmp(path, given, length + 1) == 0 && !strchr(path + length + 1, '/')
               ? NULL
               : "it is a link that leads out of the folder";
}
