/* The formats of output, and how one is chosen. */
#ifndef TOOLS_FORMAT_H
#define TOOLS_FORMAT_H

#include "common/buffer.h"

typedef enum file_format {
    FORMAT_NONE,
    FORMAT_TABLE,
    FORMAT_CSV,
    FORMAT_JSON,
    FORMAT_YAML,
    FORMAT_NPY,
    FORMAT_STL,
    FORMAT_OBJ,
    FORMAT_PLY,
    FORMAT_GLB,
    FORMAT_PNG,
    FORMAT_SVG,
    FORMAT_IGES,
    FORMAT_STEP,
    FORMAT_COUNT
} file_format;

/* A set of formats is a sum of these. */
#define FORMAT_BIT(format) (1u << (format))

const char *format_name(file_format format);

/* The command to point to when another is asked for this format; NULL if there is none. */
const char *format_writer(file_format format);

/* By its name or an extension without the dot, in any case; FORMAT_NONE if there is none. */
file_format format_find(const char *word);

/* What follows the last dot in a path's last part, or NULL. */
const char *path_extension(const char *path);

/* Appends "csv, json or yaml". */
void format_list(buffer *out, unsigned formats);

#endif
