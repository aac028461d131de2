#include "model/inheritance.h"

#include "base/limits.h"
#include "entity/holders.h"
#include "entity/named_params.h"
#include "entity/status.h"

typedef enum attribute { BLANK_STATUS, COLOR } attribute;

/* By the hierarchy flag: 0 overrides, 1 defers, and 2 leaves it to a 406 form 10. */
static bool overrides(const iges_model *model, const iges_entity *holder, attribute wanted)
{
    enum { GLOBAL_TOP_DOWN = 0, BY_PROPERTY = 2 };
    if (holder->directory.hierarchy != BY_PROPERTY)
        return holder->directory.hierarchy == GLOBAL_TOP_DOWN;
    iges_group properties = iges_entity_extras(holder).groups[IGES_PROPERTIES];
    for (size_t i = 0; i < properties.count; i++) {
        const iges_entity *property = entity_child(model, holder, properties.start + i);
        if (property && property->type == 406 && property->form == 10 && !property->broken &&
            property->layout == IGES_LAYOUT_FITS)
            return (wanted == COLOR ? hierarchy_params(property)->color
                                    : hierarchy_params(property)->blank) == 0;
    }
    return false;
}

iges_lineage iges_inherit(const iges_model *model, iges_lineage above, const iges_entity *entity)
{
    const char *name = iges_entity_name(model, entity);
    iges_color color = iges_entity_color(model, entity);
    above.source.de = entity_de(model, entity);
    above.source.name = name ? name : above.source.name;
    if (color.set && !above.color_fixed) {
        above.source.color = color;
        above.color_fixed = !entity_is_group(entity) && overrides(model, entity, COLOR);
    }
    return above;
}

static iges_membership *membership(const iges_heredity *heredity, const iges_entity *entity)
{
    return &heredity->members[entity - heredity->model->entities.items];
}

static int rank_group(const iges_model *model, const iges_entity *group)
{
    return !group                                ? 0
           : iges_entity_name(model, group)      ? 3
           : iges_entity_color(model, group).set ? 2
                                                 : 1;
}

/* Groups form no cycle, and nest no deeper than any chain of pointers. */
static void hide_members(const iges_heredity *heredity, const iges_entity *group)
{
    for (size_t i = 0; i < (size_t)group_params(group)->count; i++) {
        const iges_entity *member = param_target(heredity->model, group_params(group)->members[i]);
        if (!member || membership(heredity, member)->hidden)
            continue;
        membership(heredity, member)->hidden = true;
        if (entity_is_group(member) && !member->broken)
            hide_members(heredity, member);
    }
}

bool iges_find_memberships(iges_heredity *heredity, iges_arena *arena)
{
    const iges_model *model = heredity->model;
    for (size_t i = 0; i < model->entities.count; i++) {
        const iges_entity *group = &model->entities.items[i];
        if (!entity_is_group(group) || group->broken)
            continue;
        if (!heredity->members)
            heredity->members =
                iges_arena_zeroed(arena, model->entities.count, sizeof *heredity->members);
        if (!heredity->members)
            return false;
        int rank = rank_group(model, group);
        for (size_t k = 0; k < (size_t)group_params(group)->count; k++) {
            const iges_entity *member = param_target(model, group_params(group)->members[k]);
            iges_de *chosen = member ? &membership(heredity, member)->group : NULL;
            if (chosen && rank > rank_group(model, model_entity(model, *chosen)))
                *chosen = entity_de(model, group);
        }
        if (group->directory.blank)
            hide_members(heredity, group);
    }
    return true;
}

bool iges_enter_occurrence(iges_heredity *heredity, iges_lineage *lineage,
                           iges_occurrence_kind kind, const iges_entity *entity)
{
    iges_scene *scene = heredity->scene;
    uint32_t *latest = entity_is_group(entity) ? &membership(heredity, entity)->occurrence : NULL;
    if (latest && *latest > 0 && scene->occurrences.items[*latest].parent == lineage->occurrence) {
        lineage->occurrence = *latest;
        return true;
    }
    iges_occurrence node = {kind, entity_de(heredity->model, entity), .parent = lineage->occurrence,
                            .instance = lineage->source.instance,
                            .name = iges_entity_name(heredity->model, entity)};
    lineage->occurrence = (uint32_t)scene->occurrences.count;
    if (latest)
        *latest = lineage->occurrence;
    return IGES_PUSH(scene->context, &scene->occurrences, node);
}

enum { MOST_GROUPS = 64 }; /* Those further out add nothing to a path that anyone would read. */

/* Innermost first. */
static size_t list_groups(const iges_heredity *heredity, const iges_entity *entity,
                          const iges_entity *groups[MOST_GROUPS])
{
    size_t count = 0;
    while (heredity->members && count < MOST_GROUPS &&
           (entity = model_entity(heredity->model, membership(heredity, entity)->group)))
        groups[count++] = entity;
    return count;
}

bool iges_enter_groups_of(iges_heredity *heredity, iges_lineage *lineage, const iges_entity *entity)
{
    const iges_entity *groups[MOST_GROUPS];
    for (size_t i = list_groups(heredity, entity, groups); i-- > 0;) {
        *lineage = iges_inherit(heredity->model, *lineage, groups[i]);
        if (!iges_enter_occurrence(heredity, lineage, IGES_OCCURRENCE_GROUP, groups[i]))
            return false;
    }
    return true;
}

iges_lineage iges_inherit_from_groups(const iges_heredity *heredity, iges_lineage above,
                                      const iges_entity *face)
{
    const iges_entity *groups[MOST_GROUPS];
    for (size_t i = list_groups(heredity, face, groups); i-- > 0;)
        above = iges_inherit(heredity->model, above, groups[i]);
    return iges_inherit(heredity->model, above, face);
}

static bool has_members(const iges_entity *entity)
{
    return entity_is_definition(entity) || entity->type == 184;
}

bool iges_is_hidden(const iges_heredity *heredity, const iges_entity *holder,
                    const iges_entity *entity)
{
    const iges_model *model = heredity->model;
    if (heredity->members && membership(heredity, entity)->hidden)
        return true;
    if (holder && !entity_is_group(holder) && overrides(model, holder, BLANK_STATUS))
        return false;
    return entity->directory.blank &&
           (!has_members(entity) || overrides(model, entity, BLANK_STATUS));
}
