/* The processors, memory and files of Windows. Paths are UTF-8. */
#include "base/platform.h"

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <wchar.h>

/* Without the prefix \\?\ a folder's path may have this many characters. */
enum { SHORT_PATH = MAX_PATH - 12, MOST_AT_ONCE = 1 << 24 };

static const char TOO_LONG[] = "its name is too long, or is not UTF-8";

int iges_cpu_count(void)
{
    DWORD_PTR allowed = 0, all = 0;
    GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all);
    return allowed != 0 ? __builtin_popcountll(allowed) : 1;
}

void iges_thread_move_away(iges_thread *thread)
{
    (void)thread;
}

void *iges_pages_map(size_t size)
{
    return VirtualAlloc(NULL, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void iges_pages_unmap(void *block, size_t size)
{
    (void)size;
    VirtualFree(block, 0, MEM_RELEASE);
}

typedef wchar_t wide_path[IGES_PATH_SIZE];

static bool to_wide(const char *path, wide_path wide)
{
    enum { PREFIX_ROOM = sizeof "\\\\?\\UNC" };
    wide_path full;
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, IGES_PATH_SIZE))
        return false;
    DWORD length = GetFullPathNameW(wide, IGES_PATH_SIZE, full, NULL);
    if (length >= IGES_PATH_SIZE - PREFIX_ROOM)
        return false;
    if (length >= SHORT_PATH && wcsncmp(full, L"\\\\?\\", 4) != 0) {
        bool is_shared = full[0] == L'\\';
        wcscat(wcscpy(wide, is_shared ? L"\\\\?\\UNC" : L"\\\\?\\"), full + is_shared);
    }
    return true;
}

static bool to_utf8(const wchar_t *wide, char path[IGES_PATH_SIZE])
{
    return WideCharToMultiByte(CP_UTF8, 0, wide, -1, path, IGES_PATH_SIZE, NULL, NULL) > 0;
}

static DWORD find_attributes(const wchar_t *path)
{
    DWORD attributes = GetFileAttributesW(path);
    return attributes != INVALID_FILE_ATTRIBUTES ? attributes : 0;
}

