#include "common/platform.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

static const char *_Atomic guarded_path;

/* NOLINTNEXTLINE(readability-non-const-parameter): other systems change them. */
void platform_start(int *argc, char ***argv)
{
    (void)argc;
    (void)argv;
    /* These then come back from write() as EPIPE and EFBIG. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): other systems change them. */
void platform_expand_wildcards(char ***paths, size_t *count)
{
    (void)paths;
    (void)count;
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

void platform_guard_file(const char *path)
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

void platform_exit(int status)
{
    remove_guarded_file();
    _exit(status);
}

bool platform_shows_errors_on_terminal(void)
{
    return isatty(STDERR_FILENO);
}

const char *path_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_is_absolute(const char *path)
{
    return path[0] == '/';
}

path_kind path_find_kind(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return PATH_MISSING;
    if (S_ISDIR(status.st_mode))
        return PATH_FOLDER;
    return S_ISREG(status.st_mode) ? PATH_FILE : PATH_DEVICE_OR_PIPE;
}

bool path_is_link(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

bool path_is_same_file(const char *input, const char *other)
{
    struct stat from, to;
    int found = strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &from) : stat(input, &from);
    return found == 0 && stat(other, &to) == 0 && S_ISREG(to.st_mode) && from.st_dev == to.st_dev &&
           from.st_ino == to.st_ino;
}

char *path_resolve(const char *path)
{
    return realpath(path, NULL);
}

bool path_list_folder(const char *folder, void (*visit)(void *user, const char *name), void *user)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return false;
    for (const struct dirent *entry; (entry = readdir(listing));)
        visit(user, entry->d_name);
    closedir(listing);
    return true;
}

bool path_remove(const char *path)
{
    return unlink(path) == 0;
}

bool file_open_input(const char *path, file_handle *file)
{
    *file = strcmp(path, "-") == 0 ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    return *file >= 0;
}

/* Whether a call that failed is worth another try. The caller may have left a pipe non-blocking. */
static bool wait_for(file_handle file, short events)
{
    if (errno != EAGAIN)
        return errno == EINTR;
    poll(&(struct pollfd){.fd = (int)file, .events = events}, 1, -1);
    return true;
}

bool file_read(file_handle file, void *bytes, size_t capacity, size_t *length)
{
    ssize_t count;
    do
        count = read((int)file, bytes, capacity);
    while (count < 0 && wait_for(file, POLLIN));
    *length = count > 0 ? (size_t)count : 0;
    return count >= 0;
}

bool file_close(file_handle file)
{
    return file <= STDERR_FILENO || close((int)file) == 0;
}

static size_t folder_length(const char *path)
{
    return (size_t)(path_base_name(path) - path);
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
    platform_guard_file(out->temporary);
    out->file = mkstemp(out->temporary);
    /* Some file systems have no permissions, so this may fail. */
    if (out->file >= 0)
        fchmod((int)out->file, mode);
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
    out->file = -1;
    if (stat(path, &existing) != 0) {
        if (errno == ENOENT)
            open_temporary(out, path, default_mode());
    } else if (!S_ISREG(existing.st_mode)) {
        out->file = open(path, O_WRONLY | O_CLOEXEC);
    } else if (names_descriptor(path)) {
        out->file = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    } else if (access(path, W_OK) == 0) {
        open_temporary(out, path, existing.st_mode & 0777);
    }
}

bool file_open_output(output *out, const char *path)
{
    out->file = STDOUT_FILENO;
    if (path && strcmp(path, "/dev/stdout") != 0)
        open_path(out, path);
    int descriptor = (int)out->file;
    if (descriptor < 0)
        return false;
    out->terminal = isatty(descriptor);
    out->start = lseek(descriptor, 0, SEEK_CUR);
    out->rewritable = out->start >= 0 && !(fcntl(descriptor, F_GETFL) & O_APPEND);
    return true;
}

char *file_find_output(const output *out)
{
    return out->rewritable ? path_resolve(out->temporary ? out->temporary : "/dev/stdout") : NULL;
}

bool file_write(file_handle file, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        ssize_t count = write((int)file, (const char *)bytes + done, length - done);
        if (count < 0 && !wait_for(file, POLLOUT))
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

bool file_write_at(file_handle file, const void *bytes, size_t length, int64_t offset)
{
    return pwrite((int)file, bytes, length, offset) == (ssize_t)length;
}

bool file_replace(const char *target, const char *temporary)
{
    return rename(temporary, target) == 0;
}

static bool open_decoder(const char *name, iconv_t *decoder)
{
    *decoder = iconv_open("UTF-8", name);
    return (intptr_t)*decoder != -1;
}

bool encoding_is_known(const char *name)
{
    iconv_t decoder;
    return name[0] != '\0' && open_decoder(name, &decoder) && iconv_close(decoder) == 0;
}

bool encoding_decode(void *name, const char *bytes, size_t length, char *utf8, size_t capacity,
                     size_t *utf8_length)
{
    iconv_t decoder;
    if (!open_decoder(name, &decoder))
        return false;
    char *from = (char *)bytes, *to = utf8;
    /* The second call gives a letter that was held back for an accent that might follow. */
    bool valid = iconv(decoder, &from, &length, &to, &capacity) != (size_t)-1 &&
                 iconv(decoder, NULL, NULL, &to, &capacity) != (size_t)-1;
    iconv_close(decoder);
    *utf8_length = (size_t)(to - utf8);
    return valid;
}
