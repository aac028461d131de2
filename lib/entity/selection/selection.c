/* The entities that match a selection, and what its scope adds or takes away. */
#include "entity/holders.h"
#include "entity/selection/number_list.h"

#include <igeskit/selection.h>

enum { PLANE_TYPE = 108, HOLE_FORM = -1, ASSOCIATIVITY_TYPE = 402, SINGLE_PARENT_FORM = 9 };

enum { LISTED = 1, LISTED_SINGLY = 2, MATCH = 4, PART = 8, PLACED = 16 };

struct iges_selection {
    IGES_ARRAY(iges_de) entities;
    iges_diagnostics diagnostics;
};

typedef struct selector {
    const iges_model *model;
    iges_selection_options wanted;
    iges_diagnostics *diagnostics;
    uint8_t *marks;              /* For each entity. */
    IGES_ARRAY(int32_t) numbers; /* The levels or the pointers of the entity at hand. */
    IGES_ARRAY(iges_de) pending;
    bool out_of_memory;
} selector;

typedef iges_status list_fn(const iges_model *model, iges_de de, int32_t *numbers, size_t capacity,
                            size_t *count, iges_error *error);

static size_t list_numbers(selector *search, list_fn *list, iges_de de)
{
    for (size_t count = 0; IGES_RESERVE(search->model->context, &search->numbers, count) &&
                           list(search->model, de, search->numbers.items, search->numbers.capacity,
                                &count, NULL) == IGES_OK;)
        if (count <= search->numbers.capacity)
            return count;
    search->out_of_memory = true;
    return 0;
}

static void mark_listed(selector *search)
{
    int64_t last_de = 2 * (int64_t)search->model->entities.count - 1;
    iges_list_item item;
    for (const char *at = iges_list_start(search->wanted.des); iges_list_take(&at, &item);) {
        bool single = item.first == item.last;
        if ((item.first | 1) > item.last || (item.first | 1) > last_de)
            iges_diagnose(search->diagnostics, IGES_SEVERITY_ERROR, IGES_NOWHERE,
                          iges_status_name(IGES_ERR_NOT_FOUND),
                          "there is no entity D%d%s%.0d; DE numbers are odd%s%.0d", (int)item.first,
                          single ? "" : " to D", single ? 0 : (int)item.last,
                          last_de > 0 ? ", from 1 to " : "", last_de > 0 ? (int)last_de : 0);
        for (int64_t de = item.first | 1; de <= item.last && de <= last_de; de += 2)
            search->marks[de / 2] |= single ? LISTED | LISTED_SINGLY : LISTED;
    }
}

static bool list_holds(const char *list, int32_t number, iges_class entity_class)
{
    iges_list_item item;
    for (const char *at = iges_list_start(list); iges_list_take(&at, &item);)
        if ((item.first <= number && number <= item.last) ||
            (entity_class != IGES_CLASS_OTHER && item.entity_class == entity_class))
            return true;
    return false;
}

static bool matches(selector *search, iges_de de)
{
    const iges_selection_options *wanted = &search->wanted;
    iges_entity_info info = {.size = sizeof info};
    if (wanted->visible_only || wanted->types || wanted->name_count > 0)
        iges_model_get_entity(search->model, de, &info, NULL);
    bool named = wanted->name_count == 0, on_level = !wanted->levels;
    for (size_t i = 0; i < wanted->name_count && !named; i++)
        named = iges_name_matches(wanted->names[i], info.name) ||
                (info.label[0] != '\0' && iges_name_matches(wanted->names[i], info.label));
    for (size_t i = on_level ? 0 : list_numbers(search, iges_model_list_levels, de); i-- > 0;)
        on_level |= list_holds(wanted->levels, search->numbers.items[i], IGES_CLASS_OTHER);
    return named && on_level && (info.visible || !wanted->visible_only) &&
           (!wanted->types || list_holds(wanted->types, info.type, info.entity_class));
}

/* A pointer to an associativity leads up, to a group that the entity is in, and not down. */
static void mark_parts(selector *search, iges_de root, uint8_t mark)
{
    for (iges_de de = root; de != 0;
         de = search->pending.count > 0 ? search->pending.items[--search->pending.count] : 0) {
        for (size_t i = list_numbers(search, iges_model_list_refs, de); i-- > 0;) {
            iges_de part = search->numbers.items[i];
            if (part == root || (search->marks[part / 2] & mark) ||
                model_entity(search->model, part)->type == ASSOCIATIVITY_TYPE)
                continue;
            search->marks[part / 2] |= mark;
            search->out_of_memory |= !IGES_PUSH(search->model->context, &search->pending, part);
        }
    }
}

static void drop_hole(void *user, const iges_entity *plane)
{
    const selector *search = user;
    uint8_t *mark = &search->marks[entity_de(search->model, plane) / 2];
    if (plane->type == PLANE_TYPE && plane->form == HOLE_FORM && !(*mark & LISTED_SINGLY))
        *mark &= (uint8_t)~MATCH;
}

