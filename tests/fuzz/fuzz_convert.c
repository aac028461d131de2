/* Reads any bytes in another encoding, lets each external reference lead to them again, and
 * converts all to NURBS. */
#include "fuzz/fuzz.h"
#include "support/invariants.h"

#include <igeskit/igeskit.h>
#include <stdio.h>
#include <stdlib.h>

enum { MEMORY_CAP = 8 << 20, MOST_FILES = 3 };

typedef struct input {
    const uint8_t *data;
    size_t size;
    int opened;
} input;

static void require(const char *fault)
{
    if (fault) {
        fprintf(stderr, "%s\n", fault);
        abort();
    }
}

/* As badly as a callback may: what it gives need not be UTF-8. */
static bool decode(void *user, const char *bytes, size_t length, char *utf8, size_t capacity,
                   size_t *utf8_length)
{
    (void)user;
    *utf8_length = length % 3 ? length : capacity;
    for (size_t i = 0; i < *utf8_length; i++)
        utf8[i] = (char)(bytes[i % length] ^ 0x41);
    return length % 5 != 0;
}

static iges_status open_again(void *user, const char *name, const iges_options *options,
                              iges_model **model, iges_error *error)
{
    (void)name;
    input *given = user;
    return iges_model_read_memory(given->data, given->opened++ < MOST_FILES ? given->size : 0,
                                  options, model, error);
}

static void check_and_write(const iges_model *model)
{
    iges_bytes *bytes;
    require(find_broken_invariant(model));
    iges_model_write_memory(model, NULL, &bytes, NULL);
    iges_bytes_free(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    iges_options options = {sizeof options, .memory_cap = MEMORY_CAP, .threads = 1,
                            .decode = decode};
    iges_model *model, *converted = NULL;
    if (iges_model_read_memory(data, size, &options, &model, NULL) == IGES_OK &&
        iges_model_load_external(model, NULL, open_again, &(input){data, size}, NULL) == IGES_OK) {
        check_and_write(model);
        if (iges_model_to_nurbs(model, NULL, 0, NULL, &converted, NULL) == IGES_OK)
            check_and_write(converted);
    }
    iges_model_free(converted);
    iges_model_free(model);
    return 0;
}
