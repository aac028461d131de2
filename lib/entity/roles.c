#include "entity/roles.h"

#include "base/limits.h"
#include "entity/schema.h"

#include <math.h>

typedef struct marking {
    const iges_model *model;
    iges_roles *roles;
    const iges_entity *parent;
    uint8_t role;
    int depth;
} marking;

static bool is_boundary(const iges_entity *entity)
{
    return entity->type == 141 || entity->type == 142;
}

static bool places_children(const iges_entity *entity)
{
    return entity_places_copies(entity) || entity_is_definition(entity);
}

/* These say something about other entities, and take nothing from the picture. */
static bool only_refers(const iges_entity *entity)
{
    return entity->type == 402;
}

static void mark(void *user, const iges_entity *child)
{
    marking *job = user;
    uint8_t *role = &job->roles->role[child - job->model->entities.items];
    /* A curve that is merely drawn on a surface does not hide it. */
    bool drawn_on = is_boundary(job->parent) && job->depth == 0 &&
                    (iges_entity_class(child) == IGES_CLASS_SURFACE || child->type == 143 ||
                     child->type == 144);
    if (drawn_on || (*role & job->role))
        return;
    *role |= job->role;

    /* A group passes on the use that is made of it, and so does the boundary of a face. */
    bool passes_on =
        entity_is_group(child) || (is_boundary(child) && job->role == IGES_ROLE_CONSTITUENT);
    if (passes_on && job->depth < IGES_MAX_INSTANCE_DEPTH) {
        marking inner = {job->model, job->roles, child, job->role, job->depth + 1};
        iges_entity_visit_children(job->model, child, mark, &inner);
    }
}

/* To be named, as a connect point names its owner, is not to be used. */
static void mark_if_used(void *user, const iges_field *field, size_t index,
                         const iges_entity *child)
{
    (void)index;
    const marking *job = user;
    /* The curves that a 204 measures belong to the model, unlike its witness lines. */
    bool measured = job->parent->type == 204 && field->name && strstr(field->name, "curve");
    if (!measured && (field->bond != IGES_BOND_MENTIONS || places_children(job->parent)))
        mark(user, child);
}

static void tie_holes(const iges_model *model, iges_roles *roles, const iges_entity *tie)
{
    const iges_single_parent_params *family = single_parent_params(tie);
    const iges_entity *entities = model->entities.items,
                      *plane = param_target(model, family->parent);
    if (!plane || plane->type != 108)
        return;
    roles->holes[tie - entities] = roles->holes[plane - entities];
    roles->holes[plane - entities] = entity_de(model, tie);
    for (size_t i = 0; i < (size_t)family->count; i++) {
        const iges_entity *hole = param_target(model, family->children[i]);
        if (hole && hole->type == 108 && hole != plane)
            roles->role[hole - entities] |= IGES_ROLE_CONSTITUENT;
    }
}

/* A component stands for a tree that depends on it. A tree that does not is shown whole instead. */
static bool is_spare_component(const iges_model *model, const iges_entity *entity)
{
    const iges_entity *tree = entity->type == 182 && !entity->broken
                                  ? param_target(model, component_params(entity)->tree)
                                  : NULL;
    return tree && tree->directory.subordinate % 2 == 0;
}

bool iges_roles_find(const iges_model *model, iges_arena *arena, iges_roles *roles)
{
    roles->role = iges_arena_zeroed(arena, model->entities.count, sizeof *roles->role);
    roles->holes = iges_arena_zeroed(arena, model->entities.count, sizeof *roles->holes);
    if (!roles->role || !roles->holes)
        return false;
    for (size_t i = 0; i < model->entities.count; i++) {
        const iges_entity *entity = &model->entities.items[i];
        marking job = {model, roles, entity,
                       places_children(entity) ? IGES_ROLE_PLACED : IGES_ROLE_CONSTITUENT};
        if (entity->type == 402 && entity->form == 9 && !entity->broken)
            tie_holes(model, roles, entity);
        else if (is_spare_component(model, entity))
            roles->role[i] |= IGES_ROLE_CONSTITUENT;
        else if (!only_refers(entity))
            iges_entity_visit_pointers(model, entity, false, mark_if_used, &job);
    }
    return true;
}

typedef struct expansion {
    const iges_model *model;
    float *memo;
    int depth;
    double total;
} expansion;

static void add_expansion(void *user, const iges_entity *entity)
{
    enum { POINTS_AN_ITEM = 8 };
    expansion *job = user;
    bool holds = places_children(entity) || entity_is_group(entity) || entity->type == 186 ||
                 entity->type == 514;
    if (entity->broken || !holds) {
        job->total +=
            entity->type == 106 ? 1 + (double)entity->own_count / (3 * POINTS_AN_ITEM) : 1;
        return;
    }
    float *known = &job->memo[entity - job->model->entities.items];
    if (*known == 0) {
        *known = 1; /* Ends a cycle. */
        expansion inner = {job->model, job->memo, job->depth + 1};
        if (job->depth > 2 * IGES_MAX_INSTANCE_DEPTH)
            inner.total = INFINITY;
        else
            iges_entity_visit_children(job->model, entity, add_expansion, &inner);
        double copies = 1;
        if (entity->type == 412 || entity->type == 414) {
            iges_array_positions positions = array_positions(entity);
            copies = positions.only_listed ? (double)positions.listed_count : positions.size;
        }
        double items = copies * (1 + inner.total);
        *known = items < 1e30 ? (float)items : INFINITY;
    }
    job->total += *known;
}

double iges_count_expansion(const iges_model *model, const iges_entity *entity, float *memo)
{
    expansion job = {.model = model};
    job.memo = memo;
    add_expansion(&job, entity);
    return job.total;
}
