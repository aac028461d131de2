#include "common/output.h"

#include "common/progress.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DRAIN_SIZE = 1 << 16, MAX_LINKS = 40 };

static _Noreturn void fail_writing(const output *out)
{
    if (errno == EPIPE)
        program_abort(program_status());
    fail("cannot write %s: %s", out->name, strerror(errno));
}

static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

/* The file behind any symbolic links, which need not exist yet. */
static char *follow_links(const char *path)
{
    buffer target = {0};
    buffer_add_text(&target, path);
    for (int hops = 0; hops < MAX_LINKS; hops++) {
        char link[PATH_MAX];
        ssize_t length = readlink(buffer_text(&target), link, sizeof link);
        if (length <= 0)
            break;
        target.length = link[0] == '/' ? 0 : folder_length(target.data);
        buffer_add(&target, link, (size_t)length);
    }
    return buffer_text(&target);
}

static mode_t default_mode(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static void open_temporary(output *out, const char *path, mode_t mode)
{
    out->target = follow_links(path);
    buffer name = {0};
    buffer_add(&name, out->target, folder_length(out->target));
    buffer_add_text(&name, ".igeskit-XXXXXX");
    out->temporary = buffer_text(&name);
    program_guard_file(out->temporary);
    out->descriptor = mkstemp(out->temporary);
    /* Some file systems have no permissions, so this may fail. */
    if (out->descriptor >= 0)
        fchmod(out->descriptor, mode);
}

/* Such a name stands for what the shell opened, even if that is a regular file. */
static bool names_descriptor(const char *path)
{
    static const char *const prefixes[] = {"/dev/stderr", "/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        if (strncmp(path, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    }
    return false;
}

static void open_path(output *out, const char *path)
{
    struct stat existing;
    out->name = path;
    out->descriptor = -1;
    if (stat(path, &existing) != 0) {
        if (errno == ENOENT)
            open_temporary(out, path, default_mode());
    } else if (!S_ISREG(existing.st_mode)) {
        out->descriptor = open(path, O_WRONLY | O_CLOEXEC);
    } else if (names_descriptor(path)) {
        out->descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    } else if (access(path, W_OK) == 0) {
        open_temporary(out, path, existing.st_mode & 0777);
    }
    if (out->descriptor < 0)
        fail_writing(out);
}

void output_open(output *out, const char *path)
{
    /* These then come back from write() as EPIPE and EFBIG. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    *out = (output){.descriptor = STDOUT_FILENO, .name = "standard output"};
    if (path && strcmp(path, "-") != 0 && strcmp(path, "/dev/stdout") != 0)
        open_path(out, path);
    out->terminal = isatty(out->descriptor);
    out->start = lseek(out->descriptor, 0, SEEK_CUR);
    out->rewritable = out->start >= 0 && !(fcntl(out->descriptor, F_GETFL) & O_APPEND);
}

void output_refuse_terminal(const output *out, const char *format_name)
{
    if (out->terminal)
        fail_usage("%s is binary and this is a terminal; use -o FILE or a pipe", format_name);
}

static void write_all(const output *out, const char *bytes, size_t length)
{
    if (out->terminal)
        progress_clear();
    while (length > 0) {
        ssize_t written = write(out->descriptor, bytes, length);
        if (written >= 0) {
            bytes += written;
            length -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = out->descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            fail_writing(out);
        }
    }
}

void output_flush(output *out)
{
    write_all(out, out->pending.data, out->pending.length);
    out->pending.length = 0;
}

void output_drain(output *out)
{
    if (out->pending.length >= DRAIN_SIZE)
        output_flush(out);
}

bool output_write(void *user, const void *bytes, size_t length)
{
    output *out = user;
    if (length < DRAIN_SIZE) {
        buffer_add(&out->pending, bytes, length);
        output_drain(out);
    } else {
        output_flush(out);
        write_all(out, bytes, length);
    }
    return true;
}

void output_rewrite_start(output *out, const void *bytes, size_t length)
{
    output_flush(out);
    if (pwrite(out->descriptor, bytes, length, out->start) != (ssize_t)length)
        fail_writing(out);
}

static void release(output *out)
{
    if (out->temporary)
        program_guard_file(NULL);
    free(out->temporary);
    free(out->target);
    buffer_free(&out->pending);
}

void output_close(output *out)
{
    output_flush(out);
    if (out->descriptor != STDOUT_FILENO && close(out->descriptor) != 0)
        fail_writing(out);
    if (out->temporary && rename(out->temporary, out->target) != 0)
        fail_writing(out);
    release(out);
}

void output_discard(output *out)
{
    if (out->descriptor != STDOUT_FILENO)
        close(out->descriptor);
    if (out->temporary)
        unlink(out->temporary);
    release(out);
}
