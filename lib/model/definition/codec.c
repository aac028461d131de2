#include "model/definition/codec.h"

#include "entity/limits.h"

static iges_status check_type(const iges_model *model, const iges_entity *entity,
                              iges_type_range types, iges_error *error)
{
    if (entity->type >= types.first && entity->type <= types.last && iges_schema_find(entity->type))
        return IGES_OK;
    iges_place place = entity_place(model, entity);
    if (types.first < types.last)
        return iges_fail_at(error, IGES_ERR_KIND, place,
                            "it is a %d (%s), expected a type from %d to %d", entity->type,
                            iges_entity_kind(entity), types.first, types.last);
    return iges_fail_at(error, IGES_ERR_KIND, place, "it is a %d (%s), expected a %d (%s)",
                        entity->type, iges_entity_kind(entity), types.first,
                        iges_schema_find(types.first)->name);
}

static iges_status begin(iges_codec *codec, const iges_model *model, const iges_de *de,
                         iges_type_range types, const void *def, iges_error *error)
{
    *codec = (iges_codec){model, 0, blank_entity(types.first, 0), types.first, .error = error};
    if (!model || !def)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model or the definition is NULL");
    if (!de)
        return IGES_OK;
    IGES_TRY(iges_edit_require(model, *de, error));
    codec->de = *de;
    codec->entity = model->entities.items[*de / 2];
    codec->type = codec->entity.type;
    return check_type(model, &model->entities.items[*de / 2], types, error);
}

iges_status iges_codec_begin_get(iges_codec *codec, const iges_model *model, iges_de de,
                                 iges_type_range types, const void *def, iges_error *error)
{
    const iges_entity *entity;
    IGES_TRY(begin(codec, model, &de, types, def, error));
    codec->form = codec->entity.form;
    return iges_entity_require(model, de, &entity, error);
}

iges_status iges_codec_begin_put(iges_codec *codec, iges_model *model, const iges_de *de,
                                 iges_type_range types, const void *def, iges_error *error)
{
    IGES_TRY(begin(codec, model, de, types, def, error));
    codec->puts = true;
    return iges_edit_begin(&codec->edit, model, error);
}

static iges_status stage(iges_codec *codec, iges_de *added)
{
    const iges_entity *old = &codec->entity;
    iges_entity entity = entity_outline(old);
    entity.type = codec->type;
    entity.form = codec->form;
    if (codec->de == 0)
        return iges_edit_add(&codec->edit, entity, (iges_edit_rules){0}, added, codec->error);
    iges_draft_put_params(&codec->edit.draft, old, old->own_count,
                          iges_entity_extras(old).end - old->own_count);
    return iges_edit_replace(&codec->edit, codec->de, entity, (iges_edit_rules){0}, codec->error);
}

iges_status iges_codec_finish_put(iges_codec *codec, iges_de *added)
{
    iges_status status = codec->status == IGES_OK ? stage(codec, added) : codec->status;
    return iges_edit_finish(&codec->edit, status, codec->error);
}

static double code_number(iges_codec *codec, double value, iges_spelling spelling)
{
    if (!codec->puts)
        return codec->entity.params[codec->at++];
    draft_put(&codec->edit.draft, value, spelling);
    return value;
}

void iges_code_real(iges_codec *codec, double *value)
{
    *value = code_number(codec, *value, IGES_SPELT_REAL);
}

void iges_code_integer(iges_codec *codec, int32_t *value)
{
    *value = (int32_t)code_number(codec, *value, IGES_SPELT_INTEGER);
}

void iges_code_flag(iges_codec *codec, bool *value)
{
    *value = code_number(codec, *value, IGES_SPELT_INTEGER) != 0;
}

void iges_code_vec2(iges_codec *codec, iges_vec2 *value)
{
    iges_code_real(codec, &value->x);
    iges_code_real(codec, &value->y);
}

void iges_code_vec3(iges_codec *codec, iges_vec3 *value)
{
    iges_code_real(codec, &value->x);
    iges_code_real(codec, &value->y);
    iges_code_real(codec, &value->z);
}

void iges_code_range(iges_codec *codec, iges_range *value)
{
    iges_code_real(codec, &value->min);
    iges_code_real(codec, &value->max);
}

void iges_code_form(iges_codec *codec, int *form)
{
    if (codec->puts)
        codec->form = *form;
    else
        *form = codec->form;
}

void iges_code_direction(iges_codec *codec, iges_vec3 *value, iges_vec3 usual)
{
    /* What is a unit vector but for rounding keeps its bits. */
    const double rounding = 1e-15;
    if (codec->puts && vec3_is_unset(*value))
        *value = usual;
    double length2 = vec3_length2(*value);
    if (codec->puts && isnormal(length2) && fabs(length2 - 1) > rounding)
        *value = vec3_unit(*value);
    iges_code_vec3(codec, value);
}

void iges_code_count(iges_codec *codec, size_t *count, size_t least)
{
    if (codec->puts && (*count < least || *count > IGES_MAX_BUILT_PARAMETERS)) {
        codec_fail(codec, *count < least ? IGES_ERR_INVALID : IGES_ERR_LIMIT,
                   "a count is %zu, expected %zu to %d", *count, least, IGES_MAX_BUILT_PARAMETERS);
        *count = least;
    }
    *count = (size_t)code_number(codec, (double)*count - (double)least, IGES_SPELT_INTEGER) + least;
}

