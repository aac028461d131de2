/* Following pointers: what is broken through what, cycles, and the depth of nesting. */
#include "entity/checks.h"
#include "entity/limits.h"

typedef struct link {
    uint32_t target; /* An index in the table. */
    bool needed;
} link;

typedef void link_fn(void *user, const iges_entity *target, bool needed);

typedef struct link_visit {
    link_fn *visit;
    void *user;
} link_visit;

static void visit_if_bound(void *user, const iges_field *field, size_t index,
                           const iges_entity *target)
{
    (void)index;
    const link_visit *links = user;
    if (field->bond != IGES_BOND_MENTIONS)
        links->visit(links->user, target, field->bond >= IGES_BOND_MAY_NEED);
}

/* Visits all that an undamaged entity needs or holds. */
static void visit_links(const iges_model *model, const iges_entity *entity, link_fn *visit,
                        void *user)
{
    if (!entity->linked)
        return;
    iges_entity_visit_pointers(model, entity, false, visit_if_bound, &(link_visit){visit, user});
    if (entity->directory.matrix != 0)
        visit(user, model_entity(model, entity->directory.matrix), true);
}

/* What the entities that one points to mean for it. */
typedef struct dependencies {
    const iges_entity *broken_need;
    unsigned depth;
} dependencies;

static void add_dependency(void *user, const iges_entity *target, bool needed)
{
    dependencies *found = user;
    if (target->broken && needed && !found->broken_need)
        found->broken_need = target;
    if (!target->broken && target->depth >= found->depth)
        found->depth = target->depth + 1u;
}

static void conclude(const iges_model *model, iges_entity *entity, dependencies found,
                     iges_reporter *reporter)
{
    iges_checker checker = {model, entity, reporter, entity_place(model, entity)};
    const iges_schema *schema = iges_schema_find(entity->type);
    if (found.broken_need)
        check_fail(&checker, IGES_CODE("needs-broken"), "it needs D%d (%d, %s), which is broken",
                   entity_de(model, found.broken_need), found.broken_need->type,
                   iges_entity_kind(found.broken_need));
    else if (found.depth >= IGES_MAX_NESTING)
        check_fail(&checker, IGES_CODE("nesting"),
                   "it heads a chain of pointers that is deeper than the limit of %d entities",
                   IGES_MAX_NESTING);
    else if (schema && schema->check_links)
        schema->check_links(&checker);
    entity->broken = checker.failed;
    entity->depth = (uint16_t)found.depth;
}

void iges_entity_link(const iges_model *model, iges_entity *entity, iges_reporter *reporter)
{
    entity->broken = entity->damaged;
    if (entity->damaged)
        return;
    dependencies found = {0};
    visit_links(model, entity, add_dependency, &found);
    conclude(model, entity, found, reporter);
}

/* An entity on the path of the depth-first search. */
typedef struct step {
    uint32_t entity;
    uint32_t cycle_start; /* The earliest step that it leads back to, or NO_CYCLE. */
    uint32_t cycle_next;  /* The entity through which it does. */
    size_t first_link, next_link;
} step;

#define NO_CYCLE UINT32_MAX

typedef struct linker {
    iges_model *model;
    iges_reporter *reporter;
    uint32_t *states; /* For each entity: IGES_UNLINKED, IGES_LINKED, or 1 + its step. */
    IGES_ARRAY(step) path;
    IGES_ARRAY(link) links; /* Those of each step in turn. */
    bool out_of_memory;
} linker;

static void push_link(void *user, const iges_entity *target, bool needed)
{
    linker *search = user;
    link found = {(uint32_t)(target - search->model->entities.items), needed};
    search->out_of_memory |= !IGES_PUSH(search->model->context, &search->links, found);
}

static void enter(linker *search, uint32_t index)
{
    iges_model *model = search->model;
    iges_entity *entity = &model->entities.items[index];
    if (entity->damaged || !entity->linked) {
        iges_entity_link(model, entity, search->reporter);
        search->states[index] = IGES_LINKED;
        return;
    }
    step entered = {index, NO_CYCLE, 0, search->links.count, search->links.count};
    search->out_of_memory |= !IGES_PUSH(model->context, &search->path, entered);
    search->states[index] = (uint32_t)search->path.count;
    visit_links(model, entity, push_link, search);
}

static void note_cycle(step *from, uint32_t start, uint32_t next)
{
    if (start < from->cycle_start) {
        from->cycle_start = start;
        from->cycle_next = next;
    }
}

static void leave(linker *search)
{
    iges_model *model = search->model;
    step last = search->path.items[--search->path.count];
    iges_entity *entities = model->entities.items, *entity = &entities[last.entity];
    if (last.cycle_start != NO_CYCLE) {
        entity->broken = true;
        iges_report_error(search->reporter, entity_place(model, entity), IGES_CODE("cycle"),
                          "it contains or depends on itself, by its pointer to D%d",
                          entity_de(model, &entities[last.cycle_next]));
        if (last.cycle_start < search->path.count)
            note_cycle(&search->path.items[search->path.count - 1], last.cycle_start, last.entity);
    } else {
        dependencies found = {0};
        for (size_t i = last.first_link; i < search->links.count; i++)
            add_dependency(&found, &entities[search->links.items[i].target],
                           search->links.items[i].needed);
        conclude(model, entity, found, search->reporter);
    }
    search->links.count = last.first_link;
    search->states[last.entity] = IGES_LINKED;
}

static void advance(linker *search)
{
    step *last = &search->path.items[search->path.count - 1];
    if (last->next_link == search->links.count) {
        leave(search);
        return;
    }
    uint32_t target = search->links.items[last->next_link++].target;
    uint32_t state = search->states[target];
    if (state == IGES_UNLINKED)
        enter(search, target);
    else if (state != IGES_LINKED)
        note_cycle(last, state - 1, target);
}

iges_status iges_model_link_some(iges_model *model, const uint32_t *indices, size_t count,
                                 iges_link_states *states, iges_reporter *reporter,
                                 iges_error *error)
{
    linker search = {model, reporter, states->items};
    for (size_t i = 0; i < count && !search.out_of_memory; i++) {
        uint32_t index = indices ? indices[i] : (uint32_t)i;
        model_fetch_ahead(model, index, model->entities.count);
        if (search.states[index] == IGES_UNLINKED)
            enter(&search, index);
        while (search.path.count > 0 && !search.out_of_memory)
            advance(&search);
    }
    iges_free(search.path.items);
    iges_free(search.links.items);
    return search.out_of_memory ? iges_no_memory(model->context, error) : IGES_OK;
}

iges_status iges_model_link(iges_model *model, iges_reporter *reporter, iges_error *error)
{
    size_t count = model->entities.count;
    iges_link_states states = {iges_alloc_zeroed(model->context, count, sizeof(uint32_t))};
    if (!states.items)
        return iges_no_memory(model->context, error);
    iges_status status = iges_model_link_some(model, NULL, count, &states, reporter, error);
    iges_free(states.items);
    return status;
}
