/* What the library's upper layers ask of an entity. */
#include "base/vector.h"
#include "entity/schema.h"

enum {
    PLANE_TYPE = 108,
    SUBFIGURE_TYPE = 308,
    COLOR_TYPE = 314,
    NETWORK_TYPE = 320,
    ATTRIBUTE_DEFINITION_TYPE = 322,
    PROPERTY_TYPE = 406,
    NAME_FORM = 15
};

iges_status iges_entity_require(const iges_model *model, iges_de de, const iges_entity **entity,
                                iges_error *error)
{
    const iges_entity *found = *entity = model_entity(model, de);
    if (!found)
        return iges_entity_not_found(model, de, error);
    if (!found->broken)
        return IGES_OK;
    iges_place place = entity_place(model, found);
    const iges_diagnostic *why =
        iges_diagnostics_get(&model->diagnostics, (size_t)found->fault - 1);
    if (!why || why->de != de)
        return iges_fail_at(error, IGES_ERR_BROKEN, place, "the entity is broken");
    place.line = why->line;
    return iges_fail_at(error, IGES_ERR_BROKEN, place, "the entity is broken: %s", why->message);
}

iges_status iges_entity_not_found(const iges_model *model, iges_de de, iges_error *error)
{
    if (model->entities.count == 0)
        return iges_fail(error, IGES_ERR_NOT_FOUND, "there is no D%d: the model has no entities",
                         de);
    return iges_fail(error, IGES_ERR_NOT_FOUND,
                     "there is no D%d: entities have the odd numbers from 1 to %zu", de,
                     2 * model->entities.count - 1);
}

iges_class iges_entity_class(const iges_entity *entity)
{
    const size_t boundary_at = 4;
    if (entity->type == PLANE_TYPE && entity->param_count > boundary_at &&
        entity->params[boundary_at] != 0)
        return IGES_CLASS_FACE;
    return iges_schema_class(entity->type, entity->form);
}

const char *iges_entity_kind(const iges_entity *entity)
{
    const iges_schema *schema = iges_schema_find(entity->type);
    return schema ? schema->name : "Unknown";
}

/* NULL unless the parameter is text with something in it. */
static const char *text_at(const iges_entity *entity, size_t index)
{
    if (index >= entity->param_count || !(entity_spellings(entity)[index] & IGES_SPELT_TEXT))
        return NULL;
    const char *text = text_unbox(entity->params[index]);
    return text[0] ? text : NULL;
}

const char *iges_entity_name(const iges_model *model, const iges_entity *entity)
{
    iges_group properties = iges_entity_extras(entity).groups[IGES_PROPERTIES];
    for (size_t i = 0; i < properties.count; i++) {
        const iges_entity *property = entity_child(model, entity, properties.start + i);
        if (property && property->type == PROPERTY_TYPE && property->form == NAME_FORM &&
            text_at(property, 1))
            return text_at(property, 1);
    }
    switch (entity->type) {
    case SUBFIGURE_TYPE:
    case NETWORK_TYPE:
        return text_at(entity, 1);
    case COLOR_TYPE:
        return text_at(entity, 3);
    case ATTRIBUTE_DEFINITION_TYPE:
        return text_at(entity, 0);
    default:
        return NULL;
    }
}

static double from_percent(double percent)
{
    return iges_clamp(percent / 100, 0, 1);
}

iges_color iges_entity_color(const iges_model *model, const iges_entity *entity)
{
    static const iges_color numbered[] = {
        {0, 0, 0, false}, {0, 0, 0, true}, {1, 0, 0, true}, {0, 1, 0, true}, {0, 0, 1, true},
        {1, 1, 0, true},  {1, 0, 1, true}, {0, 1, 1, true}, {1, 1, 1, true},
    };
    int32_t color = entity->directory.color;
    if (color >= 0 || color == INT32_MIN)
        return numbered[(uint32_t)color < IGES_COUNT(numbered) ? color : 0];
    const iges_entity *definition = model_entity(model, -color);
    if (!definition || definition->type != COLOR_TYPE || definition->broken)
        return numbered[0];
    const double *p = definition->params;
    return (iges_color){from_percent(p[0]), from_percent(p[1]), from_percent(p[2]), true};
}

iges_transform iges_entity_matrix(const iges_model *model, const iges_entity *matrix)
{
    iges_transform product, next;
    memcpy(product.m, matrix->params, sizeof product.m);
    while (matrix->directory.matrix != 0) {
        matrix = model_entity(model, matrix->directory.matrix);
        memcpy(next.m, matrix->params, sizeof next.m);
        product = iges_transform_compose(&next, &product);
    }
    return product;
}

iges_transform iges_entity_transform(const iges_model *model, const iges_entity *entity)
{
    if (entity->directory.matrix == 0 || entity->type == IGES_NULL_TYPE)
        return transform_identity();
    return iges_entity_matrix(model, model_entity(model, entity->directory.matrix));
}

typedef struct child_visit {
    iges_child_fn *visit;
    void *user;
} child_visit;

static void visit_child(void *user, const iges_field *field, size_t index,
                        const iges_entity *target)
{
    (void)field;
    (void)index;
    const child_visit *children = user;
    children->visit(children->user, target);
}

void iges_entity_visit_children(const iges_model *model, const iges_entity *entity,
                                iges_child_fn *visit, void *user)
{
    iges_entity_visit_pointers(model, entity, false, visit_child, &(child_visit){visit, user});
}