static bool has_room(iges_codec *codec, uint64_t count)
{
    codec->edit.draft.too_long |= count > IGES_MAX_BUILT_PARAMETERS;
    return codec_goes_on(codec);
}

bool iges_codec_has_array(iges_codec *codec, const void *array, uint64_t count, const char *name)
{
    if (!array && count > 0)
        codec_fail(codec, IGES_ERR_ARGUMENT, "%s is NULL, expected an array", name);
    return has_room(codec, count) && array;
}

void iges_code_reals(iges_codec *codec, const double **values, uint64_t count, const char *name)
{
    if (!codec->puts) {
        *values = codec->entity.params + codec->at;
        codec->at += (size_t)count;
    } else if (iges_codec_has_array(codec, *values, count, name)) {
        iges_draft_put_reals(&codec->edit.draft, *values, (size_t)count);
    }
}

void iges_code_points(iges_codec *codec, const iges_vec3 **points, uint64_t count, const char *name)
{
    _Static_assert(sizeof **points == 3 * sizeof(double), "points are packed like parameters");
    const double *reals = (const double *)*points;
    iges_code_reals(codec, &reals, 3 * count, name);
    *points = (const iges_vec3 *)reals;
}

static void fill_pointers(const double *params, size_t count, void *array)
{
    for (size_t i = 0; i < count; i++)
        ((iges_de *)array)[i] = (iges_de)params[i];
}

void iges_code_pointers(iges_codec *codec, const iges_de **pointers, size_t count, const char *name)
{
    if (!codec->puts)
        *pointers = iges_codec_cached_array(codec, count, sizeof **pointers, fill_pointers);
    else if (iges_codec_has_array(codec, *pointers, count, name))
        for (size_t i = 0; i < count; i++)
            draft_put(&codec->edit.draft, (*pointers)[i], IGES_SPELT_INTEGER);
}

void iges_code_derived(iges_codec *codec, uint64_t count, iges_spelling spelling)
{
    if (!codec->puts)
        codec->at += (size_t)count;
    else if (has_room(codec, count))
        iges_draft_fill(&codec->edit.draft, 0, spelling | IGES_SPELT_OMITTED, (size_t)count);
}

const void *iges_codec_cached_array(iges_codec *codec, size_t count, size_t size,
                                    iges_fill_fn *fill)
{
    struct iges_model_cache *cache = codec->model->cache;
    size_t index = (size_t)codec->de / 2;
    void *array = NULL;
    iges_mutex_lock(&cache->mutex);
    if (IGES_RESERVE(codec->model->context, &cache->copies, index + 1)) {
        while (cache->copies.count <= index)
            cache->copies.items[cache->copies.count++] = NULL;
        array = cache->copies.items[index];
        if (!array) {
            array = cache->copies.items[index] = iges_arena_alloc(&cache->copy_arena, count, size);
            if (array)
                fill(codec->entity.params + codec->at, count, array);
        }
    }
    iges_mutex_unlock(&cache->mutex);
    if (!array)
        codec->status = iges_no_memory(codec->model->context, codec->error);
    return array;
}

iges_de iges_codec_put_helper(iges_codec *codec, int type, const double *reals, size_t count,
                              iges_de old)
{
    if (codec->status != IGES_OK)
        return 0;
    iges_draft_put_reals(&codec->edit.draft, reals, count);
    codec->status = iges_edit_put_helper(&codec->edit, codec->de, blank_entity(type, 0),
                                         (iges_edit_rules){0}, &old, codec->error);
    return old;
}

static bool has_built(iges_codec *codec, iges_de de, iges_status status, const iges_error *why)
{
    if (iges_is_fatal(status))
        codec_fail(codec, status, "%s", why->message);
    else if (status != IGES_OK)
        codec_fail(codec, codec->puts ? IGES_ERR_INVALID : IGES_ERR_BROKEN,
                   "it needs D%d, which cannot be used: %s", de, why->message);
    return status == IGES_OK;
}

const iges_curve *iges_codec_build_curve(iges_codec *codec, iges_de de, iges_arena *arena)
{
    const iges_entity *entity;
    const iges_curve *curve = NULL;
    iges_error why;
    iges_status status = iges_entity_require(codec->model, de, &entity, &why);
    if (status == IGES_OK)
        status = iges_build_curve(&(iges_builder){codec->model, arena}, entity, NULL, &curve, &why);
    if (status == IGES_OK && !range_is_finite(curve->domain.range))
        status = iges_fail(&why, IGES_ERR_DOMAIN, "it has no end");
    return has_built(codec, de, status, &why) ? curve : NULL;
}

const iges_surface *iges_codec_build_surface(iges_codec *codec, iges_de de, iges_arena *arena)
{
    const iges_entity *entity;
    const iges_surface *surface = NULL;
    iges_error why;
    iges_status status = iges_entity_require(codec->model, de, &entity, &why);
    if (status == IGES_OK)
        status =
            iges_build_surface(&(iges_builder){codec->model, arena}, entity, NULL, &surface, &why);
    return has_built(codec, de, status, &why) ? surface : NULL;
}
