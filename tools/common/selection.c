#include "common/selection.h"

#include "common/report.h"
#include "common/text.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

static const char *const class_names[] = {
    [IGES_CLASS_POINT] = "point", [IGES_CLASS_CURVE] = "curve", [IGES_CLASS_SURFACE] = "surface",
    [IGES_CLASS_FACE] = "face",   [IGES_CLASS_SOLID] = "solid",
};

/* A DE number may be written as diagnostics print it: D37. */
static bool parse_number(const char *text, size_t length, int64_t *number)
{
    size_t prefix = length > 0 && (text[0] == 'D' || text[0] == 'd');
    return text_to_integer(text + prefix, length - prefix, number) && *number >= 0 &&
           *number <= INT32_MAX;
}

static bool add_range(number_set *set, const char *text, size_t length)
{
    const char *dash = memchr(text, '-', length);
    size_t head = dash ? (size_t)(dash - text) : length;
    number_range range = {0};
    if (!parse_number(text, head, &range.first))
        return false;
    range.last = range.first;
    if (dash &&
        (!parse_number(dash + 1, length - head - 1, &range.last) || range.last < range.first))
        return false;
    set->ranges = make_room(set->ranges, set->count, &set->capacity, sizeof range);
    set->ranges[set->count++] = range;
    return true;
}

static bool add_class(unsigned *classes, const char *text, size_t length)
{
    if (length > 0 && (text[length - 1] == 's' || text[length - 1] == 'S'))
        length--;
    for (size_t i = IGES_CLASS_POINT; i < COUNT_OF(class_names); i++) {
        if (strlen(class_names[i]) == length && strncasecmp(text, class_names[i], length) == 0) {
            *classes |= 1u << i;
            return true;
        }
    }
    return false;
}

static int compare_ranges(const void *a, const void *b)
{
    const number_range *first = a, *second = b;
    return (first->first > second->first) - (first->first < second->first);
}

/* Takes items between commas or blanks; `classes` is NULL where there are only numbers. */
static void add_items(number_set *set, unsigned *classes, const char *text, const char *option,
                      const char *expected)
{
    static const char separators[] = ", \t\r\n";
    text += strspn(text, separators);
    do {
        size_t length = strcspn(text, separators);
        if (!add_range(set, text, length) && !(classes && add_class(classes, text, length)))
            fail_usage("%s has '%.*s', expected %s", option, (int)length, text, expected);
        text += length + strspn(text + length, separators);
    } while (*text);
    if (set->count > 1)
        qsort(set->ranges, set->count, sizeof *set->ranges, compare_ranges);
}

void selection_add_des(selection *chosen, const char *text)
{
    add_items(&chosen->des, NULL, text, "--de", "DE numbers or rising ranges, such as 3,7,11-21");
}

void selection_add_types(selection *chosen, const char *text)
{
    add_items(&chosen->types, &chosen->classes, text, "--type",
              "type numbers such as 120,128, or point, curve, surface, face or solid");
}

void selection_add_levels(selection *chosen, const char *text)
{
    add_items(&chosen->levels, NULL, text, "--level", "numbers or rising ranges, such as 1,5-9");
}

void selection_add_name(selection *chosen, const char *glob)
{
    chosen->names =
        make_room(chosen->names, chosen->name_count, &chosen->name_capacity, sizeof glob);
    chosen->names[chosen->name_count++] = glob;
}

void selection_free(selection *chosen)
{
    free(chosen->des.ranges);
    free(chosen->types.ranges);
    free(chosen->levels.ranges);
    free(chosen->names);
}

bool selection_names_entities(const selection *chosen)
{
    return chosen->des.count > 0 || chosen->types.count > 0 || chosen->classes != 0 ||
           chosen->levels.count > 0 || chosen->name_count > 0;
}

static bool holds(const number_set *set, int64_t number)
{
    for (size_t i = 0; i < set->count && set->ranges[i].first <= number; i++) {
        if (number <= set->ranges[i].last)
            return true;
    }
    return false;
}

static bool matches_type(const selection *chosen, const iges_entity_info *info)
{
    return (chosen->types.count == 0 && chosen->classes == 0) ||
           holds(&chosen->types, info->type) || (chosen->classes >> info->entity_class & 1);
}

static bool matches_name(const selection *chosen, const iges_entity_info *info)
{
    for (size_t i = 0; i < chosen->name_count; i++) {
        const char *glob = chosen->names[i];
        if (info->name && (strcmp(glob, info->name) == 0 || fnmatch(glob, info->name, 0) == 0))
            return true;
        if (info->label[0] != '\0' && fnmatch(glob, info->label, 0) == 0)
            return true;
    }
    return chosen->name_count == 0;
}

