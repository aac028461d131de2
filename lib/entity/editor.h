/* Changing a model: entities are staged in its table, checked, and then kept or taken back. */
#ifndef IGES_ENTITY_EDITOR_H
#define IGES_ENTITY_EDITOR_H

#include "entity/decode.h"
#include "entity/draft.h"
#include "entity/status.h"
#include "entity/users.h"

enum { IGES_RECENT_COLORS = 256 };

/* What a model keeps from one change to the next. */
typedef struct iges_editor {
    iges_users users;
    iges_link_states states;
    iges_de colors[IGES_RECENT_COLORS]; /* The latest Type 314 entities that were made. */
    size_t color_count;
    bool may_have_orphans; /* An entity was changed, and may have let go of its parts. */
} iges_editor;

void iges_editor_release(iges_editor *editor);

/* How a staged entity is checked. */
typedef struct iges_edit_rules {
    uint8_t tolerated; /* An iges_severity, or 0. */
    bool verbatim;     /* As in iges_entity_def. */
    bool cosmetic;     /* Only its name or colour changes, which needs no check. */
} iges_edit_rules;

/* An entity of the model as it was before the change. */
typedef struct iges_saved_entity {
    uint32_t index;
    iges_edit_rules rules;
    bool staged; /* It has new parameters; otherwise it only depends on one that has. */
    iges_entity old;
} iges_saved_entity;

typedef struct iges_edit {
    iges_model *model;
    iges_draft draft; /* The parameters of the entity to be staged next. */
    iges_arena scratch;
    size_t first;                      /* The entities that the model had before. */
    IGES_ARRAY(iges_edit_rules) added; /* For each one after those. */
    IGES_ARRAY(iges_saved_entity) saved;
    iges_diagnostics known; /* What was wrong with the replaced entities before. */
    iges_diagnostics found;
} iges_edit;

/* If this succeeds, iges_edit_finish() must follow. */
iges_status iges_edit_begin(iges_edit *edit, iges_model *model, iges_error *error);

/* Stages an entity that has the draft's parameters. Pointers into the table do not outlast it. */
iges_status iges_edit_add(iges_edit *edit, iges_entity entity, iges_edit_rules rules, iges_de *de,
                          iges_error *error);

/* The same in the place of an entity of the model, once for each. */
iges_status iges_edit_replace(iges_edit *edit, iges_de de, iges_entity entity,
                              iges_edit_rules rules, iges_error *error);

/*
 * The same for an entity that exists for the sake of `owner`, such as its name. It takes the place
 * of `*de`, which may be 0, if nothing else points to that; otherwise it is added and sets `*de`.
 */
iges_status iges_edit_put_helper(iges_edit *edit, iges_de owner, iges_entity helper,
                                 iges_edit_rules rules, iges_de *de, iges_error *error);

/* Checks what was staged and keeps it, if `status` is IGES_OK; else, or on failure, takes it back.
 */
iges_status iges_edit_finish(iges_edit *edit, iges_status status, iges_error *error);

/* Fails with IGES_ERR_ARGUMENT or IGES_ERR_NOT_FOUND. */
iges_status iges_edit_require(const iges_model *model, iges_de de, iges_error *error);

/* edit.c: stages an entity of the model with other Directory Entry fields. */
iges_status iges_edit_set_directory(iges_edit *edit, iges_de de, iges_directory directory,
                                    iges_error *error);

/* edit_check.c: decodes and links all that the change touches, and refuses what is newly wrong. */
iges_status iges_edit_check(iges_edit *edit, iges_error *error);

/* edit_groups.c: stages back-pointers in the members of the groups that have been checked. */
iges_status iges_edit_join_groups(iges_edit *edit, iges_error *error);

static inline iges_entity blank_entity(int type, int form)
{
    iges_entity entity = {.type = type, .form = form};
    memset(entity.label, ' ', sizeof entity.label);
    return entity;
}

/* Without its parameters, and what decoding has found out. */
static inline iges_entity entity_outline(const iges_entity *old)
{
    iges_entity entity = {.type = old->type, .form = old->form, .directory = old->directory};
    memcpy(entity.label, old->label, sizeof entity.label);
    return entity;
}

#endif
