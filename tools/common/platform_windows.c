#include "common/platform.h"

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <igeskit/selection.h>
#include <io.h>
#include <shellapi.h>
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

enum { SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, MOST_AT_ONCE = 1 << 24 };

/* Without the prefix \\?\ a folder's path may have this many characters. */
enum { SHORT_PATH = MAX_PATH - 12, TEMPORARY_ATTEMPTS = 1000 };

static wchar_t *_Atomic guarded_path;
static UINT console_code_page;

/* Sets errno from the last error of Windows, unless the call went well. */
static bool check(bool went_well)
{
    static const struct {
        DWORD code;
        int number;
    } reasons[] = {{ERROR_FILE_NOT_FOUND, ENOENT},   {ERROR_PATH_NOT_FOUND, ENOENT},
                   {ERROR_INVALID_NAME, EINVAL},     {ERROR_ACCESS_DENIED, EACCES},
                   {ERROR_SHARING_VIOLATION, EBUSY}, {ERROR_WRITE_PROTECT, EROFS},
                   {ERROR_DISK_FULL, ENOSPC},        {ERROR_HANDLE_DISK_FULL, ENOSPC},
                   {ERROR_BROKEN_PIPE, EPIPE},       {ERROR_NO_DATA, EPIPE},
                   {ERROR_FILE_EXISTS, EEXIST},      {ERROR_PIPE_NOT_CONNECTED, EPIPE}};
    if (went_well)
        return true;
    errno = EIO;
    for (size_t i = 0; i < COUNT_OF(reasons); i++)
        errno = reasons[i].code == GetLastError() ? reasons[i].number : errno;
    return false;
}

/* Each of these three gives text for free(). */

static char *to_utf8(const wchar_t *text)
{
    int size = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
    char *utf8 = allocate((size_t)size, 1);
    WideCharToMultiByte(CP_UTF8, 0, text, -1, utf8, size, NULL, NULL);
    return utf8;
}

static wchar_t *to_wide(const char *text)
{
    int size = MultiByteToWideChar(CP_UTF8, 0, text, -1, NULL, 0);
    wchar_t *wide = allocate((size_t)size, sizeof *wide);
    MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, size);
    return wide;
}

static wchar_t *to_wide_path(const char *path)
{
    wchar_t *wide = to_wide(path), *full = _wfullpath(NULL, wide, 0);
    if (full && wcslen(full) >= SHORT_PATH && wcsncmp(full, L"\\\\?\\", 4) != 0) {
        bool is_shared = full[0] == L'\\';
        wide = reallocate(wide, wcslen(full) + sizeof "\\\\?\\UNC", sizeof *wide);
        wcscat(wcscpy(wide, is_shared ? L"\\\\?\\UNC" : L"\\\\?\\"), full + is_shared);
    }
    free(full);
    return wide;
}

static HANDLE open_path(const char *path, DWORD access, DWORD creation, DWORD flags)
{
    wchar_t *wide = to_wide_path(path);
    HANDLE file = CreateFileW(wide, access, SHARE_ALL, NULL, creation, flags, NULL);
    check(file != INVALID_HANDLE_VALUE);
    free(wide);
    return file != INVALID_HANDLE_VALUE ? file : NULL;
}