static bool matches_level(const selection *chosen, const iges_model *model,
                          const iges_entity_info *info)
{
    if (chosen->levels.count == 0)
        return true;
    if (info->directory.level >= 0)
        return holds(&chosen->levels, info->directory.level);
    size_t count;
    int32_t *levels = entity_levels(model, info->de, &count);
    bool found = false;
    for (size_t i = 0; i < count && !found; i++)
        found = holds(&chosen->levels, levels[i]);
    free(levels);
    return found;
}

static bool matches(const selection *chosen, const iges_model *model, iges_de de)
{
    iges_entity_info info = entity_info(model, de);
    return (info.visible || !chosen->visible) && matches_type(chosen, &info) &&
           matches_name(chosen, &info) && matches_level(chosen, model, &info);
}

static void report_missing(const char *file, number_range range, int64_t last_de)
{
    buffer which = {0};
    buffer_printf(&which, "D%" PRId64, range.first);
    if (range.last > range.first)
        buffer_printf(&which, " to D%" PRId64, range.last);
    if (last_de > 0)
        buffer_printf(&which, "; DE numbers are odd, from 1 to %" PRId64, last_de);
    report_entity(file, NULL, 0, IGES_SEVERITY_ERROR, iges_status_name(IGES_ERR_NOT_FOUND),
                  "there is no entity %s", buffer_text(&which));
    buffer_free(&which);
}

de_list selection_apply(const selection *chosen, const iges_model *model, const char *file)
{
    int64_t last_de = 2 * (int64_t)iges_model_count_entities(model) - 1;
    number_range whole = {1, last_de};
    number_set des = chosen->des.count > 0 ? chosen->des : (number_set){&whole, 1};
    bool filters = chosen->visible || selection_names_entities(chosen);
    de_list list = {0};
    int64_t next = 1;
    for (size_t i = 0; i < des.count; i++) {
        int64_t first = des.ranges[i].first | 1;
        int64_t last = des.ranges[i].last < last_de ? des.ranges[i].last : last_de;
        if (first > last && chosen->des.count > 0)
            report_missing(file, des.ranges[i], last_de);
        for (next = first > next ? first : next; next <= last; next += 2) {
            if (!filters || matches(chosen, model, (iges_de)next))
                de_list_add(&list, (iges_de)next);
        }
    }
    return list;
}

void de_list_add(de_list *list, iges_de de)
{
    list->items = make_room(list->items, list->count, &list->capacity, sizeof de);
    list->items[list->count++] = de;
}

void de_list_set_refs(de_list *refs, const iges_model *model, iges_de de)
{
    for (;;) {
        iges_error error;
        if (iges_model_list_refs(model, de, refs->items, refs->capacity, &refs->count, &error) !=
            IGES_OK)
            fail("%s", error.message);
        if (refs->count <= refs->capacity)
            return;
        refs->items = make_room(refs->items, refs->count, &refs->capacity, sizeof de);
    }
}

iges_entity_info entity_info(const iges_model *model, iges_de de)
{
    iges_entity_info info = {.size = sizeof info};
    iges_model_get_entity(model, de, &info, NULL);
    return info;
}

int32_t *entity_levels(const iges_model *model, iges_de de, size_t *count)
{
    *count = 0;
    iges_model_list_levels(model, de, NULL, 0, count, NULL);
    int32_t *levels = allocate(*count, sizeof *levels);
    iges_model_list_levels(model, de, levels, *count, count, NULL);
    return levels;
}

bool *find_parts(const iges_model *model, const de_list *roots)
{
    bool *is_part = allocate(iges_model_count_entities(model), sizeof *is_part);
    de_list pending = {0}, refs = {0};
    for (size_t i = 0; i < roots->count; i++) {
        iges_de root = roots->items[i];
        if (!is_part[de_index(root)])
            de_list_add(&pending, root);
        while (pending.count > 0) {
            de_list_set_refs(&refs, model, pending.items[--pending.count]);
            for (size_t j = 0; j < refs.count; j++) {
                iges_de part = refs.items[j];
                if (part == root || is_part[de_index(part)] ||
                    entity_info(model, part).type == TYPE_ASSOCIATIVITY)
                    continue;
                is_part[de_index(part)] = true;
                de_list_add(&pending, part);
            }
        }
    }
    free(refs.items);
    free(pending.items);
    return is_part;
}

bool *find_involved(const iges_model *model, const de_list *roots)
{
    bool *involved = find_parts(model, roots);
    for (size_t i = 0; i < roots->count; i++)
        involved[de_index(roots->items[i])] = true;
    return involved;
}
