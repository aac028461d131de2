#include "common/emit.h"

#include "common/text.h"

#include <assert.h>
#include <math.h>
#include <strings.h>

enum { INDENT = 2, LONGEST_KEYWORD = 5 };

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* The length of `text` if it is words that need no escapes, and start with a letter; else 0. */
static size_t simple_length(const char *text)
{
    if (!is_letter(text[0]))
        return 0;
    size_t length = 1;
    for (char c; (c = text[length]) != '\0'; length++) {
        if (!is_letter(c) && !(c >= '0' && c <= '9') && c != '_' && c != '-' && c != ' ')
            return 0;
    }
    return text[length - 1] == ' ' ? 0 : length;
}

/* Whether some YAML parser would take this word for a Boolean, a null or a number. */
static bool is_keyword(const char *text, size_t length)
{
    static const char *const keywords[] = {"y",    "n",     "yes",  "no",  "on", "off",
                                           "true", "false", "null", "nan", "inf"};
    char first = (char)(text[0] | ('a' - 'A'));
    if (first == 'e' && length > 1 && !is_letter(text[1]))
        return true;
    for (size_t i = 0; length <= LONGEST_KEYWORD && i < COUNT_OF(keywords); i++) {
        if (keywords[i][0] == first && strcasecmp(text, keywords[i]) == 0)
            return true;
    }
    return false;
}

static void add_string(const emitter *to, const char *text)
{
    size_t length = simple_length(text);
    if (to->syntax == EMIT_CSV) {
        text_add_csv(to->out, text);
    } else if (length == 0) {
        text_add_quoted(to->out, text);
    } else if (to->syntax == EMIT_YAML && !is_keyword(text, length)) {
        buffer_add(to->out, text, length);
    } else {
        buffer_add_char(to->out, '"');
        buffer_add(to->out, text, length);
        buffer_add_char(to->out, '"');
    }
}

static void new_line(const emitter *to, int depth)
{
    buffer_add_char(to->out, '\n');
    buffer_add_blanks(to->out, INDENT * (size_t)depth);
}

/* The first item of a YAML block stays on the line of the dash, or of the document, it is in. */
static void start_yaml_line(const emitter *to, const emit_level *level)
{
    bool follows_dash = to->depth > 1 && level[-1].is_list;
    if (level->has_items || (to->depth > 1 && !follows_dash))
        new_line(to, to->depth - 1);
    else if (follows_dash)
        buffer_add_char(to->out, ' ');
}

/* All that stands before a value. A YAML block that follows brings its own white space. */
static void start_item(emitter *to, const char *key, bool opens_yaml_block)
{
    if (to->syntax == EMIT_CSV && to->depth > 0) {
        emit_level *level = &to->levels[to->depth - 1];
        buffer_add(to->out, level->is_list ? " " : ",", level->has_items);
        level->has_items = true;
        return;
    }
    if (to->depth == 0) {
        if (to->syntax == EMIT_YAML && to->has_documents)
            buffer_add_text(to->out, "---\n");
        to->has_documents = true;
        return;
    }
    emit_level *level = &to->levels[to->depth - 1];
    bool in_yaml_block = to->syntax == EMIT_YAML && !level->is_inline;
    if (in_yaml_block) {
        start_yaml_line(to, level);
    } else if (!level->is_inline) {
        buffer_add(to->out, ",", level->has_items);
        new_line(to, to->depth);
    } else if (level->has_items) {
        buffer_add(to->out, ", ", 2);
    }
    level->has_items = true;
    if (key)
        add_string(to, key);
    if (key || in_yaml_block) {
        buffer_add_char(to->out, key ? ':' : '-');
        if (!opens_yaml_block)
            buffer_add_char(to->out, ' ');
    }
}

static void open_level(emitter *to, const char *key, emit_layout layout, bool is_list)
{
    assert(to->depth < EMIT_MAX_DEPTH);
    bool is_inline = layout == EMIT_INLINE || to->syntax == EMIT_JSON_LINES ||
                     (to->depth > 0 && to->levels[to->depth - 1].is_inline);
    bool yaml_block = to->syntax == EMIT_YAML && !is_inline;
    start_item(to, key, yaml_block);
    if (!yaml_block && to->syntax != EMIT_CSV)
        buffer_add_char(to->out, is_list ? '[' : '{');
    to->levels[to->depth++] = (emit_level){.is_list = is_list, .is_inline = is_inline};
}

