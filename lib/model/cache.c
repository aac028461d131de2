/* The curves and surfaces that a model lends out, each built when it is first asked for. */
#include "model/shapes.h"

/* A failure is kept too, so that asking again costs no more memory. */
typedef struct slot {
    const void *shape;
    const iges_error *failure;
} slot;

typedef struct store {
    iges_arena arena;
    slot *slots; /* By entity, as far as any was asked for. */
    size_t count;
} store;

static void release_store(void *data)
{
    store *kept = data;
    if (!kept)
        return;
    iges_arena_release(&kept->arena);
    iges_free(kept->slots);
    iges_free(kept);
}

/* NULL if memory ran out. */
static slot *find_slot(const iges_model *model, size_t index)
{
    store *kept = model->cache->data;
    if (!kept) {
        kept = iges_alloc(model->context, 1, sizeof *kept);
        if (!kept)
            return NULL;
        *kept = (store){{model->context}};
        model->cache->data = kept;
        model->cache->release = release_store;
    }
    if (index >= kept->count) {
        size_t count = index + 1 + kept->count;
        slot *slots = iges_realloc(model->context, kept->slots, count, sizeof *slots);
        if (!slots)
            return NULL;
        kept->slots = slots;
        while (kept->count < count)
            slots[kept->count++] = (slot){NULL, NULL};
    }
    return &kept->slots[index];
}

/* Leaves the slot empty if memory ran out. */
static void fill_slot(const iges_model *model, const iges_entity *entity, bool is_surface,
                      slot *place)
{
    iges_builder builder = {model, &((store *)model->cache->data)->arena};
    const iges_surface *surface = NULL;
    const iges_curve *curve = NULL;
    iges_error failure;
    iges_status status = is_surface ? iges_build_surface(&builder, entity, NULL, &surface, &failure)
                                    : iges_build_curve(&builder, entity, NULL, &curve, &failure);
    place->shape = is_surface ? (const void *)surface : (const void *)curve;
    if (status != IGES_OK && !iges_is_fatal(status))
        place->failure = iges_arena_copy(builder.arena, &failure, 1, sizeof failure);
}

static iges_status lend(const iges_model *model, iges_de de, bool is_surface, const void **shape,
                        iges_error *error)
{
    const iges_entity *entity;
    IGES_TRY(iges_entity_require(model, de, &entity, error));
    IGES_TRY(iges_shape_check_kind(model, entity, is_surface, error));
    if (iges_entity_class(entity) ==
        IGES_CLASS_POINT) /* Only as a part of another are they joined. */
        return iges_fail_at(error, IGES_ERR_KIND, entity_place(model, entity),
                            "it is a set of points, expected a curve");

    iges_mutex_lock(&model->cache->mutex);
    slot *place = find_slot(model, (size_t)de / 2);
    if (place && !place->shape && !place->failure)
        fill_slot(model, entity, is_surface, place);
    slot found = place ? *place : (slot){NULL, NULL};
    iges_mutex_unlock(&model->cache->mutex);

    *shape = found.shape;
    if (!found.failure)
        return found.shape ? IGES_OK : iges_no_memory(model->context, error);
    if (error)
        *error = *found.failure;
    return found.failure->status;
}

iges_status iges_model_get_curve(const iges_model *model, iges_de de, const iges_curve **curve,
                                 iges_error *error)
{
    const void *shape = NULL;
    iges_status status =
        model && curve ? lend(model, de, false, &shape, error)
                       : iges_fail(error, IGES_ERR_ARGUMENT, "the model or the curve is NULL");
    if (curve)
        *curve = shape;
    return status;
}

iges_status iges_model_get_surface(const iges_model *model, iges_de de,
                                   const iges_surface **surface, iges_error *error)
{
    const void *shape = NULL;
    iges_status status =
        model && surface ? lend(model, de, true, &shape, error)
                         : iges_fail(error, IGES_ERR_ARGUMENT, "the model or the surface is NULL");
    if (surface)
        *surface = shape;
    return status;
}
