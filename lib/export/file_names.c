/* Names from a file, made safe to use as a file's name or as a word, and made distinct. */
#include "export/groups.h"

#include "export/hash.h"
#include "export/sink.h"
#include "format/text.h"

/* In bytes. A longer name keeps its start and its end, which says most. */
enum { KEPT_HEAD = 40, KEPT_TAIL = 60 };

/* The capitals of the scripts that have them in blocks, and the pairs of Latin and Cyrillic. */
static uint32_t fold_case(uint32_t code)
{
    bool in_block = (code >= 'A' && code <= 'Z') || (code >= 0xC0 && code <= 0xDE) ||
                    (code >= 0x391 && code <= 0x3AB) || (code >= 0x410 && code <= 0x42F) ||
                    (code >= 0xFF21 && code <= 0xFF3A);
    bool pairs_from_odd = (code >= 0x139 && code <= 0x148) || (code >= 0x179 && code <= 0x17E);
    bool in_pairs = (code >= 0x100 && code <= 0x24F) || (code >= 0x460 && code <= 0x52F) ||
                    (code >= 0x1E00 && code <= 0x1EFF);
    if (in_block)
        return code + 0x20;
    if (code >= 0x400 && code <= 0x40F)
        return code + 0x50;
    return pairs_from_odd ? code + code % 2 : in_pairs ? code | 1 : code;
}

static bool same_but_for_case(const char *a, const char *a_end, const char *b)
{
    const char *b_end = b + strlen(b);
    while (a < a_end && b < b_end)
        if (fold_case(iges_take_code_point(&a, a_end)) !=
            fold_case(iges_take_code_point(&b, b_end)))
            return false;
    return a == a_end && b == b_end;
}

/* Windows takes these for devices, whatever extension follows. */
static bool is_device(const char *name)
{
    static const char *const devices[] = {"con", "prn", "aux", "nul", "com", "lpt"};
    enum { LETTERS = 3, FIRST_NUMBERED = 4 };
    size_t length = strcspn(name, ".");
    const char *rest = name + LETTERS;
    for (size_t i = 0; length >= LETTERS && i < IGES_COUNT(devices); i++)
        if (same_but_for_case(name, rest, devices[i]))
            return i < FIRST_NUMBERED ? length == LETTERS
                                      : (length == LETTERS + 1 && strchr("0123456789", *rest)) ||
                                            (length == LETTERS + 2 && *rest == '\xc2');
    return false;
}

/* Only what no shell, file system or flow solver reads anything into. */
static void add_file_name(iges_sink *out, const char *name)
{
    const char *end = name + strlen(name);
    sink_add(out, "_", is_device(name));
    for (const char *at = name; at < end;) {
        const char *start = at;
        uint32_t code = iges_take_code_point(&at, end), lower = code | 0x20;
        if (at - name > KEPT_HEAD && end - start > KEPT_TAIL)
            continue;
        bool is_safe = code > 0xA0
                           ? !iges_is_control(code) && code != 0xFFFD
                           : (lower >= 'a' && lower <= 'z') || (code >= '0' && code <= '9') ||
                                 (start > name && (code == '-' || (code == '.' && at < end)));
        sink_add(out, is_safe ? start : "_", is_safe ? (size_t)(at - start) : 1);
    }
}

typedef struct name_chooser {
    item_groups *found;
    iges_sink name;
    hash_table taken;
} name_chooser;

static bool is_taken_by(const void *user, size_t index)
{
    const name_chooser *chooser = user;
    const char *name = chooser->name.bytes.items;
    return same_but_for_case(name, name + chooser->name.bytes.count,
                             chooser->found->groups[index].shown.file_name);
}

/* The group that has the current name: `index` if it was free. SIZE_MAX without memory. */
static size_t claim(name_chooser *chooser, size_t index)
{
    if (chooser->name.status != IGES_OK)
        return SIZE_MAX;
    uint64_t hash = 1;
    for (const char *at = chooser->name.bytes.items, *end = at + chooser->name.bytes.count;
         at < end;)
        hash = hash_add(hash, fold_case(iges_take_code_point(&at, end)));
    return iges_hash_intern(chooser->name.context, &chooser->taken, hash, is_taken_by, chooser,
                            index);
}

static void spell(iges_sink *out, const iges_mesh_group *group, grouping_rule rule)
{
    out->bytes.count = 0;
    if (!*group->name)
        iges_sink_print(out,
                        rule == GROUP_BY_NAME   ? "unnamed"
                        : rule == GROUP_BY_BODY ? "%zu"
                                                : "body_%zu",
                        group->body);
    else if (rule == GROUP_FOR_OBJ)
        iges_sink_add_text(out, group->name, TEXT_WORD);
    else
        add_file_name(out, group->name);
}

bool iges_name_groups(item_groups *found, grouping_rule rule, iges_arena *arena)
{
    name_chooser chooser = {found, {arena->context}};
    size_t *repeats = iges_arena_zeroed(arena, found->count, sizeof *repeats);
    bool stored = repeats != NULL;
    for (size_t i = 0; stored && i < found->count; i++) {
        spell(&chooser.name, &found->groups[i].shown, rule);
        size_t length = chooser.name.bytes.count, first = claim(&chooser, i), holder = first;
        while (holder != i && holder != SIZE_MAX) {
            chooser.name.bytes.count = length;
            iges_sink_print(&chooser.name, "_%zu", ++repeats[first] + 1);
            holder = claim(&chooser, i);
        }
        found->groups[i].shown.file_name =
            holder == i ? iges_arena_text(arena, chooser.name.bytes.items, chooser.name.bytes.count)
                        : NULL;
        stored = found->groups[i].shown.file_name != NULL;
    }
    iges_free(chooser.name.bytes.items);
    iges_free(chooser.taken.slots);
    return stored;
}
