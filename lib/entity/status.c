/* Status numbers. Other programs go by them, and would show a face's curves as loose wires. */
#include "entity/status.h"

enum {
    COMPOSITE_TYPE = 102,
    DIRECTION_TYPE = 123,
    MATRIX_TYPE = 124,
    BOOLEAN_TREE_TYPE = 180,
    ASSEMBLY_TYPE = 184,
    BREP_TYPE = 186,
    FIRST_ANNOTATION_TYPE = 202,
    LAST_ANNOTATION_TYPE = 230,
    FIRST_DEFINITION_TYPE = 302,
    SUBFIGURE_TYPE = 308,
    NETWORK_TYPE = 320,
    LAST_DEFINITION_TYPE = 322,
    ASSOCIATIVITY_TYPE = 402,
    DRAWING_TYPE = 404,
    PROPERTY_TYPE = 406,
    SOLID_INSTANCE_TYPE = 430
};

enum { USE_GEOMETRY, USE_ANNOTATION, USE_DEFINITION };

typedef struct parent {
    iges_model *model;
    iges_entity *entity;
} parent;

static iges_entity *writable(iges_model *model, const iges_entity *entity)
{
    return &model->entities.items[entity - model->entities.items];
}

static void flag_parametric(void *user, const iges_entity *curve)
{
    writable(user, curve)->directory.use = IGES_USE_PARAMETRIC;
}

/* In a boundary, the curves that it can do without are those in the surface's parameters. */
bool iges_is_parameter_curve(const iges_field *field)
{
    bool holds_curve = field->bond == IGES_BOND_HOLDS && field->targets->classes != 0;
    return holds_curve && (!field->name || strcmp(field->name, "model_curve") != 0);
}

unsigned iges_dependence(const iges_entity *owner, const iges_field *field,
                         const iges_entity *target)
{
    bool stands_alone = target->type == MATRIX_TYPE || target->type == SUBFIGURE_TYPE ||
                        target->type == NETWORK_TYPE;
    if (target->type == PROPERTY_TYPE)
        return IGES_PHYSICALLY_DEPENDENT;
    if (field->bond == IGES_BOND_MENTIONS || stands_alone)
        return 0;
    return owner->type == ASSOCIATIVITY_TYPE || (owner->type == DRAWING_TYPE && field->name)
               ? IGES_LOGICALLY_DEPENDENT
               : IGES_PHYSICALLY_DEPENDENT;
}

static void flag_part(void *user, const iges_field *field, size_t index, const iges_entity *target)
{
    (void)index;
    const parent *owner = user;
    int type = owner->entity->type;
    iges_directory *directory = &writable(owner->model, target)->directory;
    if (target->type == BREP_TYPE &&
        (type == BOOLEAN_TREE_TYPE || type == ASSEMBLY_TYPE || type == SOLID_INSTANCE_TYPE))
        owner->entity->form = 1;

    directory->subordinate |= iges_dependence(owner->entity, field, target);
    if (iges_is_parameter_curve(field)) {
        flag_parametric(owner->model, target);
        if (target->type == COMPOSITE_TYPE)
            iges_entity_visit_children(owner->model, target, flag_parametric, owner->model);
    }
}

void iges_entity_flag_parts(iges_model *model, iges_entity *entity)
{
    int type = entity->type;
    if (entity->directory.use == USE_GEOMETRY) {
        if (type >= FIRST_ANNOTATION_TYPE && type <= LAST_ANNOTATION_TYPE)
            entity->directory.use = USE_ANNOTATION;
        if (type == DIRECTION_TYPE ||
            (type >= FIRST_DEFINITION_TYPE && type <= LAST_DEFINITION_TYPE))
            entity->directory.use = USE_DEFINITION;
    }
    iges_entity_set_implied_flags(model, entity);
    iges_entity_visit_pointers(model, entity, true, flag_part, &(parent){model, entity});
}

typedef struct orphan_search {
    const iges_model *model;
    bool *orphans;
} orphan_search;

static void adopt(void *user, const iges_field *field, size_t index, const iges_entity *target)
{
    (void)field;
    (void)index;
    const orphan_search *search = user;
    search->orphans[target - search->model->entities.items] = false;
}

bool *iges_find_orphans(const iges_model *model)
{
    const iges_entity *entities = model->entities.items;
    size_t count = model->entities.count;
    orphan_search search = {model, iges_alloc_zeroed(model->context, count, sizeof(bool))};
    if (!search.orphans)
        return NULL;
    for (size_t i = 0; i < count; i++)
        if (entities[i].type != IGES_NULL_TYPE &&
            (entities[i].damaged || entities[i].layout < IGES_LAYOUT_FITS))
            return search.orphans;
    for (size_t i = 0; i < count; i++)
        search.orphans[i] = entities[i].directory.subordinate != 0 &&
                            iges_entity_class(&entities[i]) != IGES_CLASS_OTHER;
    for (size_t i = 0; i < count; i++)
        iges_entity_visit_pointers(model, &entities[i], true, adopt, &search);
    return search.orphans;
}

bool iges_wants_back_pointers(const iges_entity *entity)
{
    enum { GROUP_FORM = 1, SINGLE_PARENT_FORM = 9, ORDERED_GROUP_FORM = 14 };
    return entity->type == ASSOCIATIVITY_TYPE && !entity->broken &&
           (entity->form == GROUP_FORM || entity->form == SINGLE_PARENT_FORM ||
            entity->form == ORDERED_GROUP_FORM);
}

bool iges_lacks_back_pointer(const iges_model *model, const iges_entity *member,
                             const iges_entity *group)
{
    enum { MOST_SEARCHED = 1000 };
    if (member->damaged || member->layout < IGES_LAYOUT_FITS || member->type == IGES_MACRO_TYPE ||
        member->param_count - member->own_count > MOST_SEARCHED)
        return false;
    iges_extras extras = iges_entity_extras(member);
    iges_group links = extras.groups[IGES_ASSOCIATIVITIES];
    for (size_t i = links.start; i < links.start + links.count; i++)
        if (entity_child(model, member, i) == group)
            return false;
    return extras.end == member->param_count;
}
