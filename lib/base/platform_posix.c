/* The processors, memory and files of POSIX. */
#define _GNU_SOURCE /* NOLINT: the C library's own switch, for sched_getaffinity. */
#include "base/platform.h"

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

int iges_cpu_count(void)
{
    int cores = count_cores();
    int quota = cores > 1 ? iges_cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup") : 0;
    return quota > 0 && quota < cores ? quota : cores;
}

/* Linux often queues it behind its parent, for longer than a short job lasts. */
void iges_thread_move_away(iges_thread *thread)
{
#ifdef __linux__
    pthread_t started = *(pthread_t *)thread->storage;
    cpu_set_t allowed;
    int own = sched_getcpu();
    if (own < 0 || own >= CPU_SETSIZE || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    cpu_set_t others = allowed;
    CPU_CLR(own, &others);
    if (pthread_setaffinity_np(started, sizeof others, &others) == 0)
        pthread_setaffinity_np(started, sizeof allowed, &allowed);
#else
    (void)thread;
#endif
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

bool iges_input_file_open(iges_input_file *file, const char *path)
{
    *file = (iges_input_file){open(path, O_RDONLY | O_CLOEXEC)};
    if (file->descriptor < 0) {
        file->failure = iges_describe_failure(errno);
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
        input->failure = iges_describe_failure(errno);
    *length = got < 0 ? 0 : (size_t)got;
    return got >= 0;
}

void iges_input_file_close(iges_input_file *file)
{
    close(file->descriptor);
}

static bool fail_output(iges_output_file *file)
{
    file->failure = iges_describe_failure(errno == EDQUOT ? ENOSPC : errno);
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
        return iges_describe_failure(ENAMETOOLONG);
    DIR *listing = realpath(given, folder) ? opendir(folder) : NULL;
    if (!listing)
        return iges_describe_failure(errno);
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (iges_is_better_file_name(entry->d_name, best, name) &&
            is_regular_file(listing, entry->d_name))
            memcpy(best, entry->d_name, strlen(entry->d_name) + 1);
    closedir(listing);
    if (!best[0])
        return "there is no such file in the folder of the file that refers to it";
    size_t length = folder[1] ? strlen(folder) : 0;
    if (snprintf(given, sizeof given, "%.*s/%s", (int)length, folder, best) >= IGES_PATH_SIZE)
        return iges_describe_failure(ENAMETOOLONG);
    if (!realpath(given, path))
        return iges_describe_failure(errno);
    return strncmp(path, given, length + 1) == 0 && !strchr(path + length + 1, '/')
               ? NULL
               : "it is a link that leads out of the folder";
}
