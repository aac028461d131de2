/* Holding flags and back-pointers against the pointers and the data. Nothing else goes by them. */
#include "entity/status.h"

enum { LOOP_TYPE = 508 };

typedef struct audit {
    const iges_model *model;
    iges_reporter *reporter;
    const iges_entity *parent;
    bool *noted; /* For each entity: its status has been reported, which is done once. */
} audit;

static iges_place directory_place(const iges_model *model, const iges_entity *entity)
{
    return (iges_place){entity_de(model, entity), entity->type, entity->directory_line};
}

static void check_part(void *user, const iges_field *field, size_t index, const iges_entity *part)
{
    (void)index;
    const audit *check = user;
    const iges_model *model = check->model;
    const iges_entity *parent = check->parent;
    if (part->damaged || part->type == IGES_NULL_TYPE)
        return;
    if (iges_wants_back_pointers(parent) && iges_lacks_back_pointer(model, part, parent))
        iges_note(check->reporter, entity_place(model, part), IGES_CODE("group-pointer"),
                  "it does not point back to D%d, as the members of a 402 form %d must",
                  entity_de(model, parent), parent->form);

    bool *noted = &check->noted[part - model->entities.items];
    bool unflagged = part->directory.subordinate == 0 && iges_dependence(parent, field, part);
    bool misused = iges_is_parameter_curve(field) && parent->type != LOOP_TYPE &&
                   part->directory.use != IGES_USE_PARAMETRIC;
    if (*noted || !(unflagged || misused))
        return;
    *noted = true;
    if (unflagged)
        iges_note(check->reporter, directory_place(model, part), IGES_CODE("status-flag"),
                  "it is flagged independent, but is a part of D%d", entity_de(model, parent));
    if (misused)
        iges_note(check->reporter, directory_place(model, part), IGES_CODE("status-flag"),
                  "its use flag is %d, expected 5 for a curve of D%d in (u, v)",
                  part->directory.use, entity_de(model, parent));
}

static void check_implied_flags(const iges_model *model, const iges_entity *entity,
                                iges_reporter *reporter)
{
    iges_implied_flags implied = iges_find_implied_flags(model, entity);
    for (size_t i = 0; i < implied.count; i++)
        if (entity->params[implied.flags[i].index] == !implied.flags[i].value)
            iges_note(reporter, entity_place(model, entity), IGES_CODE("flag-value"),
                      "its flag %s is %d, expected %d by its data", implied.flags[i].name,
                      !implied.flags[i].value, implied.flags[i].value);
    if (implied.use != 0 && entity->directory.use != implied.use)
        iges_note(reporter, directory_place(model, entity), IGES_CODE("status-flag"),
                  "its use flag is %d, expected %d for its type and form", entity->directory.use,
                  implied.use);
    if (implied.color != 0 && entity->directory.color != implied.color)
        iges_note(reporter, directory_place(model, entity), IGES_CODE("directory-field"),
                  "its colour number is %d, expected %d, the nearest to the colour that it defines",
                  entity->directory.color, implied.color);
}

iges_status iges_model_check_status(const iges_model *model, iges_reporter *reporter,
                                    iges_error *error)
{
    const iges_entity *entities = model->entities.items;
    bool *orphans = iges_find_orphans(model);
    if (!orphans)
        return iges_no_memory(model->context, error);
    for (size_t i = 0; i < model->entities.count; i++)
        if (orphans[i])
            iges_note(reporter, directory_place(model, &entities[i]), IGES_CODE("status-flag"),
                      "it is flagged dependent, but nothing points to it");
    for (size_t i = 0; i < model->entities.count; i++) {
        check_implied_flags(model, &entities[i], reporter);
        if (!entities[i].damaged)
            iges_entity_visit_pointers(model, &entities[i], false, check_part,
                                       &(audit){model, reporter, &entities[i], orphans});
    }
    iges_free(orphans);
    return IGES_OK;
}
