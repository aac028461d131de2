#include "common/format.h"

#include "common/platform.h"

#include <strings.h>

static const struct {
    const char *name, *alias, *writer;
} names[FORMAT_COUNT] = {
    [FORMAT_NONE] = {"none"},
    [FORMAT_TABLE] = {"table", "txt"},
    [FORMAT_CSV] = {"csv", NULL, "igesq or igeseval"},
    [FORMAT_JSON] = {"json", "jsonl", "igesq --params"},
    [FORMAT_YAML] = {"yaml", "yml", "igesq --params"},
    [FORMAT_NPY] = {"npy", NULL, "igeseval"},
    [FORMAT_STL] = {"stl", NULL, "igesmesh"},
    [FORMAT_OBJ] = {"obj", NULL, "igesmesh"},
    [FORMAT_PLY] = {"ply", NULL, "igesmesh or igeseval"},
    [FORMAT_GLB] = {"glb", NULL, "igesmesh"},
    [FORMAT_PNG] = {"png", NULL, "igesmesh"},
    [FORMAT_SVG] = {"svg", NULL, "igesmesh or igeseval --section"},
    [FORMAT_IGES] = {"iges", "igs", "igeswrite"},
    [FORMAT_STEP] = {"step", "stp", "igeswrite"},
};

const char *format_name(file_format format)
{
    return names[format].name;
}

const char *format_writer(file_format format)
{
    return names[format].writer;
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
    const char *dot = strrchr(path_base_name(path), '.');
    return dot && dot[1] != '\0' ? dot + 1 : NULL;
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
