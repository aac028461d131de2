#include "bridge.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The bytes of an argument that is text or a typed array; -1 if it is absent. */
double IMPORT(get_size)(const char *key);
void IMPORT(get_bytes)(const char *key, void *bytes);

typedef struct scratch_block {
    _Alignas(16) struct scratch_block *next;
} scratch_block;

iges_error failure;
static scratch_block *blocks;

void describe_failure(iges_status status, const char *message)
{
    failure = (iges_error){status};
    snprintf(failure.message, sizeof failure.message, "%s", message);
}

void *scratch(size_t count, size_t size)
{
    bool fits = count < (SIZE_MAX - sizeof(scratch_block)) / size;
    scratch_block *block = fits ? calloc(1, sizeof *block + count * size) : NULL;
    if (!block) {
        fail(IGES_ERR_MEMORY, "out of memory");
        return NULL;
    }
    block->next = blocks;
    blocks = block;
    return block + 1;
}

/* Ends every call. */
void EXPORT(finish)(iges_status status)
{
    while (blocks) {
        scratch_block *next = blocks->next;
        free(blocks);
        blocks = next;
    }
    if (status == IGES_OK)
        return;
    put_text("code", iges_status_name(status));
    put_text("message", failure.message);
    put_number("de", failure.de > 0 ? failure.de : NAN);
    put_number("line", failure.line > 0 ? (double)failure.line : NAN);
}

iges_vec3 get_vector(const char *key)
{
    iges_vec3 vector = {0, 0, 0};
    if (get_size(key) == sizeof vector)
        get_bytes(key, &vector);
    return vector;
}

iges_status get_items(const char *key, size_t item_size, void *items_address, size_t *count)
{
    double size = get_size(key);
    void *items = NULL;
    *count = 0;
    if (size >= SIZE_MAX)
        return fail(IGES_ERR_MEMORY, "out of memory");
    if (size >= 0) {
        items = scratch((size_t)size + 1, 1); /* Text ends with a NUL. */
        if (!items)
            return IGES_ERR_MEMORY;
        get_bytes(key, items);
        *count = (size_t)size / item_size;
    }
    memcpy(items_address, &items, sizeof items);
    return IGES_OK;
}

iges_status get_text(const char *key, const char **text)
{
    size_t length;
    return get_items(key, 1, text, &length);
}

void put_count(const char *key, size_t count)
{
    put_number(key, count == IGES_NO_INDEX ? NAN : (double)count);
}

void put_address(const char *key, const void *address)
{
    put_count(key, (uintptr_t)address);
}

void put_numbers(const char *key, const double *values, size_t count)
{
    if (isnan(values[0])) {
        put_number(key, NAN);
        return;
    }
    open_list(key);
    for (size_t i = 0; i < count; i++)
        put_number(NULL, values[i]);
    close_value();
}

void put_vector(const char *key, iges_vec3 vector)
{
    put_numbers(key, (double[]){vector.x, vector.y, vector.z}, 3);
}

void put_range(const char *key, iges_range range)
{
    put_numbers(key, (double[]){range.min, range.max}, 2);
}

void put_box(const char *key, iges_box box)
{
    if (!(box.min.x <= box.max.x)) {
        put_number(key, NAN);
        return;
    }
    open_object(key);
    put_vector("min", box.min);
    put_vector("max", box.max);
    close_value();
}

static unsigned color_byte(double fraction)
{
    return (unsigned)lround(255 * fmin(fmax(fraction, 0), 1));
}

void put_color(const char *key, iges_color color)
{
    char text[sizeof "#rrggbb"];
    snprintf(text, sizeof text, "#%02x%02x%02x", color_byte(color.r), color_byte(color.g),
             color_byte(color.b));
    put_text(key, color.set ? text : NULL);
}

/* Four by four and column by column, as WebGL and glTF have it. */
void put_transform(const char *key, const iges_transform *transform)
{
    double matrix[16] = {[15] = 1};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            matrix[4 * column + row] = transform->m[row][column];
    put_numbers(key, matrix, 16);
}

void put_source(const iges_source *source)
{
    put_number("de", source->de);
    put_text("name", source->name);
    put_color("color", source->color);
}

void put_diagnostic(void *user, const iges_diagnostic *diagnostic)
{
    (void)user;
    open_object(NULL);
    put_text("severity", diagnostic->severity == IGES_SEVERITY_ERROR ? "error" : "warning");
    put_text("code", diagnostic->code);
    put_number("de", diagnostic->de > 0 ? diagnostic->de : NAN);
    put_number("line", diagnostic->line > 0 ? (double)diagnostic->line : NAN);
    put_text("message", diagnostic->message);
    close_value();
}

void put_diagnostics(const iges_diagnostics *diagnostics)
{
    for (size_t i = 0; i < iges_diagnostics_count(diagnostics); i++)
        put_diagnostic(NULL, iges_diagnostics_get(diagnostics, i));
}
