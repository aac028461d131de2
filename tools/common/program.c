#include "common/program.h"

#include "common/progress.h"
#include "common/text.h"

#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { FIRST_CAPACITY = 16, MESSAGE_SIZE = 1024 };

static const char *program_name = "igeskit";
static atomic_bool has_failed;
static const char *_Atomic guarded_path;

void program_set_name(const char *name)
{
    program_name = name;
}

void program_mark_failed(void)
{
    has_failed = true;
}

int program_status(void)
{
    return has_failed ? STATUS_FAILED : STATUS_DONE;
}

static void remove_guarded_file(void)
{
    const char *path = guarded_path;
    if (path)
        unlink(path);
}

static void on_interrupt(int number)
{
    remove_guarded_file();
    signal(number, SIG_DFL);
    raise(number);
}

void program_guard_file(const char *path)
{
    static const int interrupts[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
    guarded_path = path;
    for (size_t i = 0; i < COUNT_OF(interrupts); i++) {
        struct sigaction action;
        /* What the caller ignores, as nohup does, stays ignored. */
        if (sigaction(interrupts[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            action.sa_handler = on_interrupt;
            sigaction(interrupts[i], &action, NULL);
        }
    }
}

void program_abort(int status)
{
    progress_clear();
    remove_guarded_file();
    _exit(status);
}

static void print_failure(const char *format, va_list arguments)
{
    char message[MESSAGE_SIZE];
    vsnprintf(message, sizeof message, format, arguments);
    text_defuse(message);
    progress_clear();
    fprintf(stderr, "%s: error: %s\n", program_name, message);
}

void fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_failure(format, arguments);
    va_end(arguments);
    program_abort(STATUS_FAILED);
}

void fail_usage(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_failure(format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try '%s --help'.\n", program_name);
    program_abort(STATUS_USAGE);
}

static void *checked(void *block, size_t count, size_t size)
{
    if (!block)
        fail("out of memory: asked for %.0f bytes", (double)count * (double)size);
    return block;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size), count, size);
}

void *reallocate(void *block, size_t count, size_t size)
{
    bool fits = count <= PTRDIFF_MAX / size;
    return checked(fits ? realloc(block, (count ? count : 1) * size) : NULL, count, size);
}

void *make_room(void *array, size_t count, size_t *capacity, size_t size)
{
    if (count < *capacity)
        return array;
    *capacity = count < FIRST_CAPACITY ? FIRST_CAPACITY : 2 * count;
    return reallocate(array, *capacity, size);
}

int count_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 1 ? (int)online : 1;
}