/* Returns NULL, or why it failed. Of a folder, Windows says only that access is denied. */
static const char *open_path(const char *path, int flags, int *descriptor)
{
    wide_path wide;
    *descriptor = -1;
    if (!to_wide(path, wide))
        return TOO_LONG;
    *descriptor = _wopen(wide, flags | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
    if (*descriptor >= 0)
        return NULL;
    int code = errno == EINVAL ? ENOENT : errno;
    return iges_describe_failure(find_attributes(wide) & FILE_ATTRIBUTE_DIRECTORY ? EISDIR : code);
}

static bool is_on_disk(int descriptor)
{
    return GetFileType((HANDLE)_get_osfhandle(descriptor)) == FILE_TYPE_DISK;
}

/* From the root, and behind any links. */
static bool resolve(int descriptor, char path[IGES_PATH_SIZE])
{
    wide_path wide;
    DWORD length =
        GetFinalPathNameByHandleW((HANDLE)_get_osfhandle(descriptor), wide, IGES_PATH_SIZE, 0);
    return length > 0 && length < IGES_PATH_SIZE && to_utf8(wide, path);
}

static int folder_length(const char *path)
{
    int length = (int)strlen(path);
    while (length > 0 && !strchr("/\\:", path[length - 1]))
        length--;
    return length;
}

bool iges_input_file_open(iges_input_file *file, const char *path)
{
    *file = (iges_input_file){-1};
    file->failure = open_path(path, _O_RDONLY, &file->descriptor);
    if (!file->failure && is_on_disk(file->descriptor))
        file->size = (uint64_t)_filelengthi64(file->descriptor);
    return !file->failure;
}

static unsigned at_once(size_t length)
{
    return length < MOST_AT_ONCE ? (unsigned)length : MOST_AT_ONCE;
}

bool iges_input_file_read(void *file, void *buffer, size_t capacity, size_t *length)
{
    iges_input_file *input = file;
    int got = _read(input->descriptor, buffer, at_once(capacity));
    if (got < 0)
        input->failure = iges_describe_failure(errno);
    *length = got < 0 ? 0 : (size_t)got;
    return got >= 0;
}

void iges_input_file_close(iges_input_file *file)
{
    _close(file->descriptor);
}

/* Beside the target, so that renaming cannot cross drives. */
static void open_temporary(iges_output_file *file)
{
    const int attempts = 1000;
    errno = EEXIST;
    for (int i = 0; i < attempts && file->descriptor < 0 && errno == EEXIST; i++) {
        if (snprintf(file->temporary, IGES_PATH_SIZE, "%.*s.igeskit-%lu-%d",
                     folder_length(file->target), file->target, GetCurrentProcessId(),
                     i) >= IGES_PATH_SIZE)
            file->failure = TOO_LONG;
        else
            file->failure =
                open_path(file->temporary, _O_WRONLY | _O_CREAT | _O_EXCL, &file->descriptor);
    }
}

bool iges_output_file_open(iges_output_file *file, const char *path)
{
    *file = (iges_output_file){-1};
    /* A device is written in place, a link keeps leading to its file, and a protected one stays. */
    int old;
    file->failure = open_path(path, _O_WRONLY, &old);
    if (old >= 0 && !is_on_disk(old)) {
        file->descriptor = old;
        return true;
    }
    if (old < 0 && file->failure != iges_describe_failure(ENOENT))
        return false;
    bool named = (old >= 0 && resolve(old, file->target)) ||
                 snprintf(file->target, IGES_PATH_SIZE, "%s", path) < IGES_PATH_SIZE;
    if (old >= 0)
        _close(old);
    file->failure = TOO_LONG;
    if (named)
        open_temporary(file);
    return file->descriptor >= 0;
}

bool iges_output_file_write(void *file, const void *data, size_t length)
{
    iges_output_file *output = file;
    for (size_t done = 0; done < length;) {
        int put = _write(output->descriptor, (const char *)data + done, at_once(length - done));
        if (put <= 0) {
            output->failure = iges_describe_failure(errno);
            return false;
        }
        done += (size_t)put;
    }
    return true;
}

bool iges_output_file_close(iges_output_file *file, bool keep)
{
    wide_path from, to;
    if (_close(file->descriptor) != 0 && keep) {
        file->failure = iges_describe_failure(errno);
        keep = false;
    }
    if (!file->temporary[0] || !to_wide(file->temporary, from))
        return keep;
    if (keep && !(to_wide(file->target, to) && MoveFileExW(from, to, MOVEFILE_REPLACE_EXISTING))) {
        file->failure = "it is in use, or its name is not allowed";
        keep = false;
    }
    if (!keep)
        DeleteFileW(from);
    return keep;
}

const char *iges_find_file_beside(const char *sibling, const char *name, char path[IGES_PATH_SIZE])
{
    char found[IGES_PATH_SIZE], best[IGES_PATH_SIZE] = "";
    wide_path pattern;
    int length = folder_length(sibling);
    if (snprintf(path, IGES_PATH_SIZE, "%.*s*", length, sibling) >= IGES_PATH_SIZE ||
        !to_wide(path, pattern))
        return TOO_LONG;
    WIN32_FIND_DATAW entry;
    HANDLE listing = FindFirstFileW(pattern, &entry);
    if (listing == INVALID_HANDLE_VALUE)
        return "the folder of the file that refers to it cannot be read";
    bool is_link = false;
    do {
        if (!(entry.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) &&
            to_utf8(entry.cFileName, found) && iges_is_better_file_name(found, best, name)) {
            memcpy(best, found, sizeof best);
            /* Files in the cloud are reparse points too, but stand for no other name. */
            is_link = (entry.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) &&
                      IsReparseTagNameSurrogate(entry.dwReserved0);
        }
    } while (FindNextFileW(listing, &entry));
    FindClose(listing);
    if (!best[0])
        return "there is no such file in the folder of the file that refers to it";
    if (is_link)
        return "it is a link, which could lead out of the folder";
    return snprintf(path, IGES_PATH_SIZE, "%.*s%s", length, sibling, best) < IGES_PATH_SIZE
               ? NULL
               : TOO_LONG;
}