static void keep_shapes(selector *search)
{
    for (size_t i = 0; i < search->model->entities.count; i++) {
        const iges_entity *entity = &search->model->entities.items[i];
        if (entity->type == ASSOCIATIVITY_TYPE && entity->form == SINGLE_PARENT_FORM &&
            !entity->broken)
            iges_entity_visit_children(search->model, entity, drop_hole, search);
        if (!(search->marks[i] & MATCH) || entity_has_geometry(entity))
            continue;
        search->marks[i] &= (uint8_t)~MATCH;
        if (search->marks[i] & LISTED_SINGLY)
            iges_diagnose(search->diagnostics, IGES_SEVERITY_ERROR,
                          entity_place(search->model, entity), iges_status_name(IGES_ERR_KIND),
                          "%s has no geometry", iges_entity_kind(entity));
    }
}

/* Warns of the first of the matches that an instance places, and that are a PART or not. */
static void warn_of_matches(selector *search, uint8_t marks, const char *code, const char *what)
{
    size_t count = 0, first = 0;
    for (size_t i = search->model->entities.count; i-- > 0;) {
        if ((search->marks[i] & (MATCH | PLACED | PART)) == (MATCH | PLACED | marks)) {
            first = i;
            count++;
        }
    }
    if (count > 0)
        iges_diagnose(search->diagnostics, IGES_SEVERITY_WARNING,
                      entity_place(search->model, &search->model->entities.items[first]), code,
                      "this entity%s%.0zu%s %s; for the model as it is assembled, leave out the "
                      "types or name the top instances by DE number",
                      count > 1 ? ", like " : "", count - 1, count > 1 ? " more," : "", what);
}

/* A type also matches within definitions, so a total over the matches is not the assembly's. */
static void warn_of_instances(selector *search)
{
    const iges_model *model = search->model;
    bool has_instances = false;
    for (size_t i = 0; i < model->entities.count; i++) {
        if (!entity_places_copies(&model->entities.items[i]))
            continue;
        has_instances = true;
        mark_parts(search, (iges_de)(2 * i + 1), PLACED);
        if (search->marks[i] & MATCH)
            mark_parts(search, (iges_de)(2 * i + 1), PART);
    }
    if (!has_instances)
        return;
    warn_of_matches(search, PART, IGES_CODE("counted-twice"),
                    "counts by itself and again within a selected instance");
    warn_of_matches(search, 0, IGES_CODE("instances-ignored"),
                    "is taken once as it is defined, and not where its instances place it");
    for (size_t i = 0; i < model->entities.count; i++)
        search->marks[i] &= (uint8_t)~PART;
}

static bool find_entities(selector *search, iges_selection *found)
{
    const iges_selection_options *wanted = &search->wanted;
    size_t count = search->model->entities.count;
    if (wanted->des)
        mark_listed(search);
    for (size_t i = 0; i < count; i++)
        if ((!wanted->des || search->marks[i]) && matches(search, (iges_de)(2 * i + 1)))
            search->marks[i] |= MATCH;
    if (wanted->scope == IGES_SELECT_SHAPES)
        keep_shapes(search);
    if (wanted->scope == IGES_SELECT_SHAPES && wanted->types && !wanted->des)
        warn_of_instances(search);
    bool adds_parts = wanted->scope == IGES_SELECT_WITH_PARTS;
    bool drops_parts = wanted->scope == IGES_SELECT_SHAPES && !wanted->des && !wanted->types;
    for (size_t i = 0; i < count && (adds_parts || drops_parts); i++)
        if ((search->marks[i] & (MATCH | PART)) == MATCH)
            mark_parts(search, (iges_de)(2 * i + 1), PART);
    for (size_t i = 0; i < count; i++)
        if ((search->marks[i] & PART ? adds_parts : search->marks[i] & MATCH) &&
            !IGES_PUSH(search->model->context, &found->entities, (iges_de)(2 * i + 1)))
            return false;
    return !search->out_of_memory && !found->diagnostics.incomplete;
}

iges_status iges_selection_create(const iges_model *model, const iges_selection_options *options,
                                  iges_selection **selection, iges_error *error)
{
    if (selection)
        *selection = NULL;
    if (!model || !selection)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model or a place for the result is NULL");
    IGES_TRY(iges_selection_check(options, error));
    iges_selection *found = iges_alloc_zeroed(model->context, 1, sizeof *found);
    if (!found)
        return iges_no_memory(model->context, error);
    found->diagnostics.arena.context = model->context;
    selector search = {model, .diagnostics = &found->diagnostics,
                       .marks = iges_alloc_zeroed(model->context, model->entities.count, 1)};
    iges_sized_read(&search.wanted, sizeof search.wanted, options);
    if (search.marks && find_entities(&search, found))
        *selection = found;
    else
        iges_selection_free(found);
    iges_free(search.marks);
    iges_free(search.numbers.items);
    iges_free(search.pending.items);
    return *selection ? IGES_OK : iges_no_memory(model->context, error);
}

void iges_selection_free(iges_selection *selection)
{
    if (!selection)
        return;
    iges_diagnostics_release(&selection->diagnostics);
    iges_free(selection->entities.items);
    iges_free(selection);
}

size_t iges_selection_count(const iges_selection *selection)
{
    return selection ? selection->entities.count : 0;
}

const iges_de *iges_selection_get_entities(const iges_selection *selection)
{
    return selection ? selection->entities.items : NULL;
}

const iges_diagnostics *iges_selection_get_diagnostics(const iges_selection *selection)
{
    return selection ? &selection->diagnostics : NULL;
}
