#include "common/program.h"

#include "common/platform.h"
#include "common/progress.h"
#include "common/text.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { FIRST_CAPACITY = 16, MESSAGE_SIZE = 1024 };

static const char *program_name = "igeskit";
static atomic_bool has_failed;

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

void program_abort(int status)
{
    progress_clear();
    platform_exit(status);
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
