/* Writing a model as IGES 5.3. */
#ifndef IGESKIT_WRITE_H
#define IGESKIT_WRITE_H

#include <igeskit/model.h>

IGES_BEGIN_DECLS

typedef struct iges_write_options {
    size_t size;
    /**
     * Write just these entities and all that they point to, in the model's order, renumbered. A
     * group that is not among them is left out, and so are the pointers back to it. Pointers among
     * raw parameters cannot be known, and stay as they are. Default: all.
     */
    const iges_de *entities;
    size_t entity_count;
} iges_write_options;

/**
 * Write the fixed ASCII form. Reading it gives the same entities in the same order, with every
 * parameter bit for bit, whether they are of unknown types or broken. The same model always gives
 * the same bytes. A record that was cut off stays so, lest it pass for a sound one. A regular file
 * is replaced only once the new one is whole.
 *
 * @return IGES_ERR_IO; IGES_ERR_NOT_FOUND for a selected entity; IGES_ERR_LIMIT if a section needs
 *         more lines than IGES can number; IGES_ERR_MEMORY or IGES_ERR_CANCELLED.
 */
IGES_API iges_status iges_model_write_file(const iges_model *model, const char *path,
                                           const iges_write_options *options, iges_error *error);

/** Take all `length` bytes. False on failure. */
typedef bool iges_write_fn(void *user, const void *data, size_t length);

/** The same to a callback. */
IGES_API iges_status iges_model_write_stream(const iges_model *model, iges_write_fn *write,
                                             void *user, const iges_write_options *options,
                                             iges_error *error);

/** Bytes that the library made, and that you free with iges_bytes_free(). Borrowed. */
typedef struct iges_bytes {
    const char *data; /**< Followed by a NUL, which `length` does not count. */
    size_t length;
} iges_bytes;

/** The same to memory. Free the bytes before the model. */
IGES_API iges_status iges_model_write_memory(const iges_model *model,
                                             const iges_write_options *options, iges_bytes **bytes,
                                             iges_error *error);

IGES_API void iges_bytes_free(iges_bytes *bytes);

IGES_END_DECLS

#endif
