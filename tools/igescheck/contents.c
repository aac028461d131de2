/* The keys of a fixture that say what a file holds. */
#include "fixture_run.h"

#include "common/text.h"
#include "common/type_counts.h"

#include <stdlib.h>
#include <strings.h>

enum { MAX_LISTED = 20 };

static int compare_numbers(const void *a, const void *b)
{
    int32_t first = *(const int32_t *)a, second = *(const int32_t *)b;
    return (first > second) - (first < second);
}

/* The keys of a mapping or the items of a list, in rising order, for free(). */
static int32_t *sorted_numbers(const node *holder)
{
    int32_t *numbers = allocate(holder->count, sizeof *numbers);
    for (size_t i = 0; i < holder->count; i++) {
        const node *item = &holder->items[i];
        numbers[i] = item->key ? fixture_key_number(item) : (int32_t)integer_of(item);
    }
    qsort(numbers, holder->count, sizeof *numbers, compare_numbers);
    return numbers;
}

static void verify_types(fixture_run *run, const node *expected)
{
    type_counts counted = type_counts_create(run->model, NULL);
    for (size_t i = 0; i < expected->count; i++) {
        const node *member = &expected->items[i];
        const type_count *found = type_counts_find(&counted, fixture_key_number(member));
        run_compare_count(run, expected, member, found ? found->count : 0);
    }
    int32_t *listed = sorted_numbers(expected);
    for (size_t i = 0; i < counted.type_count; i++) {
        if (!bsearch(&counted.types[i].type, listed, expected->count, sizeof *listed,
                     compare_numbers))
            run_fail(run, run->root, expected, "%d: expected 0, found %zu", counted.types[i].type,
                     counted.types[i].count);
    }
    free(listed);
    free(counted.types);
}

static void verify_warns(fixture_run *run, const node *expected)
{
    const iges_diagnostics *diagnostics = iges_model_get_diagnostics(run->model);
    const iges_diagnostic *first = iges_diagnostics_get(diagnostics, 0);
    bool warns;
    node_to_bool(expected, &warns);
    if (warns && !first)
        run_fail(run, run->root, expected, "expected a diagnostic, found none");
    if (!warns && first)
        run_fail(run, run->root, expected, "expected no diagnostic, found %zu, first: %s [%s]",
                 iges_diagnostics_count(diagnostics), first->message, first->code);
}

static void add_des(buffer *out, const iges_de *des, size_t count)
{
    buffer_add_char(out, '[');
    for (size_t i = 0; i < count && i < MAX_LISTED; i++)
        buffer_printf(out, "%s%d", i > 0 ? ", " : "", (int)des[i]);
    if (count > MAX_LISTED)
        buffer_printf(out, " and %zu more", count - MAX_LISTED);
    buffer_add_char(out, ']');
}

static void verify_broken(fixture_run *run, const node *expected)
{
    iges_de *listed = sorted_numbers(expected);
    de_list found = {0};
    for (size_t i = 0; i < iges_model_count_entities(run->model); i++) {
        if (entity_info(run->model, de_at(i)).broken)
            de_list_add(&found, de_at(i));
    }
    if (found.count != expected->count ||
        (found.count > 0 && memcmp(found.items, listed, found.count * sizeof *listed) != 0)) {
        buffer text = {0};
        add_des(&text, listed, expected->count);
        buffer_add_text(&text, ", found ");
        add_des(&text, found.items, found.count);
        run_fail(run, run->root, expected, "expected %s", buffer_text(&text));
        buffer_free(&text);
    }
    free(found.items);
    free(listed);
}

static void compare_text(fixture_run *run, const node *record, const node *expected,
                         const char *found, bool any_case)
{
    bool is_null = node_is_null(expected);
    if (found ? !is_null && (any_case ? strcasecmp : strcmp)(expected->text, found) == 0 : is_null)
        return;
    const char *before = is_null ? "" : "'", *after = found ? "'" : "";
    run_fail(run, record, expected, "expected %s%s%s, found %s%s%s", before,
             is_null ? "null" : expected->text, before, after, found ? found : "null", after);
}

static void verify_attributes(fixture_run *run, const node *record, bool of_color)
{
    for (size_t i = 0; record && i < record->count; i++) {
        const node *expected = &record->items[i];
        iges_entity_info info = {.size = sizeof info};
        iges_error error;
        char color[COLOR_TEXT_SIZE];
        if (iges_model_get_entity(run->model, fixture_key_number(expected), &info, &error) !=
            IGES_OK)
            run_fail(run, record, expected, "%s", error.message);
        else
            compare_text(run, record, expected,
                         of_color ? text_of_color(info.color, color) : info.name, of_color);
    }
}

void verify_contents(fixture_run *run)
{
    const node *root = run->root;
    run_compare_count(run, root, node_find(root, "entities"),
                      iges_model_count_entities(run->model));
    if (node_find(root, "types"))
        verify_types(run, node_find(root, "types"));
    if (node_find(root, "unit"))
        compare_text(run, root, node_find(root, "unit"), iges_model_get_global(run->model)->unit,
                     true);
    if (node_find(root, "warns"))
        verify_warns(run, node_find(root, "warns"));
    if (node_find(root, "broken"))
        verify_broken(run, node_find(root, "broken"));
    verify_attributes(run, node_find(root, "names"), false);
    verify_attributes(run, node_find(root, "colors"), true);
}
