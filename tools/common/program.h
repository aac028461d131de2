/* What a command is as a process: its messages, its exit status and its memory. */
#ifndef TOOLS_PROGRAM_H
#define TOOLS_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(at, first) __attribute__((format(printf, at, first)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { STATUS_DONE = 0, STATUS_FAILED = 1, STATUS_USAGE = 2 };

void program_set_name(const char *name);

/* Something that was asked for could not be done. Reporting an error does this too. */
void program_mark_failed(void);

/* What main() returns. */
int program_status(void);

/* Ends the run at once, from any thread. */
_Noreturn void program_abort(int status);

/* Prints "NAME: error: ..." and ends the run with STATUS_FAILED. */
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1, 2);

/* The same with a pointer to --help and STATUS_USAGE. */
_Noreturn void fail_usage(const char *format, ...) PRINTF_LIKE(1, 2);

/* Zeroed memory for free(). A command cannot go on without it, so these fail() for you. */
void *allocate(size_t count, size_t size);
void *reallocate(void *block, size_t count, size_t size);

/* Makes room for item `count` of an array, doubling `capacity` when it must. */
void *make_room(void *array, size_t count, size_t *capacity, size_t size);

#endif
