/* Status numbers. Other programs go by them, and would show a face's curves as loose wires. */
#include "entity/editor.h"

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

enum { USE_GEOMETRY, USE_ANNOTATION, USE_DEFINITION, USE_PARAMETRIC = 5 };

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
    writable(user, curve)->directory.use = USE_PARAMETRIC;
}

/* In a boundary, the curves that it can do without are those in the surface's parameters. */
static bool is_parameter_curve(const iges_field *field)
{
    bool holds_curve = field->bond == IGES_BOND_HOLDS && field->targets->classes != 0;
    return holds_curve && (!field->name || strcmp(field->name, "model_curve") != 0);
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

    bool stands_alone = target->type == MATRIX_TYPE || target->type == SUBFIGURE_TYPE ||
                        target->type == NETWORK_TYPE;
    if (target->type == PROPERTY_TYPE)
        directory->subordinate |= IGES_PHYSICALLY_DEPENDENT;
    else if (field->bond != IGES_BOND_MENTIONS && !stands_alone)
        directory->subordinate |=
            type == ASSOCIATIVITY_TYPE || (type == DRAWING_TYPE && field->name)
                ? IGES_LOGICALLY_DEPENDENT
                : IGES_PHYSICALLY_DEPENDENT;
    if (is_parameter_curve(field)) {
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
    iges_entity_visit_pointers(model, entity, true, flag_part, &(parent){model, entity});
}
