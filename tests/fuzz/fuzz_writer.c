/* Takes any bytes as a model, in YAML or in IGES, and checks that writing it loses nothing. */
#include "fuzz/fuzz.h"
#include "support/invariants.h"

#include "common/report.h"
#include "igeswrite/model.h"

#include <igeskit/write.h>
#include <stdio.h>
#include <stdlib.h>

static const iges_options OPTIONS = {sizeof OPTIONS, .memory_cap = 256 << 20, .threads = 1};

static void require(const char *fault)
{
    if (fault) {
        fprintf(stderr, "%s\n", fault);
        abort();
    }
}

/* NULL unless the bytes are a sound document. */
static iges_model *build(const uint8_t *data, size_t size)
{
    buffer bytes = {0};
    buffer_add(&bytes, data, size);
    document tree;
    iges_model *model = NULL;
    iges_error error;
    if (document_parse(&tree, &bytes, &error)) {
        require(iges_model_create(&OPTIONS, &model, &error) == IGES_OK ? NULL : error.message);
        if (!model_take_document(&(model_source){"input", model, &error}, &tree.root)) {
            iges_model_free(model);
            model = NULL;
        }
        document_free(&tree);
    }
    buffer_free(&bytes);
    return model;
}

static iges_model *write_and_read(const iges_model *model, const iges_write_options *wanted)
{
    iges_bytes *bytes;
    iges_model *again = NULL;
    iges_error error;
    bool done =
        iges_model_write_memory(model, wanted, &bytes, &error) == IGES_OK &&
        iges_model_read_memory(bytes->data, bytes->length, &OPTIONS, &again, &error) == IGES_OK;
    require(done ? find_broken_invariant(again) : error.message);
    iges_bytes_free(bytes);
    return again;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    report_set_level(REPORT_ERRORS);
    iges_model *model = build(data, size);
    if (!model && iges_model_read_memory(data, size, &OPTIONS, &model, NULL) != IGES_OK)
        return 0;
    require(find_broken_invariant(model));
    iges_model *again = write_and_read(model, NULL);
    require(find_loss(model, again));
    iges_model_free(again);

    iges_de last = 2 * (iges_de)iges_model_count_entities(model) - 1;
    if (last > 0)
        iges_model_free(
            write_and_read(model, &(iges_write_options){sizeof(iges_write_options), &last, 1}));
    iges_model_free(model);
    return 0;
}
