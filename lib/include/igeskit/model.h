/* Reading an IGES file into a model, and what the file says of itself. */
#ifndef IGESKIT_MODEL_H
#define IGESKIT_MODEL_H

#include <igeskit/core.h>

IGES_BEGIN_DECLS

/** The entities of one file. They are numbered 1, 3, 5, ..., 2 * count - 1. */
typedef struct iges_model iges_model;

/**
 * Read a file, in the fixed or the compressed ASCII form. Damage does not fail the call: it marks
 * entities as broken and adds diagnostics. No geometry is built until it is asked for.
 *
 * @return IGES_ERR_IO if it cannot be read; IGES_ERR_FORMAT, naming what it is instead, if it is no
 *         IGES (unpack gzip yourself); IGES_ERR_LIMIT, IGES_ERR_MEMORY or IGES_ERR_CANCELLED.
 */
IGES_API iges_status iges_model_read_file(const char *path, const iges_options *options,
                                          iges_model **model, iges_error *error);

/** The same from memory, which is not needed after the call. */
IGES_API iges_status iges_model_read_memory(const void *data, size_t length,
                                            const iges_options *options, iges_model **model,
                                            iges_error *error);

/** Put up to `capacity` bytes in `buffer` and set `length`, to 0 at the end. False on failure. */
typedef bool iges_read_fn(void *user, void *buffer, size_t capacity, size_t *length);

/** The same from a callback. */
IGES_API iges_status iges_model_read_stream(iges_read_fn *read, void *user,
                                            const iges_options *options, iges_model **model,
                                            iges_error *error);

IGES_API void iges_model_free(iges_model *model);

/** What was wrong with the file, in the order of its lines. */
IGES_API const iges_diagnostics *iges_model_get_diagnostics(const iges_model *model);

/** The Start and Global sections, with defaults filled in. Text is UTF-8 and never NULL. Borrowed.
 */
typedef struct iges_global {
    const char *start; /**< The Start section, its lines joined by line feeds. */
    char parameter_delimiter, record_delimiter;
    const char *product, *file_name, *system, *exporter;
    int integer_bits, single_max_power, single_digits, double_max_power, double_digits;
    const char *receiver_product;
    double scale; /**< Model length divided by true length. */
    int unit_flag;
    const char *unit_name; /**< As written. */
    int line_weight_steps;
    double max_line_width;
    const char *written; /**< A date, as written. */
    double resolution, max_coordinate;
    const char *author, *organization;
    int version, drafting_standard;
    const char *modified, *protocol;

    const char *unit;   /**< From flag and name: a symbol such as mm, m, um, in, ft or yd. */
    double mm_per_unit; /**< True millimetres = coordinate * mm_per_unit / scale. */
} iges_global;

IGES_API const iges_global *iges_model_get_global(const iges_model *model);

IGES_END_DECLS

#endif
