#include "common/format.h"

#include <strings.h>

static const struct {
    const char *name, *alias;
} names[FORMAT_COUNT] = {
    [FORMAT_NONE] = {"none"},        [FORMAT_TABLE] = {"table", "txt"},
    [FORMAT_CSV] = {"csv"},          [FORMAT_JSON] = {"json", "jsonl"},
    [FORMAT_YAML] = {"yaml", "yml"}, [FORMAT_NPY] = {"npy"},
    [FORMAT_STL] = {"stl"},          [FORMAT_OBJ] = {"obj"},
    [FORMAT_PLY] = {"ply"},          [FORMAT_GLB] = {"glb"},
    [FORMAT_PNG] = {"png"},          [FORMAT_SVG] = {"svg"},
    [FORMAT_IGES] = {"iges", "igs"},
};

const char *format_name(file_format format)
{
    return names[format].name;
}

file_format format_find(const char *word)
{
    for (int i = 0; i < FORMAT_COUNT; i++) {
        if (strcasecmp(word, names[i].name) == 0 ||
            (names[i].alias && strcasecmp(word, names[i].alias) == 0))
            return (file_format)i;
    }
    return FORMAT_NONE;
}

const char *path_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') && dot[1] != '\0' ? dot + 1 : NULL;
}

void format_list(buffer *out, unsigned formats)
{
    for (int i = 0; i < FORMAT_COUNT; i++) {
        if (!(formats & FORMAT_BIT(i)))
            continue;
        formats &= ~FORMAT_BIT(i);
        buffer_add_text(out, names[i].name);
        bool one_left = (formats & (formats - 1)) == 0;
        if (formats != 0)
            buffer_add_text(out, one_left ? " or " : ", ");
    }
}
