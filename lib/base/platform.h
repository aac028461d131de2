/* Every call to the operating system and the processor, with a source file for each system. */
#ifndef IGES_BASE_PLATFORM_H
#define IGES_BASE_PLATFORM_H

#include <igeskit/core.h>
#include <stdatomic.h>

enum {
    IGES_CPU_AVX2 = 1 << 0,  /* With FMA and BMI2. */
    IGES_CPU_AVX512 = 1 << 1 /* With DQ, VL, VBMI and VBMI2: Ice Lake, Zen 4 and later. */
};

unsigned iges_cpu_features(void);
/* The cores that this process may use, by its affinity and its container's quota. */
int iges_cpu_count(void);

/* The least quota, in whole cores, on a cgroup (v1 or v2) and those above it; 0 if there is none.
 */
int iges_cpu_quota(const char *cgroup_list, const char *mount);

/*
 * The first touch of each small page costs more than reading numbers into it, above all in a
 * virtual machine. So blocks that nearly fill a huge page or more ask for those.
 */
enum { IGES_HUGE_PAGE = 2 << 20, IGES_LARGE_BLOCK = 3 * (IGES_HUGE_PAGE / 4) };

/* Straight from the system, since aligned blocks would leave holes in the heap. NULL on failure. */
void *iges_pages_map(size_t size);
void iges_pages_unmap(void *block, size_t size);

/* Room for the system's own types, which stay out of this header. */
typedef struct iges_mutex {
    _Alignas(16) unsigned char storage[64];
} iges_mutex;

typedef struct iges_thread {
    _Alignas(16) unsigned char storage[16];
    void (*run)(void *user);
    void *user;
} iges_thread;

void iges_mutex_init(iges_mutex *mutex);
void iges_mutex_destroy(iges_mutex *mutex);
void iges_mutex_lock(iges_mutex *mutex);
void iges_mutex_unlock(iges_mutex *mutex);

/* Work that is put off until something needs it, and is done once, whichever threads ask. */
typedef struct iges_once {
    iges_mutex mutex;
    atomic_bool done;
} iges_once;

static inline void run_once(iges_once *once, void (*run)(void *user), void *user)
{
    if (atomic_load(&once->done))
        return;
    iges_mutex_lock(&once->mutex);
    if (!atomic_load(&once->done))
        run(user);
    atomic_store(&once->done, true);
    iges_mutex_unlock(&once->mutex);
}

/* False if the system has no thread to give. */
bool iges_thread_start(iges_thread *thread, void (*run)(void *user), void *user);
void iges_thread_join(iges_thread *thread);

/* A file that is read from start to end. It is never mapped, so it may shrink meanwhile. */
typedef struct iges_input_file {
    int descriptor;
    uint64_t size;       /* 0 if unknown. */
    const char *failure; /* Why the last call failed, in words that follow no locale. */
} iges_input_file;

bool iges_input_file_open(iges_input_file *file, const char *path);
bool iges_input_file_read(void *file, void *buffer, size_t capacity, size_t *length);
void iges_input_file_close(iges_input_file *file);

/* A file that is written. A regular one takes its place only when it is whole. */
enum { IGES_PATH_SIZE = 4096 };
typedef struct iges_output_file {
    int descriptor;
    const char *failure;
    char target[IGES_PATH_SIZE];
    char temporary[IGES_PATH_SIZE]; /* Empty for a device or a pipe, which is written in place. */
} iges_output_file;

bool iges_output_file_open(iges_output_file *file, const char *path);
bool iges_output_file_write(void *file, const void *data, size_t length);

/* False unless the file was to be kept, and is in its place. */
bool iges_output_file_close(iges_output_file *file, bool keep);

/*
 * Finds the regular file in the folder of `sibling` that iges_is_same_file_name() takes for `name`,
 * the very name first. A link may not lead out of the folder. Returns NULL, or why there is none.
 */
const char *iges_find_file_beside(const char *sibling, const char *name, char path[IGES_PATH_SIZE]);

/* For the files of the systems. */

/* Has a new thread begin on another core than its parent's, if the system needs telling. */
void iges_thread_move_away(iges_thread *thread);

/* An errno, in words that follow no locale. */
const char *iges_describe_failure(int code);

/* Whether `found` stands for `name`, and does so better than `best`, which may be empty. */
bool iges_is_better_file_name(const char *found, const char *best, const char *name);

#endif
