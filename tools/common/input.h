/* Reading files. "-" is standard input, and gzip is recognised by its content. */
#ifndef TOOLS_INPUT_H
#define TOOLS_INPUT_H

#include "common/buffer.h"

#include <igeskit/model.h>

/* Each of these returns false, and fills `error`, if the file cannot be read. */
bool input_read_model(const char *path, const iges_options *options, iges_model **model,
                      iges_error *error);

/* Appends the whole file to `bytes`. */
bool input_read_bytes(const char *path, buffer *bytes, iges_error *error);

/* Turns UTF-16 and UTF-32 into UTF-8, and drops a byte-order mark. Other bytes stay as they are. */
void input_decode_text(buffer *bytes);

#endif
