/* Flattening Boolean trees and instances into one postfix program, and making parts of solids. */
#include "model/solid.h"

#include "base/limits.h"
#include "model/face.h"
#include "solid/boolean/evaluate.h"
#include "solid/boolean/parts.h"

/* An entity with the matrices of all that holds it or, without an entity, an operation. */
typedef struct item {
    const iges_entity *entity;
    iges_step_kind kind;
    iges_transform outer;
} item;

/* Trees are often nested as deep as they have operands, so this keeps a stack of its own. */
typedef struct flattener {
    const iges_model *model;
    iges_place place;
    IGES_ARRAY(item) pending; /* The next one is last. */
    IGES_ARRAY(item) program;
} flattener;

static iges_status put_off(flattener *work, item next, iges_error *error)
{
    iges_context *context = work->model->context;
    return IGES_PUSH(context, &work->pending, next) ? IGES_OK : iges_no_memory(context, error);
}

static iges_status expand(flattener *work, const item *holder, iges_error *error)
{
    const iges_entity *entity = holder->entity;
    iges_transform own = iges_entity_transform(work->model, entity);
    item inner = {.outer = iges_transform_compose(&holder->outer, &own)};
    if (entity->type == 430) {
        IGES_TRY(iges_entity_require(work->model, (iges_de)solid_instance_params(entity)->solid,
                                     &inner.entity, error));
        return put_off(work, inner, error);
    }
    for (size_t i = (size_t)boolean_tree_params(entity)->count; i > 0; i--) {
        double value = boolean_tree_params(entity)->postfix[i - 1];
        inner.entity = NULL;
        inner.kind = value < 0 ? IGES_STEP_OPERAND : (iges_step_kind)value;
        if (value < 0)
            IGES_TRY(iges_entity_require(work->model, (iges_de)-value, &inner.entity, error));
        IGES_TRY(put_off(work, inner, error));
    }
    return IGES_OK;
}

static iges_status flatten(flattener *work, item root, iges_error *error)
{
    /* An operand may come with an operation, a tree and an instance. */
    const size_t most = 4 * (size_t)IGES_MAX_TREE_OPERANDS;
    size_t visited = 0, operands = 0;
    IGES_TRY(put_off(work, root, error));
    while (work->pending.count > 0) {
        item next = work->pending.items[--work->pending.count];
        bool holds = next.entity && (next.entity->type == 180 || next.entity->type == 430);
        operands += next.entity && !holds;
        if (++visited + work->pending.count > most || operands > IGES_MAX_TREE_OPERANDS)
            return iges_fail_at(error, IGES_ERR_LIMIT, work->place,
                                "it expands past the limit of %d operands", IGES_MAX_TREE_OPERANDS);
        if (holds)
            IGES_TRY(expand(work, &next, error));
        else if (!IGES_PUSH(work->model->context, &work->program, next))
            return iges_no_memory(work->model->context, error);
    }
    return IGES_OK;
}

/* Which faces make the component is known only once the tree is evaluated. */
static iges_status build_component(iges_builder *builder, const item *operand,
                                   iges_diagnostics *diagnostics, iges_part *part,
                                   iges_error *error)
{
    const iges_component_params *params = component_params(operand->entity);
    iges_place place = entity_place(builder->model, operand->entity);
    iges_transform map = builder_placement(builder, operand->entity, &operand->outer);
    if (++builder->components > IGES_MAX_COMPONENTS)
        return iges_fail_at(error, IGES_ERR_LIMIT, place,
                            "its solid uses more than the limit of %d selected components",
                            IGES_MAX_COMPONENTS);
    const iges_entity *entity;
    iges_solid tree;
    IGES_TRY(iges_entity_require(builder->model, (iges_de)params->tree, &entity, error));
    IGES_TRY(iges_build_solid(builder, entity, &map, diagnostics, &tree, error));
    IGES_TRY(iges_solid_evaluate(builder->arena, &tree, diagnostics, part, error));
    part->place = place;
    return iges_select_component(builder->arena, transform_point(&map, params->point), part, error);
}

static iges_status build_operand(iges_builder *builder, const item *operand,
                                 iges_diagnostics *diagnostics, iges_solid_step *step,
                                 iges_error *error)
{
    const iges_entity *entity = operand->entity;
    iges_place place = entity_place(builder->model, entity);
    if (entity->type == 184)
        return iges_fail_at(error, IGES_ERR_UNSUPPORTED, place,
                            "a Solid Assembly (Type 184) is not one solid; take it as a scene");
    if (entity->type != 182 && entity->type != 186)
        return iges_build_primitive(builder, entity, &operand->outer, diagnostics, &step->shape,
                                    error);
    iges_part *part = iges_arena_zeroed(builder->arena, 1, sizeof *part);
    if (!part)
        return iges_no_memory(builder->arena->context, error);
    step->brep = part;
    if (entity->type == 182)
        return build_component(builder, operand, diagnostics, part, error);
    return iges_build_brep_part(builder, entity, &operand->outer, diagnostics, part, error);
}

static iges_status build_steps(iges_builder *builder, const flattener *work,
                               iges_diagnostics *diagnostics, iges_solid *solid, iges_error *error)
{
    iges_solid_step *steps = iges_arena_zeroed(builder->arena, work->program.count, sizeof *steps);
    if (!steps)
        return iges_no_memory(builder->arena->context, error);
    size_t pieces = 0;
    for (size_t i = 0; i < work->program.count; i++) {
        steps[i].kind = work->program.items[i].kind;
        if (steps[i].kind == IGES_STEP_OPERAND)
            IGES_TRY(
                build_operand(builder, &work->program.items[i], diagnostics, &steps[i], error));
        pieces += steps[i].shape ? steps[i].shape->profile.segment_count : 0;
        pieces += steps[i].brep ? steps[i].brep->face_count : 0;
        if (pieces > IGES_MAX_PROFILE_PIECES)
            return iges_fail_at(error, IGES_ERR_LIMIT, work->place,
                                "its operands have more than the limit of %d pieces and faces",
                                IGES_MAX_PROFILE_PIECES);
    }
    *solid = (iges_solid){steps, work->program.count, work->place, builder->arena->context};
    return IGES_OK;
}

iges_status iges_build_solid(iges_builder *builder, const iges_entity *entity,
                             const iges_transform *outer, iges_diagnostics *diagnostics,
                             iges_solid *solid, iges_error *error)
{
    flattener work = {builder->model, entity_place(builder->model, entity)};
    item root = {entity, IGES_STEP_OPERAND, outer ? *outer : transform_identity()};
    iges_status status = flatten(&work, root, error);
    if (status == IGES_OK)
        status = build_steps(builder, &work, diagnostics, solid, error);
    iges_free(work.pending.items);
    iges_free(work.program.items);
    return status;
}

iges_status iges_build_solid_part(iges_builder *builder, const iges_entity *entity,
                                  const iges_transform *outer, iges_diagnostics *diagnostics,
                                  iges_part *part, iges_error *error)
{
    iges_solid *solid = iges_arena_alloc(builder->arena, 1, sizeof *solid);
    if (!solid)
        return iges_no_memory(builder->arena->context, error);
    IGES_TRY(iges_build_solid(builder, entity, outer, diagnostics, solid, error));
    return iges_solid_fill_part(builder->arena, solid, diagnostics, part, error);
}
