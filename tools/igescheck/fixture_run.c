#include "fixture_run.h"

#include "skips.h"

#include "common/text.h"

#include <math.h>

static const double DEFAULT_TOLERANCE = 1e-9;

void run_fail(fixture_run *run, const node *entry, const node *at, const char *format, ...)
{
    buffer line = {0};
    buffer_printf(&line, "%s:%d: ", run->path, (int)at->line);
    if (node_find(entry, "de"))
        buffer_printf(&line, "D%s: ", node_find(entry, "de")->text);
    if (entry != run->root && entry->key)
        buffer_printf(&line, "%s: ", entry->key);
    if (at->key)
        buffer_printf(&line, "%s: ", at->key);
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&line, format, arguments);
    va_end(arguments);
    const char *reason = skips_find(run->skips, run->path, at);
    if (reason)
        buffer_printf(&line, " (skipped: %s)", reason);
    run->skipped_count += reason != NULL;
    run->failed_count += reason == NULL;
    text_add_plain(&run->notes, buffer_text(&line));
    buffer_add_char(&run->notes, '\n');
    buffer_free(&line);
}

/* The entry's own, else the fixture's, else the default. */
static double setting(const fixture_run *run, const node *entry, const char *key)
{
    const node *value = node_find(entry, key);
    if (!value)
        value = node_find(run->root, key);
    return value ? real_of(value) : DEFAULT_TOLERANCE;
}

static bool is_undefined(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (isfinite(values[i]))
            return false;
    }
    return count > 0;
}

static void add_expected(buffer *out, const node *expected)
{
    if (expected->kind == NODE_SCALAR) {
        buffer_add_text(out, node_is_null(expected) ? "null" : expected->text);
        return;
    }
    buffer_add_char(out, '[');
    for (size_t i = 0; i < expected->count; i++)
        buffer_printf(out, "%s%s", i > 0 ? ", " : "", expected->items[i].text);
    buffer_add_char(out, ']');
}

static void add_found(buffer *out, const double *found, size_t count, bool is_list)
{
    if (is_undefined(found, count)) {
        buffer_add_text(out, "null");
        return;
    }
    buffer_add_text(out, is_list ? "[" : "");
    for (size_t i = 0; i < count; i++) {
        buffer_add_text(out, i > 0 ? ", " : "");
        buffer_add_real(out, found[i]);
    }
    buffer_add_text(out, is_list ? "]" : "");
}

/* Euclidean norms; the distance is NaN where the two cannot be compared. */
static double distance_to(const node *expected, const double *found, size_t count, double *size)
{
    bool is_list = expected->kind == NODE_LIST;
    *size = 0;
    if (node_is_null(expected))
        return is_undefined(found, count) ? 0 : NAN;
    if (is_list && expected->count != count)
        return NAN;
    double distance = 0;
    for (size_t i = 0; i < count; i++) {
        double value = real_of(is_list ? &expected->items[i] : expected);
        *size = hypot(*size, value);
        distance = hypot(distance, found[i] - value);
    }
    return distance;
}

void run_compare(fixture_run *run, const node *entry, const char *key, const double *found,
                 size_t count)
{
    const node *expected = node_find(entry, key);
    if (!expected)
        return;
    double size;
    double distance = distance_to(expected, found, count, &size);
    double allowed = fmax(setting(run, entry, "tolerance") * size, setting(run, entry, "within"));
    if (isfinite(distance) && distance <= allowed)
        return;
    buffer text = {0};
    buffer_add_text(&text, "expected ");
    add_expected(&text, expected);
    buffer_add_text(&text, ", found ");
    add_found(&text, found, count, count != 1 || expected->kind == NODE_LIST);
    if (isfinite(distance))
        buffer_printf(&text, ", off by %.3g where %.3g is allowed", distance, allowed);
    run_fail(run, entry, expected, "%s", buffer_text(&text));
    buffer_free(&text);
}

void run_compare_vec3(fixture_run *run, const node *entry, const char *key, iges_vec3 found)
{
    run_compare(run, entry, key, (const double[]){found.x, found.y, found.z}, 3);
}

void run_compare_count(fixture_run *run, const node *record, const node *expected, size_t found)
{
    if (expected && integer_of(expected) != (int64_t)found)
        run_fail(run, record, expected, "expected %s, found %zu", expected->text, found);
}
