#include "common/document.h"

#include "common/bounds.h"
#include "common/input.h"
#include "common/report.h"
#include "common/text.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <yaml.h>

enum { BLOCK_SIZE = 1 << 16, ANCHOR_BUCKETS = 1021 };

/* A node that aliases may repeat, with how many values it holds and how deep they nest. */
typedef struct anchor {
    const char *name;
    node value;
    size_t weight;
    int height;
    size_t earlier; /* The anchor before it in its bucket, from 1; or 0. */
} anchor;

typedef struct parser {
    yaml_parser_t yaml;
    yaml_event_t event; /* The one at hand. */
    const buffer *bytes;
    document *tree;
    iges_error *error;
    char *spare; /* The unused end of the newest block. */
    size_t spare_size;
    node *stack; /* The items of the lists and records that are open. */
    size_t stack_count, stack_capacity;
    anchor *anchors;
    size_t anchor_count, anchor_capacity;
    size_t buckets[ANCHOR_BUCKETS]; /* The latest anchor in each, from 1; or 0. */
    size_t value_count, aliased_count;
    int deepest; /* Within the value at hand. */
} parser;

/* A copy that lasts as long as the document. */
static void *keep(parser *in, const void *data, size_t size)
{
    size_t rounded = (size / alignof(node) + 1) * alignof(node);
    if (rounded > in->spare_size) {
        document *tree = in->tree;
        in->spare_size = rounded > BLOCK_SIZE ? rounded : BLOCK_SIZE;
        in->spare = allocate(in->spare_size, 1);
        tree->blocks =
            make_room(tree->blocks, tree->block_count, &tree->block_capacity, sizeof(void *));
        tree->blocks[tree->block_count++] = in->spare;
    }
    void *copy = in->spare;
    in->spare += rounded;
    in->spare_size -= rounded;
    return size > 0 ? memcpy(copy, data, size) : copy;
}

static int32_t line_at_hand(const parser *in)
{
    size_t line = in->event.start_mark.line;
    return line < INT32_MAX ? (int32_t)line + 1 : INT32_MAX;
}

static bool is_indented_by_tab(const buffer *bytes, int64_t line)
{
    const char *at = bytes->data;
    while (--line > 0 && strchr(at, '\n'))
        at = strchr(at, '\n') + 1;
    return at[strspn(at, " -")] == '\t';
}

static bool refuse_syntax(const parser *in)
{
    const yaml_parser_t *yaml = &in->yaml;
    if (!yaml->problem)
        return set_error(in->error, IGES_ERR_MEMORY, 0, "out of memory");
    if (yaml->error == YAML_READER_ERROR) {
        int64_t line = 1;
        for (size_t i = 0; i < yaml->problem_offset && i < in->bytes->length; i++)
            line += in->bytes->data[i] == '\n';
        return set_error(in->error, IGES_ERR_FORMAT, line, "%s; expected text saved as UTF-8",
                         yaml->problem);
    }
    int64_t line = (int64_t)yaml->problem_mark.line + 1;
    if (is_indented_by_tab(in->bytes, line))
        return set_error(in->error, IGES_ERR_FORMAT, line,
                         "not YAML: the line is indented with a tab; use blanks");
    if (!yaml->context)
        return set_error(in->error, IGES_ERR_FORMAT, line, "not YAML: %s", yaml->problem);
    return set_error(in->error, IGES_ERR_FORMAT, line, "not YAML: %s %s from line %zu",
                     yaml->problem, yaml->context, yaml->context_mark.line + 1);
}

static bool advance(parser *in)
{
    yaml_event_delete(&in->event);
    return yaml_parser_parse(&in->yaml, &in->event) || refuse_syntax(in);
}

static bool reach_depth(parser *in, int depth)
{
    if (depth > in->deepest)
        in->deepest = depth;
    return depth <= MAX_DOCUMENT_DEPTH ||
           set_error(in->error, IGES_ERR_LIMIT, line_at_hand(in),
                     "values nest deeper than the limit of %d", MAX_DOCUMENT_DEPTH);
}