/* Only to ask about it, which works on a folder too. */
static HANDLE open_to_ask(const char *path)
{
    return open_path(path, 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
}

static DWORD find_attributes(const char *path)
{
    wchar_t *wide = to_wide_path(path);
    DWORD attributes = GetFileAttributesW(wide);
    free(wide);
    return attributes != INVALID_FILE_ATTRIBUTES ? attributes : 0;
}

static void clean_up(void)
{
    const wchar_t *path = guarded_path;
    if (path)
        DeleteFileW(path);
    if (console_code_page != 0)
        SetConsoleOutputCP(console_code_page);
}

static BOOL WINAPI on_interrupt(DWORD event)
{
    (void)event;
    clean_up();
    return FALSE;
}

void platform_start(int *argc, char ***argv)
{
    wchar_t **arguments = CommandLineToArgvW(GetCommandLineW(), argc);
    if (!arguments)
        fail("cannot read the command line");
    *argv = allocate((size_t)*argc + 1, sizeof **argv);
    for (int i = 0; i < *argc; i++)
        (*argv)[i] = to_utf8(arguments[i]);
    LocalFree(arguments);
    _setmode(_fileno(stderr), _O_BINARY);
    console_code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    SetConsoleCtrlHandler(on_interrupt, TRUE);
    atexit(clean_up);
}

typedef struct expansion {
    char **paths;
    size_t count, capacity;
    const char *pattern;
} expansion;

static void add_path(expansion *all, char *path)
{
    all->paths = make_room(all->paths, all->count, &all->capacity, sizeof path);
    all->paths[all->count++] = path;
}

/* In small letters, for free(). In a pattern, a bracket is to stand for itself. */
static char *fold_name(const char *name, bool is_pattern)
{
    wchar_t *wide = to_wide(name);
    char *lower = to_utf8(CharLowerW(wide));
    buffer folded = {0};
    for (const char *at = lower; *at; at++) {
        buffer_add(&folded, "\\", is_pattern && *at == '[');
        buffer_add_char(&folded, *at);
    }
    free(lower);
    free(wide);
    return buffer_text(&folded);
}

/* Windows' own matching also tries the short names, so that *.ige would find part.iges. */
static void add_if_matching(void *user, const char *name)
{
    expansion *all = user;
    const char *base = path_base_name(all->pattern);
    char *pattern = fold_name(base, true), *folded = fold_name(name, false);
    if (name[0] != '.' && iges_name_matches(pattern, folded)) {
        buffer path = {0};
        buffer_printf(&path, "%.*s%s", (int)(base - all->pattern), all->pattern, name);
        add_path(all, buffer_text(&path));
    }
    free(folded);
    free(pattern);
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void platform_expand_wildcards(char ***paths, size_t *count)
{
    expansion all = {0};
    for (size_t i = 0; i < *count; i++) {
        size_t before = all.count;
        all.pattern = (*paths)[i];
        const char *base = path_base_name(all.pattern);
        buffer folder = {0};
        buffer_printf(&folder, "%.*s.", (int)(base - all.pattern), all.pattern);
        if (strpbrk(base, "*?"))
            path_list_folder(buffer_text(&folder), add_if_matching, &all);
        buffer_free(&folder);
        if (all.count == before)
            add_path(&all, (*paths)[i]);
        qsort(all.paths + before, all.count - before, sizeof *all.paths, compare_paths);
    }
    *paths = all.paths;
    *count = all.count;
}

/* An earlier name is not freed, since the thread that handles an interrupt may be reading it. */
void platform_guard_file(const char *path)
{
    guarded_path = path ? to_wide_path(path) : NULL;
}

void platform_exit(int status)
{
    clean_up();
    fflush(stderr);
    _exit(status);
}

/* The C library takes NUL for a terminal too. */
static bool is_console(HANDLE file)
{
    DWORD mode;
    return GetConsoleMode(file, &mode);
}

bool platform_shows_errors_on_terminal(void)
{
    return is_console(GetStdHandle(STD_ERROR_HANDLE));
}

static bool has_drive(const char *path)
{
    return isalpha((unsigned char)path[0]) && path[1] == ':';
}

const char *path_base_name(const char *path)
{
    path += has_drive(path) ? 2 : 0;
    while (strpbrk(path, "/\\"))
        path = strpbrk(path, "/\\") + 1;
    return path;
}

bool path_is_absolute(const char *path)
{
    return path[0] == '/' || path[0] == '\\' || has_drive(path);
}

path_kind path_find_kind(const char *path)
{
    /* Opening a named pipe would use up its connection. */
    if (strncmp(path, "\\\\.\\", 4) == 0)
        return PATH_DEVICE_OR_PIPE;
    HANDLE file = open_to_ask(path);
    if (!file)
        return PATH_MISSING;
    bool is_on_disk = GetFileType(file) == FILE_TYPE_DISK;
    CloseHandle(file);
    if (!is_on_disk)
        return PATH_DEVICE_OR_PIPE;
    return find_attributes(path) & FILE_ATTRIBUTE_DIRECTORY ? PATH_FOLDER : PATH_FILE;
}

bool path_is_link(const char *path)
{
    return find_attributes(path) & FILE_ATTRIBUTE_REPARSE_POINT;
}

static bool identify(const char *path, BY_HANDLE_FILE_INFORMATION *info)
{
    if (strcmp(path, "-") == 0)
        return GetFileInformationByHandle(GetStdHandle(STD_INPUT_HANDLE), info);
    HANDLE file = path_find_kind(path) == PATH_FILE ? open_to_ask(path) : NULL;
    bool known = file && GetFileInformationByHandle(file, info);
    if (file)
        CloseHandle(file);
    return known;
}

bool path_is_same_file(const char *input, const char *other)
{
    BY_HANDLE_FILE_INFORMATION from, to;
    return strcmp(other, "-") != 0 && identify(input, &from) && identify(other, &to) &&
           from.dwVolumeSerialNumber == to.dwVolumeSerialNumber &&
           from.nFileIndexHigh == to.nFileIndexHigh && from.nFileIndexLow == to.nFileIndexLow;
}

static char *resolve_handle(HANDLE file)
{
    DWORD size = GetFinalPathNameByHandleW(file, NULL, 0, 0) + 1;
    wchar_t *wide = allocate(size, sizeof *wide);
    DWORD length = size > 1 ? GetFinalPathNameByHandleW(file, wide, size, 0) : 0;
    char *path = NULL;
    if (length > 0 && length < size) {
        /* From \\?\C:\a to C:/a, and from \\?\UNC\host\a to //host/a. */
        bool is_shared = wcsncmp(wide, L"\\\\?\\UNC\\", 8) == 0;
        wchar_t *start = wide + (is_shared ? 6 : 4);
        for (wchar_t *at = start; *at; at++)
            *at = *at == L'\\' || (is_shared && at == start) ? L'/' : *at;
        path = to_utf8(start);
    }
    free(wide);
    return path;
}

char *path_resolve(const char *path)
{
    HANDLE file = open_to_ask(path);
    char *resolved = file ? resolve_handle(file) : NULL;
    if (file)
        CloseHandle(file);
    return resolved;
}

bool path_list_folder(const char *folder, void (*visit)(void *user, const char *name), void *user)
{
    buffer pattern = {0};
    buffer_printf(&pattern, "%s%s*", folder, *path_base_name(folder) ? "/" : "");
    wchar_t *wide = to_wide_path(buffer_text(&pattern));
    WIN32_FIND_DATAW entry;
    HANDLE listing = FindFirstFileW(wide, &entry);
    bool opened = check(listing != INVALID_HANDLE_VALUE);
    free(wide);
    buffer_free(&pattern);
    for (bool more = opened; more; more = FindNextFileW(listing, &entry)) {
        char *name = to_utf8(entry.cFileName);
        visit(user, name);
        free(name);
    }
    return opened && FindClose(listing);
}

bool path_remove(const char *path)
{
    wchar_t *wide = to_wide_path(path);
    bool removed = check(DeleteFileW(wide));
    free(wide);
    return removed;
}

/* Windows says only that access is denied. */
static bool refuse_folder(const char *path)
{
    bool is_folder = find_attributes(path) & FILE_ATTRIBUTE_DIRECTORY;
    errno = is_folder ? EISDIR : errno;
    return false;
}

bool file_open_input(const char *path, file_handle *file)
{
    *file = (file_handle)(strcmp(path, "-") == 0 ? GetStdHandle(STD_INPUT_HANDLE)
                                                 : open_path(path, GENERIC_READ, OPEN_EXISTING, 0));
    return *file != 0 || refuse_folder(path);
}

static DWORD at_once(size_t length)
{
    return length < MOST_AT_ONCE ? (DWORD)length : MOST_AT_ONCE;
}

bool file_read(file_handle file, void *bytes, size_t capacity, size_t *length)
{
    DWORD count = 0;
    bool read = check(ReadFile((HANDLE)file, bytes, at_once(capacity), &count, NULL));
    *length = count;
    return read || errno == EPIPE;
}

bool file_close(file_handle file)
{
    return (HANDLE)file == GetStdHandle(STD_INPUT_HANDLE) ||
           (HANDLE)file == GetStdHandle(STD_OUTPUT_HANDLE) || check(CloseHandle((HANDLE)file));
}

/* Beside the file behind any links, so that renaming cannot cross drives. */
static HANDLE open_temporary(output *out, const char *path)
{
    buffer name = {0};
    out->target = path_is_link(path) ? path_resolve(path) : NULL;
    if (!out->target) {
        buffer_add_text(&name, path);
        out->target = buffer_text(&name);
        name = (buffer){0};
    }
    HANDLE file = NULL;
    errno = EEXIST;
    for (int i = 0; i < TEMPORARY_ATTEMPTS && !file && errno == EEXIST; i++) {
        name.length = 0;
        buffer_printf(&name, "%.*s.igeskit-%lu-%d",
                      (int)(path_base_name(out->target) - out->target), out->target,
                      GetCurrentProcessId(), i);
        file = open_path(buffer_text(&name), GENERIC_WRITE, CREATE_NEW, 0);
    }
    out->temporary = name.data;
    if (file)
        platform_guard_file(out->temporary);
    return file;
}

bool file_open_output(output *out, const char *path)
{
    HANDLE file = NULL;
    path_kind kind = path ? path_find_kind(path) : PATH_DEVICE_OR_PIPE;
    if (!path)
        file = GetStdHandle(STD_OUTPUT_HANDLE);
    else if (kind == PATH_DEVICE_OR_PIPE)
        file = open_path(path, GENERIC_WRITE, OPEN_EXISTING, 0);
    else if (kind == PATH_FOLDER)
        errno = EISDIR;
    else if (find_attributes(path) & FILE_ATTRIBUTE_READONLY)
        errno = EACCES;
    else if (kind == PATH_FILE || errno == ENOENT)
        file = open_temporary(out, path);
    out->file = (file_handle)file;
    out->terminal = file && is_console(file);
    /* There is no asking whether standard output was opened for appending. */
    out->rewritable = out->temporary != NULL;
    return file != NULL;
}

char *file_find_output(const output *out)
{
    HANDLE file = (HANDLE)out->file;
    return GetFileType(file) == FILE_TYPE_DISK ? resolve_handle(file) : NULL;
}

bool file_write(file_handle file, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        DWORD count = 0;
        if (!check(WriteFile((HANDLE)file, (const char *)bytes + done, at_once(length - done),
                             &count, NULL)))
            return false;
        done += count;
    }
    return true;
}

bool file_write_at(file_handle file, const void *bytes, size_t length, int64_t offset)
{
    HANDLE handle = (HANDLE)file;
    return check(SetFilePointerEx(handle, (LARGE_INTEGER){.QuadPart = offset}, NULL, FILE_BEGIN)) &&
           file_write(file, bytes, length) &&
           check(SetFilePointerEx(handle, (LARGE_INTEGER){.QuadPart = 0}, NULL, FILE_END));
}

bool file_replace(const char *target, const char *temporary)
{
    wchar_t *to = to_wide_path(target), *from = to_wide_path(temporary);
    bool moved = check(MoveFileExW(from, to, MOVEFILE_REPLACE_EXISTING));
    free(from);
    free(to);
    return moved;
}

/* Windows has numbers for them; 0 if it has none. */
static UINT find_code_page(const char *name)
{
    static const struct {
        const char *name;
        UINT page;
    } names[] = {{"utf8", CP_UTF8}, {"shiftjis", 932}, {"sjis", 932},     {"windows31j", 932},
                 {"eucjp", 20932},  {"gbk", 936},      {"gb2312", 936},   {"gb18030", 54936},
                 {"big5", 950},     {"euckr", 949},    {"uhc", 949},      {"koi8r", 20866},
                 {"koi8u", 21866},  {"latin1", 28591}, {"latin2", 28592}, {"macintosh", 10000},
                 {"ascii", 20127}},
      prefixes[] = {{"cp", 0}, {"windows", 0}, {"ibm", 0}, {"iso8859", 28590}};
    char plain[32] = {0};
    for (size_t length = 0; *name && length + 1 < sizeof plain; name++) {
        if (*name != '-' && *name != '_')
            plain[length++] = (char)tolower((unsigned char)*name);
    }
    UINT page = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        page = strcmp(plain, names[i].name) == 0 ? names[i].page : page;
    for (size_t i = 0; page == 0 && i < COUNT_OF(prefixes); i++) {
        size_t length = strlen(prefixes[i].name);
        char *end;
        unsigned long number = strtoul(plain + length, &end, 10);
        if (strncmp(plain, prefixes[i].name, length) == 0 && number > 0 && *end == '\0')
            page = prefixes[i].page + (UINT)number;
    }
    return IsValidCodePage(page) ? page : 0;
}

bool encoding_is_known(const char *name)
{
    return find_code_page(name) != 0;
}

bool encoding_decode(void *name, const char *bytes, size_t length, char *utf8, size_t capacity,
                     size_t *utf8_length)
{
    if (capacity > INT_MAX)
        return false;
    wchar_t *wide = allocate(2 * length, sizeof *wide);
    int count = MultiByteToWideChar(find_code_page(name), MB_ERR_INVALID_CHARS, bytes, (int)length,
                                    wide, 2 * (int)length);
    *utf8_length =
        (size_t)WideCharToMultiByte(CP_UTF8, 0, wide, count, utf8, (int)capacity, NULL, NULL);
    free(wide);
    return *utf8_length > 0;
}
