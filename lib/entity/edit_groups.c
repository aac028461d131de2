/* Giving the members of a new or changed group the pointers back that its form calls for. */
#include "entity/editor.h"

static iges_status point_back(iges_edit *edit, iges_entity *member, iges_de group,
                              iges_error *error)
{
    iges_draft *draft = &edit->draft;
    iges_group links = iges_entity_extras(member).groups[IGES_ASSOCIATIVITIES];
    size_t rest = links.start > 0 ? links.start + links.count : member->own_count;
    iges_draft_put_params(draft, member, 0, member->own_count);
    draft_put(draft, (double)links.count + 1, IGES_SPELT_INTEGER);
    iges_draft_put_params(draft, member, links.start, links.count);
    draft_put(draft, group, IGES_SPELT_INTEGER);
    iges_draft_put_params(draft, member, rest, member->param_count - rest);
    if (member >= edit->model->entities.items + edit->first)
        return iges_draft_take(draft, &edit->scratch, member, error);
    return iges_edit_replace(edit, entity_de(edit->model, member), *member,
                             (iges_edit_rules){.verbatim = true, .cosmetic = true}, error);
}

static iges_status join_members(iges_edit *edit, size_t index, iges_error *error)
{
    enum { SINGLE_PARENT_FORM = 9 };
    iges_model *model = edit->model;
    const iges_entity *group = &model->entities.items[index];
    if (!iges_wants_back_pointers(group))
        return IGES_OK;
    for (size_t i = group->form == SINGLE_PARENT_FORM ? 2 : 1; i < group->own_count; i++) {
        const iges_entity *member = entity_child(model, group, i);
        if (member && iges_lacks_back_pointer(model, member, group))
            IGES_TRY(point_back(edit, &model->entities.items[member - model->entities.items],
                                entity_de(model, group), error));
    }
    return IGES_OK;
}

iges_status iges_edit_join_groups(iges_edit *edit, iges_error *error)
{
    for (size_t i = 0; i < edit->saved.count; i++)
        if (!edit->saved.items[i].rules.verbatim)
            IGES_TRY(join_members(edit, edit->saved.items[i].index, error));
    for (size_t i = 0; i < edit->added.count; i++)
        if (!edit->added.items[i].verbatim)
            IGES_TRY(join_members(edit, edit->first + i, error));
    return IGES_OK;
}
