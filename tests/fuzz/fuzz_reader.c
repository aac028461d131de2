/* Reads any bytes as IGES, plainly and strictly, and checks what must hold of the entities. */
#include "fuzz/fuzz.h"
#include "support/invariants.h"

#include <stdio.h>
#include <stdlib.h>

/* Memory must stay in proportion to the input, whatever its counts claim. */
enum { BASE_MEMORY = 2 << 20, MEMORY_FOR_A_BYTE = 1024 };

static void require(const char *fault)
{
    if (fault) {
        fprintf(stderr, "%s\n", fault);
        abort();
    }
}

static iges_model *read_model(const uint8_t *data, size_t size, bool strict)
{
    iges_options options = {sizeof options, .memory_cap = BASE_MEMORY + MEMORY_FOR_A_BYTE * size,
                            .threads = 1, .strict = strict};
    iges_model *model;
    iges_error error;
    iges_status status = iges_model_read_memory(data, size, &options, &model, &error);
    require(status == IGES_OK || status == IGES_ERR_FORMAT ? NULL : error.message);
    require(model ? find_broken_invariant(model) : NULL);
    return model;
}

/* Strict reading takes the general path for every number, so it also checks the fast one. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    iges_model *plain = read_model(data, size, false), *strict = read_model(data, size, true);
    bool same = plain && strict ? same_entities(plain, strict) : !plain && !strict;
    require(same ? NULL : "strict reading gives other entities");
    iges_model_free(plain);
    iges_model_free(strict);
    return 0;
}
