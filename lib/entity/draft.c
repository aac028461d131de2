#include "entity/draft.h"

#include "entity/limits.h"

#include <math.h>

/* Makes room for `count` more parameters, and counts them in. */
static bool lengthen(iges_draft *draft, size_t count)
{
    size_t total = draft->values.count + count;
    draft->too_long |= count > IGES_MAX_BUILT_PARAMETERS || total > IGES_MAX_BUILT_PARAMETERS;
    if (draft_has_failed(draft) || count == 0)
        return false;
    draft->out_of_memory = !IGES_RESERVE(draft->context, &draft->values, total) ||
                           !IGES_RESERVE(draft->context, &draft->spellings, total);
    if (!draft->out_of_memory)
        draft->values.count = draft->spellings.count = total;
    return !draft->out_of_memory;
}

void iges_draft_fill(iges_draft *draft, double value, unsigned spelling, size_t count)
{
    size_t start = draft->values.count;
    if (!lengthen(draft, count))
        return;
    for (size_t i = start; i < start + count; i++) {
        draft->values.items[i] = value;
        draft->spellings.items[i] = (uint8_t)spelling;
    }
}

void iges_draft_put_reals(iges_draft *draft, const double *values, size_t count)
{
    size_t start = draft->values.count;
    if (!lengthen(draft, count))
        return;
    memcpy(draft->values.items + start, values, count * sizeof *values);
    memset(draft->spellings.items + start, IGES_SPELT_REAL, count);
}

void iges_draft_put_params(iges_draft *draft, const iges_entity *entity, size_t start, size_t count)
{
    for (size_t i = start; i < start + count; i++)
        draft_put(draft, entity->params[i], entity_spellings(entity)[i]);
}

iges_status iges_draft_take(iges_draft *draft, iges_arena *arena, iges_entity *entity,
                            iges_error *error)
{
    size_t count = draft->values.count;
    iges_place place = {0, entity->type, entity->line};
    if (draft->too_long)
        return iges_fail_at(error, IGES_ERR_LIMIT, place,
                            "the entity has more parameters than the limit of %d",
                            IGES_MAX_BUILT_PARAMETERS);
    entity->params = draft->out_of_memory ? NULL : params_alloc(arena, count);
    if (!entity->params)
        return iges_no_memory(draft->context, error);
    entity->param_count = (uint32_t)count;
    for (size_t i = 0; i < count; i++) {
        double value = entity->params[i] = draft->values.items[i];
        unsigned spelling = entity_spellings(entity)[i] = draft->spellings.items[i];
        if ((spelling & IGES_SPELT_NUMBER) && !isfinite(value))
            return iges_fail_at(error, IGES_ERR_INVALID, place,
                                "parameter %zu of the %s is %s, expected a finite number", i + 1,
                                iges_entity_kind(entity), IGES_NUM(value));
    }
    draft->values.count = draft->spellings.count = 0;
    return IGES_OK;
}

void iges_draft_release(iges_draft *draft)
{
    iges_free(draft->values.items);
    iges_free(draft->spellings.items);
}
