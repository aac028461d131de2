/*
 * What the commands need of the operating system, with a source file for each kind. Paths and text
 * are UTF-8. A call that fails leaves the reason in errno.
 */
#ifndef TOOLS_PLATFORM_H
#define TOOLS_PLATFORM_H

#include "common/output.h"

#include <igeskit/core.h>

/* Makes the arguments UTF-8 and the standard streams binary, where they are not so already. */
void platform_start(int *argc, char ***argv);

/* Replaces patterns such as *.igs by the files that they match, unless the shell does that. */
void platform_expand_wildcards(char ***paths, size_t *count);

/* Removes this file if the run is interrupted, or ends by platform_exit(); NULL for none. */
void platform_guard_file(const char *path);

/* Ends the run at once, from any thread. */
_Noreturn void platform_exit(int status);

bool platform_shows_errors_on_terminal(void);

/* Paths. */

/* What follows the last separator. */
const char *path_base_name(const char *path);
bool path_is_absolute(const char *path);

typedef enum path_kind { PATH_MISSING, PATH_FILE, PATH_FOLDER, PATH_DEVICE_OR_PIPE } path_kind;

/* Of what a link leads to. */
path_kind path_find_kind(const char *path);
bool path_is_link(const char *path);

/* Whether both are one regular file. An `input` of "-" is standard input. */
bool path_is_same_file(const char *input, const char *other);

/* From the root, without links and with / between its parts, for free(); NULL on failure. */
char *path_resolve(const char *path);

/* Calls `visit` with each name in a folder, in no order. */
bool path_list_folder(const char *folder, void (*visit)(void *user, const char *name), void *user);

bool path_remove(const char *path);

/* Files. */

/* "-" is standard input. */
bool file_open_input(const char *path, file_handle *file);

/* `length` is 0 only at the end. */
bool file_read(file_handle file, void *bytes, size_t capacity, size_t *length);

/* Leaves the standard streams open. */
bool file_close(file_handle file);

/* Sets the members of `out` that describe its file, as output.h says. NULL is standard output. */
bool file_open_output(output *out, const char *path);

/* Where the output will be in the end, as path_resolve() gives it; NULL if it is no file. */
char *file_find_output(const output *out);

/* Each writes all, or fails; with EPIPE if nobody reads any more. */
bool file_write(file_handle file, const void *bytes, size_t length);
bool file_write_at(file_handle file, const void *bytes, size_t length, int64_t offset);

bool file_replace(const char *target, const char *temporary);

/* Encodings. */

/* Whether the system can decode it, by iconv's names. */
bool encoding_is_known(const char *name);

/* An iges_decode_fn for the encoding of that name. */
bool encoding_decode(void *name, const char *bytes, size_t length, char *utf8, size_t capacity,
                     size_t *utf8_length);

#endif
