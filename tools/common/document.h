/* A YAML or JSON document as a tree that knows its lines. */
#ifndef TOOLS_DOCUMENT_H
#define TOOLS_DOCUMENT_H

#include "common/buffer.h"

#include <igeskit/core.h>

typedef enum node_kind { NODE_SCALAR, NODE_LIST, NODE_RECORD } node_kind;

typedef struct node {
    node_kind kind;
    bool quoted;      /* A scalar that is text, whatever it looks like. */
    int32_t line;     /* From 1; for a member of a record, the line of its key. */
    const char *key;  /* For a member of a record; else NULL. */
    const char *text; /* For a scalar: UTF-8, as written; else NULL. */
    size_t count;
    const struct node *items;
} node;

typedef struct document {
    node root;
    void **blocks;
    size_t block_count, block_capacity;
} document;

/*
 * Parses one document, in UTF-8, UTF-16 or UTF-32; `bytes` is changed, and not needed afterwards.
 * Aliases are resolved, and a key that stands twice in a record is refused. On failure there is
 * nothing to free.
 */
bool document_parse(document *tree, buffer *bytes, iges_error *error);

/* The same from a file, as input_read_bytes() reads it. */
bool document_read(document *tree, const char *path, iges_error *error);

void document_free(document *tree);

/* The member with this key, or NULL; also if `record` is NULL or no record. */
const node *node_find(const node *record, const char *key);

/* Nothing at all, null or ~. */
bool node_is_null(const node *value);

/* Each is false if the node is no unquoted scalar of that kind. An integer is also a real. */
bool node_to_real(const node *value, double *real);
bool node_to_integer(const node *value, int64_t *integer);
bool node_to_bool(const node *value, bool *truth);

/* Fills `error` with the node's line and "KEY is WHAT WAS FOUND, expected ...". Returns false. */
bool node_mismatch(const node *value, const char *expected, iges_error *error);

#endif