void emit_record(emitter *to, const char *key, emit_layout layout)
{
    open_level(to, key, layout, false);
    if (to->first_field)
        emit_text(to, NULL, to->first_field);
}

void emit_list(emitter *to, const char *key, emit_layout layout)
{
    open_level(to, key, layout, true);
}

void emit_end(emitter *to)
{
    const emit_level *level = &to->levels[--to->depth];
    if (to->syntax != EMIT_CSV && (to->syntax != EMIT_YAML || level->is_inline)) {
        if (!level->is_inline && level->has_items)
            new_line(to, to->depth);
        buffer_add_char(to->out, level->is_list ? ']' : '}');
    } else if (to->syntax == EMIT_YAML && !level->has_items) {
        buffer_add_text(to->out, level->is_list ? " []" : " {}");
    }
    if (to->depth == 0)
        buffer_add_char(to->out, '\n');
}

void emit_null(emitter *to, const char *key)
{
    start_item(to, key, false);
    buffer_add_text(to->out, to->syntax == EMIT_CSV ? "" : "null");
}

void emit_bool(emitter *to, const char *key, bool value)
{
    start_item(to, key, false);
    buffer_add_text(to->out, value ? "true" : "false");
}

void emit_integer(emitter *to, const char *key, int64_t value)
{
    start_item(to, key, false);
    buffer_add_integer(to->out, value);
}

void emit_nonzero(emitter *to, const char *key, int64_t value)
{
    if (value != 0)
        emit_integer(to, key, value);
    else
        emit_null(to, key);
}

void emit_text(emitter *to, const char *key, const char *text)
{
    if (!text) {
        emit_null(to, key);
        return;
    }
    start_item(to, key, false);
    add_string(to, text);
}

void emit_quoted_text(emitter *to, const char *key, const char *text)
{
    start_item(to, key, false);
    text_add_quoted(to->out, text);
}

/* YAML 1.1 takes 1e-07 for text, and a parser that takes -0 for an integer loses its sign. */
static void add_number(emitter *to, const char *key, double value, bool keep_point)
{
    if (!isfinite(value)) {
        emit_null(to, key);
        return;
    }
    start_item(to, key, false);
    char *text = buffer_reserve(to->out, IGES_NUMBER_SIZE + 2);
    size_t length = iges_number_format(value, text);
    to->out->length += length;
    keep_point = keep_point || (value == 0 && signbit(value)) || fabs(value) >= 0x1p53;
    if (to->syntax == EMIT_CSV || (!keep_point && to->syntax != EMIT_YAML) ||
        memchr(text, '.', length))
        return;
    char *exponent = memchr(text, 'e', length);
    if (exponent ? to->syntax != EMIT_YAML : !keep_point)
        return;
    char *point = exponent ? exponent : text + length;
    memmove(point + 2, point, (size_t)(text + length - point));
    point[0] = '.';
    point[1] = '0';
    to->out->length += 2;
}

void emit_real(emitter *to, const char *key, double value)
{
    add_number(to, key, value, false);
}

void emit_typed_real(emitter *to, const char *key, double value)
{
    add_number(to, key, value, true);
}

void emit_reals(emitter *to, const char *key, const double *values, size_t count)
{
    size_t undefined = 0;
    while (undefined < count && !isfinite(values[undefined]))
        undefined++;
    if (count > 0 && undefined == count) {
        emit_null(to, key);
        return;
    }
    emit_list(to, key, EMIT_INLINE);
    for (size_t i = 0; i < count; i++)
        emit_real(to, NULL, values[i]);
    emit_end(to);
}

void emit_vec3(emitter *to, const char *key, iges_vec3 value)
{
    emit_reals(to, key, (const double[]){value.x, value.y, value.z}, 3);
}

/* A fork cannot know whether it is first, so it always starts with a separator. */
emitter emit_fork(const emitter *to)
{
    emitter fork = *to;
    fork.out = NULL;
    fork.levels[fork.depth - 1].has_items = true;
    return fork;
}

size_t emit_join(emitter *to, const buffer *items)
{
    emit_level *level = &to->levels[to->depth - 1];
    if (level->has_items || items->length == 0)
        return 0;
    level->has_items = true;
    if (level->is_inline)
        return strlen(", ");
    return to->syntax == EMIT_YAML ? 0 : strlen(",");
}