static size_t *bucket_of(parser *in, const char *name)
{
    size_t hash = 0;
    for (; *name; name++)
        hash = (31 * hash + (unsigned char)*name) % ANCHOR_BUCKETS;
    return &in->buckets[hash];
}

static bool parse_alias(parser *in, int depth, node *value)
{
    const char *name = (const char *)in->event.data.alias.anchor;
    for (size_t i = *bucket_of(in, name); i > 0; i = in->anchors[i - 1].earlier) {
        const anchor *found = &in->anchors[i - 1];
        if (strcmp(found->name, name) != 0)
            continue;
        *value = found->value;
        in->value_count += found->weight;
        in->aliased_count += found->weight;
        if (in->aliased_count > MAX_ALIASED_VALUES)
            return set_error(in->error, IGES_ERR_LIMIT, line_at_hand(in),
                             "aliases repeat more than the limit of %d values", MAX_ALIASED_VALUES);
        return reach_depth(in, depth + found->height);
    }
    return set_error(in->error, IGES_ERR_FORMAT, line_at_hand(in),
                     "the alias *%s has no finished anchor before it", name);
}

static bool parse_scalar(parser *in, node *value)
{
    const char *tag = (const char *)in->event.data.scalar.tag;
    size_t length = in->event.data.scalar.length;
    value->text = keep(in, in->event.data.scalar.value, length);
    value->quoted = in->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE ||
                    (tag && strcmp(tag, YAML_STR_TAG) == 0);
    return strlen(value->text) == length ||
           set_error(in->error, IGES_ERR_FORMAT, value->line, "text holds a NUL character");
}

static int compare_members(const void *a, const void *b)
{
    const node *first = a, *second = b;
    int order = strcmp(first->key, second->key);
    return order != 0 ? order : (first->line > second->line) - (first->line < second->line);
}

/* Sorts `members`. */
static bool check_keys_differ(const parser *in, node *members, size_t count)
{
    qsort(members, count, sizeof *members, compare_members);
    for (size_t i = 1; i < count; i++) {
        if (strcmp(members[i - 1].key, members[i].key) == 0)
            return set_error(in->error, IGES_ERR_FORMAT, members[i].line,
                             "the key '%s' was already given on line %d", members[i].key,
                             (int)members[i - 1].line);
    }
    return true;
}

static bool parse_value(parser *in, int depth, node *value);

static bool parse_member(parser *in, int depth, node *member)
{
    node key;
    if (!parse_value(in, depth, &key))
        return false;
    if (key.kind != NODE_SCALAR)
        return node_mismatch(&key, "a key", in->error);
    if (!advance(in) || !parse_value(in, depth, member))
        return false;
    member->key = key.text;
    member->line = key.line;
    return true;
}

static bool parse_items(parser *in, int depth, node *value)
{
    bool is_record = in->event.type == YAML_MAPPING_START_EVENT;
    size_t first = in->stack_count;
    for (;;) {
        if (!advance(in))
            return false;
        if (in->event.type == (is_record ? YAML_MAPPING_END_EVENT : YAML_SEQUENCE_END_EVENT))
            break;
        node item;
        if (!(is_record ? parse_member : parse_value)(in, depth + 1, &item))
            return false;
        in->stack = make_room(in->stack, in->stack_count, &in->stack_capacity, sizeof item);
        in->stack[in->stack_count++] = item;
    }
    value->kind = is_record ? NODE_RECORD : NODE_LIST;
    value->count = in->stack_count - first;
    in->stack_count = first;
    if (value->count == 0)
        return true;
    value->items = keep(in, in->stack + first, value->count * sizeof(node));
    return !is_record || check_keys_differ(in, in->stack + first, value->count);
}

