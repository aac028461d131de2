/* The reader of fixtures. Whatever it takes must also come back the same from JSON and YAML. */
#include "fuzz.h"

#include "common/emit.h"
#include "igescheck/fixture.h"
#include "igescheck/skips.h"

#include <stdlib.h>

/* Of a key that is not introduced by a question mark, YAML allows 1024 characters, escapes too. */
enum { LONGEST_KEY = 160 };

static void require(bool holds)
{
    if (!holds)
        abort();
}

/* False if it cannot be written. */
static bool emit_node(emitter *to, const node *value)
{
    if (to->depth == EMIT_MAX_DEPTH || (value->key && strlen(value->key) > LONGEST_KEY))
        return false;
    if (value->kind == NODE_SCALAR) {
        emit_text(to, value->key, value->text);
        return true;
    }
    (value->kind == NODE_LIST ? emit_list : emit_record)(to, value->key, EMIT_BLOCK);
    for (size_t i = 0; i < value->count; i++) {
        if (!emit_node(to, &value->items[i]))
            return false;
    }
    emit_end(to);
    return true;
}

static void require_same(const node *first, const node *second)
{
    double real;
    require(first->kind == second->kind && first->count == second->count);
    require(!first->key || strcmp(first->key, second->key) == 0);
    if (first->kind == NODE_SCALAR) {
        require(strcmp(first->text, second->text) == 0);
        require(!node_is_null(second) && !node_to_real(second, &real));
    }
    for (size_t i = 0; i < first->count; i++)
        require_same(&first->items[i], &second->items[i]);
}

static void check_round_trip(const node *root, emit_syntax syntax)
{
    buffer text = {0};
    if (emit_node(&(emitter){&text, syntax}, root)) {
        document again;
        iges_error error;
        require(document_parse(&again, &text, &error));
        require_same(root, &again.root);
        document_free(&again);
    }
    buffer_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    buffer bytes = {0};
    buffer_add(&bytes, data, size);
    document tree;
    iges_error error = {0};
    if (document_parse(&tree, &bytes, &error)) {
        if (fixture_validate(&tree.root, &error))
            require(node_find(&tree.root, "file")->text[0] != '\0');
        if (skips_validate(&tree.root, &error))
            skips_find(&tree.root, "a.yaml", &(node){.key = "area", .line = 1});
        check_round_trip(&tree.root, EMIT_JSON);
        check_round_trip(&tree.root, EMIT_YAML);
        document_free(&tree);
    }
    /* Nothing is both a fixture and a list of skipped values. */
    require(error.status != IGES_OK && error.message[0] != '\0');
    buffer_free(&bytes);
    return 0;
}
