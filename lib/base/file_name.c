#include "base/file_name.h"

#include <string.h>

const char *iges_last_path_part(const char *path)
{
    for (const char *at = path; *at; at++)
        if (*at == '/' || *at == '\\' || *at == ':')
            path = at + 1;
    return path;
}

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool starts_alike(const char *first, const char *second, size_t length)
{
    size_t i = 0;
    while (i < length && lower(first[i]) == lower(second[i]))
        i++;
    return i == length;
}

static size_t stem_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    bool is_iges = dot && (starts_alike(dot, ".igs", sizeof ".igs") ||
                           starts_alike(dot, ".iges", sizeof ".iges"));
    return is_iges ? (size_t)(dot - name) : strlen(name);
}

bool iges_is_same_file_name(const char *first, const char *second)
{
    first = iges_last_path_part(first);
    second = iges_last_path_part(second);
    size_t length = stem_length(first);
    return length == stem_length(second) && starts_alike(first, second, length);
}