static const char *anchor_at_hand(parser *in)
{
    const yaml_char_t *name = in->event.data.scalar.anchor;
    if (in->event.type == YAML_SEQUENCE_START_EVENT)
        name = in->event.data.sequence_start.anchor;
    else if (in->event.type == YAML_MAPPING_START_EVENT)
        name = in->event.data.mapping_start.anchor;
    return name ? keep(in, name, strlen((const char *)name)) : NULL;
}

static bool add_anchor(parser *in, anchor added)
{
    if (in->anchor_count == MAX_DOCUMENT_ANCHORS)
        return set_error(in->error, IGES_ERR_LIMIT, added.value.line,
                         "there are more than the limit of %d anchors", MAX_DOCUMENT_ANCHORS);
    in->anchors = make_room(in->anchors, in->anchor_count, &in->anchor_capacity, sizeof added);
    size_t *bucket = bucket_of(in, added.name);
    added.earlier = *bucket;
    in->anchors[in->anchor_count++] = added;
    *bucket = in->anchor_count;
    return true;
}

/* Takes the value that starts with the event at hand, and stops on its last event. */
static bool parse_value(parser *in, int depth, node *value)
{
    *value = (node){.line = line_at_hand(in)};
    if (in->event.type == YAML_ALIAS_EVENT)
        return parse_alias(in, depth, value);
    const char *name = anchor_at_hand(in);
    size_t values_before = in->value_count++;
    int deepest_before = in->deepest;
    in->deepest = 0;
    bool is_scalar = in->event.type == YAML_SCALAR_EVENT;
    if (!reach_depth(in, depth) ||
        !(is_scalar ? parse_scalar(in, value) : parse_items(in, depth, value)))
        return false;
    anchor named = {name, *value, in->value_count - values_before, in->deepest - depth};
    return reach_depth(in, deepest_before) && (!name || add_anchor(in, named));
}

static bool parse_stream(parser *in)
{
    bool has_root = false;
    while (advance(in)) {
        if (in->event.type == YAML_STREAM_END_EVENT)
            return has_root || set_error(in->error, IGES_ERR_FORMAT, 0, "the file is empty");
        if (in->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        node root;
        if (!advance(in) || !parse_value(in, 0, &root))
            return false;
        if (node_is_null(&root))
            continue;
        if (has_root)
            return set_error(in->error, IGES_ERR_FORMAT, root.line,
                             "a second document starts here; expected one");
        in->tree->root = root;
        has_root = true;
    }
    return false;
}

/* The code of an escape such as \uD83D at `text`, or 0. */
static uint32_t escaped_unit(const char *text)
{
    char digits[5] = {0};
    if (strncmp(text, "\\u", 2) != 0 || strnlen(text + 2, 4) < 4)
        return 0;
    memcpy(digits, text + 2, 4);
    return (uint32_t)strtoul(digits, NULL, 16);
}

/* JSON escapes a rare character as two surrogates, which libyaml refuses; spell it YAML's way. */
static void join_escaped_surrogates(buffer *bytes)
{
    enum { UNIT = 6 };
    char *text = buffer_text(bytes);
    if (text[strspn(text, " \t\r\n")] != '{')
        return;
    size_t length = 0;
    for (size_t at = 0; at < bytes->length;) {
        uint32_t high = text[at] == '\\' ? escaped_unit(text + at) : 0;
        uint32_t low = high >> 10 == 0xD800 >> 10 ? escaped_unit(text + at + UNIT) : 0;
        if (low >> 10 == 0xDC00 >> 10) {
            length += (size_t)snprintf(text + length, 2 * (size_t)UNIT, "\\U%08X",
                                       (unsigned)text_join_surrogates(high, low));
            at += 2 * (size_t)UNIT;
            continue;
        }
        if (text[at] == '\\' && text[at + 1] == '\\')
            text[length++] = text[at++];
        text[length++] = text[at++];
    }
    bytes->length = length;
}

/* To YAML a comment of JavaScript's is part of a key or value, and the fault shows up elsewhere. */
static bool refuse_json_comments(const char *text, iges_error *error)
{
    const char *start = text + strspn(text, " \t\r\n");
    char next = start[*start == '{' ? 1 + strspn(start + 1, " \t\r\n") : 0];
    if (next != '/' && (*start != '{' || next != '"'))
        return true;
    int64_t line = 1;
    char last = '{'; /* Outside quotes, and other than white space. */
    for (const char *at = text; *at && *at != '\'' && *at != '#'; at++) {
        line += *at == '\n';
        if (*at == '"') {
            for (at++; *at != '"'; at += 1 + (at[0] == '\\' && at[1] != '\0')) {
                if (*at == '\0')
                    return true;
                line += *at == '\n';
            }
        } else if (at[0] == '/' && (at[1] == '/' || at[1] == '*') &&
                   (strchr("{}[],\"", last) || (last != ':' && strchr(" \t\n", at[-1])))) {
            return set_error(
                error, IGES_ERR_FORMAT, line,
                "JSON has no comments; remove this one, or start it with # as in YAML");
        }
        last = strchr(" \t\r\n", *at) ? last : *at;
    }
    return true;
}

bool document_parse(document *tree, buffer *bytes, iges_error *error)
{
    *tree = (document){0};
    input_decode_text(bytes);
    join_escaped_surrogates(bytes);
    if (!refuse_json_comments(buffer_text(bytes), error))
        return false;
    parser in = {.bytes = bytes, .tree = tree, .error = error};
    if (!yaml_parser_initialize(&in.yaml))
        return set_error(error, IGES_ERR_MEMORY, 0, "out of memory");
    yaml_parser_set_input_string(&in.yaml, (const unsigned char *)bytes->data, bytes->length);
    bool parsed = parse_stream(&in);
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.yaml);
    free(in.stack);
    free(in.anchors);
    if (!parsed)
        document_free(tree);
    return parsed;
}

