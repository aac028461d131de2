/* The twin of platform.c for WebAssembly in a browser, which has one thread and no files. */
#include "base/platform.h"

#include <stdlib.h>

static const char no_files[] = "there are no files in WebAssembly";

unsigned iges_cpu_features(void)
{
    return 0;
}

int iges_cpu_count(void)
{
    return 1;
}

void *iges_pages_map(size_t size)
{
    return malloc(size);
}

void iges_pages_unmap(void *block, size_t size)
{
    (void)size;
    free(block);
}

void iges_mutex_init(iges_mutex *mutex)
{
    (void)mutex;
}

void iges_mutex_destroy(iges_mutex *mutex)
{
    (void)mutex;
}

void iges_mutex_lock(iges_mutex *mutex)
{
    (void)mutex;
}

void iges_mutex_unlock(iges_mutex *mutex)
{
    (void)mutex;
}

bool iges_thread_start(iges_thread *thread, void (*run)(void *user), void *user)
{
    (void)thread, (void)run, (void)user;
    return false;
}

void iges_thread_join(iges_thread *thread)
{
    (void)thread;
}

bool iges_input_file_open(iges_input_file *file, const char *path)
{
    (void)path;
    *file = (iges_input_file){.failure = no_files};
    return false;
}

bool iges_input_file_read(void *file, void *buffer, size_t capacity, size_t *length)
{
    (void)file, (void)buffer, (void)capacity;
    *length = 0;
    return false;
}

void iges_input_file_close(iges_input_file *file)
{
    (void)file;
}

bool iges_output_file_open(iges_output_file *file, const char *path)
{
    (void)path;
    *file = (iges_output_file){.failure = no_files};
    return false;
}

bool iges_output_file_write(void *file, const void *data, size_t length)
{
    (void)file, (void)data, (void)length;
    return false;
}

bool iges_output_file_close(iges_output_file *file, bool keep)
{
    (void)file, (void)keep;
    return false;
}
