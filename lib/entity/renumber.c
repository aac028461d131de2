#include "entity/renumber.h"

typedef struct renumbering {
    iges_entity *entity;
    iges_renumber_fn *map;
    void *user;
} renumbering;

static void renumber_run(void *user, const iges_field *field, size_t index, size_t count)
{
    const renumbering *job = user;
    iges_entity *entity = job->entity;
    int sign = field->kind == IGES_FIELD_SIGNED ? -1 : 1;
    for (size_t i = index; field->targets && i < index + count && i < entity->param_count; i++) {
        if (!(entity_spellings(entity)[i] & IGES_SPELT_NUMBER))
            continue;
        double de = sign * entity->params[i];
        if (de > 0 && de <= INT32_MAX && de == (iges_de)de)
            entity->params[i] = sign * job->map(job->user, (iges_de)de);
    }
}

void iges_entity_renumber(const iges_model *model, iges_entity *entity, const iges_field *fields,
                          iges_renumber_fn *map, void *user)
{
    renumbering job = {entity, map, user};
    iges_walk walk = {0};
    if (fields)
        walk =
            iges_walk_fields(model, entity, fields, 0, &(iges_visitor){renumber_run, .user = &job});
    if (fields && !walk.stuck) {
        entity->own_count = (uint32_t)walk.end;
        iges_extras extras = iges_entity_extras(entity);
        for (int k = 0; k < IGES_GROUP_COUNT; k++)
            renumber_run(&job, iges_extra_groups[k].items, extras.groups[k].start,
                         extras.groups[k].count);
    }
    /* Last, since an attribute table finds its layout through one of these. */
    for (int k = 0; k < IGES_DIRECTORY_POINTER_COUNT && entity->type != IGES_NULL_TYPE; k++) {
        const iges_directory_pointer *field = &iges_directory_pointers[k];
        iges_de de = directory_pointer(&entity->directory, field);
        if (de != 0)
            *(int32_t *)((char *)&entity->directory + field->offset) = field->sign * map(user, de);
    }
}