bool document_read(document *tree, const char *path, iges_error *error)
{
    buffer bytes = {0};
    *tree = (document){0};
    bool parsed = input_read_bytes(path, &bytes, error) && document_parse(tree, &bytes, error);
    buffer_free(&bytes);
    return parsed;
}

void document_free(document *tree)
{
    for (size_t i = 0; i < tree->block_count; i++)
        free(tree->blocks[i]);
    free(tree->blocks);
    *tree = (document){0};
}

const node *node_find(const node *record, const char *key)
{
    for (size_t i = 0; record && record->kind == NODE_RECORD && i < record->count; i++) {
        if (strcmp(record->items[i].key, key) == 0)
            return &record->items[i];
    }
    return NULL;
}

static bool is_plain(const node *value)
{
    return value->text && !value->quoted;
}

static bool is_word(const node *value, const char *word)
{
    return value->text && strcasecmp(value->text, word) == 0 && !value->quoted;
}

bool node_is_null(const node *value)
{
    return is_word(value, "") || is_word(value, "~") || is_word(value, "null");
}

bool node_to_real(const node *value, double *real)
{
    return is_plain(value) && text_to_real(value->text, strlen(value->text), real);
}

bool node_to_integer(const node *value, int64_t *integer)
{
    return is_plain(value) && text_to_integer(value->text, strlen(value->text), integer);
}

bool node_to_bool(const node *value, bool *truth)
{
    *truth = is_word(value, "true") || is_word(value, "yes");
    return *truth || is_word(value, "false") || is_word(value, "no");
}

bool node_mismatch(const node *value, const char *expected, iges_error *error)
{
    buffer found = {0};
    if (value->kind == NODE_LIST)
        buffer_printf(&found, "a list of %zu", value->count);
    else if (value->kind == NODE_RECORD)
        buffer_add_text(&found, "a mapping");
    else if (node_is_null(value))
        buffer_add_text(&found, "empty");
    else
        buffer_printf(&found, "%s'%.60s'", value->quoted ? "the quoted text " : "", value->text);
    set_error(error, IGES_ERR_INVALID, value->line, "%.60s is %s, expected %s",
              value->key ? value->key : "the value", buffer_text(&found), expected);
    buffer_free(&found);
    return false;
}
