#include "entity/selection/number_list.h"

#include "base/error.h"
#include "format/text.h"

#include <igeskit/selection.h>
#include <string.h>

static const char SEPARATORS[] = ", \t\r\n";

const char *iges_list_start(const char *text)
{
    return text + strspn(text, SEPARATORS);
}

/* A DE number may be written as diagnostics print it: D37. */
static bool take_number(const char **at, int64_t *number)
{
    *at += **at == 'D' || **at == 'd';
    *at += **at == '+';
    const char *start = *at;
    for (*number = 0; **at >= '0' && **at <= '9' && *number <= INT32_MAX; ++*at)
        *number = 10 * *number + (**at - '0');
    return *at > start && *number <= INT32_MAX;
}

/* In any case, and perhaps in the plural. */
static iges_class find_class(const char *word, size_t length)
{
    static const char *const plurals[] = {"points", "curves", "surfaces", "faces", "solids"};
    for (size_t i = 0; i < IGES_COUNT(plurals); i++) {
        size_t same = 0;
        while (same < length && (word[same] | ('a' - 'A')) == plurals[i][same])
            same++;
        if (same == length && length + 1 >= strlen(plurals[i]))
            return (iges_class)(IGES_CLASS_POINT + i);
    }
    return IGES_CLASS_OTHER;
}

bool iges_list_take(const char **at, iges_list_item *item)
{
    const char *next = *at, *end = next + strcspn(next, SEPARATORS);
    *item = (iges_list_item){0, -1, find_class(next, (size_t)(end - next))};
    if (item->entity_class == IGES_CLASS_OTHER) {
        bool good = take_number(&next, &item->first);
        item->last = item->first;
        if (good && *next == '-') {
            next++;
            good = take_number(&next, &item->last);
        }
        if (!good || next != end || item->last < item->first)
            return false;
    }
    *at = iges_list_start(end);
    return true;
}

static iges_status check_list(const char *text, bool of_types, const char *expected,
                              iges_error *error)
{
    for (const char *at = text ? iges_list_start(text) : NULL; at; at = *at ? at : NULL) {
        const char *start = at;
        iges_list_item item;
        if (!iges_list_take(&at, &item) || (item.entity_class != IGES_CLASS_OTHER && !of_types))
            return iges_fail(error, IGES_ERR_ARGUMENT, "found '%s', expected %s",
                             IGES_EXCERPT(start, strcspn(start, SEPARATORS)), expected);
    }
    return IGES_OK;
}

iges_status iges_selection_check(const iges_selection_options *options, iges_error *error)
{
    iges_selection_options wanted;
    iges_sized_read(&wanted, sizeof wanted, options);
    if ((!wanted.names && wanted.name_count > 0) || (unsigned)wanted.scope > IGES_SELECT_WITH_PARTS)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the names are NULL, or the scope is unknown");
    IGES_TRY(check_list(wanted.des, false, "DE numbers or rising ranges, such as 3,7-21", error));
    IGES_TRY(check_list(wanted.levels, false, "levels or rising ranges, such as 1,5-9", error));
    return check_list(wanted.types, true,
                      "types such as 120,128, or point, curve, surface, face or solid", error);
}
